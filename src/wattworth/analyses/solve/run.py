"""Find the value of one key at which a metric reaches its target, though it may jump, level off or be undefined."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

import numpy as np

from wattworth.analyses import terms
from wattworth.analyses.batches import Batch, sentence
from wattworth.analyses.finding import NEAR, NO_FURTHER, Finding, axis_of, figure, invalid_at, no_effect, past, warning
from wattworth.analyses.solve.settings import Solve
from wattworth.core.arrays import Floats
from wattworth.core.catalogue import Term
from wattworth.core.charts import Chart, Layer, Level, Line, Points
from wattworth.core.errors import InputError
from wattworth.core.quantities import Whole
from wattworth.core.result import Metric
from wattworth.core.text import Note, Text, say, sentences
from wattworth.engine.evaluation import Evaluator, Part
from wattworth.files.parquet_writer import write_parquet
from wattworth.scenario.variants import Variants

SCAN_POINTS = 33
_WHOLE_POINTS = 300
"""Up to so many whole numbers are all tried, since a result that comes in whole units may have teeth."""
_ROUNDS = 64
_MOST_BRACKETS = 16
_WIDTH = 1e-11
"""A bracket is closed at this share of the range."""
_ZERO, _CONTINUOUS = 1e-12, 1e-6
"""As shares of the function's usual size: what counts as zero, and the most that a closed bracket's end may be off."""

_INSET = 1e-6
"""The share of the range by which a search stops short of a bound that its key cannot take."""


@dataclass(frozen=True)
class Scan:
    """The points that were tried, in rising order, with NaN where the function is undefined."""

    x: Floats
    y: Floats
    size: float
    whole: bool

    @property
    def signs(self) -> Floats:
        """-1, 0, 1, or 2 for undefined."""
        return np.where(np.isnan(self.y), 2, np.sign(self.y) * (np.abs(self.y) > _ZERO * self.size))

    def roots(self) -> list[int]:
        """The points at which it is zero. A level stretch counts once, at the end by which it is reached."""
        found = []
        for is_zero, run in groupby(range(len(self.x)), key=(self.signs == 0).__getitem__):
            points = list(run)
            if is_zero and len(points) < len(self.x):
                is_level = self.x[points[-1]] - self.x[points[0]] > _CONTINUOUS * np.ptp(self.x)
                found.append(points[0 if points[0] else -1] if is_level else self._nearest(points))
        closed = (self._nearest([point, point + 1]) for point in self._changes())
        return sorted(found + [point for point in closed if abs(self.y[point]) <= _CONTINUOUS * self.size])

    def jumps(self) -> list[int]:
        """The points after which it passes zero without taking it."""
        roots = set(self.roots())
        return [point for point in self._changes() if not roots & {point, point + 1}]

    def _changes(self) -> list[int]:
        signs = self.signs
        return [int(point) for point in np.flatnonzero(signs[:-1] * signs[1:] == -1)]

    def _nearest(self, points: list[int]) -> int:
        return min(points, key=lambda point: abs(self.y[point]))


def scan(function: Callable[[Floats], Floats], low: float, high: float, whole: bool) -> Scan:
    """Try evenly spaced points, and then close in wherever two neighbours differ in sign or in being defined."""
    x = np.linspace(low, high, _WHOLE_POINTS if whole and high - low < _WHOLE_POINTS else SCAN_POINTS)
    x = np.unique(np.round(x)) if whole else x
    y = function(x)
    sizes = np.abs(y[~np.isnan(y) & (y != 0)])
    found = Scan(x, y, float(np.median(sizes)) if sizes.size else 1.0, whole)
    for _ in range(_ROUNDS):
        if not (new := np.setdiff1d(list(_next_points(found)), found.x)).size:
            break
        x, y = np.append(found.x, new), np.append(found.y, function(new))
        found = Scan(np.sort(x), y[np.argsort(x)], found.size, whole)
    return found


def _next_points(found: Scan) -> Iterator[float]:
    """The middle of each open bracket, which halves it, and the secant's point, which ends a smooth search soon."""
    x, y, signs = found.x, found.y, found.signs
    passed = np.pad((signs[1:-1] == 0) & (signs[:-2] * signs[2:] == -1), 1)
    is_open = (signs[:-1] != signs[1:]) & ~passed[:-1] & ~passed[1:] & (np.diff(x) > _WIDTH * np.ptp(x))
    for left in np.flatnonzero(is_open)[:_MOST_BRACKETS]:
        shares = [0.5, y[left] / (y[left] - y[left + 1])] if signs[left] * signs[left + 1] == -1 else [0.5]
        for share in shares:
            point = x[left] + share * (x[left + 1] - x[left])
            yield round(point) if found.whole else point


