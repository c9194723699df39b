"""A house that draws 1 kW behind 2 kW of PV, which runs at full power from 10:00 to 14:00.

Its meter imports 1 kW for twenty hours a day, and exports 1 kW for four.
"""

import numpy as np
import pandas as pd
import pytest

from wattworth.core.calendar.timeline import Signals, Timeline
from wattworth.core.errors import InputError
from wattworth.core.storage.datafile import DataFile, KnownFiles
from wattworth.engine.evaluation import Evaluator
from wattworth.load import stage
from wattworth.load.settings import ExistingPlant, LoadSettings, load_request
from wattworth.models.project import Project
from wattworth.scenario.merge import merge
from wattworth.scenario.validation import validate_project
from wattworth.scenario.variants import Variants

YEAR = Timeline("UTC", 2023)
FORTNIGHT = slice(150 * 24, 164 * 24)


def noon(timeline=YEAR):
    return ((timeline.hour >= 10) & (timeline.hour < 14)).astype(float)


def fickle_sun(timeline):
    """Each day has its own strength, so that a day which is taken for another shows."""
    return noon(timeline) * np.random.default_rng(1).uniform(0.1, 1, 1200)[timeline.day]


SUN = noon()
IN, OUT = 1 - SUN, SUN


def saved(path, columns, timeline=YEAR, steps=slice(None)):
    table = pd.DataFrame({"time": np.char.add(timeline.utc.astype(str), "Z"), **columns})
    table.iloc[steps].to_csv(path, index=False)
    return path


def flows(net_kw):
    return {"import_kwh": np.maximum(net_kw, 0), "export_kwh": np.maximum(-net_kw, 0)}


def staged(file, output=SUN, timeline=YEAR, start_year=None, plant=None, **keys):
    plant = ExistingPlant(**{"pv_kw": {"roof": 2}, **(plant or {})})
    request = load_request(LoadSettings(file=file, **keys), None, start_year, plant, ("pv",))
    result = stage.compute(request, Signals(timeline), roof=Signals(timeline, {"kw_per_kw": output}))
    return result.columns["load_kw"], warnings_of(result, but="repeated to make a year")


def warnings_of(result, but="\n"):
    return " ".join(str(note) for note in result.notes if note.kind == "warning" and but not in str(note))


def fortnight(tmp_path, columns, **keys):
    return staged(saved(tmp_path / "meter.csv", columns, steps=FORTNIGHT), extend=True, **keys)


@pytest.mark.parametrize(
    ("columns", "keys"),
    [
        ({"import_kwh": IN, "export_kwh": OUT}, {}),
        ({"import_kwh": IN, "export_kwh": -OUT}, {}),
        ({"Import (kWh)": IN, "Export (Wh)": 1000 * OUT}, {}),
        ({"Verbruik (kWh)": IN, "Teruglevering (kWh)": OUT}, {"measures": "imports"}),
        ({"A+ kWh": IN, "A- kWh": OUT}, {}),
        ({"Споживання-генерація, кВт·год": IN - OUT}, {"measures": "net"}),
        ({"Import (kWh)": IN, "Grid feed-in (kWh)": OUT}, {}),
        ({"import_kwh": IN + OUT / 2, "export_kwh": 1.5 * OUT}, {}),
        ({"a": IN, "b": OUT}, {"column": "a", "export_column": "b", "unit": "kW", "measures": "imports"}),
        ({"usage_kwh": IN + OUT / 2, "export_kwh": 1.5 * OUT}, {"measures": "imports"}),
        ({"grid_kw": IN - OUT}, {"measures": "net"}),
        ({"1.8.0 (kWh)": 500 + np.cumsum(IN) - IN, "2.8.0 (kWh)": 70 + np.cumsum(OUT) - OUT}, {}),
        ({f"{way} T{n} (kWh)": kw / 2 for way, kw in (("Import", IN), ("Export", OUT)) for n in (1, 2)}, {}),
        ({"consumption_kwh": IN + OUT, "export_kwh": OUT}, {"measures": "consumption"}),
        ({"consumption_kwh": IN + OUT}, {"measures": "consumption"}),
    ],
)
def test_each_form_of_meter_gives_the_house_s_load(tmp_path, columns, keys):
    load, warnings = fortnight(tmp_path, columns, **keys)
    assert np.allclose(load, 1) and not warnings


