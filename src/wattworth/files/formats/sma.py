"""SMA's CSV, from an inverter's own web page or from Sunny Explorer.

Six rows head each column: the device's name, type and serial number, the channel, its kind, and its unit.
"""

from dataclasses import replace
from typing import Literal

from wattworth.files.formats.declaration import Channel, Flow, SeriesLayout
from wattworth.files.formats.portal_columns import channels_in, date_order_of, measured, with_a_battery
from wattworth.files.tables.cells import Cell, CellGrid
from wattworth.files.tables.reader import table_in, text_of

_METER: dict[Flow, str] = {
    "consumption": "TotVal.TotCsmp",
    "imports": "Metering.GridMs.TotWhIn",
    "exports": "Metering.GridMs.TotWhOut",
}
_BATTERY_TYPES = {"STORAGE", "ISLAND", "SE", "SMART"}


def from_grid(grid: CellGrid, name: str) -> SeriesLayout | None:
    """Registers that are read at their stamps, beside means of the five minutes before them."""
    version = next((str(row[0]) for row in grid.rows[:3] if row and str(row[0]).startswith("Version CSV")), "")
    if "|Tool " not in version:
        return None
    at = next((n for n, row in enumerate(grid.rows[:12]) if n > 3 and {"Analog", "Counter"} & set(row)), None)
    if at is None:
        if "|Tool WebUI|" in version:
            raise ValueError("the rows that name its columns are missing")
        return None
    types, serials, channels, kinds, units = (list(map(text_of, row)) for row in grid.rows[at - 3 : at + 2])
    columns = range(1, len(channels) - (channels[-1:] == [""]))
    if not columns:
        raise ValueError("the row that names its channels is missing")
    several = len({serials[n] for n in columns}) > 1
    names = {n: channels[n].replace("(", "").replace(")", "") + f" {serials[n]}" * several for n in columns}
    header: list[Cell] = ["time", *(names[n] + f" ({units[n].strip('[]')})" * bool(units[n]) for n in columns)]
    table = table_in(replace(grid, rows=[header, *grid.rows[at + 2 :]], lines=grid.lines[at + 1 :]), name, ("time",))
    if "time" not in table.headers:
        raise ValueError("it has a second row of units")
    # A scenario may name a column by the last two rows alone, as in Counter (kWh), where those tell it apart.
    short = [f"{kinds[n]} ({units[n].strip('[]')})" for n in columns]
    twins = {title: table.columns[n] for n, title in enumerate(short, 1) if short.count(title) == 1 and "W" in title}
    table = replace(table, headers=(*table.headers, *twins), columns=(*table.columns, *twins.values()))

    # Inverters behind one meter each repeat its readings, but their own yields add up.
    meter = {flow: [names[n] for n in columns if channels[n] == channel] for flow, channel in _METER.items()}
    flows = channels_in(table, meter, cumulative=True)
    # Sunny Explorer translates its channels, of which only the total yield is a counter.
    yields = [n for n in columns if channels[n] == "Metering.TotWhOut" or (kinds[n], units[n]) == ("Counter", "kWh")]
    notes = tuple(with_a_battery(table, names[n]) for n in yields if _BATTERY_TYPES & set(types[n].upper().split()))
    if generation := measured(table, (names[n] for n in yields)):
        flows["generation"] = Channel(tuple(generation), cumulative=True, notes=notes)
    label: Literal["start", "end"] = "end" if ":" in units[0] else "start"
    return SeriesLayout("SMA", table, flows, ("time",), label=label, date_order=date_order_of(units[0]))
