"""A log of real outages: a row for each one, or for each switching on and off."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from wattworth.core.arrays import Flags, Ints
from wattworth.core.calendar.clock import DAY_MINUTES
from wattworth.core.calendar.timeline import HOUR, offsets_at
from wattworth.core.errors import some_of
from wattworth.core.text import Note, say
from wattworth.equipment.outages import log_states as states
from wattworth.equipment.outages.log_columns import SUPPLY, LogColumns, find_log_columns, unsettled, words_of
from wattworth.equipment.outages.log_times import row_times, with_whole_rows
from wattworth.equipment.outages.settings import OutageRequest
from wattworth.files.content import UnsettledError, reject
from wattworth.files.settings import SeriesSettings
from wattworth.files.tables.cells import is_blank, kind_of
from wattworth.files.tables.header import names_summary
from wattworth.files.tables.reader import Table, read_table, text_of

_MOST_SLOTS = 300
"""The rows that one outage of a log may take on average: three days in quarter hours."""
_NEARLY_A_YEAR = 8000
_LONG_DAYS, _UNLIKELY_DAYS = 7, 28
_RESTART_SECONDS = 600
"""A sensor has no state for so long while its hub restarts."""


@dataclass(frozen=True)
class OutageLog:
    """The outages of a log, and what was understood on the way to them."""

    spans: Ints
    """A row for each, in order: its start and end in minutes since 1970 in UTC. Those that meet or overlap are one."""
    timezone: str
    notes: tuple[Note, ...] = ()

    @cached_property
    def on_clock(self) -> Ints:
        """The same on the site's clock. One that the clock's going back would erase keeps its length."""
        local = self.spans + offsets_at(self.spans.ravel() * 60, self.timezone).reshape(-1, 2) // 60
        return np.where(local[:, 1:] > local[:, :1], local, local[:, :1] + self.spans - self.spans[:, :1])

    @property
    def days(self) -> tuple[np.datetime64, np.datetime64]:
        """The first and the last date with an outage."""
        first, last = (int(minute) // DAY_MINUTES for minute in (self.on_clock.min(), self.on_clock.max() - 1))
        return np.datetime64(first, "D"), np.datetime64(last, "D")


def log_table(series: SeriesSettings) -> Table:
    """The file's table with all its rows, since a row with a word for its start is still an outage."""
    return read_table(series.file, series.sheet, series.decimal, keep_all_rows=True)


def _log_rows(table: Table, request: OutageRequest) -> tuple[Table, LogColumns, list[int], list[Note]] | None:
    """The household's rows, their times, and the other columns that `where` does not settle."""
    series = request.series
    columns, doubt = None, None
    try:
        columns = None if series.unit else find_log_columns(table, series.column or ())
    except UnsettledError as error:
        # A series may have its times twice, as in UTC and local time, and needs no choice.
        columns, doubt = find_log_columns(table, error.options["column"]), error
    if columns is None and request.off_when:
        fix = "Remove unit, and let column name only times: the one of each switching, or [START, END]."
        reject(table.name, "off_when is given, but the columns do not show a log of outages.", fix)
    if columns is None:
        return None
    table, left_out = _timed_rows(table, columns)
    table, columns = with_whole_rows(table, columns)
    settled = {table.index(header) for header, _ in series.where or ()}
    others = [n for n in range(len(table.headers)) if n not in columns.every | settled]
    if not len(table) or not (request.off_when or _is_log(table.where(series.where or ()), columns, others, series)):
        return None
    if doubt:
        raise doubt
    table, notes = states.picked(table, series.where, others)
    return table, columns, others, [*left_out, *notes]


def read_log(table: Table, request: OutageRequest, site: str) -> OutageLog | None:
    """None if the table is not a log, and so may be a series of shares."""
    if (found := _log_rows(table, request)) is None:
        return None
    table, columns, others, notes = found
    read = _intervals if columns.are_intervals else _switchings
    seconds, more = read(table, columns, others, request, site)
    minutes = (seconds + 30) // 60
    if not len(minutes := minutes[minutes[:, 1] > minutes[:, 0]]):
        reject(table.name, "The log has no outage with a start and an end.", "Check the rows that are read.")
    log = OutageLog(_joined(minutes), site)
    text = say(
        "Read {count} outages from {first} to {last}. The grid counts as up at all other times.",
        count=len(minutes),
        first=str(log.days[0]),
        last=str(log.days[1]),
    )
    notes = [Note("read", text, table.name), *notes, *more]
    days = int(np.diff(_joined(log.on_clock, 1)).max()) // DAY_MINUTES
    if days >= _UNLIKELY_DAYS and len(minutes) > _MOST_SLOTS and others:
        fix = "If a column marks the outages, pick them with where: {COLUMN: VALUE}. Else keep only start and end."
        reject(table.name, f"Read as a log of outages, its rows make {days} days in a row without power.", fix)
    if days >= _LONG_DAYS:
        text = say("Days without power in a row: {days}. Check that no end is mistyped or missing.", days=days)
        notes.append(Note("warning", text, table.name))
    return replace(log, notes=tuple(notes))


