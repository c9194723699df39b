"""Settings that one run lays over every scenario."""

import json

import openpyxl
import pytest

from support.recorded_studies import ANNUITY, QUARTER, on
from support.studies_on_disk import COTTAGE, cloudy_year, metrics, published, snakemake, wattworth, write_study
from wattworth import SNAKEFILE, InputError, Study
from wattworth.analyses.study_folder import StudyFolder
from wattworth.pipeline.paths import bundle
from wattworth.pipeline.planning.planner import draft
from wattworth.scenario.overrides import assignments, from_snakemake

OWN = {"config/scenarios/own.yaml": "extends: hut\n"}
UNDISCOUNTED = pytest.approx(2000 * 4 * 10 - 40000)


def entries(root, scenario, *typed):
    files = {
        "config/scenarios/a.yaml": scenario,
        "data/weather.csv": cloudy_year(),
        "config/parts/dear.yaml": "discount_rate: 0.3",
    }
    return list(StudyFolder(write_study(root, files), assignments(typed, "--set")).entries())


@pytest.mark.slow
def test_an_override_is_shown_recorded_and_restored(tmp_path):
    root, restored = write_study(tmp_path / "study", QUARTER | OWN), tmp_path / "restored"
    output = wattworth("run", root, "--set", "discount_rate=0", "--set", "model.capex=40000")
    assert "Overridden in every scenario: discount_rate=0, model.capex=40000" in output
    assert metrics(root)["own", "npv"] == UNDISCOUNTED and metrics(root)["middling", "npv"] == UNDISCOUNTED
    with pytest.warns(UserWarning, match="a run with the overrides"):
        assert Study(root).results().attrs["overrides"] == {"discount_rate": 0, "model.capex": 40000}
    files = published(root)
    for page in ("report.html", "scenarios/own/report.html"):
        assert "<code>model.capex</code> = <b>40000</b>" in files[page].decode()
    assert "model.capex = 40000" in openpyxl.load_workbook(root / "results/results.xlsx").active["A2"].value
    assert json.loads(files["manifest.json"])["overrides"] == {"discount_rate": 0, "model.capex": 40000}

    wattworth("run", root)
    assert metrics(root)["own", "npv"] == pytest.approx(2000 * 4 * ANNUITY - 50000)
    assert "Overridden" not in published(root)["report.html"].decode()
    assert "discount_rate=0" in on(root, "log") and "discount_rate=0, model.capex=40000 -> none" in on(root, "diff")

    assert "config/run-overrides.yaml" in on(root, "restore", "latest~1", restored)
    assert Study(restored).appraise("own").metrics["npv"] == UNDISCOUNTED
    assert Study(restored).appraise({"extends": "own", "model.capex": 0}).metrics["npv"] == pytest.approx(80000)
    snakemake(restored)
    assert published(restored) | {"manifest.json": b""} == files | {"manifest.json": b""}


@pytest.mark.slow
def test_config_and_configfile_override_and_other_keys_are_named(tmp_path):
    write_study(tmp_path, QUARTER | {"mine.yaml": "model: {capex: 40000}\nsamples: [a]\n"})
    output = snakemake(tmp_path, "-s", SNAKEFILE, "--configfile", "mine.yaml", "--config", "discount_rate=0", "yeras=3")
    assert metrics(tmp_path)["middling", "npv"] == UNDISCOUNTED
    assert "left to your own rules: samples, yeras. Did you mean years?" in output


@pytest.mark.slow
def test_set_lies_over_a_config_that_is_handed_on_and_over_that_of_the_snakefile(tmp_path):
    own = f'configfile: "mine.yaml"\n{(bundle() / "Snakefile").read_text()}'
    write_study(tmp_path, QUARTER | {"Snakefile": own, "mine.yaml": "model: {capex: 40000}\ndiscount_rate: 0.5\n"})
    wattworth("run", tmp_path, "--set", "discount_rate=0")
    assert metrics(tmp_path)["middling", "npv"] == UNDISCOUNTED
    wattworth("run", tmp_path, "--set", "discount_rate=0", "--", "--config", "model={capex: 30000}", "discount_rate=1")
    assert "The published run overrode" in wattworth("status", tmp_path)
    assert metrics(tmp_path)["middling", "npv"] == pytest.approx(2000 * 4 * 10 - 30000)


