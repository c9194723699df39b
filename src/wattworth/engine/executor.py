"""Physical results for an appraisal: stored ones where there are any, else computed once."""

from collections import OrderedDict
from collections.abc import Callable
from importlib import import_module

from wattworth.core.calendar.timeline import Signals
from wattworth.core.errors import InputError
from wattworth.engine.tasks import STAGE_MODULES, Task, assemble, tasks_of
from wattworth.models.case import Energy
from wattworth.models.project import Project

_KEPT = 48


class Executor:
    """Remembers only the results that were used last, so memory stays flat however many a study needs."""

    def __init__(self, stored: Callable[[Task], Signals | None] = lambda task: None) -> None:
        self._stored = stored
        self._recent: OrderedDict[str, Signals | InputError] = OrderedDict()

    def energy(self, project: Project) -> Energy:
        """All that the project's model needs."""
        return assemble({role: self.signals(task) for role, task in tasks_of(project).items()})

    def signals(self, task: Task) -> Signals:
        """One task's result. Its fault is remembered too, and raised each time."""
        found = self._recent.pop(task.identity, None) or self._produce(task)
        self._recent[task.identity] = found
        if len(self._recent) > _KEPT:
            self._recent.popitem(last=False)
        if isinstance(found, InputError):
            raise type(found)(*found.problems)
        return found

    def _produce(self, task: Task) -> Signals | InputError:
        try:
            if stored := self._stored(task):
                return stored
            upstream = {name: self.signals(before) for name, before in task.upstream.items()}
            signals: Signals = import_module(STAGE_MODULES[task.stage]).compute(task.request, **upstream)
        except InputError as error:
            return error
        return signals
