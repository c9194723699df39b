"""Backup, on loads and outages whose answers can be worked out by hand."""

import numpy as np
import pytest
from pytest import approx

from support.analysis_cases import EVENING_OUTAGE, HOME, IDEAL_BATTERY, chart, refusal, studied, warnings_of, write_sun
from support.prosumer_cases import Answer
from wattworth.core.errors import InputError
from wattworth.models.prosumer.headline import ProsumerHeadline
from wattworth.report.locales.messages import locale_for
from wattworth.scenario.merge import merge

FLAT = merge(HOME, {"pv": None, "grid": EVENING_OUTAGE, "battery": IDEAL_BATTERY})
"""1 kW, four dark hours each evening, and a battery that carries two of them."""
APPLIANCES = {
    "fridge": {"rated_kw": 0.2, "use_fraction": 0.5, "surge_factor": 5, "critical": True},
    "lights": {"rated_kw": 0.4, "hours": {"from": "17:00", "to": "23:00"}, "critical": True},
    "pump": {"rated_kw": 0.3, "hours": {"from": "05:00", "to": "06:00"}, "surge_factor": 2, "critical": True},
    "oven": {"rated_kw": 2, "hours": {"from": "19:00", "to": "20:00"}},
}
LISTED = merge(FLAT, {"load": {"constant_kw": 0, "appliances": APPLIANCES}})
ALWAYS_DOWN = {"outages": {"evening": {"from": "00:00", "to": "24:00"}}}
GENERATOR = {"rated_kw": 2, "fuel_price_per_l": 1}


def picked(answer, *names):
    return [answer.metrics[name] for name in names]


def verdict(answer):
    return str(ProsumerHeadline(answer.result, locale_for("en")).verdict()[0])


@pytest.mark.parametrize("step_minutes", [60, 15])
def test_darkness_begins_when_the_battery_is_empty(step_minutes):
    answer = studied(FLAT, battery={"capacity_kwh": 3.9}, step_minutes=step_minutes)
    assert picked(answer, "outage_hours", "unserved_hours", "worst_spell_hours") == approx([1460, 36.5, 0.1])


def test_a_battery_that_is_too_weak_leaves_the_whole_outage_dark():
    answer = studied(FLAT, battery={"capacity_kwh": 9, "power_kw": 0.75})
    assert picked(answer, "unserved_hours", "unserved_kwh", "autonomy_hours_q50") == approx([1460, 365, 0])


def test_standby_empties_the_battery_sooner_and_is_never_unserved():
    # 2 kWh last 1.6 h at 1.25 kW. The inverter then stops for 2.4 h.
    answer = studied(FLAT, inverter={"rated_kw": 9, "standby_kw": 0.25})
    assert picked(answer, "unserved_hours", "unserved_kwh", "autonomy_hours_q50") == approx([876, 876, 1.6])
    assert picked(answer, "bill", "baseline_bill") == approx([365 * 21.6 * 1.25 * 4, 365 * 20 * 4])


def test_standby_alone_starts_no_generator_and_makes_no_dark_hour():
    load = {"constant_kw": 0, "appliances": {"kettle": {"rated_kw": 1, "hours": {"from": "07:00", "to": "08:00"}}}}
    answer = studied(FLAT, load=load, inverter={"rated_kw": 9, "standby_kw": 1}, generator=GENERATOR)
    assert picked(answer, "unserved_hours", "unserved_kwh", "generator_hours") == [0, 0, 0]


@pytest.mark.parametrize(
    ("changes", "warns"),
    [({}, True), ({"inverter": {"rated_kw": 9, "standby_kw": 0}}, False), ({"grid": None}, False)],
)
def test_unstated_standby_is_warned_of_where_a_battery_meets_outages(changes, warns):
    assert ("inverter.standby_kw" in warnings_of(studied(FLAT, **changes))) == warns


def test_only_critical_appliances_are_wanted_in_an_outage():
    answer = studied(LISTED, battery={"capacity_kwh": 1})
    found = picked(answer, "shed_kwh", "baseline_unserved_kwh", "unserved_hours")
    assert found == approx([365 * 2, 365 * 4 * 0.5, 365 * 2])
    # From 17:00 the fridge and the lights take 0.5 kW. From 23:00 the fridge and the pump take 1 kWh in 7 hours.
    assert answer.metrics["autonomy_hours_min"] == approx(2)


