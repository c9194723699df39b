"""The library's verdict on a client's values, whether they are in their files yet or not."""

import os
import tempfile
import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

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
from wattworth.report.views import ScenarioView
from wattworth.scenario import config_folder as config
from wattworth.scenario.assumptions import sizes_of
from wattworth.scenario.folder import located
from wattworth.scenario.layers import Layer, Library, Stack
from wattworth.scenario.overrides import Overrides
from wattworth.scenario.study_files import StudyFiles

_MOST_KEPT = 96
T = TypeVar("T")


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
    inputs: tuple[str, ...] = ()
    """The paths of the further files that it read."""

    @cached_property
    def view(self) -> ScenarioView:
        """One that has a result, with all that a proposal's first page reads."""
        assert self.entry and self.entry.scenario and self.result
        scenario = self.entry.scenario
        sizes, warnings = sizes_of(scenario, scenario.chosen_keys), tuple(self.entry.warnings)
        return ScenarioView(self.entry.name, {}, (), sizes, {}, {}, {}, warnings, self.result, ())


@dataclass(frozen=True, eq=False)
class _Shelf(Mapping[str, Callable[[], Layer]]):
    """A folder that is listed only for a name that it has, so that typing is as quick among many clients."""

    files: StudyFiles
    folder: str

    def __contains__(self, name: object) -> bool:
        stem = f"{self.files.root}/{self.folder}/{name}"
        is_there = any(map(os.path.isfile, (stem + ending for ending in config.YAML_ENDINGS)))
        return is_there and name in self._listed

    @cached_property
    def _listed(self) -> Mapping[str, Callable[[], Layer]]:
        return config.yaml_shelf(self.files, self.folder)

    def __getitem__(self, name: str) -> Callable[[], Layer]:
        return self._listed[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._listed)

    def __len__(self) -> int:
        return len(self._listed)


@dataclass
class _Watched:
    path: Path
    sha256: str
    state: tuple[int, ...] = ()

    def is_unchanged(self) -> bool:
        """It is hashed again only once the system says that it was touched."""
        try:
            status = self.path.stat()
            state, self.state = self.state, (status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns)
            return state == self.state or digest_of(self.path) == self.sha256
        except OSError:
            return False


class Appraiser:
    """Keeps physical results and the last answers, so a change costs only what it reaches."""

    def __init__(self, root: Path) -> None:
        self.root = root
        self._evaluator, self._computing, self._keeping = Evaluator(), threading.Lock(), threading.Lock()
        self._parsed: dict[Hashable, Any] = {}
        self._kept: OrderedDict[str, Any] = OrderedDict()
        self._watched: dict[str, _Watched] = {}
        self._edition = 0

    def files(self) -> StudyFiles:
        """The study's, as they are now."""
        return StudyFiles(self.root, self._parsed, retries=False)

    def forget(self) -> None:
        """Look afresh, as for a download that failed or a part that is new."""
        with self._keeping:
            self._kept.clear()

    def edition(self) -> int:
        """It rises when a part or a data file that was read has changed. All that was kept is then forgotten."""
        with self._keeping:
            if changed := [name for name, watched in self._watched.items() if not watched.is_unchanged()]:
                self._watched = {name: each for name, each in self._watched.items() if name not in changed}
                self._edition += 1
                self._kept.clear()
            return self._edition

    def _watch(self, files: StudyFiles) -> None:
        with self._keeping:
            for name, file in files.used.items():
                self._watched.setdefault(name, _Watched(located(self.root, name), file.sha256))

    def inherited(self, asking: Asking) -> Mapping[str, Any]:
        """All that a file extends. Nothing, if that is at fault."""
        bare = replace(asking, name="", data={"extends": asking.data.get("extends")})

        def written() -> Mapping[str, Any]:
            files = self.files()
            try:
                return self._stack(bare, files).written
            except InputError:
                return {}
            finally:
                self._watch(files)

        return self.remembered(digest("inherited", vars(bare)), written)

    def validated(self, asking: Asking) -> Assessed:
        """As a run's planning would, which also fetches a download."""
        return self.remembered(digest("valid", vars(asking)), lambda: self._validate(asking))

    def appraised(self, asking: Asking) -> Assessed:
        """With any analyses."""
        return self.remembered(digest("result", vars(asking)), lambda: self._appraise(self.validated(asking)))

    def remembered(self, key: str, make: Callable[[], T]) -> T:
        """What was made under this key, if that is still kept."""
        found: T | None = self._kept.get(key := f"{self._edition} {key}")
        found = make() if found is None else found
        with self._keeping:
            self._kept[key] = found
            self._kept.move_to_end(key)
            if len(self._kept) > _MOST_KEPT:
                self._kept.popitem(last=False)
        return found

    def _stack(self, asking: Asking, files: StudyFiles) -> Stack:
        site = {
            f"{SITES}/{asking.client_id}": lambda: config.mapping_layer(asking.site, site_path(asking.client_id), {})
        }
        shelves = (_Shelf(files, folder) for folder in (config.PARTS, config.SCENARIOS))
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
        self._watch(files)
        return replace(checked, inputs=tuple(files.used))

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
