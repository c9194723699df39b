"""The cumulative cost method (metoda kosztów narastających) for sources of heat and power."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from wattworth.core.arrays import Floats
from wattworth.core.catalogue import DISCOUNTED_PAYBACK, IRR, LOAD, LOAD_POWER, PAYBACK, Term
from wattworth.core.errors import InputError, Problem
from wattworth.core.noted import ExplainedValue, undefined
from wattworth.core.text import Label, Note, Text, listed, say
from wattworth.finance.discounting import discount_factors
from wattworth.load.heating_settings import Heater, source_words
from wattworth.models.case import Case
from wattworth.models.contract import Detail, Model, Outcome
from wattworth.models.project import Project, one_source, unread_energy
from wattworth.models.published.cumulative_cost import charts, equations
from wattworth.models.published.cumulative_cost.headline import PLANTS, CostHeadline
from wattworth.models.published.cumulative_cost.settings import (
    CONSUMABLES,
    COP_CURVE_KEYS,
    CumulativeCostSettings,
    Plant,
)
from wattworth.models.yields import HEATING_MONEY, yearly_kwh

TOLERANCE = 0.01


def problems(settings: CumulativeCostSettings, project: Project) -> Iterator[Problem]:
    """What settings alone reveal. With `heating`, what is delivered is known only later."""
    found = [*unread_energy(project)]
    for installation, plants in settings.installations().items():
        for name, plant in plants.items():
            key = f"{installation}.{name}"
            found += one_source(project, f"{key}.full_load_hours", plant.full_load_hours, "heating")
            checks = (_cop_problems, _consumables_problems, _funding_problems)
            found += (problem.under(key) for check in checks for problem in check(plant, project))
    source = project.heating.source if project.heating else None
    kinds = {plant.kind for plants in settings.installations().values() for plant in plants.values()}
    if source and not (source.kind == "heat_pump" and "heat_pump" in kinds):
        what = "is read only for a heat pump's COP, since model.plants meet the demand."
        found.append(Problem(what, "Remove it.", "heating.source"))
    yield from found
    if not (found or project.heating) and settings.reference_plants:
        own, reference = (
            equations.stated_delivery(plants, project.horizon) for plants in settings.installations().values()
        )
        yield from unequal(own, reference, hourly=False)


def unequal(own: equations.Delivery, reference: equations.Delivery, hourly: bool) -> Iterator[Problem]:
    """Both deliver the same energy in every year, and the same peak power, within 1%."""
    ours, theirs = max(zip(own.heat_kwh, reference.heat_kwh, strict=True), key=lambda kwh: abs(kwh[0] - kwh[1]))
    if _differ(ours, theirs):
        what = f"deliver {ours:,.0f} kWh a year, but reference_plants deliver {theirs:,.0f} kWh."
        how = "Add a plant or capacity_kw" if hourly else "Change capacity_kw or full_load_hours"
        yield Problem(what, f"{how} until both deliver the same energy, within 1%.", "model.plants")
    if _differ(own.peak_kw, reference.peak_kw):
        ours, theirs = round(own.peak_kw, 2), round(reference.peak_kw, 2)
        what = f"have a peak of {ours:,.15g} kW, but reference_plants have {theirs:,.15g} kW."
        yield Problem(what, "Change capacity_kw until both have the same peak power, within 1%.", "model.plants")


def _differ(first: float, second: float) -> bool:
    return abs(first - second) > TOLERANCE * max(first, second) * (1 + 1e-12)


def _cop_problems(plant: Plant, project: Project) -> Iterator[Problem]:
    if plant.kind != "heat_pump":
        return
    if project.heating is None:
        for key in plant.changed(*COP_CURVE_KEYS):
            yield Problem("is read only with heating and weather.", "Remove it, and state the season's cop.", key)
        if plant.cop is None:
            yield Problem("is missing.", "State the season's COP, or give heating and weather to work it out.", "cop")
    elif (source := project.heating.source) is not None:
        if plant.cop is not None:
            what = "is stated, but it would also come from heating.source."
            yield Problem(what, "Give one, not both: write cop: null, or remove heating.source.", "cop")
        elif (own := _curve_keys(plant)) and (shared := _curve_keys(source)):
            what = f"describes this heat pump, but so does heating.source.{shared[0]}."
            yield Problem(what, "Describe it in one place: in the plant, or in heating.source.", own[0])


def _curve_keys(pump: Plant | Heater) -> list[str]:
    """A key that is written at its default counts too, or the other block's value would replace it unseen."""
    return [key for key in COP_CURVE_KEYS if key in pump.model_fields_set and getattr(pump, key) is not None]


