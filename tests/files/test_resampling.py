"""Rows with any stamps give back the energy that was logged. The house takes 0.4 kW, and 3 kW from 19:00 to 20:00."""

from datetime import datetime
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support.saved_tables import as_text, saved
from wattworth.core.calendar.timeline import Signals, Timeline
from wattworth.core.errors import InputError
from wattworth.files.series.reader import filled, read_series, recorded_series
from wattworth.files.settings import SeriesSettings
from wattworth.files.time.gaps import YearSpan
from wattworth.inspection.table_inspection import inspect_table
from wattworth.load import stage
from wattworth.load.settings import ExistingPlant, LoadSettings, load_request

KYIV = "Europe/Kyiv"
YEAR = Timeline(KYIV, 2023)
HOUSE = np.where(YEAR.hour == 19, 3, 0.4)
NEW_YEAR = int(YEAR.utc[0].astype(np.int64))
BILLS = [520, 470, 410, 330, 280, 260, 290, 280, 300, 370, 450, 530]


def local(seconds):
    """From New Year, as a logger on the local clock writes them."""
    return [f"{datetime.fromtimestamp(NEW_YEAR + int(each), ZoneInfo(KYIV)):%Y-%m-%d %H:%M:%S}" for each in seconds]


def table(folder, header, stamps, values, **options):
    rows = zip(stamps, np.broadcast_to(values, len(stamps)).tolist(), strict=True)
    return SeriesSettings(file=saved(folder, as_text([["time", header], *rows])), **options)


def warnings_of(result):
    return " ".join(str(note) for note in result.notes if note.kind == "warning")


def wave_kw(seconds):
    return 1 + 0.8 * np.sin(2 * np.pi * seconds / 86_400)


def wave_kwh(seconds):
    """The integral of `wave_kw`."""
    return seconds / 3600 - 0.8 * 24 / (2 * np.pi) * np.cos(2 * np.pi * seconds / 86_400)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("loggers")


