"""A table of values by year, as a schedule reads it, and what its header says of its money."""

import math
import re
from dataclasses import dataclass
from decimal import Decimal

from wattworth.core.storage.datafile import DataFile, Wanted, YearlyColumn
from wattworth.files.content import reject
from wattworth.files.tables.cells import Cell, affix_of
from wattworth.files.tables.reader import Table, read_table
from wattworth.files.tables.units import (
    CENTS,
    CODES,
    CURRENCIES,
    MONEY_PER_ENERGY,
    MONEY_PER_OTHER,
    NAMES,
    at_strokes,
    currency_words,
    normal,
    unit_in,
)

_SET_OFF = r"(^|[(\[,_] ?|\b(?:in|в|у) )(?:{})(?=\.?$|[)\],_])"
_LINKED = re.compile(r"link|index|peg|\b(?:nbu|exchange|bank|official)\b.*\brate|курс|індекс|прив.?яз")
_FIGURE_OF_ENERGY = re.compile(r"(?:\b(?!(?:1|20[1-9]\d) )\d+|(?<!\d{4})(?<=\d) 1) [km]wh\b")

YEAR_HEADERS = ("year", "рік", "rok", "год", "years", "роки", "calendar year")
_PERCENT = re.compile(
    r"(?<!\d)(?<!\d )%|(?<!\d)20\d\d ?%|(?<![a-z])(?<!\d[ -])(per ?cent|pct)(?![a-z])|відсотках|[,(] ?відсотків",
    re.IGNORECASE,
)
_YEAR = re.compile(r"(\d)[ ,.\xa0\u202f']?(\d{3})(?:[.,]0+| ?(?:р|r|рік)\.?|-01-01(?: 00:00:00)?)?")
_EUROS_AS_UNIT = re.compile(_SET_OFF.format("|".join(NAMES)))
_EXCHANGE_RATE = re.compile(r"(?<!\S)(?:{0})(?:/| per )(?:{0})(?!\S)".format("|".join(map(re.escape, CURRENCIES))))
_CODE = CODES.lower().replace(" ", "|")
_MULTIPLE = re.compile(
    r"\b(?:тис(?:яч\w*|грн)?|тыс(?:яч\w*)?|т грн|tys|ths|thsd|tsd|thous|thousands?|teur|млн|mln|mn|mio|millions?)\b"
    rf"|(?:/|\bper )1 ?00[0 ]*(?![\d ]|[km]wh)|(?<!\d )\b000s?\b|\bx?1 ?000 (?:{_CODE})\b"
    rf"|(?<!\bo )(?<!\bo and )\b[km](?:{_CODE}| ?[€$£])(?!\w)|(?:[€$£]|\b(?:{_CODE})) [km]\b"
)
_COINS = re.compile(
    rf"\b(?:{'|'.join(word for word in CENTS if len(word) > 2)})\b|¢|\b(?:p|ct|gr)$"
    rf"|(?<!\w)(?:{'|'.join(CENTS)})(?=/(?!a\b)| per )"
)


@dataclass(frozen=True)
class NamedCurrency:
    """A currency that a header names: as its unit, or perhaps only in a name such as Euro 95."""

    code: str
    is_unit: bool = True
    is_dollar_sign: bool = False
    """Many currencies share it."""


def currency_in(header: str) -> NamedCurrency | None:
    """The currency that a header of money names. That of an exchange rate in it, as in UAH/EUR, does not count."""
    spelt = _EUROS_AS_UNIT.sub(r"\1eur", header.casefold())
    text = _EXCHANGE_RATE.sub("", normal(spelt))
    if dollars := re.search(r"\b(?:aud|cad|nzd)\b", text):
        text = text.replace("$", dollars[0])
    words = currency_words(text)
    priced = at_strokes(re.sub(r"курс\w* \w+", "", text))
    units = priced or [word for word in words if _stands_as_unit(word, spelt)]
    if len(codes := {CURRENCIES[word] for word in units if word != "$" or set(units) == {"$"}}) == 1:
        return NamedCurrency(codes.pop(), is_dollar_sign=set(units) == {"$"})
    if words:
        return NamedCurrency(CURRENCIES[words[0]], is_unit=False)
    in_coins = unit_in(text)
    return NamedCurrency(in_coins.currency) if in_coins and in_coins.currency else None


