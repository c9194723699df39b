"""Try every design of a grid, and report the best."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from wattworth.analyses import terms
from wattworth.analyses.batches import Batch, Batches, sentence
from wattworth.analyses.finding import Finding, figure, no_effect, warning
from wattworth.analyses.sizing import selection
from wattworth.analyses.sizing.settings import DesignGrid, Sizing
from wattworth.core.arrays import Floats, Ints
from wattworth.core.catalogue import Term
from wattworth.core.quantities import shortest
from wattworth.core.result import Metric
from wattworth.core.text import Note, Text, say
from wattworth.engine.evaluation import Evaluator
from wattworth.files.parquet_writer import write_parquet
from wattworth.scenario.variants import Variants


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
        return selection.best_design(self.sizing, self.batches)

    @cached_property
    def marked(self) -> int:
        """The best design, or else the nearest miss."""
        return selection.nearest_miss(self.sizing, self.batches) if self.best is None else self.best

    @cached_property
    def front(self) -> tuple[Ints, Floats, Floats]:
        """See `selection.front`."""
        return selection.front(self.batches)

    def values(self, design: int) -> dict[str, float]:
        """Each key's value in one design."""
        return {key: float(column[0]) for key, column in self.grid.values(np.array([design])).items()}

    def finding(self) -> Finding:
        """The best design's values, or the nearest miss."""
        notes = list(self._fault_notes())
        if self.best is None:
            unanswered = (*self.batches.terms.values(), *self.keys.values())
            return Finding(notes=tuple(notes), failure=self._miss(), unanswered=unanswered)
        metrics, values = [], self.values(self.best)
        for key, value in values.items():
            remark, is_warning = self._remark(self.best, key, value)
            metrics.append(Metric(self.keys[key], value, remark))
            notes += [warning(remark)] if remark and is_warning else []
        return Finding(tuple(metrics), notes=tuple(notes), values=values)

    def write_table(self, folder: Path) -> None:
        """`designs.parquet`: a row for each design."""
        write_parquet(folder / "designs.parquet", map(self._piece, self.batches), self.base.written.get("currency", ""))

    def _piece(self, batch: Batch) -> dict[Term, Any]:
        on_front = {terms.ON_FRONT: np.isin(batch.numbers, self.front[0])} if len(self.front[0]) else {}
        return {
            **{self.keys[key]: column for key, column in batch.inputs.items()},
            terms.FEASIBLE: selection.feasible(self.sizing, batch),
            terms.BEST: batch.numbers == (-1 if self.best is None else self.best),
            **on_front,
            **self.batches.columns(batch),
            terms.FAULT: batch.fault_texts(),
        }

    def _fault_notes(self) -> Iterator[Note]:
        count, first = self.batches.faults()
        if first:
            text = say(
                "Invalid designs: {count:,} of {total:,}. The first: {reason}",
                count=count,
                total=self.grid.count,
                reason=sentence(first),
            )
            yield warning(text)

    def _remark(self, best: int, key: str, value: float) -> tuple[Text | None, bool]:
        """Whether the best value is on the edge of its range, and whether that calls for a wider one."""
        last, place = self.grid.axes[key].count - 1, int(self.grid.places(np.array([best]))[key][0])
        if not last or 0 < place < last:
            return None, False
        rows = (self.batches.row(self.grid.moved(best, key, end)) for end in (0, last))
        low, high = ([row.get(name, np.nan) for name in (self.sizing.objective, *self.sizing.require)] for row in rows)
        if np.array_equal(low, high, equal_nan=True) and not np.isnan(low).all():
            return no_effect(key, self.sizing.objective), True
        bounds = self.base.bounds(key)
        if value in (bounds.low, bounds.high):
            return say("This is the edge of its range, and the setting can go no further."), False
        return say("The best {key} is on the edge of its range. A wider range may hold a better design.", key=key), True

    def _miss(self) -> Text:
        row = self.batches.row(self.marked)
        design = ", ".join(f"{key} = {shortest(value)}" for key, value in self.values(self.marked).items())
        text = say("No design meets the requirements. The nearest is {design}.", design=design)
        for detail in self._shortfalls(row):
            text = Text("{first} {second}", (("first", text), ("second", detail)))
        return text

    def _shortfalls(self, row: Mapping[str, float]) -> Iterator[Text]:
        for name in dict.fromkeys([*self.sizing.require, self.sizing.objective]):
            value, limits = row.get(name, np.nan), self.sizing.require.get(name)
            if np.isnan(value):
                yield say("Its {metric} is undefined.", metric=name)
            elif limits and selection.excess(np.array([value]), limits)[0]:
                limit = limits.min if limits.min is not None and value < limits.min else limits.max
                shown = {"value": figure(value), "limit": figure(limit or 0)}
                yield say("Its {metric} is {value}, against a limit of {limit}.", metric=name, **shown)
