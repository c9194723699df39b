"""A scenario's workings, such as its debt and tax, as live formulas. Its ledger's sheet takes those items from here."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from xlsxwriter.utility import quote_sheetname, xl_range
from xlsxwriter.utility import xl_rowcol_to_cell as cell

from wattworth.core import catalogue as terms
from wattworth.core.catalogue import Term
from wattworth.core.result import Result
from wattworth.core.text import say
from wattworth.core.workings import Working
from wattworth.report.workbook.book import Book
from wattworth.report.workbook.ledger_sheet import FIRST_ITEM, HEAD_ROW, MONEY, PERCENT, VALUE_COLUMN

_REFERENCE = re.compile(r"\{(\w+)(?::(\d+))?(?::(\d+))?\}")
_FIRST_ROW = 3


@dataclass(frozen=True)
class _Anchor:
    """The cell of a figure, or that of a column's year 0."""

    sheet: Any
    row: int
    column: int
    is_figure: bool = False


def has_formulas(result: Result) -> bool:
    """Whether any ledger item follows from a working."""
    return any(working.items for working in result.workings)


def write_workings(book: Book, sheet: Any, ledger_sheet: Any, name: str, result: Result) -> None:
    """One table under another. The formulas of the ledger's items are written over their values."""
    workings = [working for working in result.workings if working.items]
    places = {item.name: _Anchor(ledger_sheet, HEAD_ROW + 1, at) for at, item in enumerate(result.ledger, FIRST_ITEM)}
    tops, years = [_FIRST_ROW], len(result.tables["yearly"][terms.YEAR])
    for working in workings:
        head = _head_row(working, tops[-1])
        figures, columns = enumerate(working.figures, tops[-1] + 2), enumerate(working.columns, FIRST_ITEM)
        places |= {figure.term.name: _Anchor(sheet, row, VALUE_COLUMN, True) for row, figure in figures}
        places |= {column.term.name: _Anchor(sheet, head + 1, at) for at, column in columns}
        tops.append(head + years + 2)
    cells = _Cells(book, places)
    book.text(sheet, 0, 0, name, "title")
    book.text(sheet, 1, 0, say("Change a shaded cell, and these tables and the cash flow's sheet follow."), "aside")
    for working, top in zip(workings, tops, strict=False):
        _write_frame(book, sheet, working, top, result)
        for figure in working.figures:
            cells.write(figure.term, 0, figure.value, figure.formula, "strong" if figure.formula else "input")
        for column in working.columns:
            for year, value in enumerate(column.values.tolist()):
                formula, look = (column.formulas[year], "plain") if column.formulas else ("", "input")
                cells.write(column.term, year, value, formula, look)
        for item, formulas in working.items.items():
            for year, formula in enumerate(formulas):
                cells.write(item, year, float(result.ledger[item][year]), formula, "plain")
    sheet.set_column(0, 0, 7)
    sheet.set_column(1, FIRST_ITEM + max(len(working.columns) for working in workings), 17)
    sheet.set_h_pagebreaks(tops[1:-1])
    sheet.fit_to_pages(1, 0)


def _head_row(working: Working, top: int) -> int:
    return top + len(working.figures) + 3


def _write_frame(book: Book, sheet: Any, working: Working, top: int, result: Result) -> None:
    """All but the numbers."""
    head, yearly = _head_row(working, top), result.tables["yearly"]
    book.text(sheet, top, 0, working.title, "strong")
    book.text(sheet, top + 1, 0, working.remark, "aside")
    for row, figure in enumerate(working.figures, top + 2):
        book.text(sheet, row, 0, figure.term.label)
    for at, term in enumerate((terms.YEAR, terms.CALENDAR_YEAR, *(column.term for column in working.columns))):
        book.text(sheet, head, at, term.label, "head", "right")
    sheet.set_row(head, 78)
    sheet.write_column(head + 1, 0, yearly[terms.YEAR].tolist())
    sheet.write_column(head + 1, 1, yearly[terms.CALENDAR_YEAR].tolist())


@dataclass(frozen=True)
class _Cells:
    book: Book
    places: Mapping[str, _Anchor]

    def write(self, term: Term, year: int, value: float, formula: str, look: str) -> None:
        place = self.places[term.name]
        at, shown = (
            (place.row + year, place.column),
            self.book.format(look, PERCENT if term.unit == "fraction" else MONEY),
        )
        if formula:
            resolved = _REFERENCE.sub(lambda found: self._address(found, place.sheet, year), formula)
            place.sheet.write_formula(*at, f"={resolved}", shown, "" if np.isnan(value) else value)
        elif not np.isnan(value):
            place.sheet.write_number(*at, value, shown)

    def _address(self, reference: re.Match[str], sheet: Any, year: int) -> str:
        name, first, last = reference.groups()
        place = self.places[name]
        prefix = "" if place.sheet is sheet else f"{quote_sheetname(place.sheet.name)}!"
        if place.is_figure:
            return f"{prefix}{cell(place.row, place.column, True, True)}"
        if last:
            return f"{prefix}{xl_range(place.row + int(first), place.column, place.row + int(last), place.column)}"
        return f"{prefix}{cell(place.row + (int(first) if first else year), place.column)}"
