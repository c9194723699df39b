"""Outages to the minute. Each mask has a row for each step and a column for each of its minutes."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from wattworth.core.arrays import Flags, Floats
from wattworth.core.calendar.clock import DAY_MINUTES, Window, month_flags, weekday_flags
from wattworth.core.calendar.timeline import Timeline, in_year
from wattworth.equipment.outages.settings import Outage


@dataclass(frozen=True)
class Outages:
    """All the outages of a project. By default there are none."""

    rules: Mapping[str, Outage] = field(default_factory=dict)
    recorded: Mapping[str, Floats] = field(default_factory=dict)
    """For those that come from a file, by the same names: the share of each step without power."""
    start_year: int = 0

    def names_in(self, year: int) -> tuple[str, ...]:
        """Those that still hold in an operating year, counted from 0."""
        return tuple(name for name, rule in self.rules.items() if self.start_year + year <= (rule.until_year or 9999))

    def minutes(self, year: int, timeline: Timeline, steps: slice) -> Flags:
        """The minutes of these steps that are without power in that year."""
        down = np.zeros((steps.stop - steps.start, timeline.step_minutes), dtype=bool)
        for name in self.names_in(year):
            shares = in_year(self.recorded[name], year)[steps] if name in self.recorded else None
            down |= outage_minutes(self.rules[name], shares, timeline, steps)
        return down


def window_minutes(window: Window, timeline: Timeline, steps: slice) -> Flags:
    """The minutes that lie in a window of the local clock."""
    from_each_minute = sliding_window_view(np.tile(window.minutes(), 2), timeline.step_minutes)
    return from_each_minute[timeline.minute_of_day[steps]] & _on_its_days(window, timeline, steps)


def outage_minutes(outage: Outage, recorded: Floats | None, timeline: Timeline, steps: slice) -> Flags:
    """The minutes without power. For an outage from a file, `recorded` is the share of each of these steps."""
    if recorded is not None:
        down = _placed(recorded, timeline.step_minutes)
    elif window := outage.window():
        down = window_minutes(window, timeline, steps)
    else:
        down = _rolling(outage, timeline, steps)
    return down & _on_its_days(outage, timeline, steps)


def _on_its_days(rule: Window | Outage, timeline: Timeline, steps: slice) -> Flags:
    days = weekday_flags(rule.days)[timeline.weekday[steps]] & month_flags(rule.months)[timeline.month[steps] - 1]
    return days[:, np.newaxis]


def _rolling(outage: Outage, timeline: Timeline, steps: slice) -> Flags:
    off, on, offset = (round(60 * (hours or 0)) for hours in (outage.off_hours, outage.on_hours, outage.offset_hours))
    day = timeline.day[steps]
    clock_minutes = (day - day[0]) * DAY_MINUTES + timeline.minute_of_day[steps]
    pattern = np.arange(off + on + timeline.step_minutes) % (off + on) < off
    return np.asarray(sliding_window_view(pattern, timeline.step_minutes)[(clock_minutes - offset) % (off + on)])


def _placed(shares: Floats, step_minutes: int) -> Flags:
    """A share does not say which minutes, so they adjoin the neighbouring step that has more of the outage."""
    minutes = np.rint(shares * step_minutes)[:, np.newaxis]
    comes_first = (np.roll(shares, 1) >= np.roll(shares, -1))[:, np.newaxis]
    minute = np.arange(step_minutes)
    return np.where(comes_first, minute < minutes, minute >= step_minutes - minutes)
