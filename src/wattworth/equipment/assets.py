"""When equipment is bought again: at the end of the year in which its age or its use reaches the limit."""

from dataclasses import dataclass, field

import numpy as np

from wattworth.core.arrays import Floats

_ROUNDING = 1e-9


@dataclass(frozen=True)
class Wear:
    """The state of one piece of equipment in each design, at the end of a year."""

    age_years: Floats = field(default_factory=lambda: np.zeros(1))
    used_fraction: Floats = field(default_factory=lambda: np.zeros(1))
    """The share of its cycles or running hours that is spent."""
    renewals: Floats = field(default_factory=lambda: np.zeros(1))
    """How many were bought in this year."""

    def after_year(self, used_fraction: Floats, life_years: Floats) -> "Wear":
        """A year later. One that wore out within the year leaves the rest of that year's use to its successor."""
        used = self.used_fraction + used_fraction
        worn_out = np.floor(used + _ROUNDING)
        too_old = (self.age_years + 1 >= life_years) & (worn_out == 0)
        renewals = worn_out + too_old
        return Wear(np.where(renewals > 0, 0, self.age_years + 1), np.where(too_old, 0, used - worn_out), renewals)
