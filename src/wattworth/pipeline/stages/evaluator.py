"""The evaluator of a job."""

from collections.abc import Mapping
from typing import Any

from wattworth.core.calendar.timeline import Signals
from wattworth.core.storage import codec
from wattworth.engine.evaluation import Evaluator
from wattworth.engine.executor import Executor
from wattworth.engine.tasks import Task
from wattworth.pipeline.stages.physical import Snapshots
from wattworth.pipeline.store.entries import Store


def evaluator_for(work: Mapping[str, Any], store: Store) -> Evaluator:
    """An evaluator that reads the physical results which the plan has stored for this work."""

    def stored(task: Task) -> Signals | None:
        ref = work["stored"].get(task.identity)
        return codec.load(store.open(ref) / "signals") if ref else None

    return Evaluator(Snapshots(store), Executor(stored))
