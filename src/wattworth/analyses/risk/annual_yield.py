"""P50 and P90 of a year's yield, from a normal distribution that is fitted to the years of weather.

As in NREL's SAM (`P50-norm` and `P90-norm`), it has the mean and the sample standard deviation of the yearly yields.
Uncertain inputs scale it: the yield is L (1 + c Z), where L is a draw's yield in an average year, c is the yearly
yields' standard deviation over their mean, and Z is standard normal.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from wattworth.analyses.batches import Batch
from wattworth.analyses.risk.sampling import quantile, quantile_error
from wattworth.core.arrays import Floats
from wattworth.core.catalogue import CURTAILED, GENERATION, PV, WIND, Term

_MOST_LEVELS = 1024
_HALVINGS = 12
_REACH = 8
"""In standard deviations: no quantile that is asked for lies further from every draw."""
_ROUNDING = 1e-9


def yield_terms(names: Mapping[str, Any]) -> list[Term]:
    """The metrics whose sum is the yield. A model's own figure comes first, since it is for the size appraised."""
    return [GENERATION] if GENERATION.name in names else [term for term in (PV, WIND) if term.name in names]


def is_simulated(names: Mapping[str, Any]) -> bool:
    """Whether there is a yield that follows the weather, as a stated figure does not."""
    return PV.name in names or WIND.name in names


def yields(batch: Batch, after_curtailment: bool = False) -> Floats:
    """Each row's generation in the first year. NaN in a row that has a fault."""
    generated = [batch.metric(term.name) for term in yield_terms({term.name: term for term in batch.metrics})]
    total = np.sum(generated, axis=0) if generated else np.full(len(batch.valid), np.nan)
    return np.asarray(np.maximum(total - batch.metric(CURTAILED.name), 0) if after_curtailment else total)


@dataclass(frozen=True)
class YieldFit:
    """The spread between two or more years."""

    yearly_kwh: Floats
    days: Floats

    @property
    def _of_365_days(self) -> Floats:
        """A leap day is no weather."""
        return self.yearly_kwh * 365 / self.days

    @property
    def spread(self) -> float:
        """c: the sample standard deviation over the mean."""
        mean = self._of_365_days.mean()
        return float(self._of_365_days.std(ddof=1) / mean) if mean else 0.0

    @property
    def to_average(self) -> Floats:
        """For each year, what turns a yield in it into that of an average year. NaN for a year with no yield."""
        if not self.yearly_kwh.any():
            return np.ones(len(self.days))
        return np.asarray(self._of_365_days.mean() / np.where(self.yearly_kwh > 0, self.yearly_kwh, np.nan))

    def estimate(self, levels: Floats, share: float) -> tuple[float, float]:
        """The yield that this share of years falls short of, and its standard error. `levels` is L, sorted.

        The n years leave their mean unsure by c / sqrt(n), and c itself by c / sqrt(2 (n - 1)). Each of these, and the
        error of the draws, is moved one standard error to both sides, and the half gaps add as squares.
        """
        spread, count, draws = self.spread, len(self.days), len(levels)
        if spread < _ROUNDING or not levels[-1]:
            return quantile(levels, share), quantile_error(levels, share)
        kept = 1 if np.ptp(levels) < _ROUNDING * levels[-1] else min(draws, _MOST_LEVELS)
        levels = levels[(2 * np.arange(kept) + 1) * draws // (2 * kept)]
        value = _mixed_quantile(levels, 1, spread, share)
        of_draws = float(_chances_below(value, levels, 1, spread).std()) / math.sqrt(draws)
        steps = np.diag([spread / math.sqrt(count), spread / math.sqrt(2 * (count - 1)), of_draws])
        centre = np.array([1, spread, share])
        gaps = (_mixed_quantile(levels, *(centre + step)) - _mixed_quantile(levels, *(centre - step)) for step in steps)
        return max(value, 0.0), math.hypot(*gaps) / 2


def _chances_below(kwh: float, levels: Floats, mean: float, spread: float) -> Floats:
    """For each L, the chance that L (mean + spread Z) is less than this."""
    from scipy.special import ndtr  # Slow to import, and needed only with several years of weather.

    return np.asarray(ndtr((kwh - mean * levels) / (spread * np.maximum(levels, _ROUNDING * levels[-1]))))


def _mixed_quantile(levels: Floats, mean: float, spread: float, share: float) -> float:
    """Bisection, and then a straight line across what is left."""

    def chance(kwh: float) -> float:
        return float(_chances_below(kwh, levels, mean, spread).mean())

    low, high = (levels[[0, -1]] * (mean - _REACH * spread)).min(), levels[-1] * (mean + _REACH * spread)
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        low, high = (middle, high) if chance(middle) < share else (low, middle)
    return float(np.interp(share, [chance(low), chance(high)], [low, high]))
