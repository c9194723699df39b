"""The page of each detailed scenario, and the study's page and workbook."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from wattworth.core.storage import codec
from wattworth.files.yaml_text import to_yaml
from wattworth.pipeline.stages.answers import Paths
from wattworth.pipeline.store.results import PUBLIC, Ref, Store
from wattworth.report.views import Described, Figure, Heading, ScenarioView


@dataclass(frozen=True)
class ScenarioPageWork:
    """A detailed scenario, with its stored result and figures."""

    scenario: Described
    result: Ref
    figures: Ref
    heading: Heading

    def run(self, folder: Path, store: Store) -> None:
        """Write `report.html` and `scenario.yaml`."""
        from wattworth.report.pages.scenario_page import render

        known, result = self.scenario, codec.load(store.open(self.result) / "result")
        figures = _figures(self.result, self.figures, store)
        notes = tuple(map(Paths(known.files).in_note, result.notes))
        result = replace(result, notes=notes, charts=tuple(figure.chart for figure in figures))
        view = ScenarioView(**vars(known), result=result, figures=figures)
        (public := folder / PUBLIC).mkdir()
        (public / "report.html").write_text(render(view, self.heading), encoding="utf-8")
        (public / "scenario.yaml").write_text(to_yaml(known.settings), encoding="utf-8")


@dataclass(frozen=True)
class StudyPageWork:
    """The study's stored tables, and the charts and figures of its comparisons."""

    tables: Ref
    charts: Ref
    figures: Ref
    heading: Heading

    def run(self, folder: Path, store: Store) -> None:
        """Write `report.html`."""
        from wattworth.report.pages.study_page import render

        summary = codec.load(store.open(self.tables) / "summary")
        page = render(summary, _figures(self.charts, self.figures, store), self.heading)
        (folder / PUBLIC).mkdir()
        (folder / PUBLIC / "report.html").write_text(page, encoding="utf-8")


@dataclass(frozen=True)
class WorkbookWork:
    """The study's stored tables, and the result of each detailed scenario by its name."""

    tables: Ref
    details: Mapping[str, Ref]
    heading: Heading

    def run(self, folder: Path, store: Store) -> None:
        """Write `results.xlsx`."""
        from wattworth.report.workbook.writer import write

        summary = codec.load(store.open(self.tables) / "summary")
        failed = {summary.names[row] for row in summary.failures}
        stored = {name: ref for name, ref in self.details.items() if name not in failed}
        details = {name: codec.load(store.open(ref) / "result") for name, ref in stored.items()}
        (folder / PUBLIC).mkdir()
        write(folder / PUBLIC / "results.xlsx", summary, details, self.heading)


def _figures(charts: Ref, figures: Ref, store: Store) -> tuple[Figure, ...]:
    """Each chart of one entry, with its SVG from another."""
    folder = store.open(figures) / PUBLIC / "figures"
    stored = codec.load(store.open(charts) / "charts")
    return tuple(Figure(chart, (folder / f"{chart.name}.svg").read_text(encoding="utf-8")) for chart, _ in stored)
