"""The load that was wanted, from what a meter counted under outages."""

import calendar
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from wattworth.core.arrays import NO_CHANCE, Floats, Ints, distinct
from wattworth.core.calendar.timeline import Timeline
from wattworth.core.errors import DesignError, InputError, Problem
from wattworth.core.text import MONTHS, Note, listed, say
from wattworth.dispatch.interface import Conditions, Flows
from wattworth.dispatch.strategies import strategy_for
from wattworth.equipment.outages.settings import Outages
from wattworth.load.settings import LoadSettings

_EXACT, _NEAR_ENOUGH, _NEAR_ENOUGH_KWH = 1e-12, 1e-3, 0.01
_NOTABLE_FACTOR, _MOST_FACTOR = 1.5, 50
_MOST_EXCESS = 0.1
"""By this share of the year's bills, the listed uses may exceed some of them. Their own figures are estimates."""
_LEAST_BOUGHT = 0.2
_KEY = "load.measured_under_outages"
_NO_FIT = say("The bills do not fit these outages, appliances and existing equipment. Check them, or answer no.")


class Measured(NamedTuple):
    """What a meter counted. Unless it is `by_step`, only the totals of `load_kw` are known."""

    settings: LoadSettings
    load_kw: Floats
    by_step: bool


def wanted_load(baseline: Conditions, measured: Measured, exact_kw: Floats) -> tuple[Floats, tuple[Note, ...]]:
    """Scale all of the baseline's load but `exact_kw`, until its first year's meter counts the measured totals.

    A file, or `measures: consumption`, gives the load that was served. Bills give what was bought.
    """
    metered, load, timeline = _as_it_was(baseline), measured.settings, baseline.timeline
    if measured.load_kw.ndim > 1:
        fix = "Give load.year as a number or last_12_months, or write false."
        raise InputError(Problem("is true, but the load differs from year to year.", fix, _KEY))
    whole_kw = _filled(measured.load_kw, metered) if measured.by_step else metered.load_kw
    shape_kw, total_of = np.maximum(whole_kw - exact_kw, 0.0), _total_of_each_step(metered, measured)
    is_bought = metered.prices is not None and not load.file and load.measures != "consumption"

    def totals(first_year_kw: Floats) -> Floats:
        sums = np.bincount(total_of[timeline.steps(0)], first_year_kw, total_of.max() + 1)
        return np.asarray(sums * timeline.step_hours, dtype=np.float64)

    def flows(factors: Floats) -> Flows:
        tried = replace(metered, load_kw=exact_kw + shape_kw * factors[total_of])
        return strategy_for(metered.system).first_year_flows(tried)

    def counted(factors: Floats) -> Floats:
        found = flows(factors)
        return totals(found.imported if is_bought else found.wanted - found.unserved)

    stated = totals(timeline.replay(measured.load_kw))
    factors = _factors(counted, stated)
    wanted_kw, found = exact_kw + shape_kw * factors[total_of], flows(factors)
    notes = (
        *_of_misses(load, stated, counted(factors) - stated, factors),
        *_of_the_fit(measured, timeline, wanted_kw, found),
        *(_of_small_bills(timeline, found) if is_bought else ()),
    )
    return wanted_kw, notes


def _as_it_was(baseline: Conditions) -> Conditions:
    """The one baseline that was measured. Flexible loads come on top of what its meter counted."""
    metered = replace(baseline.first_year(), outages=baseline.outages.as_they_were(), chance=NO_CHANCE, flexible=())
    baselines, baseline_of = distinct(strategy_for(metered.system).depends_on(metered), metered.count)
    if len(baselines) > 1:
        # The evaluator then asks for each baseline apart.
        raise DesignError(Problem("needs one baseline for all designs.", "", _KEY), baseline_of.tolist())
    return metered.take(baselines)


def _factors(counted: Callable[[Floats], Floats], stated: Floats) -> Floats:
    """The factor for each total with which the meter counts it, or comes nearest. It is zero where none is left."""
    least, usual = (counted(np.full(len(stated), factor)) for factor in (0.0, 1.0))
    is_open = stated > least

    def factors(logarithms: Floats) -> Floats:
        found = np.zeros(len(stated))
        found[is_open] = np.exp(np.minimum(logarithms, np.log(_MOST_FACTOR)))
        return found

    def misses(logarithms: Floats) -> Floats:
        return np.asarray(counted(factors(logarithms))[is_open] / stated[is_open] - 1)

    # With nothing installed the count is linear in the factor, so those two trials give it exactly.
    found = np.log((stated - least)[is_open] / np.maximum(usual - least, _EXACT)[is_open])
    if np.abs(misses(found)).max(initial=0) > _EXACT:
        from scipy.optimize import root  # Slow to import.

        found = root(misses, np.minimum(found, 1), options={"eps": 1e-8, "factor": 1}).x
    return factors(found)


def _total_of_each_step(metered: Conditions, measured: Measured) -> Ints:
    """A number for each total that is known: the year's, or each month's, and 12 more for each further zone."""
    timeline, load = metered.timeline, measured.settings
    zones, zone = metered.prices.zone_factors if metered.prices else None, np.zeros(len(timeline), dtype=np.int64)
    if load.measured_key == "annual_kwh":
        return zone
    if load.monthly_night_kwh:
        zone = zone + (load.night_share(timeline) >= 0.5)
    elif measured.by_step and zones is not None:
        zone = np.unique(zones, return_inverse=True)[1]
    return np.asarray(zone * 12 + timeline.month - 1)


