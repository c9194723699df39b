"""The instants of a log's rows, as seconds since 1970 in UTC, read by the clock code of every table."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from wattworth.core.arrays import Flags, Floats, Ints
from wattworth.core.calendar.timeline import DAY, HOUR, instants_of
from wattworth.core.text import Note, say
from wattworth.equipment.outages.log_columns import SPAN, LogColumns, is_clock, seconds_in_unit, words_of
from wattworth.files.content import reject
from wattworth.files.settings import SeriesSettings
from wattworth.files.tables.cells import Cell, is_blank
from wattworth.files.tables.reader import Table
from wattworth.files.time.stamps import find_stamps
from wattworth.files.time.time_columns import named_zone

_DOUBTFUL_NIGHT = 12 * HOUR


def _spans_apart(table: Table, columns: LogColumns) -> tuple[Table, LogColumns]:
    """The table with a row for each span of its cells, such as "08:00-10:00, 18:00-20:00", and columns for its ends."""
    if columns.span is None:
        return table, columns
    rows: list[int] = []
    ends: list[tuple[str, str]] = []
    table = _dated(table, columns.start[0])
    for row, cell in enumerate(table.columns[columns.span]):
        rest = words_of(SPAN.sub(" ", str(cell))) - {"from", "and", "з", "із", "від", "і", "та", "од", "od", "i"}
        if rest and not is_blank(cell):
            fix = "Write it as 18:00-20:00, or leave it empty for a day without an outage."
            table.refuse_cell(cell, columns.span, "which is not a span of hours", fix)
        ends += SPAN.findall(str(cell))
        rows += [row] * (len(ends) - len(rows))
    table, width = table.only(rows), len(table.headers)
    headers = (*table.headers, *[table.headers[columns.span]] * 2)
    table = replace(table, headers=headers, columns=(*table.columns, *([pair[n] for pair in ends] for n in (0, 1))))
    return table, LogColumns(columns.every | {width, width + 1}, (columns.start[0], width), (width + 1,))


def _dated(table: Table, index: int) -> Table:
    """A date that is written once for its day, as under merged cells, in each of its rows."""
    dates = list(table.columns[index])
    for row in range(1, len(dates)):
        dates[row] = dates[row] or dates[row - 1]
    return replace(table, columns=tuple(dates if n == index else each for n, each in enumerate(table.columns)))


def with_whole_rows(table: Table, columns: LogColumns) -> tuple[Table, LogColumns]:
    """The table with a date and times in every row, so that rows can be picked."""
    return _spans_apart(_dated(table, columns.start[0]) if len(columns.start) > 1 else table, columns)


def row_times(table: Table, columns: LogColumns, series: SeriesSettings, site: str) -> tuple[Ints, list[Note]]:
    """A row for each of the table's: its start and its end, or its one moment."""
    sides = [side for side in (columns.start, columns.end) if side]
    clock, offsets, dated = (each.reshape(-1, len(sides)).T for each in _as_written(table, sides, series))
    zones, doubts = zip(*(named_zone(table, side) for side in sides), strict=True)
    notes = [] if series.timezone or not np.isnan(offsets).any() else list(doubts[0])

    def instants(n: int, shown: Ints) -> Ints:
        """The first and the last at which a side's clock shows these times."""
        is_local = any("local" in words_of(table.headers[index]) for index in sides[n])
        zone = series.timezone or zones[n] or (None if is_local else zones[n - 1]) or site
        by_zone = np.isnan(offsets[n]) | (series.timezone is not None)
        return np.where(by_zone, instants_of(shown, zone)[:2], shown - np.nan_to_num(offsets[n]).astype(np.int64))

    starts, late_starts = instants(0, clock[0])
    if columns.duration is not None:
        return np.column_stack([starts, starts + _durations(table, columns.duration)]), notes
    if not columns.end:
        return _in_sequence(starts, late_starts)[:, np.newaxis], notes
    if (same := ~dated[1] & (clock[1] == clock[0])).any():
        fix = "Remove the row if there was no outage. For a whole day write 00:00 and 24:00, or give the end's date."
        reject(table.place(int(same.argmax())), "This outage starts and ends at the same time of day.", fix)
    # In the hour that autumn repeats, 03:40 to 03:10 is half an hour.
    next_day = ~dated[1] & (instants(1, clock[1])[1] <= starts)
    early, late = instants(1, clock[1] + DAY * next_day)
    ends = np.where(early > starts, early, late)
    if (doubtful := next_day & (ends - starts > _DOUBTFUL_NIGHT) & (clock[1] % DAY > 0)).any():
        text = say(
            "Outages that last over 12 hours because an earlier end is taken as the next day's: {number}.",
            number=int(doubtful.sum()),
        )
        notes.append(Note("warning", text, table.place(int(doubtful.argmax()))))
    return np.column_stack([starts, ends]), notes


