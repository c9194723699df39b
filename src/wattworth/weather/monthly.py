"""A table of twelve monthly means, as people type it."""

import calendar
from dataclasses import dataclass, replace
from difflib import get_close_matches

import numpy as np

from wattworth.core.arrays import Floats
from wattworth.core.calendar.timeline import DEFAULT_YEAR
from wattworth.core.errors import InputError, Problem, RefusedError
from wattworth.core.quantities import Number, Share
from wattworth.core.storage.datafile import DataFile
from wattworth.core.text import Note, say
from wattworth.files.content import reject
from wattworth.files.tables.cells import Cell, affix_of, kind_of
from wattworth.files.tables.header import plain
from wattworth.files.tables.reader import Table, read_table, text_of
from wattworth.files.tables.units import Unit, parse_unit
from wattworth.files.time.dates import month_number
from wattworth.weather.headers import left_out
from wattworth.weather.monthly_headers import (
    DAILY_GHI,
    DAILY_RANGE,
    LATITUDE,
    LONGITUDE,
    OUR_UNITS,
    MeanColumn,
    heading_of,
    unit_and_period,
)
from wattworth.weather.place import Place
from wattworth.weather.quantities import CLOUD, GHI, TEMPERATURE, WIND

_BOUNDS = {
    DAILY_GHI: Number(0, 12),
    TEMPERATURE: Number(-70, 45),
    DAILY_RANGE: Number(0, 30),
    CLOUD: Share(),
    WIND: Number(0, 25),
    LATITUDE: Number(-90, 90),
    LONGITUDE: Number(-180, 180),
}
_MONTH_HEADERS = ("month", "months", "місяць", "місяці", "miesiąc", "miesiac", "месяц")
_ROMAN = ("I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII")
_NUMERALS = {text: n for n, roman in enumerate(_ROMAN, 1) for text in (str(n), f"{n}.0", f"{n},0", f"{n:02d}", roman)}
_DULLEST_BEST_MONTH_KWH_M2 = 1
_NAME_THE_PERIOD = "End its header with (kWh/m²/day) for daily means, or with (kWh/m²/month) for monthly sums."


@dataclass(frozen=True)
class MonthlyTable:
    """Each column's twelve values in our units, and the place that they are of if the table states it."""

    means: dict[str, Floats]
    place: Place | None
    notes: tuple[Note, ...]


def read_monthly(file: DataFile, only_light: bool = False) -> MonthlyTable:
    """With `only_light`, the other means are neither read nor checked."""
    table, month_column, notes = by_month(file)
    headings = {n: found for n, header in enumerate(table.headers) if (found := heading_of(header))}
    wanted = (DAILY_GHI, LATITUDE, LONGITUDE) if only_light else _BOUNDS
    chosen = _one_each(table, {n: heading for n, heading in headings.items() if heading.kind in wanted})
    unread = [n for n in range(len(table.headers)) if n != month_column and n not in chosen]
    problems = _misspelt(table, unread, {heading.kind for n, heading in headings.items() if n in chosen or only_light})
    columns = {}
    for index, heading in chosen.items():
        try:
            columns[heading.name] = _values(table, index, heading)
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(*problems)
    place = _stated_place(columns.pop(LATITUDE, np.empty(0)), columns.pop(LONGITUDE, np.empty(0)), file.name)
    if not columns and not only_light:
        reject(file.name, "The table has no known monthly mean.", f"Add any of: {', '.join(OUR_UNITS)}.")
    for index, heading in chosen.items():
        if heading.kind == WIND and heading.height_m is None:
            text = say("{column} is taken as measured at 10 m.", column=table.headers[index])
            notes += (Note("guess", text, file.name),)
    given = {GHI if heading.kind == DAILY_GHI else heading.kind for heading in chosen.values()}
    fix = say("To use it, give it a plain name and unit, as in Irradiation (kWh/m²/day), Cloud (%) or Wind (m/s).")
    notes += left_out(table, unread, given | {CLOUD, TEMPERATURE, WIND} if only_light else given, fix)
    return MonthlyTable(columns, place, notes)


def month_of(cell: Cell) -> int | None:
    """The month that a cell gives by its number, Roman numeral or name."""
    text = text_of(cell).strip()
    return _NUMERALS.get(text.upper().replace("І", "I").replace("Х", "X")) or month_number(text)


