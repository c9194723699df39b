"""How a scenario's analyses split into steps. Planning imports this, so it stays light."""

import math
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise
from typing import TypeAlias

from wattworth.analyses.risk.settings import Risk
from wattworth.analyses.settings import Analyses, Scenario
from wattworth.analyses.sizing.settings import DesignGrid, Sizing
from wattworth.core.errors import InputError
from wattworth.core.settings import lookup
from wattworth.engine.evaluation import is_vector_key
from wattworth.engine.tasks import tasks_of
from wattworth.models.contract import model_named
from wattworth.models.project import Project
from wattworth.scenario.structure import schedule_of
from wattworth.scenario.variants import Variants


def physical_reach(base: Variants, key: str, values: Iterable[float]) -> int | None:
    """How many physical results another value of the key changes. None if none of these is another valid one."""
    own, reaches = {task.identity for task in tasks_of(base.project)}, []
    for value in values:
        with suppress(InputError):
            other = base.with_values({key: value}).project
            if lookup(other, key) != lookup(base.project, key):
                reaches.append(len({task.identity for task in tasks_of(other)} - own))
    return max(reaches, default=None)


STEP_SECONDS = 15.0
"""Long enough that a job's start is a small part of it."""

# Rough costs in seconds. They are constants, since a split that followed the machine would change the steps' keys.
_MONEY_DESIGN, _DISPATCHED_YEAR = 5e-5, 2e-5
_YEARLY_CALL, _HOURLY_CALL = 0.004, 0.03
_PHYSICAL_RESULT = 0.08
_SLOW_METRIC = 0.005
_TABLE_ROW = 1e-5
_CALLS_OF_A_SEARCH = 20


@dataclass(frozen=True)
class DesignStep:
    """A run of a sizing's designs. A job's key comes from its step, so one holds only what it reads."""

    base: Variants
    grid: DesignGrid
    first: int
    stop: int
    after: tuple[int, ...] = ()
    """The positions of the earlier steps whose folders it reads."""


@dataclass(frozen=True)
class DrawStep:
    """A run of a risk analysis's draws."""

    base: Variants
    risk: Risk
    first: int
    stop: int
    after: tuple[int, ...] = ()
    choosing: Analyses | None = None
    """The first of these steps finds the design that is to be assessed, and hands it to the others."""


Step: TypeAlias = DesignStep | DrawStep


def steps_of(scenario: Scenario) -> list[Step]:
    """The steps before the conclusion, which reads them all. It solves and moves single inputs by itself."""
    return [step for step, _ in timed_steps(scenario)]


def timed_steps(scenario: Scenario) -> list[tuple[Step, float]]:
    """Each step, and roughly how many seconds it takes."""
    designs = _design_steps(scenario, scenario.variants(), scenario.sizing) if scenario.sizing else []
    return designs + (_draw_steps(scenario, scenario.variants(), scenario.risk, len(designs)) if scenario.risk else [])


def call_seconds(project: Project, is_hourly: bool) -> float:
    """Roughly what one call of its model takes."""
    return _HOURLY_CALL + _slow_seconds(project) if project.model and is_hourly else _YEARLY_CALL


def _slow_seconds(project: Project) -> float:
    return model_named(str(project.kind)).slow_seconds(project)


def conclusion_seconds(scenario: Scenario, is_hourly: bool) -> float:
    """Roughly what it takes to search, to move single inputs, and to read and write every design and draw."""
    calls = 2 + (_CALLS_OF_A_SEARCH if scenario.solve else 0) + 2 * len(scenario.sensitivity or ())
    return calls * call_seconds(scenario, is_hourly) + scenario.trial_count * _TABLE_ROW


