"""Before any job starts: take the study's lock, and see that its plan is the current one."""

import errno
import gc
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import BaseFileLock, FileLock, Timeout

from wattworth.core.errors import InputError, Problem
from wattworth.core.storage.digest import digest, digest_of
from wattworth.pipeline.paths import RESULTS, SCRATCH, WORK
from wattworth.pipeline.planning.code import package_fingerprint
from wattworth.pipeline.planning.plan import Plan
from wattworth.pipeline.store.results import Store, unique_name
from wattworth.scenario.folder import GivenOverrides, listing, located, require_known_format

_PUBLISHING_TIMEOUT_S = 600.0


class BusyError(Exception):
    """Another process is working on the study."""


def take(lock: BaseFileLock, busy: str, timeout_s: float = 0) -> None:
    """Without flock, the lock of a process that was killed on another node stays, so the error names its file."""
    try:
        lock.acquire(timeout=timeout_s)
    except Timeout:
        raise BusyError(f"{busy} Wait until it ends, or stop it. If there is none, delete {lock.lock_file}.") from None
    except OSError as error:
        if error.errno not in (errno.ENOLCK, errno.EOPNOTSUPP):
            raise
        fix = "Mount its file system with locks, or move the study to one that has them."
        raise BusyError(f"{lock.lock_file} cannot be locked: {error.strerror}. {fix}") from None


def is_study(root: Path) -> bool:
    """Whether a folder has a place for scenarios."""
    return (root / "config/scenarios").is_dir()


def require_study(root: Path) -> None:
    """Refuse a folder that is not a study, before anything is written into it."""
    if not is_study(root):
        fix = "Name a study's folder, or start one with `wattworth init DIR`."
        raise InputError(Problem("This is not a study: it has no config/scenarios/.", fix, place=str(root)))


def lock_study(root: Path) -> BaseFileLock:
    """The study's lock, taken. The system frees it when its process ends, however that happens."""
    if (root / RESULTS).is_symlink() and not (root / RESULTS).exists():
        what = f"This is a link to {(root / RESULTS).readlink()}, which is not there."
        raise InputError(Problem(what, "Make that folder, or remove the link.", place=str(root / RESULTS)))
    (root / WORK).mkdir(parents=True, exist_ok=True)
    lock = FileLock(root / WORK / "lock", thread_local=False)
    take(lock, f"Another run is using {root.resolve()}.")
    return lock


@contextmanager
def publishing_lock(root: Path) -> Iterator[None]:
    """Held while `results/` or the history changes. Publishing can outlive a killed run, and so the study's lock."""
    (root / WORK).mkdir(parents=True, exist_ok=True)
    lock = FileLock(root / WORK / "publish.lock")
    take(lock, f"Another run is still publishing in {root.resolve()}.", _PUBLISHING_TIMEOUT_S)
    try:
        yield
    finally:
        lock.release()


def clear_leftovers(root: Path) -> None:
    """Remove what a killed run left. Call it with the study's lock held.

    That run's jobs may still be at work, so their scratch is taken from them at one stroke, and not file by file.
    """
    if (root / SCRATCH).exists():
        with publishing_lock(root):
            (root / SCRATCH).rename(root / WORK / f"stale-{unique_name()}")
    for stale in (root / WORK).glob("stale-*"):
        shutil.rmtree(stale, ignore_errors=True)


def prepare(root: Path, given: GivenOverrides = (), source: Path | None = None) -> Plan:
    """The plan of the study as it is now. Call it with the lock held: what a killed run left is then stale."""
    require_known_format(root)
    clear_leftovers(root)
    source = source or root
    fingerprint = digest(package_fingerprint(), given, [ascii(name) for name in listing(source, "config")])
    store, plan = Store(root), Plan.load(root)
    if plan and plan.fingerprint == fingerprint and _is_finished(plan, store, source):
        return plan
    from wattworth.pipeline.planning.planner import draft

    # Planning keeps millions of small objects and makes no cycles, so the collector's passes would only cost time.
    gc.disable()
    try:
        plan = draft(root, given, fingerprint, source).commit(store)
    finally:
        gc.enable()
    plan.drop_damaged(store)
    return plan


def _is_finished(plan: Plan, store: Store, source: Path) -> bool:
    """Whether every input still has the bytes that were planned, and all that they lead to is stored."""
    try:
        unchanged = all(digest_of(located(source, name)) == sha256 for name, sha256 in plan.inputs.items())
    except OSError:
        return False
    snapshots = (*plan.inputs.values(), *plan.presets.values(), plan.resolved)
    return unchanged and all(map(store.has_snapshot, snapshots)) and plan.drop_damaged(store)
