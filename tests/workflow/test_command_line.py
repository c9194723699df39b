import pytest

from support.studies_on_disk import (
    COTTAGE,
    OFF_GRID,
    OFF_GRID_NPV,
    cloudy_year,
    metrics,
    snakemake,
    wattworth,
    write_study,
)
from wattworth.pipeline.paths import bundle


@pytest.mark.slow
def test_plain_snakemake_plans_for_itself_and_refuses_bad_input(tmp_path):
    write_study(tmp_path, {"config/scenarios/hut.yaml": OFF_GRID + "detail: false\nyaers: 3\n"})
    assert "Did you mean years?" in snakemake(tmp_path, "-s", bundle() / "Snakefile", expect=2)
    write_study(tmp_path, {"config/scenarios/hut.yaml": OFF_GRID + "detail: false\n"})
    snakemake(tmp_path, "results/metrics.parquet", "-s", bundle() / "Snakefile")
    assert abs(metrics(tmp_path)["hut", "npv"] - OFF_GRID_NPV) < 0.01


def test_a_users_own_config_goes_to_snakemake(tmp_path):
    write_study(tmp_path, {"config/scenarios/hut.yaml": OFF_GRID})
    assert "dry-run" in wattworth("run", tmp_path, "--", "-n", "--config", "mine=1")


def test_init_never_overwrites_and_nothing_is_written_into_a_folder_that_is_no_study(tmp_path):
    assert "not a study" in wattworth("run", tmp_path, expect=2)
    assert not list(tmp_path.iterdir())
    wattworth("init", tmp_path)
    (tmp_path / "config/config.yaml").write_text("title: mine")
    assert "already" in wattworth("init", tmp_path, expect=2)
    assert (tmp_path / "config/config.yaml").read_text() == "title: mine"


def test_check_reads_the_data_and_says_what_it_repaired(tmp_path):
    lines = cloudy_year().splitlines(keepends=True)
    write_study(
        tmp_path, {"config/scenarios/roof.yaml": COTTAGE, "data/weather.csv": "".join(lines[:500] + lines[503:])}
    )
    output = wattworth("check", tmp_path)
    assert "data/weather.csv" in output and "Repaired" in output and "No faults in 1 scenario" in output
    assert not (tmp_path / "results").exists()
    write_study(tmp_path, {"data/weather.csv": "".join(lines[:500])})
    assert "data/weather.csv (as used by config/scenarios/roof.yaml)" in wattworth("check", tmp_path, expect=2)


def test_inspect_gives_totals_and_the_yaml_that_reads_the_file(tmp_path):
    rows = "".join(f"{line.partition(',')[0]},0.5\n" for line in cloudy_year().splitlines()[1:])
    write_study(tmp_path, {"meter.csv": f"time,load_kw\n{rows}"})
    output = wattworth("inspect", "meter.csv", cwd=tmp_path)
    assert "4,380 kWh" in output and "load:" in output and "meter.csv" in output
    assert "no such file" in wattworth("inspect", "absent.csv", cwd=tmp_path, expect=2)


def test_the_table_says_that_a_battery_which_pays_by_its_worth_in_outages_never_pays_in_cash(tmp_path):
    # 730 kWh a year are kept on at 10 and bought at 1, so the 3,285 come back in half a year, and in cash never.
    # So each of the 730 dark hours costs 4,015 / 730.
    scenario = """\
{currency: UAH, start_year: 2023, years: 1, discount_rate: 0, detail: false, model: {kind: prosumer},
 load: {constant_kw: 1}, tariff: {buy: {price_per_kwh: 1}},
 battery: {capacity_kwh: 9, capex_per_kwh: 365, reserve_fraction: 1, charge_efficiency: 1, discharge_efficiency: 1},
 grid: {unserved_cost_per_kwh: 10, outages: {noon: {from: "12:00", to: "14:00"}}}}
"""
    row = wattworth("run", write_study(tmp_path, {"config/scenarios/a.yaml": scenario})).splitlines()[2]
    assert row.split() == ["a", "UAH", "3,285", "3,285", "-4,015", "100.0%", "0.5", "never", "730", "0", "5.5", "8,760"]


@pytest.mark.slow
def test_a_run_says_what_each_study_found_or_why_nothing_even_where_the_terminal_lacks_the_letters(tmp_path):
    sizing = "detail: false\nsizing: {vary: {model.capex: [1000, 2000]}, maximise: npv"
    studies = {"a": sizing + "}", "b": sizing + ", require: {capex: {max: 10}}}"}
    studies["c"] = sizing + "}\nsolve: {vary: model.retail_price_per_kwh, between: [1, 2], until: {npv: 1000000000}}"
    root = write_study(tmp_path / "дім", {f"config/scenarios/{n}.yaml": OFF_GRID + s for n, s in studies.items()})
    output = wattworth("run", root, env={"PYTHONIOENCODING": "cp1252"})
    assert "a: model.capex = 1000\nb: No design meets the requirements. The nearest is model.capex = 1000." in output
    assert "c: npv does not reach" in output
    assert "The search was made with model.capex = 1000." in output
