import html
import re
from dataclasses import replace

import numpy as np
import pytest

from support.report_views import AWKWARD, ENGLISH, UKRAINIAN, result, term_named, view
from wattworth.core import catalogue as terms
from wattworth.core.equipment import RENEWAL
from wattworth.core.text import Note, say
from wattworth.models.project import Project
from wattworth.report.pages.scenario_page import render
from wattworth.scenario.assumptions import Assumption, sizes_of
from wattworth.scenario.layers import About
from wattworth.scenario.structure import declared
from wattworth.scenario.validation import validate

NEVER = (None, say("It does not pay back by year {years}.", years=3))
RISK = {"npv_q10": -150, "npv_q50": 480, "npv_q90": 900}
CASH_RISK = {"cash_npv_q10": -500, "cash_npv_q50": 30, "cash_npv_q90": 300}


def words(markup):
    inline = re.sub(r"</?(wbr|b|code|a|span)\b[^>]*>", "", markup.partition("</head>")[2] or markup)
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", inline)).split())


def opening(of, heading=ENGLISH, **parts):
    return words(re.search(r'<section id="answer".*?</section>', render(view(of, **parts), heading), re.DOTALL)[0])


# -1000 + 600 * (1/1.1 + 1/1.1^2 + 1/1.1^3) = 492.11
def test_a_gain_is_told_with_its_cost_and_payback():
    told = opening(result(payback_years=1.667, discounted_payback_years=1.917, irr=0.363))
    assert told.startswith("The investment pays. ")
    for part in (
        "Cost of equipment 1,000 UAH at the start",
        "Payback 1.7 years from the investment",
        "492 UAH over 3 years, in today's money",
        "3 years it gains 492 UAH",
        "10%",
    ):
        assert part in told
    assert "1.9" not in told


def test_another_payback_waits_further_down():
    page = words(render(view(result(payback_years=1.667, discounted_payback_years=1.917, model="small_wind")), ENGLISH))
    assert "In more detail With discounting, it pays back in 1.9 years." in page


def test_the_answer_in_ukrainian():
    told = opening(result(payback_years=1.667), UKRAINIAN)
    for part in ("Інвестиція окупається.", "1 000 грн", "1,7 року", "За 3 роки"):
        assert part in told
    assert not re.search("[A-Za-z]", told)


