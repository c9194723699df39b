"""`metrics`, `cash_flows`, `scenarios` and the history's present values, as columns for Parquet."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from wattworth.core import catalogue as terms
from wattworth.core.catalogue import Term
from wattworth.core.result import ENERGY_ONLY
from wattworth.core.text import Text, say
from wattworth.files.parquet_writer import write_parquet
from wattworth.finance.discounting import present_value
from wattworth.pipeline.stages.answers import StoredAnswer, rows_by_results
from wattworth.report.views import Summary

_SCENARIOS_PER_PIECE = 4096


def write_tables(
    folder: Path, summary: Summary, answers: Sequence[StoredAnswer], parents: Sequence[str | None]
) -> None:
    """All three, into a new folder."""
    folder.mkdir()
    write_parquet(folder / "metrics.parquet", [metric_table(summary, answers)])
    write_parquet(folder / "cash_flows.parquet", cash_flow_table(summary, answers))
    write_parquet(folder / "scenarios.parquet", [scenario_table(summary, parents)])


def write_present_values(path: Path, summary: Summary, answers: Sequence[StoredAnswer]) -> None:
    """A row for each scenario and ledger item, discounted as the NPV is, so that a scenario's rows sum to that."""
    items: dict[str, int] = {}
    blocks = [np.empty((3, 0))]
    for results, rows, designs in rows_by_results(answers):
        if results.ledger and results.discount_rates is not None:
            amounts = np.stack([amounts[designs] for amounts in results.ledger.values()], axis=1)
            values = present_value(amounts, results.discount_rates[designs][:, np.newaxis])
            codes = np.array([items.setdefault(item.name, len(items)) for item in results.ledger])
            blocks.append(np.reshape(np.broadcast_arrays(rows[:, np.newaxis], codes, values), (3, -1)))
    columns = np.concatenate(blocks, axis=1)
    columns = columns[:, np.argsort(columns[0], kind="stable")]
    row, item = columns[:2].astype(np.int64)
    table = {terms.SCENARIO: _text(summary.names, row), terms.ITEM: _text(list(items), item), terms.VALUE: columns[2]}
    write_parquet(path, [table])


def metric_table(summary: Summary, answers: Sequence[StoredAnswer]) -> dict[Term, Any]:
    """A row for each scenario and metric. A scenario without results has the shared metrics, null with its reason."""
    rows, metrics, values, units = [], [], [], []
    notes: list[Text | str | None] = []
    labels: dict[int, tuple[list[str], list[str], list[list[float]]]] = {}
    for row, answer in enumerate(answers):
        if results := answer.results:
            if id(results) not in labels:
                by_design = (
                    np.column_stack(list(results.values.values())).tolist() if results.values else [[]] * len(answers)
                )
                labels[id(results)] = (
                    [t.name for t in results.values],
                    [t.unit_in(results.currency) for t in results.values],
                    by_design,
                )
            names, own_units, by_design = labels[id(results)]
            values += by_design[answer.design]
            notes += [results.remarks[name].get(answer.design) if name in results.remarks else None for name in names]
        else:
            absent = terms.ENERGY_METRICS if summary.models[row] == ENERGY_ONLY else terms.FINANCE_METRICS
            names, own_units = (
                [term.name for term in absent],
                [term.unit_in(summary.currencies[row]) for term in absent],
            )
            values += [np.nan] * len(names)
            notes += [" ".join(summary.failures[row].split())] * len(names)
        rows += [row] * len(names)
        metrics += names
        units += own_units
    return {
        terms.SCENARIO: _text(summary.names, rows),
        terms.MODEL: _text(summary.models, rows),
        terms.METRIC: pa.array(metrics, pa.string()),
        terms.VALUE: np.array(values, dtype=np.float64),
        terms.UNIT: pa.array(units, pa.string()),
        terms.NOTE: pa.array([None if note is None else str(note) for note in notes], pa.string()),
    }


def cash_flow_table(summary: Summary, answers: Sequence[StoredAnswer]) -> Iterator[dict[Term, Any]]:
    """A row for each scenario, year and item, in pieces so that memory stays flat."""
    for first in range(0, len(answers), _SCENARIOS_PER_PIECE):
        items: dict[str, int] = {}
        blocks = [np.empty((5, 0))]
        for results, rows, designs in rows_by_results(answers[first : first + _SCENARIOS_PER_PIECE]):
            if results.ledger and results.start_year:
                amounts = np.stack([amounts[designs] for amounts in results.ledger.values()], axis=-1)
                years = np.arange(amounts.shape[1])[:, np.newaxis]
                calendar = results.calendar_years[:, np.newaxis]
                codes = np.array([items.setdefault(item.name, len(items)) for item in results.ledger])
                grids = np.broadcast_arrays(first + rows[:, np.newaxis, np.newaxis], years, calendar, codes, amounts)
                blocks.append(np.reshape(grids, (5, -1)))
        columns = np.concatenate(blocks, axis=1)
        columns = columns[:, np.argsort(columns[0], kind="stable")]
        row, year, calendar_year, item = columns[:4].astype(np.int64)
        yield {
            terms.SCENARIO: _text(summary.names, row),
            terms.YEAR: year,
            terms.CALENDAR_YEAR: calendar_year,
            terms.ITEM: _text(list(items), item),
            terms.AMOUNT: columns[4],
        }


def scenario_table(summary: Summary, parents: Sequence[str | None]) -> dict[Term, Any]:
    """A row for each scenario, with a column for each sweep axis and table key."""
    table: dict[Term, Any] = {
        terms.SCENARIO: summary.names,
        terms.PARENT: parents,
        terms.MODEL: summary.models,
        terms.CURRENCY: [currency or None for currency in summary.currencies],
    }
    taken = {term.name for term in table}
    for key, cells in summary.settings.items():
        if key != terms.CURRENCY.name:
            mixed = any(isinstance(cell, str) for cell in cells)
            term = Term(f"{key}_axis" if key in taken else key, "", say("Setting"), "A sweep axis or table key.")
            table[term] = [None if cell is None else str(cell) for cell in cells] if mixed else cells
    return table


def _text(words: Sequence[str], chosen: Any) -> pa.Array:
    return pa.array(words, pa.string()).take(pa.array(chosen, pa.int64()))
