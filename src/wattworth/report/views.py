"""What the pages and the workbook are given, and how they set a study's scenarios side by side."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from wattworth.core.arrays import Floats
from wattworth.core.catalogue import Term
from wattworth.core.charts import Chart
from wattworth.core.result import Result
from wattworth.core.text import Note, Text, say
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


@dataclass(frozen=True)
class ScenarioView(Described):
    """One detailed scenario. Its result comes without the hourly table, and its notes name the user's paths."""

    result: Result
    figures: tuple[Figure, ...]


@dataclass(frozen=True)
class Summary:
    """All scenarios of a study, as columns with one entry for each."""

    names: tuple[str, ...]
    models: tuple[str, ...]
    currencies: tuple[str, ...]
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


def telling_metrics(summary: Summary) -> list[Term]:
    """The main metrics, less those that say nothing new of any scenario."""
    values = {term.name: column for term, column in summary.values.items()}
    return [term for term in metrics_in_order(summary) if term.featured and term.featured.adds(values, 0.005).any()]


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


def notes_by_row(summary: Summary, term: Term, locale: Locale) -> dict[int, str]:
    """A metric's notes in words. Thousands of rows may share one, which is worded once."""
    notes = summary.notes.get(term.name, {})
    words: dict[Text, str] = {note: locale.text(note) for note in dict.fromkeys(notes.values())}
    return {row: words[note] for row, note in notes.items()}
