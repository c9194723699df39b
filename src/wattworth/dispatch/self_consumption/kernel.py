"""The compiled rules of dispatch: one year, for a block of designs side by side.

Designs are the inner loop, so that the processor takes several in one instruction. That needs loops whose branches
are the same for all designs, over rows at fixed offsets in one record. Each design sees the same operations in the
same order, alone or in a block, so its result is the same to the bit.

Everything that is compiled stays in this file, whose content names the compilation cache.
"""

from typing import Any, NamedTuple

import numpy as np

from wattworth.dispatch.self_consumption.compilation import compiled, inlined

BLOCK = 128
# Rows of exactly 1 KB would compete for the same few sets of the processor's cache.
ROW = BLOCK + 8
NEGLIGIBLE_KW = 1e-9

GIVEN = (
    "pv_kept", "wind_kw", "inverter_kw", "capacity_kwh", "battery_kw", "charge_efficiency", "taken_per_stored",
    "discharge_efficiency", "lost_per_delivered", "runs_in_outage", "critical_fraction", "import_limit_kw",
    "export_limit_kw", "export_floor", "value_floor", "generator_kw", "generator_min_kw", "stored_kwh",
)  # fmt: skip
FLOWS = ("wanted", "charge", "discharge", "imported", "exported", "curtailed", "generated", "dumped", "unserved")
TOTALS = ("wanted_kwh", "unserved_kwh", "discharged_kwh", "generator_kwh", "running_hours")
AUDITED = ("renewable_kwh", "imported_kwh", "exported_kwh", "curtailed_kwh", "unserved_hours", "longest_spell_hours")
METERED = ("bought_kwh", "bought_zoned_kwh", "bought_value", "sold_kwh", "sold_value")
ROWS = (*GIVEN, *TOTALS, *AUDITED, "spell_hours", *FLOWS, "pv", "renewable", "room")
_PART = ("hours", "load_kw", "wind", "grid_up", "outage", "may_generate", "keep", "zone", "buy_price", "sell_price")

LANES = np.dtype([(name, np.float64, ROW) for name in ROWS], align=True)
METER = np.dtype([(name, np.float64, ROW) for name in METERED], align=True)
STEP = np.dtype([("month", np.int64), *((name, np.float64) for name in _PART)], align=True)
TRACE = np.dtype([(name, np.float64) for name in (*FLOWS, "stored_kwh")], align=True)


class _Step(NamedTuple):
    """What all designs share in a step, copied out of memory so that the compiler knows it to be constant."""

    hours: float
    load_kw: float
    wind: float
    keep: float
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


@inlined
def _least(a: float, b: float) -> float:
    return a if a < b else b


@inlined
def _most(a: float, b: float) -> float:
    return a if a > b else b


@inlined
def _shared(s: Any, grid_up: bool, outage: bool) -> _Step:
    return _Step(s.hours, s.load_kw, s.wind, s.keep, s.zone, s.buy_price, s.sell_price, grid_up, outage)


@inlined
def _balance(x: Any, d: int, step: _Step, has_inverter: bool) -> _Flows:
    """Send the surplus to the battery, the grid and nowhere, and take the deficit from the battery and the grid."""
    pv, wind, capacity, per_hour = x.pv[d], x.wind_kw[d] * step.wind, x.capacity_kwh[d], 1 / step.hours
    x.pv[d] = 0.0
    passed = _least(pv, x.inverter_kw[d]) if has_inverter else pv
    running = (passed + wind) * x.runs_in_outage[d] if step.outage else passed + wind
    wanted = step.load_kw * x.critical_fraction[d] if step.outage else step.load_kw
    surplus, deficit = _most(running - wanted, 0.0), _most(wanted - running, 0.0)

    kept, to_kw = step.keep * capacity, x.taken_per_stored[d] * per_hour
    room = _least((capacity - x.stored_kwh[d]) * to_kw, x.battery_kw[d])
    available = _least(_most(x.stored_kwh[d] - kept, 0.0) * (x.discharge_efficiency[d] * per_hour), x.battery_kw[d])
    lacking, from_clipped = (kept - x.stored_kwh[d]) * to_kw, 0.0
    if has_inverter:
        from_clipped = _least(pv - passed, room)
        room = _least(room - from_clipped, x.inverter_kw[d] + passed)
        available = _least(available, x.inverter_kw[d] - passed)
        lacking -= from_clipped
    from_surplus, discharge = _least(surplus, room), _least(deficit, available)

    exported = to_load = from_grid = 0.0
    if step.grid_up:
        export_limit = x.export_limit_kw[d]
        exported = _least(surplus - from_surplus, export_limit if step.sell_price >= x.export_floor[d] else 0.0)
        to_load = _least(deficit - discharge, x.import_limit_kw[d])
        from_grid = _least(_most(_least(lacking, room) - from_surplus, 0.0), x.import_limit_kw[d] - to_load)
    charge = from_surplus + from_clipped + from_grid if has_inverter else from_surplus + from_grid
    curtailed = (surplus - from_surplus - exported) + (pv - passed - from_clipped) + (passed + wind - running)
    unserved = deficit - discharge - to_load
    return _Flows(wanted, pv + wind, charge, discharge, to_load + from_grid, exported, curtailed, unserved, room)


