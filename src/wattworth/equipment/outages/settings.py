"""When the grid is down, to the minute. Each mask has a row for each step and a column for each of its minutes."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Annotated, Any, NamedTuple, TypeAlias

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from wattworth.core.arrays import Flags, Floats
from wattworth.core.calendar.clock import DAY_MINUTES, Clock, Days, Window, month_flags, weekday_flags
from wattworth.core.calendar.timeline import Timeline, in_year
from wattworth.core.errors import Problem
from wattworth.core.quantities import Listed, MonthNumbers, Number, Seed, Year, Years, shortest
from wattworth.core.settings import setting
from wattworth.core.storage.datafile import DataFile
from wattworth.core.text import say
from wattworth.equipment.outages.random_years import RandomPattern, random_minutes
from wattworth.files.settings import SERIES_OPTIONS, SeriesOptions, SeriesRequest, Where

_FORMS = "Give from and to, or off_hours and on_hours, or hours_per_day, or file."

_Span: TypeAlias = Annotated[float, Number(0.25, 8760)]


@dataclass(frozen=True)
class HoursOfADay(Number):
    """A mean that is easily confused with a month's total."""

    low: float = 0
    high: float = 24

    def _fix(self, value: float) -> str:
        return "Give the mean hours without power in one day: a month's hours over its days."


_DailyHours: TypeAlias = Annotated[tuple[float, ...], Listed(HoursOfADay(), or_one=True)]


class OutageRequest(SeriesRequest):
    """All that the stage of outages reads."""

    off_when: Where | None = None
    """The column of a log that tells the grid's state, with the values that mean no power."""


class Outage(SeriesOptions):
    """A daily window, a rolling pattern, random outages or a file of real ones."""

    usual_unit = "fraction"
    sources = {
        "file": (*SERIES_OPTIONS, "off_when"),
        "off_hours": ("on_hours", "offset_hours"),
        "hours_per_day": ("mean_off_hours", "persistence", "seed", "year_count", "scale"),
    }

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
    hours_per_day: _DailyHours | None = setting(say("mean time without power"), None, unit="h/day")
    """For random outages, the mean hours of a day without power: one value, or one for each month."""
    mean_off_hours: Annotated[float, Number(0.5, 720)] = setting(say("mean length"), 4)
    """How long a random outage lasts, on average."""
    persistence: Annotated[float, Number(0, 0.99)] = setting(say("day-to-day correlation"), 0.7, unit="")
    """How far bad days come in runs: the correlation of a day's hours with the next day's, within a month."""
    seed: Seed = setting(say("random seed"), 0)
    """The same seed gives the same outages."""
    year_count: Years = setting(say("number of random years"), 10)
    """How many different years are made. Project years cycle through them, and `risk` draws among them."""
    scale: Annotated[float, Number(0, 100)] = setting(say("scale factor"), 1)
    """A factor on `hours_per_day`, for years ahead that are better or worse."""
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
        forms: tuple[dict[str, Any], ...] = window, pattern, {"hours_per_day": self.hours_per_day}, {"file": self.file}
        begun = [form for form in forms if any(value is not None for value in form.values())]
        if len(begun) != 1:
            yield Problem("mixes two forms of outage." if begun else "does not say when the grid is down.", _FORMS)
        elif missing := [key for key, value in begun[0].items() if value is None]:
            yield Problem("is missing.", _FORMS, missing[0])
        elif daily := self.window():
            yield from daily.problems()
        elif self.hours_per_day:
            yield from self._random_problems()
        elif len(self.off_when or ()) > 1:
            yield Problem("names several columns.", "Name the one that tells the state, as in {status: 0}.", "off_when")

    def _random_problems(self) -> Iterator[Problem]:
        if self.days is not None:
            fix = "Remove it, or write these outages as a daily window."
            yield Problem("cannot be given with hours_per_day, which is the mean of all days.", fix, "days")
        if (most := max(self.daily_hours())) > 24 + 1e-9:
            what = f"is {shortest(self.scale)}, which makes {most:.4g} hours a day without power."
            yield Problem(what, f"Write at most {math.floor(2400 * self.scale / most) / 100:g}.", "scale")

    def daily_hours(self) -> tuple[float, ...]:
        """For random outages, each month's mean after `scale` and `months`."""
        return tuple((np.array(self.hours_per_day or 0.0) * self.scale * month_flags(self.months)).tolist())

    def request(self, file: DataFile, key: str, start_year: int | None) -> OutageRequest:
        """What the stage reads of the file at a dotted key."""
        return OutageRequest(**dict(super().request(file, key, start_year)), off_when=self.off_when)

    def window(self) -> Window | None:
        """The daily window, if that is its form."""
        times: dict[str, Any] = {"from": self.start, "to": self.end}
        return None if self.start is None else Window.model_construct(**times)


