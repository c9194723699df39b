"""A table of values by year, as a schedule reads it."""

import math
import re
from dataclasses import replace
from decimal import Decimal
from itertools import takewhile

from wattworth.core.storage.datafile import DataFile, Wanted, YearlyColumn
from wattworth.files.content import reject
from wattworth.files.tables.cells import Cell, affix_of
from wattworth.files.tables.header import plain
from wattworth.files.tables.reader import Table, read_table
from wattworth.files.tables.units import is_in_percent, money_in, parse_unit

YEAR_HEADERS = ("year", "рік", "rok", "год", "years", "роки", "calendar year")
_YEAR = re.compile(r"(\d)[ ,.\xa0\u202f']?(\d{3})(?:[.,]0+| ?(?:р|r|рік)\.?|-01-01(?: 00:00:00)?)?")
_UNIT_HEADERS = ("currency", "unit", "units", "валюта", "одиниця", "одиниці", "waluta", "jednostka")
_TITLE_END = re.compile(r"[(,]| (?:in|в|у) ")
_ANY_SHARE = Wanted("share")
_FIXES = {
    "unit": "Leave one unit in the header, of money and not percent, or give unit beside file, such as UAH/kWh.",
    "currency": "Give currency beside file, as in currency: EUR. If these are its cents, give scale: 0.01 too.",
    "scale": "Give scale beside file: 1000 for thousands, 0.001 for a price per 1000, 0.01 for cents, or 1 for none.",
    "currency or scale": "Give currency beside file if it is one, or else scale, which is 1 for a remark.",
}


def read_years(file: DataFile, column: str | None, wanted: Wanted = _ANY_SHARE) -> YearlyColumn:
    """One column by the table's `year` column. A year whose cell is empty is left out."""
    table = read_table(file, header_has=YEAR_HEADERS)
    key = table.find(*YEAR_HEADERS)
    if key is None:
        reject(file.name, f"There is no column named year among: {', '.join(table.headers)}.", "Add or rename one.")
    index = _only_column(table, key) if column is None else table.index(column)
    header, cells = table.headers[index], table.columns[index]
    in_percent = wanted.kind == "share" and _is_in_percent(table, index, wanted.unit)
    steps: dict[int, float] = {}
    affixes: set[str] = set()
    for row, value in enumerate(table.numbers(index).tolist()):
        if math.isnan(value) or _is_unlabelled_total(table, key, row):
            continue
        affixes.add(affix := affix_of(cells[row]))
        if affix == "%" and wanted.kind in ("money", "exchange"):
            table.refuse_cell(cells[row], index, "but it must be an amount", "For a yearly rise, give growth_rate.")
        if in_percent or affix == "%":
            value = _from_percent(value, table, index, row)
        year = _year(table.columns[key][row], table, key)
        if steps.setdefault(year, value) != value:
            reject(table.place(row), f"The year {year} comes twice, with different values.", "Keep one of the rows.")
    if not steps:
        reject(file.name, f"The column {header} is empty.", "Fill it in, or name another column.")
    values = dict(sorted(steps.items()))
    if wanted.kind == "money":
        added = "".join(f" ({text})" for text in _money_elsewhere(table, key, index, wanted))
        read = _as_money(values, table.name, header + added, sorted(affixes - {""}), wanted)
        # A scale may already make up for a unit that is not in the header.
        return replace(read, to_kwh=None, to_key=read.to_kwh) if added and read.to_kwh and wanted.per == "kwh" else read
    if wanted.kind != "share" and not wanted.is_scaled and (text := money_in(header).unclear.get("scale")):
        reject(table.name, f'The header {header} says "{text}", which is not converted.', _FIXES["scale"])
    return YearlyColumn(values)


def _is_in_percent(table: Table, index: int, stated: str | None) -> bool:
    """A % after a figure is no unit, but at the header's end or after a space it may be either."""
    header = table.headers[index]
    if stated and parse_unit(stated) not in (parse_unit("%"), parse_unit("fraction")):
        reject(table.name, f"The unit {stated} is not that of a rate.", "Write unit: percent or unit: fraction.")
    if stated or is_in_percent(header):
        return is_in_percent(stated or header)
    if (header.endswith("%") or " %" in header) and "%" not in map(affix_of, table.columns[index]):
        fix = "Give unit: percent or unit: fraction beside file."
        reject(table.name, f"The header {header} leaves open whether its values are in percent.", fix)
    return False


