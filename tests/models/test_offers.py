"""Offers, instalments and the client's own figures. A kW of PV saves 5,840 a year."""

import numpy as np
import pytest
import pyxirr
from pytest import approx

import wattworth
from support.analysis_cases import HOME, studied, write_sun
from support.prosumer_cases import BASE, Answer
from support.studies_on_disk import write_study
from wattworth.core.errors import InputError
from wattworth.models.prosumer.client import quote_of
from wattworth.report.locales.messages import locale_for
from wattworth.scenario.merge import merge

PLANT = {"years": 4, "discount_rate": 0, "pv": {"dc_kw": 1}, "inverter": {"rated_kw": 2, "life_years": 3}}
ITEMS = {
    "panels": {"count": 2, "unit_price": 3000, "equipment": "pv", "label": "Panels"},
    "hybrid": {"unit_price": 1500, "equipment": "inverter"},
    "work": {"unit_price": 2500},
}


def offered(offer, **changes):
    return Answer(merge(PLANT | {"offer": offer}, changes))


def test_a_turnkey_price_is_the_capex_and_own_costs_serve_the_rest():
    own = {
        "pv": {"capex_per_kw": 4000, "opex_rate": 0.01},
        "inverter": {"capex_per_kw": 450},
        "model": {"salvage": True},
    }
    answer = offered({"price": 10_000}, **own)
    assert answer["capex"] == answer["down_payment"] == approx(10_000)
    assert answer.ledger["operation"][1] == approx(-40)
    assert answer.ledger["replacement"].tolist() == [0, 0, 0, -900, 0]
    assert answer.ledger["salvage"][-1] == approx(600)
    assert "no price" not in answer.warnings


def test_items_stand_in_only_for_equipment_without_costs():
    answer = offered({"items": ITEMS}, pv={"opex_rate": 0.01, "capex_fixed": 1000}, model={"inflation_rate": 0.1})
    assert answer["capex"] == approx(10_000)
    assert answer.ledger["operation"][1] == approx(-10)
    assert answer.ledger["replacement"][3] == approx(-1500 * 1.21)
    assert [(item.label, item.count, item.amount) for item in answer.result.line_items] == [
        ("Panels", 2, 6000),
        ("hybrid", 1, 1500),
        ("work", 1, 2500),
    ]


@pytest.mark.parametrize("changes", [{}, {"inverter": {"life_years": None, "opex_rate": 0.02}}])
def test_costs_that_lack_a_price_are_warned_of(changes):
    assert "Inverter: the offer gives no price for this alone" in offered({"price": 9000}, **changes).warnings


def test_tax_writes_each_piece_off_with_its_share_of_the_rest():
    tax = {"profit_rate": 0.2, "depreciation_years": 4}
    answer = offered({"items": ITEMS}, inverter={"depreciation_years": 1}, model={"tax": tax})
    # The work falls to panels and inverter as 6,000 to 1,500.
    assert answer.yearly["depreciation"][1:3] == approx([8000 / 4 + 2000, 8000 / 4])


def test_grants_and_loans_go_by_the_offer_and_the_down_payment_holds_the_fee():
    loan = {"fraction": 0.5, "years": 2, "interest_rate": 0, "fee_fixed": 100}
    answer = offered({"price": 10_000}, model={"grants": {"city": {"fraction": 0.2}}, "loan": loan})
    assert (answer["loan_amount"], answer["down_payment"]) == approx((4000, 4100))


def test_a_new_heat_source_is_a_part_of_the_offer():
    boiler = {"kind": "boiler", "fuel_price_per_unit": 8}
    heating = {"annual_kwh": 1, "source": boiler | {"life_years": 2}, "replaces": boiler | {"existing": True}}
    hourly = dict.fromkeys(("heating_kw", "heating_fuel_kwh", "baseline_heating_kw", "baseline_heating_fuel_kwh"), 0)
    items = {"boiler": {"unit_price": 700, "equipment": "heating"}, "work": {"unit_price": 300}}
    answer = Answer({"years": 3, "heating": heating, "offer": {"items": items}}, heating=hourly)
    assert answer["capex"] == 1000 and answer.ledger["replacement"][2] == -700
    assert str(answer.result.words["heat_sources"]).endswith("What it replaces today: a boiler.")


