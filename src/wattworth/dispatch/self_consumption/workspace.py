"""The memory in which the kernel works, and the passing of designs through it."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from wattworth.core.arrays import Floats, Ints
from wattworth.dispatch.self_consumption import kernel
from wattworth.dispatch.self_consumption.period import Period

_CACHE_LINE = 64
_NO_TRACE = np.empty(0, dtype=kernel.TRACE)
_KEPT = len(kernel.GIVEN) + len(kernel.TOTALS) + len(kernel.AUDITED)


def _aligned(*shape: int) -> Floats:
    """Zeros that begin on a cache line, so that no vector straddles two."""
    size = int(np.prod(shape))
    memory = np.zeros(size + _CACHE_LINE // 8)
    skipped = -memory.ctypes.data % _CACHE_LINE // 8
    return memory[skipped : skipped + size].reshape(shape)


class Workspace:
    """A table with a row for each of the kernel's quantities and a column for each design."""

    def __init__(self, count: int, faces: int) -> None:
        self._table = np.zeros((_KEPT, count))
        self.rows = dict(zip(kernel.ROWS, self._table, strict=False))
        self.pv_kw = np.zeros((faces, count))
        self._work = _aligned(len(kernel.ROWS), kernel.ROW)
        self._sizes = _aligned(faces, kernel.ROW)
        self._meters = _aligned(12, len(kernel.METERED), kernel.ROW)
        self._records = self._work.ravel().view(kernel.LANES), self._meters.ravel().view(kernel.METER)
        self._last_run: object = None

    def run(self, period: Period, chosen: Ints, metered: Floats, audit: bool, trace: NDArray[Any] | None) -> None:
        """Take these designs through a year. Totals replace those in `rows`, and meters go to `metered`."""
        given = len(kernel.GIVEN)
        for first in range(0, len(chosen), kernel.BLOCK):
            block = chosen[first : first + kernel.BLOCK]
            count = len(block)
            columns = slice(block[0], block[-1] + 1) if block[-1] - block[0] + 1 == count else block
            inputs, sizes = self._table[:given, columns], self.pv_kw[:, columns]
            # Without ageing, a year often starts just as the last one did, and then its results still stand.
            this_run = (period, inputs.tobytes(), sizes.tobytes())
            if audit or this_run != self._last_run:
                self._last_run = this_run
                self._work[:given, :count], self._sizes[:, :count] = inputs, sizes
                self._work[given:, :count] = self._meters[..., :count] = 0
                self._call(period, count, audit, _NO_TRACE if trace is None else trace)
            self._table[:, columns] = self._work[:_KEPT, :count]
            metered[..., columns] = self._meters[..., :count].swapaxes(0, 1)

    def _call(self, period: Period, count: int, audit: bool, trace: NDArray[Any]) -> None:
        lanes, meters = self._records
        kernel.run_year(lanes, count, period.parts, period.pv, self._sizes, meters, trace, audit, period.gross)
