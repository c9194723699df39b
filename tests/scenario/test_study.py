import contextlib
import os

import pytest
from hypothesis import given
from hypothesis import strategies as st

import wattworth
from support.studies_on_disk import COTTAGE, OFF_GRID, OFF_GRID_NPV, cloudy_year, write_study
from wattworth.analyses.study_folder import StudyFolder
from wattworth.core.errors import InputError
from wattworth.scenario.merge import assign, replaced_by
from wattworth.scenario.names import folder_of, order_of
from wattworth.scenario.structure import PROJECT

A = "config/scenarios/a.yaml"
TABLE = "config/scenarios/t.csv"
WEATHER = cloudy_year()


def read(root, files):
    parts = {"config/parts/hut.yaml": OFF_GRID, "config/parts/roof.yaml": COTTAGE, "data/weather.csv": WEATHER}
    return {entry.name: entry for entry in StudyFolder(write_study(root, parts | files)).entries()}


def refusal(root, files):
    with pytest.raises(InputError) as caught:
        read(root, files)
    return str(caught.value)


def test_an_error_gives_the_file_line_key_value_and_fix(tmp_path):
    assert refusal(tmp_path, {A: "weather: {pvlib: 723170TYA.CSV}\npv:\n  dc_kw: 5\n  albedo_fraction: 14\n"}) == (
        "config/scenarios/a.yaml, line 4: pv.albedo_fraction is 14, but it must be between 0 and 1.\n"
        "  Write 0.14 or 14%."
    )


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("extends: hutt", "line 1: extends names hutt, which is no part, scenario or preset.\n  Did you mean hut?"),
        ("extends: hut\nyears: 2\nyears: 3", "line 3: years is given twice, first on line 2"),
        ("extends: hut\nmodel: {opex_rate: 0,02}", "line 2: `02` stands in braces with no value"),
        ("extends: hut\nmodel:\n\tcapex: 1", "Use spaces, not tabs"),
        ("extends: hut\nmodel: {kind: wind_farms}", "Did you mean wind_farm?"),
        ("extends: hut\nbatery: null", "batery is not a known key.\n  Did you mean battery?"),
        ("extends: roof\ndc_kw: 5", "Did you mean pv.dc_kw?"),
        ("extends: roof\npv.dc_kw: 5", "pv: {dc_kw: ...}"),
        ("extends: roof\npv: 5", "pv is 5, but it must be a mapping"),
        ("extends: roof\npv: {degradation_rate: 0.5}", "Write 0.005 or 0.5%"),
        ("extends: roof\npv: {capex_per_kw: 500}", "line 2: pv.capex_per_kw is never read by the model"),
        ("extends: roof\nbattery: {capacity_kwh: 5, power_kw: 2}", "battery is never read by the model"),
        ("extends: roof\nweather: null", "pv needs weather"),
        ("extends: roof\ndiscount_rate: null", "discount_rate is missing"),
        ("extends: roof\nmodel: {green_price_per_kwh: {2022: 1}}", "starts in 2022, but start_year is 2021"),
        ("extends: roof\nmodel: {green_price_per_kwh: {value: 1, currency: EUR}}", "exchange_rates has no EUR"),
        ("extends: roof\nmodel: {green_price_per_kwh: {file: data/no.csv}}", "data/no.csv. There is no such file"),
        ("extends: roof\nsweep: {pv.tilt: [1]}", "Did you mean pv.tilt_deg?"),
        ("extends: roof\nsweep: {pv.tilt_deg: [100, 200]}", "line 2: pv.tilt_deg is 100"),
        ("extends: roof\nsweep: {years: {from: 1, to: 1e9, step: 1}}", "1,000,000,000 points"),
        ("extends: hut\ndiscount_rate: {2020: 0.1}\nsweep: {discount_rate: [0.1]}", "discount_rate.scale"),
        ("extends: hut.yaml", "Did you mean hut?"),
        ("extends: roof\nsweep: {pv.dc_kw: [2,5, 7,4]}", "line 2: `2,5` in this list could be one number or two"),
        ("extends: roof\npv:\n arrays:\n  a: &x {dc_kw: 1}\n  b:\n   dc_kw: -1\n   <<: *x", "line 6: pv.arrays.b"),
        ("extends: hut\ndiscount_rate: {²: 1}", "is not a key of a schedule"),
        ("extends: hut\nmodel: {capex: {value: 1, plain: true, growth_rate: 0.1}}", "plain can only be true"),
        ("- a\n- b", "must hold keys"),
        ("", "nothing to compute"),
        ("a: &a [*a]", "contains itself"),
        ("a: !!python/object:os.system x", "is not read"),
    ],
)
def test_each_kind_of_slip_is_refused_with_its_fix(tmp_path, text, words):
    message = refusal(tmp_path, {A: text})
    assert words in message and "a.yaml" in message


