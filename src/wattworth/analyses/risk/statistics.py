"""Estimates from a sample of draws, with their errors."""

import math

import numpy as np

from wattworth.core.arrays import Floats

_MOST_BINS = 32


def quantile(ordered: Floats, share: float) -> float:
    """Linear between the values of a sorted sample, which may end in infinities."""
    place = min(max(share, 0), 1) * (len(ordered) - 1)
    below, above = float(ordered[math.floor(place)]), float(ordered[math.ceil(place)])
    return above if math.isinf(above) else below + (place % 1) * (above - below)


def share_error(share: float, count: int) -> float:
    """The standard error of a share of independent draws. A share of 0 or 1 counts as one draw short of it."""
    share = min(max(share, 1 / count), 1 - 1 / count)
    return math.sqrt(share * (1 - share) / count)


def quantile_error(ordered: Floats, share: float) -> float:
    """Half the gap between the quantiles one standard error to each side, which assumes no distribution."""
    step = share_error(share, len(ordered))
    above = quantile(ordered, share + step)
    return above if math.isinf(above) else (above - quantile(ordered, share - step)) / 2


def variance_share(inputs: Floats, outputs: Floats) -> float:
    """The first-order Sobol index: the share of the variance that a straight line in each bin of the input explains."""
    size = min(max(math.isqrt(len(outputs)) // 4, 1), _MOST_BINS)
    distinct, bins = np.unique(inputs, return_inverse=True)
    if len(distinct) > 2 * size:
        bins = bins * size // len(distinct)
    explained, centred = 0.0, outputs - outputs.mean()
    for members in (bins == number for number in range(bins.max() + 1)):
        x, y = inputs[members] - inputs[members].mean(), centred[members]
        explained += y.sum() ** 2 / len(y) + ((x * y).sum() ** 2 / (x * x).sum() if np.ptp(x) else 0)
    return float(explained / (centred**2).sum())
