"""Try every design of a grid, and find the best, the nearest miss and the front."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from wattworth.analyses import terms
from wattworth.analyses.batches import Batch, Batches, sentence
from wattworth.analyses.finding import Finding, figure, values_text, warning
from wattworth.analyses.sizing.settings import DesignGrid, Limits, Sizing
from wattworth.core.arrays import Flags, Floats, Ints
from wattworth.core.catalogue import CAPEX, NPV, UNSERVED, Term
from wattworth.core.result import Metric
from wattworth.core.text import Note, Text, say, sentences
from wattworth.engine.evaluation import Evaluator
from wattworth.files.parquet_writer import write_parquet
from wattworth.scenario.variants import Variants

_DECIMALS = 9
_SLACK = 1e-9
"""Differences below these come from rounding. They neither break a limit nor decide a tie."""


def try_designs(base: Variants, grid: DesignGrid, span: range, evaluator: Evaluator) -> Batch:
    """Appraise a run of the grid's designs."""
    values = grid.values(np.arange(span.start, span.stop))
    return Batch.gather(span.start, len(span), values, evaluator.designs(base, values))


@dataclass(frozen=True)
class TriedDesigns:
    """All the designs of an analysis, once they have been tried."""

    base: Variants
    sizing: Sizing
    batches: Batches

    @cached_property
    def grid(self) -> DesignGrid:
        """The axes, in the order in which the steps took them."""
        return DesignGrid.of({key: self.sizing.vary[key] for key in next(iter(self.batches)).inputs})

    @cached_property
    def keys(self) -> dict[str, Term]:
        """The term of each varied key."""
        return {key: self.base.term(key) for key in self.grid.axes}

    @cached_property
    def best(self) -> int | None:
        """The number of the best design, if any meets the requirements."""
        return best_design(self.sizing, self.batches)

    @cached_property
    def marked(self) -> int:
        """The best design, or else the nearest miss."""
        return nearest_miss(self.sizing, self.batches) if self.best is None else self.best

    @cached_property
    def front(self) -> tuple[Ints, Floats, Floats]:
        """See `selection.front`."""
        return front(self.batches)

    def values(self, design: int) -> dict[str, float]:
        """Each key's value in one design."""
        return {key: float(column[0]) for key, column in self.grid.values(np.array([design])).items()}

    def finding(self) -> Finding:
        """The best design's values, or the nearest miss."""
        notes = list(self._fault_notes())
        if self.best is None:
            return Finding(notes=tuple(notes), failure=self._miss(), unanswered=tuple(self.batches.terms.values()))
        values = self.values(self.best)
        metrics = tuple(Metric(self.keys[key], value) for key, value in values.items())
        return Finding(metrics, notes=tuple(notes), values=values)

    def write_table(self, folder: Path) -> None:
        """`designs.parquet`: a row for each design."""
        write_parquet(folder / "designs.parquet", map(self._piece, self.batches), self.base.written.get("currency", ""))

    def _piece(self, batch: Batch) -> dict[Term, Any]:
        on_front = {terms.ON_FRONT: np.isin(batch.numbers, self.front[0])} if len(self.front[0]) else {}
        return {
            **{self.keys[key]: column for key, column in batch.inputs.items()},
            terms.FEASIBLE: feasible(self.sizing, batch),
            terms.BEST: batch.numbers == (-1 if self.best is None else self.best),
            **on_front,
            **self.batches.columns(batch),
            terms.FAULT: batch.fault_texts(),
        }

    def _fault_notes(self) -> Iterator[Note]:
        count, first = self.batches.faults()
        if first:
            text = say(
                "Invalid designs: {count:,} of {total:,}.\nThe first: {reason}",
                count=count,
                total=self.grid.count,
                reason=sentence(first),
            )
            yield warning(text)

    def _miss(self) -> Text:
        design = values_text(self.values(self.marked))
        text = say("No design meets the requirements. The nearest is {design}.", design=design)
        return sentences(text, *shortfalls(self.sizing, self.batches.row(self.marked)))


