"""A battery that follows prices, end to end through `wattworth run` on one core, beside HiGHS on the same year.

python benchmarks/trading.py

It takes about four minutes. The cost of a further design is the difference between a small sizing and a large one.
"""

import json
import shutil
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import measuring
import numpy as np
import pandas as pd

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support.battery_programme import Site, least_cost

YEARS, SMALL, LARGE, BATTERIES = 20, 400, 4_000, 40
NETWORK_PRICE = 2.8
TURNS = 3


def market_year() -> pd.DataFrame:
    """A made-up factory and market: two shifts, cloudy days, and prices with a solar dip and an evening peak."""
    random, time = np.random.default_rng(1), pd.date_range("2025-01-01", periods=8760, freq="h", tz="UTC")
    hour, day = time.hour.to_numpy(), time.day_of_year.to_numpy() - 1
    summer = 0.55 - 0.4 * np.cos(day * 2 * np.pi / 365)
    sun = np.maximum(np.sin((hour - 6) * np.pi / 12), 0) * summer * random.uniform(0.3, 1, 365)[day]
    usual = 4.5 + 4 * np.exp(-(((hour - 20) / 2.5) ** 2)) + 1.5 * np.exp(-(((hour - 8) / 1.5) ** 2)) - 5 * sun
    price = np.maximum(usual * random.lognormal(0, 0.2, 365)[day] + random.normal(0, 0.7, 8760), 0.01).round(3)
    load = 40 + 60 * ((hour >= 7) & (hour < 19) & (time.day_of_week < 5)) + random.uniform(0, 10, 8760)
    return pd.DataFrame({"time": time, "pv_kw": sun, "load_kw": load, "price_uah_per_kwh": price})


def factory(strategy: str, years: int = YEARS) -> dict[str, Any]:
    """Its PV ages, its battery fades and its prices grow, so no two years are alike."""
    prices = {"hourly_price": {"file": "data/year.csv", "column": "price_uah_per_kwh", "growth_rate": 0.05}}
    return {
        "currency": "UAH",
        "start_year": 2025,
        "years": years,
        "discount_rate": 0.12,
        "site": {"timezone": "UTC"},
        "load": {"file": "data/year.csv", "column": "load_kw"},
        "pv": {"dc_kw": 100, "degradation_rate": 0.005, "profile": {"file": "data/year.csv", "column": "pv_kw"}},
        "battery": {"capacity_kwh": 200, "fade_rate": 0.02, "strategy": strategy, "may_export": True},
        "tariff": {
            "buy": prices | {"network_price_per_kwh": NETWORK_PRICE},
            "sell": {"market": prices | {"netting": "hourly"}},
        },
        "model": {"kind": "prosumer"},
    }


def sizing(count: int) -> dict[str, Any]:
    steps = count // BATTERIES
    vary = {
        "pv.dc_kw": [50 + 150 * step / steps for step in range(steps)],
        "battery.capacity_kwh": {"from": 10, "to": 10 * BATTERIES, "step": 10},
    }
    return {"sizing": {"vary": vary, "maximise": "npv"}}


def run(study: Path, scenario: dict[str, Any]) -> measuring.Usage:
    shutil.rmtree(study / "results", ignore_errors=True)
    (study / "config/scenarios/factory.yaml").write_text(json.dumps(scenario))
    return measuring.wattworth("run", study, "--", "--cores", 1)


def by_highs(year: pd.DataFrame) -> tuple[float, float]:
    """The least bill of the first year, and the seconds of the solver alone."""
    price = year.price_uah_per_kwh.to_numpy()
    site = Site(year.load_kw.to_numpy(), 100 * year.pv_kw.to_numpy(), price + NETWORK_PRICE, price, 200, 100)
    solve = least_cost(site)
    start = time.perf_counter()
    return solve(), time.perf_counter() - start


def main() -> None:
    year, rows = market_year(), []
    with tempfile.TemporaryDirectory() as scratch:
        study = Path(scratch)
        for folder in ("config/scenarios", "data"):
            (study / folder).mkdir(parents=True)
        year.to_csv(study / "data/year.csv", index=False)
        run(study, factory("optimal", years=1))
        bill = pd.read_parquet(study / "results/metrics.parquet").set_index("metric").value["bill"]
        rows.append(
            ("Gap between the bills of optimal and of HiGHS, in millionths", 1e6 * abs(bill / by_highs(year)[0] - 1), 1)
        )
        for strategy, target in (("optimal", 300), ("day_ahead", 100)):
            highs = [by_highs(year)[1] for _ in range(TURNS)]
            small, large = (run(study, factory(strategy) | sizing(count)) for count in (SMALL, LARGE))
            solved = float(np.median(highs + [by_highs(year)[1] for _ in range(TURNS)]))
            ours = (large.seconds - small.seconds) / (LARGE - SMALL) / YEARS
            if ours <= 0:
                sys.exit("A larger study ran faster than a smaller one, so these times are noise. Use an idle machine.")
            print(f"{strategy}: a year {ours * 1e3:.3f} ms, HiGHS {solved * 1e3:.0f} ms, {solved / ours:,.0f} times")
            print(f"{strategy}: {SMALL:,} designs {small.megabytes:.0f} MB, {LARGE:,} designs {large.megabytes:.0f} MB")
            rows.append((f"{target} further design-years of {strategy}, over one of HiGHS", target * ours / solved, 1))
            rows.append((f"Largest job of {LARGE:,} designs with {strategy}, MB", large.megabytes, 500))
    measuring.report(rows)


if __name__ == "__main__":
    main()
