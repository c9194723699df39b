"""Each row's time as it is written, before any time zone is applied."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

import numpy as np

from wattworth.core.arrays import Flags, Floats, Ints
from wattworth.core.calendar.timeline import DAY, HOUR
from wattworth.core.text import Note, say
from wattworth.files.content import reject
from wattworth.files.settings import DateOrder
from wattworth.files.tables.cells import Cell
from wattworth.files.tables.header import plain_words
from wattworth.files.tables.reader import Table
from wattworth.files.time.dates import ClockTime, Readings, day_number, parse_clock, parse_date, split_stamp
from wattworth.files.time.time_columns import END_WORDS, START_WORDS, TimeColumns, find_time_columns, named_zone

Form: TypeAlias = Literal["clock", "intervals", "numbered"]

_SPELL = "Write it as the other rows do, such as 2024-01-31 13:00."
_SPREADSHEET_1970 = 25_569


@dataclass(frozen=True)
class Stamps:
    """The rows of a table that have a time, in the table's order."""

    rows: Ints
    clock: Ints
    """What the stamp shows, as seconds since 1970. Hour 1 of a day that is numbered from 1 shows 01:00."""
    days: Ints
    """The date as it is written, in days since 1970. It differs from the clock's at 24:00 and in hour 25."""
    offsets: Floats
    """The seconds by which a stamp says that it is ahead of UTC, or NaN."""
    columns: frozenset[int]
    """Every column that is about time."""
    zone: str | None = None
    """The zone that the table names."""
    label: Literal["start", "end"] | None = None
    """What the file shows its stamps to mark."""
    form: Form = "clock"
    notes: tuple[Note, ...] = ()
    zone_doubts: tuple[Note, ...] = ()
    """What to say if the site's clock has to be assumed."""

    def only(self, keep: Flags) -> "Stamps":
        """The flagged stamps alone."""
        return replace(
            self, rows=self.rows[keep], clock=self.clock[keep], days=self.days[keep], offsets=self.offsets[keep]
        )


def find_stamps(table: Table, date_order: DateOrder | None = None) -> Stamps:
    """Find and parse the time columns."""
    found = find_time_columns(table)
    if found is None:
        what = f"No column gives the date and time. The columns are: {', '.join(table.headers[:12])}."
        reject(table.name, what, "Add a column named time, with stamps such as 2024-01-31 13:00.")
    rows, notes = _stamped_rows(table, found)
    part = table if len(rows) == len(table) else table.only(rows)
    days, texts = _days_and_times(part, found, date_order)
    index = found.date[0] if found.hour is None else found.hour
    numbered = found.hour is not None and all(text.isdecimal() and len(text) < 5 for text in set(texts))
    seconds, offsets, intervals = _numbered(part, found, texts) if numbered else _clock_times(part, index, texts)
    form: Form = "intervals" if intervals else "numbered" if numbered and found.minute is None else "clock"
    seconds = seconds if intervals else _with_closing_midnights(days, seconds)
    label = _label(table.headers[index], seconds, form)
    zone, doubts = named_zone(table, (*found.date, index))
    return Stamps(np.array(rows), days * DAY + seconds, days, offsets, found.every, zone, label, form, notes, doubts)


def _days_and_times(table: Table, found: TimeColumns, date_order: DateOrder | None) -> tuple[Ints, list[str]]:
    if len(found.date) == 3:
        days, times = _days_from_parts(table, found.date), ["00:00"] * len(table)
    else:
        dates, times = _split(table.columns[found.date[0]], table.kinds[found.date[0]] == "number")
        days = _days(table, found.date[0], dates, date_order, found.hour is None and len(set(times)) == 1)
    if found.hour is None:
        return days, times
    # A workbook's time without its format is a fraction of the day.
    fractions = all(isinstance(cell, float) and cell <= 1 for cell in table.columns[found.hour])
    texts = {cell: _hour_text(cell, 24 if fractions else 1) for cell in set(table.columns[found.hour])}
    return days, [texts[cell] for cell in table.columns[found.hour]]


def _stamped_rows(table: Table, found: TimeColumns) -> tuple[list[int], tuple[Note, ...]]:
    dates = table.columns[found.date[0]]
    if "" not in dates:
        return list(range(len(table))), ()
    rows = [row for row, cell in enumerate(dates) if cell != ""]
    if found.hour is not None and rows and rows[0] == 0 and len(rows) < len(table) / 10:
        # A date that is written once for its day, as under merged cells.
        return [row for row, cell in enumerate(table.columns[found.hour]) if cell != ""], ()
    if not rows:
        reject(table.name, f"The column {table.headers[found.date[0]]} is empty.", "Give each row its date.")
    return rows, (
        Note("repair", say("Left out {count} rows without a time.", count=len(table) - len(rows)), table.name),
    )


def _split(cells: Sequence[Cell], numeric: bool) -> tuple[list[str], list[str]]:
    dates, times = [], []
    shared: dict[str, str] = {}
    day = ""
    for cell in cells:
        text = _from_number(cell) if numeric or not isinstance(cell, str) else cell
        day, time = split_stamp(text) if text else (day, "")
        dates.append(shared.setdefault(day, day))
        times.append(shared.setdefault(time, time))
    return dates, times


def _from_number(cell: Cell) -> str:
    """A spreadsheet's serial day, digits run together, or Unix time, as text."""
    try:
        number = float(str(cell).replace(",", "."))
        if 20_000 < number < 80_000:
            return str(np.datetime64(round((number - _SPREADSHEET_1970) * 1440), "m"))
        digits = str(int(number))
    except (ValueError, OverflowError):
        return str(cell)
    if len(digits) in (8, 12, 14) or (len(digits) == 10 and "1950" <= digits[:4] <= "2100") or len(digits) < 9:
        return digits
    return f"{np.datetime64(int(digits[: 10 if len(digits) % 3 == 1 else 9]), 's')}Z"


