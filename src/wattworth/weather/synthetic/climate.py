"""Built-in climates: the monthly means of a country's towns, weighted for any site between them."""

import csv
from collections import defaultdict
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from wattworth.core.arrays import Floats
from wattworth.core.errors import InputError, Problem
from wattworth.core.text import say
from wattworth.weather.monthly import MonthlyTable
from wattworth.weather.monthly_headers import DAILY_GHI
from wattworth.weather.place import FURTHEST_KM, Place, swap_hint
from wattworth.weather.quantities import TEMPERATURE

_POWER = 4
"""Of the inverse distance. Of the powers 1 to 6, it gives a town best from the others."""
_SAME_PLACE_KM = 0.01


@dataclass(frozen=True)
class Town:
    """One of a climate's, with each quantity's twelve means."""

    name: str
    place: Place
    means: dict[str, Floats]


@cache
def towns_of(climate: str) -> tuple[Town, ...]:
    """From the table of that name beside this module, whose rows run from January."""
    months = defaultdict(list)
    with Path(__file__).with_name(f"{climate}.csv").open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            months[row["city"], Place(float(row["latitude_deg"]), float(row["longitude_deg"]))].append(row)
    return tuple(
        Town(*town, {column: np.array([float(row[column]) for row in rows]) for column in (DAILY_GHI, TEMPERATURE)})
        for town, rows in months.items()
    )


def climate_at(climate: str, site: Place) -> MonthlyTable:
    """The means at a site, unless it is far from every town."""
    towns = towns_of(climate)
    nearest = min(towns, key=lambda town: site.km_from(town.place))
    if (km := site.km_from(nearest.place)) > FURTHEST_KM:
        what = (
            f"is {climate}, whose nearest town, {nearest.name}, is {km:,.0f} km from the site at {site}. "
            f"It holds up to {FURTHEST_KM} km."
        )
        fix = "Download the site's own weather, as in weather: {download: pvgis}."
        plain = say("The built-in climate is Ukraine's. Check the coordinates, or download or upload the weather.")
        raise InputError(Problem(what, swap_hint(site, nearest.place) + fix, "weather.climate", plain=plain))
    return MonthlyTable(weighted(towns, site), None, ())


def weighted(towns: tuple[Town, ...], site: Place) -> dict[str, Floats]:
    """Shepard's mean, in which a town counts by a power of its inverse distance. In a town it gives that town's own."""
    weights = [max(site.km_from(town.place), _SAME_PLACE_KM) ** -_POWER for town in towns]
    return {
        column: np.average([town.means[column] for town in towns], axis=0, weights=weights).round(6)
        for column in towns[0].means
    }
