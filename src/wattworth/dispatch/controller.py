"""Designs that are run one at a time, since each places its own flexible loads or follows its own plan."""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wattworth.core.arrays import ByDesign, Flags, Floats, Ints
from wattworth.core.calendar.timeline import Timeline
from wattworth.core.metering import READINGS, Meter, Registers
from wattworth.dispatch.interface import Conditions
from wattworth.dispatch.kernels import cap_worth, lanes, outlook, placing, staircase, years
from wattworth.dispatch.peak_shaving import CapSearch
from wattworth.dispatch.period import Period, Periods
from wattworth.dispatch.workspace import Lane, Workspace
from wattworth.equipment.generator import Generator
from wattworth.equipment.outages.settings import Outages
from wattworth.load.flexible import FlexibleLoad

PRICES_PUBLISHED_AT_HOUR = 14


@dataclass(frozen=True, eq=False)
class Plans(ByDesign):
    """On what prices the battery is planned, and when."""

    margins: Meter
    """What one more unit of each reading adds to the bill, by month, year and design."""
    followed: Flags
    """By operating year and design. Elsewhere the fixed rules hold."""
    sells: Flags
    """Likewise, whether it may export."""

    def unless(self, chosen: Flags, other: "Plans") -> "Plans":
        """These plans, with the other's in the chosen years and designs."""
        theirs = other.arrays()
        return self.mapped(lambda own: np.where(chosen, next(theirs), own))


class Controller:
    """Takes designs through a year one by one: it places the loads, plans the battery, and then acts."""

    def __init__(self, conditions: Conditions, plans: Plans | None) -> None:
        self._conditions, timeline, prices = conditions, conditions.timeline, conditions.prices
        self._unbroken: Periods | None = None
        if conditions.outages.rules or conditions.system.generator.hours:
            system = replace(conditions.system, generator=Generator())
            self._unbroken = Periods(replace(conditions, system=system, outages=Outages()))
        self._stated = prices.margins() if prices else Meter(*np.zeros((len(READINGS), 1, 1, 1)))
        self._marginal = plans.margins if plans else self._stated
        shape = conditions.years, conditions.count
        self._wear = np.broadcast_to(prices.wear if prices else 0.0, shape)
        self._planned = np.broadcast_to(plans.followed if plans else False, shape)
        self._sells = np.broadcast_to(plans.sells if plans else False, shape)
        self._terms = np.zeros(1, dtype=lanes.TERMS)
        self._terms["step_hours"] = timeline.step_hours
        if battery := conditions.system.battery.levels:
            self._terms["may_charge_from_grid"] = battery.may_charge_from_grid
            self._terms["foresees"] = battery.strategy == "optimal"
        steps = int(np.diff(timeline.year_starts).max())
        self._outlook, self._expected = np.zeros((2, steps), dtype=lanes.OUTLOOK)
        self._targets = np.zeros(steps, dtype=lanes.TARGETS)
        self._stairs = np.zeros(staircase.STAIRS_OF_A_STEP * (steps + 1), dtype=lanes.STAIR)
        self._demand = np.array([np.broadcast_to(price, shape) for price in (prices.demand if prices else ())])
        self.awkward_hours = np.zeros(conditions.count)
        self.missed_kwh = np.zeros(conditions.count)
        """In the year that each design last ran."""

    def takes(self, year: int, chosen: Ints) -> Flags:
        """Which of these designs must run alone in an operating year."""
        return np.asarray(self._planned[year, chosen] | bool(self._conditions.flexible))

    def run(
        self, workspace: Workspace, when: tuple[int, int], period: Period, chosen: Ints, metered: Floats,
        trace: NDArray[Any],
    ) -> None:  # fmt: skip
        """Like `Workspace.run`. `when` is the operating year and the year of weather."""
        (year, weather_year), conditions, terms = when, self._conditions, self._terms
        planned = self._planned[year]
        steps = self._unbroken.of(year, weather_year, 0) if self._unbroken else period
        ahead, targets = self._outlook[: len(steps.parts)], self._targets[: len(steps.parts)]
        expected = ahead if terms["foresees"] else self._expected[: len(ahead)]
        horizons = _horizons(conditions.timeline, weather_year, bool(terms["foresees"]))
        windows = _windows_in(period, _windows(conditions.flexible, conditions.timeline, weather_year))
        longest = (windows["stop_part"] - windows["first_part"]).max(initial=2)
        offers, placed = np.zeros(placing.OFFERS_OF_A_PART * longest, dtype=lanes.OFFER), np.zeros(len(period.parts))
        registers = conditions.prices.registers if conditions.prices else None
        stated, marginal = (_by_design(of, registers, year, conditions.count) for of in (self._stated, self._marginal))
        # Netting makes up its own prices, which the owner would not recognise.
        export = conditions.prices and conditions.prices.export_in(year)
        counted_hours = 0.0 if export and export.cancels_imports else conditions.timeline.step_hours
        for design, lane in workspace.one_by_one(chosen, metered):
            looking = lane.lanes, steps.parts, steps.pv, lane.curves, lane.sizes
            outlook.look_ahead(*looking, (stated if len(windows) else marginal)[design], steps.gross, True, ahead)
            if len(windows):
                self.missed_kwh[design] = placing.place_loads(
                    lane.lanes, period.parts, period.step, period.clock, windows, ahead, offers, placed
                )
            if planned[design]:
                if len(windows):
                    outlook.look_ahead(*looking, marginal[design], steps.gross, False, ahead)
                terms["wear_price"], terms["may_export"] = self._wear[year, design], self._sells[year, design]
                if len(self._demand) and registers and not steps.gross:
                    search = CapSearch(registers.charges, self._demand[:, year, design], steps.parts["register"].copy())
                    self._cap_imports(search, lane, steps, _horizons(conditions.timeline, weather_year, True), offers)
                awkward = staircase.plan_year(
                    lane.lanes, terms, horizons, ahead, expected, offers, self._stairs, targets
                )
                self.awkward_hours[design] += awkward * counted_hours
            acting = lane.lanes, terms, period.parts, period.step, ahead, placed
            aims = targets if planned[design] else targets[:0]
            years.run_year_alone(*acting, aims, lane.meters, trace, year == 0, period.gross, workspace.peak_hours)
            if len(trace):
                trace["flexible"] = placed

    def _cap_imports(
        self, search: CapSearch, lane: Lane, steps: Period, whole_year: NDArray[Any], offers: NDArray[Any]
    ) -> None:
        """Put the best caps into the outlook. They are found with foresight under either strategy."""
        ahead, targets, x = self._outlook[: len(steps.parts)], self._targets[: len(steps.parts)], lane.lanes
        terms, shadows = self._terms.copy(), np.empty(len(ahead), dtype=lanes.SHADOW)
        terms["foresees"], limit_kw = True, x["import_limit_kw"][0, 0]

        def weigh(caps_kw: Floats) -> Floats:
            ahead["import_cap_kw"], worths = np.minimum(caps_kw, limit_kw), np.zeros(12 * search.charges.shape[1])
            staircase.plan_year(x, terms, whole_year, ahead, ahead, offers, self._stairs, targets)
            cap_worth.weigh_caps(x, terms, steps.parts, ahead, targets, offers, shadows, worths)
            return worths

        battery_kw = min(x["battery_kw"][0, 0], x["capacity_kwh"][0, 0] / terms["step_hours"].item())
        ahead["import_cap_kw"] = np.minimum(search.best(ahead, battery_kw, weigh), limit_kw)