def _timed_rows(table: Table, columns: LogColumns) -> tuple[Table, list[Note]]:
    """Without the totals and remarks under a log. A row with a part of its times stays, to be refused."""
    read = [n for n in (*columns.start, *columns.end, columns.span) if n is not None]
    aside = {}
    for row, cell in enumerate(table.columns[columns.start[0]]):
        if not (text_of(cell)[:1].isdecimal() and text_of(cell)[-1].isdecimal()):
            cells = [column[row] for column in table.columns]
            is_total = kind_of(cell) != "stamp" and any(map(names_summary, cells[: columns.start[0] + 1]))
            if is_total or not any(kind_of(cells[n]) in ("stamp", "number") for n in read):
                aside[row] = ",".join(map(text_of, cells)).rstrip(",")
    if not aside:
        return table, []
    kept = table.only([row for row in range(len(table)) if row not in aside])
    note = Note("repair", say("Left out {count} rows without a time.", count=len(aside)), table.place(min(aside)))
    return replace(kept, remarks=(*table.remarks, *aside.values())), [note]


def _is_log(table: Table, columns: LogColumns, others: Sequence[int], series: SeriesSettings) -> bool:
    """Whether the rows are outages or switchings, and not steps with a number that says how much of each was dark.

    A log in hourly slots has many breaks. Its numbers, such as a queue's, are in every row and are no shares.
    """
    numbers = [n for n in others if table.kinds[n] == "number"]
    # A 1 under "power" is no share without power.
    inverted = [n for n in numbers if (words := words_of(table.headers[n])) & SUPPLY and not words & states.OUTAGE]
    if series.column or (len(numbers) == 1 and inverted and states.is_binary(table, numbers[0])):
        return True
    if not columns.are_intervals:
        has_states = any(states.has_states(table, n) for n in others)
        # Beside on and off, a UPS logs its volts and its battery's percent.
        shares = [n for n in numbers if not has_states or states.names_outage_share(table.headers[n])]
        shares = [n for n in shares if not states.is_queue(table.headers[n]) and _may_be_shares(table, n)]
        if len(shares) > 1 or not all(states.is_binary(table, n) for n in shares):
            return has_states and not _in_steps(table, columns, series)
        if shares and _in_steps(table, columns, series):
            return False
        picked = [table.index(header) for header, _ in series.where or ()]
        return states.state_column(table, [*others, *picked], of_intervals=False) is not None
    if not numbers:
        return True
    starts, ends = row_times(table, columns, series, "UTC")[0].T
    breaks = len(table) - len(np.intersect1d(starts, ends))
    in_slots = breaks > 1 and len(table) <= min(breaks * _MOST_SLOTS, _NEARLY_A_YEAR)
    return breaks >= 0.1 * len(table) or (in_slots and not any(_may_be_shares(table, n) for n in numbers))


def _may_be_shares(table: Table, index: int) -> bool:
    unit = table.unit(index)
    return unit.dimension == "share" if unit else not (table.numbers(index) >= 1).all()


def _in_steps(table: Table, columns: LogColumns, series: SeriesSettings) -> bool:
    """Whether most rows are as far from the next as from the one before, as a series' are and switchings are not."""
    steps = np.diff(np.unique(row_times(table, columns, series, "UTC")[0]))
    return len(steps) >= 23 and bool(np.mean(np.abs(np.diff(steps)) <= steps[1:] / 4) >= 0.7)


def _joined(spans: Ints, slack: int = 0) -> Ints:
    """Those that meet or overlap, as one. With a slack of a minute, an end at 10:59 meets a start at 11:00."""
    starts, ends = spans[np.argsort(spans[:, 0])].T
    reach = np.maximum.accumulate(ends)
    is_first = np.append(True, starts[1:] > reach[:-1] + slack)
    return np.column_stack([starts[is_first], reach[np.roll(is_first, -1)]])


def _intervals(
    table: Table, columns: LogColumns, others: Sequence[int], request: OutageRequest, site: str
) -> tuple[Ints, list[Note]]:
    """The outages of a log whose rows have a length."""
    stated = request.off_when
    is_picked = any(
        states.state_column(table, [table.index(name)], True) is not None for name, _ in request.series.where or ()
    )
    index = table.index(stated[0][0]) if stated else None if is_picked else states.state_column(table, others, True)
    if index is not None:
        off = states.rows_with(table, stated) if stated else states.rows_off(table, index, of_intervals=True)
        if not off.any():
            return np.empty((0, 2), dtype=np.int64), []
        table, others = table.only(np.flatnonzero(off).tolist()), [n for n in others if n != index]
    spans, notes = row_times(table, columns, request.series, site)
    if len(backwards := np.flatnonzero(spans[:, 1] <= spans[:, 0])) and columns.end:
        fix = "Give both with their dates, as in 2026-01-31 22:00 and 2026-02-01 02:00."
        reject(table.place(int(backwards[0])), "This outage does not end after it starts.", fix)
    overlaps = _overlaps(spans)
    abutting = np.isin(spans[:, 1], spans[:, 0]).sum()
    for other in others:
        header, groups = table.headers[other], _groups(table, other)
        if not groups or states.is_remark(header):
            continue
        where = {header: next(iter(groups))}
        if overlaps >= len(table) / 5 and not any(_overlaps(spans[rows]) for rows in groups.values()):
            what = f"Outages overlap, but never those with the same {header}: {some_of(list(groups))}."
            unsettled(table.name, what, "Pick yours, as in {}, or list all that count.", where=where)
        if abutting >= max(0.9 * (len(table) - 1), 2) and table.kinds[other] == "text":
            what = f"The rows leave no time with power between them, and differ in {header}: {some_of(list(groups))}."
            unsettled(table.name, what, "List the values that mean no power, as in {}.", where=where)
    if overlaps and any(len(states.values_of(table, n)) > 1 and not states.is_remark(table.headers[n]) for n in others):
        text = say(
            "Outages that overlap others: {number}.\nIf they are of several places, give where.", number=overlaps
        )
        notes.append(Note("warning", text, table.name))
    return spans, [*notes, *states.doubtful_rows(table, others)]


