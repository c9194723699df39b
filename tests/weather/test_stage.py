import gzip
import io
import subprocess
import sys
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pvlib
import pytest
from pydantic import ValidationError

from support import weather_files as files
from support.weather_files import HOUR, said, stamps, truth, weather_of
from wattworth.core.errors import InputError
from wattworth.core.storage.datafile import DataFile
from wattworth.files.settings import SeriesSettings
from wattworth.weather.components import ghi_from_cloud
from wattworth.weather.place import Place, compute
from wattworth.weather.settings import CalendarRequest, SiteSettings, WeatherRequest, WeatherSettings

MEANS = Path(__file__).parents[2] / "data/lviv_monthly_climate.csv"
plain_year = cache(files.plain_frame)


def table(*columns, times=None):
    frame = plain_year() if times is None else files.plain_frame(times)
    return frame[["time", *columns]].copy()


def read(folder, frame, **options):
    return weather_of(folder, frame.to_csv(index=False), **options)


def on_local_clock(frame, spelling):
    return frame.assign(time=pd.to_datetime(frame.time).dt.tz_convert("Europe/Kyiv").dt.strftime(spelling))


def as_parquet(frame):
    return frame.assign(time=pd.to_datetime(frame.time)).to_parquet()


def as_workbook(frame):
    frame.to_excel(stream := io.BytesIO(), index=False, engine="xlsxwriter")
    return stream.getvalue()


def in_ukrainian(frame):
    frame = on_local_clock(frame, "%d.%m.%Y %H:%M").assign(wind_m_s=frame.wind_m_s * 3.6)
    frame.columns = ["Час", "Сумарна радіація, Вт/м2", "Температура повітря, °C", "Швидкість вітру, км/год"]
    return ("Погода у Львові\n\n" + frame.to_csv(index=False, sep=";", decimal=",")).encode("cp1251")


FORMS = {
    "shuffled and packed": lambda frame: gzip.compress(
        frame.sample(frac=1, random_state=1).to_csv(index=False).encode()
    ),
    "american": lambda frame: on_local_clock(frame, "%m/%d/%Y %I:%M %p").to_csv(index=False, sep="\t").encode("utf-16"),
    "ukrainian": in_ukrainian,
    "parquet": as_parquet,
    "workbook": as_workbook,
}


@pytest.mark.parametrize("form", FORMS)
def test_the_same_table_in_any_form_is_the_same_weather(tmp_path, form):
    frame = table("ghi_w_m2", "temperature_degc", "wind_m_s")
    signals = weather_of(tmp_path, FORMS[form](frame)).signals
    for ours, theirs in (("ghi_w_m2",) * 2, ("temperature_degc",) * 2, ("wind_m_s_at_10", "wind_m_s")):
        # Kyiv's year starts two hours before that of UTC, so the last two rows wrap round.
        np.testing.assert_allclose(signals.columns[ours], np.roll(frame[theirs], 2), atol=1e-9)


def test_named_columns_are_converted(tmp_path):
    frame = table("ghi_w_m2", "temperature_degc", "cloud_fraction", "wind_m_s")
    own = pd.DataFrame({"time": frame.time, "a": frame.ghi_w_m2 * 3600, "b": frame.temperature_degc + 273.15})
    own = own.assign(c=frame.cloud_fraction * 8, d=frame.wind_m_s / 0.514444)
    columns = {"ghi": {"column": "a", "unit": "J/m2"}, "temperature": {"column": "b", "unit": "K"}}
    columns |= {"cloud": {"column": "c", "unit": "oktas"}, "wind": {"column": "d", "unit": "knots", "height_m": 24}}
    found = read(tmp_path, own, columns=columns).signals.columns
    for ours, theirs in zip(
        ("ghi_w_m2", "temperature_degc", "cloud_fraction", "wind_m_s_at_24"), frame.columns[1:], strict=True
    ):
        assert found[ours].mean() == pytest.approx(frame[theirs].mean(), rel=1e-5)


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"wind": {"column": "w", "unit": "km/h"}}, "height_m"),
        ({"ghi": {"column": "g", "unit": "km/h"}}, "not a unit of irradiance"),
        (dict.fromkeys(("wind", "second_wind"), {"column": "w", "height_m": 10}), "own height"),  # noqa: RUF024
    ],
)
def test_columns_that_cannot_be_right_are_refused(columns, words):
    with pytest.raises(ValidationError, match=words):
        WeatherSettings(file=MEANS, columns=columns)


