"""The comparisons of the study's sweeps and groups."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from wattworth.analyses.compare.run import Member, compare
from wattworth.core.storage import codec
from wattworth.pipeline.stages.answers import answers_of
from wattworth.pipeline.store.entries import PUBLIC, Store


def run(work: Mapping[str, Any], folder: Path, store: Store) -> None:
    """Store their charts and tables."""
    listed = work["scenarios"]
    members = [
        Member(row["name"], row["group"], row["sweep"], row["point"], answer.sheet, answer.design, tuple(row["chart"]))
        for row, answer in zip(listed, answers_of(listed, store), strict=True)
    ]
    (folder / PUBLIC).mkdir()
    codec.save(folder / "charts", compare(members, folder / PUBLIC))
