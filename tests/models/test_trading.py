import re

import numpy as np
import pytest
from pytest import approx

from support.analysis_cases import HOME, planned, refusal, studied, write_sun
from support.prosumer_cases import IDEAL_BATTERY, UTC_2023, Answer, between, case_of
from support.trading_cases import MARKET, prices
from wattworth.analyses.steps import steps_of
from wattworth.core.charts import Line
from wattworth.core.errors import InputError
from wattworth.engine.appraisal import appraise_designs
from wattworth.models.prosumer.headline import ProsumerHeadline
from wattworth.report.locales.messages import locale_for

NIGHT = {"buy": {"zones": [{"from": "00:00", "to": "06:00", "factor": 0.5}]}}
PLANS = ("optimal", "day_ahead")


def battery(strategy="optimal", **more):
    return {"battery": IDEAL_BATTERY | {"capacity_kwh": 5, "strategy": strategy} | more}


def regime(**more):
    return {"sell": {"market": {"netting": "hourly", "price_per_kwh": 3} | more}}


def test_the_battery_moves_its_capacity_from_night_to_day():
    answer = Answer({**battery(), "tariff": NIGHT})
    assert answer["battery_saving"] == approx(365 * 5 * 2) == answer["baseline_bill"] - answer["bill"]
    assert "do not promise" in answer.warnings and "fall short" not in answer.warnings


def test_day_ahead_lacks_only_a_forecast_for_its_first_night():
    assert Answer({**battery("day_ahead"), "tariff": NIGHT})["battery_saving"] == approx(364 * 5 * 2, abs=10)


def test_the_saving_is_the_batterys_alone():
    answer = Answer({**battery("self_consumption"), "pv": {"dc_kw": 3}, "tariff": regime()})
    assert answer["battery_saving"] == approx(365 * 5 * (4 - 3))
    assert Answer({})["battery_saving"] is None
    assert "no bill" in Answer({**battery("self_consumption"), "grid": {"connected": False}}).note("battery_saving")


@pytest.mark.parametrize(("wear", "saving"), [(1.9, 3650), (2.1, 0)])
def test_wear_steers_the_plan_and_is_not_booked(wear, saving):
    answer = Answer({**battery(wear_cost_per_kwh=wear), "tariff": NIGHT})
    assert (answer["battery_saving"], answer["npv"]) == approx((saving, saving / 1.1))


def test_each_year_is_planned_on_its_own_prices_with_network_and_tax():
    """A kWh costs 1 + 1 at night. The evening's 3 leaves 1.5 after tax, and twice that a year later."""
    table = {"per_kwh": [[3 * (hour == 20) for hour in range(24)]] * 12, "growth_rate": 1 - 1e-9}
    tariff = {"buy": {"price_per_kwh": 1, "network_price_per_kwh": 1}}
    tariff["sell"] = {"market": {"netting": "hourly", "price_table": table, "tax_rate": 0.5}}
    answer = Answer({**battery(may_export=True), "years": 2, "tariff": tariff}, load_kw=0)
    assert answer.yearly["bill"][1:] == approx([0, -365 * 5 * (3 - 2)])
    assert answer.hourly["buy_price_per_kwh"] == approx(2)
    assert answer.hourly["sell_price_per_kwh"] == approx(1.5 * between(20, 21))


def test_without_netting_own_output_costs_the_purchase_price():
    """All output is sold anyway, so the battery charges at night and not at noon."""
    answer = Answer({**battery(), "pv": {"dc_kw": 3}, "tariff": NIGHT | regime(netting="none")})
    assert answer["bill"] == approx(365 * (11 * 2 + 13 * 4 - 12 * 3))


def test_under_monthly_netting_a_lossy_battery_rests():
    changes = {
        **battery(charge_efficiency=0.9),
        "pv": {"dc_kw": 3},
        "tariff": regime(netting="monthly", price_per_kwh=1),
    }
    answer = Answer(changes)
    assert (answer["bill"], answer["battery_cycles"]) == approx((365 * 12 * 4, 0))
    assert "tariff.sell.market.netting" in answer.warnings and "fall short" in answer.warnings


