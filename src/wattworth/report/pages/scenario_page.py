"""The page of one scenario: its answer, its figures and tables, and what they rest on."""

from dataclasses import dataclass, replace

import numpy as np

from wattworth.core import catalogue as terms
from wattworth.core.catalogue import CHOSEN, Term
from wattworth.core.result import ENERGY_ONLY, Columns, LineItem, Metric, Result, cash_items
from wattworth.core.text import MONTHS, Label, Text, quantity, say
from wattworth.core.workings import Working
from wattworth.finance.discounting import discount_factors
from wattworth.models.contract import model_named
from wattworth.models.headline import EnergyHeadline
from wattworth.report.locales.messages import Locale, decimals_for, in_shown_unit, locale_for
from wattworth.report.pages import basis
from wattworth.report.pages.filling import fill
from wattworth.report.plain_words import PlainWords
from wattworth.report.views import Figure, Heading, ScenarioView

_TOTAL = say("Total")
_ITEMS_IN_VIEW = 9
"""With more, the table scrolls sideways, so its sums come first."""
_ADDING_UNITS = ("currency", "kWh", "kWh/m2", "h", "l")


def render(view: ScenarioView, heading: Heading) -> str:
    """The whole page."""
    locale, result = locale_for(heading.language), view.result
    headline = (EnergyHeadline if result.model == ENERGY_ONLY else model_named(result.model).headline)(result, locale)
    searched = [metric for metric in result.metrics.values() if metric.term.meaning == CHOSEN]
    return fill(
        "scenario.html",
        heading,
        view=view,
        locale=locale,
        basis=basis,
        plain=PlainWords(locale, result.model),
        answer=headline.answer(),
        headline=headline,
        system=list(view.equipment()) if headline.shows_equipment and headline.has_answer() else [],
        searched=searched,
        found=[metric for metric in searched if metric.value is not None],
        solved=any(assumption.key.partition(".")[0] == "solve" for assumption in view.assumptions),
        synthetic=[note for note in result.notes if note.kind == "synthetic"],
        doubtful=[
            locale.preset_text(about.title) for about in view.presets.values() if about.certainty == "unconfirmed"
        ],
        figures={
            place: [each for each in view.figures if _place(each) == place] for place in ("own", "years", "months")
        },
        yearly=yearly_table(result, locale),
        workings=[(worked_table(each, result, locale), each.remark) for each in result.workings],
        monthly=monthly_tables(result, locale),
        items=line_item_table(result, locale),
        metrics=sorted(_with_errors(result), key=lambda row: headline.is_secondary(row[0].term)),
    )


def _with_errors(result: Result) -> list[tuple[Metric, float | None]]:
    """Each metric with its sampling error, if it has one. Where nothing has a value, the answer has said why."""
    metrics = result.metrics
    if all(metric.value is None for metric in metrics.values()):
        return []
    errors = {name: metrics[f"{name}_error"] for name in metrics if f"{name}_error" in metrics}
    folded = {error.term for error in errors.values()}
    return [
        (metric, errors[name].value if name in errors else None)
        for name, metric in metrics.items()
        if metric.term not in folded
    ]


def _place(figure: Figure) -> str:
    name = figure.chart.name
    return "years" if name.startswith(("cash_flow", "yearly_")) else "months" if name.startswith("monthly_") else "own"


@dataclass(frozen=True)
class PageTable:
    """Each head is a label and a unit. Each row starts with its name, and the last one holds the totals."""

    title: Label
    heads: list[tuple[Label, str]]
    rows: list[list[Label]]


def yearly_table(result: Result, locale: Locale) -> PageTable | None:
    """The ledger by year, without the items that are zero throughout. Its sums are cash."""
    if not result.ledger:
        return None
    used = {item: amounts for item, amounts in result.ledger.items() if amounts.any()}
    items, rates = cash_items(used), np.asarray(result.discount_rates)
    net = sum(items.values(), np.zeros(len(rates)))
    sums = {
        terms.NET: net,
        terms.CUMULATIVE: np.cumsum(net),
        terms.CUMULATIVE_DISCOUNTED: np.cumsum(net * discount_factors(rates)),
    }
    columns = {**items, **sums} if len(items) <= _ITEMS_IN_VIEW else {**sums, **items}
    for item in used.keys() - items.keys():
        columns[replace(item, label=say("{name}, which is not money", name=item.label))] = used[item]
    return _table(say("Cash flow by year"), terms.YEAR, _year_names(result), columns, result.currency, locale)


def line_item_table(result: Result, locale: Locale) -> PageTable | None:
    """What makes up the capex, if that is more than one thing."""
    if len(result.line_items) < 2:
        return None
    amounts = np.array([item.amount for item in result.line_items])
    names = [item.label if item.count == 1 else _counted(item) for item in result.line_items]
    first = replace(terms.ITEM, label=say("What is bought"))
    return _table(terms.CAPEX.label, first, names, {terms.AMOUNT: amounts}, result.currency, locale)


def _counted(item: LineItem) -> Text:
    return Text("{label} × {number}", (("label", item.label), ("number", quantity(item.count, ""))))


def worked_table(working: Working, result: Result, locale: Locale) -> PageTable:
    """Its values, without the steps that only the workbook shows."""
    years = slice(working.last_year and working.last_year + 1)
    columns = {term: result.tables["yearly"][term][years] for term in working.shown}
    return _table(working.title, terms.YEAR, _year_names(result)[years], columns, result.currency, locale)


def _year_names(result: Result) -> list[Label]:
    yearly = result.tables["yearly"]
    years = zip(yearly[terms.YEAR], yearly[terms.CALENDAR_YEAR], strict=True)
    return [f"{year:.0f} · {calendar:.0f}" if year else say("Start") for year, calendar in years]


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
        adds_up = term.unit in _ADDING_UNITS and not term.is_balance
        # Two figures in the largest value are enough to compare months or years.
        decimals = decimals_for(10 * np.nanmax(np.abs(values)), term.unit) if term.unit else 2
        shown = in_shown_unit(np.append(values, values.sum() if adds_up else np.nan), term.unit)
        cells.append([_cell(value, decimals, locale) for value in shown])
        heads.append((term.label, locale.unit(term.unit, currency)))
    return PageTable(title, heads, [list(row) for row in zip(*cells, strict=True)])


def _cell(value: float, decimals: int, locale: Locale) -> str:
    if np.isnan(value):
        return ""
    return locale.number(value, f",.{decimals}f") if value else "–"
