import shutil

import pytest

from support.manual_pages import blocks_of
from support.studies_on_disk import CHECKOUT, wattworth, write_study


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.slow
def test_the_notebook_page_runs_as_written(tmp_path, monkeypatch):
    shutil.copytree(CHECKOUT / "config/parts", tmp_path / "config/parts")
    shutil.copytree(CHECKOUT / "data", tmp_path / "data", ignore=shutil.ignore_patterns("history"))
    house = "config/scenarios/lviv-house.yaml"
    wattworth("run", write_study(tmp_path, {house: (CHECKOUT / house).read_bytes()}))
    monkeypatch.chdir(tmp_path)
    cells = {}
    for block in blocks_of(CHECKOUT / "docs/how-to/notebooks.md"):
        exec(compile(block.text, block.place, "exec"), cells)

    kwh = 365 * (24 * 0.4 + 6 * 0.8)
    assert [cells[name].metrics["load_kwh"] for name in ("mine", "in_watts")] == pytest.approx([kwh, kwh])
    assert cells["points"]["load_kwh"].tolist() == pytest.approx([kwh] * 6)
    assert cells["other"].metrics["mean_temperature_degc"] == pytest.approx(9)
    assert cells["results"].loc["lviv-house", "npv"] == cells["house"].metrics["npv"]
    published = tmp_path / "results/scenarios/lviv-house/figures"
    assert sorted(cells["house"].figures) == sorted(path.stem for path in published.glob("*.png"))
