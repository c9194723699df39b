from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import ValidationError
from ruamel.yaml import YAML

from wattworth.core.calendar.timeline import Signals, Timeline
from wattworth.core.errors import InputError
from wattworth.load import stage
from wattworth.load.settings import LoadSettings, load_request

KYIV = Timeline("Europe/Kyiv", 2023)
TIMELINES = [KYIV, Timeline("Europe/Kyiv", 2023, 2, 15), Timeline("Australia/Sydney", 2024, 1, 30)]
BILLS = [1300, 1300, 662, 662, 662, 735, 735, 735, 1148, 1148, 1148, 1300]
EVENING = {"from": "18:00", "to": "20:30"}


def load_kw(timeline=KYIV, facts=None, **keys):
    request = load_request(LoadSettings(**keys), None, 2026)
    return stage.compute(request, Signals(timeline, facts=facts or {})).columns["load_kw"]


def only_at(hour, weight=1):
    return [weight * (n == hour) for n in range(24)]


def test_a_constant_load_has_the_leap_days_hours():
    assert load_kw(Timeline("Europe/Kyiv", 2024), constant_kw=0.5).sum() == 4392


@given(
    st.sampled_from(TIMELINES),
    st.lists(st.integers(0, 5000), min_size=12, max_size=12),
    st.lists(st.integers(0, 9), min_size=24, max_size=24).filter(any),
)
def test_totals_are_met_in_every_month_and_year(timeline, totals, shape):
    monthly = load_kw(timeline, monthly_kwh=totals, daily_shape=shape)
    yearly = load_kw(timeline, annual_kwh=sum(totals), daily_shape=shape)
    for year in range(timeline.year_count):
        assert timeline.monthly_totals(monthly, year) == pytest.approx(totals, rel=1e-12)
        assert timeline.total(yearly, year) == pytest.approx(sum(totals), rel=1e-12)


def test_the_shape_follows_the_local_clock_through_its_changes():
    load = load_kw(monthly_kwh=[960] * 12, daily_shape=only_at(3))
    assert set(KYIV.hour[load > 0]) == {3}
    # 03:00 is skipped on one day of March, and comes twice on one day of October.
    assert [load[KYIV.month == month].max() for month in (3, 10)] == pytest.approx([32, 30])


@pytest.mark.parametrize(("latitude", "january", "april"), [(50, 1, 2), (-34, 3, 4)])
def test_seasons_follow_the_hemisphere(latitude, january, april):
    shape = {season: only_at(n + 1) for n, season in enumerate(("winter", "spring", "summer", "autumn"))}
    load = load_kw(facts={"latitude_deg": latitude}, annual_kwh=1000, daily_shape=shape)
    assert [set(KYIV.hour[(load > 0) & (KYIV.month == month)]) for month in (12, 1, 4)] == [
        {january},
        {january},
        {april},
    ]


def test_the_default_day_peaks_in_the_evening_and_is_declared():
    result = stage.compute(load_request(LoadSettings(annual_kwh=3000), None, None), Signals(KYIV))
    assert 18 <= result.columns["load_kw"][:24].argmax() <= 21
    assert [note.kind for note in result.notes] == ["guess"]


@pytest.mark.parametrize("timeline", TIMELINES)
def test_a_two_zone_bill_is_met_by_day_and_by_night(timeline):
    load = load_kw(timeline, monthly_kwh=BILLS, monthly_night_kwh=[500] * 12)
    night = (timeline.hour >= 23) | (timeline.hour < 7)
    assert timeline.monthly_totals(load) == pytest.approx(BILLS)
    assert timeline.monthly_totals(load * night) == pytest.approx([500] * 12)


def test_the_night_zone_may_be_moved():
    load = load_kw(monthly_kwh=BILLS, monthly_night_kwh=BILLS, night_hours={"from": "22:00", "to": "01:00"})
    assert set(KYIV.hour[load > 0]) == {22, 23, 0}


def test_appliances_are_added_by_hour_weekday_and_month():
    oven = {"rated_kw": 2, "hours": EVENING, "days": "weekends", "use_fraction": [0.5] + [0] * 11}
    load = load_kw(constant_kw=0.1, appliances={"oven": oven, "pump": {"rated_kw": 0.2}})
    assert load[17:22] == pytest.approx([0.3, 1.3, 1.3, 0.8, 0.3])  # 1 January 2023 is a Sunday.
    assert load.sum() == pytest.approx(0.3 * 8760 + 9 * 2.5)


def test_overlapping_hours_do_not_run_an_appliance_twice():
    hours = [{"from": "06:00", "to": "10:00"}, {"from": "08:00", "to": "12:00"}]
    assert load_kw(appliances={"pump": {"rated_kw": 1, "hours": hours}}).sum() == 6 * 365


@pytest.mark.parametrize("timeline", TIMELINES)
def test_hot_water_takes_the_same_energy_on_days_of_any_length(timeline):
    water = {"persons": 4, "litres_per_day": 60, "temperature_rise_k": 40, "hours": {"from": "23:00", "to": "07:00"}}
    daily = np.bincount(timeline.day, load_kw(timeline, hot_water=water)) * timeline.step_hours
    assert daily == pytest.approx(40_224 / 3600)  # 240 l × 4.19 kJ/(l·K) × 40 K


def test_hot_water_is_drawn_morning_and_evening_by_default():
    assert set(KYIV.hour[load_kw(hot_water={"persons": 1}) > 0]) == {7, 8, 19, 20}


