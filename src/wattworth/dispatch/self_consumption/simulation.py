"""The self-consumption strategy: designs through every step of every year. Importing this module loads numba."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wattworth.core.arrays import NO_CHANCE, Chance, Flags, Floats, Ints, distinct
from wattworth.core.metering import Export, Meter
from wattworth.dispatch.interface import Conditions, Darkness, FirstYear, Flows, Operation, YearlyTotals
from wattworth.dispatch.self_consumption import lanes
from wattworth.dispatch.self_consumption.period import Period, Periods
from wattworth.dispatch.self_consumption.workspace import Workspace
from wattworth.equipment.assets import Wear
from wattworth.equipment.outages.settings import ENDLESS_OUTAGE, Outages

_BY_YEAR = (*lanes.TOTALS, *lanes.DARKNESS)


def depends_on(conditions: Conditions) -> Iterable[NDArray[Any]]:
    """The equipment and the weather. Of prices, only whether a step's export would earn less than nothing."""
    return (*conditions.system.arrays(), *conditions.chance.arrays(), *_floors(conditions))


def operate(conditions: Conditions) -> Operation:
    """Every year of every design."""
    if conditions.chance.count > 1 and not conditions.system.battery.capacity_kwh.any():
        steady = replace(conditions, chance=NO_CHANCE)
        plants, plant_of = distinct(depends_on(steady), conditions.count)
        drawn, place = np.unique(chances := conditions.chances(), return_inverse=True)
        if len(plants) * len(drawn) < conditions.count:
            run_of = plant_of * len(drawn) + place.reshape(chances.shape)
            return _in_any_order(steady.take(plants), len(plants), drawn, run_of)
    return _simulate(conditions)


def first_year_flows(conditions: Conditions) -> Flows:
    """Each step of the first year, for a single design."""
    period = _first_period(conditions)
    return _by_step(_traced(conditions, period), period, conditions.timeline.step_hours)


def autonomy_hours(conditions: Conditions) -> Floats:
    """For a single design and each step of its first year, how long it carries an outage that begins then."""
    workspace = Workspace(conditions, _floors(conditions))
    unbroken = _first_period(replace(conditions, outages=Outages()))
    charge = _stored_kwh(_traced(conditions, unbroken), unbroken)
    outage = _first_period(replace(conditions, outages=ENDLESS_OUTAGE))
    return workspace.autonomy_hours(outage, np.append(workspace.rows["stored_kwh"], charge[:-1]))


def _traced(conditions: Conditions, period: Period) -> NDArray[Any]:
    trace = np.empty(len(period.parts), dtype=lanes.TRACE)
    workspace = Workspace(conditions, _floors(conditions))
    workspace.run(period, np.arange(1), np.empty((len(lanes.METERED), 12, 1)), True, trace)
    return trace


def _first_period(conditions: Conditions) -> Period:
    return Periods(conditions).of(0, *divmod(conditions.chances()[0].item(), conditions.outages.year_count))


def _in_any_order(plants: Conditions, count: int, drawn: Ints, run_of: Ints) -> Operation:
    """Without a battery no year depends on the one before, so a run in each drawn year serves every sequence."""
    plant, place = np.divmod(np.arange(count * len(drawn)), len(drawn))
    chance = Chance(*np.divmod(np.tile(drawn[place], (plants.years, 1)), plants.outages.year_count))
    runs, years = _simulate(replace(plants.take(plant), chance=chance)), np.arange(plants.years)[:, np.newaxis]
    return Operation(
        runs.yearly.mapped(lambda values: values[years, run_of]),
        runs.first_year.take(run_of[0]),
        runs.meter.mapped(lambda values: values[:, years, run_of]),
    )