@pytest.mark.parametrize("direction", [None, "pobrana po zbilansowaniu"])
def test_stacked_imports_go_with_their_own_exports(tmp_path, direction):
    stacks = {
        "pobór": IN + OUT / 2,
        "oddanie": 1.5 * OUT,
        "pobrana po zbilansowaniu": IN,
        "oddana po zbilansowaniu": OUT,
    }
    rows = [f"{YEAR.utc[n]}Z,{kw[n]},{word}" for n in range(240) for word, kw in stacks.items()]
    (tmp_path / "meter.csv").write_text("\n".join(["time,energia (kWh),rodzaj", *rows]), encoding="utf-8")
    load, warnings = staged(tmp_path / "meter.csv", extend=True, direction=direction)
    assert np.allclose(load, 1) and not warnings


@pytest.mark.parametrize(
    ("columns", "keys", "mean_kw", "words"),
    [
        ({"import_kwh": IN}, {}, 20 / 24, "counts twice"),
        ({"import_kwh": IN}, {"measures": "imports"}, 20 / 24, "counts twice"),
        ({"import_kwh": IN, "export_kwh": OUT, "export_kw": OUT}, {}, 20 / 24, "load.export_column"),
        ({"consumption_kwh": IN + OUT, "export_kwh": OUT}, {}, 1, "load.measures: consumption"),
        ({"import_kwh": IN, "own_kwh": OUT, "export_kwh": OUT}, {"column": ["import_kwh", "own_kwh"]}, 1, "whole"),
        ({"Pobór całkowity kWh": IN + OUT, "Oddanie kWh": OUT}, {}, 1, "taken as the whole consumption"),
        ({"use_kwh": IN + OUT, "x_kwh": OUT}, {"column": "use_kwh", "export_column": "x_kwh"}, 28 / 24, "too high"),
        ({"Import total (kWh)": IN + OUT / 2, "Export (kWh)": 1.5 * OUT}, {}, 1, "is taken as the meter's imports"),
        ({"Verbruik (kWh)": IN, "Teruglevering (kWh)": OUT}, {}, 1, "write load.measures: imports"),
        ({"Bezug": IN, "Einspeisevergütung": OUT / 2}, {"unit": "kWh"}, 26 / 24, "vergütung is taken as the energy"),
        ({"ImportEnergy": IN, "ExportRevenue": OUT / 2}, {"unit": "kWh"}, 26 / 24, "Revenue is taken as the energy"),
        ({"import": IN, "export_revenue": OUT / 2}, {"unit": "kWh"}, 26 / 24, "export_revenue is taken as the energy"),
        ({"Імпорт, кВт·год": IN, "Генерація, кВт·год": 2 * OUT}, {}, 20 / 24, "the plant's whole output"),
        (flows(IN - 3 * OUT), {}, 20 / 24, "negative in 17% of the steps"),
        (flows(IN + OUT), {}, 32 / 24, "never exports"),
        (flows(IN - OUT / 2), {"plant": {"export_limit_kw": 0.5}}, 26 / 24, "grid.export_limit_kw in 17%"),
        (flows(IN - OUT), {"scale_to": [730] * 12}, 1, "load.scale_to is taken as the whole"),
    ],
)
def test_a_load_that_cannot_be_trusted_is_warned_of(tmp_path, columns, keys, mean_kw, words):
    load, warnings = fortnight(tmp_path, columns, **keys)
    assert load.mean() == pytest.approx(mean_kw) and words in warnings


@pytest.mark.parametrize(
    ("columns", "keys", "words"),
    [
        ({"grid_kw": IN - OUT}, {}, "measures: net"),
        ({"import_kwh": [f"{kwh} units" for kwh in IN], "export_kwh": OUT}, {}, "does not hold plain numbers"),
        ({**flows(IN - OUT), "net_kwh": IN - OUT}, {"measures": "net"}, "could hold the net flow"),
        (flows(IN - OUT), {"export_column": "import_kwh"}, "both the imports and the exports"),
        (flows(IN - OUT), {"export_column": "exprt_kwh"}, "export_kwh"),
    ],
)
def test_an_unclear_meter_is_refused(tmp_path, columns, keys, words):
    with pytest.raises(InputError, match=words):
        fortnight(tmp_path, columns, **keys)


