"""The sizes, the consumption and the rates at which the answer turns."""

import numpy as np

from wattworth.core.arrays import Floats
from wattworth.core.noted import ExplainedValue, remarked, undefined
from wattworth.core.text import say
from wattworth.finance.discounting import discount_factors
from wattworth.finance.returns import irr
from wattworth.finance.search import first_gain, highest
from wattworth.models.published.small_wind.equations import Household


def best_and_break_even(home: Household, max_kw: float) -> tuple[float | ExplainedValue, float | ExplainedValue]:
    """The allowed size with the highest NPV, and the least allowed size whose NPV is not below zero."""
    least_kw = min(home.least_kw, max_kw)
    best = highest(home.npv, least_kw, max_kw)
    if home.npv(np.array([best]))[0] < 0:
        never = say("No size up to {size:g} kW pays.", size=max_kw)
        return remarked(best, say("No size pays. This one loses least.")), undefined(never)
    return best, first_gain(home.npv, least_kw, best)


def max_consumption(home: Household, max_kw: float) -> float | ExplainedValue:
    """The consumption at which the NPV of the largest plant is zero. The NPV is linear in consumption."""
    most_kwh = 1e6 * max_kw / home.consuming(1e6).least_kw
    at_none, at_most = (float(home.consuming(kwh).npv(np.array([max_kw]))[0]) for kwh in (0.0, most_kwh))
    if min(at_none, at_most) >= 0:
        return undefined(say("{size:g} kW pays even if all {kwh:,.0f} kWh are consumed.", size=max_kw, kwh=most_kwh))
    if max(at_none, at_most) < 0:
        return undefined(say("{size:g} kW does not pay at any consumption.", size=max_kw))
    kwh = most_kwh * at_none / (at_none - at_most)
    if at_none < 0:  # Own use earns more than sales, so this is a least consumption and not a largest.
        return undefined(say("{size:g} kW pays only above {kwh:,.0f} kWh a year.", size=max_kw, kwh=kwh))
    return kwh


def limit_annuity_factor(home: Household, max_kw: float) -> float | ExplainedValue:
    """The generator's marginal cost over H * (feed-in - opex)."""
    margin = home.margin_per_kw[1:]
    if (margin != margin[0]).any():
        return undefined(say("What a further kW earns changes from year to year."))
    if margin[0] <= 0:
        return undefined(say("The feed-in price does not cover the operating cost."))
    return home.marginal_cost(max_kw) / float(margin[0])


def limit_discount_rate(home: Household, max_kw: float) -> ExplainedValue:
    """The rate at which the annuity factor meets that limit. It is the IRR of a further kW, so prices may change."""
    flows = home.margin_per_kw
    if not (flows > 0).any():
        return undefined(say("The feed-in price does not cover the operating cost."))
    flows[0] = -home.marginal_cost(max_kw)
    return irr(flows) if flows[0] else undefined(say("A further kW costs nothing, so it pays at every rate."))


def annual_return_rate(npv: float, capex: float, years: int) -> float | ExplainedValue:
    """(1 + NPV / capex)^(1 / T) - 1, which is the yearly return beyond the discount rate."""
    if not capex:
        return undefined(say("Nothing is invested."))
    if npv < -capex:
        return undefined(say("The loss is larger than the investment."))
    return float((1 + npv / capex) ** (1 / years) - 1)


def deposit_return_rate(deposit_rates: Floats, discount_rates: Floats) -> float | ExplainedValue:
    """The same for one unit that is left in a bank, with its interest, until year T."""
    npv = discount_factors(discount_rates)[-1] / discount_factors(deposit_rates)[-1] - 1
    return annual_return_rate(npv, 1.0, len(discount_rates) - 1)