def _as_money(values: dict[int, float], name: str, header: str, affixes: list[str], wanted: Wanted) -> YearlyColumn:
    """The header, with what is written in its cells, must be clear and fit the key, unless the schedule settles it."""
    if len({parse_unit(affix) or affix for affix in affixes}) > 1:
        reject(name, f"{header} mixes {' and '.join(affixes)}.", "Use one unit.")
    header += f" ({affixes[0]})" if affixes else ""
    stated = money_in(wanted.unit or "", wanted.currency)
    if wanted.unit and (stated.unclear or not (stated.unit or stated.per)):
        reject(name, f"The unit {wanted.unit} is not known.", "Write one such as EUR/MWh, and scale for thousands.")
    own = money_in(header, currency := wanted.currency or stated.currency)
    if len(codes := {wanted.currency, stated.currency, own.currency} - {None}) > 1:
        what = f"{header} is in {(codes - {currency}).pop()}, but currency is {currency}."
        reject(name, what, "Remove currency or unit, or mend the column's header.")
    read = stated if wanted.unit and (stated.per or not own.per) else own
    given = {"currency": currency, "scale": wanted.is_scaled or read is stated, "unit": read is stated}
    for settings, text in own.unclear.items():
        if not any(map(given.get, settings.split(" or "))):
            fix = _FIXES[settings] + " It must also make it a price per kW." * (settings == "scale" and own.per == "kw")
            reject(name, f'The header {header} says "{text}", which is not understood.', fix)
    fits = {"": ("year",), "unit": {read.per} - {"kw", "month", "year"}}.get(wanted.per, (wanted.per,))
    if read.per not in ("", *fits) and (not wanted.is_scaled or {read.per, wanted.per} == {"kw", "kwh"}):
        what = f"{wanted.unit or header} is a price per another amount than the key takes."
        reject(name, what, "Name another column, give its true unit beside file, or give a scale that converts it.")
    code = next(iter(codes), None)
    if read.unit and read.unit.dimension == "price" and read.factor <= 1:
        return YearlyColumn(values, code, to_kwh=read.factor)
    # A scale that answers for a header's thousands answers for its watts too.
    is_converted = read.per == wanted.per and "scale" not in read.unclear
    return YearlyColumn(values, code, to_key=read.factor if is_converted else 1)


def _money_elsewhere(table: Table, key: int, index: int, wanted: Wanted) -> list[str]:
    """The units in the columns right after this one. A table's only values also take any other's, or the title's."""
    named = [n for n, header in enumerate(table.headers) if plain(header) in _UNIT_HEADERS]
    is_alone = not any(kind == "number" and n not in (key, index) for n, kind in enumerate(table.kinds))
    own = named if is_alone else list(takewhile(named.__contains__, range(index + 1, len(table.headers))))
    header = money_in(table.headers[index])
    if named and not (own or header.currency or header.per or wanted.currency or wanted.unit):
        what = f"The column {table.headers[named[0]]} may or may not be of {table.headers[index]}."
        reject(table.name, what, "Give currency or unit beside file.")
    found = [text for n in own for text in sorted(set(map(str, table.columns[n])) - {""})]
    if len(found) > len(own):
        reject(table.name, f"{table.headers[index]} mixes {' and '.join(found)}.", "Use one unit.")
    ends = [_TITLE_END.split(line.rstrip(").,"))[-1] for line in table.remarks[:1] if is_alone and not header.currency]
    return found or [
        end for end in ends if (money := money_in(end)).unit and (parse_unit(end) or money.unclear.get("scale"))
    ]


def _only_column(table: Table, key: int) -> int:
    numeric = [n for n, kind in enumerate(table.kinds) if kind == "number" and n != key]
    named = [n for n in numeric if table.headers[n] != f"column {n + 1}"] or numeric
    if not named:
        reject(table.name, "There is no column of numbers beside the years.", "Add one.")
    if len(named) > 1:
        what = f"There are several columns of numbers: {', '.join(table.headers[n] for n in named)}."
        reject(table.name, what, f"Name one, as in column: {table.headers[named[0]]}.")
    return named[0]


def _is_unlabelled_total(table: Table, key: int, row: int) -> bool:
    return row == len(table) - 1 and row > 1 and table.columns[key][row] == ""


def _from_percent(value: float, table: Table, index: int, row: int) -> float:
    typed = table.row_word == "row" and not isinstance(table.columns[index][row], str)
    if typed and all(abs(cell) < 1 for cell in table.columns[index] if isinstance(cell, float)):
        # A workbook keeps a cell that shows 7% as 0.07, and one that shows 0.07 as the same.
        what = f"{table.headers[index]} holds {value:g}, which could be {value:g}% or {value * 100:g}%."
        reject(table.place(row), what, "Take % out of the header, and write fractions or cells formatted as percent.")
    return float(Decimal(repr(value)) / 100)


def _year(cell: Cell, table: Table, key: int) -> int:
    match = _YEAR.fullmatch(str(cell))
    if match is None:
        table.refuse_cell(cell, key, "which is not a year", "Write one year in each row, such as 2024.")
    return int(match[1] + match[2])