def shortfalls(sizing: Sizing, row: Mapping[str, float]) -> Iterator[Text]:
    """What keeps a valid design with these metrics from being chosen."""
    for name in dict.fromkeys([*sizing.require, sizing.objective]):
        value, limits = row.get(name, np.nan), sizing.require.get(name)
        if np.isnan(value):
            yield say("Its {metric} is undefined.", metric=name)
        elif limits and excess(np.array([value]), limits)[0]:
            limit = limits.min if limits.min is not None and value < limits.min else limits.max
            shown = {"value": figure(value), "limit": figure(limit or 0)}
            yield say("Its {metric} is {value}, against a limit of {limit}.", metric=name, **shown)


def excess(values: Floats, limits: Limits) -> Floats:
    """How far each value lies beyond the limits. A null one meets none, and is endlessly far."""
    beyond = np.where(np.isnan(values), np.inf, 0.0)
    for limit, side in ((limits.min, -1), (limits.max, 1)):
        if limit is not None:
            over = side * (values - limit)
            beyond = np.where(over > _SLACK * max(abs(limit), 1), over, beyond)
    return beyond


def feasible(sizing: Sizing, batch: Batch) -> Flags:
    """The designs that are valid and meet every requirement."""
    met = [excess(batch.metric(name), limits) == 0 for name, limits in sizing.require.items()]
    return np.asarray(np.all([batch.valid, *met], axis=0))


def best_design(sizing: Sizing, batches: Batches) -> int | None:
    """Among equals, the one with the highest NPV, then the cheapest, then the first."""
    ranks = (
        _least(merit(sizing, batch), feasible(sizing, batch) & ~np.isnan(batch.metric(sizing.objective)), batch)
        for batch in batches
    )
    return _first(ranks)


def nearest_miss(sizing: Sizing, batches: Batches) -> int:
    """The valid design with the fewest null metrics, and then the least sum of its misses as shares of their limits."""
    scales = {name: _scale(name, limits, batches) for name, limits in sizing.require.items()}

    def rank(batch: Batch) -> tuple[float, ...] | None:
        misses = [excess(batch.metric(name), limits) / scales[name] for name, limits in sizing.require.items()]
        nothing = np.zeros(len(batch.valid))
        nulls = sum((np.isinf(miss) for miss in misses), nothing)
        total = sum((np.where(np.isinf(miss), 0, miss) for miss in misses), nothing)
        return _least([nulls, np.round(total, _DECIMALS), *merit(sizing, batch)], batch.valid, batch)

    return _first(map(rank, batches)) or 0


def _scale(name: str, limits: Limits, batches: Batches) -> float:
    """A limit of zero has no share, so the metric's largest size stands in for it."""
    stated = max(abs(limits.min or 0), abs(limits.max or 0))
    return stated or max(float(np.nanmax(np.abs(batch.metric(name)), initial=0)) for batch in batches) or 1.0


def merit(sizing: Sizing, batch: Batch) -> list[Floats]:
    """The columns by which designs are ranked, in their order. Less is better."""
    aim = batch.metric(sizing.objective) * (-1 if sizing.maximise else 1)
    columns = (aim, -batch.metric(NPV.name), batch.metric(CAPEX.name))
    return [np.where(np.isnan(column), np.inf, np.round(column, _DECIMALS)) for column in columns]


def _least(columns: list[Floats], among: Flags, batch: Batch) -> tuple[float, ...] | None:
    """The least row, as its columns and then its number."""
    if not (rows := np.flatnonzero(among)).size:
        return None
    for column in columns:
        rows = rows[column[rows] == column[rows].min()]
    return (*(float(column[rows[0]]) for column in columns), batch.first + int(rows[0]))


def _first(ranks: Iterator[tuple[float, ...] | None]) -> int | None:
    least = min(filter(None, ranks), default=None)
    return None if least is None else int(least[-1])


def front(batches: Batches) -> tuple[Ints, Floats, Floats]:
    """The numbers, costs and unserved energy of the designs that no other beats in both, from the cheapest up."""
    kept = np.empty((3, 0))
    for batch in batches:
        rows = np.array([batch.numbers, batch.metric(CAPEX.name), batch.metric(UNSERVED.name)])
        rows = np.hstack([kept, rows[:, ~np.isnan(rows).any(axis=0)]])
        rounded = np.round(rows, _DECIMALS)
        order = np.lexsort((rounded[0], rounded[2], rounded[1]))
        unserved = rounded[2, order]
        kept = rows[:, order[unserved < np.minimum.accumulate(np.append(np.inf, unserved))[:-1]]]
    return kept[0].astype(np.int64), kept[1], kept[2]