def _as_written(table: Table, sides: list[tuple[int, ...]], series: SeriesSettings) -> tuple[Ints, Floats, Flags]:
    """For each side of each row in turn: what the clock shows, any offset, and whether it has a date of its own.

    All dates are read as one column, so that they share a date order.
    """
    dates: list[Cell] = []
    times: list[Cell] = []
    for row in range(len(table)):
        for side in sides:
            cell = table.columns[side[-1]][row]
            date = (table.columns[side[0]][row] if len(side) > 1 else "") if is_clock(cell) else cell
            if is_blank(cell) or (date == "" and side is sides[0]):
                what = "This outage has no start or no end." if len(sides) > 1 else "This row has no date or no time."
                reject(table.place(row), what, "Give both, or remove the row.")
            if len(side) > 1 and date is cell and not any(map(str.isdecimal, str(cell))):
                table.refuse_cell(cell, side[-1], "which is not a time of day", "Write it as 18:00.")
            if isinstance(cell, float) and 1 < cell < 25 and not cell.is_integer():
                table.refuse_cell(cell, side[-1], "where the decimals could be minutes or not", "Write it as 18:30.")
            dates.append(date)
            times.append("" if date is cell else cell)
    lines = np.repeat(table.lines, len(sides))
    dated, timed = (np.array([cell != "" for cell in cells]) for cells in (dates, times))
    stamps = find_stamps(_part(table, lines, dated, time=dates), series.date_order)
    own = np.cumsum(dated) - 1
    clock, offsets = stamps.clock[own], stamps.offsets[own]
    if timed.any():
        # Any dates will do here, if no two in a row are the same: 00:00 after 23:00 of one date would read as 24:00.
        days = np.where(np.cumsum(timed) % 2, "2000-01-01", "2000-01-02").tolist()
        hours = find_stamps(_part(table, lines, timed, date=days, time=times))
        clock[timed] = (stamps.days[own][timed] - hours.days) * DAY + hours.clock
        offsets[timed] = np.where(np.isnan(hours.offsets), offsets[timed], hours.offsets)
    return clock, offsets, dated


def _part(table: Table, lines: Ints, keep: Flags, **columns: Sequence[Cell]) -> Table:
    whole = replace(table, headers=tuple(columns), columns=tuple(columns.values()), lines=lines.tolist())
    return whole.only(np.flatnonzero(keep).tolist())


def _durations(table: Table, index: int) -> Ints:
    unit, cells = seconds_in_unit(table.headers[index]), table.columns[index]
    fix = f"Give the unit in the header, as in {table.headers[index]} (min) or (h), over plain numbers."
    if any(":" in str(cell) for cell in cells):
        seconds = []
        for cell in cells:
            parts = str(cell).split(":")
            # 2:30 alone may be hours or minutes, but a workbook's times are hours.
            is_plain = len(parts) == 3 or (len(parts) == 2 and (unit == HOUR or table.row_word == "row"))
            if not is_plain or not all(part.isdecimal() and len(part) < 6 for part in parts):
                table.refuse_cell(cell, index, "which is no plain length of time", f"Write it as 2:30:00. Or: {fix}")
            seconds.append(sum(int(part) * size for part, size in zip(parts, (HOUR, 60, 1), strict=False)))
        return np.array(seconds)
    if unit is None:
        reject(table.name, f"The file does not give the unit of {table.headers[index]}.", fix)
    lengths = table.numbers(index) * unit
    if (wrong := ~((lengths >= 0) & (lengths <= 366 * DAY))).any():
        reject(table.place(int(wrong.argmax())), "This outage has no duration of up to a year.", "Mend or remove it.")
    return np.rint(lengths).astype(np.int64)


def _in_sequence(first: Ints, last: Ints) -> Ints:
    """In a log that is in order of time, a row of the repeated autumn hour that goes back is in its second pass."""
    if (first != last).any():
        for way in (1, -1):
            early, late = first[::way], last[::way]
            moments = np.where(early < np.maximum.accumulate(early), late, early)
            if (np.diff(moments) >= 0).all():
                return moments[::way]
    return first
