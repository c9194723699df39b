import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from support.analysis_cases import (
    CAPEX,
    EVENING_OUTAGE,
    HOME,
    HUT,
    IDEAL_BATTERY,
    PRICE,
    YEARLY_SAVING,
    chart,
    hut_npv,
    studied,
    warnings_of,
    write_sun,
)
from wattworth.analyses.batches import Batch
from wattworth.analyses.finding import past
from wattworth.analyses.sizing.run import front
from wattworth.core import catalogue
from wattworth.core.errors import InputError
from wattworth.core.quantities import Number, Whole
from wattworth.engine import evaluation
from wattworth.scenario.merge import assign, merge

PV = {"pv.dc_kw": {"from": 0, "to": 2, "step": 0.25}}
BACKED_UP = merge(HOME, {"grid": EVENING_OUTAGE, "battery": IDEAL_BATTERY})
BOTH = PV | {"battery.capacity_kwh": [6, 0, 2, 4]}


@pytest.fixture(scope="module")
def sun(tmp_path_factory):
    return write_sun(tmp_path_factory.mktemp("sun"))


def test_the_best_plant_just_covers_the_load(sun):
    answer = studied(HOME, sun, pv={"dc_kw": None}, sizing={"vary": PV, "maximise": "npv"})
    assert (answer.metrics["pv.dc_kw"], answer.units["pv.dc_kw"]) == (1, "kW")
    assert "pv.dc_kw" not in answer.notes
    table = answer.tables["designs"]
    sizes = np.arange(9) / 4
    assert table["npv"].tolist() == pytest.approx(3 * YEARLY_SAVING * np.minimum(sizes, 1) - 4000 * sizes)
    assert table["best"].tolist() == (sizes == 1).tolist()


@pytest.mark.parametrize(
    ("base", "sizing"),
    [
        (BACKED_UP, {"vary": BOTH | {"load.constant_kw": [0.5, 1]}, "minimise": "unserved_kwh"}),
        (HUT, {"vary": {CAPEX: [9e4, 1e5], PRICE: [5, 7], "years": [10, 15]}, "maximise": "irr"}),
    ],
)
def test_the_best_design_is_exactly_that_design_run_plainly(sun, base, sizing):
    answer = studied(base, sun, sizing=sizing)
    plain = studied(assign(base, {key: answer.metrics[key] for key in sizing["vary"]}), sun)
    assert {name: answer.metrics[name] for name in plain.metrics} == plain.metrics
    row = answer.tables["designs"].query("best").iloc[0]
    quick = {
        name: value for name, value in plain.metrics.items() if not re.search("^autonomy_|_slower$|_faster$", name)
    }
    assert {name: None if np.isnan(row[name]) else row[name] for name in quick} == quick
    assert all(table.equals(answer.tables[name]) for name, table in plain.tables.items())


def test_a_requirement_is_met_at_its_limit_and_the_front_costs_a_kwh_of_battery_for_each_hour(sun):
    sizing = {"vary": BOTH, "maximise": "npv", "require": {"unserved_kwh": {"max": 730}}}
    answer = studied(BACKED_UP, sun, sizing=sizing)
    assert (answer.metrics["battery.capacity_kwh"], answer.metrics["unserved_kwh"]) == (2, pytest.approx(730))
    front = answer.tables["designs"].query("on_front")
    assert front[["capex", "unserved_kwh"]].to_numpy() == pytest.approx(np.array([[0, 1460], [2000, 730], [4000, 0]]))
    assert chart(answer, "front").layers[0].y.tolist() == [0, 2000, 4000]
    heat = chart(answer, "sizing").layers[0]
    assert heat.y.tolist() == [0, 2, 4, 6]
    assert np.isnan(heat.z).all(axis=1).tolist() == [True, False, False, False]


def test_a_tie_goes_to_the_higher_npv(sun):
    answer = studied(BACKED_UP, sun, sizing={"vary": BOTH, "minimise": "unserved_kwh"})
    assert answer.metrics["battery.capacity_kwh"] == 4
    assert answer.metrics["npv"] == answer.tables["designs"].query("unserved_kwh < 1e-6")["npv"].max()


def test_an_impossible_requirement_gives_nulls_and_the_nearest_miss():
    sizing = {"vary": {CAPEX: [8e4, 9e4, 1e5]}, "minimise": "npv", "require": {"capex": {"max": 5e4}}}
    answer = studied(HUT, sizing=sizing, risk={"draws": 16, "vary": {PRICE: {"uniform": [4, 8]}}})
    assert set(answer.metrics.values()) == {None}
    assert {"npv", CAPEX, "npv_q50"} <= answer.metrics.keys()
    assert set(answer.notes.values()) == {
        "No design meets the requirements. The nearest is model.capex = 80000. "
        "Its capex is 80,000, against a limit of 50,000."
    }
    assert not answer.tables["designs"]["feasible"].any()


