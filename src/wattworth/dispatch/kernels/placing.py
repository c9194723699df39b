"""Place the flexible loads of one design in the hours of their windows that have power."""

from typing import Any

from wattworth.dispatch.kernels.compilation import compiled, inlined
from wattworth.dispatch.kernels.outlook import ANY_PRICE, pool, sources
from wattworth.dispatch.kernels.step_rules import least, most

OFFERS_OF_A_PART = 4
_NEGLIGIBLE = 1e-9


@compiled
def place_loads(
    lanes: Any, parts: Any, step_of: Any, clock: Any, windows: Any, outlook: Any, offers: Any, placed: Any
) -> float:
    """Set the kW that are `placed` in each part, add them to the `outlook`, and return the kWh that found no time.

    Each window sees those before it as load. `clock` has the start of each part, on into the next year.
    """
    x, step_hours, missed_kwh = lanes[0], clock[len(parts)] / len(outlook), 0.0
    for index in range(len(parts)):
        placed[index] = 0.0
    for number in range(len(windows)):
        window, count = windows[number], 0
        for at in range(window.first_part, window.stop_part):
            index = at - len(parts) if at >= len(parts) else at
            part, ahead = parts[index], outlook[step_of[index]]
            if part.outage == 0:
                kwh = window.rated_kw * (least(window.end, clock[at + 1]) - most(window.start, clock[at]))
                net_kw = least(ahead.pv_kw, x.inverter_kw[0]) + ahead.wind_kw - part.load_kw - x.standby_kw[0]
                if window.is_smart:
                    count = _offer_by_price(x, part, ahead, net_kw - placed[index], kwh, index, offers, count)
                else:
                    count = _offer(offers, count, index, kwh, 0.0)
        left_kwh = window.kwh
        while left_kwh > _NEGLIGIBLE * window.kwh:
            best = _cheapest(offers, count)
            if best < 0:
                missed_kwh += left_kwh
                break
            taken, index = least(left_kwh, offers[best].kwh), offers[best].part
            placed[index] += taken / parts[index].hours
            outlook[step_of[index]].load_kw += taken / step_hours
            left_kwh, offers[best].kwh = left_kwh - taken, 0.0
    return missed_kwh


@inlined
def _offer_by_price(
    x: Any, part: Any, ahead: Any, net_kw: float, kwh: float, index: int, offers: Any, count: int
) -> int:
    """Own surplus comes first. What lies beyond the grid's limit is the last resort."""
    spare, exportable, grid = sources(net_kw, ahead.export_limit_kw, x.import_limit_kw[0] if part.grid_up else 0.0)
    first = count
    for power, price in ((spare, ahead.spare_price), (exportable, ahead.surplus_price), (grid, ahead.buy_price)):
        count = _offer(offers, count, index, least(kwh, power * part.hours), price)
        kwh = most(kwh - power * part.hours, 0.0)
    if not ahead.spare_price <= ahead.surplus_price <= ahead.buy_price:
        pool(offers, first, count)
    return _offer(offers, count, index, kwh, ANY_PRICE)


@inlined
def _offer(offers: Any, count: int, part: int, kwh: float, price: float) -> int:
    offers[count].part, offers[count].kwh, offers[count].price = part, kwh, price
    return count + 1 if kwh > 0 else count


@inlined
def _cheapest(offers: Any, count: int) -> int:
    """The earliest among equals, or -1 if none is left."""
    best, lowest = -1, 2 * ANY_PRICE
    for index in range(count):
        if offers[index].price < lowest and offers[index].kwh > 0:
            best, lowest = index, offers[index].price
    return best
