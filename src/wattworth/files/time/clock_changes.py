"""From stamps as they are written to UTC, through the days on which the clock changes."""

from dataclasses import dataclass

import numpy as np

from wattworth.core.arrays import Flags, Floats, Ints
from wattworth.core.calendar.timeline import DAY, HOUR, instants_of, offsets_at, zone_name
from wattworth.core.text import Note, say
from wattworth.files.content import leave_open
from wattworth.files.time.stamps import Form

MARKET_ZONE = "Europe/Kyiv"


@dataclass(frozen=True)
class Written:
    """Rows in the file's order. Their values tell a repeated hour from a repeated row."""

    clock: Ints
    days: Ints
    offsets: Floats
    values: Floats
    step: int
    at_end: bool
    form: Form

    @property
    def opening(self) -> Ints:
        """What the clock shows at the start of each interval."""
        return self.clock - self.step * self.at_end


def to_utc(
    written: Written, stated: str | None, headed: str | None, site: str, name: str
) -> tuple[Ints, Flags, list[Note]]:
    """The start of each row's interval, and whether the clock has such a time."""
    marked = ~np.isnan(written.offsets)
    own = written.opening - np.nan_to_num(written.offsets).astype(np.int64)
    zone = stated or headed or site
    if marked.all() and stated is None:
        if not written.offsets.any():
            _check_not_local(written, "UTC", site, name)
        return own, marked, []
    if stated is None and headed and headed.startswith(("UTC", "Etc/")) and not marked.any():
        _check_not_local(written, zone_name(headed), site, name)
    if marked.all() and (offsets_at(own + written.step * written.at_end, zone) == written.offsets).all():
        return own, marked, []
    starts, real, notes = _from_local(written, zone)
    if stated is None:
        starts, real = np.where(marked, own, starts), real | marked
    if stated and (marked.any() or headed not in (None, stated)):
        notes.append(
            Note("repair", say("Stamps are read as {zone} time, whatever zone they name.", zone=zone_name(zone)))
        )
    else:
        notes.append(
            Note("read" if stated or headed else "guess", say("Stamps are read as {zone} time.", zone=zone_name(zone)))
        )
    if not real.all():
        text = say(
            "Left out {count} rows at times that {zone} skips.\nIf the file has no summer time, give its timezone.",
            count=int((~real).sum()),
            zone=zone,
        )
        notes.append(Note("warning", text))
    return starts, real, notes


def _from_local(written: Written, zone: str) -> tuple[Ints, Flags, list[Note]]:
    """Of the ways in which files stamp the days of 23 and 25 hours, the one that these rows fit best."""
    on_clock = [_on_clock(written, written.opening, zone)]
    if written.at_end:
        ends, real = _on_clock(written, written.clock, zone)
        on_clock.append((ends - written.step, real))
    counted = _counted(written, zone)
    readings = [counted, *on_clock] if written.form == "numbered" and counted[1].all() else [*on_clock, counted]
    best = min(readings, key=lambda reading: _faults(written, *reading))
    notes = []
    if best is counted and (best[0] != on_clock[0][0]).any():
        notes.append(Note("read", say("Hours are counted from local midnight, also on days when the clock changes.")))
    return *best, notes


def _faults(written: Written, starts: Ints, real: Flags) -> tuple[int, int]:
    """How many rows a reading loses or doubles, and then how many it puts out of the file's order."""
    order = np.argsort(starts[real], kind="stable")
    again = np.flatnonzero(np.diff(starts[real][order]) == 0)
    values = np.nan_to_num(written.values[real][order])
    clashes = (values[again] != values[again + 1]).any(axis=1).sum()
    turns = np.diff(starts[real])
    return int((~real).sum() + len(again) + 100 * clashes), int(min((turns < 0).sum(), (turns > 0).sum()))


def _on_clock(written: Written, clock: Ints, zone: str) -> tuple[Ints, Flags]:
    first, last, real = instants_of(clock, zone)
    twice = np.flatnonzero(first != last)[:: -1 if np.sign(np.diff(clock)).sum() < -len(clock) / 2 else 1]
    for day in np.unique(clock[twice] // DAY).tolist():
        rows = twice[clock[twice] // DAY == day]
        if len(turns := np.flatnonzero(np.diff(clock[rows]) < 0)) == 1:
            first[rows[turns[0] + 1 :]] = last[rows[turns[0] + 1 :]]
            continue
        for shown in np.unique(clock[rows]).tolist():
            # A row that copies the first is the repeated hour only if no other row is.
            earliest, *others = rows[clock[rows] == shown].tolist()
            own = written.values[earliest]
            first[[n for n in others if not np.array_equal(written.values[n], own, equal_nan=True)] or others] = last[
                earliest
            ]
    return first, real & (written.opening < (written.days + 1) * DAY + (not written.at_end))


def _counted(written: Written, zone: str) -> tuple[Ints, Flags]:
    """Hours as a market numbers them: from local midnight, without a jump."""
    day = np.minimum(written.days, written.opening // DAY) * DAY
    midnight, _, _ = instants_of(day, zone)
    next_midnight, _, _ = instants_of(day + DAY, zone)
    starts = midnight + written.opening - day
    return starts, starts < next_midnight


def _check_not_local(written: Written, fixed: str, site: str, name: str) -> None:
    """Refuse stamps of a fixed offset whose days lose their last hour just when a local clock goes forward."""
    if written.step > HOUR:
        return
    # Without counts, np.unique hashes, which on a long record is far slower than sorting.
    moments, _ = np.unique(written.opening, return_counts=True)
    days, counts = np.unique(moments // DAY, return_counts=True)
    short = days[1:-1][counts[1:-1] * written.step == 23 * HOUR]
    for zone in (site, MARKET_ZONE):
        spring = days[1:-1][
            offsets_at(days[1:-1] * DAY + DAY * 3 // 4, zone) > offsets_at(days[1:-1] * DAY - DAY // 4, zone)
        ]
        if len(spring) and np.isin(spring, short).all() and len(short) <= 3 * len(spring):
            day = np.datetime64(int(spring[0]), "D")
            what = f"The stamps are marked as {fixed}, but {day} has 23 hours, as it does only on a local clock."
            fix = f"State the clock that they follow, as in timezone: {zone_name(zone)}, or else timezone: {fixed}."
            leave_open(name, what, fix, timezone=zone)
