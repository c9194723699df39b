"""One year's conditions, laid out as the kernel reads them."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wattworth.core.arrays import Flags, Floats, Ints
from wattworth.core.calendar.clock import Window
from wattworth.core.calendar.timeline import Timeline, in_year
from wattworth.core.metering import Export
from wattworth.dispatch.interface import Conditions
from wattworth.dispatch.kernels.lanes import STEP
from wattworth.equipment.outages.settings import OutageYear, window_minutes

# glibc keeps up to twice the largest block that was ever freed, and hands the rest back to the system. After this one,
# which is never touched, periods reuse their memory. Fetching it anew for each took a fifth of an appraisal.
np.empty(16 << 20, dtype=np.uint8)


@dataclass(frozen=True, eq=False)
class Period:
    """A step is cut into parts where an outage or the generator's allowed hours begin or end."""

    parts: NDArray[Any]
    pv: Floats
    step: Ints
    """The step of the year to which each part belongs."""
    gross: bool
    shed_kwh: float
    """The load that no design wants, since it is not critical."""

    @cached_property
    def clock(self) -> Floats:
        """The hours from New Year to the start of each part, on through a second such year."""
        return np.append(0.0, np.cumsum(np.tile(np.rint(self.parts["hours"] * 60), 2)) / 60)

    def in_outages(self, values: Floats | float) -> float:
        """The sum over the hours of the outages."""
        return float((self.parts["outage"] * self.parts["hours"] * values).sum())


class Periods:
    """The periods of a project. Years with the same conditions share one."""

    def __init__(self, conditions: Conditions) -> None:
        self._conditions, system, prices = conditions, conditions.system, conditions.prices
        shapes = [prices.buy.shape, *(export.price.shape for export in prices.exports)] if prices else []
        series = [conditions.load_kw, *system.pv.output, *system.wind.output, *conditions.outages.recorded.values()]
        by_year = (rows for rows in (*series, *shapes) if rows is not None and rows.ndim == 2)
        self._last_row = max((len(rows) - 1 for rows in by_year), default=0)
        self._terms: object = None
        self._by_chance: dict[tuple[int, int], Period] = {}

    def of(self, year: int, weather_year: int, outage_year: int) -> Period:
        """Project year `year`, replaying that year of the timeline and of any random outages. All count from 0."""
        export = self._conditions.prices.export_in(year) if self._conditions.prices else None
        terms = (min(year, self._last_row), self._conditions.outages.names_in(year), export)
        if terms != self._terms:
            self._terms, self._by_chance = terms, {}
        if (chance := (weather_year, outage_year)) not in self._by_chance:
            self._by_chance[chance] = _period(self._conditions, year, *chance, export)
        return self._by_chance[chance]


def _period(conditions: Conditions, year: int, weather_year: int, outage_year: int, export: Export | None) -> Period:
    steps, system, prices = conditions.timeline.steps(weather_year), conditions.system, conditions.prices
    down = conditions.outages.during(year, steps, outage_year)
    step, hours, outage, may_generate = _cut(conditions.timeline, weather_year, down, system.generator.hours)
    at = steps if len(step) == steps.stop - steps.start else step + steps.start

    def values(series: Floats | None, default: float = 0.0) -> Floats | float:
        return default if series is None else in_year(series, year)[at]

    # Filling a row for each field and turning the table once is quicker than filling the records.
    table = np.empty((len(names := STEP.names or ()), len(step)))
    parts: dict[str, NDArray[Any]] = {name: row.view(STEP[name]) for name, row in zip(names, table, strict=True)}
    parts["register"][:], parts["hours"][:] = conditions.timeline.month[at] - 1, hours
    if prices and prices.registers:
        parts["register"] += 12 * prices.registers.of_step[at]
    parts["outage"][:], parts["grid_up"][:], parts["may_generate"][:] = (
        outage,
        (prices is not None) & ~outage,
        may_generate,
    )
    parts["load_kw"][:], parts["wind"][:] = values(conditions.load_kw), values(next(iter(system.wind.output), None))
    parts["zone"][:] = values(prices.zone_factors if prices else None, 1.0)
    parts["buy_price"][:] = values(prices.buy.shape if prices else None)
    parts["sell_price"][:] = values(export.price.shape if export else None)
    parts["keep"][:], levels = _kept_charge(conditions, parts, at), system.battery.levels
    parts["refill"][:] = parts["keep"] if levels and levels.may_charge_from_grid else 0.0
    parts["fuel_kw"][:] = values(conditions.boiler_fuel_kw)
    parts["wanted_fuel_kw"][:], shed_kwh = parts["fuel_kw"], 0.0
    if critical := conditions.critical:
        wanted_kw = np.where(outage, values(critical.load_kw), parts["load_kw"])
        shed_kwh, parts["load_kw"][:] = float(((parts["load_kw"] - wanted_kw) * hours).sum()), wanted_kw
        parts["wanted_fuel_kw"] *= ~outage | critical.heat
    pv = np.empty((len(step), len(system.pv.output)))
    for face, profile in enumerate(system.pv.output):
        pv[:, face] = values(profile)
    return Period(table.T.copy().ravel().view(STEP), pv, step, bool(export and export.gross), shed_kwh)


@lru_cache(maxsize=64)
def _cut(
    timeline: Timeline, weather_year: int, outages: tuple[OutageYear, ...], hours: Window | None
) -> tuple[Ints, Floats, Flags, Flags]:
    """Each part's step, its hours, whether it lies in an outage, and whether the generator may run."""
    steps = timeline.steps(weather_year)
    count = steps.stop - steps.start
    if hours is None and not outages:
        return np.arange(count), np.full(count, timeline.step_hours), np.zeros(count, bool), np.ones(count, bool)
    down = np.zeros((count, timeline.step_minutes), dtype=bool)
    for outage in outages:
        down |= outage.minutes(timeline, steps)
    allowed = window_minutes(hours, timeline, steps) if hours else np.ones_like(down)
    down, allowed = down.ravel(), allowed.ravel()
    begins = np.empty_like(down)
    begins[1:] = (down[1:] != down[:-1]) | (allowed[1:] != allowed[:-1])
    begins[:: timeline.step_minutes] = True
    starts = np.flatnonzero(begins)
    return starts // timeline.step_minutes, np.diff(starts, append=len(down)) / 60, down[starts], allowed[starts]


def _kept_charge(conditions: Conditions, parts: Mapping[str, NDArray[Any]], at: slice | Ints) -> Floats | float:
    """The share of capacity below which the battery does not discharge."""
    if (battery := conditions.system.battery.levels) is None:
        return 0.0
    reserve = np.array(battery.reserves)[conditions.timeline.month[at] - 1]
    if battery.charge_in_cheap_hours and conditions.prices and conditions.prices.zone_factors is not None:
        cheap = cheapest_steps(conditions.prices.zone_factors, conditions.timeline)
        reserve = np.maximum(reserve, cheap[at] * battery.cheap_hours_target_fraction)
    return np.where(parts["grid_up"] != 0, reserve, battery.min_soc_fraction)


def cheapest_steps(factors: Floats, timeline: Timeline) -> Flags:
    """The steps that lie wholly in their month's cheapest zone. A month with a single price has none."""
    starts = np.flatnonzero(np.diff(timeline.month, prepend=0))
    lengths = np.diff(starts, append=len(factors))
    lowest, highest = (np.repeat(extreme.reduceat(factors, starts), lengths) for extreme in (np.minimum, np.maximum))
    return np.asarray((factors == lowest) & (factors < highest))
