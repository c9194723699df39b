"""The study's three tables, its summary for the report, and the outcome of the run."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from wattworth.core import catalogue as terms
from wattworth.core.errors import some_of
from wattworth.core.quantities import shortest
from wattworth.core.storage import codec
from wattworth.core.storage.digest import to_json
from wattworth.core.text import Note
from wattworth.files.parquet_writer import write_parquet
from wattworth.pipeline.stages.answers import StoredAnswer, answers_of
from wattworth.pipeline.stages.long_tables import cash_flow_table, metric_table, rows_by_results, scenario_table
from wattworth.pipeline.stages.tokens import Paths
from wattworth.pipeline.store.entries import PUBLIC, Store
from wattworth.pipeline.store.outcome import OUTCOME, RunOutcome
from wattworth.report.views import Summary

_HEADLINE = ("capex", "npv", "cash_npv", "irr", "payback_years", "cash_payback_years", "pv_kwh", "wind_kwh", "load_kwh")
_HEADLINE_ROWS = 40


def run(work: Mapping[str, Any], folder: Path, store: Store) -> None:
    """Gather every scenario's answer."""
    listed, paths = work["scenarios"], Paths(work["files"])
    answers = answers_of(listed, store)
    summary = _summary(listed, answers, paths)
    (public := folder / PUBLIC).mkdir()
    write_parquet(public / "metrics.parquet", [metric_table(summary, answers)])
    write_parquet(public / "cash_flows.parquet", cash_flow_table(summary, answers))
    write_parquet(public / "scenarios.parquet", [scenario_table(summary, [row["parent"] for row in listed])])
    codec.save(folder / "summary", summary)
    (folder / OUTCOME).write_text(to_json(vars(_outcome(listed, answers, summary))), encoding="utf-8")


def _summary(listed: Sequence[Mapping[str, Any]], answers: Sequence[StoredAnswer], paths: Paths) -> Summary:
    columns: dict[str, tuple[terms.Term, Any]] = {}
    notes: dict[str, dict[int, Any]] = {}
    remarked: dict[Note, list[int]] = defaultdict(list)
    for sheet, rows, designs in rows_by_results(answers):
        for note in (note for note in sheet.notes if note.kind in ("warning", "credit")):
            remarked[note] += rows.tolist()
        for term, values in sheet.values.items():
            if term.name not in columns:
                columns[term.name] = term, np.full(len(listed), np.nan)
            columns[term.name][1][rows] = values[designs]
        for name, remarks in sheet.remarks.items():
            seats = zip(rows.tolist(), designs.tolist(), strict=True)
            notes.setdefault(name, {}).update({row: remarks[design] for row, design in seats if design in remarks})
    stated = [{**row["cells"], **row["point"]} for row in listed]
    keys = dict.fromkeys(key for settings in stated for key in settings)
    return Summary(
        names=tuple(row["name"] for row in listed),
        models=tuple(row["model"] for row in listed),
        currencies=tuple(row["currency"] for row in listed),
        folders=tuple(row["folder"] if answer.sheet else "" for row, answer in zip(listed, answers, strict=True)),
        synthetic=tuple(any(note.kind == "synthetic" for note in a.sheet.notes) if a.sheet else False for a in answers),
        settings={key: tuple(_cell(settings.get(key)) for settings in stated) for key in keys},
        values=dict(columns.values()),
        notes=notes,
        failures={row: _reason(listed[row], answer, paths) for row, answer in enumerate(answers) if not answer.sheet},
        remarks={paths.in_note(note): tuple(sorted(rows)) for note, rows in remarked.items()},
    )


def _cell(value: Any) -> float | str | None:
    return value if value is None or isinstance(value, float | str) else to_json(value)


def _reason(scenario: Mapping[str, Any], answer: StoredAnswer, paths: Paths) -> str:
    located = (problem if problem.place else replace(problem, place=scenario["source"]) for problem in answer.problems)
    return paths.in_string("\n".join(map(str, located)))


def _outcome(listed: Sequence[Mapping[str, Any]], answers: Sequence[StoredAnswer], summary: Summary) -> RunOutcome:
    """A sweep may hold invalid designs, as long as some point has a result. A faulty file is no design's fault."""
    sweeps_with_results = {row["sweep"] for row, answer in zip(listed, answers, strict=True) if answer.sheet} - {None}
    failed = [
        row
        for row in summary.failures
        if answers[row].crashed
        or listed[row]["sweep"] not in sweeps_with_results
        or any(problem.place and not problem.key for problem in answers[row].problems)
    ]
    shown = sorted(sorted(range(len(listed)), key=lambda row: not summary.folders[row])[:_HEADLINE_ROWS])
    warnings = {note: rows for note, rows in summary.remarks.items() if note.kind == "warning"}
    return RunOutcome(
        count=len(listed),
        headline=[_headline(summary, row) for row in shown],
        findings=[f"{summary.names[row]}: {found}" for row in shown if (found := _finding(summary, row))],
        failures={summary.names[row]: summary.failures[row] for row in failed},
        invalid_points=len(summary.failures) - len(failed),
        crashed=any(answer.crashed for answer in answers),
        warnings=[f"{note}\n  In: {some_of([summary.names[row] for row in rows])}" for note, rows in warnings.items()],
    )


def _headline(summary: Summary, row: int) -> dict[str, Any]:
    values = {term.name: float(column[row]) for term, column in summary.values.items() if term.name in _HEADLINE}
    known = {name: value for name, value in values.items() if not np.isnan(value)}
    if math.isclose(known.get("cash_npv", math.nan), known.get("npv", math.nan), abs_tol=0.5):
        known = {name: value for name, value in known.items() if not name.startswith("cash_")}
    return {
        "name": summary.names[row],
        "currency": summary.currencies[row],
        "synthetic": summary.synthetic[row],
        **known,
    }


def _finding(summary: Summary, row: int) -> str:
    """What a sizing or a break-even search chose, or why it found nothing."""
    chosen = {term.name: column[row] for term, column in summary.values.items() if term.meaning == terms.CHOSEN}
    found = (f"{key} = {shortest(float(f'{value:.6g}'))}" for key, value in chosen.items() if not np.isnan(value))
    notes = (summary.notes.get(key, {}).get(row) for key, value in chosen.items() if np.isnan(value))
    return ". ".join(filter(None, (", ".join(found), *dict.fromkeys(str(note) for note in notes if note))))
