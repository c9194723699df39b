"""Outages to the minute. Each mask has a row for each step and a column for each of its minutes."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from wattworth.core.arrays import Flags, Floats
from wattworth.core.calendar.clock import DAY_MINUTES, Window, month_flags, weekday_flags
from wattworth.core.calendar.timeline import Timeline
from wattworth.equipment.outages.settings import Outage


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