@pytest.mark.parametrize(
    ("tariff", "words"),
    [
        ({"buy": {"tiers": [{"up_to_kwh": 100, "price_per_kwh": 1}]}}, "tariff.buy.tiers"),
        (regime(payout="credit", credit_months=0, price_per_kwh=3.9), "tariff.sell.market.payout"),
        (regime(price_per_kwh=5), "sold for more than it costs"),
    ],
)
def test_a_plan_that_is_not_exact_says_so(tariff, words):
    warnings = Answer({**battery("day_ahead"), "pv": {"dc_kw": 9}, "tariff": tariff}).warnings
    assert words in warnings and "may fall short" in warnings


def test_a_merchant_needs_no_load_and_is_paid_to_charge():
    price = np.where(UTC_2023.hour == 12, -1.0, 2.0)
    answer = Answer({**battery(may_export=True), "load": None, "tariff": MARKET}, load_kw=0, **prices(price, price))
    assert answer["bill"] == approx(-365 * 5 * 3)
    assert "negative price" in answer.warnings


PLANT = {"load": None, "pv": {"dc_kw": 2}, "tariff": {"buy": None, **regime()}}
EVENING_PEAK = {"price_per_kwh": None, "price_table": {"per_kwh": [[3] * 20 + [7] * 4] * 12}}


def test_a_plant_that_only_sells_needs_no_purchase_price():
    assert Answer(PLANT, load_kw=0)["bill"] == approx(-365 * 8 * 3)
    storing = PLANT | battery(may_export=True, may_charge_from_grid=False)
    answer = Answer(storing | {"tariff": {"buy": None, **regime(**EVENING_PEAK)}}, load_kw=0)
    assert (answer["bill"], answer["imported_kwh"]) == approx((-365 * (3 * 3 + 5 * 7), 0))
    assert "buy_price_per_kwh" not in answer.hourly and "fall short" not in answer.warnings


def test_its_standby_does():
    with pytest.raises(InputError, match=r"tariff\.buy is missing, but inverter\.standby_kw"):
        Answer(PLANT | {"inverter": {"rated_kw": 2, "standby_kw": 0.02}}, load_kw=0)


@pytest.mark.parametrize(
    ("changes", "is_told"),
    [
        ({}, True),
        ({"load_kw": 3}, False),
        ({"load_kw": 3, "capex_per_kwh": 20_000}, False),
        ({"load_kw": 3, "capex_per_kwh": 10_000}, True),
    ],
)
def test_fixed_rules_tell_what_day_ahead_would_save_if_that_is_5_percent(changes, is_told):
    """It saves 10 a day. That is 12% of the bill at 1 kW and 4% at 3 kW, and 7% of a battery for 50,000."""
    own = battery("self_consumption", capex_per_kwh=changes.get("capex_per_kwh", 0))
    warnings = Answer({**own, "tariff": NIGHT}, load_kw=changes.get("load_kw", 1)).warnings
    assert ("Planned by the prices, it would save 3,6" in warnings) == is_told


EVENINGS = {"grid": {"outages": {"daily": {"from": "20:00", "to": "22:00"}}}}
GENERATOR = {"generator": {"rated_kw": 1, "fuel_price_per_l": 10, "idle_fuel_l_per_kw_hour": 0, "fuel_l_per_kwh": 0.5}}


@pytest.mark.parametrize(
    ("more", "words"),
    [
        (
            {},
            "save 9,4.. UAH more in the first year, wear apart.* It would also leave 7.. h",
        ),
        (GENERATOR, "save 5,8"),
    ],
)
def test_they_count_the_fuel_or_darkness_that_a_plan_would_add(more, words):
    """The rules keep 2 kWh of the sun for the outage. The plan sells those at 13, and 5 a kWh of fuel then burns."""
    tariff = {"buy": {"price_per_kwh": 1}, **regime(price_per_kwh=None, price_table={"per_kwh": [[13] * 24] * 12})}
    changes = {**battery("self_consumption", capacity_kwh=2, reserve_fraction=0), "pv": {"dc_kw": 1}, "tariff": tariff}
    warnings = Answer(changes | EVENINGS | more, load_kw=between(20, 22)).warnings
    assert re.search(words, warnings)


