"""Charts as data. Models and analyses say what to show; the report draws it, in any language."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

from wattworth.core.arrays import Floats
from wattworth.core.text import MONTHS, Label, Text, say


@dataclass(frozen=True)
class Axis:
    """A quantity and its unit, written as in the catalogue. A `fraction` is drawn in percent."""

    label: Label
    unit: str = ""
    ticks: tuple[tuple[float, Label], ...] = ()
    """Named positions, for categories."""


@dataclass(frozen=True)
class Line:
    """A curve, broken wherever `y` is NaN."""

    label: Label
    x: Floats
    y: Floats
    on_right_axis: bool = False
    strip: Axis | None = None
    """An axis of its own, under the plot and that of `Chart.right`. Lines with the same one share it."""


@dataclass(frozen=True)
class Points:
    """Separate marks. A highlighted one is the answer, such as the best design."""

    label: Label
    x: Floats
    y: Floats
    highlight: bool = False


@dataclass(frozen=True)
class Bars:
    """Upright bars. Those of one chart stand side by side, unless they are stacked."""

    label: Label
    x: Floats
    y: Floats
    stacked: bool = False


@dataclass(frozen=True)
class Area:
    """A filled flow. Those of one chart stack, upwards where positive and downwards where negative."""

    label: Label
    x: Floats
    y: Floats


@dataclass(frozen=True)
class Band:
    """The range between two curves."""

    label: Label
    x: Floats
    low: Floats
    high: Floats


@dataclass(frozen=True)
class Spans:
    """Level bars from `start` to `end`, at the heights 0, 1, 2 and so on from the top, as in a tornado."""

    label: Label
    start: Floats
    end: Floats


@dataclass(frozen=True)
class Shade:
    """Stretches of the x axis that are marked behind the rest, such as outages."""

    label: Label
    start: Floats
    end: Floats


@dataclass(frozen=True)
class Level:
    """A straight line of reference, where the named axis has this value."""

    label: Label
    value: float
    axis: Literal["x", "y"] = "y"


@dataclass(frozen=True)
class HeatMap:
    """`z[row, column]` over the cell centres `y[row]` and `x[column]`. NaN is left blank."""

    scale: Axis
    x: Floats
    y: Floats
    z: Floats


Layer: TypeAlias = Line | Points | Bars | Area | Band | Spans | Shade | Level | HeatMap


@dataclass(frozen=True)
class Panel:
    """One of several plots that share their axes, legend and colour bar."""

    label: Label
    layers: tuple[Layer, ...]


@dataclass(frozen=True)
class Chart:
    """One figure. `name` is its file's stem. A layer with an empty label stays out of the legend."""

    name: str
    title: Text
    x: Axis
    y: Axis
    layers: tuple[Layer, ...]
    right: Axis | None = None
    panels: tuple[Panel, ...] = ()
    """A chart that has these has no layers of its own."""
    reach: tuple[float, ...] = ()
    """Values that the panels' y axis or colour bar must also cover, so that several figures have one scale."""

    def strip_of(self, line: Line) -> Axis | None:
        """The axis under the plot to which a line belongs, if any."""
        return self.right if line.on_right_axis else line.strip

    @property
    def strips(self) -> list[Axis]:
        """The axes under the plot, from the top."""
        own = (layer.strip for layer in self.layers if isinstance(layer, Line))
        return list(dict.fromkeys(filter(None, (self.right, *own))))


def categories(label: Label, names: Sequence[Label], first: int = 0) -> Axis:
    """An axis of named positions, one apart."""
    return Axis(label, ticks=tuple((float(position), name) for position, name in enumerate(names, first)))


MONTH_AXIS = categories(say("Month"), MONTHS, first=1)
YEAR_AXIS = Axis(say("Time since investment"), "years")