def _simulate(conditions: Conditions) -> Operation:
    pv, wind, battery = conditions.system.pv, conditions.system.wind, conditions.system.battery
    floors, wind_kw = _floors(conditions), wind.total_kw
    periods, workspace = Periods(conditions), Workspace(conditions, floors)
    rows, shape = workspace.rows, (conditions.years, conditions.count)
    totals, metered = np.empty((len(_BY_YEAR), *shape)), np.empty((len(lanes.METERED), 12, *shape))
    per_capacity = 1 / np.where(battery.capacity_kwh > 0, battery.capacity_kwh, np.inf)
    fades, wear = battery.fade_rate.any(), Wear()
    outage_hours, shed_kwh = np.empty((2, conditions.count))
    for year, chances in enumerate(conditions.chances()):
        rows["export_floor"][:], rows["value_floor"][:] = floors[0][year], floors[1][year]
        for drawn, chosen in _groups(chances, shape[1]):
            period = periods.of(year, *divmod(drawn, conditions.outages.year_count))
            workspace.run(period, chosen, metered[:, :, year], year == 0, None)
            if year == 0:
                unwanted_kwh = (1 - rows["critical_fraction"][chosen]) * period.in_outages(period.parts["load_kw"])
                outage_hours[chosen], shed_kwh[chosen] = period.in_outages(1.0), period.shed_kwh + unwanted_kwh
        totals[:, year] = [rows[name] for name in _BY_YEAR]
        if year == 0:
            first_year = FirstYear(outage_hours, shed_kwh, *(rows[name].copy() for name in lanes.AUDITED))
        _age(rows["pv_kept"], np.ones(1), pv.degradation_rate, (year + 1) % pv.life_years == 0)
        _age(rows["wind_kw"], wind_kw, wind.degradation_rate, (year + 1) % wind.life_years == 0)
        if fades:
            wear = wear.after_year(rows["discharged_kwh"] * per_capacity / battery.life_cycles, battery.life_years)
            _age(rows["capacity_kwh"], battery.capacity_kwh, battery.fade_rate, wear.renewals > 0)
            np.minimum(rows["stored_kwh"], rows["capacity_kwh"], out=rows["stored_kwh"])
    discharged, wanted, unserved, generated, running, unburnt, *dark = totals
    yearly = YearlyTotals(discharged * per_capacity, wanted, unserved, generated, running, unburnt, Darkness(*dark))
    return Operation(yearly, first_year, Meter(*metered))


def _floors(conditions: Conditions) -> tuple[Floats, Floats]:
    """By year and design, the value of the price's shape below which export stops, and that below which it is free."""
    exports = conditions.prices.exports if conditions.prices else ()
    runs = [_floors_of(export) for export in exports]
    count = max((floor.shape[-1] for run in runs for floor in run), default=1)
    stops, free = np.full((conditions.years, count), np.inf), np.full((conditions.years, count), -np.inf)
    for export, run in zip(exports, runs, strict=True):
        stops[export.years], free[export.years] = run
    return stops, free


def _floors_of(export: Export) -> tuple[Floats, Floats]:
    price, never = export.price, np.full((1, 1), -np.inf)
    flat = price.flat[export.years]
    always_or_never = np.where(flat >= 0, -np.inf, np.inf)
    if price.level is None or price.shape is None:
        return never if export.cancels_imports else always_or_never, never
    level = price.level[export.years]
    zero = np.where(level > 0, -flat / np.where(level > 0, level, 1), always_or_never)
    # Each is moved where that changes nothing, so that designs which export alike are dispatched once.
    if export.cancels_imports:
        return never, np.where((level > 0) & (zero > price.shape.min()), zero, -np.inf)
    if not flat.any():
        return zero, never
    prices = np.append(np.unique(price.shape), np.inf)
    return prices[np.searchsorted(prices, zero)], never


def _groups(chances: Ints, count: int) -> Iterable[tuple[int, Ints]]:
    """Each year of weather and outages that some designs drew for a project year, and those designs."""
    if len(chances) == 1:
        return [(chances.item(), np.arange(count))]
    return [(drawn, np.flatnonzero(chances == drawn)) for drawn in np.unique(chances).tolist()]


def _age(size: Floats, when_new: Floats, rate: Floats, replaced: Flags) -> None:
    size[:] = np.where(replaced, when_new, size * (1 - rate))


def _by_step(trace: NDArray[Any], period: Period, step_hours: float) -> Flows:
    weights = period.parts["hours"] / step_hours
    is_uncut = len(period.step) == period.step[-1] + 1

    def mean(values: Floats) -> Floats:
        if is_uncut:
            return np.ascontiguousarray(values)
        return np.asarray(np.bincount(period.step, values * weights), dtype=np.float64)

    return Flows(
        **{name: mean(trace[name]) for name in lanes.FLOWS},
        stored_kwh=_stored_kwh(trace, period),
        outage_fraction=mean(period.parts["outage"]),
    )


def _stored_kwh(trace: NDArray[Any], period: Period) -> Floats:
    """At the end of each step."""
    return np.asarray(np.maximum(trace["stored_kwh"][np.diff(period.step, append=-1) != 0], 0.0))
