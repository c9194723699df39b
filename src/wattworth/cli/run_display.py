"""`wattworth run`: its progress, and its results on the terminal."""

import sys
from collections.abc import Sequence
from pathlib import Path

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

from wattworth.cli.terminal import as_typed, print_table
from wattworth.pipeline.paths import RESULTS
from wattworth.pipeline.planning.plan import Plan
from wattworth.pipeline.running import run_study
from wattworth.pipeline.store.outcome import RunOutcome
from wattworth.pipeline.workflow import RunFailedError
from wattworth.scenario.folder import GivenOverrides
from wattworth.scenario.names import folder_of

_WARNINGS_SHOWN = 10


def run_and_show(root: Path, given: GivenOverrides, profile: str | None, arguments: Sequence[str]) -> int:
    """Returns the exit code."""
    console = Console(stderr=True)
    columns = ("Running", BarColumn(), MofNCompleteColumn(), "jobs", TimeElapsedColumn())
    is_hidden = bool(arguments) or not console.is_terminal
    try:
        with Progress(*columns, console=console, transient=True, disable=is_hidden) as bar:
            task = bar.add_task("", total=None)
            ended = run_study(
                root, lambda done, total: bar.update(task, completed=done, total=total), given, profile, arguments
            )
    except RunFailedError as error:
        print(error, file=sys.stderr)
        return error.exit_code
    if ended is None:
        return 0
    plan, outcome = ended
    _show(outcome, plan)
    for name in (name for name in plan.proposals if name not in outcome.unmade):
        print(f"The proposal is {root / RESULTS / 'proposals' / folder_of(name)}.pdf")
    print(f"Run {plan.run_id}. The report is {root / RESULTS / 'report.html'}", flush=True)
    if outcome.exit_code:
        print(f"\n{outcome.failure_report()}", file=sys.stderr)
    return outcome.exit_code


def _show(outcome: RunOutcome, plan: Plan) -> None:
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
    if plan.overrides:
        print(f"Overridden in every scenario: {', '.join(as_typed(plan.overrides))}")
    for warning in (*plan.warnings, *outcome.warnings[:_WARNINGS_SHOWN]):
        print(f"Warning: {warning}")
    if len(outcome.warnings) > _WARNINGS_SHOWN:
        print("The report lists further warnings.")
