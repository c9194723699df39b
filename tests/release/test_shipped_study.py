"""The study that a release shipped gives the results that it gave then.

`cf260b1/study/` is that commit's `config/`, less the editors' schema, and the data that it reads. Never edit it.
The tables beside it are a sample of what that commit published. Change a value only where it was wrong, and give the
reason in its `correction` column.
"""

import csv
import math
import shutil
from pathlib import Path

import pandas as pd
import pytest

import wattworth
from support import studies_on_disk

RELEASE = Path(__file__).parent / "cf260b1"
SCENARIO_FILES = sorted((RELEASE / "study/config/scenarios").iterdir())
ROUNDING = 1e-9
"""Relative, and absolute near zero. One machine repeats the values to 1e-12, but another processor has other vector
routines for sums, powers and sines: turning off AVX2 and FMA moves values by up to 3e-15. Such errors grow where an
NPV is a small difference of large sums, and a search for a size stops at 1e-11 of its span. This leaves room for both,
is what the history allows, and is far less than a changed formula or input would move.

The sample leaves out what rounding alone decides, such as the NPV and discounted payback at a break-even price."""


def rows_of(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


SAMPLE = rows_of(RELEASE / "metrics.csv")
SAMPLED = {row["scenario"] for row in SAMPLE}


def close_to(text):
    return None if text == "null" else pytest.approx(float(text), rel=ROUNDING, abs=ROUNDING)


def departures(rows, found):
    """A line for each row that is not met. `found` has a value and a unit by scenario and metric."""
    lines = []
    for row in rows:
        now = found.get((row["scenario"], row["metric"]), "missing")
        if now != (close_to(row["value"]), row["unit"]):
            lines.append(f"{row['scenario']}: {row['metric']} was {row['value']} {row['unit']}, and is {now}")
    return lines


def appraised(path):
    appraisal = wattworth.appraise(path)
    return {(path.stem, name): (value, appraisal.units[name]) for name, value in appraisal.metrics.items()}


def sample_of(scenario):
    return [row for row in SAMPLE if row["scenario"] == scenario]


@pytest.fixture
def study(tmp_path):
    return shutil.copytree(RELEASE / "study", tmp_path / "study")


def test_the_sample_covers_every_scenario_file():
    stems = {name.partition("[")[0] for name in SAMPLED}
    for path in SCENARIO_FILES:
        names = {row["name"] for row in rows_of(path)} if path.suffix == ".csv" else {path.stem}
        assert names & stems, path.name


@pytest.mark.parametrize("name", [path.stem for path in SCENARIO_FILES if path.stem in SAMPLED])
def test_a_scenario_is_appraised_as_it_was(study, name):
    assert departures(sample_of(name), appraised(study / f"config/scenarios/{name}.yaml")) == []


def test_a_price_that_moves_by_a_millionth_is_noticed(study):
    path = study / "config/scenarios/off-grid-market-price.yaml"
    studies_on_disk.edit(path, "retail_price_per_kwh: 10}", "retail_price_per_kwh: 10.00001}")
    assert any(": npv was" in line for line in departures(sample_of(path.stem), appraised(path)))


@pytest.mark.parametrize(
    ("was", "found"),
    [
        ("null", {("roof", "irr"): (0.0, "fraction")}),
        ("0.0", {("roof", "irr"): (None, "fraction")}),
        ("0.1", {("roof", "irr"): (math.nan, "fraction")}),
        ("0.1", {("roof", "irr"): (0.1, "%")}),
        ("null", {}),
    ],
)
def test_a_changed_null_or_unit_and_a_lost_metric_are_noticed(was, found):
    assert departures([{"scenario": "roof", "metric": "irr", "value": was, "unit": "fraction"}], found)


@pytest.mark.slow
def test_a_run_publishes_what_it_did(study):
    studies_on_disk.wattworth("run", study)

    found = {
        (row.scenario, row.metric): (None if math.isnan(row.value) else row.value, row.unit)
        for row in pd.read_parquet(study / "results/metrics.parquet").itertuples()
    }
    assert departures(SAMPLE, found) == []

    crossings = pd.read_parquet(study / "results/group_crossings.parquet").set_index(["scenario", "overtaken"])
    assert crossings.crossing_years.to_dict() == {
        (row["scenario"], row["overtaken"]): close_to(row["crossing_years"])
        for row in rows_of(RELEASE / "group_crossings.csv")
    }
