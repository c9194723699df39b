"""Spans of the local clock, for tariff zones, outages and appliances."""

import re
from collections.abc import Iterator
from typing import Annotated, Literal, TypeAlias

import numpy as np
from pydantic import PlainSerializer, PlainValidator, WithJsonSchema

from wattworth.core.arrays import Flags, Floats
from wattworth.core.calendar.timeline import Timeline
from wattworth.core.errors import Problem, refuse
from wattworth.core.quantities import MonthNumbers, describe
from wattworth.core.settings import Settings, setting
from wattworth.core.text import say

DAY_MINUTES = 1440
_WEEKDAY_NAMES = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")


def clock_text(minutes: int) -> str:
    """Minutes after midnight as `07:30`."""
    return f"{minutes // 60:02d}:{minutes % 60:02d}"


def parse_clock(written: object) -> int:
    """A time of day, in minutes after midnight."""
    match = re.fullmatch(r"(\d{1,2})(?::([0-5]\d)(?::00)?)?", str(written).strip())
    minutes = int(match[1]) * 60 + int(match[2] or 0) if match else -1
    if not 0 <= minutes <= DAY_MINUTES:
        what = f"is {describe(written)}, but it must be a time from 00:00 to 24:00."
        refuse(Problem(what, "Write one such as 07:30.", plain=say("Write a time such as 07:30.")))
    return minutes


Clock: TypeAlias = Annotated[
    int,
    PlainValidator(parse_clock),
    PlainSerializer(clock_text),
    WithJsonSchema({"type": "string", "pattern": r"^\d{1,2}:\d\d$"}),
]
Days: TypeAlias = Literal["weekdays", "weekends"] | tuple[Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"], ...]


def weekday_flags(days: Days | None) -> Flags:
    """Which of the seven days, from Monday, are meant. None means all."""
    names = {None: _WEEKDAY_NAMES, "weekdays": _WEEKDAY_NAMES[:5], "weekends": _WEEKDAY_NAMES[5:]}
    return np.isin(_WEEKDAY_NAMES, days if isinstance(days, tuple) else names[days])


def month_flags(months: tuple[int, ...] | None) -> Flags:
    """Which of the twelve months are meant. None means all."""
    return np.ones(12, dtype=bool) if months is None else np.isin(np.arange(1, 13), months)


class Window(Settings):
    """Hours of the local clock, which may run past midnight. Each step is judged by its own day and month."""

    start: Clock = setting(say("start time"), alias="from")
    """The clock time at which it begins."""
    end: Clock = setting(say("end time"), alias="to")
    """The clock time at which it ends."""
    months: MonthNumbers | None = setting(say("months"), None)
    """The months in which it holds, 1 to 12. All, if left out."""
    days: Days | None = setting(say("days of the week"), None)
    """`weekdays`, `weekends` or a list such as `[mon, thu]`. All, if left out."""

    def problems(self) -> Iterator[Problem]:
        """A window from a time to the same time could mean never or always."""
        if not self.minutes().any():
            what = f"runs from {clock_text(self.start)} to {clock_text(self.end)}, which is no time at all."
            plain = say("The start and the end are the same. For the whole day, write 00:00 and 24:00.")
            yield Problem(what, "For the whole day write from: 00:00 and to: 24:00.", plain=plain)

    def minutes(self) -> Flags:
        """Which of the day's 1,440 minutes lie inside."""
        minute = np.arange(DAY_MINUTES)
        after, before = minute >= self.start, minute < self.end
        return after & before if self.start <= self.end else after | before

    def share(self, timeline: Timeline) -> Floats:
        """The share of each step that lies inside, from 0 to 1."""
        elapsed = np.concatenate([[0], np.cumsum(np.tile(self.minutes(), 2))])
        inside = elapsed[timeline.minute_of_day + timeline.step_minutes] - elapsed[timeline.minute_of_day]
        applies = weekday_flags(self.days)[timeline.weekday] & month_flags(self.months)[timeline.month - 1]
        return np.asarray(inside * applies / timeline.step_minutes, dtype=np.float64)