@pytest.mark.parametrize(("label", "hours"), [("end", 1), ("middle", 0.5)])
def test_a_stated_label_moves_the_stamps(tmp_path, label, hours):
    frame = table("ghi_w_m2")
    weather = read(tmp_path, frame.assign(time=pd.to_datetime(frame.time) + hours * HOUR), label=label)
    np.testing.assert_allclose(weather.need("ghi_w_m2"), np.roll(frame.ghi_w_m2, 2))


def test_a_clock_that_is_out_warns_and_then_refuses_but_never_shifts(tmp_path):
    frame = table("ghi_w_m2")
    weather = read(tmp_path, frame, timezone="UTC+1")
    assert "60 minutes before solar noon" in said(weather, "warning")
    np.testing.assert_allclose(weather.need("ghi_w_m2"), np.roll(frame.ghi_w_m2, 1))
    with pytest.raises(InputError, match=r"(?s)120 minutes after solar noon.*weather\.timezone"):
        read(tmp_path, frame, timezone="UTC-2")


def test_a_site_far_from_the_file_is_refused(tmp_path):
    # Lviv and Kyiv are 468 km apart.
    with pytest.raises(InputError, match=r"weather\.dat: .* 46\d km"):
        weather_of(tmp_path, files.tmy2(), site={"latitude_deg": 50.45, "longitude_deg": 30.52})
    with pytest.raises(InputError, match="swapped"):
        weather_of(tmp_path, files.tmy2(), site={"latitude_deg": 24.03, "longitude_deg": 49.84})


def test_true_solar_time(tmp_path):
    solar = stamps()
    lead = 4 * files.LONGITUDE + pvlib.solarposition.equation_of_time_pvcdrom(solar.day_of_year.to_numpy())
    sky = truth(solar + HOUR / 2 - pd.to_timedelta(lead, "min"))
    frame = pd.DataFrame(
        {"time": solar, "ghi_w_m2": sky.ghi.to_numpy(), "temperature_degc": sky.temperature.to_numpy()}
    )
    weather = read(tmp_path, frame, timezone="solar")
    expected, autumn = truth(weather.sun_times), np.isin(weather.signals.timeline.month, (10, 11))
    assert weather.need("ghi_w_m2").sum() == pytest.approx(frame.ghi_w_m2.sum(), rel=1e-3)
    # The sun is then a quarter of an hour fast, which would give 9 W/m².
    assert (weather.need("ghi_w_m2") - expected.ghi)[autumn].std() < 3
    assert np.abs(weather.need("temperature_degc") - expected.temperature).max() < 0.1


def test_any_twelve_months_wrap_round_and_keep_their_total(tmp_path):
    frame = table("ghi_w_m2", times=stamps("2022-08-15", "2023-08-15"))
    weather = read(tmp_path, frame)
    assert weather.signals.timeline.first_year == 2023
    assert weather.need("ghi_w_m2").sum() == pytest.approx(frame.ghi_w_m2.sum())
    assert np.abs(weather.need("ghi_w_m2") - truth(weather.sun_times).ghi).max() < 5


