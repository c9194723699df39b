"""Keep Snakemake from deleting a user's files along with the published ones, which it takes for a rule's own."""

import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from wattworth.core.errors import Problem, some_of
from wattworth.pipeline.paths import RESULTS
from wattworth.pipeline.store.ownership import listed_outputs, users_files

PUBLISHED = "wattworth_published"
"""The flag of an output that publishing writes."""


def guard_outputs(workflow: Any, root: Path) -> None:
    """Snakemake has no setting for either guard, and makes the objects that they go on after reading the Snakefile."""
    prepare = workflow._prepare_dag

    def prepared(*arguments: Any, **options: Any) -> None:
        prepare(*arguments, **options)
        _never_put_back(workflow, root)
        _refuse_to_delete(workflow, root)

    workflow._prepare_dag = prepared


def _never_put_back(workflow: Any, root: Path) -> None:
    """After a failed job Snakemake would delete its outputs, and copy back those of before.

    Publishing undoes its own failures. The copy would mix two runs' tables, and lose a folder's links and newest files.
    """
    back_up, restore = workflow.persistence.backup_output, workflow.persistence.restore_output
    workflow.persistence.backup_output = lambda path: path in _published(workflow, root) or back_up(path)
    workflow.persistence.restore_output = lambda path: (
        path.exists() if path in _published(workflow, root) else restore(path)
    )


def _refuse_to_delete(workflow: Any, root: Path) -> None:
    """`--delete-all-output` would remove a folder whole, and a workbook whatever was typed into it."""
    clean = workflow.dag.clean

    async def cleaned(only_temp: bool = False, dryrun: bool = False) -> None:
        listing = listed_outputs(root)
        outputs = () if only_temp else (path.relative_to(root / RESULTS) for path in _published(workflow, root))
        if own := sorted({str(path) for name in outputs for path in users_files(root, name.as_posix(), listing)}):
            what = f"This would delete what no run can make again: {some_of(own)}."
            print(Problem(what, "Move or delete that yourself first.", place="--delete-all-output"), file=sys.stderr)
            raise SystemExit(2)
        await clean(only_temp=only_temp, dryrun=dryrun)

    workflow.dag.clean = cleaned


def _published(workflow: Any, root: Path) -> Iterator[Path]:
    paths = (Path(output) for job in workflow.dag.jobs for output in job.output if output.flags.get(PUBLISHED))
    return (path for path in paths if path.is_relative_to(root / RESULTS))
