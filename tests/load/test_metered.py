import numpy as np
import pytest

from support.handmade_weather import weather
from wattworth.core.calendar.timeline import Timeline
from wattworth.load import stage
from wattworth.load.heating_settings import HeatingSettings
from wattworth.load.settings import LoadSettings, load_request

RECORD = Timeline("UTC", 2022, 2)
MILD = weather(Timeline("UTC", 2022, 1, 30), temperature_degc=5.5)


@pytest.fixture
def meter(tmp_path):
    """400 W through 2022 and 800 W through 2023."""
    rows = (f"{time}Z,{watts}" for time, watts in zip(RECORD.utc, np.repeat([400, 800], 8760), strict=True))
    (tmp_path / "meter.csv").write_text("\n".join(["time,house", *rows]))
    return {"file": tmp_path / "meter.csv", "column": "house", "unit": "W"}


def test_appliances_are_added_to_a_metered_year(meter):
    load = LoadSettings(**meter, year=2023, appliances={"pump": {"rated_kw": 0.1}})
    assert stage.compute(load_request(load, None, 2026), MILD).columns["load_kw"] == pytest.approx(0.9)


def test_each_project_year_takes_its_own_load_and_the_same_heating(meter):
    heating = HeatingSettings(heat_loss_w_per_k=100, source="resistance")
    load = stage.compute(load_request(LoadSettings(**meter, year="each"), heating, 2022), MILD).columns["load_kw"]
    assert [MILD.timeline.total(load, year) / 8760 for year in range(3)] == pytest.approx([1.4, 1.8, 1.8])


def test_each_year_is_scaled_on_its_own(meter):
    request = load_request(LoadSettings(**meter, year="each", scale_to=[100] * 12), None, 2022)
    load = stage.compute(request, MILD).columns["load_kw"]
    assert [MILD.timeline.total(load, year) for year in range(2)] == pytest.approx([1200, 1200])
