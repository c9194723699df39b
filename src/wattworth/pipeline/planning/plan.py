"""The plan of a run, as Snakemake, its workers and the publishing step read it."""

import json
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from wattworth.core.storage.digest import to_json
from wattworth.pipeline.paths import WORK
from wattworth.pipeline.store.results import Ref, Store, is_sealed, seal, stage_of, write_atomically

REHASHED_WHOLE_BYTES = 200_000_000
"""Hashing this much takes about half a second."""
_PLAN = WORK / "plan.json"

_ORIGINS = ("weather", "calendar")
_PHYSICAL_NEEDS = {
    **dict.fromkeys(_ORIGINS, ()),
    "irradiance": _ORIGINS,
    "pv": (*_ORIGINS, "irradiance"),
    **dict.fromkeys(("wind", "load", "prices", "outages"), _ORIGINS),
}
STAGES = (
    *_PHYSICAL_NEEDS,
    "evaluate",
    "appraise",
    "tables",
    "compare",
    "figures",
    "pages",
    "proposals",
    "report",
    "workbook",
)
"""Each reads only from those before it, but for the steps of `evaluate`, which read each other."""
SHARED = "shared"
"""The rule of a job that does the light work of several stages."""


@dataclass(frozen=True)
class Node:
    """One Snakemake job, as `RULE/KEY`. Its key covers its rows and the jobs before it."""

    ref: Ref
    rows: list[Ref]
    """The entries that it leaves in the store, in the order in which it makes them."""
    needs: list[Ref]

    def up_to(self, stage: str) -> "Node":
        """The job that makes its rows of one stage, with no more of the others than that stage needs."""
        needed = (*_PHYSICAL_NEEDS.get(stage, STAGES[: STAGES.index(stage)]), stage)
        rows = [ref for ref in self.rows if stage_of(ref) in needed]
        return Node(f"{stage}/{self.ref.partition('/')[2]}", rows, self.needs)


@dataclass(frozen=True)
class Plan:
    """What to compute and publish, and all that this was worked out from."""

    run_id: str
    """A digest of the scenarios, data and code. Comments and the order of keys and rows stay out."""
    title: str
    language: str
    overrides: dict[str, Any]
    """What is laid over every scenario, by dotted key."""
    warnings: list[str]
    inputs: dict[str, str]
    """The hash of each config and data file, by its path. The store has a snapshot of each."""
    presets: dict[str, str]
    """The hash of each preset that is used, by its name. The store has a snapshot of each."""
    resolved: str
    """The hash of a snapshot that holds each scenario's settings, as JSON by name."""
    code: dict[str, str]
    """The hash or version of each module and library that some stage uses."""
    versions: dict[str, str]
    fingerprint: str
    """A digest of the package, the overrides and the config files' names. With `inputs`, it tells if the plan holds."""
    nodes: list[Node]
    tables: Ref
    """The entry with the study's tables and the outcome of the run."""
    proposals: dict[str, Ref]
    """The entry of each proposal, by its name."""
    published: list[tuple[Ref, str]]
    """Each entry whose public files are published, and the folder under `results/` that gets them."""

    def jobs_of(self, stage: str) -> list[Node]:
        """The jobs that make a stage's results, and none of a later stage."""
        return [node.up_to(stage) for node in self.nodes if stage in map(stage_of, node.rows)]

    def drop_damaged(self, store: Store) -> bool:
        """Drop the entries whose bytes have changed, so that this run makes them again. True if it has nothing to make.

        Of a large store only what the run will read is rehashed. A job that has to run again reads more.
        """
        nodes = {node.ref: node for node in self.nodes}
        job_of = {ref: node.ref for node in self.nodes for ref in node.rows}
        listed = {ref: store.files(ref) for ref in job_of}
        undone = {job_of[ref] for ref, files in listed.items() if files is None}
        small = sum(size for files in listed.values() if files for _, size in files.values()) <= REHASHED_WHOLE_BYTES
        waiting = set(nodes) if small else undone | {job_of[ref] for ref, _ in self.published}
        seen = set(waiting)
        while waiting:
            node = nodes[waiting.pop()]
            if damaged := [ref for ref in node.rows if not store.is_intact(ref)]:
                for ref in damaged:
                    store.discard(ref)
                undone.add(node.ref)
                waiting |= set(node.needs) - seen
                seen.update(node.needs)
        return not undone

    def save(self, root: Path) -> None:
        """Make it the study's current plan."""
        write_atomically(root / _PLAN, seal(to_json(asdict(self)).encode()))

    @classmethod
    def load(cls, root: Path) -> "Plan | None":
        """The study's current plan, if it has an intact one that this version can read."""
        try:
            content = (root / _PLAN).read_bytes()
            fields = json.loads(content) if is_sealed(content) else {}
            del fields["sha256"]
            return cls(**fields | {"nodes": [Node(**node) for node in fields["nodes"]]})
        except (OSError, ValueError, TypeError, KeyError):
            return None
