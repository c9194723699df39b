"""Change the values of a YAML file, and leave the rest of its text as it is: comments, order, quotes and layout."""

import json
import re
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import Any, TypeAlias

from ruamel.yaml.nodes import MappingNode, Node, ScalarNode

from wattworth.core.errors import InputError, Problem
from wattworth.files.yaml_text import compose_yaml, document_of

KeyPath: TypeAlias = tuple[str, ...]

_BARE = re.compile(r"[^\W\d][\w/.+-]*( [\w/.+-]+)*|-?\d+(\.\d+)?%")
_COMMENT = re.compile(r"#.*")


def differences(old: Any, new: Any, path: KeyPath = ()) -> Iterator[tuple[KeyPath, Any, Any]]:
    """Each place at which they differ, with both values. None is a key that is absent, and a list is one value."""
    if isinstance(old, Mapping) and isinstance(new, Mapping):
        for name in {**new, **old}:
            yield from differences(old.get(name), new.get(name), (*path, name))
    elif old != new:
        yield path, old, new


def values_in(text: str, name: str) -> dict[str, Any]:
    """What a file of keys holds. The result is shared, so do not change it."""
    return _read(_plain_ends(text), name)[1]


def edited(text: str, wanted: Mapping[str, Any], name: str) -> str:
    """The text with these values. A comment within what is removed stays, on a line of its own."""
    changed = _plain_ends(text)
    try:
        for path, _, value in list(differences(values_in(changed, name), wanted)):
            changed = _with(changed, _read(changed, name)[0], path, value)
        is_right = not any(differences(values_in(changed, name), wanted))
    except (InputError, LookupError):
        is_right = False
    if not is_right:
        what = "This value cannot be changed alone, as happens where anchors and aliases share it."
        raise InputError(Problem(what, "Write the shared values out, or change it in the file.", place=name))
    return changed.replace("\n", "\r\n") if "\r\n" in text else changed


def _plain_ends(text: str) -> str:
    text = re.sub(r"\r\n?", "\n", text).replace("\x1a", "")
    return text if text.endswith("\n") or not text else f"{text}\n"


@lru_cache(maxsize=512)
def _read(text: str, name: str) -> tuple[Node | None, dict[str, Any]]:
    root = compose_yaml(text, name)
    if (data := document_of(root, name).data) is None:
        return None, {}
    if not isinstance(data, dict):
        raise InputError(
            Problem("The file must hold keys with their values.", "Write lines such as `years: 25`.", place=name)
        )
    return root, data


def _with(text: str, block: Any, path: KeyPath, value: Any) -> str:
    if block is None:
        return text + _lines(path[0], value, 0)
    names = [key.value for key, _ in block.value]
    if path[0] not in names:
        if path[1:] or value is None:
            raise LookupError(path)
        return _added(text, block, path[0], value)
    key, node = block.value[place := names.index(path[0])]
    if path[1:] and not (value is None and len(node.value) == 1 and not path[2:]):
        return _with(text, node, path[1:], value)
    if path[1:] or value is not None:
        spelt = "{}" if path[1:] else _spelt(value)
        if not _is_blank(node) and node.start_mark.line == key.start_mark.line:
            return _spliced(text, block, _start(node), _end(text, node), spelt)
        return _spliced(text, block, _end(text, key), _entry_end(text, key, node), f": {spelt}")
    return _removed(text, block, place)


def _added(text: str, block: Any, name: str, value: Any) -> str:
    if block.flow_style:
        at = _entry_end(text, *block.value[-1]) if block.value else _end(text, block) - 1
        return f"{text[:at]}{', ' * bool(block.value)}{_spelt(name)}: {_spelt(value)}{text[at:]}"
    at = text.index("\n", _end(text, block) - 1) + 1
    return text[:at] + _lines(name, value, block.value[0][0].start_mark.column) + text[at:]


def _removed(text: str, block: Any, place: int) -> str:
    (key, node), pairs = block.value[place], block.value
    if block.flow_style:
        if place + 1 < len(pairs):
            return _spliced(text, block, _start(key), _start(pairs[place + 1][0]), "")
        return _spliced(text, block, _end(text, pairs[place - 1][1]) if place else _start(key), _end(text, node), "")
    return _spliced(
        text, block, _start(key) - key.start_mark.column, text.index("\n", _entry_end(text, key, node) - 1) + 1, ""
    )


def _spliced(text: str, block: Node, start: int, end: int, new: str) -> str:
    """The comments that were in the way go above the line."""
    outside = list(text[:end])
    for scalar in _scalars(block):
        outside[_start(scalar) : _end(text, scalar)] = " " * len(outside[_start(scalar) : _end(text, scalar)])
    comments = "".join(f"{comment}\n" for comment in _COMMENT.findall("".join(outside[start:])))
    line = text.rfind("\n", 0, start) + 1
    return text[:line] + comments + text[line:start] + new + text[end:]


def _scalars(node: Node) -> Iterator[Node]:
    if isinstance(node, ScalarNode):
        yield node
    else:
        for child in (part for pair in node.value for part in pair) if isinstance(node, MappingNode) else node.value:
            yield from _scalars(child)


def _start(node: Node) -> int:
    return int(node.start_mark.index)


def _end(text: str, node: Any) -> int:
    """The mark of an indented block lies past the comments that follow it, and that of `|` past its line break."""
    if isinstance(node, ScalarNode):
        return int(node.end_mark.index) - (node.style in ("|", ">"))
    if node.flow_style:
        return int(node.end_mark.index)
    return _entry_end(text, *node.value[-1]) if isinstance(node, MappingNode) else _end(text, node.value[-1])


def _entry_end(text: str, key: Node, node: Node) -> int:
    return text.index(":", _end(text, key)) + 1 if _is_blank(node) else _end(text, node)


def _is_blank(node: Any) -> bool:
    """A value that was left out has its marks at whatever follows."""
    return isinstance(node, ScalarNode) and not (node.value or node.style)


def _lines(name: str, value: Any, indent: int) -> str:
    head = f"{' ' * indent}{_spelt(name)}:"
    if isinstance(value, Mapping) and value and (not indent or any(isinstance(v, Mapping) for v in value.values())):
        return f"{head}\n{''.join(_lines(key, each, indent + 2) for key, each in value.items())}"
    return f"{head} {_spelt(value)}\n"


def _spelt(value: Any) -> str:
    if isinstance(value, Mapping):
        return f"{{{', '.join(f'{_spelt(name)}: {_spelt(each)}' for name, each in value.items())}}}"
    if isinstance(value, list):
        return f"[{', '.join(map(_spelt, value))}]"
    if isinstance(value, str) and _BARE.fullmatch(value) and value.lower() not in ("true", "false", "null"):
        return value
    return "".join(c if c.isprintable() else f"\\U{ord(c):08x}" for c in json.dumps(value, ensure_ascii=False))
