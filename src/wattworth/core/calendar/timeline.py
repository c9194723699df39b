"""The calendar, the series that physical stages lay on it, and the passage between UTC and a local clock.

It is whole local years in equal steps, stored in UTC and labelled by each step's start.
"""

import calendar
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from typing import Literal, TypeAlias

import numpy as np

from wattworth.core.arrays import Flags, Floats, Ints, Times
from wattworth.core.calendar.zones import zone_rules
from wattworth.core.errors import Problem
from wattworth.core.text import Note

DEFAULT_YEAR = 2023

HOUR = 3600
DAY = 86_400

StepMinutes: TypeAlias = Literal[60, 30, 15]


def typical_year(start_year: int | None) -> int:
    """The year on which a typical year is laid: the last one up to `start_year` with 365 days."""
    year = start_year or DEFAULT_YEAR
    return year - calendar.isleap(year)


def in_year(series: Floats, year: int) -> Floats:
    """A series as it is in a project year, counted from 0. One with a row for each year repeats its last row."""
    return series if series.ndim == 1 else series[min(year, len(series) - 1)]


def season_of(month: Ints, southern: bool) -> Ints:
    """0 for winter, which north of the equator is December to February, and then on to 3 for autumn."""
    return (month + 6 * southern) % 12 // 3


@dataclass(frozen=True)
class Timeline:
    """`year_count` calendar years of the local clock. Every array has one entry per step."""

    timezone: str
    first_year: int
    year_count: int = 1
    step_minutes: int = 60

    def __len__(self) -> int:
        return int(self.year_starts[-1])

    @property
    def step_hours(self) -> float:
        """The length of a step, which turns kW into kWh."""
        return self.step_minutes / 60

    @cached_property
    def year_starts(self) -> Ints:
        """The first step of each year, and then the number of steps."""
        midnights = np.array([new_year(self.first_year + n, self.timezone) for n in range(self.year_count + 1)])
        return np.asarray((midnights - midnights[0]) // (self.step_minutes * 60), dtype=np.int64)

    @cached_property
    def utc(self) -> Times:
        """The start of each step, in seconds."""
        return (new_year(self.first_year, self.timezone) + np.arange(len(self)) * self.step_minutes * 60).astype(
            "datetime64[s]"
        )

    @cached_property
    def local(self) -> Times:
        """What the local clock shows at the start of each step."""
        seconds = self.utc.astype(np.int64)
        return np.asarray(seconds + offsets_at(seconds, self.timezone)).astype("datetime64[s]")

    @cached_property
    def month(self) -> Ints:
        """The local month, from 1."""
        return self.local.astype("datetime64[M]").astype(np.int64) % 12 + 1

    @cached_property
    def day(self) -> Ints:
        """The local day, from 0 at the start of the timeline."""
        days = self.local.astype("datetime64[D]").astype(np.int64)
        return np.asarray(days - days[0])

    @cached_property
    def weekday(self) -> Ints:
        """The local day of the week, with Monday as 0."""
        return (self.local.astype("datetime64[D]").astype(np.int64) + 3) % 7

    @cached_property
    def minute_of_day(self) -> Ints:
        """The local clock in minutes after midnight."""
        return self.local.astype(np.int64) % DAY // 60

    @cached_property
    def hour(self) -> Ints:
        """The local clock hour, 0 to 23."""
        return self.minute_of_day // 60

    def steps(self, year: int) -> slice:
        """The steps that project year `year` replays, counted from 0 and cycling through the years."""
        index = year % self.year_count
        return slice(int(self.year_starts[index]), int(self.year_starts[index + 1]))

    def replay(self, values: Floats, year: int = 0) -> Floats:
        """The steps of a series that project year `year` replays."""
        return in_year(values, year)[self.steps(year)]

    def total(self, power: Floats, year: int = 0) -> float:
        """The energy of one project year."""
        return float(self.replay(power, year).sum() * self.step_hours)

    def monthly_totals(self, power: Floats, year: int = 0) -> Floats:
        """The energy of each month of one project year."""
        months = self.month[self.steps(year)] - 1
        return np.asarray(np.bincount(months, self.replay(power, year), 12) * self.step_hours, dtype=np.float64)


@dataclass(frozen=True)
class Signals:
    """Series without gaps, whose last axis follows the timeline. Power is each step's mean."""

    timeline: Timeline
    columns: Mapping[str, Floats] = field(default_factory=dict)
    facts: Mapping[str, float | str] = field(default_factory=dict)
    """Single values that later stages need, such as the latitude."""
    notes: tuple[Note, ...] = ()
    """This stage's own notes. Those of the stages before it are gathered from them."""
    lacks: Mapping[str, Problem] = field(default_factory=dict)
    """Why a column is absent. That is a fault only for a stage that asks for it."""


def offsets_at(moments: Ints, timezone: str) -> Ints:
    """How far the local clock is ahead of UTC at each instant, in seconds."""
    zone = zone_rules(timezone)

    def exactly(instants: Ints) -> Ints:
        shifts = (datetime.fromtimestamp(instant, zone).utcoffset() for instant in instants.tolist())
        return np.array([int(shift.total_seconds()) if shift else 0 for shift in shifts], dtype=np.int64)

    days, day = np.unique(moments // DAY, return_inverse=True)
    offsets = exactly(days * DAY)[day]
    changing = offsets != exactly((days + 1) * DAY)[day]
    offsets[changing] = exactly(moments[changing])
    return offsets


def instants_of(clock: Ints, timezone: str) -> tuple[Ints, Ints, Flags]:
    """The first and the last instant at which the clock shows each time, and whether it ever does."""
    before, after = (clock - offsets_at(clock + shift, timezone) for shift in (-DAY, DAY))
    changing = np.flatnonzero(before != after)
    real_before, real_after = np.ones((2, len(clock)), dtype=bool)
    for real, instants in ((real_before, before[changing]), (real_after, after[changing])):
        real[changing] = instants + offsets_at(instants, timezone) == clock[changing]
    return (
        np.where(real_before | ~real_after, before, after),
        np.where(real_after, after, before),
        real_before | real_after,
    )


def new_year(year: int, timezone: str) -> int:
    """The instant at which a local year starts."""
    return int(datetime(year, 1, 1, tzinfo=zone_rules(timezone)).timestamp())


def local_time(moment: int, timezone: str) -> datetime:
    """An instant on the local clock."""
    return datetime.fromtimestamp(moment, zone_rules(timezone))


def period_text(start: int, end: int, timezone: str) -> str:
    """A period on the local clock, for a message."""
    return f"{local_time(start, timezone):%Y-%m-%d %H:%M} – {local_time(end, timezone):%Y-%m-%d %H:%M}"


def zone_name(timezone: str) -> str:
    """A zone for a message. The tz database's Etc/GMT-2 is two hours ahead of UTC, which nobody would guess."""
    fixed = re.fullmatch(r"Etc/GMT([-+]\d+)", timezone)
    return f"UTC{-int(fixed[1]):+d}" if fixed else timezone
