"""The two situations that are compared, each dispatched and billed: the project, and the baseline without it."""

from dataclasses import dataclass, replace
from functools import cached_property, reduce
from typing import NamedTuple

import numpy as np

from wattworth.billing.bills import Credit, bills, yearly
from wattworth.billing.margins import ExactBilling
from wattworth.billing.rates import Rates, rates_of
from wattworth.core.arrays import ByDesign, Floats, as_slice, without_year_0
from wattworth.core.errors import DesignError
from wattworth.core.metering import Shortage
from wattworth.core.schedule import ZERO, Schedule
from wattworth.core.text import Note
from wattworth.dispatch.interface import Conditions, CriticalLoad, FirstYear, Operation, System, YearlyTotals
from wattworth.dispatch.strategies import operations, strategy_for
from wattworth.equipment.battery import Battery
from wattworth.equipment.grid import Grid
from wattworth.equipment.outages.settings import Outages
from wattworth.load.heating_settings import HeatSource
from wattworth.models.case import Case
from wattworth.models.prosumer.measured_load import Measured, wanted_load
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
    borne_purchases: Floats
    """Without any VAT that comes back."""
    proceeds: Floats
    paid_kwh: Floats
    """What netting leaves of the energy sold."""
    gross_proceeds: Floats
    monthly_purchases: Floats
    """By month of the first year, as are the next three."""
    monthly_proceeds: Floats
    monthly_demand_charges: Floats
    monthly_peak_kw: Floats
    credit: Credit
    awkward_hours: Floats
    """See `Operation`, also for the next."""
    unplanned_years: Floats

    @property
    def first_bill(self) -> Floats:
        """The first year's purchases less proceeds, by design."""
        return np.asarray(self.purchases[0] - self.proceeds[0])

    @property
    def first_cost(self) -> Floats:
        """The same without any VAT that comes back."""
        return np.asarray(self.borne_purchases[0] - self.proceeds[0])


@dataclass(frozen=True)
class Situation:
    """What to dispatch, and how to bill it. Off the grid there are no rates."""

    conditions: Conditions
    rates: Rates | None
    notes: tuple[Note, ...] = ()
    """On how its load was found."""

    def totals(self, known: "Situation | None" = None) -> Totals:
        """Dispatch and bill every design. Those that run as a `known` single design did are only billed."""
        count = max(self.conditions.count, self.rates.count if self.rates else 1)
        if count == 1:
            return _totals(self._operation, self.rates)
        if known and self._runs_like(known):
            return _totals(known._operation, self.rates)
        whole = None
        for chosen, operation in operations(strategy_for(self.conditions.system), self.conditions, count):
            part = _totals(operation, self.rates and self.rates.take(chosen))
            whole = whole or part.mapped(lambda values: np.empty((*values.shape[:-1], count)))
            columns = as_slice(chosen)
            for gathered, values in zip(whole.arrays(), part.arrays(), strict=True):
                gathered[..., columns] = values
        assert whole is not None
        return whole

    @cached_property
    def _operation(self) -> Operation:
        return strategy_for(self.conditions.system).operate(self.conditions)

    def _runs_like(self, other: "Situation") -> bool:
        depends_on = strategy_for(self.conditions.system).depends_on
        pairs = zip(depends_on(self.conditions), depends_on(other.conditions), strict=True)
        return all((own == theirs).all() for own, theirs in pairs)

    def first_year_with(self, battery: Battery) -> "Situation":
        """Its first year alone, with another battery or strategy."""
        conditions, rates = self.conditions.first_year(), self.rates and self.rates.first_year()
        prices = conditions.prices and replace(conditions.prices, billing=_billing(battery, rates))
        return Situation(replace(conditions, system=replace(conditions.system, battery=battery), prices=prices), rates)


def _billing(battery: Battery, rates: Rates | None) -> ExactBilling | None:
    return ExactBilling(rates) if rates and battery.follows_prices else None


def _totals(operation: Operation, rates: Rates | None) -> Totals:
    billed = bills(operation.meter, rates)
    purchases = yearly(billed.purchases)
    return Totals(
        operation.yearly,
        operation.first_year,
        bought_kwh=yearly(operation.meter.bought_kwh),
        sold_kwh=yearly(operation.meter.sold_kwh),
        purchases=purchases,
        borne_purchases=rates.borne(purchases) if rates else purchases,
        proceeds=yearly(billed.proceeds),
        paid_kwh=yearly(billed.sold_kwh),
        gross_proceeds=yearly(billed.gross_proceeds),
        monthly_purchases=billed.purchases[:, 0],
        monthly_proceeds=billed.proceeds[:, 0],
        monthly_demand_charges=billed.demand_charges[:, 0],
        monthly_peak_kw=reduce(np.maximum, operation.meter.peaks_kw, np.zeros((12, 1, 1)))[:, 0],
        credit=billed.credit,
        awkward_hours=operation.awkward_hours,
        unplanned_years=operation.unplanned_years,
    )


