"""The rules of time zones, from the tzdata package alone.

Results are stored under that package's version. `ZoneInfo(name)` prefers the system's database, which changes unseen.
"""

from datetime import datetime, timedelta
from functools import cache
from importlib.resources import files
from zoneinfo import ZoneInfo


@cache
def zone_names() -> frozenset[str]:
    """Every zone that has rules."""
    return frozenset(files("tzdata").joinpath("zones").read_text(encoding="utf-8").split())


@cache
def zone_rules(name: str) -> ZoneInfo:
    """The rules of one of `zone_names`."""
    with files("tzdata").joinpath("zoneinfo", *name.split("/")).open("rb") as file:
        return ZoneInfo.from_file(file, key=name)


def standard_offset_hours(name: str, year: int) -> float:
    """How far the zone's clock is ahead of UTC without summer time, in either hemisphere."""
    offsets = (datetime(year, month, 15, tzinfo=zone_rules(name)).utcoffset() for month in (1, 7))
    return min(offset or timedelta() for offset in offsets) / timedelta(hours=1)
