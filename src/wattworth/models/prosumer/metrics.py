"""The model's own metrics."""

from typing import TypeAlias

import numpy as np

from wattworth.core import catalogue as shared
from wattworth.core.arrays import Floats
from wattworth.core.catalogue import Term
from wattworth.core.noted import ExplainedValue, undefined, undefined_where
from wattworth.core.text import Text, say
from wattworth.dispatch.designs import stated
from wattworth.finance.discounting import present_value
from wattworth.finance.returns import payback
from wattworth.models.case import Case
from wattworth.models.prosumer import terms
from wattworth.models.prosumer.cautions import saves_by_going_without
from wattworth.models.prosumer.fuel import boilers, generator_litres
from wattworth.models.prosumer.ledger import Books
from wattworth.models.prosumer.running import NEGLIGIBLE_KWH, Running

Metrics: TypeAlias = dict[Term, Floats | ExplainedValue]


def metrics(case: Case, project: Running, baseline: Running, books: Books) -> Metrics:
    """All of them, in the catalogue's order."""
    found: Metrics = {
        terms.BILL: project.first_year("purchases") - project.first_year("proceeds"),
        terms.BASELINE_BILL: baseline.first_year("purchases") - baseline.first_year("proceeds"),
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
    return {terms.CASH_NPV: present_value(cash, case.schedule("discount_rate")), terms.CASH_PAYBACK: payback(cash)}


def _energy(project: Running) -> Metrics:
    once, wanted = project.once, project.first_year("wanted_kwh")
    used = np.maximum(once["renewable_kwh"] - once["exported_kwh"] - once["curtailed_kwh"], 0.0)
    own = np.maximum(wanted - project.first_year("unserved_kwh") - once["imported_kwh"], 0.0)
    return {
        shared.IMPORTED: once["imported_kwh"],
        shared.EXPORTED: once["exported_kwh"],
        terms.CURTAILED: once["curtailed_kwh"],
        terms.SELF_CONSUMPTION: _ratio(used, once["renewable_kwh"], say("There is no PV or wind output.")),
        terms.SELF_SUFFICIENCY: _ratio(own, wanted, say("There is no load.")),
        terms.UNSERVED_FRACTION: _ratio(project.first_year("unserved_kwh"), wanted, say("There is no load.")),
    }


def _reliability(case: Case, project: Running, baseline: Running) -> Metrics:
    unserved, before = project.first_year("unserved_kwh"), baseline.first_year("unserved_kwh")
    free = saves_by_going_without(case, project, baseline)
    warning = say("More than in the baseline, which the NPV counts as a saving. Set grid.unserved_cost_per_kwh.")
    return {
        shared.UNSERVED: ExplainedValue(
            np.broadcast_to(unserved, free.shape), lambda design: warning if free[design] else None
        ),
        terms.BASELINE_UNSERVED: before,
        terms.UNSERVED_HOURS: project.once["unserved_hours"],
        terms.BASELINE_UNSERVED_HOURS: baseline.once["unserved_hours"],
        terms.LONGEST_SPELL: project.once["longest_spell_hours"],
    }


def _equipment(case: Case, project: Running, baseline: Running) -> Metrics:
    no_battery = stated(case.number("battery.capacity_kwh"), 0) == 0
    return {
        terms.GENERATOR: project.first_year("generator_kwh"),
        terms.GENERATOR_HOURS: project.first_year("running_hours"),
        terms.FUEL_BURNED: generator_litres(case, project)[:, 1],
        terms.BASELINE_FUEL: generator_litres(case, baseline)[:, 1],
        terms.CYCLES: undefined_where(no_battery, project.first_year("cycles"), say("There is no battery.")),
    }


def _credit(case: Case, project: Running) -> Metrics:
    regimes = case.project.tariff.sell.values() if case.project.tariff else ()
    shown = [terms.CREDIT_EXPIRED, terms.CREDIT_LEFT] if any(regime.payout == "credit" for regime in regimes) else []
    shown += [terms.CREDIT_LEFT_KWH] if any(regime.netting == "yearly" for regime in regimes) else []
    return {term: project.once[term.name] for term in shown}


def _lcoe(case: Case, project: Running, baseline: Running, books: Books) -> ExplainedValue:
    """The new electrical equipment's costs, over the energy that it adds: load served plus exports, less imports.

    What an existing generator makes counts as an import, since the new equipment displaces both alike.
    """
    generator = case.project.generator

    def supplied(running: Running) -> Floats:
        totals = running.yearly
        taken = totals["bought_kwh"] + (totals["generator_kwh"] if generator and generator.existing else 0.0)
        return totals["wanted_kwh"] - totals["unserved_kwh"] + totals["sold_kwh"] - taken

    rates = case.schedule("discount_rate")
    added = present_value(supplied(project) - supplied(baseline), rates)
    generates = project.once["renewable_kwh"] > baseline.once["renewable_kwh"] + NEGLIGIBLE_KWH
    if generator and not generator.existing:
        generates = generates | (case.number("generator.rated_kw") > 0)
    return _ratio(present_value(books.supply_costs, rates), added * generates, say("The project adds no generation."))


def _co2_avoided(case: Case, project: Running, baseline: Running) -> Floats | ExplainedValue:
    def net_import(running: Running) -> Floats:
        return running.once["imported_kwh"] - running.once["exported_kwh"]

    per_kwh = case.number("grid.co2_kg_per_kwh")
    if np.isnan(per_kwh).any() and case.project.tariff and case.project.tariff.buy:
        return undefined(say("It needs grid.co2_kg_per_kwh."))
    avoided = (net_import(baseline) - net_import(project)) * stated(per_kwh, 0)
    litres = generator_litres(case, baseline)[:, 1] - generator_litres(case, project)[:, 1]
    avoided = avoided + litres * stated(case.number("generator.co2_kg_per_l"), 0)
    return sum((saved_kwh[:, 1] * boiler.co2_kg_per_kwh for _, boiler, saved_kwh in boilers(case)), avoided)
