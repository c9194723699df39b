"""How a run ended, in a form that the command line can read without loading a table."""

import json
from collections import defaultdict
from dataclasses import dataclass

from wattworth.core.errors import some_of
from wattworth.pipeline.store.entries import Ref, Store

OUTCOME = "outcome.json"
_REASONS_SHOWN = 30


@dataclass(frozen=True)
class RunOutcome:
    """The first scenarios' main results, and all that went wrong."""

    count: int
    table: list[list[str]]
    """For the terminal: the headings, and then a row for each of the first scenarios."""
    synthetic: bool
    findings: list[str]
    failures: dict[str, str]
    invalid_points: int
    crashed: bool
    warnings: list[str]

    @classmethod
    def read(cls, store: Store, tables: Ref) -> "RunOutcome":
        """From the entry that holds the study's tables."""
        return cls(**json.loads((store.folder / tables / OUTCOME).read_bytes()))

    @property
    def exit_code(self) -> int:
        """0 if every scenario has its results, 2 for bad input, and 1 if the program is at fault."""
        return 1 if self.crashed else 2 if self.failures else 0

    def failure_report(self) -> str:
        """Each reason once, after the scenarios that it stopped."""
        stopped: dict[str, list[str]] = defaultdict(list)
        for name, reason in self.failures.items():
            stopped[reason].append(name)
        lines = [f"{len(self.failures):,} of {self.count:,} scenarios failed. The others are published."]
        for reason, names in list(stopped.items())[:_REASONS_SHOWN]:
            lines += ["", f"Failed: {some_of(names)}", reason]
        if len(stopped) > _REASONS_SHOWN:
            lines += ["", "results/manifest.json lists them all."]
        return "\n".join(lines)
