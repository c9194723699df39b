"""Sites with hourly prices, as scenarios that the model appraises and as programmes that HiGHS solves."""

from dataclasses import replace
from math import inf

import numpy as np

from support.battery_programme import Site
from support.prosumer_cases import UTC_2023, case_of
from wattworth.core.calendar.timeline import Signals, Timeline
from wattworth.dispatch.strategies import strategy_for
from wattworth.models.prosumer.situations import situations

HOURLY = {"hourly_price": {"file": __file__}}
MARKET = {"buy": HOURLY, "sell": {"market": {"netting": "hourly", **HOURLY}}}


def prices(buy, sell, timeline=UTC_2023):
    """The files of `MARKET`, as the prices stage would have read them."""
    read = [Signals(timeline, {"price_per_kwh": values + np.zeros(len(timeline))}) for values in (buy, sell)]
    return {"buy_prices": read[0], "sale_prices": {"market": read[1]}}


def random_site(seed, steps=48, lowest_price=0.0, sale_share=1.0):
    """A few days with every limit present or absent by chance. Some prices repeat, as zones do."""
    random = np.random.default_rng(seed)

    def maybe(low, high, otherwise=inf):
        return random.uniform(low, high) if random.random() < 0.5 else otherwise

    buy = random.uniform(lowest_price, 8, steps).round(random.choice([0, 3]))
    reserve = maybe(0.1, 0.9, 0.1)
    return Site(
        load_kw=random.uniform(0, 3, steps) * (random.random(steps) < 0.9),
        pv_kw=random.uniform(0, 9, steps) * (random.random(steps) < 0.5),
        wind_kw=random.uniform(0, 4, steps) * (random.random(steps) < 0.3),
        buy=buy,
        sell=buy * np.minimum(random.uniform(0, 1.3, steps), 1) * sale_share,
        capacity_kwh=random.uniform(1, 25),
        power_kw=random.uniform(0.5, 8),
        reserve_fraction=reserve,
        initial_fraction=random.uniform(reserve, 1),
        charge_efficiency=maybe(0.7, 1, 1.0),
        discharge_efficiency=maybe(0.7, 1, 1.0),
        inverter_kw=maybe(1, 6),
        import_limit_kw=maybe(2.5, 5),
        export_limit_kw=maybe(0, 4),
        may_export=bool(random.random() < 0.6),
        may_charge_from_grid=bool(random.random() < 0.7),
        wear=maybe(0, 2, 0.0),
        step_hours=float(random.choice([1, 1, 0.5])),
    )


def random_merchant(seed):
    """Two days of a battery alone, at prices of which a fifth are negative."""
    price = np.random.default_rng(seed).uniform(-2, 8, 48)
    return Site(np.zeros(48), np.zeros(48), price, price, 10, 2.5 + seed % 3 * 2.5)


def situation_of(site, strategy="optimal", reserves=None):
    """A year that begins with the site's steps. Then nothing is wanted, and the grid is free and pays nothing."""
    timeline = replace(UTC_2023, step_minutes=round(60 * site.step_hours))

    def year(values):
        return np.pad(np.broadcast_to(values, len(site.load_kw)), (0, len(timeline) - len(site.load_kw)))

    kept = (
        "capacity_kwh",
        "power_kw",
        "charge_efficiency",
        "discharge_efficiency",
        "may_export",
        "may_charge_from_grid",
    )
    battery = {key: getattr(site, key) for key in kept} | {"strategy": strategy, "wear_cost_per_kwh": site.wear}
    limits = {key: limit for key in ("import_limit_kw", "export_limit_kw") if (limit := getattr(site, key)) < inf}
    changes = {
        "pv": {"dc_kw": 1},
        "wind": {"profile": {"file": __file__}, "rated_kw": 1},
        "battery": battery | {"reserve_fraction": reserves or site.reserve_fraction},
        "inverter": {"rated_kw": site.inverter_kw} if site.inverter_kw < inf else None,
        "grid": limits,
        "tariff": MARKET,
    }
    changes["battery"]["initial_soc_fraction"] = site.initial_fraction
    series = {"load_kw": year(site.load_kw), "pv": [year(site.pv_kw)], "wind": year(site.wind_kw)}
    return situations(
        case_of(changes, timeline=timeline, **series, **prices(year(site.buy), year(site.sell), timeline))
    )[0]


def cost_and_flows(site, situation):
    """The bill with wear, and the flows behind it."""
    flows = strategy_for(situation.conditions.system).first_year_flows(situation.conditions)
    return situation.totals().first_bill.item() + site.wear * flows.discharge.sum() * site.step_hours, flows


def market_prices(timeline: Timeline, seed=3):
    """Cheap at noon and dear in the evening, with a level and noise of each day's own."""
    random = np.random.default_rng(seed)
    usual = 4 + 4 * np.exp(-(((timeline.hour - 20) / 2.5) ** 2)) - 3 * np.exp(-(((timeline.hour - 13) / 3) ** 2))
    level = random.lognormal(0, 0.2, timeline.day[-1] + 1)[timeline.day]
    return np.maximum(usual * level + random.normal(0, 0.5, len(timeline)), 0.0)
