"""What one design meets in each step of a year: its own generation, its load, and what a kWh is worth."""

from typing import Any

import numpy as np

from wattworth.dispatch.kernels.compilation import compiled, inlined
from wattworth.dispatch.kernels.step_rules import add_faces, least, most

ANY_PRICE = 1e30
"""The worth of a kWh without which load goes unserved or the reserve is not met."""


@compiled
def look_ahead(
    lanes: Any, steps: Any, pv: Any, curves: Any, sizes: Any, margins: Any, gross: bool, with_energy: bool, outlook: Any
) -> None:
    """Fill the `outlook` of the only design of `lanes[0]`, from a year's `steps` without outages.

    `margins[register]` has what one more unit of each of the meter's readings adds to the bill. Without
    `with_energy`, only the prices are renewed.
    """
    x, one, no = lanes[0], int(np.int64(1)), bool(np.bool_(False))
    for index in range(len(steps)):
        step, ahead = steps[index], outlook[index]
        if with_energy:
            x.pv[0] = 0.0
            add_faces(x, one, pv, curves, sizes, index, no)
            ahead.pv_kw, ahead.wind_kw = x.pv[0], x.wind_kw[0] * step.wind
            ahead.load_kw, ahead.reserve_kwh = step.load_kw + x.standby_kw[0], step.keep * x.capacity_kwh[0]
        margin = margins[step.register]
        may_export = step.sell_price >= x.export_floor[0]
        buy = margin.bought_kwh + step.zone * (margin.bought_zoned_kwh + margin.bought_value * step.buy_price)
        sale = -margin.sold_kwh - margin.sold_value * most(step.sell_price, x.value_floor[0])
        sale = most(sale, 0.0) if may_export else 0.0
        ahead.import_cap_kw, cut = x.import_limit_kw[0], sale * x.curtailment_fraction[0]
        ahead.export_limit_kw = x.export_limit_kw[0] if may_export else 0.0
        # Without netting, all that is used is bought, and own output earns its price unless it is curtailed.
        ahead.buy_price, ahead.surplus_price = buy, (buy if gross else sale) - cut
        ahead.spare_price = buy - sale if gross else 0.0


@inlined
def sources(net_kw: float, export_limit_kw: float, import_limit_kw: float) -> tuple[float, float, float]:
    """What more load can take: output that would be curtailed, output that would be exported, and the grid's power."""
    surplus = most(net_kw, 0.0)
    exportable = least(surplus, export_limit_kw)
    return surplus - exportable, exportable, most(import_limit_kw - most(-net_kw, 0.0), 0.0)


@inlined
def pool(offers: Any, first: int, stop: int) -> None:
    """Make the prices of these offers rise, by giving any that are out of order their mean.

    A dear kWh that must be taken before a cheap one is then judged together with it.
    """
    last = first
    while last < stop:
        kwh, mean, end, lowest = 0.0, 0.0, stop - 1, 2 * ANY_PRICE
        for index in range(last, stop):
            if offers[index].kwh > 0:
                kwh += offers[index].kwh
                mean += (offers[index].price - mean) * (offers[index].kwh / kwh)
                if mean < lowest:
                    end, lowest = index, mean
        for index in range(last, end + 1):
            if offers[index].kwh > 0:
                offers[index].price = lowest
        last = end + 1