def monthly_schedule(amount, rate, years, repayment="annuity", grace_years=0):
    """Each month's interest and principal, as a bank lists them."""
    rows, left = [(amount * rate / 12, 0)] * (12 * grace_years), amount
    months = 12 * (years - grace_years)
    for _ in range(months):
        interest = left * rate / 12
        principal = -pyxirr.pmt(rate / 12, months, amount) - interest if repayment == "annuity" else amount / months
        rows.append((interest, principal))
        left -= principal
    return np.array(rows)


@pytest.mark.parametrize("terms", [{}, {"repayment": "equal_principal"}, {"grace_years": 1}])
@pytest.mark.parametrize("years", [3, 6])
def test_monthly_instalments_are_the_banks_summed_by_year(terms, years):
    loan = {"years": years, "interest_rate": 0.18, "payments_per_year": 12, **terms}
    answer, months = offered({"price": 12_000}, model={"loan": loan}), monthly_schedule(12_000, 0.18, years, **terms)
    interest, principal = np.pad(months.reshape(-1, 12, 2).sum(axis=1), ((0, 1), (0, 0))).T
    assert answer["loan_payment_per_month"] == approx(months.sum(axis=1).max())
    assert -answer.ledger["loan_interest"][1:] == approx(interest[:4])
    assert -answer.ledger["loan_principal"][1:] == approx([*principal[:3], principal[3:].sum()])
    assert ("the highest" in answer.note("loan_payment_per_month")) == bool(terms)


def test_a_yearly_loan_gives_what_to_put_aside():
    answer = offered({"price": 12_000}, model={"loan": {"years": 2, "interest_rate": 0}})
    assert answer["loan_payment_per_month"] == approx(500)
    assert "a month's share" in answer.note("loan_payment_per_month")


def test_the_full_payback_counts_interest_and_not_what_is_borrowed():
    loan = {"years": 4, "interest_rate": 0.1, "repayment": "equal_principal"}
    answer = offered({"price": 10_000}, inverter=None, model={"loan": loan})
    # Interest of 1,000, 750 and 500 leaves 4,840, 5,090 and 5,340 of the savings.
    assert answer["payback_years"] == 0
    assert answer["full_payback_years"] == approx(2 + 70 / 5340)
    assert answer.yearly["net_savings_to_date"] == approx([-10_000, -5160, -70, 5270, 10_860])


def test_net_savings_leave_out_salvage_and_the_value_on_power():
    grid = {"outages": {"noon": {"from": "10:00", "to": "12:00"}}, "unserved_cost_per_kwh": 50}
    battery = {"capacity_kwh": 1, "reserve_fraction": 1, "capex_fixed": 800, "life_years": 8}
    answer = offered({"price": 10_000}, grid=grid, battery=battery, discount_rate=0.1, model={"salvage": True})
    assert answer.ledger["unserved_avoided"].sum() > 0 and answer.ledger["salvage"][-1] == 400
    assert answer["net_savings"] == approx(answer.ledger["bill_saved"].sum() - 10_000)
    assert answer["discounted_net_savings"] == approx(answer["cash_npv"] - 400 / 1.1**4)
    lines = {
        str(layer.label): layer for chart in answer.result.charts if chart.name == "cash_flow" for layer in chart.layers
    }
    assert lines["Cumulative cash flow"].y[-1] == approx(answer["net_savings"] + 400)
    assert lines["Cumulative, with the value put on power in outages"].y[-1] == approx(answer.yearly["cumulative"][-1])


