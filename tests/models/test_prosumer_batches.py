"""A key that is declared a vector key, but read from the plain settings, would give a wrong answer in silence."""

from fnmatch import fnmatchcase

import numpy as np
import pytest

from support.prosumer_cases import BASE, energy_of, rough_series
from wattworth.core.arrays import Chance
from wattworth.core.calendar.timeline import Signals, Timeline
from wattworth.core.schedule import Schedule
from wattworth.core.settings import leaves, lookup
from wattworth.dispatch import self_consumption
from wattworth.engine.appraisal import appraise_designs
from wattworth.engine.evaluation import is_vector_key
from wattworth.models.case import Case
from wattworth.models.project import Project
from wattworth.scenario.merge import assign, merge
from wattworth.scenario.structure import PROJECT
from wattworth.scenario.validation import validate

TIMELINE = Timeline("Europe/Kyiv", 2023, 2)
LOAD, PV, WIND = rough_series(TIMELINE)
UPKEEP = {"opex_rate": 0.02, "opex_fixed": 4, "life_years": 2, "depreciation_years": 2}
COSTS = {"capex_fixed": 100, "capex_per_kw": 50, "opex_per_kw": 3, **UPKEEP}
LEVEL = {"growth_rate": 0.05, "scale": 1.1, "markup_per_kwh": -0.5}
TABLE = {"per_kwh": [[0.02 * (hour % 5) for hour in range(24)]] * 12, "currency": "EUR", **LEVEL}
BOILER = {"kind": "boiler", "fuel_price_per_unit": 8, "capex_fixed": 90, **UPKEEP}
EVERYTHING = merge(
    BASE,
    {
        "years": 4,
        "exchange_rates": {"EUR": {"value": 50, "growth_rate": 0.04, "scale": 0.9}},
        "pv": {
            "dc_kw": 4,
            "arrays": {"a": {"share_fraction": 1}, "b": {"dc_kw": 3}},
            "degradation_rate": 0.01,
            **COSTS,
        },
        "wind": {"profile": {"file": __file__}, "rated_kw": 1, "count": 2, "degradation_rate": 0.02, **COSTS},
        "inverter": {"rated_kw": 3, "standby_kw": 0.05, **COSTS},
        "battery": {"capacity_kwh": 2, "power_kw": 1, "reserve_fraction": 0.4, "fade_rate": 0.03, "life_cycles": 2500}
        | {"capex_per_kwh": 70, **COSTS},
        "generator": {"rated_kw": 1, "fuel_price_per_l": 60, "life_hours": 5000, **COSTS},
        "heating": {"annual_kwh": 1, "source": BOILER, "replaces": BOILER},
        "grid": {"import_limit_kw": 1, "export_limit_kw": 2, "critical_load_fraction": 0.8, "co2_kg_per_kwh": 0.3}
        | {"unserved_cost_per_kwh": 20, "outages": {"a": {"off_hours": 7, "on_hours": 3.5}}},
        "tariff": {
            "buy": {"fixed_per_month": 9, "network_price_per_kwh": 1, "tiers": [{"up_to_kwh": 9, "price_per_kwh": 2}]},
            "sell": {
                "a": {"netting": "yearly", "until_year": 2023, "price_per_kwh": 3, "tax_rate": 0.2},
                "b": {"netting": "hourly", "until_year": 2024, "price_table": TABLE, "payout": "credit"},
                "netted": {"netting": "monthly", "until_year": 2025, "price_table": TABLE},
                "c": {"netting": "none", "hourly_price": {"file": __file__, **LEVEL}},
            },
        },
        "model": {
            "salvage": True,
            "inflation_rate": 0.05,
            "grants": {"a": {"amount": 10, "fraction": 0.01}, "b": {"amount": 50, "max_amount": 20}},
            "loan": {"fraction": 0.5, "years": 3, "interest_rate": 0.1, "fee_fraction": 0.02, "fee_fixed": 3}
            | {"refund_fraction": 0.3},
            "tax": {"profit_rate": 0.2, "depreciation_years": 3, "losses": "offset"},
        },
    },
)
FIRM = {
    "grid": {"curtailment_fraction": 0.2},
    "generator": {"fuel_price_per_l": 1, "life_hours": None},
    "heating": {"replaces": {"fuel_price_per_unit": 80}},
    "tariff": {
        "buy": {
            "vat_rate": 0.2,
            "zones": [{"from": "16:00", "to": "21:00", "factor": 1.5}],
            "demand_charges": {"all": {"price_per_kw": 90}, "late": {"from": "18:00", "price_per_kw": 40}},
        },
        "sell": {"a": {"by_zone": True}},
    },
    "pv": {"capex_fixed": 1e6, "opex_rate": 0},
    "model": {"construction_years": 1, "loan": {"dscr": 8}, "tax": {"losses": "carry_forward", "vat_recovered": True}},
}
VARIANTS = (
    {"pv": {"depreciation_years": None}},
    {},
    {"grid": {"connected": False, "connection_cost": 500}, "battery": {"power_kw_per_kwh": 0.3}},
    FIRM,
    {"tariff": {"buy": {"price_table": TABLE}}, "model": {"loan": {"max_amount": 100}}},
    {"tariff": {"buy": {"hourly_price": {"file": __file__, **LEVEL}}}},
    {"battery": {"strategy": "optimal", "wear_cost_per_kwh": 9}},
    {"offer": {"price": 900}, "model": {"loan": {"payments_per_year": 12}}},
    {"offer": {"items": {"a": {"unit_price": 90, "count": 2.5, "equipment": "battery"}, "b": {"unit_price": 7}}}},
)
CAR = {"car": {"kwh_per_day": 2, "rated_kw": 0.5, "hours": {"from": "13:30", "to": "07:00"}}}
TRADING = {"may_export": True, "wear_cost_per_kwh": 0.1}
HEATING = {"heating_kw": 0, "heating_fuel_kwh": LOAD, "baseline_heating_kw": 0, "baseline_heating_fuel_kwh": 2 * LOAD}
PRICES = Signals(TIMELINE, {"price_per_kwh": 5 * LOAD - 2})
ENERGY = energy_of(
    validate(Project, EVERYTHING), TIMELINE, LOAD, PV, WIND, HEATING, buy_prices=PRICES, sale_prices={"c": PRICES}
)