def _consumables_problems(plant: Plant, project: Project) -> Iterator[Problem]:
    """Growth and scale can carry a schedule past the bounds that its written values keep."""
    if plant.consumables_factor.growth_rate == 0 and plant.consumables_factor.scale == 1:
        return
    factors = project.horizon.over(plant.consumables_factor)
    if not (held := CONSUMABLES.holds(factors.round(12))).all():
        factor, year = factors[np.argmin(held)], project.horizon.calendar_years[np.argmin(held)]
        what = f"comes to {factor:.6g} in {year}, but it must be {CONSUMABLES.range}."
        fix = "Growth and scale act on the whole factor. Change them, or write the factor by year."
        yield Problem(what, fix, "consumables_factor")


def _funding_problems(plant: Plant, project: Project) -> Iterator[Problem]:
    if not plant.changed("loan", "subsidy") or project.discount_rate is None:
        return
    funding = equations.funding_of(plant, project.horizon, project.discount_rate)
    if funding.own_money < -1e-9 * funding.investment:
        what = (
            f"is {funding.investment:,.0f} in year 0, which is less than the loan of {funding.loan:,.0f} "
            f"and the subsidy of {funding.subsidy:,.0f} together."
        )
        yield Problem(what, f"Lower the loan or the subsidy by at least {-funding.own_money:,.0f}.", "investment")


_SPREAD = undefined(say("The method spreads the investment over the years, so there is no outlay to earn back."))
_ALONE = undefined(say("No reference_plants are given."))


@dataclass(frozen=True)
class _Costed:
    """One installation, over the years 0 to T."""

    delivery: equations.Delivery
    costs: dict[Term, Floats]
    yearly: Floats
    cumulative: Floats
    lcoh: float | ExplainedValue


def appraise(settings: CumulativeCostSettings, case: Case) -> Outcome:
    """The installation's costs as outflows, and those of the reference as inflows."""
    own = _costed(settings.plants, case)
    reference = _costed(settings.reference_plants, case) if settings.reference_plants else None
    if reference and (found := [*unequal(own.delivery, reference.delivery, hourly=bool(case.project.heating))]):
        raise InputError(*found)
    return Outcome(
        capex=sum(equations.invested(plant, case.horizon) for plant in settings.plants.values()),
        ledger={item: -cost for item, cost in own.costs.items()}
        | ({equations.REFERENCE_COST: reference.yearly} if reference else {}),
        metrics={
            **dict.fromkeys((IRR, PAYBACK, DISCOUNTED_PAYBACK), _SPREAD),
            equations.CUMULATIVE_COST: own.cumulative[-1],
            equations.REFERENCE_CUMULATIVE_COST: reference.cumulative[-1] if reference else _ALONE,
            equations.CROSSOVER: _crossover(own, reference) if reference else _ALONE,
            equations.LCOH: own.lcoh,
            equations.REFERENCE_LCOH: reference.lcoh if reference else _ALONE,
            equations.DELIVERED: own.delivery.heat_kwh[1],
            equations.SEASONAL_COP: _seasonal_cop(own.delivery),
            **({LOAD: yearly_kwh(case, own.delivery.electricity_kw)[0]} if case.project.heating else {}),
        },
        detail=lambda: _detail(settings, own, reference, case),
        notes=tuple(_warnings(settings, case, own.delivery)),
    )


