import shlex

import pytest
from pypdf import PdfReader

from support.manual_pages import blocks_of
from support.studies_on_disk import CHECKOUT, metrics, wattworth, write_study


@pytest.mark.slow
def test_the_tutorial_runs_as_written(tmp_path):
    folder = tmp_path
    for block in blocks_of(CHECKOUT / "docs/tutorial.md"):
        if block.language == "yaml":
            write_study(folder, {block.path: block.text})
            continue
        for program, *arguments in map(shlex.split, block.text.splitlines()):
            if program == "cd":
                folder /= arguments[0]
            else:
                assert program == "wattworth"
                wattworth(*arguments, cwd=folder)

    found = metrics(folder)
    assert found["system", "capex"] == pytest.approx(42 * (10 * 300 + 1000 + 8 * 180 + 10 * 220))
    assert found["system", "baseline_unserved_hours"] == 132 + 69.5 + 7 + 11 + 11.5 + 6.5 + 19.5  # the preset's months
    assert found["best", "capex"] <= 300000 and found["best", "worst_unserved_hours"] <= 24
    assert found["best", "npv_q10"] < found["best", "npv"] < found["best", "npv_q90"]
    assert [found[name, "capex"] for name in ("panels", "hybrid", "backup")] == [42 * 4200, 42 * 4200 + 55_000, 92_000]
    first_page = PdfReader(pdf := folder / "results/proposals/house.pdf").pages[0].extract_text()
    assert "Обирайте «Панелі»" in first_page and "Будинок в Одесі" in first_page
    wattworth("restore", "quoted", "../quoted", cwd=folder)
    assert metrics(tmp_path / "quoted").equals(found)
    wattworth("run", tmp_path / "quoted")
    assert (tmp_path / "quoted/results/proposals/house.pdf").read_bytes() == pdf.read_bytes()