def test_scaling_keeps_the_shape_of_the_sum():
    load = load_kw(constant_kw=1, appliances={"oven": {"rated_kw": 2, "hours": EVENING}}, scale_to=BILLS)
    assert KYIV.monthly_totals(load) == pytest.approx(BILLS)
    assert load[18] / load[0] == pytest.approx(3)


def test_a_total_with_no_hour_to_fall_in_is_refused():
    cooler = {"rated_kw": 1, "use_fraction": [1, 0] + [1] * 10}
    with pytest.raises(InputError, match=r"load\.scale_to puts 1,300 kWh in February"):
        load_kw(appliances={"cooler": cooler}, scale_to=BILLS)
    with pytest.raises(InputError, match=r"load\.monthly_night_kwh puts 5 kWh in January"):
        load_kw(monthly_kwh=BILLS, monthly_night_kwh=[5] * 12, daily_shape=only_at(12))


def test_the_shipped_cottage_has_the_papers_totals():
    part = YAML(typ="safe").load(Path(__file__).parents[2] / "config/parts/cottage-load.yaml")
    assert KYIV.monthly_totals(load_kw(**part["load"])) == pytest.approx(BILLS)


def test_a_request_reads_back_and_ignores_the_start_year():
    seasons = dict.fromkeys(("winter", "spring", "summer", "autumn"), only_at(1))
    load = LoadSettings(annual_kwh=1, daily_shape=seasons, hot_water={"persons": 2, "hours": EVENING})
    request = load_request(load, None, 2026)
    assert type(request).model_validate(request.dump()) == request == load_request(load, None, 2030)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({}, "describes no load"),
        ({"scale_to": BILLS}, "describes no load"),
        ({"annual_kwh": 1, "constant_kw": 1}, "cannot be given together"),
        ({"constant_kw": 1, "daily_shape": only_at(1)}, "only beside file or annual_kwh or monthly_kwh"),
        ({"constant_kw": 1, "column": "a"}, "only beside file"),
        ({"annual_kwh": 1, "daily_shape": [0] * 24}, "zero in every hour"),
        ({"annual_kwh": 1, "daily_shape": [1] * 23}, "needs 24"),
        ({"annual_kwh": 1, "daily_shape": {"winter": [1] * 24}}, "summer"),
        ({"monthly_kwh": 300}, "list of 12"),
        ({"monthly_kwh": BILLS, "monthly_night_kwh": [700] * 12}, "total of 662"),
        ({"monthly_kwh": BILLS, "night_hours": EVENING}, "only beside monthly_night_kwh"),
        ({"file": __file__, "currency": "EUR"}, "not read for a load"),
        ({"file": __file__, "year": "each", "extend": True}, "year: each"),
    ],
)
def test_refusals(keys, words):
    with pytest.raises(ValidationError, match=words):
        LoadSettings(**keys)


def warnings_of(**keys):
    notes = stage.compute(load_request(LoadSettings(**keys), None, 2026), Signals(KYIV)).notes
    return " ".join(str(note) for note in notes if note.kind == "warning")


def test_a_total_that_scale_to_overrules_is_named():
    assert "own 3,000 kWh a year into 11,535 kWh" in warnings_of(annual_kwh=3000, scale_to=BILLS)
    assert warnings_of(annual_kwh=11_000, scale_to=BILLS) == warnings_of(constant_kw=1, scale_to=BILLS) == ""


def test_seasons_without_a_latitude_are_said_to_be_northern():
    shape = dict.fromkeys(("winter", "spring", "summer", "autumn"), only_at(9))
    assert "northern" in warnings_of(annual_kwh=3000, daily_shape=shape)


@pytest.mark.parametrize("timeline", TIMELINES)
def test_appliances_that_the_bills_include_keep_their_power_and_each_zones_total(timeline):
    lamp = {"appliances": {"lamp": {"rated_kw": 0.5, "hours": {"from": "21:00", "to": "01:00"}}}}
    bills = {"monthly_kwh": BILLS, "monthly_night_kwh": [200] * 12, "daily_shape": [1] * 24}
    load = load_kw(timeline, includes_appliances=True, **bills, **lamp)
    at_night = (timeline.hour >= 23) | (timeline.hour < 7)
    for year in range(timeline.year_count):
        assert timeline.monthly_totals(load, year) == pytest.approx(BILLS)
        assert timeline.monthly_totals(load * at_night, year) == pytest.approx([200] * 12)
    # Of January's 200 kWh at night the lamp takes 31, and the rest is spread over 8 hours a night.
    january = timeline.month == 1
    assert load[january & (timeline.hour == 3)] == pytest.approx(169 / 248)
    assert load[january & (timeline.hour == 0)] == pytest.approx(169 / 248 + 0.5)


def test_appliances_cannot_take_more_than_the_load_that_includes_them():
    with pytest.raises(InputError, match="take 743 kWh in March, but the load that includes them has only 662"):
        load_kw(monthly_kwh=BILLS, includes_appliances=True, appliances={"pump": {"rated_kw": 1}})


def test_a_weekend_day_takes_its_share_of_a_working_day():
    """2023 has 260 working days and 105 others."""
    load = load_kw(annual_kwh=24 * (260 + 105 / 4), daily_shape=[1] * 24, weekend_fraction="25%")
    assert load[KYIV.weekday < 5] == pytest.approx(1) and load[KYIV.weekday >= 5] == pytest.approx(0.25)
