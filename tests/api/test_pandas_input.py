"""Series and DataFrames in the place of files."""

import datetime as dt

import numpy as np
import pandas as pd
import pytest

import wattworth
from support.studies_on_disk import OFF_GRID, write_study

HOURS = pd.date_range("2023", "2024", freq="h", tz="Europe/Kyiv", inclusive="left")
QUARTERS = pd.date_range("2023", "2024", freq="15min", tz="Europe/Kyiv", inclusive="left")
LOAD = pd.Series(1.0 + (HOURS.hour >= 18), index=HOURS)
LOAD_KWH = 365 * (24 + 6)
SUN = pd.Series(0.5 * HOURS.hour.isin(range(10, 14)), index=HOURS)
HOUSE = """\
currency: UAH
start_year: 2023
years: 1
discount_rate: 0
site: {latitude_deg: 49.84, longitude_deg: 24.03, timezone: Europe/Kyiv}
load: {file: data/meter.csv, column: used, unit: W, timezone: UTC, label: end}
pv: {dc_kw: 1, profile: {file: data/sun.csv}}
tariff: {buy: {price_per_kwh: 4}}
model: {kind: prosumer}
"""


@pytest.fixture
def study(tmp_path):
    files = {
        "config/parts/house.yaml": HOUSE,
        "config/parts/hut.yaml": OFF_GRID,
        "data/meter.csv": pd.Series(700, HOURS.tz_convert("UTC"), name="used").to_csv(index_label="time"),
        "data/sun.csv": SUN.rename("kw_per_kw").to_csv(index_label="time"),
    }
    return wattworth.Study(write_study(tmp_path, files))


def house(study, keys):
    return study.appraise({"extends": "house", **keys})


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "keys",
    [
        {"load": LOAD},
        {"load": {"series": LOAD}},
        {"load": {"file": LOAD}},
        {"load.file": LOAD},
        {"load.series": LOAD / 1000, "load.unit": "MW"},
        {"load": {"series": LOAD.reindex(QUARTERS).ffill() / 4, "unit": "kWh"}},
        {"load": {"series": pd.Series(LOAD.to_numpy(), HOURS + pd.Timedelta(hours=1)), "label": "end"}},
        {"load": {"file": pd.DataFrame({"a_kw": LOAD - 1, "b_kw": 1}), "column": ["a_kw", "b_kw"]}},
        {"load": LOAD.reindex(QUARTERS).ffill()},
        {"load": LOAD.tz_convert("UTC")},
        {"load": LOAD.tz_convert("Asia/Kolkata")},
        {"load": LOAD.tz_convert("dateutil/Europe/London")},
        {"load": LOAD.tz_convert(dt.timezone(dt.timedelta(hours=-5)))},
        {"load": LOAD.tz_localize(None)},
        {"load": LOAD.tz_localize(None).to_period("h")},
        {"load": LOAD.set_axis(HOURS.as_unit("s"))},
        {"load": LOAD.set_axis(HOURS.as_unit("ns"))},
        {"load": LOAD.set_axis(HOURS.astype("timestamp[us, tz=Europe/Kyiv][pyarrow]"))},
        {"load": LOAD.sample(frac=1, random_state=0)},
        {"load": pd.concat([LOAD, LOAD[:30]])},
        {"load": LOAD.mask(HOURS.hour.isin([8]) & (HOURS.day == 1))},
        {"load": LOAD.astype("Int64").mask(HOURS.hour.isin([8]) & (HOURS.day == 1))},
        {"load": LOAD.astype("float32")},
        {"load": LOAD.astype(object)},
        {"load": LOAD.rename("hour").rename_axis("value")},
        {"load": LOAD.rename("energy_kwh")},
    ],
)
def test_a_load_in_any_form_displaces_the_inherited_file_with_its_unit_and_clock(study, keys):
    found = house(study, keys)
    assert found.metrics["load_kwh"] == pytest.approx(LOAD_KWH)
    hourly = found.tables["hourly"].set_index("time")["load_kw"]
    np.testing.assert_allclose(hourly[HOURS], LOAD)


@pytest.mark.parametrize("period", ["D", "MS", "ME"])
def test_totals_of_days_or_months_make_a_load_once_their_unit_is_stated(study, period):
    found = house(study, {"load": {"series": LOAD.resample(period).sum(), "unit": "kWh"}})
    assert found.metrics["load_kwh"] == pytest.approx(LOAD_KWH, rel=1e-4)


@pytest.mark.parametrize(
    ("series", "words"),
    [
        (LOAD.rename("power_w"), "read in kW, though it is named power_w"),
        (LOAD.reindex(QUARTERS).ffill().rename("kWh"), "read in kW, though it is named kWh"),
        (LOAD.rename_axis("period_end"), '"label": "end"'),
        (LOAD.tz_localize(None).rename_axis("time_utc"), "follows the site's clock"),
    ],
)
def test_a_name_changes_nothing_but_is_warned_of(study, series, words):
    with pytest.warns(UserWarning, match=words):
        hourly = house(study, {"load": series}).tables["hourly"]
    np.testing.assert_allclose(hourly["load_kw"], LOAD)