@dataclass(frozen=True)
class Search:
    """Every value that was tried, in rising order, with its metrics."""

    solve: Solve
    key: Term
    found: Scan
    tried: Batch

    @classmethod
    def run(cls, base: Variants, solve: Solve, evaluator: Evaluator) -> "Search":
        """Search the whole range."""
        key, (name, target) = solve.vary, solve.goal
        answers: list[tuple[Floats, Part]] = []

        def gap(values: Floats) -> Floats:
            parts = list(evaluator.designs(base, {key: values}))
            answers.extend((values[part.positions], part) for part in parts)
            return Batch.gather(0, len(values), {}, parts).metric(name) - target

        bounds = base.bounds(key)
        low, high = solve.between
        inset = _INSET * (high - low)
        low, high = low if bounds.holds(low) else low + inset, high if bounds.holds(high) else high - inset
        found = scan(gap, low, high, isinstance(bounds, Whole))
        parts = (Part(np.searchsorted(found.x, values), part.results, part.problems) for values, part in answers)
        tried = Batch.gather(0, len(found.x), {key: found.x}, parts)
        if not tried.valid.any():
            raise InputError(tried.faults[tried.fault_of[0]])
        return cls(solve, base.term(key), found, tried)

    @property
    def metric(self) -> Floats:
        """The metric at each value."""
        return self.tried.metric(self.solve.goal[0])

    @property
    def answers(self) -> list[int]:
        """The points that count as reaching the target. A whole number does so by being the first past it."""
        return sorted(self.found.roots() + [point + 1 for point in self.found.jumps() if self.found.whole])

    def finding(self, base: Variants, evaluator: Evaluator) -> Finding:
        """The lowest value that reaches the target, or why there is none."""
        notes = [self._fault_note()] if self.tried.faults else []
        if not self.answers:
            failure = self._miss(base, evaluator)
            return Finding(notes=tuple(notes), failure=failure, unanswered=tuple(self.tried.metrics))
        point, remarks = self.answers[0], list(self._remarks())
        value, notes = float(self.found.x[point]), notes + list(map(warning, remarks))
        metric = Metric(self.key, value, remarks[0] if remarks else None)
        return Finding((metric,), notes=tuple(notes), values={self.key.name: value})

    def _remarks(self) -> list[Text]:
        (point, *others), x = self.answers, self.found.x
        jumps = self.found.jumps()
        remarks = [self._jump(point - 1)] if self.found.whole and point - 1 in jumps else []
        if others := sorted(others + ([] if self.found.whole else jumps)):
            values = ", ".join(f"{x[other]:.6g}" for other in others)
            remarks.append(say("The target is also crossed at {key} = {values}.", key=self.key.name, values=values))
        return remarks

    def _jump(self, point: int) -> Text:
        return say(
            "No value meets the target exactly: {metric} jumps from {before} to {after} as {key} reaches {value}.",
            metric=self.solve.goal[0],
            before=figure(self.metric[point]),
            after=figure(self.metric[point + 1]),
            key=self.key.name,
            value=figure(self.found.x[point + 1]),
        )

    def _miss(self, base: Variants, evaluator: Evaluator) -> Text:
        name, target = self.solve.goal
        if jumps := self.found.jumps():
            return self._jump(jumps[0])
        if np.isnan(self.metric).all():
            return say("{metric} is undefined over the whole range.", metric=name)
        nearest = int(np.nanargmin(np.abs(self.found.y)))
        if not self.found.signs.any():
            return no_effect(self.key.name, name)
        text = say(
            "{metric} does not reach {target} within the range. The nearest is {nearest}, at {key} = {value}.",
            metric=name,
            target=figure(target),
            nearest=figure(self.metric[nearest]),
            key=self.key.name,
            value=figure(self.found.x[nearest]),
        )
        return sentences(text, *self._stops(nearest, base, evaluator))

    def _stops(self, nearest: int, base: Variants, evaluator: Evaluator) -> Iterator[Text]:
        """Why a wider range would be of no use, if the nearest value is the last that is valid."""
        valid, key = np.flatnonzero(self.tried.valid), self.key.name
        if nearest not in (valid[0], valid[-1]):
            return
        low, high = self.solve.between
        step = (high - low) / (SCAN_POINTS - 1) * (1 if nearest == valid[-1] else -1)
        edge = {0: low, len(self.found.x) - 1: high}.get(nearest, float(self.found.x[nearest]))
        near, further = (past(base.bounds(key), edge, share * step) for share in (NEAR, 1))
        if near is None or further is None:
            yield NO_FURTHER
            return
        tried = Batch.gather(0, 2, {}, evaluator.designs(base, {key: np.array([near, further])}))
        if not tried.valid.any():
            yield say("It can go no further.\n{reason}", reason=sentence(tried.faults[tried.fault_of[1]]))

    def _fault_note(self) -> Note:
        """The search closes in on a limit, where a value would read as the limit itself. So the furthest is named."""
        x, valid = self.found.x, self.tried.valid
        point = int(np.argmax(np.abs(x[:, np.newaxis] - x[valid]).min(axis=1)))
        return invalid_at(self.key.name, self.found.x[point], self.tried.faults[self.tried.fault_of[point]])

    def charts(self) -> tuple[Chart, ...]:
        """The metric against the key."""
        name, target = self.solve.goal
        term = next((term for term in self.tried.metrics if term.name == name), None)
        if term is None:
            return ()
        layers: list[Layer] = [Line("", self.found.x, self.metric), Level(say("Target"), target)]
        if chosen := self.answers[:1]:
            layers.append(Points(say("Break-even value"), self.found.x[chosen], self.metric[chosen], highlight=True))
        title = say("{metric} against {key}", metric=term.label, key=self.key.label)
        return (Chart("solve", title, axis_of(self.key), axis_of(term), tuple(layers)),)

    def write_table(self, folder: Path, currency: str) -> None:
        """`solve.parquet`: a row for each value that was tried."""
        columns = {self.key: self.found.x, **self.tried.metrics, terms.FAULT: self.tried.fault_texts()}
        write_parquet(folder / "solve.parquet", [columns], currency)
