"""Fill an empty folder by way of a draft inside it, so that what a kill leaves neither runs nor blocks the next try."""

import json
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock

from wattworth.core.errors import InputError, Problem
from wattworth.core.storage.digest import digest_of, to_json
from wattworth.pipeline.planning.preparation import take

DRAFT = ".wattworth-restoring"
_LOCK, _STUDY = "lock", "study"
_MOVING = "moving.json"
"""Lists each path that is to move out of the draft, with a file's hash."""
_PARTS = {_LOCK, _STUDY, _MOVING}
_EARLIER_DRAFT = ".restoring"
"""That of release 0.1.0. Nothing tells it from a user's folder, so it is neither removed nor in the way."""


@contextmanager
def drafting(target: Path) -> Iterator[Path]:
    """A folder whose content becomes the target's if the block ends well. A failure leaves nothing."""
    was_there, draft = target.exists(), target / DRAFT
    _require_free(target)
    draft.mkdir(parents=True, exist_ok=True)
    lock = FileLock(draft / _LOCK)
    take(lock, f"Another restore is writing to {target}.")
    try:
        _require_free(target)  # Another may have ended in the meantime.
        _take_back(target)
        try:
            yield draft / _STUDY
            _move_out(draft, target)
        finally:
            _take_back(target)
    finally:
        lock.release()
        with suppress(OSError):
            (draft / _LOCK).unlink(missing_ok=True)
            draft.rmdir()
            if not was_there:
                target.rmdir()


def _move_out(draft: Path, target: Path) -> None:
    """The config takes its place last, so half a study cannot be run."""
    study = draft / _STUDY
    (draft / _MOVING).write_text(to_json(_inventory(study, *study.iterdir())), encoding="utf-8")
    for top in sorted(study.iterdir(), key=lambda path: path.name == "config"):
        top.rename(target / top.name)
    (draft / _MOVING).unlink()


def _require_free(target: Path) -> None:
    """It may hold a draft and what came out of that, unchanged, and nothing else."""
    draft, moving = target / DRAFT, _moving(target)
    tops = [path for path in target.glob("*") if path.name not in (DRAFT, _EARLIER_DRAFT)]
    is_ours = not draft.is_symlink() and draft.is_dir() and {path.name for path in draft.iterdir()} <= _PARTS
    if (
        (os.path.lexists(target) and not target.is_dir())
        or (os.path.lexists(draft) and not is_ours)
        or any(top.name not in moving for top in tops)
        or not _inventory(target, *tops).items() <= moving.items()
    ):
        raise InputError(Problem("This exists already.", "Name a new or empty folder.", place=str(target)))


def _take_back(target: Path) -> None:
    """Remove what an unfinished restore has moved out, and only then the list of it."""
    moving = _moving(target)
    found = _inventory(target, *(path for path in target.iterdir() if path.name in moving))
    config_first = sorted(found.items() & moving.items(), key=lambda each: (each[0].startswith("config"), each))[::-1]
    for name, content in config_first:
        if content == "folder":
            with suppress(OSError):
                (target / name).rmdir()
        else:
            (target / name).unlink()
    (target / DRAFT / _MOVING).unlink(missing_ok=True)
    with suppress(FileNotFoundError):
        shutil.rmtree(target / DRAFT / _STUDY)


def _moving(target: Path) -> dict[str, str]:
    """A list that was cut short is none, as nothing moves before it is whole."""
    try:
        return dict(json.loads((target / DRAFT / _MOVING).read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}


def _inventory(folder: Path, *tops: Path) -> dict[str, str]:
    paths = (path for top in tops for path in (top, *(() if top.is_symlink() else top.rglob("*"))))
    return {path.relative_to(folder).as_posix(): _content(path) for path in paths}


def _content(path: Path) -> str:
    if path.is_symlink():
        return "link"
    return digest_of(path) if path.is_file() else "folder" if path.is_dir() else "other"
