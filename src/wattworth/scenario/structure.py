"""What the settings classes expect at each place of a written scenario, and so what a dotted key stands for."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, Union, get_args, get_origin

from pydantic.fields import FieldInfo

from wattworth.core.errors import suggest
from wattworth.core.quantities import Listed, Number
from wattworth.core.schedule import NUMERIC_OPTIONS, Scheduled
from wattworth.core.settings import UNDECLARED, Declaration, Settings, declaration_of
from wattworth.models.project import Project
from wattworth.models.registry import UnusableModelError, declared_by


@dataclass(frozen=True)
class Shape:
    """A block, a collection, a schedule or a number. With nothing set, it is some other plain value."""

    classes: tuple[type[Settings], ...] = ()
    """The kinds of block that may stand here."""
    entry: "Shape | None" = None
    """The shape of each entry of a named mapping or a list."""
    scheduled: Scheduled | None = None
    bounds: Number | None = None

    def of(self, written: Any) -> "Shape":
        """The shape of this very block, where its `kind` picks one of several classes."""
        kind = written.get("kind") if isinstance(written, Mapping) else None
        if self.classes == (Settings,):
            try:
                return shape_of(declared_by(kind).settings) if isinstance(kind, str) else self
            except UnusableModelError:
                return self  # Validation tells why, with the place.
        if len(self.classes) > 1:
            return next((shape_of(block) for block in self.classes if kind in _kinds(block)), self)
        return self

    @property
    def fields(self) -> Mapping[str, "Shape"]:
        """The keys of a block."""
        return _fields(self.classes)

    @property
    def sources(self) -> Mapping[str, tuple[str, ...]]:
        """A block's keys that exclude each other, each with its options."""
        if self.scheduled:
            return {"value": (), "file": ("column", "unit")}
        return self.classes[0].sources if len(self.classes) == 1 else {}

    @property
    def replaces_whole(self) -> bool:
        """Whether `extends` replaces a mapping here instead of merging it."""
        return self.scheduled is not None or any(block.replaces_whole for block in self.classes)

    def child(self, name: str) -> "Shape":
        """The shape one key further down."""
        if self.scheduled:
            if name == "value":
                return Shape(entry=Shape(bounds=self.scheduled.bounds), bounds=self.scheduled.bounds)
            return Shape(bounds=self.scheduled.bounds if name.isdecimal() else NUMERIC_OPTIONS.get(name))
        return self.entry or self.fields.get(name) or Shape()

    def at(self, written: Any, key: str) -> "Shape":
        """The shape at a dotted key of what was written here."""
        shape = self.of(written)
        for name in key.split(".") if key else ():
            written = child_of(written, name)
            shape = shape.child(name).of(written)
        return shape


def child_of(written: Any, name: str) -> Any:
    """One key or list position further down in what was written; None if there is nothing."""
    if isinstance(written, list) and name.isdecimal() and int(name) < len(written):
        return written[int(name)]
    return written.get(name) if isinstance(written, Mapping) else None


def written_at(written: Any, key: str) -> Any:
    """What was written at a dotted key; None if there is nothing."""
    for name in key.split("."):
        written = child_of(written, name)
    return written


def shape_of(block: type[Settings]) -> Shape:
    """The shape of a block of this class."""
    return Shape((block,))


PROJECT = shape_of(Project)


@cache
def _fields(classes: tuple[type[Settings], ...]) -> dict[str, Shape]:
    specs = ((name, spec) for block in classes for name, spec in block.model_fields.items())
    return {spec.alias or name: _shape(spec.annotation, spec.metadata) for name, spec in specs}


def _kinds(block: type[Settings]) -> tuple[Any, ...]:
    return get_args(block.model_fields["kind"].annotation) if "kind" in block.model_fields else ()


