"""The model's own metrics, and what a design's numbers make wrong or easy to misread."""

from collections.abc import Iterator

import numpy as np

from wattworth.core import catalogue as shared
from wattworth.core.arrays import Flags, Floats, per_design, with_year_0
from wattworth.core.errors import DesignError, Problem
from wattworth.core.noted import ExplainedValue, undefined, undefined_where
from wattworth.core.quantities import in_watts, shortest
from wattworth.core.schedule import ZERO
from wattworth.core.text import Note, Text, say
from wattworth.equipment.battery import Battery
from wattworth.models.case import Case
from wattworth.models.prosumer import terms
from wattworth.models.prosumer.backup import Backup
from wattworth.models.prosumer.ledger import Books, boilers, generator_litres
from wattworth.models.prosumer.savings import Metrics, Savings
from wattworth.models.prosumer.settings import heats_with_fuel
from wattworth.models.prosumer.situations import NEGLIGIBLE_KWH, Situation, Totals
from wattworth.models.prosumer.trading import NO_BATTERY, Trading

_ROUNDING = 1e-9
_MOST_STANDBY = 0.25
_FINEST_MINUTES = 15


def metrics(
    case: Case, project: Totals, baseline: Totals, books: Books, backup: Backup, trading: Trading, outlooks: Metrics
) -> Metrics:
    """All of them, in the catalogue's order."""
    savings = Savings(books, case.horizon.currency)
    cash_npv = savings.cash_npv
    found: Metrics = {
        terms.BILL: project.first_bill,
        terms.BASELINE_BILL: baseline.first_bill,
        terms.BATTERY_SAVING: trading.battery_saving(),
        shared.LCOE: _lcoe(case, project, baseline, books),
        terms.CO2_AVOIDED: _co2_avoided(case, project, baseline),
        **savings.metrics(),
        **backup.metrics(books, cash_npv),
        **outlooks,
        **_each_household(backup.settings.households, case, books, cash_npv),
        **(books.debt.metrics() if books.debt else {}),
        **_energy(case, project),
        **_reliability(case, project, baseline),
        **_equipment(case, project, baseline),
        **_sales(case, project),
    }
    ordered = {term: found[term] for term in terms.METRICS if term in found}
    if (load := case.project.load) and (load.measured_under_outages or load.flexible):
        ordered[shared.LOAD] = project.yearly.wanted_kwh[0] + project.first_year.shed_kwh
    return ordered


def _ratio(part: Floats, whole: Floats, reason: Text) -> ExplainedValue:
    missing = whole <= NEGLIGIBLE_KWH
    return undefined_where(missing, part / np.where(missing, 1.0, whole), reason)


def _each_household(households: int | None, case: Case, books: Books, cash_npv: Floats) -> Metrics:
    if households is None:
        return {}
    months = books.worth(with_year_0(np.full((case.horizon.years, 1), 12.0)))
    return {terms.HOUSEHOLD_CAPEX: books.capex / households, terms.HOUSEHOLD_MONTH: -cash_npv / months / households}


def _energy(case: Case, project: Totals) -> Metrics:
    first, wanted = project.first_year, project.yearly.wanted_kwh[0]
    used = np.maximum(first.renewable_kwh - first.exported_kwh - first.curtailed_kwh, 0.0)
    own = np.maximum(wanted - project.yearly.unserved_kwh[0] - first.imported_kwh, 0.0)
    shares = {
        terms.SELF_CONSUMPTION: _ratio(used, first.renewable_kwh, say("There is no PV or wind output.")),
        terms.SELF_SUFFICIENCY: _ratio(own, wanted, say("There is no load.")),
    }
    if (battery := case.project.battery) and battery.may_export and battery.may_charge_from_grid:
        resold = say("Energy that the battery buys and sells again lowers this share.")
        shares = {term: share.with_notes(lambda _: resold) for term, share in shares.items()}
    return {
        **shares,
        shared.IMPORTED: first.imported_kwh,
        shared.EXPORTED: first.exported_kwh,
        shared.CURTAILED: first.curtailed_kwh,
        terms.UNSERVED_FRACTION: _ratio(project.yearly.unserved_kwh[0], wanted, say("There is no load.")),
    }


