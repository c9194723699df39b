"""Discounting at a constant or a changing rate. Years 0 to T are the last axis, and any axes before it are designs."""

import numpy as np

from wattworth.core.arrays import Floats


def discount_factors(rates: Floats) -> Floats:
    """What one unit at the end of each year is worth in year 0: 1 / ((1 + r_1) ... (1 + r_t)). r_0 is not used."""
    growth = 1.0 + np.asarray(rates, dtype=np.float64)
    growth[..., 0] = 1.0
    return 1.0 / np.cumprod(growth, axis=-1)


def present_value(flows: Floats, rates: Floats) -> Floats:
    """The flows of years 0 to T, discounted to year 0."""
    # A running sum has one order, so a design rounds the same alone as among others.
    return np.cumsum(flows * discount_factors(rates), axis=-1)[..., -1]


def worth_of_later(flows: Floats, rates: Floats) -> Floats:
    """At the end of each year, the present value of the flows of all later years."""
    worth: Floats = np.zeros(np.broadcast_shapes(flows.shape, rates.shape))
    for year in range(worth.shape[-1] - 1, 0, -1):
        worth[..., year - 1] = (worth[..., year] + flows[..., year]) / (1 + rates[..., year])
    return worth


def annuity_factor(rates: Floats, years: int) -> Floats:
    """The present value of one unit at the end of each of the years 1 to `years`, which `rates` must cover."""
    if not 1 <= years < rates.shape[-1]:
        raise ValueError(f"The rates cover {rates.shape[-1] - 1} years, so they give no annuity over {years}.")
    return np.cumsum(discount_factors(rates)[..., 1:], axis=-1)[..., years - 1]


def level_rates(rate: float | Floats, years: int) -> Floats:
    """One rate held over years 0 to `years`. An array of rates gives a row for each."""
    return np.repeat(np.asarray(rate, dtype=np.float64)[..., np.newaxis], years + 1, axis=-1)
