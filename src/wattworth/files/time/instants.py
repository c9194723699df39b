"""From stamps as they are written to equal steps of UTC, once each, through the days on which the clock changes."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from wattworth.core.arrays import Flags, Floats, Ints
from wattworth.core.calendar.timeline import DAY, HOUR, instants_of, offsets_at, period_text, zone_name
from wattworth.core.errors import InputError, Problem
from wattworth.core.text import Note, Text, say
from wattworth.files.content import reject
from wattworth.files.tables.reader import Table
from wattworth.files.time.gaps import long_runs
from wattworth.files.time.samples import Samples
from wattworth.files.time.stamps import Form, Stamps

_MONTHLY_FIX = "Export hourly values. Or list a load's totals as load.monthly_kwh, or name means as weather.monthly."
_MOST_EXTRA = 0.02
_MAX_STEPS = 20_000_000

MARKET_ZONE = "Europe/Kyiv"

LONGEST_STEP = 6 * HOUR


@dataclass(frozen=True)
class Instants:
    """The rows that have values, in order of time. Times are seconds since 1970 in UTC."""

    rows: Ints
    starts: Ints
    lengths: Ints
    """The seconds that each row stands for: `step`, or more where part of the file is coarser."""
    step: int
    label: Literal["start", "end"]
    notes: tuple[Note, ...]

    def samples(self, values: Floats) -> Samples:
        """From one value for each of `rows`, as `table.numbers(index)[instants.rows]` gives them."""
        first = (self.starts - self.starts[0]) // self.step
        spans = self.lengths // self.step
        steps = np.full((first + spans).max(), np.nan)
        within = np.arange(spans.sum()) - np.repeat(spans.cumsum() - spans, spans)
        steps[np.repeat(first, spans) + within] = np.repeat(values, spans)
        return Samples(int(self.starts[0]), self.step, steps)


def place_rows(
    table: Table,
    stamps: Stamps,
    columns: Sequence[Floats],
    site_timezone: str,
    timezone: str | None = None,
    label: Literal["start", "end"] | None = None,
    observations: bool = False,
) -> Instants:
    """Place each row, given the columns of numbers that will be read. A stated `timezone` or `label` wins.

    To leave the stamps as they are written, as for solar time, state the timezone UTC. `observations` are no amounts,
    so a few between the steps can be left out, and a stretch may be hours apart.
    """
    values = np.column_stack(columns)[stamps.rows]
    filled = ~np.isnan(values).all(axis=1)
    if not filled.any():
        reject(table.name, "The columns that are read have no values.", "Name another column.")
    step = _step(stamps.clock, table.name)
    if step >= 28 * DAY:
        reject(table.name, "The rows are a month or more apart, which shows nothing of the day's course.", _MONTHLY_FIX)
    clock, label, notes = _labelled(stamps, step, label)
    written = Written(
        clock[filled], stamps.days[filled], stamps.offsets[filled], values[filled], step, label == "end", stamps.form
    )
    starts, real, clock_notes = to_utc(written, timezone, stamps.zone, site_timezone, table.name)
    if not real.any():
        reject(table.name, "No stamp is a time that the clock has.", "Check timezone.")
    if observations and 0 < (extra := real & _off_step(starts, step)[1]).sum() <= _MOST_EXTRA * len(starts):
        real = real & ~extra
        notes.append(Note("repair", say("Left out {count} observations between the steps.", count=int(extra.sum()))))
    starts, snap_notes = _snapped(starts[real], step, table, stamps.rows[filled][real])
    rows, starts, twice_notes = _once_each(table, stamps.rows[filled][real], starts, values[filled][real])
    _check_extent(table, rows, starts, step)
    lengths = _lengths(starts, step, LONGEST_STEP if observations else HOUR)
    if timezone is None and np.isnan(stamps.offsets).all():
        notes += stamps.zone_doubts
    notes += [*clock_notes, *snap_notes, *twice_notes]
    if (lengths != step).any():
        notes.append(Note("guess", say("Part of the file has a longer step, which is spread evenly.")))
        starts = starts - (np.append(lengths[0], lengths[:-1]) - step) * (label == "end")
        lengths = np.append(lengths[0], lengths[:-1]) if label == "end" else lengths
    named = tuple(Note(note.kind, note.text, table.name) for note in notes)
    return Instants(rows, starts, lengths, step, label, (*stamps.notes, *named))


def _step(clock: Ints, name: str) -> int:
    """The commonest distance between stamps, or a finer one that holds for a week."""
    distances: Ints = np.diff(np.sort(clock)).astype(np.int64)
    distances = distances[distances > 0]
    if not len(distances):
        reject(name, "Every row has the same time, so there is no series.", "Give a row for each hour, or finer.")
    if np.median(distances) >= 50:
        distances = np.maximum((distances + 30) // 60 * 60, 60)
    sizes, counts = np.unique(distances, return_counts=True)
    usual = int(sizes[counts.argmax()])
    finer = sizes[(sizes * counts >= 7 * DAY) & (usual % sizes == 0)].tolist()
    return next((size for size in finer if _steady(distances, size).any()), usual)


def _steady(distances: Ints, size: int) -> Flags:
    """Which distances lie in a run of this size that lasts a week or more."""
    return long_runs(distances == size, size, 7 * DAY - HOUR)


def _labelled(
    stamps: Stamps, step: int, stated: Literal["start", "end"] | None
) -> tuple[Ints, Literal["start", "end"], list[Note]]:
    clock, shown = stamps.clock, stamps.label
    if stamps.form == "intervals" or (stamps.form == "numbered" and shown == "end"):
        stated = None
    if step > 60 and (clock % step >= step - 60).all():
        clock, shown = clock + -clock % step, "end"
    if stated or shown:
        return clock, stated or shown or "start", [Note("read", _label_text(stated or shown))]
    # A record of whole days that starts one step after midnight and ends at midnight.
    naive = np.isnan(stamps.offsets).all() and stamps.zone is None
    if naive and step < DAY and clock.min() % DAY == step and clock.max() % DAY == 0:
        return clock, "end", [Note("guess", _label_text("end"))]
    return clock, "start", [Note("guess", _label_text("start"))]


def _label_text(label: str | None) -> Text:
    if label == "end":
        return say("Each stamp is taken as the end of its interval.")
    return say("Each stamp is taken as the start of its interval.")


def _off_step(starts: Ints, step: int) -> tuple[Ints, Flags]:
    """How far each stamp is from the nearest step, and whether that is too far to move it."""
    grain = 60 if step >= 60 else 1
    phases, counts = np.unique((starts + grain // 2) // grain * grain % step, return_counts=True)
    error = (starts - phases[counts.argmax()] + step // 2) % step - step // 2
    return error, np.abs(error) > (HOUR if step >= DAY else step / 4)


def _snapped(starts: Ints, step: int, table: Table, rows: Ints) -> tuple[Ints, list[Note]]:
    """Stamps moved to the nearest step, where a logger wrote them a little early or late."""
    error, far = _off_step(starts, step)
    if far.any():
        others = f", as are {far.sum() - 1:,} others" if far.sum() > 1 else ""
        what = f"This row's time is off the file's step of {step / 60:g} minutes{others}."
        reject(table.place(int(rows[far.argmax()])), what, "Export the record in equal steps, and check timezone.")
    if not error.any() or step >= DAY:
        return starts - error, []
    return starts - error, [
        Note("repair", say("Moved {count} stamps to the nearest step.", count=int((error != 0).sum())))
    ]


def _once_each(table: Table, rows: Ints, starts: Ints, values: Floats) -> tuple[Ints, Ints, list[Note]]:
    order = np.argsort(starts, kind="stable")
    rows, starts, values = rows[order], starts[order], values[order]
    again = np.flatnonzero(starts[1:] == starts[:-1]) + 1
    same = np.isclose(values[again], values[again - 1], rtol=1e-12, atol=0, equal_nan=True).all(axis=1)
    if not same.all():
        clash = again[~same][0]
        what = f"This row has the same time as {table.row_word} {table.lines[rows[clash - 1]]}, but another value."
        fix = "Keep one of them. If the clock goes back here, state its zone, as in timezone: Europe/Kyiv."
        reject(table.place(int(rows[clash])), what, fix)
    notes = [Note("repair", say("Dropped {count} rows that repeat others.", count=len(again)))] if len(again) else []
    return np.delete(rows, again), np.delete(starts, again), notes


def _check_extent(table: Table, rows: Ints, starts: Ints, step: int) -> None:
    if (starts[-1] - starts[0]) // step > _MAX_STEPS:
        stray = rows[0] if np.median(starts) > (starts[0] + starts[-1]) / 2 else rows[-1]
        what = f"The stamps cover {period_text(int(starts[0]), int(starts[-1]), 'UTC')}: over {_MAX_STEPS:,} steps."
        reject(table.place(int(stray)), what, "Mend this date if it is wrong, or use a longer step.")


def _lengths(starts: Ints, step: int, longest: int) -> Ints:
    distances = np.diff(starts)
    lengths = np.full(len(starts), step, dtype=np.int64)
    for size in np.unique(distances[(distances > step) & (distances <= longest)]).tolist():
        lengths[:-1][_steady(distances, size)] = size
    lengths[-1] = lengths[-2] if len(lengths) > 1 else step
    return lengths


class LocalStampsError(InputError):
    """Stamps that are marked as UTC or a fixed offset follow a local clock, such as that of `zone`."""

    zone = MARKET_ZONE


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
            "Left out {count} rows at times that {zone} skips. If the file has no summer time, give its timezone.",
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


def _faults(written: Written, starts: Ints, real: Flags) -> int:
    order = np.argsort(starts[real], kind="stable")
    again = np.flatnonzero(np.diff(starts[real][order]) == 0)
    values = np.nan_to_num(written.values[real][order])
    clashes = (values[again] != values[again + 1]).any(axis=1).sum()
    return int((~real).sum() + len(again) + 100 * clashes)


def _on_clock(written: Written, clock: Ints, zone: str) -> tuple[Ints, Flags]:
    first, last, real = instants_of(clock, zone)
    twice = np.flatnonzero(first != last)
    newest_first = np.sign(np.diff(clock)).sum() < -len(clock) / 2
    groups: dict[int, list[int]] = {}
    for row in twice[:: -1 if newest_first else 1].tolist():
        groups.setdefault(int(clock[row]), []).append(row)
    for earliest, *others in groups.values():
        # A row that copies the first is the repeated hour only if no other row is.
        unlike = [n for n in others if not np.array_equal(written.values[n], written.values[earliest], equal_nan=True)]
        first[unlike or others] = last[earliest]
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
            error = LocalStampsError(Problem(what, fix, place=name))
            error.zone = zone
            raise error
