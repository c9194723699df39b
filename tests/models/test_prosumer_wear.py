"""Lives, replacements and salvage, each worked by hand. Off the grid a generator runs all 8,760 hours."""

from fractions import Fraction
from math import ceil

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from support.prosumer_cases import IDEAL_BATTERY, Answer, between
from wattworth.equipment.assets import Asset
from wattworth.equipment.generator import GeneratorSettings

PV = {"dc_kw": 1, "capex_per_kw": 800, "capex_fixed": 200}
EVENING = {"outages": {"daily": {"from": "16:00", "to": "22:00"}}}
OFF_GRID = {"grid": {"connected": False}, "model": {"salvage": True}}
GENERATOR = {"rated_kw": 1, "fuel_price_per_l": 0, "capex_fixed": 1000}
HEATERS = {"heating_kw": 0, "heating_fuel_kwh": 0, "baseline_heating_kw": 0, "baseline_heating_fuel_kwh": 0}


@pytest.mark.parametrize(("life_years", "salvage"), [(None, 0), (5, 0), (4, 750), (20, 750)])
def test_salvage_is_the_unused_share_of_a_life(life_years, salvage):
    pv = PV | ({"life_years": life_years} if life_years else {})
    assert Answer({"years": 5, "pv": pv, "model": {"salvage": True}}).ledger["salvage"] == approx([0] * 5 + [salvage])


@pytest.mark.parametrize(
    ("lives", "bought"),
    [
        ({"life_cycles": 730, "life_years": 4}, [0, 1, 0, 1, 0, 0]),
        ({"life_cycles": 2000, "life_years": 4}, [0, 0, 0, 1, 0, 0]),
        ({"life_cycles": 146}, [2, 3, 2, 3, 2, 2]),
    ],
)
def test_a_battery_is_replaced_by_age_or_by_cycles(lives, bought):
    battery = {**IDEAL_BATTERY, "capacity_kwh": 4, "reserve_fraction": 1, "capex_per_kwh": 100, "capex_per_kw": 2}
    answer = Answer({"years": 6, "grid": EVENING, "battery": battery | lives})
    assert answer.ledger["replacement"][1:] == approx(-500 * np.array(bought))


def test_a_generator_wears_by_running_hours():
    generator = {"rated_kw": 2, "fuel_price_per_l": 0, "capex_per_kw": 500, "life_hours": 4000}
    answer = Answer({"years": 3, "grid": EVENING, "generator": generator, "model": {"salvage": True}})
    assert answer.ledger["replacement"] == approx([0, 0, -1000, 0])
    assert answer.ledger["salvage"][-1] == approx(1000 * (8000 - 3 * 2190) / 4000)


@pytest.mark.parametrize(
    ("life_hours", "bought", "left"),
    [(2000, 4, 1240 / 2000), (2190, 3, 0), (8760, 0, 0), (8759, 1, 8758 / 8759), (10_000, 0, 1240 / 10_000)],
)
def test_each_generator_that_runs_in_the_last_year_is_paid_for(life_hours, bought, left):
    answer = Answer(OFF_GRID | {"generator": GENERATOR | {"life_hours": life_hours}})
    assert (answer.ledger["replacement"][1], answer.ledger["salvage"][1]) == approx((-1000 * bought, 1000 * left))


def lives(used, life_years=None):
    settings = GeneratorSettings(rated_kw=1, life_years=life_years)
    renewals, left = Asset(settings, np.ones(1), np.ones(1), (), np.array(used, dtype=float)[:, np.newaxis]).lives(
        len(used)
    )
    return renewals[0, 1:].tolist(), left.item()


@given(st.lists(st.integers(0, 40), min_size=1, max_size=12).filter(any))
def test_units_bought_less_what_is_left_are_the_lives_used(tenths):
    renewals, left = lives([each / 10 for each in tenths])
    used = Fraction(sum(tenths), 10)
    assert 1 + sum(renewals) - left == approx(float(used))
    if tenths[-1]:
        assert 1 + sum(renewals) == ceil(used)


def test_a_successor_ages_from_the_day_that_it_starts():
    # The first wears out at 0.8 years, so the idle second is three years old at 3.8, and the third 0.2 at the end.
    assert lives([1.25, 0, 0, 0], life_years=3) == ([1, 0, 0, 1], approx(1 - 0.2 / 3))


