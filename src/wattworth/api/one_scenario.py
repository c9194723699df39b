"""One scenario's metrics, tables and figures."""

import tempfile
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from wattworth.analyses.entries import Entry
from wattworth.analyses.execution import analyse
from wattworth.analyses.settings import Scenario
from wattworth.core.catalogue import TIME
from wattworth.core.errors import InputError, Problem, suggest
from wattworth.core.result import Result
from wattworth.engine.evaluation import Evaluator
from wattworth.scenario.config_folder import StudyConfig, read_config
from wattworth.scenario.folder import OVERRIDES_FILE
from wattworth.scenario.pandas_objects import in_pandas_terms
from wattworth.scenario.study_files import StudyFiles

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Appraisal:
    """One scenario's results, under the names that the published tables use."""

    metrics: dict[str, float | None]
    """Each metric by name. An undefined one is None, and `notes` has the reason."""
    notes: dict[str, str]
    """What to know about a metric, by its name."""
    units: dict[str, str] = field(repr=False)
    tables: dict[str, pd.DataFrame] = field(repr=False)
    """`yearly` (the ledger), `hourly`, `monthly`, `designs` and `draws`, where the scenario has them."""
    remarks: list[str] = field(repr=False)
    """What was read, guessed and repaired in the data, with warnings and credits."""
    result: Result = field(repr=False)
    """The same in the library's own types, which are not part of the public API."""
    language: str = field(default="en", repr=False)
    """That of the study, and so of the figures."""

    @property
    def figures(self) -> list[str]:
        """The names of its figures, which are those of the published files."""
        return [chart.name for chart in self.result.charts]

    def figure(self, name: str) -> "Figure":
        """A new matplotlib figure, as it would be published. Raises InputError if there is none of that name."""
        from wattworth.report.figures.drawing import styled_figure

        if name not in self.figures:
            near = suggest(str(name), self.figures) if self.figures else "This scenario has none."
            raise InputError(Problem(f"There is no figure named {name}.", f"{near} `figures` lists them."))
        return styled_figure(self.result.charts[self.figures.index(name)], self.language, self.result.currency)


def appraisal_of(entry: Entry, evaluator: Evaluator, files: StudyFiles) -> Appraisal:
    """Appraise a valid scenario. Raises InputError for what only its data or its model can show."""
    assert entry.scenario is not None
    try:
        result, tables = _evaluate(entry.scenario, evaluator)
    except InputError as error:
        raise InputError(*located(error.problems, entry)) from None
    for name, columns in result.tables.items():
        tables[name] = frame = pd.DataFrame({term.name: values for term, values in columns.items()})
        if TIME.name in frame:
            frame[TIME.name] = frame[TIME.name].dt.tz_localize("UTC")
    return Appraisal(
        metrics={name: metric.value for name, metric in result.metrics.items()},
        notes={name: str(metric.note) for name, metric in result.metrics.items() if metric.note},
        units={name: metric.term.unit_in(result.currency) for name, metric in result.metrics.items()},
        tables=tables,
        remarks=[*map(str, (*result.notes, *entry.warnings)), *override_remarks(entry)],
        result=result,
        language=_language(files),
    )


def located(problems: Iterable[Problem], entry: Entry) -> tuple[Problem, ...]:
    """Each fault with its place, in the terms of what the user gave."""
    return tuple(in_pandas_terms(entry.stack.locate(problem)) for problem in problems)


def override_remarks(entry: Entry) -> list[str]:
    """What a restored run's overrides set."""
    return [f"{OVERRIDES_FILE} overrides {', '.join(keys)}."] if (keys := entry.stack.overridden) else []


def _evaluate(scenario: Scenario, evaluator: Evaluator) -> tuple[Result, dict[str, pd.DataFrame]]:
    if not scenario.has_analyses:
        return evaluator.one(scenario), {}
    with tempfile.TemporaryDirectory() as scratch:
        result = analyse(scenario, Path(scratch), evaluator)
        return result, {path.stem: pd.read_parquet(path) for path in Path(scratch).glob("*.parquet")}


def _language(files: StudyFiles) -> str:
    """No number depends on the study's own settings, so a fault in them does not stop an appraisal."""
    try:
        return read_config(files).language
    except InputError:
        return StudyConfig().language
