"""The recorded runs, and the names and tags by which a user picks one."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from wattworth.core.errors import InputError, Problem, suggest
from wattworth.pipeline.history.archive import RUNS, TAGS, DamagedHistoryError, History, RunRecord, Tag
from wattworth.pipeline.paths import HISTORY
from wattworth.pipeline.planning.preparation import publishing_lock, require_study

LATEST = re.compile(r"latest(?:~(\d{1,9}))?")
_ID = re.compile(r"([0-9a-f]+)(?:@([0-9a-f]+))?")
_CHECK_SHOWN = 6
_T = TypeVar("_T")

_TAG = re.compile(r"\w[\w.+-]{0,99}")
_WHOLE_ID = re.compile(r"[0-9a-f]{12}(@[0-9a-f]+)?")


@dataclass(frozen=True)
class Run:
    """A record, with the names that it has now."""

    file: str
    record: RunRecord
    label: str
    """Its id. Where runs share one, after a revert or a new comment, `@` and the start of the record's hash follow."""

    @property
    def time(self) -> str:
        """When it was recorded, to the minute."""
        return self.record.recorded[: len("2026-01-31T23:59")].replace("T", " ")

    def __str__(self) -> str:
        return f"{self.label} ({', '.join([*self.tags, f'{self.time} UTC'])})"

    tags: tuple[str, ...]


class Runs:
    """All of a study's runs. A damaged record keeps its place, so `latest~N` never slides to another run."""

    def __init__(self, root: Path) -> None:
        if not (root / HISTORY).is_dir():
            require_study(root)
        self.history = History(root)
        self.files = self.history.names(RUNS)
        misnamed = (*self.history.misnamed(RUNS), *self.history.misnamed(TAGS))
        self.damage = [DamagedHistoryError(path, "not under the name that it was given") for path in misnamed]
        self.tags = self._readable(self.history.names(TAGS), self.history.tag)
        self.sound = self._labelled(self._readable(self.files, self.history.record))

    def with_id(self, run_id: str | None) -> list[Run]:
        """The sound records of one run, from the earliest."""
        return [run for run in self.sound.values() if run.record.run_id == run_id]

    def find(self, name: str) -> Run:
        """The run that a name stands for. An id that several share means the newest, and their results are equal."""
        if not self.files and self.damage:
            raise self.damage[0]
        if not self.files:
            raise InputError(Problem("No run is recorded yet.", "`wattworth run` records one.", place=str(HISTORY)))
        if back := LATEST.fullmatch(name):
            return self._at(self._counted_back(name, int(back[1] or 0)))
        if tagged := sorted({tag.run for tag in self.tags.values() if tag.tag == name}):
            if len(tagged) > 1:
                labels = " and ".join(self._at(file).label for file in tagged)
                fix = f"Choose one with `wattworth tag {name} RUN --force`."
                raise InputError(Problem(f"The tag {name} names {labels}, as merged histories may.", fix))
            return self._at(tagged[0])
        return self._by_id(name)

    def _readable(self, files: list[str], read: Callable[[str], _T]) -> dict[str, _T]:
        found = {}
        for file in files:
            try:
                found[file] = read(file)
            except DamagedHistoryError as error:
                self.damage.append(error)
        return found

    def _labelled(self, records: dict[str, RunRecord]) -> dict[str, Run]:
        shared = Counter(record.run_id for record in records.values())
        return {
            file: Run(
                file,
                record,
                record.run_id if shared[record.run_id] == 1 else f"{record.run_id}@{_check_in(file)[:_CHECK_SHOWN]}",
                tuple(sorted(tag.tag for tag in self.tags.values() if tag.run == file)),
            )
            for file, record in records.items()
        }

    def _at(self, file: str) -> Run:
        if file not in self.sound:
            raise DamagedHistoryError(RUNS / file, "damaged" if file in self.files else "missing")
        return self.sound[file]

    def _counted_back(self, name: str, steps: int) -> str:
        if steps >= len(self.files):
            oldest = f"latest~{len(self.files) - 1}" if len(self.files) > 1 else "latest"
            raise InputError(Problem(f"There is no run {name}: the oldest is {oldest}.", "`wattworth log` lists them."))
        return self.files[-1 - steps]

    def _by_id(self, name: str) -> Run:
        typed = _ID.fullmatch(name.lower())
        found = [
            run
            for run in self.sound.values()
            if typed and run.record.run_id.startswith(typed[1]) and _check_in(run.file).startswith(typed[2] or "")
        ]
        if not found:
            if self.damage:
                raise self.damage[0]
            near = suggest(name, ["latest", *(tag.tag for tag in self.tags.values())])
            fix = near if near.startswith("Did") else "Use an id or a tag from `wattworth log`, latest or latest~N."
            raise InputError(Problem(f"There is no run {name}.", fix))
        if len({run.file if "@" in name else run.record.run_id for run in found}) > 1:
            labels = ", ".join(run.label for run in found[-5:])
            raise InputError(Problem(f"{name} fits several runs, among them {labels}.", "Give more of the id."))
        return found[-1]


def _check_in(file: str) -> str:
    return file.partition("-")[2].removesuffix(".json")


def names_a_run(word: str) -> bool:
    """Whether a word is one that only a run can be called."""
    return bool(LATEST.fullmatch(word) or _WHOLE_ID.fullmatch(word))


def add_tag(root: Path, name: str, run_name: str, force: bool = False) -> Run:
    """Tag a run. A tag that names another run is moved only by force."""
    if names_a_run(name) or not _TAG.fullmatch(name):
        fix = "Use up to 100 letters, digits and . _ + -, as in 2026-q3, and neither latest nor an id."
        raise InputError(Problem(f"{name!r} cannot be a tag.", fix))
    Runs(root).find(run_name)  # so that a refusal leaves no lock file behind
    with publishing_lock(root):
        runs = Runs(root)
        run = runs.find(run_name)
        others = [file for file, tag in runs.tags.items() if tag.tag == name and tag.run != run.file]
        if others and not force:
            raise InputError(Problem(f"The tag {name} names another run.", "Choose another name, or add --force."))
        runs.history.add_tag(Tag(name, run.file))
        for file in others:
            runs.history.remove(TAGS / file)
    return run


def remove_tag(root: Path, name: str) -> None:
    """Remove a tag. Its run stays."""
    runs = Runs(root)
    files = [file for file, tag in runs.tags.items() if tag.tag == name]
    if not files:
        known = {tag.tag for tag in runs.tags.values()}
        raise InputError(Problem(f"There is no tag {name}.", suggest(name, known) if known else ""))
    for file in files:
        runs.history.remove(TAGS / file)
