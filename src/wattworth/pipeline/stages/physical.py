"""Weather, irradiance, PV, wind, load, prices and outages. Each imports only its own stage."""

from collections.abc import Mapping
from importlib import import_module
from pathlib import Path
from typing import Any

from wattworth.core.storage import codec
from wattworth.core.storage.datafile import TOKEN_PREFIX, DataFile, Wanted, YearlyColumn
from wattworth.pipeline.store.entries import Store


class Snapshots:
    """Finds files by their tokens."""

    def __init__(self, store: Store) -> None:
        self._store = store

    def find(self, path: str) -> DataFile:
        """The snapshot that a token stands for."""
        sha256 = path.removeprefix(TOKEN_PREFIX)
        return DataFile(sha256, path, self._store.snapshot_path(sha256))

    def read_years(self, file: DataFile, column: str | None, wanted: Wanted) -> YearlyColumn:
        """Never called, since a planned schedule holds its numbers."""
        raise LookupError("A job was given a schedule that was not read at planning.")


def run(work: Mapping[str, Any], folder: Path, store: Store) -> None:
    """Compute one request from the results before it."""
    upstream = {name: codec.load(store.open(ref) / "signals") for name, ref in work["upstream"].items()}
    module, name = work["class"]
    request = getattr(import_module(module), name).model_validate(work["request"], context=Snapshots(store))
    codec.save(folder / "signals", import_module(work["module"]).compute(request, **upstream))
