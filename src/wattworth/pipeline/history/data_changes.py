"""Which data file of one run stands for which of another, and the figures of both."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from wattworth.core.errors import InputError
from wattworth.core.storage.datafile import TOKEN_PREFIX, DataFile, KnownFiles
from wattworth.core.storage.digest import to_json
from wattworth.pipeline.history.archive import OBJECTS, History, RunRecord
from wattworth.pipeline.history.data_figures import Statistic, statistics_of
from wattworth.pipeline.planning.differences import Change, named_changes
from wattworth.scenario.config_folder import SCENARIOS, YAML_ENDINGS
from wattworth.scenario.dumped_files import Mention, mentions_of


@dataclass(frozen=True)
class RunData:
    """One run's data files, and the scenarios that read them."""

    history: History
    record: RunRecord
    scenarios: Mapping[str, Any]

    @cached_property
    def files(self) -> dict[str, DataFile]:
        """By their paths in the study. Their bytes are the history's."""
        return {
            name: self._file(name, sha256)
            for name, sha256 in self.record.inputs.items()
            if not (name.startswith(f"{SCENARIOS}/") or name.lower().endswith(YAML_ENDINGS))
        }

    @cached_property
    def names(self) -> dict[str, list[str]]:
        """The paths of each content, by its token."""
        found: dict[str, list[str]] = {}
        for name, file in self.files.items():
            found.setdefault(file.token, []).append(name)
        return found

    @cached_property
    def _dumped(self) -> str:
        return to_json(self.scenarios)

    def use(self, name: str, mention: Mention) -> "FileUse":
        """A file, as one scenario names it."""
        return FileUse(name, to_json(mention.options), mention, self)

    def first_use(self, name: str) -> "FileUse":
        """No dump names the file of a schedule, which holds the numbers instead."""
        token = self.files[name].token
        dumps = self.scenarios.values() if token in self._dumped else ()
        return self.use(name, next((each for dump in dumps for each in mentions_of(token, dump)), Mention({}, "")))

    def _file(self, name: str, sha256: str) -> DataFile:
        """One whose line ends a copy has changed is held as it was written."""
        if self.history.has_unchanged(sha256) or not self.history.has(sha256):
            return DataFile(sha256, name, self.history.root / OBJECTS / sha256)
        return DataFile.holding(self.history.content(sha256), name)


@dataclass(frozen=True)
class FileUse:
    """A file with the options by which it was read. One scenario stands for all that give the same."""

    name: str
    options: str
    mention: Mention = field(compare=False)
    run: RunData = field(compare=False)

    def statistics(self) -> list[Statistic] | str:
        """Its figures, or why it has none. They are an extra, so no fault of a reader may cost the rest of a diff."""
        file, files = self.run.files[self.name], KnownFiles(tuple(self.run.files.values()))
        if not self.run.history.has(file.sha256):
            return "Its copy in the history is damaged or missing."
        try:
            return statistics_of(file, self.mention, files)
        except InputError as error:
            return str(error.problems[0]).splitlines()[0]
        except Exception as error:
            return f"{type(error).__name__}: {error}".splitlines()[0]


def data_changes(
    old: RunData, new: RunData, settings: Mapping[str, Mapping[str, Change]]
) -> list[tuple[FileUse, FileUse]]:
    """Each file that changed or took another's place, before and after, and once for each way of reading it."""
    files = named_changes(*({name: file.sha256 for name, file in run.files.items()} for run in (old, new)))
    pairs = dict.fromkeys(_swaps(old, new, settings, files))
    paired = {(before.name, after.name) for before, after in pairs}
    names = [(name, name) for name, how in files.items() if how == "changed" and (name, name) not in paired]
    gone, come = ([name for name, how in files.items() if how == wanted] for wanted in ("removed", "added"))
    gone, come = sorted(set(gone) - {name for name, _ in paired}), sorted(set(come) - {name for _, name in paired})
    if len(gone) == len(come) == 1 and _are_alike(old.first_use(gone[0]), new.first_use(come[0])):
        names.append((gone[0], come[0]))
    found = [*pairs, *((old.first_use(before), new.first_use(after)) for before, after in names)]
    return sorted(found, key=lambda pair: pair[1].name)


def _swaps(
    old: RunData, new: RunData, settings: Mapping[str, Mapping[str, Change]], files: Mapping[str, str]
) -> Iterator[tuple[FileUse, FileUse]]:
    for key, changes in settings.items():
        for scenario, change in changes.items():
            if str(change.before).startswith(TOKEN_PREFIX):
                before, after = old.names.get(change.before, []), new.names.get(str(change.after), [])
                # A dump knows a file by its bytes, which several paths may share.
                same = [name for name in before if name in after]
                if before and after:
                    first, second = (max(same or names, key=files.__contains__) for names in (before, after))
                    then, now = (Mention(run.scenarios[scenario], key) for run in (old, new))
                    yield old.use(first, then), new.use(second, now)


def _are_alike(before: FileUse, after: FileUse) -> bool:
    """Whether the one file that went and the one that came have the same part, or as tables a column in common."""
    if before.mention.key != after.mention.key or before.run.files[before.name] == after.run.files[after.name]:
        return False
    found = (use.statistics() for use in (before, after))
    old, new = ({each.label for each in figures[1:]} if isinstance(figures, list) else set() for figures in found)
    return bool(old & new)
