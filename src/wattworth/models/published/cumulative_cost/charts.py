"""The method's picture, and what lies behind it."""

from collections.abc import Mapping

import numpy as np

from wattworth.core.arrays import Floats
from wattworth.core.calendar.timeline import Timeline
from wattworth.core.catalogue import Term
from wattworth.core.charts import MONTH_AXIS, YEAR_AXIS, Axis, Bars, Chart, Layer, Line, Points
from wattworth.core.text import say
from wattworth.models.published.cumulative_cost.equations import CUMULATIVE_COST, ENERGY_COST, Delivery, crossover_year


def cumulative_cost(own: Floats, reference: Floats | None) -> Chart:
    """Cumulative discounted cost against the horizon."""
    years = np.arange(float(len(own)))
    layers: list[Layer] = [Line(say("Installation"), years, own)]
    if reference is not None:
        layers.append(Line(say("Reference"), years, reference))
        if (year := crossover_year(own, reference)) is not None:
            layers.append(
                Points(say("Cheaper from year {year}", year=year), years[[year]], own[[year]], highlight=True)
            )
    cost = Axis(CUMULATIVE_COST.label, "currency")
    return Chart("cumulative_cost", say("Cumulative discounted cost"), YEAR_AXIS, cost, tuple(layers))


def yearly_cost(costs: Mapping[Term, Floats], reference: Floats | None) -> Chart:
    """Each year's undiscounted cost by item."""
    years = np.arange(1.0, len(costs[ENERGY_COST]))
    layers: list[Layer] = [
        Bars(item.label, years, cost[1:], stacked=True) for item, cost in costs.items() if cost.any()
    ]
    if reference is not None:
        layers.append(Line(say("Reference"), years, reference[1:]))
    return Chart("yearly_cost", say("Cost by year"), YEAR_AXIS, Axis(say("Cost"), "currency"), tuple(layers))


def heat_by_plant(delivery: Delivery, timeline: Timeline) -> Chart:
    """The first year's heat, by month and plant."""
    bars = tuple(
        Bars(name, np.arange(1.0, 13), timeline.monthly_totals(output.heat_kw), stacked=True)
        for name, output in delivery.outputs.items()
        if output.heat_kw is not None
    )
    return Chart("monthly_energy", say("Heat by month and plant"), MONTH_AXIS, Axis(say("Heat"), "kWh"), bars)
