"""A chart as a whole figure: title, plots, axes, colour bar and legend.

matplotlib's constrained layout places them. It neither sizes a figure nor chooses a legend's columns, so those are
worked out here. A figures job takes about 1.25 times the CPU time that it would with ticks and text placed by hand.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import QuadMesh
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.lines import Line2D
from matplotlib.transforms import Bbox, blended_transform_factory

from wattworth.core.charts import Axis, Bars, Chart, HeatMap, Spans
from wattworth.core.text import say
from wattworth.report.figures import style
from wattworth.report.figures.labelling import LONGEST_Y_LABEL, Scale, fit_x_labels, scale_of, widest, wrap
from wattworth.report.figures.painting import Painter, finite
from wattworth.report.figures.style import FONT, GAP, SMALL_FONT, TITLE_FONT, WIDTH
from wattworth.report.locales.messages import Locale

TEXT_WIDTH = WIDTH - 2 * GAP
MOST_LEGEND_ENTRIES = 24


def compose(chart: Chart, locale: Locale, currency: str) -> Figure:
    """The finished figure. What belongs to a second y axis gets a strip of its own, where it crosses nothing."""
    figure = Figure(dpi=style.DPI)
    FigureCanvasAgg(figure)  # keeps one renderer, and with it the text that has been measured
    plots = list(figure.subplots(2 if chart.right else 1, sharex=True, squeeze=False).flat)
    main, lowest = plots[0], plots[-1]
    painter = Painter(chart, main, lowest)
    _add_legend(figure, _paint(chart, painter, locale), locale)
    title = wrap(locale.text(chart.title), TEXT_WIDTH, TITLE_FONT, "bold")
    figure.suptitle(title, x=GAP / WIDTH, ha="left")
    if not np.isfinite(main.dataLim.bounds).all():
        main.text(0.5, 0.5, locale.text(say("Nothing to show")), ha="center", transform=main.transAxes)

    x = scale_of(chart.x, _limits(chart.x, main, "x"), locale, currency, _counts(chart, "x"))
    y = scale_of(chart.y, _limits(chart.y, main, "y"), locale, currency, _counts(chart, "y"))
    labels = _mark_y(main, y, grid=not chart.y.ticks)
    heights = [_rows_height(labels) if chart.y.ticks else style.PLOT_HEIGHT]
    if chart.right:
        second = scale_of(chart.right, _limits(chart.right, lowest, "y"), locale, currency, steps=3)
        labels += _mark_y(lowest, second, grid=not chart.y.ticks)
        heights.append(style.STRIP_HEIGHT)
        main.spines.bottom.set_visible(False)
        main.xaxis.set_visible(False)
    length = TEXT_WIDTH - widest(labels) - 2 * GAP
    if painter.mesh:
        axis = next(layer.scale for layer in chart.layers if isinstance(layer, HeatMap))
        steps = min(int(heights[0] / (1.3 * FONT)), 8)
        colours = scale_of(axis, painter.mesh.get_clim(), locale, currency, steps=steps)
        bar = _add_colour_bar(figure, main, painter.mesh, colours, heights[0])
        _share_captions(main, y.caption, bar, colours.caption)
        length -= style.COLOUR_BAR_WIDTH + widest(colours.labels) + 3 * GAP
    _mark_x(lowest, x, length, named=bool(chart.x.ticks), grid=bool(chart.y.ticks))
    _lay_out(figure, plots, heights)
    _place_captions(figure, plots)
    return figure


def _paint(chart: Chart, painter: Painter, locale: Locale) -> dict[str, tuple[Artist, ...]]:
    """Paint every layer, and give the legend's entries."""
    entries: dict[str, tuple[Artist, ...]] = {}
    for layer in chart.layers:
        handle = painter.paint(layer)
        if handle is not None and not isinstance(layer, HeatMap) and layer.label:
            label = locale.text(layer.label)
            entries[label] = (*entries.get(label, ()), handle)
    return entries


def _add_legend(figure: Figure, entries: dict[str, tuple[Artist, ...]], locale: Locale) -> None:
    if not entries:
        return
    handles, labels = list(entries.values()), list(entries)
    if len(labels) > MOST_LEGEND_ENTRIES:
        kept = MOST_LEGEND_ENTRIES - 1
        handles[kept:] = [(Line2D([], [], linestyle="none"),)]
        labels[kept:] = [locale.text(say("and {count:,} more", count=len(labels) - kept))]
    labels = [wrap(label, TEXT_WIDTH - style.LEGEND_KEY_WIDTH) for label in labels]
    blanks, columns = ["-"] * len(labels), _legend_columns(labels)
    legend = figure.legend(handles, blanks, loc="outside lower left", ncols=columns)  # type: ignore[call-overload]
    # Set afterwards, because some versions of matplotlib drop a label that starts with an underscore.
    for text, label in zip(legend.get_texts(), labels, strict=True):
        text.set_text(label)


def _legend_columns(labels: list[str]) -> int:
    """As many as give the fewest rows that fit."""
    widths = [widest([label]) + style.LEGEND_KEY_WIDTH + style.LEGEND_COLUMN_GAP for label in labels]
    for rows in range(1, len(labels)):
        columns = np.array_split(widths, math.ceil(len(labels) / rows))
        if sum(map(max, columns)) - style.LEGEND_COLUMN_GAP <= TEXT_WIDTH:
            return len(columns)
    return 1


