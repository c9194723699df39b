"""What the workflow's Snakefile needs: the study planned, and each rule's files and arguments."""

import gc
import shutil
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from copy import deepcopy
from functools import partial
from pathlib import Path
from typing import Any, NoReturn

from filelock import BaseFileLock

from wattworth.core.errors import ChangedFileError, InputError, Problem, suggest
from wattworth.pipeline.output_guard import PUBLISHED, guard_outputs
from wattworth.pipeline.paths import LOGS, MANIFEST, RESULTS
from wattworth.pipeline.planning.flags import FLAGS, OUTCOME_FLAG, STAMP, all_jobs, is_due, set_flags
from wattworth.pipeline.planning.plan import SHARED, STAGES, Plan
from wattworth.pipeline.planning.preparation import BusyError, is_study, lock_study, prepare, require_study
from wattworth.pipeline.store.ownership import our_tops
from wattworth.pipeline.store.results import DamagedStoreError, Ref, stage_of
from wattworth.pipeline.workflow import Launch
from wattworth.scenario.folder import GivenOverrides

_LOCKS: dict[Path, BaseFileLock] = {}
"""Held until Snakemake ends."""
_PLANNED: dict[Path, tuple[Mapping[str, Any], "PlannedRun"]] = {}
"""Snakemake reads a module's Snakefile once for each `use rule`."""
_PYTHON = (sys.executable, "-P", "-m")
"""-P keeps the study's own files off the import path."""
_REPORTED = [
    "scenarios/{scenario,[^/]+}/report.html",
    "scenarios/{scenario,[^/]+}/figures/{figure,[^/]+}.png",
    "figures/{figure,[^/]+}.png",
]


class PlannedRun:
    """One study's plan. Its paths count from the study, since Snakemake puts a module's prefix before them.

    A command is a function of its rule's `output`. Snakemake does not track those, so Python at another path reruns
    nothing.
    """

    stages, job_rules = STAGES, (*STAGES, SHARED)
    stamp, outcome = STAMP.as_posix(), OUTCOME_FLAG.as_posix()

    def __init__(self, root: Path, plan: Plan, is_launched: bool) -> None:
        self._root, self._plan, self._is_launched, self._jobs = root, plan, is_launched, all_jobs(plan)

    @property
    def results(self) -> list[str]:
        """All that a whole run makes. `wattworth run` tells of failures itself, so one job less serves it."""
        outcome = [] if self._is_launched and is_due(self._root) else [self.outcome]
        return [*self.flags_of(), (RESULTS / "report.html").as_posix(), MANIFEST.as_posix(), *outcome]

    @property
    def reported(self) -> dict[str, Any]:
        """How `snakemake --report` finds and lists the pages and figures under `results/`."""
        return {
            "patterns": _REPORTED,
            "category": lambda found: "Scenarios" if found.get("scenario") else "Study",
            "subcategory": lambda found: "{scenario}" if found.get("scenario") else None,
            "labels": lambda found: {"Shows": "{figure}" if found.get("figure") else "the whole page"},
        }

    def flags_of(self, stage: str | None = None) -> list[str]:
        """The outputs of the jobs of one stage, or of all."""
        return [_flag(node.ref) for node in (self._plan.jobs_of(stage) if stage else self._plan.nodes)]

    def needs(self, rule: str) -> Callable[[Any], list[str]]:
        """A rule's input function. A finished job does not wait for an earlier one, which would run it again."""

        def flags(wildcards: Any) -> list[str]:
            node = self._jobs[f"{rule}/{wildcards.key}"]
            return [_flag(ref) for ref in node.needs if self._is_done(ref) or not self._is_done(node.ref)]

        return flags

    def flag(self, rule: str) -> str:
        """A rule's output pattern."""
        return _flag(f"{rule}/{{key,[0-9a-f]+}}")

    def log(self, rule: str) -> str:
        """A rule's log pattern."""
        return f"{LOGS.as_posix()}/{rule}/{{key}}.log"

    def job(self, rule: str) -> Callable[[Any, Any], list[str]]:
        """A rule's command: the study, the job's spec and the stages to make of it."""

        def command(wildcards: Any, output: Any) -> list[str]:
            own, shared = f"{rule}/{wildcards.key}", f"{SHARED}/{wildcards.key}"
            stages = dict.fromkeys(map(stage_of, self._jobs[own].rows))
            return [
                *_PYTHON,
                "wattworth.pipeline.job",
                str(self._root),
                shared if shared in self._jobs else own,
                *stages,
            ]

        return command

    def publish(self, wildcards: Any, output: Any) -> list[str]:
        """The command that publishes this plan."""
        quiet = ["--quiet"] * self._is_launched
        return [*_PYTHON, "wattworth.pipeline.store.publish", self._plan.run_id, str(self._root), *quiet]

    def published(self, output: Any) -> Any:
        """An output that publishing writes, and Snakemake must neither delete nor put back."""
        from snakemake.io import flag

        return flag(flag(output, "update"), PUBLISHED)

    def lists_folder(self, wildcards: Any, output: Any) -> list[str]:
        """The command that fails unless the run published a folder, which a user's file may have kept in place."""
        return ["grep", "-qF", f'"{wildcards.published}/', str(self._root / MANIFEST)]

    def _is_done(self, job: Ref) -> bool:
        return (self._root / FLAGS / job).exists()