def test_the_peak_is_of_appliances_that_can_run_together():
    answer = studied(LISTED, inverter={"rated_kw": 2, "standby_kw": 0})
    assert picked(answer, "critical_peak_kw", "power_margin_kw") == approx([0.4 + 5 * 0.2, 0.6])
    assert not warnings_of(answer)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"inverter": {"rated_kw": 1}}, "To start fridge, up to 1.4 kW is wanted, but inverter.rated_kw is 1 kW"),
        ({"battery": {"power_kw": 0.55}}, "With lights running, up to 0.6 kW is wanted, but battery.power_kw is 0.55"),
        ({"generator": GENERATOR | {"rated_kw": 1.3}}, "fridge, up to 1.4 kW is wanted, but generator.rated_kw is 1.3"),
    ],
)
def test_a_rating_below_the_peak_is_named_with_the_appliance(changes, words):
    assert words in warnings_of(studied(LISTED, **changes))


def test_a_backup_that_cannot_run_its_load_promises_no_hours():
    answer = studied(LISTED, inverter={"rated_kw": 0.55})
    assert verdict(answer) == "It is too weak to run lights in an outage."
    tiles = [term.name for term in ProsumerHeadline(answer.result, locale_for("en")).key_metrics()]
    assert tiles == ["capex", "critical_peak_kw", "power_margin_kw"] and "too few" in answer.notes["unserved_hours"]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"generator": GENERATOR | {"rated_kw": 0.55}}, "The generator alone is too weak for lights"),
        (
            {"battery": {"capacity_kwh": 1, "existing": True}, "generator": GENERATOR | {"capex_fixed": 999}},
            "there already",
        ),
    ],
)
def test_the_verdict_says_what_its_time_rests_on(changes, words):
    assert words in verdict(studied(LISTED, **changes))


def test_scale_to_leaves_critical_appliances_their_power():
    load = {"scale_to": [150] * 12, "appliances": {"lights": None, "pump": None}}
    answer = studied(LISTED, load=load)
    assert picked(answer, "load_kwh", "autonomy_hours_min", "autonomy_hours_q50") == approx([1800, 20, 20])
    with pytest.raises(InputError, match=r"50 kWh for January, but the critical appliances take 74\.4"):
        studied(LISTED, load=load | {"scale_to": [50] * 12})


def test_scale_to_that_moves_the_night_is_warned_of():
    bills = {"monthly_kwh": [300] * 12, "monthly_night_kwh": [150] * 12, "scale_to": [300] * 12}
    assert "turns the night's 1,800 kWh" in warnings_of(studied(LISTED, load=bills))


def test_a_standby_in_watts_is_refused():
    with pytest.raises(InputError, match=r"write 0\.025"):
        studied(FLAT, inverter={"rated_kw": 2, "standby_kw": 25})


@pytest.mark.parametrize(
    ("load", "warns"), [({"annual_kwh": 2000}, True), ({"scale_to": [200] * 12}, False), ({"constant_kw": 1}, False)]
)
def test_critical_appliances_on_top_of_bills_are_warned_of(load, warns):
    assert ("added on top" in warnings_of(studied(LISTED, load=load))) == warns


def test_an_hour_costs_the_loss_over_the_discounted_hours():
    answer = studied(FLAT, discount_rate=0.1, inverter={"rated_kw": 9, "standby_kw": 0})
    annuity = (1 - 1.1**-3) / 0.1
    # Each hour that is covered is also a kWh that is bought.
    assert answer.metrics["cost_per_hour_covered"] == approx(2000 / (730 * annuity) + 4)
    said = "In an outage it typically carries the whole load for 2 h. Of 1,460 h without power, 730 h remain."
    said += " Each hour that it covers costs 5.10 UAH."
    assert verdict(answer).split() == said.split()


def test_the_page_says_why_a_generator_carries_so_little():
    answer = studied(FLAT, battery=None, generator=GENERATOR | {"hours": {"from": "08:00", "to": "20:00"}})
    assert "The generator may run only from 08:00 to 20:00." in verdict(answer)
    paragraphs = ProsumerHeadline(answer.result, locale_for("en")).details()
    said = " ".join(str(sentence) for paragraph in paragraphs for sentence in paragraph)
    assert "The grid is down from 18:00 to 22:00." in said and "no backup at all" in said


