"""Years of random outages, on the half hours that published schedules use.

1. Each day draws a severity, which resembles that of the days around it.
2. A month's dark hours are shared among its days by their severity. The mildest days may get none.
3. The same hours are cut into spells, and each spell is laid where its middle falls due.

docs/validation/outages.md compares the result with two records.
"""

from typing import NamedTuple

import numpy as np

from wattworth.core.arrays import Flags, Floats, Ints
from wattworth.core.calendar.timeline import DAY, Timeline, instants_of

_SLOT_MINUTES = 30
_SLOTS_PER_HOUR = 2
_MOST_SPELLS = 31 * 48 + 2
_REACH_DAYS = 60
_SPREAD = 0.35
"""How much a month's days differ: the standard deviation of the logarithm of a day's hours with power."""


class RandomPattern(NamedTuple):
    """What all the realisations share."""

    hours_per_day: tuple[float, ...]
    mean_off_hours: float
    persistence: float
    seed: int


def random_minutes(pattern: RandomPattern, realisation: int, timeline: Timeline, steps: slice) -> Flags:
    """The minutes without power in one year of the timeline: a row for each step, and a column for each minute."""
    year = timeline.first_year + int(np.searchsorted(timeline.year_starts, steps.start))
    firsts = (np.datetime64(year - 1970, "Y") + np.arange(13).astype("timedelta64[M]")).astype("datetime64[D]")
    days = np.diff(firsts).astype(np.int64).tolist()
    midnights = instants_of(firsts.astype(np.int64) * DAY, timeline.timezone)[0]
    step_count = steps.stop - steps.start
    edges = (midnights - midnights[0]) // (_SLOT_MINUTES * 60)
    # Each month has its own rows of draws, so that no setting moves the numbers that another month gets.
    random = np.random.Generator(np.random.PCG64([pattern.seed, realisation])).random
    severity = _severity(random((2, 12 * 31 + 2 * _REACH_DAYS)), pattern).reshape(12, 31)
    draws = random((12, 2 + _MOST_SPELLS))
    # An hour to spare, for a year that a change of time zone leaves with a part of a step.
    dark = np.zeros((edges[-1] + _SLOTS_PER_HOUR, _SLOT_MINUTES), dtype=bool)
    for month, hours in enumerate(pattern.hours_per_day):
        slots = int(edges[month + 1] - edges[month])
        total = round(hours * days[month] * _SLOTS_PER_HOUR)
        if hours >= 24 or total >= slots:
            dark[edges[month] : edges[month + 1]] = True
        elif total:
            shares = _daily_shares(severity[month, : days[month]], total / slots)
            lengths = _spell_lengths(total, pattern.mean_off_hours * _SLOTS_PER_HOUR, draws[month, 1:])
            dark[edges[month] + _dark_slots(lengths, shares, slots, draws[month, 0])] = True
    return dark.ravel()[: step_count * timeline.step_minutes].reshape(step_count, timeline.step_minutes)


def _severity(draws: Floats, pattern: RandomPattern) -> Floats:
    """Normal noise (Box and Muller), smoothed with the weights a^|days apart|."""
    noise = np.sqrt(-2 * np.log1p(-draws[0])) * np.cos(2 * np.pi * draws[1])
    return np.convolve(noise, _decay(pattern) ** np.abs(np.arange(-_REACH_DAYS, _REACH_DAYS + 1)), "valid")


def _decay(pattern: RandomPattern) -> float:
    """The a whose correlation from day to day, 2a / (1 + a²), leaves the dark hours with that of `persistence`.

    It must be higher, for two reasons. A spell near midnight moves hours from one day to the next, which adds
    `blur` to a variance of 1 and takes half as much from the covariance. And a month's own mean hides a part of any
    run. The numbers are fitted to this generator's output at 8 hours a day.
    """
    blur = (min(pattern.mean_off_hours, 12) / 15) ** 2
    correlation = min((pattern.persistence * (1 + blur) + blur / 2 + 0.03) / 0.94, 0.995)
    return float(correlation / (1 + np.sqrt(1 - correlation**2)))


def _daily_shares(severity: Floats, mean: float) -> Floats:
    """Each day's share without power, 1 - min(1, c exp(-spread z)), with the c that gives the month its mean.

    z is the severity, standardised within the month. The mean is linear in c between the values at which one more
    day has power throughout, so interpolation finds c exactly.
    """
    weights = np.exp(-_SPREAD * (severity - severity.mean()) / severity.std())
    knots = np.concatenate([[0], np.sort(1 / weights)])
    level = np.interp(1 - mean, np.minimum(np.outer(knots, weights), 1).mean(axis=1), knots)
    return np.asarray(1 - np.minimum(level * weights, 1))


def _spell_lengths(total: int, mean: float, draws: Floats) -> Ints:
    """Whole slots that add up to `total`, spread evenly from one slot to about twice the mean."""
    count = min(max(int(total / mean + draws[0]), 1), total)
    ends = np.cumsum(1 - draws[1 : count + 1])
    return np.asarray(1 + np.diff(np.rint(ends / ends[-1] * (total - count)).astype(np.int64), prepend=0))


def _dark_slots(lengths: Ints, shares: Floats, slots: int, phase: float) -> Ints:
    """Darkness falls due at each day's share, and a spell is centred on the moment when half of it is due.

    No share is above 1, so spells cannot overlap. The month is taken as a ring, entered at a random point of its
    darkness: were the first spell counted from midnight, some clock hours would be spared.
    """
    total, before = int(lengths.sum()), np.cumsum(lengths) - lengths
    due = np.concatenate([[0], np.cumsum(shares)]) * (total / shares.sum())
    middles = np.interp((phase * total + before + lengths / 2) % total, due, np.linspace(0, slots, len(due)))
    starts = np.rint(middles - lengths / 2).astype(np.int64)
    return np.asarray((np.repeat(starts - before, lengths) + np.arange(total)) % slots)
