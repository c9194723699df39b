"""TMY3: a typical year whose stamps end each hour of local standard time."""

import re

from wattworth.core.text import say
from wattworth.files.tables.reader import Table
from wattworth.weather.layout import NUMBER, UP_TO_STAMP, Layout, columns_named, place_at
from wattworth.weather.quantities import CLOUD, DHI, DNI, GHI, PRESSURE, TEMPERATURE, wind_at

_CREDIT = say("Weather: a TMY3 typical year from the US National Renewable Energy Laboratory.")
_COLUMNS = {
    GHI: ("GHI (W/m^2)", "W/m2"),
    DNI: ("DNI (W/m^2)", "W/m2"),
    DHI: ("DHI (W/m^2)", "W/m2"),
    CLOUD: ("TotCld (tenths)", "tenths"),
    TEMPERATURE: ("Dry-bulb (C)", "degC"),
    PRESSURE: ("Pressure (mbar)", "hPa"),
    wind_at(10): ("Wspd (m/s)", "m/s"),
}


def from_table(table: Table) -> Layout | None:
    """Known by its first two headers."""
    if [header.lower() for header in table.headers[:2]] != ["date (mm/dd/yyyy)", "time (hh:mm)"]:
        return None
    if not (table.remarks and table.remarks[0][:1].isdigit()):
        raise ValueError("its first line, with the station's time zone and coordinates, is missing")
    # Some providers add fields after these, and a station's name may hold a comma.
    if (station := re.search(rf",{NUMBER}" * 4 + "(?:,|$)", table.remarks[0])) is None:
        raise ValueError("its first line does not give the time zone, latitude, longitude and elevation")
    zone, latitude, longitude, elevation = station.groups()
    return Layout(
        "TMY3",
        table,
        columns_named(table, _COLUMNS),
        light=UP_TO_STAMP,
        air=UP_TO_STAMP,
        utc_offset_hours=float(zone),
        date_order="month_first",
        typical=True,
        place=place_at(latitude, longitude, elevation),
        credit=None if station.end() < len(table.remarks[0]) else _CREDIT,
    )
