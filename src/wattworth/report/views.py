"""What the pages and the workbook are given, and how they set a study's scenarios side by side."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from wattworth.core.arrays import Flags, Floats
from wattworth.core.catalogue import UNSERVED, Term
from wattworth.core.charts import Chart
from wattworth.core.result import Result
from wattworth.core.text import Label, Note, Text, quantity, say
from wattworth.report.locales.messages import Locale, decimals_for
from wattworth.scenario.assumptions import Assumption, Size
from wattworth.scenario.layers import About

SYNTHETIC = say("Synthetic weather")


@dataclass(frozen=True)
class Heading:
    """What every page says of the run. An empty title means that the study has none."""

    title: str
    language: str
    run_id: str
    overrides: tuple[tuple[str, str], ...] = ()
    """Each dotted key that the run set in every scenario, and its value."""
    warnings: tuple[Text, ...] = ()
    """Those that planning gives."""


@dataclass(frozen=True)
class Figure:
    """A chart, and the SVG that was drawn from it."""

    chart: Chart
    svg: str


@dataclass(frozen=True)
class Described:
    """What planning knows of a detailed scenario."""

    name: str
    settings: Mapping[str, Any]
    """With its defaults written out."""
    assumptions: tuple[Assumption, ...]
    sizes: tuple[Size, ...]
    presets: Mapping[str, About]
    files: Mapping[str, str]
    """The SHA-256 of each data file, by its path."""
    changed_presets: Mapping[str, Sequence[str]]
    """The keys in which the scenario departs from each."""
    warnings: tuple[Text, ...]
    """Those that its files give, and its settings alone do not."""


@dataclass(frozen=True)
class ScenarioView(Described):
    """One detailed scenario. Its result comes without the hourly table, and its notes name the user's paths."""

    result: Result
    figures: tuple[Figure, ...]

    @property
    def cautions(self) -> list[Note]:
        """All of its warnings."""
        own = (Note("warning", text) for text in self.warnings)
        return [*own, *(note for note in dict.fromkeys(self.result.notes) if note.kind == "warning")]

    @property
    def omitted(self) -> list[Assumption]:
        """The costs and losses that nobody set. Only the result tells whether any load goes unserved."""
        metrics = self.result.metrics.items()
        unserved = any(metric.value for name, metric in metrics if name.endswith(UNSERVED.name))
        return [each for each in self.assumptions if each.omitted and (unserved or each.omitted.when != "unserved")]

    def equipment(self) -> Iterator[tuple[Size, Label]]:
        """Each size that is not zero, as a search left it, and that in words."""
        for size in self.sizes:
            if value := found.value if (found := self.result.metrics.get(size.key)) else size.value:
                words = value if isinstance(value, str) else quantity(value, size.unit)
                yield size, say("{size}, already there", size=words) if size.existing else words


@dataclass(frozen=True)
class Summary:
    """All scenarios of a study, as columns with one entry for each."""

    names: tuple[str, ...]
    models: tuple[str, ...]
    currencies: tuple[str, ...]
    groups: tuple[str, ...]
    folders: tuple[str, ...]
    """Its folder under `results/scenarios/`, or empty if it has none."""
    synthetic: tuple[bool, ...]
    """Whether its weather is synthetic."""
    settings: Mapping[str, tuple[float | str | None, ...]]
    """A column for each sweep axis and table key."""
    values: Mapping[Term, Floats]
    """A column for each metric, with NaN where it is null or does not apply."""
    notes: Mapping[str, Mapping[int, Text]]
    """By metric name and row: why a value is null, or what to know about it."""
    failures: Mapping[int, str]
    """By row: why a scenario has no results."""
    remarks: Mapping[Note, tuple[int, ...]]
    """Each warning and credit, with the rows that were appraised with it. It holds for some or all of them."""


def metrics_in_order(summary: Summary) -> list[Term]:
    """The main metrics, and then the others, starting with those that most scenarios have."""

    def rank(term: Term) -> tuple[float, int]:
        return term.featured.rank if term.featured else math.inf, int(np.isnan(summary.values[term]).sum())

    return sorted(summary.values, key=rank)


def telling_metrics(summary: Summary) -> dict[Term, Flags]:
    """The main metrics that say something new of any scenario, each with those of which it does."""
    values = {term.name: column for term, column in summary.values.items()}
    adding = ((term, term.featured.adds(values, 0.005)) for term in metrics_in_order(summary) if term.featured)
    return {term: rows for term, rows in adding if rows.any()}


def sole_currency(summary: Summary) -> str | None:
    """The currency that all scenarios with money share, or None if they differ."""
    currencies = set(summary.currencies) - {""}
    return None if len(currencies) > 1 else next(iter(currencies), "")


def unit_words(term: Term, currency: str | None, locale: Locale) -> str:
    """A column's unit. Where currencies differ, each row names its own."""
    return locale.unit(term.unit, locale.text(say("currency")) if currency is None else currency)


def column_decimals(values: Floats, unit: str) -> int:
    """One precision for a whole column: enough for its small values, without drowning its large ones."""
    sizes = np.abs(values[np.isfinite(values) & (values != 0)])
    if not sizes.size or (unit != "fraction" and (sizes % 1 == 0).all()):
        return 0
    return min(decimals_for(np.quantile(sizes, 0.1), unit), decimals_for(sizes.max(), unit) + 2)


def notes_by_row(summary: Summary, term: Term, worded: Callable[[Text], str]) -> dict[int, str]:
    """A metric's notes in words. Thousands of rows may share one, which is worded once."""
    notes = summary.notes.get(term.name, {})
    words: dict[Text, str] = {note: worded(note) for note in dict.fromkeys(notes.values())}
    return {row: words[note] for row, note in notes.items()}
