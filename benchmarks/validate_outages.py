"""Random outages against two records: spells, runs of bad days, and the hours that a battery leaves dark.

WATTWORTH_SAMPLES=FOLDER python benchmarks/validate_outages.py

There is no target to miss. docs/validation/outages.md gives the tables as they are printed.
"""

import os
import sys
import tempfile
from collections.abc import Iterable
from importlib.resources import files
from pathlib import Path
from typing import TypeAlias

import numpy as np
import pandas as pd
import yaml

import wattworth
from wattworth.core.calendar.timeline import Timeline
from wattworth.equipment.outages.random_years import RandomPattern, random_minutes
from wattworth.files.time.gaps import runs

Figures: TypeAlias = dict[str, float]

RECORDS = {"Lviv": "lviv_2025-12_2026-08.csv", "Dnipro": "dnipro_2026-01_2026-05.csv"}
REALISATIONS = 100
BATTERIES_KWH = (1, 2.5, 5)
# The records have 48 rows on every day, as a clock that never changes does.
YEAR = Timeline("UTC", 2026, step_minutes=30)
CLOCK = pd.DatetimeIndex(YEAR.local)
FLAT = {
    "currency": "UAH",
    "start_year": 2026,
    "years": 1,
    "step_minutes": 30,
    "discount_rate": 0,
    "site": {"timezone": "UTC"},
    "load": {"constant_kw": 0.4},
    "tariff": {"buy": {"price_per_kwh": 4.32}},
    "model": {"kind": "prosumer"},
}


def preset(city: str) -> RandomPattern:
    text = (files("wattworth") / f"presets/ukraine/outages-{city.lower()}-winter-2026.yaml").read_text("utf-8")
    stated = yaml.safe_load(text)["grid"]["outages"]["random"]
    return RandomPattern(tuple(stated["hours_per_day"]), stated["mean_off_hours"], stated["persistence"], seed=0)


def random_years(pattern: RandomPattern, count: int) -> pd.DataFrame:
    return pd.DataFrame({n: random_minutes(pattern, n, YEAR, YEAR.steps(0))[:, 0] for n in range(count)}, CLOCK)


def rolling_years(pattern: RandomPattern) -> pd.DataFrame:
    """Equal spells at equal distances, with each month's hours, at twelve offsets."""
    cycles = np.cumsum(np.take(pattern.hours_per_day, YEAR.month - 1) / 48) / pattern.mean_off_hours
    share = np.take(pattern.hours_per_day, YEAR.month - 1) / 24
    return pd.DataFrame({n: (cycles + n / 12) % 1 < share for n in range(12)}, CLOCK)


def places(dates: pd.Index) -> np.ndarray:
    """Where a record's rows lie in the year, with its December at the year's end."""
    return np.asarray((dates - CLOCK[0]) // pd.Timedelta(minutes=30) % len(CLOCK))


def correlation(dark: pd.DataFrame) -> float:
    """Of each day's dark hours, less its month's mean, with the next day's."""
    daily = dark.resample("D").sum()
    departures = (daily - daily.groupby(daily.index.month).transform("mean")).to_numpy()
    return float(np.corrcoef(departures[:-1].ravel(), departures[1:].ravel())[0, 1])


def spells(dark: pd.DataFrame) -> Figures:
    """Over all the columns together. The longest is the mean of each column's own, which does not grow with them."""
    edges = [runs(dark[column].to_numpy()) for column in dark]
    each = [(ends - begins) / 2 for begins, ends in edges]
    lengths = np.concatenate(each)
    return {
        "Hours without the grid": dark.sum().mean() / 2,
        "Mean spell, h": lengths.mean(),
        "Median spell, h": np.median(lengths),
        "90th percentile, h": np.percentile(lengths, 90),
        "Longest spell, h": np.mean([own.max() for own in each]),
        "Median gap, h": np.median(np.concatenate([begins[1:] - ends[:-1] for begins, ends in edges])) / 2,
        "Worst day, h": dark.resample("D").sum().max().mean() / 2,
        "Day-to-day correlation": correlation(dark),
    }


def dark_hours(dark: pd.DataFrame, scratch: Path) -> pd.DataFrame:
    """A row for each column of outages, and a column for each battery."""
    rows = []
    for column in dark:
        shares = pd.Series(0, CLOCK.rename("time"), name="outage_fraction")
        shares.iloc[places(dark.index)] = dark[column].to_numpy(dtype=int)
        with tempfile.TemporaryDirectory(dir=scratch) as folder:
            shares.to_csv(path := Path(folder, "outages.csv"))
            flat = FLAT | {"grid": {"outages": {"all": {"file": str(path)}}}}
            designs = ({"battery": {"capacity_kwh": kwh, "reserve_fraction": 1}} for kwh in BATTERIES_KWH)
            rows.append([wattworth.appraise(flat | design).metrics["unserved_hours"] for design in designs])
    return pd.DataFrame(rows, columns=BATTERIES_KWH)


def table(head: Iterable[str], rows: Iterable[Iterable[str]]) -> None:
    names = list(head)
    print(f"\n| {' | '.join(names)} |\n{'|---' * len(names)}|")
    for row in rows:
        print(f"| {' | '.join(row)} |")


def compare(city: str, path: Path, scratch: Path) -> None:
    record = pd.read_csv(path, index_col=0, parse_dates=True).filter(like="off_").astype(bool)
    pattern = preset(city)
    made = {"Random": random_years(pattern, REALISATIONS), "Rolling": rolling_years(pattern)}
    cases = {"Record": record} | {
        name: years.iloc[places(record.index)].set_axis(record.index) for name, years in made.items()
    }
    figures = pd.DataFrame({name: spells(dark) for name, dark in cases.items()})
    table([city, *cases], ([str(row), *(f"{value:.3g}" for value in values)] for row, values in figures.iterrows()))
    print(f"\nThe correlation of the queues' mean is {correlation(record.mean(axis=1).to_frame()):.2f}.")
    hours = [dark_hours(dark, scratch) for dark in cases.values()]
    cells = (
        [f"{kwh:g} kWh", *(f"{h[kwh].mean():.1f} ({h[kwh].min():.0f} to {h[kwh].max():.0f})" for h in hours)]
        for kwh in BATTERIES_KWH
    )
    table([f"Dark hours, {city}", *cases], cells)


def limits() -> None:
    """The mean spell and the correlation that come out, where every month has the same hours."""

    def cell(hours: float, spell: float, persistence: float) -> str:
        found = spells(random_years(RandomPattern((hours,) * 12, spell, persistence, seed=0), 50))
        return f"{found['Mean spell, h']:.1f} h, {found['Day-to-day correlation']:.2f}"

    asked = [(3.3, 0), (1, 0.6), (3.3, 0.6), (3.3, 0.8), (3.3, 0.99), (5.6, 0.8), (12, 0.6), (48, 0.3)]
    table(
        ["Hours a day", *(f"{spell:g} h, {persistence:g}" for spell, persistence in asked)],
        ([f"{hours:g}", *(cell(hours, *pair) for pair in asked)] for hours in (0.3, 1, 2, 4, 12, 16, 20, 23)),
    )


if __name__ == "__main__":
    if not os.environ.get("WATTWORTH_SAMPLES"):
        sys.exit("Set WATTWORTH_SAMPLES to the folder that holds the records of outages.")
    with tempfile.TemporaryDirectory() as temporary:
        for place, name in RECORDS.items():
            compare(place, Path(os.environ["WATTWORTH_SAMPLES"], "outages", name), Path(temporary))
    limits()
