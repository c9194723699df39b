"""The study's three tables, its summary for the report, its comparisons, and the outcome of the run."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from wattworth.core import catalogue as terms
from wattworth.core.arrays import Floats
from wattworth.core.errors import some_of
from wattworth.core.quantities import shortest
from wattworth.core.storage import codec
from wattworth.core.storage.digest import to_json
from wattworth.core.text import Note
from wattworth.pipeline.paths import PRESENT_VALUES
from wattworth.pipeline.stages.answers import ListedScenario, Paths, StoredAnswer, answers_of, rows_by_results
from wattworth.pipeline.store.outcome import OUTCOME, RunOutcome
from wattworth.pipeline.store.results import PUBLIC, Store
from wattworth.report.views import Summary

_HEADINGS = {
    terms.CAPEX.name: "Capex",
    terms.NPV.name: "NPV",
    terms.IRR.name: "IRR",
    terms.PAYBACK.name: "Payback, years",
    terms.PV.name: "PV, kWh",
    terms.WIND.name: "Wind, kWh",
    terms.LOAD.name: "Load, kWh",
}
_FORMATS = {"fraction": ".1%", "years": ".1f", "currency/h": "z,.1f"}
_HEADLINE_ROWS = 40


@dataclass(frozen=True)
class TablesWork:
    """Every scenario of the study."""

    listed: tuple[ListedScenario, ...]
    files: Mapping[str, str]

    def run(self, folder: Path, store: Store) -> None:
        """Gather their answers."""
        from wattworth.pipeline.stages.long_tables import write_present_values, write_tables

        answers = answers_of(self.listed, store)
        summary = _summary(self.listed, answers, Paths(self.files))
        write_tables(folder / PUBLIC, summary, answers, [row.parent for row in self.listed])
        write_present_values(folder / PRESENT_VALUES, summary, answers)
        codec.save(folder / "summary", summary)
        (folder / OUTCOME).write_text(to_json(vars(_outcome(self.listed, answers, summary))), encoding="utf-8")


@dataclass(frozen=True)
class ComparisonWork:
    """The scenarios that belong to sweeps and groups."""

    listed: tuple[ListedScenario, ...]

    def run(self, folder: Path, store: Store) -> None:
        """Store the charts and tables that compare them."""
        from wattworth.analyses.compare.run import compare, rankings
        from wattworth.analyses.finding import Member

        members = [
            Member(row.name, row.group, row.sweep, row.point, answer.results, answer.design, row.chart)
            for row, answer in zip(self.listed, answers_of(self.listed, store), strict=True)
        ]
        (folder / PUBLIC).mkdir()
        codec.save(folder / "charts", compare(members, folder / PUBLIC))
        codec.save(folder / "rankings", rankings(members))


def _summary(listed: Sequence[ListedScenario], answers: Sequence[StoredAnswer], paths: Paths) -> Summary:
    columns: dict[str, tuple[terms.Term, Any]] = {}
    notes: dict[str, dict[int, Any]] = {}
    remarked: dict[Note, list[int]] = defaultdict(list)
    for results, rows, designs in rows_by_results(answers):
        for note in (note for note in results.notes if note.kind in ("warning", "credit")):
            remarked[note] += rows.tolist()
        for term, values in results.values.items():
            if term.name not in columns:
                columns[term.name] = term, np.full(len(listed), np.nan)
            columns[term.name][1][rows] = values[designs]
        for name, remarks in results.remarks.items():
            places = zip(rows.tolist(), designs.tolist(), strict=True)
            notes.setdefault(name, {}).update({row: remarks[design] for row, design in places if design in remarks})
    stated = [{**row.cells, **row.point} for row in listed]
    keys = dict.fromkeys(key for settings in stated for key in settings)
    return Summary(
        names=tuple(row.name for row in listed),
        models=tuple(row.model for row in listed),
        currencies=tuple(row.currency for row in listed),
        groups=tuple(row.group or "" for row in listed),
        folders=tuple(row.folder if answer.results else "" for row, answer in zip(listed, answers, strict=True)),
        synthetic=tuple(
            any(note.kind == "synthetic" for note in a.results.notes) if a.results else False for a in answers
        ),
        settings={key: tuple(_cell(settings.get(key)) for settings in stated) for key in keys},
        values=dict(columns.values()),
        notes=notes,
        failures={row: _reason(listed[row], answer, paths) for row, answer in enumerate(answers) if not answer.results},
        remarks={paths.in_note(note): tuple(sorted(rows)) for note, rows in remarked.items()},
    )


def _cell(value: Any) -> float | str | None:
    return value if value is None or isinstance(value, float | str) else to_json(value)


def _reason(scenario: ListedScenario, answer: StoredAnswer, paths: Paths) -> str:
    located = (problem if problem.place else replace(problem, place=scenario.source) for problem in answer.problems)
    return paths.in_string("\n".join(map(str, located)))


def _outcome(listed: Sequence[ListedScenario], answers: Sequence[StoredAnswer], summary: Summary) -> RunOutcome:
    """A sweep may hold invalid designs, as long as some point has a result. A faulty file is no design's fault."""
    sweeps_with_results = {row.sweep for row, answer in zip(listed, answers, strict=True) if answer.results} - {None}
    failed = [
        row
        for row in summary.failures
        if answers[row].crashed
        or listed[row].sweep not in sweeps_with_results
        or any(problem.place and not problem.key for problem in answers[row].problems)
    ]
    shown = sorted(sorted(range(len(listed)), key=lambda row: not summary.folders[row])[:_HEADLINE_ROWS])
    warnings = {note: rows for note, rows in summary.remarks.items() if note.kind == "warning"}
    return RunOutcome(
        count=len(listed),
        table=_terminal_table(summary, shown),
        synthetic=any(summary.synthetic[row] for row in shown),
        findings=[f"{summary.names[row]}: {found}" for row in shown if (found := _finding(summary, row))],
        failures={summary.names[row]: summary.failures[row] for row in failed},
        invalid_points=len(summary.failures) - len(failed),
        crashed=any(answer.crashed for answer in answers),
        warnings=[_with_its_rows(note, [summary.names[row] for row in rows]) for note, rows in warnings.items()],
    )


