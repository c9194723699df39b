"""The strategy of fixed rules: own generation first, then the battery, and then the grid."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wattworth.core.arrays import NO_CHANCE, Chance, Floats, Ints, distinct
from wattworth.dispatch.interface import Conditions, Flows, Operation
from wattworth.dispatch.simulation import export_floors, hours_carried, simulate, traced_flows, without_outages


def depends_on(conditions: Conditions) -> Iterable[NDArray[Any]]:
    """The equipment and the weather. Of prices, only whether an export would earn less than nothing.

    A smart load follows all of them.
    """
    is_smart = any(load.control == "smart" for load in conditions.flexible)
    prices = conditions.prices.arrays() if conditions.prices and is_smart else export_floors(conditions)
    return (*conditions.system.arrays(), *conditions.chance.arrays(), *prices)


def operate(conditions: Conditions) -> Operation:
    """Every year of every design."""
    if conditions.chance.count > 1 and not conditions.system.battery.capacity_kwh.any():
        steady = replace(conditions, chance=NO_CHANCE)
        plants, plant_of = distinct(depends_on(steady), conditions.count)
        drawn, place = np.unique(chances := conditions.chances(), return_inverse=True)
        if len(plants) * len(drawn) < conditions.count:
            run_of = plant_of * len(drawn) + place.reshape(chances.shape)
            return _in_any_order(steady.take(plants), len(plants), drawn, run_of)
    return simulate(conditions)


def first_year_flows(conditions: Conditions) -> Flows:
    """Each step of the first year, for a single design."""
    return traced_flows(conditions)


def autonomy_hours(conditions: Conditions) -> Floats:
    """For a single design and each step of its first year, how long it carries an outage that begins then."""
    return hours_carried(without_outages(conditions))


def _in_any_order(plants: Conditions, count: int, drawn: Ints, run_of: Ints) -> Operation:
    """Without a battery no year depends on the one before, so a run in each drawn year serves every sequence."""
    plant, place = np.divmod(np.arange(count * len(drawn)), len(drawn))
    chance = Chance(*np.divmod(np.tile(drawn[place], (plants.years, 1)), plants.outages.year_count))
    runs, years = simulate(replace(plants.take(plant), chance=chance)), np.arange(plants.years)[:, np.newaxis]
    return Operation(
        runs.yearly.mapped(lambda values: values[years, run_of]),
        runs.first_year.take(run_of[0]),
        runs.meter.mapped(lambda values: values[:, years, run_of]),
        runs.awkward_hours[run_of[0]],
        runs.unplanned_years[run_of[0]],
    )
