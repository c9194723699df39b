"""A synthetic year: seeded, true to each monthly mean, and with spells of dull and calm weather."""

from collections.abc import Mapping

import numpy as np

from wattworth.core.arrays import Floats
from wattworth.core.calendar.timeline import DEFAULT_YEAR, HOUR, Timeline
from wattworth.core.errors import InputError, Problem
from wattworth.core.storage.datafile import DataFile
from wattworth.core.text import Note, say
from wattworth.weather import sun
from wattworth.weather.components import Source
from wattworth.weather.monthly import MonthlyTable, read_monthly
from wattworth.weather.monthly_headers import DAILY_GHI
from wattworth.weather.place import NO_PLACE, Place, local_clock, place_of
from wattworth.weather.quantities import CLOUD, GHI, QUANTITIES, TEMPERATURE, WIND, kind_of
from wattworth.weather.settings import SiteSettings, WeatherRequest
from wattworth.weather.synthetic.climate import climate_at
from wattworth.weather.synthetic.variability import (
    CLEAREST_MONTH,
    Months,
    brightness,
    cloud,
    global_irradiance,
    means_by,
    temperature,
    wind,
    wind_quantiles,
)
from wattworth.weather.track import Track, middles_of

_DEFAULT_RANGE_K = 8.0
_TWILIGHT_W_M2 = 2.0
"""A polar month may have this much more than the sun above the horizon can bring."""
_ASKS_FOR = {GHI: DAILY_GHI, TEMPERATURE: TEMPERATURE, CLOUD: CLOUD, WIND: "wind_m_s (at 10 m) or wind_m_s_at_100_m"}


def synthetic_source(origin: DataFile | str, request: WeatherRequest) -> Source:
    """Hourly weather from a table of monthly means, or from the built-in climate of that name."""
    table, place = _means_and_place(origin, request.site)
    name = origin.name if isinstance(origin, DataFile) else ""
    means, seed = table.means, request.source.seed
    timezone, notes = local_clock(request.site, place)
    years = (timezone, request.typical_year or DEFAULT_YEAR, request.source.year_count)
    months = Months(Timeline(*years))
    track = Track(middles_of(months.timeline), HOUR, _columns(means, place, months, seed, name))
    label = say("The weather is synthetic: made from monthly means, not measured.\nIts seed is {seed}.", seed=str(seed))
    notes += (Note("synthetic", label, name), *table.notes)
    if TEMPERATURE in means and "daily_range_degc" not in means:
        guess = say("The daily range of temperature is taken as {range:g} °C.", range=_DEFAULT_RANGE_K)
        notes += (Note("guess", guess, name),)
    lacks = {quantity: _lack_of(quantity, origin) for quantity in _ASKS_FOR}
    rest = track.only(*(column for column in track.columns if column != GHI))
    return Source(name, Timeline(*years, request.step_minutes), place, track.only(GHI), rest, notes, lacks)


def _means_and_place(origin: DataFile | str, site: SiteSettings) -> tuple[MonthlyTable, Place]:
    if isinstance(origin, DataFile):
        table = read_monthly(origin)
        if place := place_of(site, table.place, origin.name):
            return table, place
    elif place := place_of(site):
        return climate_at(origin, place), place
    raise InputError(NO_PLACE)


def _lack_of(quantity: str, origin: DataFile | str) -> Problem:
    words = QUANTITIES[quantity].words
    if isinstance(origin, str):
        fix = "Download weather that has it, as in weather: {download: open-meteo, year: 2023}."
        return Problem(f"is {origin}, which has no {words}.", fix, "weather.climate")
    return Problem(f"The monthly means have no {words}.", f"Add the column {_ASKS_FOR[quantity]}.", place=origin.name)


def _columns(twelve: Mapping[str, Floats], place: Place, months: Months, seed: int, name: str) -> dict[str, Floats]:
    # A stream for each quantity keeps the others as they were when a column is added to the table.
    sky, warmth, breeze = (np.random.default_rng([seed, stream]) for stream in range(3))
    means = {column: months.repeated(values) for column, values in twelve.items()}
    moments, scores = middles_of(months.timeline), brightness(sky, months)
    quantiles = wind_quantiles(breeze, months)
    columns = {key: wind(means[key], quantiles, months) for key in means if kind_of(key) == WIND}
    if DAILY_GHI in means:
        above = sun.above_the_air(place, moments, HOUR)
        reachable = _reachable(means[DAILY_GHI] * 1000 / 24, means_by(months.of_hour, above), place, name)
        columns[GHI] = global_irradiance(reachable, above, sun.sine_of_height(place, moments), scores, months)
    if TEMPERATURE in means:
        ranges = means.get("daily_range_degc", months.repeated(np.full(12, _DEFAULT_RANGE_K)))
        angle = sun.hour_angle(place, moments)
        columns[TEMPERATURE] = temperature(warmth, means[TEMPERATURE], ranges, angle, scores, months)
    if CLOUD in means:
        columns[CLOUD] = cloud(means[CLOUD], scores, months)
    return columns


def _reachable(means_w_m2: Floats, above_w_m2: Floats, place: Place, file_name: str) -> Floats:
    most = CLEAREST_MONTH * above_w_m2
    worst = int(np.argmax(means_w_m2 - most))
    if means_w_m2[worst] > most[worst] + _TWILIGHT_W_M2:
        what = (
            f"Month {worst % 12 + 1} has {means_w_m2[worst] * 0.024:.2f} kWh/m² a day, "
            f"but a cloudless month at {place} has at most {most[worst] * 0.024:.2f}."
        )
        raise InputError(Problem(what, "Check the unit, and that the means belong to this site.", place=file_name))
    return np.minimum(means_w_m2, most)
