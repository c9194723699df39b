"""Content keys."""

import hashlib
import json
from pathlib import Path
from typing import Any

KEY_LENGTH = 20
_ENCODER = json.JSONEncoder(separators=(",", ":"), ensure_ascii=False, check_circular=False)


def to_json(value: Any) -> str:
    """Compact JSON in the given order of keys, which is canonical already and may carry meaning."""
    return _ENCODER.encode(value)


def digest(*parts: Any) -> str:
    """A key that differs whenever these JSON values do."""
    return hashlib.sha256(to_json(parts).encode()).hexdigest()[:KEY_LENGTH]


def digest_of(path: Path) -> str:
    """The SHA-256 of a file, read in pieces."""
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()
