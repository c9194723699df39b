"""Fields for numbers, as people type them."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from wattworth.app.forms.fields import FormField, Written, tidied, with_value
from wattworth.core.errors import Problem, RefusedError
from wattworth.core.quantities import Number, Share, Whole, shortest
from wattworth.core.text import Label, Text, say
from wattworth.scenario.structure import written_at

_ENDLESS = 1e6
_MAYBE_THOUSANDS = re.compile(r"([1-9]\d{0,2})[.,](\d{3})")


@dataclass(frozen=True)
class NumberField(FormField):
    """A number, with a point or a comma. A share is typed in percent."""

    widget = "number"

    is_small: bool = field(default=False, kw_only=True)
    """Whether a share under one percent is usual."""
    is_large: bool = field(default=False, kw_only=True)
    """Whether 1.250 is more likely a number of thousands."""

    @property
    def bounds(self) -> Number:
        """The declared ones."""
        assert self.declared.bounds is not None, self.key
        return self.declared.bounds

    @property
    def unit(self) -> str:
        """The declared one."""
        return "fraction" if isinstance(self.bounds, Share) else self.declared.unit.replace("currency", self.currency)

    @property
    def currency(self) -> str:
        """That of a bare number."""
        return str(self.scope.at("currency") or "")

    def spelt(self, value: Any) -> str:
        """In its unit."""
        if isinstance(value, bool) or not isinstance(value, int | float):
            return "" if isinstance(value, Mapping | list | tuple) else super().spelt(value).removesuffix("%")
        return shortest(float(Decimal(repr(value)) * 100) if self.unit == "fraction" else value)

    def read(self, text: str) -> Any:
        """A comma before three digits is a decimal one where thousands would be out of bounds."""
        sign = "%" * (self.unit == "fraction")
        text = text.removesuffix(sign).rstrip(" .,") or text
        if (either := _MAYBE_THOUSANDS.fullmatch(text)) and self.is_large:
            return text
        if either and (sign or int(either[1] + either[2]) > self.bounds.high):
            text = f"{either[1]}.{either[2]}"
        try:
            number = self.bounds.parse(text + sign)
        except RefusedError:
            return text + sign
        return f"{self.spelt(number)}%" if sign else int(number) if number % 1 == 0 else number

    def faults(self) -> Iterator[Problem]:
        """The fix gives the bounds in the field's own unit."""
        yield from (missing := list(super().faults()))
        if self.is_large and isinstance(self.value, str) and (either := _MAYBE_THOUSANDS.fullmatch(self.value)):
            other = shortest(round(float(f"{either[1]}.{either[2]}"), 2))
            fix = say("Write {one} or {other}.", one=either[1] + either[2], other=other)
            yield Problem(f"is {self.value}, which can be read in two ways.", str(fix), self.key, plain=fix)
            return
        try:
            if not (missing or self.is_locked or self.value is None):
                self.bounds.parse(self.value)
        except RefusedError as error:
            first = error.problems[0]
            yield Problem(first.what, first.fix, self.key, plain=first.plain or self._range())

    @property
    def doubt(self) -> Label:
        """A share may have been typed as a fraction."""
        if self.unit != "fraction" or self.is_small or not re.fullmatch(r"0\.\d*[1-9]", self.text):
            return ""
        return say(
            "This is {typed:g}%. For {meant:g}%, write that.", typed=float(self.text), meant=100 * float(self.text)
        )

    def _range(self) -> Text:
        scale = 100 if self.unit == "fraction" else 1
        low, high = self.bounds.low * scale, self.bounds.high * scale
        if high >= _ENDLESS and not low:
            return say("Write a number in digits, such as 12 or 95000.")
        if isinstance(self.bounds, Whole):
            return say("Write a whole number from {low:.0f} to {high:.0f}.", low=low, high=high)
        if self.bounds.open_low or self.bounds.open_high:
            return say("Write a number between {low:,.12g} and {high:,.12g}.", low=low, high=high)
        return say("Write a number from {low:,.12g} to {high:,.12g}.", low=low, high=high)


class MonthField(NumberField):
    """One of twelve values."""

    def typed(self, text: str) -> Written:
        """A list from the file may be too short."""
        whole, _, month = self.key.rpartition(".")
        values = given if isinstance(given := written_at(self.scope.data, whole), list) else []
        values = [*values, *[""] * (12 - len(values))]
        values[int(month)] = self.read(text) if (text := tidied(text)) else ""
        return with_value(self.scope.data, whole, values)
