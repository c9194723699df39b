import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.optimize import linprog

from support.analysis_cases import HOME, HUT, refusal, studied, write_sun
from support.prosumer_cases import IDEAL_BATTERY, KYIV_2023, UTC_2023, Answer, between, rough_series
from support.trading_cases import MARKET, market_prices, prices
from wattworth.core.calendar.timeline import Timeline

NIGHT = {"buy": {"zones": [{"from": "23:00", "to": "07:00", "factor": 0.5}]}}
CAR = {"kwh_per_day": 10, "rated_kw": 4, "hours": {"from": "18:00", "to": "07:00"}}
HEATER = {"kwh_per_day": 6, "rated_kw": 2, "hours": {"from": "00:00", "to": "24:00"}}


def placed(load, changes=None, load_kw=0, **hourly):
    return Answer({"load": {"flexible": {"it": load}}, "tariff": NIGHT} | (changes or {}), load_kw=load_kw, **hourly)


def day_of(answer, day=10):
    """The hours with any flexible load, and its kW."""
    return {hour: round(kw, 9) for hour, kw in enumerate(answer.hourly["flexible_kw"][24 * day :][:24]) if kw > 1e-9}


def selling(price, **more):
    return {
        "pv": {"dc_kw": 2},
        "tariff": NIGHT | {"sell": {"it": {"netting": "hourly", "price_per_kwh": price}}},
    } | more


def outage(start, end):
    return {"grid": {"outages": {"daily": {"from": start, "to": end}}}}


@pytest.mark.parametrize(
    ("load", "changes", "day"),
    [
        (CAR, {}, {23: 4, 0: 4, 1: 2}),
        (CAR | {"control": "at_once"}, {}, {18: 4, 19: 4, 20: 2}),
        (CAR | {"control": "at_once", "hours": {"from": "18:45", "to": "07:00"}}, {}, {18: 1, 19: 4, 20: 4, 21: 1}),
        (CAR | {"control": "at_once"}, outage("19:00", "21:30"), {18: 4, 21: 2, 22: 4}),
        (CAR, outage("22:00", "06:00"), {18: 4, 19: 2, 6: 4}),
        (CAR, {"grid": {"import_limit_kw": 1}}, dict.fromkeys((18, 19, 23, *range(7)), 1)),
        (HEATER, selling(1), {10: 2, 11: 2, 12: 2}),
        (HEATER, selling(3), {0: 2, 1: 2, 2: 2}),
        (HEATER, selling(3, grid={"export_limit_kw": 1}), {0: 2, 10: 1, 11: 1, 12: 1, 13: 1}),
        (HEATER, {"pv": {"dc_kw": 2}, "grid": {"connected": False}}, {10: 2, 11: 2, 12: 2}),
    ],
    ids=[
        "the cheap zone", "at once", "a window that opens within a step", "waiting out an outage", "around an outage",
        "within the import limit", "cheap surplus", "dear surplus", "curtailed surplus first", "off the grid",
    ],
)  # fmt: skip
def test_a_load_takes_the_hours_that_its_control_chooses(load, changes, day):
    answer = placed(load, changes)
    assert day_of(answer) == day
    assert answer["load_kwh"] == approx(365 * load["kwh_per_day"]) == answer.monthly["load_kwh"].sum()
    assert answer["unserved_kwh"] == approx(0, abs=1e-9)


def test_a_window_over_new_year_wraps_round():
    assert day_of(placed(CAR), 0) == {23: 4, 0: 4, 1: 2}


def test_a_window_belongs_to_the_day_on_which_it_opens():
    """2023 begins on a Sunday, and has 260 weekdays."""
    answer = placed(CAR | {"days": "weekdays"})
    assert answer["load_kwh"] == approx(2600)
    assert [day_of(answer, day) for day in (1, 6, 7)] == [{23: 4}, {0: 4, 1: 2}, {}]
    assert placed(CAR | {"hours": CAR["hours"] | {"months": [2]}})["load_kwh"] == approx(280)


@pytest.mark.parametrize("timeline", [KYIV_2023, Timeline("America/Santiago", 2023, 1, 15)], ids=["Kyiv", "Santiago"])
def test_a_change_of_the_clock_loses_no_energy(timeline):
    answer = placed({"kwh_per_day": 16, "rated_kw": 2, "hours": {"from": "23:00", "to": "07:00"}}, timeline=timeline)
    assert (answer["imported_kwh"], answer["shed_kwh"]) == approx((365 * 16, 0))
    assert answer.hourly["flexible_kw"].max() == approx(2)


def test_what_an_outage_leaves_no_time_for_is_switched_off_and_told():
    answer = placed(CAR, outage("19:00", "06:00"))
    assert (answer["imported_kwh"], answer["shed_kwh"], answer["load_kwh"]) == approx((365 * 8, 365 * 2, 3650))
    assert "too little time for 730 kWh" in answer.warnings


