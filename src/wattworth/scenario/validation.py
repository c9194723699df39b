"""Validate settings, and word each fault for the person who wrote them."""

from collections.abc import Iterator, Mapping
from typing import Any, TypeVar

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from wattworth.core.errors import InputError, NoSuchName, Problem, RefusedError, suggest
from wattworth.core.quantities import describe
from wattworth.core.settings import Settings
from wattworth.core.storage.datafile import FileSource
from wattworth.models.project import Project
from wattworth.scenario.names import Listing
from wattworth.scenario.project_rules import project_problems
from wattworth.scenario.shapes import Shape, shape_of

S = TypeVar("S", bound=Settings)
P = TypeVar("P", bound=Project)

_WANTED = {
    "model_type": ("a mapping of keys", "Write its keys in braces, or indented on the lines below."),
    "model_attributes_type": ("a mapping of keys", "Write its keys in braces, or indented on the lines below."),
    "dict_type": ("a mapping of names", "Give each entry a name: {NAME: {...}}."),
    "tuple_type": ("a list", "Write it in brackets: [1, 2]."),
    "bool_type": ("true or false", "Write true or false."),
    "bool_parsing": ("true or false", "Write true or false."),
    "string_type": ("text", "Put it in quotes."),
}


def validate_project(kind: type[P], written: Mapping[str, Any], files: FileSource) -> P:
    """A project whose blocks are each valid and fit together. Otherwise InputError, with keys but no places."""
    project = validate(kind, written, files)
    if problems := list(project_problems(project)):
        raise InputError(*problems)
    return project


def validate(block: type[S], written: Any, files: FileSource | None = None) -> S:
    """One block of settings, or InputError with all of its faults."""
    try:
        return block.model_validate(written, context=files)
    except ValidationError as error:
        found = [problem for detail in error.errors() for problem in _problems(detail, shape_of(block), written)]
        raise InputError(*_distinct(found)) from None


def _distinct(problems: list[Problem]) -> list[Problem]:
    """Each option of a union reports the same key, and a misspelt key leaves the real one missing."""
    offered = {f"{p.key.rpartition('.')[0]} {p.fix}" for p in problems if isinstance(p, NoSuchName)}
    kept: dict[tuple[str, str], Problem] = {}
    for problem in problems:
        block, _, name = problem.key.rpartition(".")
        if problem.what != "is missing." or f"{block} Did you mean {name}?" not in offered:
            kept.setdefault((problem.key, problem.what if problem.fix else ""), problem)
    return list(kept.values())


def _problems(detail: ErrorDetails, root: Shape, written: Any) -> Iterator[Problem]:
    key = _key(detail["loc"], root, written)
    kind, context, shown = detail["type"], detail.get("ctx", {}), describe(detail["input"])
    if isinstance(refusal := context.get("error"), RefusedError):
        yield from (problem.under(key) for problem in refusal.problems)
    elif kind == "extra_forbidden":
        yield NoSuchName("is not a known key.", _nearest(detail["loc"], key, root, written), key)
    elif kind in ("missing", "union_tag_not_found"):
        yield Problem("is missing.", "Add it: it has no default.", key if kind == "missing" else f"{key}.kind")
    elif kind == "literal_error":
        choices = context["expected"].replace("'", "")
        yield Problem(f"is {shown}, but it must be {choices}.", "Write one of those.", key)
    elif kind == "union_tag_invalid":
        choices = context["expected_tags"].replace("'", "").split(", ")
        yield Problem(f"is {context['tag']}, which is not known.", suggest(context["tag"], choices), f"{key}.kind")
    elif kind in ("too_short", "too_long"):
        limit = f"at least {context['min_length']}" if kind == "too_short" else f"at most {context['max_length']}"
        if len(detail["input"]) == context["actual_length"]:  # else an entry was refused, which is the real fault
            fix = "Count them again, and write decimals with a point."
            yield Problem(f"has {context['actual_length']} entries, but it needs {limit}.", fix, key)
    elif kind in _WANTED:
        yield Problem(f"is {shown}, but it must be {_WANTED[kind][0]}.", _WANTED[kind][1], key)
    else:
        yield Problem(f"is {shown}. {detail['msg']}.", "See the reference of settings.", key)


def _key(location: tuple[int | str, ...], root: Shape, written: Any) -> str:
    """The dotted key, without the labels that pydantic adds for the options of a union."""
    parts: list[str] = []
    for position, part in enumerate(map(str, location)):
        shape = root.at(written, ".".join(parts))
        is_tag = shape.fields and part not in shape.fields and position < len(location) - 1
        if not is_tag and not part.endswith("]"):
            parts.append(part)
    return ".".join(parts)


def _nearest(location: tuple[int | str, ...], key: str, root: Shape, written: Any) -> str:
    name = str(location[-1])
    block = key.removesuffix(name).rstrip(".")
    if "." in name:
        outer, _, inner = name.partition(".")
        return f"In YAML, nest the keys: {outer}: {{{inner}: ...}}."
    known = list(root.at(written, block).fields)
    if not block and issubclass(root.classes[0], Project):
        known += ["extends", "sweep", *Listing.model_fields]
        if homes := [f"{home}.{name}" for home in known if name in root.at(written, home).fields]:
            return f"Did you mean {' or '.join(homes)}? Check the indentation."
    return suggest(name, known)
