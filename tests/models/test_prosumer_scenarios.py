"""Whole scenarios as a user writes them: refusals, data files and presets."""

import re

import numpy as np
import pytest
from pytest import approx
from ruamel.yaml import YAML

import wattworth
from support.prosumer_cases import BASE, UTC_2023, between
from wattworth.core.errors import InputError
from wattworth.core.storage.datafile import DataFile
from wattworth.engine.evaluation import Evaluator
from wattworth.files.tables.reader import read_table
from wattworth.scenario.config_folder import preset_paths
from wattworth.scenario.merge import merge
from wattworth.scenario.study_files import StudyFiles
from wattworth.scenario.variants import Variants

ZONES = [{"from": "22:00", "to": "07:00", "factor": 0.5}, {"from": "06:00", "to": "09:00", "factor": 1.5}]
REGIME = {"netting": "hourly", "price_per_kwh": 1}
OUTAGES = {"outages": {"a": {"off_hours": 2, "on_hours": 4}}}
OLD_GENERATOR = {"rated_kw": 2, "fuel_price_per_l": 60, "existing": True}
EURO_TABLE = {"per_kwh": [[1] * 24] * 12, "currency": "EUR"}


def metrics(changes):
    return wattworth.appraise(merge(BASE | {"site": {"timezone": "UTC"}}, changes)).metrics


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"tariff": {"buy": {"zones": ZONES}}}, "tariff.buy.zones overlap.* from 06:00 to 07:00.*End one"),
        ({"tariff": {"buy": {"price_per_kwh": {"value": 1, "currency": "EUR"}}}}, "has no EUR.*Add exchange_rates"),
        ({"tariff": {"buy": {"price_table": EURO_TABLE}}}, "price_table is in EUR.*Add exchange_rates"),
        ({"tariff": {"buy": {"price_table": {"per_kwh": [[1] * 24] * 11}}}}, "has 11 rows"),
        ({"tariff": {"buy": {"tiers": [{"up_to_kwh": 9, "price_per_kwh": 1}] * 2}}}, "two entries that end at 9 kWh"),
        ({"tariff": {"sell": {"a": REGIME, "b": REGIME}}}, "a and b both have no until_year.*b: null"),
        ({"tariff": {"sell": dict.fromkeys("ab", REGIME | {"until_year": 2029})}}, "both have until_year 2029"),
        ({"tariff": {"sell": {"a": {"netting": "hourly"}}}}, "tariff.sell.a has no price"),
        ({"tariff": {"sell": {"a": REGIME | {"credit_fraction": 0.8}}}}, "read only with netting: yearly"),
        ({"tariff": None}, "tariff.buy is missing"),
        ({"tariff": None, "grid": {"connected": False}}, "tariff.buy is missing.*existing: true"),
        (
            {"tariff": None, "grid": {"connected": False, "connection_cost": 9}, "generator": OLD_GENERATOR},
            "connection_cost is given, but without tariff.buy.*add tariff.buy",
        ),
        ({"battery": {"capacity_kwh": 5, "reserve_fraction": 0.05}}, "below the floor.*at least 0.1"),
        ({"battery": {"capacity_kwh": 5, "reserve_fraction": [0.5] * 11 + [0]}}, "is 0, which is below the floor"),
        ({"battery": {"capacity_kwh": 5}, "grid": OUTAGES}, "battery.reserve_fraction is missing.*Write 1"),
        ({"battery": {"capacity_kwh": 5, "charge_in_cheap_hours": True}}, "has no zones"),
        ({"generator": {"rated_kw": 3}}, "generator.fuel_price_per_l is missing"),
        ({"grid": {"outages": {"a": {"from": "10:00"}}}}, "grid.outages.a.to is missing"),
        ({"grid": {"outages": {"a": {"from": "10:00", "to": "10:00"}}}}, "no time at all"),
        ({"grid": {"outages": {"a": {"from": "10:00", "to": "12:00", "off_hours": 2}}}}, "mixes two forms"),
        ({"model": {"loan": {"years": 2, "grace_years": 2, "interest_rate": 0}}}, "grace_years is 2"),
    ],
)
def test_a_contradiction_is_refused_with_its_fix(changes, words):
    with pytest.raises(InputError, match=re.compile(words, re.DOTALL)):
        metrics(changes)


def test_zones_on_different_days_may_share_hours():
    zones = [zone | {"days": days} for zone, days in zip(ZONES, ("weekdays", "weekends"), strict=True)]
    assert metrics({"tariff": {"buy": {"zones": zones}}})["bill"] == approx(4 * (8760 - 260 * 4.5 + 105 * 1.5))


