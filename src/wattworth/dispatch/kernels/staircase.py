"""Plan one design's battery against prices, by dynamic programming backward in time.

The worth of one more stored kWh is a staircase that falls as the charge rises. A step offers a few amounts of stored
energy, each at a price: those that charging adds, and those that not discharging keeps. Going back one step merges
these offers into the staircase, and trims as much off its ends. The charge at which the staircase falls below an
offer's price is that offer's target: the battery takes the offer while it holds less.

This is the optimum of the linear programme while the offers' prices rise from discharging to charging. Where they do
not, the staircase takes the mean price of those that are out of order, as if they could share the step's time.
"""

from typing import Any, NamedTuple

import numpy as np

from wattworth.dispatch.kernels.compilation import compiled, inlined
from wattworth.dispatch.kernels.outlook import ANY_PRICE, pool, sources
from wattworth.dispatch.kernels.step_rules import least, most

# A step's offers, from the deepest discharge to the fullest charge.
EXPORT, LOAD, LACK, SPARE, SURPLUS, GRID = range(6)
STAIRS_OF_A_STEP = 8
_DAYS_AVERAGED, _DAYS_OF_PEAKS = 7, 14
_PEAK_ALLOWANCE = 0.75
"""With all of it, the worst of every hour is awaited at once, and the battery gives up too much trade."""
_NEGLIGIBLE = 1e-13
_HALVINGS = 8


class PlannedPlant(NamedTuple):
    """What every step reads, copied out of memory so that the compiler knows it to be constant."""

    capacity_kwh: float
    charge_kw: float
    discharge_kw: float
    gained_kwh: float
    """What a step's charging at 1 kW adds to the store. `lost_kwh` is what discharging takes from it."""
    lost_kwh: float
    taken_per_stored: float
    delivered_per_stored: float
    inverter_kw: float
    wear_price: float
    may_export: bool
    may_charge_from_grid: bool


@inlined
def planned_plant(x: Any, own: Any) -> PlannedPlant:
    """That of the first design of the lanes `x`, under the terms `own`."""
    capacity, power = x.capacity_kwh[0], x.battery_kw[0]
    gained, lost = x.charge_efficiency[0] * own.step_hours, x.lost_per_delivered[0] * own.step_hours
    return PlannedPlant(
        capacity, least(power, capacity / gained), least(power, capacity / lost), gained, lost, x.taken_per_stored[0],
        x.discharge_efficiency[0], x.inverter_kw[0], own.wear_price, own.may_export != 0, own.may_charge_from_grid != 0,
    )  # fmt: skip


@compiled
def plan_year(
    lanes: Any, terms: Any, horizons: Any, outlook: Any, expected: Any, offers: Any, stairs: Any, targets: Any
) -> int:
    """Set the `targets` of the only design of `lanes[0]`, and count the steps whose prices the plan may not do justice.

    Each of the `horizons` is planned from `begin` to `end`, and followed up to `until`. The plan reads `expected`,
    which is the `outlook` itself if that is foreseen.
    """
    plant, own = planned_plant(lanes[0], terms[0]), terms[0]
    for number in range(len(horizons)):
        horizon, leftover_price = horizons[number], 0.0
        if not own.foresees:
            _forecast(outlook, expected, horizon.begin, horizon.end, round(24 / own.step_hours))
            _allow_for_peaks(outlook, expected, horizon, round(24 / own.step_hours), lanes[0].import_limit_kw[0])
        if horizon.end < len(outlook):
            leftover_price = _leftover_price(plant, expected, horizon.begin, horizon.end)
        _plan(plant, horizon, leftover_price, expected, offers, stairs, targets)
    awkward = 0
    for index in range(len(outlook) if lanes[0].import_limit_kw[0] > 0 else 0):
        awkward += outlook[index].buy_price < most(outlook[index].surplus_price, 0.0)
    return awkward


@inlined
def _forecast(outlook: Any, expected: Any, now: int, end: int, day: int) -> None:
    """Expect last week's load, and the mean generation of seven days. Only steps before `now` show either."""
    for index in range(now, end):
        known, ahead = outlook[index], expected[index]
        ahead.buy_price, ahead.surplus_price, ahead.spare_price = (
            known.buy_price,
            known.surplus_price,
            known.spare_price,
        )
        ahead.reserve_kwh, ahead.export_limit_kw = known.reserve_kwh, known.export_limit_kw
        ahead.import_cap_kw, latest = known.import_cap_kw, index - day
        while latest >= now:
            latest -= day
        pv_kw, wind_kw, days = 0.0, 0.0, 0
        while days < _DAYS_AVERAGED and latest >= days * day:
            past = outlook[latest - days * day]
            pv_kw, wind_kw, days = pv_kw + past.pv_kw, wind_kw + past.wind_kw, days + 1
        share = 1 / most(days, 1)
        ahead.pv_kw, ahead.wind_kw = pv_kw * share, wind_kw * share
        alike = index - 7 * day if index >= 7 * day else latest if latest >= 0 else now - 1
        ahead.load_kw = outlook[alike].load_kw if alike >= 0 else 0.0