def numbers(written, varied=None, weather_years=None):
    chance = Chance(None if weather_years is None else weather_years.T)
    results = appraise_designs(Case(validate(Project, written), ENERGY, varied or {}, chance), noted=False)
    return {term.name: values for term, values in (*results.values.items(), *results.ledger.items())}


def assert_same_as_alone(written, key, values):
    together = numbers(assign(written, {key: values[0]}), {key: np.array(values, dtype=float)})
    alone = [numbers(assign(written, {key: value})) for value in values]
    np.testing.assert_equal(together, {name: np.concatenate([each[name] for each in alone]) for name in together})
    assert any((found[0] != found[1]).any() for found in together.values() if not np.isnan(found).any())


def stated_examples():
    for written in (merge(EVERYTHING, changes) for changes in VARIANTS):
        for key, value in leaves(validate(Project, written)):
            if number := value.value if isinstance(value, Schedule) else value:
                yield written, f"{key}.value" if isinstance(value, Schedule) and not value.plain else key, key, number


EXAMPLES = list(stated_examples())


def varying(shape, key=""):
    """Every setting that is declared to vary by design, with * for any name."""
    if shape.entry:
        yield from varying(shape.entry, f"{key}.*")
    for name, child in shape.fields.items():
        yield from varying(child.of({"kind": "prosumer"}), f"{key}.{name}".lstrip("."))
    if not (shape.entry or shape.fields) and is_vector_key("prosumer", key):
        yield key


PATTERNS = list(varying(PROJECT))


def test_sizes_prices_and_financing_share_a_call_but_physics_does_not():
    assert {"pv.arrays.*.dc_kw", "exchange_rates.*", "tariff.sell.*.tax_rate", "model.loan.fraction"} <= set(PATTERNS)
    assert not {"pv.tilt_deg", "years", "battery.min_soc_fraction", "tariff.sell.*.max_kw"} & set(PATTERNS)


