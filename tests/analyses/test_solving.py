import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from support.analysis_cases import (
    ANNUITY,
    EVENING_OUTAGE,
    HOME,
    HUT,
    IDEAL_BATTERY,
    PRICE,
    YEARLY_SAVING,
    chart,
    hut_npv,
    studied,
    warnings_of,
    write_sun,
)
from wattworth.analyses.solve.run import scan


@pytest.fixture(scope="module")
def sun(tmp_path_factory):
    return write_sun(tmp_path_factory.mktemp("sun"))


def solve(key, low, high, **until):
    return {"vary": key, "between": [low, high], "until": until}


def test_the_break_even_price():
    answer = studied(HUT, model={"retail_price_per_kwh": None}, solve=solve(PRICE, 1, 100, npv=0))
    assert answer.metrics[PRICE] == pytest.approx(50 / ANNUITY, rel=1e-10)
    assert (answer.metrics["irr"], answer.units[PRICE]) == (pytest.approx(0.1), "UAH/kWh")
    table = answer.tables["solve"]
    assert table["npv"].to_numpy() == pytest.approx(hut_npv(table[PRICE].to_numpy()), abs=1e-6)
    assert chart(answer, "solve").layers[-1].x.tolist() == [answer.metrics[PRICE]]


def test_a_root_beside_values_that_never_pay_back_is_found():
    answer = studied(HUT, solve=solve(PRICE, 1, 100, payback_years=18.9))
    assert answer.metrics[PRICE] == pytest.approx(50 / 19.4)


def test_without_a_root_the_metrics_are_null_and_name_the_nearest():
    answer = studied(HUT, solve=solve(PRICE, 1, 4, npv=0))
    assert set(answer.metrics.values()) == {None}
    assert f"The nearest is {hut_npv(4):,.0f}, at {PRICE} = 4." in answer.notes[PRICE]


@pytest.mark.parametrize(("high", "is_stopped"), [(2, False), (3, True), (5, True)])
def test_a_search_that_a_cap_cuts_short_names_the_cap(sun, high, is_stopped):
    tariff = {"sell": {"green": {"netting": "hourly", "price_per_kwh": 4, "max_kw": 3}}}
    answer = studied(HOME, sun, tariff=tariff, solve=solve("pv.dc_kw", 1, high, npv=1e6))
    assert ("no further. tariff.sell.green.max_kw is 3, but" in answer.notes["npv"]) == is_stopped
    assert "together have 3 kW" not in answer.notes["npv"] + warnings_of(answer)


def test_a_search_that_ends_at_zero_says_that_it_can_go_no_further(sun):
    answer = studied(HOME, sun, solve=solve("pv.capex_per_kw", 0, 4000, npv=1e6))
    assert answer.notes["npv"].endswith("the setting can go no further.")


def test_the_lowest_of_several_roots_is_given_and_the_others_are_named(sun):
    answer = studied(HOME, sun, solve=solve("pv.dc_kw", 0, 5, npv=5000))
    assert answer.metrics["pv.dc_kw"] == pytest.approx(5000 / (3 * YEARLY_SAVING - 4000))
    assert f"also crossed at pv.dc_kw = {(3 * YEARLY_SAVING - 5000) / 4000:g}." in warnings_of(answer)


def test_a_jump_is_no_root():
    """The fund buys whole turbines."""
    farm = {
        "kind": "wind_farm", "turbines": 5, "turbine_kw": 2000, "capex_per_kw": 1250, "capacity_factor": 0.35,
        "price_per_kwh": 0.113, "depreciation_rate": 0.124, "tax_rate": 0.2, "relief_years": 10,
    }  # fmt: skip
    answer = studied(HUT, model=farm, solve=solve("model.price_per_kwh", 0.02, 0.2, final_turbines=5.5))
    assert answer.metrics["model.price_per_kwh"] is None
    assert "jumps from 5 to 6" in answer.notes["npv"]


def test_a_level_stretch_is_met_where_it_begins(sun):
    goal = solve("battery.capacity_kwh", 0, 11, unserved_kwh=0)
    answer = studied(HOME, sun, grid=EVENING_OUTAGE, battery=IDEAL_BATTERY, solve=goal)
    assert answer.metrics["battery.capacity_kwh"] == pytest.approx(4)


def test_a_whole_number_is_the_first_past_the_target():
    """12,600 a year at 10% is worth 98,578.7 over 16 years and 101,071.6 over 17."""
    answer = studied(HUT, solve=solve("years", 1, 100, npv=0))
    assert answer.metrics["years"] == 17
    assert "jumps from -1421.3 to 1071.6" in answer.notes["years"]


@given(st.floats(0.01, 0.99), st.sampled_from([np.sinh, np.tanh, lambda x: np.expm1(20 * x), lambda x: -x]))
def test_a_smooth_root_is_found_and_a_step_in_its_place_is_not(root, curve):
    smooth = scan(lambda x: curve(x - root), 0, 1, whole=False)
    assert smooth.x[smooth.roots()] == pytest.approx([root], abs=1e-8)
    assert not smooth.jumps()
    stepped = scan(lambda x: x - root + np.where(x > root, 0.01, -0.01), 0, 1, whole=False)
    assert not stepped.roots()
    assert stepped.x[stepped.jumps()] == pytest.approx([root], abs=1e-8)


def test_a_search_may_run_up_to_an_open_bound(sun):
    # One year's saving of 5,840 on an outlay of 4,000 returns 46%.
    answer = studied(HOME, sun, years=1, solve={"vary": "discount_rate", "between": [0, 1], "until": {"npv": 0}})
    assert answer.metrics["discount_rate"] == pytest.approx(0.46)
    assert "invalid" not in warnings_of(answer)


def test_every_whole_number_of_a_short_range_is_tried():
    found = scan(lambda x: np.where((x == 35) | (x >= 54), 1.0, -1.0), 1, 250, whole=True)
    assert found.x[found.jumps()[0] + 1] == 35
