"""Many appraisals as columns, in batches that are stored and read one at a time so that memory stays flat."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from wattworth.core.arrays import Flags, Floats, Ints
from wattworth.core.catalogue import Term
from wattworth.core.errors import InputError, NoSuchName, Problem
from wattworth.core.storage import codec
from wattworth.engine.evaluation import Part

_INDEX, _COLUMNS = "batch", "columns.npy"
PIECE_ROWS = 65_536


@dataclass(frozen=True)
class Batch:
    """A run of designs or draws. Metrics are NaN where they are null, and in every row that has a fault."""

    first: int
    inputs: Mapping[str, Floats]
    metrics: Mapping[Term, Floats]
    faults: tuple[Problem, ...]
    fault_of: Ints
    """Each row's place in `faults`, or -1."""

    @classmethod
    def gather(cls, first: int, count: int, inputs: Mapping[str, Floats], parts: Iterable[Part]) -> "Batch":
        """The evaluator's answers in the order in which they were asked for."""
        metrics: dict[str, tuple[Term, Floats]] = {}
        faults: dict[Problem, int] = {}
        fault_of = np.full(count, -1)
        for part in parts:
            if any(isinstance(problem, NoSuchName) for problem in part.problems):
                raise InputError(*part.problems)
            if part.results is None:
                fault_of[part.positions] = faults.setdefault(part.problems[0], len(faults))
                continue
            for term, values in part.results.values.items():
                if term.name not in metrics:
                    metrics[term.name] = term, np.full(count, np.nan)
                metrics[term.name][1][part.positions] = values
        return cls(first, inputs, dict(metrics.values()), tuple(faults), fault_of)

    @classmethod
    def load(cls, folder: Path) -> "Batch":
        """What `save` wrote. Only the columns that are used are read from the disk."""
        first, keys, terms, faults, constants = codec.load(folder / _INDEX)
        fault_of, *varying = np.asarray(np.load(folder / _COLUMNS, mmap_mode="r"))
        columns = [varying.pop(0) if value is None else np.broadcast_to(value, len(fault_of)) for value in constants]
        inputs, metrics = zip(keys, columns, strict=False), zip(terms, columns[len(keys) :], strict=True)
        return cls(first, dict(inputs), dict(metrics), faults, fault_of.astype(np.int64))

    def save(self, folder: Path) -> None:
        """Write it into a step's folder. A column with one value, as most are when only money varies, takes no room."""
        columns = [*self.inputs.values(), *self.metrics.values()]
        constants = [each[0] if (each == each[0]).all() or np.isnan(each).all() else None for each in columns]
        varying = (column for column, value in zip(columns, constants, strict=True) if value is None)
        codec.save(folder / _INDEX, (self.first, list(self.inputs), list(self.metrics), self.faults, constants))
        np.save(folder / _COLUMNS, np.array([self.fault_of, *varying], dtype=np.float64))

    def pieces(self) -> Iterator["Batch"]:
        """The same rows in shorter runs."""
        for start in range(0, len(self.fault_of), PIECE_ROWS):
            rows = slice(start, start + PIECE_ROWS)
            inputs = {key: column[rows] for key, column in self.inputs.items()}
            metrics = {term: column[rows] for term, column in self.metrics.items()}
            yield Batch(self.first + start, inputs, metrics, self.faults, self.fault_of[rows])

    @property
    def span(self) -> range:
        """Each row's place in the whole analysis."""
        return range(self.first, self.first + len(self.fault_of))

    @property
    def numbers(self) -> Ints:
        """The same as an array."""
        return np.arange(self.span.start, self.span.stop)

    @property
    def valid(self) -> Flags:
        """Which rows were appraised."""
        return self.fault_of < 0

    def metric(self, name: str) -> Floats:
        """One metric, which is null throughout if no row gave it."""
        found = next((values for term, values in self.metrics.items() if term.name == name), None)
        return np.full(len(self.fault_of), np.nan) if found is None else found

    def fault_texts(self) -> Any:
        """A column with the reason of each row that has no results."""
        texts = pa.array([sentence(fault) for fault in self.faults], pa.string())
        return texts.take(pa.array(self.fault_of, mask=self.valid))


class Batches:
    """All the batches of one analysis, in their order."""

    def __init__(self, folders: Sequence[Path]) -> None:
        self.folders = folders

    def __iter__(self) -> Iterator[Batch]:
        return (piece for folder in self.folders for piece in Batch.load(folder).pieces())

    @cached_property
    def terms(self) -> dict[str, Term]:
        """Every metric that any row gave, by name."""
        return {term.name: term for batch in self for term in batch.metrics}

    def faults(self) -> tuple[int, Problem | None]:
        """How many rows have a fault, and that of the first. If all have one, the scenario itself is at fault."""
        count, first = 0, None
        for batch in self:
            found = batch.fault_of[~batch.valid]
            count += len(found)
            first = first or (batch.faults[found[0]] if len(found) else None)
        if first and not self.terms:
            raise InputError(first)
        return count, first

    def row(self, number: int) -> dict[str, float]:
        """The metrics of one row."""
        batch = next(batch for batch in self if number < batch.first + len(batch.fault_of))
        return {name: float(batch.metric(name)[number - batch.first]) for name in self.terms}

    def columns(self, batch: Batch) -> dict[Term, Floats]:
        """A batch's metrics, under the same terms as those of every other."""
        return {term: batch.metric(name) for name, term in self.terms.items()}


def sentence(fault: Problem) -> str:
    """A fault without its place and fix, for a note or a cell."""
    return f"{fault.key} {fault.what}".strip()
