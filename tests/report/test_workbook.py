import time
from dataclasses import replace

import numpy as np
import openpyxl
import pytest

from support.report_views import AWKWARD, ENGLISH, UKRAINIAN, result, summary
from wattworth.core.text import say
from wattworth.report.workbook import writer
from wattworth.report.workbook.writer import write


@pytest.fixture
def written(tmp_path):
    def build(study, details=None, heading=ENGLISH, values=False):
        write(tmp_path / "results.xlsx", study, details or {}, heading)
        return openpyxl.load_workbook(tmp_path / "results.xlsx", data_only=values)

    return build


def test_the_summary_has_a_row_for_each_scenario(written):
    study = summary(
        ["a", "b", "c"],
        {"irr": [0.123456789, None, None], "npv": [-5.5, 7, None]},
        settings={"pv.dc_kw": (5.0, None, "east")},
        synthetic=(True, False, False),
        notes={"irr": {1: say("There is no load.")}},
        failures={2: "No wind."},
    )
    assert list(written(study, {"a": result()})["Summary"].values)[3:] == [
        ("Scenario", "Model", "Currency", "Ledger sheet", "Net present value (UAH)", "Internal rate of return (%)",
         "pv.dc_kw", "Note"),
        ("a", "prosumer", "UAH", "a", -5.5, 0.123456789, 5, "Synthetic weather."),
        ("b", "prosumer", "UAH", None, 7, None, None, "Internal rate of return: There is no load."),
        ("c", "prosumer", "UAH", None, None, None, "east", "No wind."),
    ]  # fmt: skip


def test_a_search_that_found_nothing_gives_its_reason_once(written):
    names = ("capex", "npv", "pv.dc_kw")
    notes = {name: {0: say("There is no load.")} for name in names}
    sheet = written(summary("a", {name: [None] for name in names}, notes=notes))["Summary"]
    assert [cell.value for cell in sheet[5]][3:] == [None, None, None, None, "There is no load."]


def test_a_large_study_keeps_its_main_metrics_and_says_what_is_left_out(written, monkeypatch):
    monkeypatch.setattr(writer, "MOST_METRIC_CELLS", 1)
    sheet = written(summary("ab", {"bill": [1, 2], "npv": [3, 4]}))["Summary"]
    assert sheet["A3"].value == "1 more metric is in metrics.parquet."
    assert [cell.value for cell in sheet[5]][4:] == [3, None]


@pytest.mark.parametrize(("rates", "npv"), [(0.1, -100 + 50 + 100), (np.array([9, 0.1, 0.21]), -100 + 50 + 100 / 1.1)])
def test_the_npv_is_a_formula_that_carries_its_value(written, rates, npv):
    details = {"a": result((-100, 55, 121), rates)}
    assert written(summary("a", {}), details)["a"]["D3"].value == "=SUM(H$9:H11)"
    sheet = written(summary("a", {}), details, values=True)["a"]
    assert sheet["D3"].value == pytest.approx(npv)
    assert [cell.value for cell in sheet[10]] == pytest.approx([1, 2026, 0, 55, 55, 0.1, 1 / 1.1, 50, -50])


def test_sheet_names_are_safe_and_unique(written):
    names = ["a[pv=1]/b:c*?\\", "x" * 40 + "1", "X" * 40 + "2", "'quoted'", "History", "summary", "'", "🌞" * 20]
    book = written(summary(names, {}), {**dict.fromkeys(names, result()), "energy": result(None)})
    expected = ["a_pv=1__b_c___", "x" * 31, "X" * 29 + "~2", "quoted", "History~2", "summary~2", "_", "🌞" * 15]
    assert book.sheetnames == ["Summary", *expected]
    assert [sheet["A1"].value for sheet in book.worksheets[1:]] == names


@pytest.mark.parametrize("text", [AWKWARD, "=SUM(1)", "{=A1}", "https://example.org", "007", "<r><t>x</t></r>"])
def test_users_text_stays_text(written, text):
    study = summary([text], {}, settings={text: (text,)}, failures={0: text})
    book = written(study, {text: result()}, replace(ENGLISH, title=text))
    cells = [*(book["Summary"][place] for place in ("A1", "A5", "E4", "E5", "F5")), book.worksheets[1]["A1"]]
    assert {(cell.value, cell.data_type, cell.hyperlink) for cell in cells} == {(text, "s", None)}


def test_the_bytes_do_not_depend_on_the_clock(tmp_path):
    for name, pause in (("a.xlsx", 2.1), ("b.xlsx", 0)):
        write(tmp_path / name, summary("a", {"npv": [1]}), {"a": result()}, UKRAINIAN)
        time.sleep(pause)  # A zip file's clock ticks every two seconds.
    assert (tmp_path / "a.xlsx").read_bytes() == (tmp_path / "b.xlsx").read_bytes()