@pytest.mark.parametrize(
    ("options", "first", "hours"),
    [({}, 2019, 26_304), ({"year": 2020}, 2020, 8784), ({"year": 2020, "last_year": 2021}, 2020, 17_544)],
)
def test_several_years(tmp_path, options, first, hours):
    times = stamps("2018-12-01", "2022-02-01", "3h")
    weather = read(
        tmp_path, pd.DataFrame({"time": times, "temperature_degc": times.year - 2000}), timezone="UTC", **options
    )
    timeline = weather.signals.timeline
    assert (timeline.first_year, len(timeline)) == (first, hours)
    assert (
        np.median(timeline.replay(weather.need("temperature_degc"), timeline.year_count - 1))
        == options.get("last_year", options.get("year", 2021)) - 2000
    )


def test_the_last_twelve_months(tmp_path):
    times = stamps("2021-01-01", "2023-04-01", "3h")
    frame = pd.DataFrame({"time": times, "temperature_degc": times.year - 2000})
    weather = read(tmp_path, frame, timezone="UTC", year="last_12_months")
    assert weather.need("temperature_degc")[[1000, 5000]].tolist() == [23, 22]


def test_less_than_a_year_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"weather\.dat: .*3 days.*year"):
        read(tmp_path, table("ghi_w_m2")[:72])


@pytest.mark.parametrize("step_minutes", [30, 15])
def test_shorter_steps_follow_the_sun_and_keep_each_hour(tmp_path, step_minutes):
    weather = weather_of(tmp_path, files.plain(), step_minutes=step_minutes)
    ghi = weather.need("ghi_w_m2")
    np.testing.assert_allclose(ghi.reshape(8760, -1).mean(axis=1), np.roll(plain_year().ghi_w_m2, 2), atol=1e-6)
    # Holding each hour's value would give 12 W/m².
    assert (ghi - truth(weather.sun_times).ghi).std() < 4
    np.testing.assert_array_equal(weather.wind_near(10)[1][0, :: 60 // step_minutes], np.roll(plain_year().wind_m_s, 2))


def test_finer_wind_keeps_its_samples(tmp_path):
    times = stamps(step="20min")
    frame = pd.DataFrame(
        {"time": times, "wind_m_s_at_40_m": np.tile([2.0, 4, 9], 8760), "temperature_degc": np.tile([1.0, 2, 6], 8760)}
    )
    weather = read(tmp_path, frame, timezone="UTC")
    height, speeds = weather.wind_near(30)
    assert (height, speeds[:, 100].tolist(), weather.need("temperature_degc")[100]) == (40, [2, 4, 9], 3)


def test_gaps_are_filled_through_clearness_and_never_with_zero(tmp_path):
    frame = table("ghi_w_m2", "temperature_degc")
    whole = np.roll(frame.ghi_w_m2, 2)
    frame.loc[4016:4020, "ghi_w_m2"] = np.nan
    frame.loc[700, "temperature_degc"] = 250
    weather = read(tmp_path, frame.drop(index=range(5000, 5048)))
    # A straight line across this noon would be a fifth too low.
    np.testing.assert_allclose(weather.need("ghi_w_m2")[4018:4023], whole[4018:4023], rtol=0.05)
    assert weather.need("ghi_w_m2")[5002:5050].sum() == pytest.approx(whole[5002:5050].sum(), rel=0.35)
    assert "1 impossible values of temperature_degc" in said(weather, "repair")


def test_nights_that_are_left_out_are_no_gaps(tmp_path):
    frame = table("ghi_w_m2")
    weather = read(tmp_path, frame[frame.ghi_w_m2 > 0])
    assert weather.need("ghi_w_m2").sum() == pytest.approx(frame.ghi_w_m2.sum(), rel=2e-3)


def test_a_day_of_zeros_is_told(tmp_path):
    frame = table("ghi_w_m2")
    frame.loc[3600:3623, "ghi_w_m2"] = 0
    assert "2023-05-31" in said(read(tmp_path, frame), "warning")


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda ghi: ghi.mask(ghi.index < 600), r"6\.\d% of the irradiance .*2023-01-2"),
        (lambda ghi: ghi.mask(ghi.index < 600, 0), r"6\.\d% of the irradiance"),
        (lambda ghi: ghi / 1000, "too dull.*\n.*kW/m2"),
        (lambda ghi: ghi * 3.6, "not a possible irradiance"),
        (lambda ghi: pd.Series(np.roll(ghi, 24 * 182)), "more than the sunlight above the air"),
        (lambda ghi: ghi.astype(str).mask(ghi.index == 10, "cloudy"), "line 12: .*cloudy"),
    ],
)
def test_damaged_irradiance_hinders_only_those_who_ask_and_cloud_does_not_hide_it(tmp_path, damage, words):
    frame = table("ghi_w_m2", "cloud_fraction", "wind_m_s")
    weather = read(tmp_path, frame.assign(ghi_w_m2=damage(frame.ghi_w_m2)))
    assert weather.wind_heights_m == (10,)
    assert "ghi_w_m2 is not used" in said(weather, "warning")
    with pytest.raises(InputError, match=rf"weather\.dat.*{words}"):
        weather.need("dni_w_m2")


