"""The last step of a run: `python -m wattworth.pipeline.store.publish RUN_ID [STUDY] [--strict] [--quiet]`."""

import sys
from collections.abc import Iterable, Mapping
from pathlib import Path

from wattworth.core.errors import InputError
from wattworth.core.storage.digest import digest_of
from wattworth.pipeline.history.recording import is_recorded, record_run
from wattworth.pipeline.paths import MANIFEST, RESULTS
from wattworth.pipeline.planning.plan import Plan
from wattworth.pipeline.planning.preparation import BusyError, publishing_lock
from wattworth.pipeline.store.outcome import RunOutcome, manifest_of, read_manifest
from wattworth.pipeline.store.replacement import replace_outputs
from wattworth.pipeline.store.results import PUBLIC, DamagedStoreError, Ref, Store, write_atomically

KEPT_NOTICE = "Kept: "
"""Starts a line that `wattworth run` passes on from Snakemake's output."""
_KEPT_SHOWN = 10


def publish(plan: Plan, store: Store) -> RunOutcome:
    """Make `results/` hold this plan's outputs and no other run's. They are recorded first, so none is unrecorded."""
    store.checked(plan.tables)
    outcome, sources = RunOutcome.read(store, plan), _sources(plan, store)
    record_run(plan, store, outcome)
    root, hashes = store.root, _hashes(sources)
    manifest = manifest_of(plan, hashes, outcome.failures)
    if (read_manifest(root) or {}).get("outputs") != hashes or published_hashes(root, hashes) != hashes:
        folders = {ref: store.checked(ref) for ref in {ref for ref, _, _ in sources.values()}}
        outputs = {path: (folders[ref] / name, sha256) for path, (ref, name, sha256) in sources.items()}
        _tell_of(replace_outputs(root, outputs, manifest), root)
    elif (root / MANIFEST).read_bytes() != manifest:
        write_atomically(root / MANIFEST, manifest)
    return outcome


def is_published(plan: Plan, store: Store) -> bool:
    """Whether `results/` holds this very run, whole."""
    if (read_manifest(store.root) or {}).get("run_id") != plan.run_id:
        return False
    if not all(store.has(ref) for ref, _ in plan.published):
        return False
    hashes = _hashes(_sources(plan, store))
    return published_hashes(store.root, hashes) == hashes


def is_settled(plan: Plan, store: Store) -> bool:
    """Whether publishing a published run again would change neither its manifest nor the history."""
    manifest = manifest_of(plan, _hashes(_sources(plan, store)), RunOutcome.read(store, plan).failures)
    return (store.root / MANIFEST).read_bytes() == manifest and is_recorded(plan, store)


def published_hashes(root: Path, names: Iterable[str]) -> dict[str, str]:
    """The hash that each of these files under `results/` has now, if it is there."""
    return {name: digest_of(path) for name in names if (path := root / RESULTS / name).is_file()}


def _sources(plan: Plan, store: Store) -> dict[str, tuple[Ref, str, str]]:
    """For each path under `results/`: its entry, its name there, and its hash."""
    sources = {}
    for ref, folder in plan.published:
        files = store.files(ref)
        if files is None:
            raise DamagedStoreError(f"The stored result {ref} is missing. Run again to recompute it.")
        for name, (sha256, _) in files.items():
            if name.startswith(f"{PUBLIC}/"):
                sources[(Path(folder) / name.removeprefix(f"{PUBLIC}/")).as_posix()] = ref, name, sha256
    return sources


def _hashes(sources: Mapping[str, tuple[Ref, str, str]]) -> dict[str, str]:
    return {path: sha256 for path, (_, _, sha256) in sources.items()}


def _tell_of(kept: Mapping[str, Path], root: Path) -> None:
    shown = list(kept.items())[:_KEPT_SHOWN]
    lines = [f"{root / RESULTS / name} was not as a run had left it, so it is now {place}." for name, place in shown]
    if len(kept) > len(shown):
        lines.append(f"{len(kept) - len(shown):,} more went the same way.")
    for line in lines:
        print(f"{KEPT_NOTICE}{line}", file=sys.stderr)


def main(run_id: str, study: str = ".", *options: str) -> int:
    """Publish the current plan, if it is still the one that was run.

    A failed scenario fails this only with `--strict`, since Snakemake would take the published files for unfinished.
    """
    root = Path(study)
    with publishing_lock(root):
        plan = Plan.load(root)
        if plan is None or plan.run_id != run_id:
            raise DamagedStoreError("The study was planned again while this run was at work. Run again.")
        outcome = publish(plan, Store(root))
    if not outcome.exit_code or "--quiet" in options:
        return 0
    if "--strict" not in options and outcome.failures:
        print(
            f"{len(outcome.failures):,} of {outcome.count:,} scenarios failed: see {root / MANIFEST}", file=sys.stderr
        )
        return 0
    print(outcome.failure_report(), file=sys.stderr)
    return outcome.exit_code * ("--strict" in options)


if __name__ == "__main__":
    try:
        sys.exit(main(*sys.argv[1:]))
    except (OSError, BusyError, DamagedStoreError, InputError) as failure:
        sys.exit(f"wattworth: {failure}")
