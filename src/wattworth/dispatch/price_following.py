"""The strategies `optimal` and `day_ahead`, which plan the battery against prices."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wattworth.core.arrays import Flags, Floats, by_month, in_sequence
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
    """Where a month's totals count, those of the fixed rules give the first estimate of what a kWh is worth."""
    (prices, billing), battery = _tariff(conditions), conditions.system.battery
    foresees = bool(battery.levels and battery.levels.strategy == "optimal")
    sells = np.full((1, 1), bool(battery.levels and battery.levels.may_export))
    stated = Plans(prices.margins(), battery.capacity_kwh[np.newaxis] > 0, sells)

    def run(plans: Plans) -> tuple[Plans, Operation]:
        return plans, simulate(conditions, plans)

    def at_the_margin(of: Operation) -> Plans:
        known = of.meter if foresees else of.meter.mapped(_a_month_later)
        return replace(stated, margins=billing.margins(known, stated.margins))

    if not billing.counts_by_month:
        return _cheapest(conditions, [run(stated)], simulate(conditions)) if foresees else run(stated)
    tried = [run(first := at_the_margin(by_rules := simulate(conditions)))]
    # A plan moves the totals, and trade so far that it can overshoot, as by buying beyond a cheap tier.
    if foresees or sells.item():
        tried.append(run(at_the_margin(tried[0][1])))
    if foresees and sells.item():
        tried.append(run(replace(first, sells=~sells)))
    return _cheapest(conditions, tried, by_rules) if foresees else tried[-1]


def _a_month_later(readings: Floats) -> Floats:
    """A controller knows last month's meter, and not this month's."""
    months = in_sequence(readings)
    return by_month(np.concatenate([np.zeros_like(months[:1]), months[:-1]]))


def _cheapest(
    conditions: Conditions, tried: Sequence[tuple[Plans, Operation]], by_rules: Operation
) -> tuple[Plans, Operation]:
    """Each year takes its cheapest plan. One that is not exact, or meets outages, can lose to the fixed rules.

    They then hold in that year, and throughout if the whole project would still cost more.
    """
    (plans, operation), *others = tried
    costs, limit = _costs(conditions, operation), _costs(conditions, by_rules)
    limit, changed, planned = limit + _ROUNDING * np.abs(limit), np.zeros(costs.shape, dtype=bool), plans.followed
    for other, outcome in others:
        wins = (own := _costs(conditions, outcome)) < costs
        plans, costs, changed = plans.unless(wins, other), np.minimum(costs, own), changed | wins
    plans = replace(plans, followed=planned & (costs <= limit))
    operation = _run_again(conditions, plans, operation, changed | (costs > limit))
    loses = reduce(np.add, _costs(conditions, operation) - limit) > 0
    plans = replace(plans, followed=plans.followed & ~loses)
    operation = _run_again(conditions, plans, operation, loses[np.newaxis])
    return plans, replace(operation, unplanned_years=(planned & ~plans.followed).sum(axis=0, dtype=np.float64))


def _run_again(conditions: Conditions, plans: Plans, operation: Operation, changed: Flags) -> Operation:
    """The operation, with that of the designs whose plans have changed in any year."""
    if not len(again := np.flatnonzero(changed.any(axis=0))):
        return operation
    operation = operation.mapped(np.copy)
    redone = simulate(conditions.take(again), plans.take(again))
    for values, own in zip(operation.arrays(), redone.arrays(), strict=True):
        values[..., again] = own
    return operation


def _costs(conditions: Conditions, operation: Operation) -> Floats:
    """By year and design: the bill, wear, fuel and unserved load.

    Where the load passes the import limit, a plan buys what the rules go without, which must not pass for their saving.
    """
    (prices, billing), system, totals = _tariff(conditions), conditions.system, operation.yearly
    battery, shortage = system.battery, prices.shortage
    peak_kw = conditions.load_kw.max() + sum(load.rated_kw for load in conditions.flexible) + system.inverter.standby_kw
    dearest = prices.highest() / (battery.charge_efficiency * battery.discharge_efficiency) + prices.wear
    least = dearest * (peak_kw > system.grid.import_limit_kw)
    return np.asarray(
        billing.yearly_bills(operation.meter)
        + totals.cycles * battery.capacity_kwh * battery.discharge_efficiency * prices.wear
        + totals.unserved_kwh * np.maximum(shortage.per_unserved_kwh, least)
        + totals.generator_kwh * shortage.per_generated_kwh
        + totals.running_hours * shortage.per_running_hour
    )


def _tariff(conditions: Conditions) -> tuple[Prices, Billing]:
    if conditions.prices is None or conditions.prices.billing is None:
        raise ValueError("A battery that follows prices needs them, and their billing.")
    return conditions.prices, conditions.prices.billing
