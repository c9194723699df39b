"""A series from a user's file, on the scenario's timeline."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from wattworth.core.arrays import Floats
from wattworth.core.calendar.timeline import DAY, Timeline, local_time, period_text
from wattworth.core.errors import InputError, Problem
from wattworth.core.text import Note, say
from wattworth.files.content import reject
from wattworth.files.formats.declaration import SeriesLayout
from wattworth.files.series.as_recorded import Recorded, TotalsOf, read_recorded
from wattworth.files.series.recognition import recognise, stamps_in
from wattworth.files.series.registers import check_unread
from wattworth.files.series.value_columns import Quantity
from wattworth.files.settings import SeriesSettings
from wattworth.files.time.gaps import (
    MAX_MISSING,
    YearSpan,
    choose_years,
    fill_gaps,
    is_a_year,
    whole_years,
    with_dark_nights,
    zero_spells,
)
from wattworth.files.time.samples import Samples, by_season, by_weekday, first_instant, resample
from wattworth.files.time.stamps import Stamps

_ONE_YEAR_AT_MOST = 400 * DAY
_OF_VALUES = dict.fromkeys(("column", "unit", "cumulative", "installed_kw", "max_missing_fraction", "extend"))


@dataclass(frozen=True)
class Series:
    """One value for each step of the timeline, or with `year: each` a row of them for each project year."""

    values: Floats
    notes: tuple[Note, ...]
    currency: str | None
    last_year: int
    """The calendar year that the last row comes from."""
    grain_seconds: int
    """For prices, the longest part of the timeline's step within which the record never changes. Else the step."""
    measures: str | None = None
    totals: TotalsOf | None = None
    """Both as in `Recorded`."""


def read_series(
    series: SeriesSettings, quantity: Quantity, timeline: Timeline, key: str, start_year: int | None = None
) -> Series:
    """Read kW, kW per installed kW, a price per kWh or a share. `key` is the setting that names the file."""
    _check_options(series, quantity, key)
    recorded = recorded_series(series, series.file.name, quantity, timeline.timezone)
    spans = spans_of(recorded.samples, series, quantity, timeline.timezone, key, timeline, start_year)
    rows, notes, grain = [], list(recorded.notes), timeline.step_minutes * 60
    for span in spans:
        samples, repairs = filled(recorded, span, quantity, series, timeline.timezone)
        if recorded.measures == "net":
            samples = replace(samples, values=np.maximum(samples.values, 0))
        if quantity == "price":
            changes = recorded.samples.cut(span.start, span.seconds).changes - first_instant(timeline)
            grain = int(np.gcd.reduce(changes, initial=grain))
        values, moves = laid(samples, span, quantity, timeline, series.file.name, recorded.totals)
        rows.append(values)
        notes += [*span.notes, *repairs, *moves]
    joined = np.array(rows) if series.year == "each" else rows[0]
    once = tuple(dict.fromkeys(notes))
    return Series(joined, once, recorded.currency, spans[-1].first_year, grain, recorded.measures, recorded.totals)


def series_years(series: SeriesSettings, timezone: str, key: str, start_year: int | None = None) -> tuple[int, int]:
    """The first year and the number of years of the timeline that a load or a profile sets."""
    quantity: Quantity = "profile" if key.endswith("profile") else "power"
    _check_options(series, quantity, key)
    samples = recorded_series(series, series.file.name, quantity, timezone).samples
    span = spans_of(samples, series, quantity, timezone, key, None, start_year)[0]
    return span.first_year, span.year_count


def stamped_table(series: SeriesSettings, name: str, timezone: str) -> tuple[SeriesLayout, Stamps]:
    """The file's rows and their stamps, which no choice of a column or a unit changes."""
    return _stamped(series.model_copy(update=_OF_VALUES), name, timezone)


@lru_cache(maxsize=1)
def _stamped(series: SeriesSettings, name: str, timezone: str) -> tuple[SeriesLayout, Stamps]:
    """Cached, since a file may hold several flows. Files are equal by content, hence the name."""
    declared = recognise(series, timezone)
    return declared, stamps_in(declared, series.date_order)


@lru_cache(maxsize=2)
def recorded_series(series: SeriesSettings, name: str, quantity: Quantity, timezone: str) -> Recorded:
    """Cached, since a calendar and its load read the same file."""
    return read_recorded(*stamped_table(series, name, timezone), series, quantity, timezone)


def _check_options(series: SeriesSettings, quantity: Quantity, key: str) -> None:
    unread = {"currency": quantity != "price", "installed_kw": quantity != "profile"}
    unread |= dict.fromkeys(("measures", "export_column"), quantity != "power")
    problems = [
        Problem("is not read for this kind of series.", "Remove it.", f"{key}.{option}")
        for option, idle in unread.items()
        if idle and getattr(series, option) is not None
    ]
    if series.extend and quantity == "profile":
        what = "cannot make a year of generation, which differs too much between seasons."
        problems.append(Problem(what, "Give a whole year, or model the plant from weather.", f"{key}.extend"))
    if problems:
        raise InputError(*problems)