def test_pv_gets_no_credit_for_what_a_timer_would_give():
    """Without PV the heater runs at night for 2. With it, it forgoes sales at 1, and 2 kWh more are sold."""
    answer = placed(HEATER, selling(1))
    assert (answer["baseline_bill"], answer["bill"]) == approx((365 * 6 * 2, -365 * 2))


def test_loads_are_placed_before_the_battery_and_share_the_surplus():
    loads = {"a": HEATER, "b": HEATER | {"kwh_per_day": 1, "hours": {"from": "10:00", "to": "11:00"}}}
    changes = selling(1, load={"flexible": loads}, battery=IDEAL_BATTERY | {"capacity_kwh": 500})
    answer = Answer(changes, load_kw=0)
    assert day_of(answer) == {10: 2, 11: 2, 12: 2, 13: 1}
    assert answer.hourly["charge_kw"] == approx(between(13, 14))


def test_under_an_import_limit_the_load_with_the_least_time_to_spare_chooses_first():
    heater = {"kwh_per_day": 8, "rated_kw": 4, "hours": {"from": "18:00", "to": "01:00"}}
    car = {"kwh_per_day": 28, "rated_kw": 4, "hours": {"from": "23:00", "to": "07:00"}}
    answer = Answer({"load": {"flexible": {"a": heater, "b": car}}, "grid": {"import_limit_kw": 5}, "tariff": NIGHT})
    assert day_of(answer) == dict.fromkeys((18, 19, 23, *range(6)), 4)
    assert answer["unserved_kwh"] == 0 and "choose their hours in turn" in answer.warnings


@pytest.mark.parametrize("strategy", ["optimal", "day_ahead"])
def test_a_plan_counts_on_the_flexible_load(strategy):
    battery = IDEAL_BATTERY | {"capacity_kwh": 10, "strategy": strategy}
    answer = placed(CAR | {"control": "at_once"}, {"battery": battery})
    assert answer["bill"] == approx(3650 * 2, abs=50)


LOAD, PV, _ = rough_series(UTC_2023)
PRICE = market_prices(UTC_2023)


@given(st.floats(0.5, 9), st.floats(0.5, 4), st.floats(0.05, 1), st.integers(0, 364))
def test_smart_takes_the_least_cost_of_the_linear_programme(pv_kw, rated_kw, share, day):
    load = {"kwh_per_day": share * 16 * rated_kw, "rated_kw": rated_kw, "hours": {"from": "06:00", "to": "22:00"}}
    changes = {"pv": {"dc_kw": pv_kw}, "tariff": MARKET}
    answer, hours = (
        placed(load, changes, LOAD, pv=PV[:1], **prices(PRICE + 2, PRICE)),
        slice(24 * day + 6, 24 * day + 22),
    )
    costs, one = np.concatenate([np.zeros(16), PRICE[hours] + 2, -PRICE[hours]]), np.identity(16)
    rules = np.vstack([np.hstack([-one, one, -one]), np.repeat([1, 0, 0], 16)])
    needs = np.append((LOAD - pv_kw * PV[0])[hours], load["kwh_per_day"])
    least = linprog(costs, A_eq=rules, b_eq=needs, bounds=[(0, rated_kw)] * 16 + [(0, None)] * 32).fun
    found = answer.hourly["imported_kw"] * (PRICE + 2) - answer.hourly["exported_kw"] * PRICE
    assert found[hours].sum() == approx(least, abs=1e-6)


def test_it_comes_on_top_of_bills_from_a_year_of_outages(tmp_path):
    load = {"constant_kw": None, "annual_kwh": 6000, "measured_under_outages": True, "flexible": {"car": CAR}}
    answer = studied(HOME, write_sun(tmp_path), load=load, **outage("12:00", "16:00"))
    assert answer.metrics["baseline_bill"] == approx((6000 + 3650) * 4)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"kwh_per_day": 53}, "is 53, but 4 kW from 18:00 to 07:00 gives only 52 kWh."),
        ({"kwh_per_day": 53}, "Lower it, widen hours, or raise rated_kw to 4.08."),
        ({"rated_kw": 3700}, "If that is in W, write 3.7."),
        ({"rated_kw": 0}, "gives only 0 kWh"),
        ({"days": "weekends", "hours": CAR["hours"] | {"days": ["mon"]}}, "leaves no day"),
        ({"control": "timer"}, "at_once"),
    ],
)  # fmt: skip
def test_a_load_that_cannot_run_is_refused(tmp_path, changes, words):
    assert words in refusal(HOME, write_sun(tmp_path), load={"flexible": {"car": CAR | changes}})


def test_a_model_that_would_leave_it_out_refuses_it():
    load = {"constant_kw": 1, "flexible": {"car": CAR}}
    assert "load.flexible is never read by the model off_grid_hybrid" in refusal(HUT, load=load)
    assert "load.flexible is never read without a model" in refusal({"load": load})