def test_yaml_that_expands_past_the_limit_is_refused(tmp_path):
    laughs = "".join(f"k{n + 1}: &k{n + 1} [{', '.join([f'*k{n}'] * 10)}]\n" for n in range(12))
    assert "10 MB" in refusal(tmp_path, {A: f"k0: &k0 x\n{laughs}"})


def test_all_problems_come_together_and_a_parts_fault_comes_once(tmp_path):
    rows = "name,extends,years\nx,bad,1\ny,bad,2\nz,hut,0.5\n"
    files = {"config/parts/bad.yaml": "extends: hut\ncurrency: hryvnia", TABLE: rows, A: "extends: hut\nyaers: 1"}
    lines = [line for line in refusal(tmp_path, files).splitlines() if not line.startswith(" ")]
    assert [line.partition(": ")[0] for line in lines] == [
        "config/scenarios/a.yaml, line 2",
        "config/parts/bad.yaml, line 2 (as used by config/scenarios/t.csv, row 2) and 1 more",
        "config/scenarios/t.csv, row 4",
    ]


@pytest.mark.parametrize("name", ["../up", "a/../../b", "/etc/x", "..", "..\\up"])
def test_a_name_that_is_a_path_is_refused(tmp_path, name):
    assert "reads as a path" in refusal(tmp_path, {TABLE: f"name,extends,detail\n{name},hut,true\n"})


@given(st.text(min_size=1))
def test_any_name_gives_one_plain_folder(name):
    folder = folder_of(name)
    assert not set(folder) & set("/\\\0:") and not folder.startswith(".") and len(folder.encode()) < 255


def test_names_that_would_share_a_folder_are_refused(tmp_path):
    assert "also named" in refusal(tmp_path, {A: "extends: hut", TABLE: "name,extends\nA,hut\n"})


def test_names_are_ordered_by_their_numbers():
    names = ["f[r=-1]", "f[r=0.05]", "f[r=0.1]", "farm-5", "farm-20"]
    assert sorted(sorted(names), key=order_of) == names


def test_a_file_that_would_be_passed_over_is_refused(tmp_path):
    assert "would not be run" in refusal(tmp_path, {A: "extends: hut", "config/scenarios/b.yaml.txt": "extends: hut"})


def test_a_folder_that_cannot_be_read_is_not_passed_over(tmp_path, monkeypatch):
    def scandir(path, real=os.scandir):
        if str(path).endswith("more"):
            raise PermissionError(13, "Permission denied", str(path))
        return real(path)

    monkeypatch.setattr(os, "scandir", scandir)
    assert "more: The folder cannot be read" in refusal(tmp_path, {"config/scenarios/more/a.yaml": "extends: hut"})


def test_a_part_whose_name_is_not_utf_8_is_refused(tmp_path):
    assert "not in UTF-8" in refusal(tmp_path, {os.fsdecode(b"config/parts/\xe4\xe0\xf5.yaml"): "years: 5"})


def test_the_designs_of_all_points_count_towards_the_limit(tmp_path):
    sizing = "sizing: {vary: {model.capex: {from: 1, to: 9000000, step: 1}}, maximise: npv}"
    said = refusal(tmp_path, {A: f"extends: hut\nsweep: {{years: {{from: 1, to: 50, step: 1}}}}\n{sizing}"})
    assert "108,000,000 by here, but the study's limit is 100,000,000" in said


