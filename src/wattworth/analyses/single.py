"""One scenario or one sweep read on its own, as a notebook asks for it."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any, TypeAlias

from wattworth.analyses.entries import Entry, resolve, resolve_sweep
from wattworth.analyses.settings import SCENARIO
from wattworth.analyses.study_folder import MAX_TRIALS
from wattworth.analyses.sweep.settings import SweepAxis, axes_of, point_count, point_name, points
from wattworth.core.errors import InputError, Problem, suggest
from wattworth.core.storage.datafile import DataFile
from wattworth.scenario import config_folder as config
from wattworth.scenario.folder import listing
from wattworth.scenario.layers import Layer, Library, Stack
from wattworth.scenario.overrides import NO_OVERRIDES, Overrides
from wattworth.scenario.python_values import PythonValues
from wattworth.scenario.study_files import StudyFiles
from wattworth.scenario.values import Values

Asked: TypeAlias = str | DataFile | Mapping[str, Any]
"""A scenario's name, its YAML file, or a mapping with the same keys."""

_PLACE = "the scenario"


def read_single(scenario: Asked, files: StudyFiles) -> Entry:
    """One validated scenario, which may draw on the parts and data of a study. A name may be a sweep point's."""
    shelves = _Shelves(files)
    if isinstance(scenario, str) and (point := shelves.point_named(scenario)):
        return point
    name, stack, overrides = shelves.stack_of(scenario)
    if "sweep" in stack.written:
        fix = "Use Study.sweep, or set sweep to None."
        raise InputError(stack.locate(Problem("makes many scenarios, but appraise takes one.", fix, "sweep")))
    return resolve(name, overrides.over(stack), files, detail=True)


def read_sweep(scenario: Asked, files: StudyFiles) -> list[Entry]:
    """Each point of a scenario's sweep, within the limits that a study has."""
    shelves = _Shelves(files)
    name, stack, overrides = shelves.stack_of(scenario)
    if "sweep" not in stack.written:
        fix = 'Add one, as in "sweep": {"pv.dc_kw": [5, 10]}, or use appraise.'
        raise InputError(stack.locate(Problem("is missing.", fix, "sweep")))
    axes = _axes(stack)
    _hold_to(config.MAX_SCENARIOS, point_count(axes), "points", stack)
    entries = list(resolve_sweep(name, stack, axes, shelves.library, files, overrides))
    _hold_to(
        MAX_TRIALS, sum(each.scenario.trial_count for each in entries if each.scenario), "designs and draws", stack
    )
    return entries


def _axes(stack: Stack) -> tuple[SweepAxis, ...]:
    try:
        return axes_of(stack.written["sweep"])
    except InputError as error:
        raise InputError(*map(stack.locate, error.problems)) from None


def _hold_to(limit: int, count: int, things: str, stack: Stack) -> None:
    if count > limit:
        what = f"makes {count:,} {things}, but the limit is {limit:,}."
        raise InputError(stack.locate(Problem(what, "Take fewer.", "sweep")))


class _TableRows(Mapping[str, Callable[[], Layer]]):
    """The rows of the scenario tables by name. Reading them is slow, so it waits for a name that no file has."""

    def __init__(self, files: StudyFiles) -> None:
        self._files = files
        self.problems: list[Problem] = []

    @cached_property
    def _layers(self) -> dict[str, Layer]:
        layers: dict[str, Layer] = {}
        for path in listing(self._files.root, config.SCENARIOS):
            if path.lower().endswith(config.TABLE_ENDINGS):
                try:
                    for name, layer in config.table_layers(self._files.find(path), self.problems):
                        layers.setdefault(name, layer)
                except InputError as error:
                    self.problems += error.problems
        return layers

    def __getitem__(self, name: str) -> Callable[[], Layer]:
        layer = self._layers[name]
        return lambda: layer

    def __iter__(self) -> Iterator[str]:
        return iter(self._layers)

    def __len__(self) -> int:
        return len(self._layers)


