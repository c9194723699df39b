import errno
import shutil

import pytest

from support.recorded_studies import HUT, PRICES, QUARTER, contents, flip, on, records, run
from support.studies_on_disk import edit, published, stored, write_study
from wattworth.core.errors import InputError
from wattworth.pipeline.history.runs import Runs
from wattworth.pipeline.history.verification import verify
from wattworth.pipeline.planning.plan import Plan
from wattworth.pipeline.planning.preparation import BusyError, lock_study, publishing_lock
from wattworth.pipeline.planning.status import status_of

PIN = "data/downloads/prices.json"


def rename(path, pattern):
    return path.rename(path.with_name(pattern.format(path.name)))


def test_one_changed_byte_of_any_file_is_caught(study):
    on(study, "tag", "q1")
    on(study, "gc")
    paths = [study / top / name for top in ("data/history", "results") for name in contents(study / top)]
    paths = [path for path in paths if ".work" not in path.parts]
    assert {"objects", "runs", "tags", "snapshots", "public", "results"} <= {path.parent.name for path in paths}
    for path in paths:
        for position in (0, path.stat().st_size // 2, -1):
            flip(path, position)
            assert verify(study).faults, (path, position)
            flip(path, position)
    assert "All is intact: 2 runs" in on(study, "verify")


def test_verify_names_the_file_and_what_needs_it_and_changes_nothing(study, ids):
    (study / "data/history/objects" / Runs(study).find(ids[0]).record.inputs[PRICES]).unlink()
    flip(study / "results/metrics.parquet", 100)
    (study / "results/report.html").unlink()
    before = contents(study)
    output = on(study, "verify", expect=1)
    assert f"is missing ({PRICES} of run {ids[0]})" in output and "Found 3 faults" in output
    assert "results/metrics.parquet is damaged" in output and "results/report.html is missing" in output
    assert contents(study) == before


def test_a_pinned_download_is_verified_restored_and_kept_once(study, tmp_path):
    edit(study / HUT, PRICES, PIN)
    run(write_study(study, {PIN: QUARTER[PRICES]}))
    flip(study / PIN, -3)
    assert f"{PIN} is not what any run used" in on(study, "verify", expect=1)
    on(study, "restore", "latest", tmp_path / "old")
    assert (tmp_path / "old" / PIN).read_bytes() == QUARTER[PRICES]
    assert list(contents(tmp_path / "old/data/history").values()).count(QUARTER[PRICES]) == 1


def test_gc_leaves_the_store_of_a_clean_run_and_all_of_the_history(study, tmp_path):
    clean = shutil.copytree(study, tmp_path / "clean", ignore=shutil.ignore_patterns("store"))
    run(clean)
    used = Plan.load(clean).nodes[0].ref
    write_study(study, {f"results/logs/{job}.log": "" for job in (used, f"tables/{'0' * 20}", "tables/my-rule")})
    before = contents(study)
    assert "Would drop" in on(study, "gc", "--dry-run", "--keep-last", 1)
    assert {**contents(study), "results/.work/lock": b""} == {**before, "results/.work/lock": b""}
    history, results = contents(study / "data"), published(study)
    assert "The history is untouched" in on(study, "gc")
    assert contents(study / "results/store") == contents(clean / "results/store")
    assert set(contents(study / "results/logs")) == {f"{used}.log", "tables/my-rule.log"}
    assert (contents(study / "data"), published(study)) == (history, results)
    entries = stored(study)
    run(study)
    assert stored(study) == entries


def test_gc_keeps_named_tagged_and_latest_runs_whole(study, ids, tmp_path):
    later = [run(write_study(study, {PRICES: f"year,retail\n2024,{price}\n"})) for price in (6, 7)]
    dropped = Runs(study).find(ids[1]).record
    on(study, "tag", "q1", ids[0])
    assert f"Dropped 1 run ({ids[1]})" in on(study, "gc", "--keep", later[0])
    runs = Runs(study)
    assert [each.label for each in runs.sound.values()] == [ids[0], *later]
    assert not runs.history.has(dropped.inputs[PRICES]) and not runs.history.has(dropped.metrics)
    on(study, "verify")
    on(study, "restore", "q1", tmp_path / "old")
    assert (tmp_path / "old" / PRICES).read_bytes() == QUARTER[PRICES]


def test_a_copy_whose_records_lost_their_capitals_or_have_not_come_keeps_its_objects(study):
    objects = contents(study / "data/history/objects")
    for path in records(study):
        rename(path, path.name.lower())
    assert "Found 2 faults" in on(study, "verify", expect=1)
    on(study, "gc", "--keep-last", 5, expect=1)
    shutil.rmtree(study / "data/history/runs")
    on(study, "gc", "--keep-last", 5, expect=2)
    assert contents(study / "data/history/objects") == objects


@pytest.mark.parametrize(
    ("spoil", "code", "message"),
    [
        (lambda study: edit(study / HUT, "years", "yeers"), 2, "yeers is not a known key"),
        (lambda study: flip(records(study)[0], 30), 1, "is damaged"),
        (lambda study: flip(next((study / "data/history/tags").iterdir()), 30), 1, "is damaged"),
        (lambda study: on(study, "tag", "q1", "--delete"), 2, "There is no run q1"),
        (lambda study: rename(records(study)[0], "{} (conflicted copy)"), 1, "not under the name"),
        (lambda study: rename(next((study / "data/history/tags").iterdir()), ".{}.icloud"), 1, "not under the name"),
        (lock_study, 1, "Another run is using"),
    ],
)
def test_gc_drops_nothing_when_in_doubt(study, spoil, code, message):
    on(study, "tag", "q1", "latest~1")
    _held = spoil(study)
    before = contents(study / "data"), contents(study / "results/store")
    assert message in on(study, "gc", "--keep", "q1", expect=code)
    assert (contents(study / "data"), contents(study / "results/store")) == before


def test_a_published_run_without_its_record_is_a_fault(study, ids):
    records(study)[-1].unlink()
    assert f"no record of the published run {ids[1]}" in on(study, "verify", expect=1)


def test_gc_keeps_the_published_run_when_a_later_one_came_from_elsewhere(study, ids, tmp_path):
    other = shutil.copytree(study, tmp_path / "other")
    theirs = run(write_study(other, {PRICES: "year,retail\n2024,9\n"}))
    shutil.copytree(other / "data/history", study / "data/history", dirs_exist_ok=True)
    on(study, "gc", "--keep-last", 1)
    assert [each.record.run_id for each in Runs(study).sound.values()] == [ids[1], theirs]


def test_results_with_a_file_missing_are_not_up_to_date(study):
    assert status_of(study).is_published
    (study / "results/report.html").unlink()
    assert not status_of(study).is_published


def test_results_that_link_to_nothing_are_named(tmp_path):
    (tmp_path / "results").symlink_to(tmp_path / "unmounted")
    with pytest.raises(InputError, match="unmounted, which is not there"):
        lock_study(tmp_path)


def test_a_publishing_lock_that_is_never_freed_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr("wattworth.pipeline.planning.preparation._PUBLISHING_TIMEOUT_S", 0.01)
    with (
        publishing_lock(tmp_path),
        pytest.raises(BusyError, match=r"delete .*publish\.lock"),
        publishing_lock(tmp_path),
    ):
        pass


def test_a_file_system_that_refuses_locks_is_named(tmp_path, monkeypatch):
    def refuse(*_):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr("fcntl.flock", refuse)
    with pytest.raises(BusyError, match=r"cannot be locked: No locks available\. Mount"):
        lock_study(tmp_path)
