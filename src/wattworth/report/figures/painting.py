"""Each kind of layer, painted on matplotlib axes."""

from collections.abc import Mapping
from functools import singledispatchmethod
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, QuadMesh
from matplotlib.colors import to_rgba
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from numpy.typing import ArrayLike

from wattworth.core.arrays import Floats
from wattworth.core.charts import Area, Axis, Band, Bars, Chart, HeatMap, Layer, Level, Line, Points, Shade, Spans
from wattworth.report.figures import style
from wattworth.report.figures.style import pens_for

MOST_VECTOR_POINTS = 400
"""More marks than this are embedded as a picture, to keep the SVG small."""


def finite(values: ArrayLike) -> Floats:
    """The values as floats, with NaN for any that cannot be drawn."""
    floats = np.asarray(values, dtype=float)
    return np.where(np.isfinite(floats), floats, np.nan)


def colour_limits(values: Floats) -> tuple[float, float]:
    """The values at the ends of a colour bar, which differ even if the values do not."""
    low, high = float(np.nanmin(values)), float(np.nanmax(values))
    if np.isclose(low, high, rtol=1e-9, atol=0):
        return low - (abs(low) or 1) / 10, high + (abs(high) or 1) / 10
    return low, high


def _cell_edges(centres: Floats) -> Floats:
    """Halfway between neighbours, and as far again beyond the outer centres. A lone cell is one wide."""
    halves = np.diff(centres) / 2 if len(centres) > 1 else np.array([0.5])
    return np.append(centres - np.append(halves[0], halves)[: len(centres)], centres[-1] + halves[-1])


def _sign_borders(x: Floats, y: Floats, z: Floats) -> list[list[tuple[float, float]]]:
    """The edges that part a cell below zero from one that is not."""
    sides = np.where(np.isnan(z), np.nan, z < 0)
    upright, level = (np.argwhere(np.abs(np.diff(sides, axis=axis)) == 1) for axis in (1, 0))
    return [
        *([(x[column + 1], y[row]), (x[column + 1], y[row + 1])] for row, column in upright),
        *([(x[column], y[row + 1]), (x[column + 1], y[row + 1])] for row, column in level),
    ]


def _boxes(left: ArrayLike, right: ArrayLike, bottom: ArrayLike, top: ArrayLike) -> Path:
    """Many rectangles as one path, which is drawn many times faster than a patch for each."""
    x0, x1, y0, y1 = np.broadcast_arrays(*map(finite, (left, right, bottom, top)))
    corners = np.stack([x0, y0, x1, y0, x1, y1, x0, y1], axis=-1).reshape(-1, 4, 2)
    drawn = np.isfinite(corners).all(axis=(1, 2)) & (x0 != x1) & (y0 != y1)
    return Path.make_compound_path_from_polys(corners[drawn])


