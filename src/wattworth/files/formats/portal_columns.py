"""What the exports of inverter portals share. They list every column that the maker has, measured or not."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from wattworth.core.text import Note, say
from wattworth.files.formats.declaration import Channel, Flow
from wattworth.files.settings import DateOrder
from wattworth.files.tables.cells import Cell, is_blank
from wattworth.files.tables.reader import Table


def named(table: Table, names: Iterable[str]) -> list[str]:
    """The headers that are these names with any unit, in the order of the names."""
    bare = {
        header: header.replace("[", "(").replace("（", "(").rpartition("(")[0].strip().casefold()
        for header in table.headers
    }
    return [header for name in map(str.casefold, names) for header in bare if name in (bare[header], header.casefold())]


def cells_of(table: Table, header: str) -> Sequence[Cell]:
    """The column under a header that the table has."""
    return table.columns[table.headers.index(header)]


def with_cells(table: Table, changed: Mapping[str, Sequence[Cell]]) -> Table:
    """The table with other cells under some headers."""
    return replace(table, columns=tuple(map(changed.get, table.headers, table.columns)))


def sign_of(cell: Cell) -> int:
    """0 for a zero or a blank. It parses nothing, so that a bad cell stops only those who read its column."""
    return 0 if is_blank(cell) or not str(cell).strip("0.,-") else -1 if str(cell).startswith("-") else 1


def measured(table: Table, names: Iterable[str]) -> list[str]:
    """Those of `named` that hold a value. Without its meter or battery, a column is all blanks or zeros."""
    return [header for header in named(table, names) if any(map(sign_of, set(cells_of(table, header))))]


def channels_in(table: Table, names: Mapping[Flow, Iterable[str]], cumulative: bool = False) -> dict[Flow, Channel]:
    """For each flow, the first of its names that is measured."""
    found = {flow: measured(table, spellings) for flow, spellings in names.items()}
    return {flow: Channel((headers[0],), cumulative=cumulative) for flow, headers in found.items() if headers}


def blanks_as_zero(table: Table, headers: Sequence[str]) -> Table:
    """For flows that are written only while they run. A row that has none of them stays a gap."""
    columns = [cells_of(table, header) for header in headers]
    logged = [any(cell != "" for cell in row) for row in zip(*columns, strict=True)]
    filled = ([0.0 if on and cell == "" else cell for cell, on in zip(cells, logged, strict=True)] for cells in columns)
    return with_cells(table, dict(zip(headers, filled, strict=True)))


def with_first_days(table: Table, clock: str) -> Table:
    """A report by month dates its rows as 2024/01 or 2024-01."""
    stamps = list(map(str, cells_of(table, clock)))
    is_monthly = all(len(stamp) == 7 and stamp[4] in "/-" for stamp in stamps)
    return with_cells(table, {clock: [f"{stamp}{stamp[4]}01" for stamp in stamps]}) if is_monthly else table


def date_order_of(pattern: str) -> DateOrder | None:
    """The order that a pattern such as dd.MM.yyyy states."""
    orders: dict[str, DateOrder] = {"d": "day_first", "m": "month_first"}
    return orders.get(pattern[:1].lower())


def before_the_inverter(table: Table, column: str) -> Note:
    """The warning that goes with generation on the DC side."""
    text = say("{column} is likely DC power, which overstates the generation by the inverter's losses.", column=column)
    return Note("warning", text, table.name)


def with_a_battery(table: Table, column: str) -> Note:
    """The warning that goes with the AC output of a hybrid inverter."""
    text = say("{column} includes what a battery gave, so it is not the panels' generation.", column=column)
    return Note("warning", text, table.name)


def generation_in(
    table: Table, ac: Iterable[str], dc: Iterable[str], battery: Iterable[str] = ()
) -> dict[Flow, Channel]:
    """The inverter's output, or its input where a battery shifts the output. A name may be on both sides."""
    output, panels = measured(table, ac)[:1], measured(table, dc)[:1]
    is_hybrid = bool(measured(table, battery))
    if output and panels and not is_hybrid:
        pairs = zip(cells_of(table, output[0]), cells_of(table, panels[0]), strict=True)
        in_the_dark = sum(sign_of(given) > 0 for given, taken in pairs if not (is_blank(taken) or sign_of(taken)))
        is_hybrid = in_the_dark > 0.05 * len(table)
    if panels and (is_hybrid or not output):
        return {"generation": Channel((panels[0],), notes=(before_the_inverter(table, panels[0]),))}
    if output:
        return {"generation": Channel((output[0],), notes=(with_a_battery(table, output[0]),) * is_hybrid)}
    return {}
