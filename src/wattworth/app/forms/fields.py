"""A field reads one setting of a file as text, and writes what was typed. Its declaration says the rest."""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property, lru_cache
from typing import Any, ClassVar, TypeAlias

from wattworth.core.calendar.clock import parse_clock
from wattworth.core.errors import Problem, RefusedError
from wattworth.core.quantities import Listed, Number
from wattworth.core.schedule import Schedule
from wattworth.core.settings import declaration_of
from wattworth.core.text import Label
from wattworth.scenario.labels import CHOICES, SWITCHES, unit_by_name, unit_of
from wattworth.scenario.structure import PROJECT, Shape, bounds_of, field_of, marks_in, written_at
from wattworth.scenario.validation import FILL_IN

Written: TypeAlias = dict[str, Any]

_HOURLY = {"model": {"kind": "prosumer"}}


def with_value(data: Written, key: str | Sequence[str], value: Any) -> Written:
    """A copy with a value at a dotted key. None removes the key, and any block that this leaves empty."""
    changed: Written = _with(data, key.split(".") if isinstance(key, str) else key, value)
    return changed


def _with(data: Any, path: Sequence[str], value: Any) -> Any:
    if not path:
        return value
    name, *rest = path
    if isinstance(data, list) and name.isdecimal() and int(name) < len(data):
        return [_with(each, rest, value) if place == int(name) else each for place, each in enumerate(data)]
    if value is None and not (isinstance(data, Mapping) and name in data):
        return data
    block = dict(data) if isinstance(data, Mapping) else {}
    block[name] = _with(block.get(name), rest, value)
    return {key: each for key, each in block.items() if not (key == name and value is None and each in (None, {}))}


@dataclass(frozen=True, eq=False)
class Scope:
    """One file as its form sees it."""

    name: str
    data: Written
    inherited: Mapping[str, Any] = field(default_factory=dict)
    """All that it extends."""
    aside: Written = field(default_factory=dict)
    """What options held when others were chosen, which comes back with them."""
    root: Shape = PROJECT

    def has(self, key: str) -> bool:
        """Whether the file itself gives a key."""
        return written_at(self.data, key) is not None

    def at(self, key: str) -> Any:
        """Its own value, or else the inherited one."""
        return written_at(self.data if self.has(key) else self.inherited, key)

    def names(self, key: str) -> list[str]:
        """Those of the file's own entries in a block."""
        return list(block) if isinstance(block := written_at(self.data, key), Mapping) else []

    @property
    def extends(self) -> list[Any]:
        """What it names under `extends`."""
        names = self.data.get("extends") or []
        return names if isinstance(names, list) else [names]


@dataclass(frozen=True)
class Declared:
    """What a setting's class says of it."""

    label: Label
    unit: str
    bounds: Number | None
    default: Any
    choices: tuple[str, ...]


@lru_cache(maxsize=2048)
def declared_at(root: Shape, key: str) -> Declared:
    """An entry of a list or a mapping has only bounds."""
    if (spec := field_of(_HOURLY, key, root)) is None:
        whole = field_of(_HOURLY, key.rpartition(".")[0], root)
        lists = (mark for mark in marks_in(whole and whole.annotation) if isinstance(mark, Listed))
        return Declared("", "", next((each.bounds for each in lists), bounds_of(_HOURLY, key, root)), None, ())
    declaration = declaration_of(spec)
    unit = unit_of(_HOURLY, key) if root is PROJECT else declaration.unit or unit_by_name(key)
    default = None if spec.is_required() or isinstance(spec.default, Schedule) else spec.default
    choices = tuple(mark for mark in marks_in(spec.annotation) if isinstance(mark, str))
    return Declared(declaration.label or "", unit, bounds_of(_HOURLY, key, root), default, choices)


