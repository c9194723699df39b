import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import ValidationError

from support.saved_tables import saved
from wattworth.core.calendar.timeline import Timeline
from wattworth.core.errors import InputError
from wattworth.files.series.reader import read_series, series_years
from wattworth.files.settings import SeriesSettings
from wattworth.files.time.gaps import fill_gaps
from wattworth.files.time.samples import Samples, first_instant, resample

KYIV = "Europe/Kyiv"
YEAR = Timeline(KYIV, 2023)


def series_of(folder, utc, values, header="load_kw", **options):
    cells = np.broadcast_to(values, len(utc)).tolist()
    text = f"time,{header}\n" + "".join(f"{t}Z,{v}\n" for t, v in zip(utc.astype(str), cells, strict=True))
    return SeriesSettings(file=saved(folder, text), **options)


def hours(start, end):
    return np.arange(start, end, dtype="datetime64[h]").astype("datetime64[s]")


def noise(count):
    return np.random.default_rng(count).integers(1, 999, count) / 1000


def weekly(timeline):
    return 1 + timeline.weekday + timeline.hour / 100


@pytest.mark.parametrize(("header", "scale"), [("kW", 1), ("W", 1000), ("kWh", 0.5), ("Wh", 500), ("MWh", 0.0005)])
def test_a_finer_step_in_any_unit_gives_the_same_hours(tmp_path, header, scale):
    halves = replace(YEAR, step_minutes=30)
    kw = noise(len(halves))
    series = series_of(tmp_path, halves.utc, kw * scale, header)
    np.testing.assert_allclose(read_series(series, "power", YEAR, "load").values, (kw[::2] + kw[1::2]) / 2)


def test_hours_are_held_through_finer_steps(tmp_path):
    series = series_of(tmp_path, YEAR.utc, noise(8760), "kWh")
    values = read_series(series, "power", replace(YEAR, step_minutes=15), "load").values
    np.testing.assert_array_equal(values, np.repeat(noise(8760), 4))


