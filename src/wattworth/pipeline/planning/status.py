"""Look at a study without changing it: its faults, and what a run would recompute and why."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from wattworth.analyses.entries import Entry
from wattworth.analyses.study_folder import StudyFolder, once_each
from wattworth.billing.edges import step_notes
from wattworth.core.errors import InputError, Problem, some_of
from wattworth.core.result import ENERGY_ONLY
from wattworth.core.storage.digest import to_json
from wattworth.core.text import Note
from wattworth.engine.executor import Executor, Task
from wattworth.engine.tasks import tasks_of
from wattworth.pipeline.history.packages import naming_lost_models
from wattworth.pipeline.planning.differences import named_changes, setting_changes
from wattworth.pipeline.planning.graph import JOB_MODULE
from wattworth.pipeline.planning.plan import STAGES
from wattworth.pipeline.planning.planner import Draft, Planned, draft
from wattworth.pipeline.store.outcome import read_manifest
from wattworth.pipeline.store.publish import is_published, published_hashes
from wattworth.pipeline.store.results import Ref, Store, stage_of
from wattworth.report.proposal.rules import Proposals
from wattworth.scenario.folder import GivenOverrides, require_known_format

_CAUSES_SHOWN = 4


@dataclass(frozen=True)
class Status:
    """The work that is waiting."""

    jobs: int
    stages: list[str]
    """Those in which anything would be computed."""
    changed: dict[str, str]
    """Each file, preset, module and library that differs from the published run's."""
    scenarios: dict[tuple[tuple[str, ...], tuple[str, ...]], list[str]]
    """The names of the scenarios that would be recomputed, by their stages and the causes."""
    removed: list[str]
    edited: list[str]
    """The published files whose bytes have changed, by their paths under `results/`."""
    is_published: bool
    published_overrides: dict[str, Any]
    """Those of the published run, if they are not those that were planned with."""


def status_of(root: Path, given: GivenOverrides = ()) -> Status:
    """Plan the study, and set that against the store and the published run."""
    require_known_format(root)
    new, store = draft(root, given), Store(root)
    manifest = read_manifest(root) or {}
    earlier = _settings(manifest, store)
    missing = {ref for ref in new.graph.rows if not store.has(ref)}
    changed = _changed(manifest, new)
    outputs = manifest.get("outputs", {})
    scenarios = defaultdict(list)
    for scenario in new.scenarios:
        refs = [ref for ref in (*scenario.location.physical, scenario.location.ref) if ref in missing]
        causes = tuple(_causes(scenario, refs, earlier, changed, new))
        if refs and (causes or scenario.location.position is None):
            stages = tuple(dict.fromkeys(map(stage_of, refs)))
            scenarios[stages, causes or ("its stored result is gone",)].append(scenario.name)
    return Status(
        jobs=sum(not missing.isdisjoint(node.rows) for node in new.plan.nodes),
        stages=sorted(set(map(stage_of, missing)), key=STAGES.index),
        changed=changed,
        scenarios=scenarios,
        removed=sorted(earlier.keys() - {scenario.name for scenario in new.scenarios}),
        edited=[name for name, sha256 in published_hashes(root, outputs).items() if sha256 != outputs[name]],
        is_published=is_published(new.plan, store),
        published_overrides=then if (then := manifest.get("overrides", {})) != new.plan.overrides else {},
    )


def _settings(manifest: Mapping[str, Any], store: Store) -> dict[str, Any]:
    known = manifest and store.has_snapshot(manifest["resolved"])
    return dict(json.loads(store.snapshot_path(manifest["resolved"]).read_bytes())) if known else {}


def _changed(manifest: Mapping[str, Any], new: Draft) -> dict[str, str]:
    if not manifest:
        return {}
    code = named_changes(manifest["code"], new.plan.code)
    return {
        **named_changes(manifest["inputs"], new.plan.inputs),
        **{name: how for name, how in named_changes(manifest["presets"], new.plan.presets).items() if how == "changed"},
        **{name: how for name, how in code.items() if how == "changed"},
    }


def _causes(
    scenario: Planned, refs: list[Ref], earlier: Mapping[str, Any], changed: Mapping[str, str], new: Draft
) -> Iterator[str]:
    if not refs:
        return
    if scenario.name not in earlier:
        yield "not run before"
        return
    changes = [str(change) for change in setting_changes(earlier[scenario.name], scenario.settings)]
    yield from changes[:_CAUSES_SHOWN]
    if len(changes) > _CAUSES_SHOWN:
        yield f"and {len(changes) - _CAUSES_SHOWN} more settings"
    used = {name for ref in refs for name in new.graph.code.parts(JOB_MODULE, *new.graph.rows[ref].modules)}
    if modules := [name for name in changed if name in used]:
        yield f"the code of {some_of(modules)} changed"


@dataclass
class Findings:
    """What was understood of a study that has no faults."""

    models: Counter[str] = field(default_factory=Counter)
    notes: dict[Note, None] = field(default_factory=dict)
    invalid_points: dict[str, str] = field(default_factory=dict)


def check(root: Path, given: GivenOverrides = ()) -> Findings:
    """Raises InputError with the faults of the settings and of the files together."""
    require_known_format(root)
    findings, executor, study = Findings(), Executor(), StudyFolder(root, given)
    problems: list[Problem] = []
    tried: dict[str, tuple[Problem, ...]] = {}
    try:
        for entry in Proposals(study.files).watching(naming_lost_models(study.entries(), root)):
            if entry.scenario is None:
                findings.invalid_points[entry.name] = str(entry.problems[0])
                continue
            findings.models[entry.scenario.kind or ENERGY_ONLY] += 1
            findings.notes |= dict.fromkeys(step_notes(entry.scenario.edges, entry.scenario.given_step_minutes))
            findings.notes |= dict.fromkeys(Note("warning", text, entry.own.place) for text in entry.warnings)
            for task in tasks_of(entry.scenario):
                if (kind := _kind_of(task)) not in tried:
                    tried[kind] = _read(task, executor, findings)
                problems += [_located(problem, entry) for problem in tried[kind]]
                if tried[kind]:
                    break
    except InputError as error:
        problems = [*error.problems, *problems]
    if problems:
        raise InputError(*once_each(problems))
    return findings


def _kind_of(task: Task) -> str:
    """Tasks with no file of their own that differ only in numbers ask the same of the data, so one stands for all."""
    if not task.upstream or "sha256:" in to_json(request := task.request.dump()):
        return task.identity
    return to_json([task.stage, _without_numbers(request), [_kind_of(before) for before in task.upstream.values()]])


def _without_numbers(dumped: Any) -> Any:
    if isinstance(dumped, dict):
        return {key: _without_numbers(value) for key, value in dumped.items()}
    return None if isinstance(dumped, float | list) else dumped


def _read(task: Task, executor: Executor, findings: Findings) -> tuple[Problem, ...]:
    try:
        findings.notes |= dict.fromkeys(executor.signals(task).notes)
    except InputError as error:
        return error.problems
    return ()


def _located(problem: Problem, entry: Entry) -> Problem:
    return entry.own.claim(entry.stack.locate(problem))