@inlined
def _allow_for_peaks(outlook: Any, expected: Any, horizon: Any, day: int, limit_kw: float) -> None:
    """One peak sets a month's charge. So a cap is lowered by most of what recent days have drawn above the forecast."""
    for index in range(horizon.begin, horizon.end):
        ahead = expected[index]
        if ahead.import_cap_kw < limit_kw:
            usual_kw = highest_kw = most(ahead.load_kw - ahead.pv_kw - ahead.wind_kw, 0.0)
            latest = index - ((index - horizon.begin) // day + 1) * day
            for past in range(latest, max(latest - _DAYS_OF_PEAKS * day, -1), -day):
                highest_kw = most(highest_kw, outlook[past].load_kw - outlook[past].pv_kw - outlook[past].wind_kw)
            ahead.import_cap_kw -= _PEAK_ALLOWANCE * (highest_kw - usual_kw)


@inlined
def _leftover_price(plant: PlannedPlant, expected: Any, begin: int, end: int) -> float:
    """What is still stored when the known prices end is worth the least that it would save or earn at any of them."""
    lowest = ANY_PRICE
    for index in range(begin, end):
        ahead = expected[index]
        has_deficit = ahead.load_kw > ahead.pv_kw + ahead.wind_kw
        if has_deficit or plant.may_export:
            lowest = least(lowest, ahead.buy_price if has_deficit else ahead.surplus_price)
    return most((lowest - plant.wear_price) * plant.delivered_per_stored, 0.0) if lowest < ANY_PRICE else 0.0


@inlined
def _plan(
    plant: PlannedPlant, horizon: Any, leftover_price: float, expected: Any, offers: Any, stairs: Any, targets: Any
) -> None:
    """The staircase is `stairs[top:bottom]`. It begins at the step's reserve and ends at the capacity."""
    reserve, crumb = expected[horizon.end - 1].reserve_kwh, _NEGLIGIBLE * plant.capacity_kwh
    top = horizon.end - horizon.begin
    bottom = top + 1
    stairs[top].price, stairs[top].kwh = leftover_price, plant.capacity_kwh - reserve
    for index in range(horizon.end - 1, horizon.begin - 1, -1):
        in_order = make_offers(plant, expected[index], offers)
        if index < horizon.until:
            _aim(offers, stairs, top, bottom, reserve, targets[index])
        if not in_order and _gains_both_ways(offers):
            if index < horizon.until:
                targets[index].turn_kwh = _turning_point(offers, stairs, top, bottom, reserve, plant.capacity_kwh)
            pool(offers, EXPORT, GRID + 1)
        earlier = expected[max(index - 1, horizon.begin)].reserve_kwh
        below, discharged = earlier - reserve, 0.0
        # An offer beyond either end would be trimmed off again at once.
        is_steady, reserve = top < bottom and earlier == reserve, earlier
        highest, lowest = (stairs[top].price, stairs[bottom - 1].price) if is_steady else (np.inf, -np.inf)
        for kind in range(EXPORT, SPARE):
            if offers[kind].kwh > 0 and offers[kind].price > lowest:
                bottom = _merged(stairs, top, bottom, offers[kind].price, offers[kind].kwh)
                discharged += offers[kind].kwh
        for kind in range(SPARE, GRID + 1):
            if offers[kind].kwh > 0 and offers[kind].price < highest:
                bottom = _merged(stairs, top, bottom, offers[kind].price, offers[kind].kwh)
                below += offers[kind].kwh
        top, bottom = _trimmed(stairs, top, bottom, below, discharged, crumb)


@inlined
def _trimmed(stairs: Any, top: int, bottom: int, off_top: float, off_bottom: float, crumb: float) -> tuple[int, int]:
    """The new ends. Less than nothing comes off the top before a reserve that rises faster than it can charge."""
    if off_top < 0:
        top -= 1
        stairs[top].price, stairs[top].kwh = ANY_PRICE, -off_top
    while off_top > 0 and top < bottom:
        stairs[top].kwh, off_top = stairs[top].kwh - off_top, off_top - stairs[top].kwh
        top += stairs[top].kwh <= crumb
    while off_bottom > 0 and top < bottom:
        last = stairs[bottom - 1]
        last.kwh, off_bottom = last.kwh - off_bottom, off_bottom - last.kwh
        bottom -= last.kwh <= crumb
    return top, bottom


@inlined
def make_offers(plant: PlannedPlant, ahead: Any, offers: Any) -> bool:
    """Each offer in stored kWh, and its price for each of those. Returns whether the prices are sure to be in order."""
    passed = least(ahead.pv_kw, plant.inverter_kw)
    net = passed + ahead.wind_kw - ahead.load_kw

    spare, exportable, grid = sources(net, ahead.export_limit_kw, ahead.import_cap_kw)
    room = least(plant.charge_kw, plant.inverter_kw + ahead.pv_kw)
    spare = least(spare + (ahead.pv_kw - passed), room)
    exportable = least(exportable, room - spare)
    grid = least(grid, room - spare - exportable) if plant.may_charge_from_grid else 0.0

    power, deficit = least(plant.discharge_kw, plant.inverter_kw - passed), most(-net, 0.0)
    served = least(deficit, power)
    lack = least(most(deficit - ahead.import_cap_kw, 0.0), power)
    export = least(most(ahead.export_limit_kw - most(net, 0.0), 0.0), power - served) if plant.may_export else 0.0

    gained, lost, taken, delivered = (
        plant.gained_kwh,
        plant.lost_kwh,
        plant.taken_per_stored,
        plant.delivered_per_stored,
    )
    offers[EXPORT].kwh, offers[EXPORT].price = export * lost, (ahead.surplus_price - plant.wear_price) * delivered
    offers[LOAD].kwh, offers[LOAD].price = (
        most(served - lack, 0.0) * lost,
        (ahead.buy_price - plant.wear_price) * delivered,
    )
    offers[LACK].kwh, offers[LACK].price = lack * lost, ANY_PRICE
    offers[SPARE].kwh, offers[SPARE].price = spare * gained, ahead.spare_price * taken
    offers[SURPLUS].kwh, offers[SURPLUS].price = exportable * gained, ahead.surplus_price * taken
    offers[GRID].kwh, offers[GRID].price = grid * gained, ahead.buy_price * taken
    in_order = bool(0 <= ahead.spare_price <= ahead.surplus_price <= ahead.buy_price)
    if not in_order:
        pool(offers, EXPORT, SPARE)
        pool(offers, SPARE, GRID + 1)
    return in_order


@inlined
def _gains_both_ways(offers: Any) -> bool:
    """Whether the step would pay more for a stored kWh than it asks for one."""
    asked, paid = ANY_PRICE, -ANY_PRICE
    for kind in range(EXPORT, SPARE):
        paid = most(paid, offers[kind].price) if offers[kind].kwh > 0 else paid
    for kind in range(SPARE, GRID + 1):
        asked = least(asked, offers[kind].price) if offers[kind].kwh > 0 else asked
    return paid > asked


@inlined
def _turning_point(offers: Any, stairs: Any, top: int, bottom: int, reserve: float, capacity: float) -> float:
    """The charge above which discharging gains more than charging. In a run of equal hours it goes to and fro there."""
    low, high = reserve, capacity
    for _ in range(_HALVINGS):
        charge, lead = (low + high) / 2, 0.0
        start = charge - offers[EXPORT].kwh - offers[LOAD].kwh - offers[LACK].kwh
        for kind in range(GRID + 1):
            end, edge = start + offers[kind].kwh, reserve
            for index in range(top, bottom if end > start else top):
                shared = most(least(end, edge + stairs[index].kwh) - most(start, edge), 0.0)
                gain = stairs[index].price - offers[kind].price
                lead += shared * (most(gain, 0.0) if kind >= SPARE else least(gain, 0.0))
                edge += stairs[index].kwh
            start = end
        low, high = (charge, high) if lead > 0 else (low, charge)
    return (low + high) / 2


@inlined
def _aim(offers: Any, stairs: Any, top: int, bottom: int, reserve: float, target: Any) -> None:
    """Between equal prices, it charges and serves the load at once, and sells late. It never cycles for no gain."""
    has_spread = offers[GRID].price > offers[LOAD].price
    export = load = spare = surplus = grid = reserve
    for index in range(top, bottom):
        price, kwh = stairs[index].price, stairs[index].kwh
        export += kwh if price >= offers[EXPORT].price else 0.0
        load += kwh if price > offers[LOAD].price else 0.0
        spare += kwh if price >= offers[SPARE].price else 0.0
        surplus += kwh if price >= offers[SURPLUS].price else 0.0
        grid += kwh if (price > offers[GRID].price) | (has_spread & (price == offers[GRID].price)) else 0.0
    target.export_kwh, target.load_kwh = export, load
    target.spare_kwh, target.surplus_kwh, target.grid_kwh = spare, surplus, grid
    target.turn_kwh = np.inf


@inlined
def _merged(stairs: Any, top: int, bottom: int, price: float, kwh: float) -> int:
    """Put an offer in its place, and return the new bottom."""
    at = bottom
    while at > top and stairs[at - 1].price < price:
        at -= 1
    if at > top and stairs[at - 1].price == price:
        stairs[at - 1].kwh += kwh
        return bottom
    for index in range(bottom, at, -1):
        stairs[index].price, stairs[index].kwh = stairs[index - 1].price, stairs[index - 1].kwh
    stairs[at].price, stairs[at].kwh = price, kwh
    return bottom + 1
