"""One client's files. They only ever take what can be run, so no half-typed value stops the study.

What is typed goes to a journal at once, and stays there until its file can take it.
"""

import json
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, field
from functools import reduce
from pathlib import Path
from typing import Any

from filelock import FileLock

from wattworth.app.forms.fields import Written, with_value
from wattworth.core.errors import InputError, Problem, RefusedError
from wattworth.core.storage.digest import digest
from wattworth.files.content import decode
from wattworth.files.yaml_editing import differences, edited, values_in
from wattworth.pipeline.paths import WORK
from wattworth.pipeline.store.results import write_atomically
from wattworth.report.proposal.settings import titled
from wattworth.scenario.config_folder import FIRM_FILE, PARTS, PROPOSALS, SCENARIOS
from wattworth.scenario.structure import child_of

DRAFTS, SITES = "config/drafts", "clients"
SITE, PROPOSAL, OWN_FIRM, SEARCH = "(site)", "(proposal)", "(firm)", "(search)"
"""The names of its files other than the offers, which go by their scenarios'."""
ID = re.compile(r"[a-z0-9][a-z0-9-]{0,60}")
_OFFER = re.compile(r"\w[\w -]*(/\w[\w -]*)*")
_FORMAT = 1


class NoSuchClientError(LookupError):
    """It may have been deleted in another tab."""


@contextmanager
def locked(root: Path) -> Iterator[None]:
    """Held while files are read and written back. It also keeps a second app on the study in turn."""
    (root / WORK).mkdir(parents=True, exist_ok=True)
    with FileLock(root / WORK / "app.lock").acquire(poll_interval=0.002):
        yield


def site_path(client_id: str) -> str:
    """The part that all its offers extend."""
    return f"{PARTS}/{SITES}/{client_id}.yaml"


def offer_path(name: str) -> str:
    """An offer's scenario."""
    return f"{SCENARIOS}/{name}.yaml"


def proposal_paths(client_id: str) -> tuple[str, str]:
    """Where it is once it has been made, and until then."""
    return f"{PROPOSALS}/{client_id}.yaml", f"{DRAFTS}/{client_id}/proposal.yaml"


def text_at(root: Path, path: str) -> str:
    """A file that is not there is empty."""
    try:
        return decode((root / path).read_bytes())[0]
    except FileNotFoundError:
        return ""


def values_at(root: Path, path: str) -> Written:
    """What a file holds now. The result is shared, so do not change it."""
    return values_in(text_at(root, path), path)


def write_values(root: Path, path: str, values: Written, text: str | None = None) -> None:
    """Give a file these values, within its own text or this one."""
    text = text_at(root, path) if text is None else text
    write_atomically(root / path, edited(text, values, path).encode(), durable=True)


@dataclass
class Journal:
    """All of a client that no ordinary file holds. Each entry is by the name of a file."""

    waiting: dict[str, list[Any]] = field(default_factory=dict)
    """Each change that the file has not taken: its key's parts, the file's value then, and the new one."""
    aside: dict[str, Written] = field(default_factory=dict)
    priced_for: dict[str, dict[str, list[object]]] = field(default_factory=dict)
    """The sizes for which each of an offer's last prices was given."""
    removed: dict[str, str] = field(default_factory=dict)
    """The title of each offer that can be brought back."""


@dataclass
class EditedFile:
    """A file's values, and those on the screen."""

    path: str
    saved: Written
    data: Written

    @property
    def waits(self) -> bool:
        """Whether it has yet to take something."""
        return self.saved != self.data


