"""The one executor of physical stages: in a job, in an analysis and in a notebook."""

from collections import OrderedDict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from importlib import import_module

from wattworth.core.calendar.timeline import Signals
from wattworth.core.errors import InputError
from wattworth.core.settings import Settings, instances
from wattworth.core.storage.datafile import DataFile
from wattworth.core.storage.digest import digest

KEPT_RESULTS = 48

STAGE_MODULES = {
    "weather": "wattworth.weather.stage",
    "calendar": "wattworth.weather.place",
    "irradiance": "wattworth.generation.pv.irradiance",
    "pv": "wattworth.generation.pv.stage",
    "wind": "wattworth.generation.wind.stage",
    "load": "wattworth.load.stage",
    "prices": "wattworth.billing.stage",
    "outages": "wattworth.equipment.outages.stage",
}
"""Each has `compute(request, **upstream)`. They are named, not imported, so that planning stays light."""


@dataclass(frozen=True)
class Task:
    """One call of a physical stage."""

    stage: str
    request: Settings
    upstream: Mapping[str, "Task"] = field(default_factory=dict)

    @cached_property
    def identity(self) -> str:
        """A digest of its settings and data, and of those of the tasks before it."""
        return digest(self.stage, self.request.dump(), {name: task.identity for name, task in self.upstream.items()})

    @cached_property
    def file_names(self) -> tuple[str, ...]:
        """What its messages call the files that it and those tasks read."""
        own = (file.name for file in instances(DataFile, self.request).values())
        return (*own, *(name for task in self.upstream.values() for name in task.file_names))


def execute(stage: str, request: Settings, upstream: Mapping[str, Signals]) -> Signals:
    """Run one stage on the results before it."""
    signals: Signals = import_module(STAGE_MODULES[stage]).compute(request, **upstream)
    return signals


class Executor:
    """Gives each task's result: a stored one if there is one, and else one that is computed once.

    It keeps only the results that were used last, so memory stays flat however many are needed.
    """

    def __init__(self, stored: Callable[[Task], Signals | None] = lambda task: None) -> None:
        self._stored = stored
        self._recent: OrderedDict[tuple[str, ...], Signals | InputError] = OrderedDict()

    def signals(self, task: Task) -> Signals:
        """One task's result. Its fault is remembered too, and raised each time."""
        key = (task.identity, *task.file_names)
        found = self._recent.pop(key, None) or self._produce(task)
        self._recent[key] = found
        if len(self._recent) > KEPT_RESULTS:
            self._recent.popitem(last=False)
        if isinstance(found, InputError):
            raise type(found)(*found.problems)
        return found

    def _produce(self, task: Task) -> Signals | InputError:
        try:
            upstream = ((name, self.signals(before)) for name, before in task.upstream.items())
            return self._stored(task) or execute(task.stage, task.request, dict(upstream))
        except InputError as error:
            return error
