import pytest

from support.studies_on_disk import CHECKOUT, COTTAGE, cloudy_year, write_study
from wattworth.analyses.settings import Scenario
from wattworth.analyses.study_folder import StudyFolder
from wattworth.files.yaml_text import parse_yaml, to_yaml
from wattworth.scenario.assumptions import assumptions_of, with_defaults
from wattworth.scenario.validation import validate_project

A = "config/scenarios/a.yaml"
ROOF = "config/parts/roof.yaml"
HOUSE = """\
extends: ukraine/retail-2024
currency: UAH
start_year: 2026
years: 10
discount_rate: 10%
weather: {pvlib: 723170TYA.CSV}
load: {constant_kw: 1}
model: {kind: prosumer}
"""
TURBINE = "wind: {turbine: BergeyExcel10_8.9kW_7, hub_height_m: 30}"
FACES = "pv: {dc_kw: 99, tilt_deg: 10, arrays: {a: {dc_kw: 1, tilt_deg: 20}, b: {dc_kw: 2, horizon_deg: [5, 5, 5, 5]}}}"


def assumed(root, text):
    study = StudyFolder(write_study(root, {ROOF: COTTAGE, "data/weather.csv": cloudy_year(), A: text}))
    (entry,) = study.entries()
    found = assumptions_of(
        entry.scenario, entry.scenario.chosen_keys, entry.stack, with_defaults(entry.scenario, study.files)
    )
    return {each.key: "omitted" if each.omitted else (each.value, each.source or each.origin) for each in found}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "extends: roof\npv: {tilt_deg: 20}",
            {"pv.tilt_deg": (20, A), "pv.dc_kw": (10, ROOF), "pv.degradation_rate": "omitted"},
        ),
        ("extends: roof", {"pv.capex_per_kw": None, "pv.losses_fraction": None, "step_minutes": (60, "default")}),
        (HOUSE + "step_minutes: 60\n", {"step_minutes": (60, A)}),
        (
            "load: {monthly_kwh: [9, 9, 9, 9, 9, 9, 9, 9, 9, 9, 9, 9], night_hours: {from: '23:30', to: '07:00'},"
            " monthly_night_kwh: [3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3]}",
            {"step_minutes": (30, "default")},
        ),
        (HOUSE + TURBINE, {"wind.losses_fraction": (0.1, "default"), "wind.capex_per_kw": "omitted"}),
        (HOUSE + FACES, {"pv.dc_kw": None, "pv.tilt_deg": (10, A), "tariff.buy.fixed_per_month": (0, "default")}),
        (
            HOUSE + FACES,
            {"pv.horizon_deg": None, "pv.arrays.a.horizon_deg": "omitted", "pv.snow_loss_fraction": "omitted"},
        ),
        (
            HOUSE + "pv: {dc_kw: 1, profile: {file: data/weather.csv}}",
            {"pv.tilt_deg": None, "pv.snow_loss_fraction": None, "pv.dc_kw": (1, A)},
        ),
        (
            HOUSE + "heating: {annual_kwh: 9000, source: heat_pump}",
            {"heating.source.kind": ("heat_pump", A), "heating.source.efficiency": None},
        ),
        (
            "extends: roof\nsensitivity: {pv.dc_kw: [1, 20]}",
            {"sensitivity.pv.dc_kw": ([1, 20], A), "pv.dc_kw": (10, ROOF)},
        ),
        ("extends: roof\nsizing: {vary: {pv.dc_kw: [1, 2]}, maximise: npv}", {"pv.dc_kw": None}),
    ],
)
def test_the_page_lists_what_the_answer_rests_on_and_where_it_came_from(tmp_path, text, expected):
    found = assumed(tmp_path, text)
    assert {key: found.get(key) for key in expected} == expected


BOILER = "{kind: boiler, existing: true, fuel_price_per_unit: 8}"
OLD_BOILER = f"heating: {{annual_kwh: 9000, source: heat_pump, replaces: {BOILER}}}"
MARKET = "{price_per_kwh: null, hourly_price: {file: data/weather.csv}}"
ON_THE_MARKET = f"tariff: {{buy: {MARKET}, sell: {{a: {MARKET[:-1]}, netting: hourly}}}}}}"
UNSET = {
    "no price at all": ("battery: {capacity_kwh: 5}", "battery.capex_fixed", True),
    "priced another way": ("battery: {capacity_kwh: 5, capex_per_kwh: 200}", "battery.capex_fixed", False),
    "another block is priced": (
        "battery: {capacity_kwh: 5}\npv: {dc_kw: 1, capex_per_kw: 9}",
        "battery.capex_fixed",
        True,
    ),
    "paid for": (OLD_BOILER, "heating.replaces.capex_fixed", False),
    "an old boiler still wears": (OLD_BOILER, "heating.replaces.life_years", True),
    "life in cycles": ("battery: {capacity_kwh: 5, life_cycles: 6000}", "battery.life_years", False),
    "on the grid": ("grid: {connected: true}", "grid.connection_cost", False),
    "off the grid": ("grid: {connected: false}", "grid.connection_cost", True),
    "markup on sales": (ON_THE_MARKET, "tariff.sell.a.hourly_price.markup_per_kwh", False),
    "markup on purchases": (ON_THE_MARKET, "tariff.buy.hourly_price.markup_per_kwh", True),
}


@pytest.mark.parametrize(("text", "key", "listed"), UNSET.values(), ids=UNSET)
def test_only_what_could_change_the_answer_counts_as_omitted(tmp_path, text, key, listed):
    assert (assumed(tmp_path, HOUSE + text)[key] == "omitted") == listed


def test_every_shipped_scenario_with_its_defaults_reads_back_the_same():
    study = StudyFolder(CHECKOUT)
    for entry in (entry for entry in study.entries() if entry.sweep is None and not entry.own.dotted):
        written = parse_yaml(to_yaml(with_defaults(entry.scenario, study.files)), entry.name).data
        assert validate_project(Scenario, written, study.files) == entry.scenario and "step_minutes" not in written
