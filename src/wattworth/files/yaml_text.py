"""YAML as people type it, with the line of every key, and YAML for people to read."""

import re
from dataclasses import dataclass, field
from io import StringIO
from itertools import compress, pairwise
from typing import Any, NoReturn

from ruamel.yaml import YAML
from ruamel.yaml.error import MarkedYAMLError, YAMLError
from ruamel.yaml.nodes import MappingNode, Node, ScalarNode, SequenceNode

from wattworth.core.errors import InputError, Problem

MAX_BYTES = 10_000_000
_MAX_DEPTH = 40
_BYTES_PER_NODE = 8
_STANDARD = "tag:yaml.org,2002:"
_CURLY_QUOTED = re.compile(r"[\u201c\u201e\u2018](.*)[\u201d\u201c\u2019]")
_MERGE = f"{_STANDARD}merge"
_TYPOGRAPHY = str.maketrans({"\N{NO-BREAK SPACE}": " ", "\N{NARROW NO-BREAK SPACE}": " ", "\x1a": ""})


@dataclass(frozen=True)
class Document:
    """Plain values under string keys, and the line of each dotted key."""

    data: Any
    lines: dict[str, int] = field(default_factory=dict)


def parse_yaml(text: str, name: str) -> Document:
    """One document. Times and dates stay text, and a key may not be repeated."""
    return document_of(compose_yaml(text, name), name)


def compose_yaml(text: str, name: str) -> Node | None:
    """The nodes of one document, which know their places in the text."""
    if len(text) > MAX_BYTES:
        _Builder(name).too_large()
    try:
        root: Node | None = YAML(typ="safe", pure=True).compose(text.translate(_TYPOGRAPHY))
    except MarkedYAMLError as error:
        raise InputError(_syntax_problem(error, text, name)) from error
    except (YAMLError, RecursionError, ValueError, AssertionError) as error:
        what = "This is not YAML: it holds characters or nesting that YAML does not allow."
        raise InputError(Problem(what, "Save it as plain text in UTF-8.", place=name)) from error
    return root


def document_of(root: Node | None, name: str) -> Document:
    """The values that these nodes stand for."""
    builder = _Builder(name)
    return Document(None if root is None else builder.build(root, "", 0), builder.lines)


def _syntax_problem(error: MarkedYAMLError, text: str, name: str) -> Problem:
    mark = error.problem_mark or error.context_mark
    number = mark.line + 1 if mark else 1
    line = "".join(text.splitlines()[number - 1 : number])
    if "\t" in line:
        fix = "Use spaces, not tabs."
    elif "another document" in str(error.problem):
        fix = "Keep one scenario to a file: remove the `---` line, or split the file there."
    else:
        began = f" It began on line {error.context_mark.line + 1}." if error.context_mark and number > 1 else ""
        fix = f"Check the indentation, brackets and quotes, and put a space after each colon.{began}"
    return Problem(f"This is not valid YAML: {error.problem or error.context}.", fix, place=f"{name}, line {number}")


