import csv

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import wattworth
from support.model_cases import ROOT, WEATHER, chart, energy_of, item, metrics_of, refusal, result_of, shipped_part
from wattworth.core.errors import InputError
from wattworth.scenario.merge import merge

PAPER = shipped_part("small-wind")
HOURLY = {
    "weather": WEATHER,
    "wind": {"turbine": "BergeyExcel10_8.9kW_7", "rated_kw": 8.9, "hub_height_m": 30},
    "model.full_load_hours": None,
}
ANNUITY = (1 - 1.05**-20) / 0.05


def npv_by_hand(kw, kwh=1000, hours=2000):
    storage = 150 * kw**0.3 + 200 * kwh * 5 / 365
    return (
        ANNUITY * (0.06 * kwh + 0.13 * (kw * hours - kwh) - 0.004 * kw * hours) - 2100 * kw - storage * (1 + 1.05**-10)
    )


def test_the_papers_main_case():
    metrics = metrics_of(PAPER)
    assert metrics["npv"] == pytest.approx(npv_by_hand(30))
    assert metrics["npv"] == pytest.approx(25_000, rel=0.01)
    assert metrics["break_even_kw"] == pytest.approx(5.5, abs=0.05)
    assert npv_by_hand(metrics["break_even_kw"]) == pytest.approx(0, abs=1e-4)
    assert npv_by_hand(30, metrics["max_consumption_kwh"]) == pytest.approx(0, abs=1e-4)
    assert metrics["best_kw"] == 30
    assert metrics["limit_annuity_factor"] == pytest.approx(2100 / 252)
    rate = metrics["limit_discount_rate"]
    assert (1 - (1 + rate) ** -20) / rate == pytest.approx(2100 / 252)


def test_at_ten_percent_no_size_pays():
    metrics = result_of(PAPER, {"discount_rate": 0.1}).metrics
    assert (metrics["break_even_kw"].value, str(metrics["break_even_kw"].note)) == (None, "No size up to 30 kW pays.")
    assert "loses least" in str(metrics["best_kw"].note)


def test_a_plant_that_pays_only_by_own_use_has_a_least_consumption():
    # Over 20 years, sales lose 63,000 - 60,000 * 0.03 * 20 = 27,000, and each yearly kWh of own use gains 0.27 * 20.
    prices = {"model.retail_price_per_kwh": 0.3, "model.feed_in_price_per_kwh": 0.03, "model.opex_per_kwh": 0}
    changes = prices | {"discount_rate": 0, "model.inverter_cost": None, "model.storage_days": 0}
    largest = result_of(PAPER, changes).metrics["max_consumption_kwh"]
    assert (largest.value, str(largest.note)) == (None, "30 kW pays only above 5,000 kWh a year.")


@pytest.mark.parametrize(("life", "years"), [(10, [10]), (7, [7, 14]), (20, []), (None, [])])
def test_storage_is_bought_again_except_in_the_last_year(life, years):
    assert np.flatnonzero(item(result_of(PAPER, {"model.storage_life_years": life}), "replacement")).tolist() == years


@pytest.mark.parametrize(("cost", "life", "warned"), [(0, 10, True), (0, 20, False), (100, 10, False)])
def test_storage_that_is_renewed_at_no_cost_is_warned_of(cost, life, warned):
    model = {"storage_life_years": life, "battery_cost_per_kwh": cost, "inverter_cost": {"coefficient": 0}}
    remarks = wattworth.appraise(merge(PAPER, {"model": model})).remarks
    assert any("model.storage_life_years" in remark for remark in remarks) == warned


def test_a_cost_that_outgrows_the_size_has_its_best_inside_the_range():
    changes = {"model.generator_cost": {"coefficient": 100, "exponent": 2}, "model.inverter_cost": None}
    metrics = metrics_of(PAPER, changes | {"model.storage_days": 0})
    assert metrics["best_kw"] == pytest.approx(252 * ANNUITY / 200, rel=1e-6)
    assert metrics["limit_annuity_factor"] == pytest.approx(2 * 100 * 30 / 252)
    assert metrics["break_even_kw"] == 0.5


def test_returns_are_those_beyond_the_discount_rate():
    metrics = metrics_of(PAPER, {"model.consumption_kwh_per_year": 2000, "model.deposit_rate": 0.08})
    assert metrics["annual_return_rate"] == pytest.approx(0.013, abs=5e-4)
    assert metrics["deposit_return_rate"] == pytest.approx(1.08 / 1.05 - 1)


@pytest.mark.parametrize(("name", "beyond"), [("small-wind-deposit-3", -2 / 105), ("small-wind-deposit-4", -1 / 105)])
def test_the_shipped_deposits_lose_where_the_turbine_gains(name, beyond):
    with (ROOT / "config/scenarios/small-wind-cases.csv").open() as table:
        row = next(row for row in csv.DictReader(table) if row.pop("name") == name)
    metrics = metrics_of(shipped_part(row.pop("extends")), {key: cell for key, cell in row.items() if cell})
    assert metrics["deposit_return_rate"] == pytest.approx(beyond)
    capex = 2100 * 30 + 150 * 30**0.3 + 200 * 1000 * 5 / 365
    assert metrics["annual_return_rate"] == pytest.approx((1 + npv_by_hand(30) / capex) ** (1 / 20) - 1)


