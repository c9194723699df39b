"""The one path from settings to an appraisal, for a single run, the rows of a table and the designs of a study."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from functools import cache
from typing import Any, TypeAlias

import numpy as np

from wattworth.core.arrays import Flags, Floats, Ints
from wattworth.core.errors import InputError, Problem, RefusedError
from wattworth.core.result import DesignResults, Result
from wattworth.core.storage.datafile import FileSource
from wattworth.core.storage.digest import to_json
from wattworth.engine.appraisal import appraise_designs, appraise_one
from wattworth.engine.executor import Executor
from wattworth.models.case import SCHEDULE_PARTS, Case
from wattworth.models.project import Project
from wattworth.models.registry import model_named
from wattworth.scenario.merge import assign
from wattworth.scenario.shapes import bounds_of, written_at
from wattworth.scenario.validation import validate_scenario

DESIGNS_PER_CALL = 4096
_Appraise: TypeAlias = Callable[[Case], DesignResults]


@dataclass(frozen=True)
class Part:
    """The answer for some of the designs that were asked for: a sheet, or the reason why they have none."""

    positions: Ints
    sheet: DesignResults | None = None
    problems: tuple[Problem, ...] = ()


@dataclass(frozen=True)
class Evaluator:
    """Appraises settings in the form of `Settings.dump`. No number depends on which designs are asked together."""

    files: FileSource
    supply: Executor = field(default_factory=Executor)

    def project(self, written: Mapping[str, Any]) -> Project:
        """The validated settings."""
        return validate_scenario(written, self.files)

    def one(self, written: Mapping[str, Any]) -> Result:
        """A single design, with its tables and charts."""
        project = self.project(written)
        return appraise_one(Case(project, self.supply.energy(project)))

    def rows(self, rows: Sequence[Mapping[str, Any]]) -> Iterator[Part]:
        """Valid scenarios of any kind. Those that differ only in their model's vector keys share a call."""
        groups: dict[str, list[tuple[int, dict[str, float]]]] = defaultdict(list)
        for position, row in enumerate(rows):
            numbers: dict[str, float] = {}
            groups[to_json(_without_numbers(row, "", written_at(row, "model.kind"), numbers))].append(
                (position, numbers)
            )
        for members in groups.values():
            positions = np.array([position for position, _ in members])
            columns = {key: np.array([numbers[key] for _, numbers in members], dtype=float) for key in members[0][1]}
            varied = {key: values for key, values in columns.items() if (values != values[0]).any()}
            yield from self._together(rows[positions[0]], positions, varied, None, appraise_designs)

    def designs(
        self,
        base: Mapping[str, Any],
        values: Mapping[str, Floats],
        weather_years: Ints | None = None,
        with_irr: bool = True,
    ) -> Iterator[Part]:
        """`base` with one value of each dotted key per design. The sheets come in any order, without remarks."""
        kind = written_at(base, "model.kind")
        vector = {key: column for key, column in values.items() if is_vector_key(kind, key)}
        count = len(next(iter(values.values()))) if weather_years is None else len(weather_years)
        usable = np.ones(count, dtype=bool)
        for key, column in vector.items():
            yield from _out_of_bounds(base, key, column, usable)
        others = [column for key, column in values.items() if key not in vector]
        for positions in _alike(np.flatnonzero(usable), others):
            written = assign(base, {key: float(column[positions[0]]) for key, column in values.items()})
            varied = {key: column[positions] for key, column in vector.items()}
            years = None if weather_years is None else weather_years[positions]
            yield from self._together(
                written, positions, varied, years, lambda case: appraise_designs(case, False, with_irr)
            )

    def _together(
        self,
        written: Mapping[str, Any],
        positions: Ints,
        varied: Mapping[str, Floats],
        years: Ints | None,
        appraise: _Appraise,
    ) -> Iterator[Part]:
        try:
            project = self.project(written)
            own_years = None if years is None else years[:, : project.years]
            whole = Case(project, self.supply.energy(project), varied, own_years)
        except InputError as error:
            yield Part(positions, problems=error.problems)
            return
        size = DESIGNS_PER_CALL if project.kind and model_named(project.kind).vector_keys else 1
        size = len(positions) if years is None and not varied else size
        for start in range(0, len(positions), size):
            chosen = slice(start, start + size)
            yield from _parts(_some(whole, chosen), positions[chosen], appraise)


def _some(case: Case, chosen: slice | Flags) -> Case:
    varied = {key: column[chosen] for key, column in case.varied.items()}
    return Case(case.project, case.energy, varied, None if case.weather_years is None else case.weather_years[chosen])


def _parts(case: Case, positions: Ints, appraise: _Appraise) -> Iterator[Part]:
    """A call that fails is halved until its fault belongs to all the designs in it."""
    try:
        sheet = appraise(case)
    except InputError as error:
        causes = _causes(case, error.problems[0])
        if len(distinct := np.unique(causes)) == 1:
            yield Part(positions, problems=error.problems)
            return
        lower = causes < distinct[len(distinct) // 2]
        for half in (lower, ~lower):
            yield from _parts(_some(case, half), positions[half], appraise)
        return
    # Designs that differ in nothing were appraised once.
    shared = case.count < len(positions)
    yield from (Part(each, sheet) for each in (positions[:, np.newaxis] if shared else [positions]))


def _causes(case: Case, fault: Problem) -> Floats:
    """For each design, the number on which the fault depends.

    A tariff's limit depends on the plant's size alone. Halving by that keeps the admitted designs in a few large calls.
    """
    if fnmatchcase(fault.key, "tariff.sell.*.max_kw"):
        return sum(case.pv_kw().values(), case.wind_kw())
    return np.arange(case.count, dtype=np.float64)


@cache
def is_vector_key(kind: str | None, key: str) -> bool:
    """Whether designs that differ in this key can share a call of the model."""
    schedule, _, part = key.rpartition(".")
    names = (key, schedule) if part in SCHEDULE_PARTS else (key,)
    patterns = model_named(kind).vector_keys if kind else ()
    return any(
        name.count(".") == pattern.count(".") and fnmatchcase(name, pattern) for pattern in patterns for name in names
    )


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


def _out_of_bounds(base: Mapping[str, Any], key: str, column: Floats, usable: Any) -> Iterator[Part]:
    """Refuse the designs whose value the key cannot take, and clear them in `usable`."""
    if (bounds := bounds_of(base, key)) is None:
        raise LookupError(f"{key} is a vector key, but has no bounds.")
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
