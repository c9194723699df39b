"""Which strategy runs a system, and the running of many designs by any strategy."""

from collections.abc import Iterator

import numpy as np

from wattworth.core.arrays import Ints, distinct
from wattworth.dispatch.interface import Conditions, Operation, Strategy, System

BATCH = 1024
# Few enough that the monthly arrays of their bills stay in the processor's cache.
_HANDED_ON = 256


def strategy_for(system: System) -> Strategy:
    """That of its battery. A strategy is loaded here, since planning must not wait for numba."""
    from wattworth.dispatch import price_following, self_consumption

    return price_following if system.battery.follows_prices else self_consumption


def operations(strategy: Strategy, conditions: Conditions, count: int) -> Iterator[tuple[Ints, Operation]]:
    """Some of `count` designs at a time, with their operation, so that memory does not grow with the count."""
    runs, run_of = distinct(strategy.depends_on(conditions), count)
    for first in range(0, len(runs), BATCH):
        operation = strategy.operate(conditions.take(runs[first : first + BATCH]))
        members = np.flatnonzero((run_of >= first) & (run_of < first + BATCH))
        for start in range(0, len(members), _HANDED_ON):
            chosen = members[start : start + _HANDED_ON]
            yield chosen, operation.take(run_of[chosen] - first)
