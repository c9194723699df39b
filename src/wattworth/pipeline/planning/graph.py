"""Rows of work, each with its own content key, and the jobs that they share."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from wattworth.core.storage.digest import digest
from wattworth.pipeline.planning.code import Code
from wattworth.pipeline.planning.plan import Node
from wattworth.pipeline.store.entries import Ref

JOB_MODULE = "wattworth.pipeline.job"
ROWS_PER_JOB = {"weather": 16, "calendar": 32, "prices": 32, "load": 64, "appraise": 32, "figures": 8, "pages": 128}
"""Sized so that a full job takes seconds to a minute."""
_DEFAULT_ROWS_PER_JOB = 256


@dataclass(frozen=True)
class Row:
    """The work that makes one entry of the store."""

    ref: Ref
    modules: tuple[str, ...]
    """The module whose `run` does it, and then any that this will import by name."""
    code: str
    work: Mapping[str, Any]
    needs: tuple[Ref, ...]


class Graph:
    """Gathers rows. Equal work gets the same key, and so is done once."""

    def __init__(self, code: Code) -> None:
        self.code = code
        self.rows: dict[Ref, Row] = {}
        self._alone: set[Ref] = set()

    def add(
        self, stage: str, modules: tuple[str, ...], work: Mapping[str, Any], needs: Sequence[Ref], alone: bool = True
    ) -> Ref:
        """A row, which has a job to itself if anything that uses it says so. `work` names what it reads of `needs`."""
        code = self.code.key(JOB_MODULE, *modules)
        ref = f"{stage}/{digest(stage, code, work)}"
        self.rows.setdefault(ref, Row(ref, modules, code, work, tuple(dict.fromkeys(needs))))
        if alone:
            self._alone.add(ref)
        return ref

    def give_own_job(self, ref: Ref) -> None:
        """Take a row out of the shared jobs."""
        self._alone.add(ref)

    def nodes(self) -> list[Node]:
        """The jobs. A row's key never depends on them, so a new split recomputes no row."""
        jobs = [(ref, [ref]) for ref in self.rows if ref in self._alone]
        shared: dict[str, dict[str, Ref]] = defaultdict(dict)
        for ref, row in self.rows.items():
            if ref not in self._alone:
                shared[ref.partition("/")[0]][position_of(row.needs[:1], ref)] = ref
        for stage, by_position in shared.items():
            for shard in split(sorted(by_position), ROWS_PER_JOB.get(stage, _DEFAULT_ROWS_PER_JOB)):
                refs = [by_position[position] for position in shard]
                jobs.append((refs[0] if len(refs) == 1 else f"{stage}/{digest(refs)}", refs))
        job_of = {ref: job for job, refs in jobs for ref in refs}
        needs = {job: sorted({job_of[need] for ref in refs for need in self.rows[ref].needs}) for job, refs in jobs}
        return [Node(job, refs, needs[job]) for job, refs in jobs]

    def spec(self, node: Node) -> dict[str, Any]:
        """All that a job needs to know."""
        rows = (self.rows[ref] for ref in node.rows)
        return {
            "job": node.ref,
            "rows": [{"ref": row.ref, "modules": row.modules, "code": row.code, "work": row.work} for row in rows],
        }


def position_of(upstream: Sequence[Ref], own: Any) -> str:
    """Bits by which rows are sorted and split: those of what they read first, so that they share it in a job."""
    return f"{int(digest(upstream) + digest(own), 16):0160b}"


def split(positions: Sequence[str], limit: int, depth: int = 0) -> Iterator[Sequence[str]]:
    """Halve sorted, distinct positions on their next bit until each part fits. A new row then changes one part."""
    if len(positions) <= limit:
        yield positions
        return
    while positions[0][depth] == positions[-1][depth]:
        depth += 1
    for _, half in groupby(positions, key=lambda position: position[depth]):
        yield from split(list(half), limit, depth + 1)
