"""Solcast, as CSV or JSON: means over the period that each stamp ends, in UTC unless the stamp has an offset."""

from typing import Any

from wattworth.core.text import say
from wattworth.files.tables.reader import Table
from wattworth.weather.layout import UP_TO_STAMP, Layout, columns_named, table_of
from wattworth.weather.quantities import DHI, DNI, GHI, PRESSURE, TEMPERATURE, wind_at

_COLUMNS = {
    GHI: ("ghi", "W/m2"),
    DNI: ("dni", "W/m2"),
    DHI: ("dhi", "W/m2"),
    TEMPERATURE: ("air_temp|AirTemp", "degC"),
    PRESSURE: ("surface_pressure|SurfacePressure", "hPa"),
    **{wind_at(height): (f"wind_speed_{height}m|WindSpeed{height}m", "m/s") for height in (10, 100)},
}
_TYPICAL_YEAR = "2059"
"""The year on which Solcast lays a typical one."""


def from_json(answer: Any, name: str) -> Layout | None:
    """Known by its list of periods, which has one name in historic, live and typical data."""
    rows = answer.get("estimated_actuals", answer.get("forecasts"))
    if rows is None:
        return None
    keys = dict.fromkeys(key for row in rows for key in row)
    layout = from_table(table_of(name, "JSON", {key: [row.get(key) for row in rows] for key in keys}))
    if layout is None:
        raise ValueError("its entries lack period_end or period")
    return layout


def from_table(table: Table) -> Layout | None:
    """Known by its two columns of time. Its cloud opacity is not cloud cover, and is not read."""
    end = table.find("period_end", "PeriodEnd")
    if end is None or table.find("period") is None:
        return None
    return Layout(
        "Solcast",
        table,
        columns_named(table, _COLUMNS),
        light=UP_TO_STAMP,
        air=UP_TO_STAMP,
        utc_offset_hours=0,
        time_column=end,
        typical=_TYPICAL_YEAR in str(table.columns[end][len(table) // 2])[:10],
        advice={GHI: "Ask Solcast for the output parameters ghi, dni and dhi."},
        credit=say("Weather: Solcast."),
    )