def test_a_table_past_the_limit_is_refused_by_its_count_of_rows(tmp_path):
    rows = "".join(f"r{number},hut\n" for number in range(101_000))
    assert "101,000 rows, but the limit is 100,000" in refusal(tmp_path, {TABLE: f"name,extends\n{rows}"})


def test_a_shared_base_does_not_undo_the_first_parent_but_a_named_one_wins(tmp_path):
    parts = {
        "config/parts/short.yaml": "extends: hut\nyears: 5",
        "config/parts/dear.yaml": "extends: hut\ndiscount_rate: 0.2",
    }
    entries = read(tmp_path, parts | {A: "extends: [short, dear]", "config/scenarios/b.yaml": "extends: [short, hut]"})
    assert (entries["a"].scenario.years, entries["a"].scenario.discount_rate.value) == (5, 0.2)
    assert entries["b"].scenario.years == 25


def test_a_part_brings_its_own_choice_back_from_a_rival_but_not_from_an_heir(tmp_path):
    files = {
        "config/parts/low.yaml": "discount_rate: 0.05",
        "config/parts/high.yaml": "discount_rate: 0.2",
        "config/parts/low-hut.yaml": "extends: [hut, low]",
        "config/parts/short-hut.yaml": "extends: [hut, low]\nyears: 5",
        A: "extends: [low-hut, high, short-hut]",
        "config/scenarios/b.yaml": "extends: [low-hut, high]\nsweep: {x: {parts: [short-hut]}}",
        "config/scenarios/c.yaml": "extends: low-hut\ndiscount_rate: 0.3\nsweep: {x: {parts: [short-hut]}}",
    }
    rates = {name[0]: entry.scenario.discount_rate.value for name, entry in read(tmp_path, files).items()}
    assert rates == {"a": 0.05, "b": 0.05, "c": 0.3}


@pytest.mark.parametrize("parents", ["quote, longer", "quote, rival, longer"])
def test_a_part_takes_back_only_what_a_rival_replaced(tmp_path, parents):
    files = {
        "config/parts/costs.yaml": "discount_rate: 0.05\nmodel: {capex: 50}",
        "config/parts/update.yaml": "discount_rate: 0.2",
        "config/parts/rival.yaml": "discount_rate: 0.3",
        "config/parts/quote.yaml": "extends: [hut, costs, update]\nmodel: {capex: 90}",
        "config/parts/longer.yaml": "extends: [hut, costs, update]\nyears: 30",
    }
    scenario = read(tmp_path, files | {A: f"extends: [{parents}]"})["a"].scenario
    assert (scenario.model.capex.value, scenario.discount_rate.value, scenario.years) == (90, 0.2, 30)


def taken_back(folder, own, rival, more=""):
    files = {
        "config/parts/own.yaml": own,
        "config/parts/rival.yaml": rival,
        "config/parts/first.yaml": f"extends: [hut, own]\n{more}",
        "config/parts/second.yaml": "extends: [hut, own]",
        A: "extends: [first, rival, second]",
    }
    return read(folder, files)["a"].scenario


@pytest.mark.parametrize("rival", ["{value: 9, growth_rate: 0.05}", "{value: 7}", "9"])
def test_a_schedule_is_taken_back_whole(tmp_path, rival):
    own = "model: {retail_price_per_kwh: {value: 7, growth_rate: 0.05}}"
    price = taken_back(tmp_path, own, f"model: {{retail_price_per_kwh: {rival}}}").model.retail_price_per_kwh
    assert (price.value, price.growth_rate) == (7, 0.05)


def test_a_file_is_taken_back_with_its_options_and_a_kind_with_its_keys():
    own = {"load": {"file": "a.csv", "unit": "Wh", "scale": 2}, "model": {"kind": "small_wind", "opex_rate": 0.1}}
    rival = {"load": {"file": "b.csv", "unit": "Wh", "scale": 2}, "model": {"kind": "wind_farm", "opex_rate": 0.1}}
    lost = replaced_by([rival], own, {}, PROJECT)
    assert (lost["load"]["file"], lost["load"]["unit"], lost["model"]) == ("a.csv", "Wh", own["model"])


