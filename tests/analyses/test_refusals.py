import pytest

from support.analysis_cases import CAPEX, HOME, HUT, PRICE, planned, refusal, write_sun
from wattworth.analyses.settings import Scenario

UNIFORM = {"uniform": [1, 2]}


@pytest.fixture(scope="module")
def sun(tmp_path_factory):
    return write_sun(tmp_path_factory.mktemp("sun"))


def sizing(vary, **more):
    return {"sizing": {"vary": vary, "maximise": "npv", **more}}


def risk(key, distribution=UNIFORM, **more):
    return {"risk": {"vary": {key: distribution}, **more}}


def solve(key, between=(1, 9), **until):
    return {"solve": {"vary": key, "between": between, "until": until}}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (sizing({"model.capx": [1, 2]}), "Did you mean model.capex?"),
        (sizing({"capex": [1, 2]}), "Did you mean model.capex?"),
        (risk("discount_rate", {"triangular": ["5%", "7%", 12]}), "Write 0.12 or 12%."),
        (risk("discount_rate", {"normal": ["7%", 2]}), "Write 0.02 or 2%."),
        (risk("discount_rat"), "Did you mean discount_rate?"),
        (solve("model.retail_price", npv=0), f"Did you mean {PRICE}?"),
        ({"sensitivity": {"yeras": [1, 2]}}, "Did you mean years?"),
        (sizing({"risk.draws": [16, 32]}), "not a known key"),
        (sizing({CAPEX: [1, 2]}, maximise="nvp"), "sizing.maximise names nvp"),
        (sizing({CAPEX: [1, 2]}, require={"payback": {"max": 5}}), "Did you mean payback_years?"),
        (sizing({CAPEX: [1, 2]}, maximise="npv_q10"), "only a whole risk analysis gives"),
        (solve(PRICE, pv_kwh=0), "names pv_kwh, which is not a metric of this scenario"),
        (sizing({CAPEX: [1, 2]}, minimise="capex"), "cannot be given together"),
        (sizing({CAPEX: [1, 2]}, maximise=None), "sizing has no aim"),
        (sizing({}), "has no keys"),
        (sizing({CAPEX: [1, 2]}, require={"npv": {"min": 2, "max": 1}}), "nothing can meet both"),
        (sizing({CAPEX: ["a", "b"]}), "not a number"),
        (sizing({"currency": [1, 2]}), "not a number"),
        (sizing({"discount_rate": [5, 10]}), "Write 0.05 or 5%"),
        (sizing({"years": {"from": 5, "to": 10, "step": 0.5}}), "must be a whole number"),
        (sizing({CAPEX: {"from": 0, "to": 1e7, "step": 1}}), "makes 10,000,001 designs, but the limit is 10,000,000"),
        (risk(PRICE, draws=2e7), "20,000,000 draws, but the limit is 10,000,000"),
        (risk("discount_rate", {"normal": [8, 2]}), "Write 0.08 or 8%"),
        (risk("discount_rate", {"uniform": [0, 1.5]}), "Write 0.015 or 1.5%"),
        (risk("years", {"choice": [10, 12.5]}), "whole number"),
        (risk(PRICE, {"uniform": [2, 1]}), "Put the lowest first"),
        (risk(PRICE, {"triangular": [1, 5, 3]}), "Put the lowest first"),
        (risk(PRICE, {"normal": [5, 0]}), "has no spread"),
        (risk(PRICE, {"lognormal": [5, 20]}), "sigma"),
        (risk(PRICE, {"unifrom": [1, 2]}), "Did you mean uniform?"),
        (risk(PRICE, {"uniform": [1, 2, 3]}), "has 3 entries"),
        ({"risk": {"draws": 64}}, "nothing to draw"),
        (solve(PRICE, npv=0, irr=0.1), "must name one"),
        (solve(PRICE, (9, 1), npv=0), "Put the lowest first"),
        ({"sensitivity": {PRICE: [9, 1]}}, "Put the lowest first"),
        (sizing({PRICE: [1, 2]}) | risk(f"{PRICE}.value"), "already sets"),
        (sizing({PRICE: [1, 2]}) | solve(PRICE, npv=0), "already sets"),
        (risk(PRICE) | {"model": {"retail_price_per_kwh": {"value": 4, "growth_rate": 0.1}}}, f"Vary {PRICE}.value"),
        (risk(PRICE) | {"model": {"retail_price_per_kwh": {"2020": 4, "2025": 5}}}, f"Vary {PRICE}.growth_rate"),
        (risk(f"{PRICE}.2025") | {"model": {"retail_price_per_kwh": {"2020": 4, "2025": 5}}}, f"{PRICE}.value.2025"),
        (risk("exchange_rates.EUR") | {"exchange_rates": {"EUR": 50}}, "nothing is priced in EUR"),
        (risk("model.opex_rate.scale"), "model.opex_rate is zero"),
        (risk("grid.import_limit_kw"), "grid is never read"),
        (risk("discount_rate", {"uniform": [0, 0.1]}) | {"model": {"financing": {"equity_fraction": 0.5}}}, "own rate"),
        ({"chart": ["npv"]}, "only beside sweep"),
    ],
)
def test_a_study_that_cannot_be_made_is_refused_at_planning(changes, words):
    assert words in refusal(HUT, **changes)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (sizing({"pv.tilt_deg": [20, 40]}), "pv.tilt_deg, which has no effect"),
        (risk("pv.capex_per_kw") | {"pv": {"existing": True}}, "never bought again"),
        (risk("pv.capex_per_kw") | {"model": None, "tariff": None}, "without a model"),
        (
            sizing({"tariff.sell.gren.price_per_kwh": [1, 2]})
            | {"tariff": {"sell": {"green": {"netting": "hourly", "price_per_kwh": 1}}}},
            "Did you mean tariff.sell.green.price_per_kwh?",
        ),
        (
            sizing({"battery.reserve_fraction": [0.2, 0.5]})
            | {"battery": {"capacity_kwh": 5, "reserve_fraction": [0.2] * 6 + [0.6] * 6}},
            "one number would wipe out",
        ),
        (
            risk("pv.life_years", {"uniform": [5, 20]})
            | {"tariff": None, "model": {"kind": "off_grid_hybrid", "retail_price_per_kwh": 4}},
            "pv.life_years is never read",
        ),
    ],
)
def test_a_key_that_cannot_move_an_hourly_scenario_is_refused(sun, changes, words):
    assert words in refusal(HOME, sun, **changes)