CASES = {
    "loss": (
        result((-1000, 100, 100, 100), payback_years=NEVER),
        ["does not pay.", "loses 751 UAH", "Payback none within 3 years"],
        ["gains", "pays back in"],
    ),
    "payback too slow for the rate": (
        result((-1000, 350, 350, 350), payback_years=2.857, discounted_payback_years=NEVER),
        ["comes back, but earns less than the required 10% a year.", "Payback 2.9 years", "earns 130 UAH less"],
        ["does not pay", "loses"],
    ),
    "too slow for several rates": (
        result((-1000, 0, 1050), rates=np.array([0, 0.1, 0.2]), payback_years=1.95),
        ["earns less than is required."],
        [],
    ),
    "only the value of power comes back": (
        result((-1000, 1050), payback_years=0.95, cash_npv=-900, cash_payback_years=NEVER),
        ["does not pay.", "which is not money, it is worth −45 UAH"],
        ["money comes back", "0.9"],
    ),
    "pays in money but leaves the house dark": (
        result((-1000, 550), cash_npv=200, cash_payback_years=0.8),
        ["pays in money, but not when the power"],
        [],
    ),
    # -100 + 800 / 1.1 - 720 / 1.21 = 32, but the flows add up to -20.
    "gain by paying late": (result((-100, 800, -720)), ["More is paid than comes back.", "gains 32 UAH"], []),
    "the method counts the debt twice": (
        result((-1000, 1050), payback_years=0.95, model="wind_farm", equity_npv=90, project_npv=40),
        ["pays for its owner", "the loan's interest too", "owner's value is 90 UAH"],
        ["does not pay"],
    ),
    "fuel saved": (
        result((-100, 300), fuel_saving=300),
        ["300 UAH less is spent on fuel"],
        [],
    ),
    "fuel burnt": (
        result((-100, -70), fuel_saving=-70),
        ["70 UAH more is spent on fuel"],
        [],
    ),
    "sales before the project": (
        result(bill=-50, baseline_bill=-90),
        ["exceed the electricity bill by 50", "before: −90 UAH"],
        [],
    ),
    "break-even": (result((-1000, 1100.0000001)), ["just breaks even"], ["gains", "loses"]),
    "no flows": (result((0, 0)), ["Nothing is bought"], ["pays"]),
    "costs left out": (result((0, 500)), ["no cost of equipment is counted"], ["investment pays"]),
    "loan": (
        result(
            (-200, 300),
            capex=1000,
            loan_amount=800,
            down_payment=200,
            loan_payment_per_month=73,
            payback_years=0.7,
            full_payback_years=0.9,
        ),
        ["pays 200 UAH at the start, and up to 73 UAH a month for a loan of 800 UAH", "all costs 0.9 years"],
        ["0.7"],
    ),
    "no rate": (result(rates=0), ["gains 800 UAH", "not discounted"], []),
    "changing rate": (result(rates=np.array([0.5, 0.2, 0.125, 0.1])), ["at 10% to 20% a year"], ["50%"]),
    "several rates of return": (result(irr=(None, say("There is no load."))), [], ["rate of return is"]),
    "bill": (
        result(bill=-50, baseline_bill=700),
        ["sales exceed the electricity bill by 50 UAH", "−50 UAH in the first year; before: 700 UAH"],
        [],
    ),
    "outages": (
        result(unserved_hours=120, baseline_unserved_hours=1460, unserved_kwh=30, baseline_unserved_kwh=900),
        ["investment pays.", "120 h in the first year; before: 1,460 h"],
        [],
    ),
    "outages covered": (result(unserved_hours=0, baseline_unserved_hours=1460), ["Hours without power 0 h"], []),
    "no outages": (result(unserved_hours=0, baseline_unserved_hours=0), [], ["power"]),
    "saving by going without": (
        result(unserved_hours=900, unserved_kwh=400, baseline_unserved_kwh=0),
        ["leaves part of the load without power"],
        [],
    ),
    "value of power is not money": (
        result((-100, 220), cash_npv=-100, cash_payback_years=NEVER),
        ["pays only when power", "loses 100 UAH", "not money, it is worth 100 UAH", "in money alone none"],
        [],
    ),
    "pays in money too": (
        result(cash_npv=40, cash_payback_years=2.5),
        ["investment pays.", "Payback in money alone 2.5 years", "gains 40 UAH"],
        [],
    ),
    "risk": (
        result(loss_probability=0.18, **RISK),
        ["pays as planned, but the chance of a loss is 18%", "between −150 UAH and 900 UAH"],
        [],
    ),
    "what a loss is": (result(loss_probability=0.9, **RISK), ["90% of earning less than 10% a year, over 3 years"], []),
    "risk of energy": (
        result(None, model="energy", pv_kwh=900, yield_p50_kwh=900, yield_p90_kwh=850),
        ["generation is at least 850 kWh"],
        [],
    ),
    "yield after curtailment": (
        result(None, model="energy", yield_p50_kwh=900, yield_p90_kwh=850, yield_after_curtailment_p90_kwh=700),
        ["at least 850 kWh. After curtailment, it is at least 700 kWh."],
        [],
    ),
    "yield not varied": (result(yield_p50_kwh=900, yield_p90_kwh=900, **RISK), [], ["at least"]),
    "risk in money": (
        result(cash_npv=40, loss_probability=0.01, cash_loss_probability=0.4, **RISK, **CASH_RISK),
        ["but the chance of a loss is 40%", "Chance of a loss in money alone 40%", "between −500 UAH and 300 UAH"],
        ["investment pays.", " 1%", "900"],
    ),
    "risk by the other measure": (
        result((-100, 55), model="off_grid_hybrid", equity_npv=70, loss_probability=1, **RISK),
        ["pays for its owner", "by this method's net present value, not by the other"],
        ["Chance of a loss 100%"],
    ),
    "a purchase avoided": (
        result(
            (10, 55), ledger={terms.INVESTMENT: np.array([-250, 0]), terms.BILL_SAVED: np.array([260, 55])}, capex=250
        ),
        ["nothing is left to pay"],
        [],
    ),
    "no loss drawn": (result(loss_probability=0, **RISK), ["investment pays.", "Chance of a loss 0%"], []),
    "bill avoided": (
        result((-100, 55), model="green_tariff_pv", incremental_npv=70),
        ["pays only when", "loses 50 UAH", "is 70 UAH"],
        [],
    ),
    "energy": (
        result(None, model="energy", pv_kwh=10_432.4),
        ["10,432 kWh in the first year", "no economic model"],
        ["UAH"],
    ),
    "costs alone": (
        result(
            (0, -1100),
            model="cumulative_cost",
            capex=700,
            cumulative_cost=1000,
            reference_cumulative_cost=None,
            loss_probability=1,
            **RISK,
        ),
        ["It costs 1,000 UAH", "No reference"],
        ["does not pay", "loses", "chance of a loss"],
    ),
    "cheaper than the reference": (
        result(
            (0, 330),
            model="cumulative_cost",
            capex=700,
            cumulative_cost=1000,
            reference_cumulative_cost=1300,
            crossover_year=1,
        ),
        ["300 UAH less than the reference", "1,300 UAH over 1 year,", "From year 1 on"],
        ["Payback"],
    ),
    "dearer than the reference": (
        result(
            (0, -330),
            model="cumulative_cost",
            capex=700,
            cumulative_cost=1000,
            reference_cumulative_cost=700,
            crossover_year=NEVER,
        ),
        ["300 UAH more than the reference", "by year 3"],
        ["From year"],
    ),
    "best design": (
        result(**{"pv.dc_kw": (12.345, say("There is no battery."))}),
        ["best design", "PV size: 12.345 kW There is no battery."],
        [],
    ),
    "nothing qualifies": (
        result(None, **{"npv": (None, say("There is no load.")), "pv.dc_kw": None}),
        ["No answer was found. There is no load."],
        ["best design", "0"],
    ),
    "no energy design qualifies": (
        result(None, model="energy", pv_kwh=(None, say("There is no load."))),
        ["No answer was found. There is no load."],
        [],
    ),
}


