"""A load that a meter counted under outages."""

import calendar

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from support.analysis_cases import EVENING_OUTAGE, HOME, IDEAL_BATTERY, refusal, studied, warnings_of, write_sun
from wattworth.core.errors import InputError
from wattworth.scenario.merge import merge

DAYS = np.array(calendar.mdays[1:])
BILLS = {"monthly_kwh": (20 * DAYS).tolist(), "daily_shape": [1] * 24, "measured_under_outages": True}
"""What 1 kW leaves on the meter, when four hours of each day are dark."""
AWAY_IN_JANUARY = [0, *BILLS["monthly_kwh"][1:]]
BILLED = {**HOME, "pv": None, "load": BILLS, "grid": EVENING_OUTAGE}


def test_the_baseline_buys_what_the_bills_say():
    found = studied(BILLED).metrics
    assert (found["baseline_bill"], found["load_kwh"], found["unserved_kwh"]) == approx((7300 * 4, 8760, 1460))


@pytest.mark.parametrize(("stated", "warns"), [(None, True), (False, False)])
def test_otherwise_the_outages_come_off_the_bills(stated, warns):
    answer = studied(BILLED, load={"measured_under_outages": stated})
    assert answer.metrics["baseline_bill"] == approx(7300 * 4 * 20 / 24)
    assert ("measured_under_outages: true" in warnings_of(answer)) == warns


def test_each_month_and_zone_is_scaled_by_its_own_outages():
    load = {"monthly_night_kwh": (8 * DAYS).tolist()}
    tariff = {"buy": {"zones": [{"from": "23:00", "to": "07:00", "factor": 0.5}]}}
    answer = studied(BILLED, load=load, tariff=tariff, grid={"outages": {"evening": {"months": [1]}}})
    assert answer.tables["monthly"].baseline_bill.to_numpy() == approx(DAYS * (12 + 8 / 2) * 4)
    assert answer.metrics["load_kwh"] == approx(7300 + 31 * 4)


@pytest.mark.parametrize("scale_to", [None, (20 * DAYS).tolist()])
def test_the_bills_of_both_zones_hold_the_appliances(scale_to):
    appliances = {
        "fridge": {"rated_kw": 0.1, "critical": True},
        "office": {"rated_kw": 0.5, "hours": {"from": "09:00", "to": "18:00"}},
    }
    load = {"monthly_night_kwh": (8 * DAYS).tolist(), "appliances": appliances, "scale_to": scale_to}
    tariff = {"buy": {"zones": [{"from": "23:00", "to": "07:00", "factor": 0.5}]}}
    answer = studied(BILLED, load=load, tariff=tariff)
    assert (answer.metrics["baseline_bill"], answer.metrics["unserved_kwh"]) == approx((365 * 16 * 4, 146))
    assert not warnings_of(answer)


@pytest.mark.parametrize("source", ["boiler", "resistance"])
def test_they_hold_the_baselines_heating_and_not_the_projects(source):
    boiler = {"kind": "boiler", "pump_kw": 0.1, "fuel_price_per_unit": 1}
    heating = {"annual_kwh": 2000, "source": boiler if source == "boiler" else source, "replaces": boiler}
    answer = studied(BILLED, weather={"pvlib": "723170TYA.CSV"}, site=None, heating=heating)
    assert answer.metrics["baseline_bill"] == approx(7300 * 4)
    assert (answer.metrics["bill"] > 7300 * 4 + 1000) == (source == "resistance")


def test_appliances_that_take_far_more_than_the_bills_are_refused():
    with pytest.raises(InputError, match="take 7,300 kWh a year more than monthly_kwh has room for"):
        studied(BILLED, load={"appliances": {"pump": {"rated_kw": 2}}})


def test_a_fridge_in_a_month_without_a_bill_is_warned_of():
    answer = studied(BILLED, load={"monthly_kwh": AWAY_IN_JANUARY, "appliances": {"fridge": {"rated_kw": 0.1}}})
    assert "buys 62.0 kWh a year too much" in warnings_of(answer)
    assert answer.metrics["baseline_bill"] == approx((7300 - 620 + 62) * 4)


def test_off_the_grid_the_bills_hold_the_appliances_too():
    answer = studied(BILLED, load={"appliances": {"fridge": {"rated_kw": 0.1}}}, grid={"connected": False})
    assert answer.metrics["baseline_bill"] == approx(7300 * 4)


def test_a_bill_that_an_existing_plant_leaves_at_zero_is_warned_of(tmp_path):
    existing = {"pv": HOME["pv"] | {"existing": True}, "load": {"monthly_kwh": AWAY_IN_JANUARY}}
    assert "in these months: Jan." in warnings_of(studied(BILLED, write_sun(tmp_path), **existing))


@pytest.mark.parametrize(("hours", "warns"), [(16, True), (6, False)])
def test_a_month_that_is_raised_by_half_is_warned_of(hours, warns):
    answer = studied({**BILLED, "grid": {"outages": {"a": {"hours_per_day": hours, "months": [2]}}}})
    assert ("3.0 times a month's use (Feb)" in warnings_of(answer)) == warns


