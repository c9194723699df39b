"""Time-of-day zones: factors on a price, by the local clock."""

from functools import lru_cache
from itertools import combinations
from typing import Annotated, TypeAlias

import numpy as np
from pydantic import AfterValidator

from wattworth.core.arrays import Floats
from wattworth.core.calendar.clock import Window, clock_text, month_flags, weekday_flags
from wattworth.core.calendar.timeline import Timeline
from wattworth.core.errors import Problem, refuse
from wattworth.core.quantities import Number


class Zone(Window):
    """Hours in which the price is multiplied by a factor. Outside every zone the factor is 1."""

    factor: Annotated[float, Number(0, 20)]
    """What the price is multiplied by."""


@lru_cache(maxsize=256)
def _overlap(first: Zone, second: Zone) -> str | None:
    same_days = (weekday_flags(first.days) & weekday_flags(second.days)).any()
    same_months = (month_flags(first.months) & month_flags(second.months)).any()
    both = first.minutes() & second.minutes()
    if not (same_days and same_months and both.any()):
        return None
    if both.all():
        return "all day"
    start = int(np.argmax(both & ~np.roll(both, 1)))
    end = (start + int(np.argmin(np.roll(both, -start)))) % len(both)
    return f"from {clock_text(start)} to {clock_text(end)}"


def _apart(zones: tuple[Zone, ...]) -> tuple[Zone, ...]:
    fix = "End one where the other begins, or give them different days or months."
    problems = [
        Problem(f"overlap: {_hours(first)} and {_hours(second)} both hold {when}.", fix)
        for first, second in combinations(zones, 2)
        if (when := _overlap(first, second))
    ]
    if problems:
        refuse(*problems)
    return zones


def _hours(zone: Zone) -> str:
    return f"{clock_text(zone.start)}-{clock_text(zone.end)}"


Zones: TypeAlias = Annotated[tuple[Zone, ...], AfterValidator(_apart)]


@lru_cache(maxsize=8)
def zone_factors(zones: tuple[Zone, ...], timeline: Timeline) -> Floats:
    """The factor of each step. A step that straddles zones gets their mean by time."""
    zoned, factors = np.zeros(len(timeline)), np.zeros(len(timeline))
    for zone in zones:
        share = zone.share(timeline)
        zoned += share
        factors += share * zone.factor
    factors += 1 - zoned
    factors.flags.writeable = False
    return factors