def _limits(axis: Axis, axes: Axes, name: str) -> tuple[float, float]:
    """Fix the range: the data's, widened to every named tick."""
    get, put = (axes.get_xlim, axes.set_xlim) if name == "x" else (axes.get_ylim, axes.set_ylim)
    axes.autoscale_view(scalex=name == "x", scaley=name == "y")
    start, end = get()
    reach = [start, end, *(position for position, _ in axis.ticks)]
    return put(*sorted((min(reach), max(reach)), reverse=bool(start > end)))


def _counts(chart: Chart, name: str) -> bool:
    """Whether an axis counts, as years do, so that a tick between two counts would mean nothing."""
    if any(isinstance(layer, Spans) for layer in chart.layers):
        return name == "y"
    layers = [layer for layer in chart.layers if name == "x" or isinstance(layer, HeatMap)]
    values = np.concatenate([[], *(finite(getattr(layer, name, [])) for layer in layers)])
    several = len(np.unique(values)) > 2 or any(isinstance(layer, Bars) for layer in layers)
    return several and bool((np.nan_to_num(values) % 1 == 0).all())


def _mark_y(axes: Axes, scale: Scale, grid: bool) -> tuple[str, ...]:
    """Give the labels as they are shown. The caption stands level above the axis, where long words have room."""
    labels = scale.wrapped(LONGEST_Y_LABEL).labels
    axes.yaxis.grid(grid)
    axes.set_yticks(scale.positions, labels)
    axes.set_title(wrap(scale.caption, TEXT_WIDTH, FONT))
    if grid and axes.dataLim.ymin < 0 < max(axes.get_ylim()):
        axes.axhline(0, color=style.MUTED, linewidth=0.8, zorder=0.6)
    return labels


def _mark_x(axes: Axes, scale: Scale, length: float, named: bool, grid: bool) -> None:
    scale, angle = fit_x_labels(scale, np.ptp(axes.get_xlim()), length, named)
    turned: dict[str, Any] = {"rotation_mode": "anchor", "ha": "right", "va": "center" if angle == 90 else "top"}
    axes.xaxis.grid(grid)
    axes.set_xticks(scale.positions, scale.labels, rotation=angle, **(turned if angle else {}))
    axes.set_xlabel(wrap(scale.caption, TEXT_WIDTH, FONT))


def _rows_height(labels: Sequence[str]) -> float:
    """Named rows get the room that their names need."""
    lines = max(label.count("\n") + 1 for label in labels)
    return max(len(labels) * (lines * 1.25 * SMALL_FONT + 4), min(36 * len(labels), style.PLOT_HEIGHT))


def _add_colour_bar(figure: Figure, axes: Axes, mesh: QuadMesh, scale: Scale, height: float) -> Axes:
    bar = figure.colorbar(mesh, ax=axes, use_gridspec=False, aspect=height / style.COLOUR_BAR_WIDTH, pad=0.02)
    bar.set_ticks(scale.positions, labels=scale.labels)
    bar.ax.tick_params(right=False)
    bar.ax.spines["outline"].set_visible(False)
    low, high = mesh.get_clim()
    if low < 0 < high:
        bar.ax.axhline(0, color="white", linewidth=1.2)
    return bar.ax


def _share_captions(plot: Axes, left: str, bar: Axes, right: str) -> None:
    """The y axis and the colour bar have one line for both captions. The shorter takes only what it needs."""
    room = TEXT_WIDTH - 3 * GAP
    share = min(widest([left], FONT) + 1, max(room - widest([right], FONT) - 1, room / 2))
    plot.set_title(wrap(left, share, FONT))
    bar.set_title(wrap(right, room - share, FONT))


def _lay_out(figure: Figure, plots: list[Axes], heights: list[float]) -> None:
    """Make the figure tall enough for plots of these heights, and lay it out once for both file formats."""

    def tallest(parts: Sequence[Artist]) -> float:
        return max((part.get_window_extent().height for part in parts), default=0) * 72 / figure.dpi

    bars = figure.axes[len(plots) :]
    captions = [[axes.title for axes in (plots[0], *bars)], *([axes.title] for axes in plots[1:])]
    below = plots[-1].get_xticklabels(), [plots[-1].xaxis.label], figure.legends
    rows: list[Sequence[Artist]] = [figure.texts, *captions, *below]
    height = sum(heights) + sum(size + GAP for size in map(tallest, rows) if size) + 2 * GAP
    figure.set_size_inches(WIDTH / 72, math.ceil(height) / 72)
    plots[0].get_gridspec().set_height_ratios(heights)  # type: ignore[union-attr]
    within = (0, 0, 1 - GAP / WIDTH, 1)
    ConstrainedLayoutEngine(w_pad=GAP / 72, h_pad=0.75 * GAP / 72, hspace=0, rect=within).execute(figure)

    for axes in figure.axes:
        # The solver's last digits vary from run to run, and would reach the SVG's ids. Rounding twice settles ties.
        axes.set_position(Bbox(axes.get_position().get_points().round(9).round(5)))


def _place_captions(figure: Figure, plots: list[Axes]) -> None:
    """The layout ignores a caption's width. Those above go to the figure's edges, and that below stays within them."""
    for axes in figure.axes:
        edge, side = (GAP, "left") if axes in plots else (WIDTH - GAP, "right")
        across = blended_transform_factory(figure.transFigure, axes.title.get_transform())
        axes.title.set(x=edge / WIDTH, ha=side, transform=across)
    caption, box = plots[-1].xaxis.label, plots[-1].get_position()
    margin = (GAP + widest([caption.get_text()], FONT) / 2) / WIDTH
    caption.set_x((np.clip(box.x0 + box.width / 2, margin, 1 - margin) - box.x0) / box.width)
