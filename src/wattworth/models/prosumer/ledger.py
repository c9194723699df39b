"""The owner's ledger, as a chain: assets, operating flows against the baseline, and then grants and debt.

Amounts are by design and year 0 to T. Which items there are depends on the scenario's blocks, never on its numbers.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from wattworth.core import catalogue as shared
from wattworth.core.arrays import Floats, per_design, with_year_0
from wattworth.core.catalogue import Term
from wattworth.core.equipment import Equipment
from wattworth.core.schedule import ZERO, Horizon, Schedule
from wattworth.dispatch.interface import YearlyTotals
from wattworth.equipment.assets import Asset, heat_source_asset
from wattworth.equipment.renewables import renewable_asset
from wattworth.finance.asset_costs import Costs, costs_of, inflation_factors
from wattworth.finance.loans import debt_service
from wattworth.load.heating_settings import HeatSource
from wattworth.models.case import Case
from wattworth.models.prosumer import terms
from wattworth.models.prosumer.settings import Loan, ProsumerSettings
from wattworth.models.prosumer.situations import Totals


@dataclass(frozen=True)
class Assets:
    """The costs of each piece of equipment, kept apart."""

    supply: Mapping[str, Costs]
    """The electrical equipment that the project buys, by its block's name."""
    kept: Mapping[str, Costs]
    """That which is there already, likewise: its costs with the project, less those without."""
    heater: Costs
    """The project's source of heat."""
    heater_avoided: Costs
    """The baseline's."""
    renewed_for_nothing: Mapping[str, Equipment]
    """By dotted key, the equipment whose replacements would count if it had a price."""


@dataclass(frozen=True)
class Books:
    """The ledger, and what metrics and warnings take from it."""

    items: dict[Term, Floats]
    assets: Assets
    capex: Floats
    supply_costs: Floats
    """What the new electrical equipment and its fuel cost in each year, before financing."""
    debt: Floats | None
    """What is owed at the end of each year, if there is a loan."""

    @property
    def battery_cost(self) -> Floats:
        """What a new battery costs in year 0, by design."""
        battery = self.assets.supply.get("battery")
        return battery.purchase[:, 0] if battery else np.zeros(1)


def books(settings: ProsumerSettings, case: Case, project: Totals, baseline: Totals) -> Books:
    """Each step of the chain in turn."""
    assets = _assets(settings, case, project, baseline)
    operating = _grid_items(case, project, baseline) | _fuel_items(case, project, baseline)
    heating, generator = case.project.heating, case.project.generator
    supply = sum(assets.supply.values(), Costs.none(case.horizon.years))
    costs = sum(assets.kept.values(), supply + assets.heater)
    # A heat source that the baseline buys too is no part of the investment, so it earns no loan or grant.
    financed = costs if heating and heating.replaces else supply
    financing, debt = _financing(settings, case.horizon, financed.purchase[:, 0])
    items = {
        shared.INVESTMENT: -costs.purchase,
        shared.OPERATION: -costs.operation,
        shared.REPLACEMENT: -costs.replacement,
        **({terms.SALVAGE: costs.salvage} if settings.salvage else {}),
        **({terms.HEATER_AVOIDED: assets.heater_avoided.net} if heating else {}),
        **operating,
        **financing,
    }
    supply_costs = supply.net - items[shared.FUEL] if generator and not generator.existing else supply.net
    ordered = {item: items[item] for item in terms.ITEMS if item in items}
    return Books(ordered, assets, costs.purchase[:, 0], supply_costs, debt)


def _assets(settings: ProsumerSettings, case: Case, project: Totals, baseline: Totals) -> Assets:
    inflation = inflation_factors(case.horizon.rows(settings.inflation_rate))
    nothing, free = Costs.none(case.horizon.years), {}
    costed = partial(costs_of, horizon=case.horizon, inflation=inflation, with_salvage=settings.salvage)

    def booked(key: str, asset: Asset, costs: Costs) -> Costs:
        if costs.renews_for_nothing:
            free[key] = asset.settings
        return costs

    def of_one_side(key: str, source: HeatSource) -> Costs:
        """An existing one is paid for, but only this side goes on servicing and replacing it."""
        costs = booked(key, asset := heat_source_asset(source), costed(asset))
        return replace(costs, purchase=nothing.purchase) if source.existing else costs

    supply = {name: booked(name, asset, costed(asset)) for name, asset in _new_equipment(case, project.yearly)}
    kept = {
        name: booked(name, asset, costed(asset) - costed(before))
        for name, asset, before in _worn_equipment(case, project.yearly, baseline.yearly)
    }
    heating, own, old = case.project.heating, nothing, nothing
    if heating and heating.source and heating.replaces:
        own, old = of_one_side("heating.source", heating.source), of_one_side("heating.replaces", heating.replaces)
    elif heating and heating.source and not heating.source.existing:
        own = old = costed(heat_source_asset(heating.source))
    return Assets(supply, kept, own, old, free)


def _new_equipment(case: Case, use: YearlyTotals) -> Iterator[tuple[str, Asset]]:
    project = case.project
    if project.pv:
        new_kw = sum((face.size_kw for face in project.pv.faces().values() if not face.existing), np.zeros(1))
        yield "pv", renewable_asset(project.pv, new_kw)
    if project.wind and not project.wind.existing:
        yield "wind", renewable_asset(project.wind, case.wind_kw())
    if project.inverter and not project.inverter.existing:
        yield "inverter", project.inverter.asset()
    if project.battery and not project.battery.existing:
        yield "battery", project.battery.asset(use.cycles)
    if project.generator and not project.generator.existing:
        yield "generator", project.generator.asset(use.running_hours)


