"""A chart as a whole figure: title, captions, plot, ticks and legend, from the top down."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from wattworth.core.charts import Axis, Bars, Chart, HeatMap, Spans
from wattworth.core.text import say
from wattworth.report.figures import lettering, style, ticks
from wattworth.report.figures.legend import Legend
from wattworth.report.figures.painting import Painter, finite
from wattworth.report.figures.scales import Scale, scale_of
from wattworth.report.figures.style import FONT, GAP, TITLE_FONT, WIDTH
from wattworth.report.locales.messages import Locale

EDGE = 6.0
ROOM = WIDTH - 2 * EDGE
COLOUR_BAR = 9.0


def compose(chart: Chart, locale: Locale, currency: str) -> Figure:
    """The finished figure. What belongs to a second axis gets a strip of its own, where it crosses nothing."""
    figure = Figure(dpi=style.DPI)
    axes = _bare_axes(figure)
    painter = Painter(chart, axes, _bare_axes(figure, sharex=axes) if chart.right else axes)
    legend = Legend.fit(_paint(chart, painter, locale), ROOM, locale)
    x = scale_of(chart.x, _limits(chart.x, axes, "x"), _whole(chart, "x"), locale, currency)
    y = ticks.fit_upright(scale_of(chart.y, _limits(chart.y, axes, "y"), _whole(chart, "y"), locale, currency))
    panels = [_Panel(axes, y, _plot_height(chart, y))]
    if chart.right:
        second = scale_of(chart.right, _limits(chart.right, painter.strip, "y"), False, locale, currency, steps=3)
        panels.append(_Panel(painter.strip, ticks.fit_upright(second), style.STRIP_HEIGHT))
    colours = _colour_scale(chart, painter, locale, currency)

    left = EDGE + max(ticks.widest(panel.scale) for panel in panels) + GAP
    right = WIDTH - EDGE - (ticks.widest(colours) + COLOUR_BAR + 2 * GAP if colours else 12)
    x, angle = ticks.fit_level(x, (right - left) / np.ptp(axes.get_xlim()), named=bool(chart.x.ticks))

    sheet = _Sheet(figure)
    sheet.write(locale.text(chart.title), ROOM, "left", TITLE_FONT, bold=True)
    sheet.top += GAP
    for panel in panels:
        sheet.write_pair(panel.scale.caption, colours.caption if colours and panel.axes is axes else "")
        panel.bottom = sheet.top + GAP + panel.height
        sheet.top = panel.bottom + GAP
    sheet.top += (ticks.widest(x) + FONT) * math.sin(math.radians(angle)) if angle else ticks.tallest(x)
    sheet.write(x.caption, right - left, "center", at=(left + right) / 2)
    height = math.ceil(sheet.top + GAP + legend.height + EDGE / 2)

    figure.set_size_inches(WIDTH / 72, height / 72)
    for panel in panels:
        panel.axes.set_position(
            (left / WIDTH, 1 - panel.bottom / height, (right - left) / WIDTH, panel.height / height)
        )
        ticks.mark_y(panel.axes, panel.scale, "left", grid=not chart.y.ticks)
    ticks.mark_x(panels[-1].axes, x, angle, grid=bool(chart.y.ticks))
    if colours and painter.value_range:
        ticks.mark_y(_colour_bar(figure, axes.get_position().bounds, painter.value_range), colours, "right")
    if not np.isfinite(axes.dataLim.bounds).all():
        axes.text(0.5, 0.5, locale.text(say("Nothing to show")), ha="center", transform=axes.transAxes)
    legend.place(figure, (EDGE / WIDTH, 1 - (sheet.top + GAP) / height))
    return figure


@dataclass
class _Panel:
    """A plot with its upright scale. Its bottom is in points from the top of the figure."""

    axes: Axes
    scale: Scale
    height: float
    bottom: float = 0.0


def _plot_height(chart: Chart, y: Scale) -> float:
    """Named rows get the room that their names need."""
    if not chart.y.ticks:
        return style.PLOT_HEIGHT
    return max(len(y.labels) * (ticks.tallest(y) + 4), min(36 * len(y.labels), style.PLOT_HEIGHT))


class _Sheet:
    """Lines of text, placed in points from the top before the figure's height is known."""

    def __init__(self, figure: Figure) -> None:
        self.figure = figure
        self.top = EDGE

    def write(
        self, text: str, room: float, align: str, size: float = FONT, bold: bool = False, at: float = EDGE
    ) -> None:
        text = lettering.wrap(text, room, size, bold)
        look: dict[str, Any] = {"weight": "bold"} if bold else {"color": style.MUTED}
        for line in text.splitlines():
            baseline = ticks.shifted(self.figure.transFigure, self.figure, at, -self.top - size * 0.9)
            self.figure.text(0, 1, line, size=size, ha=align, transform=baseline, **look)
            self.top += size * style.LINE_SPACING

    def write_pair(self, left: str, right: str) -> None:
        """The captions of the upright axes stand level above them, where long words have room."""
        widths = [lettering.width(text, FONT) + 1 for text in (left, right)]
        room = ROOM - (3 * GAP if right else 0)
        share = min(widths[0], max(room - widths[1], room / 2))
        start = self.top
        self.write(left, share, "left")
        after_left, self.top = self.top, start
        self.write(right, room - share, "right", at=WIDTH - EDGE)
        self.top = max(self.top, after_left)


