"""Lay one piece of a scenario over another. Neither is changed, and the result shares what it can with them."""

from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from functools import partial, reduce
from typing import Any

from wattworth.core.errors import InputError, NoSuchName
from wattworth.core.schedule import PLAIN_PARTS
from wattworth.files.settings import SERIES_OPTIONS
from wattworth.scenario.structure import PROJECT, Shape

_OUTER_KEYS = ("sweep", "group", "detail")


def merge(base: Mapping[str, Any], over: Mapping[str, Any], root: Shape = PROJECT) -> dict[str, Any]:
    """Mappings merge; lists, schedules and series replace whole; a new source displaces the old; null removes."""
    merged: dict[str, Any] = _merge(base, over, root, "")
    if isinstance(base.get("sweep"), dict) and isinstance(over.get("sweep"), dict):
        merged["sweep"] = {
            axis: values for axis, values in (base["sweep"] | over["sweep"]).items() if values is not None
        }
    return merged


def assign(base: Mapping[str, Any], values: Mapping[str, Any], root: Shape = PROJECT) -> dict[str, Any]:
    """Set dotted keys. These reach inside lists, schedules and series, and leave the rest of them as they are."""
    assigned = dict(base)
    own: list[list[str]] = []
    for key in sorted(values, key=lambda key: _turn(base, key, values[key], root)):
        assigned = _assign(assigned, key.split("."), values[key], root, key, own)
        own += [] if values[key] is None else [key.split(".")]
    return assigned


def replaced_by(
    rivals: Iterable[Mapping[str, Any]], own: Mapping[str, Any], base: Mapping[str, Any], root: Shape
) -> dict[str, Any]:
    """The values of a piece that others would replace. `base` is what all lie on, and tells each block's kind."""
    laid = merge(base, own, root)
    return _replaced(own, laid, reduce(partial(merge, root=root), rivals, laid), root)


def _replaced(own: Mapping[str, Any], laid: Mapping[str, Any], now: Mapping[str, Any], shape: Shape) -> dict[str, Any]:
    if "kind" in own and _other_kind(now, own):
        return dict(own)
    shape = shape.of(laid)
    lost: dict[str, Any] = {}
    for name, value in own.items():
        blocks, child = (value, laid.get(name), now.get(name)), shape.child(name)
        if all(isinstance(block, Mapping) for block in blocks) and not child.replaces_whole:
            lost |= {name: within} if (within := _replaced(value, laid[name], now[name], child)) else {}
        elif laid.get(name) != now.get(name):
            lost |= {key: own[key] for key in (name, *shape.sources.get(name, ())) if key in own}
    return lost


def _turn(base: Mapping[str, Any], key: str, value: Any, root: Shape) -> tuple[int, int, int]:
    """A source or kind clears the keys beside it, so it goes before them. Removals renumber a list, so they go last."""
    block, _, name = key.rpartition(".")
    if value is None and name.isdecimal():
        return 1, -key.count("."), -int(name)
    return 0, key.count("."), not (name == "kind" or name in root.at(base, block).sources)


def _merge(base: Any, over: Any, shape: Shape, key: str) -> Any:
    if not isinstance(over, Mapping):
        return over
    if not isinstance(base, Mapping) or shape.replaces_whole or _other_kind(base, over):
        base = {}
    shape = shape.of(over if "kind" in over else base)
    over = {
        name: value
        for name, value in over.items()
        if name in base or name not in shape.sources or not _only_removes(value)
    }
    merged = _without_displaced(base, (name for name, value in over.items() if value is not None), shape)
    if over.get("file") is not None and set(SERIES_OPTIONS) <= set(own := shape.sources.get("file", ())):
        # A load or an outage record holds its series among its own keys, and one file's unit says nothing of another's.
        merged = {name: value for name, value in merged.items() if name not in own}
    for name, value in over.items():
        child = f"{key}.{name}" if key else name
        if value is None:
            _remove(merged, name, shape, child)
        else:
            merged[name] = _merge(merged.get(name), value, shape.child(name), child)
    return merged


def _only_removes(value: Any) -> bool:
    return isinstance(value, Mapping) and bool(value) and all(entry is None for entry in value.values())


def _other_kind(base: Mapping[str, Any], over: Mapping[str, Any]) -> bool:
    return "kind" in base and over.get("kind", base["kind"]) != base["kind"]


def _without_displaced(base: Mapping[str, Any], given: Iterable[str], shape: Shape) -> dict[str, Any]:
    sources = shape.sources
    new = sources.keys() & given if sources else ()
    if not new:
        return dict(base)
    displaced = {name for old in (sources.keys() - new) & base.keys() for name in (old, *sources[old])}
    return {name: value for name, value in base.items() if name not in displaced}


def _remove(block: dict[str, Any], name: str, shape: Shape, key: str) -> None:
    """A null that removes nothing is harmless, unless it is a misspelling of what it was meant to remove."""
    if name not in block and name not in shape.fields and key not in _OUTER_KEYS:
        if shape.fields:
            block[name] = None
            return
        if nearest := get_close_matches(name, block, n=1, cutoff=0.75):
            raise InputError(NoSuchName("is null, but there is no such entry.", f"Did you mean {nearest[0]}?", key))
    block.pop(name, None)


def _assign(base: Any, path: list[str], value: Any, shape: Shape, key: str, own: list[list[str]]) -> Any:
    """`own` has the paths from here that the same row has set, which are never displaced: they clash openly."""
    if not path:
        return _merge(base, value, shape, key)
    name, shape = path[0], shape.of(base)
    below = [other[1:] for other in own if other[0] == name and other[1:]]
    if isinstance(base, list):
        if not (name.isdecimal() and int(name) < len(base)):
            what = f"reaches into a list of {len(base)}, which has no entry {name}."
            raise InputError(NoSuchName(what, "Count its entries from 0.", key))
        entries = list(base)
        entries[int(name)] = _assign(base[int(name)], path[1:], value, shape.child(name), key, below)
        return [entry for entry in entries if entry is not None]
    block = _opened(base, name, shape)
    if value is None and len(path) == 1:
        _remove(rest := dict(block), name, shape, key)
        return base if rest.keys() == block.keys() else rest
    if path == ["kind"] and _other_kind(block, {name: value}):
        block = {}
    child = _assign(block.get(name), path[1:], value, shape.child(name), key, below)
    if value is None and child is block.get(name):
        return base
    spared = {other[0]: block[other[0]] for other in own if other[0] in block}
    block = _without_displaced(block, [name], shape) | spared | {name: child}
    if shape.scheduled and isinstance(block.get("value"), Mapping):
        block.pop("plain", None)
    return block


def _opened(base: Any, name: str, shape: Shape) -> Mapping[str, Any]:
    """The mapping that a dotted key goes into. A short form is first written out in full."""
    if shape.scheduled and base is not None:
        return _opened_schedule(base, name)
    if isinstance(base, Mapping):
        return base
    return {"kind": base} if isinstance(base, str) and "kind" in shape.fields else {}


def _opened_schedule(base: Any, name: str) -> Mapping[str, Any]:
    """A bare number stays one when its value or scale is set, or varying either would also switch inflation off."""
    if not isinstance(base, Mapping):
        base = {"value": base, "plain": True}
    elif all(year.isdecimal() for year in base) and not name.isdecimal():
        return {"value": base}
    return base if name in PLAIN_PARTS else {part: value for part, value in base.items() if part != "plain"}
