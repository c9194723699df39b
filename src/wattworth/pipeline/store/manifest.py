"""`results/manifest.json`: what produced the published results."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from wattworth.pipeline.paths import MANIFEST
from wattworth.pipeline.planning.plan import Plan
from wattworth.pipeline.store.writing import is_sealed, seal

FORMAT = 1


def manifest_of(plan: Plan, outputs: Mapping[str, str], failures: Mapping[str, str]) -> bytes:
    """It holds no date or machine, so equal runs give equal bytes. `outputs` is each published file's hash."""
    manifest = {
        "format": FORMAT,
        "run_id": plan.run_id,
        "title": plan.title,
        "language": plan.language,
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
