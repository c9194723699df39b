import resource
import subprocess
import sys
from collections import Counter

import numpy as np
import pandas as pd
import pytest
from ruamel.yaml import YAML

from support.analysis_cases import CAPEX, EVENING_OUTAGE, HOME, HUT, IDEAL_BATTERY, PRICE, planned, studied, write_sun
from support.studies_on_disk import cloudy_year, command, published, wattworth, write_study
from wattworth.analyses import steps
from wattworth.analyses.steps import steps_of
from wattworth.core.storage import codec
from wattworth.engine import executor
from wattworth.scenario.merge import merge

EVERYTHING = merge(
    HOME,
    {
        "grid": EVENING_OUTAGE,
        "battery": IDEAL_BATTERY,
        "sizing": {
            "vary": {"pv.dc_kw": [0, 1, 2], "battery.capacity_kwh": [0, 4, 6], "battery.capex_per_kwh": [0, 500]},
            "minimise": "unserved_hours",
        },
        "risk": {
            "draws": 101,
            "seed": 7,
            "vary": {"discount_rate": {"uniform": [0, 0.2]}, "pv.life_years": {"uniform": [1, 4]}},
        },
    },
)


def write_scenario(root, scenario):
    write_study(root, {"config/scenarios/a.yaml": ""})
    YAML(typ="safe").dump(scenario, root / "config/scenarios/a.yaml")
    return root


def test_no_result_depends_on_the_split(tmp_path, monkeypatch):
    write_sun(tmp_path, (0.5, 1))
    whole = studied(EVERYTHING, tmp_path)
    assert len(steps_of(planned(EVERYTHING, tmp_path))) == 2
    monkeypatch.setattr(steps, "STEP_SECONDS", 0.008)
    assert len(steps_of(planned(EVERYTHING, tmp_path))) >= 8
    monkeypatch.setattr("wattworth.analyses.batches.PIECE_ROWS", 2)
    split = studied(EVERYTHING, tmp_path)
    assert split.metrics == whole.metrics
    for name, table in whole.tables.items():
        pd.testing.assert_frame_equal(table, split.tables[name], check_exact=True)
    for name, answer in (("whole", whole), ("split", split)):
        codec.save(tmp_path / name, answer.result)
    for ending in ("json", "bin"):
        assert (tmp_path / f"whole.{ending}").read_bytes() == (tmp_path / f"split.{ending}").read_bytes()


def test_more_draws_continue_the_sequence_and_another_seed_does_not():
    def prices(**risk):
        return studied(HUT, risk={"vary": {PRICE: {"uniform": [1, 9]}}, **risk}).tables["draws"][PRICE].to_numpy()

    first = prices(draws=16)
    assert (prices(draws=20)[:16] == first).all()
    assert not np.isin(prices(draws=16, seed=1), first).any()


@pytest.mark.parametrize(
    "edit",
    [
        {"sizing": {"require": {"capex": {"max": 9000}}, "maximise": "npv"}},
        {"risk": {"seed": 8}},
        {"sensitivity": {"discount_rate": [0, 0.1]}},
        {"pv": {"dc_kw": 7}},
        {"sizing": {"vary": {"pv.dc_kw": [2, 0, 1]}}},
    ],
)
def test_an_edit_that_designs_do_not_read_leaves_their_step_as_it_was(tmp_path, edit):
    write_sun(tmp_path)
    assert steps_of(planned(EVERYTHING, tmp_path, **edit))[0] == steps_of(planned(EVERYTHING, tmp_path))[0]


def test_each_physical_result_is_computed_once(tmp_path, monkeypatch):
    write_study(tmp_path, {"weather.csv": cloudy_year()})
    computed, produce = Counter(), executor.execute
    monkeypatch.setattr(executor, "execute", lambda stage, *rest: computed.update([stage]) or produce(stage, *rest))
    monkeypatch.setattr(executor, "KEPT_RESULTS", 6)
    monkeypatch.setattr(steps, "STEP_SECONDS", 0.4)
    pv = {"profile": None, "method": "cloud_fraction"}
    site = {"latitude_deg": 50, "longitude_deg": 24}
    vary = {"pv.dc_kw": [1, 2], "pv.tilt_deg": [80, 70, 60, 35], "years": [2, 3]}
    sizing = {"vary": vary, "maximise": "pv_kwh"}
    answer = studied(HOME, tmp_path, weather={"file": "weather.csv"}, pv=pv, site=site, sizing=sizing)
    assert answer.metrics["pv.tilt_deg"] == 35
    assert computed["irradiance"] == 4 + 2  # Then a step past the lowest tilt, and the best design in detail.


def test_ten_million_designs_are_planned_as_even_runs_that_cover_them(tmp_path):
    vary = {"pv.dc_kw": {"from": 0.001, "to": 10_000, "step": 0.001}}
    found = steps_of(planned(HOME, write_sun(tmp_path), sizing={"vary": vary, "maximise": "npv"}))
    starts, stops = np.array([(step.first, step.stop) for step in found]).T
    assert [*starts, 10_000_000] == [0, *stops]
    assert np.ptp(stops - starts) <= 1
    assert (stops - starts).max() <= 300_000


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces this cap")
def test_a_study_past_the_limit_is_refused_under_a_memory_cap(tmp_path):
    wide = {"from": 1, "to": 1e6, "step": 1}
    write_scenario(tmp_path, HUT | {"sizing": {"vary": {CAPEX: wide, PRICE: wide}, "maximise": "npv"}})

    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9))
        resource.setrlimit(resource.RLIMIT_CPU, (10, 10))

    done = subprocess.run(command("run", tmp_path), capture_output=True, text=True, preexec_fn=cap)
    assert done.returncode == 2
    assert "1,000,000,000,000 designs, but the limit is 10,000,000" in " ".join((done.stdout + done.stderr).split())


@pytest.mark.slow
def test_one_core_and_two_publish_the_same_bytes(tmp_path):
    scenario = HUT | {
        "sizing": {"vary": {CAPEX: [8e4, 9e4]}, "maximise": "npv"},
        "risk": {"draws": 4096, "vary": {PRICE: {"normal": [6, 1]}}},
    }
    assert len(steps_of(planned(scenario))) == 3
    results = []
    for cores in (1, 2):
        wattworth("run", write_scenario(tmp_path / str(cores), scenario), "--", "--cores", cores)
        results.append({name: content for name, content in published(tmp_path / str(cores)).items() if "/" in name})
    assert "scenarios/a/draws.parquet" in results[0]
    assert results[0] == results[1]
