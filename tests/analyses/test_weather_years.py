"""What a risk analysis makes of few years of weather. `write_sun` gives 1,460 kWh a kW in 365 days."""

import math
from statistics import NormalDist, mean, stdev

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from support.analysis_cases import HOME, HUT, YEARLY_SAVING, studied, warnings_of, write_sun
from wattworth.analyses.risk.annual_yield import YieldFit

Z = NormalDist().inv_cdf(0.9)
PLANT = {name: HOME[name] for name in ("site", "pv")}
FEW = {"draws": 16}


def yield_of(answer, stem="yield", ending=""):
    return [answer.metrics[f"{stem}_p{percent}_kwh{ending}"] for percent in (50, 90)]


def test_two_years_give_the_normal_fit_and_its_textbook_errors(tmp_path):
    """s = 5 / sqrt(2), so P90 = 55.5 - 1.2816 s. The errors are s / sqrt(2) and s sqrt(1/2 + 1.2816^2 / 2)."""
    answer = studied(PLANT, write_sun(tmp_path, (0.53, 0.58)), pv={"dc_kw": 1e8 / 1460, "capex_per_kw": None}, risk=FEW)
    assert yield_of(answer) == pytest.approx([55.5e6, 50.969e6], rel=1e-5)
    assert yield_of(answer, ending="_error") == pytest.approx([2.5e6, 4.0639e6], rel=1e-4)
    assert "only 2 years of weather" in warnings_of(answer)
    assert "yield_after_curtailment_p50_kwh" not in answer.metrics


@pytest.mark.parametrize(("count", "warns"), [(9, True), (10, False)])
def test_ten_years_are_enough_and_each_counts_as_365_days(tmp_path, count, warns):
    strengths = np.linspace(0.8, 0.9, count)
    answer = studied(PLANT, write_sun(tmp_path, strengths), pv={"capex_per_kw": None}, risk=FEW)
    assert yield_of(answer) == pytest.approx([1460 * 0.85, 1460 * (0.85 - Z * stdev(strengths))])
    assert ("years of weather" in warnings_of(answer)) == warns


@pytest.mark.parametrize(
    ("strengths", "said"), [((1,), "one year of weather"), ((1, 1, 1, 1), "nearly the same yield")]
)
def test_one_year_or_a_repeated_one_has_no_spread_and_no_known_error(tmp_path, strengths, said):
    """The fourth year is 2024, with a leap day."""
    risk = FEW | {"vary": {"pv.capex_per_kw": {"uniform": [3000, 5000]}}}
    answer = studied(HOME, write_sun(tmp_path, strengths), risk=risk)
    assert yield_of(answer) == pytest.approx([1460, 1460])
    assert yield_of(answer, ending="_error") == [None, None]
    assert said in warnings_of(answer)
    assert said in answer.notes["yield_p90_kwh_error"]


def test_a_stated_yield_is_not_scaled_by_the_leap_years_of_the_weather(tmp_path):
    times = pd.date_range("2023", "2025", freq="h", tz="UTC", inclusive="left")
    cold = 5 + 2 * (times.year - 2023) + 3 * np.cos(np.arange(len(times)) / 7)
    pd.DataFrame({"time": times, "temperature_degc": cold}).to_csv(tmp_path / "weather.csv", index=False)
    changes = {
        "site": {"latitude_deg": 50, "longitude_deg": 0, "timezone": "UTC"},
        "weather": {"file": "weather.csv"},
        "heating": {"heat_loss_w_per_k": 10, "source": {"kind": "resistance"}},
        "model": {"consumption_kwh_per_year": None},
    }
    answer = studied(HUT, tmp_path, years=2, risk=FEW, **changes)
    assert yield_of(answer) == [3000, 3000]
    assert "stated figure" in answer.notes["yield_p90_kwh"]


def test_an_uncertain_size_combines_with_the_years(tmp_path):
    strengths, random = (0.7, 0.9, 0.8), np.random.default_rng(0)
    risk = {"draws": 512, "vary": {"pv.dc_kw": {"uniform": [4, 6]}}}
    answer = studied(HOME, write_sun(tmp_path, strengths), risk=risk)
    truth = 1460 * random.uniform(4, 6, 400_000) * random.normal(0.8, 0.1, 400_000)
    assert yield_of(answer) == pytest.approx(np.quantile(truth, [0.5, 0.1]), rel=0.002)
    assert answer.metrics["yield_p50_kwh_error"] == pytest.approx(1460 * 5 * 0.1 / math.sqrt(3), rel=0.03)


@pytest.mark.parametrize(
    ("strengths", "used"),
    [((0.45, 0.6, 0.6, 0.6, 0.6), [0.9, 1, 1, 1, 1]), ((0.25, 1), None)],
    ids=["its own fit", "never more than is generated"],
)
def test_the_yield_after_curtailment(tmp_path, strengths, used):
    """Nothing is sold, so the output of 2 kW is cut to the load of 1 kW."""
    answer = studied(HOME, write_sun(tmp_path, strengths), pv={"dc_kw": 2}, risk=FEW)
    # Unbounded, the second case would have 0.75 - 1.28 x 0.35 = 0.30 of 1,460 kWh, out of a P90 of nothing.
    expected = [1460 * mean(used), 1460 * (mean(used) - Z * stdev(used))] if used else [1095, 0]
    assert yield_of(answer, "yield_after_curtailment") == pytest.approx(expected)