@dataclass(frozen=True)
class FormField:
    """A line of text. Blank leaves the setting to its default, unless it is required."""

    widget: ClassVar[str] = "text"

    scope: Scope
    key: str
    own_label: Label = ""
    """For a newcomer, in place of the declared one."""
    _: KW_ONLY
    hint: Label = ""
    required: bool = False
    blank: str = ""
    """What counts while it is blank, where the declaration has no such value."""
    is_lazy: bool = False
    """Whether it is sent only once it is left, since each value may start a download."""

    @property
    def name(self) -> str:
        """By which the page knows it."""
        return f"{self.scope.name}:{self.key}"

    @cached_property
    def declared(self) -> Declared:
        """Its setting."""
        return declared_at(self.scope.root, self.key)

    @property
    def label(self) -> Label:
        """What stands before it."""
        return self.own_label or self.declared.label

    @property
    def unit(self) -> str:
        """As the catalogue writes it."""
        return ""

    @cached_property
    def value(self) -> Any:
        """What the file itself says."""
        return written_at(self.scope.data, self.key)

    @property
    def is_locked(self) -> bool:
        """Whether the file holds more than this field can show, such as a value for each year."""
        return isinstance(self.value, Mapping | list)

    @property
    def text(self) -> str:
        """What it holds, the same in every language."""
        return "" if self.is_locked else self.spelt(self.value)

    @property
    def default(self) -> str:
        """What counts while it is blank."""
        inherited = written_at(self.scope.inherited, self.key)
        return self.spelt(self.declared.default if inherited is None else inherited) or self.blank

    def spelt(self, value: Any) -> str:
        """A value as text."""
        return "" if value is None else str(value).lower() if isinstance(value, bool) else str(value)

    def read(self, text: str) -> Any:
        """Text as a value. What is wrong stays as it was typed."""
        return text

    def typed(self, text: str) -> Written:
        """The file with this text in the field."""
        text = tidied(text)
        return with_value(self.scope.data, self.key, self.read(text) if text else "" if self.required else None)

    @property
    def doubt(self) -> Label:
        """A remark on a value that is allowed, but may be a slip."""
        return ""

    def faults(self) -> Iterator[Problem]:
        """Those that show without the rest of the scenario."""
        if self.required and self.value in (None, ""):
            yield Problem("is missing.", "", self.key, plain=FILL_IN)

    def nearness(self, key: str) -> int:
        """How well a fault in a key belongs here. Zero if it does not."""
        if f"{key}.".startswith(f"{self.key}."):
            return 2 * len(self.key) + 1
        return 2 * len(key) - 1 if self.key.startswith(f"{key}.") and "." in key else 0


def tidied(text: str) -> str:
    """On one line, without what cannot be printed."""
    return " ".join("".join(c for c in " ".join(text.split()) if unicodedata.category(c)[0] != "C").split())


class DateField(FormField):
    """A day."""

    widget = "date"

    def spelt(self, value: Any) -> str:
        """As a browser wants it."""
        dotted = re.fullmatch(r"(\d\d?)\.(\d\d?)\.(\d{4})", text := super().spelt(value))
        return f"{dotted[3]}-{dotted[2]:0>2}-{dotted[1]:0>2}" if dotted else text


class ClockField(FormField):
    """A time of day."""

    def faults(self) -> Iterator[Problem]:
        """Also a blank one."""
        try:
            parse_clock(self.value)
        except RefusedError as error:
            yield error.problems[0].under(self.key)


class LinesField(FormField):
    """A few lines, kept as a list."""

    widget = "lines"
    is_locked = False

    def spelt(self, value: Any) -> str:
        """One under the other."""
        return "\n".join(map(str, value)) if isinstance(value, list) else super().spelt(value)

    def typed(self, text: str) -> Written:
        """Without blank lines."""
        return with_value(self.scope.data, self.key, [*filter(None, map(tidied, text.splitlines()))] or None)


class UploadField(FormField):
    """A file, which only an upload sets."""

    widget = "upload"

    def typed(self, text: str) -> Written:
        """A page can take the file away, but cannot name another."""
        return self.scope.data if text else super().typed("")


@dataclass(frozen=True)
class SelectField(FormField):
    """One of the values that the setting offers, or of those given here."""

    widget = "select"

    given: Mapping[str, Label] | None = field(default=None, kw_only=True)

    @property
    def choices(self) -> Mapping[str, Label]:
        """Their words, by their text. A value from the file is always among them."""
        known = dict(self.given or {name: CHOICES.get(name, name) for name in self.declared.choices} or SWITCHES)
        return known if self.text in known else {self.text: self.text or "–", **known}

    @property
    def text(self) -> str:
        """The default counts as chosen."""
        return super().text or self.default

    def read(self, text: str) -> Any:
        """Yes and no are no words."""
        return {"true": True, "false": False}.get(text, text)
