"""The base of every block of settings: frozen, strict, and checked as a whole."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Any, ClassVar, Self, TypeAlias, TypeVar

from pydantic import AfterValidator, BaseModel, ConfigDict, model_validator

from wattworth.core.errors import Problem, refuse

T = TypeVar("T")


class Settings(BaseModel):
    """A block of a scenario. A docstring under each field feeds the schema and the reference.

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
            if owners and getattr(self, option) != type(self).model_fields[option].default:
                yield Problem(f"is read only beside {owners}.", f"Remove it, or give {owners}.", option)


def _by_name(blocks: dict[str, T]) -> dict[str, T]:
    for name in blocks:
        if "." in name or not name.strip():
            refuse(Problem(f"has an entry named {name!r}, which no dotted key can reach.", "Name it without dots."))
    return dict(sorted(blocks.items()))


Named: TypeAlias = Annotated[dict[str, T], AfterValidator(_by_name)]
"""Blocks under the user's own names, whose order means nothing. Use a plain dict where it does."""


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
        elif type(child) in (dict, tuple) or Settings in type(child).__mro__:
            found |= instances(kind, child, f"{prefix}{name}.")
    return found
