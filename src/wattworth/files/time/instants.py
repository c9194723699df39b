"""The one resampler: from rows with any stamps to the time that each covers, and from there to equal steps of UTC."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from wattworth.core.arrays import Floats, Ints
from wattworth.core.calendar.timeline import DAY, HOUR, period_text
from wattworth.core.text import Note, Text, say
from wattworth.files.content import reject
from wattworth.files.tables.reader import Table
from wattworth.files.time.clock_changes import Written, to_utc
from wattworth.files.time.gaps import NEARBY, long_runs
from wattworth.files.time.samples import Samples
from wattworth.files.time.stamps import Stamps

_MOST_EXTRA = 0.02
_MAX_STEPS = 20_000_000


_FINE_STEP = 300
"""Uneven rows are spread over steps that divide those of every timeline."""
_MONTH = 28 * DAY
LONGEST_STEP = 6 * HOUR


@dataclass(frozen=True)
class Instants:
    """The rows that have values, in order of time. Times are seconds since 1970 in UTC."""

    rows: Ints
    moments: Ints
    """The stamps."""
    lengths: Ints
    """The seconds that each row stands for, which are fewer than those to its neighbour if rows were dropped."""
    step: int
    """The usual distance between rows."""
    is_even: bool
    """Whether every stamp lies on a multiple of that."""
    label: Literal["start", "end"]
    notes: tuple[Note, ...]

    @property
    def starts(self) -> Ints:
        """Where each row's time begins."""
        return self.moments - self.lengths * (self.label == "end")

    @property
    def spans(self) -> Ints:
        """The seconds from each row to the next, or with stamps at the end, from the one before."""
        distances = np.diff(self.moments)
        return (
            np.insert(distances, 0, self.lengths[0]) if self.label == "end" else np.append(distances, self.lengths[-1])
        )

    def samples(self, rates: Floats) -> Samples:
        """From one value for each of `rows`, as `table.numbers(index)[instants.rows]` gives them."""
        return self.spread(self.starts, self.lengths, rates)

    def spread(self, starts: Ints, lengths: Ints, rates: Floats) -> Samples:
        """Each step's mean over the time that these intervals cover in it."""
        step = self.step if self.is_even else _FINE_STEP if self.step <= LONGEST_STEP else 3 * _FINE_STEP
        origin = int(starts[0] - starts[0] % step * (not self.is_even))
        first, after = (starts - origin) // step, -((origin - starts - lengths) // step)
        counts = np.where(np.isnan(rates), 0, after - first)
        row = np.repeat(np.arange(len(rates)), counts)
        steps = np.arange(len(row)) + (first - counts.cumsum() + counts)[row]
        begins = origin + steps * step
        shares = (np.minimum(begins + step, (starts + lengths)[row]) - np.maximum(begins, starts[row])) / step
        total, covered = (np.bincount(steps, weights, after.max()) for weights in (shares * rates[row], shares))
        return Samples(origin, step, np.divide(total, covered, out=np.full(len(total), np.nan), where=covered > 0))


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
    clock, label, notes = _labelled(stamps, step, label)
    at_end = label == "end" and step <= LONGEST_STEP
    written = Written(
        clock[filled], stamps.days[filled], stamps.offsets[filled], values[filled], step, at_end, stamps.form
    )
    moments, real, clock_notes = to_utc(written, timezone, stamps.zone, site_timezone, table.name)
    if not real.any():
        reject(table.name, "No stamp is a time that the clock has.", "Check timezone.")
    notes += [*(stamps.zone_doubts if timezone is None and np.isnan(stamps.offsets).all() else ()), *clock_notes]
    error = _off_step(moments, step)
    if observations and 0 < (extra := real & (np.abs(error) > step / 4)).sum() <= _MOST_EXTRA * len(moments):
        real = real & ~extra
        notes.append(Note("repair", say("Left out {count} observations between the steps.", count=int(extra.sum()))))
    order = np.flatnonzero(real)[np.argsort(moments[real], kind="stable")]
    rows, moments, error = stamps.rows[filled][order], moments[order] + step * at_end, error[order]
    crowded = ((np.diff(moments - error) == 0) & (np.diff(moments) > 0)).any()
    is_even = step <= LONGEST_STEP and not crowded and np.abs(error).max() <= step / 4
    if is_even and error.any():
        moments = moments - error
        notes.append(Note("repair", say("Moved {count} stamps to the nearest step.", count=int((error != 0).sum()))))
    rows, moments, twice_notes = _once_each(table, rows, moments, values[filled][order], 0 if is_even else _MOST_EXTRA)
    if not is_even and len(moments) > 1:
        step = int(np.median(np.diff(moments)))
    if (moments[-1] - moments[0]) // (step if is_even else _FINE_STEP) > _MAX_STEPS:
        stray = rows[0] if np.median(moments) > (moments[0] + moments[-1]) / 2 else rows[-1]
        what = f"The stamps cover {period_text(int(moments[0]), int(moments[-1]), 'UTC')}: over {_MAX_STEPS:,} steps."
        reject(table.place(int(stray)), what, "Mend this date if it is wrong, or use a longer step.")
    lengths = _even_lengths(moments, step, observations) if is_even else _uneven_lengths(moments, step)
    edge = lengths[[0, -1]] if len(lengths) else np.full(2, step)
    if _MONTH <= step <= 32 * DAY:
        edge = _month_lengths(moments, label)
    lengths = np.r_[edge[0], lengths] if label == "end" else np.r_[lengths, edge[1]]
    if step <= LONGEST_STEP and (lengths != step).any():
        notes.append(Note("guess", say("The step changes within the file, so each row counts for its own time.")))
    named = tuple(Note(note.kind, note.text, table.name) for note in (*notes, *twice_notes))
    return Instants(rows, moments, lengths, step, bool(is_even), label, (*stamps.notes, *named))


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
    return next((size for size in finer if long_runs(distances == size, size, 7 * DAY - HOUR).any()), usual)