def _days(table: Table, index: int, dates: list[str], order: DateOrder | None, are_totals: bool) -> Ints:
    readings = {text: parse_date(text) for text in dict.fromkeys(dates)}
    faults = [[text for text, both in readings.items() if both[n] is None] for n in (0, 1)]
    chosen = int(len(faults[1]) < len(faults[0])) if order is None else int(order == "month_first")
    if faults[chosen]:
        cell = table.columns[index][dates.index(faults[chosen][0])]
        swapped = readings[faults[chosen][0]][1 - chosen] is not None
        why = f"but dates are read with the {('day', 'month')[chosen]} first" if swapped else "which is not a date"
        table.refuse_cell(
            cell, index, why, "Write every date in one order, or change date_order." if swapped else _SPELL
        )
    if order is None and not any(faults):
        # Twelve bills of 01.01 to 01.12 would pass for twelve days. No country writes dots with the month first.
        chosen = (
            0 if are_totals and "." in dates[0] else _order_by_continuity(table, index, dates, readings, are_totals)
        )
    return np.array([readings[text][chosen] for text in dates], dtype=np.int64)


def _order_by_continuity(
    table: Table, index: int, dates: list[str], readings: dict[str, Readings], are_totals: bool
) -> int:
    """Where no day passes 12, the order in which the days follow each other."""
    both_ways = [text for text, both in readings.items() if both[0] != both[1]]
    if not both_ways:
        return 0
    days = np.array(list(readings.values()), dtype=np.int64)
    unbroken = [np.ptp(column) + 1 == len(set(column.tolist())) for column in days.T]
    if unbroken[0] == unbroken[1] or are_totals:
        cell = table.columns[index][dates.index(both_ways[0])]
        fix = "Give date_order: day_first or date_order: month_first."
        table.refuse_cell(cell, index, "and no date shows whether the day or the month comes first", fix)
    return int(unbroken[1])


def _days_from_parts(table: Table, columns: tuple[int, ...]) -> Ints:
    parts = list(zip(*(np.nan_to_num(table.numbers(n)).tolist() for n in columns), strict=True))
    days = {part: day_number(*map(int, part)) for part in dict.fromkeys(parts)}
    for part, day in days.items():
        if day is None:
            written = "-".join(f"{number:g}" for number in part)
            reject(table.place(parts.index(part)), f"There is no date {written}.", "Mend the year, month or day.")
    return np.array([days[part] for part in parts], dtype=np.int64)


def _hour_text(cell: Cell, hours_in_one: int) -> str:
    if isinstance(cell, str):
        return split_stamp(cell)[1] if len(cell) > 15 else re.sub(r"^(\d+)([.,]0|[aAbB*])$", r"\1", cell)
    minutes = round(cell * hours_in_one * 60) if abs(cell) < 1e4 else 0
    return f"{cell:g}" if minutes % 60 == 0 and hours_in_one == 1 else f"{minutes // 60}:{minutes % 60:02d}"


def _numbered(table: Table, found: TimeColumns, texts: list[str]) -> tuple[Ints, Floats, bool]:
    """Hours from 0 or 1, the half or quarter hours of a day by their number, or clock times such as 1330."""
    numbers = np.array([int(text) for text in texts], dtype=np.int64)
    most = int(np.quantile(numbers, 0.99))
    length = HOUR if most <= 25 else HOUR // 2 if most <= 50 else HOUR // 4
    seconds = numbers * length if most <= 100 else numbers // 100 * HOUR + numbers % 100 * 60
    if found.minute is not None:
        seconds = seconds + np.clip(np.nan_to_num(table.numbers(found.minute)) * 60, -DAY, 2 * DAY).astype(np.int64)
    if (wrong := (seconds < 0) | (seconds > 25 * HOUR)).any():
        reject(table.place(int(wrong.argmax())), "The hour or minute is not one that a day has.", "Mend it.")
    return seconds, np.full(len(texts), np.nan), False


def _clock_times(table: Table, index: int, texts: list[str]) -> tuple[Ints, Floats, bool]:
    distinct = {text: number for number, text in enumerate(dict.fromkeys(texts))}
    times = []
    for text in distinct:
        # A date alone is midnight, but an empty cell in a column of times is not.
        time = parse_clock(text) if text else ClockTime(0) if table.columns[index][texts.index(text)] != "" else None
        if time is None:
            table.refuse_cell(table.columns[index][texts.index(text)], index, "which has no valid time of day", _SPELL)
        times.append(time)
    which = np.array([distinct[text] for text in texts])
    seconds = np.array([time.seconds for time in times], dtype=np.int64)
    offsets = np.array([np.nan if time.offset is None else time.offset for time in times])
    return seconds[which], offsets[which], all(time.length is not None for time in times)


def _with_closing_midnights(days: Ints, seconds: Ints) -> Ints:
    """Where each date's 00:00 follows its evening, it stands for 24:00."""
    closing = np.append(False, (seconds[1:] == 0) & (days[1:] == days[:-1]) & (seconds[:-1] >= 23 * HOUR))
    return seconds + DAY * closing if closing.sum() >= max(0.9 * (seconds == 0).sum(), 2) else seconds


def _label(header: str, seconds: Ints, form: Form) -> Literal["start", "end"] | None:
    if form == "intervals":
        return "start"
    ends, starts = (bool(words.search(plain_words(header))) for words in (END_WORDS, START_WORDS))
    if ends != starts:
        return "end" if ends else "start"
    return "end" if seconds.max() >= DAY - HOUR * (form == "numbered") and seconds.min() > 0 else None