@pytest.mark.parametrize("more", [GENERATOR, {"grid": EVENINGS["grid"] | {"unserved_cost_per_kwh": 5}}])
@pytest.mark.parametrize(("sale_price", "bill"), [(4, -365 * 2 * 4), (6, -365 * 4 * 6)])
def test_optimal_keeps_the_rules_unless_its_lower_bill_pays_for_the_outages(more, sale_price, bill):
    """It would sell the 2 kWh that the rules keep for an outage, in which each is worth 5."""
    own = battery(capacity_kwh=2, reserve_fraction=0, may_charge_from_grid=False)
    tariff = {"buy": {"price_per_kwh": 1}, **regime(price_per_kwh=sale_price)}
    answer = Answer(own | {"pv": {"dc_kw": 1}, "tariff": tariff} | EVENINGS | more, load_kw=between(20, 22))
    assert answer["bill"] == approx(bill)
    assert ("they hold in its place" in answer.warnings) == (sale_price == 4)
    assert ("The plan leaves 730 h more" in answer.warnings) == (sale_price == 6 and more is not GENERATOR)


@pytest.mark.parametrize("limit", [None, 1000])
def test_it_keeps_a_plan_whose_higher_bill_spares_more_fuel(limit):
    """The rules meet the outage with an empty battery. The plan buys 2 kWh for it at night, which spare fuel for 10."""
    grid = EVENINGS["grid"] | {"import_limit_kw": limit}
    changes = battery(capacity_kwh=2, reserve_fraction=0) | GENERATOR | {"grid": grid, "tariff": NIGHT}
    answer = Answer(changes, load_kw=between(20, 22))
    assert (answer["bill"], answer["fuel_l"]) == approx((365 * 2 * 2, 0))


def test_a_plan_that_loses_to_the_rules_or_rests_for_its_wear_is_told():
    warnings = Answer({**battery(wear_cost_per_kwh=9000), "pv": {"dc_kw": 3}}).warnings
    assert (
        "fixed rules for the battery, the first year would cost 7,300 UAH less" in warnings
        and "The battery rests" in warnings
    )


def test_they_tell_a_plant_to_sell_from_its_battery():
    plant = PLANT | battery("self_consumption") | {"tariff": {"buy": None, **regime(**EVENING_PEAK)}}
    assert re.search(
        "would save 7,3.* takes battery.strategy: day_ahead, may_export: true", Answer(plant, load_kw=0).warnings
    )


def test_a_table_row_or_a_battery_of_size_zero_is_told_without_a_figure():
    rules = battery("self_consumption")
    assert "battery.strategy" in Answer({**battery("self_consumption", capacity_kwh=0), "tariff": NIGHT}).warnings
    assert "battery.strategy" in str(appraise_designs(case_of({**rules, "tariff": NIGHT})).notes[0])
    assert "battery.strategy" not in Answer(rules).warnings + Answer({"tariff": NIGHT}).warnings


def page_of(answer):
    paragraphs = ProsumerHeadline(answer.result, locale_for("en")).details()
    return " ".join(str(sentence) for paragraph in paragraphs for sentence in paragraph)


CAR = {"load": {"flexible": {"car": {"kwh_per_day": 4, "rated_kw": 4, "hours": {"from": "01:00", "to": "07:00"}}}}}


def test_the_page_gives_the_batterys_saving_and_names_the_loads_that_wait():
    assert re.search(r"The battery alone saves 3,650\sUAH", page_of(Answer({**battery(), "tariff": NIGHT})))
    assert "battery alone" not in page_of(Answer(battery()))
    assert "These loads wait for the grid: electric car. Nothing else is switched off" in page_of(
        Answer(CAR | EVENINGS)
    )


@pytest.mark.parametrize(("from_grid", "price", "is_told"), [(True, 5, True), (False, 5, False), (True, 3, False)])
def test_reselling_the_grids_energy_at_a_gain_is_told(from_grid, price, is_told):
    own = battery(may_export=True, may_charge_from_grid=from_grid)
    answer = Answer({**own, "pv": {"dc_kw": 3}, "tariff": regime(price_per_kwh=price)})
    assert ("may resell" in answer.warnings) == is_told
    assert ("buys and sells again" in answer.note("self_sufficiency_fraction")) == from_grid


@pytest.mark.parametrize("netting", ["hourly", "monthly"])
def test_a_smart_load_says_that_it_does_not_count_netting(netting):
    warnings = Answer(CAR | {"pv": {"dc_kw": 3}, "tariff": regime(netting=netting)}).warnings
    assert ("Smart loads go by the stated prices" in warnings) == (netting == "monthly")


