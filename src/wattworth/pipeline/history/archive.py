"""The history's files. Each is named by its content and never edited, so two copies merge by putting them together.

Publishing imports this, so it uses the standard library alone.
"""

import errno
import hashlib
import json
import os
import re
from collections.abc import Iterator
from dataclasses import MISSING, asdict, dataclass, field, fields
from pathlib import Path
from typing import Any

from wattworth.core.storage.digest import digest_of
from wattworth.pipeline.paths import HISTORY
from wattworth.pipeline.store.results import DamagedStoreError, write_atomically
from wattworth.scenario.folder import FORMAT_FILE, FORMAT_LINE, HISTORY_FORMAT, NewerHistoryError, require_known_format

SHA256 = re.compile(r"[0-9a-f]{64}")
CHECK_LENGTH = 16
STAMP = "%Y%m%dT%H%M%S.%fZ"
KEEP_LINE_ENDINGS = b"* -text\n"


@dataclass(frozen=True)
class RunRecord:
    """One run. Each hash names an object of the history.

    A field with a default is an optional key of the format: a record may lack it, and it is not written while empty.
    """

    run_id: str
    order: str
    """The time as `STAMP`, or later if that is needed to follow every run that the history then held."""
    recorded: str
    """What the clock said, in ISO 8601 and UTC. As `order`, one fast clock would misdate all later runs."""
    title: str
    scenarios: int
    failures: int
    git_commit: str | None
    git_modified: bool
    """Whether the config or data were not those of the commit."""
    versions: dict[str, str]
    inputs: dict[str, str]
    presets: dict[str, str]
    metrics: str
    """`metrics.parquet`, as it was published."""
    settings: str
    """Each scenario's resolved settings, as gzipped JSON by name."""
    code: str
    """The hash or version of each module and library that the run used, as JSON."""
    present_values: str = ""
    """The present value of each scenario's ledger items, as Parquet. Release 0.1.0's `gc` may have dropped it."""
    models: dict[str, str] = field(default_factory=dict)
    """The package of each model that is not built in, by its kind."""
    overrides: dict[str, Any] = field(default_factory=dict)
    """What the run laid over every scenario, by dotted key."""

    @property
    def needed(self) -> set[str]:
        """The objects without which it cannot be restored or compared."""
        return {*self.inputs.values(), *self.presets.values(), self.metrics, self.settings, self.code}

    @property
    def objects(self) -> set[str]:
        """All that it names."""
        return self.needed | ({self.present_values} - {""})

    def encode(self) -> bytes:
        """The bytes of its file."""
        required = {key.name for key in fields(self) if key.default is MISSING and key.default_factory is MISSING}
        return encode({name: value for name, value in asdict(self).items() if value or name in required})

    @classmethod
    def of(cls, written: dict[str, Any]) -> "RunRecord":
        """Raises ValueError unless this is a record. It may come from anywhere, and its hashes become paths."""
        try:
            record = cls(**{key.name: written[key.name] for key in fields(cls) if key.name in written})
            named = (*record.versions.values(), *record.models.values(), *record.overrides.keys())
            texts = (record.run_id, record.order, record.recorded, record.title, *named)
            sound = all(map(SHA256.fullmatch, record.objects)) and all(isinstance(text, str) for text in texts)
        except (TypeError, AttributeError):
            sound = False
        if not sound:
            raise ValueError("This is not the record of a run.")
        return record


def encode(content: dict[str, Any]) -> bytes:
    """A record or a tag, as its file holds it."""
    return (json.dumps({"format": HISTORY_FORMAT, **content}, indent=1, ensure_ascii=False) + "\n").encode()


def check_of(content: bytes) -> str:
    """The end of the name of a record's or a tag's file."""
    return hashlib.sha256(content).hexdigest()[:CHECK_LENGTH]


OBJECTS, RUNS, TAGS = HISTORY / "objects", HISTORY / "runs", HISTORY / "tags"
ATTRIBUTES = HISTORY / ".gitattributes"
_NAMES = {
    OBJECTS: SHA256,
    RUNS: re.compile(rf"\d{{8}}T\d{{6}}\.\d{{6}}Z-[0-9a-f]{{{CHECK_LENGTH}}}\.json"),
    TAGS: re.compile(rf"[0-9a-f]{{{CHECK_LENGTH}}}\.json"),
}
_CHECK = re.compile(rf"(?<![0-9a-f])[0-9a-f]{{{CHECK_LENGTH}}}(?![0-9a-f])")
_CANNOT_SYNC_A_FOLDER = (errno.EINVAL, errno.ENOTSUP)
"""As network shares and the folders of virtual machines say."""
_FROM_A_COPY = "Bring it back from a copy of the history."
_LINE_ENDS = (
    "A copy or git's autocrlf may have changed its line ends (CRLF and LF) beyond what can be undone. "
    f"Copy {HISTORY.as_posix()} again from the original, as a zip file or in binary mode, with its .gitattributes."
)


class DamagedHistoryError(DamagedStoreError):
    """A file of the history is missing, or is not what was written."""

    def __init__(self, path: Path, state: str = "damaged", cure: str = _FROM_A_COPY) -> None:
        super().__init__(f"{path.as_posix()} is {state}. {cure}")


@dataclass(frozen=True)
class Tag:
    """A name for a run."""

    tag: str
    run: str
    """The name of the record's file."""