def _reliability(case: Case, project: Totals, baseline: Totals) -> Metrics:
    unserved, before = project.yearly.unserved_kwh[0], baseline.yearly.unserved_kwh[0]
    free = saves_by_going_without(case, project, baseline)
    warning = say("More than in the baseline, which the NPV counts as a saving.\nSet grid.unserved_cost_per_kwh.")
    return {
        shared.UNSERVED: ExplainedValue(
            np.broadcast_to(unserved, free.shape), lambda design: warning if free[design] else None
        ),
        terms.BASELINE_UNSERVED: before,
    }


def _equipment(case: Case, project: Totals, baseline: Totals) -> Metrics:
    no_battery = Battery.of(case.project.battery).capacity_kwh == 0
    return {
        terms.GENERATOR: project.yearly.generator_kwh[0],
        terms.GENERATOR_HOURS: project.yearly.running_hours[0],
        terms.FUEL_BURNED: generator_litres(case, project)[0],
        terms.BASELINE_FUEL: generator_litres(case, baseline)[0],
        terms.CYCLES: undefined_where(no_battery, project.yearly.cycles[0], NO_BATTERY),
    }


def _sales(case: Case, project: Totals) -> Metrics:
    regimes, credit = case.project.tariff.sell.values() if case.project.tariff else (), project.credit
    found: Metrics = {}
    if regimes:
        found[terms.CAPTURE_PRICE] = _ratio(project.gross_proceeds[0], project.paid_kwh[0], say("Nothing is sold."))
    if any(each.netting == "yearly" for each in regimes):
        found[terms.CREDIT_LEFT_KWH] = credit.left_kwh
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

    added = books.worth(supplied(project) - supplied(baseline))
    generates = project.first_year.renewable_kwh > baseline.first_year.renewable_kwh + NEGLIGIBLE_KWH
    if generator and not generator.existing:
        generates = generates | (per_design(generator.rated_kw) > 0)
    return _ratio(books.worth(books.supply_costs), added * generates, say("The project adds no generation."))


def _co2_avoided(case: Case, project: Totals, baseline: Totals) -> Floats | ExplainedValue:
    def net_import(totals: Totals) -> Floats:
        return totals.first_year.imported_kwh - totals.first_year.exported_kwh

    grid, generator = case.project.grid, case.project.generator
    per_kwh = grid.co2_kg_per_kwh if grid else None
    if per_kwh is None and case.project.tariff and case.project.tariff.buy:
        return undefined(say("The grid's emissions are not given.\nIt needs grid.co2_kg_per_kwh."))
    avoided = (net_import(baseline) - net_import(project)) * per_design(per_kwh, 0)
    litres = generator_litres(case, baseline)[0] - generator_litres(case, project)[0]
    avoided = avoided + litres * per_design(generator.co2_kg_per_l if generator else 0)
    for boiler, saved_kwh in boilers(case, project, baseline):
        avoided = avoided + saved_kwh[0] * boiler.co2_kg_per_kwh
    return np.asarray(avoided)


def refuse_oversized(case: Case, situation: Situation) -> None:
    """A plant may not earn under a regime that does not admit it."""
    sizes = sum(case.pv_kw().values(), case.wind_kw())
    for sale in situation.rates.sales if situation.rates else ():
        if sale.regime and (most := sale.regime.max_kw) is not None and sizes.max() > most + _ROUNDING:
            key, largest = f"tariff.sell.{sale.name}", shortest(round(float(sizes.max()), 6))
            what = f"is {shortest(most)}, but PV and wind together have {largest} kW."
            fix = f"Make the plant smaller, drop this regime with {key}: null, or write the limit that applies to you."
            plain = say(
                "The chosen way of selling admits {most:g} kW, but the plant has {size:g} kW. "
                "Make it smaller, or sell in another way.",
                most=most,
                size=float(largest),
            )
            raise DesignError(Problem(what, fix, f"{key}.max_kw", plain=plain), sizes.tolist())