def test_profiles_prices_and_outages_give_what_is_worked_by_hand(study):
    prices = pd.Series(2000 + 4000 * (HOURS.hour < 12), index=HOURS)
    keys = {"load": LOAD, "pv.profile": SUN * 1.5, "tariff.buy.hourly_price": {"series": prices, "unit": "UAH/MWh"}}
    assert house(study, keys).metrics["npv"] == pytest.approx(365 * 0.75 * (2 * 6 + 2 * 2))
    wind = house(study, {"wind": {"rated_kw": 2, "profile": pd.Series(0.25, HOURS)}})
    assert wind.metrics["wind_kwh"] == pytest.approx(4380)
    cuts = pd.Series(HOURS.hour == 20, index=HOURS)
    dark = house(study, {"load": LOAD, "grid": {"outages": {"evenings": cuts}}})
    assert dark.metrics["unserved_kwh"] == pytest.approx(365 * 2)


def test_the_numbers_are_those_of_the_same_data_in_files_and_nothing_is_written(study):
    rng = np.random.default_rng(1)
    naive = pd.date_range("2023", periods=8760, freq="h")
    load = pd.Series(rng.gamma(2, 0.3, 8760), naive).mask(rng.random(8760) < 0.01)
    weather = pd.DataFrame({"cloud_fraction": rng.random(8760), "temperature_degc": 8.0}, index=HOURS)
    files = {"l.csv": load.rename("kw").to_csv(index_label="time"), "w.csv": weather.to_csv(index_label="time")}
    before = sorted(write_study(study.folder, files).rglob("*"))
    shared = {
        "extends": "house",
        "pv": {"profile": None, "tilt_deg": 30, "capex_per_kw": 2000},
        "sizing": {"maximise": "npv", "vary": {"pv.dc_kw": [1, 2, 3]}},
        "risk": {"draws": 20, "vary": {"pv.capex_per_kw": {"uniform": [1000, 3000]}}},
    }
    saved = study.appraise({**shared, "load": {"file": "l.csv"}, "weather": {"file": "w.csv"}}).metrics
    assert saved["npv_q10"] < saved["npv_q90"]
    for frame in (weather, weather.reset_index(names="time"), weather.rename_axis("time").reset_index().astype(str)):
        assert wattworth.appraise({**shared, "load": load, "weather": frame}, study.folder).metrics == saved
    assert sorted(study.folder.rglob("*")) == before


def test_a_weather_frame_takes_no_unit_or_clock_from_an_inherited_file(study):
    part = "weather: {file: other.csv, timezone: UTC, columns: {temperature: {column: temperature_degc, unit: degF}}}"
    write_study(study.folder, {"config/parts/abroad.yaml": part})
    frame = pd.DataFrame({"temperature_degc": 20.0}, index=HOURS)
    found = study.appraise({"extends": "abroad", "site": {"timezone": "Europe/Kyiv"}, "weather": frame})
    assert found.metrics["mean_temperature_degc"] == pytest.approx(20)


def test_a_series_that_was_changed_in_place_is_read_anew(study):
    load = LOAD.copy()
    assert house(study, {"load": load}).metrics["load_kwh"] == LOAD_KWH
    load.iloc[100] += 3
    assert house(study, {"load": load}).metrics["load_kwh"] == LOAD_KWH + 3


BY_YEAR = pd.Series({2024: 5.0, 2023: 3.0})


@pytest.mark.parametrize(
    "prices",
    [
        BY_YEAR,
        {"value": BY_YEAR},
        BY_YEAR.set_axis(pd.to_datetime(["2024-12-31", "2023-12-31"])),
        {"file": BY_YEAR.rename_axis("year").to_frame("retail")},
    ],
)
def test_a_schedule_takes_each_value_in_its_year(study, prices):
    found = house(study, {"years": 2, "pv.degradation_rate": 0, "tariff": {"buy": {"price_per_kwh": prices}}})
    assert found.tables["yearly"]["bill_saved"].tolist() == pytest.approx([0, 730 * 3, 730 * 5])


def test_a_models_own_schedule_is_known_by_the_inherited_kind(study):
    found = study.appraise({"extends": "hut", "model": {"retail_price_per_kwh": pd.Series({2024: 4.32})}})
    assert found.metrics["npv"] == pytest.approx(-382022.76, abs=0.01)


def test_a_series_of_months_is_still_a_list(study):
    for months in (LOAD.resample("MS").sum(), pd.Series([LOAD_KWH / 12] * 12)):
        assert house(study, {"load": {"monthly_kwh": months}}).metrics["load_kwh"] == pytest.approx(LOAD_KWH)


