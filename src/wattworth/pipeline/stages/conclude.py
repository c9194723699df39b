"""Reduce the steps of a scenario's studies to its result."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from wattworth.analyses.execution import conclude
from wattworth.pipeline.stages.appraise import save_result
from wattworth.pipeline.stages.evaluator import evaluator_for
from wattworth.pipeline.store.entries import PUBLIC, Store


def run(work: Mapping[str, Any], folder: Path, store: Store) -> None:
    """Draw the conclusion, and store it like any other scenario's result."""
    (folder / PUBLIC).mkdir()
    steps = [store.open(ref) for ref in work["steps"]]
    save_result(conclude(work["settings"], steps, folder / PUBLIC, evaluator_for(work, store)), folder)