def multiple_in(header: str) -> str | None:
    """What a header says of thousands, millions or small coins, where `unit_in` does not convert them."""
    text = normal(header)
    unit = unit_in(header)
    found = _MULTIPLE.search(text) or (None if unit and unit.name.startswith("cents") else _COINS.search(text))
    return found[0].strip() if found else None


def may_price_other_amount(header: str) -> bool:
    """Whether a header that reads as a price of energy names a second price, or its kWh may be only a remark."""
    text = normal(header)
    return bool((MONEY_PER_OTHER if MONEY_PER_ENERGY.search(text) else _FIGURE_OF_ENERGY).search(text))


def _stands_as_unit(word: str, header: str) -> bool:
    """Beside an index or a link, only a currency that is set off from the rest is surely the unit."""
    if word in NAMES or f"{word}-" in header:
        return False
    return not _LINKED.search(header) or re.search(_SET_OFF.format(re.escape(word)), header) is not None


_ANY_SHARE = Wanted("share")


def read_years(file: DataFile, column: str | None, wanted: Wanted = _ANY_SHARE) -> YearlyColumn:
    """One column by the table's `year` column. A year whose cell is empty is left out."""
    table = read_table(file, header_has=YEAR_HEADERS)
    key = table.find(*YEAR_HEADERS)
    if key is None:
        reject(file.name, f"There is no column named year among: {', '.join(table.headers)}.", "Add or rename one.")
    index = _only_column(table, key) if column is None else table.index(column)
    in_percent = wanted.kind == "share" and _is_in_percent(table, index)
    steps: dict[int, float] = {}
    for row, value in enumerate(table.numbers(index).tolist()):
        if math.isnan(value) or _is_unlabelled_total(table, key, row):
            continue
        if in_percent or affix_of(table.columns[index][row]) == "%":
            value = _from_percent(value, table, index, row)
        year = _year(table.columns[key][row], table, key)
        if steps.setdefault(year, value) != value:
            reject(table.place(row), f"The year {year} comes twice, with different values.", "Keep one of the rows.")
    if not steps:
        reject(file.name, f"The column {table.headers[index]} is empty.", "Fill it in, or name another column.")
    values = dict(sorted(steps.items()))
    if wanted.kind != "share" and not wanted.is_scaled and (multiple := multiple_in(table.headers[index])):
        what = f'The header {table.headers[index]} says "{multiple}", which is not converted.'
        fix = "Give scale beside file: 1000 for thousands, 0.001 for a price per 1000, 0.01 for cents, or 1 for none."
        reject(table.name, what, fix)
    if wanted.kind != "money":
        return YearlyColumn(values)
    unit = table.unit(index)
    to_kwh = unit.factor if unit and unit.dimension == "price" else None
    return YearlyColumn(
        values, _currency(table, index, wanted.currency), to_kwh, may_price_other_amount(table.headers[index])
    )


def _is_in_percent(table: Table, index: int) -> bool:
    """A % after a figure, as in "WACC (70% debt)", is no unit. At the end or after a space it may be either."""
    header = table.headers[index]
    if _PERCENT.search(header):
        return True
    if re.search("%$| %", header) and not any(affix_of(cell) == "%" for cell in table.columns[index]):
        fix = "End the header with (%) if they are percentages, and take % out of it if they are fractions."
        reject(table.name, f"The header {header} leaves open whether its values are in percent.", fix)
    return False


def _currency(table: Table, index: int, stated: str | None) -> str | None:
    header = table.headers[index]
    texts = dict.fromkeys((header, *map(affix_of, table.columns[index])))
    named = [found for text in texts if (found := currency_in(text))]
    own = next((found for found in named if found.is_unit), None)
    if own is None and named and stated is None:
        what = f"The header {header} names {named[0].code}, but leaves open whether the amounts are in it."
        reject(table.name, what, "Give currency beside file.")
    if own and stated not in (None, own.code) and not own.is_dollar_sign:
        what = f"{header} is in {own.code}, but currency is {stated}."
        reject(table.name, what, "Remove currency, or mend the column's header.")
    return stated or (own.code if own else None)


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
