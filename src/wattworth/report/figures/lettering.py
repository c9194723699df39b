"""Measuring and wrapping text, so that a figure is laid out once, without a trial drawing."""

import re
from functools import cache

from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.ft2font import LoadFlags

from wattworth.report.figures.style import LINE_SPACING

_PIECES = re.compile(r"[^ ._,]*(?:[._,](?=[\d\xa0])[^ ._,]*)*[ ._,]*")
"""A line may break after a space, or within a dotted key, but not within a number."""
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_MEASURED_AT = 100


@cache
def _advance(character: str, bold: bool) -> float:
    font = get_font(findfont(FontProperties(family=["DejaVu Sans"], weight="bold" if bold else "normal")))
    if not font.get_char_index(ord(character)):
        return 1.0
    font.set_size(_MEASURED_AT, 72)
    return font.load_char(ord(character), LoadFlags.NO_HINTING).linearHoriAdvance / 65536 / _MEASURED_AT


def printable(text: str) -> str:
    """The text with spaces for the characters that XML cannot hold."""
    return _UNPRINTABLE.sub(" ", text)


def width(text: str, size: float, bold: bool = False) -> float:
    """The longest line, in points."""
    return size * max(sum(_advance(character, bold) for character in line) for line in text.split("\n"))


def height(text: str, size: float) -> float:
    """All lines, in points."""
    return (text.count("\n") + 1) * size * LINE_SPACING if text else 0.0


def wrap(text: str, limit: float, size: float, bold: bool = False, most_lines: int = 3) -> str:
    """The text in lines no wider than the limit, cut short with an ellipsis if it needs too many."""
    lines = [""]
    for piece in _PIECES.findall(printable(text)):
        for part in piece if width(piece.rstrip(), size, bold) > limit else [piece]:
            if lines[-1] and width((lines[-1] + part).rstrip(), size, bold) > limit:
                lines.append("")
            lines[-1] += part
    kept = "\n".join(line.strip() for line in lines[:most_lines])
    return kept if len(lines) <= most_lines else kept[:-1] + "…"
