"""Tell Snakemake what is left to do. It goes by files and their dates, and the plan by keys.

Each job's output is an empty flag. That of a finished job is there and old, so that it sets off no other.
"""

import os
import shutil
from base64 import urlsafe_b64decode
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from wattworth.pipeline.paths import MANIFEST, RESULTS, WORK
from wattworth.pipeline.planning.plan import STAGES, Node, Plan
from wattworth.pipeline.store.outcome import RunOutcome
from wattworth.pipeline.store.ownership import MAIN_FILES, folders_of, listed_outputs, our_tops
from wattworth.pipeline.store.publish import is_published, is_settled
from wattworth.pipeline.store.results import Store, unique_name

FLAGS = WORK / "jobs"
STAMP = WORK / "stamp"
"""An input of `publish`, which is new while the planned run is not the published one."""
OUTCOME_FLAG = WORK / "outcome"
"""Absent while the run has still to be recorded, or a failure to be told."""
_LONG_AGO = (1e9, 1e9)


def all_jobs(plan: Plan) -> dict[str, Node]:
    """Those of the plan, and the parts of shared ones that the target of a stage asks for."""
    parts = (node for stage in STAGES for node in plan.jobs_of(stage))
    return {node.ref: node for node in (*plan.nodes, *parts)}


def set_flags(plan: Plan, root: Path, workdir: Path) -> None:
    """Call it with the study's lock held. `workdir` is where Snakemake runs."""
    store = Store(root)
    stored = {ref for node in plan.nodes for ref in node.rows if store.has(ref)}
    done = {root / FLAGS / ref for ref, node in all_jobs(plan).items() if stored.issuperset(node.rows)}
    for flag in set((root / FLAGS).glob("*/*")) - done:
        flag.unlink()
    for flag in done:
        _make_old(flag)
    (root / OUTCOME_FLAG).unlink(missing_ok=True)
    if is_published(plan, store):
        _make_old(root / STAMP)
        if is_settled(plan, store) and not RunOutcome.read(store, plan).exit_code:
            (root / OUTCOME_FLAG).touch()
    else:
        _renew_stamp(root)
    _forget_interruptions(root, workdir)


def is_due(root: Path) -> bool:
    """Whether planning found that its run is not the published one."""
    return (root / STAMP).exists() and (root / STAMP).stat().st_mtime > _LONG_AGO[1]


def _make_old(path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.touch()
    os.utime(path, _LONG_AGO)


def _renew_stamp(root: Path) -> None:
    """Snakemake passes over an input whose bytes it knows, or that is no newer than the oldest output."""
    (root / STAMP).write_text(unique_name(), encoding="ascii")
    now, ours = (root / STAMP).stat().st_mtime, our_tops(root)
    for path in (root / RESULTS).iterdir():
        if path.is_file() and path.name in ours and path.stat().st_mtime >= now:
            os.utime(path, (now - 2, now - 2))


def _forget_interruptions(root: Path, workdir: Path) -> None:
    """Our results are whole or absent, however a run ended. What Snakemake knows of a user's own outputs stays."""
    state, listed = workdir / ".snakemake", listed_outputs(root)
    published = {*MAIN_FILES, MANIFEST.name, *listed, *(folder for name in listed for folder in folders_of(name))}
    for name, mark in our_records(state / "incomplete", root, workdir):
        if name in published or name.startswith(f"{WORK.name}/") or not (root / RESULTS / name).exists():
            mark.unlink()
    if root == workdir:
        shutil.rmtree(state / "locks", ignore_errors=True)


def our_records(folder: Path, root: Path, workdir: Path) -> Iterator[tuple[str, Path]]:
    """Each output where runs write, by its path under `results/`, and Snakemake's record of it.

    That is named by the path in base 64, in folders if it is long.
    """
    results, ours = f"{_results_from(workdir, root)}/", our_tops(root)
    for record in filter(Path.is_file, folder.rglob("*")):
        with suppress(ValueError):
            output = urlsafe_b64decode("".join(record.relative_to(folder).parts).replace("@", "")).decode()
            if output.startswith(results) and output.removeprefix(results).partition("/")[0] in ours:
                yield output.removeprefix(results), record


def _results_from(workdir: Path, root: Path) -> str:
    return (RESULTS if root == workdir else root / RESULTS).as_posix()