def test_an_absent_column_names_the_file_and_the_setting(tmp_path):
    with pytest.raises(InputError, match=r"(?s)weather\.dat: .*no irradiance.*weather\.columns"):
        read(tmp_path, table("temperature_degc")).need("ghi_w_m2")


@pytest.mark.parametrize("given", [("ghi_w_m2", "dni_w_m2"), ("ghi_w_m2", "dhi_w_m2"), ("dni_w_m2", "dhi_w_m2")])
def test_two_components_give_the_third(tmp_path, given):
    weather = read(tmp_path, table(*given))
    for name in ("ghi_w_m2", "dni_w_m2", "dhi_w_m2"):
        assert weather.need(name).sum() == pytest.approx(plain_year()[name].sum(), rel=0.015)


def test_global_alone_is_split_as_a_measured_year_is(tmp_path):
    data, about = pvlib.iotools.read_tmy3(Path(pvlib.__file__).parent / "data/723170TYA.CSV", coerce_year=2023)
    site = {"latitude_deg": about["latitude"], "longitude_deg": about["longitude"], "timezone": "UTC-5"}
    weather = read(tmp_path, pd.DataFrame({"time": data.index, "ghi_w_m2": data.ghi}), site=site, label="end")
    assert weather.need("dni_w_m2").sum() == pytest.approx(data.dni.sum(), rel=0.08)
    assert weather.need("dhi_w_m2").sum() == pytest.approx(data.dhi.sum(), rel=0.08)
    assert "DIRINT" in said(weather, "guess")


def test_a_horizontal_beam_given_as_normal_is_told(tmp_path):
    frame = table("ghi_w_m2", "dhi_w_m2")
    assert "add up to" in said(read(tmp_path, frame.assign(dni_w_m2=frame.ghi_w_m2 - frame.dhi_w_m2)), "warning")


def test_cloud_by_hand():
    # At 60° north the equinox sun stands 30° high at noon: 425 W/m² under a clear sky, and a quarter under cloud.
    noon = np.full(2, np.datetime64("2023-03-20T12:07:30").astype(np.int64), dtype=float)
    assert ghi_from_cloud(np.array([0.0, 1]), Place(60, 0), noon) == pytest.approx([425, 106.25], rel=0.015)


def test_irradiance_from_cloud_is_scaled_to_monthly_means(tmp_path):
    weather = read(tmp_path, table("cloud_fraction"), scale_to=MEANS)
    days = np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
    daily = weather.signals.timeline.monthly_totals(weather.need("ghi_w_m2")) / 1000 / days
    np.testing.assert_allclose(daily, pd.read_csv(MEANS).ghi_kwh_m2_per_day, rtol=2e-3)
    assert "cloud cover" in said(weather, "warning")


