"""The base of every block of settings, and the one declaration of each setting."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from enum import Flag, auto
from functools import cache
from typing import Annotated, Any, ClassVar, Literal, Self, TypeAlias, TypeVar, get_args, get_origin

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, model_validator
from pydantic.fields import FieldInfo

from wattworth.core.errors import Problem, refuse
from wattworth.core.text import Label, Text

T = TypeVar("T")


class Role(Flag):
    """What a setting is about. Rules ask for a role, so that none keeps its own list of keys."""

    NONE = 0
    SIZE = auto()
    """It says what is installed, and how much."""
    PURCHASE = auto()
    UPKEEP = auto()
    FUEL = auto()
    LIFE = auto()
    AGEING = auto()
    TAX = auto()
    EXISTING = auto()
    ON_GRID = auto()
    """It steers equipment only while there is a grid."""
    BASELINE = auto()
    """It is what is wanted, or what that costs with nothing built, so the scenarios of a group agree on it."""
    CLIENT = auto()
    """It is the client's own, whatever is bought, so the offers of a proposal agree on it too."""
    DOWNLOAD = auto()
    """It decides which weather is downloaded."""


@dataclass(frozen=True)
class Omission:
    """What is left out while a setting is zero or off, unless one with the same words beside it is set."""

    words: Label
    when: Literal["always", "appraised", "new", "buying", "off_grid", "unserved"] = "appraised"
    """With a model or without; with one; for new equipment; for energy bought; off the grid; if load goes unserved."""


@dataclass(frozen=True)
class Declaration:
    """All that is known of a setting besides its type, bounds, default and docstring."""

    label: Text | None = None
    """One that starts in lower case reads after that of its block, as in "Battery: fixed cost"."""
    varies: bool = False
    """Whether designs may differ in it within one call. No rule but its own bounds may then depend on its value."""
    unit: str | None = None
    """For a name that does not end in its unit."""
    role: Role = Role.NONE
    omitted: Omission | None = None

    def __call__(self, schema: dict[str, Any]) -> None:
        """Give the JSON schema its title."""
        schema["title"] = str(self.label)


UNDECLARED = Declaration()


def setting(
    label: Text,
    default: Any = ...,
    *,
    varies: bool = False,
    unit: str | None = None,
    role: Role = Role.NONE,
    omitted: Omission | None = None,
    alias: str | None = None,
) -> Any:
    """Declare a field of a block. Without a default it is required. See `Declaration`."""
    return Field(default, alias=alias, json_schema_extra=Declaration(label, varies, unit, role, omitted))


def declaration_of(spec: FieldInfo) -> Declaration:
    """A field may also be a plain one, as in a model from outside the package."""
    return spec.json_schema_extra if isinstance(spec.json_schema_extra, Declaration) else UNDECLARED


