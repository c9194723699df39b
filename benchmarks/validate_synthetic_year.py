"""Synthetic years against real ones: spells of dull and calm days, and an off-grid design's unserved energy.

WATTWORTH_SAMPLES=FOLDER python benchmarks/validate_synthetic_year.py

There is no target to miss. docs/validation/synthetic-year.md gives the tables as they are printed.
"""

import os
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

import wattworth
from wattworth.files.time.gaps import runs
from wattworth.weather.settings import SiteSettings, WeatherSettings
from wattworth.weather.stage import compute

Block: TypeAlias = dict[str, Any]
Figures: TypeAlias = dict[str, float]

SEEDS = range(20)
MEANS = str(Path(__file__).parents[1] / "data/lviv_monthly_climate.csv")
LVIV = {"latitude_deg": 49.84, "longitude_deg": 24.03, "timezone": "Europe/Kyiv"}
KYIV = {"latitude_deg": 50.39, "longitude_deg": 30.54, "timezone": "Europe/Kyiv"}
DULL, CALM = 0.5, 0.7
HOUSE = {
    "currency": "UAH",
    "start_year": 2023,
    "years": 1,
    "discount_rate": 0.1,
    "load": {"annual_kwh": 3000},
    "grid": {"connected": False},
    "pv": {"dc_kw": 8, "tilt_deg": 50},
    "battery": {"capacity_kwh": 20},
    "tariff": {"buy": {"price_per_kwh": 4.32}},
    "model": {"kind": "prosumer"},
}
TURBINE = {"turbine": "BergeyExcel10_8.9kW_7", "hub_height_m": 18, "shear_exponent": 0.25, "density_correction": False}


def hours(site: Block, weather: Block) -> pd.DataFrame:
    signals = compute(WeatherSettings(**weather).request(SiteSettings(**site), None, 60))
    return pd.DataFrame(dict(signals.columns), pd.DatetimeIndex(signals.timeline.local))


def of_month(daily: pd.Series) -> pd.Series:
    return daily / daily.groupby(daily.index.month).transform("mean")


def spells(hourly: pd.Series, below: float, word: str) -> Figures:
    """A day counts when it is below a share of its own month's mean, so that climates can be compared."""
    share = of_month(hourly.resample("D").mean())
    begins, ends = runs((share < below).to_numpy())
    lengths = ends - begins
    return {
        f"{word} days": lengths.sum(),
        "Spells of 3 days or more": (lengths >= 3).sum(),
        "Longest spell, days": lengths.max(initial=0),
        "Worst 5 days, % of the month's mean": share.rolling(5).mean().min() * 100,
        "Day-to-day correlation, %": share.autocorr() * 100,
    }


def dull(frame: pd.DataFrame) -> Figures:
    return spells(frame["ghi_w_m2"], DULL, "Dull")


def calm(frame: pd.DataFrame) -> Figures:
    return spells(frame.filter(like="wind").iloc[:, 0], CALM, "Calm")


def unserved(site: Block, weather: Block) -> Figures:
    designs = {
        "8 kW PV, 20 kWh": {},
        "8 kW PV, 60 kWh": {"battery": {"capacity_kwh": 60}},
        "2 kW PV, turbine, 20 kWh": {"pv": {"dc_kw": 2, "tilt_deg": 50}, "wind": TURBINE},
    }
    scenarios = {name: HOUSE | design | {"site": site, "weather": weather} for name, design in designs.items()}
    return {name: wattworth.appraise(scenario).metrics["unserved_kwh"] for name, scenario in scenarios.items()}


def show(title: str, real: dict[str, Figures], synthetic: dict[str, list[Figures]]) -> None:
    print(
        f"\n| {title} | " + " | ".join([*real, *synthetic]) + " |\n" + "|---" * (1 + len(real) + len(synthetic)) + "|"
    )
    for row in next(iter(real.values())):
        drawn = ([figures[row] for figures in years] for years in synthetic.values())
        cells = [f"{figures[row]:.0f}" for figures in real.values()]
        cells += [f"{np.mean(values):.0f} ({min(values):.0f} to {max(values):.0f})" for values in drawn]
        print(f"| {row} | {' | '.join(cells)} |")


def saved_means(frame: pd.DataFrame, path: Path) -> str:
    """A real year's own monthly means, so that its synthetic twin differs from it in sequence alone."""
    months, days = frame.groupby(frame.index.month).mean(), frame["temperature_degc"].resample("D")
    ranges = days.max() - days.min()
    table = (
        months.filter(like="wind")
        .add_suffix("_m")
        .assign(
            ghi_kwh_m2_per_day=months["ghi_w_m2"] * 0.024,
            temperature_degc=months["temperature_degc"],
            daily_range_degc=ranges.groupby(ranges.index.month).mean(),
        )
    )
    table.rename_axis("month").to_csv(path)
    return str(path)


def seeded(means: str, measure: Callable[[Block], Any]) -> list[Any]:
    return [measure({"monthly": means, "seed": seed}) for seed in SEEDS]


def main(samples: Path, scratch: Path) -> None:
    kyiv = {"file": str(samples / "weather/kyiv_tmyx.epw")}
    wind = {"wind": {"column": "wind_speed_100m", "unit": "km/h", "height_m": 100}}
    lviv = {"file": str(samples / "weather/lviv_openmeteo_2022_2024.csv"), "timezone": "UTC", "columns": wind}
    lviv_years = {f"Lviv {year}": lviv | {"year": year, "scale_to": MEANS} for year in (2022, 2023)}
    kyiv_year = hours(KYIV, kyiv)
    kyiv_means = saved_means(kyiv_year, scratch / "kyiv.csv")
    years = {
        "Synthetic Kyiv": seeded(kyiv_means, lambda weather: hours(KYIV, weather)),
        "Synthetic Lviv": seeded(MEANS, lambda weather: hours(LVIV, weather)),
    }
    show("Sun", {"Kyiv": dull(kyiv_year)}, {name: list(map(dull, frames)) for name, frames in years.items()})

    spring = pd.read_csv(samples / "weather/lviv_openmeteo_2025_feb_apr.csv", index_col=0, parse_dates=True)
    spring = spring.rename(columns={"shortwave_radiation": "ghi_w_m2"}).loc["2025-02":"2025-04"]
    springs = [dull(frame.loc["2023-02":"2023-04"]) for frame in years["Synthetic Lviv"]]
    show("Sun, February to April", {"Lviv 2025": dull(spring)}, {"Synthetic Lviv": springs})

    real = {name: calm(hours(LVIV, weather)) for name, weather in lviv_years.items()} | {"Kyiv": calm(kyiv_year)}
    show("Wind", real, {"Synthetic Lviv": list(map(calm, years["Synthetic Lviv"]))})

    twin = seeded(kyiv_means, lambda weather: unserved(KYIV, weather))
    show("Unserved kWh of 3,000", {"Kyiv": unserved(KYIV, kyiv)}, {"Synthetic Kyiv": twin})
    real = {name: unserved(LVIV, weather) for name, weather in lviv_years.items()}
    show("Unserved kWh of 3,000", real, {"Synthetic Lviv": seeded(MEANS, lambda weather: unserved(LVIV, weather))})


if __name__ == "__main__":
    if not os.environ.get("WATTWORTH_SAMPLES"):
        sys.exit("Set WATTWORTH_SAMPLES to the folder that holds the real weather files.")
    with tempfile.TemporaryDirectory() as folder:
        main(Path(os.environ["WATTWORTH_SAMPLES"]).resolve(), Path(folder))
