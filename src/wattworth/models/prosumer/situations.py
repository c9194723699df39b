"""The two situations that are compared, each dispatched and billed: the project, and the baseline without it."""

from dataclasses import dataclass, replace

import numpy as np

from wattworth.billing.bills import Bills, Credit, bills, yearly
from wattworth.billing.rates import Rates, rates_of
from wattworth.core.arrays import ByDesign, Floats
from wattworth.dispatch.interface import Conditions, FirstYear, Operation, System, YearlyTotals
from wattworth.dispatch.strategies import operations, strategy_for
from wattworth.equipment.outages.settings import Outages
from wattworth.models.case import Case
from wattworth.models.prosumer.settings import heats_with_fuel

NEGLIGIBLE_KWH = 1e-6


@dataclass(frozen=True, eq=False)
class Totals(ByDesign):
    """What is kept of a situation's operation and bills. Arrays are by operating year and design, unless they say."""

    yearly: YearlyTotals
    first_year: FirstYear
    bought_kwh: Floats
    sold_kwh: Floats
    purchases: Floats
    proceeds: Floats
    monthly_purchases: Floats
    """By month of the first year, as are the proceeds."""
    monthly_proceeds: Floats
    credit: Credit


@dataclass(frozen=True)
class Situation:
    """What to dispatch, and how to bill it. Off the grid there are no rates."""

    conditions: Conditions
    rates: Rates | None

    def totals(self) -> Totals:
        """Dispatch and bill every design."""
        count = max(self.conditions.count, self.rates.count if self.rates else 1)
        whole = None
        for chosen, operation in operations(strategy_for(self.conditions.system), self.conditions, count):
            part = _totals(operation, bills(operation.meter, self.rates and self.rates.take(chosen)))
            whole = whole or part.mapped(lambda values: np.empty((*values.shape[:-1], count)))
            for gathered, values in zip(whole.arrays(), part.arrays(), strict=True):
                gathered[..., chosen] = values
        assert whole is not None
        return whole


def _totals(operation: Operation, billed: Bills) -> Totals:
    return Totals(
        operation.yearly,
        operation.first_year,
        bought_kwh=yearly(operation.meter.bought_kwh),
        sold_kwh=yearly(operation.meter.sold_kwh),
        purchases=yearly(billed.purchases),
        proceeds=yearly(billed.proceeds),
        monthly_purchases=billed.purchases[:, 0],
        monthly_proceeds=billed.proceeds[:, 0],
        credit=billed.credit,
    )


def situations(case: Case) -> tuple[Situation, Situation]:
    """The project and its baseline. That of a project off the grid connects to it, if there is a tariff."""
    project, energy = case.project, case.energy
    tariff = project.tariff
    rates = rates_of(tariff, case.horizon, energy.timeline, energy.buy_prices, energy.sale_prices) if tariff else None
    load = energy.load.columns if energy.load else {"load_kw": np.zeros(len(energy.timeline))}
    baseline_kw = load["load_kw"]
    if "baseline_heating_kw" in load:
        baseline_kw = np.maximum(baseline_kw - load["heating_kw"], 0.0) + load["baseline_heating_kw"]
    own, before = (rates and replace(rates, heats_with_fuel=burns) for burns in heats_with_fuel(project))
    return (
        _situation(case, case.system(), load["load_kw"], own if project.is_connected else None),
        _situation(case, case.system(only_existing=True), baseline_kw, before),
    )


def _situation(case: Case, system: System, load_kw: Floats, rates: Rates | None) -> Situation:
    project, timeline, outages = case.project, case.energy.timeline, Outages()
    if rates and project.grid and project.is_connected:
        recorded = {name: signals.columns["outage_fraction"] for name, signals in case.energy.outages.items()}
        outages = Outages(project.grid.outages, recorded, case.horizon.start_year)
    exporting = project.is_connected and bool(system.pv.output or system.wind.output)
    prices = rates.prices(timeline, exporting) if rates else None
    return Situation(Conditions(timeline, case.horizon.years, system, load_kw, prices, outages, case.chance), rates)