def _by_design(margins: Meter, registers: Registers | None, year: int, count: int) -> NDArray[Any]:
    """A year's margins as records, by design and register."""
    in_zones = registers.zones.T if registers else np.empty((1, 0))
    records = np.empty((count, len(in_zones), 12), dtype=lanes.MARGIN)
    for register, in_zone in enumerate(in_zones):
        own = margins.zones[np.argmax(in_zone)] if margins.zones else margins
        for name in READINGS:
            records[name][:, register] = (by_year := getattr(own, name))[:, min(year, by_year.shape[1] - 1)].T
    return records.reshape(count, -1)


@lru_cache(maxsize=64)
def _horizons(timeline: Timeline, year: int, foresees: bool) -> NDArray[Any]:
    """The whole year at once. Or else its first day, and then each afternoon's plan to the end of tomorrow."""
    day, minute = (values[timeline.steps(year)] for values in (timeline.day, timeline.minute_of_day))
    afternoons = np.unique(2 * day + (minute >= PRICES_PUBLISHED_AT_HOUR * 60), return_index=True)
    begins = np.append(0, [] if foresees else afternoons[1][afternoons[0] % 2 == 1]).astype(np.int64)
    horizons = np.empty(len(begins), dtype=lanes.HORIZON)
    horizons["begin"], horizons["until"] = begins, np.append(begins[1:], len(day))
    horizons["end"] = len(day) if foresees else np.searchsorted(day, day[begins] + (begins > 0), side="right")
    return horizons


@lru_cache(maxsize=64)
def _windows(loads: tuple[FlexibleLoad, ...], timeline: Timeline, year: int) -> NDArray[Any]:
    """Loads that have no choice come first, and then those with the least time to spare."""
    found = [np.empty(0, dtype=lanes.WINDOW)]
    for load in sorted(loads, key=lambda each: (each.control == "smart", each.window_hours - each.running_hours)):
        start, end = load.windows(timeline, year)
        found.append(windows := np.zeros(len(start), dtype=lanes.WINDOW))
        windows["start"], windows["end"], windows["is_smart"] = start, end, load.control == "smart"
        windows["kwh"], windows["rated_kw"] = load.kwh_per_day, load.rated_kw
    return np.concatenate(found)


def _windows_in(period: Period, windows: NDArray[Any]) -> NDArray[Any]:
    """With the parts that each one touches."""
    if len(windows := windows.copy()):
        windows["first_part"] = np.searchsorted(period.clock, windows["start"], side="right") - 1
        windows["stop_part"] = np.searchsorted(period.clock, windows["end"])
    return windows
