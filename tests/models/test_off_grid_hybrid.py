import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from support.model_cases import (
    WEATHER,
    YEAR,
    chart,
    energy_of,
    item,
    metrics_of,
    published_rows,
    refusal,
    result_of,
    shipped_part,
)
from wattworth.core.calendar.timeline import Timeline
from wattworth.core.errors import InputError

PAPER = shipped_part("off-grid")
WEIGHT = 0.5 + (1 - 1.11**-24) / 0.11 + 0.5 * 1.11**-25
SOLAR = {"weather": WEATHER, "pv.dc_kw": 4, "model.generation_kwh_per_year": None}
HOURLY = SOLAR | {"load.constant_kw": 1, "model.consumption_kwh_per_year": None}
# Twelve hours of sun, in which 4 kW of PV meet the load of 1 kW and leave as much again.
DAYS = energy_of(pv=0.5 * (YEAR.hour < 12), load=1)
LOSSLESS = {"charge_efficiency": 1, "discharge_efficiency": 1, "min_soc_fraction": 0, "initial_soc_fraction": 0}


@pytest.mark.parametrize("row", published_rows("off_grid_hybrid.csv"), ids=lambda row: f"{row['npv_uah']:.0f}")
def test_the_published_table(row):
    design = {"model.capex": row["capex_uah"], "model.generation_kwh_per_year": row["generation_kwh_per_year"]}
    by_rate = metrics_of(PAPER, design | {"discount_rate": row["discount_rate"]})
    by_share = metrics_of(PAPER, design | {"model.financing.equity_fraction": round(row["discount_rate"] / 0.11, 2)})
    for metrics in (by_rate, by_share):
        assert metrics["npv"] == pytest.approx(row["npv_uah"], abs=0.0051)
        assert metrics["profitability_index"] == pytest.approx(row["profitability_index"], abs=0.0051)
        if not math.isnan(row["lcoe_uah_per_kwh"]):
            assert metrics["lcoe"] == pytest.approx(row["lcoe_uah_per_kwh"], abs=0.0051)
        assert metrics["lcoe_generated"] == pytest.approx(metrics["lcoe"] * 2400 / row["generation_kwh_per_year"])


def test_the_first_and_last_years_count_half():
    result = result_of(PAPER, {"years": 2})
    assert item(result, "bill_saved") == pytest.approx([5184, 10_368, 5184])
    assert item(result, "decommissioning") == pytest.approx([0, 0, -0.05 * 401_346])


@given(st.floats(0, 0.3), st.floats(0, 0.3), st.integers(1, 40))
def test_the_npv_is_zero_when_the_price_is_the_lcoe(early, late, years):
    changes = {"discount_rate": {2024: early, 2027: late}, "years": years}
    at_cost = metrics_of(PAPER, changes | {"model.retail_price_per_kwh": metrics_of(PAPER, changes)["lcoe"]})
    assert (at_cost["npv"], at_cost["profitability_index"]) == pytest.approx((0, 1), abs=1e-6)


@pytest.mark.parametrize(("capex", "share"), [(401_346, 0.10), (554_032, 0.13), (859_880, 0.44), (1_114_846, 0.57)])
def test_the_share_of_equity_follows_from_the_cap(capex, share):
    metrics = metrics_of(PAPER, {"model.capex": capex, "model.financing": {}, "discount_rate": None})
    assert metrics["equity_fraction"] == pytest.approx(share, abs=0.005)
    assert metrics["wacc_rate"] == pytest.approx(0.11 * metrics["equity_fraction"])


def test_a_free_loan_lowers_the_papers_npv_but_raises_that_of_the_owner():
    own, lent = (metrics_of(PAPER, {"model.capex": 859_880} | loan) for loan in ({}, {"model.financing": {}}))
    assert lent["npv"] < own["npv"]
    assert lent["equity_npv"] == pytest.approx(own["npv"] + 480_000 - 96_000 * (1 - 1.11**-5) / 0.11)


