import pytest
import pyxirr
from hypothesis import given
from hypothesis import strategies as st

from support.model_cases import (
    WEATHER,
    chart,
    checked,
    energy_of,
    item,
    metrics_of,
    published_rows,
    refusal,
    result_of,
    shipped_part,
)
from wattworth.core.errors import InputError
from wattworth.engine.appraisal import appraise_designs
from wattworth.models.case import Case, Energy
from wattworth.models.published.wind_farm import WindFarmHeadline
from wattworth.report.locales.messages import locale_for

PAPER = shipped_part("wind-farm")
MISPRINTS = {121.51: 120.51}
HOURLY = {"weather": WEATHER, "wind": {"turbine": "DOE_GE_1.5MW_77", "rated_kw": 1500, "hub_height_m": 80}}
# Two turbines at 1,000 that each sell 876 a year, with half of the investment of 2,500 borrowed at 10%.
SMALL = {
    "currency": "EUR",
    "start_year": 2020,
    "years": 4,
    "discount_rate": 0,
    "model": {
        "kind": "wind_farm",
        "turbines": 2,
        "turbine_kw": 1,
        "capex_per_kw": 1000,
        "fixed_capex_fraction": 0.2,
        "capacity_factor": 0.5,
        "price_per_kwh": 0.2,
        "opex_rate": 0.02,
        "depreciation_rate": 0.2,
        "tax_rate": 0.5,
        "relief_years": 2,
        "equity_fraction": 0.5,
        "loan_years": 3,
        "grace_years": 1,
        "interest_rate": 0.1,
    },
}


@pytest.mark.parametrize(
    "row", published_rows("wind_farm_npv.csv"), ids=lambda row: "{:g}-at-{:g}".format(*row.values())
)
def test_the_published_tables(row):
    project = checked(PAPER, {"model.turbines": row["turbines"], "discount_rate": row["discount_rate"]})
    metrics = {term.name: values[0] for term, values in appraise_designs(Case(project, Energy())).values.items()}
    printed = row["npv_meur_with_relief"]
    assert metrics["npv"] == pytest.approx(MISPRINTS.get(printed, printed) * 1e6, abs=1e4)
    assert metrics["npv_without_relief"] == pytest.approx(row["npv_meur_without_relief"] * 1e6, abs=1e4)


def test_four_years_worked_by_hand():
    result = result_of(SMALL)
    # The fund has 538.50 and then 1,127, so it buys one turbine in year 3, and the state gets the other 127.
    assert item(result, "energy_sold") == pytest.approx([0, 1752, 1752, 2628, 2628])
    assert item(result, "operation") == pytest.approx([0, -50, -50, -70, -70])
    assert item(result, "interest") == pytest.approx([0, -125, -125, -62.5, 0])
    assert item(result, "tax_reinvested") == pytest.approx([0, -538.5, -588.5, 0, 0])
    assert item(result, "profit_tax") == pytest.approx([0, 0, 0, -(2495.5 - 320) / 2, -(2558 - 256) / 2])
    assert (result.metrics["capex"].value, result.metrics["final_turbines"].value) == (2500, 3)


def test_the_fund_pays_the_price_of_the_year_in_which_it_buys():
    cheaper = result_of(SMALL, {"model.capex_per_kw": {2020: 1000, 2021: 500}})
    assert item(cheaper, "energy_sold")[2] == pytest.approx(3 * 876)
    assert item(cheaper, "operation")[2] == pytest.approx(-0.02 * 3000)


def test_the_three_npvs():
    levered, unlevered = (metrics_of(SMALL, {"discount_rate": 0.1, "model.equity_fraction": own}) for own in (0.5, 1))
    assert levered["equity_npv"] == pytest.approx(levered["npv"] + 1250 - 625 / 1.1**2 - 625 / 1.1**3)
    assert levered["project_npv"] == unlevered["npv"] == unlevered["equity_npv"]
    assert levered["relief_gain_fraction"] == pytest.approx(levered["npv"] / levered["npv_without_relief"] - 1)


def test_the_three_rates_of_return():
    papers = [-2500, 1038.5, 988.5, 1407.75, 1407]
    owners = [-1250, 1038.5, 988.5 - 625, 1407.75 - 625, 1407]
    # With no interest the profit is 1,702, and the fund's 601 + 651 again buy one turbine in year 3.
    no_loan = [-2500, 1702 - 601, 1702 - 651, 2558 - 1119, 2558 - 1151]
    metrics = metrics_of(SMALL)
    rates = [metrics[name] for name in ("irr", "equity_irr", "project_irr")]
    assert rates == pytest.approx([pyxirr.irr(flows) for flows in (papers, owners, no_loan)], rel=1e-7)


# One year, with no tax: the 2,500 bring 1,702, and the loan of 1,250 costs 125.
ONE_YEAR = {"years": 1, "model.tax_rate": 0}


def test_the_rates_of_a_single_year():
    metrics = metrics_of(SMALL, ONE_YEAR)
    rates = [metrics[name] for name in ("irr", "equity_irr", "project_irr")]
    assert rates == pytest.approx([1577 / 2500 - 1, 327 / 1250 - 1, 1702 / 2500 - 1])