def _worn_equipment(case: Case, use: YearlyTotals, before: YearlyTotals) -> Iterator[tuple[str, Asset, Asset]]:
    """Existing equipment that wears with use, on each side. Any other costs both sides the same."""
    battery, generator = case.project.battery, case.project.generator
    if battery and battery.existing:
        yield "battery", battery.asset(use.cycles), battery.asset(before.cycles)
    if generator and generator.existing:
        yield "generator", generator.asset(use.running_hours), generator.asset(before.running_hours)


def _grid_items(case: Case, project: Totals, baseline: Totals) -> dict[Term, Floats]:
    grid, tariff, horizon = case.project.grid, case.project.tariff, case.horizon
    unserved_cost = horizon.rows(grid.unserved_cost_per_kwh) if grid else 0.0
    items = {
        shared.BILL_SAVED: with_year_0(baseline.purchases - project.purchases),
        terms.OUTAGES_AVOIDED: with_year_0(baseline.yearly.unserved_kwh - project.yearly.unserved_kwh) * unserved_cost,
    }
    if tariff and tariff.sell and case.project.is_connected:
        items[shared.ENERGY_SOLD] = with_year_0(project.proceeds - baseline.proceeds)
    if tariff and tariff.buy and grid and not grid.connected:
        items[terms.CONNECTION] = _in_year(0, horizon.rows(grid.connection_cost)[:, 0], horizon)
    return items


def _fuel_items(case: Case, project: Totals, baseline: Totals) -> dict[Term, Floats]:
    items = {}
    if generator := case.project.generator:
        litres_saved = with_year_0(generator_litres(case, baseline) - generator_litres(case, project))
        items[shared.FUEL] = litres_saved * case.horizon.rows(generator.fuel_price_per_l or ZERO)
    for boiler, saved_kwh in boilers(case, project, baseline):
        price = case.horizon.rows(boiler.fuel_price_per_unit or ZERO)
        saved = with_year_0(saved_kwh) * boiler.fuel_units_per_kwh * price
        items[terms.HEATING_FUEL] = items.get(terms.HEATING_FUEL, 0.0) + saved
    return items


def generator_litres(case: Case, totals: Totals) -> Floats:
    """What the generator burns, by operating year and design."""
    generator, use = case.project.generator, totals.yearly
    return generator.litres(use.running_hours, use.generator_kwh) if generator else np.zeros((case.horizon.years, 1))


def boilers(case: Case, project: Totals, baseline: Totals) -> Iterator[tuple[HeatSource, Floats]]:
    """Each boiler, and the kWh of fuel that the project saves by it, likewise. One may serve both sides."""
    heating, load = case.project.heating, case.energy.load
    if heating is None or load is None:
        return
    if heating.replaces is None:
        if heating.source and heating.source.stops_without_power:
            yield heating.source, project.yearly.unburnt_kwh - baseline.yearly.unburnt_kwh
        return
    timeline = load.timeline
    sides = (heating.source, "heating", project, -1), (heating.replaces, "baseline_heating", baseline, 1)
    for source, side, totals, sign in sides:
        if source and source.kind == "boiler":
            wanted = [timeline.total(load.columns[f"{side}_fuel_kwh"], year) for year in range(timeline.year_count)]
            yield source, sign * (np.array(wanted)[case.replayed()] - totals.yearly.unburnt_kwh)


def _financing(settings: ProsumerSettings, horizon: Horizon, capex: Floats) -> tuple[dict[Term, Floats], Floats | None]:
    """The items of grants and of the loan, and the debt."""
    granted: Floats = np.zeros(1)
    for grant in settings.grants.values():
        offered = horizon.rows(grant.amount)[:, 0] + per_design(grant.fraction) * capex
        granted = granted + _capped(offered, grant.max_amount, horizon)
    granted = np.minimum(granted, capex)
    items = {terms.GRANT: _in_year(0, granted, horizon)} if settings.grants else {}
    loan, debt = _loan(settings.loan, horizon, capex - granted) if settings.loan else ({}, None)
    return items | loan, debt


def _loan(loan: Loan, horizon: Horizon, cost: Floats) -> tuple[dict[Term, Floats], Floats]:
    amount = _capped(per_design(loan.fraction) * cost, loan.max_amount, horizon)
    service = debt_service(amount, horizon.rows(loan.interest_rate), loan.years, loan.repayment, loan.grace_years)
    fee = amount * per_design(loan.fee_fraction) + horizon.rows(loan.fee_fixed)[:, 0] * (amount > 0)
    refund = amount * per_design(loan.refund_fraction)
    items = {
        terms.LOAN: _in_year(0, amount, horizon),
        terms.LOAN_FEE: _in_year(0, -fee, horizon),
        terms.LOAN_INTEREST: -service.interest,
        terms.LOAN_PRINCIPAL: -service.principal,
        terms.LOAN_REFUND: _in_year(min(loan.refund_after_years, horizon.years), refund, horizon),
    }
    return items, service.debt


def _capped(amount: Floats, most: Schedule | None, horizon: Horizon) -> Floats:
    return amount if most is None else np.minimum(amount, horizon.rows(most)[:, 0])


def _in_year(year: int, amount: Floats, horizon: Horizon) -> Floats:
    return np.where(np.arange(horizon.years + 1) == year, amount[:, np.newaxis], 0.0)
