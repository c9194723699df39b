"""The self-consumption strategy: designs through every step of every year. Importing this module loads numba."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wattworth.core.arrays import NO_CHANCE, Chance, Flags, Floats, Ints, distinct
from wattworth.core.metering import Export, Meter
from wattworth.dispatch.interface import Conditions, FirstYear, Flows, Operation, YearlyTotals
from wattworth.dispatch.self_consumption import kernel
from wattworth.dispatch.self_consumption.period import Period, Periods
from wattworth.equipment.assets import Wear
from wattworth.equipment.renewables import Renewable
from wattworth.generation.pv.inverter_curve import InverterCurve

_CACHE_LINE = 64
_NO_TRACE = np.empty(0, dtype=kernel.TRACE)
_KEPT = len(kernel.GIVEN) + len(kernel.TOTALS) + len(kernel.AUDITED)


def depends_on(conditions: Conditions) -> Iterable[NDArray[Any]]:
    """The equipment and the weather. Of prices, only whether a step's export would earn less than nothing."""
    return (*conditions.system.arrays(), *conditions.chance.arrays(), *_floors(conditions))


def operate(conditions: Conditions) -> Operation:
    """Every year of every design."""
    drawn, choices = conditions.chance.weather_years, conditions.timeline.year_count
    if drawn is not None and not conditions.system.battery.capacity_kwh.any():
        steady = replace(conditions, chance=NO_CHANCE)
        plants, plant_of = distinct(depends_on(steady), conditions.count)
        if len(plants) * choices < conditions.count:
            return _in_any_order(steady.take(plants), len(plants), plant_of * choices + drawn[: conditions.years])
    return _simulate(conditions)


def first_year_flows(conditions: Conditions) -> Flows:
    """Each step of the first year, for a single design."""
    period = Periods(conditions).of(0, conditions.chance.replayed(1, conditions.timeline.year_count).item())
    workspace = _prepared(conditions, _floors(conditions))
    trace = np.empty(len(period.parts), dtype=kernel.TRACE)
    workspace.run(period, np.arange(1), np.empty((len(kernel.METERED), 12, 1)), True, trace)
    return _by_step(trace, period, conditions.timeline.step_hours)


def _in_any_order(plants: Conditions, count: int, run_of: Ints) -> Operation:
    """Without a battery no year depends on the one before, so a run in each weather year serves every sequence."""
    plant, weather_year = np.divmod(np.arange(count * plants.timeline.year_count), plants.timeline.year_count)
    runs = _simulate(replace(plants.take(plant), chance=Chance(np.tile(weather_year, (plants.years, 1)))))
    years = np.arange(plants.years)[:, np.newaxis]
    return Operation(
        runs.yearly.mapped(lambda values: values[years, run_of]),
        runs.first_year.take(run_of[0]),
        runs.meter.mapped(lambda values: values[:, years, run_of]),
    )


def _simulate(conditions: Conditions) -> Operation:
    pv, wind, battery = conditions.system.pv, conditions.system.wind, conditions.system.battery
    floors, wind_kw = _floors(conditions), wind.total_kw
    periods, workspace = Periods(conditions), _prepared(conditions, floors)
    rows, shape = workspace.rows, (conditions.years, conditions.count)
    totals, metered = np.empty((len(kernel.TOTALS), *shape)), np.empty((len(kernel.METERED), 12, *shape))
    per_capacity = 1 / np.where(battery.capacity_kwh > 0, battery.capacity_kwh, np.inf)
    fades, wear = battery.fade_rate.any(), Wear()
    for year, replayed in enumerate(conditions.chance.replayed(conditions.years, conditions.timeline.year_count)):
        rows["export_floor"][:], rows["value_floor"][:] = floors[0][year], floors[1][year]
        for weather_year, chosen in _groups(replayed, shape[1]):
            workspace.run(periods.of(year, weather_year), chosen, metered[:, :, year], year == 0, None)
        totals[:, year] = [rows[name] for name in kernel.TOTALS]
        if year == 0:
            first_year = FirstYear(*(rows[name].copy() for name in kernel.AUDITED))
        _age(rows["pv_kept"], np.ones(1), pv.degradation_rate, (year + 1) % pv.life_years == 0)
        _age(rows["wind_kw"], wind_kw, wind.degradation_rate, (year + 1) % wind.life_years == 0)
        if fades:
            wear = wear.after_year(rows["discharged_kwh"] * per_capacity / battery.life_cycles, battery.life_years)
            _age(rows["capacity_kwh"], battery.capacity_kwh, battery.fade_rate, wear.renewals > 0)
            np.minimum(rows["stored_kwh"], rows["capacity_kwh"], out=rows["stored_kwh"])
    wanted, unserved, discharged, generated, running = totals
    yearly = YearlyTotals(wanted, unserved, discharged * per_capacity, generated, running)
    return Operation(yearly, first_year, Meter(*metered))


