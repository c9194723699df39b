"""Charts as SVG and PNG files."""

import hashlib
import io
import warnings
from pathlib import Path

import matplotlib as mpl

from wattworth.core.charts import Chart
from wattworth.report.figures import lettering, style, svg
from wattworth.report.figures.composition import compose
from wattworth.report.locales.messages import locale_for


def draw(chart: Chart, folder: Path, language: str, currency: str) -> None:
    """Write NAME.svg and NAME.png into the folder. The same chart always gives the same bytes."""
    locale = locale_for(language)
    picture, drawing = io.BytesIO(), io.BytesIO()
    with mpl.rc_context(style.settings()), warnings.catch_warnings():
        # A user's text may hold letters that the PNG's font lacks. The SVG keeps them.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure = compose(chart, locale, currency)
        figure.savefig(picture, format="png", metadata={"Software": None}, pil_kwargs={"compress_level": 4})
        # Salted with the picture, the ids of different figures never meet in one page.
        mpl.rcParams["svg.hashsalt"] = hashlib.sha256(picture.getvalue()).hexdigest()
        figure.savefig(drawing, format="svg", metadata={"Date": None})
    title = lettering.printable(locale.text(chart.title))
    folder.mkdir(parents=True, exist_ok=True)
    (folder / f"{chart.name}.png").write_bytes(picture.getvalue())
    (folder / f"{chart.name}.svg").write_bytes(svg.tidy(drawing.getvalue(), title).encode())