@pytest.mark.parametrize(("of", "present", "absent"), CASES.values(), ids=CASES)
def test_each_kind_of_answer(of, present, absent):
    told = opening(of)
    assert [part for part in present if part not in told] == []
    assert [part for part in absent if part in told] == []


def test_a_break_even_value_is_not_called_a_best_design():
    told = opening(result(discount_rate=0.36312), assumptions=(Assumption("solve.vary", "discount_rate", "typed"),))
    assert "break-even value Discount rate: 36.312%" in told


def typed(values):
    return tuple(Assumption(key, value, "typed", "roof.yaml") for key, value in values.items())


def test_the_opening_names_the_system_as_the_search_left_it():
    written = {"pv": {"dc_kw": 10}, "battery": {"capacity_kwh": 5}, "inverter": {"rated_kw": 8, "existing": True}}
    sizes = sizes_of(validate(Project, written), {"pv.dc_kw", "battery.capacity_kwh"})
    sized = result(**{"pv.dc_kw": 4, "battery.capacity_kwh": 0})
    assert "pays. PV size: 4 kW Inverter size: 8 kW, already there Cost" in opening(sized, sizes=sizes)
    page = words(
        render(view(sized, assumptions=typed({"pv.dc_kw": 10, "battery.capacity_kwh": 5, "years": 9})), ENGLISH)
    )
    assert "pv.dc_kw 10 typed roof.yaml changed by the search" in page
    assert page.count("changed by the search") == 2


def test_a_search_that_found_nothing_lists_nothing_to_buy():
    sizes = sizes_of(validate(Project, {"pv": {"dc_kw": 10}, "battery": {"capacity_kwh": 5}}), {"pv.dc_kw"})
    failed = result(None, **{"npv": (None, say("There is no load.")), "pv.dc_kw": None})
    assert opening(failed, sizes=sizes) == "No answer was found. There is no load."
    page = words(render(view(failed, assumptions=typed({"pv.dc_kw": 10})), ENGLISH))
    assert "pv.dc_kw 10 typed roof.yaml searched, and no value was found" in page


@pytest.mark.parametrize(("unserved_kwh", "listed"), [(0, False), (500, True)])
def test_an_unset_value_of_power_is_listed_only_if_load_goes_unserved(unserved_kwh, listed):
    key = "grid.unserved_cost_per_kwh"
    assumptions = (Assumption(key, 0, "default", omitted=declared("prosumer", key).omitted),)
    page = words(render(view(result(baseline_unserved_kwh=unserved_kwh), assumptions=assumptions), ENGLISH))
    assert ("Left at zero" in page) == listed
    assert f"{key} 0 default" in page


def test_warnings_synthetic_weather_and_unconfirmed_presets_stand_beside_the_answer():
    notes = (
        Note("warning", say("Too windy."), "data/mast.csv"),
        Note("synthetic", say("Made up.")),
        Note("repair", say("Mended.")),
    )
    presets = {"ukraine/x": About(title="Petrol", as_of="2026-01", certainty="unconfirmed")}
    told = opening(result(notes=notes), presets=presets)
    for part in ("Too windy.", "Synthetic weather Made up.", "these presets: Petrol"):
        assert part in told
    assert "Mended." not in told


