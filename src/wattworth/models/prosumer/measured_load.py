"""The load that was wanted, from what a meter counted under outages."""

import calendar
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NoReturn

import numpy as np

from wattworth.core.arrays import NO_CHANCE, Floats, Ints, distinct
from wattworth.core.calendar.timeline import Timeline
from wattworth.core.errors import DesignError, InputError, Problem
from wattworth.core.text import MONTHS, Note, say
from wattworth.dispatch.interface import Conditions, Flows
from wattworth.dispatch.strategies import strategy_for
from wattworth.equipment.outages.settings import Outages
from wattworth.load.settings import LoadSettings

_EXACT, _NEAR_ENOUGH, _NEAR_ENOUGH_KWH = 1e-12, 1e-3, 0.01
_NOTABLE_FACTOR, _MOST_FACTOR = 1.5, 50
_KEY = "load.measured_under_outages"


def wanted_load(
    baseline: Conditions, load: LoadSettings, measured_kw: Floats, exact_kw: Floats
) -> tuple[Floats, tuple[Note, ...]]:
    """Scale all of the baseline's load but `exact_kw`, until its first year's meter counts the totals of `measured_kw`.

    A file, or `measures: consumption`, gives the load that was served. Bills give what was bought.
    """
    metered = replace(baseline, outages=baseline.outages.as_they_were(), chance=NO_CHANCE)
    strategy, timeline = strategy_for(metered.system), metered.timeline
    baselines, baseline_of = distinct(strategy.depends_on(metered), metered.count)
    if len(baselines) > 1:
        # The evaluator then asks for each baseline apart.
        raise DesignError(Problem("needs one baseline for all designs.", "", _KEY), baseline_of.tolist())
    metered, total_of = metered.take(baselines), _total_of_each_step(metered, load)
    is_file = load.measured_key == "file"
    shape_kw = _filled(measured_kw, timeline) if is_file else np.maximum(metered.load_kw - exact_kw, 0.0)

    def totals(first_year_kw: Floats) -> Floats:
        sums = np.bincount(total_of[timeline.steps(0)], first_year_kw, total_of.max() + 1)
        return np.asarray(sums * timeline.step_hours, dtype=np.float64)

    def flows(factors: Floats) -> Flows:
        return strategy.first_year_flows(replace(metered, load_kw=exact_kw + shape_kw * factors[total_of]))

    def counted(factors: Floats) -> Floats:
        found = flows(factors)
        return totals(found.wanted - found.unserved if load.file or load.measures == "consumption" else found.imported)

    stated = totals(timeline.replay(measured_kw))
    factors = _factors(counted, stated)
    found = counted(factors)
    if (excess := np.abs(found - stated) - np.maximum(_NEAR_ENOUGH * stated, _NEAR_ENOUGH_KWH)).max() > 0:
        # Where the listed uses alone are too much, the other totals were not fitted.
        is_overfull = (excess > 0) & (counted(np.zeros(len(stated))) > stated)
        worst = (is_overfull if is_overfull.any() else excess).argmax()
        _refuse(load, timeline.month[np.argmax(total_of == worst)], stated[worst], found[worst])
    wanted_kw = exact_kw + shape_kw * factors[total_of]
    return wanted_kw, tuple(_notes(load, timeline, measured_kw, wanted_kw, flows(factors)))


def _factors(counted: Callable[[Floats], Floats], stated: Floats) -> Floats:
    """The factor for each total with which the meter counts it, or comes nearest."""
    is_billed = stated > 0

    def factors(logarithms: Floats) -> Floats:
        found = np.zeros(len(stated))
        found[is_billed] = np.exp(np.minimum(logarithms, np.log(_MOST_FACTOR)))
        return found

    def misses(logarithms: Floats) -> Floats:
        return np.asarray(counted(factors(logarithms))[is_billed] / stated[is_billed] - 1)

    # With nothing installed the count is linear in the factor, so two trials give it exactly.
    least, usual = (counted(np.full(len(stated), factor))[is_billed] for factor in (0.0, 1.0))
    linear = (stated[is_billed] - least) / np.maximum(usual - least, _EXACT)
    found = np.log(np.clip(linear, _EXACT, _MOST_FACTOR))
    if np.abs(misses(found)).max(initial=0) > _EXACT and (linear > 0).all():
        from scipy.optimize import root  # Slow to import.

        found = root(misses, np.minimum(found, 1), options={"eps": 1e-8, "factor": 1}).x
    return factors(found)


