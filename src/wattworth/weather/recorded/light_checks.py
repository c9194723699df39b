"""Whether recorded irradiance fits the sun at the site. A wrong clock, unit or place shows here."""

from dataclasses import replace

import numpy as np

from wattworth.core.arrays import Flags, Floats, Ints
from wattworth.core.calendar.timeline import DAY
from wattworth.core.text import Note, say
from wattworth.files.content import reject
from wattworth.files.time.gaps import periods_of
from wattworth.files.time.samples import Samples
from wattworth.weather import sun
from wattworth.weather.place import Place
from wattworth.weather.quantities import DHI, DNI, GHI
from wattworth.weather.track import Track

_WARN_MINUTES, _REFUSE_MINUTES = 20, 90
_DULLEST_YEAR = 0.1
_DULL_YEAR = 0.25
_LOOSEST_SUM = 0.1
_DAYLIGHT_W_M2 = 30
_BRIGHT_DAY_W_M2, _LEAST_DAILY_SUM, _FEWEST_SHORT_DAYS = 80, 0.6, 3


def centres_of(samples: Samples) -> Floats:
    """The moment on which each sample centres."""
    return np.asarray(samples.starts + samples.step / 2)


def check_noon(samples: Samples, place: Place, file_name: str) -> list[Note]:
    """Horizontal irradiance centres on solar noon. Cloud moves it by minutes, and a wrong clock by more."""
    weights, angle = np.nan_to_num(samples.values), sun.hour_angle(place, centres_of(samples))
    late = float(np.degrees(np.arctan2((weights * np.sin(angle)).sum(), (weights * np.cos(angle)).sum()))) * 4
    if abs(late) > _REFUSE_MINUTES:
        what = f"Irradiance centres {abs(late):.0f} minutes {'after' if late > 0 else 'before'} solar noon at {place}."
        fix = "Check the site's longitude, and state the file's clock with weather.timezone and weather.label."
        reject(file_name, what, fix)
    if abs(late) <= _WARN_MINUTES:
        return []
    after = say("Irradiance centres {minutes:.0f} minutes after solar noon. Check the file's clock.", minutes=late)
    before = say("Irradiance centres {minutes:.0f} minutes before solar noon. Check the file's clock.", minutes=-late)
    return [Note("warning", after if late > 0 else before, file_name)]


def misfit(ghi: Samples, above: Floats, place: Place) -> str | None:
    """What is impossible in the amount of light, as the end of a sentence."""
    known = ~np.isnan(ghi.values)
    values, above = np.where(known, ghi.values, 0), above * known
    if 0 < values.sum() < _DULLEST_YEAR * above.sum():
        return f"is {values.sum() / above.sum():.2%} of the sunlight above the air, which is too dull for any climate."
    month = (ghi.starts - ghi.start) // (30 * DAY)
    excess = np.bincount(month, values - above) / np.bincount(month)
    if excess.max() > 5:
        day = np.datetime64(ghi.start + int(excess.argmax()) * 30 * DAY, "s").astype("datetime64[D]")
        return f"is more than the sunlight above the air at {place}, in the 30 days from {day}. Check the site too."
    return None


def dullness(ghi: Samples, above: Floats, file_name: str) -> tuple[Note, ...]:
    """Wh/m² in each half hour, taken for W/m², make a year that is possible but as dull as almost no climate."""
    share = ghi.values.sum() / above.sum()
    text = say("Irradiance is only {share:.0%} of the sunlight above the air. Check its unit.", share=share)
    return (Note("warning", text, file_name),) if share < _DULL_YEAR else ()


def dark_days(ghi: Samples, above: Floats, place: Place) -> Flags:
    """The samples of days that are all zeros under a sun that rises, which is how some sources write an outage."""
    day = _solar_days(centres_of(ghi), place)
    lit = np.bincount(day, above * ~np.isnan(ghi.values)) > _DAYLIGHT_W_M2 * np.bincount(day)
    return np.asarray((lit & (np.bincount(day, np.nan_to_num(ghi.values)) == 0))[day])


def missing_through_nights(samples: Samples, above: Floats) -> Samples:
    """The gaps as they count towards the limit: a night is missing just if the daylight on both sides is."""
    lit = np.flatnonzero(above > _DAYLIGHT_W_M2)
    missing = np.interp(np.arange(len(samples)), lit, np.isnan(samples.values[lit]) * 1.0) == 1
    return replace(samples, values=np.where(missing, np.nan, 0))


def check_sum(light: Track, place: Place | None, file_name: str, timezone: str) -> list[Note]:
    """Global is direct plus diffuse. It is not when a horizontal beam is given as DNI, or a tracker has stalled."""
    columns = light.columns
    if place is None or not {GHI, DNI, DHI} <= set(columns) or not columns[GHI].any():
        return []
    parts = columns[DNI] * sun.sine_of_height(place, light.centres) + columns[DHI]
    share = parts.sum() / columns[GHI].sum()
    if abs(share - 1) > _LOOSEST_SUM:
        text = say(
            "Direct and diffuse light add up to {share:.0%} of global irradiance. Check the columns.", share=share
        )
        return [Note("warning", text, file_name)]
    day = _solar_days(light.centres, place)
    whole, summed = (np.bincount(day, values) / np.bincount(day) for values in (columns[GHI], parts))
    short = (whole > _BRIGHT_DAY_W_M2) & (summed < _LEAST_DAILY_SUM * whole)
    if short.sum() < _FEWEST_SHORT_DAYS:
        return []
    start = round(light.centres[0] - light.step_s / 2)
    text = say(
        "Direct and diffuse light fall far short of global irradiance on {count} days ({periods}). "
        "If an instrument failed, clear its values to have them filled.",
        count=short.sum(),
        periods="; ".join(periods_of(short[day], start, round(light.step_s), timezone)),
    )
    return [Note("warning", text, file_name)]


def _solar_days(moments: Floats, place: Place) -> Ints:
    """Each moment's day from the first, where days run from one solar midnight to the next."""
    day = ((moments + 240 * place.longitude_deg) // DAY).astype(np.int64)
    return np.asarray(day - day[0])
