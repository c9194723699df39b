"""The `sizing` block, and its designs, which are numbered without being written out."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from wattworth.core.arrays import Floats, Ints
from wattworth.core.errors import Problem
from wattworth.core.settings import Settings, setting
from wattworth.core.text import say
from wattworth.scenario.values import MAX_POINTS, AnyNumber, ByKey, Values


class Limits(Settings):
    """The values of a metric that are acceptable, with both ends included."""

    min: AnyNumber | None = setting(say("At least"), None)
    """The least."""
    max: AnyNumber | None = setting(say("At most"), None)
    """The most."""

    def problems(self) -> Iterator[Problem]:
        """Some value is ruled out, and some is not."""
        if self.min is None and self.max is None:
            yield Problem("sets no limit.", "Give min, max or both, as in {max: 160000}.")
        elif self.min is not None and self.max is not None and self.min > self.max:
            yield Problem("is above max, so nothing can meet both.", "Swap them.", "min")


class Sizing(Settings):
    """Try every combination of some values, and keep the best design."""

    sources = {"maximise": (), "minimise": ()}

    vary: ByKey[Values] = setting(say("values to try"))
    """For each dotted key, a list of numbers or `{from, to, step}`."""
    maximise: str | None = setting(say("metric to maximise"), None)
    """The metric that the best design has most of."""
    minimise: str | None = setting(say("metric to minimise"), None)
    """The metric that the best design has least of."""
    require: ByKey[Limits] = setting(say("requirements"), {})
    """Limits on metrics, all of which the best design must meet."""

    @property
    def objective(self) -> str:
        """The metric by which designs are judged."""
        return self.maximise or self.minimise or ""

    @property
    def count(self) -> int:
        """How many designs there are."""
        return math.prod(values.count for values in self.vary.values())

    def problems(self) -> Iterator[Problem]:
        """There is an aim, and a number of designs that can be tried."""
        if not self.objective:
            yield Problem("has no aim.", "Add maximise or minimise, as in maximise: npv.")
        if not self.vary:
            yield Problem("has no keys.", "Write vary: {pv.dc_kw: {from: 1, to: 10, step: 1}}.", "vary")
        if self.count > MAX_POINTS:
            what = f"makes {self.count:,} designs, but the limit is {MAX_POINTS:,}."
            yield Problem(what, "Take larger steps, and then finer ones around the best design.", "vary")
        for key, values in self.vary.items():
            for value in [value for value in values.listed if not isinstance(value, float)][:1]:
                fix = "Compare such choices with a sweep, which may stand beside sizing."
                yield Problem(f"lists {value}, which is not a number.", fix, f"vary.{key}")


@dataclass(frozen=True)
class DesignGrid:
    """Every combination of the axes. Each axis rises, and the first changes slowest."""

    axes: Mapping[str, Values]

    @classmethod
    def of(cls, axes: Mapping[str, Values]) -> "DesignGrid":
        """The grid of these axes, in whatever order their values were listed."""
        return cls({key: Values(tuple(sorted(map(float, axis.listed))), axis.span) for key, axis in axes.items()})

    @property
    def shape(self) -> tuple[int, ...]:
        """How many values each axis has."""
        return tuple(axis.count for axis in self.axes.values())

    @property
    def count(self) -> int:
        """How many designs there are."""
        return math.prod(self.shape)

    def places(self, designs: Ints) -> dict[str, Ints]:
        """Where the designs lie along each axis."""
        return dict(zip(self.axes, np.unravel_index(designs, self.shape), strict=True))

    def along(self, key: str, places: Ints) -> Floats:
        """The values at these places of one axis."""
        distinct, which = np.unique(places, return_inverse=True)
        return np.array([self.axes[key].at(place) for place in distinct.tolist()], dtype=np.float64)[which]

    def values(self, designs: Ints) -> dict[str, Floats]:
        """Each key's value in these designs."""
        return {key: self.along(key, places) for key, places in self.places(designs).items()}

    def moved(self, design: int, key: str, place: int) -> int:
        """The design that differs from this one only in its place along one axis."""
        places = self.places(np.array([design])) | {key: np.array([place])}
        return int(np.ravel_multi_index(tuple(places.values()), self.shape)[0])
