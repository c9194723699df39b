"""`gc`: drop what the current study does not use, and the runs that are not to be kept."""

import re
import shutil
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from wattworth.core.storage.digest import KEY_LENGTH
from wattworth.pipeline.history.archive import OBJECTS, RUNS, DamagedHistoryError
from wattworth.pipeline.history.runs import Run, Runs
from wattworth.pipeline.paths import HISTORY, LOGS, RESULTS
from wattworth.pipeline.planning.flags import our_records
from wattworth.pipeline.planning.plan import Plan
from wattworth.pipeline.planning.planner import draft
from wattworth.pipeline.planning.preparation import clear_leftovers, lock_study, publishing_lock, require_study
from wattworth.pipeline.store.outcome import read_manifest
from wattworth.pipeline.store.results import SNAPSHOTS, SPECS, Store
from wattworth.scenario.folder import require_known_format

_SNAKEMAKE_NOTES = (".snakemake/log", ".snakemake/slurm_logs")
_KEY = re.compile(f"[0-9a-f]{{{KEY_LENGTH}}}")
"""Names our jobs' logs, as against those that a user's rules leave beside them."""
_PARTIAL = f".{'[0-9a-f]' * 32}.partial"


@dataclass(frozen=True)
class Collected:
    """What went, or in a dry run would go."""

    entries: int
    store_bytes: int
    runs: list[Run]
    history_bytes: int


def collect(root: Path, keep: Sequence[str] = (), keep_last: int | None = None, dry_run: bool = False) -> Collected:
    """Without `keep` or `keep_last` the history is left alone. A study that does not validate is refused."""
    require_study(root)
    require_known_format(root)
    lock = lock_study(root)
    try:
        clear_leftovers(root)
        with publishing_lock(root):
            plan, store = draft(root).plan, Store(root)
            used = {ref for node in plan.nodes for ref in node.rows}
            entries = [store.folder / ref for ref in store.refs() if ref not in used]
            spare = [*entries, *_spare_files(store, plan)]
            runs = Runs(root)
            told = bool(keep) or keep_last is not None
            dropped = _runs_to_drop(runs, keep, keep_last or 1) if told else []
            past = _spare_history(runs, dropped, plan) if told else []
            collected = Collected(len(entries), _size(spare), dropped, _size([root / path for path in past]))
            if not dry_run:
                _remove(store, spare)
                for path in past:
                    runs.history.remove(path)
            return collected
    finally:
        lock.release()


def _spare_files(store: Store, plan: Plan) -> Iterator[Path]:
    """The published run's settings stay, since `status` explains changes by them."""
    jobs = {node.ref for node in plan.nodes}
    published = (read_manifest(store.root) or {}).get("resolved")
    snapshots = {*plan.inputs.values(), *plan.presets.values(), plan.resolved, published}
    yield from (path for path in (store.folder / SNAPSHOTS).glob("*") if path.name not in snapshots)
    logs = (path for path in (store.root / LOGS).glob("*/*.log") if _KEY.fullmatch(path.stem))
    yield from (
        path for path in (*(store.folder / SPECS).glob("*/*"), *logs) if f"{path.parent.name}/{path.stem}" not in jobs
    )
    for output, record in our_records(store.root / ".snakemake/metadata", store.root, store.root):
        if not (store.root / RESULTS / output).exists():
            yield record
    yield from (store.root / name for name in _SNAKEMAKE_NOTES if (store.root / name).is_dir())


def _runs_to_drop(runs: Runs, keep: Sequence[str], keep_last: int) -> list[Run]:
    """What a damaged record or tag would have kept cannot be known, so either stops this, as does a lack of runs."""
    if runs.damage:
        raise runs.damage[0]
    tagged = {tag.run for tag in runs.tags.values()}
    if absent := sorted(tagged - set(runs.files)):
        raise DamagedHistoryError(RUNS / absent[0], "missing, but a tag names it")
    kept = {*tagged, *runs.files[-keep_last:], *(runs.find(name).file for name in ("latest", *keep))}
    # A history that is shared or merged may end with another study's run.
    kept.update(run.file for run in runs.with_id((read_manifest(runs.history.root) or {}).get("run_id"))[-1:])
    return [run for file, run in runs.sound.items() if file not in kept]


def _spare_history(runs: Runs, dropped: list[Run], plan: Plan) -> list[Path]:
    """Records come first, so that a kill never leaves one without its objects."""
    root, going = runs.history.root, {run.file for run in dropped}
    kept = [run.record for file, run in runs.sound.items() if file not in going]
    needed = {sha256 for record in kept for sha256 in record.objects}.union(plan.inputs.values())
    return [
        *(RUNS / file for file in sorted(going)),
        *(OBJECTS / sha256 for sha256 in runs.history.names(OBJECTS) if sha256 not in needed),
        *(path.relative_to(root) for path in (root / HISTORY).rglob(_PARTIAL)),
    ]


def _size(paths: Sequence[Path]) -> int:
    return sum(each.lstat().st_size for path in paths for each in (path, *path.rglob("*")) if not each.is_dir())


def _remove(store: Store, paths: Sequence[Path]) -> None:
    for path in paths:
        if path.is_symlink() or not path.is_dir():
            path.unlink()
        elif path.is_relative_to(store.folder):
            store.discard(path.relative_to(store.folder).as_posix())
        else:
            shutil.rmtree(path)
