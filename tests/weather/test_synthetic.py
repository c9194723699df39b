from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.stats import weibull_min

from support.weather_files import SITE
from wattworth.core.errors import InputError
from wattworth.weather.settings import SiteSettings, WeatherSettings
from wattworth.weather.stage import compute
from wattworth.weather.synthetic.variability import daily_clearness

MEANS = Path(__file__).parents[2] / "data/lviv_monthly_climate.csv"
PLACED = pd.read_csv(MEANS)
LVIV = PLACED.drop(columns=["latitude_deg", "longitude_deg"])
ODESA = {"latitude_deg": 46.48, "longitude_deg": 30.72}


def synthetic(means=MEANS, site=SITE, start_year=None, step_minutes=60, **options):
    return compute(
        WeatherSettings(monthly=means, **options).request(site and SiteSettings(**site), start_year, step_minutes)
    )


def as_frame(signals):
    return pd.DataFrame(dict(signals.columns), pd.DatetimeIndex(signals.timeline.local))


@cache
def decade():
    return as_frame(synthetic(year_count=10))


def anomalies(daily):
    return daily - daily.groupby(daily.index.month).transform("mean")


def saved(folder, frame):
    frame.to_csv(folder / "means.csv", index=False)
    return folder / "means.csv"


@pytest.mark.parametrize("step_minutes", [60, 15])
def test_each_monthly_mean_is_met(step_minutes):
    year = as_frame(synthetic(seed=5, step_minutes=step_minutes))
    months = year.groupby(year.index.month).mean()
    np.testing.assert_allclose(months.ghi_w_m2 * 0.024, LVIV.ghi_kwh_m2_per_day, rtol=1e-6)
    np.testing.assert_allclose(months.temperature_degc, LVIV.temperature_degc, atol=0.005)
    np.testing.assert_allclose(months.cloud_fraction, LVIV.cloud_fraction, atol=1e-3)
    np.testing.assert_allclose(months.wind_m_s_at_100, LVIV.wind_m_s_at_100_m, rtol=1e-6)
    days = year.temperature_degc.resample("D")
    ranges = days.max() - days.min()
    np.testing.assert_allclose(ranges.groupby(ranges.index.month).mean(), LVIV.daily_range_degc, rtol=0.03)


def test_it_is_seeded_and_labelled():
    first, again, other = synthetic(start_year=2024), synthetic(start_year=2024), synthetic(start_year=2024, seed=1)
    assert first.timeline.first_year == 2023
    assert [note.kind for note in first.notes].count("synthetic") == 1
    for name, values in first.columns.items():
        np.testing.assert_array_equal(values, again.columns[name])
        assert not np.array_equal(values, other.columns[name])


def test_wind_and_temperature_persist_as_at_lviv():
    wind, daily = decade().wind_m_s_at_100, anomalies(decade().temperature_degc.resample("D").mean())
    assert weibull_min.fit(wind, floc=0)[0] == pytest.approx(2.25, abs=0.08)
    assert wind.autocorr() == pytest.approx(0.95, abs=0.012)
    assert daily.std() == pytest.approx(3.4, abs=0.1)
    assert daily.autocorr() == pytest.approx(0.77, abs=0.04)