@pytest.mark.parametrize("pattern", PATTERNS)
def test_a_batch_equals_its_single_runs_to_the_bit(pattern):
    matches = (e for e in EXAMPLES if e[2].count(".") == pattern.count(".") and fnmatchcase(e[2], pattern))
    written, key, _, value = next(matches)
    assert_same_as_alone(written, key, [value, value + 1 if isinstance(value, int) else value / 8])


@pytest.mark.parametrize("key", ["tariff.buy.price_per_kwh", "pv.capex_per_kw", "exchange_rates.EUR", "discount_rate"])
@pytest.mark.parametrize("part", ["growth_rate", "scale"])
def test_so_does_one_over_a_part_of_a_schedule(key, part):
    assert isinstance(lookup(validate(Project, EVERYTHING), key), Schedule)
    assert_same_as_alone(EVERYTHING, f"{key}.{part}", [0.3, 0.6])


@pytest.mark.parametrize(
    ("key", "values"),
    [
        ("tariff.sell.a.price_per_kwh", [3, -1, 0]),
        ("battery.capacity_kwh", [0, 5]),
        ("battery.fade_rate", [0, 0.1]),
        ("inverter.rated_kw", [0, 1]),
        ("generator.rated_kw", [0, 1]),
    ],
)
def test_so_does_one_across_a_value_that_changes_the_rules(key, values):
    assert_same_as_alone(EVERYTHING, key, values)


@pytest.mark.parametrize("strategy", ["self_consumption", "optimal", "day_ahead"])
@pytest.mark.parametrize(
    ("key", "values"),
    [
        ("battery.capacity_kwh", [0, 5, 1]),
        ("tariff.buy.network_price_per_kwh", [0, 3]),
        ("tariff.sell.a.price_per_kwh", [1, 9]),
        ("tariff.sell.c.tax_rate", [0, 0.9]),
    ],
)
def test_so_does_one_with_plans_and_smart_loads_which_follow_every_price(strategy, key, values):
    battery = {"strategy": strategy} | (TRADING if strategy != "self_consumption" else {})
    changes = {"load": {"flexible": CAR}, "battery": battery, "tariff": {"sell": {"c": {"netting": "hourly"}}}}
    assert_same_as_alone(merge(EVERYTHING, changes), key, values)


@pytest.mark.parametrize(
    ("key", "values"),
    [
        ("battery.capacity_kwh", [0, 5, 1]),
        ("tariff.buy.demand_charges.all.price_per_kw", [0, 90]),
        ("tariff.buy.vat_rate", [0, 0.2]),
        ("grid.curtailment_fraction", [0, 0.2]),
        ("model.loan.interest_rate", [0, 0.2]),
        ("model.loan.fraction", [0, 1e-4, 1]),
    ],
)
def test_so_does_one_of_a_firm_that_shaves_peaks_and_sculpts_its_debt(key, values):
    changes = {"battery": {"strategy": "day_ahead"}, "grid": {"import_limit_kw": 3}}
    assert_same_as_alone(merge(merge(EVERYTHING, FIRM), changes), key, values)


def test_so_does_one_over_sequences_of_weather_years():
    sequences = np.array([[0, 1, 0, 1], [1, 1, 0, 0], [1, 0, 1, 1], [0, 0, 0, 0]])
    together = numbers(EVERYTHING, weather_years=sequences)
    alone = [numbers(EVERYTHING), *(numbers(EVERYTHING, weather_years=sequences[[draw]]) for draw in (1, 2, 3))]
    np.testing.assert_equal(together, {name: np.concatenate([each[name] for each in alone]) for name in together})
    assert len(set(together["npv"])) == 4


def test_draws_over_money_are_dispatched_once_with_their_baseline(monkeypatch):
    simulate, counts = self_consumption.operate, []
    monkeypatch.setattr(self_consumption, "operate", lambda given: counts.append(given.count) or simulate(given))
    keys = ("tariff.buy.price_per_kwh", "tariff.sell.a.price_per_kwh", "pv.capex_per_kw", "generator.life_hours")
    varied = {key: np.linspace(100, 200, 300) for key in keys}
    found = numbers(EVERYTHING, varied)
    assert counts == [1, 1, 1]  # The third is the first year without the battery.
    last = numbers(assign(EVERYTHING, dict.fromkeys(keys, 200)))
    np.testing.assert_equal({name: values[-1:] for name, values in found.items()}, last)
