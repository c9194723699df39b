import math
from statistics import NormalDist

import numpy as np
import pandas as pd
import pytest

from support.analysis_cases import (
    ANNUITY,
    CAPEX,
    HOME,
    HUT,
    PRICE,
    YEARLY_SAVING,
    chart,
    hut_npv,
    studied,
    warnings_of,
    write_sun,
)
from wattworth.analyses.risk.draws import quantiles
from wattworth.analyses.risk.run import variance_share
from wattworth.analyses.risk.sampling import quantile, quantile_error
from wattworth.analyses.risk.settings import Distribution
from wattworth.core.errors import InputError
from wattworth.core.quantities import Number, Share, Whole

NORMAL = NormalDist()
BUY = "tariff.buy.price_per_kwh"


@pytest.fixture(scope="module")
def sun(tmp_path_factory):
    return write_sun(tmp_path_factory.mktemp("sun"))


@pytest.fixture(scope="module")
def price_risk():
    return studied(HUT, risk={"draws": 256, "vary": {PRICE: {"uniform": [1, 11]}}})


def test_a_uniform_price_gives_the_quantiles_of_its_line(price_risk):
    found = price_risk.metrics
    assert found["npv"] == pytest.approx(hut_npv())
    for percent, price in ((10, 2), (50, 6), (90, 10)):
        assert found[f"npv_q{percent}"] == pytest.approx(hut_npv(price), abs=0.08 * 2000 * ANNUITY)
    assert found["loss_probability"] == pytest.approx((50 / ANNUITY - 1) / 10, abs=1 / 256)
    assert found["npv_q50_error"] == pytest.approx(10 * 2000 * ANNUITY * math.sqrt(0.25 / 256), rel=0.1)


def test_draws_that_never_pay_back_are_counted(price_risk):
    """Below 2.5 a kWh, which is 15% of the range, 20 years do not earn the capex."""
    found = price_risk.metrics
    assert found["no_payback_probability"] == pytest.approx(0.15, abs=1 / 256)
    assert (found["payback_years_q10"], found["payback_years_q50"]) == pytest.approx((4.5, 50 / 6 - 0.5), rel=0.01)
    assert found["payback_years_q90"] is None
    assert "never pays back in 1" in price_risk.notes["payback_years_q90"]
    assert all(name in price_risk.notes for name, value in found.items() if value is None)


def test_the_fan_ends_at_the_quantiles_of_the_npv(price_risk):
    outer, _, median, *_ = chart(price_risk, "risk_fan").layers
    assert (outer.low[0], outer.high[0]) == pytest.approx((2000 - 1e5, 10_000 - 1e5), abs=80)
    ends = [price_risk.metrics[f"npv_q{percent}"] for percent in (10, 50, 90)]
    assert [outer.low[-1], median.y[-1], outer.high[-1]] == pytest.approx(ends)


def test_independent_inputs_share_the_variance_as_their_squares(sun):
    vary = {BUY: {"normal": [4, 0.5]}, "pv.capex_per_kw": {"normal": [9000, 1095]}}
    answer = studied(HOME, sun, risk={"draws": 4096, "vary": vary})
    table = answer.tables["variance"]
    assert table["key"].tolist() == [BUY, "pv.capex_per_kw"]
    assert table["variance_fraction"].tolist() == pytest.approx([0.8, 0.2], abs=0.005)
    spread = NormalDist(3 * YEARLY_SAVING - 9000, math.hypot(2190, 1095))
    assert answer.metrics["npv_q10"] == pytest.approx(spread.inv_cdf(0.1), abs=answer.metrics["npv_q10_error"])


def test_the_shares_of_ishigamis_function_are_its_known_indices():
    x = np.random.default_rng(0).uniform(-np.pi, np.pi, (3, 16_384))
    y = np.sin(x[0]) * (1 + 0.1 * x[2] ** 4) + 7 * np.sin(x[1]) ** 2
    assert [variance_share(each, y) for each in x] == pytest.approx([0.314, 0.442, 0], abs=0.015)


def test_the_error_of_a_quantile_is_its_spread_between_samples():
    samples = np.sort(np.random.default_rng(0).normal(size=(200, 1000)))
    expected = math.sqrt(0.09 / 1000) / NORMAL.pdf(NORMAL.inv_cdf(0.1))
    assert np.mean([quantile_error(each, 0.1) for each in samples]) == pytest.approx(expected, rel=0.05)
    assert np.std([quantile(each, 0.1) for each in samples]) == pytest.approx(expected, rel=0.15)