def _overlaps(spans: Ints) -> int:
    starts, ends = spans[np.argsort(spans[:, 0])].T
    return int((starts[1:] < np.maximum.accumulate(ends)[:-1]).sum())


def _groups(table: Table, index: int) -> dict[str, list[int]]:
    """The rows of each value, for a column that has a few values in many rows, as one of places would."""
    groups: dict[str, list[int]] = {}
    for row, cell in enumerate(table.columns[index]):
        groups.setdefault(text_of(cell), []).append(row)
    return groups if 1 < len(groups) <= (len(table) + 1) / 2 and "" not in groups else {}


def _switchings(
    table: Table, columns: LogColumns, others: Sequence[int], request: OutageRequest, site: str
) -> tuple[Ints, list[Note]]:
    """The outages of a log in which each row's state holds until the next row's time."""
    stated, picked = request.off_when, [table.index(header) for header, _ in request.series.where or ()]
    index = table.index(stated[0][0]) if stated else states.state_column(table, [*others, *picked], False)
    if index is None:
        fix = "Add a column of ends, or one named status with on and off. Or give off_when: {COLUMN: VALUE}."
        reject(table.name, "The rows have one time each, and no column tells whether the power went off or on.", fix)
    off = states.rows_with(table, stated) if stated else states.rows_off(table, index, of_intervals=False)
    if off.all():
        what = "The power goes off in every row that is read, and never comes back."
        reject(table.name, what, "Keep the rows of its coming back too, or give each outage an end.")
    times, notes = row_times(table, columns, request.series, site)
    order = np.argsort(times[:, 0], kind="stable")
    table, times, off = table.only(order.tolist()), times[order, 0], off[order]
    lasts = np.diff(times, append=times[-1])
    blank = np.array([is_blank(cell) for cell in table.columns[index]])
    if not stated and len(long := np.flatnonzero(blank & (lasts > _RESTART_SECONDS))):
        header, word = table.headers[index], text_of(table.columns[index][long[0]])
        dark = list(dict.fromkeys(text_of(table.columns[index][row]) for row in np.flatnonzero(off).tolist()))
        what = f"{header} is {word or 'empty'} for {lasts[long].sum() / HOUR:.1f} hours in all, with power or without."
        fix = "If the sensor goes dark with the grid, write {}. If not, leave the last value out of that list."
        unsettled(table.place(int(long[0])), what, fix, off_when={header: [*dark, word]})
    known = np.flatnonzero(~blank | off | (lasts > _RESTART_SECONDS))
    table, times, off = table.only(known.tolist()), times[known], off[known]
    repeats = _repeats(times, off)
    for other in others if repeats else ():
        groups = {} if other == index or states.is_remark(table.headers[other]) else _groups(table, other)
        if groups and all(len(rows) > 1 and not _repeats(times[rows], off[rows]) for rows in groups.values()):
            what = f"On and off take turns only within each {table.headers[other]}: {some_of(list(groups))}."
            unsettled(table.name, what, "Pick yours, as in {}.", where={table.headers[other]: next(iter(groups))})
    # A logger that writes its state every minute repeats it by design.
    if 0 < repeats <= 0.75 * len(times) and not stated:
        text = say("Rows that repeat the state before them: {number}. A switching may be missing.", number=repeats)
        notes.append(Note("warning", text, table.name))
    steady = _steady(times, off)
    edges = times[steady][np.diff(off[steady], prepend=False)]
    if len(edges) % 2:
        text = say("The log ends with the power off. That outage counts only until the last row.")
        notes.append(Note("warning", text, table.place(len(table) - 1)))
        edges = np.append(edges, times[-1])
    return edges.reshape(-1, 2), notes


def _steady(times: Ints, off: Flags) -> Flags:
    """Off and on at one time are a flicker, which leaves the state as it was."""
    return ~np.isin(times, np.intersect1d(times[off], times[~off]))


def _repeats(times: Ints, off: Flags) -> int:
    """Of rows in order of time, those that repeat the state of an earlier time. A flicker is not one of them."""
    steady = _steady(times, off)
    return int(((np.diff(times[steady]) > 0) & ~np.diff(off[steady])).sum())
