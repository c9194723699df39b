"""Designs through every step of every year, as their equipment ages. Every strategy runs on this."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wattworth.core.arrays import Flags, Floats, Ints
from wattworth.core.metering import Export, Meter
from wattworth.dispatch.controller import Controller, Plans
from wattworth.dispatch.interface import Conditions, Darkness, FirstYear, Flows, Operation, YearlyTotals
from wattworth.dispatch.kernels import lanes
from wattworth.dispatch.period import Period, Periods
from wattworth.dispatch.workspace import NO_TRACE, Workspace
from wattworth.equipment.assets import Wear
from wattworth.equipment.outages.settings import ENDLESS_OUTAGE, Outages

_BY_YEAR = (*lanes.TOTALS, *lanes.DARKNESS)


def simulate(conditions: Conditions, plans: Plans | None = None) -> Operation:
    """Every year of every design. Without plans the fixed rules hold."""
    pv, wind, battery = conditions.system.pv, conditions.system.wind, conditions.system.battery
    floors, wind_kw = export_floors(conditions), wind.total_kw
    periods, designs = Periods(conditions), _Designs(conditions, floors, plans)
    rows, shape = designs.workspace.rows, (conditions.years, conditions.count)
    totals, metered = np.empty((len(_BY_YEAR), *shape)), np.empty((*designs.workspace.metered_shape, *shape))
    per_capacity = 1 / np.where(battery.capacity_kwh > 0, battery.capacity_kwh, np.inf)
    fades, wear = battery.fade_rate.any(), Wear()
    outage_hours, shed_kwh = np.empty((2, shape[1]))
    for year, chances in enumerate(conditions.chances()):
        rows["export_floor"][:], rows["value_floor"][:] = floors[0][year], floors[1][year]
        for drawn, chosen in _groups(chances, shape[1]):
            weather_year, outage_year = divmod(drawn, conditions.outages.year_count)
            period = periods.of(year, weather_year, outage_year)
            designs.run((year, weather_year), period, chosen, metered[:, :, year], NO_TRACE)
            if year == 0:
                unwanted_kwh = (1 - rows["critical_fraction"][chosen]) * period.in_outages(period.parts["load_kw"])
                outage_hours[chosen], shed_kwh[chosen] = period.in_outages(1.0), period.shed_kwh + unwanted_kwh
        totals[:, year] = [rows[name] for name in _BY_YEAR]
        if year == 0:
            missed_kwh = designs.controller.missed_kwh.copy() if designs.controller else np.zeros(shape[1])
            audited = (rows[name].copy() for name in lanes.AUDITED)
            first_year = FirstYear(outage_hours, shed_kwh + missed_kwh, missed_kwh, *audited)
        _age(rows["pv_kept"], np.ones(1), pv.degradation_rate, (year + 1) % pv.life_years == 0)
        _age(rows["wind_kw"], wind_kw, wind.degradation_rate, (year + 1) % wind.life_years == 0)
        if fades:
            wear = wear.after_year(rows["discharged_kwh"] * per_capacity / battery.life_cycles, battery.life_years)
            _age(rows["capacity_kwh"], battery.capacity_kwh, battery.fade_rate, wear.renewals > 0)
            np.minimum(rows["stored_kwh"], rows["capacity_kwh"], out=rows["stored_kwh"])
    discharged, wanted, unserved, generated, running, unburnt, sold_on_site, *dark = totals
    cycles, registers = discharged * per_capacity, conditions.prices and conditions.prices.registers
    yearly = YearlyTotals(cycles, wanted, unserved, generated, running, unburnt, sold_on_site, Darkness(*dark))
    meter = registers.read(metered.reshape(len(metered), -1, 12, *shape)) if registers else Meter(*metered)
    awkward_hours = designs.controller.awkward_hours if designs.controller else np.zeros(shape[1])
    return Operation(yearly, first_year, meter, awkward_hours, np.zeros(shape[1]))


def traced_flows(conditions: Conditions, plans: Plans | None = None) -> Flows:
    """Each step of the first year, for a single design."""
    period, trace = _traced(conditions, plans)
    return _by_step(trace, period, conditions.timeline.step_hours)


def hours_carried(unbroken: Conditions, plans: Plans | None = None) -> Floats:
    """How long a single design carries an outage that begins with each step of a first year that has no other."""
    workspace, (period, trace) = Workspace(unbroken, export_floors(unbroken)), _traced(unbroken, plans)
    outage = _first_period(replace(unbroken, outages=ENDLESS_OUTAGE))[1]
    return workspace.autonomy_hours(outage, np.append(workspace.rows["stored_kwh"], _stored_kwh(trace, period)[:-1]))


def without_outages(conditions: Conditions) -> Conditions:
    """The first year, with the grid always up."""
    return replace(conditions.first_year(), outages=Outages())


class _Designs:
    """Runs designs side by side where they share their load and rules, and else one at a time."""

    def __init__(self, conditions: Conditions, floors: tuple[Floats, Floats], plans: Plans | None) -> None:
        self.workspace = Workspace(conditions, floors)
        self.controller = Controller(conditions, plans) if plans or conditions.flexible else None

    def run(self, when: tuple[int, int], period: Period, chosen: Ints, metered: Floats, trace: NDArray[Any]) -> None:
        year = when[0]
        if self.controller and (is_alone := self.controller.takes(year, chosen)).any():
            self.controller.run(self.workspace, when, period, chosen[is_alone], metered, trace)
            chosen = chosen[~is_alone]
        self.workspace.run(period, chosen, metered, year == 0, trace)


def _traced(conditions: Conditions, plans: Plans | None) -> tuple[Period, NDArray[Any]]:
    weather_year, period = _first_period(conditions)
    designs, trace = _Designs(conditions, export_floors(conditions), plans), np.zeros(len(period.parts), lanes.TRACE)
    designs.run((0, weather_year), period, np.arange(1), np.empty((*designs.workspace.metered_shape, 1)), trace)
    return period, trace


def _first_period(conditions: Conditions) -> tuple[int, Period]:
    weather_year, outage_year = divmod(conditions.chances()[0].item(), conditions.outages.year_count)
    return weather_year, Periods(conditions).of(0, weather_year, outage_year)


def export_floors(conditions: Conditions) -> tuple[Floats, Floats]:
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
        **{name: mean(trace[name]) for name in (*lanes.FLOWS, "flexible")},
        stored_kwh=_stored_kwh(trace, period),
        outage_fraction=mean(period.parts["outage"]),
    )


def _stored_kwh(trace: NDArray[Any], period: Period) -> Floats:
    """At the end of each step."""
    return np.asarray(np.maximum(trace["stored_kwh"][np.diff(period.step, append=-1) != 0], 0.0))
