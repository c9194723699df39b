"""Random series that persist, and the means by which they are made to meet monthly values."""

from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate

import numpy as np

from wattworth.core.arrays import Floats, Ints
from wattworth.core.calendar.timeline import Timeline


def persistent(random: np.random.Generator, count: int, correlation: float) -> Floats:
    """Standard normal values, each with the given correlation to the one before."""
    first, *shocks = random.standard_normal(count).tolist()
    fresh = (1 - correlation**2) ** 0.5
    return np.array(list(accumulate(shocks, lambda last, shock: correlation * last + fresh * shock, initial=first)))


def means_by(groups: Ints, values: Floats) -> Floats:
    """The mean of each group, for groups that are numbered from 0."""
    return np.asarray(np.bincount(groups, values) / np.bincount(groups))


def quantiles_by(groups: Ints, values: Floats) -> Floats:
    """Each value's rank in its group, from 0 to 1. Every month then holds its whole distribution."""
    counts = np.bincount(groups)
    ranks = np.empty(len(values))
    ranks[np.lexsort((values, groups))] = np.arange(len(values))
    return np.asarray((ranks - (np.cumsum(counts) - counts)[groups] + 0.5) / counts[groups])


@dataclass(frozen=True)
class Months:
    """The months of an hourly timeline, numbered through all its years."""

    timeline: Timeline

    @cached_property
    def of_hour(self) -> Ints:
        """The month of each hour."""
        months = self.timeline.local.astype("datetime64[M]").astype(np.int64)
        return np.asarray(months - months[0])

    @cached_property
    def of_day(self) -> Ints:
        """The month of each day."""
        return np.asarray(np.rint(means_by(self.timeline.day, self.of_hour.astype(np.float64))), dtype=np.int64)

    def repeated(self, twelve: Floats) -> Floats:
        """Twelve monthly values, once for each year."""
        return np.tile(twelve, self.timeline.year_count)

    def between_days(self, daily: Floats) -> Floats:
        """Daily values, joined by straight lines from noon to noon."""
        hours = np.arange(len(self.timeline), dtype=np.float64)
        return np.asarray(np.interp(hours, means_by(self.timeline.day, hours), daily))

    def smooth_through(self, means: Floats) -> Floats:
        """An hourly curve without steps, whose mean in each month is the one given."""
        hours = np.arange(len(self.timeline), dtype=np.float64)
        middles, knots = means_by(self.of_hour, hours), means.copy()
        for _ in range(40):
            curve = np.interp(hours, middles, knots, period=len(hours))
            knots += means - means_by(self.of_hour, curve)
        return np.asarray(curve)