def test_dull_days_come_in_runs_and_are_cloudy():
    days = decade().resample("D").mean()
    light = days.ghi_w_m2 / days.ghi_w_m2.groupby(days.index.day_of_year // 7).transform("mean")
    assert 0.2 < light.autocorr() < 0.45
    assert light.corr(anomalies(days.cloud_fraction)) < -0.7


@pytest.mark.parametrize("mean", [0.3, 0.4, 0.5, 0.6, 0.7])
def test_the_distribution_of_days_has_the_mean_that_it_is_given(mean):
    days = daily_clearness(np.linspace(0, 1, 1001), np.full(1001, mean))
    assert days.mean() == pytest.approx(mean, abs=0.012)
    assert days[[0, -1]] == pytest.approx([0.05, 0.6313 + 0.267 * mean - 11.9 * (mean - 0.75) ** 8])


def test_polar_night_and_midnight_sun(tmp_path):
    light = [0, 0.01, 0.7, 2.8, 4.9, 5.4, 4.3, 2.5, 1.0, 0.1, 0, 0]
    means = saved(tmp_path, pd.DataFrame({"month": range(1, 13), "ghi_kwh_m2_per_day": light}))
    year = as_frame(synthetic(means, {"latitude_deg": 78.2, "longitude_deg": 15.6, "timezone": "Europe/Oslo"}))
    assert np.isfinite(year.to_numpy()).all()
    np.testing.assert_allclose(year.ghi_w_m2.groupby(year.index.month).mean() * 0.024, light, atol=0.011)
    assert year.ghi_w_m2[year.index.month == 6].min() > 0


def test_the_southern_hemisphere_needs_southern_seasons(tmp_path):
    south = {"latitude_deg": -49.84, "longitude_deg": -70, "timezone": "UTC-3"}
    with pytest.raises(InputError, match=r"Month [67] has 4\.83"):
        synthetic(saved(tmp_path, LVIV), south)
    year = as_frame(synthetic(saved(tmp_path, LVIV.assign(month=np.roll(LVIV.month, 6))), south))
    assert year.ghi_w_m2[year.index.month == 1].mean() * 0.024 == pytest.approx(4.83)
    # Solar noon is at 13:40 on that clock.
    assert year.ghi_w_m2.groupby(year.index.hour).mean().idxmax() == 13


def test_a_mean_that_is_left_out_is_lacked(tmp_path):
    signals = synthetic(saved(tmp_path, LVIV[["month", "wind_m_s_at_100_m"]].assign(remarks="windy")))
    np.testing.assert_array_equal(signals.columns["wind_m_s_at_100"], synthetic().columns["wind_m_s_at_100"])
    assert "ghi_kwh_m2_per_day" in signals.lacks["dni_w_m2"].fix


@pytest.mark.parametrize(
    ("frame", "words"),
    [
        (LVIV[:11], "none or several: 12"),
        (LVIV.assign(latitude_deg=49.84), "longitude_deg has 0 values"),
        (PLACED.assign(latitude_deg=np.repeat([49.84, 46.48], 6)), "latitude_deg has 2 values"),
        (PLACED.assign(latitude_deg=149.84), "line 2: latitude_deg is 149.84"),
        (LVIV.assign(cloud_fraction=79), "line 2: cloud_fraction is 79.*\n.*0.79"),
        (LVIV.assign(ghi_kwh_m2_per_day=LVIV.ghi_kwh_m2_per_day * 30), "between 0 and 12"),
        (LVIV.rename(columns={"temperature_degc": "temperature_deg"}), "Did you mean temperature_degc"),
        (
            LVIV.assign(temperature_degc=LVIV.temperature_degc.mask(LVIV.month == 3)),
            "line 4: temperature_degc is empty",
        ),
    ],
)
def test_bad_means_are_refused(tmp_path, frame, words):
    with pytest.raises(InputError, match=words):
        synthetic(saved(tmp_path, frame))


def test_it_needs_coordinates_from_the_site_or_the_table(tmp_path):
    with pytest.raises(InputError, match=r"site\.latitude_deg"):
        synthetic(saved(tmp_path, LVIV), site=None)
    facts = synthetic(site=None).facts
    assert (facts["latitude_deg"], facts["longitude_deg"]) == (49.84, 24.03)


@pytest.mark.parametrize(
    "frame",
    [
        PLACED,
        LVIV.assign(**{"Latitude (deg)": 49.84, "Long": 24.03}),
        LVIV.assign(Latitude=49.84, Longitude=24.03),
        LVIV.assign(lat=pd.Series([49.84]), lon=pd.Series([24.03])),
    ],
)
def test_the_means_of_one_place_are_refused_at_another(tmp_path, frame):
    # 3.36° of latitude are 374 km, and 6.69° of longitude at 48.2°N are 496 km.
    with pytest.raises(InputError, match=r"49\.84°N 24\.03°E, which is 62\d km from the site"):
        synthetic(saved(tmp_path, frame), ODESA)
