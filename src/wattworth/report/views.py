"""What the pages and the workbook are given."""

from collections.abc import Mapping
from dataclasses import dataclass

from wattworth.core.arrays import Floats
from wattworth.core.catalogue import Term
from wattworth.core.charts import Chart
from wattworth.core.result import Result
from wattworth.core.text import Note, Text
from wattworth.scenario.assumptions import Assumption, Size
from wattworth.scenario.presets import About


@dataclass(frozen=True)
class Heading:
    """What every page says of the run. An empty title means that the study has none."""

    title: str
    language: str
    run_id: str


@dataclass(frozen=True)
class Figure:
    """A chart, and the SVG that was drawn from it."""

    chart: Chart
    svg: str


@dataclass(frozen=True)
class ScenarioView:
    """One detailed scenario. Its result comes without the hourly table, and its notes name the user's paths."""

    name: str
    result: Result
    figures: tuple[Figure, ...]
    assumptions: tuple[Assumption, ...]
    sizes: tuple[Size, ...]
    presets: Mapping[str, About]
    files: Mapping[str, str]
    """The SHA-256 of each data file, by its path."""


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
