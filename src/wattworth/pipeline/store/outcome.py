"""What is told of a run: how it ended, and in `results/manifest.json` what produced its results."""

import json
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from wattworth.core.errors import some_of
from wattworth.pipeline.paths import MANIFEST
from wattworth.pipeline.planning.plan import Plan
from wattworth.pipeline.store.results import Store, is_sealed, seal

OUTCOME = "outcome.json"
_REASONS_SHOWN = 30

FORMAT = 1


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
    unmade: dict[str, str] = field(default_factory=dict)
    """Why each of these proposals could not be made."""

    @classmethod
    def read(cls, store: Store, plan: Plan) -> "RunOutcome":
        """From the entries of the study's tables and of its proposals."""
        unmade = {name: str(failure) for name, ref in plan.proposals.items() if (failure := store.failure_of(ref))}
        return cls(**json.loads((store.folder / plan.tables / OUTCOME).read_bytes()) | {"unmade": unmade})

    @property
    def exit_code(self) -> int:
        """0 if every scenario and proposal has its results, 2 for bad input, and 1 if the program is at fault."""
        return 1 if self.crashed else 2 if self.failures or self.unmade else 0

    def failure_report(self) -> str:
        """Each reason once, after the scenarios that it stopped."""
        stopped: dict[str, list[str]] = defaultdict(list)
        for name, reason in self.failures.items():
            stopped[reason].append(name)
        summary = f"{len(self.failures):,} of {self.count:,} scenarios failed. The others are published."
        lines = [summary] if stopped else []
        for reason, names in list(stopped.items())[:_REASONS_SHOWN]:
            lines += ["", f"Failed: {some_of(names)}", reason]
        if len(stopped) > _REASONS_SHOWN:
            lines += ["", "results/manifest.json lists them all."]
        for name, reason in self.unmade.items():
            lines += ["", f"The proposal {name} was not made.", reason]
        return "\n".join(lines).lstrip()


def manifest_of(plan: Plan, outputs: Mapping[str, str], failures: Mapping[str, str]) -> bytes:
    """It holds no date or machine, so equal runs give equal bytes. `outputs` is each published file's hash."""
    manifest = {
        "format": FORMAT,
        "run_id": plan.run_id,
        "title": plan.title,
        "language": plan.language,
        "overrides": plan.overrides,
        "failures": failures,
        "versions": plan.versions,
        "inputs": plan.inputs,
        "presets": plan.presets,
        "resolved": plan.resolved,
        "outputs": dict(sorted(outputs.items())),
        "jobs": sorted(node.ref for node in plan.nodes),
        "code": plan.code,
    }
    return seal(json.dumps(manifest, indent=1, ensure_ascii=False).encode())


def read_manifest(root: Path) -> dict[str, Any] | None:
    """The manifest of the published results, if there is one and it is intact."""
    try:
        content = (root / MANIFEST).read_bytes()
    except OSError:
        return None
    manifest: dict[str, Any] = json.loads(content) if is_sealed(content) else {}
    return manifest if manifest.get("format") == FORMAT else None
