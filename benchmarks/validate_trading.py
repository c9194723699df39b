"""How far a plan falls short of the least cost that HiGHS finds, on two days at a time and on a whole year.

python benchmarks/validate_trading.py
"""

import sys
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np
from trading import NETWORK_PRICE, market_year

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support.battery_programme import Site, cost_on_a_grid, least_cost
from support.trading_cases import cost_and_flows, random_merchant, random_site, situation_of

CASES = 200


def shortfall(site: Site, strategy: str, one_way: bool) -> float | None:
    """The share of the best saving that is missed. None if the load cannot be met or the battery can save nothing."""
    without = replace(site, capacity_kwh=0, power_kw=0, import_limit_kw=np.inf)
    least, idle = least_cost(site, one_way)(), least_cost(without, one_way)()
    cost, flows = cost_and_flows(site, situation_of(site, strategy))
    if least is None or idle - least < 1 or flows.unserved.max() > 1e-9:
        return None
    # The programme may curtail own output to buy at a negative price, battery or not. That is no battery's saving.
    forgone = cost_and_flows(without, situation_of(replace(without, may_export=False)))[0] - idle
    return (cost - forgone - least) / (idle - least)


def short_cases(name: str, site_of: Callable[[int], Site], one_way: bool) -> None:
    gaps = [gap for seed in range(CASES) if (gap := shortfall(site_of(seed), "optimal", one_way)) is not None]
    print(f"{name}, {len(gaps)} cases: mean {np.mean(gaps):.2%}, worst {np.max(gaps):.2%} ({np.max(gaps):.1e})")


def main() -> None:
    short_cases("Prices in order", random_site, one_way=False)
    short_cases("A merchant, a fifth of the prices negative", random_merchant, one_way=True)
    short_cases("A site, a fifth of the prices negative", lambda seed: random_site(seed, lowest_price=-2), one_way=True)
    short_cases("A site, sales often dearer", lambda seed: random_site(seed, sale_share=1.5), one_way=True)
    year = market_year()
    price, none = year.price_uah_per_kwh.to_numpy(), np.zeros(len(year))
    factory = Site(year.load_kw.to_numpy(), 100 * year.pv_kw.to_numpy(), price + NETWORK_PRICE, price, 200, 100)
    for strategy in ("optimal", "day_ahead"):
        print(f"A factory's year, {strategy}: {shortfall(factory, strategy, one_way=False):.2%}")
    gap = shortfall(Site(none, none, price - 1, price - 1, 200, 100), "optimal", one_way=True)
    print(f"A merchant's year with {np.mean(price < 1):.1%} of the prices negative: {gap:.4%}")
    zones = 4.32 * np.where((year.time.dt.hour >= 23) | (year.time.dt.hour < 7), 0.5, 1)
    for name, buy, sell in (("zones and the market", zones, price), ("4.32 and 7", none + 4.32, none + 7)):
        home = Site(factory.load_kw / 100, 6 * year.pv_kw.to_numpy(), buy, sell, 10, 5)
        idle, best = cost_on_a_grid(replace(home, power_kw=0), 2), cost_on_a_grid(home)
        gap = (cost_and_flows(home, situation_of(home))[0] - best) / (idle - best)
        print(f"A home's year at {name}: {gap:.2%}")


if __name__ == "__main__":
    main()