JULY_TO_JUNE = pd.Series(300, pd.date_range("2023-07", periods=12, freq="MS"))
CLASH = pd.concat([LOAD, LOAD[5:6] + 1])


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"load": LOAD.reset_index(drop=True)}, "load is a Series whose index .RangeIndex.*\n.*DatetimeIndex"),
        ({"load": LOAD.set_axis(HOURS.astype(str))}, "load is a Series whose index.*\n.*pd.to_datetime"),
        ({"load": LOAD[:0]}, "load is an empty Series"),
        ({"load": LOAD * np.nan}, "load is a Series of NaN"),
        ({"load": LOAD.astype(str)}, "load is a Series of string values.*\n.*pd.to_numeric"),
        ({"load": LOAD > 1}, "load is a Series of boolean"),
        ({"load": LOAD.replace(2, np.inf)}, "infinite at 2023-01-01 18:00"),
        ({"load": LOAD.set_axis(HOURS.where(HOURS.hour > 0))}, "load has NaT"),
        ({"load": CLASH}, r"load \(a pandas Series\), .iloc\[8760\]: .* as .iloc\[5\].*\n.*groupby"),
        ({"load": LOAD.mask(np.arange(8760) == 7, -1)}, r"Series\), .iloc\[7\]: .*negative"),
        ({"load": LOAD[:2000]}, r'load \(a pandas Series\): .*\n.*extend.*\{"series": s'),
        ({"load": LOAD.mask(HOURS.month == 5)}, r"load \(a pandas Series\)"),
        ({"load": LOAD.resample("D").mean()}, "sums or their means.*\n  State its unit"),
        ({"load": LOAD.to_frame()}, "load needs a Series, but is given a DataFrame.\n.*Pick a column"),
        ({"load": {"series": LOAD.to_numpy()}}, "load needs a pandas Series, but is given a ndarray"),
        ({"load": {"series": LOAD, "file": "data/meter.csv"}}, "load has both"),
        ({"load": {"series": LOAD, "column": "a"}}, "load.column is not read"),
        ({"load": {"series": LOAD, "unit": "furlongs"}}, "furlongs is not known"),
        ({"load": {"monthly_kwh": JULY_TO_JUNE}}, "load.monthly_kwh .* January to December"),
        ({"load": {"monthly_kwh": pd.Series(100, [*range(7, 13), *range(1, 7)])}}, "January to December"),
        ({"load": {"monthly_kwh": pd.Series(100, np.roll(np.arange(1.0, 13), 6))}}, "January to December"),
        ({"load": {"monthly_kwh": LOAD.groupby(HOURS.month_name()).sum()}}, "January to December"),
        ({"pv": SUN}, "pv takes no time series.\n  Did you mean pv.profile"),
        ({"pv.profile": SUN * 5}, r"pv.profile \(a pandas Series\).*\n.*installed_kw"),
        ({"tariff.buy.hourly_price": LOAD}, "hourly_price is a Series, whose unit is not known"),
        ({"tariff.buy.price_per_kwh": LOAD}, "price_per_kwh takes one value for each calendar year.*\n.*hourly_price"),
        ({"tariff.buy.price_per_kwh": pd.Series([4, 5])}, "each calendar year"),
        ({"weather": LOAD}, "weather needs a table.*\n.*to_frame"),
        ({"weather": pd.DataFrame({"ghi": [1.0, 2]})}, r"weather \(a pandas DataFrame\).*\n.*DatetimeIndex"),
        ({"weather": pd.DataFrame()}, "weather is an empty DataFrame"),
        ({"weather": pd.concat([SUN, SUN], axis=1, keys=["ghi", "ghi"])}, "weather .* one plain name"),
        ({"years": pd.DataFrame({"a": [1]})}, "years is a DataFrame"),
    ],
)
def test_what_cannot_be_read_is_refused_in_the_words_of_pandas(study, keys, words):
    with pytest.raises(wattworth.InputError, match=words) as caught:
        house(study, keys)
    assert not [wrong for wrong in ("The file", "house.yaml", "sha256") if wrong in str(caught.value)]


@pytest.mark.parametrize(
    "index",
    [
        [f"{month:%Y-%m}" for month in pd.date_range("2024-07", periods=12, freq="MS")],
        pd.MultiIndex.from_tuples([(2024 + (month < 7), month) for month in (*range(7, 13), *range(1, 7))]),
        np.roll(np.arange(12), 6),
    ],
)
def test_months_under_an_index_that_does_not_show_their_order_are_warned_of(index):
    with pytest.warns(UserWarning, match="load.monthly_kwh is read by position"):
        wattworth.appraise({"site": {"timezone": "UTC"}, "load": {"monthly_kwh": pd.Series(100, index)}})
