"""Between UTC and a local clock, for many instants at once."""

import re
from datetime import datetime
from zoneinfo import ZoneInfo

import numpy as np

from wattworth.core.arrays import Flags, Ints

HOUR = 3600
DAY = 86_400


def offsets_at(moments: Ints, timezone: str) -> Ints:
    """How far the local clock is ahead of UTC at each instant, in seconds."""
    zone = ZoneInfo(timezone)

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
    return int(datetime(year, 1, 1, tzinfo=ZoneInfo(timezone)).timestamp())


def local_time(moment: int, timezone: str) -> datetime:
    """An instant on the local clock."""
    return datetime.fromtimestamp(moment, ZoneInfo(timezone))


def period_text(start: int, end: int, timezone: str) -> str:
    """A period on the local clock, for a message."""
    return f"{local_time(start, timezone):%Y-%m-%d %H:%M} – {local_time(end, timezone):%Y-%m-%d %H:%M}"


def zone_name(timezone: str) -> str:
    """A zone for a message. The tz database's Etc/GMT-2 is two hours ahead of UTC, which nobody would guess."""
    fixed = re.fullmatch(r"Etc/GMT([-+]\d+)", timezone)
    return f"UTC{-int(fixed[1]):+d}" if fixed else timezone