def spans_of(
    samples: Samples,
    series: SeriesSettings,
    quantity: Quantity,
    timezone: str,
    key: str,
    timeline: Timeline | None = None,
    start_year: int | None = None,
) -> list[YearSpan]:
    """The part of the record that each row of the result comes from."""
    start, end, name = samples.start, samples.end, series.file.name
    extensible = can_extend(samples, quantity, timezone)
    if series.extend and extensible:
        return [_extended(samples, timezone, name)]
    fix = f"Give twelve months, or write {key}.extend: true to repeat what there is." if extensible else ""
    if series.extend and not is_a_year(start, end):
        fix = "Export a longer record. Even extend needs seven whole days."
    whole = whole_years(start, end, timezone)
    if series.year == "each":
        years = _own_years(whole, start_year, name) or [None]
        return [choose_years(start, end, timezone, year, name, fix) for year in years]
    span = choose_years(start, end, timezone, series.year, name, fix)
    if series.year is not None or end - start <= _ONE_YEAR_AT_MOST or len(whole) == 1:
        return [span]
    wanted = range(timeline.first_year, timeline.first_year + timeline.year_count) if timeline else whole
    # A profile goes with the weather of its own years, but which year's load or prices are meant is a choice.
    covered = bool(wanted) and wanted[0] in whole and wanted[-1] in whole
    if not (covered and (quantity == "profile" or (timeline is not None and wanted == whole))):
        what = f"The file spans several years ({period_text(start, end, timezone)}), so {key}.year is needed."
        reject(name, what, f"Write {f'year: {whole[-1]}, year: each or ' if whole else ''}year: last_12_months.")
    return [choose_years(start, end, timezone, wanted, name)]


def _own_years(whole: range, start_year: int | None, name: str) -> list[int | None]:
    if whole and start_year is not None and start_year < whole[0]:
        what = f"With year: each the project needs {start_year}, but the file's first whole year is {whole[0]}."
        reject(name, what, f"Start in {whole[0]} or later, or choose one year.")
    return [*([year for year in whole if year >= (start_year or 0)] or whole[-1:])]


def can_extend(samples: Samples, quantity: Quantity, timezone: str) -> bool:
    """Whether a record is short of a year, but has each day of the week in whole."""
    before, after = (local_time(moment, timezone).date() for moment in (samples.start - 1, samples.end))
    return quantity != "profile" and not is_a_year(samples.start, samples.end) and (after - before).days > 7


def _extended(samples: Samples, timezone: str, name: str) -> YearSpan:
    seconds = samples.end - samples.start
    text = say(
        "A record of {days:.0f} days is repeated to make a year, so it lacks the other seasons.", days=seconds / DAY
    )
    year = local_time(samples.start + seconds // 2, timezone).year
    return YearSpan(year, 1, samples.start, seconds, (Note("warning", text, name),))


def filled(
    recorded: Recorded, span: YearSpan, quantity: Quantity, series: SeriesSettings, timezone: str
) -> tuple[Samples, tuple[Note, ...]]:
    """A span of the record without gaps."""
    samples, about = recorded.samples.cut(span.start, span.seconds), (series.file.name, recorded.column, timezone)
    limit = MAX_MISSING if series.max_missing_fraction is None else series.max_missing_fraction
    spread: tuple[Note, ...] = ()
    if quantity == "profile":
        samples = with_dark_nights(samples)
    if recorded.unread is not None:
        unread = recorded.unread.cut(span.start, span.seconds)
        spread = check_unread(with_dark_nights(unread) if quantity == "profile" else unread, samples, *about, limit)
    samples, repairs = fill_gaps(samples, *about, limit=limit)
    zeros = zero_spells(samples, *about) if quantity in ("power", "price") else ()
    return samples, (*spread, *repairs, *zeros)


def laid(
    samples: Samples, span: YearSpan, quantity: Quantity, timeline: Timeline, name: str, totals: TotalsOf | None
) -> tuple[Floats, tuple[Note, ...]]:
    """A span without gaps on the timeline, and how it was moved if it is of other dates."""
    apart = abs(samples.start - first_instant(timeline))
    if span.year_count > 1 or (apart <= DAY and span.seconds == len(timeline) * timeline.step_minutes * 60):
        return resample(samples, timeline), ()
    years = [replace(timeline, first_year=timeline.first_year + n, year_count=1) for n in range(timeline.year_count)]
    period = period_text(samples.start, samples.end, timeline.timezone)
    if totals == "month" and is_a_year(samples.start, samples.end):
        text = say("{period} is laid on {year} by month.", period=period, year=timeline.first_year)
        own = replace(timeline, first_year=span.first_year, year_count=1)
        kwh = own.monthly_totals(resample(samples, own))
        values = [(kwh / year.monthly_totals(np.ones(len(year))))[year.month - 1] for year in years]
    elif quantity == "profile" or (quantity == "share" and is_a_year(samples.start, samples.end)):
        text = say("{period} is laid on {year} by season.", period=period, year=timeline.first_year)
        values = [by_season(samples, span.first_year, year) for year in years]
    else:
        text = say(
            "{period} is laid on {year} by season and weekday, and keeps its mean.",
            period=period,
            year=timeline.first_year,
        )
        values = [by_weekday(samples, year) for year in years]
    joined = np.concatenate(values)
    return np.clip(joined, 0, 1) if quantity == "share" else joined, (Note("read", text, name),)