@pytest.mark.parametrize(
    ("written", "bounds", "share", "expected"),
    [
        ({"triangular": [0, 1, 4]}, Number(0, 9), 0.25, 1),
        ({"triangular": [0, 1, 4]}, Number(0, 9), 0.75, 4 - math.sqrt(3)),
        ({"lognormal": [5, 0.5]}, Number(0, 1e9), 0.9, 5 * math.exp(0.5 * NORMAL.inv_cdf(0.9))),
        ({"normal": [0, 0.1]}, Share(), 0.2, 0.1 * NORMAL.inv_cdf(0.6)),
        ({"uniform": [0.5, 1.3]}, Share(), 0.8, 0.9),
    ],
)
def test_a_distribution_is_truncated_and_not_clipped(written, bounds, share, expected):
    assert quantiles(Distribution(**written), bounds, np.array([share])) == pytest.approx([expected])


@pytest.mark.parametrize(("written", "counts"), [({"uniform": [1, 3]}, [4, 4, 4]), ({"choice": [3, 1, 3]}, [4, 0, 8])])
def test_whole_numbers_are_drawn_in_their_shares(written, counts):
    values = quantiles(Distribution(**written), Whole(1, 100), (np.arange(12) + 0.5) / 12)
    assert [(values == number).sum() for number in (1, 2, 3)] == counts


def test_a_drawn_lifetime_keeps_its_last_value_in_the_fan():
    answer = studied(HUT, risk={"draws": 16, "vary": {"years": {"choice": [10, 30]}}})
    outer = chart(answer, "risk_fan").layers[0]
    assert len(outer.x) == 31
    assert (outer.low[-1], outer.high[-1]) == pytest.approx([12.6e4 * (1 - 1.1**-n) - 1e5 for n in (10, 30)])


def test_each_draw_has_its_own_sequence_of_weather(tmp_path):
    answer = studied(HOME, write_sun(tmp_path, (0.5, 1, 0.75)), risk={"draws": 512})
    table = answer.tables["draws"]
    strengths = np.array([0.5, 1, 0.75])[np.stack(table["weather_years"]) - 2021]
    assert len(np.unique(strengths, axis=0)) == 27
    assert table["npv"].to_numpy() == pytest.approx(YEARLY_SAVING * strengths.sum(axis=1) - 4000)


PUMP = {"kind": "heat_pump", "capacity_kw": 20, "electricity_price_per_kwh": 1}
TURBINE = {"turbine": "BergeyExcel10_8.9kW_7", "hub_height_m": 30}
ON_WEATHER = {
    "green_tariff_pv": (
        {"pv": {"method": "cloud_fraction", "dc_kw": 5}, "load": {"constant_kw": 0.3}},
        {"module_price_per_kw": 400, "installed_cost_factor": 1.5, "maintenance_fraction": 0.01},
        {"present_worth_factor": 6.75, "retail_price_per_kwh": 0.05, "green_price_per_kwh": 0.16},
    ),
    "off_grid_hybrid": (
        {"wind": TURBINE, "load": {"constant_kw": 1}},
        {"capex": 1000, "retail_price_per_kwh": 1},
    ),
    "wind_farm": (
        {"wind": TURBINE},
        {"capex_per_kw": 1250, "price_per_kwh": 0.1, "depreciation_rate": 0.1, "tax_rate": 0.2, "relief_years": 0},
    ),
    "small_wind": (
        {"wind": TURBINE},
        {"consumption_kwh_per_year": 100, "retail_price_per_kwh": 0.06, "feed_in_price_per_kwh": 0.13},
        {"generator_cost": {"coefficient": 2100, "exponent": 1}, "max_kw": 30},
    ),
    "cumulative_cost": ({"heating": {"heat_loss_w_per_k": 200}}, {"plants": {"pump": PUMP}}),
}


@pytest.mark.parametrize("kind", ON_WEATHER)
def test_every_published_model_replays_the_weather_that_was_drawn(tmp_path, kind):
    times = pd.date_range("2021-01-01", "2023-01-01", freq="h", tz="UTC", inclusive="left")
    second, swing = times.year - 2021, np.cos(np.arange(len(times)) / 7)
    columns = {"cloud_fraction": 0.3 + 0.4 * second, "temperature_degc": 5 + 4 * second + 3 * swing}
    columns["wind_m_s"] = 4 + second + 2 * swing
    pd.DataFrame({"time": times, **columns}).to_csv(tmp_path / "weather.csv", index=False)
    blocks, *model = ON_WEATHER[kind]
    base = HUT | blocks | {"years": 2, "model": {"kind": kind} | model[0] | model[-1]}
    site = {"latitude_deg": 50, "longitude_deg": 0, "timezone": "UTC"}
    answer = studied(base, tmp_path, site=site, weather={"file": "weather.csv"}, risk={"draws": 16})
    table = answer.tables["draws"]
    npv_of = dict(zip(map(tuple, table["weather_years"]), table["npv"], strict=True))
    assert len(npv_of) == table["npv"].nunique() == 4
    assert npv_of[2021, 2022] == answer.metrics["npv"]
    if kind == "cumulative_cost":
        assert [answer.metrics[name] for name in ("loss_probability", "no_payback_probability")] == [None, None]