class Painter:
    """Paints a chart's layers in turn, and remembers how high the stacks are."""

    def __init__(self, chart: Chart, axes: Axes, strips: Mapping[Axis, Axes]) -> None:
        self.axes = axes
        self._strips, self._strip_of = strips, chart.strip_of
        self.mesh: QuadMesh | None = None
        """The heat map, once one is painted."""
        self._layers = chart.layers
        self._pens = pens_for(chart.layers)
        self._stacks: dict[tuple[type, bool], dict[float, float]] = {}
        self._levels = 0

    @singledispatchmethod
    def paint(self, layer: Layer) -> Artist | None:
        """Paint one layer, and give what stands for it in the legend."""
        raise TypeError(f"{type(layer).__name__} is not a layer.")

    @paint.register
    def _line(self, layer: Line) -> Artist:
        pen, x, y = self._pens[id(layer)], finite(layer.x), finite(layer.y)
        lines = [line for line in self._all(Line) if self._strip_of(line) == self._strip_of(layer)]
        marks: dict[str, Any] = {}
        known = np.pad(~np.isnan(x + y), 1)
        if len(lines) > len(style.DASHES):
            # Staggered, so that curves which nearly coincide do not hide each other's markers.
            step = max(len(x) // 8, 1)
            marks = {"markevery": slice(self._place(layer, lines) % step, None, step), "marker": pen.marker}
        if (known[1:-1] & ~known[:-2] & ~known[2:]).any():
            marks = {"marker": pen.marker}
        axes = self._strips.get(strip, self.axes) if (strip := self._strip_of(layer)) else self.axes
        thin = len(lines) > len(style.DASHES) or len(x) > 100
        look = {"color": pen.colour, "linestyle": pen.dash, "linewidth": 1.2 if thin else 1.9}
        if axes is not self.axes and np.nanmin(y, initial=0) == 0:
            axes.update_datalim([(0, 0)], updatex=False)
        return axes.plot(x, y, markersize=4.5, markeredgewidth=0, zorder=3, **look, **marks)[0]

    @paint.register
    def _points(self, layer: Points) -> Artist:
        many = len(layer.x) > MOST_VECTOR_POINTS
        look: dict[str, Any]
        if layer.highlight:
            look = {"marker": "*", "color": style.ACCENT, "ms": 16, "mec": "white", "mew": 1, "clip_on": False}
        else:
            pen = self._pens[id(layer)]
            look = {"marker": pen.marker, "color": pen.colour, "ms": 3 if many else 5.5, "mew": 0, "alpha": 0.8}
        x, y = finite(layer.x), finite(layer.y)
        return self.axes.plot(x, y, ls="none", rasterized=many, zorder=5 if layer.highlight else 2.5, **look)[0]

    @paint.register
    def _bars(self, layer: Bars) -> Artist:
        x, y, every = finite(layer.x), finite(layer.y), self._all(Bars)
        beside = [bars for bars in every if not bars.stacked]
        stack = len(beside) < len(every)
        gaps = np.diff(np.unique(np.concatenate([bars.x for bars in every])))
        room = 0.76 * (np.nanmin(gaps) if np.isfinite(gaps).any() else 1.0)
        width = room / (len(beside) + stack)
        left = x - room / 2 + width * (0 if layer.stacked else stack + self._place(layer, beside))
        base = self._stack(Bars, x, y) if layer.stacked else np.zeros_like(y)
        patch = self._fill(layer, _boxes(left, left + width, base, base + y))
        patch.sticky_edges.y.append(0)
        return patch

    @paint.register
    def _area(self, layer: Area) -> Artist:
        x, y, pen = finite(layer.x), np.nan_to_num(finite(layer.y)), self._pens[id(layer)]
        look = {"facecolor": pen.colour, "edgecolor": "white", "hatch": pen.hatch, "linewidth": 0, "zorder": 2}
        gaps = finite(layer.y) * 0
        # Each sign is filled from its own stack, or a flow that changes sign would cut across the others.
        parts = [(np.maximum(y, 0), True)] if (y > 0).any() or not y.any() else []
        parts += [(np.minimum(y, 0), False)] if (y < 0).any() else []
        for part, upwards in parts:
            base = self._pile(Area, upwards, x, part)
            fill = self.axes.fill_between(x, base, base + part + gaps, rasterized=len(x) > 1000, **look)  # type: ignore[arg-type]
            fill.sticky_edges.y.append(0)
        return fill

    @paint.register
    def _band(self, layer: Band) -> Artist:
        depth = self._place(layer, self._all(Band))
        shade = to_rgba(style.COLOURS[0], min(0.16 + 0.14 * depth, 0.6))
        return self.axes.fill_between(finite(layer.x), finite(layer.low), finite(layer.high), fc=shade, lw=0)

    @paint.register
    def _spans(self, layer: Spans) -> Artist:
        rows = np.arange(len(layer.start))
        self.axes.update_datalim([(0, -0.4), (0, len(rows) - 0.6)], updatex=False)  # Also rows without a bar.
        self.axes.yaxis.set_inverted(True)
        return self._fill(layer, _boxes(layer.start, layer.end, rows - 0.32, rows + 0.32))

    @paint.register
    def _shade(self, layer: Shade) -> Artist:
        # Several kinds of stretch need hatches, which would drown the curves, so they share a ribbon at the foot.
        shades = self._all(Shade)
        place = self._place(layer, shades)
        top, greys = (1.0, ["#d9dde3"]) if len(shades) == 1 else (0.04, ["#566372", "#aab4c0"])
        look = {"fc": greys[place % len(greys)], "ec": "white", "hatch": style.HATCHES[place % len(style.HATCHES)]}
        patch = PathPatch(_boxes(layer.start, layer.end, 0, top), lw=0, zorder=0.3, **look)
        patch.set_transform(self.axes.get_xaxis_transform())
        return self.axes.add_artist(patch)

    @paint.register
    def _level(self, layer: Level) -> Artist | None:
        if not np.isfinite(layer.value):
            return None
        self._levels += bool(layer.label)
        dash = style.DASHES[1 + (self._levels - 1) % 3] if layer.label else "solid"
        rule = self.axes.axhline if layer.axis == "y" else self.axes.axvline
        return rule(layer.value, color=style.INK, linewidth=0.9, linestyle=dash, zorder=2.8)

    @paint.register
    def _heat_map(self, layer: HeatMap) -> None:
        z = finite(layer.z)
        if np.isnan(z).all():
            return
        columns, rows = np.argsort(layer.x), np.argsort(layer.y)
        x, y, z = finite(layer.x)[columns], finite(layer.y)[rows], z[np.ix_(rows, columns)]
        low, high = colour_limits(z)
        edges = _cell_edges(x), _cell_edges(y)
        self.mesh = self.axes.pcolormesh(
            *edges, z, cmap=style.COLOUR_MAP, vmin=low, vmax=high, rasterized=True, zorder=1
        )
        self.axes.add_collection(LineCollection(_sign_borders(*edges, z), colors="white", lw=1.6, zorder=1.5))

    def _fill(self, layer: Bars | Spans, boxes: Path) -> PathPatch:
        pen = self._pens[id(layer)]
        patch = PathPatch(boxes, facecolor=pen.colour, edgecolor="white", hatch=pen.hatch, linewidth=0, zorder=2)
        self.axes.add_artist(patch)
        self.axes.update_datalim(boxes.vertices[boxes.codes != Path.CLOSEPOLY])  # type: ignore[index]
        return patch

    def _all(self, kind: type) -> list[Any]:
        return [layer for layer in self._layers if isinstance(layer, kind)]

    @staticmethod
    def _place(layer: Layer, among: list[Any]) -> int:
        return [id(other) for other in among].index(id(layer))

    def _stack(self, kind: type, x: Floats, y: Floats) -> Floats:
        above = self._pile(kind, True, x, np.where(y > 0, y, 0))
        below = self._pile(kind, False, x, np.where(y < 0, y, 0))
        return np.where(y < 0, below, above)

    def _pile(self, kind: type, upwards: bool, x: Floats, y: Floats) -> Floats:
        """Add to a stack, and give its height before. Layers meet where they have the same x."""
        heights = self._stacks.setdefault((kind, upwards), {})
        base = np.array([heights.get(position, 0.0) for position in x.tolist()])
        heights.update(zip(x.tolist(), (base + y).tolist(), strict=True))
        return base
