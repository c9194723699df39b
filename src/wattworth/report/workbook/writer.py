"""The study as a spreadsheet: a summary of all scenarios, and a ledger for each detailed one."""

import io
from collections.abc import Mapping, Sequence
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np
import xlsxwriter

from wattworth.core import catalogue as terms
from wattworth.core.catalogue import Term
from wattworth.core.result import Result
from wattworth.core.text import Label, say
from wattworth.report.locales.messages import locale_for
from wattworth.report.views import (
    SYNTHETIC,
    Heading,
    Summary,
    column_decimals,
    metrics_in_order,
    notes_by_row,
    sole_currency,
    unit_words,
)
from wattworth.report.workbook.book import Book
from wattworth.report.workbook.ledger_sheet import write_ledger
from wattworth.report.workbook.workings_sheet import has_formulas, write_workings

HEAD_ROW = 3
MOST_METRIC_CELLS = 100_000
"""Writing takes time by the cell, so a large study keeps its main metrics and as many others as fit."""

_CREATED = datetime(2000, 1, 1)
"""Stands in for the time of writing, which would change the bytes."""


def write(path: Path, summary: Summary, details: Mapping[str, Result], heading: Heading) -> None:
    """Write the workbook. A detailed scenario without money, or without results, gets no sheet."""
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as workbook:
        workbook.set_properties({"created": _CREATED, "author": "wattworth"})
        book = Book(workbook, locale_for(heading.language))
        overview = book.add_sheet(book.locale.text(say("Summary")))
        ledgers = {}
        for name, result in ((name, result) for name, result in details.items() if result.ledger):
            write_ledger(book, sheet := book.add_sheet(name), name, result)
            ledgers[name] = sheet.name
            if has_formulas(result):
                second = book.add_sheet(name, ending=f" {book.locale.text(say('debt, tax'))}")
                write_workings(book, second, sheet, name, result)
        write_overview(book, overview, summary, ledgers, heading)
    path.write_bytes(content.getvalue())


def write_overview(book: Book, sheet: Any, summary: Summary, ledgers: Mapping[str, str], heading: Heading) -> None:
    """Fill the sheet. `ledgers` gives the name of each detailed scenario's own sheet."""
    metrics = _metrics_that_fit(summary)
    main = sum(term.featured is not None for term in metrics)
    columns: list[Term | tuple[Label, Sequence[Any]]] = [
        (terms.SCENARIO.label, summary.names),
        (terms.MODEL.label, summary.models),
        (terms.CURRENCY.label, summary.currencies),
        (say("Ledger sheet"), [ledgers.get(name) for name in summary.names]),
        *metrics[:main],
        *summary.settings.items(),
        *metrics[main:],
        (terms.NOTE.label, _remarks(book, summary, metrics)),
    ]
    for index, column in enumerate(columns):
        if isinstance(column, Term):
            _write_metric(book, sheet, index, summary, column)
        else:
            _write_plain(book, sheet, index, *column)

    last = len(columns) - 1
    book.text(sheet, 0, 0, heading.title or say("Comparison of scenarios"), "title")
    run = ["wattworth", f"{book.locale.text(say('Run'))} {heading.run_id}"]
    if overrides := ", ".join(f"{key} = {value}" for key, value in heading.overrides):
        run.append(f"{book.locale.text(say('Overridden in every scenario'))}: {overrides}")
    book.text(sheet, 1, 0, " · ".join([*run, *map(book.locale.text, heading.warnings)]), "aside")
    if left_out := len(summary.values) - len(metrics):
        book.text(sheet, 2, 0, say("{count} more metrics are in metrics.parquet.", count=left_out), "aside")
    sheet.set_column(0, 0, min(max(map(len, summary.names), default=0) + 12, 70))
    sheet.set_column(1, last - 1, 17)
    sheet.set_column(last, last, 90)
    sheet.set_row(HEAD_ROW, 62)
    sheet.freeze_panes(HEAD_ROW + 1, 1)
    sheet.autofilter(HEAD_ROW, 0, HEAD_ROW + len(summary.names), last)


def _metrics_that_fit(summary: Summary) -> list[Term]:
    metrics = metrics_in_order(summary)
    cells = np.cumsum([np.isfinite(summary.values[term]).sum() for term in metrics])
    fitting = zip(metrics, cells <= MOST_METRIC_CELLS, strict=True)
    return [term for term, fits in fitting if fits or term.featured]


def _write_plain(book: Book, sheet: Any, column: int, head: Label, values: Sequence[Any]) -> None:
    book.text(sheet, HEAD_ROW, column, head, "head")
    for row, value in enumerate(values, HEAD_ROW + 1):
        if isinstance(value, str):
            book.text(sheet, row, column, value)
        elif value is not None:
            sheet.write(row, column, value)


def _write_metric(book: Book, sheet: Any, column: int, summary: Summary, term: Term) -> None:
    unit = unit_words(term, sole_currency(summary), book.locale)
    book.text(sheet, HEAD_ROW, column, book.locale.caption(term.label, unit), "head", "right")
    values = summary.values[term]
    decimals = ("." + "0" * column_decimals(values, term.unit)).rstrip(".")
    cell_format = book.format(number=f"#,##0{decimals}{'%' if term.unit == 'fraction' else ''}")
    rows = np.flatnonzero(np.isfinite(values))
    for row, value in zip((rows + HEAD_ROW + 1).tolist(), values[rows].tolist(), strict=True):
        sheet.write_number(row, column, value, cell_format)


def _remarks(book: Book, summary: Summary, metrics: list[Term]) -> list[str]:
    """For each row: why it failed, whether its weather is synthetic, and its metrics' notes."""
    synthetic = book.locale.text(SYNTHETIC) + "."
    by_row: list[dict[str, list[str]]] = [{synthetic: []} if flag else {} for flag in summary.synthetic]
    for row, reason in summary.failures.items():
        by_row[row][reason] = []
    # Where a search found nothing, every metric has the same note, which needs no list of them all.
    has_values = np.any([np.isfinite(summary.values[term]) for term in metrics], axis=0)
    for term in metrics:
        label = book.locale.text(term.label)
        for row, note in notes_by_row(summary, term, book.locale.text).items():
            if row not in summary.failures:
                by_row[row].setdefault(note, []).extend([label] if has_values[row] else [])
    return [
        " ".join(f"{', '.join(labels)}: {note}" if labels else note for note, labels in notes.items())
        for notes in by_row
    ]
