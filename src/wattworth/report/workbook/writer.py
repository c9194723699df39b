"""The study as a spreadsheet: a summary of all scenarios, and a ledger for each detailed one."""

import io
from collections.abc import Mapping
from datetime import datetime
from pathlib import Path

import xlsxwriter

from wattworth.core.result import Result
from wattworth.core.text import say
from wattworth.report.locales.messages import locale_for
from wattworth.report.views import Heading, Summary
from wattworth.report.workbook.book import Book
from wattworth.report.workbook.ledger_sheet import write_ledger
from wattworth.report.workbook.overview import write_overview

_CREATED = datetime(2000, 1, 1)
"""Stands in for the time of writing, which would change the bytes."""


def write(path: Path, summary: Summary, details: Mapping[str, Result], heading: Heading) -> None:
    """Write the workbook. A detailed scenario without money, or without results, gets no sheet."""
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as workbook:
        workbook.set_properties({"created": _CREATED, "author": "wattworth"})
        book = Book(workbook, locale_for(heading.language))
        overview = book.add_sheet(book.locale.text(say("Summary")))
        sheets = {name: book.add_sheet(name) for name, result in details.items() if result.ledger}
        write_overview(book, overview, summary, {name: sheet.name for name, sheet in sheets.items()}, heading)
        for name, sheet in sheets.items():
            write_ledger(book, sheet, name, details[name])
    path.write_bytes(content.getvalue())