def _labelled(
    stamps: Stamps, step: int, stated: Literal["start", "end"] | None
) -> tuple[Ints, Literal["start", "end"], list[Note]]:
    clock, shown = stamps.clock, stamps.label
    if stamps.form == "intervals" or (stamps.form == "numbered" and shown == "end"):
        stated = None
    after = (clock // DAY + 1).astype("datetime64[D]")
    if step >= _MONTH and (after == after.astype("datetime64[M]")).all():  # Each month's last day.
        clock, shown, stated = after.astype(np.int64) * DAY, "end", None
    elif 60 < step <= DAY and (clock % step >= step - 60).all():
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


def _off_step(moments: Ints, step: int) -> Ints:
    """How far each stamp is from the nearest step."""
    grain = 60 if step >= 60 else 1
    phases, counts = np.unique((moments + grain // 2) // grain * grain % step, return_counts=True)
    return np.asarray((moments - phases[counts.argmax()] + step // 2) % step - step // 2)


def _once_each(table: Table, rows: Ints, moments: Ints, values: Floats, leeway: float) -> tuple[Ints, Ints, list[Note]]:
    """A logger with no steady step may write twice within one stamp, in a share of the rows up to `leeway`."""
    again = np.flatnonzero(moments[1:] == moments[:-1])
    clashes = again[~np.isclose(values[again], values[again + 1], rtol=1e-12, atol=0, equal_nan=True).all(axis=1)]
    if len(clashes) > leeway * len(rows):
        what = f"This row has the same time as {table.row_word} {table.lines[rows[clashes[0]]]}, but another value."
        fix = "Keep one of them. If the clock goes back here, state its zone, as in timezone: Europe/Kyiv."
        reject(table.place(int(rows[clashes[0] + 1])), what, f"{fix} Of several series, pick one with where.")
    notes = [Note("repair", say("Dropped {count} rows that repeat others.", count=len(again)))] if len(again) else []
    return np.delete(rows, again), np.delete(moments, again), notes


def _even_lengths(moments: Ints, step: int, observations: bool) -> Ints:
    """A longer distance is a longer step if it lasts for a run of rows. Otherwise rows were dropped."""
    distances = np.diff(moments)
    run, longest = (56, LONGEST_STEP) if observations else (12, HOUR)
    if len(distances) < run or (distances == step).all():
        return np.full(len(distances), step)
    least = np.pad(sliding_window_view(distances, run).min(axis=1), run - 1)
    kept = sliding_window_view(least, run).max(axis=1)
    return np.where(kept <= longest, kept, step)


def _uneven_lengths(moments: Ints, step: int) -> Ints:
    """A distance well over those around it holds dropped rows, unless the logger keeps no beat at all."""
    from scipy.ndimage import median_filter

    distances = np.diff(moments)
    usual = median_filter(distances, min(31, len(distances)) or 1, mode="mirror")
    reach = 1.5 * usual
    if np.count_nonzero(distances < 0.4 * usual) > len(distances) / 10:
        reach = np.maximum(reach, NEARBY if step <= LONGEST_STEP else 4 * step)
    return np.where(distances <= reach, distances, usual)


def _month_lengths(moments: Ints, label: str) -> Ints:
    """The seconds in the first and the last month."""
    months = (
        ((moments[[0, -1]] + (-DAY if label == "end" else DAY)) // DAY).astype("datetime64[D]").astype("datetime64[M]")
    )
    return np.asarray(((months + 1).astype("datetime64[s]") - months.astype("datetime64[s]")).astype(np.int64))
