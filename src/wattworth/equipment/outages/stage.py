"""The outages stage: a log of real outages, or a series of their shares, laid on the timeline."""

import calendar
from dataclasses import replace

import numpy as np

from wattworth.core.arrays import Flags, Floats, Ints
from wattworth.core.calendar.clock import DAY_MINUTES
from wattworth.core.calendar.timeline import Signals, Timeline
from wattworth.core.errors import InputError
from wattworth.core.text import Note, say
from wattworth.equipment.outages.log import OutageLog, log_table, read_log
from wattworth.equipment.outages.settings import OutageRequest
from wattworth.files.content import reject
from wattworth.files.series.reader import read_series

_LEAP_DAY = 59
_QUIET_DAYS = np.timedelta64(31, "D")
_IF_A_LOG = (
    " If each row is one outage, keep only the columns of starts and ends, or name them as column: [START, END]."
    " If each is a switching on or off, give off_when: {COLUMN: VALUE}."
)


def compute(request: OutageRequest, origin: Signals) -> Signals:
    """`outage_fraction`, the share of each step without power, from a log of outages or a series of such shares."""
    timeline, settings = origin.timeline, request.series
    if log := read_log(log_table(settings), request, timeline.timezone):
        first_days = first_days_of(log, request)
        rows = [_shares(log, first_day, timeline) for first_day in first_days]
        used = [] if settings.year is None else [_on_period(day, *log.days, settings.file.name) for day in first_days]
        shares = np.array(rows) if settings.year == "each" else rows[0]
        return Signals(timeline, {"outage_fraction": shares}, notes=(*log.notes, *used))
    try:
        series = read_series(settings, "share", timeline, request.key, request.start_year)
    except InputError as error:
        advice = "" if settings.column or settings.unit else _IF_A_LOG
        raise InputError(*(replace(problem, fix=problem.fix + advice) for problem in error.problems)) from error
    return Signals(timeline, {"outage_fraction": series.values}, notes=tuple(series.notes))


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


def first_days_of(log: OutageLog, request: OutageRequest) -> list[np.datetime64]:
    """The day on which each twelve months of the log that are used begin."""
    (first, last), year, name = log.days, request.series.year, request.series.file.name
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


def _shares(log: OutageLog, first_day: np.datetime64, timeline: Timeline) -> Floats:
    """Outages keep their date and clock time, whatever the timeline's year."""
    days = np.arange(first_day, _a_year_on(first_day, 1)).astype(np.int64)
    places = _day_of_leap_year(days)
    by_date = np.zeros((366, DAY_MINUTES), dtype=bool)
    by_date[places] = _dark_minutes(log.on_clock, days[0] * DAY_MINUTES, len(days)).reshape(-1, DAY_MINUTES)
    if _LEAP_DAY not in places:
        by_date[_LEAP_DAY] = by_date[_LEAP_DAY - 1]
    step_days = timeline.local.astype("datetime64[D]").astype(np.int64)
    shares = _means(by_date, _day_of_leap_year(step_days) * DAY_MINUTES + timeline.minute_of_day, timeline)
    # On the log's own dates they keep their instants, which tell apart the two hours that autumn's clock shows alike.
    own, eve = np.isin(step_days, days), (days[0] - 1) * DAY_MINUTES
    shares[own] = _means(
        _dark_minutes(log.spans, eve, len(days) + 2), timeline.utc[own].astype(np.int64) // 60 - eve, timeline
    )
    return shares


def _dark_minutes(spans: Ints, first_minute: int, days: int) -> Flags:
    dark = np.zeros(days * DAY_MINUTES, dtype=bool)
    for start, end in np.maximum(spans - first_minute, 0).tolist():
        dark[start:end] = True
    return dark


def _means(dark: Flags, first_minutes: Ints, timeline: Timeline) -> Floats:
    elapsed = np.concatenate([[0], np.cumsum(dark), np.full(timeline.step_minutes, dark.sum())])
    return np.asarray((elapsed[first_minutes + timeline.step_minutes] - elapsed[first_minutes]) / timeline.step_minutes)
