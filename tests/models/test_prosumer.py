"""Energy and bills of small cases, each worked by hand. The sun shines fully from 10:00 to 14:00 on a 1 kW load."""

import numpy as np
import pytest
from pytest import approx

from support.prosumer_cases import IDEAL_BATTERY, KYIV_2023, UTC_2023, Answer, between
from wattworth.core.calendar.timeline import Signals, Timeline

NIGHT = {"buy": {"zones": [{"from": "23:00", "to": "07:00", "factor": 0.5}]}}
EVENING = {"outages": {"daily": {"from": "16:00", "to": "22:00"}}}
NOON = {"outages": {"daily": {"from": "10:00", "to": "14:00"}}}


def selling(netting="hourly", **regime):
    return {"sell": {"a": {"netting": netting, **(regime or {"price_per_kwh": 3})}}}


def test_a_leap_day_is_billed():
    assert Answer({}, timeline=Timeline("Europe/Kyiv", 2024))["bill"] == approx(8784 * 4)


def test_the_clock_change_days_have_23_and_25_hours_in_their_zone():
    bills = Answer({"tariff": NIGHT}, timeline=KYIV_2023).monthly["bill"]
    assert bills[[0, 2, 9]] == approx([31 * 80, 31 * 80 - 2, 31 * 80 + 2])


def test_a_zone_may_hold_on_some_days_and_for_part_of_a_step():
    zones = [{"from": "08:00", "to": "09:30", "factor": 3, "days": "weekends", "months": [2]}]
    assert Answer({"tariff": {"buy": {"zones": zones}}})["bill"] == approx((8760 + 8 * 1.5 * 2) * 4)


@pytest.mark.parametrize("step_minutes", [60, 30, 15])
@pytest.mark.parametrize(
    ("netting", "bought", "sold"), [("hourly", 20, 28), ("monthly", 0, 8), ("yearly", 0, 8), ("none", 24, 32)]
)
def test_each_netting_rule(netting, bought, sold, step_minutes):
    changes = {"pv": {"dc_kw": 8}, "tariff": selling(netting), "step_minutes": step_minutes}
    answer = Answer(changes, timeline=Timeline("UTC", 2023, 1, step_minutes))
    assert answer["bill"] == approx(365 * (bought * 4 - sold * 3))
    assert (answer["imported_kwh"], answer["exported_kwh"]) == approx((365 * 20, 365 * 28))
    assert (answer["self_consumption_fraction"], answer["self_sufficiency_fraction"]) == approx((4 / 32, 4 / 24))


def test_nothing_is_exported_in_an_hour_whose_price_is_negative_after_its_markup():
    day = [9] * 10 + [-1, 0.5, 1, 3] + [9] * 10
    table = {"per_kwh": [day] * 12, "markup_per_kwh": -1, "growth_rate": 0.5, "base_year": 2023}
    answer = Answer({"years": 3, "pv": {"dc_kw": 3}, "tariff": selling(price_table=table)})
    assert (answer["exported_kwh"], answer["curtailed_kwh"]) == approx((365 * 4, 365 * 4))
    assert answer.ledger["energy_sold"] == approx(365 * 2 * np.array([0, 2, 0.5 + 3.5, 0.125 + 1.25 + 5.75]))


def netted(netting, dc_kw, **regime):
    """The load imports 20 kWh a day, and each kW beyond the first exports 4."""
    return Answer({"pv": {"dc_kw": dc_kw}, "tariff": {"sell": {"a": {"netting": netting, **regime}}}})


@pytest.mark.parametrize("netting", ["monthly", "yearly"])
@pytest.mark.parametrize("price", [{"price_per_kwh": -1}, {"price_table": {"per_kwh": [[-1] * 24] * 12}}])
@pytest.mark.parametrize(("dc_kw", "bill"), [(4, 365 * 8 * 4), (9, 0)])
def test_under_netting_export_goes_on_at_a_negative_price_and_a_surplus_costs_nothing(netting, price, dc_kw, bill):
    answer = netted(netting, dc_kw, **price)
    assert (answer["bill"], answer["curtailed_kwh"]) == approx((bill, 0))
    assert answer["exported_kwh"] == approx(365 * 4 * (dc_kw - 1))