def test_invalid_draws_are_counted_and_too_many_leave_no_estimate():
    key = "model.consumption_kwh_per_year"
    few = studied(HUT, risk={"draws": 256, "vary": {key: {"uniform": [460, 3020]}}})
    assert (few.metrics["invalid_draws"], few.tables["draws"]["fault"].notna().sum()) == (2, 2)
    assert few.metrics["npv_q50"] is not None
    assert "2 of 256" in few.notes["npv_q50"]
    assert "2 of 256" in warnings_of(few)
    many = studied(HUT, risk={"draws": 32, "vary": {key: {"uniform": [1500, 3100]}}})
    assert many.metrics["npv_q50"] is many.metrics["loss_probability"] is None
    assert "2 of 32" in many.notes["loss_probability"]


def test_one_year_of_weather_leaves_nothing_to_draw(sun):
    with pytest.raises(InputError, match="nothing to draw"):
        studied(HOME, sun, risk={"draws": 16})


def test_a_study_with_no_spread_does_not_pass_for_certainty(sun):
    answer = studied(HOME, sun, risk={"draws": 16, "vary": {"grid.co2_kg_per_kwh": {"uniform": [0.1, 1]}}})
    assert answer.metrics["npv_q10"] == answer.metrics["npv_q90"] == pytest.approx(3 * 5840 - 4000)
    assert "no measure of risk" in answer.notes["loss_probability"]
    assert "no measure of risk" in warnings_of(answer)


def test_without_a_model_only_the_yield_is_assessed(sun):
    risk = {"draws": 128, "vary": {"pv.dc_kw": {"uniform": [1, 2]}}}
    answer = studied({name: HOME[name] for name in ("site", "pv")}, sun, risk=risk, sensitivity={"pv.dc_kw": [1, 3]})
    assert answer.metrics["yield_p90_kwh"] == pytest.approx(1.1 * 1460, rel=0.01)
    assert "npv_q50" not in answer.metrics
    assert chart(answer, "tornado").layers[1].end.tolist() == [3 * 1460]


def test_the_tornado_ranks_inputs_by_their_swing_and_leaves_the_planned_case_alone():
    ranges = {CAPEX: [9e4, 12e4], PRICE: [4, 7], "model.generation_kwh_per_year": [1000, 4000]}
    answer = studied(HUT, sensitivity=ranges | {f"{PRICE}.growth_rate": [0.001, 0.002]})
    assert answer.metrics == studied(HUT).metrics
    low, high, centre = chart(answer, "tornado").layers
    assert centre.value == pytest.approx(hut_npv())
    assert low.end[:2] == pytest.approx([hut_npv(price=4), hut_npv(capex=9e4)])
    assert high.end[:2] == pytest.approx([hut_npv(price=7), hut_npv(capex=12e4)])
    assert high.start[2] == low.end[2] > centre.value
    assert "invalid, as at model.generation_kwh_per_year = 1000" in warnings_of(answer)
    assert "(invalid) to 4000" in str(chart(answer, "tornado").y.ticks[-1][1])


def test_an_input_that_moves_nothing_is_named(sun):
    said = warnings_of(studied(HOME, sun, sensitivity={"grid.import_limit_kw": [5, 9], "pv.dc_kw": [1, 2]}))
    assert "grid.import_limit_kw makes no difference" in said
    assert "pv.dc_kw" not in said


@pytest.mark.parametrize(
    ("part", "inflation", "warns"), [("growth_rate", 0.05, True), ("growth_rate", 0, False), ("scale", 0.05, False)]
)
def test_a_plain_cost_that_is_given_its_own_growth_escapes_inflation(sun, part, inflation, warns):
    changes = {"model": {"inflation_rate": inflation}, "sensitivity": {f"pv.capex_per_kw.{part}": [0.1, 0.2]}}
    assert ("Inflation does not apply" in warnings_of(studied(HOME, sun, **changes))) == warns
