"""One run of a study, from taking its lock to reading how it ended."""

import sys
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from wattworth.pipeline.paths import SNAKEFILE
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


def run_study(
    root: Path,
    progress: Callable[[int, int], None],
    given: GivenOverrides = (),
    profile: str | None = None,
    arguments: Sequence[str] = (),
) -> tuple[Plan, RunOutcome] | None:
    """Plan, run and publish. None if the arguments for Snakemake asked for less. Raises RunFailedError."""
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
            run_logged(command, launch, partial(_plan, root, given), progress)
        plan = _published_plan(store)
        if not arguments and not (plan and is_settled(plan, store)) and (planned := Plan.load(root)):
            # The study's own default target did not ask for the results.
            command = snakemake_command(root, Path(SNAKEFILE), folder, ())
            run_logged(command, launch, partial(set_flags, planned, root, root), progress)
            plan = _published_plan(store)
        return (plan, RunOutcome.read(store, plan)) if plan else None
    except RunFailedError as error:
        state = "Its results are published." if _published_plan(store) else "The earlier results are unchanged."
        raise RunFailedError(f"{error}\nThe run failed. {state}".lstrip(), error.exit_code) from None
    finally:
        lock.release()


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