@inlined
def _store(x: Any, d: int, hours: float, wanted: float, charge: float, discharge: float, unserved: float) -> None:
    lost = discharge * (x.lost_per_delivered[d] * hours)
    stored = (x.stored_kwh[d] - lost) + charge * (x.charge_efficiency[d] * hours)
    x.stored_kwh[d] = _least(stored, x.capacity_kwh[d])
    x.discharged_kwh[d] += lost
    x.wanted_kwh[d] += wanted * hours
    x.unserved_kwh[d] += unserved * hours


@inlined
def _meter(meter: Any, d: int, step: _Step, bought: float, sold: float) -> None:
    meter.bought_kwh[d] += bought * step.hours
    meter.bought_zoned_kwh[d] += bought * (step.hours * step.zone)
    meter.bought_value[d] += bought * (step.hours * step.zone * step.buy_price)
    meter.sold_kwh[d] += sold * step.hours
    meter.sold_value[d] += sold * (step.hours * step.sell_price)


@inlined
def _ordinary_step(x: Any, count: int, step: _Step, meter: Any, has_inverter: bool) -> None:
    """Most steps need no generator and no audit, so their flows need never be written down."""
    for d in range(count):
        flows = _balance(x, d, step, has_inverter)
        _store(x, d, step.hours, flows.wanted, flows.charge, flows.discharge, flows.unserved)
        _meter(meter, d, step, flows.imported, flows.exported)


@inlined
def _begin_step(x: Any, count: int, step: _Step) -> None:
    for d in range(count):
        flows = _balance(x, d, step, bool(np.bool_(True)))
        x.wanted[d], x.renewable[d], x.room[d] = flows.wanted, flows.renewable, flows.room
        x.charge[d], x.discharge[d], x.unserved[d] = flows.charge, flows.discharge, flows.unserved
        x.imported[d], x.exported[d], x.curtailed[d] = flows.imported, flows.exported, flows.curtailed


@inlined
def _generate(x: Any, count: int, hours: float) -> None:
    """Start the generator for what is unserved. Its excess spares the battery, charges it, and spares the grid."""
    for d in range(count):
        rating = x.generator_kw[d]
        rating = rating if x.unserved[d] > NEGLIGIBLE_KW else 0.0
        output = _least(_most(x.unserved[d], x.generator_min_kw[d]), rating)
        served = _least(output, x.unserved[d])
        spared = _least(output - served, x.discharge[d])
        excess = output - served - spared
        charged = _least(excess, x.room[d])
        not_bought = _least(excess - charged, x.imported[d])
        x.unserved[d] -= served
        x.discharge[d] -= spared
        x.charge[d] += charged
        x.imported[d] -= not_bought
        x.generated[d] = output
        x.dumped[d] = excess - charged - not_bought
        x.generator_kwh[d] += output * hours
        x.running_hours[d] += hours if output > 0 else 0.0


@inlined
def _audit(x: Any, count: int, hours: float) -> None:
    """Add up what metrics need and money does not."""
    for d in range(count):
        dark = hours if x.unserved[d] > NEGLIGIBLE_KW else 0.0
        spell = x.spell_hours[d] + dark
        spell = spell if dark > 0 else 0.0
        x.renewable_kwh[d] += x.renewable[d] * hours
        x.imported_kwh[d] += x.imported[d] * hours
        x.exported_kwh[d] += x.exported[d] * hours
        x.curtailed_kwh[d] += x.curtailed[d] * hours
        x.unserved_hours[d] += dark
        x.spell_hours[d] = spell
        x.longest_spell_hours[d] = _most(x.longest_spell_hours[d], spell)


