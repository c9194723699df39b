"""What a kill or a bad disk leaves, in the cases that a real run meets too seldom to be tested by one."""

import os
from pathlib import Path

import pytest

from support.recorded_studies import HUT, ROWS, compute, contents, flip, run
from support.studies_on_disk import edit, published, write_study
from wattworth.pipeline.planning import plan as planning
from wattworth.pipeline.planning.preparation import clear_leftovers, prepare
from wattworth.pipeline.store.publish import publish
from wattworth.pipeline.store.results import DamagedStoreError, Store
from wattworth.pipeline.store.specs import read_spec


def test_a_job_that_outlives_its_run_cannot_store_half_an_entry(tmp_path):
    store = Store(tmp_path)
    with pytest.raises(DamagedStoreError, match="Another run began"), store.writing("load/abc") as folder:
        write_study(folder, {"first": "1"})
        clear_leftovers(tmp_path)
        write_study(folder, {"second": "2"})
    assert not store.has("load/abc")


def test_a_damaged_plan_is_made_anew(study):
    before = published(study)
    edit(study / "results/.work/plan.json", '"language":"en"', '"language":"uk"')
    run(study)
    assert published(study) == before


@pytest.mark.parametrize("edited", [False, True])
def test_one_run_mends_a_changed_byte_in_every_entry(study, edited):
    plan, store = prepare(study), Store(study)
    before = contents(store.folder)
    for ref in (ref for node in plan.nodes for ref in node.rows):
        flip(max((path for path in (store.folder / ref).rglob("*") if path.is_file()), key=os.path.getsize), -1)
    if edited:
        edit(study / HUT, "years: 10", "years: 10  # a comment")
    run(study)
    assert contents(store.folder).items() >= before.items()


def test_of_a_large_store_only_what_the_run_will_read_is_rehashed(tmp_path, monkeypatch):
    monkeypatch.setattr(planning, "REHASHED_WHOLE_BYTES", 0)
    chain, store = ["weather/1", "pv/1", "appraise/1", "tables/1"], Store(tmp_path)
    nodes = [planning.Node(ref, [ref], chain[:n][-1:]) for n, ref in enumerate(chain)]
    plan = planning.Plan("", "", "", {}, [], {}, {}, "", {}, {}, "", nodes, "tables/1", {}, [("tables/1", "")])
    for ref in chain:
        with store.writing(ref) as folder:
            write_study(folder, {"values": "1"})
    for ref in ("weather/1", "appraise/1"):
        flip(store.folder / ref / "values", 0)
    assert plan.drop_damaged(store) and store.refs() == sorted(chain)
    flip(store.folder / "tables/1/values", 0)
    assert not plan.drop_damaged(store) and store.refs() == ["pv/1", "weather/1"]


def test_a_job_refuses_a_spec_that_changed_after_planning(tmp_path):
    store = Store(tmp_path)
    store.keep_specs([("pv/1", '{"tilt_deg":30}')])
    assert read_spec(store.spec_path("pv/1"), store)["tilt_deg"] == 30
    edit(store.spec_path("pv/1"), ":30,", ":31,")
    with pytest.raises(DamagedStoreError, match="was damaged"):
        read_spec(store.spec_path("pv/1"), store)


def test_an_output_that_only_an_interrupted_run_had_does_not_stay(study, monkeypatch):
    plan, store, rename = compute(study), Store(study), Path.rename
    with store.writing("compare/extra") as folder:
        write_study(folder, {"public/extra.parquet": "of that run alone"})
    plan.published.append(("compare/extra", ""))

    def failing_at_the_last_step(path, target):
        if target == study / "results/manifest.json":
            raise KeyboardInterrupt
        return rename(path, target)

    with monkeypatch.context() as patched, pytest.raises(KeyboardInterrupt):
        patched.setattr(Path, "rename", failing_at_the_last_step)
        publish(plan, store)
    assert (study / "results/extra.parquet").exists()
    run(write_study(study, {ROWS: "name,extends\nonly,hut\n"}))
    assert not (study / "results/extra.parquet").exists()
