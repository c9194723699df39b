"""`wattworth log`, `tag`, `restore`, `verify` and `gc`."""

import shlex
import sys
from collections.abc import Sequence
from pathlib import Path

from wattworth.cli.terminal import counted, print_table
from wattworth.core.errors import some_of
from wattworth.pipeline.history.archive import RunRecord
from wattworth.pipeline.history.collection import collect
from wattworth.pipeline.history.restoring import METRICS, restore
from wattworth.pipeline.history.runs import Run, Runs, add_tag, names_a_run, remove_tag
from wattworth.pipeline.history.verification import verify
from wattworth.pipeline.planning.differences import named_changes

_COMMIT_SHOWN = 8

_FAULTS_SHOWN = 50


def show_log(root: Path) -> None:
    """One line for each run, with what set it apart from the one before."""
    runs = Runs(root)
    if not runs.files:
        print("\n".join(map(str, runs.damage)) or "No run is recorded yet. `wattworth run` records one.")
        return
    rows, before = [], None
    for position, file in enumerate(runs.files, start=1):
        back = len(runs.files) - position
        run = runs.sound.get(file)
        label, *cells = _cells(run, before) if run else ["damaged", "", "", "", "", ""]
        rows.append([label, f"latest~{back}" if back else "latest", *cells])
        before = run.record if run else None
    headers = ["Run", "", "Recorded, UTC", "Tags", "Commit", "Scenarios", "Changed"]
    filled = [n for n in range(len(headers)) if any(row[n] for row in rows)]
    print_table([headers[n] for n in filled], [[row[n] for n in filled] for row in rows[::-1]], len(filled))
    for damage in runs.damage:
        print(damage, file=sys.stderr)


def described(run: Run) -> str:
    """A run's id, tags and time."""
    return f"{run.label} ({', '.join([*run.tags, f'{_when(run.record)} UTC'])})"


def change_tag(root: Path, name: str, run_name: str, force: bool, delete: bool) -> None:
    """`tag latest NAME` can mean only one thing, so that order is taken too."""
    if delete:
        remove_tag(root, name)
        print(f"Removed the tag {name}.")
        return
    if names_a_run(name) and not names_a_run(run_name):
        name, run_name = run_name, name
    print(f"Tagged run {add_tag(root, name, run_name, force).label} as {name}.")


def restore_run(root: Path, name: str, folder: Path) -> None:
    """Restore, and say all that is not as it was."""
    restored = restore(root, name, folder)
    print(f"Restored run {described(restored.run)} into {folder}.\nIts metrics, as recorded, are {folder / METRICS}.")
    for original, copy in restored.outside.items():
        print(f"{original} lay outside the study. Its copy, {copy.as_posix()}, is read in its place.")
    for preset, part in restored.presets.items():
        print(f"The preset {preset} has since changed or gone. The one that was used is {part.as_posix()}.")
    for package, (then, now) in restored.versions.items():
        print(f"The run used {package} {then or 'not at all'}, but {now or 'none'} is installed.")
    if restored.code_differs:
        print("The code of wattworth has changed since.")
    if restored.versions or restored.code_differs:
        print("So a rerun may give other numbers. `wattworth diff` then shows any that moved.")
    print(f"For its report and other tables:\n  wattworth run {shlex.quote(str(folder))}")


def _when(record: RunRecord) -> str:
    return record.recorded[: len("2026-01-31T23:59")].replace("T", " ")


def _cells(run: Run, before: RunRecord | None) -> list[str]:
    record = run.record
    commit = f"{record.git_commit:.{_COMMIT_SHOWN}}{'+' * record.git_modified}" if record.git_commit else ""
    scenarios = f"{record.scenarios:,}" + (f" ({record.failures:,} failed)" if record.failures else "")
    changed = _changed(before, record) if before else ""
    return [run.label, _when(record), ", ".join(run.tags), commit, scenarios, changed]


def _changed(before: RunRecord, after: RunRecord) -> str:
    names = [
        *named_changes(before.inputs, after.inputs),
        *named_changes(before.presets, after.presets),
        *named_changes(before.versions, after.versions),
    ]
    return some_of(names) or ("code" if before.code != after.code else "")


def verify_study(root: Path) -> int:
    """Returns the exit code."""
    verdict = verify(root)
    if not verdict.faults:
        history = f"{counted(verdict.runs, 'run')} with {counted(verdict.objects, 'file')} in the history"
        results = f"{counted(verdict.entries, 'stored result')} and {counted(verdict.published, 'published file')}"
        print(f"All is intact: {history}, {results}.")
        return 0
    shown = f" The first {_FAULTS_SHOWN} are shown." * (len(verdict.faults) > _FAULTS_SHOWN)
    summary = f"Found {counted(len(verdict.faults), 'fault')}.{shown}"
    print(*verdict.faults[:_FAULTS_SHOWN], summary, sep="\n", file=sys.stderr)
    return 1


def collect_garbage(root: Path, keep: Sequence[str], keep_last: int | None, dry_run: bool) -> None:
    """Collect, and say what went."""
    collected = collect(root, keep, keep_last, dry_run)
    did = "Would drop" if dry_run else "Dropped"
    print(f"{did} {counted(collected.entries, 'stored result')}, with logs and inputs: {_mb(collected.store_bytes)}.")
    if not keep and keep_last is None:
        print("The history is untouched. To thin it, say which runs to keep, with --keep or --keep-last.")
        return
    labels = f" ({some_of([run.label for run in collected.runs])})" if collected.runs else ""
    print(f"{did} {counted(len(collected.runs), 'run')}{labels} from the history: {_mb(collected.history_bytes)}.")


def _mb(size: int) -> str:
    return f"{size / 1e6:,.1f} MB"
