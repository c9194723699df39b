"""How a scenario's studies split into jobs. Planning imports this, so it stays light."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from wattworth.analyses.risk.settings import Risk
from wattworth.analyses.settings import Scenario
from wattworth.analyses.sizing.settings import DesignGrid, Sizing
from wattworth.engine.evaluation import is_vector_key
from wattworth.engine.tasks import tasks_of
from wattworth.models.registry import model_named
from wattworth.scenario.merge import assign
from wattworth.scenario.shapes import schedule_of
from wattworth.scenario.variants import Trial

STEP_SECONDS = 15.0
"""Long enough that a job's start is a small part of it."""

# Rough costs in seconds. They are constants, since a split that followed the machine would change the steps' keys.
_MONEY_DESIGN, _DISPATCHED_YEAR = 5e-5, 2e-5
_YEARLY_CALL, _HOURLY_CALL = 0.004, 0.03
_PHYSICAL_RESULT = 0.08


@dataclass(frozen=True)
class Step:
    """One job's work. Its key comes from these fields, the data and the code, so equal steps are shared."""

    settings: Mapping[str, Any]
    """The dump of as much of the scenario as the step reads."""
    work: Mapping[str, Any]
    """What to do with it, as JSON."""
    after: tuple[int, ...] = ()
    """The positions of the earlier steps whose folders it reads."""


def steps_of(scenario: Scenario) -> list[Step]:
    """The steps before the conclusion, which reads them all. It solves and moves single inputs by itself."""
    if not (scenario.sizing or scenario.risk):
        return []
    trial = Trial(scenario)
    steps = _design_steps(trial, scenario.sizing) if scenario.sizing else []
    return steps + (_draw_steps(trial, scenario.risk, len(steps)) if scenario.risk else [])


def _design_steps(trial: Trial, sizing: Sizing) -> list[Step]:
    """The keys that reach furthest into the physics change slowest, so that each physical result is computed once."""
    reach, kind = _reach(trial, "sizing"), trial.scenario.kind
    order = sorted(sizing.vary, key=lambda key: (-reach[key], is_vector_key(kind, key)))
    grid = DesignGrid.of({key: sizing.vary[key] for key in order})

    def combinations(keys: Iterable[str]) -> int:
        return math.prod(grid.axes[key].count for key in keys)

    physical = combinations(key for key in order if reach[key])
    calls = combinations(key for key in order if not is_vector_key(kind, key))
    parts = _parts(_seconds(trial, reach, grid.count, calls, physical))
    blocks = next(count for count in (physical, calls, grid.count) if count >= min(parts, grid.count))
    # The scenario's own values of these keys are never read, so an edit to them must not change a step.
    base = assign(trial.base, {key: axis.at(0) for key, axis in grid.axes.items()})
    work = {"vary": {key: axis.dump() for key, axis in grid.axes.items()}}
    return [Step(base, work | {"designs": span}) for span in _spans(blocks, parts, grid.count // blocks)]


def _draw_steps(trial: Trial, risk: Risk, design_steps: int) -> list[Step]:
    """The first of them finds the design that is to be assessed, and hands it to the others."""
    scenario, reach = trial.scenario, _reach(trial, "risk")

    def combinations(keys: Iterable[str]) -> int:
        return min(math.prod(len(risk.vary[key].choice or range(risk.draws)) for key in keys), risk.draws)

    physical = combinations(key for key in reach if reach[key])
    calls = combinations(key for key in reach if not is_vector_key(scenario.kind, key))
    parts = _parts(_seconds(trial, reach, risk.draws, calls, physical))
    work = {"risk": {name: value for name, value in risk.dump().items() if name != "draws"}}
    first, *others = (work | {"draws": span} for span in _spans(risk.draws, parts, 1))
    choosing = {name: value for name, value in scenario.dump().items() if name in ("sizing", "solve")}
    after = (design_steps,) if choosing else ()
    return [
        Step(trial.base | choosing, first, tuple(range(design_steps))),
        *(Step(trial.base, each, after) for each in others),
    ]


def _reach(trial: Trial, study: str) -> dict[str, int]:
    """For each key of a study, how many physical results a new value of it changes."""
    kind = trial.scenario.kind
    return {
        varied.key: 0 if is_vector_key(kind, varied.key) else trial.physical_reach(varied.key, varied.typical) or 0
        for varied in trial.scenario.varied()
        if varied.study == study
    }


def _seconds(trial: Trial, reach: Mapping[str, int], count: int, calls: int, physical: int) -> float:
    scenario = trial.scenario
    physics = physical * max(reach.values(), default=0) * _PHYSICAL_RESULT
    call = _HOURLY_CALL if scenario.model and tasks_of(scenario) else _YEARLY_CALL
    if not (scenario.kind and model_named(scenario.kind).vector_keys):
        return physics + count * call
    money_alone = reach and all(schedule_of(trial.base, key) for key in reach)
    dispatch = _DISPATCHED_YEAR * scenario.horizon.years * 60 / scenario.step_minutes
    return physics + calls * call + count * (_MONEY_DESIGN if money_alone else max(dispatch, _MONEY_DESIGN))


def _parts(seconds: float) -> int:
    """Several steps come in an even number, so that two cores finish together."""
    return 1 if seconds <= STEP_SECONDS else 2 * math.ceil(seconds / STEP_SECONDS / 2)


def _spans(blocks: int, parts: int, block_size: int) -> list[list[int]]:
    """Nearly equal runs of whole blocks."""
    edges = sorted({blocks * part // parts * block_size for part in range(parts + 1)})
    return [list(span) for span in pairwise(edges)]