@pytest.mark.parametrize(("pace", "growth"), [("slower", 1.02), ("faster", 1.08)])
def test_other_prices_move_purchases_and_market_sales_but_not_a_contract(pace, growth):
    table = {"per_kwh": [[2] * 24] * 12, "growth_rate": 0.05}
    sell = {
        "a": {"netting": "hourly", "price_per_kwh": 3, "until_year": 2024},
        "b": {"netting": "hourly", "price_table": table},
    }
    tariff = {"buy": {"price_per_kwh": {"value": 4, "growth_rate": 0.05}}, "sell": sell}
    answer = offered({"price": 15_000}, pv={"dc_kw": 2}, inverter=None, tariff=tariff)
    yearly = 1460 * (4 * growth ** np.arange(4) + [3, 3, 2 * growth**2, 2 * growth**3])
    assert answer[f"discounted_net_savings_{pace}"] == approx(yearly.sum() - 15_000)
    assert answer[f"full_payback_years_{pace}"] == approx(1 + (15_000 - yearly[0]) / yearly[1])


PRICED = {"pv": {"dc_kw": 1}, "offer": {"price": 9000}}
RESIZED = "varies (pv.dc_kw|the size of pv), but the price of the offer is fixed"


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"offer": {"price": None, "items": {}}}, "offer has neither price nor items"),
        (
            {"offer": {"items": {"a": {"unit_price": 1, "equipment": "battery"}}}},
            "is battery, but the scenario buys only pv",
        ),
        ({"offer": {"items": {"a.b": {"unit_price": 1}}}}, "Name it without dots"),
        ({"pv": {"existing": True}}, "offer is given, but the scenario has no new equipment"),
        (
            {"model": {"loan": {"years": 2, "interest_rate": 0, "dscr": 2, "payments_per_year": 12}}},
            "together with dscr",
        ),
        ({"sizing": {"vary": {"pv.dc_kw": [1, 2]}, "maximise": "npv"}}, RESIZED),
        ({"solve": {"vary": "pv.dc_kw", "between": [1, 2], "until": {"npv": 0}}}, RESIZED),
        ({"risk": {"vary": {"pv.dc_kw": {"uniform": [1, 2]}}}}, RESIZED),
        ({"sensitivity": {"pv.dc_kw": [1, 2]}}, RESIZED),
        ({"sizing": {"vary": {"offer.price": [1, 2]}, "maximise": "discounted_net_savings_faster"}}, "is not a metric"),
    ],
)
def test_refusals(tmp_path, changes, words):
    with pytest.raises(InputError, match=words):
        studied(merge(HOME, PRICED), write_sun(tmp_path), **changes)


def test_the_price_can_be_searched_for_and_an_equipments_own_cost_is_no_stand_in_for_it(tmp_path):
    home, sun = merge(HOME, PRICED) | {"years": 2}, write_sun(tmp_path)
    found = studied(home, sun, solve={"vary": "offer.price", "between": [0, 1e5], "until": {"npv": 0}})
    assert found.metrics["capex"] == approx(2 * 5840, rel=1e-4)
    moved = studied(home, sun, sensitivity={"pv.capex_per_kw": [1, 2]})
    assert any("The offer fixes what is paid at the start" in remark for remark in moved.remarks)


@pytest.fixture
def study(tmp_path):
    base = merge(BASE, PRICED) | {"weather": {"pvlib": "723170TYA.CSV"}}
    parts = {"quoted": base, "larger": {"pv": {"dc_kw": 2}}, "requoted": {"pv": {"dc_kw": 3}, "offer": {"price": 9000}}}
    parts |= {"price": {key: value for key, value in base.items() if key != "pv"}, "sizes": {"pv": {"dc_kw": 1}}}
    parts["retrofit"] = merge(base, {"pv": {"existing": True}, "battery": {"capacity_kwh": 1}})
    return wattworth.Study(
        write_study(tmp_path, {f"config/parts/{name}.yaml": str(own) for name, own in parts.items()})
    )


