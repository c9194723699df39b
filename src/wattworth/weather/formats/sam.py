"""The CSV of SAM and the NSRDB: two lines of site facts, then samples at their stamps in `Time Zone`."""

import numpy as np

from wattworth.core.text import Note, say
from wattworth.files.tables.reader import Table
from wattworth.weather.layout import AT_STAMP, FROM_STAMP, Layout, columns_named, facts_above, place_at, stamps_of
from wattworth.weather.quantities import DHI, DNI, GHI, PRESSURE, TEMPERATURE, wind_at

_COLUMNS = {
    GHI: ("GHI|GH|Global|Global Horizontal", "W/m2"),
    DNI: ("DNI|DN|Beam|Direct Normal", "W/m2"),
    DHI: ("DHI|DF|Diffuse|Diffuse Horizontal", "W/m2"),
    TEMPERATURE: ("Temperature|Tdry|Dry Bulb|Temp", "degC"),
    PRESSURE: ("Pressure|Pres", "hPa"),
}
_ZONE = ("time zone", "timezone", "tz")


def from_table(table: Table) -> Layout | None:
    """Known by a time zone among its site facts, and a column for each part of the date."""
    dated = [table.find(part) for part in ("Year", "Month", "Day", "Hour")]
    facts = facts_above(table, *_ZONE) if None not in dated else None
    if facts is None:
        return None

    def fact(*names: str) -> str | None:
        return next((facts[name] for name in names if name in facts), None)

    year, month, day, hour = (table.numbers(index) for index in dated if index is not None)
    minute = table.find("Minute")
    hours = hour if minute is None else hour + table.numbers(minute) / 60
    timing = AT_STAMP if minute is not None else FROM_STAMP
    nsrdb = "nsrdb" in facts.get("source", "").lower()
    low_wind = Note("guess", say("The wind is taken as measured at 2 m, as in the NSRDB."), table.name)
    return Layout(
        "NSRDB" if nsrdb else "SAM CSV",
        table,
        columns_named(table, _COLUMNS | {wind_at(2 if nsrdb else 10): ("Wind Speed|Wspd", "m/s")}),
        light=timing,
        air=timing,
        utc_offset_hours=float(fact(*_ZONE) or ""),
        stamps=stamps_of(
            table, year, month, day, hours - (minute is None and np.max(hour) == 24 and np.min(hour) == 1)
        ),
        place=place_at(fact("latitude", "lat"), fact("longitude", "lon", "long"), fact("elevation", "elev", "el")),
        credit=say("Weather: the National Solar Radiation Database (NSRDB), NREL.") if nsrdb else None,
        notes=(low_wind,) if nsrdb and table.find("Wind Speed") is not None else (),
    )