def test_an_hour_has_no_cost_where_the_system_pays_or_covers_nothing(tmp_path):
    pays = studied(HOME, write_sun(tmp_path), grid=EVENING_OUTAGE, battery=IDEAL_BATTERY, pv={"capex_per_kw": 1})
    for answer, words in ((pays, "pays anyway"), (studied(FLAT, grid=None), "avoids no hours")):
        metric = answer.result.metrics["cost_per_hour_covered"]
        assert metric.value is None and words in str(metric.note)


def test_each_household_bears_an_equal_share():
    answer = studied(FLAT, model={"households": 8})
    assert picked(answer, "capex_per_household", "monthly_cost_per_household") == approx(
        [250, (2000 + 3 * 730 * 4) / 36 / 8]
    )


def test_the_worst_year_has_the_faded_battery():
    answer = studied(FLAT, battery={"fade_rate": 0.2})
    left = 4 - 2 * 0.8**2
    found = picked(answer, "unserved_hours", "worst_unserved_hours", "worst_unserved_kwh", "worst_spell_hours")
    assert found == approx([730, 365 * left, 365 * left, left])


@pytest.mark.parametrize(("months", "hours"), [([12, 1], 62 * 24 - 2), (None, 3 * 8760 - 2)])
def test_a_spell_runs_on_over_new_year(months, hours):
    answer = studied(FLAT, grid=merge(ALWAYS_DOWN, {"outages": {"evening": {"months": months}}}))
    assert answer.metrics["worst_spell_hours"] == approx(hours)


def test_sizing_warns_of_a_limit_that_holds_only_at_first():
    def sized(metric):
        sizing = {"vary": {"battery.capacity_kwh": [2, 4, 7]}, "minimise": "capex", "require": {metric: {"max": 0}}}
        return studied(FLAT, battery={"fade_rate": 0.2}, sizing=sizing)

    at_first, throughout = sized("unserved_hours"), sized("worst_unserved_hours")
    assert at_first.metrics["battery.capacity_kwh"] == 4 and "worst_unserved_hours" in warnings_of(at_first)
    assert throughout.metrics["battery.capacity_kwh"] == 7 and "in year 1" not in warnings_of(throughout)


def test_autonomy_is_found_for_each_design_once_an_analysis_names_it():
    sizing = {"vary": {"battery.capacity_kwh": [2, 13, 20]}, "minimise": "capex"}
    assert "autonomy_hours_min" not in studied(FLAT, sizing=sizing).tables["designs"]
    answer = studied(FLAT, sizing=sizing | {"require": {"autonomy_hours_min": {"min": 12}}})
    assert answer.tables["designs"].autonomy_hours_min.tolist() == approx([2, 13, 20])
    assert answer.metrics["battery.capacity_kwh"] == 13


def test_the_quantiles_of_autonomy_are_over_the_hours_at_which_the_grid_may_fail():
    # 2 kWh last half an hour from 12:00, an hour from 13:00 to 16:00, 1.25 h from 11:00, and 2 h from the other 18.
    appliances = {
        "oven": {"rated_kw": 3, "hours": {"from": "12:00", "to": "13:00"}},
        "heater": {"rated_kw": 1, "hours": {"from": "13:00", "to": "17:00"}},
    }
    answer = studied(FLAT, load={"appliances": appliances}, battery={"power_kw": 4})
    assert picked(answer, "autonomy_hours_min", "autonomy_hours_q10", "autonomy_hours_q50") == approx([0.5, 1, 2])


@pytest.mark.parametrize(("town", "hours"), [("lviv", 257.02), ("dnipro", 1424.25)])
def test_a_preset_of_outages_gives_its_record_s_hours(town, hours):
    # The record's hours a day times each month's days, with the autumn assumed. Seven months round to the half hour.
    answer = studied(HOME, pv=None, battery=IDEAL_BATTERY, extends=f"ukraine/outages-{town}-winter-2026")
    assert answer.metrics["outage_hours"] == approx(hours, abs=7 * 0.25)


def test_autonomy_counts_the_sun_and_stops_at_14_days(tmp_path):
    # Four hours of 2 kW: a cut at 10:00 has the sun and 2 kWh, and one at 14:00 the 2 kWh alone.
    answer = studied(FLAT, write_sun(tmp_path), pv=HOME["pv"] | {"dc_kw": 2})
    winter = chart(answer, "autonomy").layers[0]
    lasting = np.interp([1.9, 2.5, 5.5, 7.5], winter.x, winter.y)
    assert lasting == approx(np.array([24, 6, 3, 1]) / 24)
    assert studied(FLAT, generator=GENERATOR).metrics["autonomy_hours_min"] == 14 * 24


