"""Every YAML example of the manual is appraised. A fragment is laid over a scenario that it fits."""

import shutil

import numpy as np
import pandas as pd
import pytest

import wattworth
from support.manual_pages import PAGES, blocks_of
from support.studies_on_disk import CHECKOUT, write_study
from wattworth.files.yaml_text import parse_yaml
from wattworth.pipeline.planning.status import check
from wattworth.scenario.validation import validate
from wattworth.weather.settings import WeatherSettings

EXAMPLES = [
    block for page in PAGES if page.name != "tutorial.md" for block in blocks_of(page) if block.language == "yaml"
]
HOUSE = """\
currency: UAH
start_year: 2023
years: 2
discount_rate: 10%
site: {latitude_deg: 49.84, longitude_deg: 24.03, timezone: Europe/Kyiv}
weather: {monthly: data/lviv_monthly_climate.csv}
load: {annual_kwh: 4000}
pv: {dc_kw: 5, capex_per_kw: 17000}
battery: {capacity_kwh: 5}
tariff: {buy: {price_per_kwh: 4.32}}
model: {kind: prosumer}
"""


def data_files():
    """Made-up files with the names and columns that the examples use."""
    times = pd.date_range("2023", "2024", freq="h", tz="Etc/GMT-2", inclusive="left")
    daylight = np.maximum(np.cos((times.hour + 0.5 - 12.4) * np.pi / 12) - 0.4, 0).round(3)
    breeze = (6 + 3 * np.sin(np.arange(len(times)) / 7)).round(2)
    use = 0.2 + 0.02 * times.hour

    def table(stamps=times, **columns):
        return pd.DataFrame({"time": stamps, **columns}).to_csv(index=False)

    mast_stamps = (times + pd.Timedelta(hours=1)).tz_localize(None)
    return {
        "data/station.csv": table(cloud_fraction=(breeze / 10).round(2), temperature_degc=breeze),
        "data/mast.csv": table(mast_stamps, Pyranometer=400 * daylight, A1=3.6 * breeze, A2=3 * breeze, temp=breeze),
        "data/curve.csv": "wind_m_s,power_kw\n3,0\n6,1\n11,5\n25,5\n",
        "data/turbine.csv": table(output=(breeze / 20).round(3)),
        "data/inverter.csv": table(output_kw=5 * daylight),
        "data/pvgis_hourly.csv": table(pv_kw=daylight),
        "data/meter.csv": table(**{"Import T1": use, "Import T2": use}),
        "data/day_ahead.csv": table(times.tz_convert("Europe/Kyiv").tz_localize(None), price_uah=1000 * breeze),
        "data/prices.csv": "year,retail\n2020,4\n",
    }


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    root = tmp_path_factory.mktemp("examples")
    shutil.copytree(CHECKOUT / "config/parts", root / "config/parts")
    shutil.copytree(CHECKOUT / "data", root / "data", ignore=shutil.ignore_patterns("history"))
    return write_study(root, {"config/parts/house.yaml": HOUSE, **data_files()})


def whole(example):
    written = parse_yaml(example.text, example.place).data
    if "download" in written.get("weather", {}):
        # The tests reach no network, so the settings of a download are validated, and a file stands in for it.
        validate(WeatherSettings, written["weather"])
        written["weather"] = {"file": "data/station.csv"}
    if "kind" in written.get("model", {}) or "extends" in written or "pvlib" in written.get("weather", {}):
        return written
    return {"extends": "wind-farm" if "model.turbines" in example.text else "house", **written}


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.place)
def test_an_example_gives_a_result(study, example):
    scenario = whole(example)
    if "sweep" in scenario:
        write_study(study, {"config/scenarios/swept.yaml": f"extends: {scenario['extends']}\n{example.text}"})
        findings = check(study)
        assert findings.models.total() > 1 and not findings.invalid_points
    else:
        assert any(value is not None for value in wattworth.appraise(scenario, study).metrics.values())
