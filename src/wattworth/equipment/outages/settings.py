"""When the grid is down, to the minute. Each mask has a row for each step and a column for each of its minutes."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Annotated, Any, TypeAlias

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from wattworth.core.arrays import Flags, Floats
from wattworth.core.calendar.clock import DAY_MINUTES, Clock, Days, Window, month_flags, weekday_flags
from wattworth.core.calendar.timeline import Timeline, in_year
from wattworth.core.errors import Problem
from wattworth.core.quantities import MonthNumbers, Number, Year
from wattworth.core.settings import setting
from wattworth.core.storage.datafile import DataFile
from wattworth.core.text import say
from wattworth.files.settings import SERIES_OPTIONS, SeriesOptions, SeriesRequest, Where

_FORMS = "Give from and to, or off_hours and on_hours, or file."

_Span: TypeAlias = Annotated[float, Number(0.25, 8760)]


class OutageRequest(SeriesRequest):
    """All that the stage of outages reads."""

    off_when: Where | None = None
    """The column of a log that tells the grid's state, with the values that mean no power."""


class Outage(SeriesOptions):
    """A daily window, a rolling pattern or a file of real outages."""

    usual_unit = "fraction"
    sources = {"file": (*SERIES_OPTIONS, "off_when"), "off_hours": ("on_hours", "offset_hours")}

    start: Clock | None = setting(say("start time"), None, alias="from")
    """The clock time at which a daily outage begins."""
    end: Clock | None = setting(say("end time"), None, alias="to")
    """The clock time at which it ends."""
    off_hours: _Span | None = setting(say("time without power"), None)
    """In a rolling pattern, the hours without power."""
    on_hours: _Span | None = setting(say("time with power"), None)
    """In a rolling pattern, the hours with power that follow."""
    offset_hours: Annotated[float, Number(0, 8760)] = setting(say("pattern offset"), 0)
    """The hours from New Year's midnight to the start of one of the pattern's outages."""
    file: DataFile | None = setting(say("file"), None)
    """A log of outages or of switchings on and off, or a series of the share of each step without power."""
    off_when: Where | None = setting(say("states without power"), None)
    """For a log whose states are not plain, their column and the values that mean no power, as in `{status: 0}`."""
    months: MonthNumbers | None = setting(say("months"), None)
    """The months in which it holds, 1 to 12. All, if left out."""
    days: Days | None = setting(say("days of the week"), None)
    """`weekdays`, `weekends` or a list such as `[mon, thu]`. All, if left out."""
    until_year: Year | None = setting(say("Last year of outages"), None)
    """The last calendar year in which it holds. It never ends, if left out."""

    def problems(self) -> Iterator[Problem]:
        """It has exactly one form, and that one is whole."""
        window = {"from": self.start, "to": self.end}
        pattern = {"off_hours": self.off_hours, "on_hours": self.on_hours}
        begun = [form for form in (window, pattern, {"file": self.file}) if any(v is not None for v in form.values())]
        if len(begun) != 1:
            yield Problem("mixes two forms of outage." if begun else "does not say when the grid is down.", _FORMS)
        elif missing := [key for key, value in begun[0].items() if value is None]:
            yield Problem("is missing.", _FORMS, missing[0])
        elif daily := self.window():
            yield from daily.problems()
        elif len(self.off_when or ()) > 1:
            yield Problem("names several columns.", "Name the one that tells the state, as in {status: 0}.", "off_when")

    def request(self, file: DataFile, key: str, start_year: int | None) -> OutageRequest:
        """What the stage reads of the file at a dotted key."""
        return OutageRequest(**dict(super().request(file, key, start_year)), off_when=self.off_when)

    def window(self) -> Window | None:
        """The daily window, if that is its form."""
        times: dict[str, Any] = {"from": self.start, "to": self.end}
        return None if self.start is None else Window.model_construct(**times)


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

    def during(self, year: int, steps: slice) -> tuple[tuple[Outage, bytes], ...]:
        """Each of those, with any recorded shares of these steps as bytes, so that the whole can be a cache's key."""
        shares = {name: in_year(each, year)[steps].astype(float).tobytes() for name, each in self.recorded.items()}
        return tuple((self.rules[name], shares.get(name, b"")) for name in self.names_in(year))


def window_minutes(window: Window, timeline: Timeline, steps: slice) -> Flags:
    """The minutes that lie in a window of the local clock."""
    from_each_minute = sliding_window_view(np.tile(window.minutes(), 2), timeline.step_minutes)
    return from_each_minute[timeline.minute_of_day[steps]] & _on_its_days(window, timeline, steps)


def outage_minutes(outage: Outage, recorded: bytes, timeline: Timeline, steps: slice) -> Flags:
    """The minutes without power. For an outage from a file, `recorded` is the share of each of these steps."""
    if recorded:
        down = _placed(np.frombuffer(recorded), timeline.step_minutes)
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