@given(st.sampled_from([300, 600, 1800, 3600, 10800]), st.integers(-50_000, 50_000), st.sampled_from([15, 30, 60]))
def test_resampling_keeps_the_energy_at_any_step_and_offset(step, offset, minutes):
    timeline = Timeline("Asia/Kolkata", 2023, 1, minutes)
    samples = Samples(first_instant(timeline) + offset, step, noise(365 * 86_400 // step))
    assert timeline.total(resample(samples, timeline)) == pytest.approx(samples.values.sum() * step / 3600, rel=1e-12)


def test_a_half_hour_zone_splits_each_hour_of_utc():
    timeline = Timeline("Asia/Kolkata", 2023)
    samples = Samples(first_instant(timeline) + 1800, 3600, np.r_[4.0, np.zeros(8758), 2.0])
    assert resample(samples, timeline)[[0, 1, 2, -1]].tolist() == [3, 2, 0, 1]


@pytest.mark.parametrize(
    ("start", "end", "year"),
    [
        ("2023-01-01", "2024-01-01", 2023),
        ("2022-09-01", "2023-09-01", 2023),
        ("2023-04-01", "2024-04-01", 2024),
        ("2024-03-01", "2025-03-01", 2025),
        ("2024-02-01", "2025-02-01", 2024),
    ],
)
def test_any_twelve_months_make_a_year_with_the_same_total(tmp_path, start, end, year):
    utc = hours(start, end)
    series = series_of(tmp_path, utc, noise(len(utc)))
    assert series_years(series, KYIV, "load") == (year, 1)
    timeline = Timeline(KYIV, year)
    values = read_series(series, "power", timeline, "load").values
    assert values.sum() == pytest.approx(noise(len(utc)).sum(), rel=1e-12)
    np.testing.assert_array_equal(values[np.isin(timeline.utc, utc)], noise(len(utc))[np.isin(utc, timeline.utc)])


@pytest.mark.parametrize("year", [2021, 2024, 2026])
def test_another_year_keeps_its_weekdays_clock_hours_seasons_and_mean(tmp_path, year):
    own = weekly(YEAR) * np.where(YEAR.month == 7, 3, 1)
    target = Timeline(KYIV, year)
    values = read_series(series_of(tmp_path, YEAR.utc, own), "power", target, "load").values
    assert values.mean() == pytest.approx(own.mean(), rel=1e-12)
    # Hour 3 is left out, since one Sunday of the source has none.
    ratio = np.where(target.hour == 3, np.nan, values / weekly(target))
    assert np.nanmax(np.abs(ratio[(target.month < 6) | (target.month > 8)] - 1)) < 0.01
    assert np.nanmax(np.abs(ratio[(target.day > 186) & (target.day < 207)] - 3)) < 0.03


def test_prices_round_zero_keep_their_mean_in_another_year(tmp_path):
    prices = (noise(8760) - noise(8760).mean()).round(6)
    series = series_of(tmp_path, YEAR.utc, prices, "price EUR/kWh")
    values = read_series(series, "price", Timeline(KYIV, 2024), "price").values
    assert values.mean() == pytest.approx(prices.mean(), abs=1e-12)
    assert values.std() == pytest.approx(prices.std(), rel=0.02)


def test_a_profile_moves_by_date_and_never_against_the_sun(tmp_path):
    def sun(timeline):
        days = timeline.utc.astype("datetime64[D]")
        return (timeline.utc - days == np.timedelta64(10, "h")) * timeline.month / 12

    leap = Timeline(KYIV, 2024)
    for own, target in ((YEAR, leap), (leap, YEAR)):
        series = series_of(tmp_path, own.utc, sun(own), "pv")
        np.testing.assert_array_equal(read_series(series, "profile", target, "pv.profile").values, sun(target))


@pytest.fixture(scope="module")
def three_years(tmp_path_factory):
    """2022 to 2024 at 0.2, 0.3 and 0.4, and then January at 0.5."""
    timeline = Timeline(KYIV, 2022, 4)
    kept = slice(timeline.year_starts[3] + 744)
    values = (timeline.local.astype("datetime64[Y]").astype(int) - 50) / 10
    return series_of(tmp_path_factory.mktemp("years"), timeline.utc[kept], values[kept])


def test_several_years_need_a_choice(three_years):
    with pytest.raises(InputError, match=r"(?s)load.year is needed.*year: 2024, year: each or year: last_12_months"):
        read_series(three_years, "power", YEAR, "load")
    with pytest.raises(InputError, match="2025 is not whole"):
        read_series(three_years.model_copy(update={"year": 2025}), "power", YEAR, "load")


def test_one_year_of_several(three_years):
    def mean(year):
        return read_series(three_years.model_copy(update={"year": year}), "power", YEAR, "load").values.mean()

    assert mean(2022) == pytest.approx(0.2)
    assert mean("last_12_months") == pytest.approx((335 * 0.4 + 31 * 0.5) / 366)


def test_each_project_year_takes_its_own(three_years):
    each = three_years.model_copy(update={"year": "each"})
    assert read_series(each, "power", YEAR, "load", 2023).values.mean(axis=1) == pytest.approx([0.3, 0.4])
    assert read_series(each, "power", YEAR, "load", 2030).values.mean(axis=1) == pytest.approx([0.4])
    with pytest.raises(InputError, match="first whole year is 2022"):
        read_series(each, "power", YEAR, "load", 2021)


def test_a_profile_of_several_years_sets_them_and_follows_them(three_years):
    assert series_years(three_years, KYIV, "pv.profile") == (2022, 3)
    values = read_series(three_years, "profile", Timeline(KYIV, 2023, 2), "pv.profile").values
    assert values.tolist() == [0.3] * 8760 + [0.4] * 8784


def test_a_month_makes_a_year_only_on_request(tmp_path):
    february = YEAR.month == 2
    with pytest.raises(InputError, match=r"(?s)28 days.*load.extend: true"):
        read_series(series_of(tmp_path, YEAR.utc[february], 1), "power", YEAR, "load")
    series = series_of(tmp_path, YEAR.utc[february], weekly(YEAR)[february], extend=True)
    result = read_series(series, "power", YEAR, "load")
    np.testing.assert_allclose(result.values, weekly(YEAR), rtol=0.005)
    assert result.values.mean() == pytest.approx(4.115)
    assert "warning" in [note.kind for note in result.notes]


def test_short_gaps_are_interpolated_and_long_ones_copy_nearby_days(tmp_path):
    kw = 1.0 + YEAR.hour
    holed = kw.copy()
    holed[26:32], holed[1000:1100], holed[:3], holed[5000] = np.nan, np.nan, np.nan, -9999
    result = read_series(series_of(tmp_path, YEAR.utc, holed), "power", YEAR, "load")
    np.testing.assert_allclose(result.values, kw)
    assert "7 h by interpolation and 103 h from nearby days" in " ".join(map(str, result.notes))


def test_too_much_missing_is_refused_with_its_periods(tmp_path):
    with pytest.raises(InputError, match=r"7\.7% of load_kw is missing.*2023-02-01 00:00 – 2023-03-01 00:00"):
        read_series(series_of(tmp_path, YEAR.utc[YEAR.month != 2], 1), "power", YEAR, "load")


def test_irradiance_is_interpolated_through_its_clearness():
    clear = np.tile(np.maximum(0, 900 * np.sin((np.arange(24) - 6) / 12 * np.pi).round(9)), 10)
    measured = clear / 2
    measured[34:39], measured[44:52] = np.nan, np.nan
    np.testing.assert_allclose(fill_gaps(Samples(0, 3600, measured), "f", "ghi", "UTC", clear)[0].values, clear / 2)


@pytest.mark.parametrize(
    ("quantity", "header", "usual", "odd", "says"),
    [
        ("power", "load_kw", 1, -0.5, "line 102: load_kw gives -0.5 kW, but a load cannot be negative"),
        ("power", "load_kw", 1, 65535, "line 102: load_kw gives 65,535 kW, over 100 times"),
        ("power", "load", 1, 1, "does not give the unit of load"),
        ("power", "wind m/s", 1, 1, "is in m/s, which does not fit"),
        ("profile", "pv_kw", 0.5, 4.2, "installed_kw"),
        ("price", "price UAH/kWh", 4300, 4300, "it may be UAH/MWh"),
        ("price", "price EUR/MWh", 0.12, 0.12, "it may be EUR/kWh"),
        ("price", "price", 95, 95, "does not give the unit of price"),
        ("share", "outage_fraction", 0, 50, "from 0 to 1"),
    ],
)
def test_values_that_cannot_be_right_are_refused(tmp_path, quantity, header, usual, odd, says):
    values = np.where(np.arange(2000) == 100, odd, usual)
    with pytest.raises(InputError, match=says):
        read_series(series_of(tmp_path, YEAR.utc[:2000], values, header), quantity, YEAR, "key")


def test_watts_under_a_header_of_kilowatts_are_warned_of(tmp_path):
    notes = read_series(series_of(tmp_path, YEAR.utc, 450), "power", YEAR, "load").notes
    assert [str(note.text) for note in notes if note.kind == "warning"] == [
        "The mean load is 450 kW. Check the unit if this is a house."
    ]


def test_a_bare_column_of_8760_values_starts_on_1_january(tmp_path):
    series = SeriesSettings(file=saved(tmp_path, "\n".join(map(str, noise(8760))).replace(".", ",")), unit="kW")
    np.testing.assert_array_equal(read_series(series, "power", YEAR, "load").values, noise(8760))


def _noon_watts():
    utc = hours("2023-01-01", "2024-01-01")
    return [(f"{t:%Y%m%d:%H}30", 3000.0 * (t.hour == 10)) for t in utc.tolist()]


@pytest.mark.parametrize("form", ["pvgis", "pvgis json", "ninja"])
def test_providers_give_their_own_size_and_clock(tmp_path, form):
    if form == "pvgis":
        rows = "".join(f"{stamp},{watts},0.0\r\n" for stamp, watts in _noon_watts())
        text = (
            f"Nominal power of the PV system (c-Si) (kWp):\t4.0\r\ntime,P,H_sun\r\n{rows}\r\nP: PV system power (W)\r\n"
        )
    elif form == "pvgis json":
        hourly = [{"time": stamp, "P": watts} for stamp, watts in _noon_watts()]
        text = json.dumps({"inputs": {"pv_module": {"peak_power": 4.0}}, "outputs": {"hourly": hourly}})
    else:
        rows = "".join(
            f"{t},{t + np.timedelta64(2, 'h')},{w / 1000}\n"
            for t, (_, w) in zip(hours("2023", "2024"), _noon_watts(), strict=True)
        )
        about = json.dumps({"units": {"electricity": "kW"}, "params": {"capacity": "4", "lat": "49.8"}})
        text = f"# Renewables.ninja Solar PV\n# Units: time in UTC\n# {about}\ntime,local_time,electricity\n{rows}"
    values = read_series(SeriesSettings(file=saved(tmp_path, text)), "profile", YEAR, "pv.profile").values
    np.testing.assert_array_equal(values, 0.75 * (YEAR.utc.astype(int) % 86_400 == 36_000))


def test_settings_read_back_from_their_dump(tmp_path):
    series = SeriesSettings(file=saved(tmp_path, "x"), column="a", timezone="utc+2", year="2024", currency="eur")
    assert (series.column, series.timezone, series.year, series.currency) == (("a",), "Etc/GMT-2", 2024, "EUR")
    assert SeriesSettings.model_validate(series.dump() | {"file": series.file}) == series
    with pytest.raises(ValidationError, match="Did you mean Europe/Kyiv"):
        SeriesSettings(file=series.file, timezone="Kyiv")


def test_an_option_that_is_not_read_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"load\.currency is not read"):
        read_series(SeriesSettings(file=saved(tmp_path, "x"), currency="EUR"), "power", YEAR, "load")


def test_months_days_and_hours_without_a_year_may_come_in_any_order(tmp_path):
    rows = [f"{t.month},{t.day},{t.hour},{v}" for t, v in zip(hours("2023", "2024").tolist(), noise(8760), strict=True)]
    series = SeriesSettings(file=saved(tmp_path, "\n".join(["Month,Day,Hour,load_kw", *sorted(rows)])))
    np.testing.assert_array_equal(read_series(series, "power", YEAR, "load").values, noise(8760))