def _shape(annotation: Any, marks: Iterable[Any] = ()) -> Shape:
    for mark in marks:
        if isinstance(mark, Scheduled):
            return Shape(scheduled=mark)
        if isinstance(mark, Number):
            return Shape(bounds=mark)
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return _shape(arguments[0], arguments[1:])
    if origin in (Union, UnionType):
        return _either([_shape(option) for option in arguments if option is not NoneType])
    if origin in (dict, Mapping, tuple, list):
        return Shape(entry=_shape(arguments[0 if origin in (tuple, list) else 1]))
    is_block = isinstance(annotation, type) and issubclass(annotation, Settings)
    return shape_of(annotation) if is_block else Shape()


def _either(options: list[Shape]) -> Shape:
    return Shape(
        tuple(block for option in options for block in option.classes),
        next((option.entry for option in options if option.entry), None),
        next((option.scheduled for option in options if option.scheduled), None),
        next((option.bounds for option in options if option.bounds), None),
    )


def bounds_of(written: Mapping[str, Any], key: str, root: Shape = PROJECT) -> Number | None:
    """The numbers that a key can take. None if it takes none."""
    shape = root.at(written, key)
    if shape.scheduled or shape.bounds:
        return shape.scheduled.bounds if shape.scheduled else shape.bounds
    field = field_of(written, key, root)
    marks = (*field.metadata, *marks_in(field.annotation)) if field else ()
    return next((mark.bounds for mark in marks if isinstance(mark, Listed) and mark.or_one), None)


def marks_in(annotation: Any) -> Iterator[Any]:
    """All that a type is made of, such as its bounds or its literal values."""
    for argument in get_args(annotation):
        yield argument
        yield from marks_in(argument)


def field_of(written: Mapping[str, Any], key: str, root: Shape = PROJECT) -> FieldInfo | None:
    """How a settings class declares the key. A part of a schedule or an entry of a list has no declaration."""
    block, _, name = key.rpartition(".")
    classes = root.at(written, block).classes
    return next(
        (spec for each in classes for own, spec in each.model_fields.items() if (spec.alias or own) == name), None
    )


def declarations_of(kind: str | None, key: str) -> list[tuple[str, Declaration | None]]:
    """Each part of a project's dotted key, with its declaration. A name, a position or a schedule's part has none."""
    written, parts = {"model": {"kind": kind}}, key.split(".")
    specs = (field_of(written, ".".join(parts[:depth])) for depth in range(1, len(parts) + 1))
    return [(part, spec and declaration_of(spec)) for part, spec in zip(parts, specs, strict=True)]


def declared(kind: str | None, key: str) -> Declaration:
    """The declaration of the setting that a key is, or lies within."""
    return next((each for _, each in reversed(declarations_of(kind, key)) if each), UNDECLARED)


def schedule_of(written: Mapping[str, Any], key: str) -> str:
    """The key of the schedule that this key is, or is a part of. Empty if there is none."""
    parts = key.split(".")
    keys = (".".join(parts[:depth]) for depth in range(1, len(parts) + 1))
    return next((whole for whole in keys if PROJECT.at(written, whole).scheduled), "")


def nearest_key(root: Shape, written: Mapping[str, Any], key: str) -> str:
    """A fix that names the nearest real key, if this one does not exist."""
    parts = key.split(".")
    for depth, name in enumerate(parts):
        above = ".".join(parts[:depth])
        shape, block = root.at(written, above), written_at(written, above) if above else written
        if shape.scheduled:
            known = [name] if name.isdecimal() else ["value", "file", "column", "unit", "currency", *NUMERIC_OPTIONS]
        elif shape.entry:
            entries = map(str, range(len(block))) if isinstance(block, list) else block
            known = list(entries) if isinstance(block, list | Mapping) else [name]
        else:
            known = list(shape.fields)
        if name not in known:
            real = [".".join([*parts[:depth], other, *parts[depth + 1 :]]) for other in known]
            return suggest(key, real if depth else [*real, *_homes(root, written, name, known)])
    return ""


def _homes(root: Shape, written: Mapping[str, Any], name: str, blocks: list[str]) -> list[str]:
    return [f"{block}.{name}" for block in blocks if name in root.at(written, block).fields]
