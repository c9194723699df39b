"""In every model, modules that have aged by a tenth give what new ones give under a tenth of dirt."""

import pytest

import wattworth

SITE = {"currency": "UAH", "start_year": 2025, "years": 2, "discount_rate": 0, "weather": {"pvlib": "723170TYA.CSV"}}
ROOF = {"dc_kw": 10, "arrays": {"a": {"share_fraction": 0.7, "dc_ac_ratio": 2}, "b": {"share_fraction": 0.3}}}
PRICES = {"retail_price_per_kwh": 1}
MODELS = {
    "prosumer": ({}, 20, "bill_saved"),
    "green_tariff_pv": (PRICES | {"green_price_per_kwh": 1, "module_price_per_kw": 1}, 0.01, "energy_sold"),
    "small_wind": (PRICES | {"feed_in_price_per_kwh": 1, "generator_cost": {"coefficient": 1}}, 0.01, "energy_sold"),
    "off_grid_hybrid": (PRICES | {"capex": 1}, 20, "bill_saved"),
}


@pytest.mark.parametrize("kind", MODELS)
def test_modules_age_before_their_inverter(kind):
    model, load_kw, item = MODELS[kind]
    tariff = {"tariff": {"buy": {"price_per_kwh": 1}}} if kind == "prosumer" else {}

    def second_year(**losses):
        scenario = SITE | tariff | {"load": {"constant_kw": load_kw}, "pv": ROOF | losses}
        return study.appraise(scenario | {"model": {"kind": kind, **model}}).tables["yearly"][item].iloc[2]

    study = wattworth.Study()
    aged = second_year(degradation_rate=0.1)
    assert aged == pytest.approx(second_year(soiling_loss_fraction=0.1), rel=1e-9)
    assert aged > 0.905 * second_year()
