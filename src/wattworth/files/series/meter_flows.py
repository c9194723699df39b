"""What a grid meter's file holds in both directions: two columns, two stacked series, or one signed column."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from wattworth.core.calendar.timeline import Timeline
from wattworth.core.errors import InputError
from wattworth.core.text import Note
from wattworth.files.content import reject
from wattworth.files.formats import worded_flows as words
from wattworth.files.formats.worded_columns import export_columns
from wattworth.files.series.as_recorded import Recorded, read_recorded
from wattworth.files.series.reader import filled, recorded_series, spans_of, stamped_table
from wattworth.files.settings import SeriesSettings
from wattworth.files.time.gaps import YearSpan
from wattworth.files.time.samples import Samples, first_instant


@dataclass(frozen=True)
class MeterSpan:
    """The kW in each direction over the record's own dates, in the timeline's steps and without gaps."""

    span: YearSpan
    imports: Samples
    exports: Samples


@dataclass(frozen=True)
class FlowName:
    """What the file calls one direction."""

    words: str
    is_sure: bool
    """Whether the scenario or a plain header says that it is that flow, so that nothing was guessed."""


@dataclass(frozen=True)
class MeterFlows:
    """A span for each row of the load."""

    spans: tuple[MeterSpan, ...]
    notes: tuple[Note, ...]
    """Of the exports alone."""
    are_imports: bool
    """Whether the load's column is the grid meter's. An inverter's portal has the whole consumption there."""
    imports: FlowName
    exports: FlowName


def read_flows(series: SeriesSettings, timeline: Timeline, key: str, start_year: int | None) -> MeterFlows | None:
    """None if the file has no exports that can be read. Those that the scenario asks for must be readable."""
    if series.measures or series.export_column:
        return _flows(series, timeline, key, start_year)
    with suppress(InputError):
        return _flows(series, timeline, key, start_year)
    return None


def _flows(series: SeriesSettings, timeline: Timeline, key: str, start_year: int | None) -> MeterFlows | None:
    timezone = timeline.timezone
    taken = recorded_series(series, series.file.name, "power", timezone)
    if (given := taken if taken.measures == "net" else _exports(series, taken, timezone)) is None:
        return None
    ins, outs = taken.channel.names, given.channel.names
    spans, notes = [], list(given.notes)
    for span in spans_of(taken.samples, series, "power", timezone, key, timeline, start_year):
        imports = filled(taken, span, "power", series, timezone)[0]
        exports, repairs = filled(given, span, "export", series, timezone)
        if given is taken:
            imports, exports = (replace(imports, values=np.maximum(way * imports.values, 0)) for way in (1, -1))
        spans.append(MeterSpan(span, *(_in_steps(each, imports, timeline) for each in (imports, exports))))
        notes += repairs
    taken_kw = np.concatenate([span.imports.values for span in spans])
    exports_kw = np.concatenate([span.exports.values for span in spans])
    sure_in = bool(taken.measures) or words.is_plainly(words.PLAIN_IMPORT, ins, outs)
    sure_out = given.channel.is_sure or given is taken or words.is_plainly(words.PLAIN_EXPORT, outs, ins)
    is_told = sure_in or bool(series.export_column)
    are_imports = is_told or words.seem_imports(ins, taken_kw, exports_kw, timeline.step_minutes)
    named = FlowName(", ".join(ins), sure_in), FlowName(", ".join(outs), sure_out)
    return MeterFlows(tuple(spans), tuple(notes), are_imports, *named)


def _exports(series: SeriesSettings, taken: Recorded, timezone: str) -> Recorded | None:
    """The exports beside the load: as named, else as the format declares them, else as their words suggest."""
    declared, stamps = stamped_table(series, series.file.name, timezone)
    table, imports, named = declared.table, taken.channel, series.export_column or ()
    # An export register may stand still, and then only the imports beside it show that it is one.
    channel = replace(imports, cumulative=taken.unread is not None, sign=1, is_sure=bool(named), notes=())
    stack = table.index(next(iter(imports.rows))) if imports.rows else None
    if not named and "exports" in declared.channels and (imports.is_sure or not imports.rows):
        channel = declared.channels["exports"]
        channel = replace(channel, columns=channel.columns or imports.columns)
    elif stack is not None and set(named) <= set(map(str, table.columns[stack])):
        rows = (
            words.stacked_rows(table, stamps, stack, named[0]) if named else words.export_rows(table, stamps, imports)
        )
        channel = replace(channel, rows=rows)
    else:
        columns = tuple(table.name_of(table.index(name)) for name in named) or export_columns(table, stamps, series)
        channel = replace(channel, columns=columns, rows={})
    if named and (both := set(imports.names) & set(channel.names)):
        reject(table.name, f"{min(both)} is named as both the imports and the exports.", "Check export_column.")
    absent = not channel.columns or (channel.columns == imports.columns and not channel.rows)
    if absent or (words.direction_of(", ".join(imports.names)) == "export" and not named):
        return None
    # The rows that `where` picks for the imports must not pass for the exports.
    settings = series.model_copy(update={"where": None, "measures": None})
    return read_recorded(declared, stamps, settings, "export", timezone, channel)


def _in_steps(samples: Samples, over: Samples, timeline: Timeline) -> Samples:
    step = timeline.step_minutes * 60
    start = over.start - (over.start - first_instant(timeline)) % step
    return Samples(start, step, samples.means(start, step, (over.end - over.start) // step))
