"""The prosumer model beside PySAM, Microgrids.py and a bare battery kernel, on one core.

python benchmarks/kernel.py

Each design counts from its settings to its metrics, with the baseline, bills and finance.
"""

import resource
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import peers

from wattworth.analyses.study_folder import StudyFolder
from wattworth.core.arrays import NO_CHANCE, Chance, Floats
from wattworth.engine.evaluation import Evaluator
from wattworth.scenario.study_files import StudyFiles
from wattworth.scenario.variants import Variants

ROOT = Path(__file__).parents[1]
DESIGNS = 2048
EVALUATOR = Evaluator()
HOUSE, OFF_GRID_YEAR = (Variants(written, StudyFiles(ROOT)) for written in (peers.HOUSE, peers.OFF_GRID_YEAR))


def sizes(count: int) -> dict[str, Floats]:
    """No two are alike, so none is skipped."""
    return {"pv.dc_kw": np.linspace(1, 15, count), "battery.capacity_kwh": 1.0 + np.arange(count) % 32}


def money(count: int) -> dict[str, Floats]:
    random = np.random.default_rng(0)
    return {
        "tariff.buy.price_per_kwh.growth_rate": random.uniform(0, 0.08, count),
        "tariff.sell.net.price_per_kwh": random.uniform(0.02, 0.1, count),
        "pv.capex_per_kw": random.uniform(1000, 2000, count),
        "discount_rate": random.uniform(0.04, 0.12, count),
    }


def appraise(base: Variants, values: Mapping[str, Floats], chance: Chance = NO_CHANCE) -> None:
    for part in EVALUATOR.designs(base, values, chance):
        if part.results is None:
            raise SystemExit("\n".join(map(str, part.problems)))


def seconds_each(base: Variants, values: Mapping[str, Floats]) -> float:
    appraise(base, {key: column[:2] for key, column in values.items()})
    return peers.least_seconds(lambda: appraise(base, values), 3) / len(next(iter(values.values())))


def lviv_house_seconds() -> float:
    """Two roof faces, an inverter, outages, two regimes and credit."""
    study = StudyFolder(ROOT)
    scenario = next(entry.scenario for entry in study.entries() if entry.name == "lviv-house")
    assert scenario is not None
    return seconds_each(scenario.variants(), sizes(DESIGNS))


def draw_seconds() -> tuple[float, float]:
    """A draw among ten years of random outages, and one among ten of weather with as many hours of rolling outages."""
    house = peers.HOUSE | {"battery": peers.HOUSE["battery"] | {"reserve_fraction": 0.5}}
    weather = {"monthly": "data/lviv_monthly_climate.csv"}
    site = {"latitude_deg": 49.84, "longitude_deg": 24.03}
    years = np.random.default_rng(0).integers(10, size=(peers.YEARS, DESIGNS))

    def seconds(outage: dict[str, float], year_count: int, chance: Chance) -> float:
        changes = {"site": site, "weather": weather | {"year_count": year_count}, "grid": {"outages": {"all": outage}}}
        base = Variants(house | changes, StudyFiles(ROOT))
        return peers.least_seconds(lambda: appraise(base, money(DESIGNS), chance), 4) / DESIGNS

    rolling = {"off_hours": 4.0, "on_hours": 20.0}
    return seconds({"hours_per_day": 4}, 1, Chance(None, years)), seconds(rolling, 10, Chance(years))


def peak_megabytes(count: int) -> float:
    """Of a fresh process, with its weather and PV stages."""
    return float(subprocess.run([sys.executable, __file__, str(count)], check=True, capture_output=True).stdout)


def main() -> int:
    # A child starts with its parent's peak, so these come before anything large is loaded.
    peak, peak_at_ten_times = peak_megabytes(DESIGNS), peak_megabytes(10 * DESIGNS)
    ours, bare = seconds_each(HOUSE, sizes(DESIGNS)), peers.bare_seconds()
    year, microgrids = seconds_each(OFF_GRID_YEAR, sizes(DESIGNS)), peers.microgrids_seconds()
    pysam, draw = peers.pysam_seconds(), seconds_each(HOUSE, money(10_000))
    outage_draw, weather_draw = draw_seconds()
    times = {
        "PySAM, 25 years": pysam,
        "wattworth, 25 years": ours,
        "wattworth, 25 years, the Lviv house": lviv_house_seconds(),
        "wattworth, 25 years, a design alone": seconds_each(HOUSE, sizes(1)),
        "wattworth, 25 years, only money varied": draw,
        "wattworth, 25 years, outages drawn": outage_draw,
        "wattworth, 25 years, weather drawn": weather_draw,
        "bare kernel, 25 years": bare,
        "Microgrids.py, 1 year": microgrids,
        "wattworth, 1 year": year,
    }
    for name, seconds in times.items():
        print(f"{name:<44}{seconds * 1e3:>12,.4f} ms a design")
    checks = (
        ("times faster than PySAM", pysam / ours, "at least", 2500),
        ("times faster than Microgrids.py", microgrids / year, "at least", 200),
        ("money draws for one dispatched design", ours / draw, "at least", 10),
        ("a draw of outages, in % of one of weather", 100 * outage_draw / weather_draw, "at most", 120),
        (f"peak MB at {DESIGNS:,} designs", peak, "at most", 500),
        (f"peak MB at {10 * DESIGNS:,} designs", peak_at_ten_times, "at most", 500),
    )
    met = [value >= target if side == "at least" else value <= target for _, value, side, target in checks]
    for (name, value, side, target), is_met in zip(checks, met, strict=True):
        print(f"{name:<44}{value:>12,.0f}    {side} {target:,}: {'met' if is_met else 'MISSED'}")
    print(f"{'times slower than the bare kernel':<44}{ours / bare:>12,.1f}    the aim is 3")
    return 0 if all(met) else 1


def print_own_peak(count: int) -> None:
    appraise(HOUSE, sizes(count))
    print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024))


if __name__ == "__main__":
    sys.exit(print_own_peak(int(sys.argv[1])) if sys.argv[1:] else main())
