"""The compiled rules of one step, for the first `count` designs of the lanes `x`.

Designs are the inner loop, so that the processor takes several in one instruction. That needs loops whose branches
are the same for all designs, over rows at fixed offsets in one record. Each design sees the same operations in the
same order, alone or in a block, so its result is the same to the bit.
"""

from typing import Any, NamedTuple

import numpy as np

from wattworth.dispatch.kernels.compilation import inlined

NEGLIGIBLE_KW = 1e-9


class SharedStep(NamedTuple):
    """What all designs share in a step, copied out of memory so that the compiler knows it to be constant."""

    hours: float
    load_kw: float
    wind: float
    keep: float
    refill: float
    zone: float
    buy_price: float
    sell_price: float
    grid_up: bool
    outage: bool


class _Flows(NamedTuple):
    wanted: float
    renewable: float
    charge: float
    discharge: float
    imported: float
    exported: float
    curtailed: float
    unserved: float
    room: float
    discharge_limit: float
    idle_pv: float


@inlined
def least(a: float, b: float) -> float:
    """`min`, in a form that compiles to one instruction."""
    return a if a < b else b


@inlined
def most(a: float, b: float) -> float:
    """`max`, likewise."""
    return a if a > b else b


@inlined
def with_load(s: Any, load_kw: float, grid_up: bool, outage: bool) -> SharedStep:
    """A part of a step. Where the grid's state is a constant, the branches on it are compiled away."""
    return SharedStep(s.hours, load_kw, s.wind, s.keep, s.refill, s.zone, s.buy_price, s.sell_price, grid_up, outage)


@inlined
def shared_by_all(s: Any, grid_up: bool, outage: bool) -> SharedStep:
    """A part of a step, with the load that every design has."""
    return with_load(s, s.load_kw, grid_up, outage)


@inlined
def balance(x: Any, d: int, step: SharedStep, has_inverter: bool) -> _Flows:
    """Send the surplus to the battery, the grid and nowhere, and take the deficit from the battery and the grid."""
    pv, wind, capacity, per_hour = x.pv[d], x.wind_kw[d] * step.wind, x.capacity_kwh[d], 1 / step.hours
    x.pv[d] = 0.0
    passed = least(pv, x.inverter_kw[d]) if has_inverter else pv
    running = (passed + wind) * x.runs_in_outage[d] if step.outage else passed + wind
    wanted = step.load_kw * x.critical_fraction[d] if step.outage else step.load_kw
    needed = wanted + x.standby_kw[d]
    surplus, deficit = most(running - needed, 0.0), most(needed - running, 0.0)

    kept, to_kw = step.keep * capacity, x.taken_per_stored[d] * per_hour
    room = least((capacity - x.stored_kwh[d]) * to_kw, x.battery_kw[d])
    limit = least(x.battery_kw[d], x.inverter_kw[d] - passed) if has_inverter else x.battery_kw[d]
    available = least(most(x.stored_kwh[d] - kept, 0.0) * (x.discharge_efficiency[d] * per_hour), limit)
    lacking, from_clipped = (step.refill * capacity - x.stored_kwh[d]) * to_kw, 0.0
    if has_inverter:
        from_clipped = least(pv - passed, room)
        room = least(room - from_clipped, x.inverter_kw[d] + passed)
        lacking -= from_clipped
    from_surplus, discharge = least(surplus, room), least(deficit, available)

    exported = to_load = from_grid = 0.0
    if step.grid_up:
        export_limit = x.export_limit_kw[d]
        exported = least(surplus - from_surplus, export_limit if step.sell_price >= x.export_floor[d] else 0.0)
        to_load = least(deficit - discharge, x.import_limit_kw[d])
        from_grid = least(most(least(lacking, room) - from_surplus, 0.0), x.import_limit_kw[d] - to_load)
    charge = from_surplus + from_clipped + from_grid if has_inverter else from_surplus + from_grid
    curtailed = (surplus - from_surplus - exported) + (pv - passed - from_clipped) + (passed + wind - running)
    imported, unserved = to_load + from_grid, deficit - discharge - to_load
    idle_pv = passed * (1 - x.runs_in_outage[d]) if step.outage else 0.0
    return _Flows(wanted, pv + wind, charge, discharge, imported, exported, curtailed, unserved, room, limit, idle_pv)


