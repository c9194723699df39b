"""A figure of several plots on the same scales, under one legend or colour bar.

Its rows are stacked by their measured heights, so that every plot has the same size however long the labels are.
"""

import math
from dataclasses import replace

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.transforms import Bbox

from wattworth.core.charts import Bars, Chart, HeatMap
from wattworth.report.figures import marking, style
from wattworth.report.figures.labelling import LONGEST_TURNED_LABEL, Scale, fit_x_labels, scale_of, widest, wrap
from wattworth.report.figures.marking import TEXT_WIDTH, height_of
from wattworth.report.figures.painting import Painter, colour_limits, finite
from wattworth.report.figures.style import FONT, GAP, SMALL_FONT, TITLE_FONT, WIDTH
from wattworth.report.locales.messages import Locale

_GUTTER = 3 * GAP
_LABEL_LINES = 20
"""A panel's label ends in its value, so it must not be cut short."""


class _Page:
    """Takes the parts of a figure from the top down. Distances are in points."""

    def __init__(self, figure: Figure) -> None:
        self.figure = figure
        self.depth = GAP
        self._boxes: dict[Artist, tuple[float, float, float, float]] = {}

    def put(self, part: Artist, left: float, width: float = 0, height: float = 0) -> None:
        """At the present depth."""
        self._boxes[part] = left, self.depth, width, height

    def add(self, part: Artist, left: float = GAP) -> None:
        """As a row of its own."""
        self.put(part, left)
        self.depth += height_of([part]) + GAP

    def caption(self, words: str) -> Text:
        """The name of a quantity, yet to be added."""
        return self.figure.text(0, 0, wrap(words, TEXT_WIDTH, FONT), va="top", color=style.MUTED)

    def close(self) -> None:
        """Size the figure, and move each part to its place."""
        total = math.ceil(self.depth)
        self.figure.set_size_inches(WIDTH / 72, total / 72)
        for part, (left, depth, width, height) in self._boxes.items():
            box = Bbox.from_bounds(left / WIDTH, 1 - (depth + height) / total, width / WIDTH, height / total)
            if isinstance(part, Axes):
                part.set_position(box)
            elif isinstance(part, Text):
                part.set_position((box.x0, box.y1))
            else:
                part.set(bbox_to_anchor=(box.x0, box.y1), loc="upper left")


def compose_panels(figure: Figure, chart: Chart, locale: Locale, currency: str) -> None:
    """Fill an empty figure with the chart's panels."""
    page = _Page(figure)
    page.add(figure.suptitle(wrap(locale.text(chart.title), TEXT_WIDTH, TITLE_FONT, "bold", _LABEL_LINES), ha="left"))
    together = replace(chart, layers=tuple(layer for panel in chart.panels for layer in panel.layers))
    plots, meshes = _painted(figure, chart, locale)
    if figure.legends:
        figure.legends[0].borderaxespad = 0
        page.add(figure.legends[0])
    if meshes:
        _add_colour_bar(page, together, meshes, locale, currency)
    for axes in () if meshes else plots:
        axes.update_datalim([(0, value) for value in chart.reach], updatex=False)
    x_limits, y_limits = marking.fix_limits(chart.x, plots[0], "x"), marking.fix_limits(chart.y, plots[0], "y")
    y = scale_of(chart.y, y_limits, locale, currency, marking.is_counting(together, "y"), steps=5)
    for axes in plots:
        y_labels = marking.mark_y(axes, replace(y, caption=""), grid=not chart.y.ticks)
    page.add(page.caption(y.caption))

    left = widest(y_labels) + 2 * GAP
    labels = [locale.text(panel.label) for panel in chart.panels]
    columns = _columns(chart, labels, WIDTH - left)
    x = scale_of(chart.x, x_limits, locale, currency, marking.is_counting(together, "x"), steps=6)
    left = max(left, _overhang(x, x_limits, TEXT_WIDTH - left) + GAP) if chart.x.ticks else left
    # The numbers at the ends of an axis may reach half their width beyond it.
    gutter = max(_GUTTER, widest(x.labels) + GAP) if columns > 1 else _GUTTER
    width = (WIDTH - left - max(_GUTTER, gutter / 2) + gutter) / columns - gutter
    height = marking.rows_height(y_labels) if chart.y.ticks else style.PANEL_HEIGHT
    for axes, label in zip(plots, labels, strict=True):
        marking.mark_x(axes, replace(x, caption=""), width, named=bool(chart.x.ticks), grid=bool(chart.y.ticks))
        words = wrap(label, width, most_lines=_LABEL_LINES)
        axes.set_title(words, x=0, ha="left", pad=GAP, size=SMALL_FONT, color=style.INK)
    for first in range(0, len(plots), columns):
        _add_row(page, plots[first : first + columns], left, width, height, gutter)
    caption = page.caption(x.caption)
    page.add(caption, (WIDTH - widest([caption.get_text()], FONT)) / 2)
    page.close()


