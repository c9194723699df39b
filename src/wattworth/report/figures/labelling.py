"""The words and numbers on a figure: wrapped text, tick labels and captions, in the reader's language.

matplotlib finds the round numbers and measures the text. Lines are broken here, because its own wrapping knows only
the figure's edge, cannot break a dotted key, and reads a user's dollar signs as mathematics.
"""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path
from matplotlib.ticker import MaxNLocator

from wattworth.core.charts import Axis
from wattworth.core.text import say
from wattworth.report.figures.style import FONT, GAP, SMALL_FONT, TYPEFACE, WIDTH
from wattworth.report.locales.messages import Locale

MOST_TICKS = 30
LONGEST_Y_LABEL, LONGEST_TURNED_LABEL = 0.38 * WIDTH, 95.0

_PIECES = re.compile(r"[^ ._,]*(?:[._,](?=[\d\xa0])[^ ._,]*)*[ ._,]*")
"""A line may break after a space, or within a dotted key, but not within a number."""
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """The text with spaces for the characters that XML cannot hold."""
    return _UNPRINTABLE.sub(" ", text)


@cache
def _width(line: str, size: float, weight: str) -> float:
    font = FontProperties(family=[TYPEFACE], size=size, weight=weight)
    return text_to_path.get_text_width_height_descent(printable(line), font, ismath=False)[0]


def widest(texts: Iterable[str], size: float = SMALL_FONT) -> float:
    """The longest line of any of the texts, in points."""
    return max((_width(line, size, "normal") for text in texts for line in text.split("\n")), default=0.0)


def wrap(text: str, limit: float, size: float = SMALL_FONT, weight: str = "normal", most_lines: int = 3) -> str:
    """The text in lines of at most `limit` points, cut short with an ellipsis if it needs too many."""

    def fits(line: str) -> bool:
        return _width(line.strip(), size, weight) <= limit

    text = printable(text).strip()
    if fits(text):
        return text
    lines = [""]
    for piece in _PIECES.findall(text):
        for part in [piece] if fits(piece) else piece:
            if lines[-1] and not fits(lines[-1] + part):
                lines.append("")
            lines[-1] += part
    kept = "\n".join(line.strip() for line in lines[:most_lines])
    return kept if len(lines) <= most_lines else kept[:-1] + "…"


@dataclass(frozen=True)
class Scale:
    """Where an axis's ticks are, what they say, and the quantity with its unit."""

    positions: tuple[float, ...]
    labels: tuple[str, ...]
    caption: str

    def thinned(self, step: float) -> "Scale":
        """With one tick in every `step`, rounded up."""
        every = max(math.ceil(step), 1)
        return replace(self, positions=self.positions[::every], labels=self.labels[::every])

    def wrapped(self, limit: float, most_lines: int = 3) -> "Scale":
        """With labels of at most `limit` points."""
        return replace(self, labels=tuple(wrap(label, limit, most_lines=most_lines) for label in self.labels))


def scale_of(
    axis: Axis, limits: tuple[float, float], locale: Locale, currency: str, whole: bool = False, steps: int = 8
) -> Scale:
    """The named ticks, or else round numbers within the limits. `whole` keeps them off fractions."""
    unit = locale.unit(axis.unit, currency)
    if axis.ticks:
        positions = [position for position, _ in axis.ticks]
        labels = [printable(locale.text(name)) for _, name in axis.ticks]
    else:
        positions = _round_numbers(min(limits), max(limits), whole, steps)
        factor, unit = _multiple(axis.unit, unit, max(map(abs, limits)), locale)
        labels = _numbers([position * factor for position in positions], locale)
    return Scale(tuple(positions), tuple(labels), locale.caption(axis.label, unit)).thinned(len(labels) / MOST_TICKS)


def fit_x_labels(scale: Scale, span: float, length: float, named: bool) -> tuple[Scale, int]:
    """Labels that stay apart where `span` units take `length` points, and their angle in degrees.

    matplotlib lets tick labels collide. Numbers are thinned, but names are wrapped or turned first.
    """
    gap = np.diff(np.unique(scale.positions)).min(initial=span) / span
    # A label that overhangs an end of the axis shortens the axis.
    slot = max(length * min(gap, 1 / max(len(scale.labels), 1)) - 2, 1)
    if not named:
        return scale.thinned((widest(scale.labels) + GAP / 2) / slot), 0
    if widest(word for label in scale.labels for word in label.split(" ")) <= slot:
        return scale.wrapped(slot), 0
    turned = scale.wrapped(LONGEST_TURNED_LABEL, most_lines=2 if slot > 4 * FONT else 1)
    return turned.thinned(SMALL_FONT / (slot + 2)), 45 if slot >= 2 * FONT else 90


def _round_numbers(low: float, high: float, whole: bool, steps: int) -> list[float]:
    ticks = MaxNLocator(steps, steps=[1, 2, 5, 10], integer=whole, min_n_ticks=1 if whole else 2).tick_values(low, high)
    slack = (high - low) * 1e-9
    return [float(tick) for tick in ticks if low - slack <= tick <= high + slack]


def _multiple(unit: str, words: str, largest: float, locale: Locale) -> tuple[float, str]:
    if unit == "fraction":
        return 100, words
    if largest >= 2e6:
        return 1e-6, locale.text(say("million {unit}", unit=words)).strip()
    if largest >= 2e4 and unit.startswith("currency"):
        return 1e-3, locale.text(say("thousand {unit}", unit=words))
    return 1, words


def _numbers(values: list[float], locale: Locale) -> list[str]:
    step = float(np.min(np.diff(values))) if len(values) > 1 else abs(sum(values)) or 1.0
    decimals = max(-math.floor(math.log10(step) + 1e-6), 0)
    calendar_years = all(1900 <= value <= 2200 for value in values)
    return [locale.number(value, f"{'' if calendar_years else ','}.{decimals}f") for value in values]
