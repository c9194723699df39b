"""One year's conditions, laid out as the kernel reads them."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wattworth.core.arrays import Flags, Floats, Ints
from wattworth.dispatch.conditions import Conditions
from wattworth.dispatch.self_consumption.kernel import STEP
from wattworth.equipment.outages.minutes import outage_minutes, window_minutes


@dataclass(frozen=True, eq=False)
class Period:
    """A step within which the grid or the generator's leave to run changes is cut into parts there."""

    parts: NDArray[Any]
    pv: Floats
    step: Ints
    """The step of the year to which each part belongs."""
    gross: bool


class Periods:
    """The periods of a project. Years with the same conditions share one."""

    def __init__(self, conditions: Conditions) -> None:
        self._conditions = conditions
        series = [conditions.load_kw, *conditions.pv, conditions.wind, conditions.buy_price]
        series += [*conditions.recorded_outages.values(), *(export.price for export in conditions.exports if export)]
        self._last_row = max((len(rows) - 1 for rows in series if rows is not None and rows.ndim == 2), default=0)
        self._terms: object = None
        self._by_weather_year: dict[int, Period] = {}

    def of(self, year: int, weather_year: int) -> Period:
        """Project year `year`, replaying that year of the timeline. Both count from 0."""
        terms = (min(year, self._last_row), self._conditions.outages_in(year), self._conditions.export_in(year))
        if terms != self._terms:
            self._terms, self._by_weather_year = terms, {}
        if weather_year not in self._by_weather_year:
            self._by_weather_year[weather_year] = _period(self._conditions, year, weather_year)
        return self._by_weather_year[weather_year]


def _row(series: Floats, year: int) -> Floats:
    return series if series.ndim == 1 else series[min(year, len(series) - 1)]


def _period(conditions: Conditions, year: int, weather_year: int) -> Period:
    steps, export = conditions.timeline.steps(weather_year), conditions.export_in(year)
    step, hours, outage, may_generate = _cut(conditions, year, steps)
    at = steps if len(step) == steps.stop - steps.start else step + steps.start

    def values(series: Floats | None, default: float = 0.0) -> Floats | float:
        return default if series is None else _row(series, year)[at]

    parts = np.empty(len(step), dtype=STEP)
    parts["month"], parts["hours"] = conditions.timeline.month[at] - 1, hours
    parts["outage"], parts["grid_up"], parts["may_generate"] = outage, conditions.connected & ~outage, may_generate
    parts["load_kw"], parts["wind"] = values(conditions.load_kw), values(conditions.wind)
    parts["zone"], parts["buy_price"] = values(conditions.zone_factors, 1.0), values(conditions.buy_price)
    parts["sell_price"] = values(export.price if export else None)
    parts["keep"] = _kept_charge(conditions, parts, at)
    pv = np.empty((len(step), len(conditions.pv)))
    for face, profile in enumerate(conditions.pv):
        pv[:, face] = values(profile)
    return Period(parts, pv, step, bool(export and export.gross))


def _cut(conditions: Conditions, year: int, steps: slice) -> tuple[Ints, Floats, Flags, Flags]:
    """Each part's step, its hours, whether it lies in an outage, and whether the generator may run."""
    timeline, count = conditions.timeline, steps.stop - steps.start
    names = conditions.outages_in(year)
    if not names and conditions.generator_hours is None:
        return np.arange(count), np.full(count, timeline.step_hours), np.zeros(count, bool), np.ones(count, bool)
    down = np.zeros((count, timeline.step_minutes), dtype=bool)
    for name in names:
        recorded = conditions.recorded_outages.get(name)
        shares = None if recorded is None else _row(recorded, year)[steps]
        down |= outage_minutes(conditions.outages[name], shares, timeline, steps)
    hours = conditions.generator_hours
    allowed = window_minutes(hours, timeline, steps) if hours else np.ones_like(down)
    down, allowed = down.ravel(), allowed.ravel()
    begins = np.empty_like(down)
    begins[1:] = (down[1:] != down[:-1]) | (allowed[1:] != allowed[:-1])
    begins[:: timeline.step_minutes] = True
    starts = np.flatnonzero(begins)
    return starts // timeline.step_minutes, np.diff(starts, append=len(down)) / 60, down[starts], allowed[starts]


def _kept_charge(conditions: Conditions, parts: NDArray[Any], at: slice | Ints) -> Floats | float:
    """The share of capacity below which the battery does not discharge, and up to which the grid fills it."""
    if (battery := conditions.battery) is None:
        return 0.0
    reserve = np.array(battery.reserves)[parts["month"]]
    if battery.charge_in_cheap_hours and conditions.cheap is not None:
        reserve = np.maximum(reserve, conditions.cheap[at] * battery.cheap_hours_target_fraction)
    return np.where(parts["grid_up"], reserve, battery.min_soc_fraction)
