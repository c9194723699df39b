"""The owner's ledger, as a chain: assets, operating flows against the baseline, grants and debt, and then tax.

Amounts are by design and year 0 to T. Which items there are depends on the scenario's blocks, never on its numbers.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import cast

import numpy as np

from wattworth.billing.bills import share
from wattworth.core import catalogue as shared
from wattworth.core.arrays import Chance, Floats, after_construction, through_construction, with_year_0
from wattworth.core.catalogue import Term
from wattworth.core.schedule import ZERO
from wattworth.finance.discounting import present_value
from wattworth.load.heating_settings import HeatSource
from wattworth.models.case import Case
from wattworth.models.prosumer import terms
from wattworth.models.prosumer.financing import Debt, granted, in_year
from wattworth.models.prosumer.purchases import Assets, assets_of
from wattworth.models.prosumer.settings import ProsumerSettings, equipment_of
from wattworth.models.prosumer.situations import Totals, situations
from wattworth.models.prosumer.taxation import Depreciable, ProfitTax

OPERATING_ITEMS = (shared.BILL_SAVED, shared.ENERGY_SOLD, shared.OPERATION, shared.FUEL, terms.HEATING_FUEL)
"""With the upkeep of the baseline's heat source, they make the operating cash."""


@dataclass(frozen=True)
class Books:
    """The ledger, and what metrics and warnings take from it. Its items also span any years of construction."""

    items: dict[Term, Floats]
    assets: Assets
    capex: Floats
    supply_costs: Floats
    """What the new electrical equipment and its fuel cost in each year, before financing and tax."""
    operating_cash: Floats
    debt: Debt | None
    tax: ProfitTax | None
    construction_years: int
    discount_rates: Floats

    @property
    def battery_cost(self) -> Floats:
        """What a new battery costs in year 0, by design."""
        battery = self.assets.supply.get("battery")
        return battery.purchase[:, 0] if battery else np.zeros(1)

    @property
    def owed(self) -> Floats | None:
        """The debt at the end of each year, if there is a loan."""
        return self.debt.service.debt if self.debt else None

    @property
    def salvage_forgone(self) -> Floats:
        """That of the baseline's source of heat."""
        return after_construction(self.assets.heater_avoided.salvage, self.construction_years)

    @property
    def salvage(self) -> Floats | None:
        """What the ledger gains by it. A loss is no part of this, since it offsets a replacement avoided."""
        if terms.SALVAGE not in self.items:
            return None
        return np.maximum(self.items[terms.SALVAGE] - self.salvage_forgone, 0.0)

    def worth(self, amounts: Floats) -> Floats:
        """The present value of amounts in year 0 and the operating years."""
        return present_value(after_construction(amounts, self.construction_years), self.discount_rates)


def books(settings: ProsumerSettings, case: Case, project: Totals, baseline: Totals) -> Books:
    """Each step of the chain in turn."""
    horizon, heating, generator = case.horizon, case.project.heating, case.project.generator
    assets, built = assets_of(settings, case, project.yearly, baseline.yearly), settings.construction_years
    items, cash = _before_financing(settings, case, assets, project, baseline)
    supply = assets.all_supply
    supply_costs = supply.net - items[shared.FUEL] if generator and not generator.existing else supply.net

    # A heat source that the baseline buys too is no part of the investment, so it earns no loan or grant.
    financed = (assets.bought if heating and heating.replaces else supply).purchase[:, 0]
    grants = granted(settings, horizon, financed)
    if settings.grants:
        items[terms.GRANT] = in_year(0, grants, horizon.years)
    depreciable = _depreciable(case, assets, items, share(grants, financed))
    items = {item: after_construction(amounts, built) for item, amounts in items.items()}
    cash, debt, tax = after_construction(cash, built), None, None

    if loan := settings.loan:
        debt = Debt(loan, horizon, built, financed - grants, cash, cash, -items[shared.REPLACEMENT])
        if case.planned and loan.dscr is not None and (plan := _planned_debt(case.planned)):
            debt = debt.as_agreed(plan)
        items |= debt.items
    if settings.tax and (rate := settings.tax.profit_rate):
        salvage = (assets.bought.salvage - assets.heater_avoided.salvage)[:, -1] if settings.salvage else None
        rates = through_construction(horizon.rows(rate), built)
        tax = ProfitTax(settings.tax, rates, built, cash, list(depreciable), salvage, debt)
        items |= tax.items
    ordered, rates = {item: items[item] for item in terms.ITEMS if item in items}, case.discount_rates
    capex = assets.offer.total if assets.offer else assets.bought.purchase[:, 0]
    return Books(ordered, assets, capex, supply_costs, cash, debt, tax, built, through_construction(rates, built))


