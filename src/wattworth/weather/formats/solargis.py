"""Solargis time series and typical years: a long header of comments, and stamps at each interval's middle."""

import math
from dataclasses import replace

import numpy as np

from wattworth.core.calendar.timeline import DAY
from wattworth.core.text import say
from wattworth.files.tables.reader import Table
from wattworth.weather.layout import AT_STAMP, NUMBER, Layout, columns_named, numbers_in, place_at, remark, stamps_of
from wattworth.weather.quantities import DHI, DNI, GHI, IRRADIANCE, PRESSURE, TEMPERATURE, wind_at

_COLUMNS = {
    GHI: ("GHI", "W/m2"),
    DNI: ("DNI", "W/m2"),
    DHI: ("DIF", "W/m2"),
    TEMPERATURE: ("TEMP", "degC"),
    PRESSURE: ("AP", "hPa"),
    wind_at(10): ("WS", "m/s"),
}


def from_table(table: Table) -> Layout | None:
    """Known by its name in the header."""
    if remark(table, r"^#.*(Solargis)") is None or table.find("GHI", "TEMP") is None:
        return None
    units = {header: remark(table, rf"^#\s*{header} - .*?\[(.+?)\]") for header, _ in _COLUMNS.values()}
    found = columns_named(table, {name: (header, units[header] or unit) for name, (header, unit) in _COLUMNS.items()})
    zone = remark(table, rf"time (?:reference|zone):? UTC ?{NUMBER}") or remark(table, r"time reference UTC()")
    minutes = float(remark(table, r"time (?:reference|zone):? UTC ?[-+]\d+:(\d\d)") or 0)
    labels = ("Latitude", "Longitude", "Elevation")
    layout = Layout(
        "Solargis",
        table,
        {name: replace(column, missing=-9) if name in IRRADIANCE else column for name, column in found.items()},
        light=AT_STAMP,
        air=AT_STAMP,
        utc_offset_hours=None if zone is None else float(zone or 0) + math.copysign(minutes / 60, float(zone or 0)),
        place=place_at(*(remark(table, rf"^#\s*{label}:\s*{NUMBER}") for label in labels)),
        credit=say("Weather: Solargis."),
    )
    if table.find("Date") is not None:
        return layout
    day = table.numbers(table.index("Day"))
    hour, minute = numbers_in(table, table.index("Time"), r"(\d\d?):(\d\d)(?::00)?")
    if not ((day >= 1) & (day <= 365)).all():
        raise ValueError("its days do not run from 1 to 365")
    ones = np.ones(len(day))
    stamps = stamps_of(table, ones * 1990, ones, ones, hour + minute / 60) + (day.astype(np.int64) - 1) * DAY
    return replace(layout, stamps=stamps, typical=True)
