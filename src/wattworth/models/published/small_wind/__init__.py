"""The size at which a household turbine pays, after a study of Ukraine's feed-in tariff at 2018 prices."""

import math
from collections.abc import Iterator

import numpy as np

from wattworth.core.arrays import Floats
from wattworth.core.catalogue import BILL_SAVED, ENERGY_SOLD, GENERATION, INVESTMENT, OPERATION, REPLACEMENT, Term
from wattworth.core.equipment import cost_keys, free_renewal
from wattworth.core.errors import InputError, Problem
from wattworth.core.noted import ExplainedValue, undefined
from wattworth.core.quantities import shortest
from wattworth.core.text import Note, say
from wattworth.models import yields
from wattworth.models.case import Case
from wattworth.models.contract import Detail, Model, Outcome
from wattworth.models.project import Project, one_source, unread_energy, unused_heating
from wattworth.models.published.small_wind import charts, equations
from wattworth.models.published.small_wind.price_list import generator_law
from wattworth.models.published.small_wind.settings import SMALLEST_KW, SmallWindSettings
from wattworth.models.published.terms import BREAK_EVEN_SIZE, FULL_LOAD_HOURS


def problems(settings: SmallWindSettings, project: Project) -> Iterator[Problem]:
    """What settings alone reveal. With hourly energy, the least size is known only later."""
    consumption, hours = settings.consumption_kwh_per_year, settings.full_load_hours
    yield from one_source(project, "model.full_load_hours", hours, "wind", "pv")
    yield from one_source(project, "model.consumption_kwh_per_year", consumption, "load", "heating")
    yield from unread_energy(project)
    yield from unused_heating(project)
    if settings.rated_kw is not None:
        known = consumption is not None and hours is not None
        yield from size_problems(
            settings.rated_kw, (consumption or 0) / (hours or 1) if known else None, settings.max_kw
        )
    elif hours is not None:
        yield Problem(
            "is missing.", f"Give the size to appraise, up to {shortest(settings.max_kw)} kW.", "model.rated_kw"
        )
    try:
        generator_law(settings.generator_cost, project.horizon)
    except InputError as error:
        yield from error.problems


def size_problems(size_kw: float, least_kw: float | None, max_kw: float) -> Iterator[Problem]:
    """The plant covers the consumption, wH >= E, and stays within the tariff's cap."""
    slack = 1 + 1e-12  # So that a size of exactly E / H is allowed.
    if (least_kw or 0) <= size_kw * slack and size_kw <= max_kw * slack:
        return
    most = shortest(max_kw)
    least = shortest(max(math.ceil((least_kw or 0) / slack * 1000) / 1000, SMALLEST_KW))
    if least_kw is not None and least_kw > max_kw * slack:
        what = f"has no allowed value: covering the consumption takes {least} kW, but max_kw is {most}."
        yield Problem(what, f"Lower the consumption, or raise rated_kw and max_kw to {least}.", "model.rated_kw")
        return
    why = "above max_kw" if size_kw > max_kw else "too small to cover the consumption"
    fix = f"Write a size up to {most} kW." if least_kw is None else f"Write a size from {least} to {most} kW."
    yield Problem(f"is {shortest(size_kw)}, which is {why}.", fix, "model.rated_kw")


def appraise(settings: SmallWindSettings, case: Case) -> Outcome:
    """The ledger of one size, and the thresholds among all the sizes that are allowed."""
    horizon, max_kw = case.horizon, settings.max_kw
    simulated_kw, hours = _full_load_hours(settings, case)
    size_kw = settings.rated_kw or simulated_kw
    law, energy = generator_law(settings.generator_cost, horizon), (_consumption(settings, case), hours)
    home = equations.household_of(settings, law, horizon, energy, case.discount_rates[0])
    if found := [*size_problems(size_kw, home.least_kw, max_kw)]:
        raise InputError(*found)
    ledger = home.ledger(size_kw)
    capex, npv = -ledger[INVESTMENT][0], float(home.npv(np.array([size_kw]))[0])
    best, break_even = equations.best_and_break_even(home, max_kw)
    return Outcome(
        capex=capex,
        ledger=ledger,
        metrics={
            BREAK_EVEN_SIZE: break_even,
            equations.BEST_SIZE: best,
            equations.MAX_CONSUMPTION: equations.max_consumption(home, max_kw),
            equations.LIMIT_FACTOR: equations.limit_annuity_factor(home, max_kw),
            equations.LIMIT_RATE: equations.limit_discount_rate(home, max_kw),
            FULL_LOAD_HOURS: hours[0],
            GENERATION: size_kw * hours[0],
            equations.ANNUAL_RETURN: equations.annual_return_rate(npv, capex, horizon.years),
            equations.DEPOSIT_RETURN: _deposit_return(settings, case),
            equations.COST_COEFFICIENT: home.alpha,
            equations.COST_EXPONENT: home.beta,
        },
        detail=lambda: Detail((charts.npv_by_size(home, size_kw, max_kw), charts.annuity_limit(home, max_kw))),
        notes=(*yields.resized(simulated_kw, size_kw), *_free_storage(home, ledger)),
    )


def _free_storage(home: equations.Household, ledger: dict[Term, Floats]) -> tuple[Note, ...]:
    free = (home.storage_bought[1:] > 0) & (ledger[REPLACEMENT][1:] == 0)
    return (Note("warning", free_renewal("model", ["storage_life_years"])),) if free.any() else ()


def _full_load_hours(settings: SmallWindSettings, case: Case) -> tuple[float, Floats]:
    """H in each year, and the size of the plant from which it is known."""
    if settings.full_load_hours is not None:
        return settings.rated_kw or 0.0, np.full(case.horizon.years + 1, settings.full_load_hours)
    size_kw, hours = yields.full_load_hours(case)
    if hours.min() <= 0:
        what = "gives no energy in a whole year, so no size covers the consumption."
        raise InputError(Problem(what, "Check the weather and its units.", "wind" if case.project.wind else "pv"))
    return size_kw, hours


def _consumption(settings: SmallWindSettings, case: Case) -> Floats:
    if settings.consumption_kwh_per_year is None:
        return yields.yearly_kwh(case, yields.load_kw(case))
    return np.full(case.horizon.years + 1, settings.consumption_kwh_per_year)


def _deposit_return(settings: SmallWindSettings, case: Case) -> float | ExplainedValue:
    if settings.deposit_rate is None:
        return undefined(say("No deposit_rate is given."))
    return equations.deposit_return_rate(case.horizon.over(settings.deposit_rate), case.discount_rates[0])


MODEL = Model(
    settings=SmallWindSettings,
    appraise=appraise,
    metrics=(BREAK_EVEN_SIZE, FULL_LOAD_HOURS, GENERATION, *equations.METRICS),
    items=(INVESTMENT, BILL_SAVED, ENERGY_SOLD, OPERATION, REPLACEMENT),
    reads=("weather", "wind", "pv", "load", "heating"),
    ignores=(*cost_keys("wind"), *cost_keys("pv"), *yields.HEATING_MONEY),
    problems=problems,
)
