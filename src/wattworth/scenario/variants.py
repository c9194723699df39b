"""Try other values on a valid scenario, without computing anything."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

from wattworth.analyses.settings import Scenario, without_analyses
from wattworth.core.errors import InputError, Problem
from wattworth.core.settings import leaves, lookup
from wattworth.core.storage.datafile import DataFile, Wanted, YearlyColumn
from wattworth.engine.tasks import tasks_of
from wattworth.scenario.merge import assign
from wattworth.scenario.shapes import schedule_of, written_at
from wattworth.scenario.validation import validate_scenario


def base_of(scenario: Scenario) -> dict[str, Any]:
    """The dump without its studies. A schedule of which a part is varied is written out, even if it is the default."""
    base = without_analyses(scenario.dump())
    wholes = {schedule_of(base, varied.key): varied.key for varied in scenario.varied()}
    unstated = (whole for whole, key in wholes.items() if whole not in ("", key) and written_at(base, whole) is None)
    return assign(base, {whole: found.dump() for whole in unstated if (found := lookup(scenario, whole))})


class Trial:
    """The scenario without its studies. It is also the source of the files that its own dump names."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.base = base_of(scenario)
        self._files = {value.token: value for _, value in leaves(scenario) if isinstance(value, DataFile)}

    def find(self, path: str) -> DataFile:
        """The file for which a token stands."""
        return self._files[path]

    def read_years(self, file: DataFile, column: str | None, wanted: Wanted) -> YearlyColumn:
        """A dump holds each schedule's numbers, and so never asks for this."""
        raise LookupError(f"{file.name} was not read with the scenario.")

    def problems(self, values: Mapping[str, float]) -> tuple[Problem, ...]:
        """Why the scenario would be refused with these values."""
        try:
            validate_scenario(assign(self.base, values), self)
        except InputError as error:
            return error.problems
        return ()

    def physical_reach(self, key: str, values: Iterable[float]) -> int | None:
        """How many physical results another value of the key changes. None if none of these is another valid one."""
        own, reaches = {task.identity for task in tasks_of(self.scenario).values()}, []
        for value in values:
            with suppress(InputError):
                other = validate_scenario(assign(self.base, {key: value}), self)
                if lookup(other, key) != lookup(self.scenario, key):
                    reaches.append(len({task.identity for task in tasks_of(other).values()} - own))
        return max(reaches, default=None)