def test_an_existing_battery_has_already_put_its_hours_on_the_bills():
    # The meter counted 20 hours of the load, and the 2 kWh that the battery took back.
    found = studied(BILLED, battery=IDEAL_BATTERY | {"existing": True}).metrics
    assert (found["baseline_bill"], found["load_kwh"]) == approx((7300 * 4, 8760 * 0.9))


def test_existing_pv_has_already_taken_its_hours_off_them(tmp_path):
    # 20 hours of the load, less four of 0.5 kW.
    found = studied(BILLED, write_sun(tmp_path), pv=HOME["pv"] | {"dc_kw": 0.5, "existing": True}).metrics
    assert (found["baseline_bill"], found["load_kwh"]) == approx((7300 * 4, 8760 * 1.1))


def test_the_outlook_for_outages_does_not_change_what_was_wanted():
    def wanted(**keys):
        return studied({**BILLED, "grid": {"outages": {"a": {"hours_per_day": 6, **keys}}}}).metrics["load_kwh"]

    assert [wanted(), wanted(scale=2), wanted(until_year=2020)] == approx([7300 * 24 / 18] * 3)


@pytest.fixture
def metered(tmp_path):
    times = pd.date_range("2023-01-01", periods=8760, freq="h", tz="UTC")
    power = np.where((times.hour >= 18) & (times.hour < 22), 0, 1)
    pd.DataFrame({"time": times, "load_kw": power}).to_csv(tmp_path / "meter.csv", index=False)
    return {**BILLED, "load": {"file": "meter.csv", "measured_under_outages": True}}


def test_the_steps_in_which_a_meter_stood_still_get_the_usual_load(metered, tmp_path):
    answer = studied(metered, tmp_path)
    assert (answer.metrics["baseline_bill"], answer.metrics["unserved_kwh"]) == approx((7300 * 4, 1460))
    assert "no use in 1,460 h" in warnings_of(answer)


def test_so_do_those_that_were_partly_dark(metered, tmp_path):
    table = pd.read_csv(tmp_path / "meter.csv")
    table["load_kw"] = np.tile([1] * 18 + [0.5, 0, 0.5] + [1] * 3, 365)
    table.to_csv(tmp_path / "meter.csv", index=False)
    found = studied(metered, tmp_path, grid={"outages": {"evening": {"from": "18:30", "to": "20:30"}}}).metrics
    assert (found["baseline_bill"], found["unserved_kwh"]) == approx((365 * 22 * 4, 730))


def test_a_file_keeps_its_hours_when_an_appliance_in_it_is_listed(metered, tmp_path):
    office = {"rated_kw": 0.6, "hours": {"from": "09:00", "to": "17:00"}}
    answer = studied(metered, tmp_path, load={"appliances": {"office": office}})
    assert answer.tables["hourly"].load_kw.to_numpy() == approx(1)


def test_a_file_of_monthly_totals_knows_no_zones(tmp_path):
    rows = [f"2023-{month:02},{kwh}" for month, kwh in enumerate(BILLS["monthly_kwh"], 1)]
    (tmp_path / "bills.csv").write_text("\n".join(["month,load_kwh", *rows]))
    tariff = {"buy": {"zones": [{"from": "23:00", "to": "07:00", "factor": 0.5}]}}
    heater = {"rated_kw": 5, "hours": {"from": "01:00", "to": "03:00"}}
    load = {"file": "bills.csv", "daily_shape": [1] * 24, "measured_under_outages": True, "appliances": {"a": heater}}
    # The heater's 10 kWh at night leave 0.5 kW for the 20 hours with power.
    found = studied({**BILLED, "load": load}, tmp_path, tariff=tariff).metrics
    assert found["baseline_bill"] == approx(365 * (14 * 2 + 6 * 4))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"battery": IDEAL_BATTERY | {"existing": True}}, "does not show when"),
        ({"pv": HOME["pv"] | {"existing": True}}, "does not show when"),
        ({"load": {"scale_to": [9] * 12}}, "Remove scale_to"),
    ],
)
def test_a_file_that_cannot_tell_the_load_is_refused(metered, tmp_path, changes, words):
    assert words in refusal(metered, write_sun(tmp_path), **changes)


def test_so_is_one_whose_years_differ(metered, tmp_path):
    times = pd.date_range("2023-01-01", "2024-12-31 23:00", freq="h", tz="UTC")
    pd.DataFrame({"time": times, "load_kw": times.year - 2022}).to_csv(tmp_path / "meter.csv", index=False)
    with pytest.raises(InputError, match="differs from year to year"):
        studied(metered, tmp_path, load={"year": "each"})


def test_a_bill_for_a_month_without_the_grid_is_refused():
    dark = {"outages": {"evening": {"from": "00:00", "to": "24:00", "months": [2]}}}
    with pytest.raises(InputError, match="gives for February"):
        studied(merge(BILLED, {"grid": dark}))
