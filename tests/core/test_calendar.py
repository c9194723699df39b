import numpy as np
import pandas as pd
import pytest

from wattworth.core.calendar.clock import Window
from wattworth.core.calendar.timeline import Timeline, typical_year


@pytest.mark.parametrize("zone", ["Europe/Kyiv", "Australia/Lord_Howe", "Asia/Kolkata", "America/Santiago", "UTC"])
@pytest.mark.parametrize("minutes", [60, 15])
def test_the_local_clock_agrees_with_pandas(zone, minutes):
    timeline = Timeline(zone, 2023, 2, minutes)
    expected = pd.date_range("2023", "2025", freq=f"{minutes}min", tz=zone, inclusive="left")
    assert np.array_equal(timeline.local, expected.tz_localize(None).to_numpy())
    assert np.array_equal(timeline.utc, expected.tz_convert(None).to_numpy())
    assert np.array_equal(timeline.weekday, expected.day_of_week)
    assert np.array_equal(timeline.month, expected.month)


def test_a_leap_year_has_8784_hours_and_one_short_and_one_long_day():
    timeline = Timeline("Europe/Kyiv", 2024)
    assert len(timeline) == 8784
    assert sorted(np.bincount(timeline.day)) == [23, *[24] * 364, 25]


@pytest.mark.parametrize(("start_year", "year"), [(None, 2023), (2024, 2023), (2026, 2026), (2100, 2100)])
def test_a_typical_year_is_laid_on_the_last_common_year(start_year, year):
    assert typical_year(start_year) == year


def test_project_years_cycle_through_the_timeline_and_repeat_their_last_row():
    timeline = Timeline("UTC", 2023, 2)
    assert [timeline.total(np.ones(len(timeline)), year) for year in range(3)] == [8760, 8784, 8760]
    by_year = np.array([[1.0], [2.0]]) * np.ones(len(timeline))
    assert [timeline.total(by_year, year) for year in range(3)] == [8760, 2 * 8784, 2 * 8760]


def test_a_window_past_midnight_counts_the_parts_of_steps():
    timeline = Timeline("UTC", 2023)
    assert Window.model_validate({"from": "23:30", "to": "07:00"}).share(timeline).sum() == 7.5 * 365
    weekends_of_may = Window.model_validate({"from": "00:00", "to": "24:00", "days": "weekends", "months": [5]})
    assert weekends_of_may.share(timeline).sum() == 8 * 24
