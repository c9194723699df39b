"""Loads that need their energy by the end of a window, such as a car or a water heater."""

import math
from collections.abc import Iterator
from typing import Literal

import numpy as np

from wattworth.core.arrays import Flags, Floats
from wattworth.core.calendar.clock import Days, Window, clock_text, month_flags, weekday_flags
from wattworth.core.calendar.timeline import DAY, HOUR, Timeline, instants_of
from wattworth.core.errors import Problem
from wattworth.core.quantities import KilowattHours, Kilowatts, in_watts, shortest
from wattworth.core.settings import Settings, setting
from wattworth.core.text import say

_ROUNDING = 1e-9
_LEAST_IN_WATTS = 300
USUAL_NAMES = {"car": say("electric car"), "water_heater": say("water heater")}
"""The words for those that the manual and the app give. Any other name is the user's own."""


class FlexibleLoad(Settings):
    """A load that can take its energy at any time within a daily window. It waits out an outage."""

    kwh_per_day: KilowattHours = setting(say("energy for each day"), unit="kWh")
    """What it must get by the end of each window."""
    rated_kw: Kilowatts = setting(say("rated power"))
    """The most that it draws."""
    hours: Window = setting(say("hours of use"))
    """When it can run, such as `{from: '18:00', to: '07:00'}`. A window belongs to the day on which it opens."""
    days: Days | None = setting(say("days of the week"), None)
    """`weekdays`, `weekends` or a list such as `[mon, thu]`. All, if left out."""
    control: Literal["smart", "at_once"] = setting(say("control"), "smart")
    """`smart` takes the window's cheapest kWh, with surplus at its sale price. `at_once` starts as the window opens."""

    @property
    def window_hours(self) -> float:
        """The length of its window by the clock."""
        return float(self.hours.minutes().sum()) / 60

    @property
    def running_hours(self) -> float:
        """How long a day's energy takes at its rating."""
        return self.kwh_per_day and self.kwh_per_day / self.rated_kw

    def _weekdays(self) -> Flags:
        return weekday_flags(self.days) & weekday_flags(self.hours.days)

    def problems(self) -> Iterator[Problem]:
        """Its energy fits into its window, and some day has one."""
        if self.kwh_per_day > (most := self.rated_kw * self.window_hours) * (1 + _ROUNDING):
            span = f"from {clock_text(self.hours.start)} to {clock_text(self.hours.end)}"
            what = (
                f"is {shortest(self.kwh_per_day)}, but {shortest(self.rated_kw)} kW {span} gives only {most:.6g} kWh."
            )
            needed_kw = math.ceil(100 * self.kwh_per_day / self.window_hours - _ROUNDING) / 100
            plain = say("Its power and hours give only {most:.4g} kWh. Lower this, or raise those.", most=most)
            yield Problem(
                what, f"Lower it, widen hours, or raise rated_kw to {needed_kw:g}.", "kwh_per_day", plain=plain
            )
        if self.rated_kw >= max(_LEAST_IN_WATTS, 60 * self.kwh_per_day) and self.kwh_per_day:
            what = f"is {shortest(self.rated_kw)} kW, which would give a day's energy within a minute."
            fix = in_watts(self.rated_kw)
            yield Problem(what, str(fix), "rated_kw", plain=fix)
        if not self._weekdays().any():
            yield Problem("leaves no day on which the load runs.", "Name its days once, here or in hours.", "days")

    def windows(self, timeline: Timeline, year: int) -> tuple[Floats, Floats]:
        """When each window of a year opens and closes, in hours from New Year. The last may close after the year.

        One that a change of the clock makes too short for its energy stays open for as long as that takes.
        """
        steps = timeline.steps(year)
        first = steps.start + np.unique(timeline.day[steps], return_index=True)[1]
        on_its_day = self._weekdays()[timeline.weekday[first]]
        first = first[on_its_day & month_flags(self.hours.months)[timeline.month[first] - 1]]
        opens = timeline.local[first].astype(np.int64) // DAY * DAY + self.hours.start * 60
        new_year = timeline.utc[steps.start].astype(np.int64)
        start, end = (
            (instants_of(clock, timeline.timezone)[0] - new_year) / HOUR
            for clock in (opens, opens + round(self.window_hours * HOUR))
        )
        return start, np.maximum(end, start + self.running_hours)
