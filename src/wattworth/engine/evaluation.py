"""The one path from settings to an appraisal: for a single run, the rows of a table and the designs of an analysis."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fnmatch import fnmatchcase
from functools import cache, partial
from itertools import product
from typing import Any, TypeAlias

import numpy as np

from wattworth.billing.edges import step_notes
from wattworth.core.arrays import NO_CHANCE, Chance, Flags, Floats, Ints
from wattworth.core.errors import DesignError, InputError, Problem, RefusedError
from wattworth.core.quantities import Number
from wattworth.core.result import DesignResults, Result
from wattworth.core.schedule import SCHEDULE_PARTS
from wattworth.core.storage.digest import to_json
from wattworth.engine.appraisal import appraise_designs, appraise_one
from wattworth.engine.executor import Executor
from wattworth.engine.tasks import MeteredSizes, tasks_of
from wattworth.models.case import Case, Energy
from wattworth.models.contract import model_named
from wattworth.models.project import Project
from wattworth.scenario.structure import declared, schedule_of
from wattworth.scenario.variants import Variants

DESIGNS_PER_CALL = 4096
_Appraise: TypeAlias = Callable[[Case], DesignResults]


@dataclass(frozen=True)
class Part:
    """The answer for some of the designs that were asked for: their results, or the reason why they have none."""

    positions: Ints
    results: DesignResults | None = None
    problems: tuple[Problem, ...] = ()


@dataclass(frozen=True)
class Evaluator:
    """Appraises projects, and keeps their physical results. No number depends on which designs are asked together."""

    executor: Executor = field(default_factory=Executor)
    planned: Callable[[], Case] | None = None

    def energy(self, project: Project) -> Energy:
        """The results of the project's physical stages, with what there is to say of their step."""
        energy = Energy.of(tasks_of(project), self.executor.signals)
        # The weather is shared among tariffs, so its stage cannot say this.
        if energy.origin and (notes := step_notes(project.edges, project.given_step_minutes)):
            return replace(energy, origin=replace(energy.origin, notes=energy.origin.notes + notes))
        return energy

    def one(self, project: Project) -> Result:
        """A single design, with its tables and charts."""
        return appraise_one(Case(project, self.energy(project)))

    def rows(self, rows: Sequence[Variants]) -> Iterator[Part]:
        """Valid projects of any kind. Those that differ only where their model allows it share a call."""
        groups: dict[str, list[tuple[int, dict[str, float]]]] = defaultdict(list)
        for position, row in enumerate(rows):
            numbers: dict[str, float] = {}
            groups[to_json(_without_numbers(row.written, "", row.kind, numbers))].append((position, numbers))
        for members in groups.values():
            positions = np.array([position for position, _ in members])
            columns = {key: np.array([numbers[key] for _, numbers in members], dtype=float) for key in members[0][1]}
            varied = {key: values for key, values in columns.items() if (values != values[0]).any()}
            yield from self._together(rows[positions[0]], positions, varied, NO_CHANCE, appraise_designs)

    def settled(self, plan: Variants) -> "Evaluator":
        """One whose designs are ways in which this plan may turn out. See `Case.planned`."""
        return replace(self, planned=lambda: Case(plan.project, self.energy(plan.project)))

    def designs(
        self, base: Variants, values: Mapping[str, Floats], chance: Chance = NO_CHANCE, with_irr: bool = True
    ) -> Iterator[Part]:
        """`base` with one value of each dotted key per design. The results come in any order, without remarks."""
        vector = {key: column for key, column in values.items() if is_vector_key(base.kind, key)}
        usable = np.ones(max([chance.count, *map(len, values.values())]), dtype=bool)
        for key, column in vector.items():
            yield from _out_of_bounds(base.bounds(key), key, column, usable)
        others = [column for key, column in values.items() if key not in vector]
        appraise = partial(appraise_designs, noted=False, with_irr=with_irr)
        for positions in _alike(np.flatnonzero(usable), others):
            first = base.with_values({key: float(column[positions[0]]) for key, column in values.items()})
            varied = {key: column[positions] for key, column in vector.items()}
            yield from self._together(first, positions, varied, chance.take(positions), appraise)

    def _together(
        self, first: Variants, positions: Ints, varied: Mapping[str, Floats], chance: Chance, appraise: _Appraise
    ) -> Iterator[Part]:
        try:
            sizes = _differing_metered_sizes(first.project, varied)
            whole = (
                None if sizes else Case(first.project, self.energy(first.project), varied, chance, planned=self.planned)
            )
        except InputError as error:
            yield Part(positions, problems=error.problems)
            return
        if whole is None:
            # These designs have different loads, so only those with the same existing plant share their energy.
            for chosen in _alike(np.arange(len(positions)), sizes):
                own = {key: values[chosen] for key, values in varied.items()}
                leader = first.with_values({key: float(values[0]) for key, values in own.items()})
                yield from self._together(leader, positions[chosen], own, chance.take(chosen), appraise)
            return
        size = DESIGNS_PER_CALL if first.kind and model_named(first.kind).is_vectorised else 1
        size = len(positions) if whole.count == 1 else size
        for start in range(0, len(positions), size):
            chosen = np.arange(start, min(start + size, len(positions)))
            yield from _parts(whole.take(chosen), positions[chosen], appraise)


