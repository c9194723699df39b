"""The outages stage: a log of real outages, or a series of their shares, laid on the timeline."""

import calendar
from dataclasses import replace

import numpy as np

from wattworth.core.arrays import Floats, Ints
from wattworth.core.calendar.clock import DAY_MINUTES
from wattworth.core.calendar.timeline import Signals, Timeline, instants_of, offsets_at
from wattworth.core.errors import InputError
from wattworth.core.text import Note, say
from wattworth.files.content import reject
from wattworth.files.series.reader import read_series
from wattworth.files.settings import SeriesRequest
from wattworth.files.tables.header import plain_words
from wattworth.files.tables.reader import Table, read_table
from wattworth.files.time.stamps import find_stamps
from wattworth.files.time.time_columns import END_WORDS, START_WORDS

_LEAP_DAY = 59
_MOST_SLOTS = 300
"""The rows that one outage of a log may take on average: three days in quarter hours."""
_NEARLY_A_YEAR = 8000
_LONG_DAYS, _UNLIKELY_DAYS = 7, 28
_QUIET_DAYS = np.timedelta64(31, "D")


def compute(request: SeriesRequest, origin: Signals) -> Signals:
    """`outage_fraction`, the share of each step without power, from a log of outages or a series of such shares."""
    timeline, settings = origin.timeline, request.series
    table = read_table(settings.file, settings.sheet, settings.decimal, keep_all_rows=True)
    columns = None if settings.column or settings.unit else end_columns(table)
    if columns and is_log(table, columns):
        shares, notes = read_log(table, columns, request, timeline)
        return Signals(timeline, {"outage_fraction": shares}, notes=notes)
    try:
        series = read_series(settings, "share", timeline, request.key, request.start_year)
    except InputError as error:
        advice = " If each row is one outage, keep only the columns of starts and ends." if columns else ""
        raise InputError(*(replace(problem, fix=problem.fix + advice) for problem in error.problems)) from error
    return Signals(timeline, {"outage_fraction": series.values}, notes=tuple(series.notes))


def end_columns(table: Table) -> tuple[int, int] | None:
    """The columns of starts and ends, if the table has both."""
    starts, ends = (
        [n for n, name in enumerate(table.headers) if words.search(plain_words(name))]
        for words in (START_WORDS, END_WORDS)
    )
    return (starts[0], ends[0]) if starts and ends and starts[0] != ends[0] else None


def is_log(table: Table, columns: tuple[int, int]) -> bool:
    """Whether each row is an outage, and not an interval with a number that says how much of it was one.

    A log in hourly slots has many breaks. Its numbers, such as a queue's, are in every row and are no shares.
    """
    breaks = len(table) - len(set(table.columns[columns[0]]) & set(table.columns[columns[1]]))
    numbers = [n for n, kind in enumerate(table.kinds) if kind == "number"]
    if not numbers or breaks >= 0.1 * len(table):
        return True
    in_slots = breaks > 1 and len(table) <= min(breaks * _MOST_SLOTS, _NEARLY_A_YEAR)
    return in_slots and not any(_may_be_shares(table, n) for n in numbers)


def _may_be_shares(table: Table, index: int) -> bool:
    unit = table.unit(index)
    return unit.dimension == "share" if unit else not (table.numbers(index) >= 1).all()


def read_log(
    table: Table, columns: tuple[int, int], request: SeriesRequest, timeline: Timeline
) -> tuple[Floats, tuple[Note, ...]]:
    """The share of each step without power. Outages keep their date and clock time, whatever the timeline's year."""
    starts, ends = _local_minutes(table, columns, request, timeline.timezone)
    if len(backwards := np.flatnonzero(ends <= starts)):
        fix = "Give both with their dates, as in 2026-01-31 22:00 and 2026-02-01 02:00."
        reject(table.place(int(backwards[0])), "This outage does not end after it starts.", fix)
    first, last = _day(starts.min()), _day(ends.max() - 1)
    first_days = _first_days(first, last, request, table.name)
    rows = [_shares(starts, ends, first_day, timeline) for first_day in first_days]
    text = say(
        "Read {count} outages from {first} to {last}. The grid counts as up at all other times.",
        count=len(starts),
        first=str(first),
        last=str(last),
    )
    notes = [Note("read", text, table.name)]
    days = _longest_minutes(starts, ends) // DAY_MINUTES
    if days >= _UNLIKELY_DAYS and len(table) > _MOST_SLOTS and len(table.headers) > len(columns):
        fix = "If a column marks the outages, write it as 0 and 1 and give column. Else keep only start and end."
        reject(table.name, f"Read as a log of outages, its rows make {days} days in a row without power.", fix)
    if days >= _LONG_DAYS:
        text = say("Days without power in a row: {days}. Each row counts as one outage from start to end.", days=days)
        notes.append(Note("warning", text, table.name))
    if request.series.year is not None:
        notes += [_on_period(day, first, last, table.name) for day in first_days]
    return np.array(rows) if request.series.year == "each" else rows[0], tuple(notes)


