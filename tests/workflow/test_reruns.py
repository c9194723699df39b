"""What a rerun recomputes, with real Snakemake."""

import os
import shutil

import pandas as pd
import pytest

import wattworth as library
from support.studies_on_disk import (
    COTTAGE,
    OFF_GRID,
    OFF_GRID_NPV,
    cloudy_year,
    edit,
    metrics,
    published,
    recomputed,
    stored,
    wattworth,
    write_study,
)
from wattworth.pipeline.paths import bundle

PHYSICAL = {"weather", "irradiance", "pv", "load"}
ROOF = "config/scenarios/roof.yaml"


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    files = {
        ROOF: COTTAGE + "detail: false\n",
        "config/scenarios/hut.yaml": OFF_GRID,
        "data/weather.csv": cloudy_year(),
    }
    root = write_study(tmp_path_factory.mktemp("finished"), files)
    assert recomputed(root) >= PHYSICAL | {"appraise", "figures"}
    return root


@pytest.fixture
def study(finished, tmp_path):
    return shutil.copytree(finished, tmp_path / "інша тека")


def test_a_run_publishes_tables_figures_and_a_manifest(finished):
    assert metrics(finished)["hut", "npv"] == pytest.approx(OFF_GRID_NPV, abs=0.01)
    assert metrics(finished)["roof", "capex"] == 1.5 * 10 * 400
    assert metrics(finished)["roof", "load_kwh"] == 0.5 * 8760
    flows = pd.read_parquet(finished / "results/cash_flows.parquet").query("scenario == 'hut'")
    assert (flows.amount / 1.11**flows.year).sum() == pytest.approx(OFF_GRID_NPV, abs=0.01)
    assert dict(zip(flows.year, flows.calendar_year, strict=True))[25] == 2048
    own = ("yearly.parquet", "scenario.yaml", "report.html", "figures/cash_flow.svg", "figures/cash_flow.png")
    assert {"manifest.json", "scenarios.parquet", *(f"scenarios/hut/{name}" for name in own)} <= set(
        published(finished)
    )
    assert not (finished / "results/scenarios/roof").exists()


def test_python_gives_the_same_numbers(finished):
    in_python = pd.Series(library.appraise(finished / ROOF).metrics, dtype=float)
    assert in_python.equals(metrics(finished)["roof"].rename(None).rename_axis(None))


def test_the_resolved_scenario_runs_on_its_own(finished):
    resolved = library.appraise(finished / "results/scenarios/hut/scenario.yaml")
    assert resolved.metrics["npv"] == pytest.approx(OFF_GRID_NPV, abs=0.01)


def test_touching_commenting_moving_and_losing_snakemakes_state_recompute_nothing(study):
    before = published(study)
    os.utime(study / "data/weather.csv", (4e9, 4e9))
    edit(study / ROOF, "currency: USD\nstart_year: 2021\n", "# A comment.\nstart_year: 2021\ncurrency: USD\n")
    edit(study / ROOF, "discount_rate: 0.1", "discount_rate: 10%")
    shutil.rmtree(study / ".snakemake")
    assert "Nothing to recompute" in wattworth("status", study)
    assert recomputed(study) == set()
    assert {**published(study), "manifest.json": b""} == {**before, "manifest.json": b""}


def test_a_cost_edit_spares_the_physical_stages_and_its_revert_spares_all(study):
    before = published(study)
    edit(study / ROOF, "module_price_per_kw: 400", "module_price_per_kw: 500")
    stages = recomputed(study)
    assert "appraise" in stages and not stages & PHYSICAL
    assert metrics(study)["roof", "capex"] == 1.5 * 10 * 500
    edit(study / ROOF, "module_price_per_kw: 500", "module_price_per_kw: 400")
    assert recomputed(study) == set()
    assert published(study) == before


@pytest.mark.slow
def test_a_tilt_edit_recomputes_irradiance_and_pv_alone(study):
    edit(study / ROOF, "tilt_deg: 30", "tilt_deg: 80")
    status = wattworth("status", study)
    assert "recomputes: irradiance, pv, appraise" in status and "pv.tilt_deg: 30 -> 80" in status
    assert recomputed(study) & PHYSICAL == {"irradiance", "pv"}


def test_new_data_with_an_old_date_is_noticed(study, finished):
    weather = study / "data/weather.csv"
    then = weather.stat()
    weather.write_text(cloudy_year(0.9))
    os.utime(weather, ns=(then.st_atime_ns, then.st_mtime_ns))
    assert weather.stat().st_size == then.st_size
    assert "Changed: data/weather.csv" in wattworth("status", study)
    assert recomputed(study) >= PHYSICAL
    assert metrics(study)["roof", "pv_kwh"] < 0.7 * metrics(finished)["roof", "pv_kwh"]


@pytest.mark.slow
def test_an_edit_to_a_module_recomputes_the_stages_that_import_it(study, tmp_path):
    code = tmp_path / "checkout"
    for folder in ("src", "workflow", "profiles"):
        shutil.copytree(bundle() / folder, code / folder)
    env = {"PYTHONPATH": str(code / "src")}
    for module, addition in (("load/shapes.py", "\nEDITED = 1\n"), ("weather/stage.py", "\n# Only a comment.\n")):
        with (code / "src/wattworth" / module).open("a") as source:
            source.write(addition)
    assert "the code of wattworth.load.shapes changed" in wattworth("status", study, env=env)
    assert recomputed(study, env=env) & PHYSICAL == {"load"}


def test_a_removed_scenarios_results_go(study):
    (study / "config/scenarios/hut.yaml").unlink()
    (study / "results/my notes.txt").write_text("mine")
    assert not recomputed(study) & (PHYSICAL | {"appraise"})
    assert set(metrics(study).index.get_level_values("scenario")) == {"roof"}
    assert not (study / "results/scenarios/hut").exists()
    assert (study / "results/my notes.txt").exists()


def test_a_new_title_and_language_recompute_no_model(study):
    write_study(study, {"config/config.yaml": "title: Мій дах\nlanguage: uk\n"})
    assert recomputed(study) == {"figures", "pages", "report", "workbook"}
    assert "Мій дах" in (study / "results/report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("tilt_deg", "tilt_degs", "roof.yaml, line 7: pv.tilt_degs is not a known key.\n  Did you mean tilt_deg?"),
        ("discount_rate: 0.1", "discount_rate: 14", "roof.yaml, line 4: discount_rate is 14, but it must be"),
        ("years: 10", "years: 10\nextends: roof", "roof.yaml, line 4: extends makes a loop"),
        ("weather.csv", "wether.csv", "line 6: weather.file names data/wether.csv. There is no such file."),
    ],
)
def test_bad_input_starts_no_job_and_keeps_the_results(study, old, new, message):
    before = published(study), stored(study)
    edit(study / ROOF, old, new)
    assert message in wattworth("run", study, expect=2)
    assert (published(study), stored(study)) == before