def test_draws_over_a_price_are_shared_among_jobs_only_where_each_is_planned(tmp_path):
    risk = {"draws": 20_000, "vary": {"tariff.buy.price_per_kwh": {"uniform": [1, 3]}}}
    ruled, optimal = (
        len(steps_of(planned(HOME, write_sun(tmp_path), risk=risk, **battery(each))))
        for each in ("self_consumption", "optimal")
    )
    assert ruled == 1 < optimal


def test_the_weeks_show_prices_that_vary():
    def strips(answer):
        week = next(chart for chart in answer.result.charts if chart.name == "winter_week")
        return {str(line.label): set(line.y) for line in week.layers if isinstance(line, Line) and line.strip}

    found = strips(Answer({"pv": {"dc_kw": 2}, "tariff": NIGHT | regime(tax_rate=0.5)}))
    assert found == {"Purchase price": {2, 4}, "Sale price": {1.5}}
    assert not strips(Answer({}))


NO_BUYING = {"load": None, "tariff": {"buy": None, **regime()}}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (
            battery("self_consumption", may_export=True),
            "battery.may_export is read only by a plan.*strategy: day_ahead",
        ),
        (battery("self_consumption", may_charge_from_grid=False), "battery.may_charge_from_grid is read only"),
        (battery("self_consumption", wear_cost_per_kwh=1), "battery.wear_cost_per_kwh is read only"),
        (battery(charge_in_cheap_hours=True) | {"tariff": NIGHT}, "battery.charge_in_cheap_hours is a fixed rule"),
        (battery() | {"grid": {"connected": False}}, "no prices to follow.*self_consumption"),
        (battery(may_export=True), "no regime under which to sell"),
        (battery(may_export=True) | {"tariff": regime(netting="none")}, "netting: none.*Write netting: hourly"),
        (battery(may_charge_from_grid=False) | {"pv": None}, "would never charge"),
        (battery(may_charge_from_grid=False) | NO_BUYING, "would never discharge"),
        (battery() | NO_BUYING, "tariff.buy is missing.*may_charge_from_grid: false"),
        (battery("self_consumption") | NO_BUYING | {"tariff": {"buy": None, **regime(netting="none")}}, "is bought"),
        ({"tariff": NO_BUYING["tariff"]}, "tariff.buy is missing, and prices have no default"),
        (battery() | {"pv": None, "load": None}, "only trades needs may_export"),
    ],
)
def test_contradictions_are_refused_with_the_fix(tmp_path, changes, words):

    assert re.search(words, refusal(HOME, write_sun(tmp_path), **changes), re.DOTALL)


@pytest.mark.parametrize("strategy", PLANS)
def test_sizing_finds_the_load_that_can_be_moved_and_equals_its_plain_run(tmp_path, strategy):
    """Each kWh up to the day's 18 saves 730 a year, and costs 1,000."""
    home = HOME | {"pv": None, "tariff": {"buy": NIGHT["buy"] | {"price_per_kwh": 4}}}
    home |= battery(strategy, capex_per_kwh=1000)
    sizing = {"vary": {"battery.capacity_kwh": [0, 6, 12, 18, 24]}, "maximise": "npv"}
    sized, plain = studied(home, sizing=sizing), studied(home, battery={"capacity_kwh": 18})
    assert sized.metrics["battery.capacity_kwh"] == 18
    assert sized.tables["designs"]["npv"].max() == sized.metrics["npv"] == plain.metrics["npv"]
    assert plain.metrics["npv"] == approx(18 * (3 * 730 - 1000), rel=0.01)


@pytest.mark.parametrize("strategy", PLANS)
def test_solving_and_risk_plan_each_price_anew(tmp_path, strategy):
    """With a wear of 1, it trades only above a price of 2, and then saves half of that on 5 kWh a day."""
    home = HOME | {"pv": None, "tariff": {"buy": NIGHT["buy"] | {"price_per_kwh": 4}}}
    home |= battery(strategy, capex_per_kwh=3 * 365 * 1.5, wear_cost_per_kwh=1)
    key = "tariff.buy.price_per_kwh"
    solved = studied(home, solve={"vary": key, "between": [2.1, 9], "until": {"npv": 0}})
    assert solved.metrics[key] == approx(3, rel=0.01)
    draws = studied(home, risk={"draws": 16, "vary": {key: {"uniform": [1, 3]}}}).tables["draws"]
    expected = np.where(draws[key] > 2, 365 * 5 * draws[key] / 2, 0)
    assert draws["battery_saving"].to_numpy() == approx(expected, rel=0.01)
