import itertools
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from support.analysis_cases import write_sun
from support.studies_on_disk import OFF_GRID, write_study
from wattworth.analyses.compare.run import compare
from wattworth.analyses.finding import Member
from wattworth.analyses.study_folder import StudyFolder
from wattworth.core.catalogue import CAPEX, NET, NPV, PROFIT_TAX, UNSERVED
from wattworth.core.charts import Bars, HeatMap, Line, Points, Shade
from wattworth.core.errors import InputError
from wattworth.core.result import DesignResults
from wattworth.models.prosumer.terms import LOAN
from wattworth.models.published.cumulative_cost.equations import DELIVERED

HOUSE = """\
currency: UAH
start_year: 2026
years: 10
discount_rate: 0.1
site: {timezone: UTC}
load: {constant_kw: 1}
pv: {profile: {file: sun.csv, column: pv_kw}, dc_kw: 1}
tariff: {buy: {price_per_kwh: 4}}
model: {kind: prosumer}
"""
STOVE = """\
{currency: PLN, start_year: 2026, years: 10, discount_rate: 0.1,
 model: {kind: cumulative_cost, plants: {stove: {kind: other, capacity_kw: 10, full_load_hours: 1000}}}}
"""


def rival(name, flows, group="g", rate=0.0):
    flows = np.array([flows], dtype=float)
    return Member(name, group, None, {}, DesignResults("m", "EUR", 2026, {}, {}, {NET: flows}, flows * 0 + rate, ()), 0)


def swept(metric, charted=(), currency="EUR", **axes):
    points = [dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values())]
    values = np.array([metric(**point) for point in points], dtype=float)
    results = DesignResults("m", currency, 2026, {NPV: values, CAPEX: -values}, {}, {}, None, ())
    return [Member(str(point), None, "s", point, results, design, charted) for design, point in enumerate(points)]


def table(folder, name, *columns):
    return pd.read_parquet(folder / f"group_{name}.parquet")[list(columns)].to_numpy().tolist()


def test_a_group_gives_its_crossings_and_the_best_for_each_horizon(tmp_path):
    members = [rival("cheap", [-10] + [5] * 5), rival("dear", [-35] + [15] * 5), rival("short", [-12, 8])]
    ((chart, currency),) = compare([*members, Member("failed", "g", None, {}, None, 0)], tmp_path)
    assert table(tmp_path, "crossings", "scenario", "overtaken", "crossing_years") == [
        ["short", "cheap", pytest.approx(2 / 3)],
        ["dear", "cheap", 2.5],
    ]
    assert table(tmp_path, "best", "horizon_years", "scenario", "lead") == [
        [1, "short", 1], [2, "cheap", 5], [3, "dear", 5], [4, "dear", 15], [5, "dear", 25],
    ]  # fmt: skip
    assert [(each.start[0], each.end[0]) for each in chart.layers if isinstance(each, Shade)] == [
        (0, 1), (1, 2.5), (2.5, 5),
    ]  # fmt: skip
    assert next(each.y[-1] for each in chart.layers if isinstance(each, Points)) == 2.5
    assert (currency, "3 of 4 shown" in str(chart.title)) == ("EUR", True)


def test_a_group_with_a_loan_leads_with_the_projects_own_curves(tmp_path):
    lent = rival("lent", [-20, 5, 5])
    ledger = {**lent.results.ledger, LOAN: np.array([[20.0, -4, -17]])}
    members = [replace(lent, results=replace(lent.results, ledger=ledger)), rival("cash", [-10, 5, 5])]
    charts = [chart for chart, _ in compare([*members, rival("plain", [-1, 1], group="h")], tmp_path)]
    assert [chart.name for chart in charts] == ["project-group-g", "group-g", "group-h"]
    assert ["loan" in str(chart.title) for chart in charts] == [True, True, False]
    assert table(tmp_path, "project_best", "group", "scenario", "lead") == [["g", "cash", 10], ["g", "cash", 10]]
    assert table(tmp_path, "best", "scenario", "lead")[:2] == [["lent", 6], ["cash", 11]]


