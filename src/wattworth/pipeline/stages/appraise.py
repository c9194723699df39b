"""One scenario with a folder of its own."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from wattworth.core.result import Result
from wattworth.core.storage import codec
from wattworth.files.parquet_writer import write_parquet
from wattworth.pipeline.stages.evaluator import evaluator_for
from wattworth.pipeline.store.entries import PUBLIC, Store

_SMALL_TABLES = ("monthly", "yearly")


def run(work: Mapping[str, Any], folder: Path, store: Store) -> None:
    """Appraise it in detail."""
    save_result(evaluator_for(work, store).one(work["settings"]), folder)


def save_result(result: Result, folder: Path) -> None:
    """The tables to publish, the charts to draw, and the rest for the study's tables and pages."""
    (folder / PUBLIC).mkdir(exist_ok=True)
    for name, columns in result.tables.items():
        write_parquet(folder / PUBLIC / f"{name}.parquet", [columns], result.currency)
    codec.save(folder / "charts", [(chart, result.currency) for chart in result.charts])
    small = {name: columns for name, columns in result.tables.items() if name in _SMALL_TABLES}
    codec.save(folder / "result", replace(result, tables=small, charts=()))
