"""The owner's money in small cases, each worked by hand. 1 kW of PV saves 1,460 kWh, or 5,840 UAH, a year."""

import numpy as np
import pytest
import pyxirr
from pytest import approx

from support.prosumer_cases import IDEAL_BATTERY, Answer
from wattworth.finance.returns import irr, payback

PV = {"dc_kw": 1, "capex_per_kw": 800, "capex_fixed": 200}
EVENING = {"outages": {"daily": {"from": "16:00", "to": "22:00"}}}
SELL = {"sell": {"a": {"netting": "hourly", "price_per_kwh": 3}}}


def test_pv_with_degradation_operation_inflation_and_replacement():
    pv = {**PV, "degradation_rate": 0.1, "opex_rate": 0.02, "life_years": 2}
    answer = Answer({"years": 4, "pv": pv, "model": {"inflation_rate": 0.5}, "grid": {"co2_kg_per_kwh": 0.5}})
    output = 1460 * np.array([0, 1, 0.9, 1, 0.9])
    costs = np.array([1000, 20, 30 + 1500, 45, 67.5])
    assert answer.ledger["bill_saved"] == approx(4 * output)
    assert answer.ledger["operation"] == approx([0, -20, -30, -45, -67.5])
    assert answer.ledger["replacement"] == approx([0, 0, -1500, 0, 0])
    discount = 1.1 ** -np.arange(5)
    assert answer["npv"] == approx((4 * output - costs) @ discount)
    assert answer["lcoe"] == approx((costs @ discount) / (output @ discount))
    assert (answer["capex"], answer["co2_avoided_kg"]) == approx((1000, 730))


def test_replaced_turbines_start_at_their_full_output():
    wind = {"profile": {"file": __file__}, "rated_kw": 1, "degradation_rate": 0.1, "life_years": 3}
    saved = Answer({"years": 5, "wind": wind}, wind=0.5).ledger["bill_saved"]
    assert saved == approx(4 * 4380 * np.array([0, 1, 0.9, 0.81, 1, 0.9]))


def test_money_alone_leaves_out_the_value_of_power_in_outages():
    """The battery carries 4 kWh into each outage, worth 40, and buys them back for 16."""
    battery = {**IDEAL_BATTERY, "capacity_kwh": 4, "reserve_fraction": 1, "capex_fixed": 9000}
    changes = {"years": 2, "battery": battery, "grid": EVENING | {"unserved_cost_per_kwh": 10}}
    answer = Answer(changes)
    annuity = 1 / 1.1 + 1 / 1.21
    assert (answer["npv"], answer["payback_years"]) == approx((-9000 + 365 * 24 * annuity, 9000 / (365 * 24)))
    assert (answer["cash_npv"], answer["cash_payback_years"]) == (approx(-9000 - 365 * 16 * annuity), None)
    assert answer.note("cash_payback_years") == "It does not pay back by year 2."
    assert "not money" in answer.warnings


def test_without_such_a_value_money_alone_is_the_whole():
    answer = Answer({"years": 2, "pv": PV, "grid": EVENING, "tariff": SELL})
    assert answer["cash_npv"] == answer["npv"] == approx(-1000 + 5840 / 1.1 + 5840 / 1.21)
    assert answer["cash_payback_years"] == answer["payback_years"] == approx(1000 / 5840)
    assert not answer.warnings


@pytest.mark.parametrize(("inverter_kw", "pv_kw", "warned"), [(0, 1, True), (1, 1, False), (0, 0, False)])
def test_a_plant_that_runs_on_an_inverter_of_size_zero_is_warned_of(inverter_kw, pv_kw, warned):
    answer = Answer({"pv": {"dc_kw": pv_kw}, "inverter": {"rated_kw": inverter_kw}, "tariff": SELL})
    assert ("inverter of size zero" in answer.warnings) == warned


def test_a_cost_with_its_own_schedule_is_not_inflated():
    pv = {"dc_kw": 1, "capex_per_kw": {"value": 100, "currency": "USD"}, "life_years": 2}
    rates = {"USD": {"value": 40, "growth_rate": 0.1}}
    answer = Answer({"years": 3, "pv": pv, "exchange_rates": rates, "model": {"inflation_rate": 0.5}})
    assert answer.ledger["replacement"] == approx([0, 0, -4400, 0])


