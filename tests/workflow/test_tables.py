"""Scenario tables and sweeps, with real Snakemake."""

import shutil

import pandas as pd
import pytest

from support.studies_on_disk import (
    COTTAGE,
    OFF_GRID,
    OFF_GRID_NPV,
    cloudy_year,
    metrics,
    recomputed,
    wattworth,
    write_study,
)

HEADER = "name,extends,model.capex,pv.tilt_deg,weather.file,detail\n"
ROWS = [
    "paper,hut,,,,\n",
    "<b>$x$</b>,hut,1000,,,true\n",
    "flat,roof,,0,,\n",
    "steep,roof,,60,,\n",
    "short,roof,,,data/short.csv,\n",
]
TABLE = "config/scenarios/rows.csv"


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    files = {
        "config/parts/hut.yaml": OFF_GRID,
        "config/parts/roof.yaml": COTTAGE,
        TABLE: HEADER + "".join(ROWS),
        "config/scenarios/swept.yaml": "extends: hut\nsweep: {model.opex_rate: [0.02, 7]}\n",
        "config/scenarios/sites.yaml": "extends: roof\nsweep: {weather.file: [data/weather.csv, data/short.csv]}\n",
        "data/weather.csv": cloudy_year(),
        "data/short.csv": "".join(cloudy_year().splitlines(keepends=True)[:100]),
    }
    root = write_study(tmp_path_factory.mktemp("tables"), files)
    return root, wattworth("run", root, expect=2)


def test_a_failing_row_is_named_and_loses_no_other(finished):
    root, output = finished
    assert "2 of 9 scenarios failed" in output
    assert "Failed: short, sites[weather.file=data/short.csv]\ndata/short.csv" in output
    table = pd.read_parquet(root / "results/metrics.parquet").set_index(["scenario", "metric"])
    assert table.value["paper", "npv"] == pytest.approx(OFF_GRID_NPV, abs=0.01)
    assert table.value["flat", "pv_kwh"] != table.value["steep", "pv_kwh"]
    assert pd.isna(table.value["short", "npv"]) and "data/short.csv" in table.note["short", "npv"]


def test_an_invalid_point_of_a_sweep_is_null_with_its_reason(finished):
    table = pd.read_parquet(finished[0] / "results/metrics.parquet").set_index(["scenario", "metric"])
    assert table.value["swept[model.opex_rate=0.02]", "npv"] == pytest.approx(OFF_GRID_NPV, abs=0.01)
    assert "Write 0.07 or 7%" in table.note["swept[model.opex_rate=7]", "npv"]


def test_only_a_row_that_asks_gets_a_folder_and_its_name_stays_inside_it(finished):
    assert [path.name for path in (finished[0] / "results/scenarios").iterdir()] == ["%3Cb%3E$x$%3C%2Fb%3E"]


def test_each_table_key_and_axis_is_a_column(finished):
    table = pd.read_parquet(finished[0] / "results/scenarios.parquet").set_index("scenario")
    assert table.loc["steep", ["parent", "model", "currency", "pv.tilt_deg"]].tolist() == [
        "roof",
        "green_tariff_pv",
        "USD",
        60,
    ]
    assert table.loc["swept[model.opex_rate=7]", ["parent", "model.opex_rate"]].tolist() == ["swept", 7]


def test_reordering_and_renaming_rows_recomputes_no_model(finished, tmp_path):
    study = shutil.copytree(finished[0], tmp_path / "study")
    write_study(study, {TABLE: HEADER + "".join(reversed(ROWS)).replace("steep", "wall")})
    assert recomputed(study, expect=2) <= {"tables", "pages", "report", "workbook"}
    assert metrics(study)["wall", "pv_kwh"] == metrics(finished[0])["steep", "pv_kwh"]
