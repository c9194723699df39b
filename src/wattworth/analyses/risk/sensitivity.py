"""Move one input at a time, and rank the inputs by how far the result moves."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from wattworth.analyses import terms
from wattworth.analyses.batches import Batch
from wattworth.analyses.finding import Finding, axis_of, figure, invalid_at, no_effect, warning
from wattworth.analyses.risk.annual_yield import yield_terms
from wattworth.core.arrays import Floats
from wattworth.core.catalogue import NPV, Term, valued
from wattworth.core.charts import Chart, Level, Spans, categories
from wattworth.core.estimates import CASH_NPV
from wattworth.core.result import Result, is_valued
from wattworth.core.text import Note, Text, say
from wattworth.engine.evaluation import Evaluator
from wattworth.files.parquet_writer import write_parquet
from wattworth.scenario.labels import chart_unit, key_label, with_unit
from wattworth.scenario.variants import Variants

Ranges = Mapping[str, tuple[float, ...]]


def sensitivity(base: Variants, ranges: Ranges, planned: Result, folder: Path, evaluator: Evaluator) -> Finding:
    """Write `sensitivity.parquet`, with a row for each end of each range, and chart the NPV or else the yield."""
    settled = evaluator.settled(base)
    parts = (
        replace(part, positions=part.positions + 2 * number)
        for number, (key, ends) in enumerate(ranges.items())
        for part in settled.designs(base, {key: np.array(ends)})
    )
    tried = Batch.gather(0, 2 * len(ranges), {}, parts)
    columns = {terms.KEY: np.repeat(list(ranges), 2).tolist(), terms.KEY_VALUE: np.ravel(list(ranges.values()))}
    table = {**columns, **tried.metrics, terms.FAULT: tried.fault_texts()}
    write_parquet(folder / "sensitivity.parquet", [table], planned.currency)
    summed = [NPV] if planned.ledger else yield_terms(planned.metrics)
    centre = sum(planned.metrics[term.name].value or 0.0 for term in summed)
    ends = np.sum([tried.metric(term.name) for term in summed], axis=0).reshape(-1, 2)
    shown = summed[0] if len(summed) == 1 else replace(summed[0], label=say("Generation"))
    charts = [_tornado(base.kind, ranges, ends, centre, shown)]
    if is_valued(planned.ledger):
        cash = planned.metrics[CASH_NPV]
        cash_ends = tried.metric(CASH_NPV).reshape(-1, 2)
        charts = [replace(charts[0], name="tornado_valued", title=valued(charts[0].title))]
        charts.insert(0, _tornado(base.kind, ranges, cash_ends, cash.value or 0.0, cash.term))
    return Finding(charts=tuple(charts), notes=tuple(_notes(ranges, tried, ends - centre, summed)))


def _notes(ranges: Ranges, tried: Batch, moves: Floats, summed: list[Term]) -> Iterator[Note]:
    for (key, values), moved, faults in zip(ranges.items(), moves, tried.fault_of.reshape(-1, 2), strict=True):
        if (moved == 0).all():
            yield warning(no_effect(key, " + ".join(term.name for term in summed)))
        for value, fault in zip(values, faults, strict=True):
            if fault >= 0:
                yield invalid_at(key, value, tried.faults[fault])


def _range_label(kind: str | None, key: str, ends: tuple[float, ...], results: Floats) -> Text:
    """An end that has no result has no bar, which must not read as no change."""
    unit = chart_unit(kind, key)
    low, high = (
        say("{value} (invalid)", value=figure(end, unit)) if np.isnan(result) else figure(end, unit)
        for end, result in zip(ends, results, strict=True)
    )
    return say("{key}: {low} to {high}", key=with_unit(key_label(kind, key), unit), low=low, high=high)


def _tornado(kind: str | None, ranges: Ranges, ends: Floats, centre: float, shown: Term) -> Chart:
    """Where both ends move the result the same way, the longer bar starts at the end of the shorter."""
    moves = np.nan_to_num(ends - centre)
    order = np.argsort(-(np.maximum(moves.max(axis=1), 0) - np.minimum(moves.min(axis=1), 0)), kind="stable")
    moves, keys = moves[order], [list(ranges)[row] for row in order]
    other = moves[:, ::-1]
    starts = np.where((moves * other > 0) & (np.abs(moves) > np.abs(other)), other, 0.0)
    names = [_range_label(kind, key, ranges[key], results) for key, results in zip(keys, ends[order], strict=True)]
    layers = (
        Spans(say("Low value"), centre + starts[:, 0], centre + moves[:, 0]),
        Spans(say("High value"), centre + starts[:, 1], centre + moves[:, 1]),
        Level(say("As planned"), centre, "x"),
    )
    return Chart("tornado", say("What moves the result most"), axis_of(shown), categories("", names), layers)