def heated(critical, **changes):
    boiler = {"kind": "boiler", "fuel_price_per_unit": 10, "calorific_value_mj_per_unit": 36, "pump_kw": 0.1}
    heating = {"annual_kwh": 1, "source": boiler | {"existing": True}, "critical": critical}
    columns = {"heating_kw": 0.1, "heating_fuel_kwh": 5}
    return Answer({"heating": heating, "grid": EVENING_OUTAGE, **changes}, load_kw=1.1, heating=columns)


@pytest.mark.parametrize(("critical", "capacity_kwh", "hours"), [(True, 0.3, 3), (False, 2.2, 2)])
def test_a_boiler_burns_only_while_its_pump_has_power(critical, capacity_kwh, hours):
    answer = heated(critical, battery=IDEAL_BATTERY | {"capacity_kwh": capacity_kwh})
    assert answer["unserved_hours"] == approx(365 * (4 - hours))
    assert answer["shed_kwh"] == approx(1460 * critical)
    assert answer.ledger["heating_fuel"][1] == approx(-365 * hours * 5)


def test_a_heat_pump_is_not_credited_with_gas_that_a_dark_boiler_would_not_burn():
    boiler = {"kind": "boiler", "fuel_price_per_unit": 10, "calorific_value_mj_per_unit": 36}
    columns = {"heating_kw": 1, "heating_fuel_kwh": 0, "baseline_heating_kw": 0, "baseline_heating_fuel_kwh": 5}

    def saved(**keys):
        heating = {"annual_kwh": 1, "source": "heat_pump", "replaces": boiler | keys}
        return Answer({"heating": heating, "grid": EVENING_OUTAGE}, load_kw=2, heating=columns).ledger["heating_fuel"]

    assert (saved()[1], saved(needs_power=False)[1]) == approx((365 * 20 * 5, 8760 * 5))


RANDOM = {"outages": {"evening": None, "random": {"hours_per_day": 6, "year_count": 2}}}


def test_project_years_cycle_through_the_random_ones_and_risk_draws_among_them():
    answer = studied(FLAT, grid=RANDOM, risk={"draws": 16})
    assert answer.metrics["outage_hours"] == 6 * 365
    _, first, second, third = answer.tables["yearly"].unserved_hours
    assert first == approx(third, abs=2) and abs(first - second) > 2
    draws = answer.tables["draws"]
    assert draws.unserved_hours.tolist() == approx(
        [(first, second)[years[0] - 1] for years in draws.outage_years], abs=2
    )
    assert picked(answer, "unserved_hours_q10", "unserved_hours_q90") == approx(sorted([first, second]), abs=2)
    assert answer.metrics["unserved_hours_q50_error"] > abs(first - second) / 4


def random(**keys):
    return {"grid": merge(RANDOM, {"outages": {"random": keys}})}


@pytest.mark.parametrize(("hours", "warns"), [(300, True), (100, False)])
def test_spells_that_no_month_can_hold_are_warned_of(hours, warns):
    assert ("mean_off_hours asks" in warnings_of(studied(FLAT, **random(mean_off_hours=hours)))) == warns


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (random(hours_per_day=25), "a month's hours over its days"),
        (random(hours_per_day=[4, 2]), "12"),
        (random(scale=5), "makes 30 hours a day without power.\n  Write at most 4."),
        (random(days="weekdays"), "cannot be given with hours_per_day"),
        (random(persistence=1), "persistence"),
        (random(off_hours=2, on_hours=4), "Keep one of them"),
        (
            {"grid": {"outages": {"a": {"hours_per_day": 1}, "b": {"hours_per_day": 2}}}},
            "a or b another seed",
        ),
        ({"load": LISTED["load"], "grid": {"critical_load_fraction": 0.5}}, "load.appliances.fridge.critical is true"),
        ({"load": {"appliances": {"a": {"rated_kw": 1, "surge_factor": 0.5}}}}, "surge_factor"),
        ({"load": {"measured_under_outages": True}}, "the load has no measured totals"),
    ],
)
def test_impossible_settings_are_refused_with_the_fix(changes, words):
    assert words in refusal(FLAT, **changes)
