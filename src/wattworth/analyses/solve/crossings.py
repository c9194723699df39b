"""Where a function of one number passes zero, given that it may jump, level off or be undefined in places."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from wattworth.core.arrays import Floats

SCAN_POINTS = 33
_WHOLE_POINTS = 300
"""Up to so many whole numbers are all tried, since a result that comes in whole units may have teeth."""
_ROUNDS = 64
_MOST_BRACKETS = 16
_WIDTH = 1e-11
"""A bracket is closed at this share of the range."""
_ZERO, _CONTINUOUS = 1e-12, 1e-6
"""As shares of the function's usual size: what counts as zero, and the most that a closed bracket's end may be off."""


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
