"""Which whole years of a record are used."""

import calendar
from dataclasses import dataclass

from wattworth.core.calendar.timezones import DAY, HOUR, local_time, new_year, period_text
from wattworth.core.text import Note, say
from wattworth.files.content import reject
from wattworth.files.time.gaps import MAX_MISSING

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
