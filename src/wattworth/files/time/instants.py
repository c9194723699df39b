"""Put a table's rows in order of time, once each, in equal steps of UTC."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from wattworth.core.arrays import Flags, Floats, Ints
from wattworth.core.calendar.timezones import DAY, HOUR, period_text
from wattworth.core.text import Note, Text, say
from wattworth.files.content import reject
from wattworth.files.tables.reader import Table
from wattworth.files.time.clocks import Written, to_utc
from wattworth.files.time.gaps import long_runs
from wattworth.files.time.samples import Samples
from wattworth.files.time.stamps import Stamps

LONGEST_STEP = 6 * HOUR
_MONTHLY_FIX = "Export hourly values. Or list a load's totals as load.monthly_kwh, or name means as weather.monthly."
_MOST_EXTRA = 0.02
_MAX_STEPS = 20_000_000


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