def _painted(figure: Figure, chart: Chart, locale: Locale) -> tuple[list[Axes], list[QuadMesh]]:
    plots: list[Axes] = []
    meshes: list[QuadMesh] = []
    entries: dict[str, tuple[Artist, ...]] = {}
    for panel in chart.panels:
        first = plots[0] if plots else None
        plots.append(axes := figure.add_axes((0, 0, 1, 1), sharex=first, sharey=first))
        alone = replace(chart, layers=panel.layers)
        entries = marking.paint_all(alone, painter := Painter(alone, axes, {}), locale) | entries
        meshes += [painter.mesh] if painter.mesh else []
        for bars in (layer for layer in panel.layers if isinstance(layer, Bars)):
            axes.update_datalim(np.column_stack([bars.x, bars.y]))  # A bar of zero has no area, but is a result.
        marking.mark_if_empty(axes, locale)
    marking.add_legend(figure, entries, locale)
    return plots, meshes


def _add_colour_bar(page: _Page, chart: Chart, meshes: list[QuadMesh], locale: Locale, currency: str) -> None:
    maps = [layer for layer in chart.layers if isinstance(layer, HeatMap)]
    limits = colour_limits(np.concatenate([chart.reach, *(finite(each.z).ravel() for each in maps)]))
    for mesh in meshes:
        mesh.set_clim(*limits)
    scale = scale_of(maps[0].scale, limits, locale, currency, steps=5)
    page.add(page.caption(scale.caption))
    bar = marking.colour_bar(page.figure, meshes[0], scale, cax=page.figure.add_axes((0, 0, 1, 1)), location="bottom")
    margin = GAP + widest(scale.labels) / 2
    page.put(bar, margin, WIDTH - 2 * margin, style.COLOUR_BAR_WIDTH)
    page.depth += style.COLOUR_BAR_WIDTH + height_of(bar.get_xticklabels()) + 3 * GAP


def _columns(chart: Chart, labels: list[str], room: float) -> int:
    """Two plots stand side by side, unless names need the width."""
    lines = max(wrap(label, room / 2 - _GUTTER).count("\n") + 1 for label in labels)
    return 1 if chart.x.ticks or chart.y.ticks or lines > 2 else 2


def _overhang(x: Scale, limits: tuple[float, float], length: float) -> float:
    """How far the first name reaches to the left of its tick, if the names must be slanted."""
    fitted, angle = fit_x_labels(x, limits[1] - limits[0], length - LONGEST_TURNED_LABEL, named=True)
    return widest(fitted.labels[:1]) * math.cos(math.radians(45)) if angle else 0


def _add_row(page: _Page, plots: list[Axes], left: float, width: float, height: float, gutter: float) -> None:
    page.depth += height_of([axes.title for axes in plots]) + GAP
    for column, axes in enumerate(plots):
        page.put(axes, left + column * (width + gutter), width, height)
        axes.tick_params(labelleft=column == 0)
    page.depth += height + height_of(plots[0].get_xticklabels()) + 2.5 * GAP