def _bare_axes(figure: Figure, sharex: Axes | None = None) -> Axes:
    """Axes without matplotlib's ticks, which take longer to make and draw than all the rest."""
    axes = figure.add_axes((0, 0, 1, 1), sharex=sharex)
    axes.set_axis_off()
    return axes


def _paint(chart: Chart, painter: Painter, locale: Locale) -> dict[str, tuple[Artist, ...]]:
    entries: dict[str, tuple[Artist, ...]] = {}
    for layer in chart.layers:
        handle = painter.paint(layer)
        if handle is not None and not isinstance(layer, HeatMap) and layer.label:
            label = locale.text(layer.label)
            entries[label] = (*entries.get(label, ()), handle)
    return entries


def _limits(axis: Axis, axes: Axes, name: str) -> tuple[float, float]:
    """Fix the range: the data's, widened to every named tick."""
    get, put = (axes.get_xlim, axes.set_xlim) if name == "x" else (axes.get_ylim, axes.set_ylim)
    axes.autoscale_view(scalex=name == "x", scaley=name == "y")
    start, end = get()
    reach = [start, end, *(position for position, _ in axis.ticks)]
    return put(*sorted((min(reach), max(reach)), reverse=bool(start > end)))


def _whole(chart: Chart, name: str) -> bool:
    """Whether an axis counts, as years do, so that a tick between two counts would mean nothing."""
    if any(isinstance(layer, Spans) for layer in chart.layers):
        return name == "y"
    layers = [layer for layer in chart.layers if name == "x" or isinstance(layer, HeatMap)]
    values = np.concatenate([[], *(finite(getattr(layer, name, [])) for layer in layers)])
    several = len(np.unique(values)) > 2 or any(isinstance(layer, Bars) for layer in layers)
    return several and bool((np.nan_to_num(values) % 1 == 0).all())


def _colour_scale(chart: Chart, painter: Painter, locale: Locale, currency: str) -> Scale | None:
    if not painter.value_range:
        return None
    axis = next(layer.scale for layer in chart.layers if isinstance(layer, HeatMap))
    return ticks.fit_upright(scale_of(axis, painter.value_range, False, locale, currency))


def _colour_bar(figure: Figure, plot: tuple[float, float, float, float], limits: tuple[float, float]) -> Axes:
    bar = _bare_axes(figure)
    bar.set_position((plot[0] + plot[2] + GAP / WIDTH, plot[1], COLOUR_BAR / WIDTH, plot[3]))
    ramp = np.linspace(0, 1, 64)[:, None]
    bar.pcolormesh([0, 1], np.linspace(*limits, 65), ramp, cmap=style.COLOUR_MAP, rasterized=True)
    if limits[0] < 0 < limits[1]:
        bar.axhline(0, color="white", linewidth=1.2)
    return bar