def test_households_share_the_plant_and_each_bring_a_loan():
    big = {"model.capex": 1_114_846, "model.generation_kwh_per_year": 44_362}
    alone, shared = (metrics_of(PAPER, big | {"model.households": count}) for count in (1, 10))
    assert shared["npv"] - alone["npv"] == pytest.approx(9 * 2400 * 4.32 * WEIGHT)
    assert shared["npv_per_household"] == pytest.approx(shared["npv"] / 10)
    assert metrics_of(PAPER, big | {"model.households": 2, "model.financing": {}})["state_loan"] == pytest.approx(
        960_000
    )


@pytest.mark.parametrize(
    ("capacity_kwh", "households", "unserved_a_day"), [(0, 1, 12), (5, 1, 7), (20, 1, 0), (5, 2, 24)]
)
def test_only_the_energy_served_is_valued(capacity_kwh, households, unserved_a_day):
    changes = HOURLY | {"battery": LOSSLESS | {"capacity_kwh": capacity_kwh}, "model.households": households}
    result = result_of(PAPER, changes, DAYS)
    served = 365 * (24 * households - unserved_a_day)
    assert result.metrics["unserved_kwh"].value == pytest.approx(365 * unserved_a_day, abs=1e-6)
    assert result.metrics["load_kwh"].value == pytest.approx(8760 * households)
    assert [bars.y.sum() for bars in chart(result, "monthly_energy").layers] == pytest.approx([8760, 8760 * households])
    assert item(result, "bill_saved")[:2] == pytest.approx([served * 4.32 / 2, served * 4.32])
    assert result.metrics["lcoe"].value * served == pytest.approx(metrics_of(PAPER)["lcoe"] * 2400)
    warnings = [f"The plant serves only {1 - unserved_a_day / 24 / households:.0%} of the load."] * bool(unserved_a_day)
    assert [str(note.text) for note in result.notes] == warnings


def test_drawn_weather_years_reach_the_dispatch():
    two = Timeline("UTC", 2022, year_count=2)
    energy = energy_of(two, pv=0.25 * (two.day < 365), load=1)
    result = result_of(PAPER, HOURLY | {"years": 3}, energy, weather_years=np.array([[1, 0, 1]]))
    assert item(result, "bill_saved") == pytest.approx([0, 0, 8760 * 4.32, 0])


def test_the_capex_can_come_from_the_equipment():
    costs = {"pv.capex_per_kw": 20_000, "pv.capex_fixed": 5000, "battery": {"capacity_kwh": 5, "capex_per_kwh": 9000}}
    absent = {"inverter": {"rated_kw": 0, "capex_fixed": 40_000}}
    assert metrics_of(PAPER, HOURLY | costs | absent | {"model.capex": None}, DAYS)["capex"] == 130_000


def test_simulated_generation_must_cover_a_stated_consumption():
    assert metrics_of(PAPER, SOLAR, energy_of(pv=0.1))["generation_kwh"] == pytest.approx(3504)
    with pytest.raises(InputError, match="generates 350 kWh"):
        result_of(PAPER, SOLAR, energy_of(pv=0.01))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"model.financing.income_average_wages": 11}, "at most 10 average wages"),
        ({"model.financing.house_area_m2": 251}, "at most 250 m²"),
        ({"model.financing.owner_age_years": 71}, "owner of at most 70"),
        ({"model.financing.equity_fraction": 0.05}, "least down payment of 0.1"),
        ({"model.financing.equity_fraction": 0.4, "model.capex": 1_114_846}, "Write at least 0.57"),
        ({"model.financing": {}, "currency": "EUR"}, "exchange_rates has no UAH"),
        ({"model.households": 3}, "at most households: 2"),
        ({"model.capex": None}, "capex is missing"),
        ({"battery.capacity_kwh": 5}, "only by the hourly dispatch"),
        (HOURLY | {"pv.capex_per_kw": 1}, "not both"),
        (HOURLY | {"model.generation_kwh_per_year": 7000}, "not both"),
        (HOURLY | {"battery": {"capacity_kwh": 5, "life_years": 10}}, "life_years is never read"),
    ],
)
def test_refusals(changes, words):
    assert words in refusal(PAPER, changes)


def test_an_owner_at_every_limit_gets_the_loan():
    limits = {"income_average_wages": 10, "house_area_m2": 250, "owner_age_years": 70}
    assert metrics_of(PAPER, {"model.financing": limits})["state_loan"] == pytest.approx(0.9 * 401_346)