class ClientFiles:
    """As they are now. Read and change them while `locked`."""

    def __init__(self, root: Path, client_id: str) -> None:
        made, draft = proposal_paths(client_id)
        if not (ID.fullmatch(client_id) and any((root / path).is_file() for path in (made, draft))):
            raise NoSuchClientError(client_id)
        if not (root / site_path(client_id)).is_file():
            raise NoSuchClientError(client_id)
        self.root, self.id, self.site_name = root, client_id, f"{SITES}/{client_id}"
        self.is_made = (root / made).is_file()
        self._journal_path = f"{DRAFTS}/{client_id}/journal.json"
        self.journal = self._read_journal()
        self.overtaken: list[tuple[str, str]] = []
        """The file and key of each waiting change that gave way to one made in the file."""
        self.files: dict[str, EditedFile] = {}
        self._open(PROPOSAL, made if self.is_made else draft)
        self._open(SITE, site_path(client_id))
        self._open(OWN_FIRM, FIRM_FILE)
        self._open(SEARCH, f"{DRAFTS}/{client_id}/search.yaml")
        for name in self.titles:
            if not (_OFFER.fullmatch(name) and (root / offer_path(name)).is_file()):
                what = f"names {name}, which is no YAML file with a plain name in {SCENARIOS}/."
                fix = "Take it out of offers, or bring that file back."
                raise InputError(Problem(what, fix, "offers", self.files[PROPOSAL].path))
            self._open(name, offer_path(name))

    @property
    def name(self) -> str:
        """The client's."""
        return str(self.files[PROPOSAL].saved.get("client") or self.id)

    @property
    def titles(self) -> dict[str, str]:
        """Those that the proposal's file gives the offers, by the names of their scenarios."""
        return {name: str(title) for name, title in self.files[PROPOSAL].saved.get("offers", {}).items()}

    @property
    def firm_file(self) -> str:
        """The name of the file that has the firm's details."""
        return PROPOSAL if self.files[PROPOSAL].saved.get("firm") else OWN_FIRM

    @property
    def stamp(self) -> str:
        """It changes with any value on the screen, and not when a file takes one."""
        return digest(json.dumps({name: file.data for name, file in self.files.items()}, sort_keys=True))

    def note(self) -> None:
        """Write the journal."""
        waiting = {name: list(differences(file.saved, file.data)) for name, file in self.files.items() if file.waits}
        self.journal.waiting = {
            name: each for name, each in self.journal.waiting.items() if name not in self.files
        } | waiting
        content = json.dumps({"format": _FORMAT, **asdict(self.journal)}, ensure_ascii=False)
        write_atomically(self.root / self._journal_path, content.encode(), durable=True)

    def take(self, name: str) -> None:
        """Write all that waits into its file. A kill before the journal follows only leaves changes that are made."""
        file = self.files[name]
        write_values(self.root, file.path, file.data)
        file.saved = file.data
        self.note()

    def change_proposal(self, change: Callable[[Written], Written]) -> None:
        """At once, whatever else waits."""
        file = self.files[PROPOSAL]
        file.saved, file.data = change(file.saved), change(file.data)
        write_values(self.root, file.path, file.saved)
        self.note()

    def move_proposal(self, is_made: bool) -> None:
        """To where a run finds it, or away from there."""
        file, path = self.files[PROPOSAL], proposal_paths(self.id)[not is_made]
        (self.root / path).parent.mkdir(parents=True, exist_ok=True)
        (self.root / file.path).replace(self.root / path)
        file.path, self.is_made = path, is_made

    def _open(self, name: str, path: str) -> None:
        saved = values_at(self.root, path)
        if name == PROPOSAL and saved.get("offers") is not None:
            try:
                saved = saved | {"offers": titled(saved["offers"])}
            except RefusedError as error:
                raise InputError(*(Problem(each.what, each.fix, "offers", path) for each in error.problems)) from None
        elif name == PROPOSAL:
            saved = with_value(saved, "offers", None)
        data = saved
        for parts, was, now in self.journal.waiting.get(name, ()):
            if (current := reduce(child_of, parts, saved)) == was:
                data = with_value(data, parts, now)
            elif current != now:
                self.overtaken.append((path, ".".join(parts)))
        self.files[name] = EditedFile(path, saved, data)

    def _read_journal(self) -> Journal:
        if not (text := text_at(self.root, self._journal_path)):
            return Journal()
        with suppress(ValueError, TypeError, KeyError, AttributeError):
            if (entries := json.loads(text)).pop("format") == _FORMAT:
                journal = Journal(**entries)
                if all(len(change) == 3 for changes in journal.waiting.values() for change in changes):
                    return journal
        what = "The file is damaged, or from a later version of wattworth."
        fix = "Upgrade, or delete it. It holds only entries that were unfinished."
        raise InputError(Problem(what, fix, place=self._journal_path))