def test_irradiance_is_not_scaled_to_the_means_of_another_place(tmp_path):
    pd.read_csv(MEANS).assign(latitude_deg=46.48, longitude_deg=30.72).to_csv(tmp_path / "odesa.csv", index=False)
    with pytest.raises(InputError, match=r"odesa\.csv: The weather is for 46\.48°N.*\n.*leave out weather\.scale_to"):
        read(tmp_path, table("cloud_fraction"), scale_to=tmp_path / "odesa.csv")


def test_only_a_typical_year_depends_on_the_start_year(tmp_path):
    def requests(content):
        (path := tmp_path / "weather").write_bytes(content if isinstance(content, bytes) else content.encode())
        return {str(WeatherSettings(file=path).request(None, year, 60).dump()) for year in (2015, 2021)}

    dated = (files.plain, files.open_meteo_json, files.nasa_power_csv, files.pvgis_hourly_json, files.pvgis_tilted_csv)
    typical = (files.tmy2, files.tmy3, files.epw, files.pvgis_typical_csv, files.pvgis_typical_json, files.nsrdb)
    assert {len(requests(build())) for build in dated} == {1}
    assert {len(requests(build())) for build in typical} == {2}
    assert len(requests(gzip.compress(files.tmy3().encode("utf-16"), 1))) == 2


def test_a_request_survives_its_dump():
    request = WeatherSettings(pvlib="12839.tm2").request(SiteSettings(**files.SITE), 2024, 15)
    assert WeatherRequest.model_validate(request.dump()) == request


def test_planning_imports_nothing_heavy():
    heavy = {"pandas", "pvlib", "scipy", "tzfpy", "requests"}
    code = f"import sys, wattworth.weather.download; print({heavy} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout == "set()\n"


def test_the_calendar_takes_its_clock_from_the_coordinates_or_else_warns():
    sydney = compute(CalendarRequest(site=SiteSettings(latitude_deg=-33.9, longitude_deg=151.2), year=2024))
    assert (sydney.timeline.timezone, len(sydney.timeline), sydney.facts["latitude_deg"]) == (
        "Australia/Sydney",
        8784,
        -33.9,
    )
    nowhere = compute(CalendarRequest(step_minutes=15))
    assert (nowhere.timeline.timezone, len(nowhere.timeline), nowhere.notes[0].kind) == ("UTC", 35_040, "warning")


def test_the_calendar_takes_the_years_of_a_series(tmp_path):
    pd.DataFrame({"time": stamps("2019-01-01", "2020-01-01"), "load_kw": 1}).to_csv(tmp_path / "meter", index=False)
    series = SeriesSettings(file=DataFile.at(tmp_path / "meter"))
    request = CalendarRequest(site=SiteSettings(timezone="UTC"), series=series, key="load", year=2030)
    assert compute(request).timeline.first_year == 2019


def test_half_of_the_light_is_doubted(tmp_path):
    frame = table("ghi_w_m2")
    assert "Check its unit" in said(read(tmp_path, frame.assign(ghi_w_m2=frame.ghi_w_m2 / 2)), "warning")


def test_an_estimate_from_cloud_says_what_rests_on_it(tmp_path):
    weather = read(tmp_path, table("cloud_fraction"))
    assert "ghi_kwh_m2" in said(weather, "warning")
    assert "DIRINT" not in said(weather, "guess")


def test_the_last_twelve_months_end_with_the_irradiance(tmp_path):
    frame = files.plain_frame(files.stamps("2021-06-01", "2022-09-01"))[["time", "ghi_w_m2", "temperature_degc"]]
    frame.loc[8760:, "ghi_w_m2"] = -999
    assert read(tmp_path, frame).need("ghi_w_m2").sum() == pytest.approx(frame.ghi_w_m2[:8760].sum())


def test_an_anemometer_that_stands_still_for_days_is_named(tmp_path):
    frame = table("wind_m_s")
    frame.loc[1000:1200, "wind_m_s"] = 0
    assert "wind_m_s is zero for days on end" in said(read(tmp_path, frame), "warning")