def test_the_page_says_what_the_answer_rests_on():
    assumptions = (
        Assumption("pv.capex_per_kw", {"value": 16500.5, "growth_rate": -0.02}, "typed", "config/roof.yaml"),
        Assumption("tariff.buy.price_per_kwh", 4.32, "preset", "ukraine/retail"),
        Assumption("pv.albedo", 0.2, "default"),
        Assumption("pv.life_years", None, "default", block=say("PV arrays"), omitted=RENEWAL),
    )
    notes = (
        Note("repair", say("Filled 3 hours."), "data/w.csv"),
        Note("credit", say("By {who}.", who="Open-Meteo (https://open-meteo.com/?a=1&b=2)"), "data/w.csv"),
    )
    presets = {"ukraine/retail": About(title="Retail", as_of="2024-06-01", certainty="reported")}
    page = render(view(result(notes=notes), "roof", (), assumptions, presets, {"data/w.csv": "ab" * 32}), ENGLISH)
    for part in (
        "pv.capex_per_kw value: 16,500.5; growth_rate: −0.02 typed config/roof.yaml",
        "tariff.buy.price_per_kwh 4.32 preset ukraine/retail, 1 Jun 2024, reported",
        "pv.albedo 0.2 default",
        "does not count them. PV arrays replacement",
        "data/w.csv SHA-256 abababababab Repaired Filled 3 hours.",
        "Run run-1",
    ):
        assert part in words(page)
    assert '<a href="https://open-meteo.com/?a=1&amp;b=2"' in page


def test_tables_of_years_and_months_have_totals():
    of = result()
    monthly = {terms.MONTH: np.arange(1, 13), terms.PV: np.full(12, 100.4), term_named("bill"): np.full(12, -50.0)}
    told = words(render(view(replace(of, tables={**of.tables, "monthly": monthly})), ENGLISH))
    assert "Start −1,000 – −1,000 −1,000 −1,000 1 · 2026 – 600 600 −400 −455" in told
    for part in ("Total −1,000 1,800 800 Inflows", "Dec 100 Total 1,205", "Dec −50 Total −600"):
        assert part in told


def test_a_sampling_error_stands_beside_its_estimate():
    told = words(render(view(result(npv_q50=480, npv_q50_error=12)), ENGLISH))
    assert "480 UAH ±12 UAH" in told
    assert told.count("12 UAH") == 1


def test_users_text_shows_as_typed():
    notes = (Note("credit", say("{who}", who=AWKWARD), AWKWARD),)
    assumptions = (Assumption("group", AWKWARD, "typed", AWKWARD),)
    page = render(view(result(notes=notes), AWKWARD, (), assumptions), replace(ENGLISH, title=AWKWARD))
    assert words(page).count(AWKWARD) == 7
    assert "<img" not in page


def test_figures_that_count_a_value_on_power_say_so_and_come_last():
    valued = term_named("unserved_avoided")
    ledger = {
        terms.INVESTMENT: np.array([-1000.0, 0]),
        terms.BILL_SAVED: np.array([0, 550.0]),
        valued: np.array([0, 880.0]),
    }
    page = words(render(view(result((-1000, 1430), ledger=ledger, cash_npv=-500, payback_years=0.7, bill=5)), ENGLISH))
    assert "1 · 2026 – 550 550 −450 −500 880" in page
    assert "Electricity bill 5.00 UAH Net present value, with the value put on power in outages 300 UAH" in page
    assert "Payback, with the value put on power in outages 0.7 years" in page


def test_a_changed_presets_note_moves_into_the_fold():
    presets = {"ukraine/x": About(title="Retail", as_of="2026-01", certainty="reported", note="It does not grow.")}
    assumptions = (Assumption("tariff.buy.price_per_kwh", 4, "typed", "a.yaml", label=say("Retail price")),)
    kept, changed = (
        words(
            render(view(result(), presets=presets, assumptions=assumptions, changed=keys), ENGLISH).partition(
                "<details"
            )[0]
        )
        for keys in ({}, {"ukraine/x": ["tariff.buy.price_per_kwh"]})
    )
    assert "It does not grow." in kept and "changes it" not in kept
    assert "It does not grow." not in changed and "This scenario changes it: Retail price." in changed
