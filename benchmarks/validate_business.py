"""Tax and debt against PySAM's Singleowner, bills against its Utilityrate5, and peak shaving against HiGHS.

python benchmarks/validate_business.py
"""

import sys
from pathlib import Path

import measuring
import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support import business_peers as peers
from support.peak_cases import CHARGES, random_firm

PLANTS, TARIFFS, FIRMS = 100, 25, 30


def kept_shares(count: int, from_grid: bool) -> np.ndarray:
    """The share of the best saving under `optimal` and `day_ahead`, where that is over a thousandth of the bill."""
    shares = []
    for seed in range(FIRMS):
        firm = random_firm(100 * count + seed, list(CHARGES)[:count])
        firm.site.may_charge_from_grid = from_grid
        without = firm.bill(None)
        if (best := without - firm.least_bill()) > without / 1000:
            shares.append([(without - firm.bill(strategy)) / best for strategy in ("optimal", "day_ahead")])
    return np.array(shares).T


def main() -> None:
    pairs = [peers.plant_pair(seed) for seed in range(PLANTS)]
    rows = []
    for name in pairs[0][1]:
        worst = max(np.abs(ours[name] - theirs[name]).max() / np.abs(theirs[name]).max() for ours, theirs in pairs)
        rows.append((f"Singleowner's {name}: worst difference in 1e-12", worst * 1e12, 1e3))
    for netting in ("hourly", "monthly", "yearly", "none"):
        worst = max(abs(np.divide(*peers.bill_pair(seed, netting)) - 1) for seed in range(TARIFFS))
        rows.append((f"Utilityrate5's bill, netting {netting}: worst difference in 1e-12", worst * 1e12, 1e3))
    for count, from_grid in ((1, True), (2, True), (3, True), (1, False), (2, False)):
        optimal, day_ahead = kept_shares(count, from_grid)
        print(
            f"{count} charges, may_charge_from_grid {from_grid}, {len(optimal)} cases: optimal misses "
            f"{1 - optimal.mean():.2%}, at worst {1 - optimal.min():.2%}. day_ahead keeps {day_ahead.mean():.0%}, "
            f"at worst {day_ahead.min():.0%}"
        )
        if from_grid:
            rows.append((f"{count} demand charges: worst gap of optimal, %", 100 * (1 - optimal.min()), 2))
    measuring.report(rows)


if __name__ == "__main__":
    main()