@pytest.mark.slow
def test_a_bad_override_is_named_and_the_results_stay(tmp_path):
    wattworth("run", write_study(tmp_path, QUARTER))
    before = published(tmp_path)
    assert "Write 0.14 or 14%" in wattworth("run", tmp_path, "--set", "discount_rate=14", expect=2)
    assert "--config or --configfile" in wattworth("run", tmp_path, "--", "--config", "years=many", expect=2)
    assert "Did you mean capex?" in snakemake(tmp_path, "-s", SNAKEFILE, "--config", "model={capx: 1}", expect=2)
    assert published(tmp_path) == before


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("pv.dc_kv=8", "--set (as used by config/scenarios/a.yaml): pv.dc_kv is not a known key."),
        ("discount_rat=0.1", "Did you mean discount_rate?"),
        ("battery.capacity_kwh=5", "--set (as used by config/scenarios/a.yaml): battery is never read"),
        ("weather.file=absent.csv", "There is no such file"),
        ("extends=dear", "--set: extends cannot be overridden"),
        ("batery.capacity_kwh=null", "--set: batery.capacity_kwh is null, but no scenario has it."),
        ("pv.dc_kw", "--set pv.dc_kw: This is not KEY=VALUE"),
        ("pv.dc_kw=", "This is not KEY=VALUE"),
        ("=8", "This is not KEY=VALUE"),
        ("pv={dc_kw: 8", "This is not valid YAML"),
    ],
)
def test_what_is_wrong_with_an_override_is_said(tmp_path, typed, message):
    with pytest.raises(InputError) as refusal:
        entries(tmp_path, COTTAGE, typed)
    assert message in str(refusal.value)


@pytest.mark.parametrize(
    ("typed", "dc_kw", "tilt_deg"),
    [
        (["pv.dc_kw=8"], 8, 30),
        (["pv.dc_kw=8", "pv={dc_kw: 9}"], 9, 30),
        (["pv={dc_kw: 9, tilt_deg: 10}", "pv.dc_kw=8"], 8, 10),
        (["pv.dc_kw=8", "pv={tilt_deg: 10}"], 8, 10),
        (["pv.dc_kw=7", "pv={dc_kw: 8}", "pv.dc_kw=6"], 6, 30),
    ],
)
def test_the_later_override_wins_and_the_rest_of_a_block_stays(tmp_path, typed, dc_kw, tilt_deg):
    (entry,) = entries(tmp_path, COTTAGE, *typed)
    assert (entry.scenario.pv.dc_kw, entry.scenario.pv.tilt_deg, entry.detail) == (dc_kw, tilt_deg, True)


def test_an_override_lies_over_the_parts_of_a_sweep_and_can_remove_the_sweep(tmp_path):
    swept = COTTAGE + "sweep: {money: {parts: [dear]}, pv.dc_kw: [1, 2]}\n"
    found = [
        (each.scenario.discount_rate.value, each.scenario.pv.dc_kw)
        for each in entries(tmp_path, swept, "discount_rate=5%")
    ]
    assert found == [(0.05, 1), (0.05, 2)]
    assert [entry.name for entry in entries(tmp_path, swept, "sweep=null")] == ["a"]


@pytest.mark.parametrize(
    ("extra", "warned"),
    [("sweep: {pv.dc_kw: [1, 2]}", True), ("sizing: {vary: {pv.dc_kw: [1, 2]}, maximise: npv}", True), ("", False)],
)
def test_an_override_that_an_analysis_replaces_is_warned_of(tmp_path, extra, warned):
    write_study(tmp_path, {"config/scenarios/a.yaml": COTTAGE + extra, "data/weather.csv": cloudy_year()})
    warnings = draft(tmp_path, [("--config", {"pv": {"dc_kw": 8, "tilt_deg": 20}})]).plan.warnings
    assert [text.startswith("The override of pv.dc_kw has no effect in a:") for text in warnings] == [True] * warned


def test_the_text_that_snakemake_makes_of_nested_values_is_read_as_yaml():
    given = {"a": ["8", "0.5", "true", "null", "5%", "23:00", "data/a b.csv"], 2030: "Europe/Kyiv"}
    assert from_snakemake(given) == {"a": [8, 0.5, True, None, "5%", "23:00", "data/a b.csv"], "2030": "Europe/Kyiv"}


def test_two_mappings_for_one_key_are_refused_since_a_schedule_would_not_merge(tmp_path):
    with pytest.raises(InputError, match="discount_rate is given a mapping, but --set overrides it too"):
        entries(tmp_path, COTTAGE, "discount_rate={2021: 0.1, 2026: 0.5}", "discount_rate={2021: 0.05}")


def test_a_swept_key_stays_swept_before_a_part_too_and_a_displaced_override_is_known(tmp_path):
    swept = COTTAGE + "sweep: {pv.dc_kw: [1, 2], money: {parts: [dear]}, load.constant_kw: [1]}\n"
    typed = "pv={dc_kw: 8, tilt_deg: 5}", "load.annual_kwh=100"
    found = entries(tmp_path, swept, *typed)
    assert [(each.scenario.pv.dc_kw, each.scenario.pv.tilt_deg) for each in found] == [(1, 5), (2, 5)]
    overrides = StudyFolder(tmp_path, assignments(typed, "--set")).overrides
    assert found[0].unheeded(overrides) == ["pv.dc_kw", "load.annual_kwh"]
