"""Words that reach a report, kept apart from their numbers so that they can be translated."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Literal, TypeAlias


@dataclass(frozen=True)
class Text:
    """An English `str.format` template and its values. `str()` gives the English sentence.

    What follows a line break in the template is advice to whoever wrote the scenario, which a client is spared.
    """

    template: str
    values: tuple[tuple[str, "Text | str | float"], ...] = ()

    def __str__(self) -> str:
        return with_advice(self.template).format(**dict(self.values))


def with_advice(template: str) -> str:
    """The whole of it, on one line."""
    return template.lstrip("\n").replace("\n", " ")


QUANTITY = "{value} {unit}"
"""The template of a setting's value, whose unit takes the form that follows the number."""

Label: TypeAlias = Text | str
"""A plain string is the user's own text, which is shown as typed."""


def say(template: str, /, **values: Text | str | float) -> Text:
    """Mark a message for the catalogue. The template must be a literal, so that a test can find it."""
    plain = {name: value.item() if hasattr(value, "item") else value for name, value in values.items()}
    return Text(template, tuple(plain.items()))


def quantity(value: float, unit: str) -> Text:
    """A value with all its figures, and its unit. A unit of money names its currency."""
    return Text(QUANTITY, (("value", float(value)), ("unit", unit)))


def sentences(first: Text, *others: Text) -> Text:
    """Several as one note. Each keeps its own translation."""
    return reduce(lambda a, b: Text("{first} {second}", (("first", a), ("second", b))), others, first)


def listed(labels: Sequence[Label]) -> Label:
    """The labels with commas between them."""
    return reduce(lambda a, b: Text("{first}, {second}", (("first", a), ("second", b))), labels) if labels else ""


@dataclass(frozen=True)
class Note:
    """Something that a result rests on: what was read, guessed or repaired, and whom to credit."""

    kind: Literal["read", "guess", "repair", "warning", "credit", "synthetic"]
    text: Text
    file: str = ""

    def __str__(self) -> str:
        return f"{self.file}: {self.text}" if self.file else str(self.text)


MONTHS = (
    say("Jan"), say("Feb"), say("Mar"), say("Apr"), say("May"), say("Jun"),
    say("Jul"), say("Aug"), say("Sep"), say("Oct"), say("Nov"), say("Dec"),
)  # fmt: skip
WEEKDAYS = say("Mon"), say("Tue"), say("Wed"), say("Thu"), say("Fri"), say("Sat"), say("Sun")
