import errno
import hashlib
import os
import shutil
import stat
import subprocess
import sys
from dataclasses import replace
from datetime import UTC, datetime

import pytest

from support.recorded_studies import DEARER, HUT, PRICES, QUARTER, compute, contents, flip, on, records, run
from support.studies_on_disk import edit, write_study
from wattworth.pipeline.history.archive import History
from wattworth.pipeline.history.runs import Runs
from wattworth.pipeline.store.publish import publish
from wattworth.pipeline.store.results import Store


def git(root, *arguments):
    identity = ["-c", "user.name=Test", "-c", "user.email=test@example.invalid"]
    env = os.environ | {"GIT_CONFIG_GLOBAL": os.devnull}
    return subprocess.check_output(["git", *identity, *arguments], cwd=root, text=True, env=env).strip()


def test_a_run_keeps_each_content_once_and_an_equal_run_adds_nothing(study):
    before = contents(study / "data/history")
    for content in (QUARTER[HUT].encode(), QUARTER[PRICES], DEARER[PRICES]):
        assert [name for name in before if before[name] == content] == [
            f"objects/{hashlib.sha256(content).hexdigest()}"
        ]
    shutil.rmtree(study / "results/store")
    run(study)
    assert contents(study / "data/history") == before


def test_the_record_holds_the_planned_bytes_and_not_later_edits(study):
    edit(study / HUT, "capex: 50000", "capex: 60000")
    plan = compute(study)
    edit(study / HUT, "capex: 60000", "capex: 70000")
    (study / PRICES).unlink()
    publish(plan, Store(study))
    runs = Runs(study)
    inputs = runs.find("latest").record.inputs
    assert b"capex: 60000" in runs.history.content(inputs[HUT])
    assert runs.history.content(inputs[PRICES]) == DEARER[PRICES]


def test_a_revert_and_a_comment_are_runs_of_their_own_under_the_earlier_id(study, ids):
    assert run(write_study(study, {PRICES: QUARTER[PRICES]})) == ids[0]
    assert run(write_study(study, {HUT: "# Why.\n" + QUARTER[HUT]})) == ids[0]
    runs = Runs(study)
    newest_first = [runs.find(f"latest~{back}") for back in range(4)]
    assert [each.record.run_id for each in newest_first] == [ids[0], ids[0], ids[1], ids[0]]
    assert runs.find(ids[0]) == runs.find(ids[0][:7].upper()) == runs.find("latest")
    assert [runs.find(each.label) for each in newest_first] == newest_first
    lines = on(study, "log").splitlines()[2:]
    assert [line.split()[0] for line in lines] == [each.label for each in newest_first]
    assert lines[0].endswith(HUT) and lines[1].endswith(PRICES)


def test_a_run_after_one_from_a_fast_clock_is_the_latest_and_has_its_own_date(study):
    History(study).add_record(replace(Runs(study).find("latest~1").record, order="29990101T000000.000000Z"))
    began = datetime.now(UTC).replace(microsecond=0)
    assert run(study) == Runs(study).find("latest").record.run_id
    assert len(records(study)) == 4
    assert began <= datetime.fromisoformat(Runs(study).find("latest").record.recorded) <= datetime.now(UTC)
    assert "2999-" not in on(study, "log")


def test_a_share_that_cannot_flush_a_folder_still_takes_a_run(study, monkeypatch):
    def fsync(descriptor):
        if stat.S_ISDIR(os.fstat(descriptor).st_mode):
            raise OSError(errno.EINVAL, "Invalid argument")

    monkeypatch.setattr(os, "fsync", fsync)
    run(write_study(study, {PRICES: "year,retail\n2024,6\n"}))
    assert "All is intact: 3 runs" in on(study, "verify")


def test_a_run_mends_its_own_lost_and_damaged_objects(study):
    before, record = contents(study / "data/history"), Runs(study).find("latest").record
    flip(study / "data/history/objects" / record.inputs[PRICES], 0)
    for sha256 in (record.metrics, record.settings):
        (study / "data/history/objects" / sha256).unlink()
    run(study)
    assert contents(study / "data/history") == before


def test_two_machines_histories_merge_by_copying(study, tmp_path):
    other = shutil.copytree(study, tmp_path / "other")
    for root, capex in ((study, 1000), (other, 2000)):
        edit(root / HUT, "50000", str(capex))
        run(root)
        on(root, "tag", "final")
    ours, theirs = contents(study / "data/history"), contents(other / "data/history")
    assert all(ours[name] == theirs[name] for name in ours.keys() & theirs.keys())
    shutil.copytree(other / "data/history", study / "data/history", dirs_exist_ok=True)
    shutil.copy(records(study)[0], f"{records(study)[0]} (conflicted copy).json")
    assert "4 runs" in on(study, "verify")
    assert "model.capex: 1000 -> 2000" in on(study, "diff", "latest~1", "latest")
    assert "as merged histories may" in on(study, "diff", "final", "latest", expect=2)
    on(study, "tag", "final", "latest", "--force")
    assert Runs(study).find("final") == Runs(study).find("latest")


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
def test_git_neither_damages_the_history_nor_makes_it_grow(study, tmp_path):
    write_study(study, {".gitattributes": "* text=auto eol=crlf\n", ".gitignore": "results/\n"})
    git(study, "init", "-q")
    git(study, "add", ".")
    git(study, "commit", "-qm", "A study")
    git(study, "clone", "-q", "-c", "core.autocrlf=true", ".", str(tmp_path / "clone"))
    assert b"\r\n" in (tmp_path / "clone" / HUT).read_bytes()
    assert contents(tmp_path / "clone/data/history") == contents(study / "data/history")
    run(study)
    assert len(records(study)) == 2
    run(write_study(study, {PRICES: QUARTER[PRICES]}))
    edited = Runs(study).find("latest").record
    assert (edited.git_commit, edited.git_modified) == (git(study, "rev-parse", "HEAD"), True)
    run(write_study(study, DEARER))
    assert not Runs(study).find("latest").record.git_modified


def test_a_commit_that_ignores_an_input_does_not_vouch_for_it(study):
    write_study(study, {".gitignore": f"results/\n{PRICES}\n"})
    for words in (("init", "-q"), ("add", "."), ("commit", "-qm", "A study")):
        git(study, *words)
    run(write_study(study, {PRICES: QUARTER[PRICES]}))
    assert Runs(study).find("latest").record.git_modified


def test_publishing_loads_no_numerical_library():
    code = "import sys, wattworth.pipeline.store.publish;"
    code += "print(*{'numpy', 'pandas', 'pyarrow', 'pydantic'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == ""
