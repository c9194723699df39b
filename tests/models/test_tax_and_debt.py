"""Profit tax, sculpted debt and construction, worked by hand. The PV saves 5,840 in each year."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from pytest import approx

from support.analysis_cases import HOME, chart, planned, refusal, studied, write_sun
from support.prosumer_cases import IDEAL_BATTERY, Answer, between, case_of
from wattworth.core.arrays import Chance
from wattworth.core.calendar.timeline import Timeline
from wattworth.core.catalogue import LOAN_AMOUNT, MIN_DSCR
from wattworth.engine.appraisal import appraise_designs
from wattworth.engine.evaluation import Evaluator

SAVED = 5840
TAX = {"profit_rate": 0.2, "depreciation_years": 2}
OFFSET = TAX | {"losses": "offset"}
SCULPTED = {"dscr": 1.25, "years": 3, "interest_rate": 0.1}
SERVICE = SAVED / 1.25
SELL = {"sell": {"a": {"netting": "hourly", "price_per_kwh": 0}}}
GENERATOR = {"rated_kw": 2, "fuel_price_per_l": 10}


def firm(pv=None, years=4, blocks=None, **model):
    own = {"dc_kw": 1, "capex_fixed": 20_000} | (pv or {})
    return Answer({"years": years, "pv": own, "model": model, "tariff": SELL} | (blocks or {}))


def worth(amounts, rate=0.1):
    return sum(amount / (1 + rate) ** year for year, amount in enumerate(amounts))


def test_upkeep_adds_its_three_parts_and_follows_inflation():
    pv = {"dc_kw": 3, "opex_rate": 0.01, "opex_fixed": 50, "opex_per_kw": 10}
    battery = IDEAL_BATTERY | {"capacity_kwh": 9, "power_kw": 2, "opex_per_kw": 7}
    absent = {"rated_kw": 0, "opex_fixed": 999}
    answer = firm(pv, 2, {"battery": battery, "inverter": absent}, inflation_rate=0.5)
    assert answer.ledger["operation"] == approx([0, -294, -441])


def test_losses_wait_for_later_profit_or_save_tax_at_once():
    carried = firm(tax=TAX)
    assert carried.yearly["losses_carried"] == approx([0, 4160, 8320, 2480, 0])
    assert carried.ledger["profit_tax"] == approx([0, 0, 0, 0, -0.2 * 3360])
    assert firm(tax=OFFSET).ledger["profit_tax"] == approx(0.2 * np.array([0, 4160, 4160, -SAVED, -SAVED]))


def test_each_asset_has_its_own_period_and_its_share_of_a_grant():
    inverter = {"rated_kw": 5, "capex_fixed": 4000, "life_years": 2, "depreciation_years": 4}
    answer = firm(blocks={"inverter": inverter}, tax=TAX, grants={"a": {"amount": 6000}})
    assert answer.yearly["depreciation"] == approx([0, 7500 + 750, 7500 + 750, 750 + 1000, 750 + 1000])


def test_salvage_is_taxed_less_its_book_value():
    answer = firm({"life_years": 5, "depreciation_years": 8}, tax=OFFSET, salvage=True)
    assert answer.ledger["salvage"][4] == approx(4000)
    assert answer.yearly["tax_paid"][4] == approx(0.2 * (SAVED - 2500 + 4000 - 10_000))
    assert firm({"depreciation_years": 8}, tax=OFFSET).yearly["tax_paid"][4] == approx(0.2 * (SAVED - 2500))


def test_fuel_lowers_the_profit_and_the_value_of_power_is_never_taxed():
    def with_value(value):
        grid = {"outages": {"night": {"from": "01:00", "to": "02:00"}}, "unserved_cost_per_kwh": value}
        return firm(blocks={"grid": grid, "generator": GENERATOR}, tax=OFFSET, loan=SCULPTED)

    assert with_value(0).yearly["operating_cash"][1] == approx(SAVED - 365 * (0.16 + 0.25) * 10)
    for column in ("tax_paid", "debt_service"):
        assert with_value(500).yearly[column] == approx(with_value(0).yearly[column])


def test_what_the_baseline_would_buy_it_would_also_write_off():
    costs = {"kind": "resistance", "life_years": 2}
    source, old = costs | {"capex_fixed": 900}, costs | {"capex_fixed": 300, "opex_fixed": 40, "depreciation_years": 1}
    hourly = dict.fromkeys(("heating_kw", "heating_fuel_kwh", "baseline_heating_kw", "baseline_heating_fuel_kwh"), 0)
    heating = {"annual_kwh": 1, "source": source, "replaces": old}
    answer = Answer({"years": 3, "heating": heating, "model": {"tax": OFFSET}}, heating=hourly)
    assert answer.yearly["profit_before_tax"] == approx([0, 40 - 450 + 300, 40 - 450, 40 - 450 + 300])
    off_grid = firm(blocks={"grid": {"connected": False, "connection_cost": 5000}}, tax=TAX)
    assert off_grid.yearly["depreciation"] == approx([0, 7500, 7500, 0, 0])


def test_the_project_is_taxed_as_if_it_had_no_loan():
    loan = {"years": 2, "interest_rate": 0.1, "repayment": "equal_principal", "refund_fraction": 0.01, "fee_fixed": 7}
    answer, alone = firm(tax=OFFSET, loan=loan), firm(tax=OFFSET)
    assert answer.ledger["tax_shield"] == approx(0.2 * np.array([0, 2000 - 200, 1000, 0, 0]))
    assert (answer["project_npv"], answer["project_irr"]) == approx((alone["npv"], alone["irr"]))


def test_any_loan_has_its_cover():
    answer = firm(loan={"fraction": 0.5, "years": 2, "interest_rate": 0.1, "repayment": "equal_principal"})
    assert (answer["loan_amount"], answer["min_dscr"]) == approx((10_000, SAVED / 6000))
    assert answer["llcr"] == approx(worth([0, SAVED, SAVED]) / 10_000)
    assert answer.note("min_dscr").startswith("In year 1, the project's cash does not cover the payments.")
    assert "does not cover the payments" in answer.warnings


def test_a_sculpted_loan_is_the_present_value_of_the_cash_over_the_cover():
    answer = firm(loan=SCULPTED)
    assert answer["loan_amount"] == approx(worth([0, *[SERVICE] * 3]))
    assert answer.yearly["debt_service"] == approx([0, SERVICE, SERVICE, SERVICE, 0])
    assert (answer["min_dscr"], answer["llcr"], answer.warnings) == (approx(1.25), approx(1.25), "")
    assert firm(loan=SCULPTED, years=2)["loan_amount"] == approx(worth([0, SERVICE, SERVICE]))


@pytest.mark.parametrize("cap", [{"fraction": 0.25}, {"max_amount": 5000}])
def test_a_cap_lowers_every_payment_alike(cap):
    answer = firm(loan=SCULPTED | cap)
    assert answer.yearly["debt_service"][1:4] == approx([5000 / worth([0, 1, 1, 1])] * 3)


def test_years_of_grace_pay_only_interest():
    answer, lent = firm(loan=SCULPTED | {"grace_years": 1}), worth([0, SERVICE, SERVICE])
    assert answer.yearly["debt_service"] == approx([0, 0.1 * lent, SERVICE, SERVICE, 0])


def test_a_year_without_cash_pays_nothing_and_is_named():
    answer = firm({"opex_fixed": {"2023": 0, "2024": 9000, "2025": 0}}, loan=SCULPTED, tax=OFFSET)
    assert answer["loan_amount"] == approx(worth([0, SERVICE, 0, SERVICE]))
    assert answer.yearly["debt_service"] == approx([0, SERVICE, 0, SERVICE, 0])
    assert answer.yearly["closing_debt"][1:4] == approx([SERVICE / 1.21, SERVICE / 1.1, 0])
    assert max(answer.ledger[item].max() for item in ("loan_interest", "loan_principal")) == 0
    assert answer.ledger["tax_shield"][2] == approx(0.2 * 0.1 * SERVICE / 1.21)
    assert answer["llcr"] == approx(worth([0, SAVED, SAVED - 9000, SAVED]) / answer["loan_amount"])
    assert answer.note("min_dscr").startswith("In year 2, the cash is too little to carry debt.")
    assert "too little to carry debt" in answer.warnings


def test_a_year_of_grace_without_cash_still_pays_its_interest():
    answer = firm({"opex_fixed": {"2023": 9000, "2024": 0}}, loan=SCULPTED | {"grace_years": 1})
    assert answer.yearly["debt_service"][1] == approx(0.1 * answer["loan_amount"])
    assert answer.note("min_dscr").startswith("In year 1, the project's cash does not cover")


def test_without_any_cash_nothing_is_lent():
    answer = firm({"opex_fixed": 9000}, loan=SCULPTED | {"fee_fixed": 5}, tax=TAX)
    assert (answer["loan_amount"], answer["min_dscr"], answer.note("llcr")) == (0, None, "Nothing is borrowed.")
    assert answer["npv"] == approx(answer["project_npv"])
    assert "so nothing is lent" in answer.warnings


def test_a_replacement_that_the_cover_hides_is_named():
    answer = firm({"life_years": 2}, loan=SCULPTED)
    assert answer["min_dscr"] == approx(1.25)
    assert answer.note("min_dscr").startswith("In year 2, replacements cost more than the payments leave.")


def test_construction_delays_all_but_the_investment():
    late, at_once = (firm({"life_years": 3}, tax=TAX, households=2, construction_years=years) for years in (2, 0))
    assert late["npv"] == approx(-20_000 + (at_once["npv"] + 20_000) / 1.21)
    assert late.yearly["calendar_year"].tolist() == [2021, 2021, 2022, 2023, 2024, 2025, 2026]
    assert late.yearly["bill"][:4] == approx([0, 0, 0, at_once["bill"]])
    assert late.yearly["depreciation"] == approx([0, 0, 0, 10_000, 10_000, 0, 10_000])
    assert late["lcoe"] == approx(worth([20_000, 0, 0, 0, 0, 20_000]) / worth([0, 0, 0, *[1460] * 4]))
    assert late["monthly_cost_per_household"] == approx(-late["npv"] / 2 / worth([0, 0, 0, *[12] * 4]))
    assert firm(construction_years=2)["payback_years"] == approx(2 + 20_000 / SAVED)


def test_the_interest_of_construction_is_added_to_the_debt():
    loan = {"fraction": 0.5, "years": 2, "interest_rate": 0.1, "repayment": "equal_principal"}
    answer = firm(loan=loan, construction_years=2)
    assert answer.yearly["closing_debt"] == approx([10_000, 11_000, 12_100, 6050, 0, 0, 0])
    assert answer.yearly["debt_service"] == approx([0, 0, 0, 6050 + 1210, 6050 + 605, 0, 0])
    sculpted = firm(loan=SCULPTED, construction_years=2)
    assert (sculpted["loan_amount"], sculpted["llcr"]) == approx((worth([0, 0, 0, *[SERVICE] * 3]), 1.25))
    assert not sculpted.warnings


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"model": {"loan": SCULPTED | {"repayment": "annuity"}}}, "repayment cannot be given together with dscr"),
        ({"model": {"loan": SCULPTED | {"dscr": 0.9}}}, "dscr is 0.9, but it must be between 1 and 10"),
        ({"model": {"tax": {"profit_rate": 0.2}}}, "depreciation_years is missing, and pv has no period of its own"),
        ({"model": {"tax": {"depreciation_years": 5}}}, "profit_rate is missing, but depreciation_years is given"),
        ({"model": {"loan": SCULPTED | {"construction_years": 1}}}, "There is a key model.construction_years,"),
        ({"model": {"tax": {"vat_rate": 0.2}}}, "There is a key tariff.buy.vat_rate,"),
        ({"tariff": {"buy": {"vat_recovered": True}}}, "There is a key model.tax.vat_recovered,"),
        ({"heating": {"annual_kwh": 1, "source": {"kind": "resistance", "opex_per_kw": 1}}}, "or use opex_fixed"),
    ],
)
def test_what_cannot_be_meant_is_refused(changes, words, tmp_path):
    assert words in refusal(HOME, write_sun(tmp_path), **changes)


def test_settings_that_disagree_on_the_owner_are_warned_of():
    sell = {"a": {"netting": "hourly", "price_per_kwh": 1, "tax_rate": 0.23}}
    assert "taxed again as profit" in firm(blocks={"tariff": {"sell": sell}}, tax=TAX).warnings
    assert "pv.depreciation_years has no effect" in firm({"depreciation_years": 5}).warnings


def test_a_sizing_sizes_each_designs_loan_and_can_limit_its_cover(tmp_path):
    sizing = {"vary": {"pv.dc_kw": [0.5, 1, 2]}, "maximise": "loan_amount", "require": {"min_dscr": {"min": 1.2}}}
    loan = {"years": 1, "interest_rate": 0}
    assert studied(HOME, write_sun(tmp_path), sizing=sizing, model={"loan": loan}).metrics["pv.dc_kw"] == 1
    dear = {"capex_per_kw": 40_000}
    found = studied(
        HOME, tmp_path, sizing=sizing | {"vary": {"pv.dc_kw": [0.25, 0.5]}}, pv=dear, model={"loan": SCULPTED}
    )
    assert found.metrics["loan_amount"] == approx(worth([0, *[SERVICE / 2] * 3]))


@pytest.mark.parametrize(
    ("key", "value", "cover"),
    [
        ("model.construction_years", 3, 1.25 / 1.1**3),
        ("model.loan.interest_rate", 0.3, 1.25 * worth([0, 1, 1, 1], 0.3) / worth([0, 1, 1, 1])),
        ("years", 2, 1.25 * worth([0, 1, 1]) / worth([0, 1, 1, 1])),
    ],
)
def test_a_delay_or_a_higher_rate_lowers_the_cover_and_not_the_loan(key, value, cover, tmp_path):
    plan = planned(HOME, write_sun(tmp_path), pv={"capex_per_kw": 40_000}, model={"loan": SCULPTED}).variants()
    (part,) = Evaluator().settled(plan).designs(plan, {key: np.array([float(value)])})
    found = {term.name: values.item() for term, values in part.results.values.items()}
    assert (found["loan_amount"], found["min_dscr"]) == approx((worth([0, *[SERVICE] * 3]), cover))


def test_an_overrun_leaves_the_loan_as_planned_and_a_life_within_the_grace_is_invalid(tmp_path):
    plan = planned(HOME, write_sun(tmp_path), model={"loan": SCULPTED | {"fraction": 0.5, "grace_years": 1}}).variants()
    (part,) = Evaluator().settled(plan).designs(plan, {"pv.capex_per_kw": np.array([3000.0, 9000.0])})
    assert part.results.values[LOAN_AMOUNT] == approx([2000, 2000])
    (part,) = Evaluator().settled(plan).designs(plan, {"years": np.array([1.0])})
    assert "leaves no year in which to repay" in part.problems[0].what


@pytest.mark.parametrize(("dscr", "chance"), [(1.3, 0), (1.1, 1 - 1 / 16)])
def test_risk_shapes_the_payments_to_the_mean_weather(dscr, chance):
    timeline = Timeline("UTC", 2022, 2)
    sun = between(10, 14, timeline) * np.repeat([0.8, 1.2], 8760)
    changes = {
        "years": 4,
        "pv": {"dc_kw": 1, "capex_fixed": 1e6},
        "model": {"loan": {"dscr": dscr, "years": 4, "interest_rate": 0}},
    }
    plan = case_of(changes, timeline=timeline, pv=[sun], load_kw=2.0)
    every_order = np.array(list(product((0, 1), repeat=4))).T
    cover = appraise_designs(replace(plan, chance=Chance(every_order), planned=lambda: plan)).values[MIN_DSCR]
    assert sorted(cover) == approx([0.8 * dscr] * 15 + [1.2 * dscr])
    assert (cover < 1).mean() == chance
    assert "follow each year's own weather" in " ".join(map(str, appraise_designs(plan).notes))


@pytest.mark.parametrize("also", [{}, {"years": {"choice": [3, 5]}}])
def test_risk_holds_a_sculpted_loan_as_planned_so_that_its_cover_can_fail(also, tmp_path):
    risk = {"draws": 256, "vary": {"tariff.buy.price_per_kwh": {"uniform": [2, 6]}, **also}}
    model = {"loan": SCULPTED, "tax": TAX, "construction_years": 1}
    answer = studied(HOME, write_sun(tmp_path), pv={"capex_per_kw": 40_000}, model=model, risk=risk)
    # The planned price is 4, so the cover is below 1 at any under 3.2.
    assert answer.metrics["dscr_below_one_probability"] == approx(0.3, abs=0.01)
    assert len(chart(answer, "risk_fan").layers[0].x) == (7 if also else 5)
