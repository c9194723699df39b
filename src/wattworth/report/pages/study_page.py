"""The page that compares all scenarios of a study."""

import base64
import json
import zlib
from typing import Any
from urllib.parse import quote

import numpy as np

from wattworth.core.catalogue import Term
from wattworth.report.locales.messages import Locale, in_shown_unit, locale_for
from wattworth.report.pages.filling import fill
from wattworth.report.views import (
    Figure,
    Heading,
    Summary,
    column_decimals,
    metrics_in_order,
    notes_by_row,
    sole_currency,
    telling_metrics,
    unit_words,
)

MOST_PLAIN_ROWS = 200
"""Rows of the table that stands in where scripts do not run, as in the preview of a phone's mail."""
MOST_FAILURES = 20
MOST_WARNINGS = 200
SORTING_DECIMALS = 3
"""Kept beyond those that are shown, so that values which look equal still sort rightly."""


def render(summary: Summary, figures: tuple[Figure, ...], heading: Heading) -> str:
    """The whole page. Its table travels as compressed columns, and the browser shows a hundred rows at a time."""
    locale = locale_for(heading.language)
    currency = sole_currency(summary)
    main = telling_metrics(summary)
    others = [term for term in metrics_in_order(summary) if term not in main]
    links = [f"scenarios/{quote(folder)}/report.html" if folder else "" for folder in summary.folders]
    table = {
        "marks": {"thousands": locale.thousands, "decimal": locale.decimal},
        "names": summary.names,
        "models": summary.models,
        "currencies": summary.currencies,
        "links": links,
        "synthetic": [int(flag) for flag in summary.synthetic],
        "failures": dict(summary.failures),
        "columns": [
            *(_metric_column(summary, term, "main", currency, locale) for term in main),
            *(_setting_column(key, values) for key, values in summary.settings.items()),
            *(_metric_column(summary, term, "metric", currency, locale) for term in others),
        ],
    }
    return fill(
        "study.html",
        heading,
        summary=summary,
        figures=figures,
        links=links,
        table=_packed(table),
        mixed_currencies=currency is None,
        failures=sorted(summary.failures.items())[:MOST_FAILURES],
        warnings=[remark for remark in summary.remarks.items() if remark[0].kind == "warning"][:MOST_WARNINGS],
        credits=list(dict.fromkeys(locale.text(note.text) for note in summary.remarks if note.kind == "credit")),
        plain_terms=main,
        plain_rows=[_plain_row(summary, row, main, locale) for row in range(min(len(links), MOST_PLAIN_ROWS))],
    )


def _metric_column(summary: Summary, term: Term, role: str, currency: str | None, locale: Locale) -> dict[str, Any]:
    values = summary.values[term]
    decimals = column_decimals(values, term.unit)
    shown = np.round(in_shown_unit(values, term.unit), decimals + SORTING_DECIMALS)
    return {
        "name": term.name,
        "label": locale.text(term.label),
        "unit": unit_words(term, currency, locale),
        "role": role,
        "decimals": decimals,
        "values": np.where(np.isfinite(shown), shown.astype(object), None).tolist(),  # type: ignore[call-overload]
        "notes": notes_by_row(summary, term, locale),
    }


def _setting_column(key: str, values: tuple[float | str | None, ...]) -> dict[str, Any]:
    return {"name": key, "label": key, "unit": "", "role": "setting", "decimals": None, "values": values, "notes": {}}


def _packed(table: dict[str, Any]) -> str:
    text = json.dumps(table, ensure_ascii=False, separators=(",", ":"), allow_nan=False)
    return base64.b64encode(zlib.compress(text.encode(errors="replace"), level=4)).decode()


def _plain_row(summary: Summary, row: int, metrics: list[Term], locale: Locale) -> list[str]:
    cells = ((float(summary.values[term][row]), term.unit) for term in metrics)
    return ["" if np.isnan(value) else locale.quantity(value, unit, summary.currencies[row]) for value, unit in cells]