def _terminal_table(summary: Summary, shown: list[int]) -> list[list[str]]:
    """The headings, and then a row for each of these scenarios. A column that no row fills is left out."""
    values = {term.name: column[shown] for term, column in summary.values.items()}
    columns = [
        ["Scenario", *(summary.names[row] + " *" * summary.synthetic[row] for row in shown)],
        ["", *(summary.currencies[row] for row in shown)],
    ]
    for name, heading in _HEADINGS.items():
        for term in sorted(
            summary.values, key=lambda term: (term.name != name, term.featured.rank if term.featured else 0)
        ):
            beside = term.featured.terminal if term.featured else None
            if term.name == name or (beside and beside[0] == name):
                cells = _terminal_cells(term, values)
                columns += [[beside[1] if beside else heading, *cells]] if set(cells) - {"-"} else []
    return [list(row) for row in zip(*columns, strict=True)]


def _terminal_cells(term: terms.Term, values: Mapping[str, Floats]) -> list[str]:
    """No cells for another measure that says nothing new. Where it does, a null is news too, and has its own word."""
    featured = term.featured or terms.Featured(0)
    if not (adds := featured.adds(values, 0.5)).any():
        return []
    nulls, spec = np.where(adds & bool(featured.unless_equal), "never", "-"), _FORMATS.get(term.unit, "z,.0f")
    cells = zip(values[term.name], nulls.tolist(), strict=True)
    return [null if np.isnan(value) else format(value, spec) for value, null in cells]


def _finding(summary: Summary, row: int) -> str:
    """What a sizing or a break-even search chose, or why it found nothing."""
    chosen = {term.name: column[row] for term, column in summary.values.items() if term.meaning == terms.CHOSEN}
    found = (f"{key} = {shortest(float(f'{value:.6g}'))}" for key, value in chosen.items() if not np.isnan(value))
    notes = (summary.notes.get(key, {}).get(row) for key, value in chosen.items() if np.isnan(value))
    return ". ".join(filter(None, (", ".join(found), *dict.fromkeys(str(note) for note in notes if note))))


def _with_its_rows(note: object, names: list[str]) -> str:
    """Rows that share a call of the model share its warnings."""
    return f"{note}\n  {'In some or all of' if len(names) > 1 else 'In'}: {some_of(names)}"