@pytest.mark.parametrize("netting", ["monthly", "yearly"])
@pytest.mark.parametrize(("markup", "mean_price"), [(0, 3 / 2), (-1, 2 / 2), (6, (9 + 1) / 2)])
def test_under_netting_an_hour_with_a_negative_price_counts_as_zero(netting, markup, mean_price):
    hours = [-5 if hour in (11, 12) else 3 for hour in range(24)]
    answer = netted(netting, 9, price_table={"per_kwh": [hours] * 12, "markup_per_kwh": markup})
    assert answer["bill"] == approx(-365 * (32 - 20) * mean_price)


@pytest.mark.parametrize(("netting", "warned"), [("monthly", True), ("yearly", True), ("hourly", False)])
def test_netting_across_zones_is_warned_of(netting, warned):
    zones = [{"from": "23:00", "to": "07:00", "factor": 0.5}]
    tariff = {"buy": {"zones": zones}, "sell": {"a": {"netting": netting, "price_per_kwh": 1}}}
    assert ("nets each zone apart" in Answer({"pv": {"dc_kw": 4}, "tariff": tariff}).warnings) == warned
    assert "nets each zone apart" not in netted(netting, 4, price_per_kwh=1).warnings


@pytest.mark.parametrize(
    ("changes", "exported"),
    [
        ({}, 0),
        ({"tariff": selling(price_per_kwh=-1)}, 0),
        ({"tariff": selling(price_per_kwh=3, until_year=2022)}, 0),
        ({"tariff": selling(), "grid": {"export_limit_kw": 1.5}}, 6),
        ({"tariff": selling(), "inverter": {"rated_kw": 2}}, 4),
        ({"tariff": selling(), "inverter": {"rated_kw": 0}}, 16),
    ],
)
def test_what_cannot_be_exported_is_curtailed(changes, exported):
    answer = Answer({"pv": {"dc_kw": 5}, **changes})
    assert (answer["exported_kwh"], answer["curtailed_kwh"]) == approx((365 * exported, 365 * (16 - exported)))


@pytest.mark.parametrize(
    ("read", "last_year", "levels"), [([0.1, 0.2], 2024, [0.1, 0.2, 0.3]), ([0.2], 2022, [0.3, 0.45, 0.675])]
)
def test_hourly_prices_of_each_year_are_converted_and_grow_after_the_last(read, last_year, levels):
    facts = {"currency": "EUR", "last_year": last_year}
    prices = Signals(UTC_2023, {"price_per_kwh": np.outer(read, 1 + between(0, 12))}, facts)
    buy = {"hourly_price": {"file": __file__, "year": "each", "growth_rate": 0.5, "markup_per_kwh": 1}}
    changes = {"years": 3, "exchange_rates": {"EUR": 50}, "tariff": {"buy": buy}}
    answer = Answer(changes, buy_prices=prices)
    assert answer.yearly["bill"][1:] == approx(8760 * (1.5 * 50 * np.array(levels) + 1))


def test_outage_hours_are_neither_served_nor_billed_and_pv_alone_shuts_down():
    answer = Answer({"pv": {"dc_kw": 5}, "grid": NOON, "tariff": selling()})
    assert (answer["unserved_kwh"], answer["unserved_hours"], answer["longest_unserved_hours"]) == (1460, 1460, 4)
    assert (answer["curtailed_kwh"], answer["bill"], answer["npv"]) == approx((365 * 20, 365 * 20 * 4, 0))
    assert answer["self_sufficiency_fraction"] == 0


def test_pv_runs_in_an_outage_beside_a_battery():
    battery = {**IDEAL_BATTERY, "capacity_kwh": 0.1, "reserve_fraction": 1}
    answer = Answer({"pv": {"dc_kw": 5}, "grid": NOON, "battery": battery})
    assert (answer["unserved_kwh"], answer["baseline_unserved_kwh"], answer["baseline_unserved_hours"]) == (
        0,
        1460,
        1460,
    )


def test_a_battery_gains_nothing_when_the_grid_returns_but_what_it_buys():
    battery = {**IDEAL_BATTERY, "capacity_kwh": 4, "power_kw": 2.5, "reserve_fraction": 1, "charge_efficiency": 0.8}
    answer = Answer({"grid": EVENING, "battery": battery})
    assert answer.hourly["stored_kwh"][21:24] == approx([0, 2, 4])
    assert (answer["unserved_kwh"], answer["imported_kwh"]) == approx((365 * 2, 365 * (18 + 4 / 0.8)))
    assert answer["battery_cycles"] == approx(365)