def refuse_standby(case: Case, situation: Situation) -> None:
    """Data sheets give it in W. At night it comes from the grid, so it needs a price."""
    inverter = situation.conditions.system.inverter
    if situation.rates and not (case.project.tariff and case.project.tariff.buy) and inverter.standby_kw.any():
        what = "is missing, but inverter.standby_kw is drawn from the grid at night."
        fix = "Add it, as in tariff: {buy: {price_per_kwh: 4.32}}, or remove standby_kw."
        raise DesignError(Problem(what, fix, "tariff.buy"), (inverter.standby_kw > 0).tolist())
    if (is_wrong := inverter.standby_kw > _MOST_STANDBY * inverter.rated_kw).any():
        standby_kw = float(inverter.standby_kw.max())
        what = f"is {shortest(standby_kw)} kW, which is over {_MOST_STANDBY:.0%} of inverter.rated_kw."
        plain = say(
            "This is over {share:.0%} of the inverter's power. {fix}", share=_MOST_STANDBY, fix=in_watts(standby_kw)
        )
        problem = Problem(what, str(in_watts(standby_kw)), "inverter.standby_kw", plain=plain)
        raise DesignError(problem, is_wrong.tolist())


def saves_by_going_without(case: Case, project: Totals, baseline: Totals) -> Flags:
    """The designs that serve less than the baseline at no cost, so that energy never bought counts as a gain."""
    cost = case.horizon.rows(case.project.grid.unserved_cost_per_kwh)[:, 1] if case.project.grid else 0.0
    own, before = project.yearly, baseline.yearly
    more = own.unserved_kwh[0] > before.unserved_kwh[0] + NEGLIGIBLE_KWH
    heating = case.project.heating
    if heating and heating.replaces and (heating.replaces.kind != "boiler" or heating.replaces.needs_power):
        # Both sides go without heat in the same hours, though their sources would have taken different kWh.
        more = more & (own.dark.hours[0] > before.dark.hours[0] + _ROUNDING)
    return np.asarray(more & (cost == 0))


def warnings(case: Case, situation: Situation, project: Totals, baseline: Totals, books: Books) -> tuple[Note, ...]:
    """Each holds for at least one of the designs."""
    texts = (
        *books.assets.warnings,
        *_of_plant(case, situation),
        *_of_idle_settings(case),
        *_of_money(case, project, baseline, books),
        *_of_boilers(case, project, baseline),
    )
    return tuple(Note("warning", text) for text in texts)


def _of_plant(case: Case, situation: Situation) -> Iterator[Text]:
    system, sales = situation.conditions.system, situation.rates.sales if situation.rates else ()
    if system.can_export and (unsold := [sale for sale in sales if sale.regime is None]):
        year = case.horizon.start_year + unsold[0].years.start
        yield say("No regime of sale holds from {year}, so nothing is exported.\nAdd one to tariff.sell.", year=year)
    netted = [sale.name for sale in sales if sale.regime and sale.is_netted and not sale.regime.by_zone]
    if system.can_export and netted and situation.rates and situation.rates.settings.zones:
        yield say(
            "Exports are taken to cancel the imports of all zones in proportion. A supplier that nets each zone "
            "apart may send a very different bill.\n"
            "For that, write by_zone: true under {key}.",
            key=f"tariff.sell.{netted[0]}",
        )
    if situation.rates and situation.rates.demand and (minutes := case.project.step_minutes) > _FINEST_MINUTES:
        yield say(
            "Demand charges are billed on the mean import of {minutes} minutes. If the meter counts quarter hours, or "
            "the load is not a measured one, the real peaks are higher and the saving is unsure.",
            minutes=minutes,
        )
    needs_one = system.pv.total_kw + system.battery.capacity_kwh > 0
    if case.project.inverter and (needs_one & (system.inverter.rated_kw == 0)).any():
        yield say(
            "An inverter of size zero costs nothing and limits nothing, so PV and the battery run as if they had "
            "their own.\n"
            "Give inverter.rated_kw a size, or a range that starts above zero."
        )


