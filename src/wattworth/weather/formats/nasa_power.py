"""NASA POWER's hourly means, as CSV or JSON. Stamps start the hour, in UTC or in the site's meridian time."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from wattworth.core.arrays import Times
from wattworth.core.text import Note, say
from wattworth.files.tables.reader import Table
from wattworth.weather.layout import (
    FROM_STAMP,
    NUMBER,
    Layout,
    columns_named,
    numbers_in,
    place_at,
    remark,
    stamps_of,
    table_of,
)
from wattworth.weather.quantities import CLOUD, DHI, DNI, GHI, PRESSURE, TEMPERATURE, wind_at

_COLUMNS = {
    GHI: ("ALLSKY_SFC_SW_DWN", "Wh/m2"),
    DNI: ("ALLSKY_SFC_SW_DNI", "Wh/m2"),
    DHI: ("ALLSKY_SFC_SW_DIFF", "Wh/m2"),
    CLOUD: ("CLOUD_AMT", "%"),
    TEMPERATURE: ("T2M", "degC"),
    PRESSURE: ("PS", "kPa"),
    **{wind_at(height): (f"WS{height}M", "m/s") for height in (2, 10, 50)},
}
_NO_CLOCK = say("No header states the clock, so it is taken as POWER's default: the whole hour of the longitude.")


def from_table(table: Table) -> Layout | None:
    """Known by its four columns of time, since users often delete the header."""
    parts = [table.find(part) for part in ("YEAR", "MO", "DY", "HR")]
    if parts[-1] is None and table.find("YEAR") is not None and table.find("ALLSKY_SFC_SW_DWN") is not None:
        raise ValueError("it holds daily or monthly values, and hourly ones are needed")
    if None in parts:
        return None
    stamps = stamps_of(table, *(table.numbers(index) for index in parts if index is not None))
    units = {header: remark(table, rf"^{header}\b.*\((.+)\)[\s,]*$") for header, _ in _COLUMNS.values()}
    standard = remark(table, r"^Dates.* in (LST|UTC)")
    where = (rf"Latitude[\s,]+{NUMBER}", rf"Longitude[\s,]+{NUMBER}", rf"^Elevation.*= {NUMBER} meters")
    return replace(
        _layout(table, stamps, units, standard, "hourly"),
        place=place_at(*(remark(table, pattern) for pattern in where)),
    )


def from_json(answer: Any, name: str) -> Layout | None:
    """Known by its mapping of parameters."""
    series = answer.get("properties", {}).get("parameter")
    if series is None:
        return None
    keys = list(next(iter(series.values()), ()))
    table = table_of(
        name, "JSON", {"time": keys} | {key: list(map(values.get, keys)) for key, values in series.items()}
    )
    stamps = stamps_of(table, *numbers_in(table, 0, r"(\d{4})(\d\d)(\d\d)(\d\d)"))
    units = {key: str(about.get("units") or "") for key, about in answer.get("parameters", {}).items()}
    longitude, latitude, *elevation = answer["geometry"]["coordinates"]
    header = answer["header"]
    service = f"hourly {header.get('api', {}).get('version', '')}".strip()
    layout = _layout(table, stamps, units, header.get("time_standard"), service)
    return replace(layout, place=place_at(latitude, longitude, *elevation))


def _layout(table: Table, stamps: Times, units: Mapping[str, str | None], standard: str | None, service: str) -> Layout:
    utc = (standard or "").upper() == "UTC"
    return Layout(
        "NASA POWER",
        table,
        columns_named(table, {name: (header, units.get(header) or unit) for name, (header, unit) in _COLUMNS.items()}),
        light=FROM_STAMP,
        air=FROM_STAMP,
        utc_offset_hours=0 if utc else None,
        on_meridian_time=not utc,
        stamps=stamps,
        notes=() if standard else (Note("guess", _NO_CLOCK, table.name),),
        credit=say("Weather: the POWER project of NASA Langley Research Center ({service}).", service=service),
    )