def test_a_design_that_never_pays_back_meets_no_limit_on_payback():
    sizing = {"vary": {PRICE: [1, 2, 10]}, "minimise": "npv", "require": {"payback_years": {"max": 8}}}
    assert studied(HUT, sizing=sizing).metrics[PRICE] == 10


def test_the_edge_of_a_range_is_flagged(sun):
    vary = {"pv.dc_kw": [0.25, 0.5], "battery.capacity_kwh": [0, 2], "grid.co2_kg_per_kwh": [0.5]}
    answer = studied(BACKED_UP, sun, sizing={"vary": vary | {"grid.export_limit_kw": [5, 9]}, "maximise": "npv"})
    assert "A wider range" in answer.notes["pv.dc_kw"]
    assert "no further" in answer.notes["battery.capacity_kwh"]
    assert "makes no difference" in answer.notes["grid.export_limit_kw"]
    assert "grid.co2_kg_per_kwh" not in answer.notes
    assert "pv.dc_kw" in warnings_of(answer)
    assert "battery" not in warnings_of(answer)


def capped(most_kw):
    """Every kW earns more than it costs, up to the regime's limit."""
    return {"sell": {"green": {"netting": "hourly", "price_per_kwh": 4, "max_kw": most_kw}}}


PROFILE = HOME["pv"]["profile"]
TWO_FACES = {"dc_kw": None, "profile": None, "arrays": {"east": {"dc_kw": 1}, "west": {"dc_kw": 1}}}
CAP = "is not allowed. tariff.sell.green.max_kw is 3, but PV and wind together have 4 kW."
STOPS = {
    "a legal cap": ("pv.dc_kw", [2, 3], {"tariff": capped(3)}, {}, CAP),
    "a cap shared with wind": (
        "pv.dc_kw",
        [1, 2],
        {"tariff": capped(3), "wind": {"profile": PROFILE, "rated_kw": 1}},
        {},
        CAP,
    ),
    "a cap shared with another face": (
        "pv.arrays.east.dc_kw",
        [1, 2],
        {"tariff": capped(3), "site": None, "weather": {"pvlib": "723170TYA.CSV"}, "pv": TWO_FACES},
        {},
        CAP,
    ),
    "a budget": (
        "pv.dc_kw",
        [2, 3],
        {"tariff": capped(9)},
        {"require": {"capex": {"max": 12_000}}},
        "pv.dc_kw = 4, misses a requirement. Its capex is 16,000, against a limit of 12,000.",
    ),
    "zero": ("pv.capex_per_kw.growth_rate", [0, 0.1], {"pv": {"life_years": 2}}, {}, "can go no further"),
    "an aim that is met in full": (
        "pv.dc_kw",
        [0.5, 1],
        {},
        {"maximise": None, "minimise": "imported_kwh"},
        "a step further leaves imported_kwh as it is",
    ),
}


@pytest.mark.parametrize(("key", "values", "changes", "asked", "said"), STOPS.values(), ids=STOPS)
def test_no_wider_range_is_advised_where_none_could_be_used(sun, key, values, changes, asked, said):
    answer = studied(HOME, sun, sizing={"vary": {key: values}, "maximise": "npv"} | asked, **changes)
    assert said in answer.notes[key]
    assert "wider" not in answer.notes[key]
    assert key not in warnings_of(answer)


@pytest.mark.parametrize(("most_kw", "said"), [(4, "A wider range"), (3.5, "A smaller step gives a better design.")])
def test_room_below_a_cap_is_a_warning(sun, most_kw, said):
    answer = studied(HOME, sun, tariff=capped(most_kw), sizing={"vary": {"pv.dc_kw": [2, 3]}, "maximise": "npv"})
    assert said in warnings_of(answer)


def test_a_cap_that_dearer_wind_shares_does_not_hide_a_better_mix(sun):
    wind = {"profile": PROFILE, "rated_kw": 1, "capex_per_kw": 5000}
    sizing = {"vary": {"pv.dc_kw": [1, 2], "wind.count": [0, 1, 2]}, "maximise": "npv"}
    said = warnings_of(studied(HOME, sun, tariff=capped(3), wind=wind, sizing=sizing))
    assert "But pv.dc_kw = 3, wind.count = 0, outside the ranges, is a better design." in said


@pytest.mark.parametrize(
    ("bounds", "edge", "step", "expected"),
    [
        (Number(0, 90), 80, 20, 90),
        (Number(0, 90), 90, 20, None),
        (Number(0, 9, open_low=True), 1, -1, 0.5),
        (Number(-1, 1), 0.1, -0.3, 0),
        (Number(-1, 1), -0.25, -0.25, -0.5),
        (Whole(1, 9), 2, 0.01, 3),
        (Whole(1, 9), 1, -1, None),
    ],
)
def test_a_step_past_a_range_stays_within_the_keys_bounds(bounds, edge, step, expected):
    assert past(bounds, edge, step) == expected