@inlined
def _trace(x: Any, row: Any) -> None:
    """Copy the first design's flows. The generator's are then cleared, since it is not asked in every step."""
    row.wanted, row.charge, row.discharge = x.wanted[0], x.charge[0], x.discharge[0]
    row.imported, row.exported, row.curtailed = x.imported[0], x.exported[0], x.curtailed[0]
    row.generated, row.dumped, row.unserved = x.generated[0], x.dumped[0], x.unserved[0]
    row.stored_kwh = x.stored_kwh[0]
    x.generated[0] = x.dumped[0] = 0.0


@inlined
def _through_meters(x: Any, count: int, step: _Step, meter: Any, gross: bool) -> None:
    """Without netting, renewable energy that is used on site is both bought and sold.

    What is exported at a negative price, to cancel imports, is worth nothing and not less.
    """
    for d in range(count):
        used = x.renewable[d] - x.curtailed[d] - x.exported[d] if gross else 0.0
        paid = used if step.sell_price >= x.export_floor[d] else 0.0
        _meter(meter, d, step, x.imported[d] + used, x.exported[d] + paid)
        meter.sold_value[d] += x.exported[d] * (step.hours * _most(x.value_floor[d] - step.sell_price, 0.0))


@inlined
def _full_step(x: Any, count: int, part: Any, meter: Any, generating: bool, audit: bool, gross: bool) -> None:
    step = _shared(part, part.grid_up != 0, part.outage != 0)
    _begin_step(x, count, step)
    if generating:
        _generate(x, count, step.hours)
    for d in range(count):
        _store(x, d, step.hours, x.wanted[d], x.charge[d], x.discharge[d], x.unserved[d])
    if audit:
        _audit(x, count, step.hours)
    if step.grid_up:
        _through_meters(x, count, step, meter, gross)


@inlined
def _inverted(dc: float, curve: tuple[float, float, float, float]) -> float:
    constant, linear, quadratic, limit = curve
    return _least(_most(constant + dc * (linear + dc * quadratic), 0.0), limit)


@inlined
def _add_faces(x: Any, count: int, pv: Any, curves: Any, sizes: Any, index: int, aged_apart: bool) -> None:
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


@compiled
def run_year(
    lanes: Any,
    count: int,
    parts: Any,
    pv: Any,
    curves: Any,
    sizes: Any,
    meters: Any,
    trace: Any,
    audit: bool,
    gross: bool,
) -> None:
    """Take the first `count` designs of `lanes[0]` through a year, and add to their totals and monthly meters.

    `pv[part, face]` is the output of each new kW, `curves[face]` the `InverterCurve` after it, and
    `sizes[face, design]` the kW. In an audit, `trace` may have a row for each part.
    """
    x = lanes[0]
    # For a literal True or False, numba would compile each function that receives it once more.
    yes, no = bool(np.bool_(True)), bool(np.bool_(False))
    has_generator = has_inverter = weak_grid = aged_apart = no
    value_floor = -np.inf
    for d in range(count):
        has_generator |= x.generator_kw[d] > 0
        has_inverter |= x.inverter_kw[d] < np.inf
        weak_grid |= x.import_limit_kw[d] < np.inf
        aged_apart |= x.pv_kept[d] != x.pv_kept[0]
        value_floor = _most(value_floor, x.value_floor[d])
    for index in range(len(parts)):
        part = parts[index]
        _add_faces(x, count, pv, curves, sizes, index, aged_apart)
        generating = has_generator and part.may_generate != 0 and (weak_grid or not part.grid_up)
        if audit or gross or generating or not part.grid_up or part.sell_price < value_floor:
            _full_step(x, count, part, meters[part.month], generating, audit, gross)
        elif has_inverter:
            _ordinary_step(x, count, _shared(part, yes, no), meters[part.month], yes)
        else:
            _ordinary_step(x, count, _shared(part, yes, no), meters[part.month], no)
        if len(trace):
            _trace(x, trace[index])
