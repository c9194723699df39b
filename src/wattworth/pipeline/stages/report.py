"""The study's page."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from wattworth.core.storage import codec
from wattworth.pipeline.stages.drawn import figures_of
from wattworth.pipeline.store.entries import PUBLIC, Store
from wattworth.report.pages.study_page import render
from wattworth.report.views import Heading


def run(work: Mapping[str, Any], folder: Path, store: Store) -> None:
    """Write `report.html`."""
    summary = codec.load(store.open(work["tables"]) / "summary")
    page = render(summary, figures_of(work["charts"], work["figures"], store), Heading(**work["heading"]))
    (folder / PUBLIC).mkdir()
    (folder / PUBLIC / "report.html").write_text(page, encoding="utf-8")
