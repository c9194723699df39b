"""Draw the charts of a scenario, or of the study."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from wattworth.core.storage import codec
from wattworth.pipeline.store.entries import PUBLIC, Store


def run(work: Mapping[str, Any], folder: Path, store: Store) -> None:
    """Write each as SVG and PNG."""
    (figures := folder / PUBLIC / "figures").mkdir(parents=True)
    for chart, currency in codec.load(store.open(work["charts"]) / "charts"):
        from wattworth.report.figures.drawing import draw  # not loaded for an entry without charts

        draw(chart, figures, work["language"], currency)
