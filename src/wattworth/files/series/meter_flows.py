"""What a grid meter's file holds in both directions: two columns, two stacked series, or one signed column."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from wattworth.core.arrays import Floats
from wattworth.core.calendar.timeline import Timeline
from wattworth.core.errors import InputError
from wattworth.core.text import Note
from wattworth.files.content import reject
from wattworth.files.formats import meters
from wattworth.files.series.as_recorded import Recorded, read_recorded
from wattworth.files.series.reader import filled, recorded_series, spans_of, stamped_table
from wattworth.files.series.value_columns import choose_columns, export_columns
from wattworth.files.settings import SeriesSettings
from wattworth.files.time.gaps import YearSpan
from wattworth.files.time.samples import Samples, first_instant

_ALL_BUT_STOPS = 0.25
_GOES_ON = 0.75
"""As shares of the base load. While a meter exports most, its imports all but stop, and consumption goes on."""


@dataclass(frozen=True)
class MeterSpan:
    """The kW in each direction over the record's own dates, in the timeline's steps and without gaps."""

    span: YearSpan
    imports: Samples
    exports: Samples


@dataclass(frozen=True)
class MeterFlows:
    """A span for each row of the load."""

    spans: tuple[MeterSpan, ...]
    notes: tuple[Note, ...]
    """Of the exports alone."""
    are_imports: bool
    """Whether the load's column is the grid meter's. An inverter's portal has the whole consumption there."""
    goes_on: bool
    """Whether that column stays at the base load while the meter exports, as the whole consumption would."""
    exports: str
    """What the file calls them."""
    are_exports: bool
    """Whether they were named, or their header differs from that of the imports only in the direction."""


def read_flows(series: SeriesSettings, timeline: Timeline, key: str, start_year: int | None) -> MeterFlows | None:
    """None if the file has no exports that can be read. Those that the scenario asks for must be readable."""
    if series.measures or series.export_column:
        return _flows(series, timeline, key, start_year)
    with suppress(InputError):
        return _flows(series, timeline, key, start_year)
    return None


def _flows(series: SeriesSettings, timeline: Timeline, key: str, start_year: int | None) -> MeterFlows | None:
    name, timezone = series.file.name, timeline.timezone
    taken = recorded_series(series, name, "power", timezone)
    given, names = (taken, ()) if series.measures == "net" else _exports(series, taken, timezone)
    if given is None:
        return None
    spans, notes = [], list(given.notes)
    for span in spans_of(taken.samples, series, "power", timezone, key, timeline, start_year):
        imports = filled(taken, span, "power", name, timezone)[0]
        exports, repairs = filled(given, span, "export", name, timezone)
        if given is taken:
            imports, exports = (replace(imports, values=np.maximum(way * imports.values, 0)) for way in (1, -1))
        spans.append(MeterSpan(span, *(_in_steps(each, imports, timeline) for each in (imports, exports))))
        notes += repairs
    both = (
        np.concatenate([way.values for way in ways])
        for ways in zip(*((s.imports, s.exports) for s in spans), strict=True)
    )
    stated = series.measures or series.export_column or all(meters.FROM_GRID.search(name.casefold()) for name in names)
    left = _left_while_exporting(*both)
    named = bool(series.export_column) or meters.names_only_the_direction(given.column, taken.column)
    are_imports = bool(stated) or left <= _ALL_BUT_STOPS
    return MeterFlows(tuple(spans), tuple(notes), are_imports, left >= _GOES_ON, given.column, named)


def _exports(series: SeriesSettings, taken: Recorded, timezone: str) -> tuple[Recorded | None, Sequence[str]]:
    """The exports beside the load, and the file's name for each part of that load."""
    table, stamps = stamped_table(series, series.file.name, timezone)
    read = choose_columns(table, stamps.columns, series, "power")
    words, names, direction = taken.column, [table.headers[n] for n in read], series.direction
    if series.export_column:
        columns = tuple(map(table.index, series.export_column))
        if set(columns) & set(read):
            reject(table.name, f"{words} is named as both the imports and the exports.", "Check export_column.")
    elif (index := meters.stacking_column(table, stamps, read)) is not None:
        rows = meters.one_direction(table, stamps, index, direction)[0].rows
        words = ", ".join(names := sorted({str(table.columns[index][row]) for row in rows}))
        direction = meters.export_word(map(str, table.columns[index]), words)
        columns = read if direction else ()
    else:
        columns = export_columns(table, stamps.columns)
    if not columns or (meters.direction_of(words) == "export" and not series.export_column):
        return None, names
    # An export register may stand still, and then only the imports beside it show that it is one.
    options = {"direction": direction, "cumulative": taken.unread is not None}
    settings = series.model_copy(update={"column": tuple(table.headers[n] for n in columns), **options})
    return read_recorded(table, stamps, settings, "export", timezone), names


def _in_steps(samples: Samples, over: Samples, timeline: Timeline) -> Samples:
    step = timeline.step_minutes * 60
    start = over.start - (over.start - first_instant(timeline)) % step
    return Samples(start, step, samples.means(start, step, (over.end - over.start) // step))


def _left_while_exporting(taken_kw: Floats, exports_kw: Floats) -> float:
    """What is taken in the steps of most export, over the base load of the steps with none. NaN without both kinds."""
    if exports_kw.all() or not exports_kw.any():
        return np.nan
    exporting = float(np.median(taken_kw[exports_kw >= np.median(exports_kw[exports_kw > 0])]))
    base = float(np.quantile(taken_kw[exports_kw == 0], 0.25))
    return exporting / base if base else np.inf if exporting else 0.0
