"""The consumption history of Mijn Fluvius: a row for each register and each quarter hour or day."""

from dataclasses import replace

import numpy as np

from wattworth.files.content import reject
from wattworth.files.formats.declaration import Channel, Flow, SeriesLayout
from wattworth.files.tables.cells import Cell
from wattworth.files.tables.reader import Table

_FLOWS: dict[str, Flow] = {
    **dict.fromkeys(("offtake", "afname", "prélèvement"), "imports"),
    **dict.fromkeys(("injection", "injectie"), "exports"),
    **dict.fromkeys(("production", "productie"), "generation"),
}
"""By the first word of a register's name. The second is its tariff."""


def from_table(table: Table) -> SeriesLayout | None:
    """In any language, the start's date and time come first, and the register and the unit flank the volume."""
    volume = table.headers.index("Volume") if "Volume" in table.headers[4:-1] else 0
    if not volume or table.headers[volume - 1] not in ("Register", "Registre") or "dat" not in table.headers[0].lower():
        return None
    registers = dict.fromkeys(zip(table.columns[volume - 1], table.columns[volume + 1], strict=True))
    names: dict[Flow, list[str]] = {}
    for register, unit in registers:
        if str(unit).lower() == "kwh" and (flow := _FLOWS.get(str(register).lower().partition(" ")[0])):
            names.setdefault(flow, []).append(str(register))
    # Gas comes both in m³ and in kWh.
    if not names or any(unit in ("m³", "m3") for _, unit in registers):
        what = "This export of Fluvius has no register of electricity in kWh."
        reject(table.name, what, "Download the quarter-hour totals of the electricity meter.")
    table = _tariffs_joined(table, volume, names)
    channels = {flow: Channel(("Volume",), "kWh", {table.headers[volume - 1]: each}) for flow, each in names.items()}
    meters = tuple(header for header in table.headers if "EAN" in header)
    return SeriesLayout(
        "Fluvius", table, channels, table.headers[:2], "Europe/Brussels", "start", "day_first", series_columns=meters
    )


def _tariffs_joined(table: Table, volume: int, names: dict[Flow, list[str]]) -> Table:
    """Quarter hours take turns between the tariffs, but a day has a row for each. The first then takes their sum."""
    flows = {register: flow for flow, registers in names.items() for register in registers}
    firsts: dict[tuple[Cell, ...], int] = {}
    joined = {}
    for row, (*place, register) in enumerate(zip(*table.columns[:volume], strict=True)):
        first = firsts.setdefault((*place, flows.get(str(register), register)), row)
        if table.columns[volume - 1][first] != register:
            joined[row] = first
    if not joined:
        return table
    kwh = table.numbers(volume)
    for row, first in joined.items():
        kwh[first] = kwh[row] if np.isnan(kwh[first]) else np.nansum(kwh[[first, row]])
    summed = replace(table, columns=(*table.columns[:volume], kwh.tolist(), *table.columns[volume + 1 :]))
    return summed.only([row for row in range(len(table)) if row not in joined])