def situations(case: Case, recovers_vat: bool = False) -> tuple[Situation, Situation]:
    """The project and its baseline. That of a project off the grid connects to it, if there is a tariff."""
    project, energy = case.project, case.energy
    if marks_critical(project) and (shared := Grid.of(project.grid).critical_load_fraction != 1).any():
        raise DesignError(shared_and_marked(project), shared.tolist())
    tariff = project.tariff
    rates = None
    if tariff and (tariff.buy or project.is_connected):
        rates = rates_of(tariff, case.horizon, energy.timeline, energy.buy_prices, energy.sale_prices)
        rates = rates.recovering_vat(case.horizon) if recovers_vat else rates
    own, before = (rates and replace(rates, heats_with_fuel=burns) for burns in heats_with_fuel(project))
    load = energy.load.columns if energy.load else {"load_kw": np.zeros(len(energy.timeline))}
    heat = baseline_heat = None
    if heating := project.heating:
        heat = baseline_heat = _Heat(heating.source, load["heating_kw"], load["heating_fuel_kwh"])
    if heating and heating.replaces:
        baseline_heat = _Heat(heating.replaces, load["baseline_heating_kw"], load["baseline_heating_fuel_kwh"])
    load_kw = load["load_kw"]
    baseline_kw = load_kw if heat is baseline_heat else _with_heat(load_kw, heat, baseline_heat)
    baseline = _situation(case, case.system(only_existing=True), before, baseline_kw, baseline_heat)
    if project.load and project.load.measured_under_outages and energy.load:
        exact_kw = _with_heat(load["exact_kw"], None, baseline_heat)
        measured = Measured(project.load, load["measured_kw"], bool(energy.load.facts["measured_by_step"]))
        baseline_kw, notes = wanted_load(baseline.conditions, measured, exact_kw)
        baseline = Situation(replace(baseline.conditions, load_kw=baseline_kw), before, notes)
        load_kw = _with_heat(baseline_kw, baseline_heat, heat)
    return _situation(case, case.system(), own if project.is_connected else None, load_kw, heat), baseline


class _Heat(NamedTuple):
    source: HeatSource | None
    electricity_kw: Floats
    fuel_kw: Floats


def _with_heat(load_kw: Floats, old: _Heat | None, new: _Heat | None) -> Floats:
    """The load with another source of heat."""
    rest_kw = np.maximum(load_kw - old.electricity_kw, 0.0) if old else load_kw
    return rest_kw + new.electricity_kw if new else rest_kw


def _situation(case: Case, system: System, rates: Rates | None, load_kw: Floats, heat: _Heat | None) -> Situation:
    project, timeline, outages = case.project, case.energy.timeline, Outages()
    if rates and project.grid and project.is_connected:
        recorded = {name: signals.columns["outage_fraction"] for name, signals in case.energy.outages.items()}
        outages = Outages(project.grid.outages, recorded, case.horizon.start_year)
    if rates and not (project.tariff and project.tariff.buy):
        system = replace(system, grid=replace(system.grid, import_limit_kw=np.zeros(1)))
    prices = rates.prices(timeline, project.is_connected and system.can_export) if rates else None
    if prices and (battery := system.battery.levels) and battery.follows_prices:
        wear = _by_year(case, battery.wear_cost_per_kwh)
        prices = replace(prices, wear=wear, billing=_billing(system.battery, rates), shortage=_shortage(case))
    critical = _critical(case, heat) if marks_critical(project) else None
    fuel_kw = heat.fuel_kw if heat and heat.source and heat.source.stops_without_power else None
    years, flexible = case.horizon.years, tuple(project.load.flexible.values()) if project.load else ()
    return Situation(
        Conditions(timeline, years, system, load_kw, prices, outages, case.chance, critical, fuel_kw, flexible), rates
    )


def _by_year(case: Case, price: Schedule | None) -> Floats:
    return without_year_0(case.horizon.rows(price or ZERO))


def _shortage(case: Case) -> Shortage:
    grid, generator = case.project.grid, case.project.generator
    unserved = _by_year(case, grid.unserved_cost_per_kwh if grid else None)
    if generator is None:
        return Shortage(unserved)
    fuel, none, one = _by_year(case, generator.fuel_price_per_l), np.zeros(1), np.ones(1)
    return Shortage(unserved, fuel * generator.litres(none, one), fuel * generator.litres(one, none))


def _critical(case: Case, heat: _Heat | None) -> CriticalLoad:
    timeline, with_heat = case.energy.timeline, has_critical_heat(case.project)
    marked = (each.power_kw(timeline) for each in critical_appliances(case.project).values())
    return CriticalLoad(sum(marked, heat.electricity_kw if heat and with_heat else np.zeros(len(timeline))), with_heat)