@pytest.fixture
def series(tmp_path):
    def write(header, values, skipped=()):
        rows = [f"{time}Z,{value}" for time, value in zip(UTC_2023.utc, values, strict=True)]
        path = tmp_path / f"{header.split()[0]}.csv"
        path.write_text("\n".join([f"time,{header}", *np.delete(rows, list(skipped))]))
        return {"file": str(path)}

    return write


def test_a_gap_is_not_read_as_zero(series):
    load = series("load_kw", np.full(8760, 2.0), skipped=range(1000, 1005))
    prices = series("price (UAH/MWh)", np.full(8760, 3000.0), skipped=range(5000, 5003))
    assert metrics({"load": load, "tariff": {"buy": {"hourly_price": prices}}})["bill"] == approx(8760 * 2 * 3)


def test_the_currency_of_a_price_file_is_converted_or_refused(series):
    tariff = {"buy": {"hourly_price": series("price (EUR/MWh)", np.full(8760, 100.0))}}
    assert metrics({"tariff": tariff, "exchange_rates": {"EUR": 50}})["bill"] == approx(8760 * 5)
    with pytest.raises(InputError, match="hourly_price is in EUR, but exchange_rates has no EUR"):
        metrics({"tariff": tariff})


def test_a_log_of_outages_reaches_the_model(tmp_path):
    (log := tmp_path / "log.csv").write_text("start,end\n2026-01-20 08:40,2026-01-20 12:10\n")
    assert metrics({"grid": {"outages": {"real": {"file": str(log)}}}})["unserved_hours"] == approx(3.5)


NEEDS = {
    "pv": {"pv": {"dc_kw": 5}},
    "battery": {"battery": {"capacity_kwh": 5}},
    "inverter": {"inverter": {"rated_kw": 5}},
    "petrol": {"generator": {"rated_kw": 2}, "grid": OUTAGES},
    "energy": {"model": {"loan": {"years": 2, "interest_rate": 0.05}}},
    "state": {"model": {"loan": {"interest_rate": 0.2}}},
}


@pytest.fixture
def with_presets(series):
    profile = series("pv_kw", between(10, 14) * 0.8)

    def appraise(*presets, dollars=False, **changes):
        rates = {"UAH": 1 / 40, "EUR": 50 / 40} if dollars else {"USD": 40, "EUR": 50}
        written = {key: value for key, value in BASE.items() if key != "tariff"} | {"site": {"timezone": "UTC"}}
        written |= {"start_year": 2026, "currency": "USD" if dollars else "UAH", "exchange_rates": rates}
        written = merge(written | {"pv": {"dc_kw": 10, "profile": profile}}, changes)
        return wattworth.appraise(written | {"extends": ["ukraine/retail-2024", *presets]}).metrics

    return appraise


@pytest.mark.parametrize("preset", [name for name in preset_paths() if name.startswith("ukraine/")])
def test_a_preset_is_dated_and_holds_in_dollars_too(preset, with_presets):
    assert re.search(r"-20\d\d$", preset) and "certainty:" in preset_paths()[preset].read_text(encoding="utf-8")
    presets = ("ukraine/pv-costs-2026", preset)[preset == "ukraine/pv-costs-2026" :]
    needs = NEEDS.get(preset.removeprefix("ukraine/").partition("-")[0], {})
    assert with_presets(*presets, dollars=True, **needs)["npv"] * 40 == approx(with_presets(*presets, **needs)["npv"])


def test_presets_give_their_published_figures(with_presets):
    assert with_presets("ukraine/three-zones-2024")["baseline_bill"] == approx(365 * 4.32 * (8 * 0.4 + 5 * 1.5 + 11))
    assert with_presets("ukraine/electric-heating-2024")["baseline_bill"] == approx(24 * (212 * 2.64 + 153 * 4.32))
    assert with_presets("ukraine/green-tariff-pv-2026")["bill"] == approx(-365 * 8 * 0.119 * 50 * 0.77)
    for kw, dollars in ((10, 4000), (30, 9350)):
        assert with_presets("ukraine/pv-costs-2026", dollars=True, pv={"dc_kw": kw})["capex"] == approx(dollars)
    for name, hours in (("one-queue", 4), ("two-queues", 8), ("dnipro", 16)):
        assert with_presets(f"ukraine/outages-{name}-2026")["baseline_unserved_hours"] == approx(365 * hours, abs=2)


