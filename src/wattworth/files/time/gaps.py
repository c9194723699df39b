"""Which whole years of a record are used, and the filling of their gaps, never with zero."""

import calendar
import math
from dataclasses import dataclass, replace

import numpy as np

from wattworth.core.arrays import Flags, Floats, Ints
from wattworth.core.calendar.timeline import DAY, HOUR, local_time, new_year, period_text
from wattworth.core.text import Note, say
from wattworth.files.content import leave_open, reject
from wattworth.files.settings import MOST_EVER_MISSING
from wattworth.files.time.samples import Samples

MAX_MISSING = 0.05
NEARBY = HOUR
"""A gap up to this long has samples near enough, and does not count as missing."""
_NAMED_GAPS = 4
_INTERPOLATED_SECONDS = 6 * HOUR
_LONG_ZERO_SECONDS = 72 * HOUR
_DARK_KW_PER_KW = 0.01


def runs(flags: Flags) -> tuple[Ints, Ints]:
    """Where each run of true flags starts, and where it has ended."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False))
    return edges[::2], edges[1::2]


def long_runs(flags: Flags, step: int, seconds: int) -> Flags:
    """The flags that lie in a run of at least so many seconds."""
    begins, ends = runs(flags)
    kept = flags.copy()
    kept[flags] = np.repeat((ends - begins) * step >= seconds, ends - begins)
    return kept


def gap_periods(samples: Samples, timezone: str) -> list[str]:
    """The `periods_of` its gaps."""
    return periods_of(np.isnan(samples.values), samples.start, samples.step, timezone)


def periods_of(flags: Flags, start: int, step: int, timezone: str) -> list[str]:
    """The longest few runs of flagged steps on the local clock, in order of time, and a count of the rest."""
    begins, ends = (start + step * edges for edges in runs(flags))
    longest = sorted(np.argsort(begins - ends, kind="stable")[:_NAMED_GAPS])
    named = [period_text(int(begins[n]), int(ends[n]), timezone) for n in longest]
    return named + [f"+{len(begins) - len(named):,}"] * (len(begins) > len(named))


def gaps_in_words(samples: Samples, timezone: str) -> list[str]:
    """As `gap_periods`, for a message that is not translated."""
    return [f"and {text[1:]} more" if text[0] == "+" else text for text in gap_periods(samples, timezone)]


def zero_spells(samples: Samples, name: str, column: str, timezone: str) -> tuple[Note, ...]:
    """A warning of days on end that are exactly zero, which is how many loggers write a gap."""
    spells = long_runs(samples.values == 0, samples.step, _LONG_ZERO_SECONDS)
    if not (periods := periods_of(spells, samples.start, samples.step, timezone)):
        return ()
    text = say(
        "{column} is zero for days on end ({periods}). If these are gaps, clear them to have them filled.",
        column=column,
        periods="; ".join(periods),
    )
    return (Note("warning", text, name),)


def check_gaps(samples: Samples, name: str, column: str, timezone: str, limit: float | None = None) -> tuple[Note, ...]:
    """Refuse a record with too much missing. A series gives its `limit`, and past the usual one gets a warning."""
    missing = long_runs(np.isnan(samples.values), samples.step, NEARBY + 1)
    share, most = float(missing.mean()), MAX_MISSING if limit is None else limit
    if share > most:
        periods = "; ".join(gaps_in_words(samples, timezone))
        what = f"{share:.1%} of {column} is missing, but at most {most:.0%} can be filled: {periods}."
        fix = "Choose another year, try year: last_12_months, or get the missing periods."
        needed = math.ceil(share * 100) / 100
        if limit is None or needed > MOST_EVER_MISSING:
            reject(name, what, fix)
        leave_open(
            name, what, f"{fix} To fill it all, give max_missing_fraction: {needed}.", max_missing_fraction=needed
        )
    text = say(
        "{share:.0%} of {column} is missing, and is taken to be like the days around it.", share=share, column=column
    )
    return (Note("warning", text, name),) if share > MAX_MISSING else ()


def with_dark_nights(samples: Samples) -> Samples:
    """Zero for the hours in which an inverter sleeps: those that it skips, and that the weeks around leave dark."""
    missing, day = np.isnan(samples.values), DAY // samples.step
    if missing.mean() <= MAX_MISSING or DAY % samples.step:
        return samples
    lit = (
        np.pad(samples.values > _DARK_KW_PER_KW, (8 * day, 7 * day + -len(samples) % day))
        .reshape(-1, day)
        .cumsum(axis=0)
    )
    dark = (lit[15:] == lit[:-15]).ravel()[: len(samples)]
    return replace(samples, values=np.where(missing & dark & ~long_runs(missing, samples.step, DAY), 0, samples.values))


def fill_gaps(
    samples: Samples, name: str, column: str, timezone: str, clear_sky: Floats | None = None, limit: float | None = None
) -> tuple[Samples, tuple[Note, ...]]:
    """The record without gaps. Irradiance gives `clear_sky`, and is then filled through its ratio to that."""
    if clear_sky is not None:
        samples = replace(samples, values=np.where(np.isnan(samples.values) & (clear_sky <= 0), 0, samples.values))
    missing = np.isnan(samples.values)
    if not missing.any():
        return samples, ()
    warnings = check_gaps(samples, name, column, timezone, limit)
    # Many straight lines would flatten the day's course.
    short = missing & ~long_runs(missing, samples.step, (NEARBY if warnings else _INTERPOLATED_SECONDS) + 1)
    short[: missing.argmin()] = short[len(missing) - missing[::-1].argmin() :] = False
    values = samples.values.copy()
    values[short] = _interpolated(samples.values, short, clear_sky)
    _copy_nearby_days(values, samples.step)
    left = np.isnan(values)
    values[left] = _interpolated(values, left, clear_sky)
    text = say(
        "Filled gaps in {column}: {short:g} h by interpolation and {long:g} h from nearby days ({periods}).",
        column=column,
        short=round(short.sum() * samples.step / HOUR, 2),
        long=round((missing & ~short).sum() * samples.step / HOUR, 2),
        periods="; ".join(gap_periods(samples, timezone)),
    )
    return replace(samples, values=values), (Note("repair", text, name), *warnings)


def _interpolated(values: Floats, wanted: Flags, clear_sky: Floats | None) -> Floats:
    scale = np.ones(len(values)) if clear_sky is None else clear_sky
    # With the sun at the horizon, the ratio is one small number over another.
    known = np.flatnonzero(~np.isnan(values) & (scale > 0.03 * scale.max()))
    if not len(known):
        return np.zeros(wanted.sum())
    return np.asarray(np.interp(np.flatnonzero(wanted), known, values[known] / scale[known]) * scale[wanted])


def _copy_nearby_days(values: Floats, step: int) -> None:
    """Mirror the days on each side into a gap. A mean of days would flatten the peaks that size a battery."""
    missing = np.isnan(values)
    known = values.copy()
    day = max(round(DAY / step), 1)
    begins, ends = runs(missing)
    at = np.flatnonzero(missing)
    begin, end = np.repeat(begins, ends - begins), np.repeat(ends, ends - begins)
    back, ahead = -(2 * ((at - begin) // day) + 1), 2 * ((end - 1 - at) // day) + 1
    nearer = np.where(-back <= ahead, back, ahead)
    for days in (nearer, back + ahead - nearer, *(sign * n for n in range(1, 31) for sign in (-1, 1))):
        source = at + days * day
        usable = np.isnan(values[at]) & (source >= 0) & (source < len(values))
        values[at[usable]] = known[source[usable]]


_SLACK = int(MAX_MISSING * 365 * DAY)


@dataclass(frozen=True)
class YearSpan:
    """The part of a record that stands for whole local years. It is as long as they are, but may start elsewhere."""

    first_year: int
    year_count: int
    start: int
    seconds: int
    notes: tuple[Note, ...] = ()


def whole_years(start: int, end: int, timezone: str) -> range:
    """The local years that a record covers, but for ends that are short enough to be filled."""
    years = range(local_time(start, timezone).year, local_time(end, timezone).year + 1)
    whole = [year for year in years if _uncovered(year, start, end, timezone) <= _SLACK]
    return range(whole[0], whole[-1] + 1) if whole else range(0)


def is_a_year(start: int, end: int) -> bool:
    """Whether a record is long enough to make a year."""
    return end - start >= 365 * DAY - _SLACK


def choose_years(
    start: int, end: int, timezone: str, year: int | range | str | None, name: str, fix: str = ""
) -> YearSpan:
    """The stated years or `last_12_months`; else every whole year, or failing that the last twelve months.

    `fix` says what to do about a record that is shorter than a year.
    """
    period = period_text(start, end, timezone)
    if not is_a_year(start, end):
        what = f"The file covers {(end - start) / DAY:,.3g} days ({period}), but a whole year is needed."
        reject(name, what, fix or "Give a file with at least twelve consecutive months.")
    whole = year if isinstance(year, range) else whole_years(start, end, timezone)
    last = _last_twelve_months(start, end, timezone)
    if isinstance(year, int):
        only_year = not whole and end - start < 400 * DAY and _uncovered(year, start, end, timezone) < 365 * DAY
        if year not in whole and not only_year:
            choices = f"year: {whole[-1]}" if whole else "year: last_12_months"
            reject(name, f"The year {year} is not whole in the file, which covers {period}.", f"Write {choices}.")
        whole = range(year, year + 1) if year in whole else whole
    if year == "last_12_months" or not whole:
        return _span(last, 1, end, start, end, timezone, name)
    return _span(whole[0], len(whole), new_year(whole.stop, timezone), start, end, timezone, name)


def _uncovered(year: int, start: int, end: int, timezone: str) -> int:
    return max(start - new_year(year, timezone), 0) + max(new_year(year + 1, timezone) - end, 0)


def _last_twelve_months(start: int, end: int, timezone: str) -> int:
    """The year that holds most of them and has as many days, so that wrapping round changes no total."""
    later = local_time(end - 1, timezone).year
    years = sorted((later, later - 1), key=lambda year: _uncovered(year, max(start, end - 365 * DAY), end, timezone))
    february = later if end >= new_year(later, timezone) + (58.5 + calendar.isleap(later)) * DAY else later - 1
    return next(year for year in years if calendar.isleap(year) == calendar.isleap(february))


def _span(first: int, count: int, wished_end: int, start: int, end: int, timezone: str, name: str) -> YearSpan:
    own_start = new_year(first, timezone)
    seconds = new_year(first + count, timezone) - own_start
    # Slide the span until it lies within the record, or holds all of a record that is shorter.
    earliest, latest = sorted((start, end - seconds))
    begin = min(max(own_start if end - start < seconds else wished_end - seconds, earliest), latest)
    period = period_text(begin, begin + seconds, timezone)
    notes = []
    if abs(begin - own_start) >= HOUR:
        text = say("The record for {period} wraps round to make whole calendar years.", period=period)
        notes.append(Note("read", text, name))
    elif end - start > seconds + DAY:
        notes.append(Note("read", say("Only {period} is used.", period=period), name))
    return YearSpan(first, count, begin, seconds, tuple(notes))
