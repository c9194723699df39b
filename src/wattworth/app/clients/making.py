"""Make a proposal by an ordinary run of the study, and list those that were made before."""

import threading
import traceback
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import datetime
from itertools import groupby
from pathlib import Path

from wattworth.app.clients.client_files import offer_path, proposal_paths, site_path
from wattworth.core.errors import ChangedFileError, InputError
from wattworth.core.storage.digest import digest_of
from wattworth.files.content import decode
from wattworth.files.yaml_editing import values_in
from wattworth.pipeline.history.runs import Run, Runs
from wattworth.pipeline.paths import RESULTS
from wattworth.pipeline.planning.preparation import BusyError
from wattworth.pipeline.running import run_study
from wattworth.pipeline.store.outcome import read_manifest
from wattworth.pipeline.store.results import DamagedStoreError, write_atomically
from wattworth.pipeline.workflow import RunFailedError
from wattworth.report.proposal.settings import titled
from wattworth.scenario.config_folder import CONFIG_FILE, FIRM_FILE
from wattworth.scenario.folder import located

HANDED_OVER = Path("data/proposals")
"""A copy of each PDF as it was made, since a later release may set it otherwise."""


def published_pdf(client_id: str) -> str:
    """Its path under `results/`."""
    return f"proposals/{client_id}.pdf"


@dataclass
class Making:
    """One run, and how far it is."""

    client_id: str
    done: int = 0
    total: int = 0
    has_ended: bool = False
    failure: str = ""


class Maker:
    """Runs the study in the background, one run at a time."""

    def __init__(self, root: Path) -> None:
        self.root, self._starting = root, threading.Lock()
        self.last: Making | None = None

    @property
    def is_busy(self) -> bool:
        """Whether a run is under way."""
        return self.last is not None and not self.last.has_ended

    def start(self, client_id: str, offers: Iterable[str]) -> None:
        """Unless one is."""
        with self._starting:
            if not self.is_busy:
                self.last = Making(client_id)
                threading.Thread(target=self._run, args=(self.last, tuple(offers)), daemon=True).start()

    def _run(self, making: Making, offers: tuple[str, ...]) -> None:
        def progress(done: int, total: int) -> None:
            making.done, making.total = done, total

        try:
            if (ended := run_study(self.root, progress)) is None:
                raise RunFailedError("The run published nothing. See what `wattworth run` says.", 1)
            plan, outcome = ended
            reasons = [*(outcome.failures.get(name) for name in offers), outcome.unmade.get(making.client_id)]
            making.failure = "\n".join(dict.fromkeys(filter(None, reasons)))
            if not making.failure:
                content = (self.root / RESULTS / published_pdf(making.client_id)).read_bytes()
                write_atomically(
                    self.root / HANDED_OVER / making.client_id / f"{plan.run_id}.pdf", content, durable=True
                )
        except (InputError, RunFailedError, BusyError, ChangedFileError, DamagedStoreError, OSError) as error:
            making.failure = str(error)
        except Exception:
            making.failure = traceback.format_exc()
        finally:
            making.has_ended = True


@dataclass(frozen=True)
class Published:
    """A client's proposal among the results."""

    run_id: str
    is_current: bool


def published(root: Path, client_id: str, paths: Iterable[str]) -> Published | None:
    """It is current while each of these files is as the run read it, or was not there then either."""
    manifest = read_manifest(root)
    if manifest is None or published_pdf(client_id) not in manifest["outputs"]:
        return None
    now = {path: digest_of(at) if (at := located(root, path)).is_file() else None for path in (*paths, CONFIG_FILE)}
    return Published(
        manifest["run_id"], not manifest["overrides"] and all(manifest["inputs"].get(p) == now[p] for p in now)
    )


@dataclass(frozen=True)
class EarlierProposal:
    """One state of a client's files in the history."""

    run_id: str
    time: datetime
    """On this machine's clock."""
    titles: tuple[str, ...]
    has_pdf: bool


def earlier_proposals(root: Path, client_id: str) -> list[EarlierProposal]:
    """From the newest. Runs that changed nothing of this client's count once, unless the app made a PDF in them."""
    runs, path = Runs(root), proposal_paths(client_id)[0]

    def titles(run: Run) -> Mapping[str, str]:
        offers: Mapping[str, str] = titled(
            values_in(decode(runs.history.content(run.record.inputs[path]))[0], path)["offers"]
        )
        return offers

    def own_files(run: Run) -> list[str | None]:
        paths = (path, site_path(client_id), FIRM_FILE, *map(offer_path, titles(run)))
        return [run.record.inputs.get(each) for each in paths]

    def has_pdf(run: Run) -> bool:
        return (root / HANDED_OVER / client_id / f"{run.record.run_id}.pdf").is_file()

    found = {}
    for _, group in groupby((run for run in runs.sound.values() if path in run.record.inputs), own_files):
        alike = list(group)
        for run in [*filter(has_pdf, alike)] or alike[:1]:
            own = tuple(map(str, titles(run).values()))
            time = datetime.fromisoformat(run.record.recorded).astimezone()
            found[run.record.run_id] = EarlierProposal(run.record.run_id, time, own, has_pdf(run))
    return sorted(found.values(), key=lambda each: each.time, reverse=True)