def _total_of_each_step(metered: Conditions, load: LoadSettings) -> Ints:
    """A number for each total that is known: the year's, or each month's, by zone where that is known too."""
    timeline, zones = metered.timeline, metered.prices.zone_factors if metered.prices else None
    if load.measured_key == "annual_kwh":
        return np.zeros(len(timeline), dtype=np.int64)
    zone = np.zeros(len(timeline), dtype=np.int64)
    if load.monthly_night_kwh:
        zone = zone + (load.night_share(timeline) >= 0.5)
    elif load.file and zones is not None:
        zone = np.unique(zones, return_inverse=True)[1]
    return np.asarray(zone * 12 + timeline.month - 1)


def _filled(load_kw: Floats, timeline: Timeline) -> Floats:
    """A step in which the meter stood still, or beside one, gets at least its month's mean at that clock hour.

    The steps beside it may have been partly dark. Without a whole step at that hour, the month's mean is of all hours.
    """
    if load_kw.ndim > 1:
        return np.array([_filled(row, timeline) for row in load_kw])
    is_lit = load_kw > 0
    is_whole, usual_kw = is_lit & np.roll(is_lit, 1) & np.roll(is_lit, -1), np.zeros(len(load_kw))
    hours = timeline.month * 24 + timeline.hour
    for group, counts in ((hours, is_whole), (timeline.month, is_whole), (timeline.month, is_lit)):
        means = np.bincount(group, load_kw * counts) / np.maximum(np.bincount(group, counts), 1)
        usual_kw = np.where(usual_kw > 0, usual_kw, means[group])
    return np.where(is_whole, load_kw, np.maximum(load_kw, usual_kw))


def _refuse(load: LoadSettings, month: int, stated_kwh: float, found_kwh: float) -> NoReturn:
    period = "the year" if load.measured_key == "annual_kwh" else calendar.month_name[month]
    what = f"is true, and {load.measured_key} gives for {period} a total or a zone of {stated_kwh:,.0f} kWh."
    if found_kwh > stated_kwh:
        what += f" But the listed uses, the heating and any existing equipment alone take {found_kwh:,.0f} kWh."
        raise InputError(Problem(what, "Check their power and hours. If they are new since then, write false.", _KEY))
    what += " But under these outages no load makes the meter count so much."
    fix = "Check that the outages and any existing equipment are those of the time that was measured, or write false."
    raise InputError(Problem(what, fix, _KEY))


def _notes(
    load: LoadSettings, timeline: Timeline, measured_kw: Floats, wanted_kw: Floats, flows: Flows
) -> Iterator[Note]:
    text = say(
        "The meter counted {measured:,.0f} kWh a year under the outages, before any scale. "
        "The load that was wanted is taken as {wanted:,.0f} kWh.",
        measured=timeline.total(measured_kw),
        wanted=timeline.total(wanted_kw),
    )
    yield Note("repair", text)
    wanted_kwh = timeline.monthly_totals(flows.wanted)
    factors = wanted_kwh / np.maximum(wanted_kwh - timeline.monthly_totals(flows.unserved), _EXACT)
    if factors.max() > _NOTABLE_FACTOR:
        text = say(
            "The load that was wanted is taken as up to {factor:.1f} times a month's use ({month}), as if nothing "
            "had waited for the power to return. If washing or cooking did, it is too high: mark what must stay on "
            "as critical.",
            factor=factors.max(),
            month=MONTHS[factors.argmax()],
        )
        yield Note("warning", text)
    if load.measured_key == "file" and (still := timeline.total((measured_kw <= 0).astype(np.float64))):
        text = say(
            "The load's file shows no use in {hours:,.0f} h. They are all taken as outages, and get the usual load of "
            "their month and hour. If nothing was wanted in most of them, write load.measured_under_outages: false.",
            hours=still,
        )
        yield Note("warning", text)


def measurement_warnings(load: LoadSettings | None, outages: Outages) -> Iterator[Note]:
    """Where a load that may come from a meter meets outages, the scenario must say how they are related."""
    if load is None or load.measured_key is None:
        return
    if load.measured_under_outages is None and outages.names_in(0):
        text = say(
            "{key} is taken as the whole demand, and the outages are taken off it. If a meter counted it under such "
            "outages, they count twice, and the bills come out too low: write load.measured_under_outages: true. "
            "Otherwise write false.",
            key=f"load.{load.measured_key}",
        )
        yield Note("warning", text)
    if load.measured_under_outages and not outages.rules:
        yield Note("warning", say("load.measured_under_outages is true, but the scenario has no outages."))
