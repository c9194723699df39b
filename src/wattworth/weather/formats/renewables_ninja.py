"""Renewables.ninja: three lines of comment, then hourly means whose stamps start the hour in UTC."""

from wattworth.core.text import say
from wattworth.files.tables.reader import Table
from wattworth.weather.layout import FROM_STAMP, NUMBER, Layout, columns_named, place_at, remark
from wattworth.weather.quantities import CLOUD, GHI, TEMPERATURE, wind_at

_COLUMNS = {
    GHI: ("swgdn|radiation_surface|irradiance_surface", "W/m2"),
    TEMPERATURE: ("t2m|temperature", "degC"),
    CLOUD: ("cldtot|cloud_cover", "fraction"),
}
_PROFILE = "For a file of PV output, give it as pv.profile, with column: electricity."


def from_table(table: Table) -> Layout | None:
    """Known by its first comment. The irradiance beside PV output is in the array's plane, and is not read."""
    if remark(table, r"^\W*(Renewables\.ninja)") is None:
        return None
    latitude, longitude, height = (remark(table, rf"\b{key}\W*?:[\s'\"]*{NUMBER}") for key in ("lat", "lon", "height"))
    wind = {wind_at(float(height)): ("wind_speed", "m/s")} if height else {}
    return Layout(
        "Renewables.ninja",
        table,
        columns_named(table, _COLUMNS | wind),
        light=FROM_STAMP,
        air=FROM_STAMP,
        utc_offset_hours=0,
        place=place_at(latitude, longitude),
        credit=say("Weather: Renewables.ninja (https://www.renewables.ninja/)."),
        advice={GHI: _PROFILE} if table.find("electricity") is not None else {},
    )