def test_the_shipped_main_case_reaches_the_papers_conclusion_on_deposits():
    metrics = wattworth.appraise(ROOT / "config/scenarios/small-wind-paper.yaml").metrics
    assert metrics["deposit_return_rate"] == pytest.approx(1.04 / 1.05 - 1)
    assert metrics["annual_return_rate"] > 0


def test_a_tariff_that_ends_lowers_the_limiting_rate():
    metrics = metrics_of(PAPER, {"model.feed_in_price_per_kwh": {2018: 0.13, 2030: 0.004}})
    rate = metrics["limit_discount_rate"]
    assert (1 - (1 + rate) ** -12) / rate == pytest.approx(2100 / 252)
    assert metrics["limit_annuity_factor"] is None


@given(st.floats(0, 0.09), st.floats(0, 0.09), st.floats(0.6, 1), st.floats(0, 9000))
def test_the_thresholds_hold_at_changing_rates(early, late, exponent, kwh):
    changes = {
        "discount_rate": {2018: early, 2024: late},
        "model.generator_cost.exponent": exponent,
        "model.consumption_kwh_per_year": kwh,
    }
    metrics = metrics_of(PAPER, changes)
    assert (1 + metrics["annual_return_rate"]) ** 20 == pytest.approx(1 + metrics["npv"] / metrics["capex"])
    at_most = metrics_of(PAPER, changes | {"model.consumption_kwh_per_year": metrics["max_consumption_kwh"]})
    assert at_most["npv"] == pytest.approx(0, abs=1e-6)
    assert (metrics["break_even_kw"] is None) == (metrics["npv"] < 0)


def test_the_papers_price_list_fits_a_cheaper_law():
    listed = {"model.generator_cost.price_list": str(ROOT / "data" / "small_turbine_prices.csv")}
    metrics = metrics_of(PAPER, listed | {"currency": "UAH", "exchange_rates": {"USD": 27}})
    assert metrics["generator_cost_coefficient"] / 27 == pytest.approx(1652, abs=0.5)
    assert metrics["generator_cost_exponent"] == pytest.approx(0.966, abs=5e-4)
    assert "exchange_rates has no USD" in refusal(PAPER, listed | {"currency": "UAH"})


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("rated_kw,price\n1,100\n1,120\n", "fewer than two sizes"),
        ("rated_kw,price\n1,100\n2,-5\n", "line 3: price is -5"),
        ("rated_kw,cost\n1,100\n2,150\n", "one column of prices"),
        ("rated_kw,price\n1,2000\n10,1500\n", "not its price per kW"),
    ],
)
def test_a_bad_price_list_is_refused(tmp_path, table, words):
    (tmp_path / "list.csv").write_text(table)
    assert words in refusal(PAPER, {"model.generator_cost.price_list": str(tmp_path / "list.csv")})


def test_hours_and_consumption_can_come_from_the_hourly_stages():
    changes = HOURLY | {"load": {"constant_kw": 0.1}, "model.consumption_kwh_per_year": None}
    result = result_of(PAPER, changes, energy_of(wind=0.25, load=0.1))
    assert result.metrics["npv"].value == pytest.approx(npv_by_hand(30, kwh=876, hours=2190))
    assert "8.9 kW" in str(result.notes[0])


def test_a_mix_of_wind_and_pv_weighs_their_hours_by_size():
    metrics = metrics_of(PAPER, HOURLY | {"pv.dc_kw": 11.1, "model.rated_kw": None}, energy_of(wind=0.25, pv=0.1))
    assert metrics["npv"] == pytest.approx(npv_by_hand(20, hours=(8.9 * 2190 + 11.1 * 876) / 20))


def test_hourly_wind_can_reveal_that_the_turbine_is_too_small():
    with pytest.raises(InputError, match=r"from 11\.416 to 30 kW"):
        result_of(PAPER, HOURLY | {"model.rated_kw": 5}, energy_of(wind=0.01))
    with pytest.raises(InputError, match="no energy"):
        result_of(PAPER, HOURLY, energy_of(wind=0))


def test_each_curve_starts_at_the_size_that_covers_its_consumption():
    lines = chart(result_of(PAPER), "npv_by_size").layers[:3]
    assert [line.x[0] for line in lines] == [0.5, 1, 2.5]
    assert lines[2].y[0] == pytest.approx(npv_by_hand(2.5, 5000))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"model.rated_kw": 0.3, "model.consumption_kwh_per_year": 5000}, "from 2.5 to 30 kW"),
        ({"model.rated_kw": 31}, "above max_kw"),
        ({"model.consumption_kwh_per_year": 70_000}, "takes 35 kW, but max_kw is 30"),
        ({"model.rated_kw": None}, "rated_kw is missing"),
        ({"model.full_load_hours": None}, "give wind or pv"),
        (HOURLY | {"model.full_load_hours": 2000}, "not both"),
        ({"load": {"constant_kw": 1}}, "not both"),
        ({"weather": WEATHER}, "weather is not read"),
    ],
)
def test_refusals(changes, words):
    assert words in refusal(PAPER, changes)