class OutageYear(NamedTuple):
    """One year of an outage, which can be a cache's key."""

    rule: Outage
    recorded: bytes
    """For one from a file, the share of each step without power."""
    realisation: int

    def minutes(self, timeline: Timeline, steps: slice) -> Flags:
        """The minutes without power."""
        rule = self.rule
        if self.recorded:
            down = _placed(np.frombuffer(self.recorded), timeline.step_minutes)
        elif window := rule.window():
            down = window_minutes(window, timeline, steps)
        elif rule.hours_per_day:
            hours = tuple(min(each, 24.0) for each in rule.daily_hours())
            pattern = RandomPattern(hours, rule.mean_off_hours, rule.persistence, rule.seed)
            down = random_minutes(pattern, self.realisation, timeline, steps)
        else:
            down = _rolling(rule, timeline, steps)
        return down & _on_its_days(rule, timeline, steps)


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

    @property
    def year_count(self) -> int:
        """How many different years the random ones have. One with fewer repeats its own."""
        return max((rule.year_count for rule in self.rules.values() if rule.hours_per_day), default=1)

    def is_random_in(self, year: int) -> bool:
        """Whether an operating year has random outages."""
        return any(self.rules[name].hours_per_day for name in self.names_in(year))

    def during(self, year: int, steps: slice, realisation: int) -> tuple[OutageYear, ...]:
        """Each of those that hold, as it falls on these steps."""
        shares = {name: in_year(each, year)[steps].astype(float).tobytes() for name, each in self.recorded.items()}
        return tuple(
            OutageYear(rule, shares.get(name, b""), realisation % rule.year_count if rule.hours_per_day else 0)
            for name, rule in self.rules.items()
            if name in self.names_in(year)
        )

    def known_shares(self, timeline: Timeline) -> Floats:
        """The share of each step that is without power in the first operating year, but for random outages."""
        down = np.zeros((len(timeline), timeline.step_minutes), dtype=bool)
        for steps in map(timeline.steps, range(timeline.year_count)):
            for outage in self.during(0, steps, 0):
                if not outage.rule.hours_per_day:
                    down[steps] |= outage.minutes(timeline, steps)
        return np.asarray(down.mean(axis=1))

    def as_they_were(self) -> "Outages":
        """Without `scale` and `until_year`, which speak of the years ahead."""
        rules = {name: rule.model_copy(update={"scale": 1.0, "until_year": None}) for name, rule in self.rules.items()}
        return replace(self, rules=rules)


ENDLESS_OUTAGE = Outages({"endless": Outage.model_construct(start=0, end=DAY_MINUTES)})


def window_minutes(window: Window, timeline: Timeline, steps: slice) -> Flags:
    """The minutes that lie in a window of the local clock."""
    from_each_minute = sliding_window_view(np.tile(window.minutes(), 2), timeline.step_minutes)
    return from_each_minute[timeline.minute_of_day[steps]] & _on_its_days(window, timeline, steps)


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