def test_equipment_of_size_zero_costs_nothing():
    costs = {"capex_fixed": 100, "opex_rate": 0.1, "life_years": 1}
    sizes = {"pv": "dc_kw", "inverter": "rated_kw", "battery": "capacity_kwh", "generator": "rated_kw"}
    changes = {block: {size: 0, **costs} for block, size in sizes.items()}
    changes["generator"]["fuel_price_per_l"] = 60
    changes["battery"] |= {"power_kw": 5, "capex_per_kw": 10}
    assert not np.any(list(Answer({"years": 2, **changes}).ledger.values()))


def test_the_baseline_does_not_move_with_the_size_of_the_system():
    def baseline(size):
        battery = {"capacity_kwh": size, "reserve_fraction": 0.5}
        answer = Answer({"pv": {"dc_kw": size}, "battery": battery, "grid": EVENING, "tariff": SELL})
        return answer["baseline_bill"], answer["baseline_unserved_kwh"]

    assert baseline(0) == baseline(3) == baseline(30) == (365 * 18 * 4, 365 * 6)


def test_a_battery_beside_existing_pv_earns_only_the_spread():
    battery = {**IDEAL_BATTERY, "capacity_kwh": 3, "capex_per_kwh": 100}
    answer = Answer({"pv": {**PV, "dc_kw": 2, "existing": True, "opex_rate": 0.1}, "battery": battery, "tariff": SELL})
    assert (answer["capex"], answer["baseline_bill"]) == approx((300, 365 * (20 * 4 - 4 * 3)))
    assert answer["npv"] == approx(-300 + 365 * 3 * (4 - 3) / 1.1)
    assert answer["lcoe"] is None


def test_only_a_new_roof_face_is_paid_for():
    arrays = {"old": {"dc_kw": 2, "existing": True}, "new": {"dc_kw": 3}}
    answer = Answer({"pv": {"arrays": arrays, "capex_per_kw": 100}, "tariff": SELL})
    assert (answer["capex"], answer.ledger["energy_sold"][1], answer.ledger["bill_saved"][1]) == (300, 1460 * 3 * 3, 0)


def test_an_existing_generators_fuel_is_saved():
    generator = {"rated_kw": 1, "fuel_price_per_l": 50, "existing": True, "capex_fixed": 999}
    battery = {**IDEAL_BATTERY, "capacity_kwh": 4, "reserve_fraction": 1}
    answer = Answer({"grid": EVENING, "generator": generator, "battery": battery})
    assert (answer["baseline_fuel_l"], answer["fuel_l"], answer["capex"]) == approx((2190 * 0.33, 730 * 0.33, 0))
    assert answer.ledger["fuel"][1] == approx(1460 * 0.33 * 50)


def test_off_the_grid_the_baseline_connects_and_buys_the_whole_load():
    answer = Answer({"pv": PV, "grid": {"connected": False, "connection_cost": 700, **EVENING}, "tariff": SELL})
    assert (answer["bill"], answer["baseline_bill"], answer["unserved_kwh"]) == (0, 8760 * 4, 365 * 20)
    assert answer["npv"] == approx(-1000 + 700 + 8760 * 4 / 1.1)
    assert "unserved_cost_per_kwh" in answer.note("unserved_kwh")
    assert "that counts as a saving" in answer.warnings


def test_off_the_grid_without_a_tariff_the_baseline_is_what_exists():
    generator = {"rated_kw": 1, "fuel_price_per_l": 50, "existing": True}
    answer = Answer({"pv": PV, "generator": generator, "grid": {"connected": False}, "tariff": None})
    assert answer["npv"] == approx(-1000 + 1460 * 0.33 * 50 / 1.1)
    assert answer["co2_avoided_kg"] == approx(1460 * 0.33 * 2.3)


