"""A detailed scenario's page, and its resolved settings."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from wattworth.core.storage import codec
from wattworth.files.yaml_text import to_yaml
from wattworth.pipeline.stages.drawn import figures_of
from wattworth.pipeline.stages.tokens import Paths
from wattworth.pipeline.store.entries import PUBLIC, Store
from wattworth.report.pages.scenario_page import render
from wattworth.report.views import Heading, ScenarioView
from wattworth.scenario.assumptions import Assumption
from wattworth.scenario.presets import About


def run(work: Mapping[str, Any], folder: Path, store: Store) -> None:
    """Write `report.html` and `scenario.yaml`."""
    result = codec.load(store.open(work["result"]) / "result")
    figures = figures_of(work["result"], work["figures"], store)
    notes = tuple(map(Paths(work["files"]).in_note, result.notes))
    view = ScenarioView(
        name=work["name"],
        result=replace(result, notes=notes, charts=tuple(figure.chart for figure in figures)),
        figures=figures,
        assumptions=tuple(Assumption(**assumption) for assumption in work["assumptions"]),
        presets={name: About(**about) for name, about in work["presets"].items()},
        files=work["files"],
    )
    (public := folder / PUBLIC).mkdir()
    (public / "report.html").write_text(render(view, Heading(**work["heading"])), encoding="utf-8")
    (public / "scenario.yaml").write_text(to_yaml(work["settings"]), encoding="utf-8")