def _longest_minutes(starts: Ints, ends: Ints) -> int:
    """Of the outages, with those that meet or overlap taken as one. An end at 10:59 meets a start at 11:00."""
    order = np.argsort(starts)
    starts, reach = starts[order], np.maximum.accumulate(ends[order])
    is_first = np.append(True, starts[1:] > reach[:-1] + 1)
    return int((reach[np.roll(is_first, -1)] - starts[is_first]).max())


def _on_period(day: np.datetime64, first: np.datetime64, last: np.datetime64, name: str) -> Note:
    """Which twelve months were used. Where they reach well beyond the log, its silence may not mean a steady grid."""
    until = _a_year_on(day, 1) - 1
    if first - day <= _QUIET_DAYS and until - last <= _QUIET_DAYS:
        return Note("read", say("Used the outages from {first} to {last}.", first=str(day), last=str(until)), name)
    text = say(
        "The log covers only a part of {first} to {last}, and the rest counts as free of outages.",
        first=str(day),
        last=str(until),
    )
    return Note("warning", text, name)


def _local_minutes(table: Table, columns: tuple[int, int], request: SeriesRequest, site: str) -> tuple[Ints, Ints]:
    """Both columns on the site's clock, in minutes since 1970. They are read as one, to share a date order."""
    cells = [cell for pair in zip(*(table.columns[index] for index in columns), strict=True) for cell in pair]
    if "" in cells:
        reject(
            table.place(cells.index("") // 2), "This outage has no start or no end.", "Give both, or remove the row."
        )
    both = replace(table, headers=("time",), columns=(cells,), lines=np.repeat(table.lines, 2).tolist())
    stamps = find_stamps(both, request.series.date_order)
    if request.series.timezone:
        utc = instants_of(stamps.clock, request.series.timezone)[0]
    else:
        marked = stamps.clock - np.nan_to_num(stamps.offsets).astype(np.int64)
        utc = np.where(np.isnan(stamps.offsets), instants_of(stamps.clock, site)[0], marked)
    minutes = (utc + offsets_at(utc, site) + 30) // 60
    return minutes[::2], minutes[1::2]


def _day(minutes: int) -> np.datetime64:
    return np.datetime64(int(minutes) // DAY_MINUTES, "D")


def _first_days(first: np.datetime64, last: np.datetime64, request: SeriesRequest, name: str) -> list[np.datetime64]:
    """The day on which each twelve months of the log that are used begin."""
    year = request.series.year
    logged = range(int(str(first)[:4]), int(str(last)[:4]) + 1)
    last_twelve = _a_year_on(last + 1, -1)
    if year == "last_12_months" or (year is None and last_twelve <= first):
        return [last_twelve]
    fix = f"Write year: last_12_months, or one of the years {logged[0]} to {logged[-1]}."
    if year is None:
        reject(name, f"The log runs from {first} to {last}, which is more than a year.", fix)
    wanted = year if isinstance(year, int) else min(request.start_year or logged[0], logged[-1])
    if wanted not in logged:
        reject(name, f"The log has no outage in {wanted}. It runs from {first} to {last}.", fix)
    days = [np.datetime64(f"{each}-01-01") for each in range(wanted, (logged[-1] if year == "each" else wanted) + 1)]
    # The last of them stands for all later years, which a log that stops early in its year cannot do.
    if year == "each" and days[-1] - last_twelve > _QUIET_DAYS:
        days[-1] = last_twelve
    return days


def _a_year_on(day: np.datetime64, years: int) -> np.datetime64:
    month = day.astype("datetime64[M]")
    return np.datetime64((month + 12 * years).astype("datetime64[D]") + (day - month.astype("datetime64[D]")))


def _day_of_leap_year(days: Ints) -> Ints:
    """Each date's place in a calendar that has 29 February."""
    years = days.astype("datetime64[D]").astype("datetime64[Y]")
    ordinal = days - years.astype("datetime64[D]").astype(np.int64)
    common = np.array([not calendar.isleap(year) for year in (years.astype(np.int64) + 1970).tolist()])
    return np.asarray(ordinal + (common & (ordinal >= _LEAP_DAY)))


def _shares(starts: Ints, ends: Ints, first_day: np.datetime64, timeline: Timeline) -> Floats:
    days = np.arange(first_day, _a_year_on(first_day, 1)).astype(np.int64)
    logged = np.zeros(len(days) * DAY_MINUTES, dtype=bool)
    for start, end in np.maximum(np.transpose([starts, ends]) - days[0] * DAY_MINUTES, 0).tolist():
        logged[start:end] = True
    places = _day_of_leap_year(days)
    by_date = np.zeros((366, DAY_MINUTES), dtype=bool)
    by_date[places] = logged.reshape(-1, DAY_MINUTES)
    if _LEAP_DAY not in places:
        by_date[_LEAP_DAY] = by_date[_LEAP_DAY - 1]
    elapsed = np.concatenate([[0], np.cumsum(by_date), np.full(timeline.step_minutes, by_date.sum())])
    step_days = timeline.local.astype("datetime64[D]").astype(np.int64)
    at = _day_of_leap_year(step_days) * DAY_MINUTES + timeline.minute_of_day
    return np.asarray((elapsed[at + timeline.step_minutes] - elapsed[at]) / timeline.step_minutes)