def test_a_key_may_be_left_out_but_a_default_is_kept(sun):
    vary = {"pv.degradation_rate": {"uniform": ["0.5%", "1%"]}, "discount_rate": {"uniform": [0.1, 0.3]}}
    vary |= {"pv.capex_per_kw.value": UNIFORM, "pv.capex_per_kw.scale": UNIFORM}
    scenario = planned(
        HOME, sun, discount_rate=None, risk={"vary": vary}, **sizing({"battery.capacity_kwh": [1, 3, 5]})
    )
    assert (scenario.discount_rate.value, scenario.battery.capacity_kwh) == (0.2, 3)
    assert (scenario.pv.degradation_rate, scenario.pv.capex_per_kw.dump()) == (0, 4000)


def test_one_number_for_every_month_can_be_varied():
    roof = {"weather": {"pvlib": "723170TYA.CSV"}, "pv": {"dc_kw": 5}}
    assert planned(roof, sensitivity={"pv.soiling_loss_fraction": [0, 0.1]}).has_analyses


def test_what_decides_a_download_cannot_be_varied():
    site = {"latitude_deg": 50, "longitude_deg": 24}
    roof = {"site": site, "weather": {"download": "open-meteo", "year": 2013}, "pv": {"dc_kw": 5}}
    said = refusal(roof, sensitivity={"site.latitude_deg": [45, 55], "pv.tilt_deg": [10, 20]})
    assert "downloaded only once" in said
    assert "tilt_deg" not in said


def test_a_dump_reads_back():
    studies = sizing({CAPEX: {"from": 1, "to": 3, "step": 1}}, require={"npv": {"min": 0}}) | solve(PRICE, npv=0)
    scenario = planned(HUT, **studies, **risk("years"), sensitivity={PRICE: [1, 2]})
    assert Scenario.model_validate(scenario.dump()) == scenario
