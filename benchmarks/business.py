"""What tax and sculpted debt add to a design, and what demand charges add to a plan, on one core.

python benchmarks/business.py
"""

import time
from collections.abc import Callable
from functools import partial
from typing import Any

import kernel
import measuring
import numpy as np
import peers

from wattworth.scenario.merge import merge
from wattworth.scenario.study_files import StudyFiles
from wattworth.scenario.variants import Variants

TURNS, DRAWS, PLANNED = 7, 16_384, 8
FINANCE = {
    "tax": {"profit_rate": 0.18, "depreciation_years": 5},
    "loan": {"dscr": 1.3, "years": 15, "interest_rate": 0.07},
}
CHARGES = {"all": {"price_per_kw": 10}, "evening": {"from": "17:00", "to": "21:00", "price_per_kw": 15}}


def house(**changes: Any) -> Variants:
    return Variants(merge(peers.HOUSE, changes), StudyFiles(kernel.ROOT))


def medians(*works: Callable[[], object]) -> list[float]:
    """In turns, so that a busy host slows all alike. The first turn compiles."""
    seconds = np.empty((TURNS + 1, len(works)))
    for turn, place in np.ndindex(seconds.shape):
        start = time.perf_counter()
        works[place]()
        seconds[turn, place] = time.perf_counter() - start
    return list(np.median(seconds[1:], axis=0))


def draws(base: Variants) -> None:
    parts = kernel.EVALUATOR.settled(base).designs(base, kernel.money(DRAWS), with_irr=False)
    if any(part.results is None for part in parts):
        raise SystemExit("Some draws were refused.")


def main() -> None:
    both, rows = (house(), house(model=FINANCE)), []
    for name, count, work in (
        ("design of a sizing", kernel.DESIGNS, partial(kernel.appraise, values=kernel.sizes(kernel.DESIGNS))),
        ("draw over money", DRAWS, draws),
    ):
        plain, financed = medians(*(partial(work, base) for base in both))
        print(f"A {name}: {plain / count * 1e3:.4f} ms, and {financed / count * 1e3:.4f} ms with tax and debt")
        rows.append((f"A {name} with tax and sculpted debt, over one without", financed / plain, 1.5))
    tariffs = ({"buy": {"demand_charges": dict(list(CHARGES.items())[:count])}} for count in range(3))
    plans = (house(battery={"strategy": "optimal"}, tariff=tariff) for tariff in tariffs)
    times = medians(*(partial(kernel.appraise, base, kernel.sizes(PLANNED)) for base in plans))
    for count, seconds in enumerate(times):
        year = seconds / PLANNED / peers.YEARS
        print(f"A planned year, {count} demand charges: {year * 1e3:.2f} ms, {seconds / times[0]:.1f} times")
    measuring.report(rows)


if __name__ == "__main__":
    main()