def test_a_house_that_heats_in_winter_is_no_meter(tmp_path):
    summer = (YEAR.month > 4) & (YEAR.month < 8)
    load = np.where(summer, 0.2, 6)
    found, warnings = staged(saved(tmp_path / "m.csv", {"consumption_kwh": load, "export_kwh": 1.8 * OUT * summer}))
    assert np.allclose(found, load) and "load.measures: consumption" in warnings


@pytest.mark.parametrize(("keys", "warned"), [({}, True), ({"export_column": "Генерація"}, False)])
def test_stacked_rows_that_may_not_be_exports_are_warned_of_until_they_are_named(tmp_path, keys, warned):
    rows = [f"{YEAR.utc[n]}Z,{kw[n]},{word}" for n in range(240) for word, kw in (("Імпорт", IN), ("Генерація", OUT))]
    (tmp_path / "meter.csv").write_text("\n".join(["time,energy (kWh),kind", *rows]), encoding="utf-8")
    load, warnings = staged(tmp_path / "meter.csv", extend=True, **keys)
    assert np.allclose(load, 1) and ("Генерація is taken as the energy" in warnings) == warned


def test_a_real_meter_is_known_by_how_its_imports_fall(samples, tmp_path):
    # Under other headers, since DSMR-reader's own say what the columns are.
    file = tmp_path / "meter.csv"
    file.write_bytes((samples / "load/dsmr_hourly_2024.csv").read_bytes().replace(b"Electricity", b"Meter"))
    zones = [f"Meter {n} (Dutch Users: {name} Tariff)" for n, name in ((1, "Low"), (2, "Normal"))]
    timeline = Timeline("Europe/Amsterdam", 2024)
    output = np.ones(len(timeline))
    load, warnings = staged(file, output, timeline, plant={"pv_kw": {"roof": 5}}, column=zones, unit="kWh")
    # The file's own totals are 3,743 kWh imported and 2,128 exported.
    assert (
        load.sum() == pytest.approx(3743 - 2128 + 5 * 8784, rel=1e-3) and "is taken as the meter's imports" in warnings
    )


def test_a_short_record_is_recovered_before_it_is_repeated(tmp_path):
    sun = fickle_sun(YEAR)
    load, warnings = fortnight(tmp_path, flows(1 - 2 * sun), output=sun)
    assert np.allclose(load, 1) and not warnings


def test_among_several_weather_years_the_meter_goes_with_its_own(tmp_path):
    weather = Timeline("UTC", 2021, 3)
    sun = fickle_sun(weather)
    file = saved(tmp_path / "meter.csv", flows(1 - 2 * sun), weather, weather.steps(1))
    load, warnings = staged(file, sun, weather)
    assert np.allclose(load, 1) and not warnings


def test_a_profile_of_the_meter_s_days_is_matched_by_date(tmp_path):
    sun = fickle_sun(YEAR)
    load, warnings = staged(saved(tmp_path / "meter.csv", flows(1 - 2 * sun), Timeline("UTC", 2021)), sun)
    assert np.allclose(load, 1) and not warnings


def test_under_other_weather_each_year_keeps_the_flows_of_its_meter(tmp_path):
    record, sun = Timeline("UTC", 2021, 2), 0.5 * SUN + 0.5 * fickle_sun(YEAR)
    night_kw = np.repeat([1, 3], 8760)
    file = saved(tmp_path / "meter.csv", flows(night_kw * (1 - noon(record)) - noon(record)), record)
    load, _ = staged(file, sun, start_year=2021, year="each")
    assert np.allclose(load - 2 * sun, [IN - OUT, 3 * IN - OUT])


@pytest.fixture(scope="module")
def house(tmp_path_factory):
    """Gives the scenario with changes, as a row of a table."""
    folder = tmp_path_factory.mktemp("house")
    meter, sun = saved(folder / "meter.csv", flows(IN - OUT)), saved(folder / "sun.csv", {"output": SUN})
    files = [DataFile.at(path, path.name) for path in (meter, sun)]
    base = {"currency": "UAH", "start_year": 2023, "years": 1, "discount_rate": 0, "site": {"timezone": "UTC"}}
    base |= {"load": {"file": files[0].token}, "model": {"kind": "prosumer"}}
    base |= {"tariff": {"buy": {"price_per_kwh": 1}, "sell": {"free": {"netting": "hourly", "price_per_kwh": 0}}}}
    profile = {"file": files[1].token, "unit": "kW/kW"}
    base |= {"pv": {"dc_kw": 2, "existing": True, "profile": profile}}
    base |= {"wind": {"rated_kw": 0.5, "count": 0, "profile": profile}}
    base |= {"battery": {"capacity_kwh": 9, "charge_efficiency": 1, "discharge_efficiency": 1, "min_soc_fraction": 0}}
    return lambda changes: Variants.of(validate_project(Project, merge(base, changes), KnownFiles(tuple(files))))