def test_a_size_is_no_answer_if_the_search_after_it_fails():
    solve = {"vary": PRICE, "between": [1, 2], "until": {"npv": 0}}
    answer = studied(HUT, sizing={"vary": {CAPEX: [7e4, 9e4]}, "maximise": "npv"}, solve=solve)
    assert {answer.metrics[name] for name in (CAPEX, PRICE, *answer.metrics)} == {None}
    assert answer.notes[CAPEX].endswith("The search was made with model.capex = 70000.")


def test_invalid_designs_are_kept_with_their_reason_unless_all_are():
    key = "model.consumption_kwh_per_year"
    answer = studied(HUT, sizing={"vary": {key: [1000, 3000, 4000]}, "maximise": "npv"})
    assert answer.metrics[key] == 3000
    assert answer.tables["designs"]["fault"].notna().tolist() == [False, False, True]
    assert "Invalid designs: 1 of 3" in warnings_of(answer)
    with pytest.raises(InputError, match="needs 4,000 kWh"):
        studied(HUT, sizing={"vary": {key: [4000, 5000]}, "maximise": "npv"})


def test_a_map_of_three_keys_shows_the_best_of_the_third():
    vary = {CAPEX: [8e4, 9e4, 1e5], PRICE: [4, 5, 6, 7], "discount_rate": [0.1, 0.2]}
    heat = chart(studied(HUT, sizing={"vary": vary, "maximise": "npv"}), "sizing").layers[0]
    assert heat.z == pytest.approx(hut_npv(heat.x, heat.y[:, np.newaxis]))


def test_solving_risk_and_sensitivity_start_from_the_best_design():
    answer = studied(
        HUT,
        sizing={"vary": {CAPEX: [7e4, 9e4]}, "maximise": "npv"},
        solve={"vary": PRICE, "between": [1, 20], "until": {"npv": 0}},
        risk={"draws": 16, "vary": {"discount_rate": {"choice": [0, 0.1]}}},
        sensitivity={CAPEX: [6e4, 1e5]},
    )
    assert hut_npv(answer.metrics[PRICE], 7e4) == pytest.approx(0, abs=1e-5)
    assert answer.metrics["npv_q90"] == pytest.approx(2000 * answer.metrics[PRICE] * 20 - 7e4)
    assert answer.tables["sensitivity"]["npv"].tolist() == pytest.approx([1e4, -3e4])


@given(st.lists(st.tuples(st.integers(0, 5), st.integers(0, 5)), min_size=1, max_size=30), st.integers(1, 7))
def test_the_front_is_what_comparing_every_pair_gives(points, size):
    columns = np.array(points, dtype=float).T
    terms = (catalogue.CAPEX, catalogue.UNSERVED)
    pieces = ((first, columns[:, first : first + size]) for first in range(0, len(points), size))
    batches = [Batch(n, {}, dict(zip(terms, own, strict=True)), (), np.full(own.shape[1], -1)) for n, own in pieces]
    unbeaten = {a for a in points if not any(b != a and b[0] <= a[0] and b[1] <= a[1] for b in points)}
    assert front(batches)[0].tolist() == [points.index(point) for point in sorted(unbeaten)]


def test_designs_above_a_tariffs_limit_are_skipped_in_few_calls(sun, monkeypatch):
    calls, appraise = [], evaluation.appraise_designs
    monkeypatch.setattr(evaluation, "appraise_designs", lambda case, **how: calls.append(1) or appraise(case, **how))
    tariff = {"sell": {"green": {"netting": "hourly", "price_per_kwh": 4, "max_kw": 3}}}
    vary = {"pv.dc_kw": [1, 2, 3, 4, 5, 6], "discount_rate": {"from": 0, "to": 0.099, "step": 0.001}}
    answer = studied(HOME, sun, tariff=tariff, sizing={"vary": vary, "maximise": "npv"})
    assert (answer.metrics["pv.dc_kw"], answer.metrics["npv"]) == (3, pytest.approx(3 * (3 * 5840 - 4000)))
    assert "300 of 600. The first: tariff.sell.green.max_kw is 3, but PV and wind together have 4" in warnings_of(
        answer
    )
    assert len(calls) < 12
    assert str(answer.result.metrics["pv.dc_kw"].term.label) == "PV size"


def test_a_range_whose_middle_is_invalid_is_still_searched():
    answer = studied(HUT, sizing={"vary": {"model.households": [1, 2, 3]}, "maximise": "npv"})
    assert (answer.metrics["model.households"], answer.metrics["npv"]) == (1, pytest.approx(hut_npv()))


def test_a_size_that_moves_the_energy_but_not_the_aim_is_no_best_size():
    answer = studied(HUT, sizing={"vary": {"model.generation_kwh_per_year": [3000, 4000]}, "maximise": "npv"})
    assert "model.generation_kwh_per_year makes no difference" in warnings_of(answer)
