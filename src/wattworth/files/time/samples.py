"""Values in equal steps of UTC, and their passage to other steps and to another year's calendar."""

import calendar
import math
from dataclasses import dataclass

import numpy as np

from wattworth.core.arrays import Flags, Floats, Ints
from wattworth.core.calendar.timeline import DAY, Timeline, offsets_at

_WEEKS_REPEATED = 4


@dataclass(frozen=True)
class Samples:
    """The mean over each of a run of equal intervals. NaN is a gap. Times are seconds since 1970 in UTC.

    A value that belongs to an instant is the interval centred on it: its `start` is half a step earlier.
    """

    start: int
    step: int
    values: Floats

    def __len__(self) -> int:
        return len(self.values)

    @property
    def end(self) -> int:
        """Where the last interval ends."""
        return self.start + self.step * len(self)

    @property
    def starts(self) -> Ints:
        """Where each interval starts."""
        return self.start + self.step * np.arange(len(self), dtype=np.int64)

    @property
    def changes(self) -> Ints:
        """The instants at which one known value gives way to another."""
        return np.asarray(self.starts[1:][np.abs(np.diff(self.values)) > 0])

    @classmethod
    def summed(cls, parts: list["Samples"]) -> "Samples":
        """The sum of records with the same steps. A gap in one is a gap in the sum."""
        start, end = min(part.start for part in parts), max(part.end for part in parts)
        return cls(start, parts[0].step, np.sum([part.cut(start, end - start).values for part in parts], axis=0))

    def cut(self, start: int, seconds: int) -> "Samples":
        """The steps nearest to this period, with gaps where there is no record."""
        first = (2 * (start - self.start) + self.step) // (2 * self.step)
        index = first + np.arange(round(seconds / self.step))
        inside = (index >= 0) & (index < len(self))
        values = np.where(inside, self.values[np.clip(index, 0, len(self) - 1)], np.nan)
        return Samples(self.start + first * self.step, self.step, values)

    def means(self, start: int, step: int, count: int) -> Floats:
        """The mean over each of `count` other intervals. The samples have no gaps, and wrap round at their ends."""
        grain = math.gcd(self.step, step, start - self.start)
        if grain == step:
            return self._at(start + step * np.arange(count))
        if grain == self.step:
            return np.asarray(self._at(start + grain * np.arange(count * step // grain)).reshape(count, -1).mean(1))
        # Each interval takes from the few samples that it overlaps. A running sum would turn zeros into 1e-13.
        begins = start + step * np.arange(count)
        edge = begins - (begins - self.start) % self.step
        total = np.zeros(count)
        for _ in range(step // self.step + 2):
            overlap = np.minimum(edge + self.step, begins + step) - np.maximum(edge, begins)
            total += self._at(edge) * (np.maximum(overlap, 0) / step)
            edge = edge + self.step
        return total

    def _at(self, moments: Ints) -> Floats:
        return self.values[(moments - self.start) // self.step % len(self)]


def first_instant(timeline: Timeline) -> int:
    """Where a timeline starts."""
    return int(timeline.utc[0].astype(np.int64))


def resample(samples: Samples, timeline: Timeline) -> Floats:
    """Each step's mean, from whole years without gaps. What lies past one end fills the other, so totals hold."""
    return samples.means(first_instant(timeline), timeline.step_minutes * 60, len(timeline))


def on_dates_of(record: Samples, values: Floats, timeline: Timeline) -> Floats:
    """A timeline's values at each step of a record. One outside it takes the same date in the nearest year."""
    moments, first, step = record.starts, first_instant(timeline), timeline.step_minutes * 60
    months = moments.astype("datetime64[s]").astype("datetime64[M]")
    years = months.astype(np.int64) // 12 + 1970
    nearest = np.clip(years, timeline.first_year, timeline.first_year + timeline.year_count - 1)
    shift = (months + 12 * (nearest - years)).astype("datetime64[s]") - months.astype("datetime64[s]")
    inside = (moments >= first) & (moments < first + len(timeline) * step)
    return np.asarray(values[(moments + np.where(inside, 0, shift.astype(np.int64)) - first) // step % len(timeline)])


def by_season(samples: Samples, own_year: int, target: Timeline) -> Floats:
    """The same dates at the same time in UTC, so that nothing moves against the sun. 29 February copies the 28th."""
    own = Timeline(target.timezone, own_year, 1, target.step_minutes)
    step = target.step_minutes * 60
    day = DAY // step
    # A zone's standard time can differ between the two years.
    shift = (first_instant(target) - first_instant(own) + DAY // 2) % DAY - DAY // 2
    values = np.roll(resample(samples, own), -shift // step)
    if calendar.isleap(own_year) != calendar.isleap(target.first_year):
        added = values[58 * day : 59 * day] if calendar.isleap(target.first_year) else values[:0]
        values = np.concatenate([values[: 59 * day], added, values[(60 if calendar.isleap(own_year) else 59) * day :]])
    return np.resize(values, len(target))


def by_weekday(samples: Samples, target: Timeline) -> Floats:
    """Each day from the nearest date with the same weekday, by the local clock. The record's mean is kept."""
    step = target.step_minutes * 60
    begin = samples.start + (first_instant(target) - samples.start) % step
    count = (samples.end - begin) // step
    source = samples.means(begin, step, count)
    days, table = _day_table(source, begin, step, target.timezone)
    wanted = target.local.astype(np.int64) // DAY
    stand_ins = _stand_ins(np.arange(wanted[0], wanted[-1] + 1), days)
    values = table[stand_ins[target.day], target.minute_of_day // target.step_minutes]
    own = (target.utc.astype(np.int64) - begin) // step
    covered = (own >= 0) & (own < count)
    values[covered] = source[own[covered]]
    return _with_mean(values, ~covered, float(samples.values.mean()))


def _day_table(source: Floats, begin: int, step: int, timezone: str) -> tuple[Ints, Floats]:
    """The whole local days of a record, each with a value for every time on the clock."""
    moments = begin + step * np.arange(len(source))
    local = moments + offsets_at(moments, timezone)
    first, after = -(-local[0] // DAY), (local[-1] + step) // DAY
    slots = np.arange(first * DAY, after * DAY, step)
    # The hour that spring skips copies the one after it, and of autumn's two hours the first is taken.
    nearest = np.searchsorted(np.maximum.accumulate(local), slots)
    return np.arange(first, after), source[np.minimum(nearest, len(source) - 1)].reshape(after - first, -1)


def _stand_ins(wanted: Ints, known: Ints) -> Ints:
    apart = np.abs(_day_of_year(wanted)[:, np.newaxis] - _day_of_year(known))
    if len(known) < 358:
        apart = np.minimum(apart, 365 - apart)
    apart = np.where((wanted[:, np.newaxis] - known) % 7 == 0, apart, 1000)
    ranked = np.argsort(apart, axis=1, kind="stable")
    # Far from a short record, take its nearest weeks in turn instead of one week for ever.
    rank = np.where(apart.min(axis=1) > 7, wanted // 7 % max(min(_WEEKS_REPEATED, len(known) // 7), 1), 0)
    return np.asarray(ranked[np.arange(len(wanted)), rank])


def _day_of_year(days: Ints) -> Ints:
    dates = days.astype("datetime64[D]")
    return np.asarray((dates - dates.astype("datetime64[Y]")).astype(np.int64))


def _with_mean(values: Floats, borrowed: Flags, mean: float) -> Floats:
    """Adjust the borrowed days alone, by a factor where that is safe, so that the whole has this mean."""
    has = values[borrowed].sum()
    needs = mean * len(values) - values[~borrowed].sum()
    if not borrowed.any() or np.isclose(has, needs, rtol=1e-12, atol=0):
        return values
    if has != 0 and 0.5 < needs / has < 2:
        return np.where(borrowed, values * (needs / has), values)
    if values.min() >= 0 and values.any():
        return np.asarray(values * (mean / values.mean()))
    return np.asarray(values + (mean - values.mean()))