def test_a_firms_presets_give_their_published_figures(with_presets):
    day_ahead = with_presets("ukraine/day-ahead-purchases-2025")["baseline_bill"]
    assert day_ahead / 8760 == approx(5.293, abs=0.01)
    for voltage_class, distribution in ((1, 586.40), (2, 2692.93)):
        found = with_presets(f"ukraine/firm-price-class-{voltage_class}-2026")["baseline_bill"]
        assert found == approx(1.2 * (day_ahead + 8.76 * (742.91 + distribution + 234.62)))

    def taxed(*presets):
        return with_presets("ukraine/firm-tax-2026", *presets, pv={"capex_fixed": 15_000}, discount_rate=0)["npv"]

    saved = 365 * 4 * 4.32
    assert taxed() == approx(-15_000 + saved - 0.18 * (saved - 15_000 / 5))
    assert taxed("ukraine/solar-as-structure-2018") == approx(-15_000 + saved - 0.18 * (saved - 15_000 / 15))


@pytest.mark.parametrize(("borrower", "limit"), [("house", 480e3), ("association", 3e6), ("firm", 10e6)])
@pytest.mark.parametrize(
    ("term", "years", "rate"), [("one-year", 1, 0), ("two-years", 2, 0.05), ("three-years", 3, 0.07)]
)
def test_an_energy_loan_has_its_limit_and_the_rate_of_its_term(borrower, limit, term, years, rate, with_presets):
    presets = (f"ukraine/energy-loan-{name}-2026" for name in (borrower, term))
    found = with_presets(*presets, years=4, pv={"capex_fixed": 20e6})
    payment = limit / sum((1 + rate) ** -year for year in range(1, years + 1))
    assert (found["loan_amount"], found["min_dscr"]) == approx((limit, 365 * 4 * 4.32 / payment))


def test_the_day_ahead_presets_share_their_prices():
    def tariff(name):
        return YAML(typ="safe").load(preset_paths()[f"ukraine/{name}-2025"])["tariff"]

    table = tariff("net-billing")["sell"]["net_billing"]["price_table"]
    assert tariff("day-ahead-sales")["sell"]["market"] == {"netting": "hourly", "price_table": table}
    assert tariff("day-ahead-purchases") == {"buy": {"price_table": table}}


@pytest.mark.parametrize(("tariff", "limit_kw", "wind_kw"), [("pv", 30, 0), ("wind", 50, 50), ("hybrid", 50, 20)])
def test_a_green_tariff_admits_no_plant_above_its_limit(tariff, limit_kw, wind_kw, with_presets, series):
    def appraise(more_kw, **changes):
        wind = {"profile": series("wind_kw", np.full(8760, 0.2)), "rated_kw": wind_kw or 1, "count": min(wind_kw, 1)}
        pv = {"dc_kw": limit_kw - wind_kw + more_kw}
        return with_presets(f"ukraine/green-tariff-{tariff}-2026", pv=pv, wind=wind, **changes)

    assert appraise(0)["bill"] < 0
    with pytest.raises(InputError, match=f"green.max_kw is {limit_kw}, but PV and wind together have {limit_kw}.5 kW"):
        appraise(0.5)
    assert appraise(0.5, start_year=2030)["exported_kwh"] == 0


def test_only_the_designs_above_a_regimes_limit_are_refused(series, tmp_path):
    pv = {"dc_kw": 1, "profile": series("pv_kw", between(10, 14))}
    written = merge(BASE, {"site": {"timezone": "UTC"}, "pv": pv, "tariff": {"sell": {"a": REGIME | {"max_kw": 3}}}})
    parts = Evaluator().designs(Variants(written, StudyFiles(tmp_path)), {"pv.dc_kw": np.array([5.0, 3, 1, 4])})
    assert sorted(position for part in parts if part.results for position in part.positions) == [1, 2]


def test_the_net_billing_table_holds_the_market_operators_means(samples):

    table = read_table(DataFile.at(samples / "prices" / "ukraine_day_ahead_2022_2025.csv"))
    stamps, prices = np.array(table.columns[table.index("hour")]), table.numbers(table.index("price_uah"))
    sums, counts = np.zeros((2, 12, 24))
    for stamp, price in zip(stamps.tolist(), prices, strict=True):
        cell = int(stamp[5:7]) - 1, int(stamp[11:13])
        sums[cell], counts[cell] = sums[cell] + price * (stamp[:4] == "2025"), counts[cell] + (stamp[:4] == "2025")
    preset = YAML(typ="safe").load(preset_paths()["ukraine/net-billing-2025"])
    shipped = preset["tariff"]["sell"]["net_billing"]["price_table"]["per_kwh"]
    assert np.array(shipped) == approx(sums / counts / 1000, abs=0.0051)
