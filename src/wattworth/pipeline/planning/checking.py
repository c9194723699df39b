"""Validate a study and read its data files, without appraising or storing anything."""

from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from wattworth.analyses.study_folder import Entry, StudyFolder, once_each
from wattworth.core.errors import InputError, Problem
from wattworth.core.result import ENERGY_ONLY
from wattworth.core.storage.digest import to_json
from wattworth.core.text import Note
from wattworth.engine.executor import Executor, Task
from wattworth.engine.tasks import tasks_of
from wattworth.scenario.folder import require_known_format


@dataclass
class Findings:
    """What was understood of a study that has no faults."""

    models: Counter[str] = field(default_factory=Counter)
    notes: dict[Note, None] = field(default_factory=dict)
    invalid_points: dict[str, str] = field(default_factory=dict)


def check(root: Path) -> Findings:
    """Raises InputError with the faults of the settings and of the files together."""
    require_known_format(root)
    findings, executor = Findings(), Executor()
    problems: list[Problem] = []
    tried: dict[str, tuple[Problem, ...]] = {}
    try:
        for entry in StudyFolder(root).entries():
            if entry.scenario is None:
                findings.invalid_points[entry.name] = str(entry.problems[0])
                continue
            findings.models[entry.scenario.kind or ENERGY_ONLY] += 1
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