def planned_run(workflow: Any, config: Mapping[str, Any]) -> PlannedRun:
    """The study where Snakemake runs, or under a module's prefix. Only Snakemake's main process plans."""
    if not (workflow.deployment_settings.conda_base_path or shutil.which("conda")):
        # With `--sdm conda`, Snakemake would ask conda for this before any job, also one that names no environment.
        workflow.deployment_settings.conda_base_path = Path(sys.prefix)
    try:
        root = _root(workflow)
        if root not in _PLANNED:
            launch = Launch.of_this_process()
            given = launch.given if launch else ()
            launch = launch if launch and launch.root == str(root.resolve()) else None
            plan = _planned(root, config, given, launch) if workflow.is_main_process else Plan.load(root)
            if plan is None:
                raise DamagedStoreError("The plan of this run has gone from results/. Run again.")
            _PLANNED[root] = deepcopy(config), PlannedRun(root, plan, launch is not None)
            _refuse_once_read(workflow, partial(_slips, workflow, workflow.modifier, root, _PLANNED[root][0]))
            guard_outputs(workflow, root)
        elif _PLANNED[root][0] != config:
            what = "Two modules with different configs would write their results here."
            raise InputError(Problem(what, "Give each its own prefix.", place=str(root / RESULTS)))
    except (InputError, BusyError, ChangedFileError, DamagedStoreError, OSError) as error:
        _stop(error)
    return _PLANNED[root][1]


def _root(workflow: Any) -> Path:
    manifest = Path(workflow.modifier.path_modifier.replace_prefix(MANIFEST.as_posix()))
    if manifest.parent.name != RESULTS.name:
        what = f"This would move {RESULTS}/ to {manifest.parent}/, but a study's results have that one name."
        raise InputError(Problem(what, "Use prefix instead.", place="replace_prefix"))
    return manifest.parents[1]


def _planned(root: Path, config: Mapping[str, Any], given: GivenOverrides, launch: Launch | None) -> Plan | None:
    """`--set` reaches every module, but a `launch` holds the lock of its own study alone."""
    gc.freeze()  # Snakemake's imports stay to the end, so the collector need not pass over them again.
    own = _overrides_in(config)
    if launch and launch.wait_for_plan() and not own:
        return Plan.load(root)
    source = root if is_study(root) or not is_study(Path()) else Path()
    require_study(source)
    if source != root:
        print(f"wattworth: {root} has no config/scenarios/, so it gets the results of the study here.", file=sys.stderr)
    if launch is None:
        _LOCKS[root] = lock_study(root)
    plan = prepare(root, [*own, *given], source)
    set_flags(plan, root, Path())
    for warning in () if launch else plan.warnings:
        print(f"Warning: {warning}", file=sys.stderr)
    return plan


def _overrides_in(config: Mapping[str, Any]) -> GivenOverrides:
    """The scenario keys of Snakemake's config. One line names the others."""
    values = _scenario_values(config)
    if others := [str(key) for key in config if key not in values]:
        from wattworth.analyses.entries import TOP_KEYS

        hints = [hint for key in others if (hint := suggest(key, TOP_KEYS)).startswith("Did")]
        told = f"These config keys are no scenario keys, and are left to your own rules: {', '.join(others)}."
        print(told, *hints[:1], file=sys.stderr)
    return [("--config or --configfile", values)] if values else []


def _scenario_values(config: Mapping[str, Any]) -> dict[str, Any]:
    if not config:
        return {}
    from wattworth.analyses.entries import TOP_KEYS
    from wattworth.scenario.overrides import from_snakemake

    return {key: from_snakemake(value) for key, value in config.items() if str(key).partition(".")[0] in TOP_KEYS}


def _refuse_once_read(workflow: Any, slips: Callable[[], Iterable[Problem]]) -> None:
    """Snakemake calls `check` after the whole Snakefile. No rule could ask, as a slip keeps ours out of the run."""
    check = workflow.check

    def checked() -> None:
        check()
        if problems := list(slips()):
            _stop(InputError(*problems))

    workflow.check = checked


def _slips(workflow: Any, module: Any, root: Path, planned: Mapping[str, Any]) -> Iterator[Problem]:
    """What in a user's Snakefile would give stale numbers without a word."""
    then, now = _scenario_values(planned), _scenario_values(module.globals["config"])
    for key in (key for key in then | now if then.get(key) != now.get(key)):
        what = "came into the config after the workflow was included, too late to override anything."
        yield Problem(what, "Put `configfile:` above `include:`.", key, "Snakefile")
    results, ours = (root / RESULTS).resolve(), our_tops(root)
    for rule in workflow.rules:
        for written in map(str, filter(_is_users_path, rule.input)):
            if not (path := Path(written).resolve()).is_relative_to(results):
                continue
            within = path.relative_to(results).as_posix()
            declared = module.path_modifier.replace_prefix(f"{RESULTS}/{'report.html' if path == results else within}")
            if written.rstrip("/") != declared and (path == results or within.partition("/")[0] in ours):
                what = f"The input {written} would not wait for the run, since Snakemake matches paths as text."
                yield Problem(what, f"Write {declared}.", place=f"rule {rule.name}")


def _is_users_path(given: Any) -> bool:
    """An input that is no function, nor the folder that `publish` marks for the report."""
    return isinstance(given, str) and "report" not in getattr(given, "flags", ())


def _stop(error: Exception) -> NoReturn:
    print(error, file=sys.stderr)
    raise SystemExit(2 if isinstance(error, InputError) else 1)


def _flag(job: Ref) -> str:
    return f"{FLAGS.as_posix()}/{job}"
