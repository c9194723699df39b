"""Fields that choose between presets or ways of describing something, and the groups in which fields stand."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import count
from typing import Any

from wattworth.app.forms.fields import FormField, Scope, Written, tidied, with_value
from wattworth.core.text import Label, say
from wattworth.scenario.config_folder import preset_shelf
from wattworth.scenario.layers import About
from wattworth.scenario.structure import written_at

ON, OFF = "true", "false"


def preset(name: str) -> str:
    """The full name of a Ukrainian one."""
    return f"ukraine/{name}"


def preset_value(name: str, key: str) -> Any:
    """What it gives a dotted key."""
    return written_at(preset_shelf()[preset(name)]().data, key)


@dataclass(frozen=True)
class Option:
    """A file has chosen it if it extends all its `presets`, and gives any of its `signs`."""

    label: Label
    presets: tuple[str, ...] = ()
    values: Mapping[str, Any] = field(default_factory=dict)
    """What it starts with, by dotted key."""
    signs: tuple[str, ...] = ()
    brings: tuple[str, ...] = ()
    """Further presets that it starts with."""


@dataclass(frozen=True)
class Picker(FormField):
    """Its key is only its name. Without any of its keys or presets, a file has chosen the first option."""

    widget = "select"
    is_locked = False

    options: Mapping[str, Option] = field(default_factory=dict)
    keys: tuple[str, ...] = ()
    """Those that belong to the chosen option, and go with it."""
    dependents: tuple[str, ...] = ()
    """Presets of other fields that do so too."""

    @cached_property
    def presets(self) -> set[str]:
        """All that it may add or take away."""
        own = (name for option in self.options.values() for name in (*option.presets, *option.brings))
        return set(map(preset, (*own, *self.dependents)))

    @cached_property
    def _extended(self) -> list[str]:
        return [name for name in self.scope.extends if isinstance(name, str) and name in self.presets]

    @cached_property
    def text(self) -> str:
        """The name of the chosen option, or nothing if the file has its own way."""
        fitting = [
            name
            for name, option in self.options.items()
            if (option.presets or option.signs)
            and all(preset(each) in self._extended for each in option.presets)
            and (not option.signs or any(map(self.scope.has, option.signs)))
        ]
        if fitting:
            return max(fitting, key=lambda name: len(self.options[name].presets))
        return "" if self._extended or any(map(self.scope.has, self.keys)) else next(iter(self.options))

    @property
    def choices(self) -> Mapping[str, Label]:
        """Their words, by their names."""
        own = {"": say("As written in the file")} if not self.text or "" in self.scope.aside.get(self.key, ()) else {}
        return own | {name: option.label for name, option in self.options.items()}

    @property
    def abouts(self) -> list[About]:
        """What the chosen presets say of themselves."""
        names = self.options[self.text].presets if self.text else ()
        return [about for name in names if (about := preset_shelf()[preset(name)]().about)]

    def typed(self, text: str) -> Written:
        """What the last option held is put aside, so going back to it loses nothing."""
        if text == self.text or text not in self.choices:
            return self.scope.data
        data, aside = self.scope.data, self.scope.aside.setdefault(self.key, {})
        held = {key: written_at(data, key) for key in self.keys if self.scope.has(key)}
        aside[self.text] = {"presets": self._extended, "values": held}
        if (start := aside.pop(text, None)) is None:
            option = self.options[text]
            start = {"presets": list(map(preset, (*option.presets, *option.brings))), "values": option.values}
        for key, value in (*((key, None) for key in self.keys), *start["values"].items()):
            data = with_value(data, key, value)
        extends = [*(name for name in self.scope.extends if name not in self._extended), *start["presets"]]
        return data if extends == self.scope.extends else with_value(data, "extends", extends or None)

    def nearness(self, key: str) -> int:
        """It takes the faults in its keys that no field within them takes."""
        return max((2 * len(own) for own in self.keys if f"{key}.".startswith(f"{own}.")), default=0)


class Tick(Picker):
    """Something that is there or not."""

    widget = "tick"

    @classmethod
    def of(cls, scope: Scope, key: str, label: Label, value: Any, *presets: str, hint: Label = "") -> "Tick":
        """For the block at a key, which starts with this value."""
        options = {OFF: Option(""), ON: Option("", (), {key: value}, (key,), presets)}
        return cls(scope, key, label, options, (key,), hint=hint)

    @property
    def is_on(self) -> bool:
        """Whether it is ticked."""
        return self.text == ON


@dataclass(frozen=True)
class RowButton(FormField):
    """Adds an entry to a block, or without one removes it."""

    widget = "button"
    is_locked = False
    text = default = ""

    entry: Mapping[str, Any] | None = None

    @property
    def name(self) -> str:
        """A second click on one that adds does not remove."""
        return f"{super().name}:{'add' if self.entry else 'remove'}"

    @classmethod
    def adding(cls, scope: Scope, block: str, stem: str, label: Label, entry: Mapping[str, Any]) -> "RowButton":
        """Under the first free name."""
        return cls(scope, next(key for n in count(1) if not scope.at(key := f"{block}.{stem}-{n}")), label, entry)

    def typed(self, text: str) -> Written:
        """Whatever the text."""
        return with_value(self.scope.data, self.key, self.entry)

    def nearness(self, key: str) -> int:
        """No fault is its own."""
        return 0


class RowNamer(RowButton):
    """Adds an entry under a name that is typed."""

    widget = "text"

    def typed(self, text: str) -> Written:
        """A name cannot hold a dot."""
        name = tidied(text.replace(".", " "))[:40].strip()
        if not name or name in self.scope.names(self.key):
            return self.scope.data
        return with_value(self.scope.data, f"{self.key}.{name}", self.entry)


@dataclass(frozen=True)
class FieldGroup:
    """Fields under one heading."""

    name: str
    title: Label
    members: Sequence["FormField | FieldGroup"]
    layout: str = "grid"
    """`grid`, `row`, `months`, `buttons`, `town`, or `more` for one that is folded."""
    hint: Label = ""

    def __iter__(self) -> Iterator[FormField]:
        for member in self.members:
            yield from member if isinstance(member, FieldGroup) else [member]


def rows_of(scope: Scope, block: str) -> Iterator[tuple[str, str, list[RowButton]]]:
    """Each entry's name and key, and a button that removes it unless it is the only one."""
    names = scope.names(block)
    for name in (name for name in names if "." not in name):
        yield name, f"{block}.{name}", [RowButton(scope, f"{block}.{name}", say("Remove"))] * (len(names) > 1)
