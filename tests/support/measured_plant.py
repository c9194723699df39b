"""NREL's PVDAQ system 50 in Golden, Colorado, against the model on satellite weather."""

import tempfile
from pathlib import Path

import pandas as pd

from support.handmade_weather import pv_output
from wattworth.weather import stage
from wattworth.weather.settings import SiteSettings, WeatherSettings

SITE = SiteSettings(latitude_deg=39.7406, longitude_deg=-105.1775, elevation_m=1800, timezone="America/Denver")
PLANE = {"tilt_deg": 45, "azimuth_deg": 158}


def compare(folder, daylight_saving=True):
    """Hourly `measured` and `modelled` kW of 2013, and the size in kW that makes their totals agree in 2012."""
    both = pd.DataFrame({"measured": _measured_kw(folder, daylight_saving), "modelled": _modelled(folder)}).dropna()
    both.index = both.index.tz_convert(SITE.timezone)
    fitted, tested = both[both.index.year == 2012], both[both.index.year == 2013]
    size_kw = fitted["measured"].sum() / fitted["modelled"].sum()
    return tested.assign(modelled=tested["modelled"] * size_kw), size_kw


def _measured_kw(folder, daylight_saving):
    """The hours that have all four readings. The stamps all say UTC−7, but they follow the local clock."""
    watts = pd.read_parquet(folder / "pvdaq_50_ac_power.parquet").set_index("measured_on")["ac_power_2"]
    if daylight_saving:
        watts.index = watts.index.tz_localize(None).tz_localize(SITE.timezone, ambiguous="NaT", nonexistent="NaT")
    hours = watts[watts.index.notna()].tz_convert("UTC").resample("h")
    return (hours.mean() / 1000).where(hours.count() == 4)


def _modelled(folder):
    """Through the weather stage, from a plain table of the half-hourly samples."""
    samples = pd.read_parquet(folder / "pvdaq_50_weather.parquet")
    table = samples.rename(columns={"index": "time", "ghi": "ghi_w_m2", "temp_air": "temperature_degc"})
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch) / "golden.csv"
        table[["time", "ghi_w_m2", "temperature_degc"]].to_csv(path, index=False)
        origin = stage.compute(
            WeatherSettings(file=path, label="middle", year=2012, last_year=2013).request(SITE, None, 60)
        )
    return pd.Series(pv_output(origin, **PLANE), pd.DatetimeIndex(origin.timeline.utc, tz="UTC"))
