"""`wattworth run`."""

import sys
from collections.abc import Sequence
from pathlib import Path

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

from wattworth.cli.terminal import print_table
from wattworth.pipeline.paths import RESULTS
from wattworth.pipeline.planning.preparation import lock_study, prepare, require_study
from wattworth.pipeline.store.outcome import RunOutcome
from wattworth.pipeline.store.publish import FINISHED
from wattworth.pipeline.store.results import Store
from wattworth.pipeline.workflow import profile_folder, run_in_view, run_logged, snakemake_command

_WARNINGS_SHOWN = 10


def run_study(root: Path, profile: str | None, arguments: Sequence[str]) -> int:
    """Plan, run and show the results. Returns the exit code."""
    require_study(root)
    command = snakemake_command(root, profile_folder(root, profile) if profile else None, arguments)
    lock = lock_study(root)
    try:
        plan = prepare(root)
        (root / FINISHED).unlink(missing_ok=True)
        if arguments:
            run_in_view(command, root)
        else:
            _run_with_progress(command, root)
        if not (root / FINISHED).exists():
            return 0
        outcome = RunOutcome.read(Store(root), plan.tables)
    finally:
        lock.release()
    _show(outcome)
    print(f"Run {plan.run_id}. The report is {root / RESULTS / 'report.html'}", flush=True)
    if outcome.failures:
        print(f"\n{outcome.failure_report()}", file=sys.stderr)
    return outcome.exit_code


def _run_with_progress(command: Sequence[str], root: Path) -> None:
    console = Console(stderr=True)
    columns = ("Running", BarColumn(), MofNCompleteColumn(), "jobs", TimeElapsedColumn())
    with Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("", total=None)
        run_logged(command, root, lambda done, total: bar.update(task, completed=done, total=total))


def _show(outcome: RunOutcome) -> None:
    headings, *rows = outcome.table
    print_table(headings, rows, text_columns=2)
    if outcome.synthetic:
        print("* On synthetic weather.")
    if outcome.count > len(rows):
        print(f"And {outcome.count - len(rows):,} more scenarios, in the report and in metrics.parquet.")
    for finding in outcome.findings:
        print(finding)
    if outcome.invalid_points:
        print(f"Invalid points of sweeps: {outcome.invalid_points:,}. The report and metrics.parquet give the reasons.")
    for warning in outcome.warnings[:_WARNINGS_SHOWN]:
        print(f"Warning: {warning}")
    if len(outcome.warnings) > _WARNINGS_SHOWN:
        print("The report lists further warnings.")
