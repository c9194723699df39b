"""The kWh report of Victron's VRM: the energy on each path between grid, PV, generator, battery and consumers."""

from dataclasses import replace

from wattworth.core.calendar.zones import zone_names
from wattworth.files.formats.declaration import Channel, Flow, SeriesLayout
from wattworth.files.formats.portal_columns import before_the_inverter, blanks_as_zero, measured, named
from wattworth.files.tables.cells import Cell, CellGrid
from wattworth.files.tables.reader import table_in

_PATHS: dict[Flow, tuple[str, ...]] = {
    "consumption": ("Grid to consumers", "PV to consumers", "Battery to consumers", "Genset to consumers"),
    "imports": ("Grid to consumers", "Grid to battery"),
    "exports": ("PV to grid", "Battery to grid"),
    "generation": ("PV to consumers", "PV to battery", "PV to grid"),
}


def from_grid(grid: CellGrid, name: str) -> SeriesLayout | None:
    """Under the header are the zone, as in Europe/Kiev (+03:00), and the units. An idle path's cell is empty."""
    at = next((n for n, row in enumerate(grid.rows[:3]) if row[:1] == ["timestamp"] and "PV to consumers" in row), None)
    if at is None:
        return None
    zone, _, offset = str(grid.rows[at + 1][0]).partition(" (")
    if zone not in zone_names():
        if offset:
            raise ValueError(f"its time zone {zone[:40]} is not known")
        return None
    titles = zip(grid.rows[at][1:], grid.rows[at + 1][1:], strict=False)
    header: list[Cell] = ["timestamp", *(f"{path} ({unit})" if unit else path for path, unit in titles)]
    rows = [header, *grid.rows[at + 2 :]]
    table = table_in(replace(grid, rows=rows, lines=grid.lines[at + 1 :]), name, ("timestamp",), keep_all_rows=True)
    table = blanks_as_zero(table, named(table, dict.fromkeys(path for paths in _PATHS.values() for path in paths)))
    channels = {flow: Channel(tuple(used)) for flow, paths in _PATHS.items() if (used := measured(table, paths))}
    for column in measured(table, ("PV to battery",)):
        channels["generation"] = replace(channels["generation"], notes=(before_the_inverter(table, column),))
    return SeriesLayout("Victron VRM", table, channels, ("timestamp",), zone, "start")
