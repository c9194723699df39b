"""Which cells of a table hold a series: as the scenario names them, else as its format declares them."""

from dataclasses import replace

import numpy as np

from wattworth.core.errors import some_of
from wattworth.core.text import Note, say
from wattworth.files.content import leave_open, reject
from wattworth.files.formats.declaration import Channel, Flow, SeriesLayout
from wattworth.files.formats.worded_columns import only_columns
from wattworth.files.formats.worded_flows import direction_of, likeliest_word, stacked_rows, stacking_column
from wattworth.files.series.value_columns import FLOWS, Quantity
from wattworth.files.settings import SeriesSettings
from wattworth.files.tables.reader import spelling_of, text_of
from wattworth.files.time.stamps import Stamps


def find_channel(
    declared: SeriesLayout, stamps: Stamps, series: SeriesSettings, quantity: Quantity
) -> tuple[Flow | None, Channel]:
    """The cells of a series, and the flow that their format says they are."""
    table, named = declared.table, tuple(map(declared.table.index, series.column or ()))
    if len(set(named)) < len(named):
        reject(table.name, "Two of the names under column mean the same column.", "Name each column once.")
    wanted, names = _flows_for(series, quantity), tuple(map(table.name_of, named))
    known = [flow for flow in (*wanted, *(declared.channels if named else ())) if flow in declared.channels]
    flow = next((flow for flow in known if set(names) <= set(declared.channels[flow].columns or names)), None)
    if flow is None and declared.channels and not named:
        lacking = " or ".join(wanted) or quantity
        what = f"This export of {declared.title} has no {lacking}, but only {', '.join(declared.channels)}."
        reject(table.name, what, f"Export that too, or name one of these with column: {some_of(table.headers)}.")
    channel = declared.channels[flow] if flow else Channel((), cumulative=None, is_sure=False)
    if flow not in wanted or (channel.columns and names and set(names) != set(channel.columns)):
        flow = None
    channel = replace(channel, columns=names or channel.columns or only_columns(table, stamps, series, quantity))
    if channel.rows or declared.series_columns:
        if series.direction in (None, "import", "export"):
            return flow, channel
    elif flow and series.direction is None:
        return flow, channel
    if (index := stacking_column(table, stamps, tuple(map(table.index, channel.columns)))) is not None:
        return None, replace(channel, rows=stacked_rows(table, stamps, index, series.direction), is_sure=False)
    if flow is None and series.direction not in (None, *{direction_of(name) or "import" for name in channel.columns}):
        what = f"The direction {series.direction} is asked for, but the file does not stack several series."
        reject(table.name, what, "Remove direction, and name the column instead.")
    return flow, channel


def _flows_for(series: SeriesSettings, quantity: Quantity) -> tuple[Flow, ...]:
    if series.direction == "export":
        return ("exports",)
    if quantity != "power":
        return (FLOWS[quantity],) if quantity in FLOWS else ()
    if series.measures in ("imports", "net"):
        return ("net",) if series.measures == "net" else ("imports",)
    if series.export_column or series.direction == "import":
        return ("imports", "consumption")
    return ("consumption", "imports", "net")


def rows_of(
    declared: SeriesLayout, stamps: Stamps, channel: Channel, series: SeriesSettings
) -> tuple[Stamps, list[Note]]:
    """The stamps of a channel's rows, which must all be of one plant, sensor or auction."""
    table, notes = declared.table, []
    for header, words in channel.rows.items():
        cells, wanted = table.columns[table.index(header)], set(words)
        keep = np.array([text_of(cells[row]) in wanted for row in stamps.rows.tolist()])
        if keep.any():
            text = say("Read the rows where {column} is {word}.", column=header, word=", ".join(words))
            notes.append(Note("read" if series.direction or channel.is_sure else "guess", text, table.name))
            stamps = stamps.only(keep)
        elif table.index(header) not in (table.index(named) for named, _ in series.where or ()):
            reject(table.name, f"No row has {' or '.join(words)} under {header}.", "Pick the rows with where.")
    for header in declared.series_columns:
        cells = table.columns[table.headers.index(header)]
        found = sorted(map(text_of, {cells[row] for row in stamps.rows.tolist()} - {""}))
        if len(set(map(spelling_of, found))) > 1:
            what, likely = f"The column {header} has several series: {some_of(found)}.", likeliest_word(found)
            leave_open(table.name, what, f"Pick one, as in where: {{'{header}': '{likely}'}}.", where={header: likely})
    return stamps, notes
