"""The study's two figures."""

import numpy as np

from wattworth.core.charts import Axis, Chart, Layer, Level, Line, Points
from wattworth.core.noted import ExplainedValue
from wattworth.core.text import say
from wattworth.finance.discounting import annuity_factor, level_rates
from wattworth.models.published.small_wind.equations import Household, limit_annuity_factor, limit_discount_rate

_PAPER_CONSUMPTIONS_KWH = (1000.0, 2000.0, 5000.0)


def npv_by_size(home: Household, size_kw: float, max_kw: float) -> Chart:
    """Each curve begins at the least size that covers its consumption."""
    layers: list[Layer] = []
    for kwh in sorted({float(home.consumption_kwh[0]), *_PAPER_CONSUMPTIONS_KWH}):
        if (other := home.consuming(kwh)).least_kw <= max_kw:
            sizes = np.linspace(other.least_kw, max_kw, 80)
            layers.append(Line(say("{kwh:,.0f} kWh a year", kwh=kwh), sizes, other.npv(sizes)))
    own = np.array([size_kw])
    layers += [Points(say("This scenario"), own, home.npv(own), highlight=True), Level("", 0)]
    axes = Axis(say("Size"), "kW"), Axis(say("Net present value"), "currency")
    return Chart("npv_by_size", say("NPV by size and consumption"), *axes, tuple(layers))


def annuity_limit(home: Household, max_kw: float) -> Chart:
    """A further kW pays at the rates whose annuity factor is above the limit."""
    years, limit_rate = len(home.retail) - 1, float(np.ravel(limit_discount_rate(home, max_kw).value)[0])
    rates = np.linspace(0, max(0.2, 1.25 * np.nan_to_num(limit_rate)), 81)
    layers: list[Layer] = [Line(say("Annuity factor"), rates, annuity_factor(level_rates(rates, years), years))]
    if not isinstance(limit := limit_annuity_factor(home, max_kw), ExplainedValue):
        layers.append(Level(say("Limit"), limit))
    if limit_rate >= 0:
        at = np.array([limit_rate])
        label = say("A further kW pays up to {rate:.1%}", rate=limit_rate)
        layers.append(Points(label, at, annuity_factor(level_rates(at, years), years), highlight=True))
    axes = Axis(say("Discount rate"), "fraction"), Axis(say("Annuity factor"), "years")
    return Chart("annuity_factor", say("The annuity factor and its limit"), *axes, tuple(layers))
