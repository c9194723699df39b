"""A file's cells as they lie, what each holds, and numbers as people write them."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, TypeAlias

from wattworth.files.content import reject
from wattworth.files.tables.units import is_code

LARGEST = 1e100
"""Far past any real value, and far enough from infinity that no sum overflows."""
_DIGITS = r"(?:\d{1,3}(?:[ ']\d{3})+(?:[.,]\d+)?|\d[\d.,]*|[.,]\d+)(?:[eE][-+]?\d{1,3})?"
_SYMBOL = r"[$€£₴]|UAH|EUR|USD|PLN|GBP|[A-Z]{3}\b"
_EITHER = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")
_BY_MARK = {
    ".": re.compile(r"([1-9]\d{0,2}(,\d{2,3})*,\d{3}|\d*)(\.\d*)?([eE].*)?"),
    ",": re.compile(r"([1-9]\d{0,2}(\.\d{3})+|\d*)(,\d*)?([eE].*)?"),
}
_FAILED_FORMULA = re.compile(r"#[A-ZА-ЯІ/0]{3,}[!?]")
_NAMED_OFFSET = re.compile(r"(?:UTC|GMT) ?[-+]\d\d?:\d\d", re.IGNORECASE)
_STAMP = re.compile(
    r"\d[-./]\d{1,2}[-./]\d|\d:\d\d|\d\.?[- ]?[^\W\d]{3,}\.?[-, ]+\d\d|^[^\W\d]{3,}\.? \d\d?\w*,? \d{4}"
)

MAX_CELLS = 40_000_000

Cell: TypeAlias = str | float | bool
"""An empty cell is "". A workbook's dates and times are ISO text."""
Kind: TypeAlias = Literal["blank", "number", "stamp", "text"]

_BLANKS = frozenset(
    ("", "-", "--", "---", "–", "—", "?", ".", "..", "...", "na", "n/a", "n/e", "n.a.", "nan", "nat", "null", "none",
     "<na>", "#n/a", "#н/д", "н/д", "brak", "b/d", "missing", "unavailable", "unknown", "\\n")
)  # fmt: skip
_SUFFIX = rf"%|°[CF]?|(?:{_SYMBOL}|грн\.?|zł)(?:/\w+)?|[kM]?Wh?|[кМ]?Вт(?:.?год)?|m/s|km/h|W/m[2²]"
_NUMBER = re.compile(rf"(\()?([-+])? ?({_SYMBOL})? ?([-+])?({_DIGITS})(-)? ?({_SUFFIX})?(?(1)\))")
_PLAIN = str.maketrans({"\xa0": " ", "\u202f": " ", "\u2009": " ", "\N{MINUS SIGN}": "-", "–": "-", "’": "'"})


class Amount(float):
    """A number with its currency, from a workbook's format or from the `text` that was typed."""

    affix, text = "", ""


def amount(value: float, affix: str, text: str = "") -> Amount:
    """A number that knows its currency."""
    made = Amount(value)
    made.affix, made.text = affix, text
    return made


class AmbiguousNumberError(ValueError):
    """A number such as 1,234, in a table that does not show which mark is the decimal one."""


def is_blank(cell: Cell) -> bool:
    """Whether a cell says that it has no value."""
    return isinstance(cell, str) and cell.lower() in _BLANKS


def is_failed_formula(cell: Cell) -> bool:
    """Whether a cell holds a spreadsheet's error, such as #DIV/0!."""
    return isinstance(cell, str) and _FAILED_FORMULA.fullmatch(cell) is not None


def kind_of(cell: Cell) -> Kind:
    """A first look at a cell, enough to tell a header from the rows under it."""
    if not isinstance(cell, str) or is_failed_formula(cell):
        return "number"
    if is_blank(cell):
        return "blank"
    if (parts := _parts(cell)) and _marks(parts[1]):
        return "number"
    return "stamp" if len(cell) < 70 and _STAMP.search(_NAMED_OFFSET.sub("", cell)) else "text"


def affix_of(cell: Cell) -> str:
    """The unit or currency written with a number, as in 7% or €12."""
    parts = _parts(cell) if isinstance(cell, str) else None
    return parts[2] if parts else cell.affix if isinstance(cell, Amount) else ""


def mark_shown(cells: Iterable[Cell]) -> str | None:
    """The decimal mark that these cells prove: "." or ",". Both give "", and no proof gives None."""
    shown: set[str] = set()
    for cell in cells:
        if isinstance(cell, str) and (parts := _parts(cell)) and len(marks := _marks(parts[1])) == 1:
            shown.add(marks)
    return None if not shown else shown.pop() if len(shown) == 1 else ""


def may_group_thousands(cells: Iterable[Cell]) -> bool:
    """Whether whole hundreds stand among values like 1.091, as they do when the point sets off thousands."""
    texts = [cell for cell in cells if isinstance(cell, str)]
    return any(len(text) == 3 and text.isdecimal() for text in texts) and any(map(_EITHER.fullmatch, texts))


def parse_number(cell: Cell, mark: str | None) -> float:
    """The face value of a cell, or NaN for a blank. `mark` settles those that read both ways."""
    if not isinstance(cell, str):
        return _bounded(float(cell))
    parts = _parts(cell)
    if parts is None:
        if is_blank(cell):
            return math.nan
        raise ValueError(cell)
    sign, digits, _ = parts
    marks = _marks(digits)
    if not marks:
        raise ValueError(cell)
    if len(marks) == 2 and _EITHER.fullmatch(digits):
        if not mark:
            raise AmbiguousNumberError(cell)
        marks = mark
    plain = digits.replace(".", "").replace(",", ".") if marks == "," else digits.replace(",", "")
    return sign * _bounded(float(plain.replace(" ", "").replace("'", "")))


def _bounded(value: float) -> float:
    if abs(value) > LARGEST:
        raise ValueError(value)
    return value


def _parts(cell: str) -> tuple[int, str, str] | None:
    match = _NUMBER.fullmatch(cell if cell.isascii() else cell.translate(_PLAIN))
    if match is None:
        return None
    bracket, before, symbol, after, digits, behind, suffix = match.groups()
    affix = symbol or suffix or ""
    if len(code := affix.partition("/")[0]) == 3 and code.isupper() and not is_code(code):
        return None
    return -1 if bracket or "-" in (before, after, behind) else 1, digits, affix


def _marks(digits: str) -> str:
    """Each decimal mark under which the digits make a number."""
    if " " in digits or "'" in digits:
        return "," if "," in digits else "." if "." in digits else ".,"
    return "".join(mark for mark, form in _BY_MARK.items() if form.fullmatch(digits))


@dataclass(frozen=True)
class CellGrid:
    """Rows of cells, which may differ in length."""

    form: str
    rows: list[list[Cell]]
    lines: list[int]
    """The number that an editor or a spreadsheet shows for each row."""
    usual_mark: str = "."
    """How to read 1.234 where nothing else settles it. Empty where that cannot be assumed."""
    sheet: str = ""
    row_word: str = "line"


def check_cell_count(count: int, name: str) -> None:
    """Refuse a table that would not fit in memory, before it is built."""
    if count > MAX_CELLS:
        what = f"The table spans {count:,} cells, but the limit is {MAX_CELLS:,}."
        reject(name, what, "Keep only the years and columns that you need, and delete stray cells far from the rest.")
