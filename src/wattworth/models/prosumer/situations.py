"""The two situations that are compared, each dispatched and billed: the project, and the baseline without it."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from wattworth.billing.bills import Bills, Credit, bills, yearly
from wattworth.billing.rates import Rates, rates_of
from wattworth.core.arrays import ByDesign, Floats
from wattworth.core.errors import DesignError
from wattworth.dispatch.interface import Conditions, CriticalLoad, FirstYear, Operation, System, YearlyTotals
from wattworth.dispatch.strategies import operations, strategy_for
from wattworth.equipment.grid import Grid
from wattworth.equipment.outages.settings import Outages
from wattworth.load.heating_settings import HeatSource
from wattworth.models.case import Case
from wattworth.models.prosumer.measured_load import wanted_load
from wattworth.models.prosumer.settings import (
    critical_appliances,
    has_critical_heat,
    heats_with_fuel,
    marks_critical,
    shared_and_marked,
)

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
    if marks_critical(project) and (shared := Grid.of(project.grid).critical_load_fraction != 1).any():
        raise DesignError(shared_and_marked(project), shared.tolist())
    tariff = project.tariff
    rates = rates_of(tariff, case.horizon, energy.timeline, energy.buy_prices, energy.sale_prices) if tariff else None
    own, before = (rates and replace(rates, heats_with_fuel=burns) for burns in heats_with_fuel(project))
    load = dict(energy.load.columns) if energy.load else {"load_kw": np.zeros(len(energy.timeline))}
    existing = case.system(only_existing=True)
    if project.load and "measured_kw" in load and project.is_connected:
        metered = _situation(case, existing, before, load["measured_kw"], None).conditions
        load["load_kw"] = load["load_kw"] + (wanted_load(metered, project.load) - load["measured_kw"])
    heat = baseline_heat = None
    baseline_kw = load["load_kw"]
    if heating := project.heating:
        heat = baseline_heat = _Heat(heating.source, load["heating_kw"], load["heating_fuel_kwh"])
    if heating and heating.replaces:
        baseline_heat = _Heat(heating.replaces, load["baseline_heating_kw"], load["baseline_heating_fuel_kwh"])
        baseline_kw = np.maximum(baseline_kw - load["heating_kw"], 0.0) + baseline_heat.electricity_kw
    return (
        _situation(case, case.system(), own if project.is_connected else None, load["load_kw"], heat),
        _situation(case, existing, before, baseline_kw, baseline_heat),
    )


class _Heat(NamedTuple):
    source: HeatSource | None
    electricity_kw: Floats
    fuel_kw: Floats


def _situation(case: Case, system: System, rates: Rates | None, load_kw: Floats, heat: _Heat | None) -> Situation:
    project, timeline, outages = case.project, case.energy.timeline, Outages()
    if rates and project.grid and project.is_connected:
        recorded = {name: signals.columns["outage_fraction"] for name, signals in case.energy.outages.items()}
        outages = Outages(project.grid.outages, recorded, case.horizon.start_year)
    exporting = project.is_connected and bool(system.pv.output or system.wind.output)
    prices = rates.prices(timeline, exporting) if rates else None
    critical = _critical(case, load_kw, heat) if marks_critical(project) else None
    fuel_kw = heat.fuel_kw if heat and heat.source and heat.source.stops_without_power else None
    years = case.horizon.years
    return Situation(
        Conditions(timeline, years, system, load_kw, prices, outages, case.chance, critical, fuel_kw), rates
    )


def _critical(case: Case, load_kw: Floats, heat: _Heat | None) -> CriticalLoad:
    """Appliances keep their stated power under `scale_to`, as far as the load holds it."""
    timeline, with_heat = case.energy.timeline, has_critical_heat(case.project)
    heating_kw = heat.electricity_kw if heat else np.zeros(len(timeline))
    marked_kw = sum(each.power_kw(timeline) for each in critical_appliances(case.project).values())
    return CriticalLoad(np.clip(load_kw - heating_kw, 0, marked_kw) + heating_kw * with_heat, with_heat)
