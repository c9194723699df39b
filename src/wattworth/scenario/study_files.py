"""The files that a study reads, each hashed once."""

import os
from collections.abc import Callable, Hashable
from pathlib import Path
from typing import Any, TypeVar

from wattworth.core.errors import InputError, Problem, suggest
from wattworth.core.storage.datafile import TOKEN_PREFIX, DataFile, Wanted, YearlyColumn
from wattworth.scenario.folder import located

DOWNLOADS = Path("data/downloads")

T = TypeVar("T")


class StudyFiles:
    """Finds files from the study's folder, and remembers all that were asked for."""

    def __init__(self, root: Path, parsed: dict[Hashable, Any] | None = None, retries: bool = True) -> None:
        """`parsed` keeps what was made of files' bytes, and so may outlive any change to them.

        Without `retries` a download is tried once, for someone who is waiting.
        """
        self.root, self.retries = root, retries
        self.used: dict[str, DataFile] = {}
        self._known: dict[str, DataFile] = {}
        self._parsed = {} if parsed is None else parsed

    def find(self, path: str) -> DataFile:
        """The file at a path from the study's folder, or one that was found before, by its token."""
        if path not in self._known:
            name = Path(os.path.normpath(path.strip().replace("\\", "/"))).as_posix()
            file = self.used.get(name) or self._open(name)
            self.used[name] = self._known[path] = file
            self._known.setdefault(TOKEN_PREFIX + file.sha256, file)
        return self._known[path]

    def hold(self, content: bytes, name: str) -> str:
        """Take bytes that are in no file, and give the path by which a setting names them."""
        self._known[name] = DataFile.holding(content, name)
        return name

    def read_years(self, file: DataFile, column: str | None, wanted: Wanted) -> YearlyColumn:
        """One column of a table, by its `year` column."""
        from wattworth.files.tables.yearly import read_years

        return self.parse(read_years, file, column, wanted)

    def parse(self, reader: Callable[..., T], file: DataFile, *options: Hashable) -> T:
        """What a reader makes of a file, which is read once."""
        if (key := (reader, file.name, file.sha256, *options)) not in self._parsed:
            self._parsed[key] = reader(file, *options)
        found: T = self._parsed[key]
        return found

    def _open(self, name: str) -> DataFile:
        path = located(self.root, name)
        if os.path.exists(path):  # noqa: PTH110 - unlike Path.exists, it takes any name without raising
            return DataFile.at(path, name)
        folder = self.root / "data"
        near = [other.relative_to(self.root).as_posix() for other in folder.glob("*") if other.is_file()]
        nearest = suggest(Path(name).name, [Path(other).name for other in near])
        guess = nearest.replace("Did you mean ", " Did you mean data/") if nearest.startswith("Did") else ""
        raise InputError(Problem("There is no such file.", f"Paths count from the study's folder.{guess}", place=name))
