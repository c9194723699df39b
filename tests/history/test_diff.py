import gzip
import json
from dataclasses import replace

import pandas as pd

from support.recorded_studies import ANNUITY, HUT, PRICES, ROWS, on, run
from support.studies_on_disk import edit
from wattworth.pipeline.history.runs import Runs


def results(output, metric):
    return [line.split() for line in output.splitlines() if line.startswith(f"{metric} ")]


def record_by_hand(study, stamp, rows, settings, **fields):
    runs = Runs(study)
    table = pd.DataFrame(rows, columns=["scenario", "metric", "value", "unit"]).to_parquet()
    kept = {"metrics": table, "settings": gzip.compress(json.dumps(settings).encode())}
    hashes = {name: runs.history.keep(content) for name, content in kept.items()}
    stamp = f"{stamp}0101T000000.000000Z"
    runs.history.add_record(replace(runs.find("latest").record, order=stamp, **hashes, **fields))


def test_a_new_price_file_is_named_and_the_largest_move_comes_first(study):
    output = on(study, "diff", "latest~1", "latest")
    assert f"Files:\n  changed: {PRICES}\n" in output
    assert "4 -> 5, in large, middling, small" in output
    expected = [
        ["npv", "UAH", name, *(f"{kwh * price * ANNUITY - 50000:,.0f}" for price in (4, 5)), f"{kwh * ANNUITY:+,.0f}"]
        for name, kwh in (("large", 5000), ("middling", 2000), ("small", 1000))
    ]
    assert [row[:6] for row in results(output, "npv")] == expected
    assert not results(output, "capex")


def test_a_run_against_itself(study):
    assert on(study, "diff", "latest", "latest").splitlines()[2:] == ["", "No result moved."]


def test_scenarios_added_and_removed_are_no_moves(study):
    edit(study / ROWS, "small,hut,1000", "tiny,hut,500")
    edit(study / ROWS, "large,hut,5000", "large,hut,4000")
    run(study)
    output = on(study, "diff")
    assert "Scenarios added:\n  tiny\n" in output and "Scenarios removed:\n  small\n" in output
    assert "model.consumption_kwh_per_year: 5000 -> 4000, in large\n" in output
    assert [row[2] for row in results(output, "npv")] == ["large"]


def test_amounts_in_two_currencies_are_never_subtracted(study):
    edit(study / HUT, "UAH", "EUR")
    run(study)
    assert results(on(study, "diff"), "capex")[0] == ["capex", "UAH", "->", "EUR", "large", "50,000", "50,000"]


def test_nulls_rounding_presets_and_versions(study):
    old = [("a", "irr", None, ""), ("b", "irr", 0.1, ""), ("c", "irr", None, ""), ("a", "npv", 1e6, "UAH")]
    new = [("a", "irr", 0.05, ""), ("b", "irr", 0.1002, ""), ("c", "irr", None, ""), ("a", "npv", 1e6 + 1e-7, "UAH")]
    settings = {"a": {}, "b": {}, "c": None}
    record_by_hand(study, 2998, old, settings, versions={"numpy": "1"}, presets={"p": "1" * 64})
    record_by_hand(study, 2999, new, settings, versions={"numpy": "2"}, presets={"p": "2" * 64})
    output = on(study, "diff")
    assert results(output, "irr") == [
        ["irr", "a", "null", "0.0500"],
        ["irr", "b", "0.100000", "0.100200", "+0.000200", "+0.2%"],
    ]
    assert "1 value moved by rounding alone" in output and not results(output, "npv")
    assert "numpy: 1 -> 2" in output and "Presets:\n  changed: p" in output
    assert "Did you mean irr?" in on(study, "diff", "--metric", "ir", expect=2)


def test_many_lost_values_do_not_hide_the_largest_move(study):
    before = [-1] * 5 + [1] * 95
    after = [1] * 5 + [-1] * 7 + [None] * 30 + [2] * 57 + [900]
    for year, values in ((2998, before), (2999, after)):
        rows = [(f"s{n}", "npv", value, "UAH") for n, value in enumerate(values)]
        record_by_hand(study, year, rows, {row[0]: {} for row in rows})
    output = on(study, "diff")
    assert [row[4] for row in results(output, "npv")][:11] == ["null"] * 10 + ["900"]
    assert "rose in 63, fell in 7, turned positive in 5, ceased to be positive in 7, lost its value in 30." in output


def test_a_scenario_that_fails_does_not_upset_the_order_of_the_metrics(study):
    names = ("bill", "capex", "lcoe", "npv")
    for year, sound, failing in ((2998, (100, 100, 100, 100), 1), (2999, (110, 100, 300, 101), None)):
        rows = [("a", name, value, "") for name, value in zip(names, sound, strict=True)]
        record_by_hand(study, year, rows + [("b", name, failing, "") for name in names], {"a": {}, "b": {}})
    listed = [line.partition(" ")[0] for line in on(study, "diff").splitlines()]
    assert [name for name in dict.fromkeys(listed) if name in names] == ["npv", "lcoe", "bill", "capex"]


def test_ten_thousand_scenarios_fit_a_screen(study):
    for year, factor in ((2998, 1), (2999, 2)):
        rows = [(f"s{n}", metric, n * factor, "UAH") for n in range(1, 10_001) for metric in ("npv", "capex", "bill")]
        record_by_hand(study, year, rows, {f"s{n}": {"size": n * factor, "price": factor} for n in range(1, 10_001)})
    output = on(study, "diff")
    assert len(output.splitlines()) < 50
    assert [row[2] for row in results(output, "npv")] == [f"s{n}" for n in range(10_000, 9_980, -1)]
    assert "size: 1 -> 2, in s1; to other values in 9,999 more" in output
    assert "price: 1 -> 2, in s1, s2, s3, s4, s5 and 9,995 more" in output
    assert len(results(on(study, "diff", "--metric", "bill", "--all"), "bill")) == 10_000
