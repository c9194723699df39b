"""The rows of work that take each scenario from its weather to its appraisal."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from wattworth.analyses.settings import Scenario
from wattworth.analyses.steps import steps_of
from wattworth.engine.executor import STAGE_MODULES, Task
from wattworth.engine.tasks import tasks_of
from wattworth.models.registry import MODULES
from wattworth.pipeline.planning.graph import Graph, position_of, split
from wattworth.pipeline.stages.analyse import ConclusionWork, StepWork
from wattworth.pipeline.stages.appraise import AppraisalWork, ShardWork
from wattworth.pipeline.stages.physical import PhysicalWork
from wattworth.pipeline.store.entries import Ref

SCENARIOS_PER_SHARD = 512


@dataclass
class ResultLocation:
    """Where a scenario's result will be. One that shares a shard learns it when the shards are closed."""

    ref: Ref = ""
    position: int | None = None
    physical: tuple[Ref, ...] = ()


@dataclass(frozen=True)
class _Packed:
    settings: dict[str, Any]
    stored: dict[str, Ref]
    locations: list[ResultLocation] = field(default_factory=list)


class ScenarioRows:
    """Adds scenarios to a graph. Those without a folder of their own are packed, many to an entry."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._physical: dict[str, Ref] = {}
        self._packed: dict[tuple[str, ...], dict[str, _Packed]] = defaultdict(dict)

    def add(self, scenario: Scenario, settings: dict[str, Any], detail: bool, alone: bool) -> ResultLocation:
        """All the work for one scenario, whose dump is `settings`."""
        stored = {task.identity: self._task(task, alone) for task in tasks_of(scenario)}
        location, model = ResultLocation(physical=tuple(stored.values())), modules_of([scenario.kind])
        if scenario.has_analyses:
            location.ref = self._analyses(scenario, stored, model)
        elif detail:
            work = AppraisalWork(scenario.as_project(), stored)
            location.ref = self._graph.add("appraise", work, location.physical, alone, model)
        else:
            position = position_of(location.physical[:1], [settings, stored])
            self._packed[model].setdefault(position, _Packed(settings, stored)).locations.append(location)
        return location

    def close(self) -> None:
        """Split the packed scenarios into shards, by model, and tell each where its result will be."""
        for model, waiting in self._packed.items():
            for positions in split(sorted(waiting), SCENARIOS_PER_SHARD):
                members = [waiting[position] for position in positions]
                stored = {identity: ref for member in members for identity, ref in member.stored.items()}
                work = ShardWork(tuple(member.settings for member in members), stored)
                ref = self._graph.add("appraise", work, list(stored.values()), named=model)
                for position, member in enumerate(members):
                    for location in member.locations:
                        location.ref, location.position = ref, position

    def _task(self, task: Task, alone: bool) -> Ref:
        if task.identity not in self._physical:
            upstream = {name: self._physical[before.identity] for name, before in task.upstream.items()}
            work = PhysicalWork(task.stage, task.request, upstream)
            named = (STAGE_MODULES[task.stage], type(task.request).__module__)
            self._physical[task.identity] = self._graph.add(task.stage, work, list(upstream.values()), False, named)
        if alone:
            self._graph.give_own_job(self._physical[task.identity])
        return self._physical[task.identity]

    def _analyses(self, scenario: Scenario, stored: dict[str, Ref], model: tuple[str, ...]) -> Ref:
        """Their jobs may compute physical results themselves. The stored ones' keys stand for that code."""
        steps: list[Ref] = []
        for step in steps_of(scenario):
            earlier = tuple(steps[position] for position in step.after)
            work = StepWork(step, earlier, stored)
            steps.append(self._graph.add("evaluate", work, [*stored.values(), *earlier], named=model))
        conclusion = ConclusionWork(scenario, tuple(steps), stored)
        return self._graph.add("appraise", conclusion, [*stored.values(), *steps], named=model)


def modules_of(kinds: Iterable[str | None]) -> tuple[str, ...]:
    """Those of the models of these kinds, which a job imports by name."""
    return tuple(sorted({MODULES[kind] for kind in kinds if kind in MODULES}))
