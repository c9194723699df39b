"""What the Snakefile needs of the plan."""

import os
import shlex
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from wattworth.core.errors import ChangedFileError, InputError
from wattworth.pipeline.launch import LAUNCHED
from wattworth.pipeline.paths import LOGS, STORE
from wattworth.pipeline.planning.plan import Plan
from wattworth.pipeline.planning.preparation import BusyError, lock_study, prepare, require_study
from wattworth.pipeline.store.entries import RECEIPT, SPECS, Ref, Store

# -P keeps the study's own files off the import path.
PYTHON = f"{shlex.quote(sys.executable)} -P"


class Work:
    """The study in the current folder. Only Snakemake's main process plans, and only if `wattworth run` has not."""

    def __init__(self, is_main_process: bool) -> None:
        root = Path()
        self._launched = LAUNCHED in os.environ
        try:
            if is_main_process and not self._launched:
                require_study(root)
                self._lock = lock_study(root)
                prepare(root)
        except (InputError, BusyError, ChangedFileError) as error:
            print(error, file=sys.stderr)
            raise SystemExit(2 if isinstance(error, InputError) else 1) from None
        plan = Plan.load(root)
        if plan is None:
            raise SystemExit("The plan of this run has gone from results/. Run again.")
        self._plan, self._store = plan, Store(root)
        self._nodes = {node.ref: node for node in plan.nodes}

    @property
    def everything(self) -> list[str]:
        """Every job's output. With the last ones alone, Snakemake would not miss an earlier one."""
        return [_receipt(ref) for ref in self._nodes]

    @property
    def publish(self) -> str:
        """The command that publishes this plan. `wattworth run` names failed scenarios itself."""
        return f"{PYTHON} -m wattworth.pipeline.store.publish {self._plan.run_id}{' --quiet' * self._launched}"

    def needs(self, stage: str) -> Callable[[Any], list[str]]:
        """A stage's input function. A finished job does not wait for an earlier one, which would run it again."""

        def receipts(wildcards: Any) -> list[str]:
            node = self._nodes[f"{stage}/{wildcards.key}"]
            finished = self._store.has(node.ref)
            return [_receipt(ref) for ref in node.needs if not finished or (STORE / ref / RECEIPT).exists()]

        return receipts

    def output(self, stage: str) -> str:
        """A stage's output pattern."""
        return _receipt(f"{stage}/{{key}}")

    def log(self, stage: str) -> str:
        """A stage's log pattern."""
        return f"{LOGS.as_posix()}/{stage}/{{key}}.log"

    def job(self, stage: str) -> str:
        """A stage's command."""
        python = PYTHON.replace("{", "{{").replace("}", "}}")
        return (
            f"{python} -m wattworth.pipeline.job {STORE.as_posix()}/{SPECS}/{stage}/{{wildcards.key}}.json 2> {{log}}"
        )


def _receipt(ref: Ref) -> str:
    return f"{STORE.as_posix()}/{ref}/{RECEIPT}"
