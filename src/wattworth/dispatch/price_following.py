"""The strategies `optimal` and `day_ahead`, which plan the battery against prices."""

from collections.abc import Iterable
from dataclasses import replace
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wattworth.core.arrays import Floats
from wattworth.core.metering import Billing, Prices
from wattworth.dispatch.controller import Plans
from wattworth.dispatch.interface import Conditions, Flows, Operation
from wattworth.dispatch.simulation import hours_carried, simulate, traced_flows, without_outages

_ROUNDING = 1e-12


def depends_on(conditions: Conditions) -> Iterable[NDArray[Any]]:
    """The equipment, the weather and every price."""
    return conditions.arrays()


def operate(conditions: Conditions) -> Operation:
    """Every year of every design."""
    return _planned(conditions)[1]


def first_year_flows(conditions: Conditions) -> Flows:
    """Each step of the first year, for a single design."""
    return traced_flows(conditions, _planned(conditions)[0])


def autonomy_hours(conditions: Conditions) -> Floats:
    """For a single design and each step of its first year, how long it carries an outage that begins then."""
    unbroken = without_outages(conditions)
    return hours_carried(unbroken, _planned(unbroken)[0])


def _planned(conditions: Conditions) -> tuple[Plans, Operation]:
    """Netting and tiers make a kWh's worth depend on the month's totals, which the fixed rules estimate."""
    (prices, billing), battery = _tariff(conditions), conditions.system.battery
    followed = np.broadcast_to(battery.capacity_kwh > 0, (conditions.years, conditions.count))
    plans = Plans(prices.margins(), followed)
    if battery.levels and battery.levels.strategy == "optimal":
        by_rules = simulate(conditions)
        return _no_dearer(conditions, Plans(billing.margins(by_rules.meter, plans.margins), followed), by_rules)
    if billing.counts_by_month:
        plans = Plans(billing.margins(simulate(conditions).meter.mapped(_a_month_later), plans.margins), followed)
    return plans, simulate(conditions, plans)


def _a_month_later(readings: Floats) -> Floats:
    """A controller knows last month's meter, and not this month's."""
    in_sequence = readings.swapaxes(0, 1).reshape(-1, readings.shape[-1])
    later = np.concatenate([np.zeros_like(in_sequence[:1]), in_sequence[:-1]])
    return later.reshape(-1, 12, later.shape[-1]).swapaxes(0, 1)


def _no_dearer(conditions: Conditions, plans: Plans, by_rules: Operation) -> tuple[Plans, Operation]:
    """A plan that is not exact, or meets outages, can lose to the fixed rules.

    They then hold in each year that it loses, and throughout if the whole project would still cost more.
    """
    operation, limit = simulate(conditions, plans), _costs(conditions, by_rules)
    allowed = limit + _ROUNDING * np.abs(limit)
    for whole_project in (False, True):
        excess = _costs(conditions, operation) - allowed
        loses = plans.followed & (reduce(np.add, excess) > 0 if whole_project else excess > 0)
        if len(again := np.flatnonzero(loses.any(axis=0))):
            plans = replace(plans, followed=plans.followed & ~loses)
            redone = simulate(conditions.take(again), plans.take(again))
            operation = operation.mapped(lambda values: _for_each(values, conditions.count))
            for values, own in zip(operation.arrays(), redone.arrays(), strict=True):
                values[..., again] = own
    return plans, operation


def _for_each(values: NDArray[Any], count: int) -> NDArray[Any]:
    return np.broadcast_to(values, (*values.shape[:-1], count)).copy()


def _costs(conditions: Conditions, operation: Operation) -> Floats:
    """By year and design, the bill and the wear. Under an import limit, going without must not pass for a saving."""
    prices, billing = _tariff(conditions)
    battery, totals = conditions.system.battery, operation.yearly
    delivered_kwh = totals.cycles * battery.capacity_kwh * battery.discharge_efficiency
    lacking_kwh = (totals.unserved_kwh + totals.generator_kwh) * np.isfinite(conditions.system.grid.import_limit_kw)
    dearest = prices.highest() / (battery.charge_efficiency * battery.discharge_efficiency) + prices.wear
    return np.asarray(billing.yearly_bills(operation.meter) + delivered_kwh * prices.wear + lacking_kwh * dearest)


def _tariff(conditions: Conditions) -> tuple[Prices, Billing]:
    if conditions.prices is None or conditions.prices.billing is None:
        raise ValueError("A battery that follows prices needs them, and their billing.")
    return conditions.prices, conditions.prices.billing