@settings(max_examples=60)
@given(
    steps=st.lists(st.sampled_from([60, 120, 300, 600, 900]), min_size=1, max_size=3),
    drift=st.sampled_from([0, 0.05, 0.2, 0.4]),
    slow=st.sampled_from([1, 1, 1.003]),
    dropped=st.sampled_from([0, 0.02, 0.15]),
    kind=st.sampled_from(["power", "energy", "register"]),
    label=st.sampled_from(["start", "end"]),
    day=st.sampled_from([83, 150, 300]),  # Two of them lead into a change of the clock.
    seed=st.integers(0, 1000),
)
def test_a_logger_s_energy_survives_drift_drops_and_steps(folder, steps, drift, slow, dropped, kind, label, day, seed):
    random = np.random.default_rng(seed)
    beats = np.concatenate([np.full(3 * 86_400 // len(steps) // step, step) for step in steps])
    edges = (day * 86_400 + slow * (beats.cumsum() - beats) + drift * beats * random.random(len(beats))).astype(int)
    stamps = edges[1:] if label == "end" else edges[:-1]
    header, values = {
        "power": ("load_kw", np.diff(wave_kwh(edges)) / np.diff(edges) * 3600),
        "energy": ("load_kwh", np.diff(wave_kwh(edges))),
        "register": ("meter_kwh", 1000 + wave_kwh(stamps)),
    }[kind]
    kept = random.random(len(stamps)) >= dropped
    series = table(folder, header, local(stamps[kept]), values[kept], label=label, cumulative=kind == "register")
    recorded = recorded_series(series, "logger.csv", "power", KYIV)
    span = YearSpan(2023, 1, NEW_YEAR + day * 86_400 + 7200, 66 * 3600)
    hours = filled(recorded, span, "power", series, KYIV)[0].means(span.start, 3600, 66)
    wanted = np.diff(wave_kwh(span.start - NEW_YEAR + 3600 * np.arange(67)))
    # Before a dropped row, a drifting logger's amount covers a time that no stamp tells.
    slack = 3 if kind == "energy" and dropped and drift else 1
    assert hours.sum() == pytest.approx(wanted.sum(), rel=0.005 * slack)
    assert np.abs(hours - wanted).mean() < 0.02 * slack


def test_a_rate_that_is_logged_on_change_holds_until_the_next(tmp_path):
    # A kettle of 2 kW for 3 minutes and 1 kW for 7, over 0.1 kW for the other 50: 0.3 kWh an hour.
    seconds = (3600 * np.arange(240)[:, np.newaxis] + [0, 1200, 1380, 1800]).ravel()
    series = table(tmp_path, "kW", local(seconds), [0.1, 2, 1, 0.1] * 240, extend=True)
    np.testing.assert_allclose(read_series(series, "power", YEAR, "load").values, 0.3, rtol=1e-3)


def test_amounts_of_a_logger_without_a_beat_are_not_added_to(tmp_path):
    seconds = np.random.default_rng(1).exponential(300, 3000).cumsum().astype(int) + np.arange(3000)
    series = table(tmp_path, "kWh", local(seconds[1:]), np.diff(seconds) / 3600, label="end", extend=True)
    assert read_series(series, "power", YEAR, "load").values.mean() == pytest.approx(1, rel=0.005)


def test_amounts_with_many_rows_dropped_are_filled_and_warned_of(tmp_path):
    seconds = np.delete(900 * np.arange(960), np.s_[3::5])
    result = read_series(table(tmp_path, "kWh", local(seconds), 0.25, extend=True), "power", YEAR, "load")
    assert result.values.mean() == pytest.approx(1) and "lacks single rows for 20%" in warnings_of(result)


def test_a_logger_that_is_off_in_blackouts_needs_a_higher_limit(tmp_path):
    is_on = (YEAR.day % 3 != 1) | (YEAR.hour < 17) | (YEAR.hour > 21)
    series = table(tmp_path, "kW", local(3600 * np.flatnonzero(is_on)), HOUSE[is_on])
    with pytest.raises(InputError, match=r"(?s)7\.0% of kW is missing.*max_missing_fraction: 0\.07"):
        read_series(series, "power", YEAR, "load")
    result = read_series(series.model_copy(update={"max_missing_fraction": 0.07}), "power", YEAR, "load")
    assert result.values.sum() == pytest.approx(HOUSE.sum(), rel=1e-3) and "7% of kW is missing" in warnings_of(result)


@pytest.mark.parametrize("is_register", [False, True])
def test_an_inverter_that_sleeps_at_night_leaves_no_gap(tmp_path, is_register):
    hour = np.arange(8760) % 24
    output, is_awake = np.maximum(5 - np.abs(hour - 12), 0) / 6, (hour >= 6) & (hour < 19)
    values = (np.cumsum(output) - output if is_register else output)[is_awake]
    series = table(tmp_path, "kWh", np.char.add(YEAR.utc[is_awake].astype(str), "Z"), values)
    np.testing.assert_allclose(read_series(series, "profile", YEAR, "pv.profile").values, output, atol=1e-9)


def test_a_plant_that_is_silent_for_a_month_is_not_taken_for_dark(tmp_path):
    is_awake = (YEAR.hour >= 6) & (YEAR.hour < 19) & (YEAR.month != 6)
    with pytest.raises(InputError, match=r"of kW is missing.*2023-05-31 19:00 – 2023-07-01 06:00"):
        read_series(table(tmp_path, "kW", local(3600 * np.flatnonzero(is_awake)), 0.5), "profile", YEAR, "pv.profile")


def load_from(timeline=YEAR, **keys):
    return stage.compute(load_request(LoadSettings(**keys), None, None), Signals(timeline)).columns["load_kw"]


UKRAINIAN = [
    "січень",
    "лютий",
    "березень",
    "квітень",
    "травень",
    "червень",
    "липень",
    "серпень",
    "вересень",
    "жовтень",
    "листопад",
    "грудень",
]
MONTHS = {
    "first days": lambda year, month: f"{year}-{month:02d}-01",
    "last days": lambda year, month: str(np.datetime64(f"{year}-{month:02d}") + 1 - np.timedelta64(1, "D")),
    "year and month": lambda year, month: f"{year}-{month:02d}",
    "month and year": lambda year, month: f"{month:02d}.{year}",
    "names": lambda year, month: f"{UKRAINIAN[month - 1].title()} {year} р.",
    "names alone": lambda year, month: UKRAINIAN[month - 1],
}


@pytest.mark.parametrize("spelling", MONTHS)
@pytest.mark.parametrize("first", [1, 7])
def test_monthly_totals_are_shaped_as_bills_are(tmp_path, spelling, first):
    months = [(2020 + n // 12, n % 12 + 1) for n in range(first - 1, first + 11)]
    rows = [[MONTHS[spelling](*each), BILLS[each[1] - 1], 4 * BILLS[each[1] - 1]] for each in months]
    file = saved(tmp_path, as_text([["Місяць", "Спожито, кВт·год", "Сума, грн"], *rows, ["Разом", 4490, 17960]], ";"))
    np.testing.assert_allclose(load_from(file=file), load_from(monthly_kwh=BILLS))


@pytest.mark.parametrize("spelling", ["first days", "names"])
def test_a_register_that_is_read_each_month(tmp_path, spelling):
    """One that is listed under a month's name was read at its end."""
    months = [(2023 + n // 12, n % 12 + 1) for n in np.arange(13) - (spelling == "names")]
    series = table(tmp_path, "kWh", [MONTHS[spelling](*each) for each in months], 9000 + np.cumsum([0, *BILLS]))
    assert YEAR.monthly_totals(load_from(file=series.file)) == pytest.approx(BILLS)


def daily(folder, **columns):
    days = np.arange("2023", "2024", dtype="datetime64[D]").astype(str)
    cells = (np.broadcast_to(values, 365).tolist() for values in columns.values())
    return saved(folder, as_text([["date", *columns], *zip(days, *cells, strict=True)]))


def test_daily_totals_follow_the_stated_shape_on_each_day(tmp_path):
    kwh = 5.0 + np.arange(365) * 7 % 11
    load = load_from(file=daily(tmp_path, load_kwh=kwh), daily_shape=[0] * 19 + [3, 1, 0, 0, 0])
    np.testing.assert_allclose(load, kwh[YEAR.day] * (0.75 * (YEAR.hour == 19) + 0.25 * (YEAR.hour == 20)))


def test_daily_totals_behind_a_plant_get_its_output_as_a_total(tmp_path):
    load = LoadSettings(file=daily(tmp_path, import_kwh=20, export_kwh=4), daily_shape=[1] * 24)
    sun = Signals(YEAR, {"kw_per_kw": 1.0 * ((YEAR.hour >= 10) & (YEAR.hour < 14))})
    result = stage.compute(load_request(load, None, None, ExistingPlant(pv_kw={"roof": 2})), Signals(YEAR), roof=sun)
    np.testing.assert_allclose(np.bincount(YEAR.day, result.columns["load_kw"]), 20 - 4 + 8)


def test_totals_are_only_a_load_and_only_they_take_a_shape(tmp_path):
    with pytest.raises(InputError, match="24 hours apart"):
        read_series(SeriesSettings(file=daily(tmp_path, price_eur_mwh=80)), "price", YEAR, "key")
    with pytest.raises(InputError, match="daily_shape is not read"):
        load_from(file=table(tmp_path, "kW", local(3600 * np.arange(240)), 1).file, extend=True, daily_shape=[1] * 24)


@pytest.mark.parametrize("spelling", ["year and month", "names", "names alone"])
@pytest.mark.parametrize("month", [1, 6, 12])
def test_a_bill_that_is_no_number_is_not_passed_over(tmp_path, spelling, month):
    values = [f"about {kwh}" if n == month else kwh for n, kwh in enumerate(BILLS, 1)]
    series = table(tmp_path, "kWh", [MONTHS[spelling](2023, n) for n in range(1, 13)], values, extend=True, unit="kWh")
    with pytest.raises(InputError, match="a number"):
        read_series(series, "power", YEAR, "load")


@pytest.mark.parametrize(("hours", "run"), [(1, 8), (2, 12), (24, 7)])
def test_amounts_of_a_longer_step_are_not_added_to(tmp_path, hours, run):
    beats = np.tile(np.r_[np.full(96 * 3, 900), np.full(run, 3600 * hours)], 3)
    series = table(tmp_path, "kWh", local(beats.cumsum() - beats), beats / 3600, extend=True)
    samples = recorded_series(series, "meter.csv", "power", KYIV).samples
    np.testing.assert_allclose(samples.values, 1)


def test_a_register_that_is_off_in_blackouts_is_refused_like_any_logger(tmp_path):
    is_on = (YEAR.day % 3 != 1) | (YEAR.hour < 17) | (YEAR.hour > 21)
    series = table(tmp_path, "kWh", local(3600 * np.flatnonzero(is_on)), 9 + np.cumsum(HOUSE[is_on]))
    with pytest.raises(InputError, match="of kWh is missing"):
        read_series(series, "power", YEAR, "load")


@pytest.mark.parametrize("time", ["", " 00:00"])
def test_bills_whose_dates_read_both_ways_are_not_twelve_days(tmp_path, time):
    dotted = table(tmp_path, "kWh", [f"01.{month:02d}.2023{time}" for month in range(1, 13)], BILLS)
    assert YEAR.monthly_totals(load_from(file=dotted.file)) == pytest.approx(BILLS)
    with pytest.raises(InputError, match="date_order"):
        load_from(file=table(tmp_path, "kWh", [f"01/{month:02d}/2023" for month in range(1, 13)], BILLS).file)


def test_bills_in_kilowatts_need_their_unit(tmp_path):
    file = table(tmp_path, "Спожито, кВт", [f"2023-{month:02d}" for month in range(1, 13)], BILLS).file
    with pytest.raises(InputError, match="unit: kWh if they are totals"):
        load_from(file=file)
    assert load_from(file=file, unit="kWh").sum() == pytest.approx(4490)


def sensor(folder, day, **options):
    """Home Assistant's history of 28 days, from one day's changes by the minute."""
    start = np.datetime64("2023-01-09T00:00:07") - np.timedelta64(2, "h")
    rows = (["sensor.x", state, f"{start + 60 * (1440 * n + at)}.000Z"] for n in range(28) for at, state in day.items())
    file = saved(folder, as_text([["entity_id", "state", "last_changed"], *rows]))
    return SeriesSettings(file=file, extend=True, **options)


def test_a_sensor_s_value_holds_until_it_changes(tmp_path):
    series = sensor(tmp_path, {0: 0, 13 * 60: 2000, 13 * 60 + 45: 0}, unit="W")
    result = read_series(series, "power", YEAR, "load")
    assert YEAR.total(result.values) == pytest.approx(365 * 1.5, rel=0.03) and "unchanged" not in warnings_of(result)


def test_a_sensor_that_is_unavailable_leaves_a_gap(tmp_path):
    day = {minute: 400 + minute % 7 for minute in range(0, 18 * 60, 11)} | {18 * 60: 3000, 18 * 60 + 4: "unavailable"}
    with pytest.raises(InputError, match="of state is missing"):
        read_series(sensor(tmp_path, day, unit="W"), "power", YEAR, "load")


def test_a_sensor_of_power_is_not_taken_for_energy(tmp_path):
    day = {minute: 400 + minute * 37 % 101 for minute in np.cumsum(np.tile([3, 11, 7], 68)).tolist()}
    with pytest.raises(InputError, match="If it is power"):
        read_series(sensor(tmp_path, day, unit="Wh"), "power", YEAR, "load")
    assert "unit: W\n" in inspect_table(sensor(tmp_path, day).file, KYIV).yaml


def test_a_sensor_of_energy_is_a_daily_count_unasked_only_if_it_restarts_from_zero(tmp_path):
    def daily_kwh(night_kwh, **options):
        day = {60 * hour: round(night_kwh + hour / 10, 1) for hour in range(24)}
        return read_series(sensor(tmp_path, day, unit="kWh", **options), "power", YEAR, "load").values.mean() * 24

    assert (daily_kwh(0), daily_kwh(0.4, cumulative=False)) == pytest.approx((2.3, 37.2), rel=0.005)
    with pytest.raises(InputError, match="cumulative: true or false"):
        daily_kwh(0.4)


def test_a_row_that_is_dropped_beside_a_peak_is_still_a_gap(tmp_path):
    kept, kwh = YEAR.hour != 0, np.where((YEAR.hour == 23) | (YEAR.hour < 3), 3, 0.4)
    series = table(tmp_path, "kWh", local(3600 * np.flatnonzero(kept)), kwh[kept])
    assert read_series(series, "power", YEAR, "load").values.sum() == pytest.approx(kwh.sum(), rel=0.002)