class _Shelves:
    """All that a study has by name."""

    def __init__(self, files: StudyFiles) -> None:
        self._files, self._rows = files, _TableRows(files)
        self._overrides = Overrides.read(files)
        parts, scenarios = (config.yaml_shelf(files, folder) for folder in (config.PARTS, config.SCENARIOS))
        self.library = Library(SCENARIO, parts, scenarios, config.preset_shelf(), self._rows)
        # Unlike `extends`, a name alone means the scenario whose results are published under it, before any part.
        self._by_name = (scenarios, self._rows, parts)

    def stack_of(self, scenario: Asked) -> tuple[str, Stack, Overrides]:
        """Its name in the results, its layers, and the overrides of a restored run that are still to be laid."""
        if isinstance(scenario, str):
            name, stack = scenario, self.library.stack(self._named(scenario))
        elif isinstance(scenario, DataFile):
            name, stack = self._name_of(scenario), self.library.stack(self._files.parse(config.yaml_layer, scenario))
        else:
            return "scenario", self._of_mapping(scenario), NO_OVERRIDES
        return name, self._overrides.sweep_over(stack), self._overrides

    def point_named(self, name: str) -> Entry | None:
        """The point that a name such as `roof[pv.dc_kw=5]` stands for, if it is one."""
        swept = name.rpartition("[")[0]
        if not (swept and self._shelf_of(swept)) or self._shelf_of(name):
            return None
        _, stack, overrides = self.stack_of(swept)
        axes = _axes(stack) if "sweep" in stack.written else ()
        _hold_to(config.MAX_SCENARIOS, point_count(axes), "points", stack)
        if not (point := next((each for each in points(axes) if point_name(swept, each) == name), None)):
            return None
        alone = tuple(replace(axis, values=Values((point[axis.name],))) for axis in axes)
        (entry,) = resolve_sweep(swept, stack, alone, self.library, self._files, overrides)
        return entry

    def _shelf_of(self, name: str) -> Mapping[str, Callable[[], Layer]]:
        return next((shelf for shelf in self._by_name if name in shelf), {})

    def _named(self, name: str) -> Layer:
        if shelf := self._shelf_of(name):
            return shelf[name]()
        known = [each for shelf in self._by_name[:2] for each in shelf]
        fix = suggest(name, known) if known else f"Add it to {config.SCENARIOS}/, or open another study's folder."
        missing = Problem(f"There is no scenario named {name}.", fix, place=str(self._files.root))
        raise InputError(missing, *self._rows.problems)

    def _name_of(self, file: DataFile) -> str:
        path, folder = (each.resolve() for each in (file.path or Path(file.name), self._files.root / config.SCENARIOS))
        return (
            config.name_of(path.as_posix(), folder.as_posix()) if path.is_relative_to(folder) else Path(file.name).stem
        )

    def _of_mapping(self, mapping: Mapping[str, Any]) -> Stack:
        """Dotted keys lie over the nested ones, as a table's row would. Overrides lie only on what it extends."""
        nested = {str(key): value for key, value in mapping.items() if "." not in str(key)}
        dotted = {str(key): value for key, value in mapping.items() if "." in str(key)}

        def values(inherited: Stack) -> PythonValues:
            return PythonValues(SCENARIO, inherited.written, self._files)

        def layer(written: Mapping[str, Any], inherited: Stack) -> Layer:
            return config.mapping_layer(values(inherited).nested(written), _PLACE, {})

        try:
            stack = Stack(SCENARIO)
            if nested.get("extends") is not None:
                stack = self.library.stack(layer({"extends": nested["extends"]}, stack))
                stack = self._overrides.over(self._overrides.sweep_over(stack))
            stack = stack.with_layer(layer(nested, stack))
            return (
                stack.with_layer(Layer(_PLACE, _PLACE, values(stack).dotted(dotted), dotted=True)) if dotted else stack
            )
        except InputError as error:
            raise InputError(*(replace(problem, place=problem.place or _PLACE) for problem in error.problems)) from None