def by_month(file: DataFile) -> tuple[Table, int, tuple[Note, ...]]:
    """The rows of January to December, the column that names them, and a note of any other rows."""
    table = _upright(read_table(file, header_has=_MONTH_HEADERS, keep_all_rows=True))
    headed = [n for n, header in enumerate(table.headers) if plain(header.partition(" (")[0]) in _MONTH_HEADERS]
    named = [n for n, cells in enumerate(table.columns) if sum(bool(month_number(str(cell))) for cell in cells) > 6]
    index = next(iter(named + headed), None)
    months = [] if index is None else [month_of(cell) for cell in table.columns[index]]
    wrong = [str(month) for month in range(1, 13) if months.count(month) != 1]
    if wrong or index is None:
        what = f"Monthly means need one row for each month, but these have none or several: {', '.join(wrong)}."
        if index is not None and None in months:
            row = months.index(None)
            what += f" In {table.row_word} {table.lines[row]}, {text_of(table.columns[index][row])[:40]!r} is no month."
        reject(file.name, what, "Give a column named month, with 1 to 12 or the months' names.")
    others = [row for row, month in enumerate(months) if month is None]
    if 0 in others and not any(kind_of(cells[0]) == "number" for cells in table.columns):
        headers = map(_with_unit, table.headers, (str(cells[0]) for cells in table.columns))
        table, others = replace(table, headers=tuple(headers)), others[1:]
    labels = ", ".join(text_of(table.columns[index][row])[:40] or str(table.lines[row]) for row in others)
    note = Note("read", say("These rows are no months, and are not read: {rows}.", rows=labels), file.name)
    return table.only([months.index(month) for month in range(1, 13)]), index, (note,) * bool(others)


def _with_unit(header: str, cell: str) -> str:
    unit = cell.strip("[]()-–— ")
    return header if not unit or header.endswith((f"({unit})", f"[{unit}]", f", {unit}")) else f"{header} ({unit})"


def _upright(table: Table) -> Table:
    """Handbooks lay the months across, with a row for each quantity."""
    across = [n for n, header in enumerate(table.headers) if month_of(header)]
    if len(across) < 7 or not across[0]:
        return table
    labels = ([text_of(cells[row]) for cells in table.columns[: across[0]]] for row in range(len(table)))
    headers = (_with_unit(name, ", ".join(filter(None, unit))) for name, *unit in labels)
    rows = ([cells[row] for cells in table.columns[across[0] :]] for row in range(len(table)))
    lines = range(across[0] + 1, len(table.headers) + 1)
    columns: tuple[list[Cell], ...] = (list(table.headers[across[0] :]), *rows)
    return replace(table, headers=("month", *headers), columns=columns, lines=lines, row_word="column")


def _one_each(table: Table, headings: dict[int, MeanColumn]) -> dict[int, MeanColumn]:
    """Our own name wins over words. A mean with no clear unit is left out, unless cloud would then stand in for it."""
    ours = {heading.name for heading in headings.values() if heading.ours}
    usable = {n: each for n, each in headings.items() if table.sample(n) and (each.ours or each.name not in ours)}
    clear = {n: each for n, each in usable.items() if each.ours or _has_unit(table, n, each)}
    if DAILY_GHI not in (heading.kind for heading in clear.values()):
        clear |= {n: heading for n, heading in usable.items() if heading.kind == DAILY_GHI}
    first: dict[str, int] = {}
    for index, heading in clear.items():
        if (other := first.setdefault(heading.name, index)) != index:
            what = f"{table.headers[other]} and {table.headers[index]} are the same quantity."
            reject(table.name, what, "Keep one of them.")
    return clear


def _has_unit(table: Table, index: int, heading: MeanColumn) -> bool:
    unit, period = unit_and_period(heading.unit_text or affix_of(table.sample(index)[0]))
    if heading.kind == DAILY_GHI:
        return unit is not None and bool(period or heading.daily)
    return unit is not None or heading.kind not in OUR_UNITS


def _values(table: Table, index: int, heading: MeanColumn) -> Floats:
    """A column in our unit. A coordinate need not be in every row."""
    header, values = table.headers[index], []
    for row, cell in enumerate(table.columns[index]):
        if cell == "" and heading.kind not in OUR_UNITS:
            continue
        percent = affix_of(cell) == "%" and "," in str(cell)
        number = table.number(cell, index, "," if percent else table.mark(index))
        if np.isnan(number):
            reject(table.place(row), f"{header} is empty.", "Give a value for each month, or delete the column.")
        if heading.kind in OUR_UNITS:
            number = _converted(number, *_unit(table, index, heading, row), heading.kind, row + 1)
        elif affix_of(cell) not in ("", "°"):
            table.refuse_cell(cell, index, "which is not a number", "Write degrees north or east, with a sign.")
        try:
            values.append(_BOUNDS[heading.kind].parse(number))
        except RefusedError as refusal:
            fault = refusal.problems[0]
            subject = header if heading.ours else f"{header}, as {heading.kind},"
            reject(table.place(row), f"{subject} {fault.what}", fault.fix)
    _check_level(table, index, heading, max(values))
    return np.array(values)


