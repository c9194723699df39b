"""Rehash the history, the store and the published files. Nothing is changed."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from wattworth.core.errors import InputError
from wattworth.core.storage.digest import digest_of
from wattworth.pipeline.history.archive import ATTRIBUTES, KEEP_LINE_ENDINGS, OBJECTS, RUNS, DamagedHistoryError
from wattworth.pipeline.history.runs import Runs
from wattworth.pipeline.paths import HISTORY, KEPT, MANIFEST, METRICS, RESULTS, STORE
from wattworth.pipeline.store.outcome import read_manifest
from wattworth.pipeline.store.ownership import MAIN_FILES, listed_outputs
from wattworth.pipeline.store.publish import published_hashes
from wattworth.pipeline.store.results import RECEIPT, SNAPSHOTS, SPECS, Store, is_sealed
from wattworth.scenario.folder import FORMAT_FILE, NewerHistoryError, require_known_format
from wattworth.scenario.study_files import DOWNLOADS

_REPUBLISH = "Run again to publish the results anew."


@dataclass(frozen=True)
class Verdict:
    """What was looked at, and each fault with its cure."""

    faults: list[str]
    runs: int = 0
    objects: int = 0
    entries: int = 0
    published: int = 0


def verify(root: Path) -> Verdict:
    """A history of a newer format cannot be judged, and is refused."""
    try:
        require_known_format(root)
    except NewerHistoryError:
        raise
    except InputError as error:
        return Verdict([str(error)])
    runs, store, manifest = Runs(root), Store(root), read_manifest(root)
    published = published_hashes(root, manifest["outputs"] if manifest else {*MAIN_FILES, *listed_outputs(root)})
    entries = store.refs()
    faults = [
        *map(str, runs.damage),
        *_frame_faults(runs),
        *_object_faults(runs),
        *_download_faults(runs),
        *_store_faults(store, entries),
        *_published_faults(runs, manifest, published),
    ]
    return Verdict(faults, len(runs.files), len(runs.history.names(OBJECTS)), len(entries), len(published))


def _frame_faults(runs: Runs) -> Iterator[str]:
    root = runs.history.root
    for path in (FORMAT_FILE, ATTRIBUTES):
        if runs.files and not (root / path).is_file():
            yield f"{path.as_posix()} is missing. A run writes it anew."
    if (root / ATTRIBUTES).is_file() and KEEP_LINE_ENDINGS.strip() not in (root / ATTRIBUTES).read_bytes().splitlines():
        yield f"{ATTRIBUTES.as_posix()} lacks the line `* -text`, so git may change the history's files. Put it back."
    for tag in runs.tags.values():
        if tag.run not in runs.files:
            yield str(DamagedHistoryError(RUNS / tag.run, f"missing, but the tag {tag.tag} names it"))


def _object_faults(runs: Runs) -> Iterator[str]:
    roles: dict[str, str] = {}
    for run in runs.sound.values():
        record = run.record
        own = {"the metrics": record.metrics, "the settings": record.settings, "the list of code": record.code}
        if record.present_values:
            own["the present values, which only `diff` reads,"] = record.present_values
        named = (*record.inputs.items(), *record.presets.items(), *own.items())
        roles |= {sha256: f" ({name} of run {run.label})" for name, sha256 in named}
    for sha256 in sorted({*runs.history.names(OBJECTS), *roles}):
        if not runs.history.has(sha256):
            yield str(runs.history.fault(OBJECTS / sha256, roles.get(sha256, "")))


def _download_faults(runs: Runs) -> Iterator[str]:
    """A pin that no run has used has no hash to be held to."""
    used: dict[str, list[str]] = {}
    for run in runs.sound.values():
        for name, sha256 in run.record.inputs.items():
            used.setdefault(name, []).append(sha256)
    for path in sorted((runs.history.root / DOWNLOADS).glob("*")):
        name = (DOWNLOADS / path.name).as_posix()
        if name in used and digest_of(path) not in used[name]:
            original = (OBJECTS / used[name][-1]).as_posix()
            yield f"{name} is not what any run used. Unless you fetched it anew, copy {original} over it."


def _store_faults(store: Store, entries: list[str]) -> Iterator[str]:
    damaged = [store.folder / ref for ref in entries if not _is_whole(store, ref)]
    damaged += [path for path in (store.folder / SNAPSHOTS).glob("[!.]*") if not store.has_snapshot(path.name)]
    damaged += [path for path in (store.folder / SPECS).glob("*/*.json") if not is_sealed(path.read_bytes())]
    for path in sorted(damaged):
        yield f"{(STORE / path.relative_to(store.folder)).as_posix()} is damaged. Delete it, and run again."


def _is_whole(store: Store, ref: str) -> bool:
    """A folder without a receipt is what a killed job leaves, and counts as absent."""
    return not (store.folder / ref / RECEIPT).exists() or store.is_intact(ref)


def _published_faults(runs: Runs, manifest: dict[str, Any] | None, hashes: dict[str, str]) -> Iterator[str]:
    root = runs.history.root
    if not (root / MANIFEST).exists():
        restored = [{METRICS.name: run.record.metrics} for run in runs.sound.values()]
        if hashes and hashes not in restored:
            yield f"{MANIFEST.as_posix()} is missing, and no record vouches for what is published. {_REPUBLISH}"
        return
    if manifest is None:
        yield f"{MANIFEST.as_posix()} is damaged. {_REPUBLISH}"
        return
    if not runs.damage and not runs.with_id(manifest["run_id"]):
        yield f"{HISTORY.as_posix()} has no record of the published run {manifest['run_id']}. Copy it back."
    for name, sha256 in manifest["outputs"].items():
        if name not in hashes:
            yield f"{(RESULTS / name).as_posix()} is missing. {_REPUBLISH}"
        elif hashes[name] != sha256:
            yield f"{(RESULTS / name).as_posix()} is damaged or edited. A run moves it to {KEPT}/ and makes it anew."
