"""The model's own metrics."""

from typing import TypeAlias

import numpy as np

from wattworth.core import catalogue as shared
from wattworth.core.arrays import Floats
from wattworth.core.catalogue import Term
from wattworth.core.designs import per_design, with_year_0
from wattworth.core.noted import ExplainedValue, undefined, undefined_where
from wattworth.core.text import Text, say
from wattworth.equipment.battery import Battery
from wattworth.finance.discounting import present_value
from wattworth.finance.returns import payback
from wattworth.models.case import Case
from wattworth.models.prosumer import terms
from wattworth.models.prosumer.cautions import saves_by_going_without
from wattworth.models.prosumer.ledger import Books, boilers, generator_litres
from wattworth.models.prosumer.situations import NEGLIGIBLE_KWH, Totals

Metrics: TypeAlias = dict[Term, Floats | ExplainedValue]


def metrics(case: Case, project: Totals, baseline: Totals, books: Books) -> Metrics:
    """All of them, in the catalogue's order."""
    found: Metrics = {
        terms.BILL: project.purchases[0] - project.proceeds[0],
        terms.BASELINE_BILL: baseline.purchases[0] - baseline.proceeds[0],
        shared.LCOE: _lcoe(case, project, baseline, books),
        terms.CO2_AVOIDED: _co2_avoided(case, project, baseline),
        **_money_alone(case, books),
        **_energy(project),
        **_reliability(case, project, baseline),
        **_equipment(case, project, baseline),
        **_credit(case, project),
    }
    return {term: found[term] for term in terms.METRICS if term in found}


def _ratio(part: Floats, whole: Floats, reason: Text) -> ExplainedValue:
    missing = whole <= NEGLIGIBLE_KWH
    return undefined_where(missing, part / np.where(missing, 1.0, whole), reason)


def _money_alone(case: Case, books: Books) -> Metrics:
    money = (amounts for item, amounts in books.items.items() if item != terms.OUTAGES_AVOIDED)
    cash = sum(money, np.zeros((1, case.horizon.years + 1)))
    return {terms.CASH_NPV: present_value(cash, case.discount_rates), terms.CASH_PAYBACK: payback(cash)}


def _energy(project: Totals) -> Metrics:
    first, wanted = project.first_year, project.yearly.wanted_kwh[0]
    used = np.maximum(first.renewable_kwh - first.exported_kwh - first.curtailed_kwh, 0.0)
    own = np.maximum(wanted - project.yearly.unserved_kwh[0] - first.imported_kwh, 0.0)
    return {
        shared.IMPORTED: first.imported_kwh,
        shared.EXPORTED: first.exported_kwh,
        terms.CURTAILED: first.curtailed_kwh,
        terms.SELF_CONSUMPTION: _ratio(used, first.renewable_kwh, say("There is no PV or wind output.")),
        terms.SELF_SUFFICIENCY: _ratio(own, wanted, say("There is no load.")),
        terms.UNSERVED_FRACTION: _ratio(project.yearly.unserved_kwh[0], wanted, say("There is no load.")),
    }


def _reliability(case: Case, project: Totals, baseline: Totals) -> Metrics:
    unserved, before = project.yearly.unserved_kwh[0], baseline.yearly.unserved_kwh[0]
    free = saves_by_going_without(case, project, baseline)
    warning = say("More than in the baseline, which the NPV counts as a saving. Set grid.unserved_cost_per_kwh.")
    return {
        shared.UNSERVED: ExplainedValue(
            np.broadcast_to(unserved, free.shape), lambda design: warning if free[design] else None
        ),
        terms.BASELINE_UNSERVED: before,
        terms.UNSERVED_HOURS: project.first_year.unserved_hours,
        terms.BASELINE_UNSERVED_HOURS: baseline.first_year.unserved_hours,
        terms.LONGEST_SPELL: project.first_year.longest_spell_hours,
    }


def _equipment(case: Case, project: Totals, baseline: Totals) -> Metrics:
    no_battery = Battery.of(case.project.battery).capacity_kwh == 0
    return {
        terms.GENERATOR: project.yearly.generator_kwh[0],
        terms.GENERATOR_HOURS: project.yearly.running_hours[0],
        terms.FUEL_BURNED: generator_litres(case, project)[0],
        terms.BASELINE_FUEL: generator_litres(case, baseline)[0],
        terms.CYCLES: undefined_where(no_battery, project.yearly.cycles[0], say("There is no battery.")),
    }


def _credit(case: Case, project: Totals) -> Metrics:
    regimes, credit = case.project.tariff.sell.values() if case.project.tariff else (), project.credit
    found: Metrics = (
        {terms.CREDIT_LEFT_KWH: credit.left_kwh} if any(each.netting == "yearly" for each in regimes) else {}
    )
    if any(each.payout == "credit" for each in regimes):
        found |= {terms.CREDIT_EXPIRED: credit.expired, terms.CREDIT_LEFT: credit.left}
    return found


def _lcoe(case: Case, project: Totals, baseline: Totals, books: Books) -> ExplainedValue:
    """The new electrical equipment's costs, over the energy that it adds: load served plus exports, less imports.

    What an existing generator makes counts as an import, since the new equipment displaces both alike.
    """
    generator = case.project.generator

    def supplied(totals: Totals) -> Floats:
        taken = totals.bought_kwh + (totals.yearly.generator_kwh if generator and generator.existing else 0.0)
        return with_year_0(totals.yearly.wanted_kwh - totals.yearly.unserved_kwh + totals.sold_kwh - taken)

    rates = case.discount_rates
    added = present_value(supplied(project) - supplied(baseline), rates)
    generates = project.first_year.renewable_kwh > baseline.first_year.renewable_kwh + NEGLIGIBLE_KWH
    if generator and not generator.existing:
        generates = generates | (per_design(generator.rated_kw) > 0)
    return _ratio(present_value(books.supply_costs, rates), added * generates, say("The project adds no generation."))


def _co2_avoided(case: Case, project: Totals, baseline: Totals) -> Floats | ExplainedValue:
    def net_import(totals: Totals) -> Floats:
        return totals.first_year.imported_kwh - totals.first_year.exported_kwh

    grid, generator = case.project.grid, case.project.generator
    per_kwh = grid.co2_kg_per_kwh if grid else None
    if per_kwh is None and case.project.tariff and case.project.tariff.buy:
        return undefined(say("It needs grid.co2_kg_per_kwh."))
    avoided: Floats = (net_import(baseline) - net_import(project)) * per_design(per_kwh, 0)
    litres = generator_litres(case, baseline)[0] - generator_litres(case, project)[0]
    avoided = avoided + litres * per_design(generator.co2_kg_per_l if generator else 0)
    for boiler, saved_kwh in boilers(case):
        avoided = avoided + saved_kwh[0] * boiler.co2_kg_per_kwh
    return avoided
