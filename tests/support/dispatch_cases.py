"""Conditions for dispatch, made without a scenario."""

import numpy as np

from wattworth.core.metering import EnergyPrice, Export, Prices


def grid_prices(years, zone_factors=None, sale_shape=None):
    """A grid whose energy is free. With `sale_shape` it takes exports at those prices."""
    nothing = np.zeros((years, 1))
    exports = () if sale_shape is None else (Export(slice(0, years), EnergyPrice(nothing, nothing + 1, sale_shape)),)
    return Prices(EnergyPrice(nothing), nothing, zone_factors, exports)
