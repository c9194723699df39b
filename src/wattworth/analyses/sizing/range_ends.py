"""What lies past the end of a range on which the best design stands.

A limit may come from a tariff, a model or a requirement, and may count several keys together. So none is looked up:
the designs just past the edge are appraised.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from wattworth.analyses.batches import Batch, sentence
from wattworth.analyses.finding import NEAR, NO_FURTHER, Finding, no_effect, past, values_text, warning
from wattworth.analyses.sizing.run import TriedDesigns, feasible, merit, shortfalls
from wattworth.core.arrays import Flags
from wattworth.core.text import Text, say, sentences
from wattworth.engine.evaluation import Evaluator

_NEIGHBOURS = 8
"""How many values of each other key, to each side, are tried in exchange for a step past the edge."""


@dataclass(frozen=True)
class RangeEnds:
    """The surroundings of the best design."""

    designs: TriedDesigns
    best: int
    evaluator: Evaluator

    def explained(self, finding: Finding) -> Finding:
        """The sizing's finding, with a note on each value that ends its range."""
        metrics, notes = [], list(finding.notes)
        for metric in finding.metrics:
            remark, is_warning = self._remark(metric.term.name)
            metrics.append(replace(metric, note=remark))
            notes += [warning(remark)] if remark and is_warning else []
        return replace(finding, metrics=tuple(metrics), notes=tuple(notes))

    def _remark(self, key: str) -> tuple[Text | None, bool]:
        """What to know if the key's best value ends its range, and whether that calls for another range."""
        axis, aim = self.designs.grid.axes[key], self.designs.sizing.objective
        last, place = axis.count - 1, self._place(key)
        if not last or 0 < place < last:
            return None, False
        if self._is_idle(key):
            return no_effect(key, aim), True
        value, bounds = self._values[key], self.designs.base.bounds(key)
        step = value - float(axis.at(place - 1 if place else 1))
        if (further := past(bounds, value, step)) is None:
            return NO_FURTHER, False
        tried = self._appraise([{}, {key: further}])
        if feasible(self.designs.sizing, tried)[1]:
            aims = merit(self.designs.sizing, tried)[0]
            if aims[0] == aims[1] and not self._is_better(tried)[1]:
                level = say("This is the edge of its range, but a step further leaves {metric} as it is.", metric=aim)
                return level, False
            wider = say("The best {key} is on the edge of its range. A wider range may hold a better design.", key=key)
            return wider, True
        return self._stopped(key, further, tried)

    def _stopped(self, key: str, further: float, tried: Batch) -> tuple[Text, bool]:
        """The next step is ruled out. There may still be room short of it, or at the cost of another key."""
        step = values_text({key: further})
        if tried.valid[1]:
            text = say("The next step, {design}, misses a requirement.", design=step)
            row = {term.name: float(values[1]) for term, values in tried.metrics.items()}
            text = sentences(text, *shortfalls(self.designs.sizing, row))
        else:
            reason = sentence(tried.faults[tried.fault_of[1]])
            text = say("The next step, {design}, is not allowed.\n{reason}", design=step, reason=reason)
        value = self._values[key]
        near = past(self.designs.base.bounds(key), value, NEAR * (further - value))
        if near is not None and self._is_better(self._appraise([{}, {key: near}]))[1]:
            return sentences(text, say("A smaller step gives a better design.")), True
        changes = [{}, *({key: further} | change for change in self._exchanges(key))]
        if len(changes) > 1 and len(better := np.flatnonzero(self._is_better(self._appraise(changes)))):
            design = values_text(self._values | changes[better[0]])
            return sentences(text, say("But {design}, outside the ranges, is a better design.", design=design)), True
        return text, False

    @property
    def _values(self) -> dict[str, float]:
        return self.designs.values(self.best)

    def _place(self, key: str) -> int:
        return int(self.designs.grid.places(np.array([self.best]))[key][0])

    def _is_idle(self, key: str) -> bool:
        grid, sizing = self.designs.grid, self.designs.sizing
        rows = (self.designs.batches.row(grid.moved(self.best, key, end)) for end in (0, grid.axes[key].count - 1))
        low, high = ([row.get(name, np.nan) for name in (sizing.objective, *sizing.require)] for row in rows)
        return np.array_equal(low, high, equal_nan=True) and not np.isnan(low).all()

    def _exchanges(self, key: str) -> Iterator[dict[str, float]]:
        for other, axis in self.designs.grid.axes.items():
            own = self._place(other)
            places = range(max(own - _NEIGHBOURS, 0), min(own + _NEIGHBOURS + 1, axis.count))
            yield from ({other: float(axis.at(place))} for place in places if other != key and place != own)

    def _appraise(self, changes: list[dict[str, float]]) -> Batch:
        """A row for each change to the best design."""
        values = {key: np.array([each.get(key, own) for each in changes]) for key, own in self._values.items()}
        return Batch.gather(0, len(changes), values, self.evaluator.designs(self.designs.base, values))

    def _is_better(self, tried: Batch) -> Flags:
        """Which rows would have been chosen before the first."""
        ranks = list(zip(*merit(self.designs.sizing, tried), strict=True))
        return np.asarray(feasible(self.designs.sizing, tried) & [rank < ranks[0] for rank in ranks])