def _filled(load_kw: Floats, metered: Conditions) -> Floats:
    """A step that is known to have been partly dark gets the power of its lit part.

    One in which the meter stood still gets its month's mean at that clock hour, or else at any hour.
    """
    timeline, lit_share = metered.timeline, 1 - metered.outages.known_shares(metered.timeline)
    filled = lit_kw = load_kw / np.where(lit_share > 0, lit_share, 1.0)
    for group in (timeline.month * 24 + timeline.hour, timeline.month):
        usual_kw = np.bincount(group, lit_kw) / np.maximum(np.bincount(group, lit_kw > 0), 1)
        filled = np.where(filled > 0, filled, usual_kw[group])
    return filled


def _of_misses(load: LoadSettings, stated: Floats, excess: Floats, factors: Floats) -> Iterator[Note]:
    """Refuse a total that cannot be met, unless the listed uses exceed it by little."""

    def period(total: np.intp) -> str:
        return "the year" if load.measured_key == "annual_kwh" else calendar.month_name[int(total) % 12 + 1]

    is_missed = np.abs(excess) > np.maximum(_NEAR_ENOUGH * stated, _NEAR_ENOUGH_KWH)
    if (unmet := is_missed & (factors > 0)).any():
        what = f"is true, but under these outages no load makes the meter count what {load.measured_key} gives"
        fix = "Check that the outages and existing equipment are those of the time that was measured, or write false."
        raise InputError(Problem(f"{what} for {period(unmet.argmax())}.", fix, _KEY, plain=_NO_FIT))
    if (too_much := excess[is_missed].sum()) > _MOST_EXCESS * stated.sum():
        what = (
            f"is true, but the listed uses and heating alone take {too_much:,.0f} kWh a year more than "
            f"{load.measured_key} has room for, most of all in {period(excess.argmax())}."
        )
        fix = "Check their power, hours, use_fraction and months. If they are new since then, write false."
        raise InputError(Problem(what, fix, _KEY, plain=_NO_FIT))
    if is_missed.any():
        text = say(
            "In some months or zones the listed uses and heating alone take more than the meter counted, so the "
            "baseline buys {energy:,.1f} kWh a year too much. Check their power, hours and months.",
            energy=too_much,
        )
        yield Note("warning", text)


def _of_the_fit(measured: Measured, timeline: Timeline, wanted_kw: Floats, flows: Flows) -> Iterator[Note]:
    text = say(
        "The meter counted {measured:,.0f} kWh a year under the outages, before any scale. "
        "The load that was wanted is taken as {wanted:,.0f} kWh.",
        measured=timeline.total(measured.load_kw),
        wanted=timeline.total(wanted_kw),
    )
    yield Note("repair", text)
    wanted_kwh = timeline.monthly_totals(flows.wanted)
    factors = wanted_kwh / np.maximum(wanted_kwh - timeline.monthly_totals(flows.unserved), _EXACT)
    if factors.max() > _NOTABLE_FACTOR:
        text = say(
            "The load that was wanted is taken as up to {factor:.1f} times a month's use ({month}), as if nothing "
            "had waited for the power to return. If washing or cooking did, it is too high.\n"
            "Mark what must stay on as critical.",
            factor=factors.max(),
            month=MONTHS[factors.argmax()],
        )
        yield Note("warning", text)
    if measured.by_step and (still := timeline.total((measured.load_kw <= 0).astype(np.float64))):
        text = say(
            "The load's file shows no use in {hours:,.0f} h. They are all taken as outages, and get the usual "
            "load of their month and hour.\n"
            "If nothing was wanted in most of them, write load.measured_under_outages: false.",
            hours=still,
        )
        yield Note("warning", text)


def _of_small_bills(timeline: Timeline, flows: Flows) -> Iterator[Note]:
    bought, served = map(timeline.monthly_totals, (flows.imported, flows.wanted - flows.unserved))
    has_surplus = timeline.monthly_totals(flows.exported + flows.curtailed) > 0
    if (is_small := has_surplus & (bought <= _LEAST_BOUGHT * served)).any():
        text = say(
            "The existing equipment covers so much that the bills say little of the load in these months: "
            "{months}.\n"
            "Give the whole consumption, with load.measures: consumption.",
            months=listed([MONTHS[month] for month in np.flatnonzero(is_small)]),
        )
        yield Note("warning", text)


def measurement_warnings(load: LoadSettings | None, outages: Outages) -> Iterator[Note]:
    """Where a load that may come from a meter meets outages, the scenario must say how they are related."""
    if load is None or load.measured_key is None:
        return
    if load.measured_under_outages is None and outages.names_in(0):
        text = say(
            "The stated consumption is taken as the whole demand, and the outages are taken off it. If a meter "
            "counted it under such outages, they count twice, and the bills come out too low.\n"
            "If {key} was counted so, write load.measured_under_outages: true. Otherwise write false.",
            key=f"load.{load.measured_key}",
        )
        yield Note("warning", text)
    # Imports are fitted to the existing equipment too, which needs no outages.
    if load.measured_under_outages and not outages.rules and load.measures != "imports":
        yield Note(
            "warning",
            say(
                "The consumption is said to be measured under outages, but the scenario has no outages.\n"
                "Remove load.measured_under_outages, or give grid.outages."
            ),
        )
