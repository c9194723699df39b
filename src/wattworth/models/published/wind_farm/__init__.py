"""Profit tax relief reinvested in turbines, after a paper of Ukraine's Institute of Renewable Energy."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from wattworth.core.arrays import Floats
from wattworth.core.catalogue import (
    DEBT,
    DEPRECIATION,
    DISCOUNTED_PAYBACK,
    ENERGY_SOLD,
    GENERATION,
    INVESTMENT,
    IRR,
    NPV,
    OPERATION,
    PROFIT_TAX,
    PROJECT_IRR,
    PROJECT_METRICS,
    PROJECT_NPV,
    PROJECT_PAYBACK,
)
from wattworth.core.equipment import cost_keys
from wattworth.core.noted import ExplainedValue, undefined
from wattworth.core.text import Text, say
from wattworth.finance.discounting import present_value
from wattworth.finance.returns import irr, payback
from wattworth.models import yields
from wattworth.models.case import Case
from wattworth.models.contract import Detail, Model, Outcome
from wattworth.models.headline import Headline, OtherMeasure
from wattworth.models.published.terms import EQUITY_NPV, FULL_LOAD_HOURS, OWNERS_VALUE
from wattworth.models.published.wind_farm import charts, equations
from wattworth.models.published.wind_farm.settings import WindFarmSettings, problems

_NO_GAIN = say("The farm does not pay without the relief, so the gain is no share of anything.")
_NO_OWN_MONEY = say("The owner puts in no money, so there is no rate of return on it.")
_COUNTS_DEBT_TWICE = say(
    "This follows the paper, which counts the debt twice: it charges both the whole investment and the interest. "
    "The NPV and IRR of own money, and those with no loan, do not."
)
_ON_THE_PAPERS_LEDGER = (NPV, IRR, DISCOUNTED_PAYBACK, equations.NPV_WITHOUT_RELIEF)


def appraise(settings: WindFarmSettings, case: Case) -> Outcome:
    """The farm with the relief, without it, and with no loan."""
    turbines, turbine_kw = _size(settings, case)
    hours, hours_in_year = _full_load_hours(settings, case)
    farm = equations.farm_of(settings, case.horizon, turbines, turbine_kw, hours)
    course, plain, unlevered = map(
        equations.course_of, (farm, farm.without_relief(), replace(farm, equity_fraction=1.0))
    )
    rates = case.discount_rates[0]
    npv, plain_npv, project_npv, equity_npv = present_value(
        np.array([course.net, plain.net, unlevered.net, course.equity_net]), rates
    )
    project_irr, equity_irr = _rates_of_return(unlevered.net, course.equity_net)
    return Outcome(
        capex=farm.investment,
        ledger=course.ledger,
        metrics={
            EQUITY_NPV: equity_npv,
            equations.EQUITY_IRR: equity_irr,
            PROJECT_NPV: project_npv,
            PROJECT_IRR: project_irr,
            PROJECT_PAYBACK: payback(unlevered.net),
            equations.NPV_WITHOUT_RELIEF: plain_npv,
            equations.RELIEF_GAIN: npv / plain_npv - 1 if plain_npv > 0 else undefined(_NO_GAIN),
            equations.FINAL_TURBINES: course.turbines[-1],
            equations.CAPACITY_FACTOR: hours[0] / hours_in_year,
            FULL_LOAD_HOURS: hours[0],
            GENERATION: turbines * turbine_kw * hours[0],
        },
        detail=lambda: Detail(
            charts=(charts.npv_by_rate(course, plain), charts.gain_by_size(farm, turbine_kw, rates))
            if settings.relief_years
            else (charts.npv_by_rate(None, plain),),
            yearly={
                equations.TURBINES: course.turbines,
                equations.FUND: course.fund,
                DEBT: course.loan.debt,
                DEPRECIATION: course.depreciation,
            },
        ),
        notes=yields.resized(float(case.wind_kw()[0]), turbines * turbine_kw) if case.energy.wind else (),
        metric_notes=dict.fromkeys(_ON_THE_PAPERS_LEDGER, _COUNTS_DEBT_TWICE) if course.loan.interest.any() else {},
    )


def _rates_of_return(project: Floats, equity: Floats) -> tuple[ExplainedValue, ExplainedValue]:
    """The IRR of each flow. They share one search, which is the slowest step of an appraisal."""
    found = irr(np.array([project, equity]))
    of_project, of_equity = np.asarray(found.value)
    return (
        ExplainedValue(of_project, lambda _: found.note(0)),
        ExplainedValue(of_equity, lambda _: found.note(1)) if (equity < 0).any() else undefined(_NO_OWN_MONEY),
    )


def _size(settings: WindFarmSettings, case: Case) -> tuple[int, float]:
    """How many turbines there are at the start, and the kW of each."""
    wind, simulated = case.project.wind, case.energy.wind
    if wind is None or simulated is None:
        return settings.turbines or 0, settings.turbine_kw or 0
    simulated_kw = float(simulated.facts.get("rated_kw", wind.rated_kw or 0))
    return settings.turbines or wind.count, settings.turbine_kw or simulated_kw


def _full_load_hours(settings: WindFarmSettings, case: Case) -> tuple[Floats, float]:
    """The kWh of each kW in years 0 to T, and the hours that the first year has."""
    if settings.capacity_factor is not None:
        return np.full(case.horizon.years + 1, 8760 * settings.capacity_factor), 8760
    return yields.full_load_hours(case)[1], yields.yearly_kwh(case, np.ones(len(case.energy.timeline)))[0]


class WindFarmHeadline(Headline):
    """The paper's NPV and IRR, and beside them those that count the debt once."""

    other_measures = (
        OtherMeasure(
            PROJECT_NPV,
            lambda _: say(
                "This method counts the debt twice: it charges the whole investment and the loan's interest too."
            ),
        ),
        OWNERS_VALUE,
        OtherMeasure(
            PROJECT_NPV, lambda amount: say("With no loan, the net present value is {amount}.", amount=amount)
        ),
    )

    def worth(self) -> Iterator[Text]:
        """With the other rates of return, where a loan sets them apart. One with a note is no plain yearly return."""
        yield from super().worth()
        owners, unlevered = equations.EQUITY_IRR, PROJECT_IRR
        if self.words(IRR) == self.words(owners) == self.words(unlevered) and not self.notes(NPV):
            return
        if self.known(unlevered) and not self.notes(unlevered):
            yield say("With no loan, the internal rate of return is {rate} a year.", rate=self.words(unlevered))
        if self.known(owners) and not self.notes(owners):
            yield say("With the loan, the owner's money earns {rate} a year.", rate=self.words(owners))


MODEL = Model(
    settings=WindFarmSettings,
    appraise=appraise,
    metrics=(EQUITY_NPV, FULL_LOAD_HOURS, GENERATION, *PROJECT_METRICS, *equations.METRICS),
    items=(INVESTMENT, ENERGY_SOLD, OPERATION, equations.INTEREST, equations.TAX_REINVESTED, PROFIT_TAX),
    columns=(equations.TURBINES, equations.FUND, DEBT, DEPRECIATION),
    reads=("weather", "wind"),
    ignores=cost_keys("wind"),
    problems=problems,
    headline=WindFarmHeadline,
)