def test_pv_earns_the_wear_that_it_spares_an_existing_generator():
    generator = GENERATOR | {"life_hours": 2000, "opex_rate": 0.1, "existing": True}
    answer = Answer(OFF_GRID | {"tariff": None, "generator": generator, "pv": {"dc_kw": 1}}, pv=[between(9, 15)])
    # 4.38 lives without PV and 3.285 with it: one generator fewer, and 0.715 of a life left against 0.62.
    assert {item: answer.ledger[item].tolist() for item in ("investment", "operation", "replacement", "salvage")} == {
        "investment": [0, 0],
        "operation": [0, 0],
        "replacement": [0, 1000],
        "salvage": [0, approx(95)],
    }
    assert answer["capex"] == 0


def test_pv_pays_for_the_cycles_that_it_puts_on_an_existing_battery():
    battery = {**IDEAL_BATTERY, "capacity_kwh": 4, "capex_per_kwh": 100, "life_cycles": 500, "existing": True}
    answer = Answer({"years": 2, "battery": battery, "pv": {"dc_kw": 2}, "model": {"salvage": True}})
    assert answer.ledger["replacement"] == approx([0, 0, -400])
    assert answer.ledger["salvage"][-1] == approx(400 * ((1000 - 730) / 500 - 1))


def test_existing_equipment_that_only_ages_costs_both_sides_the_same():
    old = {"capex_fixed": 500, "opex_rate": 0.1, "life_years": 2, "existing": True}
    kept = {"pv": {"dc_kw": 2, **old}, "inverter": {"rated_kw": 5, **old}, "battery": {"capacity_kwh": 3, **old}}
    answer = Answer({"years": 5, "model": {"salvage": True}, **kept})
    assert (answer["npv"], "no price" in answer.warnings) == (0, False)


def test_an_existing_heat_source_that_only_the_project_uses_is_serviced_and_replaced():
    pump = {"kind": "heat_pump", "capex_fixed": 300, "opex_rate": 0.1, "life_years": 2, "existing": True}
    heating = {"annual_kwh": 1, "source": pump, "replaces": "resistance"}
    answer = Answer({"years": 3, "heating": heating}, heating=HEATERS)
    assert answer["capex"] == 0
    assert answer.ledger["operation"] + answer.ledger["replacement"] == approx([0, -30, -330, -30])


def heating(source, replaces):
    return {"heating": {"annual_kwh": 1, "source": {"kind": "heat_pump", **source}, "replaces": replaces}}


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"battery": {"capacity_kwh": 5, "life_years": 2}}, "battery.life_years"),
        ({"battery": {"capacity_kwh": 1, "life_cycles": 300}}, "battery.life_cycles"),
        ({"battery": {"capacity_kwh": 1, "life_cycles": 300, "existing": True}}, "battery.life_cycles"),
        ({"inverter": {"rated_kw": 5, "life_years": 2}}, "inverter.life_years"),
        ({"inverter": {"rated_kw": 5, "life_years": 2, "capex_fixed": {"2023": 9, "2024": 0}}}, "inverter.life_years"),
        ({"wind": {"profile": {"file": __file__}, "rated_kw": 1, "life_years": 1}}, "wind.life_years"),
        ({"pv": {"capex_fixed": 0, "life_years": 2}}, "pv.life_years"),
        (OFF_GRID | {"generator": GENERATOR | {"capex_fixed": 0, "life_hours": 900}}, "generator.life_hours"),
        (heating({"life_years": 2}, "resistance"), "heating.source.life_years"),
        (heating({}, {"kind": "resistance", "life_years": 2}), "heating.replaces.life_years"),
        ({"battery": {"capacity_kwh": 5, "life_years": 3}}, None),
        ({"battery": {"capacity_kwh": 0, "life_years": 2}}, None),
        ({"battery": {"capacity_kwh": 5, "life_years": 2, "capex_per_kw": 1}}, None),
        (heating({"life_years": 2}, None), None),
    ],
)
def test_equipment_that_is_renewed_at_no_cost_is_warned_of(changes, key):
    pv = {"dc_kw": 2, "capex_fixed": 9000} | changes.get("pv", {})
    warnings = Answer({"years": 3} | changes | {"pv": pv}, wind=0.1, heating=HEATERS).warnings
    assert (f"{key}, the equipment is bought again" in warnings) if key else "no price" not in warnings
