"""What a run would recompute, and why. Nothing in the study is changed."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from wattworth.pipeline.planning.differences import named_changes, setting_changes
from wattworth.pipeline.planning.graph import JOB_MODULE
from wattworth.pipeline.planning.planner import Draft, Planned, draft
from wattworth.pipeline.store.entries import Ref, Store
from wattworth.pipeline.store.outcome import read_manifest
from wattworth.pipeline.store.publish import published_hashes
from wattworth.scenario.folder import require_known_format

_CAUSES_SHOWN = 4


@dataclass(frozen=True)
class Status:
    """The work that is waiting."""

    jobs: dict[str, int]
    """How many jobs of each stage would run."""
    changed: dict[str, str]
    """Each file, preset, module and library that differs from the published run's."""
    scenarios: dict[tuple[tuple[str, ...], tuple[str, ...]], list[str]]
    """The names of the scenarios that would be recomputed, by their stages and the causes."""
    removed: list[str]
    is_published: bool


def status_of(root: Path) -> Status:
    """Plan the study, and set that against the store and the published run."""
    require_known_format(root)
    new, store = draft(root), Store(root)
    manifest = read_manifest(root) or {}
    earlier = _settings(manifest, store)
    missing = {ref for ref in new.graph.rows if not store.has(ref)}
    changed = _changed(manifest, new)
    scenarios = defaultdict(list)
    for scenario in new.scenarios:
        refs = [ref for ref in (*scenario.location.physical, scenario.location.ref) if ref in missing]
        causes = tuple(_causes(scenario, refs, earlier, changed, new))
        if refs and (causes or scenario.location.position is None):
            stages = tuple(dict.fromkeys(ref.partition("/")[0] for ref in refs))
            scenarios[stages, causes or ("its stored result is gone",)].append(scenario.name)
    return Status(
        jobs=Counter(node.ref.partition("/")[0] for node in new.plan.nodes if missing.intersection(node.rows)),
        changed=changed,
        scenarios=scenarios,
        removed=sorted(earlier.keys() - {scenario.name for scenario in new.scenarios}),
        is_published=manifest.get("run_id") == new.plan.run_id and manifest["outputs"] == published_hashes(root),
    )


def _settings(manifest: Mapping[str, Any], store: Store) -> dict[str, Any]:
    known = manifest and store.has_snapshot(manifest["resolved"])
    return dict(json.loads(store.snapshot_path(manifest["resolved"]).read_bytes())) if known else {}


def _changed(manifest: Mapping[str, Any], new: Draft) -> dict[str, str]:
    if not manifest:
        return {}
    code = named_changes(manifest["code"], new.plan.code)
    return {
        **named_changes(manifest["inputs"], new.plan.inputs),
        **{name: how for name, how in named_changes(manifest["presets"], new.plan.presets).items() if how == "changed"},
        **{name: how for name, how in code.items() if how == "changed"},
    }


def _causes(
    scenario: Planned, refs: list[Ref], earlier: Mapping[str, Any], changed: Mapping[str, str], new: Draft
) -> Iterator[str]:
    if not refs:
        return
    if scenario.name not in earlier:
        yield "not run before"
        return
    changes = [str(change) for change in setting_changes(earlier[scenario.name], scenario.settings)]
    yield from changes[:_CAUSES_SHOWN]
    if len(changes) > _CAUSES_SHOWN:
        yield f"and {len(changes) - _CAUSES_SHOWN} more settings"
    used = {name for ref in refs for name in new.graph.code.parts(JOB_MODULE, *new.graph.rows[ref].modules)}
    yield from (f"the code of {name} changed" for name in changed if name in used)