def _of_idle_settings(case: Case) -> Iterator[Text]:
    """These are no faults, since a sweep or a part may turn the switch that they wait for."""
    battery, grid, tariff = case.project.battery, case.project.grid, case.project.tariff
    for name, regime in tariff.sell.items() if tariff and not (tariff.buy and tariff.buy.zones) else ():
        if regime.by_zone:
            yield say("{key} has no effect without tariff.buy.zones.", key=f"tariff.sell.{name}.by_zone")
    if battery and battery.cheap_hours_target_fraction < 1 and not battery.charge_in_cheap_hours:
        yield say("battery.cheap_hours_target_fraction has no effect without battery.charge_in_cheap_hours: true.")
    if grid and grid.connected and grid.connection_cost != ZERO:
        yield say("grid.connection_cost has no effect without grid.connected: false.")


def _of_money(case: Case, project: Totals, baseline: Totals, books: Books) -> Iterator[Text]:
    if books.debt:
        yield from books.debt.warnings()
    if books.debt and books.debt.loan.dscr is not None and case.energy.timeline.year_count > 1:
        yield say(
            "The loan's payments follow each year's own weather, which no contract can, so the cover looks "
            "steadier than it would be.\n"
            "risk shapes them to the mean weather, and tells how often the cover fails."
        )
    if books.items[terms.OUTAGES_AVOIDED].any():
        yield say(
            "\n"
            "The NPV, IRR and paybacks include a value placed on unserved energy, which is not money. The figures "
            "for money alone are given beside them."
        )
    if saves_by_going_without(case, project, baseline).any():
        yield say(
            "More load goes without power than in the baseline, and that counts as a saving.\n"
            "Set grid.unserved_cost_per_kwh."
        )
    if (heating := case.project.heating) and not heating.replaces and books.items[terms.HEATER_AVOIDED].any():
        yield say("The baseline buys the same heat source, so its costs cancel.\nName the old one in heating.replaces.")


def _of_boilers(case: Case, project: Totals, baseline: Totals) -> Iterator[Text]:
    heating, grid = case.project.heating, case.project.grid
    if not (heating and grid and grid.outages and grid.connected):
        return
    sources = {"heating.source": heating.source, "heating.replaces": heating.replaces}
    is_against_electricity = len(set(heats_with_fuel(case.project))) > 1
    for key, boiler in ((key, each) for key, each in sources.items() if each and each.kind == "boiler"):
        if not boiler.needs_power:
            is_cut = not heating.critical and project.first_year.shed_kwh.any()
            if is_against_electricity and is_cut:
                yield say(
                    "In outages electric heating is cut, while the boiler burns on. The heat forgone counts as a "
                    "saving.\n"
                    "To compare equal heat, write heating.critical: true."
                )
            continue
        if boiler.pump_kw is None:
            yield say(
                "The boiler stops when it has no power, but its pump is taken to draw nothing.\n"
                "Give {key}.pump_kw, or write {key}.needs_power: false if it runs without electricity.",
                key=key,
            )
        if boiler.fuel_price_per_unit is None and (baseline.yearly.unburnt_kwh != project.yearly.unburnt_kwh).any():
            yield say(
                "The boiler burns on in the outages that are covered, at no cost.\nGive {key}.fuel_price_per_unit.",
                key=key,
            )
        if is_against_electricity and grid.unserved_cost_per_kwh != ZERO:
            yield say(
                "The value on power in outages counts the kWh of electric heating, but not the heat that the boiler "
                "fails to give. Compare the two in money alone."
            )
