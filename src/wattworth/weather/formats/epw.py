"""EPW, the format of EnergyPlus: hours 1 to 24 that end in local standard time, under eight lines of header."""

import re
from contextlib import suppress
from dataclasses import replace

import numpy as np

from wattworth.core.arrays import Floats
from wattworth.core.text import Note, say
from wattworth.files.content import reject
from wattworth.files.tables.delimited import read_delimited
from wattworth.files.tables.reader import Table
from wattworth.weather.formats import pvgis
from wattworth.weather.layout import (
    NUMBER,
    UP_TO_STAMP,
    Layout,
    Timing,
    as_remarks,
    columns_named,
    place_at,
    remark,
    stamps_of,
    table_of,
)
from wattworth.weather.quantities import CLOUD, DHI, DNI, GHI, PRESSURE, TEMPERATURE, wind_at

_FIELDS = {
    "year": 0, "month": 1, "day": 2, "hour": 3, "minute": 4, "temperature": 6, "pressure": 9,
    "ghi": 13, "dni": 14, "dhi": 15, "wind": 21, "cloud": 22,
}  # fmt: skip
_COLUMNS = {
    GHI: ("ghi", "W/m2"),
    DNI: ("dni", "W/m2"),
    DHI: ("dhi", "W/m2"),
    CLOUD: ("cloud", "tenths"),
    TEMPERATURE: ("temperature", "degC"),
    PRESSURE: ("pressure", "Pa"),
    wind_at(10): ("wind", "m/s"),
}
_MARKS = re.compile(
    r'^"?(?:DESIGN CONDITIONS|DATA PERIODS)\b|^\d{4}(?:,\d\d?){4},[\w?*]{30}', re.IGNORECASE | re.MULTILINE
)
_LATITUDE_FIELD = 6
_FURTHEST_ZONE_HOURS = 3.5


def from_text(text: str, name: str) -> Layout | None:
    """Known by the lines of its header or, if it has lost them, by the long flags in its rows."""
    if not _MARKS.search("\n".join(text[:4000].splitlines())):
        return None
    if not text.lstrip().lstrip('"').upper().startswith("LOCATION"):
        raise ValueError("it does not start with LOCATION")
    table = _table(text, name)
    location = table.remarks[0].split(",")
    first = _latitude_field(location, name)
    latitude, longitude, zone, elevation = location[first : first + 4]
    year, month, day = map(table.numbers, range(3))
    # Only a file with 29 February of one year is surely of that year: typical years often give all rows one year.
    leap_day = bool(((month == 2) & (day == 29)).any())
    dated = leap_day and len(set(year)) == 1 and year[0] % 4 == 0
    years = year if len(set(year)) == 1 and year[0] >= 1800 and dated == leap_day else np.full(len(year), 2000.0)
    if (np.diff(year) >= 0).all() and len(np.unique([year, month], axis=1).T) > 13:  # Several years in their order.
        years, dated = year, True
    layout = Layout(
        "EPW",
        table,
        columns_named(table, _COLUMNS),
        light=UP_TO_STAMP,
        air=UP_TO_STAMP,
        utc_offset_hours=float(zone),
        stamps=stamps_of(table, years, month, day, _hours(table)),
        typical=not dated,
        place=place_at(latitude, longitude, elevation),
        credit=say("Weather: an EPW file for {station}.", station=", ".join(location[1 : first - 1])),
    )
    return _as_pvgis(layout) or layout


def _latitude_field(location: list[str], name: str) -> int:
    """A comma in a name moves the four numbers, and a field after them does not. They are known by making sense."""
    runs = {}
    for first in range(1, len(location) - 3):
        with suppress(ValueError):
            latitude, longitude, zone = map(float, location[first : first + 3])
            if abs(latitude) <= 90 and -180 <= longitude <= 360 and -12 <= zone <= 14:
                from_the_sun = abs((zone - longitude / 15 + 12) % 24 - 12)
                runs[first] = zone % 0.25 == 0 and from_the_sun <= _FURTHEST_ZONE_HOURS
    if _LATITUDE_FIELD in runs and (len(runs) == 1 or len(location) == _LATITUDE_FIELD + 4):
        return _LATITUDE_FIELD
    sound = [first for first, is_local_zone in runs.items() if is_local_zone]
    if len(sound) != 1:
        what = "LOCATION does not show which of its fields are the latitude, longitude, time zone and elevation."
        reject(
            f"{name}, line 1",
            what,
            "Write LOCATION,city,region,country,source,station,latitude,longitude,zone,elevation.",
        )
    return sound[0]


def _table(text: str, name: str) -> Table:
    grid = read_delimited(text.encode(), name)
    rows = [(line, row) for line, row in zip(grid.lines, grid.rows, strict=True) if any(row)]
    start = next((n + 1 for n, (_, row) in enumerate(rows[:20]) if str(row[0]).upper() == "DATA PERIODS"), 8)
    data = [row for _, row in rows[start:]]
    fields = {field: [row[index] if index < len(row) else "" for row in data] for field, index in _FIELDS.items()}
    remarks = as_remarks(row for _, row in rows[:start])
    lines = [line for line, _ in rows[start:]]
    return replace(table_of(name, "text", fields, first_line=1), lines=lines, remarks=remarks, stated_mark=None)


def _hours(table: Table) -> Floats:
    """With several rows an hour, the minute ends a part of that hour. With one, files write 0, 30 or 60."""
    hour, minute = table.numbers(3), table.numbers(4)
    return (
        hour if len(set(minute) - {0, 60}) == 0 or len(set(minute)) == 1 else hour - 1 + (minute - 1) % 60 / 60 + 1 / 60
    )


def _as_pvgis(layout: Layout) -> Layout | None:
    """PVGIS writes its rows in UTC, whatever zone the header gives."""
    offset = remark(layout.table, rf"Irradiance Time Offset \(h\):\s*{NUMBER}")
    if offset is None and not layout.table.remarks[0].startswith("LOCATION,unknown,-,unknown,ECMWF/ERA"):
        return None
    notes = () if offset else (Note("guess", pvgis.NO_OFFSET, layout.table.name),)
    light = Timing(hours=float(offset or -1))
    return replace(layout, title="PVGIS EPW", utc_offset_hours=0, light=light, credit=pvgis.CREDIT, notes=notes)