@pytest.mark.parametrize(("unserved_kwh", "is_said"), [(0.5, False), (30, True)])
def test_the_chart_says_that_a_member_leaves_more_load_without_power(tmp_path, unserved_kwh, is_said):
    members = [
        replace(each, results=replace(each.results, values={UNSERVED: np.array([kwh])}))
        for each, kwh in ((rival("a", [-9, 0]), 0.0), (rival("b", [-1, 0]), unserved_kwh))
    ]
    ((chart, _),) = compare(members, tmp_path)
    assert ("more load without power" in str(chart.title)) == is_said


def test_curves_are_discounted_and_touching_is_not_crossing(tmp_path):
    alone = rival("c", [-1, 2], group="h")
    compare([rival("a", [0, 0, 0], rate=0.1), rival("b", [-100, 110, -121], rate=0.1), alone], tmp_path)
    assert np.ravel(table(tmp_path, "curves", "cumulative_discounted")[3:6]) == pytest.approx([-100, 0, -100])
    assert table(tmp_path, "crossings", "scenario") == []
    assert table(tmp_path, "best", "scenario") == [["a"], ["a"], ["c"]]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({}, "horizon"),
        ({"discount_rates": np.zeros((1, 3))}, "horizon"),
        ({"discount_rates": np.full((1, 3), 0.1)}, "(the discount rates differ)"),
        ({"start_year": 2030}, "(the start years differ)"),
        ({"model": "other"}, "(the models differ)"),
        ({"construction_years": 1}, "(the construction times differ)"),
        ({"ledger": {PROFIT_TAX: np.ones((1, 3))}}, "(only some pay profit tax)"),
    ],
)
def test_the_chart_says_what_makes_curves_unlike(tmp_path, change, words):
    other = rival("b", [-2, 2, 2])
    ((chart, _),) = compare([rival("a", [-1, 2]), replace(other, results=replace(other.results, **change))], tmp_path)
    assert str(chart.title).endswith(words)


def test_plants_that_leave_the_house_cold_are_not_the_best(tmp_path):
    def heating(name, cost, kwh):
        member = rival(name, [0, -cost])
        return replace(member, results=replace(member.results, values={DELIVERED: np.array([kwh])}))

    ((chart, _),) = compare([heating("gas", 9, 1000), heating("pump", 8, 985), heating("small", 3, 450)], tmp_path)
    assert table(tmp_path, "best", "scenario") == [["pump"]]
    assert "less heat are left out" in str(chart.title)


def test_a_large_group_draws_only_its_foremost(tmp_path):
    ((chart, _),) = compare([rival(str(n), [-n, n / 2, n]) for n in range(500)], tmp_path)
    assert [each.label for each in chart.layers if isinstance(each, Line)] == ["0", *map(str, range(494, 500))]


def test_chart_names_are_safe_and_distinct(tmp_path):
    names = ("../a b", "A/b", "a-b", "тепло" * 60)
    charts = [chart.name for chart, _ in compare([rival(name, [0, 1], name) for name in names], tmp_path)]
    assert len({name.casefold() for name in charts}) == 4
    assert all(name.replace("-", "").isalnum() and len(name.encode()) < 100 for name in charts)


def test_a_sweep_draws_a_curve_along_its_longest_numeric_axis_with_gaps_for_invalid_points(tmp_path):
    members = swept(lambda site, size: size * len(site), site=["a", "bb"], size=[10.0, 2.0, 5.0])
    members[2] = Member("invalid", None, "s", members[2].point, None, 0)
    ((chart, _),) = compare(members, tmp_path)
    assert [(str(line.label), line.x.tolist()) for line in chart.layers] == [
        (f"Site = {s}", [2, 5, 10]) for s in ("a", "bb")
    ]
    np.testing.assert_array_equal([line.y for line in chart.layers], [[2, np.nan, 10], [4, 10, 20]])


