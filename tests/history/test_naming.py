from dataclasses import replace

import pytest

from support.recorded_studies import QUARTER, flip, on, records
from support.studies_on_disk import write_study
from wattworth.pipeline.history.archive import History
from wattworth.pipeline.history.runs import Runs


def test_a_tag_names_its_run_until_it_is_moved_or_removed(study, ids):
    on(study, "tag", "ІІІ-квартал", "latest~1")
    assert Runs(study).find("ІІІ-квартал").record.run_id == ids[0]
    assert "ІІІ-квартал" in on(study, "log").splitlines()[-1]
    assert "--force" in on(study, "tag", "ІІІ-квартал", expect=2)
    on(study, "tag", "ІІІ-квартал", "--force")
    assert Runs(study).find("ІІІ-квартал").record.run_id == ids[1]
    on(study, "tag", "ІІІ-квартал", "--delete")
    assert not Runs(study).tags and len(records(study)) == 2


def test_the_run_may_come_before_the_tag(study, ids):
    on(study, "tag", ids[0], "q1")
    assert Runs(study).find("q1").record.run_id == ids[0]


@pytest.mark.parametrize("name", ["latest", "latest~1", "../up", "a b", "", "0123456789ab", "x" * 101])
def test_a_tag_cannot_be_a_path_or_look_like_a_run(study, name):
    assert "cannot be a tag" in on(study, "tag", name, "latest", expect=2)


@pytest.mark.parametrize(
    ("name", "message"),
    [("latest~2", "the oldest is latest~1"), ("lates", "Did you mean latest?"), ("", "There is no run")],
)
def test_an_unknown_run_is_bad_input(study, name, message):
    assert message in on(study, "diff", name, "latest", expect=2)


def test_a_prefix_must_fit_one_id(study):
    for run_id in ("abc000000001", "abc000000002"):
        History(study).add_record(replace(Runs(study).find("latest").record, run_id=run_id))
    assert "fits several runs" in on(study, "tag", "x", "abc0", expect=2)


def test_a_damaged_record_keeps_its_place(study, ids):
    flip(records(study)[1], 40)
    assert "is damaged" in on(study, "tag", "x", "latest", expect=1)
    assert Runs(study).find("latest~1").record.run_id == ids[0]
    assert on(study, "log").splitlines()[2].split() == ["damaged", "latest"]


def test_a_study_that_never_ran_and_a_folder_that_is_none(tmp_path):
    assert "This is not a study" in on(tmp_path / "nothing", "log", expect=2)
    study = write_study(tmp_path / "new", QUARTER)
    assert "No run is recorded yet" in on(study, "log") + on(study, "tag", "x", expect=2)
    assert "0 runs" in on(study, "verify")
    assert sorted(path.name for path in tmp_path.glob("*/*")) == ["config", "data"]
