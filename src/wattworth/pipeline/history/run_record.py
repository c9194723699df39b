"""What the history says of one run."""

import hashlib
import json
import re
from dataclasses import asdict, dataclass, fields
from typing import Any

from wattworth.scenario.folder import HISTORY_FORMAT

SHA256 = re.compile(r"[0-9a-f]{64}")
CHECK_LENGTH = 16
STAMP = "%Y%m%dT%H%M%S.%fZ"


@dataclass(frozen=True)
class RunRecord:
    """One run. Each hash names an object of the history."""

    run_id: str
    order: str
    """The time as `STAMP`, or later if that is needed to follow every run that the history then held."""
    recorded: str
    """What the clock said, in ISO 8601 and UTC. As `order`, one fast clock would misdate all later runs."""
    title: str
    scenarios: int
    failures: int
    git_commit: str | None
    git_modified: bool
    """Whether the config or data were not those of the commit."""
    versions: dict[str, str]
    inputs: dict[str, str]
    presets: dict[str, str]
    metrics: str
    """`metrics.parquet`, as it was published."""
    settings: str
    """Each scenario's resolved settings, as gzipped JSON by name."""
    code: str
    """The hash or version of each module and library that the run used, as JSON."""

    @property
    def objects(self) -> set[str]:
        """All that it needs."""
        return {*self.inputs.values(), *self.presets.values(), self.metrics, self.settings, self.code}

    def encode(self) -> bytes:
        """The bytes of its file."""
        return encode(asdict(self))

    @classmethod
    def of(cls, written: dict[str, Any]) -> "RunRecord":
        """Raises ValueError unless this is a record. It may come from anywhere, and its hashes become paths."""
        try:
            record = cls(**{field.name: written[field.name] for field in fields(cls)})
            texts = (record.run_id, record.order, record.recorded, record.title, *record.versions.values())
            sound = all(map(SHA256.fullmatch, record.objects)) and all(isinstance(text, str) for text in texts)
        except (KeyError, TypeError, AttributeError):
            sound = False
        if not sound:
            raise ValueError("This is not the record of a run.")
        return record


def encode(content: dict[str, Any]) -> bytes:
    """A record or a tag, as its file holds it."""
    return (json.dumps({"format": HISTORY_FORMAT, **content}, indent=1, ensure_ascii=False) + "\n").encode()


def check_of(content: bytes) -> str:
    """The end of the name of a record's or a tag's file."""
    return hashlib.sha256(content).hexdigest()[:CHECK_LENGTH]
