"""A plan's search for import caps, against a linear programme and by hand."""

import numpy as np
import pytest
from pytest import approx

from support.peak_cases import CHARGES, random_firm
from support.prosumer_cases import IDEAL_BATTERY, Answer, between

PEAK = {"tariff": {"buy": {"demand_charges": {"all": {"price_per_kw": 100}}}}}
SHIFT = 1 + 4 * between(8, 10)


def shaved(strategy="optimal", load_kw=SHIFT, battery=None, **changes):
    own = IDEAL_BATTERY | {"capacity_kwh": 4, "strategy": strategy} | (battery or {})
    return Answer(PEAK | {"battery": own} | changes, load_kw=load_kw)


@pytest.mark.parametrize(("count", "seed"), [(1, 100), (1, 101), (1, 102), (2, 202), (2, 203), (3, 303)])
def test_the_saving_is_within_a_percent_of_the_linear_programmes(count, seed):
    firm = random_firm(seed, list(CHARGES)[:count])
    without, least = firm.bill(None), firm.least_bill()
    assert 0.99 < (without - firm.bill()) / (without - least) < 1 + 1e-6


@pytest.mark.parametrize(
    ("battery", "peak_kw"),
    [
        ({}, 3),
        ({"power_kw": 1}, 4),
        ({"reserve_fraction": 0.5}, 4),
        ({"capacity_kwh": 8}, 4 / 3),
        ({"capacity_kwh": 400, "power_kw": 400, "reserve_fraction": 0.99}, 3),
    ],
)
def test_a_peak_falls_as_far_as_energy_power_and_recharging_allow(battery, peak_kw):
    peaks = shaved(battery=battery | {"initial_soc_fraction": 1}).monthly["peak_import_kw"]
    assert peaks == approx(np.full(12, peak_kw), abs=0.02)


def test_a_peak_is_left_where_the_wear_costs_more_than_the_charge():
    assert shaved(battery={"wear_cost_per_kwh": 2})["battery_saving"] == approx(0, abs=2)


def test_a_controller_shaves_a_load_that_repeats_and_says_where_its_caps_come_from():
    answer = shaved("day_ahead")
    assert answer.monthly["peak_import_kw"][1:] == approx(np.full(11, 3), abs=0.01)
    assert "set from that month's own load" in answer.warnings


def test_a_controller_keeps_charge_for_a_peak_that_only_some_days_have():
    load = 1 + 4 * between(20, 21) * (np.arange(8760) // 24 % 3 == 0)
    zones = [{"from": "17:00", "to": "20:00", "factor": 1.1}]
    tariff = {"buy": PEAK["tariff"]["buy"] | {"zones": zones}}
    peaks = shaved("day_ahead", load, {"capacity_kwh": 3}, tariff=tariff).monthly["peak_import_kw"]
    assert peaks[1:].max() < 3.1


def test_a_cap_that_an_outage_breaks_leaves_no_load_unserved():
    answer = shaved(grid={"outages": {"dawn": {"from": "04:00", "to": "08:00"}}}, battery={"reserve_fraction": 0})
    assert answer.monthly["peak_import_kw"] == approx(np.full(12, 5))
    assert answer.hourly["unserved_kw"][between(8, 10) > 0].max() == 0


def test_the_fixed_rules_are_told_what_a_plan_would_shave():
    dear = {"buy": {"demand_charges": {"all": {"price_per_kw": 1000}}}}
    assert "Planned by the prices, it would save" in shaved("self_consumption", tariff=dear).warnings


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"battery": {"may_charge_from_grid": False}}, "keeps energy from month to month"),
        ({"tariff": PEAK["tariff"] | {"sell": {"a": {"netting": "none", "price_per_kwh": 1}}}}, "does not shave"),
        (
            {"load": {"flexible": {"car": {"kwh_per_day": 1, "rated_kw": 1, "hours": {"from": "0:00", "to": "5:00"}}}}},
            "Under tariff.buy.demand_charges other hours can be cheaper",
        ),
    ],
)
def test_where_the_search_falls_short_the_run_says_so(changes, words):
    assert words in shaved(pv={"dc_kw": 3}, **changes).warnings
