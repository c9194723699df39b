"""Scenarios without analyses: one with a folder of its own, or many that share an entry."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from wattworth.core.result import Result
from wattworth.core.storage import codec
from wattworth.engine.evaluation import Evaluator
from wattworth.engine.executor import Executor
from wattworth.models.project import Project
from wattworth.pipeline.stages.physical import stored_signals
from wattworth.pipeline.store.results import PUBLIC, CrashError, Ref, Store, crashes_as_failures
from wattworth.pipeline.store.specs import Snapshots
from wattworth.scenario.variants import Variants

_SMALL_TABLES = ("monthly", "yearly")


@dataclass(frozen=True)
class AppraisalWork:
    """One scenario in detail."""

    project: Project
    stored: Mapping[str, Ref]
    """The physical results that the plan has stored, by the identity of their tasks."""

    def run(self, folder: Path, store: Store) -> None:
        """Appraise it."""
        save_result(evaluator_for(self.stored, store).one(self.project), folder)


@dataclass(frozen=True)
class ShardWork:
    """Scenarios that have no folders of their own. They stay dumps, since most need never be validated again."""

    scenarios: tuple[Mapping[str, Any], ...]
    stored: Mapping[str, Ref]

    def run(self, folder: Path, store: Store) -> None:
        """Appraise them all. One that fails keeps its reason, and the others their results."""
        rows = [Variants(written, Snapshots(store)) for written in self.scenarios]
        codec.save(folder / "parts", _parts(rows, range(len(rows)), evaluator_for(self.stored, store)))


def _parts(rows: Sequence[Variants], chosen: range, evaluator: Evaluator) -> list[tuple[Any, ...]]:
    """Positions, results, problems and whether the program is at fault. A crash is traced by halving."""
    try:
        with crashes_as_failures():
            parts = list(evaluator.rows(rows[chosen.start : chosen.stop]))
    except CrashError as error:
        if len(chosen) == 1:
            return [(list(chosen), None, error.problems, True)]
        halves = chosen[: len(chosen) // 2], chosen[len(chosen) // 2 :]
        return [part for half in halves for part in _parts(rows, half, evaluator)]
    return [((part.positions + chosen.start).tolist(), part.results, part.problems, False) for part in parts]


def evaluator_for(stored: Mapping[str, Ref], store: Store) -> Evaluator:
    """An evaluator that reads these physical results, and computes any others."""
    return Evaluator(Executor(lambda task: stored_signals(ref, store) if (ref := stored.get(task.identity)) else None))


def save_result(result: Result, folder: Path) -> None:
    """The tables to publish, the charts to draw, and the rest for the study's tables and pages."""
    from wattworth.files.parquet_writer import write_parquet

    (folder / PUBLIC).mkdir(exist_ok=True)
    for name, columns in result.tables.items():
        write_parquet(folder / PUBLIC / f"{name}.parquet", [columns], result.currency)
    codec.save(folder / "charts", [(chart, result.currency) for chart in result.charts])
    small = {name: columns for name, columns in result.tables.items() if name in _SMALL_TABLES}
    codec.save(folder / "result", replace(result, tables=small, charts=()))
