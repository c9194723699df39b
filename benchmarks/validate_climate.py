"""The built-in climate of Ukraine against real records, and each of its towns against the others.

WATTWORTH_SAMPLES=FOLDER python benchmarks/validate_climate.py

There is no target to miss. docs/validation/synthetic-year.md gives the figures as they are printed.
"""

import calendar
import os
from pathlib import Path

import numpy as np
import pandas as pd

from wattworth.weather.place import Place
from wattworth.weather.synthetic.climate import towns_of, weighted

GHI, AIR = "ghi_kwh_m2_per_day", "temperature_degc"
TOWNS, DAYS = towns_of("ukraine-2026"), np.array(calendar.mdays[1:])
KYIV, LVIV = Place(50.39, 30.54), Place(49.84, 24.03)


def row(name: str, values: np.ndarray, spec: str = ".2f") -> None:
    print(f"| {name} | {' | '.join(format(value, spec) for value in values)} |")


def monthly(path: Path, words: str) -> np.ndarray:
    table = pd.read_csv(path)
    stamps = pd.to_datetime(table.iloc[:, 0])
    values = table[next(name for name in table if words in name)]
    return values.groupby(stamps.dt.month).mean().reindex(range(1, 13)).to_numpy()


def main() -> None:
    folder = Path(os.environ["WATTWORTH_SAMPLES"]) / "weather"
    epw = pd.read_csv(folder / "kyiv_tmyx.epw", skiprows=8, header=None).groupby(1)
    sun, kyiv, lviv = epw[13].mean().to_numpy() * 0.024, weighted(TOWNS, KYIV), weighted(TOWNS, LVIV)
    row("Kyiv, TMYx", sun)
    row("Kyiv, climate", kyiv[GHI])
    row("Lviv 2025, February to April", monthly(folder / "lviv_openmeteo_2025_feb_apr.csv", "shortwave")[1:4] * 0.024)
    row("Lviv, climate", lviv[GHI])
    print(f"Kyiv: {kyiv[GHI] @ DAYS:.0f} against {sun @ DAYS:.0f} kWh/m2.")
    real = epw[6].mean().to_numpy(), monthly(folder / "lviv_openmeteo_2022_2024.csv", "temperature")
    for name, own, measured in zip(("Kyiv", "Lviv 2022-23"), (kyiv, lviv), real, strict=True):
        print(f"{name}: {own[AIR] @ DAYS / 365:.1f} against {measured @ DAYS / 365:.1f} degC.")
    others = [weighted(tuple(other for other in TOWNS if other is not town), town.place) for town in TOWNS]
    errors = np.abs(
        [(found[GHI] @ DAYS) / (town.means[GHI] @ DAYS) - 1 for found, town in zip(others, TOWNS, strict=True)]
    )
    print(f"A town from the other 24: {errors.mean():.1%} on average, and at most {errors.max():.1%}.")


if __name__ == "__main__":
    main()
