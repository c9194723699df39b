"""The legend under a figure, in as many columns as fit."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from wattworth.core.text import say
from wattworth.report.figures import lettering
from wattworth.report.figures.style import SMALL_FONT
from wattworth.report.locales.messages import Locale

MOST_ENTRIES = 24
# These are in font sizes, as matplotlib takes them.
_HANDLE, _HANDLE_GAP, _COLUMN_GAP, _ROW_GAP = 2.2, 0.5, 1.2, 0.3


@dataclass(frozen=True)
class Legend:
    """Entries that are wrapped and set in columns."""

    handles: list[tuple[Artist, ...]]
    labels: list[str]
    columns: int

    @classmethod
    def fit(cls, entries: Mapping[str, tuple[Artist, ...]], room: float, locale: Locale) -> "Legend":
        """Arrange the entries in the fewest rows that a width of `room` points allows."""
        handles, labels = list(entries.values()), list(entries)
        if len(labels) > MOST_ENTRIES:
            rest = locale.text(say("and {count:,} more", count=len(labels) - MOST_ENTRIES + 1))
            handles = [*handles[: MOST_ENTRIES - 1], (Line2D([], [], linestyle="none"),)]
            labels = [*labels[: MOST_ENTRIES - 1], rest]
        labels = [lettering.wrap(label, room - (_HANDLE + _HANDLE_GAP) * SMALL_FONT, SMALL_FONT) for label in labels]
        counts = (math.ceil(len(labels) / rows) for rows in range(1, len(labels) + 1))
        return cls(handles, labels, next((count for count in counts if _width(labels, count) <= room), 1))

    @property
    def height(self) -> float:
        """That of the tallest column, in points."""
        return max(
            sum(lettering.height(label, SMALL_FONT) + _ROW_GAP * SMALL_FONT for label in column)
            for column in _split(self.labels, self.columns)
        )

    def place(self, figure: Figure, corner: tuple[float, float]) -> None:
        """Draw it from its top left corner, which is given in shares of the figure."""
        if not self.labels:
            return
        legend = figure.legend(  # type: ignore[call-overload]
            self.handles,
            ["-"] * len(self.labels),
            loc="upper left",
            bbox_to_anchor=corner,
            ncols=self.columns,
            fontsize=SMALL_FONT,
            frameon=False,
            borderpad=0,
            borderaxespad=0,
            handlelength=_HANDLE,
            handleheight=0.9,
            handletextpad=_HANDLE_GAP,
            columnspacing=_COLUMN_GAP,
            labelspacing=_ROW_GAP,
        )
        # Set afterwards, because some versions of matplotlib drop a label that starts with an underscore.
        for text, label in zip(legend.get_texts(), self.labels, strict=True):
            text.set_text(label)


def _split(labels: list[str], count: int) -> list[list[str]]:
    """The columns as matplotlib fills them: the first ones take the remainder."""
    size, longer = divmod(len(labels), count)
    starts = [column * size + min(column, longer) for column in range(count + 1)]
    return [labels[starts[column] : starts[column + 1]] for column in range(count)]


def _width(labels: list[str], count: int) -> float:
    texts = sum(lettering.width("\n".join(column), SMALL_FONT) for column in _split(labels, count))
    return texts + (count * (_HANDLE + _HANDLE_GAP + _COLUMN_GAP) - _COLUMN_GAP) * SMALL_FONT
