"""Depreciation and profit tax, with years 0 to T on the last axis."""

import numpy as np

from wattworth.core.arrays import Floats


def declining_balance(cost: float | Floats, rates: Floats) -> Floats:
    """Depreciation of `rates` times last year's book value, which is `cost` in year 0."""
    kept = 1.0 - rates
    kept[..., 0] = 1.0
    book_value = np.asarray(cost, dtype=np.float64)[..., np.newaxis] * np.cumprod(kept, axis=-1)
    depreciation = np.zeros_like(book_value)
    depreciation[..., 1:] = book_value[..., :-1] * rates[..., 1:]
    return depreciation


def profit_tax(profit: float | Floats, depreciation: float | Floats, rate: float | Floats) -> Floats:
    """Tax on the profit above depreciation. A loss earns no refund and is not carried forward."""
    return np.asarray(rate * np.maximum(profit - depreciation, 0.0))


def straight_line(bought: Floats, years: Floats) -> Floats:
    """What each year buys is written off in equal parts over the next `years`, which has a value for each design."""
    span = years[:, np.newaxis].astype(np.int64)
    before = np.zeros((max(len(bought), len(span)), bought.shape[-1]))
    before[:, 1:] = np.cumsum(bought[:, :-1], axis=-1)
    written_off = np.take_along_axis(before, np.maximum(np.arange(bought.shape[-1]) - span, 0), axis=-1)
    return np.asarray((before - written_off) / span)


def losses_carried(profit: Floats) -> Floats:
    """What each year's end carries forward, without a limit in time. Later profit uses it up before it is taxed."""
    carried, loss = np.empty_like(profit), np.zeros(len(profit))
    for year in range(profit.shape[-1]):
        carried[:, year] = loss = np.maximum(loss - profit[:, year], 0.0)
    return carried
