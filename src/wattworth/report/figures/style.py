"""The one look of every figure."""

from typing import Any

import matplotlib as mpl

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

# Sizes are in points. A figure is about as many points wide as a phone has pixels, so its text stays legible there.
WIDTH = 356.0
PLOT_HEIGHT = 175.0
STRIP_HEIGHT = 48.0
GAP = 6.0
FONT = 10.0
SMALL_FONT = 9.5
TITLE_FONT = 11.0
LINE_SPACING = 1.25
DPI = 180

_SETTINGS = {
    "axes.xmargin": 0.02,
    "axes.ymargin": 0.06,
    "font.family": "DejaVu Sans",
    "font.size": FONT,
    "hatch.linewidth": 0.6,
    "lines.linewidth": 1.8,
    "path.simplify_threshold": 0.3,
    "svg.fonttype": "none",
    "text.color": INK,
    "text.hinting": "no_hinting",
    "text.parse_math": False,
}


def settings() -> dict[Any, Any]:
    """Every matplotlib setting, so that nothing in a user's matplotlibrc applies."""
    defaults = {key: value for key, value in mpl.rcParamsDefault.items() if key != "backend"}
    return {**defaults, **_SETTINGS}
