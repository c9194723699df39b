"""Files of known formats with another step, name, zone or fault than their usual one. The sky is `truth`."""

import io

import numpy as np
import pandas as pd
import pytest

from support import weather_files as files
from support.weather_files import said, weather_of
from wattworth.core.errors import InputError


def ghi(weather):
    return weather.need("ghi_w_m2")


def test_era5_every_three_hours_still_sums_one_hour(tmp_path):
    header, *rows = files.era5().splitlines(keepends=True)
    sparse = weather_of(tmp_path, "".join([header, *rows[::3]]))
    assert ghi(sparse).sum() == pytest.approx(files.plain_frame().ghi_w_m2.sum(), rel=0.03)


def test_era5_summed_over_three_hours_is_refused_with_that_cause(tmp_path):
    frame = pd.read_csv(io.StringIO(files.era5()))
    frame[["ssrd", "fdir"]] = frame[["ssrd", "fdir"]].rolling(3, min_periods=1).sum()
    with pytest.raises(InputError, match="A row of ERA5 sums 1 h of light"):
        ghi(weather_of(tmp_path, frame[::3].to_csv(index=False)))


@pytest.mark.parametrize("header", ["GHI", "shortwave_radiation_era5"])
def test_open_meteo_keeps_its_rule_of_time_under_another_header(tmp_path, header):
    usual = weather_of(tmp_path, files.open_meteo_csv())
    text = files.open_meteo_csv().replace("shortwave_radiation", header).replace("direct_radiation", "other")
    renamed = weather_of(tmp_path, text, columns={"ghi": {"column": header, "unit": "W/m2"}})
    np.testing.assert_array_equal(ghi(renamed), ghi(usual))


def test_a_data_frame_of_open_meteo_keeps_its_rule_of_time_in_any_spelling(tmp_path):
    utc = files.stamps("2022-12-31 23:00", "2023-12-31 23:00")  # The ends of the hours of a year in Lviv.
    light = np.asarray(files.truth(utc - files.HOUR / 2).ghi)
    frame = pd.DataFrame({"time": utc.strftime("%Y-%m-%dT%H:%MZ"), "Shortwave Radiation": light})
    np.testing.assert_allclose(ghi(weather_of(tmp_path, frame.to_csv(index=False))), light, atol=0.5)


def test_one_name_of_open_meteo_does_not_move_a_pyranometer(tmp_path):
    frame = files.plain_frame()[["time", "ghi_w_m2", "temperature_degc"]]
    text = frame.set_axis(["time", "pyr", "temperature_2m"], axis=1).to_csv(index=False)
    own = weather_of(tmp_path, text, columns={"ghi": {"column": "pyr", "unit": "W/m2"}})
    np.testing.assert_array_equal(ghi(own), ghi(weather_of(tmp_path, frame.to_csv(index=False))))


def minutes_late(weather):
    minutes = weather.signals.timeline.utc.astype(np.int64) // 60 % 1440
    return np.average(minutes, weights=ghi(weather)) - np.average(minutes, weights=files.truth(weather.sun_times).ghi)


def test_an_instant_column_of_open_meteo_is_at_its_stamp(tmp_path):
    text = files.open_meteo_csv().replace("direct_radiation", "shortwave_radiation_instant")
    named = weather_of(tmp_path, text, columns={"ghi": {"column": "shortwave_radiation_instant", "unit": "W/m2"}})
    # The values are those of half an hour before their stamps.
    assert minutes_late(named) == pytest.approx(30, abs=3)


def test_solargis_gives_the_minutes_of_its_zone(tmp_path):
    decimal, clock = (
        weather_of(tmp_path, files.solargis().replace("UTC+2", zone)) for zone in ("UTC+2.5", "UTC+02:30")
    )
    assert [minutes_late(weather) for weather in (clock, decimal)] == pytest.approx([-30, -30], abs=1)


def test_an_epw_of_two_years_is_no_typical_year(tmp_path):
    both = files.epw(2023) + b"".join(files.epw(2024).splitlines(keepends=True)[8:])
    second = weather_of(tmp_path, both, year=2024)
    assert second.signals.timeline.first_year == 2024 and len(ghi(second)) == 8784


def test_hours_of_utc_are_shared_between_the_hours_of_a_half_hour_zone(tmp_path):
    def noon(zone):
        weather = weather_of(tmp_path, files.plain(), site=files.SITE | {"timezone": zone})
        return np.average(weather.signals.timeline.utc.astype(np.int64) % 86_400, weights=ghi(weather)) / 60

    assert noon("Asia/Kolkata") == pytest.approx(noon("UTC"), abs=3)


def test_a_stalled_tracker_is_named(tmp_path):
    frame = files.plain_frame()
    frame.loc[4000:4500, "dni_w_m2"] = 0
    assert "fall far short of global irradiance" in said(weather_of(tmp_path, frame.to_csv(index=False)), "warning")
    assert "fall far short" not in said(weather_of(tmp_path, files.plain()), "warning")


def station():
    return pd.read_csv(io.StringIO(files.plain()))[["time", "cloud_fraction", "temperature_degc"]]


@pytest.mark.parametrize("extra", [[1000], range(6000, 8760)], ids=["one report", "hourly from September"])
def test_further_observations_do_not_spoil_a_station_record(tmp_path, extra):
    frame = station().iloc[sorted({*range(0, 8760, 3), *extra})]
    found = weather_of(tmp_path, frame.to_csv(index=False)).need("temperature_degc")
    assert found.mean() == pytest.approx(station().temperature_degc.mean(), abs=0.05)


def test_gaps_in_cloud_are_given_as_the_reason_for_no_irradiance(tmp_path):
    frame = station()
    frame.loc[1000:2000, "cloud_fraction"] = np.nan
    with pytest.raises(InputError, match="of the cloud cover"):
        ghi(weather_of(tmp_path, frame.to_csv(index=False)))


def test_a_run_names_each_column_that_it_leaves_out(tmp_path):
    frame = files.plain_frame().drop(columns=["dni_w_m2", "dhi_w_m2"]).rename(columns={"ghi_w_m2": "CMP11 (W/m2)"})
    frame = frame.assign(**{"Humidity (%)": 80, "Soil (°C)": 5, "Observer": "Olha", "Empty": ""})
    weather = weather_of(tmp_path, frame.to_csv(index=False))
    assert "The column CMP11 (W/m2) is not read. To use it, name it under" in files.said(weather, "warning")
    assert "not read: Humidity (%), Soil (°C), Observer." in files.said(weather, "read")


def test_named_columns_and_parts_of_the_time_are_not_left_out(tmp_path):
    times = files.stamps()
    frame = pd.DataFrame({"year": times.year, "month": times.month, "day": times.day, "hour": times.hour, "A1": 4})
    wind = {"column": "A1", "unit": "m/s", "height_m": 10}
    weather = weather_of(tmp_path, frame.to_csv(index=False), timezone="UTC", columns={"wind": wind})
    assert "not read" not in " ".join(map(str, weather.signals.notes))