def _costed(plants: Mapping[str, Plant], case: Case) -> _Costed:
    assert case.project.discount_rate is not None
    delivery = (
        equations.hourly_delivery(plants, case)
        if case.project.heating
        else equations.stated_delivery(plants, case.horizon)
    )
    costs = equations.yearly_costs(plants, delivery, case.horizon, case.project.discount_rate)
    yearly, factors = np.sum(list(costs.values()), axis=0), discount_factors(case.discount_rates[0])
    cumulative, heat = np.cumsum(yearly * factors), float((delivery.heat_kwh * factors)[1:].sum())
    lcoh = cumulative[-1] / heat if heat else undefined(say("No energy is delivered."))
    return _Costed(delivery, costs, yearly, cumulative, lcoh)


def _crossover(own: _Costed, reference: _Costed) -> float | ExplainedValue:
    year = equations.crossover_year(own.cumulative, reference.cumulative)
    return year or undefined(say("The installation is not the cheaper one in the last year."))


def _seasonal_cop(delivery: equations.Delivery) -> float | ExplainedValue:
    pumps = [output for output in delivery.outputs.values() if output.compressor_kwh[1]]
    if not pumps:
        return undefined(say("No heat pump runs."))
    return float(sum(pump.heat_kwh[1] for pump in pumps) / sum(pump.compressor_kwh[1] for pump in pumps))


def _warnings(settings: CumulativeCostSettings, case: Case, delivery: equations.Delivery) -> Iterator[Note]:
    if not settings.reference_plants:
        yield Note("warning", say("With no reference_plants, the NPV is only the cost with a minus sign."))
    for plants in settings.installations().values():
        for name, plant in plants.items():
            recovery_years = len(plant.recovery_weights(case.horizon.years))
            if max(recovery_years, plant.loan.years if plant.loan else 0) > case.horizon.years:
                text = say("The investment in {plant} is repaid after the last year, so part is left out.", plant=name)
                yield Note("warning", text)
            if plant.cop and case.project.heating:
                text = say("The stated COP of {plant} holds all year. Remove it to follow the weather.", plant=name)
                yield Note("warning", text)
    if case.energy.load:
        wanted = yearly_kwh(case, case.energy.load.columns["heat_kw"]).sum()
        if delivery.heat_kwh.sum() < (1 - TOLERANCE) * wanted:
            share = delivery.heat_kwh.sum() / wanted
            yield Note("warning", say("The plants meet only {share:.0%} of the demand for heat.", share=share))


def _detail(settings: CumulativeCostSettings, own: _Costed, reference: _Costed | None, case: Case) -> Detail:
    figures = (
        charts.cumulative_cost(own.cumulative, reference.cumulative if reference else None),
        charts.yearly_cost(own.costs, reference.yearly if reference else None),
    )
    curves = {equations.REFERENCE_CUMULATIVE_COST: reference.cumulative} if reference else {}
    yearly = {equations.CUMULATIVE_COST: own.cumulative, **curves}
    words = {PLANTS: _compared(settings)}
    if not case.project.heating:
        return Detail(figures, yearly=yearly, words=words)
    # The load stage knows nothing of these plants, so its load gives way to theirs.
    timeline, load = case.energy.timeline, own.delivery.electricity_kw
    hourly, monthly = {LOAD_POWER: timeline.replay(load)}, {LOAD: timeline.monthly_totals(load)}
    return Detail((*figures, charts.heat_by_plant(own.delivery, timeline)), hourly, monthly, yearly, words)


def _compared(settings: CumulativeCostSettings) -> Text:
    def named(plants: Mapping[str, Plant]) -> Label:
        return listed([source_words(plant.kind, plant.capacity_kw) for plant in plants.values()])

    if settings.reference_plants is None:
        return say("What is bought: {new}.", new=named(settings.plants))
    new, old = named(settings.plants), named(settings.reference_plants)
    return say("What is bought: {new}. The reference that it replaces: {old}.", new=new, old=old)


MODEL = Model(
    settings=CumulativeCostSettings,
    appraise=appraise,
    metrics=equations.METRICS,
    items=(*equations.COST_ITEMS, equations.REFERENCE_COST),
    columns=(equations.CUMULATIVE_COST, equations.REFERENCE_CUMULATIVE_COST),
    reads=("weather", "heating"),
    ignores=(*HEATING_MONEY, "heating.source.capacity_kw"),
    problems=problems,
    headline=CostHeadline,
)
