"""Seeded years of a firm with demand charges, as a scenario and as a linear programme."""

from dataclasses import dataclass, replace

import numpy as np

from support.battery_programme import Site, least_cost
from support.prosumer_cases import UTC_2023, case_of, rough_series
from support.trading_cases import MARKET, market_prices, prices
from wattworth.models.prosumer.situations import situations

HOUR, WORKDAY = UTC_2023.hour, UTC_2023.weekday < 5
CHARGES = {
    "any_hour": ({}, HOUR >= 0),
    "evening": ({"from": "17:00", "to": "21:00", "days": "weekdays"}, (HOUR >= 17) & (HOUR < 21) & WORKDAY),
    "winter_day": (
        {"from": "08:00", "to": "19:00", "months": [1, 2, 11, 12]},
        (HOUR >= 8) & (HOUR < 19) & np.isin(UTC_2023.month, [1, 2, 11, 12]),
    ),
}


@dataclass
class Firm:
    site: Site
    charges: dict

    def bill(self, strategy="optimal"):
        """The first year's, with the battery under that strategy, or without it."""
        site, keys = self.site, ("capacity_kwh", "power_kw", "may_export", "may_charge_from_grid")
        battery = strategy and {key: getattr(site, key) for key in keys} | {"strategy": strategy}
        charges = {name: CHARGES[name][0] | {"price_per_kw": price} for name, price in self.charges.items()}
        tariff = MARKET | {"buy": MARKET["buy"] | {"demand_charges": charges}}
        changes = {"pv": {"dc_kw": 1}, "battery": battery, "tariff": tariff}
        case = case_of(changes, load_kw=site.load_kw, pv=[site.pv_kw], **prices(site.buy, site.sell))
        return situations(case)[0].totals().first_bill.item()

    def least_bill(self):
        months = [UTC_2023.month == month for month in range(1, 13)]
        peaks = [(price, CHARGES[name][1] & month) for name, price in self.charges.items() for month in months]
        return least_cost(replace(self.site, peaks=tuple(peak for peak in peaks if peak[1].any())))()


def random_firm(seed, names):
    """Shifts or an irregular load, flat or market prices, and a battery from small to large beside the peak."""
    random = np.random.default_rng(seed)
    rough, (_, sun), _ = rough_series(UTC_2023, seed)
    shifts = 0.4 + 0.8 * ((random.integers(4, 9) <= HOUR) & (random.integers(15, 22) > HOUR) & WORKDAY)
    share, market = random.choice([0.1, 0.4, 1.0]), market_prices(UTC_2023, seed)
    sell, capacity = market if random.random() < 0.7 else np.full(len(HOUR), 2.0), 100 * random.uniform(0.2, 4)
    site = Site(
        load_kw=100 * (share * rough + (1 - share) * shifts),
        pv_kw=sun * random.uniform(0, 200),
        buy=sell + 3,
        sell=sell,
        capacity_kwh=capacity,
        power_kw=capacity * random.choice([0.25, 0.5, 1]),
        may_export=bool(random.random() < 0.5),
        may_charge_from_grid=bool(random.random() < 0.9),
    )
    return Firm(site, {name: float(random.choice([30, 200, 900])) for name in names})