@inlined
def follow_plan(x: Any, step: SharedStep, target: Any, own: Any, cap_kw: float) -> _Flows:
    """With the grid up, move the first design's charge toward its targets, by each source or use in turn.

    The battery holds the import to `cap_kw` while it can. Only the grid's own limit leaves load unserved.
    """
    pv, wind, stored, per_hour = x.pv[0], x.wind_kw[0] * step.wind, x.stored_kwh[0], 1 / step.hours
    x.pv[0] = 0.0
    passed, import_limit = least(pv, x.inverter_kw[0]), x.import_limit_kw[0]
    net = passed + wind - step.load_kw - x.standby_kw[0]
    surplus, deficit = most(net, 0.0), most(-net, 0.0)
    export_limit = x.export_limit_kw[0] if step.sell_price >= x.export_floor[0] else 0.0

    to_kw, spare = x.taken_per_stored[0] * per_hour, most(surplus - export_limit, 0.0)
    room = least((x.capacity_kwh[0] - stored) * to_kw, x.battery_kw[0])
    for_spare = most((target.spare_kwh - stored) * to_kw, 0.0)
    from_clipped = least(least(pv - passed, room), for_spare)
    room = least(room - from_clipped, x.inverter_kw[0] + passed)
    taken = least(for_spare - from_clipped, spare)
    for_surplus = least((target.surplus_kwh - stored) * to_kw - from_clipped, surplus)
    taken = most(taken, for_surplus) if taken >= spare else taken
    from_grid = most(cap_kw - deficit, 0.0) if own.may_charge_from_grid else 0.0
    for_grid = least((target.grid_kwh - stored) * to_kw - from_clipped, surplus + from_grid)
    taken = least(most(taken, for_grid) if taken >= surplus else taken, room)

    from_kw, limit = x.discharge_efficiency[0] * per_hour, least(x.battery_kw[0], x.inverter_kw[0] - passed)
    given = most(least((stored - step.keep * x.capacity_kwh[0]) * from_kw, deficit - cap_kw), 0.0)
    given = most(given, least((stored - target.load_kwh) * from_kw, deficit))
    to_grid = most(export_limit - surplus, 0.0) if own.may_export else 0.0
    given = most(given, least((stored - target.export_kwh) * from_kw, deficit + to_grid)) if given >= deficit else given
    given = least(given, limit)
    taken = 0.0 if (given > 0) & (stored > target.turn_kwh) else taken
    discharge = 0.0 if taken > 0 else given

    left = net - taken + discharge
    exported, imported = least(most(left, 0.0), export_limit), least(most(-left, 0.0), import_limit)
    curtailed, unserved = (most(left, 0.0) - exported) + (pv - passed - from_clipped), most(-left, 0.0) - imported
    charge = taken + from_clipped
    return _Flows(step.load_kw, pv + wind, charge, discharge, imported, exported, curtailed, unserved, room, limit, 0.0)


@inlined
def _store(x: Any, d: int, hours: float, wanted: float, charge: float, discharge: float) -> None:
    lost = discharge * (x.lost_per_delivered[d] * hours)
    stored = (x.stored_kwh[d] - lost) + charge * (x.charge_efficiency[d] * hours)
    x.stored_kwh[d] = least(stored, x.capacity_kwh[d])
    x.discharged_kwh[d] += lost
    x.wanted_kwh[d] += wanted * hours


@inlined
def add_to_meter(meter: Any, d: int, step: SharedStep, bought: float, sold: float) -> None:
    """The readings that add up."""
    meter.bought_kwh[d] += bought * step.hours
    meter.bought_zoned_kwh[d] += bought * (step.hours * step.zone)
    meter.bought_value[d] += bought * (step.hours * step.zone * step.buy_price)
    meter.sold_kwh[d] += sold * step.hours
    meter.sold_value[d] += sold * (step.hours * step.sell_price)


@inlined
def settle(x: Any, d: int, step: SharedStep, flows: _Flows, meter: Any) -> None:
    """Move the charge and the meter by flows that leave nothing unserved."""
    _store(x, d, step.hours, flows.wanted, flows.charge, flows.discharge)
    add_to_meter(meter, d, step, flows.imported, flows.exported)


@inlined
def ordinary_step(x: Any, count: int, step: SharedStep, meter: Any, has_inverter: bool) -> None:
    """In most steps the grid leaves nothing unserved and there is no audit, so the flows need not be written down."""
    for d in range(count):
        settle(x, d, step, balance(x, d, step, has_inverter), meter)