@pytest.mark.parametrize(
    "sweep",
    [{"pv.dc_kw": [1, 2]}, {"a": {"parts": ["requoted", "larger"]}}, {"pv.dc_kw": [1, 2], "offer.price": [1, 2]}],
)
def test_a_sweep_of_sizes_at_one_price_is_refused(study, sweep):
    with pytest.raises(InputError, match=RESIZED):
        study.sweep({"extends": "quoted", "sweep": sweep})


@pytest.mark.parametrize("sweep", [{"a": {"parts": ["requoted"]}}, {"pv.tilt_deg": [9, 20]}])
def test_a_sweep_whose_sizes_have_their_prices_is_not(study, sweep):
    assert (study.sweep({"extends": "quoted", "sweep": sweep}).capex == 9000).all()


@pytest.mark.parametrize(
    ("changes", "is_warned"),
    [
        ({"pv": {"dc_kw": 2}}, True),
        ({"pv": {"dc_kw": 1, "tilt_deg": 9}}, False),
        ({"pv": {"dc_kw": None, "arrays": {"a": {"dc_kw": 1}, "b": {"dc_kw": 1}}}}, True),
        ({"pv": {"dc_kw": None, "arrays": {"a": {"dc_kw": 0.5}, "b": {"dc_kw": 0.5}}}}, False),
        ({"extends": ["price", "sizes"]}, False),
        ({"extends": ["price", "sizes"], "pv": {"dc_kw": 2}}, True),
        ({"extends": "retrofit"}, False),
        ({"extends": "retrofit", "pv": {"existing": False}}, True),
        ({"battery": {"capacity_kwh": 2}}, True),
        ({"pv": {"dc_kw": 2}, "offer": {"price": 9000}}, False),
        ({"battery": {"capacity_kwh": 2, "existing": True}}, False),
    ],
)
def test_a_size_that_is_changed_under_an_inherited_price_is_warned_of(study, changes, is_warned):
    remarks = study.appraise({"extends": "quoted", **changes}).remarks
    assert any("offered for another size" in remark for remark in remarks) == is_warned


@pytest.mark.parametrize(
    ("dc_kw", "items", "is_warned"),
    [
        (2, {"work": {"count": 4}}, True),
        (2, {"panels": {"count": 4}}, False),
        (2, {"panels": {"label": "Other"}}, True),
        (1, {"hybrid": None}, True),
        (1, {"work": None}, False),
    ],
)
def test_only_the_items_that_name_the_equipment_price_its_size(tmp_path, dc_kw, items, is_warned):
    base = merge(BASE, PLANT) | {"weather": {"pvlib": "723170TYA.CSV"}, "offer": {"items": ITEMS}}
    study = wattworth.Study(write_study(tmp_path, {"config/parts/quoted.yaml": str(base)}))
    remarks = study.appraise({"extends": "quoted", "pv": {"dc_kw": dc_kw}, "offer": {"items": items}}).remarks
    assert any("offered for another size" in remark for remark in remarks) == is_warned


def test_a_price_without_sizes_is_no_price_for_each_size_of_a_sweep(study):
    with pytest.raises(InputError, match=RESIZED):
        study.sweep({"extends": "price", "sweep": {"a": {"parts": ["sizes", "larger"]}}})


def test_the_unused_life_of_a_boiler_avoided_is_not_dropped_with_the_salvage():
    boiler = {"kind": "boiler", "fuel_price_per_unit": 8}
    heating = {
        "annual_kwh": 1,
        "source": boiler,
        "replaces": boiler | {"existing": True, "capex_fixed": 900, "life_years": 3},
    }
    hourly = dict.fromkeys(("heating_kw", "heating_fuel_kwh", "baseline_heating_kw", "baseline_heating_fuel_kwh"), 0)
    answer = Answer(
        {"years": 4, "heating": heating, "offer": {"price": 500}, "model": {"salvage": True}}, heating=hourly
    )
    assert answer["net_savings"] == approx(-500 + 900 / 3)


def test_other_prices_begin_at_the_first_years():
    price = {"value": 4, "growth_rate": 0.05, "base_year": 2013}
    answer = offered({"price": 1000}, years=2, inverter=None, tariff={"buy": {"price_per_kwh": price}})
    assert answer["discounted_net_savings_slower"] == approx(5840 * 1.05**10 * 2.02 - 1000)