def _before_financing(
    settings: ProsumerSettings, case: Case, assets: Assets, project: Totals, baseline: Totals
) -> tuple[dict[Term, Floats], Floats]:
    """The items of the assets and of their operation, and the operating cash."""
    costs = assets.bought
    items = {
        shared.INVESTMENT: -costs.purchase,
        shared.OPERATION: -costs.operation,
        shared.REPLACEMENT: -costs.replacement,
        **({terms.SALVAGE: costs.salvage} if settings.salvage else {}),
        **({terms.HEATER_AVOIDED: assets.heater_avoided.net} if case.project.heating else {}),
        **_grid_items(case, project, baseline),
        **_fuel_items(case, project, baseline),
    }
    return items, sum((items[item] for item in OPERATING_ITEMS if item in items), assets.heater_avoided.operation)


@lru_cache(maxsize=1)
def _planned_debt(planned: Callable[[], Case]) -> Debt | None:
    """Its first design is the plan itself. Each further one begins a year later in the years of weather and outages."""
    plan = planned()
    settings = cast(ProsumerSettings, plan.project.model)
    orders = max(plan.energy.timeline.year_count, situations(plan)[0].conditions.outages.year_count)
    years = np.add.outer(np.arange(plan.horizon.years), np.arange(orders))
    case = replace(plan, chance=Chance(years, years))
    return books(settings, case, *(side.totals() for side in situations(case, settings.recovers_vat))).debt


def _depreciable(
    case: Case, assets: Assets, items: Mapping[Term, Floats], granted_fraction: Floats
) -> Iterator[Depreciable]:
    """Grants lower the first purchases in proportion. What the baseline would buy, it would also write off."""
    equipment, kept_fraction = equipment_of(case.project), 1 - granted_fraction[:, np.newaxis]
    bought = {**assets.kept, **assets.supply}
    if "heating.replaces" in equipment:
        old, bought["heating.source"] = assets.heater_avoided, assets.heater
        yield Depreciable(-old.purchase - old.replacement, equipment["heating.replaces"].depreciation_years)
    for key, costs in bought.items():
        yield Depreciable(costs.purchase * kept_fraction + costs.replacement, equipment[key].depreciation_years)
    if terms.CONNECTION in items:
        yield Depreciable(-items[terms.CONNECTION], None)


def _grid_items(case: Case, project: Totals, baseline: Totals) -> dict[Term, Floats]:
    grid, tariff, horizon = case.project.grid, case.project.tariff, case.horizon
    unserved_cost = horizon.rows(grid.unserved_cost_per_kwh) if grid else 0.0
    items = {
        shared.BILL_SAVED: with_year_0(baseline.borne_purchases - project.borne_purchases),
        terms.OUTAGES_AVOIDED: with_year_0(baseline.yearly.unserved_kwh - project.yearly.unserved_kwh) * unserved_cost,
    }
    if tariff and tariff.sell and case.project.is_connected:
        items[shared.ENERGY_SOLD] = with_year_0(project.proceeds - baseline.proceeds)
    if tariff and tariff.buy and grid and not grid.connected:
        items[terms.CONNECTION] = in_year(0, horizon.rows(grid.connection_cost)[:, 0], horizon.years)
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
