"""A year for a block of designs side by side or for one alone, and an endless outage for one design."""

from typing import Any

import numpy as np

from wattworth.dispatch.kernels import accounts
from wattworth.dispatch.kernels import step_rules as rules
from wattworth.dispatch.kernels.compilation import compiled, inlined


@inlined
def _full_step(x: Any, count: int, part: Any, generating: bool, may_lack: bool) -> bool:
    """Write down the step's flows. Returns whether any design lacks power, and only then is `dark` set."""
    rules.begin_step(x, count, rules.shared_by_all(part, part.grid_up != 0, part.outage != 0))
    return _finish_step(x, count, part, generating, may_lack)


@inlined
def _finish_step(x: Any, count: int, part: Any, generating: bool, may_lack: bool) -> bool:
    if generating and may_lack and part.may_generate != 0:
        rules.generate(x, count, part.hours)
    short = may_lack and rules.is_short(x, count)
    if short:
        rules.go_without(x, count, part.hours)
    rules.end_step(x, count, part.hours)
    return short


@inlined
def _account(
    x: Any, count: int, part: Any, meter: Any, clock: float, short: bool, audit: bool, gross: bool, peak_hours: float
) -> None:
    """Add the flows that were written down to the year's totals."""
    if short:
        accounts.count_darkness(x, count, part.hours, clock)
    if part.fuel_kw > 0:
        accounts.stop_boiler(x, count, part)
    accounts.cut_exports(x, count)
    if audit:
        accounts.add_to_audit(x, count, part.hours)
    if part.grid_up:
        accounts.through_meters(x, count, rules.shared_by_all(part, part.grid_up != 0, part.outage != 0), meter, gross)
        if peak_hours > 0:
            accounts.note_peaks(x, count, meter, part.hours, clock, peak_hours)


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
    peak_hours: float,
) -> None:
    """Take the first `count` designs of `lanes[0]` through a year, and add to their totals and monthly meters.

    `pv[part, face]` is the output of each new kW, `curves[face]` the `InverterCurve` after it, and
    `sizes[face, design]` the kW. In an audit, `trace` may have a row for each part. Peaks are means over
    `peak_hours`, which is zero if no charge needs them.
    """
    x = lanes[0]
    # For a literal True or False, numba would compile each function that receives it once more.
    yes, no = bool(np.bool_(True)), bool(np.bool_(False))
    has_generator = has_inverter = aged_apart = no
    in_full = audit or gross or peak_hours > 0
    value_floor, sure_load_kw, clock = -np.inf, np.inf, 0.0
    for d in range(count):
        has_generator |= x.generator_kw[d] > 0
        has_inverter |= x.inverter_kw[d] < np.inf
        in_full |= x.curtailment_fraction[d] > 0
        aged_apart |= x.pv_kept[d] != x.pv_kept[0]
        value_floor = rules.most(value_floor, x.value_floor[d])
        sure_load_kw = rules.least(sure_load_kw, x.import_limit_kw[d] - x.standby_kw[d])
    for index in range(len(parts)):
        part = parts[index]
        meter, may_lack = meters[part.register], part.grid_up == 0 or part.load_kw > sure_load_kw
        rules.add_faces(x, count, pv, curves, sizes, index, aged_apart)
        if in_full or may_lack or part.sell_price < value_floor:
            short = _full_step(x, count, part, has_generator, may_lack)
            _account(x, count, part, meter, clock, short, audit, gross, peak_hours)
        elif has_inverter:
            rules.ordinary_step(x, count, rules.shared_by_all(part, yes, no), meter, yes)
        else:
            rules.ordinary_step(x, count, rules.shared_by_all(part, yes, no), meter, no)
        if len(trace):
            accounts.write_trace(x, trace[index])
        clock += part.hours
    _close_spells(x, count, clock)


@inlined
def _close_spells(x: Any, count: int, clock: float) -> None:
    for d in range(count):
        x.spell_hours[d] = x.spell_hours[d] if x.dark_until[d] == clock else 0.0


@compiled
def run_year_alone(
    lanes: Any,
    terms: Any,
    parts: Any,
    step_of: Any,
    outlook: Any,
    placed: Any,
    targets: Any,
    meters: Any,
    trace: Any,
    audit: bool,
    gross: bool,
    peak_hours: float,
) -> None:
    """Likewise for one design, with the flexible load that is `placed` in each part and the `targets` of each step.

    Without targets, and in outages, the fixed rules hold.
    """
    x, one, yes, clock = lanes[0], int(np.int64(1)), bool(np.bool_(True)), 0.0
    in_full = audit or gross or peak_hours > 0 or x.curtailment_fraction[0] > 0
    for index in range(len(parts)):
        part, at = parts[index], step_of[index]
        x.pv[0], meter = outlook[at].pv_kw, meters[part.register]
        step = rules.with_load(part, part.load_kw + placed[index], part.grid_up != 0, part.outage != 0)
        if len(targets) and step.grid_up:
            # Once the month's peak has passed the cap, as much again costs nothing more.
            cap_kw = rules.least(rules.most(outlook[at].import_cap_kw, meter.peak_kw[0]), x.import_limit_kw[0])
            flows = rules.follow_plan(x, step, targets[at], terms[0], cap_kw)
        else:
            flows = rules.balance(x, one - 1, step, yes)
        if in_full or not step.grid_up or flows.unserved > 0 or part.sell_price < x.value_floor[0]:
            rules.write_down(x, one - 1, flows)
            short = _finish_step(x, one, part, x.generator_kw[0] > 0, yes)
            _account(x, one, part, meter, clock, short, audit, gross, peak_hours)
        else:
            rules.settle(x, one - 1, step, flows, meter)
        if len(trace):
            accounts.write_trace(x, trace[index])
        clock += part.hours
    _close_spells(x, one, clock)


@compiled
def run_outages(
    lanes: Any,
    count: int,
    parts: Any,
    pv: Any,
    curves: Any,
    sizes: Any,
    clock: Any,
    cuts: Any,
    course: Any,
) -> None:
    """For each of the `cuts`, find when the only design of `lanes[0]` first lacks power. The year wraps round.

    `clock` has the start of each part, on into the next year. A cut begins at its `part` with its `stored_kwh`, and is
    followed up to its `last_part`. For each part, `course` keeps the charge with which a later cut came there and when
    that one failed. A cut that comes with the same charge, as when the sun has filled the battery, fails with it.
    """
    x = lanes[0]
    yes, no = bool(np.bool_(True)), bool(np.bool_(False))
    for number in range(len(cuts) - 1, -1, -1):
        cut = cuts[number]
        x.stored_kwh[0], at, fails_at = cut.stored_kwh, cut.part, np.inf
        while at <= cut.last_part and fails_at == np.inf:
            if course[at].stored_kwh == x.stored_kwh[0]:
                fails_at = course[at].fails_at
                break
            course[at].stored_kwh, index = x.stored_kwh[0], at % len(parts)
            rules.add_faces(x, count, pv, curves, sizes, index, no)
            at += 1
            if _full_step(x, count, parts[index], x.generator_kw[0] > 0, yes) and x.dark[0] > 0:
                fails_at = clock[at] - x.dark[0]
        for passed in range(cut.part, at):
            course[passed].fails_at = fails_at
        cut.fails_at = fails_at