def _design_steps(scenario: Scenario, base: Variants, sizing: Sizing) -> list[tuple[Step, float]]:
    """The keys that reach furthest into the physics change slowest, so that each physical result is computed once."""
    reach, kind = _reach(scenario, base, "sizing"), scenario.kind
    order = sorted(sizing.vary, key=lambda key: (-reach[key], is_vector_key(kind, key)))
    grid = DesignGrid.of({key: sizing.vary[key] for key in order})

    def combinations(keys: Iterable[str]) -> int:
        return math.prod(grid.axes[key].count for key in keys)

    physical = combinations(key for key in order if reach[key])
    calls = combinations(key for key in order if not is_vector_key(kind, key))
    parts = _parts(seconds := _seconds(base, reach, grid.count, calls, physical))
    blocks = next(count for count in (physical, calls, grid.count) if count >= min(parts, grid.count))
    # The scenario's own values of these keys are never read, so an edit to them must not change a step.
    base = base.with_values({key: float(axis.at(0)) for key, axis in grid.axes.items()})
    spans = _spans(blocks, parts, grid.count // blocks)
    return [(DesignStep(base, grid, *span), seconds / len(spans)) for span in spans]


def _draw_steps(scenario: Scenario, base: Variants, risk: Risk, design_steps: int) -> list[tuple[Step, float]]:
    reach = _reach(scenario, base, "risk")

    def combinations(keys: Iterable[str]) -> int:
        return min(math.prod(len(risk.vary[key].choice or range(risk.draws)) for key in keys), risk.draws)

    physical = combinations(key for key in reach if reach[key])
    calls = combinations(key for key in reach if not is_vector_key(scenario.kind, key))
    parts = _parts(seconds := _seconds(base, reach, risk.draws, calls, physical))
    # More draws must not change the steps of the earlier ones.
    drawn = Risk(seed=risk.seed, vary=risk.vary)
    first, *others = _spans(risk.draws, parts, 1)
    choosing = Analyses.model_construct(sizing=scenario.sizing, solve=scenario.solve) if scenario.chosen_keys else None
    steps = [
        DrawStep(base, drawn, *first, tuple(range(design_steps)), choosing),
        *(DrawStep(base, drawn, *span, (design_steps,) if choosing else ()) for span in others),
    ]
    return [(step, seconds / len(steps)) for step in steps]


def _reach(scenario: Scenario, base: Variants, analysis: str) -> dict[str, int]:
    """For each key of an analysis, how many physical results a new value of it changes."""
    kind = scenario.kind
    return {
        varied.key: 0 if is_vector_key(kind, varied.key) else physical_reach(base, varied.key, varied.typical) or 0
        for varied in scenario.varied()
        if varied.analysis == analysis
    }


def _seconds(base: Variants, reach: Mapping[str, int], count: int, calls: int, physical: int) -> float:
    scenario = base.project
    physics = physical * max(reach.values(), default=0) * _PHYSICAL_RESULT
    call = call_seconds(scenario, tasks_of(scenario).origin is not None)
    if not (scenario.kind and model_named(scenario.kind).is_vectorised):
        return physics + count * call
    money_alone = reach and all(schedule_of(base.written, key) for key in reach)
    dispatch = _DISPATCHED_YEAR * scenario.horizon.years * 60 / scenario.step_minutes
    switches = {term.switch for term in model_named(scenario.kind).metrics if term.switch}
    dispatch += _SLOW_METRIC * sum(bool(lookup(scenario, f"model.{switch}")) for switch in switches)
    design = _MONEY_DESIGN if money_alone else max(dispatch, _MONEY_DESIGN)
    return physics + calls * call + count * (design + _slow_seconds(scenario))


def _parts(seconds: float) -> int:
    """Several steps come in an even number, so that two cores finish together."""
    return 1 if seconds <= STEP_SECONDS else 2 * math.ceil(seconds / STEP_SECONDS / 2)


def _spans(blocks: int, parts: int, block_size: int) -> list[tuple[int, int]]:
    """Nearly equal runs of whole blocks."""
    edges = sorted({blocks * part // parts * block_size for part in range(parts + 1)})
    return list(pairwise(edges))
