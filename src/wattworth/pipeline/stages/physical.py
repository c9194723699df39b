"""Weather, irradiance, PV, wind, load, prices and outages. A job imports only its own stage."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from wattworth.core.calendar.timeline import Signals
from wattworth.core.settings import Settings
from wattworth.core.storage import codec
from wattworth.engine.executor import execute
from wattworth.pipeline.store.results import Ref, Store


@dataclass(frozen=True)
class PhysicalWork:
    """One request, and the stored results before it."""

    stage: str
    request: Settings
    upstream: Mapping[str, Ref]

    def run(self, folder: Path, store: Store) -> None:
        """Compute and store it."""
        upstream = {name: stored_signals(ref, store) for name, ref in self.upstream.items()}
        codec.save(folder / "signals", execute(self.stage, self.request, upstream))


def stored_signals(ref: Ref, store: Store) -> Signals:
    """The result of such work."""
    signals: Signals = codec.load(store.open(ref) / "signals")
    return signals
