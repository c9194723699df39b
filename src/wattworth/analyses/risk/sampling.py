"""Quantiles and shares of a sample, and how far they may be from what endless draws would give."""

import math
from statistics import NormalDist

import numpy as np

from wattworth.core.arrays import Floats

NORMAL_SCORES = np.array([NormalDist().inv_cdf((place + 0.5) / 256) for place in range(256)])
"""Equally likely values of a standard normal variable."""


def quantile(ordered: Floats, share: float) -> float:
    """Linear between the values of a sorted sample, which may end in infinities."""
    place = min(max(share, 0), 1) * (len(ordered) - 1)
    below, above = float(ordered[math.floor(place)]), float(ordered[math.ceil(place)])
    return above if math.isinf(above) else below + (place % 1) * (above - below)


def share_below(ordered: Floats, limit: float) -> float:
    """The share of a sorted sample that is less than the limit."""
    return int(np.searchsorted(ordered, limit)) / len(ordered)


def share_swing(ordered: Floats, limit: float, limits: Floats) -> float:
    """The root mean square by which the share below a limit changes, if the limit may as well be any of these."""
    changes = np.searchsorted(ordered, limits) / len(ordered) - share_below(ordered, limit)
    return math.sqrt((changes**2).mean())


def share_error(share: float, count: int) -> float:
    """The standard error of a share of independent draws. A share of 0 or 1 counts as one draw short of it."""
    share = min(max(share, 1 / count), 1 - 1 / count)
    return math.sqrt(share * (1 - share) / count)


def quantile_error(ordered: Floats, share: float) -> float:
    """Half the gap between the quantiles one standard error to each side, which assumes no distribution."""
    step = share_error(share, len(ordered))
    above = quantile(ordered, share + step)
    return above if math.isinf(above) else (above - quantile(ordered, share - step)) / 2
