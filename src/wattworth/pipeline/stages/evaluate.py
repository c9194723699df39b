"""One step of a study, such as a run of its designs or draws."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from wattworth.analyses.execution import run_step
from wattworth.analyses.steps import Step
from wattworth.pipeline.stages.evaluator import evaluator_for
from wattworth.pipeline.store.entries import Store


def run(work: Mapping[str, Any], folder: Path, store: Store) -> None:
    """Carry out the step."""
    earlier = [store.open(ref) for ref in work["earlier"]]
    run_step(Step(work["settings"], work["step"]), earlier, folder, evaluator_for(work, store))