def test_a_sweep_names_common_settings_plainly(tmp_path):
    axes = {"pv.dc_kw": [1.0, 2.0, 3.0], "tariff.sell.green.price_per_kwh.growth_rate": [0.0, 0.07]}
    ((chart, _),) = compare(swept(lambda **point: 1, **axes), tmp_path)
    assert (str(chart.x.label), chart.x.unit) == ("PV size", "kW")
    assert str(chart.layers[1].label) == "Selling price (green tariff), yearly growth = 7%"


def test_named_choices_are_bars_of_the_metric_that_was_asked_for(tmp_path):
    ((chart, _),) = compare(swept(lambda site: len(site), ("capex",), site=["a", "bb"]), tmp_path)
    assert (chart.name, type(chart.layers[0]), chart.layers[0].y.tolist()) == ("sweep-s-capex", Bars, [-1, -2])


def test_a_third_axis_gives_a_map_for_each_of_its_values(tmp_path):
    x, y = np.arange(100.0), np.arange(50.0)
    ((chart, _),) = compare(swept(lambda z, x, y: x * y + z, z=[2.0, 0.0], x=x.tolist(), y=y.tolist()), tmp_path)
    assert (chart.name, chart.layers) == ("sweep-s-npv", ())
    assert [str(panel.label) for panel in chart.panels] == ["z = 0", "z = 2"]
    for z, panel in zip((0, 2), chart.panels, strict=True):
        (heat,) = panel.layers
        assert isinstance(heat, HeatMap)
        assert (heat.z == np.outer(y, x) + z).all()


def numbered(count):
    return [float(number) for number in range(count)]


def test_further_axes_give_a_panel_for_each_combination_in_figures_of_one_scale(tmp_path):
    axes = {"a": numbered(6), "b": numbered(5), "c": numbered(4), "d": numbered(4), "fixed": [7.0]}
    charts = [
        chart
        for chart, _ in compare(swept(lambda a, b, c, d, fixed: 1000 * c + 100 * d + 10 * b + a, **axes), tmp_path)
    ]
    assert [(chart.name, str(chart.title).rpartition(". ")[2], chart.reach) for chart in charts] == [
        ("sweep-s-npv", "Panels 1–12 of 16", (0, 3345)),
        ("sweep-s-npv-2", "Panels 13–16 of 16", (0, 3345)),
    ]
    drawn = {
        (str(panel.label), str(line.label)): line.y.tolist()
        for chart in charts
        for panel in chart.panels
        for line in panel.layers
    }
    assert drawn == {
        (f"c = {c}, d = {d}", f"b = {b}"): [int(f"{c}{d}{b}{a}") for a in range(6)]
        for c, d, b in itertools.product(range(4), range(4), range(5))
    }


def test_the_last_figure_says_that_there_are_more_panels_than_are_drawn(tmp_path):
    charts = compare(swept(lambda **point: 1, **{axis: numbered(2) for axis in "abcdefghij"}), tmp_path)
    titles = [str(chart.title) for chart, _ in charts]
    assert titles[-1].endswith("Panels 229–240 of 256. The rest are only in the tables")
    assert titles[-2].endswith("Panels 217–228 of 256")


def test_currencies_never_share_a_chart(tmp_path):
    members = swept(lambda land: 1, land=["a"]) + swept(lambda land: 40, currency="UAH", land=["b"])
    assert [(np.nansum(chart.layers[0].y), code) for chart, code in compare(members, tmp_path)] == [
        (1, "EUR"),
        (40, "UAH"),
    ]


def entries(root, base, changes):
    files = {"config/scenarios/a.yaml": "extends: base\ngroup: g", "config/scenarios/b.yaml": f"extends: a\n{changes}"}
    return list(StudyFolder(write_study(write_sun(root), files | {"config/parts/base.yaml": base})).entries())


