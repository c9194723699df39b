"""A meter's running total, whose rise between two readings is spread evenly."""

import numpy as np

from wattworth.core.arrays import Floats
from wattworth.core.calendar.timeline import HOUR
from wattworth.core.text import Note, say
from wattworth.files.time.gaps import NEARBY, check_gaps
from wattworth.files.time.instants import Instants
from wattworth.files.time.samples import Samples


def _rises_and_falls(readings: Floats) -> tuple[int, int]:
    changes = np.diff(readings[np.abs(readings) > 0])
    return int((changes > 0).sum()), int((changes < 0).sum())


def is_running_total(readings: Floats, beside_others: bool = False) -> bool:
    """Whether values in order of time rise often and all but never fall. Beside others, one may stand still."""
    rises, falls = _rises_and_falls(readings)
    return falls <= rises / 100 and (beside_others or rises >= np.clip(len(readings) / 20, 5, 20))


def may_be_reset_often(readings: Floats) -> bool:
    """Whether values rise as a register does, but fall too often for one, as a count of each day's energy does."""
    rises, falls = _rises_and_falls(readings)
    return 0 < falls < rises / 6


def restarts_often(readings: Floats) -> bool:
    """Whether they also fall to about zero, which amounts that only climb through the day do not."""
    known = readings[~np.isnan(readings)]
    falls = np.flatnonzero(np.diff(known) < 0)
    return may_be_reset_often(known) and bool(np.median(known[falls + 1] - known[falls] / 10) < 0)


def register_rates(instants: Instants, readings: Floats) -> tuple[Samples, Samples] | None:
    """A register's rise per hour in each step, and the same with gaps where it rose unread. None for one reading."""
    known = np.flatnonzero(~np.isnan(readings))
    shown = readings[known]
    # A logger that fails to read the meter writes zero, and then carries on from where it was.
    peak = np.maximum.accumulate(shown)
    ahead = np.append(shown[shown != 0], -np.inf)[np.cumsum(shown != 0)]
    sound = ~((shown == 0) & (peak > 0) & (ahead >= peak))
    before, own, after = shown[:-2], shown[1:-1], shown[2:]
    dip = (own < before) & (after >= before) & (own > 0)
    sound[1:-1] &= ~(dip | ((own > after) & (after >= before) & (before > 0) & ~np.roll(dip, -1)))
    known, shown = known[sound], shown[sound]
    if len(known) < 2:
        return None
    rises, moments = np.diff(shown), instants.moments[known]
    reset = (rises < 0) & (shown[1:] <= rises.max())
    rises, spans = np.where(reset, shown[1:], np.where(rises < 0, np.nan, rises)), np.diff(moments)
    rates, covered = rises / (spans / HOUR), instants.lengths[known[1:] if instants.label == "end" else known[:-1]]
    unread = spans > covered + NEARBY
    return instants.spread(moments[:-1], spans, rates), instants.spread(
        moments[:-1], spans, np.where(unread, np.nan, rates)
    )


def check_unread(
    unread: Samples, spread: Samples, name: str, column: str, timezone: str, limit: float
) -> tuple[Note, ...]:
    """Refuse a register that was seldom read, and note where its rise was spread evenly."""
    many = check_gaps(unread, name, column, timezone, limit)
    hours = (np.isnan(unread.values) & ~np.isnan(spread.values)).sum() * unread.step / HOUR
    text = say("Spread the meter's rise evenly over {hours:g} h without readings.", hours=round(hours, 2))
    return (Note("warning" if many else "repair", text, name),) if hours else ()
