"""Put one run's outputs in the place of another's, among the user's own files."""

import os
import shutil
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from datetime import UTC, datetime
from functools import partial
from itertools import count
from pathlib import Path

from wattworth.pipeline.paths import KEPT, MANIFEST, RESULTS, SCRATCH
from wattworth.pipeline.store.ownership import (
    TIMESTAMP,
    WRITTEN,
    Listing,
    folders_of,
    is_our_file,
    listed_outputs,
    listing_bytes,
)
from wattworth.pipeline.store.results import unique_name, write_atomically


def replace_outputs(root: Path, outputs: Mapping[str, tuple[Path, str]], manifest: bytes) -> dict[str, Path]:
    """`outputs` has each file's source and hash. Returns the new place of each thing of the user's that had to move.

    All is copied aside first, so a full disk loses nothing. The old all goes before any new comes, so none mix.
    The manifest is the first to go and the last to come, so results that have one are complete.
    """
    results, scratch, kept = root / RESULTS, root / SCRATCH / unique_name(), _unused_folder(root / KEPT)
    new, old, moves = scratch / "new", scratch / "old", _Moves()
    earlier, coming = listed_outputs(root), {name: {sha256} for name, (_, sha256) in outputs.items()}
    both = {name: earlier.get(name, set()) | coming.get(name, set()) for name in earlier | coming}
    moved = {}
    try:
        for name, (source, _) in outputs.items():
            (new / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, new / name)
        (new / MANIFEST.name).write_bytes(manifest)
        (scratch / WRITTEN.name).write_bytes(listing_bytes(coming))
        write_atomically(root / WRITTEN, listing_bytes(both))
        for name in _in_the_way(results, both, coming):
            if is_our_file(root, name, both):
                moves.make(results / name, old / name)
            else:
                moves.make(results / name, kept / name)
                moved[name] = kept / name
        for name in outputs:
            moves.make(new / name, results / name)
        _remove_emptied(results, both)
        moves.make(new / MANIFEST.name, results / MANIFEST.name)
        (scratch / WRITTEN.name).replace(root / WRITTEN)
    except OSError:
        moves.undo()
        raise
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
    return moved


class _Moves:
    """If one fails, as it may when the workbook is open in Excel, those before it can be undone."""

    def __init__(self) -> None:
        self._undoing: list[Callable[[], object]] = []

    def make(self, source: Path, target: Path) -> None:
        for folder in () if target.parent.is_dir() else reversed(target.parents):
            if not folder.is_dir():
                folder.mkdir()
                self._undoing.append(partial(_remove_if_empty, folder))
        source.rename(target)
        self._undoing.append(partial(_move_back, target, source))

    def undo(self) -> None:
        for step in reversed(self._undoing):
            step()


def _move_back(moved: Path, origin: Path) -> None:
    origin.parent.mkdir(parents=True, exist_ok=True)
    moved.rename(origin)


def _in_the_way(results: Path, listed: Listing, coming: Listing) -> Iterator[str]:
    """What has to go, each looked for once those before it have gone.

    Nothing is removed or written through a link, as what lies behind one may be the user's archive.
    """
    for name in (MANIFEST.name, *listed):
        blocked = next((folder for folder in folders_of(name) if not _is_plain_folder(results / folder)), None)
        if name in coming or name == MANIFEST.name:
            if os.path.lexists(results / (blocked or name)):
                yield blocked or name
        elif not blocked and (results / name).is_file():
            yield name


def _remove_emptied(results: Path, names: Iterable[str]) -> None:
    """Snakemake's date of a folder goes too, as the folder now holds another run."""
    for folder in sorted({folder for name in names for folder in folders_of(name)}, reverse=True):
        if all(_is_plain_folder(results / each) for each in (*folders_of(folder), folder)):
            (results / folder / TIMESTAMP).unlink(missing_ok=True)
            _remove_if_empty(results / folder)


def _remove_if_empty(folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()


def _is_plain_folder(path: Path) -> bool:
    return path.is_dir() and not path.is_symlink()


def _unused_folder(parent: Path) -> Path:
    folders = (parent / f"{datetime.now(UTC):%Y-%m-%d}-{number}" for number in count(1))
    return next(folder for folder in folders if not os.path.lexists(folder))
