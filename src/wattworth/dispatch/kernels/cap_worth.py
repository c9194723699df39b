"""What one more kW of an import cap would save under a plan, from the shadow price of stored energy.

That price stays the same from step to step, unless the battery is full or empty. It also lies between the dearest
offer that a step takes and the cheapest that it leaves. A pass forward narrows it so, and a pass back settles it.
"""

from typing import Any

import numpy as np

from wattworth.dispatch.kernels.compilation import compiled, inlined
from wattworth.dispatch.kernels.outlook import ANY_PRICE
from wattworth.dispatch.kernels.staircase import EXPORT, GRID, LACK, LOAD, PlannedPlant, make_offers, planned_plant
from wattworth.dispatch.kernels.step_rules import least, most

_NEGLIGIBLE = 1e-9


@compiled
def weigh_caps(
    lanes: Any, terms: Any, steps: Any, outlook: Any, targets: Any, offers: Any, shadows: Any, worths: Any
) -> None:
    """Add the worth of each step's cap to that of its register. One that cannot be held is worth about `ANY_PRICE`."""
    plant, stored = planned_plant(lanes[0], terms[0]), lanes[0].stored_kwh[0]
    crumb, low, high = _NEGLIGIBLE * plant.capacity_kwh, -np.inf, np.inf
    for index in range(len(outlook)):
        ahead, shadow = outlook[index], shadows[index]
        make_offers(plant, ahead, offers)
        stored, taken, left = _take(offers, targets[index], stored, ahead.reserve_kwh, crumb)
        if low > left or high < taken:  # Only rounding, or a plan that is not exact, leads here.
            low, high = taken, left
        shadow.low, shadow.high, shadow.kwh_per_kw = most(low, taken), least(high, left), 0.0
        low = -np.inf if stored <= ahead.reserve_kwh + crumb else shadow.low
        high = np.inf if stored >= plant.capacity_kwh - crumb else shadow.high
        if ahead.import_cap_kw < lanes[0].import_limit_kw[0]:
            _note_the_cap(plant, ahead, offers, shadow)
    price = 0.0
    for index in range(len(outlook) - 1, -1, -1):
        shadow = shadows[index]
        price = least(most(price, shadow.low), shadow.high)
        if shadow.kwh_per_kw > 0:
            worths[steps[index].register] += shadow.kwh_per_kw * most(price - shadow.price, 0.0)


@inlined
def _take(offers: Any, target: Any, stored: float, reserve: float, crumb: float) -> tuple[float, float, float]:
    """The charge after a step, the price of the last offer that it takes, and that of the first that it leaves."""
    aims = target.export_kwh, target.load_kwh, reserve, target.spare_kwh, target.surplus_kwh, target.grid_kwh
    stored -= offers[EXPORT].kwh + offers[LOAD].kwh + offers[LACK].kwh
    taken, left = -np.inf, np.inf
    for kind in range(GRID + 1):
        kwh = least(most(aims[kind] - stored, 0.0), offers[kind].kwh)
        stored += kwh
        taken = offers[kind].price if kwh > crumb else taken
        left = least(left, offers[kind].price) if kwh < offers[kind].kwh - crumb else left
    return stored, taken, most(left, taken)


@inlined
def _note_the_cap(plant: PlannedPlant, ahead: Any, offers: Any, shadow: Any) -> None:
    """How many stored kWh one more kW of it would keep or add, and at what price."""
    above_kw = most(ahead.load_kw - least(ahead.pv_kw, plant.inverter_kw) - ahead.wind_kw, 0.0) - ahead.import_cap_kw
    crumb = _NEGLIGIBLE * plant.capacity_kwh
    if above_kw > 0:
        is_beyond_power = above_kw * plant.lost_kwh > offers[LACK].kwh + crumb
        shadow.kwh_per_kw, shadow.price = plant.lost_kwh, -ANY_PRICE if is_beyond_power else offers[LOAD].price
    elif plant.may_charge_from_grid and offers[GRID].kwh + above_kw * plant.gained_kwh > -crumb:
        shadow.kwh_per_kw, shadow.price = plant.gained_kwh, offers[GRID].price
