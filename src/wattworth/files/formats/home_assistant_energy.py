"""The download of Home Assistant's Energy dashboard: a row for each sensor, and a column for each time."""

from dataclasses import replace
from datetime import datetime
from itertools import pairwise

import numpy as np

from wattworth.core.arrays import Flags, Floats
from wattworth.files.formats.declaration import Channel, Flow, SeriesLayout
from wattworth.files.tables.cells import Cell, CellGrid
from wattworth.files.tables.reader import Table

_SIGNS = {"grid_consumption": 1, "grid_return": -1, "solar_production": 1, "battery_out": 1, "battery_in": -1}
"""Of each type of sensor in the whole consumption."""
_TYPES: dict[Flow, str] = {"imports": "grid_consumption", "exports": "grid_return", "generation": "solar_production"}
_LARGEST_LAG_KWH = 5


def from_grid(grid: CellGrid, name: str) -> SeriesLayout | None:
    """A column for each sensor, and one for each flow, which is the sum of its sensors."""
    if not grid.rows or grid.rows[0][:3] != ["entity_id", "type", "unit"]:
        return None
    times, rows = grid.rows[0][3:], [row for row in grid.rows[1:] if row[2:3] == ["kWh"]]
    if not times or not rows or any(len(row) != len(times) + 3 for row in rows):
        raise ValueError("it lacks a value or a blank in kWh for each time")
    headers = ("time", *(f"{row[0] or row[1]} (kWh)" for row in rows))
    columns = (times, *(row[3:] for row in rows))
    table = Table(name, grid.form, headers, columns, range(4, len(times) + 4), row_word="column")
    sensors = {kind: [table.numbers(n) for n, row in enumerate(rows, 1) if row[1] == kind] for kind in _SIGNS}
    sums = {kind: np.nansum(each, axis=0) for kind, each in sensors.items() if each}
    flows = {flow: sums[kind] for flow, kind in _TYPES.items() if kind in sums}
    if "imports" in flows and sums.keys() - {"grid_consumption", "grid_return"}:
        flows["consumption"] = np.sum([_SIGNS[kind] * kwh for kind, kwh in sums.items()], axis=0)
    if not flows:
        raise ValueError("it has no sensor of the grid or of solar power")
    unknown = _unknown(times, sensors["grid_consumption"])
    summed = (np.where(unknown, np.nan, _never_negative(kwh)).tolist() for kwh in flows.values())
    table = replace(table, headers=(*headers, *(f"{flow} (kWh)" for flow in flows)), columns=(*columns, *summed))
    channels = {flow: Channel((f"{flow} (kWh)",), "kWh") for flow in flows}
    return SeriesLayout("Home Assistant energy", table, channels, ("time",), "UTC", "start")


def _unknown(times: list[Cell], imports: list[Floats]) -> Flags:
    """When the grid meter was not read, and the step after that, which holds all that was used meanwhile."""
    starts = [datetime.fromisoformat(str(time)) for time in times]
    steps = np.array([(second - first).total_seconds() for first, second in pairwise(starts)])
    unread = np.isnan(np.fmax.reduce(imports)) if imports else np.zeros(len(times), dtype=bool)
    late = unread[:-1] | (steps > 1.5 * steps.min(initial=np.inf))
    return np.asarray(unread | np.append(False, late))


def _never_negative(kwh: Floats) -> Floats:
    """Sensors report at different moments, so a step can fall a little below zero, and the next ones make up for it."""
    total = np.append(0, np.cumsum(kwh))
    peak = np.maximum.accumulate(total)
    return np.diff(peak) if 0 < (peak - total).max() <= _LARGEST_LAG_KWH else kwh