@pytest.mark.parametrize(
    ("base", "changes", "words"),
    [
        (OFF_GRID, "currency: EUR", "b.yaml, line 2: currency differs from that of a.*\n.*one currency"),
        (OFF_GRID, "model: {consumption_kwh_per_year: 3000}", "one baseline"),
        (OFF_GRID, "solve: {vary: model.retail_price_per_kwh, between: [1, 9], until: {npv: 0}}", "must agree"),
        (OFF_GRID, "sweep: {years: [5]}\nchart: [nvp]", "line 3: chart names nvp.*\n.*npv"),
        (HOUSE, "load: {constant_kw: 2}", "load differs"),
        (HOUSE, "tariff: {buy: {price_per_kwh: 5}}", "tariff.buy differs"),
        (HOUSE, "model: {tax: {vat_recovered: true}}", "model.tax.vat_recovered differs"),
        (HOUSE, "pv: {existing: true}", "pv differs"),
        (HOUSE, "model: null\ntariff: null", "needs a model"),
        (STOVE, "model: {plants: {stove: {capacity_kw: 12}}}", "deliver 12,000 kWh"),
    ],
)
def test_what_cannot_be_compared_is_refused(tmp_path, base, changes, words):
    with pytest.raises(InputError, match=words):
        entries(tmp_path, base, changes)


def test_a_reference_that_is_loaded_in_another_order_is_another_baseline(tmp_path):
    sun, stove = (f"{name}: {{kind: other, capacity_kw: 5}}" for name in ("sun", "stove"))
    base = STOVE.replace(", full_load_hours: 1000", "").replace(
        "model:", "weather: {pvlib: 723170TYA.CSV}, heating: {annual_kwh: 9000}, model:"
    )
    files = {
        f"config/scenarios/{name}.yaml": f"extends: base\ngroup: g\nmodel: {{reference_plants: {{{plants}}}}}"
        for name, plants in (("a", f"{sun}, {stove}"), ("b", f"{stove}, {sun}"))
    }
    with pytest.raises(InputError, match="reference_plants differs"):
        list(StudyFolder(write_study(tmp_path, files | {"config/parts/base.yaml": base})).entries())


@pytest.mark.parametrize(
    ("base", "changes"),
    [
        (OFF_GRID, "years: 10\ndiscount_rate: null\nmodel: {capex: 300000, financing: {equity_fraction: 0.5}}"),
        (HOUSE, "pv: {dc_kw: 9}\nbattery: {capacity_kwh: 5}\ntariff: {sell: {a: {netting: hourly, price_per_kwh: 1}}}"),
        (OFF_GRID, "start_year: 2025\ndiscount_rate: 0.05"),
        (OFF_GRID, "solve: {vary: discount_rate, between: [0, 0.2], until: {npv: 0}}"),
        (STOVE, "model: {plants: {stove: {capacity_kw: 20, full_load_hours: 502}}}"),
    ],
)
def test_other_equipment_finance_and_lifetimes_can_be_compared(tmp_path, base, changes):
    assert [entry.group for entry in entries(tmp_path, base, changes)] == ["g", "g"]


def test_rivals_share_the_terms_on_which_an_existing_battery_sells(tmp_path):
    house = HOUSE.replace("4}}", "4}, sell: {market: {netting: hourly, price_per_kwh: 1}}}")
    house += "battery: {capacity_kwh: 5, existing: true, strategy: optimal, may_export: SELLS}\n"
    dearer = "tariff: {sell: {market: {price_per_kwh: 2}}}"
    assert len(entries(tmp_path, house.replace("SELLS", "false"), dearer)) == 2
    with pytest.raises(InputError, match=r"tariff\.sell differs from that of a"):
        entries(tmp_path, house.replace("SELLS", "true"), dearer)
