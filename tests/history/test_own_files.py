"""What a user keeps under `results/` outlasts every run."""

import json
import shutil
from itertools import count
from pathlib import Path

import pytest

from support.recorded_studies import DEARER, QUARTER, contents, on, records, run
from support.studies_on_disk import write_study
from wattworth.pipeline.planning.plan import Plan
from wattworth.pipeline.planning.status import status_of
from wattworth.pipeline.store.publish import is_settled
from wattworth.pipeline.store.replacement import replace_outputs
from wattworth.pipeline.store.results import Store, seal

OLD = {"metrics.parquet": b"old", "figures/a.svg": b"old a", "scenarios/roof/figures/b.svg": b"old b"}
NEW = {"metrics.parquet": b"new", "figures/a.svg": b"new a", "scenarios/shed/figures/b.svg": b"new b"}


def put(root, files):
    """Publish these files, and give what had to be moved."""
    store = Store(root.parent / "sources")
    hashes = {name: store.keep_snapshot(content) for name, content in files.items()}
    outputs = {name: (store.snapshot_path(sha256), sha256) for name, sha256 in hashes.items()}
    return replace_outputs(root, outputs, seal(json.dumps({"format": 1, "outputs": hashes}).encode()))


def shown(root):
    private = (".work/", "manifest.json", "kept/")
    return {name: content for name, content in contents(root / "results").items() if not name.startswith(private)}


def kept(root):
    return {name.partition("/")[2]: content for name, content in contents(root / "results/kept").items()}


@pytest.fixture
def root(tmp_path):
    put(tmp_path / "study", OLD)
    return tmp_path / "study"


def test_only_listed_files_and_the_folders_that_they_leave_empty_go(root):
    names = ("figures/mine.svg", "scenarios/roof/offer.pdf", "scenarios/mine/deep/.notes", "notes.txt")
    own = dict.fromkeys(names, b"mine") | {"scenarios/roof copy/figures/b.svg": b"old b"}
    write_study(root / "results", own | {"scenarios/roof/figures/.snakemake_timestamp": ""})
    (root / "results/scenarios/empty").mkdir()
    (root / "results/figures/link").symlink_to("nowhere")
    assert put(root, NEW) == {} and shown(root) == NEW | own
    assert (root / "results/scenarios/empty").is_dir() and (root / "results/figures/link").is_symlink()
    assert not (root / "results/scenarios/roof/figures").exists() and not (root / "results/kept").exists()


@pytest.mark.parametrize(
    "name",
    [
        *OLD,
        "scenarios/shed/figures/b.svg",
        "scenarios/shed",
        "scenarios/shed/figures/b.svg/within.txt",
        "manifest.json",
    ],
)
def test_what_was_edited_or_is_in_the_way_is_kept(root, name):
    write_study(root / "results", {name: "mine"})
    assert list(put(root, NEW)) == [name.removesuffix("/within.txt")]
    assert (shown(root), kept(root)) == (NEW, {name: b"mine"})


def test_a_second_edit_does_not_replace_the_first(root):
    for text in ("first", "second"):
        write_study(root / "results", {"metrics.parquet": text})
        put(root, OLD)
    assert sorted(contents(root / "results/kept").values()) == [b"first", b"second"]


@pytest.mark.parametrize("name", ["figures", "figures/a.svg", "scenarios", "scenarios/roof"])
def test_nothing_is_written_or_removed_through_a_link(root, tmp_path, name):
    (tmp_path / "archive").mkdir()
    (root / "results" / name).symlink_to((root / "results" / name).rename(tmp_path / "archive/moved"))
    before = contents(tmp_path / "archive")
    moved = put(root, NEW)
    assert contents(tmp_path / "archive") == before and shown(root) == NEW
    assert moved.get(name, root / "results" / name).is_symlink()


@pytest.mark.parametrize("lost", ["manifest.json", ".work/written.json"])
def test_either_list_tells_what_is_ours(root, lost):
    (root / "results" / lost).unlink()
    assert put(root, NEW) == {} and shown(root) == NEW


def test_without_a_list_nothing_is_removed(root):
    shutil.rmtree(root / "results/.work")
    (root / "results/manifest.json").write_text('{"outputs": {"metr')
    put(root, NEW)
    assert (shown(root) | kept(root)).items() >= OLD.items() and shown(root).items() >= NEW.items()


def test_a_list_cannot_reach_outside_the_results(root):
    sha256 = Store(root).keep_snapshot(b"mine")
    write_study(root, {"own.txt": "mine"})
    listed = dict.fromkeys(("../own.txt", str(root / "own.txt")), sha256)
    (root / "results/manifest.json").write_text(json.dumps({"outputs": listed}))
    put(root, NEW)
    assert (root / "own.txt").exists()


@pytest.mark.parametrize("fault", [KeyboardInterrupt, PermissionError])
def test_a_stop_at_any_move_mixes_no_runs_and_loses_nothing(root, tmp_path, monkeypatch, fault):
    own = {"figures/a.svg": b"edited", "scenarios/shed": b"in the way", "scenarios/roof/offer.pdf": b"mine"}
    write_study(root / "results", own)
    before, rename = shown(root), Path.rename
    for step in count():
        copy, steps = shutil.copytree(root, tmp_path / str(step)), count()

        def failing(path, target, steps=steps, step=step):
            if next(steps) == step:
                raise fault
            return rename(path, target)

        with monkeypatch.context() as patched:
            patched.setattr(Path, "rename", failing)
            try:
                put(copy, NEW)
                break
            except fault:
                pass
        assert len({content[:3] for content in shown(copy).values()} & {b"old", b"new"}) <= 1
        if fault is PermissionError:
            assert shown(copy) == before and (copy / "results/manifest.json").exists()
            assert not (copy / "results/kept").exists()
        put(copy, {"metrics.parquet": b"third"})
        assert shown(copy) | kept(copy) == own | {"metrics.parquet": b"third"}
        assert not (copy / "results/figures").exists() and not (copy / "results/scenarios/roof/figures").exists()
    assert step == 9


def test_a_users_file_changes_nothing_for_a_run_verify_status_or_the_history(study):
    write_study(study, {"results/figures/mine.png": "mine", "results/scenarios/small/offer.pdf": "mine"})
    history, before = contents(study / "data"), (study / "results/metrics.parquet").stat()
    assert status_of(study).is_published and is_settled(Plan.load(study), Store(study))
    run(study)
    assert (study / "results/metrics.parquet").stat().st_ino == before.st_ino and contents(study / "data") == history
    run(write_study(study, QUARTER))
    assert "All is intact" in on(study, "verify") and len(records(study)) == 3
    assert list(contents(study).values()).count(b"mine") == 2


def test_an_edited_workbook_is_named_before_and_after_it_moves(study, capsys):
    original = (study / "results/results.xlsx").read_bytes()
    write_study(study, {"results/results.xlsx": "typed into"})
    assert status_of(study).edited == ["results.xlsx"]
    assert "results/results.xlsx is damaged or edited" in on(study, "verify", expect=1)
    run(study)
    (moved,) = (study / "results/kept").glob("*/*")
    assert moved.read_text() == "typed into" and f"it is now {moved}." in capsys.readouterr().err
    assert (study / "results/results.xlsx").read_bytes() == original
    on(study, "gc")
    assert "All is intact" in on(study, "verify") and moved.exists()


def test_restored_metrics_are_not_taken_for_the_users(study, tmp_path):
    on(study, "restore", "latest~1", tmp_path / "old")
    run(write_study(tmp_path / "old", DEARER))
    assert not (tmp_path / "old/results/kept").exists()
