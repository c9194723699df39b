"""The charts of a scenario, or of the study, as figures. No page's template or style is in their key."""

from dataclasses import dataclass
from pathlib import Path

from wattworth.core.storage import codec
from wattworth.pipeline.store.results import PUBLIC, Ref, Store


@dataclass(frozen=True)
class FiguresWork:
    """The charts of one entry, in one language."""

    charts: Ref
    language: str

    def run(self, folder: Path, store: Store) -> None:
        """Write each as SVG and PNG."""
        (figures := folder / PUBLIC / "figures").mkdir(parents=True)
        for chart, currency in codec.load(store.open(self.charts) / "charts"):
            from wattworth.report.figures.drawing import draw  # not loaded for an entry without charts

            draw(chart, figures, self.language, currency)
