"""Charts as SVG and PNG files, and as figures for a notebook."""

import hashlib
import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import matplotlib as mpl
from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure

from wattworth.core.charts import Chart
from wattworth.report.figures import style
from wattworth.report.figures.composition import compose
from wattworth.report.figures.labelling import printable
from wattworth.report.locales.messages import Locale, locale_for

_SVG = "http://www.w3.org/2000/svg"
_FONTS = "system-ui, 'Segoe UI', Roboto, 'DejaVu Sans', sans-serif"
_FONT_FAMILY = re.compile(r"font-family: [^;]*;? ?")
_EXCESS_DIGITS = re.compile(r"(\.\d\d)\d+")
_REFERENCE = re.compile(r"#([\w-]+)")


def draw(chart: Chart, folder: Path, language: str, currency: str) -> None:
    """Write NAME.svg and NAME.png into the folder. The same chart always gives the same bytes."""
    locale, picture = locale_for(language), io.BytesIO()
    with _composed(chart, locale, currency) as figure:
        figure.savefig(picture, format="png", metadata={"Software": None}, pil_kwargs={"compress_level": 4})
        # Salted with the picture, the ids of different figures never meet in one page.
        mpl.rcParams["svg.hashsalt"] = hashlib.sha256(picture.getvalue()).hexdigest()
        drawing = _svg(figure, chart, locale)
    folder.mkdir(parents=True, exist_ok=True)
    (folder / f"{chart.name}.png").write_bytes(picture.getvalue())
    (folder / f"{chart.name}.svg").write_bytes(drawing.encode())


def svg_of(chart: Chart, locale: Locale, currency: str) -> str:
    """The drawing alone, for a screen."""
    with _composed(chart, locale, currency) as figure:
        return _svg(figure, chart, locale)


@contextmanager
def _composed(chart: Chart, locale: Locale, currency: str) -> Iterator[Figure]:
    with mpl.rc_context(style.settings()), warnings.catch_warnings():
        # A user's text may hold letters that the PNG's font lacks. The SVG keeps them.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield compose(chart, locale, currency)


def _svg(figure: Figure, chart: Chart, locale: Locale) -> str:
    figure.savefig(drawing := io.BytesIO(), format="svg", metadata={"Date": None})
    title = printable("; ".join(map(locale.text, (chart.title, *(panel.label for panel in chart.panels)))))
    return _tidy_svg(drawing.getvalue(), title)


class StyledFigure(Figure):
    """A figure that keeps its look outside the pipeline, since matplotlib reads some settings only as it draws."""

    def draw(self, renderer: RendererBase) -> None:
        """Draw it in our style."""
        with mpl.rc_context(style.settings()):
            super().draw(renderer)

    def savefig(self, *arguments: Any, **options: Any) -> None:
        """Save it as it is published, unless the options say otherwise."""
        with mpl.rc_context(style.settings()):
            super().savefig(*arguments, **options)

    def _repr_png_(self) -> bytes:
        """A notebook shows a plain figure only once pyplot has been used."""
        self.savefig(picture := io.BytesIO(), format="png")
        return picture.getvalue()


def styled_figure(chart: Chart, language: str, currency: str) -> Figure:
    """A new figure, of which pyplot does not know."""
    with mpl.rc_context(style.settings()):
        return compose(chart, locale_for(language), currency, StyledFigure)


def _tidy_svg(document: bytes, title: str) -> str:
    """One `svg` element without style sheets or plain ids, which would reach into the rest of a page."""
    root = ElementTree.fromstring(document)
    used = {name for node in root.iter() for value in node.attrib.values() for name in _REFERENCE.findall(value)}
    for node in root.iter():
        node.tag = node.tag.rpartition("}")[2]
        node[:] = [child for child in node if child.tag not in (f"{{{_SVG}}}metadata", f"{{{_SVG}}}style")]
        node.attrib = {
            name.rpartition("}")[2]: _shortened(name, value)
            for name, value in node.attrib.items()
            if name != "id" or value in used
        }
        node.tail = None
        if node.tag != "text":
            node.text = None
    root.attrib |= {"xmlns": _SVG, "role": "img", "font-family": _FONTS, "stroke-linejoin": "round"}
    root.set("aria-label", title)
    return ElementTree.tostring(root, encoding="unicode")


def _shortened(name: str, value: str) -> str:
    if name in ("d", "x", "y"):
        return _EXCESS_DIGITS.sub(r"\1", " ".join(value.split()))
    return _FONT_FAMILY.sub("", value) if name == "style" else value
