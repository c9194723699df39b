"""The result store: folders named by the key of all that went into them, each whole or absent.

Every job and the publishing step import this, so it uses the standard library alone.
"""

import hashlib
import json
import os
import shutil
import traceback
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypeAlias

from wattworth.core.errors import InputError, Problem
from wattworth.core.storage.digest import digest_of, to_json
from wattworth.pipeline.paths import SCRATCH, STORE

RECEIPT = "entry.json"
"""Lists each file of an entry with its hash and size."""
PUBLIC = "public"
"""The folder of an entry whose files are published."""
SPECS, SNAPSHOTS = "specs", "snapshots"
_FAILURE = "failure.json"

Ref: TypeAlias = str
"""`STAGE/KEY`."""


def stage_of(ref: Ref) -> str:
    """The stage of an entry, or the rule of a job."""
    return ref.partition("/")[0]


class DamagedStoreError(Exception):
    """Stored bytes are not those that were written."""


class CrashError(InputError):
    """A fault of the program, which is kept like bad input so that it costs one scenario and not the run."""


class Store:
    """The store of the study at `root`."""

    def __init__(self, root: Path) -> None:
        self.root = root
        self.folder = root / STORE

    def refs(self) -> list[Ref]:
        """Every entry that has a folder, whole or not."""
        folders = (path for path in self.folder.glob("*/*/") if path.parent.name not in (SPECS, SNAPSHOTS))
        return sorted(f"{path.parent.name}/{path.name}" for path in folders)

    def files(self, ref: Ref) -> dict[str, tuple[str, int]] | None:
        """The hash and size of each file of an entry. None if it is absent, or a file is missing or cut short."""
        folder = self.folder / ref
        try:
            listed = json.loads((folder / RECEIPT).read_bytes())
            files = {name: (sha256, size) for name, (sha256, size) in listed.items()}
            return files if all((folder / name).stat().st_size == size for name, (_, size) in files.items()) else None
        except (OSError, ValueError, TypeError, AttributeError):
            return None

    def has(self, ref: Ref) -> bool:
        """Whether the entry is there in full."""
        return self.files(ref) is not None

    def is_intact(self, ref: Ref) -> bool:
        """Whether every byte of the entry is as it was written."""
        files = self.files(ref)
        return files is not None and all(digest_of(self.folder / ref / name) == sha for name, (sha, _) in files.items())

    def checked(self, ref: Ref) -> Path:
        """An entry's folder, once its bytes are checked. A damaged one is dropped, so the next run makes it again."""
        if not self.is_intact(ref):
            self.discard(ref)
            raise DamagedStoreError(f"{STORE / ref} was damaged or missing. Run again to recompute it.")
        return self.folder / ref

    def open(self, ref: Ref) -> Path:
        """An entry's checked folder. If its work failed, that failure is raised again."""
        folder = self.checked(ref)
        if failure := self.failure_of(ref):
            raise failure
        return folder

    def failure_of(self, ref: Ref) -> InputError | None:
        """Why an entry's work could not be done, if it could not."""
        if not (record := self.folder / ref / _FAILURE).exists():
            return None
        crashed, problems = json.loads(record.read_bytes())
        return (CrashError if crashed else InputError)(*(Problem(**problem) for problem in problems))

    @contextmanager
    def writing(self, ref: Ref) -> Iterator[Path]:
        """A scratch folder, which becomes the entry if the block ends well."""
        scratch = self.root / SCRATCH / unique_name()
        claim = scratch.with_suffix(".claim")
        claim.mkdir(parents=True)
        try:
            scratch.mkdir()
            yield scratch
            paths = sorted(path for path in scratch.rglob("*") if path.is_file())
            files = {path.relative_to(scratch).as_posix(): (digest_of(path), path.stat().st_size) for path in paths}
            (scratch / RECEIPT).write_text(to_json(files), encoding="utf-8")
            # A job may outlive its killed run, and then lose its first files when the next run clears the scratch.
            if not claim.exists():
                raise DamagedStoreError(f"Another run began while {ref} was being made. Run again.")
            self._commit(scratch, ref)
        finally:
            for folder in (scratch, claim):
                shutil.rmtree(folder, ignore_errors=True)

    def keep_failure(self, folder: Path, error: InputError) -> None:
        """Make an entry that is being written into the record of why its work cannot be done."""
        shutil.rmtree(folder)
        folder.mkdir()
        record = [isinstance(error, CrashError), [vars(each) | {"plain": None} for each in error.problems]]
        (folder / _FAILURE).write_text(to_json(record), encoding="utf-8")

    def discard(self, ref: Ref) -> None:
        """Remove an entry. Its receipt goes first, so that what a kill leaves of it does not count."""
        (self.folder / ref / RECEIPT).unlink(missing_ok=True)
        shutil.rmtree(self.folder / ref, ignore_errors=True)

    def spec_path(self, ref: Ref) -> Path:
        """Where a job's spec is."""
        return self.folder / SPECS / f"{ref}.json"

    def keep_specs(self, specs: Iterable[tuple[Ref, str]]) -> None:
        """Write the spec of each job that lacks it, and drop those of earlier plans."""
        earlier = set((self.folder / SPECS).glob("*/*.json"))
        for ref, spec in specs:
            _keep(self.spec_path(ref), seal(spec.encode()))
            earlier.discard(self.spec_path(ref))
        for path in earlier:
            path.unlink()

    def snapshot_path(self, sha256: str) -> Path:
        """Where the planned bytes of an input file are."""
        return self.folder / SNAPSHOTS / sha256

    def keep_snapshot(self, content: bytes) -> str:
        """Keep bytes under their hash, which is returned."""
        sha256 = hashlib.sha256(content).hexdigest()
        _keep(self.snapshot_path(sha256), content)
        return sha256

    def has_snapshot(self, sha256: str) -> bool:
        """Whether these very bytes are kept."""
        path = self.snapshot_path(sha256)
        return path.is_file() and digest_of(path) == sha256

    def _commit(self, scratch: Path, ref: Ref) -> None:
        """The job of a killed run may still finish the same entry, and its bytes are as good."""
        target = self.folder / ref
        if self.has(ref):
            return
        self.discard(ref)
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            scratch.rename(target)
        except OSError:
            if not self.has(ref):
                raise