def _differing_metered_sizes(project: Project, varied: Mapping[str, Floats]) -> list[Floats]:
    """The sizes of an existing plant behind a meter in which these designs differ."""
    if MeteredSizes.of(project) is None:
        return []
    sizes = MeteredSizes.of(Case(project, Energy(), varied).project) or ()
    return [each for each in sizes if (each != each[0]).any()]


def _parts(case: Case, positions: Ints, appraise: _Appraise) -> Iterator[Part]:
    """A call that fails is halved until its fault belongs to all the designs in it."""
    try:
        results = appraise(case)
    except InputError as error:
        # Halving by the cause keeps the sound designs in a few large calls.
        causes = np.array(error.cause) if isinstance(error, DesignError) else np.arange(case.count)
        if len(distinct := np.unique(causes)) == 1:
            yield Part(positions, problems=error.problems)
            return
        lower = causes < distinct[len(distinct) // 2]
        for half in map(np.flatnonzero, (lower, ~lower)):
            yield from _parts(case.take(half), positions[half], appraise)
        return
    # Designs that differ in nothing were appraised once.
    shared = case.count < len(positions)
    yield from (Part(each, results) for each in (positions[:, np.newaxis] if shared else [positions]))


@cache
def is_vector_key(kind: str | None, key: str) -> bool:
    """Whether designs that differ in this key can share a call of the model."""
    if kind is None:
        return False
    model, (schedule, _, part) = model_named(kind), key.rpartition(".")
    if model.takes_many_designs:
        whole = schedule_of({"model": {"kind": kind}}, key)
        return declared(kind, key).varies and (whole in ("", key) or (whole == schedule and part in SCHEDULE_PARTS))
    names = (key, schedule) if part in SCHEDULE_PARTS else (key,)
    pairs = product(names, model.vector_keys)
    return any(name.count(".") == pattern.count(".") and fnmatchcase(name, pattern) for name, pattern in pairs)


def _without_numbers(written: Any, key: str, kind: str | None, numbers: dict[str, float]) -> Any:
    """The settings with each vector key's number moved to `numbers`."""
    if isinstance(written, dict):
        prefix = f"{key}." if key else ""
        return {name: _without_numbers(value, prefix + name, kind, numbers) for name, value in written.items()}
    if isinstance(written, list) and written and isinstance(written[0], dict):
        return [_without_numbers(value, f"{key}.{index}", kind, numbers) for index, value in enumerate(written)]
    if type(written) in (int, float) and is_vector_key(kind, key):
        numbers[key] = written
        return None
    return written


def _out_of_bounds(bounds: Number, key: str, column: Floats, usable: Flags) -> Iterator[Part]:
    """Refuse the designs whose value the key cannot take, and clear them in `usable`."""
    for position in np.flatnonzero(usable & ~bounds.holds(column)):
        usable[position] = False
        try:
            bounds.parse(float(column[position]))
        except RefusedError as error:
            yield Part(np.array([position]), problems=tuple(problem.under(key) for problem in error.problems))


def _alike(positions: Ints, columns: Sequence[Floats]) -> list[Ints]:
    """The positions, in groups that agree in every column. Neighbouring groups share their first columns."""
    if not len(positions) or not columns:
        return [positions] if len(positions) else []
    ordered = positions[np.lexsort([column[positions] for column in reversed(columns)])]
    changes = np.any([np.diff(column[ordered]) != 0 for column in columns], axis=0)
    return np.split(ordered, np.flatnonzero(changes) + 1)
