"""The import caps of one design's year: one for each month and demand charge, at which its bill is least.

The bill is convex in the caps, and a plan tells its slope. So each plan halves the ellipsoid in which a month's best
caps lie. Under a single charge that is bisection. All months are searched by the same plans.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wattworth.core.arrays import Flags, Floats, Ints

_TOLERANCE = 2e-3
"""A search ends when the bill can fall by less than this share of what the battery could shave at most."""
_HALVINGS, _FINEST = 11, 64
_CANNOT_BE_HELD = 1e20


@dataclass(frozen=True)
class CapSearch:
    """Caps are by month and charge, and worths by register and month."""

    charges: Flags
    """By charge and register, whether it counts that register's peak."""
    prices: Floats
    """Of a kW, by charge."""
    register_of: Ints
    """That of each step, as the kernel counts them."""

    def best(self, outlook: NDArray[Any], battery_kw: float, weigh: Callable[[Floats], Floats]) -> Floats:
        """The cap of each step. `weigh` plans under such caps, and gives what one more kW of each register saves."""
        peaks_kw = self._peaks(outlook)
        is_open = (peaks_kw > -np.inf) & (self.prices > 0)
        low, high = (np.where(is_open, np.maximum(peaks_kw + kw, 0.0), 0.0) for kw in (-battery_kw, battery_kw))
        sides = is_open.sum(axis=1, keepdims=True)
        centre, shape = (low + high) / 2, (sides * ((high - low) / 2) ** 2)[..., np.newaxis] * np.eye(len(self.prices))
        best, doubt = np.full(centre.shape, np.inf), np.where(sides[:, 0] > 0, np.inf, 0.0)
        # A battery that is far stronger than the load needs a finer search.
        shaved_kw = np.clip(peaks_kw.max(), battery_kw / _FINEST, battery_kw) if battery_kw else 1.0
        enough = _TOLERANCE * shaved_kw * (self.prices * is_open).sum(axis=1)
        for _ in range((_HALVINGS + int(np.log2(max(battery_kw / shaved_kw, 1)))) * int(sides.max()) ** 2):
            if (is_done := doubt <= enough).all():
                break
            caps = np.where(is_done[:, np.newaxis], best, np.where(is_open, np.maximum(centre, 0.0), np.inf))
            slopes = self._slopes(caps, weigh(self._of_steps(caps)))
            slopes = np.where((centre < 0).any(axis=1, keepdims=True), -_CANNOT_BE_HELD * (centre < 0), slopes)
            step = (shape * slopes[:, np.newaxis]).sum(axis=2)
            # No caps in the ellipsoid are cheaper than its centre by more than this.
            reach = np.sqrt(np.maximum((step * slopes).sum(axis=1), 0.0))
            wins = (slopes > -_CANNOT_BE_HELD).all(axis=1) & (reach < doubt) & ~is_done
            best[wins], doubt[wins] = caps[wins], reach[wins]
            centre, shape = _halved(centre, shape, step / np.where(reach > 0, reach, np.inf)[:, np.newaxis], sides)
        return self._of_steps(best)

    def _peaks(self, outlook: NDArray[Any]) -> Floats:
        """Without the battery. Minus infinity in a month in which a charge has no hours."""
        drawn_kw = np.maximum(outlook["load_kw"] - outlook["pv_kw"] - outlook["wind_kw"], 0.0)
        np.maximum.at(peaks := np.full(12 * self.charges.shape[1], -np.inf), self.register_of, drawn_kw)
        return np.asarray(np.where(self.charges, peaks.reshape(-1, 12).T[:, np.newaxis], -np.inf).max(axis=2))

    def _by_register(self, caps: Floats) -> Floats:
        return np.where(self.charges, caps[..., np.newaxis], np.inf)

    def _of_steps(self, caps: Floats) -> Floats:
        return np.asarray(self._by_register(caps).min(axis=1).T.ravel()[self.register_of])

    def _slopes(self, caps: Floats, worths: Floats) -> Floats:
        """What one more kW of each cap adds to the bill. A register's worth goes to the lowest of its caps."""
        is_lowest = self._by_register(caps).argmin(axis=1)[:, np.newaxis] == np.arange(caps.shape[1])[:, np.newaxis]
        return np.asarray(self.prices - (is_lowest * worths.reshape(-1, 12).T[:, np.newaxis]).sum(axis=2))


def _halved(centre: Floats, shape: Floats, uphill: Floats, sides: Ints) -> tuple[Floats, Floats]:
    """The least ellipsoid around the half that lies downhill. `uphill` leads from the centre to the highest point."""
    along = uphill[..., np.newaxis] * uphill[:, np.newaxis]
    squared = (sides**2)[..., np.newaxis]
    across = squared / np.maximum(squared - 1, 1) * (shape - along)
    return centre - uphill / (sides + 1), across + (sides / (sides + 1))[..., np.newaxis] ** 2 * along
