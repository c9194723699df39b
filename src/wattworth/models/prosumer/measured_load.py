"""The load that was wanted, from what a meter counted under outages."""

import calendar
from collections.abc import Iterator
from dataclasses import replace
from typing import NoReturn

import numpy as np

from wattworth.core.arrays import NO_CHANCE, Floats, Ints, distinct
from wattworth.core.calendar.timeline import Timeline
from wattworth.core.errors import DesignError, InputError, Problem
from wattworth.core.text import Note, say
from wattworth.dispatch.interface import Conditions
from wattworth.dispatch.strategies import strategy_for
from wattworth.load.settings import LoadSettings
from wattworth.models.case import Case

_EXACT, _NEAR_ENOUGH = 1e-12, 1e-3
_MOST_FACTOR = 50
_KEY = "load.measured_under_outages"


def wanted_load(metered: Conditions, load: LoadSettings) -> Floats:
    """Scale the baseline's load, by each total that is stated, until its first year's meter counts those totals.

    A file, or `measures: consumption`, gives the load that was served. Bills give what was bought.
    """
    metered = replace(metered, outages=metered.outages.as_they_were(), chance=NO_CHANCE)
    strategy, timeline = strategy_for(metered.system), metered.timeline
    baselines, baseline_of = distinct(strategy.depends_on(metered), metered.count)
    if len(baselines) > 1:
        # The evaluator then asks for each baseline apart.
        raise DesignError(Problem("needs one baseline for all designs.", "", _KEY), baseline_of.tolist())
    metered, total_of = metered.take(baselines), _total_of_each_step(metered, load)
    shape_kw = _filled(metered.load_kw, timeline) if load.file else metered.load_kw

    def totals(first_year_kw: Floats) -> Floats:
        return np.asarray(np.bincount(total_of[timeline.steps(0)], first_year_kw, total_of.max() + 1), dtype=np.float64)

    stated = totals(timeline.replay(metered.load_kw))
    is_billed = stated > 0

    def scaled(logarithms: Floats) -> Floats:
        factors = np.ones(len(stated))
        factors[is_billed] = np.exp(np.minimum(logarithms, np.log(_MOST_FACTOR)))
        return np.asarray(shape_kw * factors[total_of])

    def misses(logarithms: Floats) -> Floats:
        flows = strategy.first_year_flows(replace(metered, load_kw=scaled(logarithms)))
        counted = flows.wanted - flows.unserved if load.file or load.measures == "consumption" else flows.imported
        return np.asarray(totals(counted)[is_billed] / stated[is_billed] - 1)

    # With nothing installed the meter counts in proportion to the load, so one step is exact.
    found = -np.log(np.maximum(1 + misses(np.zeros(is_billed.sum())), 1 / _MOST_FACTOR))
    if np.abs(misses(found)).max(initial=0) > _EXACT:
        from scipy.optimize import root  # Slow to import.

        found = root(misses, np.minimum(found, 1), options={"eps": 1e-8, "factor": 1}).x
        if (missed := np.abs(misses(found))).max() > _NEAR_ENOUGH:
            _refuse(load, timeline.month[np.argmax(total_of == np.flatnonzero(is_billed)[missed.argmax()])])
    return scaled(found)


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
    """A step in which the meter stood still gets its month's mean at that clock hour, or else at any hour."""
    if load_kw.ndim > 1:
        return np.array([_filled(row, timeline) for row in load_kw])
    is_lit, filled = load_kw > 0, load_kw
    for group in (timeline.month * 24 + timeline.hour, timeline.month):
        usual_kw = np.bincount(group, load_kw) / np.maximum(np.bincount(group, is_lit), 1)
        filled = np.where(filled > 0, filled, usual_kw[group])
    return filled


def _refuse(load: LoadSettings, month: int) -> NoReturn:
    period = "the year" if load.measured_key == "annual_kwh" else calendar.month_name[month]
    what = (
        f"is true, but under these outages no load makes the meter count what {load.measured_key} gives for {period}."
    )
    fix = "Check that the outages and any existing equipment are those of the time that was measured, or write false."
    raise InputError(Problem(what, fix, _KEY))


def measurement_notes(case: Case, baseline: Conditions, wanted_kw: Floats) -> Iterator[Note]:
    """What was made of a load that may come from a meter, beside outages. `wanted_kw` is the project's."""
    load, signals, timeline = case.project.load, case.energy.load, baseline.timeline
    if load is None or signals is None or load.measured_key is None:
        return
    if load.measured_under_outages is None and baseline.outages.names_in(0):
        text = say(
            "{key} is taken as the whole demand, and the outages are taken off it. If a meter counted it under such "
            "outages, they count twice, and the bills come out too low: write load.measured_under_outages: true. "
            "Otherwise write false.",
            key=f"load.{load.measured_key}",
        )
        yield Note("warning", text)
    if not load.measured_under_outages:
        return
    if not baseline.outages.rules:
        yield Note("warning", say("load.measured_under_outages is true, but the scenario has no outages."))
    measured_kw = signals.columns["measured_kw"]
    text = say(
        "The meter counted {measured:,.0f} kWh a year under the outages, before any scale. "
        "The load that was wanted is taken as {wanted:,.0f} kWh.",
        measured=timeline.total(measured_kw),
        wanted=timeline.total(wanted_kw - signals.columns["load_kw"] + measured_kw),
    )
    yield Note("repair", text)
    if load.file and (still := timeline.total((measured_kw <= 0).astype(np.float64))):
        text = say(
            "The load's file shows no use in {hours:,.0f} h. They are all taken as outages, and get the usual load of "
            "their month and hour. If nothing was wanted in most of them, write load.measured_under_outages: false.",
            hours=still,
        )
        yield Note("warning", text)
