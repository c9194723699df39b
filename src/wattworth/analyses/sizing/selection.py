"""Which design is best, which comes nearest if none is good enough, and which are on the front."""

from collections.abc import Iterator

import numpy as np

from wattworth.analyses.batches import Batch, Batches
from wattworth.analyses.sizing.settings import Limits, Sizing
from wattworth.core.arrays import Flags, Floats, Ints
from wattworth.core.catalogue import CAPEX, NPV, UNSERVED

_DECIMALS = 9
_SLACK = 1e-9
"""Differences below these come from rounding. They neither break a limit nor decide a tie."""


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
        _least(_merit(sizing, batch), feasible(sizing, batch) & ~np.isnan(batch.metric(sizing.objective)), batch)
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
        return _least([nulls, np.round(total, _DECIMALS), *_merit(sizing, batch)], batch.valid, batch)

    return _first(map(rank, batches)) or 0


def _scale(name: str, limits: Limits, batches: Batches) -> float:
    """A limit of zero has no share, so the metric's largest size stands in for it."""
    stated = max(abs(limits.min or 0), abs(limits.max or 0))
    return stated or max(float(np.nanmax(np.abs(batch.metric(name)), initial=0)) for batch in batches) or 1.0


def _merit(sizing: Sizing, batch: Batch) -> list[Floats]:
    """Less is better."""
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