def test_a_parents_own_order_holds_when_one_of_its_parts_was_laid_before(tmp_path):
    files = {
        "config/parts/low.yaml": "discount_rate: 0.05",
        "config/parts/high.yaml": "discount_rate: 0.3",
        "config/parts/first.yaml": "extends: [hut, low]",
        "config/parts/second.yaml": "extends: [hut, high, low]",
        A: "extends: [first, second]",
    }
    assert read(tmp_path, files)["a"].scenario.discount_rate.value == 0.05


def test_one_year_of_a_schedule_and_its_scale_can_both_be_swept(tmp_path):
    axes = "discount_rate.2030: [0.2], discount_rate.scale: [2]"
    text = f"extends: hut\ndiscount_rate: {{2024: 0.1, 2030: 0.1}}\nsweep: {{{axes}}}"
    (entry,) = read(tmp_path, {A: text}).values()
    assert (entry.scenario.discount_rate.value[1], entry.scenario.discount_rate.scale) == ((2030, 0.2), 2)


def test_a_point_whose_value_a_later_axis_replaces_is_invalid(tmp_path):
    parts = {"config/parts/short.yaml": "years: 5", "config/parts/dear.yaml": "discount_rate: 0.2"}
    axes = "discount_rate: [0.1], discount_rate.growth_rate: [0.01], x: {parts: [short, dear]}"
    kept, replaced = read(tmp_path, parts | {A: f"extends: hut\nsweep: {{{axes}}}"}).values()
    assert kept.scenario.discount_rate.value == 0.1
    assert replaced.scenario is None and "is replaced by a later axis" in str(replaced.problems[0])


def test_a_currency_in_two_spellings_is_refused(tmp_path):
    part = {"config/parts/euro.yaml": "extends: hut\nexchange_rates: {EUR: 50}"}
    assert "EUR in two spellings" in refusal(tmp_path, part | {A: "extends: euro\nexchange_rates: {eur: 40}"})


def test_an_exchange_rate_is_not_inherited_into_another_currency(tmp_path):
    part = {"config/parts/rates.yaml": "currency: UAH\nexchange_rates: {EUR: 50}"}
    assert "is in UAH per EUR" in refusal(tmp_path, part | {A: "extends: [rates, roof]"})


def test_sweep_points_are_named_by_their_shortest_numbers_and_include_both_ends(tmp_path):
    text = "extends: hut\nsweep:\n  span: {parts: [short]}\n  discount_rate: {from: 0.1, to: 30%, step: 0.1}"
    entries = read(tmp_path, {"config/parts/short.yaml": "years: 5", A: text})
    assert list(entries) == [f"a[span=short,discount_rate={rate}]" for rate in ("0.1", "0.2", "0.3")]
    assert {entry.scenario.years for entry in entries.values()} == {5}


def test_a_schedule_from_a_file_holds_its_numbers(tmp_path):
    text = "extends: hut\nmodel: {retail_price_per_kwh: {file: data/p.csv, column: retail, scale: 2}}"
    write_study(
        tmp_path, {"config/parts/hut.yaml": OFF_GRID, A: text, "data/p.csv": "year,other,retail\n2020,9,2.16\n"}
    )
    assert wattworth.appraise(tmp_path / A).metrics["npv"] == pytest.approx(OFF_GRID_NPV, abs=0.01)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1251"])
def test_yaml_is_read_as_people_save_it(tmp_path, encoding):
    text = "# Хата без мережі\n" + OFF_GRID.replace("4.32", "4,32").replace("0.11", "11 %").replace("401346", "401 346")
    write_study(tmp_path, {A: text.replace("  ", "\N{NO-BREAK SPACE} ").replace("\n", "\r\n").encode(encoding)})
    assert wattworth.appraise(tmp_path / A).metrics["npv"] == pytest.approx(OFF_GRID_NPV, abs=0.01)