def _unit(table: Table, index: int, heading: MeanColumn, row: int) -> tuple[Unit, str | None]:
    """A cell's unit, on which its header's name, the header's brackets and the cell itself must agree."""
    header, cell = table.headers[index], table.columns[index][row]
    own = OUR_UNITS[heading.kind]
    usual, _ = unit_and_period(own)
    written = [text for text in (heading.unit_text, affix_of(cell)) if text not in ("", "-", "°")]
    # A share may be written as a percentage under any name.
    written += [own] * (heading.ours and not (heading.kind == CLOUD and "%" in written))
    stated = [unit_and_period(text) for text in written]
    # A range is a difference, so its unit has no offset.
    units = {replace(unit, name="", offset=0) if unit and heading.kind == DAILY_RANGE else unit for unit, _ in stated}
    if heading.ours and heading.kind == CLOUD and not affix_of(cell):
        units.discard(None)  # A fraction has no unit, so its place may hold any word for that.
    periods = {period for _, period in stated if period} | ({"day"} if heading.daily else set())
    if len(units) > 1 or len(periods) > 1:
        what = f"{header} is said to be in {' and in '.join(written)}."
        reject(table.place(row), what, "Use one unit, and name only that in the header.")
    unit = next(iter(units), None)
    if heading.kind == DAILY_GHI and not (unit and unit.dimension == "irradiation" and periods):
        reject(table.name, f"{header} does not state an energy per m² in a day or in a month.", _NAME_THE_PERIOD)
    if unit is None or usual is None or unit.dimension != usual.dimension:
        reject(table.name, f"{header} is not in a unit of that quantity.", f"Give it in {own}, as {heading.kind}.")
    return unit, next(iter(periods), None)


def _converted(number: float, unit: Unit, period: str | None, kind: str, month: int) -> float:
    if kind == DAILY_GHI:
        return number * (unit.factor / 1000) / (calendar.monthrange(DEFAULT_YEAR, month)[1] if period == "month" else 1)
    # Rounded, so that 79% and 0.79 give the same year.
    value = number * unit.factor + unit.offset
    return value if unit.factor == 1 else round(value, 12)


def _check_level(table: Table, index: int, heading: MeanColumn, highest: float) -> None:
    """Values that are too low for their unit stay within the bounds."""
    header = table.headers[index]
    if heading.kind == DAILY_GHI and not heading.ours and highest < _DULLEST_BEST_MONTH_KWH_M2:
        what = f"{header} gives at most {highest:.2g} kWh/m² a day, which is too dull for any climate."
        reject(table.name, what, _NAME_THE_PERIOD)
    if heading.kind == CLOUD and heading.unit_text and 0 < highest <= 0.125:
        unit = parse_unit(heading.unit_text)
        if unit and highest <= unit.factor < 1:
            what = f"{header} never passes 1, so it is hardly in {unit.name}."
            reject(table.name, what, f"Name the column {CLOUD} if it runs from 0 to 1.")


def _stated_place(north: Floats, east: Floats, file_name: str) -> Place | None:
    if not len(north) and not len(east):
        return None
    for name, values in ((LATITUDE, set(north)), (LONGITUDE, set(east))):
        if len(values) != 1:
            fix = "Give one latitude_deg and one longitude_deg, in one row or the same in all."
            reject(file_name, f"Monthly means are of one place, but {name} has {len(values)} values.", fix)
    return Place(float(north[0]), float(east[0]))


def _misspelt(table: Table, unread: list[int], given: set[str]) -> list[Problem]:
    """A column of remarks is no fault, but a key that is nearly the name of an absent mean is."""
    absent = [name for name in OUR_UNITS if name not in given] + ["wind_m_s_at_100_m"] * (WIND not in given)
    keys = [table.headers[n] for n in unread if table.headers[n].isidentifier() and table.sample(n)]
    return [
        Problem(f"The column {key} is not a known monthly mean.", f"Did you mean {near[0]}?", place=table.name)
        for key in keys
        if (near := get_close_matches(key.lower(), absent, n=1, cutoff=0.8))
    ]