def test_an_off_grid_plant_curtails_what_its_load_cannot_take(tmp_path):
    stated = dict.fromkeys(("generation_kwh_per_year", "consumption_kwh_per_year"))
    plant = PLANT | {"load": HOME["load"], "pv": {"profile": HOME["pv"]["profile"], "dc_kw": 2}, "model": stated}
    answer = studied(HUT, write_sun(tmp_path, (0.7, 0.8)), years=2, risk=FEW, **plant)
    assert answer.metrics["curtailed_kwh"] == pytest.approx(0.4 * 1460)
    assert yield_of(answer, "yield_after_curtailment") == pytest.approx([1460, 1460])


def test_a_year_without_any_yield_counts(tmp_path):
    answer = studied(PLANT, write_sun(tmp_path, (1, 0, 0.8)), pv={"capex_per_kw": None}, risk=FEW)
    assert yield_of(answer) == pytest.approx([1460 * 0.6, 0])


def test_the_errors_of_the_money_count_the_few_years(tmp_path):
    """Two years leave their mean strength of 0.55 unsure by 0.05, whatever the number of draws."""
    changes = {"years": 20, "pv": {"capex_per_kw": 20 * YEARLY_SAVING * 0.45}}
    found = studied(HOME, write_sun(tmp_path, (0.5, 0.6)), risk={"draws": 512}, **changes).metrics
    errors = [found[f"npv_q{percent}_error"] for percent in (10, 50, 90)]
    assert errors == pytest.approx([20 * YEARLY_SAVING * 0.05] * 3, rel=0.01)
    assert found["payback_years_q50_error"] == pytest.approx(9 / 0.55 * 0.05 / 0.55, rel=0.02)
    # No draw loses, but the climate lies two errors lower, where nearly all would, with a chance of 2.3%.
    assert found["loss_probability"] == found["no_payback_probability"] == 0
    assert found["loss_probability_error"] == pytest.approx(math.sqrt(0.023), rel=0.15)
    assert found["cash_loss_probability_error"] == found["loss_probability_error"]
    assert found["no_payback_probability_error"] > 0.05


def test_a_year_that_never_pays_back_leaves_the_paybacks_error_unknown(tmp_path):
    answer = studied(HOME, write_sun(tmp_path, (0.2, 1)), risk=FEW)
    assert answer.metrics["payback_years_q10"] == pytest.approx(4000 / YEARLY_SAVING)
    assert answer.metrics["payback_years_q10_error"] is answer.metrics["no_payback_probability_error"] is None
    assert "some years it never pays back" in answer.notes["payback_years_q10_error"]


def test_a_year_that_the_model_refuses_leaves_no_estimate(tmp_path):
    """The second year's 1,460 kWh do not cover the 2,000 that are consumed."""
    plant = {"site": HOME["site"], "pv": {"profile": HOME["pv"]["profile"], "dc_kw": 2}}
    model = {"generation_kwh_per_year": None}
    answer = studied(HUT, write_sun(tmp_path, (1, 0.5)), years=1, model=model, risk=FEW, **plant)
    assert yield_of(answer) == [None, None]
    assert "The weather of 2022 cannot be appraised" in warnings_of(answer)


@pytest.mark.slow
@pytest.mark.parametrize("count", [2, 5, 10, 30])
@pytest.mark.parametrize("inputs", [0, 0.05])
def test_the_yields_errors_are_its_spread_between_samples_of_years(count, inputs):
    random = np.random.default_rng(count)
    scales = 1 + inputs * stats.norm.ppf((np.arange(256) + 0.5) / 256)
    truth = np.quantile(random.normal(1, inputs, 2_000_000) * random.normal(100, 6, 2_000_000), [0.5, 0.1])
    samples = random.normal(100, 6, (500, count))
    for share, true in zip((0.5, 0.1), truth, strict=True):
        fits = (YieldFit(years, np.full(count, 365.0)).estimate(years.mean() * scales, share) for years in samples)
        values, errors = np.array(list(fits)).T
        assert np.sqrt(np.mean(errors**2)) == pytest.approx(np.sqrt(np.mean((values - true) ** 2)), rel=0.13)
        assert np.mean(np.abs(values - true) < 2 * errors) == pytest.approx(2 * stats.t.cdf(2, count - 1) - 1, abs=0.06)


@pytest.mark.slow
def test_the_error_of_the_median_npv_covers_that_of_the_true_climate(tmp_path):
    random, misses = np.random.default_rng(0), []
    for _ in range(60):
        found = studied(HOME, write_sun(tmp_path, random.normal(0.7, 0.05, 3)), years=20, risk={"draws": 64}).metrics
        misses.append((found["npv_q50"] - (20 * YEARLY_SAVING * 0.7 - 4000)) / found["npv_q50_error"])
    assert np.mean(np.abs(misses) < 2) == pytest.approx(2 * stats.t.cdf(2, 2) - 1, abs=0.1)