@pytest.mark.parametrize(
    ("changes", "name", "reason"),
    [
        ({"model.equity_fraction": 0, "model.price_per_kwh": 0.5}, "equity_irr", "puts in no money"),
        ({"model.price_per_kwh": 0}, "project_irr", "below zero at every rate"),
        (ONE_YEAR | {"model.price_per_kwh": 0.1}, "equity_irr", "below zero at every rate"),
        # The owner's flows are -100, 230 and -132, which are worth nothing at both rates.
        (
            {"years": 2, "model.loan_years": 2, "model.tax_rate": 0, "model.interest_rate": 0}
            | {"model.equity_fraction": 0.04, "model.price_per_kwh": {2020: 280 / 8760, 2021: 2318 / 8760}},
            "equity_irr",
            "several rates: 10.00%, 20.00%",
        ),
    ],
)
def test_an_undefined_rate_is_null_with_its_reason(changes, name, reason):
    metric = result_of(SMALL, changes).metrics[name]
    assert metric.value is None
    assert reason in str(metric.note)


@pytest.mark.parametrize(
    ("changes", "noted"),
    [
        ({}, {"npv", "irr", "discounted_payback_years", "npv_without_relief"}),
        ({"model.equity_fraction": 1}, set()),
        ({"model.interest_rate": 0}, set()),
    ],
)
def test_the_papers_figures_say_that_they_count_the_debt_twice(changes, noted):
    metrics = result_of(SMALL, changes).metrics
    assert {name for name, metric in metrics.items() if "counts the debt twice" in str(metric.note)} == noted


def test_a_null_irr_keeps_its_reason_before_the_note_on_debt():
    note = result_of(SMALL, {"model.price_per_kwh": 0}).metrics["irr"].note
    assert str(note).startswith("The NPV is below zero at every rate. This follows the paper")


def test_the_page_gives_the_other_rates_only_beside_a_loan():
    def told(changes):
        headline = WindFarmHeadline(result_of(SMALL, ONE_YEAR | changes), locale_for("en"))
        return " ".join(map(str, (*headline.worth(), *headline.other_returns())))

    with_loan, without = told({}), told({"model.equity_fraction": 1})
    for words in ("counts the debt twice", "no loan, the internal rate of return is −31.9%", "money earns −73.8%"):
        assert words in with_loan
    assert "The internal rate of return is −31.9%" in without
    assert "loan" not in without


@given(st.floats(0, 1), st.integers(1, 40), st.integers(0, 30), st.floats(0.01, 0.2))
def test_the_npv_and_that_of_the_printed_formula_agree_at_a_rate_of_zero(equity, loan_years, relief, price):
    keys = ("model.equity_fraction", "model.loan_years", "model.relief_years", "model.price_per_kwh")
    changes = dict(zip(keys, (equity, loan_years, relief, price), strict=True))
    metrics = metrics_of(SMALL, changes | {"years": 8, "model.grace_years": 0})
    assert metrics["equity_npv"] == pytest.approx(metrics["npv"], abs=1e-6)


def test_the_gain_levels_off_near_26_percent_from_100_mw():
    curve = chart(result_of(PAPER, {"discount_rate": 0}), "relief_gain").layers[0]
    assert curve.y[curve.x >= 100] == pytest.approx(0.26, abs=0.015)
    assert curve.y[curve.x == 10] == pytest.approx(58.81 / 50.56 - 1, abs=1e-3)


def test_a_gain_on_a_loss_is_null():
    assert metrics_of(SMALL, {"model.price_per_kwh": 0.03})["relief_gain_fraction"] is None


def test_hourly_wind_gives_the_capacity_factor_and_the_size():
    unstated = dict.fromkeys(("model.capacity_factor", "model.turbines", "model.turbine_kw"))
    hourly = metrics_of(SMALL, HOURLY | unstated | {"wind.count": 3}, energy_of(wind=0.5))
    stated = metrics_of(SMALL, {"model.turbines": 3, "model.turbine_kw": 1500})
    assert {name: hourly[name] for name in stated} == pytest.approx(stated)


def test_a_price_in_the_wrong_unit_does_not_overflow():
    with pytest.raises(InputError, match="Check its unit"):
        result_of(PAPER, {"model.price_per_kwh": 113})


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"model.grace_years": 20}, "grace_years from 0 to 19"),
        ({"model.interest_rate": None}, "70% of the investment is a loan"),
        ({"model.capex_per_kw": 0}, "without end"),
        ({"model.turbines": None}, "turbines is missing"),
        ({"model.capacity_factor": None}, "give wind"),
        (HOURLY, "not both"),
    ],
)
def test_refusals(changes, words):
    assert words in refusal(PAPER, changes)


def test_without_a_relief_its_gain_is_not_drawn():
    names = [each.name for each in result_of(SMALL, {"model.relief_years": 0}).charts]
    assert "npv_by_rate" in names and "relief_gain" not in names
