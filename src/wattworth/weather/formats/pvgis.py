"""PVGIS typical years and hourly series, as CSV or JSON. Stamps are UTC, and irradiance is of an instant."""

from dataclasses import replace
from typing import Any

import numpy as np

from wattworth.core.text import Note, say
from wattworth.files.tables.reader import Table
from wattworth.weather.components import Plane
from wattworth.weather.layout import (
    AT_STAMP,
    NUMBER,
    Column,
    Layout,
    Timing,
    columns_named,
    place_at,
    remark,
    table_of,
    with_column,
)
from wattworth.weather.place import Place
from wattworth.weather.quantities import BHI, DHI, DNI, GHI, POA, PRESSURE, TEMPERATURE, wind_at

CREDIT = say("Weather: PVGIS, © European Union.")
NO_OFFSET = say("The file does not say to which minute its irradiance belongs, so the hour's start is taken.")
_AIR = {TEMPERATURE: ("T2m", "degC"), PRESSURE: ("SP", "Pa"), wind_at(10): ("WS10m", "m/s")}
_TYPICAL = {GHI: "G(h)", DNI: "Gb(n)", DHI: "Gd(h)"}
_IN_PLANE = ("G(i)", "Gb(i)", "Gd(i)", "Gr(i)")


def from_table(table: Table) -> Layout | None:
    """Known by its names for irradiance."""
    if not {*_TYPICAL.values(), *_IN_PLANE} & set(table.headers):
        return None
    labels = ("Latitude", "Longitude", "Elevation", "Irradiance Time Offset", "Slope", "Azimuth")
    *where, offset, slope, azimuth = (remark(table, rf"^{label}[^:]*:[\s,]*{NUMBER}") for label in labels)
    return _layout(table, place_at(*where), offset, slope, azimuth)


def from_json(answer: Any, name: str) -> Layout | None:
    """Known by its lists of hours."""
    outputs = answer.get("outputs", {})
    rows = outputs.get("tmy_hourly", outputs.get("hourly"))
    if rows is None:
        return None
    table = table_of(name, "JSON", {key: [row.get(key) for row in rows] for key in rows[0]})
    where, fixed = answer["inputs"]["location"], answer["inputs"].get("mounting_system", {}).get("fixed", {})
    place = place_at(where["latitude"], where["longitude"], where.get("elevation"))
    slope, azimuth = (fixed.get(angle, {}).get("value") for angle in ("slope", "azimuth"))
    return _layout(table, place, where.get("irradiance_time_offset"), slope, azimuth)


def _layout(table: Table, place: Place | None, offset: Any, slope: Any, azimuth: Any) -> Layout:
    typical = not set(_IN_PLANE) & set(table.headers)
    layout = Layout(
        "PVGIS typical year" if typical else "PVGIS hourly series",
        table,
        columns_named(table, _AIR) | _exactly(table, _TYPICAL),
        light=Timing(hours=float(offset or 0)),
        air=AT_STAMP,
        utc_offset_hours=0,
        typical=typical,
        place=place,
        credit=CREDIT,
        notes=(Note("guess", NO_OFFSET, table.name),) if typical and offset is None else (),
    )
    return layout if typical else _with_plane(layout, slope, azimuth)


def _exactly(table: Table, headers: dict[str, str]) -> dict[str, Column]:
    """What stands in brackets is no unit here, and tells one column from another."""
    return {
        name: Column(table.headers.index(header), "W/m2") for name, header in headers.items() if header in table.headers
    }


def _with_plane(layout: Layout, slope: Any, azimuth: Any) -> Layout:
    table = layout.table
    if slope is None or azimuth is None or "-" in (slope, azimuth):
        fix = "It is for a tracker or an unstated plane. Download it for a fixed plane, or use its P as pv.profile."
        return replace(layout, advice={GHI: fix})
    parts = ["G(i)"] if "G(i)" in table.headers else ["Gb(i)", "Gd(i)", "Gr(i)"]
    total = np.sum([table.numbers(table.headers.index(part)) for part in parts], axis=0)
    table = with_column(table, "irradiance", total)
    if float(slope) == 0:
        light = _exactly(table, {GHI: "irradiance", BHI: "Gb(i)", DHI: "Gd(i)"})
        return replace(layout, table=table, columns={**layout.columns, **light})
    # PVGIS counts azimuth from the south in both hemispheres, and east is negative.
    plane = Plane(float(slope), (float(azimuth) + 180) % 360)
    return replace(layout, table=table, columns={**layout.columns, **_exactly(table, {POA: "irradiance"})}, plane=plane)
