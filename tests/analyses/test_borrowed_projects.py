"""What pages and analyses say of a house whose PV costs 14,600 and saves 5,840 a year, with all of it borrowed."""

import pytest

from support.analysis_cases import HOME, studied, warnings_of, write_sun
from wattworth.models.prosumer.headline import ProsumerHeadline
from wattworth.report.locales.messages import locale_for

COST = "pv.capex_per_kw"


def borrowed(folder, interest_rate=0.05, loan_years=5, cost=14_600, **changes):
    model = {"loan": {"years": loan_years, "interest_rate": interest_rate}}
    return studied(HOME, write_sun(folder), **{"years": 5, "pv": {"capex_per_kw": cost}, "model": model} | changes)


def opening(appraisal):
    locale = locale_for("en")
    answer = ProsumerHeadline(appraisal.result, locale).answer()
    sentences = (
        answer.verdict,
        *(sentence for paragraph in answer.paragraphs + answer.details for sentence in paragraph),
    )
    return [tile.metric.term.name for tile in answer.tiles], " ".join(" ".join(map(locale.text, sentences)).split())


def test_the_page_leads_with_the_project_and_not_with_a_payback_of_zero(tmp_path):
    appraisal = borrowed(tmp_path, interest_rate=0)
    tiles, words = opening(appraisal)
    assert appraisal.metrics["payback_years"] == 0
    assert tiles == ["capex", "full_payback_years", "project_npv", "npv", "bill"]
    assert appraisal.metrics["full_payback_years"] == pytest.approx(2.5)
    assert "pays 0 UAH at the start, and up to 243 UAH a month for a loan of 14,600 UAH" in words
    assert "never below zero" not in words


@pytest.mark.parametrize(
    ("changes", "verdict"),
    [
        ({}, "The investment pays."),
        ({"interest_rate": 0.4}, "The project pays, but not with this loan."),
        ({"interest_rate": 0, "discount_rate": 0.35}, "The project does not pay by itself. The owner gains only"),
        ({"cost": 40_000}, "The investment does not pay."),
    ],
)
def test_a_loan_that_turns_the_answer_is_named_in_the_verdict(tmp_path, changes, verdict):
    assert opening(borrowed(tmp_path, **changes))[1].startswith(verdict)


def test_a_free_loan_does_not_hide_the_projects_chance_of_a_loss(tmp_path):
    # At 20% the savings are worth 17,465, and the loan's five instalments 60% of what is lent.
    risk = {"draws": 256, "vary": {COST: {"uniform": [10_000, 20_000]}}}
    appraisal = borrowed(tmp_path, interest_rate=0, discount_rate=0.2, risk=risk)
    tiles, words = opening(appraisal)
    assert appraisal.metrics["loss_probability"] == 0
    assert appraisal.metrics["project_loss_probability"] == pytest.approx(0.2535, abs=0.005)
    assert tiles[-1] == "project_loss_probability"
    assert words.startswith("The investment pays as planned, but without the loan the chance of a loss is 25")


def test_nor_does_the_projects_hide_that_of_an_owner_with_a_dear_loan(tmp_path):
    # At 25% the instalments add up to 1.859 times the loan, so 29,200 of savings carry a cost of 15,705.
    appraisal = borrowed(tmp_path, 0.25, risk={"draws": 256, "vary": {COST: {"uniform": [12_000, 32_000]}}})
    tiles, words = opening(appraisal)
    chances = [appraisal.metrics[name] for name in ("loss_probability", "project_loss_probability")]
    assert chances == pytest.approx([0.815, 0.14], abs=0.005)
    assert tiles[-1] == "loss_probability"
    assert words.startswith("The investment pays as planned, but the chance of a loss is 81")


def test_risk_gives_the_projects_payback(tmp_path):
    appraisal = borrowed(tmp_path, risk={"draws": 256, "vary": {COST: {"uniform": [5840, 3 * 5840]}}})
    found = [appraisal.metrics[f"project_payback_years_q{percent}"] for percent in (10, 50, 90)]
    assert found == pytest.approx([1.2, 2, 2.8], abs=0.02)
    assert appraisal.metrics["payback_years_q90"] == 0
    assert "the project itself pays back within 2.8 years" in opening(appraisal)[1]


@pytest.mark.parametrize(
    ("aim", "better"),
    [
        ({"minimise": "payback_years"}, "project_payback_years"),
        ({"maximise": "npv", "require": {"cash_payback_years": {"max": 3}}}, "project_payback_years"),
        ({"minimise": "project_payback_years"}, None),
        ({"minimise": "full_payback_years"}, None),
        ({"maximise": "npv"}, None),
    ],
)
def test_a_sizing_by_the_owners_payback_is_warned_of(tmp_path, aim, better):
    warnings = warnings_of(borrowed(tmp_path, sizing={"vary": {"pv.dc_kw": [0.5, 1, 2]}, **aim}))
    assert f"To judge the project, use {better}." in warnings if better else "flatters" not in warnings