def test_a_whole_number_in_a_cell_names_the_same_group_as_in_yaml(tmp_path):
    entries = read(tmp_path, {A: "extends: hut\ngroup: 2024", TABLE: "name,extends,group\nb,hut,2024\n"})
    assert entries["a"].group == entries["b"].group == "2024"


@pytest.mark.parametrize("listed", ["[5,10]", "[1,2,3, 4,5,6]", "[5,10,\n  15,20]"])
def test_a_list_needs_no_spaces(tmp_path, listed):
    assert len(read(tmp_path, {A: f"extends: hut\nsweep:\n years: {listed}"})) == listed.count(",") + 1


def test_python_extends_a_row_of_a_table_as_a_run_does(tmp_path):
    write_study(tmp_path, {"config/parts/hut.yaml": OFF_GRID, TABLE: "name,extends,model.capex\nrow,hut,1234\n"})
    assert wattworth.appraise({"extends": "row"}, tmp_path).metrics["capex"] == 1234


HOUSE = {
    "currency": "UAH",
    "start_year": 2026,
    "years": 4,
    "discount_rate": 0,
    "weather": {"pvlib": "723170TYA.CSV"},
    "pv": {"dc_kw": 1, "capex_per_kw": 1000, "life_years": 2},
    "load": {"constant_kw": 0},
    "tariff": {"buy": {"price_per_kwh": 4}},
    "model": {"kind": "prosumer", "inflation_rate": 0.1},
}


@pytest.mark.parametrize(("part", "number"), [("scale", 2), ("value", 2000)])
def test_changing_a_part_of_a_bare_cost_keeps_its_inflation(part, number):
    def npv(settings):
        return wattworth.appraise(settings).metrics["npv"]

    key = "pv.capex_per_kw"
    doubled = npv(assign(HOUSE, {f"{key}.{part}": number}))
    assert doubled == pytest.approx(2 * npv(HOUSE)) and doubled < npv(assign(HOUSE, {key: {"value": 2000}})) == -4000
    drawn = {"risk": {"draws": 16, "vary": {f"{key}.{part}": {"uniform": [number, number * 1.000001]}}}}
    assert wattworth.appraise(HOUSE | drawn).metrics["npv_q50"] == pytest.approx(doubled, rel=1e-5)


def test_a_later_regime_needs_prices_only_from_its_own_first_year():
    def selling(price):
        first = {"netting": "hourly", "price_per_kwh": 1, "until_year": 2027}
        later = {"netting": "hourly", "price_per_kwh": price}
        return wattworth.appraise(assign(HOUSE, {"tariff.sell": {"first": first, "later": later}})).metrics["npv"]

    assert selling({"2028": 2, "2029": 3}) == selling({"2026": 9, "2028": 2, "2029": 3})
    with pytest.raises(InputError, match="starts in 2029, but its regime begins in 2028"):
        selling({"2029": 3})
    with pytest.raises(InputError, match="starts in 2028, but start_year is 2026"):
        selling({"value": {"2028": 2}, "fixed_at": "start_year"})


KEYS = ["pv", "load", "weather", "model", "site", "sweep", "extends", "tariff", "buy", "kind", "file", "value", "dc_kw"]
KEYS += [
    "sizing",
    "risk",
    "solve",
    "vary",
    "arrays",
    "discount_rate",
    "exchange_rates",
    "group",
    "about",
    "2020",
    "parts",
]
ANY = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers() | st.sampled_from([*KEYS, "", "7%", "\0"]),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.sampled_from(KEYS), inner, max_size=3),
    max_leaves=6,
)


@given(st.dictionaries(st.sampled_from(KEYS), ANY, min_size=1, max_size=3))
def test_no_nonsense_gives_a_traceback(tmp_path_factory, nonsense):
    from wattworth.files.yaml_text import to_yaml

    with contextlib.suppress(InputError):
        entries = read(tmp_path_factory.mktemp("nonsense"), {A: to_yaml({"extends": "roof"} | nonsense)})
        assert any(entry.scenario for entry in entries.values())
