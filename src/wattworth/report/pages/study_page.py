"""The page that compares all scenarios of a study."""

import base64
import json
import zlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any
from urllib.parse import quote

import numpy as np

from wattworth.analyses.compare.leaders import Ranking
from wattworth.core.arrays import Flags
from wattworth.core.catalogue import Term
from wattworth.core.estimates import LOSS, OF_THE_WHOLE_LEDGER
from wattworth.core.result import ENERGY_ONLY
from wattworth.core.text import Text, say
from wattworth.report.locales.messages import Locale, in_shown_unit, locale_for
from wattworth.report.pages import findings
from wattworth.report.pages.filling import fill
from wattworth.report.plain_words import PlainWords
from wattworth.report.views import (
    Figure,
    Heading,
    Summary,
    column_decimals,
    metrics_in_order,
    notes_by_row,
    sole_currency,
    telling_metrics,
)
from wattworth.scenario.labels import CHOICES, SWITCHES, chart_unit, key_label
from wattworth.scenario.names import folder_of

MOST_PLAIN_ROWS = 200
"""Rows of the table that stands in where scripts do not run, as in the preview of a phone's mail."""
MOST_FAILURES = 20
MOST_WARNINGS = 200
SORTING_DECIMALS = 3
"""Kept beyond those that are shown, so that values which look equal still sort rightly."""
_SIGN = "\N{CURRENCY SIGN}"


def render(
    summary: Summary,
    figures: tuple[Figure, ...],
    heading: Heading,
    rankings: Sequence[Ranking] = (),
    proposals: Sequence[str] = (),
) -> str:
    """The whole page. Its table travels as compressed columns, and the browser shows a hundred rows at a time."""
    locale, main = locale_for(heading.language), telling_metrics(summary)
    plain = {model: PlainWords(locale, model) for model in (*summary.models, "")}
    links = [f"scenarios/{quote(folder)}/report.html" if folder else "" for folder in summary.folders]
    columns = _Columns(summary, plain, any(term.featured and term.featured.leaves_out for term in main))
    table = {
        "marks": {"thousands": locale.thousands, "decimal": locale.decimal},
        "names": summary.names,
        "models": summary.models,
        "groups": summary.groups,
        "currencies": summary.currencies,
        "modelWords": {model: locale.text(CHOICES.get(model, model)) for model in summary.models},
        "signs": {"": locale.text(say("currency"))}
        | {code: locale.unit("currency", code) for code in summary.currencies if code},
        "links": links,
        "synthetic": [int(flag) for flag in summary.synthetic],
        "failures": dict(summary.failures),
        "columns": [
            *(columns.of_metric(term, telling) for term, telling in main.items()),
            *map(columns.of_setting, summary.settings),
            *(columns.of_metric(term, None) for term in metrics_in_order(summary) if term not in main),
        ],
    }
    warnings = [(note, rows) for note, rows in summary.remarks.items() if note.kind == "warning"][:MOST_WARNINGS]
    return fill(
        "study.html",
        heading,
        summary=summary,
        figures=figures,
        links=links,
        plain=plain[""],
        table=_packed(table),
        found=[*findings.by_group(summary, rankings, locale)],
        found_by_model=[*findings.by_model(summary, locale)],
        searches=[*findings.by_search(summary, locale)],
        proposals={name: f"proposals/{quote(folder_of(name))}" for name in proposals},
        has_risk=LOSS in summary.values,
        mixed_currencies=sole_currency(summary) is None,
        failures=sorted(summary.failures.items())[:MOST_FAILURES],
        warnings=[(note, plain[summary.models[rows[0]]](note.text), rows) for note, rows in warnings],
        credits=list(dict.fromkeys(locale.text(note.text) for note in summary.remarks if note.kind == "credit")),
        plain_labels=[columns.label(term) for term in main],
        plain_rows=[_plain_row(summary, row, main, locale) for row in range(min(len(links), MOST_PLAIN_ROWS))],
    )


@dataclass(frozen=True)
class _Columns:
    summary: Summary
    plain: Mapping[str, PlainWords]
    """By model."""
    values_power: bool
    """Whether any scenario's NPV counts what is not money."""

    def label(self, term: Term) -> Text:
        is_valued = self.values_power and term.name in OF_THE_WHOLE_LEDGER
        return say("{figure}, with any value put on outages", figure=term.label) if is_valued else term.label

    def of_metric(self, term: Term, telling: Flags | None) -> dict[str, Any]:
        """`telling` has the rows of which a main metric says something new. The browser fills in the currency."""
        values, locale = self.summary.values[term], self.plain[""].locale
        decimals = column_decimals(values, term.unit)
        shown = np.round(in_shown_unit(values, term.unit), decimals + SORTING_DECIMALS)
        model = next((self.summary.models[row] for row in self.summary.notes.get(term.name, ())), "")
        return {
            "name": term.name,
            "label": locale.text(term.label),
            "longLabel": locale.text(self.label(term)),
            "unit": locale.unit(term.unit, _SIGN),
            "role": "metric" if telling is None else "main",
            "telling": None if telling is None or telling.all() else telling.astype(int).tolist(),
            "isCash": bool(term.featured and term.featured.leaves_out),
            "decimals": decimals,
            "values": np.where(np.isfinite(shown), shown.astype(object), None).tolist(),  # type: ignore[call-overload]
            "notes": notes_by_row(self.summary, term, self.plain[model]),
        }

    def of_setting(self, key: str) -> dict[str, Any]:
        values, locale = self.summary.settings[key], self.plain[""].locale
        model = next((model for model, value in zip(self.summary.models, values, strict=True) if value is not None), "")
        kind = None if model == ENERGY_ONLY else model
        unit = chart_unit(kind, key)

        def shown(value: float | str | None) -> float | str | None:
            if isinstance(value, str):
                return locale.text(SWITCHES.get(value) or CHOICES.get(value, value))
            return value and float(f"{in_shown_unit(value, unit):.12g}")

        label = locale.text(say("Group") if key == "group" else key_label(kind, key))
        column = {"name": key, "label": label, "unit": locale.unit(unit, ""), "role": "setting", "decimals": None}
        return column | {"values": list(map(shown, values)), "notes": {}}


def _packed(table: dict[str, Any]) -> str:
    text = json.dumps(table, ensure_ascii=False, separators=(",", ":"), allow_nan=False)
    return base64.b64encode(zlib.compress(text.encode(errors="replace"), level=4)).decode()


def _plain_row(summary: Summary, row: int, metrics: Iterable[Term], locale: Locale) -> list[str]:
    cells = ((float(summary.values[term][row]), term.unit) for term in metrics)
    return ["" if np.isnan(value) else locale.quantity(value, unit, summary.currencies[row]) for value, unit in cells]
