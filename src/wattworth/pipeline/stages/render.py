"""The page of each detailed scenario, the proposals, and the study's page and workbook."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from wattworth.core.errors import InputError, Problem
from wattworth.core.storage import codec
from wattworth.files.yaml_text import to_yaml
from wattworth.pipeline.stages.answers import Paths
from wattworth.pipeline.store.results import PUBLIC, Ref, Store
from wattworth.report.proposal.rules import Proposal
from wattworth.report.views import Described, Figure, Heading, ScenarioView
from wattworth.scenario.names import folder_of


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

        view = _view(self.scenario, self.result, store, _figures(self.result, self.figures, store))
        (public := folder / PUBLIC).mkdir()
        (public / "report.html").write_text(render(view, self.heading), encoding="utf-8")
        (public / "scenario.yaml").write_text(to_yaml(view.settings), encoding="utf-8")


@dataclass(frozen=True)
class ProposalWork:
    """A proposal, with each of its offers and their stored results."""

    proposal: Proposal
    offers: tuple[Described, ...]
    results: tuple[Ref, ...]
    heading: Heading

    def run(self, folder: Path, store: Store) -> None:
        """Write NAME.pdf and NAME.html, or fail with the proposal's place."""
        from wattworth.report.locales.messages import locale_for
        from wattworth.report.proposal.offers import SideBySide
        from wattworth.report.proposal.writing import write_proposal

        settings, rate = self.proposal.settings, self.proposal.exchange_rate
        also_in = (settings.also_in, rate) if settings.also_in and rate else None
        (folder / PUBLIC).mkdir()
        try:
            stored = zip(self.offers, self.results, strict=True)
            views = {settings.offers[offer.name]: _answered(offer, result, store) for offer, result in stored}
            offers = SideBySide(views, locale_for(self.heading.language), also_in)
            offers.require_one_baseline()
            write_proposal(folder / PUBLIC / folder_of(self.proposal.name), settings, offers, self.heading)
        except InputError as error:
            raise InputError(*(replace(each, place=self.proposal.source) for each in error.problems)) from None


@dataclass(frozen=True)
class StudyPageWork:
    """The study's stored tables, and the charts and figures of its comparisons."""

    tables: Ref
    charts: Ref
    figures: Ref
    proposals: Mapping[str, Ref]
    heading: Heading

    def run(self, folder: Path, store: Store) -> None:
        """Write `report.html`."""
        from wattworth.report.pages.study_page import render

        summary = codec.load(store.open(self.tables) / "summary")
        rankings = codec.load(store.open(self.charts) / "rankings")
        made = [name for name, ref in self.proposals.items() if store.failure_of(ref) is None]
        page = render(summary, _figures(self.charts, self.figures, store), self.heading, rankings, made)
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


def _view(known: Described, ref: Ref, store: Store, figures: tuple[Figure, ...] = ()) -> ScenarioView:
    result = codec.load(store.open(ref) / "result")
    notes = tuple(map(Paths(known.files).in_note, result.notes))
    result = replace(result, notes=notes, charts=tuple(figure.chart for figure in figures))
    return ScenarioView(**vars(known), result=result, figures=figures)


def _answered(known: Described, ref: Ref, store: Store) -> ScenarioView:
    """A scenario may have failed, or its search may have found nothing."""
    if store.failure_of(ref) or not (view := _view(known, ref, store)).result.ledger:
        fix = "Mend that scenario, or take it out of offers."
        raise InputError(Problem(f"names {known.name}, which has no results.", fix, "offers"))
    if not any(item.amount for item in view.result.line_items):
        fix = "Give that scenario its price, as in offer: {price: 250000}."
        raise InputError(Problem(f"names {known.name}, which costs nothing.", fix, "offers"))
    return view


def _figures(charts: Ref, figures: Ref, store: Store) -> tuple[Figure, ...]:
    """Each chart of one entry, with its SVG from another."""
    folder = store.open(figures) / PUBLIC / "figures"
    stored = codec.load(store.open(charts) / "charts")
    return tuple(Figure(chart, (folder / f"{chart.name}.svg").read_text(encoding="utf-8")) for chart, _ in stored)
