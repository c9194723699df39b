"""The study's workbook."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from wattworth.core.storage import codec
from wattworth.pipeline.store.entries import PUBLIC, Store
from wattworth.report.views import Heading
from wattworth.report.workbook.writer import write


def run(work: Mapping[str, Any], folder: Path, store: Store) -> None:
    """Write `results.xlsx`."""
    summary = codec.load(store.open(work["tables"]) / "summary")
    failed = {summary.names[row] for row in summary.failures}
    details = {
        name: codec.load(store.open(ref) / "result") for name, ref in work["details"].items() if name not in failed
    }
    (folder / PUBLIC).mkdir()
    write(folder / PUBLIC / "results.xlsx", summary, details, Heading(**work["heading"]))
