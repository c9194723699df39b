"""ERA5 at one point, in UTC. Radiation is summed over the hour before its stamp, and the rest is at the stamp."""

import numpy as np

from wattworth.core.text import say
from wattworth.files.tables.reader import Table
from wattworth.weather.layout import AT_STAMP, Layout, Timing, columns_named, place_at, with_column
from wattworth.weather.quantities import BHI, CLOUD, GHI, PRESSURE, TEMPERATURE, wind_at

_HEIGHTS_M = (10, 100)
_COLUMNS = {
    GHI: ("ssrd", "J/m2"),
    BHI: ("fdir", "J/m2"),
    TEMPERATURE: ("t2m", "K"),
    CLOUD: ("tcc", "fraction"),
    PRESSURE: ("sp", "Pa"),
    **{wind_at(height): (f"wind at {height} m", "m/s") for height in _HEIGHTS_M},
}


def from_table(table: Table) -> Layout | None:
    """Known by its short names."""
    if not {"ssrd", "u10", "u100"} & set(table.headers) and not {"valid_time", "t2m"} <= set(table.headers):
        return None
    for height in _HEIGHTS_M:
        east, north = table.find(f"u{height}"), table.find(f"v{height}")
        if east is not None and north is not None:
            table = with_column(table, f"wind at {height} m", np.hypot(table.numbers(east), table.numbers(north)))
    where = (table.find("latitude", "lat"), table.find("longitude", "lon"))
    return Layout(
        "ERA5",
        table,
        columns_named(table, _COLUMNS),
        light=Timing(hours=-0.5),
        summed_hours=1,
        air=AT_STAMP,
        utc_offset_hours=0,
        time_column=table.find("valid_time"),
        place=place_at(*(None if index is None else table.numbers(index)[0] for index in where)),
        credit=say("Weather: ERA5, from the Copernicus Climate Change Service."),
    )
