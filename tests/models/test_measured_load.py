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


def test_a_file_behind_an_existing_battery_is_refused(metered, tmp_path):
    assert "does not show when" in refusal(metered, tmp_path, battery=IDEAL_BATTERY | {"existing": True})


def test_a_bill_for_a_month_without_the_grid_is_refused():
    dark = {"outages": {"evening": {"from": "00:00", "to": "24:00", "months": [2]}}}
    with pytest.raises(InputError, match="gives for February"):
        studied(merge(BILLED, {"grid": dark}))
