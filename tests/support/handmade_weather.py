"""Weather built in code, so that the energy stages are tested apart from the readers."""

from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pvlib

from wattworth.core.calendar.timeline import Signals, Timeline
from wattworth.generation.pv import irradiance
from wattworth.generation.pv import stage as pv
from wattworth.generation.pv.settings import PvSettings

UTC_2023 = Timeline("UTC", 2023)


def weather(timeline=UTC_2023, facts=None, **columns):
    """A number stands for the whole timeline, and a short list repeats."""
    series = {
        name: np.array(values, dtype=float) if np.ndim(values) == 2 else np.resize(values, len(timeline)).astype(float)
        for name, values in columns.items()
    }
    return Signals(timeline, series, facts or {})


@cache
def clear_sky(latitude, longitude=0.0):
    """A cloudless year at 10 °C, with 2 m/s of wind."""
    middles = pd.DatetimeIndex(UTC_2023.utc + np.timedelta64(30, "m"), tz="UTC")
    height = pvlib.solarposition.get_solarposition(middles, latitude, longitude)["apparent_elevation"]
    sky = pvlib.clearsky.simplified_solis(height).where(height > 0, 0)
    light = {f"{name}_w_m2": sky[name] for name in ("ghi", "dni", "dhi")}
    site = {"latitude_deg": latitude, "longitude_deg": longitude}
    return weather(facts=site, temperature_degc=10, wind_m_s_at_10=2, cloud_fraction=0, **light)


@cache
def typical_year(name):
    """One of pvlib's TMY3 years, whose rows are the hours of local standard time from 1 January."""
    table, site = pvlib.iotools.read_tmy3(Path(pvlib.__file__).parent / "data" / name)
    facts = {"latitude_deg": site["latitude"], "longitude_deg": site["longitude"], "elevation_m": site["altitude"]}
    return weather(
        Timeline(f"Etc/GMT{-site['TZ']:+.0f}", 2023),
        facts,
        temperature_degc=table["temp_air"],
        wind_m_s_at_10=table["wind_speed"],
        pressure_pa=table["pressure"] * 100,
        **{f"{part}_w_m2": table[part] for part in ("ghi", "dni", "dhi")},
    )


def light_on(origin, **keys):
    return irradiance.compute(PvSettings(dc_kw=1, **keys).faces()["main"].irradiance, origin)


def pv_output(origin, **keys):
    """The AC kW of one installed kW."""
    face = PvSettings(dc_kw=1, **keys).faces()["main"]
    return pv.compute(face.pv, origin, irradiance.compute(face.irradiance, origin)).columns["kw_per_kw"]
