"""Appraise one scenario in a notebook or a script, by the pipeline's own path but without Snakemake."""

import tempfile
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from wattworth.analyses.execution import conclude, run_step
from wattworth.analyses.settings import Scenario
from wattworth.analyses.steps import steps_of
from wattworth.analyses.study_folder import read_single
from wattworth.core.catalogue import TIME
from wattworth.core.errors import InputError
from wattworth.core.result import Result
from wattworth.engine.evaluation import Evaluator

__all__ = ["Appraisal", "InputError", "appraise"]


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


def appraise(scenario: str | Path | Mapping[str, Any], study: str | Path | None = None) -> Appraisal:
    """Appraise a YAML file, or a mapping with the same keys. Raises InputError for bad input.

    Parts and data files are found in `study`. That defaults to the study that holds the file, else to the
    file's own folder, and for a mapping to the current one.
    """
    entry, files = read_single(scenario, study)
    assert entry.scenario is not None
    try:
        result, tables = _evaluate(entry.scenario, Evaluator(files))
    except InputError as error:
        raise InputError(*map(entry.stack.locate, error.problems)) from None
    for name, columns in result.tables.items():
        tables[name] = frame = pd.DataFrame({term.name: values for term, values in columns.items()})
        if TIME.name in frame:
            frame[TIME.name] = frame[TIME.name].dt.tz_localize("UTC")
    return Appraisal(
        metrics={name: metric.value for name, metric in result.metrics.items()},
        notes={name: str(metric.note) for name, metric in result.metrics.items() if metric.note},
        units={name: metric.term.unit_in(result.currency) for name, metric in result.metrics.items()},
        tables=tables,
        remarks=[str(note) for note in result.notes],
        result=result,
    )


def _evaluate(scenario: Scenario, evaluator: Evaluator) -> tuple[Result, dict[str, pd.DataFrame]]:
    if not scenario.is_study:
        return evaluator.one(scenario.dump()), {}
    with tempfile.TemporaryDirectory() as scratch:
        folders: list[Path] = []
        for step in steps_of(scenario):
            folder = Path(tempfile.mkdtemp(dir=scratch))
            run_step(step, [folders[position] for position in step.after], folder, evaluator)
            folders.append(folder)
        result = conclude(scenario.dump(), folders, Path(scratch), evaluator)
        return result, {path.stem: pd.read_parquet(path) for path in Path(scratch).glob("*.parquet")}
