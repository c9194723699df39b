"""Which series gets which colour, dash, marker and hatch. No series is told by its colour alone."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from wattworth.core.charts import Area, Bars, Layer, Line, Points, Spans
from wattworth.core.text import Label, Text
from wattworth.report.figures.style import COLOURS, DASHES, HATCHES, INK, MARKERS

BLUE, AMBER, GREEN, VERMILION, PURPLE, SKY, GREY = COLOURS
FLOWS = {
    "PV": (AMBER, ""),
    "PV output": (AMBER, ""),
    "Wind": (SKY, "\\\\\\\\"),
    "Wind output": (SKY, "\\\\\\\\"),
    "Consumption": (BLUE, "////"),
    "Load": (BLUE, "////"),
    "Heat demand": (VERMILION, "xxx"),
    "Imported": (BLUE, "////"),
    "Exported": (PURPLE, "----"),
    "Battery discharging": (GREEN, "||||"),
    "Battery charging": ("#6cc5ad", "||||"),
    "Generator": (GREY, "+++"),
    "Generator excess": ("#8f8f8f", "+++"),
    "Curtailed": ("#c9b98f", "\\\\\\\\"),
    "Unserved": (VERMILION, "xxx"),
}
"""Energy flows look the same in every chart, whichever of them it holds. The keys are their labels."""


@dataclass(frozen=True)
class Pen:
    """What tells one series from the others."""

    colour: str
    dash: Any
    marker: str
    hatch: str


def pens_for(layers: Sequence[Layer]) -> dict[int, Pen]:
    """A pen for each series, by the layer's `id`. Layers of one label share theirs."""
    fills = _series([layer for layer in layers if isinstance(layer, Bars | Area | Spans)])
    below = [layer for layer in layers if isinstance(layer, Line) and layer.on_right_axis]
    marks = [
        layer for layer in layers if isinstance(layer, Line) or (isinstance(layer, Points) and not layer.highlight)
    ]
    are_flows = all(isinstance(label, Text) and label.template in FLOWS for label in fills)
    pens: dict[int, Pen] = {}
    for index, (label, members) in enumerate(fills.items()):
        pen = _pen(index)
        if are_flows and isinstance(label, Text):
            pen = replace(pen, colour=FLOWS[label.template][0], hatch=FLOWS[label.template][1])
        pens |= dict.fromkeys(members, pen)
    for index, members in enumerate(_series(marks).values()):
        pen = _pen(index)
        if fills:
            # A coloured line would be lost among many fills.
            in_ink = index == 0 or are_flows or len(fills) > 2
            pen = replace(pen, colour=INK if in_ink else _pen(len(fills) + index - 1).colour)
        pens |= dict.fromkeys(members, pen)
    for index, members in enumerate(_series(below).values() if fills else ()):
        pens |= dict.fromkeys(members, _pen(index))
    return pens


def _series(layers: Sequence[Line | Points | Bars | Area | Spans]) -> dict[Label | int, list[int]]:
    members: dict[Label | int, list[int]] = {}
    for layer in layers:
        members.setdefault(layer.label or id(layer), []).append(id(layer))
    return members


def _pen(index: int) -> Pen:
    """The cycles differ in length, so the first 84 lines all differ."""
    cycles: tuple[Sequence[Any], ...] = COLOURS, DASHES, MARKERS, HATCHES
    return Pen(*(cycle[index % len(cycle)] for cycle in cycles))
