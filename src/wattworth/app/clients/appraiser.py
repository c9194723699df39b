"""The library's verdict on a client's values, whether they are in their files yet or not."""

import tempfile
import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import pandas as pd

from wattworth.analyses.entries import Entry, resolve
from wattworth.analyses.execution import analyse
from wattworth.analyses.settings import SCENARIO
from wattworth.app.clients.client_files import SITES, offer_path, site_path
from wattworth.app.forms.fields import Written
from wattworth.core.errors import ChangedFileError, InputError, Problem
from wattworth.core.result import Result
from wattworth.core.storage.digest import digest, digest_of
from wattworth.engine.evaluation import Evaluator
from wattworth.scenario import config_folder as config
from wattworth.scenario.folder import located
from wattworth.scenario.layers import Library, Stack
from wattworth.scenario.overrides import Overrides
from wattworth.scenario.study_files import StudyFiles

_MOST_KEPT = 48


@dataclass(frozen=True)
class Asking:
    """A scenario's values, and those of the client's part."""

    client_id: str
    site: Written
    name: str
    data: Written

    @classmethod
    def of_site(cls, client_id: str, site: Written) -> "Asking":
        """With nothing built."""
        return cls(client_id, site, client_id, {"extends": f"{SITES}/{client_id}"})


@dataclass(frozen=True)
class Assessed:
    """A scenario with its result, or with its problems."""

    entry: Entry | None = None
    result: Result | None = None
    designs: pd.DataFrame | None = None
    problems: tuple[Problem, ...] = ()
    inputs: Mapping[str, str] = field(default_factory=dict)
    """The hash of each further file that it read."""


class Appraiser:
    """Keeps physical results and the last answers, so a change costs only what it reaches."""

    def __init__(self, root: Path) -> None:
        self.root = root
        self._evaluator, self._computing, self._keeping = Evaluator(), threading.Lock(), threading.Lock()
        self._parsed: dict[Hashable, Any] = {}
        self._kept: OrderedDict[str, Any] = OrderedDict()

    def files(self) -> StudyFiles:
        """The study's, as they are now."""
        return StudyFiles(self.root, self._parsed)

    def forget(self) -> None:
        """Look afresh, as for a download that failed or a part that is new."""
        with self._keeping:
            self._kept.clear()

    def inherited(self, asking: Asking) -> Mapping[str, Any]:
        """All that a file extends. Nothing, if that is at fault."""
        bare = replace(asking, name="", data={"extends": asking.data.get("extends")})

        def written() -> Mapping[str, Any]:
            try:
                return self._stack(bare, self.files()).written
            except InputError:
                return {}

        found: Mapping[str, Any] = self._remembered(digest("inherited", vars(bare)), written)
        return found

    def validated(self, asking: Asking) -> Assessed:
        """As a run's planning would, which also fetches a download."""
        found: Assessed = self._remembered(digest("valid", vars(asking)), lambda: self._validate(asking))
        return found

    def appraised(self, asking: Asking) -> Assessed:
        """With any analyses."""
        found: Assessed = self._remembered(
            digest("result", vars(asking)), lambda: self._appraise(self.validated(asking))
        )
        return found

    def _remembered(self, key: str, make: Callable[[], Any]) -> Any:
        found = self._kept.get(key)
        if found is None or (isinstance(found, Assessed) and not self._is_current(found)):
            found = make()
        with self._keeping:
            self._kept[key] = found
            self._kept.move_to_end(key)
            if len(self._kept) > _MOST_KEPT:
                self._kept.popitem(last=False)
        return found

    def _is_current(self, checked: Assessed) -> bool:
        try:
            return all(digest_of(located(self.root, name)) == sha256 for name, sha256 in checked.inputs.items())
        except OSError:
            return False

    def _stack(self, asking: Asking, files: StudyFiles) -> Stack:
        site = {
            f"{SITES}/{asking.client_id}": lambda: config.mapping_layer(asking.site, site_path(asking.client_id), {})
        }
        shelves = (config.yaml_shelf(files, folder) for folder in (config.PARTS, config.SCENARIOS))
        library = Library(SCENARIO, site, *shelves, config.preset_shelf())
        source = site_path(asking.client_id) if asking.name == asking.client_id else offer_path(asking.name)
        return library.stack(config.mapping_layer(asking.data, source, {}))

    def _validate(self, asking: Asking) -> Assessed:
        files = self.files()
        try:
            stack = Overrides.read(files).over(self._stack(asking, files))
            if "sweep" in stack.written:
                fix = "Move it to a scenario of its own."
                raise InputError(stack.locate(Problem("makes many scenarios, but an offer is one.", fix, "sweep")))
            checked = Assessed(resolve(asking.name, stack, files, detail=True))
        except InputError as error:
            checked = Assessed(problems=error.problems)
        return replace(checked, inputs={name: file.sha256 for name, file in files.used.items()})

    def _appraise(self, checked: Assessed) -> Assessed:
        if (entry := checked.entry) is None or (scenario := entry.scenario) is None:
            return checked
        try:
            with self._computing:
                if not scenario.has_analyses:
                    return replace(checked, result=self._evaluator.one(scenario))
                with tempfile.TemporaryDirectory() as scratch:
                    result, table = analyse(scenario, Path(scratch), self._evaluator), Path(scratch, "designs.parquet")
                    return replace(checked, result=result, designs=pd.read_parquet(table) if table.exists() else None)
        except InputError as error:
            return replace(checked, problems=tuple(map(entry.stack.locate, error.problems)))
        except ChangedFileError as error:
            return replace(checked, problems=(Problem(str(error), ""),))
