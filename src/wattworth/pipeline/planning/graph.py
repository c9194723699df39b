"""Rows of work, each with its own content key, and the jobs that they share."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

from wattworth.core.storage.digest import digest
from wattworth.pipeline.planning.code import Code
from wattworth.pipeline.planning.plan import Node
from wattworth.pipeline.store.entries import Ref
from wattworth.pipeline.store.specs import JobSpec, Row, Work, encoded

JOB_MODULE = "wattworth.pipeline.job"
ROWS_PER_JOB = {"weather": 16, "calendar": 32, "prices": 32, "load": 64, "appraise": 32, "figures": 8, "pages": 128}
"""Sized so that a full job takes seconds to a minute."""
_DEFAULT_ROWS_PER_JOB = 256


class Graph:
    """Gathers rows. Equal work gets the same key, and so is done once."""

    def __init__(self, code: Code) -> None:
        self.code = code
        self.rows: dict[Ref, Row] = {}
        self._needs: dict[Ref, tuple[Ref, ...]] = {}
        self._alone: set[Ref] = set()

    def add(self, stage: str, work: Work, needs: Sequence[Ref], alone: bool = True, named: Sequence[str] = ()) -> Ref:
        """A row, which has a job to itself if anything that uses it says so.

        `named` are the modules that the work will import by name.
        """
        modules = (type(work).__module__, *named)
        code = self.code.key(JOB_MODULE, *modules)
        ref = f"{stage}/{digest(stage, code, encoded(work))}"
        self.rows.setdefault(ref, Row(ref, modules, code, work))
        self._needs.setdefault(ref, tuple(dict.fromkeys(needs)))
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
        for ref, needs in self._needs.items():
            if ref not in self._alone:
                shared[ref.partition("/")[0]][position_of(needs[:1], ref)] = ref
        for stage, by_position in shared.items():
            for shard in split(sorted(by_position), ROWS_PER_JOB.get(stage, _DEFAULT_ROWS_PER_JOB)):
                refs = [by_position[position] for position in shard]
                jobs.append((refs[0] if len(refs) == 1 else f"{stage}/{digest(refs)}", refs))
        job_of = {ref: job for job, refs in jobs for ref in refs}
        before = {job: sorted({job_of[need] for ref in refs for need in self._needs[ref]}) for job, refs in jobs}
        return [Node(job, refs, before[job]) for job, refs in jobs]

    def spec(self, node: Node) -> str:
        """All that a job needs to know."""
        return encoded(JobSpec(node.ref, tuple(self.rows[ref] for ref in node.rows)))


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