def _prepared(conditions: Conditions, floors: tuple[Floats, Floats]) -> "Workspace":
    system = conditions.system
    battery, generator = system.battery, system.generator
    workspace = Workspace(conditions.count, system.pv)
    given = {
        "pv_kept": np.ones(1),
        "wind_kw": system.wind.total_kw,
        "inverter_kw": np.where(system.inverter.rated_kw > 0, system.inverter.rated_kw, np.inf),
        "capacity_kwh": battery.capacity_kwh,
        "battery_kw": battery.power_kw,
        "charge_efficiency": battery.charge_efficiency,
        "taken_per_stored": 1 / battery.charge_efficiency,
        "discharge_efficiency": battery.discharge_efficiency,
        "lost_per_delivered": 1 / battery.discharge_efficiency,
        "runs_in_outage": (battery.capacity_kwh > 0) & (battery.power_kw > 0),
        "critical_fraction": system.grid.critical_load_fraction,
        "import_limit_kw": system.grid.import_limit_kw,
        "export_limit_kw": system.grid.export_limit_kw,
        "export_floor": floors[0][0],
        "value_floor": floors[1][0],
        "generator_kw": generator.rated_kw,
        "generator_min_kw": generator.rated_kw * generator.min_load_fraction,
        "stored_kwh": battery.initial_kwh(connected=conditions.prices is not None),
    }
    for name in kernel.GIVEN:
        workspace.rows[name][:] = given[name]
    return workspace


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


def _groups(replayed: Ints, count: int) -> Iterable[tuple[int, Ints]]:
    """Each year of the timeline that some designs replay in a project year, and those designs."""
    if len(replayed) == 1:
        return [(replayed.item(), np.arange(count))]
    return [(year, np.flatnonzero(replayed == year)) for year in np.unique(replayed).tolist()]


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


class Workspace:
    """A table with a row for each of the kernel's quantities and a column for each design."""

    def __init__(self, count: int, pv: Renewable) -> None:
        faces = len(pv.output)
        self._table = np.zeros((_KEPT, count))
        self.rows = dict(zip(kernel.ROWS, self._table, strict=False))
        self._pv_kw = np.broadcast_to(pv.size_kw, (faces, count))
        self._curves = np.array(pv.curves, dtype=np.float64).reshape(faces, len(InverterCurve._fields))
        self._work = _aligned(len(kernel.ROWS), kernel.ROW)
        self._sizes = _aligned(faces, kernel.ROW)
        self._meters = _aligned(12, len(kernel.METERED), kernel.ROW)
        self._records = self._work.ravel().view(kernel.LANES), self._meters.ravel().view(kernel.METER)
        self._last_run: object = None

    def run(self, period: Period, chosen: Ints, metered: Floats, audit: bool, trace: NDArray[Any] | None) -> None:
        """Take these designs through a year. Totals replace those in `rows`, and meters go to `metered`."""
        given = len(kernel.GIVEN)
        for first in range(0, len(chosen), kernel.BLOCK):
            block = chosen[first : first + kernel.BLOCK]
            count = len(block)
            columns = slice(block[0], block[-1] + 1) if block[-1] - block[0] + 1 == count else block
            inputs, sizes = self._table[:given, columns], self._pv_kw[:, columns]
            # Without ageing, a year often starts just as the last one did, and then its results still stand.
            this_run = (period, inputs.tobytes(), sizes.tobytes())
            if audit or this_run != self._last_run:
                self._last_run = this_run
                self._work[:given, :count], self._sizes[:, :count] = inputs, sizes
                self._work[given:, :count] = self._meters[..., :count] = 0
                self._call(period, count, audit, _NO_TRACE if trace is None else trace)
            self._table[:, columns] = self._work[:_KEPT, :count]
            metered[..., columns] = self._meters[..., :count].swapaxes(0, 1)

    def _call(self, period: Period, count: int, audit: bool, trace: NDArray[Any]) -> None:
        lanes, meters = self._records
        kernel.run_year(
            lanes, count, period.parts, period.pv, self._curves, self._sizes, meters, trace, audit, period.gross
        )


def _aligned(*shape: int) -> Floats:
    """Zeros that begin on a cache line, so that no vector straddles two."""
    size = int(np.prod(shape))
    memory = np.zeros(size + _CACHE_LINE // 8)
    skipped = -memory.ctypes.data % _CACHE_LINE // 8
    return memory[skipped : skipped + size].reshape(shape)
