"""Wind, PV and a battery without a grid: Kurbatova, Sotnyk and Perederii, 2024, doi:10.30525/978-9934-26-480-1-17."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from wattworth.core import catalogue as shared
from wattworth.core.arrays import Floats
from wattworth.core.equipment import Equipment
from wattworth.core.errors import InputError, Problem
from wattworth.core.noted import ExplainedValue, undefined
from wattworth.core.settings import Role
from wattworth.core.text import Note, Text, say
from wattworth.equipment.battery import BatterySettings
from wattworth.equipment.inverter import InverterSettings
from wattworth.generation.pv.settings import PvSettings
from wattworth.generation.wind.settings import WindSettings
from wattworth.models.case import Case
from wattworth.models.contract import Detail, Model, Outcome
from wattworth.models.headline import Headline
from wattworth.models.project import Project, one_source, unread_energy, unused_heating
from wattworth.models.published.off_grid_hybrid import charts, equations
from wattworth.models.published.off_grid_hybrid.balance import (
    EnergyBalance,
    equipment_cost,
    first_year_flows,
    generation_kw,
    is_dispatched,
    shortfall,
    supply_of,
)
from wattworth.models.published.off_grid_hybrid.settings import OffGridSettings
from wattworth.models.published.terms import EQUITY_NPV, OWNERS_VALUE
from wattworth.models.yields import HEATING_MONEY, load_kw

_EQUIPMENT: dict[str, type[Equipment]] = {
    "pv": PvSettings,
    "wind": WindSettings,
    "battery": BatterySettings,
    "inverter": InverterSettings,
}

_SHORTAGE_WORTH_A_WARNING = 0.01
_UNREAD = Role.UPKEEP | Role.LIFE | Role.TAX | Role.EXISTING | Role.ON_GRID


def problems(settings: OffGridSettings, project: Project) -> Iterator[Problem]:
    """What settings alone reveal."""
    generation, consumption = settings.generation_kwh_per_year, settings.consumption_kwh_per_year
    yield from one_source(project, "model.generation_kwh_per_year", generation, "pv", "wind")
    yield from one_source(project, "model.consumption_kwh_per_year", consumption, "load", "heating")
    yield from unread_energy(project)
    yield from unused_heating(project)
    yield from _capex_problems(settings, project)
    for block, given in (("battery", project.battery), ("inverter", project.inverter)):
        if given and not is_dispatched(settings):
            what = "is read only by the hourly dispatch, which needs pv or wind, and load."
            yield Problem(what, "Remove it, or give those in place of the stated kWh.", block)
    if generation is not None and consumption is not None:
        yield from shortfall(generation, settings.households * consumption, settings.households)
    if settings.financing:
        yield from equations.ineligible(settings.financing)
    if settings.financing and settings.capex:
        try:
            capex = project.horizon.over(settings.capex)[0]
            equations.capital_of(settings.financing, capex, settings.households, project.horizon)
        except InputError as error:
            yield from error.problems


def _capex_problems(settings: OffGridSettings, project: Project) -> Iterator[Problem]:
    blocks = zip(_EQUIPMENT, (project.pv, project.wind, project.battery, project.inverter), strict=True)
    priced = [
        f"{name}.{key}" for name, block in blocks if block for key in block.changed(*block.keys_with(Role.PURCHASE))
    ]
    if settings.capex is not None and priced:
        what = f"is stated, but it would also come from {priced[0]}."
        yield Problem(what, "Give one, not both: write capex: null, or remove the equipment's costs.", "model.capex")
    elif settings.capex is None and not priced:
        yield Problem(
            "is missing.", "State it, or give the equipment its costs, such as pv.capex_per_kw.", "model.capex"
        )


_ASSUMED_MET = undefined(say("The load is taken to be always met, as in the paper."))


def appraise(settings: OffGridSettings, case: Case) -> Outcome:
    """Value the energy that the households get at the retail price."""
    horizon, supply = case.horizon, supply_of(settings, case)
    capex = equipment_cost(case) if settings.capex is None else horizon.over(settings.capex)[0]
    capital = (
        equations.capital_of(settings.financing, capex, settings.households, horizon) if settings.financing else None
    )
    rates = capital.wacc if capital else case.discount_rates[0]
    ledger = equations.ledger(settings, horizon, capex, supply.served_kwh)
    worth = equations.present_values(ledger, supply.served_kwh, supply.generated_kwh, rates)
    npv = worth.bill_saved - worth.cost
    return Outcome(
        capex=capex,
        ledger=ledger,
        discount_rates=rates,
        metrics={
            shared.LCOE: _ratio(worth.cost, worth.consumed_kwh, say("No energy is delivered.")),
            equations.LCOE_GENERATED: _ratio(worth.cost, worth.generated_kwh, say("No energy is generated.")),
            equations.PROFITABILITY_INDEX: _ratio(
                worth.bill_saved - worth.operation, worth.fixed, say("Nothing is invested.")
            ),
            equations.NPV_PER_HOUSEHOLD: npv / settings.households,
            **(_financing_metrics(capital, ledger) if capital else {EQUITY_NPV: npv}),
            shared.GENERATION: supply.generated_kwh[0],
            **({} if supply.curtailed_kwh is None else {shared.CURTAILED: supply.curtailed_kwh}),
            **({shared.LOAD: supply.wanted_kwh[0]} if case.energy.load else {}),
            equations.SERVED: supply.served_kwh[0],
            shared.UNSERVED: _ASSUMED_MET if supply.unserved_kwh is None else supply.unserved_kwh[0],
        },
        detail=lambda: _detail(settings, case, worth),
        notes=_shortage_warning(supply),
    )


def _shortage_warning(supply: EnergyBalance) -> tuple[Note, ...]:
    """A smaller plant always looks cheaper here, since the hours without power cost only their retail price."""
    served, wanted = supply.served_kwh[1:].sum(), supply.wanted_kwh[1:].sum()
    if served >= (1 - _SHORTAGE_WORTH_A_WARNING) * wanted:
        return ()
    return (Note("warning", say("The plant serves only {share:.0%} of the load.", share=served / wanted)),)


def _ratio(amount: float, base: float, why_not: Text) -> float | ExplainedValue:
    # What rounding leaves of a load that is wholly unserved is no base.
    return amount / base if base > 1e-6 else undefined(why_not)


def _financing_metrics(capital: equations.Capital, ledger: dict[shared.Term, Floats]) -> dict[shared.Term, float]:
    return {
        EQUITY_NPV: capital.equity_npv(np.sum(list(ledger.values()), axis=0)),
        equations.WACC: capital.wacc[0],
        equations.EQUITY_SHARE: capital.equity_fraction,
        equations.BORROWED: capital.loan,
    }


def _detail(settings: OffGridSettings, case: Case, worth: equations.PresentValues) -> Detail:
    detail = Detail((charts.npv_by_price(worth),) if worth.consumed_kwh > 1e-6 else ())
    if not case.energy.load:
        return detail
    timeline, load = case.energy.timeline, settings.households * load_kw(case)
    wanted = timeline.monthly_totals(load)
    detail = replace(detail, hourly={shared.LOAD_POWER: timeline.replay(load)}, monthly={shared.LOAD: wanted})
    if settings.households > 1:  # The shared chart would show the load of one.
        both = charts.energy_by_month(timeline.monthly_totals(generation_kw(case)), wanted)
        detail = replace(detail, charts=(*detail.charts, both))
    if not is_dispatched(settings):
        return detail
    flows = first_year_flows(settings, case)
    unserved = timeline.monthly_totals(flows.unserved)
    return Detail(
        (*detail.charts, charts.served_by_month(wanted - unserved, unserved)),
        {**detail.hourly, shared.UNSERVED_POWER: flows.unserved, shared.STORED: flows.stored_kwh},
        {**detail.monthly, equations.SERVED: wanted - unserved, shared.UNSERVED: unserved},
    )


class OffGridHeadline(Headline):
    """The paper's NPV, and beside it the owner's."""

    other_measures = (OWNERS_VALUE,)


MODEL = Model(
    settings=OffGridSettings,
    appraise=appraise,
    metrics=(shared.LCOE, EQUITY_NPV, shared.GENERATION, shared.CURTAILED, shared.UNSERVED, *equations.METRICS),
    items=(shared.INVESTMENT, shared.BILL_SAVED, shared.OPERATION, equations.DECOMMISSIONING),
    columns=(shared.UNSERVED_POWER, shared.STORED, equations.SERVED, shared.UNSERVED),
    reads=("weather", "load", "heating", *_EQUIPMENT),
    ignores=(
        *(key for name, block in _EQUIPMENT.items() for key in block.keys_with(_UNREAD, name)),
        "inverter.standby_kw",
        *HEATING_MONEY,
    ),
    problems=problems,
    headline=OffGridHeadline,
    sets_discount_rate=lambda settings: settings.financing is not None,
)
