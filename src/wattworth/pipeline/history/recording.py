"""Add a finished run to the history. Its bytes come from the store, since the study may have been edited meanwhile."""

import gzip
import hashlib
import subprocess
from collections.abc import Mapping
from datetime import UTC, datetime, timedelta
from pathlib import Path

from wattworth.core.storage.digest import digest_of, to_json
from wattworth.pipeline.history.archive import ATTRIBUTES, RUNS, STAMP, DamagedHistoryError, History, RunRecord
from wattworth.pipeline.history.packages import models_in
from wattworth.pipeline.paths import HISTORY, PRESENT_VALUES
from wattworth.pipeline.planning.plan import Plan
from wattworth.pipeline.store.outcome import RunOutcome
from wattworth.pipeline.store.results import PUBLIC, DamagedStoreError, Store
from wattworth.scenario.folder import FORMAT_FILE, located

_GIT_TIMEOUT_S = 20


def record_run(plan: Plan, store: Store, outcome: RunOutcome) -> None:
    """Record the run unless it equals the last. Either way, any of its objects that is damaged or lost is mended."""
    history = History(store.root)
    runs = history.names(RUNS)
    last = _readable(history, runs[-1]) if runs else None
    history.begin()
    for sha256 in {*plan.inputs.values(), *plan.presets.values()}:
        if not history.has_unchanged(sha256):
            history.keep(_snapshot(store, sha256))
    metrics = history.keep((store.folder / plan.tables / PUBLIC / "metrics.parquet").read_bytes())
    present_values = history.keep((store.folder / plan.tables / PRESENT_VALUES).read_bytes())
    code = history.keep(to_json(plan.code).encode())
    same = (
        last if last and _identity(last) == _identity(plan) and (last.metrics, last.code) == (metrics, code) else None
    )
    if same and history.has_unchanged(same.settings):
        return
    settings = history.keep(gzip.compress(_snapshot(store, plan.resolved), compresslevel=6, mtime=0))
    if same and same.settings == settings:
        return
    commit, modified = _git_state(store.root, plan.inputs)
    now = datetime.now(UTC)
    record = RunRecord(
        run_id=plan.run_id,
        order=_stamp_after(runs, now),
        recorded=f"{now:%Y-%m-%dT%H:%M:%SZ}",
        title=plan.title,
        scenarios=outcome.count,
        failures=len(outcome.failures),
        git_commit=commit,
        git_modified=modified,
        versions=plan.versions,
        inputs=plan.inputs,
        presets=plan.presets,
        metrics=metrics,
        settings=settings,
        code=code,
        present_values=present_values,
        overrides=plan.overrides,
        models=models_in(plan.code, plan.versions),
    )
    history.add_record(record)


def is_recorded(plan: Plan, store: Store) -> bool:
    """Whether the last record is of this run, and all that it needs is intact."""
    history = History(store.root)
    last = _readable(history, runs[-1]) if (runs := history.names(RUNS)) else None
    if last is None or _identity(last) != _identity(plan) or not all(map(history.has_unchanged, last.objects)):
        return False
    framed = all((store.root / path).exists() for path in (FORMAT_FILE, ATTRIBUTES))
    return framed and history.content(last.code) == to_json(plan.code).encode()


def _identity(run: Plan | RunRecord) -> tuple[object, ...]:
    """The git commit stays out, or committing the history would itself call for another record."""
    return run.run_id, run.inputs, run.presets, run.versions, run.overrides


def _readable(history: History, run: str) -> RunRecord | None:
    try:
        return history.record(run)
    except DamagedHistoryError:
        return None


def _snapshot(store: Store, sha256: str) -> bytes:
    path = store.snapshot_path(sha256)
    content = path.read_bytes() if path.is_file() else None
    if content is None or hashlib.sha256(content).hexdigest() != sha256:
        raise DamagedStoreError(f"{path} was damaged or missing. Run again to make it anew.")
    return content


def _stamp_after(runs: list[str], now: datetime) -> str:
    """A clock that is behind another machine's must not make a new run look older than the last."""
    try:
        last = datetime.strptime(runs[-1].partition("-")[0], STAMP).replace(tzinfo=UTC)
        return max(now, last + timedelta(microseconds=1)).strftime(STAMP)
    except (IndexError, ValueError, OverflowError):
        return now.strftime(STAMP)


def _git_state(root: Path, inputs: Mapping[str, str]) -> tuple[str | None, bool]:
    commit = _git(root, "rev-parse", "--verify", "HEAD")
    if not commit:
        return None, False
    changes = _git(root, "status", "--porcelain", "--untracked-files=all", "--", "config", "data", f":!{HISTORY}")
    paths = {located(root, name): sha256 for name, sha256 in inputs.items()}
    edited_since = any(not path.is_file() or digest_of(path) != sha256 for path, sha256 in paths.items())
    # An input may be behind a link, ignored or outside the repository, and the commit then lacks it too.
    own = [str(path.resolve()) for path in paths]
    unheld = _git(
        root, "--literal-pathspecs", "status", "--porcelain", "--ignored", "--untracked-files=all", "--", *own
    )
    return commit, changes != "" or unheld != "" or edited_since


def _git(root: Path, *arguments: str) -> str | None:
    command = ["git", "--no-optional-locks", *arguments]
    try:
        done = subprocess.run(command, cwd=root, capture_output=True, timeout=_GIT_TIMEOUT_S, check=True)
    except (OSError, subprocess.SubprocessError):
        return None
    return done.stdout.decode(errors="replace").strip()
