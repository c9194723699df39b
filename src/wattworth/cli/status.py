"""`wattworth status`."""

from pathlib import Path

from wattworth.cli.terminal import counted
from wattworth.core.errors import some_of
from wattworth.pipeline.planning.preparation import require_study
from wattworth.pipeline.planning.status import status_of

_GROUPS_SHOWN = 25


def show_status(root: Path) -> None:
    """What changed, which scenarios that reaches, and the jobs that would run."""
    require_study(root)
    status = status_of(root)
    for name, how in status.changed.items():
        print(f"{how.capitalize()}: {name}")
    for (stages, causes), names in list(status.scenarios.items())[:_GROUPS_SHOWN]:
        print(f"\n{some_of(names)}\n  recomputes: {', '.join(stages)}\n  because: {'; '.join(causes)}")
    if left := sum(map(len, list(status.scenarios.values())[_GROUPS_SHOWN:])):
        print(f"\nAnd {counted(left, 'more scenario')}.")
    if status.removed:
        print(f"\nResults that would go: {some_of(status.removed)}")
    if status.jobs:
        stages_run = ", ".join(f"{count} {stage}" for stage, count in status.jobs.items())
        print(f"\nA run would start {counted(sum(status.jobs.values()), 'job')}: {stages_run}.")
    elif status.is_published:
        print("Nothing to recompute: the results are up to date.")
    else:
        print("Nothing to recompute: a run would publish stored results.")
