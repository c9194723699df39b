"""Up to 512 scenarios that have no folders of their own."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from wattworth.core.storage import codec
from wattworth.engine.evaluation import Evaluator
from wattworth.pipeline.crashes import crashes_as_failures
from wattworth.pipeline.stages.evaluator import evaluator_for
from wattworth.pipeline.store.entries import CrashError, Store


def run(work: Mapping[str, Any], folder: Path, store: Store) -> None:
    """Appraise them all. One that fails keeps its reason, and the others their results."""
    scenarios = work["scenarios"]
    codec.save(folder / "parts", _parts(scenarios, range(len(scenarios)), evaluator_for(work, store)))


def _parts(scenarios: Sequence[Mapping[str, Any]], chosen: range, evaluator: Evaluator) -> list[tuple[Any, ...]]:
    """Positions, sheet, problems and whether the program is at fault. A crash is traced by halving."""
    try:
        with crashes_as_failures():
            parts = list(evaluator.rows(scenarios[chosen.start : chosen.stop]))
    except CrashError as error:
        if len(chosen) == 1:
            return [(list(chosen), None, error.problems, True)]
        halves = chosen[: len(chosen) // 2], chosen[len(chosen) // 2 :]
        return [part for half in halves for part in _parts(scenarios, half, evaluator)]
    return [((part.positions + chosen.start).tolist(), part.sheet, part.problems, False) for part in parts]
