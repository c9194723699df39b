"""`wattworth run`."""

import sys
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

from wattworth.cli.terminal import as_typed, print_table
from wattworth.pipeline.paths import RESULTS, SNAKEFILE
from wattworth.pipeline.planning.flags import STAMP, set_flags
from wattworth.pipeline.planning.plan import Plan
from wattworth.pipeline.planning.preparation import lock_study, prepare, require_study
from wattworth.pipeline.store.outcome import RunOutcome
from wattworth.pipeline.store.publish import is_published, is_settled
from wattworth.pipeline.store.results import Store
from wattworth.pipeline.workflow import (
    INCLUSION,
    Launch,
    RunFailedError,
    own_snakefile,
    profile_folder,
    run_in_view,
    run_logged,
    snakemake_command,
)
from wattworth.scenario.folder import GivenOverrides
from wattworth.scenario.names import folder_of

_WARNINGS_SHOWN = 10


def run_study(root: Path, given: GivenOverrides, profile: str | None, arguments: Sequence[str]) -> int:
    """Plan, run and show the results. Returns the exit code."""
    require_study(root)
    launch, store, snakefile = Launch(str(root.resolve()), given), Store(root), _snakefile(root)
    folder = profile_folder(root, profile) if profile else None
    lock = lock_study(root)
    try:
        (root / STAMP).unlink(missing_ok=True)
        command = snakemake_command(root, snakefile, folder, arguments)
        if arguments:
            run_in_view(command, launch)
        else:
            _run_with_progress(command, launch, partial(_plan, root, given))
        plan = _published_plan(store)
        if not arguments and not (plan and is_settled(plan, store)) and (planned := Plan.load(root)):
            # The study's own default target did not ask for the results.
            command = snakemake_command(root, Path(SNAKEFILE), folder, ())
            _run_with_progress(command, launch, partial(set_flags, planned, root, root))
            plan = _published_plan(store)
        if plan is None:
            return 0
        outcome = RunOutcome.read(store, plan)
    except RunFailedError as error:
        state = "Its results are published." if _published_plan(store) else "The earlier results are unchanged."
        print(f"{error}\nThe run failed. {state}".lstrip(), file=sys.stderr)
        return error.exit_code
    finally:
        lock.release()
    _show(outcome, plan)
    for name in (name for name in plan.proposals if name not in outcome.unmade):
        print(f"The proposal is {root / RESULTS / 'proposals' / folder_of(name)}.pdf")
    print(f"Run {plan.run_id}. The report is {root / RESULTS / 'report.html'}", flush=True)
    if outcome.exit_code:
        print(f"\n{outcome.failure_report()}", file=sys.stderr)
    return outcome.exit_code


def _snakefile(root: Path) -> Path:
    """A Snakefile that does not include the workflow may be for something else, so it is not run."""
    if (own := own_snakefile(root)) and all(word.encode() in own.read_bytes() for word in INCLUSION.split(".")):
        return own
    if own:
        print(f"{own} is not run, since it lacks `import wattworth` and `include: {INCLUSION}`.", file=sys.stderr)
    return Path(SNAKEFILE)


def _plan(root: Path, given: GivenOverrides) -> None:
    set_flags(prepare(root, given), root, root)


def _published_plan(store: Store) -> Plan | None:
    """The plan of this run, if it got so far. A dry run, or the target of one stage, does not."""
    plan = Plan.load(store.root) if (store.root / STAMP).exists() else None
    return plan if plan and is_published(plan, store) else None


def _run_with_progress(command: Sequence[str], launch: Launch, plan: Callable[[], None]) -> None:
    console = Console(stderr=True)
    columns = ("Running", BarColumn(), MofNCompleteColumn(), "jobs", TimeElapsedColumn())
    with Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("", total=None)
        run_logged(command, launch, plan, lambda done, total: bar.update(task, completed=done, total=total))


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
