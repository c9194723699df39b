"""Run designs through every step of every project year. Importing this module loads numba."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wattworth.core.arrays import Flags, Floats, Ints
from wattworth.dispatch.conditions import Conditions
from wattworth.dispatch.designs import Designs
from wattworth.dispatch.operation import Flows, Operation
from wattworth.dispatch.self_consumption import kernel
from wattworth.dispatch.self_consumption.period import Period, Periods
from wattworth.dispatch.self_consumption.workspace import Workspace
from wattworth.equipment.assets import Wear

BATCH = 8 * kernel.BLOCK
# Few enough that the monthly arrays of their bills stay in the processor's cache.
_HANDED_ON = 256


def dispatch(conditions: Conditions, designs: Designs) -> Operation:
    """The operation of each design. Those that are physically the same are run once."""
    distinct, which = designs.distinct()
    if distinct.weather_years is not None and not distinct.capacity_kwh.any():
        plants, plant_of = replace(designs, weather_years=None).distinct()
        if plants.count * conditions.timeline.year_count < distinct.count:
            return _in_any_order(conditions, plants, plant_of, np.asarray(designs.weather_years))
    operation = _simulate(conditions, distinct)
    return operation if np.array_equal(which, np.arange(len(which))) else operation.take(which)


def dispatch_in_batches(conditions: Conditions, designs: Designs, count: int) -> Iterator[tuple[Ints, Operation]]:
    """Some of `count` designs at a time, with their operation, so that memory does not grow with the count."""
    distinct, which = designs.distinct()
    which = np.broadcast_to(which, count)
    for first in range(0, distinct.count, BATCH):
        operation = dispatch(conditions, distinct.take(slice(first, first + BATCH)))
        members = np.flatnonzero((which >= first) & (which < first + BATCH))
        for start in range(0, len(members), _HANDED_ON):
            chosen = members[start : start + _HANDED_ON]
            yield chosen, operation.take(which[chosen] - first)


def _in_any_order(conditions: Conditions, plants: Designs, plant_of: Ints, weather_years: Ints) -> Operation:
    """Without a battery no year depends on the one before, so a run in each weather year serves every sequence."""
    choices = conditions.timeline.year_count
    plant, weather_year = np.divmod(np.arange(plants.count * choices), choices)
    steady = replace(plants.take(plant), weather_years=np.tile(weather_year, (conditions.years, 1)))
    return _simulate(conditions, steady).spliced(plant_of * choices + weather_years)


def first_year_flows(conditions: Conditions, design: Designs) -> Flows:
    """Each step of the first year, for a single design."""
    (weather_year, chosen), *_ = _groups(conditions, design, 0)
    period = Periods(conditions).of(0, weather_year)
    workspace = _prepared(conditions, design)
    trace = np.empty(len(period.parts), dtype=kernel.TRACE)
    workspace.run(period, chosen, np.empty((len(kernel.METERED), 12, 1)), True, trace)
    return _by_step(trace, period, conditions.timeline.step_hours)


def _simulate(conditions: Conditions, designs: Designs) -> Operation:
    periods, workspace = Periods(conditions), _prepared(conditions, designs)
    rows, shape = workspace.rows, (conditions.years, designs.count)
    yearly = {name: np.empty(shape) for name in kernel.TOTALS}
    metered = np.empty((len(kernel.METERED), 12, *shape))
    per_capacity = 1 / np.where(designs.capacity_kwh > 0, designs.capacity_kwh, np.inf)
    fades, wear = designs.fade_rate.any(), Wear()
    for year in range(conditions.years):
        rows["export_floor"][:] = designs.export_floor[min(year, len(designs.export_floor) - 1)]
        for weather_year, chosen in _groups(conditions, designs, year):
            workspace.run(periods.of(year, weather_year), chosen, metered[:, :, year], year == 0, None)
        for name, totals in yearly.items():
            totals[year] = rows[name]
        if year == 0:
            first_year = {name: rows[name].copy() for name in kernel.AUDITED}
        _age(workspace.pv_kw, designs.pv_kw, designs.pv_degradation_rate, (year + 1) % designs.pv_life_years == 0)
        _age(rows["wind_kw"], designs.wind_kw, designs.wind_degradation_rate, (year + 1) % designs.wind_life_years == 0)
        if fades:
            used = rows["discharged_kwh"] * per_capacity / designs.battery_life_cycles
            wear = wear.after_year(used, designs.battery_life_years)
            _age(rows["capacity_kwh"], designs.capacity_kwh, designs.fade_rate, wear.renewals > 0)
            np.minimum(rows["stored_kwh"], rows["capacity_kwh"], out=rows["stored_kwh"])
    yearly["cycles"] = yearly.pop("discharged_kwh") * per_capacity
    return Operation(yearly, first_year, dict(zip(kernel.METERED, metered, strict=True)))


def _prepared(conditions: Conditions, designs: Designs) -> Workspace:
    workspace = Workspace(designs.count, len(conditions.pv))
    workspace.pv_kw[:] = designs.pv_kw
    given = {
        "wind_kw": designs.wind_kw,
        "inverter_kw": np.where(designs.inverter_kw > 0, designs.inverter_kw, np.inf),
        "capacity_kwh": designs.capacity_kwh,
        "battery_kw": designs.battery_kw,
        "charge_efficiency": designs.charge_efficiency,
        "taken_per_stored": 1 / designs.charge_efficiency,
        "discharge_efficiency": designs.discharge_efficiency,
        "lost_per_delivered": 1 / designs.discharge_efficiency,
        "runs_in_outage": (designs.capacity_kwh > 0) & (designs.battery_kw > 0),
        "critical_fraction": designs.critical_load_fraction,
        "import_limit_kw": designs.import_limit_kw,
        "export_limit_kw": designs.export_limit_kw,
        "export_floor": designs.export_floor[0],
        "generator_kw": designs.generator_kw,
        "generator_min_kw": designs.generator_kw * designs.min_load_fraction,
        "stored_kwh": designs.capacity_kwh * conditions.initial_soc_fraction,
    }
    for name in kernel.GIVEN:
        workspace.rows[name][:] = given[name]
    return workspace


def _groups(conditions: Conditions, designs: Designs, year: int) -> Iterator[tuple[int, Ints]]:
    """Each year of the timeline that some designs replay in this project year, and those designs."""
    if designs.weather_years is None:
        yield year % conditions.timeline.year_count, np.arange(designs.count)
        return
    replayed = np.broadcast_to(designs.weather_years[year], designs.count)
    for weather_year in np.unique(replayed).tolist():
        yield weather_year, np.flatnonzero(replayed == weather_year)


def _age(size: Floats, when_new: Floats, rate: Floats, replaced: Flags) -> None:
    size[:] = np.where(replaced, when_new, size * (1 - rate))


def _by_step(trace: NDArray[Any], period: Period, step_hours: float) -> Flows:
    weights = period.parts["hours"] / step_hours

    def mean(values: Floats) -> Floats:
        return np.asarray(np.bincount(period.step, values * weights), dtype=np.float64)

    last_parts = np.diff(period.step, append=-1) != 0
    return Flows(
        **{name: mean(trace[name]) for name in kernel.FLOWS},
        stored_kwh=np.maximum(trace["stored_kwh"][last_parts], 0.0),
        outage_fraction=mean(period.parts["outage"]),
    )
