"""What an offer costs, and how that falls to each piece of equipment. Amounts are by design and year 0 to T."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from wattworth.core.arrays import Floats, per_design
from wattworth.core.schedule import Horizon
from wattworth.equipment.offer import OfferSettings
from wattworth.finance.asset_costs import Costs, inflated


@dataclass(frozen=True)
class OfferPrice:
    """An offer in the project's money."""

    offer: OfferSettings
    horizon: Horizon
    inflation: Floats

    @cached_property
    def lines(self) -> dict[str, Floats]:
        """What each item would cost in each year."""
        return {
            name: inflated(item.unit_price, self.horizon, self.inflation) * per_design(item.count)[:, np.newaxis]
            for name, item in (self.offer.items or {}).items()
        }

    @property
    def total(self) -> Floats:
        """In year 0, by design."""
        whole = self.horizon.rows(self.offer.price) if self.offer.price else np.zeros((1, 1))
        return sum((line[:, 0] for line in self.lines.values()), whole[:, 0])

    def of(self, equipment: str) -> Floats:
        """The items that name it, together."""
        named = (self.lines[name] for name, item in (self.offer.items or {}).items() if item.equipment == equipment)
        return sum(named, np.zeros((1, self.horizon.years + 1)))

    def shared_among(self, assets: Mapping[str, Costs]) -> dict[str, Costs]:
        """Each bought for the items that name it, and a share of the rest that follows its price.

        Tax needs the shares. Where nothing has a price, they are equal.
        """
        named = {name: self.of(name)[:, 0] for name in assets}
        prices = {name: np.where(named[name] > 0, named[name], costs.purchase[:, 0]) for name, costs in assets.items()}
        is_unpriced = sum(prices.values()) == 0
        weights = {name: price + is_unpriced for name, price in prices.items()}
        rest = (self.total - sum(named.values())) / sum(weights.values())
        in_year_0 = np.arange(self.horizon.years + 1) == 0
        return {
            name: replace(costs, purchase=np.outer(named[name] + rest * weights[name], in_year_0))
            for name, costs in assets.items()
        }
