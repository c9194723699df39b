"""Which files under `results/` a run wrote. One is ours only if a list has both its path and its very bytes."""

import json
from collections import defaultdict
from collections.abc import Iterator, Mapping, Set
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import TypeAlias

from wattworth.core.storage.digest import digest_of, to_json
from wattworth.pipeline.history.archive import OBJECTS
from wattworth.pipeline.paths import MANIFEST, METRICS, RESULTS, STORE, WORK
from wattworth.pipeline.store.results import is_sealed

WRITTEN = WORK / "written.json"
"""The outputs of the last run, and while they are being replaced those of both. It outlasts the manifest."""
MAIN_FILES = (METRICS.name, "cash_flows.parquet", "scenarios.parquet", "report.html", "results.xlsx")
"""Every run publishes these."""
TIMESTAMP = ".snakemake_timestamp"
"""Snakemake leaves it in a published folder that a rule follows."""
_FOLDERS = ("scenarios", "figures", "proposals")

Listing: TypeAlias = Mapping[str, Set[str]]
"""The hashes that a file may have, by its path under `results/`."""


def listed_outputs(root: Path) -> dict[str, set[str]]:
    """What earlier runs published. A damaged list serves as far as it can be read, since the bytes must match too."""
    listed = defaultdict(set)
    with suppress(OSError, ValueError, LookupError, TypeError, AttributeError):
        for name, sha256 in json.loads((root / MANIFEST).read_bytes())["outputs"].items():
            listed[name].add(sha256)
    with suppress(OSError, ValueError, TypeError, AttributeError):
        for name, hashes in json.loads((root / WRITTEN).read_bytes()).items():
            listed[name].update(map(str, hashes))
    return {name: hashes for name, hashes in listed.items() if _stays_within(name)}


def listing_bytes(listing: Listing) -> bytes:
    """As `WRITTEN` holds it."""
    return to_json({name: sorted(listing[name]) for name in sorted(listing)}).encode()


def is_our_file(root: Path, name: str, listing: Listing) -> bool:
    """Whether a file is as a run left it. `restore` writes no manifest, so the history vouches for its metrics."""
    path = root / RESULTS / name
    if path.is_symlink() or not path.is_file():
        return False
    if name == MANIFEST.name:
        return is_sealed(path.read_bytes())
    sha256 = digest_of(path)
    return sha256 in listing.get(name, ()) or (name == METRICS.name and (root / OBJECTS / sha256).is_file())


def users_files(root: Path, within: str, listing: Listing) -> Iterator[Path]:
    """All at or below a path under `results/` that no run could make again."""
    top = root / RESULTS / within
    for path in (top, *(() if top.is_symlink() else sorted(top.rglob("*")))):
        is_content = path.is_symlink() or (path.is_file() and path.name != TIMESTAMP)
        if is_content and not is_our_file(root, path.relative_to(root / RESULTS).as_posix(), listing):
            yield path


def folders_of(name: str) -> list[str]:
    """Those between `results/` and a path under it, outermost first."""
    return [str(folder) for folder in reversed(PurePosixPath(name).parents[:-1])]


def our_tops(root: Path) -> set[str]:
    """The names at the top of `results/` that runs write to."""
    listed = (name.partition("/")[0] for name in listed_outputs(root))
    return {*listed, *MAIN_FILES, *_FOLDERS, MANIFEST.name, WORK.name, STORE.name}


def _stays_within(name: str) -> bool:
    return not {"", ".", ".."} & set(name.replace("\\", "/").split("/")) and not Path(name).anchor
