"""A scenario's tables of years and months, in words."""

from dataclasses import dataclass

import numpy as np

from wattworth.core import catalogue as terms
from wattworth.core.catalogue import Term
from wattworth.core.result import Columns, Result
from wattworth.core.text import MONTHS, Label, Text, say
from wattworth.report.locales.messages import Locale, decimals_for, in_shown_unit

_TOTAL = say("Total")
_ADDING_UNITS = ("currency", "kWh", "kWh/m2", "h", "l")
_RUNNING_TOTALS = (terms.CUMULATIVE, terms.CUMULATIVE_DISCOUNTED)


@dataclass(frozen=True)
class PageTable:
    """Each head is a label and a unit. Each row starts with its name, and the last one holds the totals."""

    title: Label
    heads: list[tuple[Label, str]]
    rows: list[list[Label]]


def yearly_table(result: Result, locale: Locale) -> PageTable | None:
    """The ledger by year, without the items that are zero throughout."""
    if not result.ledger:
        return None
    yearly = result.tables["yearly"]
    years = zip(yearly[terms.YEAR], yearly[terms.CALENDAR_YEAR], strict=True)
    names = [f"{year:.0f} · {calendar:.0f}" if year else say("Start") for year, calendar in years]
    columns = {item: amounts for item, amounts in result.ledger.items() if amounts.any()}
    columns |= {term: yearly[term] for term in (terms.NET, *_RUNNING_TOTALS)}
    return _table(say("Cash flow by year"), terms.YEAR, names, columns, result.currency, locale)


def monthly_tables(result: Result, locale: Locale) -> list[PageTable]:
    """The first year's energy, and its bills."""
    monthly = {term: values for term, values in result.tables.get("monthly", {}).items() if term != terms.MONTH}
    used = {term: values for term, values in monthly.items() if np.nan_to_num(values).any()}
    parts = {
        say("Energy by month"): {term: values for term, values in used.items() if term.unit != "currency"},
        say("Bills by month"): {term: values for term, values in used.items() if term.unit == "currency"},
    }
    return [
        _table(title, terms.MONTH, [*MONTHS], part, result.currency, locale) for title, part in parts.items() if part
    ]


def _table(title: Text, first: Term, names: list[Label], columns: Columns, currency: str, locale: Locale) -> PageTable:
    cells: list[list[Label]] = [[*names, _TOTAL]]
    heads: list[tuple[Label, str]] = [(first.label, "")]
    for term, values in columns.items():
        adds_up = term.unit in _ADDING_UNITS and term not in _RUNNING_TOTALS
        # Two figures in the largest value are enough to compare months or years.
        decimals = decimals_for(10 * np.nanmax(np.abs(values)), term.unit)
        shown = in_shown_unit(np.append(values, values.sum() if adds_up else np.nan), term.unit)
        cells.append([_cell(value, decimals, locale) for value in shown])
        heads.append((term.label, locale.unit(term.unit, currency)))
    return PageTable(title, heads, [list(row) for row in zip(*cells, strict=True)])


def _cell(value: float, decimals: int, locale: Locale) -> str:
    if np.isnan(value):
        return ""
    return locale.number(value, f",.{decimals}f") if value else "–"