@pytest.mark.parametrize(("existing", "avoided"), [(True, [0, 30, 330, 30]), (False, [300, 30, 330, 30])])
def test_a_heat_pump_against_a_boiler(existing, avoided):
    boiler = {"kind": "boiler", "fuel_price_per_unit": 10, "calorific_value_mj_per_unit": 36, "existing": existing}
    boiler |= {"capex_fixed": 300, "opex_rate": 0.1, "life_years": 2}
    pump = {"kind": "heat_pump", "capacity_kw": 5, "capex_per_kw": 400}
    changes = {"years": 3, "heating": {"annual_kwh": 1, "source": pump, "replaces": boiler}}
    columns = {"heating_kw": 0.5, "heating_fuel_kwh": 0, "baseline_heating_kw": 0, "baseline_heating_fuel_kwh": 2}
    answer = Answer(changes | {"grid": {"co2_kg_per_kwh": 0.3}}, load_kw=1.5, heating=columns)
    assert (answer["capex"], answer.ledger["bill_saved"][1]) == approx((2000, -8760 * 0.5 * 4))
    assert answer.ledger["heating_fuel"] == approx([0] + [8760 * 2 / 10 * 10] * 3)
    assert answer.ledger["heat_source_avoided"] == approx(avoided)
    assert answer["co2_avoided_kg"] == approx(8760 * (2 * 0.202 - 0.5 * 0.3))


@pytest.mark.parametrize("existing", [False, True])
def test_a_heat_source_that_replaces_nothing_is_in_the_baseline_too(existing):
    pump = {"kind": "heat_pump", "capex_fixed": 2000, "existing": existing}
    answer = Answer({"heating": {"annual_kwh": 1, "source": pump}})
    assert answer["npv"] == 0
    assert ("heating.replaces" in answer.warnings) != existing


def test_a_heat_source_that_both_sides_buy_earns_no_grant_or_loan():
    model = {"grants": {"a": {"fraction": 0.2}}, "loan": {"years": 1, "interest_rate": 0}}
    heating = {"annual_kwh": 1, "source": {"kind": "heat_pump", "capex_fixed": 9000}}
    ledger = Answer({"pv": PV, "heating": heating, "model": model}).ledger
    assert (ledger["grant"][0], ledger["loan"][0]) == approx((200, 800))


def pump_for_gas(needs_power=True, **changes):
    boiler = {"kind": "boiler", "fuel_price_per_unit": 10, "needs_power": needs_power}
    heating = {"annual_kwh": 1, "source": {"kind": "heat_pump"}, "replaces": boiler}
    columns = {"heating_kw": 0.5, "heating_fuel_kwh": 0, "baseline_heating_kw": 0, "baseline_heating_fuel_kwh": 2}
    return Answer({"heating": heating, **changes}, load_kw=1.5, heating=columns)


@pytest.mark.parametrize(("only", "baseline_price"), [(True, 4), (False, 2)])
def test_a_house_with_a_boiler_does_not_get_the_price_for_electric_heating(only, baseline_price):
    answer = pump_for_gas(
        tariff={"buy": {"tiers": [{"up_to_kwh": 2000, "price_per_kwh": 2, "electric_heating_only": only}]}}
    )
    assert (answer["bill"], answer["baseline_bill"]) == approx((8760 * 1.5 * 2, 8760 * baseline_price))


@pytest.mark.parametrize(("critical", "needs_power"), [(0.2, False), (1, False), (0.2, True)])
def test_heat_that_only_one_side_sheds_in_outages_is_named(critical, needs_power):
    answer = pump_for_gas(needs_power, grid={**EVENING, "critical_load_fraction": critical})
    assert ("heat forgone" in answer.warnings) == (critical < 1 and not needs_power)


def test_pv_that_displaces_an_existing_generator_costs_its_own_price_a_kwh():
    generator = {"rated_kw": 1, "fuel_price_per_l": 50, "existing": True}
    answer = Answer({"pv": PV, "generator": generator, "grid": {"connected": False}, "tariff": None})
    assert answer["lcoe"] == approx(1000 / (1460 / 1.1))


def test_a_setting_that_waits_for_its_switch_is_named():
    battery = {"capacity_kwh": 1, "cheap_hours_target_fraction": 0.8}
    said = Answer({"battery": battery, "grid": {"connection_cost": 700}}).warnings
    assert "without battery.charge_in_cheap_hours" in said and "without grid.connected" in said


