"""What differs between two runs: their settings, files and code."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from wattworth.core.storage.digest import to_json

_LONGEST_VALUE = 40


@dataclass(frozen=True)
class Change:
    """One setting, before and after. None means that it was at its default."""

    key: str
    before: Any
    after: Any

    def __str__(self) -> str:
        if str(self.before).startswith("sha256:") and str(self.after).startswith("sha256:"):
            return f"{self.key} has other data"
        return f"{self.key}: {_shown(self.before)} -> {_shown(self.after)}"


def setting_changes(before: Any, after: Any, key: str = "") -> Iterator[Change]:
    """Each dotted key at which two dumps of a scenario differ."""
    if before == after:
        if isinstance(before, dict) and to_json(before) != to_json(after):
            yield Change(key, "one order", "another")
    elif isinstance(before, dict) and isinstance(after, dict):
        for name in {**before, **after}:
            yield from setting_changes(before.get(name), after.get(name), f"{key}.{name}" if key else name)
    elif isinstance(before, list) and isinstance(after, list) and len(before) == len(after):
        for index, pair in enumerate(zip(before, after, strict=True)):
            yield from setting_changes(*pair, f"{key}.{index}")
    else:
        yield Change(key, before, after)


def named_changes(before: Mapping[str, str], after: Mapping[str, str]) -> dict[str, str]:
    """For hashes or versions by name: which were `added`, `removed` or `changed`."""
    names = (name for name in sorted({**before, **after}) if before.get(name) != after.get(name))
    return {name: "added" if name not in before else "removed" if name not in after else "changed" for name in names}


def _shown(value: Any) -> str:
    if value is None:
        return "default"
    text = f"{value:.15g}" if isinstance(value, float) else value if isinstance(value, str) else to_json(value)
    return text if len(text) <= _LONGEST_VALUE else f"{text[: _LONGEST_VALUE - 3]}..."
