"""Solcast: means over the period that each stamp ends, in UTC unless the stamp has an offset."""

from wattworth.core.text import say
from wattworth.files.tables.reader import Table
from wattworth.weather.layout import UP_TO_STAMP, Layout, columns_named
from wattworth.weather.quantities import DHI, DNI, GHI, PRESSURE, TEMPERATURE, wind_at

_COLUMNS = {
    GHI: ("ghi", "W/m2"),
    DNI: ("dni", "W/m2"),
    DHI: ("dhi", "W/m2"),
    TEMPERATURE: ("air_temp|AirTemp", "degC"),
    PRESSURE: ("surface_pressure|SurfacePressure", "hPa"),
    **{wind_at(height): (f"wind_speed_{height}m|WindSpeed{height}m", "m/s") for height in (10, 100)},
}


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
        credit=say("Weather: Solcast."),
    )