class _Builder:
    """Builds from nodes, which know their lines, and counts what aliases expand to as it goes."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.lines: dict[str, int] = {}
        self.sizes: dict[int, int] = {}

    def build(self, node: Node, key: str, depth: int) -> Any:
        if depth == 0 and self._size(node, 0) > MAX_BYTES:
            self.too_large()
        if str(node.tag).removeprefix(_STANDARD) not in (
            "map",
            "seq",
            "str",
            "int",
            "float",
            "bool",
            "null",
            "timestamp",
        ):
            self._fail(node, f"The tag {node.tag} is not read.", "Remove it, or put the value in quotes.")
        if isinstance(node, MappingNode):
            return self._mapping(node, key, depth)
        if isinstance(node, SequenceNode):
            if split := _split_number(node.value):
                fix = "Write decimals with a point, and put a space after each comma of a list."
                self._fail(node, f"`{split}` in this list could be one number or two.", fix)
            return [self._entry(entry, entry, f"{key}.{index}", depth) for index, entry in enumerate(node.value)]
        # These values are labels, and the queue 1.10 is not 1.1.
        is_label = str(node.tag).endswith("float") and {"where", "off_when"} & set(key.split(".")[:-1])
        return node.value if is_label else _scalar(node)

    def too_large(self) -> NoReturn:
        what = f"This YAML expands past the limit of {MAX_BYTES // 10**6} MB."
        raise InputError(Problem(what, "Put series in a data file, and scenarios in a table.", place=self.name))

    def _size(self, node: Node, depth: int) -> int:
        if depth > _MAX_DEPTH:
            self._fail(node, "This is nested too deeply, or contains itself.", "Write the values out.")
        if id(node) not in self.sizes:
            if isinstance(node, ScalarNode):
                size = len(node.value)
            else:
                parts = [part for pair in node.value for part in pair] if isinstance(node, MappingNode) else node.value
                size = sum(self._size(part, depth + 1) for part in parts)
            self.sizes[id(node)] = size + _BYTES_PER_NODE
        return self.sizes[id(node)]

    def _entry(self, marker: Node, node: Node, key: str, depth: int) -> Any:
        self.lines[key] = marker.start_mark.line + 1
        return self.build(node, key, depth + 1)

    def _mapping(self, node: MappingNode, key: str, depth: int) -> dict[str, Any]:
        merged: dict[str, Any] = {}
        own: dict[str, Any] = {}
        # What `<<` brings goes first, so that the line of a key is that of the value which wins.
        for name_node, value in sorted(node.value, key=lambda pair: str(pair[0].tag) != _MERGE):
            if not isinstance(name_node, ScalarNode):
                self._fail(name_node, "A key must be a plain word.", "Check the brackets and colons on this line.")
            name = name_node.value
            child = f"{key}.{name}" if key else name
            if str(name_node.tag) == _MERGE:
                for source in value.value if isinstance(value, SequenceNode) else [value]:
                    if not isinstance(source, MappingNode):
                        self._fail(name_node, "`<<` takes a mapping.", "Point it at an anchored mapping.")
                    merged = self._mapping(source, key, depth + 1) | merged
            elif name in own:
                self._fail(name_node, f"{child} is given twice, first on line {self.lines[child]}.", "Keep one.")
            elif node.flow_style and isinstance(value, ScalarNode) and not value.value and not value.style:
                # {dc_kw: 5,5} would otherwise read as 5, and {dc_kw:5} as nothing.
                fix = "Write decimals with a point, and put a space after each colon."
                self._fail(name_node, f"`{name}` stands in braces with no value.", fix)
            else:
                own[name] = self._entry(name_node, value, child, depth)
        return merged | own

    def _fail(self, node: Node, what: str, fix: str) -> NoReturn:
        raise InputError(Problem(what, fix, place=f"{self.name}, line {node.start_mark.line + 1}"))


def _split_number(entries: list[Node]) -> str:
    """In `[2,5, 7,5]` the spaces show that two of the commas mark decimals. `[1,2,3]` shows no such thing."""
    pairs = [(one, two) for one, two in pairwise(entries) if one.end_mark.line == two.start_mark.line]
    tight = [two.start_mark.index - one.end_mark.index == 1 for one, two in pairs]
    if all(tight) or any(map(all, pairwise(tight))):
        return ""
    scalars = (pair for pair in compress(pairs, tight) if all(isinstance(entry, ScalarNode) for entry in pair))
    joined = (f"{one.value},{two.value}" for one, two in scalars)
    return next((text for text in joined if re.fullmatch(r"-?\d+,\d+ ?%?", text)), "")


def _scalar(node: Any) -> Any:
    kind, text = str(node.tag).removeprefix(_STANDARD), node.value
    if kind == "null":
        return None
    if kind == "bool":
        return text.lower() == "true"
    try:
        if kind in ("int", "float"):
            return int(text) if kind == "int" else float(text)
    except ValueError:
        return text
    quoted = None if node.style else _CURLY_QUOTED.fullmatch(text)
    return quoted[1] if quoted else text


def to_yaml(data: Any) -> str:
    """Keys stay in order, and a block of plain values goes on one line."""
    yaml = YAML(typ="safe", pure=True)
    yaml.representer.sort_base_mapping_type_on_output = False
    yaml.representer.ignore_aliases = lambda _: True
    yaml.width = 110
    stream = StringIO()
    yaml.dump(data, stream)
    return stream.getvalue()
