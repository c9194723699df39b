"""A study's folder, read into validated scenarios."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

from wattworth.analyses.compare.rules import group_problems
from wattworth.analyses.entries import Entry, resolve, resolve_sweep
from wattworth.analyses.settings import SCENARIO
from wattworth.analyses.sweep.settings import SweepAxis, axes_of, point_count
from wattworth.core.errors import InputError, Problem
from wattworth.scenario import config_folder as config
from wattworth.scenario.config_folder import StudyConfig
from wattworth.scenario.folder import GivenOverrides, listing
from wattworth.scenario.layers import Layer, Library, Stack
from wattworth.scenario.names import name_problem
from wattworth.scenario.overrides import Overrides
from wattworth.scenario.study_files import StudyFiles

MAX_TRIALS = 100_000_000
"""Of designs and draws over all scenarios, since a sweep or a table multiplies those of each."""
DETAILED_GROUP = 24
"""Up to so many members, each gets its own page, also a table's row or a sweep's point."""
_DOCUMENTATION = (".md", ".bak", "~", "thumbs.db", "desktop.ini")


class StudyFolder:
    """Reads `config/` at once, and validates each scenario as it is asked for, so that they need not all be kept."""

    def __init__(self, root: Path, given: GivenOverrides = ()) -> None:
        self.files = StudyFiles(root)
        self.overrides = Overrides.read(self.files, given)
        self.config = StudyConfig()
        self._problems: list[Problem] = []
        self._scenarios: dict[str, Callable[[], Layer]] = config.yaml_shelf(self.files, config.SCENARIOS)
        self.library = Library(
            SCENARIO, config.yaml_shelf(self.files, config.PARTS), self._scenarios, config.preset_shelf()
        )
        self._read_config()
        self._read_tables()

    def entries(self) -> Iterator[Entry]:
        """Every scenario. If any is wrong, this ends by raising all the problems of the study together."""
        stacks = list(self._stacks())
        self._hold_to_limit(stacks)
        seen: set[str] = set()
        members = Counter[str]()
        for _, stack, axes in stacks:
            members[str(stack.written.get("group"))] += point_count(axes)
        grouped: list[Entry] = []
        overridden: set[str] = set()
        trials = 0
        for name, stack, axes in stacks:
            try:
                for entry in self._resolved(name, stack, axes, members):
                    if entry.name.casefold() in seen:
                        what = f"Another scenario is also named {entry.name}, apart from capitals."
                        raise InputError(Problem(what, "Rename one of them.", place=stack.own.place))
                    seen.add(entry.name.casefold())
                    overridden.update(entry.stack.overridden)
                    grouped += [entry] if entry.group is not None else []
                    if (trials := trials + (entry.scenario.trial_count if entry.scenario else 0)) > MAX_TRIALS:
                        break
                    yield entry
            except InputError as error:
                self._problems += map(stack.own.claim, error.problems)
            if trials > MAX_TRIALS:
                what = f"The designs and draws come to {trials:,} by here, but the study's limit is {MAX_TRIALS:,}."
                problem = Problem(what, "Take fewer, or split the study.", place=stack.own.place)
                raise InputError(*once_each(self._problems), problem)
        self._problems += group_problems(grouped)
        if not self._scenarios and not self._problems:
            self._problems.append(
                Problem("There are no scenarios.", "Add a YAML file or a table.", place=config.SCENARIOS)
            )
        if problems := self._problems or list(self.overrides.idle_problems(overridden)):
            raise InputError(*once_each(problems))

    def is_config(self, path: str) -> bool:
        """Whether a file that was read holds settings, as against data."""
        is_yaml = path.startswith("config/") and path.lower().endswith(config.YAML_ENDINGS)
        return is_yaml or path.startswith(f"{config.SCENARIOS}/")

    def _resolved(self, name: str, stack: Stack, axes: tuple[SweepAxis, ...], members: Counter[str]) -> Iterator[Entry]:
        if problem := name_problem(name):
            raise InputError(replace(problem, place=stack.own.place))
        in_small_group = "group" in stack.written and members[str(stack.written["group"])] <= DETAILED_GROUP
        if axes:
            yield from resolve_sweep(name, stack, axes, self.library, self.files, self.overrides, in_small_group)
        else:
            yield resolve(name, self.overrides.over(stack), self.files, in_small_group or not stack.own.dotted)

    def _read_config(self) -> None:
        try:
            self.config = config.read_config(self.files)
        except InputError as error:
            self._problems += error.problems

    def _read_tables(self) -> None:
        for path in listing(self.files.root, config.SCENARIOS):
            try:
                if path.lower().endswith(config.TABLE_ENDINGS):
                    self._add_rows(path)
                elif not path.lower().endswith(config.YAML_ENDINGS + _DOCUMENTATION):
                    fix = "End its name in .yaml, .csv or .xlsx, or move it to another folder."
                    raise InputError(Problem("This file would not be run.", fix, place=path))
            except InputError as error:
                self._problems += error.problems

    def _add_rows(self, path: str) -> None:
        for name, layer in config.table_layers(self.files.find(path), self._problems):
            if name in self._scenarios:
                what = f"is {name}, as is that of {self._scenarios[name]().place}."
                self._problems.append(Problem(what, "Rename one of them.", "name", layer.place))
            self._scenarios.setdefault(name, lambda layer=layer: layer)  # type: ignore[misc]

    def _stacks(self) -> Iterator[tuple[str, Stack, tuple[SweepAxis, ...]]]:
        for name, read in self._scenarios.items():
            stack = Stack(SCENARIO)
            try:
                stack = self.overrides.sweep_over(self.library.stack(read()))
                yield name, stack, axes_of(stack.written["sweep"]) if "sweep" in stack.written else ()
            except InputError as error:
                self._problems += map(stack.locate, error.problems)

    def _hold_to_limit(self, stacks: list[tuple[str, Stack, tuple[SweepAxis, ...]]]) -> None:
        total = sum(point_count(axes) for _, _, axes in stacks)
        if total <= config.MAX_SCENARIOS:
            return
        _, stack, axes = max(stacks, key=lambda each: point_count(each[2]))
        over = f"{total:,} scenarios, but the limit is {config.MAX_SCENARIOS:,}."
        if axes:
            fix = "Take larger steps, or use sizing, which takes up to 10 million designs."
            problem = stack.locate(
                Problem(f"makes {point_count(axes):,} points. The study then has {over}", fix, "sweep")
            )
        else:
            problem = Problem(f"The study has {over}", "Split it into several studies.", place=config.SCENARIOS)
        raise InputError(*once_each(self._problems), problem)


def once_each(problems: list[Problem]) -> list[Problem]:
    """A fault in a part or a column is told once, however many scenarios it reaches."""
    alike: dict[tuple[str, ...], list[Problem]] = {}
    for problem in problems:
        origin = problem.place.partition(" (as used by ")[0].partition(", row ")[0]
        alike.setdefault((origin, problem.key, problem.what, problem.fix), []).append(problem)
    counted = ((group[0], len({problem.place for problem in group}) - 1) for group in alike.values())
    return [replace(first, place=f"{first.place} and {more:,} more") if more else first for first, more in counted]
