"""What a design's own numbers make wrong or easy to misread. Rules that settings alone decide are in `settings`."""

from collections.abc import Iterator

import numpy as np

from wattworth.core.arrays import Flags
from wattworth.core.designs import per_design
from wattworth.core.errors import DesignError, Problem
from wattworth.core.quantities import shortest
from wattworth.core.schedule import ZERO
from wattworth.core.text import Note, Text, say
from wattworth.models.case import Case
from wattworth.models.prosumer import terms
from wattworth.models.prosumer.ledger import Books
from wattworth.models.prosumer.settings import heats_with_fuel
from wattworth.models.prosumer.situations import NEGLIGIBLE_KWH, Situation, Totals

_ROUNDING = 1e-9


def refuse_oversized(case: Case, situation: Situation) -> None:
    """A plant may not earn under a regime that does not admit it."""
    sizes = sum(case.pv_kw().values(), case.wind_kw())
    for sale in situation.rates.sales if situation.rates else ():
        if sale.regime and (most := sale.regime.max_kw) is not None and sizes.max() > most + _ROUNDING:
            key, largest = f"tariff.sell.{sale.name}", shortest(round(float(sizes.max()), 6))
            what = f"is {shortest(most)}, but PV and wind together have {largest} kW."
            fix = f"Make the plant smaller, drop this regime with {key}: null, or write the limit that applies to you."
            raise DesignError(Problem(what, fix, f"{key}.max_kw"), sizes.tolist())


def saves_by_going_without(case: Case, project: Totals, baseline: Totals) -> Flags:
    """The designs that serve less than the baseline at no cost, so that energy never bought counts as a gain."""
    cost = case.horizon.rows(case.project.grid.unserved_cost_per_kwh)[:, 1] if case.project.grid else 0.0
    more = project.yearly.unserved_kwh[0] > baseline.yearly.unserved_kwh[0] + NEGLIGIBLE_KWH
    return np.asarray(more & (cost == 0))


def warnings(case: Case, situation: Situation, project: Totals, baseline: Totals, books: Books) -> tuple[Note, ...]:
    """Each holds for at least one of the designs."""
    texts = (*_of_plant(case, situation), *_of_idle_settings(case), *_of_money(case, project, baseline, books))
    return tuple(Note("warning", text) for text in texts)


def _of_plant(case: Case, situation: Situation) -> Iterator[Text]:
    system, sales = situation.conditions.system, situation.rates.sales if situation.rates else ()
    if (system.pv.output or system.wind.output) and (unsold := [sale for sale in sales if sale.regime is None]):
        year = case.horizon.start_year + unsold[0].years.start
        yield say("No regime of tariff.sell holds from {year}, so nothing is exported.", year=year)
    needs_one = system.pv.total_kw + system.battery.capacity_kwh > 0
    if case.project.inverter and (needs_one & (system.inverter.rated_kw == 0)).any():
        yield say(
            "An inverter of size zero costs nothing and limits nothing, so PV and the battery run as if they had "
            "their own. Give inverter.rated_kw a size, or a range that starts above zero."
        )


def _of_idle_settings(case: Case) -> Iterator[Text]:
    """These are no faults, since a sweep or a part may turn the switch that they wait for."""
    battery, grid = case.project.battery, case.project.grid
    if battery and battery.cheap_hours_target_fraction < 1 and not battery.charge_in_cheap_hours:
        yield say("battery.cheap_hours_target_fraction has no effect without battery.charge_in_cheap_hours: true.")
    if grid and grid.connected and grid.connection_cost != ZERO:
        yield say("grid.connection_cost has no effect without grid.connected: false.")


def _of_money(case: Case, project: Totals, baseline: Totals, books: Books) -> Iterator[Text]:
    if books.items[terms.OUTAGES_AVOIDED].any():
        yield say(
            "The NPV, IRR and paybacks include a value placed on unserved energy, which is not money. "
            "The figures for money alone are given beside them."
        )
    if saves_by_going_without(case, project, baseline).any():
        yield say(
            "More load goes without power than in the baseline, and the NPV counts that as a saving. "
            "Set grid.unserved_cost_per_kwh."
        )
    sheds = (grid := case.project.grid) and grid.outages and (per_design(grid.critical_load_fraction) < 1).any()
    if sheds and len(set(heats_with_fuel(case.project))) > 1:
        yield say(
            "In outages electric heating is cut with the rest of the load, while the boiler burns on. The NPV counts "
            "the heat forgone as a saving. To compare equal heat, set grid.critical_load_fraction to 1."
        )
    if (heating := case.project.heating) and not heating.replaces and books.items[terms.HEATER_AVOIDED].any():
        yield say("The baseline buys the same heat source, so its costs cancel. Name the old one in heating.replaces.")
