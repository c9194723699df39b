"""The rows of work that take each scenario from its weather to its appraisal."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

from wattworth.analyses.settings import Scenario
from wattworth.analyses.steps import steps_of
from wattworth.engine.tasks import STAGE_MODULES, Task, tasks_of
from wattworth.models.registry import MODULES
from wattworth.pipeline.planning.graph import Graph, position_of, split
from wattworth.pipeline.store.entries import Ref

SCENARIOS_PER_SHARD = 512
STAGES = "wattworth.pipeline.stages"


@dataclass
class ResultLocation:
    """Where a scenario's result will be. One that shares a shard learns it when the shards are closed."""

    ref: Ref = ""
    position: int | None = None
    physical: tuple[Ref, ...] = ()


class ScenarioRows:
    """Adds scenarios to a graph. Those without a folder of their own are packed, many to an entry."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._physical: dict[str, Ref] = {}
        self._packed: dict[tuple[str, ...], dict[str, tuple[dict[str, Any], list[ResultLocation]]]] = defaultdict(dict)

    def add(self, scenario: Scenario, settings: dict[str, Any], detail: bool, alone: bool) -> ResultLocation:
        """All the work for one scenario, whose dump is `settings`."""
        stored = {task.identity: self._task(task, alone) for task in tasks_of(scenario).values()}
        seat = ResultLocation(physical=tuple(stored.values()))
        model = (MODULES[scenario.kind],) if scenario.kind else ()
        work = {"settings": settings, "stored": stored}
        if scenario.is_study:
            seat.ref = self._study(scenario, work, model)
        elif detail:
            seat.ref = self._graph.add("appraise", (f"{STAGES}.appraise", *model), work, seat.physical, alone)
        else:
            self._packed[model].setdefault(position_of(seat.physical[:1], work), (work, []))[1].append(seat)
        return seat

    def close(self) -> None:
        """Split the packed scenarios into shards, by model, and give each its seat."""
        for model, waiting in self._packed.items():
            for positions in split(sorted(waiting), SCENARIOS_PER_SHARD):
                members = [waiting[position] for position in positions]
                stored = {identity: ref for work, _ in members for identity, ref in work["stored"].items()}
                shard = {"scenarios": [work["settings"] for work, _ in members], "stored": stored}
                ref = self._graph.add("appraise", (f"{STAGES}.shard", *model), shard, list(stored.values()))
                for position, (_, seats) in enumerate(members):
                    for seat in seats:
                        seat.ref, seat.position = ref, position

    def _task(self, task: Task, alone: bool) -> Ref:
        if task.identity not in self._physical:
            upstream = {name: self._physical[before.identity] for name, before in task.upstream.items()}
            request, module = type(task.request), STAGE_MODULES[task.stage]
            work = {
                "module": module,
                "class": [request.__module__, request.__name__],
                "request": task.request.dump(),
                "upstream": upstream,
            }
            modules = (f"{STAGES}.physical", module, request.__module__)
            self._physical[task.identity] = self._graph.add(task.stage, modules, work, list(upstream.values()), False)
        if alone:
            self._graph.give_own_job(self._physical[task.identity])
        return self._physical[task.identity]

    def _study(self, scenario: Scenario, work: dict[str, Any], model: tuple[str, ...]) -> Ref:
        """A study's jobs may compute physical results themselves. The stored ones' keys stand for that code."""
        physical = list(work["stored"].values())
        steps: list[Ref] = []
        for step in steps_of(scenario):
            earlier = [steps[position] for position in step.after]
            own = {"settings": step.settings, "step": step.work, "earlier": earlier, "stored": work["stored"]}
            steps.append(self._graph.add("evaluate", (f"{STAGES}.evaluate", *model), own, physical + earlier))
        return self._graph.add("appraise", (f"{STAGES}.conclude", *model), work | {"steps": steps}, physical + steps)
