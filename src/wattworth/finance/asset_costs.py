"""The first step of the chain of money: what each asset costs to buy, run and replace.

Amounts are positive, by design and year 0 to T.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np

from wattworth.core.arrays import Floats
from wattworth.core.schedule import Horizon, Schedule
from wattworth.equipment.assets import Asset


@dataclass(frozen=True)
class Costs:
    """The costs of one asset, or of several together."""

    purchase: Floats
    operation: Floats
    replacement: Floats
    salvage: Floats
    renewals: Floats
    """How many units those replacements are."""

    @classmethod
    def none(cls, years: int) -> "Costs":
        """The costs of no equipment."""
        return cls(*np.zeros((5, 1, years + 1)))

    def __add__(self, other: "Costs") -> "Costs":
        return Costs(*(mine + theirs for mine, theirs in zip(vars(self).values(), vars(other).values(), strict=True)))

    def __sub__(self, other: "Costs") -> "Costs":
        return self + Costs(*(-amounts for amounts in vars(other).values()))

    @property
    def renews_for_nothing(self) -> bool:
        """Whether any design buys a unit again that has no price."""
        return bool(((self.renewals != 0) & (self.replacement == 0)).any())

    @property
    def net(self) -> Floats:
        """All of them, less salvage."""
        return self.purchase + self.operation + self.replacement - self.salvage


def inflation_factors(rates: Floats) -> Floats:
    """What one unit of the first year's costs has grown to."""
    growth = 1 + rates
    growth[:, :2] = 1
    return np.asarray(np.cumprod(growth, axis=-1), dtype=np.float64)


def inflated(schedule: Schedule, horizon: Horizon, inflation: Floats) -> Floats:
    """A cost in each year. Only a plain number follows inflation."""
    return horizon.rows(schedule) * inflation if schedule.plain else horizon.rows(schedule)


def costs_of(
    asset: Asset, horizon: Horizon, inflation: Floats, with_salvage: bool, stand_in: Floats | None = None
) -> Costs:
    """Bought in year 0, run in every later year, and bought again whenever a successor is put to use.

    `stand_in` is its price in the designs in which it has none of its own.
    """
    amounts = partial(inflated, horizon=horizon, inflation=inflation)
    price = amounts(asset.settings.capex_fixed)
    for unit_price, count in asset.unit_prices:
        price = price + amounts(unit_price) * count[:, np.newaxis]
    if stand_in is not None:
        price = np.where(price.any(axis=-1, keepdims=True), price, stand_in)
    present = (asset.size > 0)[:, np.newaxis]
    price = price * present
    year = np.arange(horizon.years + 1)
    renewals, remaining = asset.lives(horizon.years)
    upkeep = amounts(asset.settings.opex_fixed) + amounts(asset.settings.opex_per_kw) * asset.rated_kw[:, np.newaxis]
    return Costs(
        purchase=price * (year == 0),
        operation=(price[:, :1] * amounts(asset.settings.opex_rate) + upkeep * present) * (year > 0),
        replacement=price * renewals,
        salvage=price * remaining[:, np.newaxis] * (year == year[-1]) if with_salvage else np.zeros((1, len(year))),
        renewals=renewals * present,
    )
