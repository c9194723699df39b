"""The one look of every figure: its colours, its sizes, and the pen of each series."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import matplotlib as mpl

from wattworth.core.charts import Area, Bars, Layer, Line, Points, Spans
from wattworth.core.text import Label, Text

INK = "#1c2733"
MUTED = "#566372"
GRID = "#e3e7ec"
ACCENT = "#D55E00"

# Okabe and Ito's colours, without the yellow, which is too faint for a line on white.
COLOURS = ("#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9", "#4d4d4d")
DASHES = ("solid", (0, (4, 1.6)), (0, (1, 1.3)), (0, (5, 1.4, 1, 1.4)))
MARKERS = "os^Dv<>PX*ph"
HATCHES = ("", "////", "----", "\\\\\\\\", "xxx", "||||", "+++", "//")
COLOUR_MAP = "viridis"
TYPEFACE = "DejaVu Sans"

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
    "Inverter standby": ("#b8bfc7", "//"),
    "Curtailed": ("#c9b98f", "\\\\\\\\"),
    "Unserved": (VERMILION, "xxx"),
}
"""Energy flows look the same in every chart, whichever of them it holds. The keys are their labels."""

# Sizes are in points. A figure is about as many points wide as a phone has pixels, so its text stays legible there.
WIDTH = 356.0
PLOT_HEIGHT = 175.0
PANEL_HEIGHT = 105.0
STRIP_HEIGHT = 48.0
GAP = 6.0
FONT = 10.0
SMALL_FONT = 9.5
TITLE_FONT = 11.0
COLOUR_BAR_WIDTH = 9.0
LEGEND_KEY_WIDTH = 2.7 * SMALL_FONT
LEGEND_COLUMN_GAP = 1.2 * SMALL_FONT
DPI = 180

_SETTINGS = {
    "axes.axisbelow": True,
    "axes.edgecolor": MUTED,
    "axes.facecolor": "none",
    "axes.labelcolor": MUTED,
    "axes.spines.left": False,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlecolor": MUTED,
    "axes.titlepad": GAP + 2,
    "axes.titlesize": FONT,
    "axes.titley": 1.0,
    "axes.xmargin": 0.02,
    "axes.ymargin": 0.06,
    "figure.titlesize": TITLE_FONT,
    "figure.titleweight": "bold",
    "font.family": TYPEFACE,
    "font.size": FONT,
    "grid.color": GRID,
    "hatch.linewidth": 0.6,
    "legend.borderaxespad": GAP / SMALL_FONT,
    "legend.borderpad": 0,
    "legend.columnspacing": LEGEND_COLUMN_GAP / SMALL_FONT,
    "legend.fontsize": SMALL_FONT,
    "legend.frameon": False,
    "legend.handleheight": 0.9,
    "legend.handlelength": LEGEND_KEY_WIDTH / SMALL_FONT - 0.5,
    "legend.handletextpad": 0.5,
    "legend.labelspacing": 0.3,
    "lines.linewidth": 1.8,
    "path.simplify_threshold": 0.3,
    "svg.fonttype": "none",
    "text.color": INK,
    "text.hinting": "no_hinting",
    "text.parse_math": False,
    "xtick.color": MUTED,
    "xtick.labelsize": SMALL_FONT,
    "xtick.major.pad": GAP / 2,
    "xtick.major.size": GAP / 2,
    "ytick.alignment": "center",
    "ytick.color": MUTED,
    "ytick.labelsize": SMALL_FONT,
    "ytick.left": False,
    "ytick.major.pad": GAP,
    "ytick.major.size": 0,
}


def settings() -> dict[Any, Any]:
    """Every matplotlib setting, so that nothing in a user's matplotlibrc applies."""
    defaults = {key: value for key, value in mpl.rcParamsDefault.items() if key != "backend"}
    return {**defaults, **_SETTINGS}


@dataclass(frozen=True)
class Pen:
    """What tells one series from the others. No series is told by its colour alone."""

    colour: str
    dash: Any
    marker: str
    hatch: str


def pens_for(layers: Sequence[Layer]) -> dict[int, Pen]:
    """A pen for each series, by the layer's `id`. Layers of one label share theirs."""
    fills = _series([layer for layer in layers if isinstance(layer, Bars | Area | Spans)])
    below = [layer for layer in layers if isinstance(layer, Line) and (layer.on_right_axis or layer.strip)]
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
    for strip in dict.fromkeys(line.strip for line in below if line.strip):
        for index, line in enumerate(line for line in below if line.strip == strip):
            pens[id(line)] = replace(pens[id(line)], dash=_pen(index).dash)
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
