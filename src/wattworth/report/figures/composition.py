"""A chart as a whole figure: title, plots, axes, colour bar and legend.

matplotlib's constrained layout places them. It neither sizes a figure nor chooses a legend's columns, so those are
worked out here. A figures job takes about 1.25 times the CPU time that it would with ticks and text placed by hand.
"""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.transforms import Bbox, blended_transform_factory

from wattworth.core.charts import Chart, HeatMap
from wattworth.report.figures import style
from wattworth.report.figures.labelling import scale_of, widest, wrap
from wattworth.report.figures.marking import (
    TEXT_WIDTH,
    add_legend,
    colour_bar,
    fix_limits,
    height_of,
    is_counting,
    mark_if_empty,
    mark_x,
    mark_y,
    paint_all,
    rows_height,
)
from wattworth.report.figures.painting import Painter
from wattworth.report.figures.panels import compose_panels
from wattworth.report.figures.style import FONT, GAP, TITLE_FONT, WIDTH
from wattworth.report.locales.messages import Locale


def compose(chart: Chart, locale: Locale, currency: str, kind: type[Figure] = Figure) -> Figure:
    """The finished figure."""
    figure = kind(dpi=style.DPI)
    FigureCanvasAgg(figure)  # keeps one renderer, and with it the text that has been measured
    (compose_panels if chart.panels else _compose_plot)(figure, chart, locale, currency)
    return figure


def _compose_plot(figure: Figure, chart: Chart, locale: Locale, currency: str) -> None:
    """What belongs to another y axis gets a strip of its own, where it crosses nothing."""
    plots = list(figure.subplots(1 + len(chart.strips), sharex=True, squeeze=False).flat)
    main, lowest = plots[0], plots[-1]
    painter = Painter(chart, main, strips := dict(zip(chart.strips, plots[1:], strict=True)))
    add_legend(figure, paint_all(chart, painter, locale), locale)
    title = wrap(locale.text(chart.title), TEXT_WIDTH, TITLE_FONT, "bold")
    figure.suptitle(title, x=GAP / WIDTH, ha="left")
    mark_if_empty(main, locale)

    x = scale_of(chart.x, fix_limits(chart.x, main, "x"), locale, currency, is_counting(chart, "x"))
    y = scale_of(chart.y, fix_limits(chart.y, main, "y"), locale, currency, is_counting(chart, "y"))
    labels = mark_y(main, y, grid=not chart.y.ticks)
    heights = [rows_height(labels) if chart.y.ticks else style.PLOT_HEIGHT]
    for above, (own, strip) in zip(plots, strips.items(), strict=False):
        scale = scale_of(own, fix_limits(own, strip, "y"), locale, currency, steps=3)
        labels += mark_y(strip, scale, grid=not chart.y.ticks)
        heights.append(style.STRIP_HEIGHT)
        above.spines.bottom.set_visible(False)
        above.xaxis.set_visible(False)
    length = TEXT_WIDTH - widest(labels) - 2 * GAP
    if painter.mesh:
        axis = next(layer.scale for layer in chart.layers if isinstance(layer, HeatMap))
        steps = min(int(heights[0] / (1.3 * FONT)), 8)
        colours = scale_of(axis, painter.mesh.get_clim(), locale, currency, steps=steps)
        aspect = heights[0] / style.COLOUR_BAR_WIDTH
        bar = colour_bar(figure, painter.mesh, colours, ax=main, use_gridspec=False, aspect=aspect, pad=0.02)
        _share_captions(main, y.caption, bar, colours.caption)
        length -= style.COLOUR_BAR_WIDTH + widest(colours.labels) + 3 * GAP
    mark_x(lowest, x, length, named=bool(chart.x.ticks), grid=bool(chart.y.ticks))
    _lay_out(figure, plots, heights)
    _place_captions(figure, plots)


def _share_captions(plot: Axes, left: str, bar: Axes, right: str) -> None:
    """The y axis and the colour bar have one line for both captions. The shorter takes only what it needs."""
    room = TEXT_WIDTH - 3 * GAP
    share = min(widest([left], FONT) + 1, max(room - widest([right], FONT) - 1, room / 2))
    plot.set_title(wrap(left, share, FONT))
    bar.set_title(wrap(right, room - share, FONT))


def _lay_out(figure: Figure, plots: list[Axes], heights: list[float]) -> None:
    """Make the figure tall enough for plots of these heights, and lay it out once for both file formats."""
    bars = figure.axes[len(plots) :]
    captions = [[axes.title for axes in (plots[0], *bars)], *([axes.title] for axes in plots[1:])]
    below = plots[-1].get_xticklabels(), [plots[-1].xaxis.label], figure.legends
    rows: list[Sequence[Artist]] = [figure.texts, *captions, *below]
    height = sum(heights) + sum(size + GAP for size in map(height_of, rows) if size) + 2 * GAP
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
