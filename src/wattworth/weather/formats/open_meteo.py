"""Open-Meteo, as CSV, JSON or a data frame saved by its client.

Radiation is the mean of the hour before its stamp, and the rest is at the stamp. One offset from UTC holds all
year, even where a zone with summer time is named.
"""

from dataclasses import replace
from typing import Any

from wattworth.core.text import say
from wattworth.files.tables.reader import Table
from wattworth.weather.formats import plain
from wattworth.weather.layout import AT_STAMP, UP_TO_STAMP, Layout, columns_named, facts_above, place_at, table_of
from wattworth.weather.quantities import BHI, CLOUD, DHI, DNI, GHI, IRRADIANCE, PRESSURE, TEMPERATURE

_RADIATION = {
    GHI: "shortwave_radiation",
    DNI: "direct_normal_irradiance",
    DHI: "diffuse_radiation",
    BHI: "direct_radiation",
}
_AIR = {
    TEMPERATURE: ("temperature_2m", "degC"),
    CLOUD: ("cloud_cover|cloudcover", "%"),
    PRESSURE: ("surface_pressure", "hPa"),
}


def from_table(table: Table) -> Layout | None:
    """Known by its line of site facts or, in a saved data frame, by its names."""
    facts = facts_above(table, "utc_offset_seconds")
    if facts is None and table.find("temperature_2m", "shortwave_radiation", "direct_radiation") is None:
        return None
    if facts is None:
        return _layout(table)
    # A block of daily values may follow the hours.
    hours = [row for row, stamp in enumerate(table.columns[0]) if ":" in str(stamp)]
    return _sited(_layout(table.only(hours) if 0 < len(hours) < len(table) else table), facts)


def from_json(answer: Any, name: str) -> Layout | None:
    """Known by its offset from UTC."""
    if "utc_offset_seconds" not in answer:
        return None
    block = next((key for key in ("hourly", "minutely_15") if key in answer), None)
    if block is None:
        raise ValueError("it has no hourly values")
    units = {**answer.get(f"{block}_units", {}), "time": None}
    columns = {f"{key} ({units[key]})" if units.get(key) else key: values for key, values in answer[block].items()}
    return _sited(_layout(table_of(name, "JSON", columns)), answer)


def _layout(table: Table) -> Layout:
    means = columns_named(table, {name: (header, "W/m2") for name, header in _RADIATION.items()})
    instants = columns_named(table, {name: (f"{header}_instant", "W/m2") for name, header in _RADIATION.items()})
    # Wind is left to the plain table, which asks for its unit: the service gives km/h, but is often asked for m/s.
    general = plain.from_table(table)
    others = {
        name: column for name, column in general.columns.items() if not (name in IRRADIANCE and (means or instants))
    }
    own_light = any(
        name in header.lower().replace(" ", "_") for header in table.headers for name in _RADIATION.values()
    )
    return replace(
        general,
        title="Open-Meteo",
        columns=others | columns_named(table, _AIR) | (means or instants),
        # A table with irradiance under another name and no line of facts may come from anywhere.
        light=UP_TO_STAMP if own_light and not set(others) & set(IRRADIANCE) else None,
        instant_light=frozenset(n for n, header in enumerate(table.headers) if "_instant" in header),
        air=AT_STAMP,
        credit=say("Weather data by Open-Meteo.com (https://open-meteo.com/), under CC BY 4.0."),
    )


def _sited(layout: Layout, facts: Any) -> Layout:
    place = place_at(facts["latitude"], facts["longitude"], facts.get("elevation"))
    return replace(layout, place=place, light=UP_TO_STAMP, utc_offset_hours=float(facts["utc_offset_seconds"]) / 3600)