EVALUATOR = Evaluator()


def test_the_baseline_has_the_bill_of_the_meter(house):
    result = EVALUATOR.one(house({}).project)
    found = [result.metrics[name].value for name in ("load_kwh", "baseline_bill", "bill")]
    assert found == pytest.approx([24 * 365, 20 * 365, 16 * 365])
    assert np.allclose(next(kw for term, kw in result.tables["hourly"].items() if term.name == "load_kw"), 1)
    assert "0.833 kW into a load of 1 kW" in " ".join(map(str, result.notes))


@pytest.mark.parametrize(
    ("changes", "daily_kwh", "words"),
    [
        ({"pv": {"existing": False}, "wind": {"existing": True, "count": 4}}, 24, ""),
        ({"pv": {"dc_kw": 3}, "inverter": {"rated_kw": 2, "existing": True}}, 24, ""),
        ({"inverter": {"rated_kw": 1.5}}, 24, ""),
        ({"pv": {"existing": False}}, 20, "no PV or wind is marked existing"),
        ({"pv": {"existing": False}, "load": {"measures": "consumption"}}, 20, ""),
        ({"battery": {"existing": True}}, 24, "existing equipment (battery)"),
        ({"generator": {"rated_kw": 2, "fuel_price_per_l": 1, "existing": True}}, 24, "equipment (generator)"),
        ({"load": {"annual_kwh": 3650}}, 10, "load.annual_kwh is taken as the whole load"),
        ({"load": {"monthly_kwh": [365] * 12}}, 12, "load.monthly_kwh is taken as the whole load"),
        ({"load": {"constant_kw": 1, "scale_to": [365] * 12}}, 12, "load.scale_to is taken as the whole load"),
        ({"load": {"constant_kw": 1, "scale_to": [365] * 12, "measures": "consumption"}}, 12, ""),
        ({"load": {"annual_kwh": 3650, "measures": "consumption"}}, 10, ""),
        ({"load": {"annual_kwh": 3650}, "grid": {"connected": False}, "tariff": None}, 10, ""),
        ({"load": {"constant_kw": 1}}, 24, ""),
    ],
)
def test_what_stands_behind_the_meter(house, changes, daily_kwh, words):
    load = EVALUATOR.energy(house(changes).project).load
    assert load.columns["load_kw"].sum() == pytest.approx(daily_kwh * 365)
    assert words in warnings_of(load) if words else not warnings_of(load)


def test_what_one_source_measures_is_not_inherited_by_another():
    bills = {"load": {"annual_kwh": 3000, "measures": "consumption"}}
    assert merge(bills, {"load": {"file": "meter.csv"}}) == {"load": {"file": "meter.csv"}}


def test_only_designs_with_the_same_existing_plant_share_a_call(house):
    sizes, batteries = [2.0, 3.0, 2.0, 3.0], [1.0, 1.0, 2.0, 2.0]
    rows = [
        house({"pv": {"dc_kw": kw}, "battery": {"capacity_kwh": kwh}}) for kw, kwh in zip(sizes, batteries, strict=True)
    ]
    varied = {"pv.dc_kw": np.array(sizes), "battery.capacity_kwh": np.array(batteries)}
    for parts in (list(EVALUATOR.rows(rows)), list(EVALUATOR.designs(house({}), varied))):
        assert [part.positions.tolist() for part in parts] == [[0, 2], [1, 3]]
        found = [{term.name: values for term, values in part.results.values.items()} for part in parts]
        assert np.allclose([each["load_kwh"] for each in found], [[24 * 365], [28 * 365]])
        assert np.allclose([each["bill"] for each in found], [19 * 365, 18 * 365])


def test_the_size_of_a_new_plant_does_not_split_a_call(house):
    (part,) = EVALUATOR.designs(house({}), {"wind.count": np.array([1.0, 2.0])})
    assert part.results is not None