def test_grants_then_a_capped_loan_with_grace_fee_and_refund():
    grants = {"city": {"amount": 50}, "state": {"fraction": 0.3, "max_amount": 150}}
    loan = {"fraction": 0.9, "max_amount": 600, "years": 4, "grace_years": 1, "repayment": "equal_principal"}
    loan |= {"interest_rate": {"2023": 0.1, "2025": 0.2}, "fee_fraction": 0.01, "fee_fixed": 4, "refund_fraction": 0.3}
    answer = Answer({"years": 3, "pv": PV, "model": {"grants": grants, "loan": loan}})
    assert [answer.ledger[item][0] for item in ("grant", "loan", "loan_fee")] == approx([200, 600, -10])
    assert answer.ledger["loan_interest"] == approx([0, -60, -60, -80])
    assert answer.ledger["loan_principal"] == approx([0, 0, -200, -400])
    assert (answer["capex"], *answer.ledger["loan_refund"]) == approx((1000, 0, 180, 0, 0))


def test_an_annuity_at_the_discount_rate_leaves_the_npv_alone():
    financed = Answer({"years": 3, "pv": PV, "model": {"loan": {"years": 2, "interest_rate": 0.1}}})
    payments = financed.ledger["loan_interest"] + financed.ledger["loan_principal"]
    assert payments == approx([0, -576.190476, -576.190476, 0])
    assert financed["npv"] == approx(Answer({"years": 3, "pv": PV})["npv"])


def borrowing(fraction, **changes):
    """1,000 that saves 146 a year, with a loan that is repaid in ten equal parts."""
    loan = {"fraction": fraction, "years": 10, "interest_rate": 0.04, "repayment": "equal_principal"}
    model = {"loan": loan | changes.pop("loan", {}), **changes.pop("model", {})}
    return Answer({"years": 12, "pv": PV, "tariff": {"buy": {"price_per_kwh": 0.1}}, "model": model, **changes})


@pytest.mark.parametrize("fraction", [0, 0.9, 1])
def test_the_projects_figures_do_not_depend_on_its_loan(fraction):
    answer = borrowing(fraction, loan={"fee_fraction": 0.02, "refund_fraction": 0.3})
    assert answer["project_npv"] == approx(-1000 + 146 * (1 - 1.1**-12) / 0.1)
    assert answer["project_payback_years"] == approx(1000 / 146)
    assert answer["project_irr"] == approx(pyxirr.irr([-1000] + [146] * 12))
    assert answer["loan_amount"] == approx(1000 * fraction)


def test_the_projects_figures_keep_a_grant_and_leave_out_the_value_of_power():
    battery = {**IDEAL_BATTERY, "capacity_kwh": 6, "reserve_fraction": 1, "capex_fixed": 500}
    changes = {
        "battery": battery,
        "grid": EVENING | {"unserved_cost_per_kwh": 50},
        "tariff": {"buy": {"price_per_kwh": 0}},
    }
    answer = Answer(changes | {"model": {"grants": {"city": {"amount": 200}}}})
    assert (answer["project_npv"], answer["npv"]) == approx((-300, -300 + 2190 * 50 / 1.1))
    assert (answer["project_payback_years"], answer["project_irr"]) == (None, None)


def test_the_owners_figures_say_what_is_still_owed():
    # With 900 lent, the owner nets 146 - 90 - 36 = 20, then 23.6, 27.2 and 30.8: 100 after 3.948 years.
    answer = borrowing(0.9)
    assert answer["payback_years"] == approx(3 + 29.2 / 30.8)
    assert "545 UAH of the loan is still owed" in answer.note("payback_years")
    assert "545 UAH of the loan is still owed" in answer.note("cash_payback_years")
    assert "of the loan is still owed" in answer.note("discounted_payback_years")
    assert "900 UAH is owed" in answer.note("irr")
    assert "never below zero. When the owner's own money is back, 1,000 UAH" in borrowing(1).note("payback_years")
    assert borrowing(0).result.metrics["payback_years"].note is None


def test_grants_never_exceed_the_capex():
    assert Answer({"pv": PV, "model": {"grants": {"a": {"amount": 5000}}}}).ledger["grant"][0] == 1000


def test_no_absurd_root_is_given_as_the_irr():
    assert np.isnan(irr(np.array([[-50.0, -100, 600, 300, -100]])).value[0])


def test_payback_is_the_one_that_lasts():
    assert payback(np.array([[-100.0, 60, 60, -100, 60, 60]])).value[0] == approx(4 + 20 / 60)