@inlined
def write_down(x: Any, d: int, flows: _Flows) -> None:
    """Keep flows that the generator and a shortage may still change."""
    x.wanted[d], x.renewable[d], x.room[d] = flows.wanted, flows.renewable, flows.room
    x.charge[d], x.discharge[d], x.unserved[d] = flows.charge, flows.discharge, flows.unserved
    x.imported[d], x.exported[d], x.curtailed[d] = flows.imported, flows.exported, flows.curtailed
    x.standby[d], x.discharge_limit[d], x.idle_pv[d] = x.standby_kw[d], flows.discharge_limit, flows.idle_pv


@inlined
def begin_step(x: Any, count: int, step: SharedStep) -> None:
    """Write down the flows of the fixed rules."""
    for d in range(count):
        write_down(x, d, balance(x, d, step, bool(np.bool_(True))))


@inlined
def generate(x: Any, count: int, hours: float) -> None:
    """Start the generator for what is unserved. Its excess spares the battery, charges it, and spares the grid.

    PV that has no battery to start it may join the running generator.
    """
    for d in range(count):
        rating = x.generator_kw[d]
        rating = rating if least(x.unserved[d], x.wanted[d]) > NEGLIGIBLE_KW else 0.0
        joined = least(x.idle_pv[d] * x.runs_with_pv[d], most(x.unserved[d] - x.generator_min_kw[d], 0.0))
        joined = joined if rating > 0 else 0.0
        x.unserved[d] -= joined
        x.curtailed[d] -= joined
        output = least(most(x.unserved[d], x.generator_min_kw[d]), rating)
        served = least(output, x.unserved[d])
        spared = least(output - served, x.discharge[d])
        excess = output - served - spared
        charged = least(excess, x.room[d])
        not_bought = least(excess - charged, x.imported[d])
        x.unserved[d] -= served
        x.discharge[d] -= spared
        x.charge[d] += charged
        x.imported[d] -= not_bought
        x.generated[d] = output
        x.dumped[d] = excess - charged - not_bought
        x.generator_kwh[d] += output * hours
        x.running_hours[d] += hours if rating > 0 else 0.0


@inlined
def is_short(x: Any, count: int) -> bool:
    """Whether any design lacks power."""
    short = bool(np.bool_(False))
    for d in range(count):
        short |= x.unserved[d] > NEGLIGIBLE_KW
    return short


@inlined
def go_without(x: Any, count: int, hours: float) -> None:
    """Find the `dark` hours that end the step, and take what the inverter itself lacks out of the unserved load.

    The battery gives what the other sources leave, up to its power, until it is empty. The inverter is fed first.
    """
    for d in range(count):
        short = x.unserved[d] if x.unserved[d] > NEGLIGIBLE_KW else 0.0
        needed, wanted = x.discharge[d] + short, x.wanted[d]
        given = least(needed, x.discharge_limit[d])
        lasts = least(x.discharge[d] / given, 1.0) if x.discharge[d] > NEGLIGIBLE_KW else 0.0
        stopped = lasts * most(needed - given - wanted, 0.0) + (1 - lasts) * most(needed - wanted, 0.0)
        stopped = least(stopped, least(x.standby[d], short))
        carried = lasts if needed - given <= NEGLIGIBLE_KW else 0.0
        x.standby[d] -= stopped
        x.unserved[d] -= stopped
        x.dark[d] = (1 - carried) * hours if short - stopped > NEGLIGIBLE_KW else 0.0


@inlined
def end_step(x: Any, count: int, hours: float) -> None:
    """Move the charge by the flows that were written down."""
    for d in range(count):
        _store(x, d, hours, x.wanted[d], x.charge[d], x.discharge[d])


@inlined
def _inverted(dc: float, curve: tuple[float, float, float, float]) -> float:
    constant, linear, quadratic, limit = curve
    return least(most(constant + dc * (linear + dc * quadratic), 0.0), limit)


@inlined
def add_faces(x: Any, count: int, pv: Any, curves: Any, sizes: Any, index: int, aged_apart: bool) -> None:
    """Modules age before their inverter. Designs that have aged alike, as most do, share its arithmetic."""
    for face in range(pv.shape[1]):
        dc = pv[index, face]
        if dc == 0:
            continue
        curve = curves[face, 0], curves[face, 1], curves[face, 2], curves[face, 3]
        if aged_apart:
            for d in range(count):
                x.pv[d] += sizes[face, d] * _inverted(dc * x.pv_kept[d], curve)
        else:
            ac = _inverted(dc * x.pv_kept[0], curve)
            for d in range(count):
                x.pv[d] += sizes[face, d] * ac
