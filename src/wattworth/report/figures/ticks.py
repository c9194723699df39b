"""Fitting and drawing the labels of an axis, with its grid."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.transforms import ScaledTranslation, Transform

from wattworth.report.figures import lettering, style
from wattworth.report.figures.scales import Scale
from wattworth.report.figures.style import FONT, GAP, SMALL_FONT, WIDTH

MOST_NAMED_TICKS = 30
SLANT_DEG, UPRIGHT_DEG = 45, 90


def shifted(transform: Transform, figure: Any, right: float, up: float) -> Transform:
    """Moved by a number of points, at whatever resolution the figure is later saved."""
    return transform + ScaledTranslation(right / 72, up / 72, figure.dpi_scale_trans)


def _thinned(scale: Scale, step: int) -> Scale:
    return replace(scale, positions=scale.positions[::step], labels=scale.labels[::step])


def fit_upright(scale: Scale) -> Scale:
    """Wrap the labels of an upright axis, and keep no more than can be read."""
    scale = _thinned(scale, math.ceil(len(scale.labels) / MOST_NAMED_TICKS) or 1)
    return replace(scale, labels=tuple(lettering.wrap(label, 0.38 * WIDTH, SMALL_FONT) for label in scale.labels))


def fit_level(scale: Scale, points_per_unit: float, named: bool) -> tuple[Scale, int]:
    """Fit the labels of the x axis, and give their angle. Numbers may be thinned, but names are turned first."""
    scale = _thinned(scale, math.ceil(len(scale.labels) / MOST_NAMED_TICKS) or 1)
    gaps = np.diff(np.unique(scale.positions))
    slot = float(gaps.min()) * points_per_unit - 2 if len(gaps) else WIDTH / 2
    words = (word for label in scale.labels for word in label.split(" "))
    if named and all(lettering.width(word, SMALL_FONT) <= slot for word in words):
        return replace(scale, labels=tuple(lettering.wrap(label, slot, SMALL_FONT) for label in scale.labels)), 0
    if not named:
        return _thinned(scale, math.ceil((widest(scale) + GAP) / max(slot, 1))), 0
    labels = tuple(lettering.wrap(label, 95, SMALL_FONT, most_lines=1 + (slot > 34)) for label in scale.labels)
    step = math.ceil(SMALL_FONT / max(slot + 2, 1))
    return _thinned(replace(scale, labels=labels), step), SLANT_DEG if slot >= FONT else UPRIGHT_DEG


def widest(scale: Scale) -> float:
    """The widest label, in points."""
    return lettering.width("\n".join(scale.labels), SMALL_FONT)


def tallest(scale: Scale) -> float:
    """The tallest label, in points."""
    return max((lettering.height(label, SMALL_FONT) for label in scale.labels), default=0.0)


def _rules(axes: Axes, segments: list[Any], transform: Any, colour: str, zorder: float) -> None:
    rules = LineCollection(segments, colors=colour, linewidths=0.8, transform=transform, zorder=zorder, clip_on=False)
    axes.add_collection(rules, autolim=False)


def mark_x(axes: Axes, scale: Scale, angle: int, grid: bool) -> None:
    """Draw the level axis with its ticks and labels."""
    along = axes.get_xaxis_transform()
    _rules(axes, [[(0, 0), (1, 0)]], axes.transAxes, style.MUTED, 2.6)
    _rules(axes, [[(x, 0), (x, -0.015)] for x in scale.positions], along, style.MUTED, 2.6)
    if grid:
        _rules(axes, [[(x, 0), (x, 1)] for x in scale.positions], along, style.GRID, 0.5)
    look: dict[str, Any] = {"ha": "right", "rotation": angle, "rotation_mode": "anchor"} if angle else {}
    if angle == UPRIGHT_DEG:
        look["va"] = "center"
    for x, label in zip(scale.positions, scale.labels, strict=True):
        _tick_label(axes, label, (x, 0), along, (0, -GAP), {"ha": "center", "va": "top", **look})


def mark_y(axes: Axes, scale: Scale, side: str, grid: bool = False) -> None:
    """Draw the labels of an upright axis. A grid comes with a darker line at zero."""
    along = axes.get_yaxis_transform()
    if grid:
        _rules(axes, [[(0, y), (1, y)] for y in scale.positions], along, style.GRID, 0.5)
    if grid and axes.dataLim.ymin < 0 < max(axes.get_ylim()):
        _rules(axes, [[(0, 0), (1, 0)]], along, style.MUTED, 0.6)
    edge, shift, align = (0, -GAP, "right") if side == "left" else (1, GAP, "left")
    for y, label in zip(scale.positions, scale.labels, strict=True):
        _tick_label(axes, label, (edge, y), along, (shift, 0), {"ha": align, "va": "center"})


def _tick_label(
    axes: Axes, label: str, at: tuple[float, float], along: Any, shift: tuple[float, float], look: dict[str, Any]
) -> None:
    transform = shifted(along, axes.figure, *shift)
    axes.text(*at, label, transform=transform, size=SMALL_FONT, color=style.MUTED, **look)