def _keep(path: Path, content: bytes) -> None:
    if not path.is_file() or path.read_bytes() != content:
        write_atomically(path, content)


_LASTING = (
    ArithmeticError,
    AssertionError,
    AttributeError,
    LookupError,
    NameError,
    NotImplementedError,
    RecursionError,
    StopIteration,
    TypeError,
    ValueError,
)


@contextmanager
def crashes_as_failures(enabled: bool = True) -> Iterator[None]:
    """Only faults that the same input always meets are kept. A full disk or a lack of memory fails the job."""
    try:
        yield
    except _LASTING as error:
        if not enabled:
            raise
        traceback.print_exc()
        what = f"wattworth or a model's own code failed, with {type(error).__name__}: {error}"
        raise CrashError(Problem(what, "Please report this, with the scenario and results/logs/.")) from error


def unique_name() -> str:
    """A name that no other process, on any machine, is using."""
    return uuid.uuid4().hex


def write_atomically(path: Path, content: bytes, durable: bool = False) -> None:
    """Write beside `path` and rename. A durable write has reached the disk before it takes the name."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{unique_name()}.partial")
    try:
        with partial.open("wb") as stream:
            stream.write(content)
            if durable:
                stream.flush()
                os.fsync(stream.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


_TRAILER_BYTES = len(b',"sha256":""}\n') + 64


def seal(json_object: bytes) -> bytes:
    """The object with one more key, `sha256`: the hash of every byte before that key's comma."""
    body = json_object.removesuffix(b"}").rstrip()
    return b'%s,"sha256":"%s"}\n' % (body, hashlib.sha256(body).hexdigest().encode())


def is_sealed(content: bytes) -> bool:
    """Whether these are the very bytes that `seal` gave."""
    return seal(content[:-_TRAILER_BYTES] + b"}") == content