LONG = {"years": 15, "inverter": None, "discount_rate": 0.1}
FRIDGE = {"appliances": {"fridge": {"rated_kw": 0.2, "surge_factor": 6, "critical": True}}}
BATTERY = {"capacity_kwh": 2, "power_kw": 0.5, "reserve_fraction": 1}


# Over 15 years at 10%, savings of 5,840 are worth 44,420, and 38,091 if they fall by 3% a year.
@pytest.mark.parametrize(
    ("price", "changes", "catch"),
    [
        (20_000, {}, ""),
        (42_000, {}, "It loses if prices rise slower."),
        (50_000, {"model": {"loan": {"years": 15, "interest_rate": 0}}}, "It gains only by the terms of the loan."),
        (
            20_000,
            {"model": {"loan": {"years": 5, "interest_rate": 0.1, "refund_fraction": 0.3}}},
            "It counts on the state refunding 30% of the loan.",
        ),
        (20_000, {"battery": BATTERY}, "Battery: no replacement is counted."),
        (20_000, {"inverter": {"rated_kw": 2, "life_years": 9}}, "Inverter: no replacement is counted."),
        (20_000, {"grid": {"connected": False}}, "It leaves more hours without power than now."),
        (
            20_000,
            {"years": 5, "discount_rate": 0, "battery": BATTERY, "load": FRIDGE},
            "It may be too weak to start fridge.",
        ),
    ],
)
def test_a_quote_names_what_could_reverse_its_answer(price, changes, catch):
    quote = quote_of(offered({"price": price}, **LONG | changes).result, locale_for("en"))
    assert " ".join(map(str, quote.catches)) == catch
    assert quote.is_dependable == ("weak" not in catch)


def test_a_quote_shows_a_purchase_avoided_and_who_bears_the_vat():
    changes = {"grid": {"connected": False, "connection_cost": 700}, "tariff": {"buy": {"vat_rate": 0.2}}}
    off_grid = quote_of(offered({"price": 1000}, **changes).result, locale_for("en"))
    assert (off_grid.avoided_outlay, off_grid.balance[0], off_grid.recovers_vat) == (700, -300, False)
    firm = offered({"price": 1000}, tariff=changes["tariff"], model={"tax": {"vat_recovered": True}})
    assert quote_of(firm.result, locale_for("en")).recovers_vat


def test_the_clients_chance_of_a_loss_does_not_count_on_salvage(tmp_path):
    # Two years save 11,680, and half of the life of panels that cost 4,000 is left.
    pv = {"dc_kw": 1, "capex_per_kw": 4000, "life_years": 4}
    risk = {"draws": 256, "vary": {"offer.price": {"uniform": [9680, 17_680]}}}
    found = studied(
        merge(HOME, PRICED), write_sun(tmp_path), years=2, pv=pv, model={"salvage": True}, risk=risk
    ).metrics
    assert (found["cash_loss_probability"], found["savings_loss_probability"]) == approx((0.5, 0.75), abs=0.01)


def test_a_battery_that_follows_prices_plans_again_at_other_prices():
    def at(growth_rate):
        buy = {
            "price_per_kwh": {"value": 4, "growth_rate": growth_rate},
            "zones": [{"from": "00:00", "to": "06:00", "factor": 0.5}],
        }
        battery = {"capacity_kwh": 2, "strategy": "day_ahead", "wear_cost_per_kwh": 1.85}
        return Answer({"years": 4, "battery": battery, "tariff": {"buy": buy}})

    # A cycle gains 4 - 2 / 0.95^2 = 1.78 a kWh, which covers its wear only once prices have risen by 4%.
    steady = at(0)
    assert steady["discounted_net_savings_faster"] == approx(at(0.03)["discounted_net_savings"])
    assert steady["discounted_net_savings_faster"] > steady["discounted_net_savings"] + 1000
