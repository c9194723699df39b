"""One scenario's ledger by year, with its NPV in live formulas. Each formula carries its value too."""

from typing import Any

import numpy as np
from xlsxwriter.utility import xl_range
from xlsxwriter.utility import xl_rowcol_to_cell as cell

from wattworth.core import catalogue as terms
from wattworth.core.arrays import Floats
from wattworth.core.result import Metric, Result
from wattworth.core.text import say
from wattworth.finance.discounting import discount_factors
from wattworth.report.workbook.book import Book

CASH_ROW, NPV_ROW, REPORTED_ROW, RATE_ROW, PROJECT_ROW, HEAD_ROW = 1, 2, 3, 4, 6, 7
VALUE_COLUMN = 3
FIRST_ITEM = 2
MONEY, PERCENT, FACTOR = "#,##0.00", "0.00%", "0.000000"


def write_ledger(book: Book, sheet: Any, name: str, result: Result) -> None:
    """Fill a sheet: the answer and the rate on top, and a row for each year below."""
    rates = np.asarray(result.discount_rates)
    one_rate = bool((rates[1:] == rates[-1]).all())
    book.text(sheet, 0, 0, name, "title")
    _write_heads(book, sheet, result)
    _write_items(book, sheet, result)
    net = sum(result.ledger.values(), np.zeros(len(rates)))
    npv = _write_discounting(book, sheet, FIRST_ITEM + len(result.ledger), net, rates, one_rate)

    currency = book.locale.unit("currency", result.currency)
    book.text(sheet, NPV_ROW, 0, book.locale.caption(terms.NPV.label, currency), "strong")
    sheet.write_formula(NPV_ROW, VALUE_COLUMN, npv[0], book.format("strong", MONEY), npv[1])
    book.text(sheet, REPORTED_ROW, 0, say("The same, as reported"))
    sheet.write(REPORTED_ROW, VALUE_COLUMN, result.metrics[terms.NPV.name].value, book.format(number=MONEY))
    book.text(sheet, RATE_ROW, 0, terms.DISCOUNT_RATE.label)
    if one_rate:
        sheet.write_number(RATE_ROW, VALUE_COLUMN, rates[-1], book.format("input", PERCENT))
    else:
        book.text(sheet, RATE_ROW, VALUE_COLUMN, say("By year, below"), align="right")
    hint = say("Change a shaded rate, and the net present value follows. The yearly amounts stay as they are.")
    book.text(sheet, RATE_ROW + 1, 0, hint, "aside")
    _write_other_npvs(book, sheet, result)
    warnings = (note.text for note in result.notes if note.kind in ("warning", "synthetic"))
    for row, warning in enumerate(warnings, HEAD_ROW + len(rates) + 2):
        book.text(sheet, row, 0, warning, "aside")


def _write_other_npvs(book: Book, sheet: Any, result: Result) -> None:
    """The NPV less an item that is not money, such as the value put on power in outages, and less a loan too."""
    without = {each.term.featured.leaves_out: each for each in result.metrics.values() if each.term.featured}
    columns = {item: at for at, (item, amounts) in enumerate(result.ledger.items(), FIRST_ITEM) if amounts.any()}
    if valued := next((item for item in columns if item.name in without), None):
        _write_npv_without(book, sheet, CASH_ROW, result, without[valued.name], [columns[valued]])
    if result.has_loan:
        owners = [at for item, at in columns.items() if item.owners_only]
        _write_npv_without(book, sheet, PROJECT_ROW, result, result.metrics[terms.PROJECT_NPV.name], owners)


def _write_npv_without(book: Book, sheet: Any, row: int, result: Result, metric: Metric, columns: list[int]) -> None:
    last = HEAD_ROW + len(result.tables["yearly"][terms.YEAR])
    factors, *left_out = (
        xl_range(HEAD_ROW + 1, at, last, at) for at in (FIRST_ITEM + len(result.ledger) + 2, *columns)
    )
    caption = book.locale.caption(metric.term.label, book.locale.unit("currency", result.currency))
    book.text(sheet, row, 0, caption, "strong")
    formula = f"={cell(NPV_ROW, VALUE_COLUMN)}" + "".join(f"-SUMPRODUCT({each},{factors})" for each in left_out)
    sheet.write_formula(row, VALUE_COLUMN, formula, book.format("strong", MONEY), metric.value)


def _write_heads(book: Book, sheet: Any, result: Result) -> None:
    heads = [
        *(term.label for term in (terms.YEAR, terms.CALENDAR_YEAR, *result.ledger, terms.NET, terms.DISCOUNT_RATE)),
        say("Discount factor"),
        *(term.label for term in (terms.DISCOUNTED, terms.CUMULATIVE_DISCOUNTED)),
    ]
    for column, head in enumerate(heads):
        book.text(sheet, HEAD_ROW, column, head, "head", "right")
    sheet.set_row(HEAD_ROW, 48)
    sheet.set_column(0, 0, 7)
    sheet.set_column(1, len(heads), 17)
    sheet.freeze_panes(HEAD_ROW + 1, 1)
    sheet.fit_to_pages(1, 0)


def _write_items(book: Book, sheet: Any, result: Result) -> None:
    yearly = result.tables["yearly"]
    sheet.write_column(HEAD_ROW + 1, 0, yearly[terms.YEAR].tolist())
    sheet.write_column(HEAD_ROW + 1, 1, yearly[terms.CALENDAR_YEAR].tolist())
    for column, amounts in enumerate(result.ledger.values(), FIRST_ITEM):
        sheet.write_column(HEAD_ROW + 1, column, amounts.tolist(), book.format(number=MONEY))


def _write_discounting(
    book: Book, sheet: Any, first_column: int, net: Floats, rates: Floats, one_rate: bool
) -> tuple[str, float]:
    """Write the columns from the net flow onwards, and give the formula and the value of the NPV."""
    net_at, rate_at, factor_at, discounted_at, cumulative_at = range(first_column, first_column + 5)
    factors = discount_factors(rates)
    cumulative = np.cumsum(net * factors)
    for year in range(len(net)):
        row = HEAD_ROW + 1 + year
        so_far = f"=SUM({cell(HEAD_ROW + 1, discounted_at, row_abs=True)}:{cell(row, discounted_at)})"
        factor = f"={cell(row - 1, factor_at)}/(1+{cell(row, rate_at)})" if year else "=1"
        formulas = {
            net_at: (f"=SUM({cell(row, FIRST_ITEM)}:{cell(row, net_at - 1)})", MONEY, net[year]),
            factor_at: (factor, FACTOR, factors[year]),
            discounted_at: (f"={cell(row, net_at)}*{cell(row, factor_at)}", MONEY, net[year] * factors[year]),
            cumulative_at: (so_far, MONEY, cumulative[year]),
        }
        if year and one_rate:
            formulas[rate_at] = f"={cell(RATE_ROW, VALUE_COLUMN, True, True)}", PERCENT, rates[year]
        elif year:
            sheet.write_number(row, rate_at, rates[year], book.format("input", PERCENT))
        for column, (formula, number, value) in formulas.items():
            sheet.write_formula(row, column, formula, book.format(number=number), float(value))
    return so_far, float(cumulative[-1])