def test_only_the_critical_load_is_wanted_in_an_outage_and_the_owner_values_it():
    grid = {**EVENING, "critical_load_fraction": 0.5, "unserved_cost_per_kwh": 30}
    answer = Answer({"grid": grid, "battery": {**IDEAL_BATTERY, "capacity_kwh": 2, "reserve_fraction": 1}})
    assert (answer["baseline_unserved_kwh"], answer["unserved_kwh"]) == approx((365 * 3, 365))
    assert answer["unserved_fraction"] == approx(1 / 21)
    assert answer.ledger["unserved_avoided"] == approx([0, 365 * 2 * 30])


def test_a_battery_fills_in_cheap_hours_and_holds_until_they_end():
    battery = {**IDEAL_BATTERY, "capacity_kwh": 10, "charge_in_cheap_hours": True, "cheap_hours_target_fraction": 0.6}
    answer = Answer({"tariff": NIGHT, "battery": battery})
    assert answer.hourly["stored_kwh"][24:38] == approx([6] * 7 + [5, 4, 3, 2, 1, 0, 0])
    assert answer["baseline_bill"] - answer["bill"] == approx(365 * 6 * 2 - 6 * 2)


def test_capacity_fades_and_returns_with_a_replacement():
    battery = {**IDEAL_BATTERY, "capacity_kwh": 4, "reserve_fraction": 1, "fade_rate": 0.1, "life_years": 3}
    answer = Answer({"years": 4, "grid": EVENING, "battery": battery})
    assert answer.yearly["unserved_kwh"][1:] == approx(365 * (6 - np.array([4, 3.6, 3.24, 4])))


def test_charge_carries_over_from_year_to_year():
    battery = {**IDEAL_BATTERY, "capacity_kwh": 10_000, "initial_soc_fraction": 1, "life_years": 1}
    assert Answer({"years": 2, "battery": battery}).yearly["bill"][1:] == approx([0, (2 * 8760 - 10_000) * 4])


def test_a_generator_burns_for_its_rating_and_least_output_and_rests_at_night():
    generator = {"rated_kw": 5, "fuel_price_per_l": 60, "hours": {"from": "07:00", "to": "20:30"}}
    answer = Answer({"grid": EVENING, "generator": generator})
    assert (answer["generator_hours"], answer["generator_kwh"]) == approx((365 * 4.5, 365 * 4.5 * 1.5))
    assert answer["unserved_kwh"] == approx(365 * 1.5)
    assert answer["fuel_l"] == approx(365 * 4.5 * (0.08 * 5 + 0.25 * 1.5))
    assert answer.ledger["fuel"] == approx([0, -60 * answer["fuel_l"]])


def test_a_generators_excess_charges_the_battery():
    generator = {"rated_kw": 4, "min_load_fraction": 0.5, "fuel_price_per_l": 1}
    battery = {**IDEAL_BATTERY, "capacity_kwh": 5, "initial_soc_fraction": 0}
    answer = Answer({"grid": {"connected": False}, "generator": generator, "battery": battery})
    assert (answer["generator_hours"], answer["generator_kwh"], answer["unserved_kwh"]) == (4380, 8760, 0)


def test_undefined_metrics_say_why():
    answer = Answer({})
    for metric in ("lcoe", "battery_cycles", "self_consumption_fraction", "co2_avoided_kg"):
        assert answer[metric] is None
    assert "grid.co2_kg_per_kwh" in answer.note("co2_avoided_kg")


def test_the_charts_stack_up_to_the_load():
    battery = {"capacity_kwh": 4, "reserve_fraction": 0.5}
    changes = {"pv": {"dc_kw": 5}, "grid": EVENING, "battery": battery, "tariff": selling()}
    charts = {chart.name: chart for chart in Answer(changes).result.charts}
    assert set(charts) == {"autonomy", "winter_week", "summer_week", "monthly_energy", "monthly_bills", "cash_flow"}
    for name, stacked in (("winter_week", "Area"), ("monthly_energy", "Bars")):
        flows = [layer.y for layer in charts[name].layers if type(layer).__name__ == stacked]
        (load,) = (layer.y for layer in charts[name].layers if str(layer.label) == "Load")
        assert np.sum(flows, axis=0) == approx(load)
    assert charts["winter_week"].layers[0].start * 24 == approx(16 + 24 * np.arange(7))