class Settings(BaseModel):
    """A block of a scenario. Each field is a `setting`, whose docstring feeds the schema and the reference.

    `dump()` must validate again to an equal block, since that is how settings reach a job.
    """

    model_config = ConfigDict(
        frozen=True, extra="forbid", defer_build=True, serialize_by_alias=True, coerce_numbers_to_str=True
    )

    sources: ClassVar[Mapping[str, tuple[str, ...]]] = {}
    """Keys that exclude each other, each with its options. Under `extends` a new one displaces the old."""

    replaces_whole: ClassVar[bool] = False
    """Whether `extends` replaces the block instead of merging it, as for a series."""

    def problems(self) -> Iterator[Problem]:
        """Faults between fields that are each valid, with keys counted from this block."""
        return iter(())

    def dump(self) -> dict[str, Any]:
        """The canonical JSON form: no defaults, no paths, and one order of keys."""
        return self.model_dump(mode="json", exclude_defaults=True)

    def at(self, key: str) -> Any:
        """The value at a dotted key, or None if it or its block is left out. Raises KeyError for an unknown key."""
        if (value := lookup(self, key)) is not None:
            return value
        parts, block, depth = key.split("."), self, 0
        while (inner := lookup(self, ".".join(parts[: depth + 1]))) is not None:
            block, depth = inner, depth + 1
        if not _declares(type(block), parts[depth:]):
            raise KeyError(f"{key} is not a setting of this scenario.")
        return None

    @classmethod
    @cache
    def keys_with(cls, role: Role, under: str = "") -> tuple[str, ...]:
        """The keys of this block that have any of these roles, counted from the dotted key `under`."""
        names = (name for name, spec in cls.model_fields.items() if declaration_of(spec).role & role)
        return tuple(f"{under}.{name}" if under else name for name in names)

    def changed(self, *keys: str) -> list[str]:
        """Those of the keys that are not at their defaults."""
        return [key for key in keys if getattr(self, key) != type(self).model_fields[key].default]

    @model_validator(mode="after")
    def _hold_together(self) -> Self:
        if found := [*self._source_problems()] or [*self.problems()]:
            refuse(*found)
        return self

    def _source_problems(self) -> Iterator[Problem]:
        if not self.sources:
            return
        chosen = [source for source in self.sources if getattr(self, source) is not None]
        if len(chosen) > 1:
            yield Problem(f"cannot be given together with {chosen[0]}.", "Keep one of them.", chosen[1])
            return
        allowed = self.sources[chosen[0]] if chosen else ()
        for option in sorted(self.model_fields_set.difference(allowed)):
            owners = " or ".join(source for source, options in self.sources.items() if option in options)
            if owners and self.changed(option):
                yield Problem(f"is read only beside {owners}.", f"Remove it, or give {owners}.", option)


def _declares(annotation: Any, path: list[str]) -> bool:
    if not path:
        return True
    if isinstance(annotation, type) and issubclass(annotation, Settings):
        return path[0] in annotation.model_fields and _declares(annotation.model_fields[path[0]].annotation, path[1:])
    return get_origin(annotation) not in (dict, tuple) and any(_declares(each, path) for each in get_args(annotation))


def _reachable(blocks: dict[str, T]) -> dict[str, T]:
    for name in blocks:
        if "." in name or not name.strip():
            refuse(Problem(f"has an entry named {name!r}, which no dotted key can reach.", "Name it without dots."))
    return blocks


def _by_name(blocks: dict[str, T]) -> dict[str, T]:
    return dict(sorted(_reachable(blocks).items()))


Named: TypeAlias = Annotated[dict[str, T], AfterValidator(_by_name)]
"""Blocks under the user's own names, whose order means nothing."""
InOrder: TypeAlias = Annotated[dict[str, T], AfterValidator(_reachable)]
"""The same, where it does."""


def lookup(settings: Settings, key: str) -> Any:
    """The value at a dotted key, or None if it or a block on the way is absent."""
    value: Any = settings
    for part in key.split("."):
        if isinstance(value, dict):
            value = value.get(part)
        elif isinstance(value, tuple):
            value = value[int(part)] if part.isdecimal() and int(part) < len(value) else None
        else:
            value = getattr(value, part, None)
    return value


def leaves(value: Any, key: str = "") -> Iterator[tuple[str, Any]]:
    """Each setting that is not itself a block, under its dotted key. A list of numbers is one setting."""
    if isinstance(value, Settings):
        children: Any = ((spec.alias or name, getattr(value, name)) for name, spec in type(value).model_fields.items())
    elif isinstance(value, dict) and value:
        children = value.items()
    elif isinstance(value, tuple) and any(isinstance(entry, Settings) for entry in value):
        children = enumerate(value)
    else:
        yield key, value
        return
    for name, child in children:
        yield from leaves(child, f"{key}.{name}" if key else str(name))


def instances(kind: type[T], value: Any, prefix: str = "") -> dict[str, T]:
    """The settings of one type, by their dotted keys. This is far quicker than `leaves`."""
    found: dict[str, T] = {}
    children = enumerate(value) if type(value) is tuple else (value if type(value) is dict else vars(value)).items()
    for name, child in children:
        if type(child) is kind:
            found[f"{prefix}{name}"] = child
        elif child and (type(child) in (dict, tuple) or Settings in type(child).__mro__):
            found |= instances(kind, child, f"{prefix}{name}.")
    return found
