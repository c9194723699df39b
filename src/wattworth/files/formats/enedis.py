"""A Linky meter's load curve, daily energy or daily register from Enedis, as CSV or as the customer's workbook."""

from dataclasses import replace

from wattworth.files.content import reject
from wattworth.files.formats.declaration import Channel, Flow, SeriesLayout
from wattworth.files.tables.cells import CellGrid
from wattworth.files.tables.reader import Table, table_in

_TIMES = {"Valeur": "Horodate", "EAS T": "Horodate", "Valeur (en kW)": "Début", "Valeur (en kWh)": "Date"}
"""The header of the values in each layout, and that of its stamps. EAS T is the register of all tariffs together."""
_UNITS = ("W", "kW", "Wh", "kWh")
_ZONE = "Europe/Paris"
_SEARCHED_ROWS = 25


def from_grid(grid: CellGrid, name: str) -> SeriesLayout | None:
    """The facts of the record stand above the table, or in each of its rows."""
    head = grid.rows[:_SEARCHED_ROWS]
    found = [(n, value) for n, row in enumerate(head) for value, time in _TIMES.items() if {value, time} <= {*row}]
    if not found or not any("PRM" in str(cell) for row in head[: found[0][0] + 1] for cell in row):
        return None
    first, value = found[0]
    # A calendar of the tariff follows the registers.
    last = next((n for n, row in enumerate(grid.rows) if n > first and row[:1] == ["Periode"]), None)
    table = table_in(replace(grid, rows=grid.rows[first:last], lines=grid.lines[first:last]), name)
    if not {value, _TIMES[value]} <= {*table.headers}:
        raise ValueError("its rows do not fit its header")
    if "Grandeur physique" in table.headers:
        return _stacked(table)
    facts = [str(cell) for row in head[:first] for cell in row]
    unit = value.removeprefix("Valeur (en ").removesuffix(")")
    unit = next((fact for fact in (unit, *facts) if fact in _UNITS), "")
    if not unit or any("maximale" in fact.lower() for fact in facts):
        reject(name, "This export of Enedis holds no energy or mean power.", "Download the load curve.")
    is_output = any(word in fact.lower() for fact in facts for word in ("production", "inject"))
    channel = Channel((value,), unit, cumulative=value == "EAS T")
    channels: dict[Flow, Channel] = _outputs(channel) if is_output else {"imports": channel}
    ends = value == "Valeur" and (unit.endswith("W") or "Courbe de charge" in facts)
    return SeriesLayout("Enedis", table, channels, (_TIMES[value],), _ZONE, "end" if ends else "start", "day_first")


def _stacked(table: Table) -> SeriesLayout | None:
    """Active power is PA, beside reactive power and voltage."""
    columns = {header.replace("é", "e"): n for n, header in enumerate(table.headers)}
    kind, way, unit = columns["Grandeur physique"], columns["Grandeur metier"], columns["Unite"]
    active = [row for row, cell in enumerate(table.columns[kind]) if cell == "PA"]
    if not active:
        return None
    channels: dict[Flow, Channel] = {}
    for word in {str(table.columns[way][row]) for row in active}:
        rows = {"Grandeur physique": ["PA"], table.headers[way]: [word]}
        channel = Channel(("Valeur",), str(table.columns[unit][active[0]]), rows)
        channels |= _outputs(channel) if word == "PROD" else {"imports": channel}
    meters = tuple(header for header in table.headers if "PRM" in header)
    return SeriesLayout("Enedis", table, channels, ("Horodate",), _ZONE, "end", "day_first", series_columns=meters)


def _outputs(channel: Channel) -> dict[Flow, Channel]:
    """What Enedis calls production is what it receives, which is all of it only for a plant that sells everything."""
    return {"exports": channel, "generation": replace(channel, is_sure=False)}
