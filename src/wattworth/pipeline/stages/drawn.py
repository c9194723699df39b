"""Figures for a page, from the store."""

from wattworth.core.storage import codec
from wattworth.pipeline.store.entries import PUBLIC, Ref, Store
from wattworth.report.views import Figure


def figures_of(charts: Ref, figures: Ref, store: Store) -> tuple[Figure, ...]:
    """Each chart of one entry, with its SVG from another."""
    folder = store.open(figures) / PUBLIC / "figures"
    stored = codec.load(store.open(charts) / "charts")
    return tuple(Figure(chart, (folder / f"{chart.name}.svg").read_text(encoding="utf-8")) for chart, _ in stored)