class History:
    """The history of the study at `root`. One of a newer format is refused."""

    def __init__(self, root: Path) -> None:
        require_known_format(root)
        self.root = root

    def names(self, folder: Path) -> list[str]:
        """Our files in one of the folders, which for runs is oldest first. What a sync tool adds is passed over."""
        return sorted(path.name for path in (self.root / folder).glob("*") if _NAMES[folder].fullmatch(path.name))

    def misnamed(self, folder: Path) -> list[Path]:
        """Records or tags that are here only under another name, as a sync tool's conflict copy or placeholder."""
        present = {name.removesuffix(".json")[-CHECK_LENGTH:] for name in self.names(folder)}
        checks = {path.name: _CHECK.search(path.name.lower()) for path in (self.root / folder).glob("*")}
        return [folder / name for name, check in sorted(checks.items()) if check and check[0] not in present]

    def record(self, run: str) -> RunRecord:
        """A run's record, checked against its file's name."""
        try:
            record = RunRecord.of(self._document(RUNS / run))
        except ValueError:
            raise DamagedHistoryError(RUNS / run) from None
        if not run.startswith(f"{record.order}-"):
            raise DamagedHistoryError(RUNS / run)
        return record

    def tag(self, name: str) -> Tag:
        """The tag in one file of `tags/`."""
        written = self._document(TAGS / name)
        if not isinstance(written.get("tag"), str) or not _NAMES[RUNS].fullmatch(str(written.get("run"))):
            raise DamagedHistoryError(TAGS / name)
        return Tag(written["tag"], written["run"])

    def has(self, sha256: str) -> bool:
        """Whether these very bytes can be had."""
        return self.has_unchanged(sha256) or self._original(OBJECTS / sha256, sha256) is not None

    def has_unchanged(self, sha256: str) -> bool:
        """Whether they are kept as the format says, with their own line ends."""
        path = self.root / OBJECTS / sha256
        return path.is_file() and digest_of(path) == sha256

    def content(self, sha256: str) -> bytes:
        """An object's checked bytes."""
        return self._read(OBJECTS / sha256)

    def fault(self, path: Path, role: str = "") -> DamagedHistoryError:
        """Why a file cannot be read. Records are written with LF alone, so they show whether a copy was converted."""
        if not (self.root / path).is_file():
            return DamagedHistoryError(path, f"missing{role}")
        own = (self.root / each for each in (FORMAT_FILE, *(RUNS / run for run in self.names(RUNS))))
        converted = any(each.is_file() and b"\r\n" in each.read_bytes() for each in own)
        suspect = converted or not (self.root / ATTRIBUTES).exists()
        return DamagedHistoryError(path, f"damaged{role}", _LINE_ENDS if suspect else _FROM_A_COPY)

    def begin(self) -> None:
        """Write the files that every history has, before any other."""
        for path, content in ((FORMAT_FILE, FORMAT_LINE), (ATTRIBUTES, KEEP_LINE_ENDINGS)):
            if not (self.root / path).exists():
                self._write(path, content)

    def keep(self, content: bytes) -> str:
        """Keep bytes under their hash, which is returned. A damaged copy is replaced."""
        sha256 = hashlib.sha256(content).hexdigest()
        if not self.has_unchanged(sha256):
            self._write(OBJECTS / sha256, content)
        return sha256

    def add_record(self, record: RunRecord) -> str:
        """Add a run whose objects are kept already, and give its file's name."""
        content = record.encode()
        run = f"{record.order}-{check_of(content)}.json"
        self._write(RUNS / run, content)
        return run

    def copy_record(self, source: "History", run: str) -> None:
        """Add another history's run byte for byte, so that it keeps its name and any keys of a later release."""
        self.begin()
        record = source.record(run)
        for sha256 in record.objects:
            if sha256 in record.needed or source.has(sha256):
                self.keep(source.content(sha256))
        self._write(RUNS / run, source._read(RUNS / run))

    def add_tag(self, tag: Tag) -> None:
        """Add a tag, beside any others of its name."""
        content = encode(vars(tag))
        self._write(TAGS / f"{check_of(content)}.json", content)

    def remove(self, path: Path) -> None:
        """Remove one file, for good before the next goes."""
        (self.root / path).unlink(missing_ok=True)
        _sync(self.root / path.parent)

    def _document(self, path: Path) -> dict[str, Any]:
        content = self._read(path)
        try:
            written = json.loads(content)
        except ValueError:
            written = None
        if not isinstance(written, dict) or not isinstance(written.get("format"), int):
            raise DamagedHistoryError(path)
        if written["format"] > HISTORY_FORMAT:
            raise NewerHistoryError(written["format"], path)
        return written

    def _read(self, path: Path) -> bytes:
        content = self._original(path, path.stem.rpartition("-")[2])
        if content is None:
            raise self.fault(path)
        return content

    def _original(self, path: Path, check: str) -> bytes | None:
        """The bytes that were written, which are those whose hash begins as the file's name says."""
        forms = _line_end_forms((self.root / path).read_bytes()) if (self.root / path).is_file() else ()
        return next((form for form in forms if hashlib.sha256(form).hexdigest().startswith(check)), None)

    def _write(self, path: Path, content: bytes) -> None:
        """The name reaches the disk too, so after a power cut no record is there without its objects."""
        new_folders = [folder for folder in path.parents if not (self.root / folder).exists()]
        write_atomically(self.root / path, content, durable=True)
        for named in (path, *new_folders):
            _sync(self.root / named.parent)


def _line_end_forms(content: bytes) -> Iterator[bytes]:
    """A file as it is, and as it may have been before a copy converted its line ends either way."""
    yield content
    yield (plain := content.replace(b"\r\n", b"\n"))
    yield plain.removesuffix(b"\r")  # Some tools also end a last line that had no end.
    yield plain.replace(b"\n", b"\r\n")


def _sync(folder: Path) -> None:
    if os.name == "posix":
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        except OSError as error:
            if error.errno not in _CANNOT_SYNC_A_FOLDER:
                raise
        finally:
            os.close(descriptor)
