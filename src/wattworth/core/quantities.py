"""Numbers and lists of numbers with plausible bounds, for use as `Annotated[float, Number(0, 90)]`."""

import math
import re
from dataclasses import dataclass
from decimal import Decimal
from numbers import Real
from typing import Annotated, Any, TypeAlias

from pydantic import Field, GetCoreSchemaHandler, GetJsonSchemaHandler
from pydantic_core import core_schema

from wattworth.core.errors import Problem, RefusedError, refuse
from wattworth.core.text import Text, say

MJ_PER_KWH = 3.6

_TYPED = re.compile(r"[-+]?(\d{1,3}( \d{3})+|\d*)([.,]\d+)?([eE][-+]?\d{1,3})?")
_COMMA_OF_EITHER_KIND = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")


def shortest(value: float) -> str:
    """A number as a person writes it: 5, not 5.0, and 0.3, not 0.30000000000000004."""
    return f"{value + 0.0:.15g}"


def in_watts(kilowatts: float) -> Text:
    """The fix for a power that is a thousand times too large."""
    return say("If that is in W, write {power:g}.", power=kilowatts / 1000)


@dataclass(frozen=True)
class Number:
    """A finite number from `low` to `high`. An open end is itself left out."""

    low: float
    high: float
    open_low: bool = False
    open_high: bool = False

    def holds(self, value: Any) -> Any:
        """Whether a number, or each number of an array, lies within the bounds."""
        above = value > self.low if self.open_low else value >= self.low
        return above & (value < self.high if self.open_high else value <= self.high)

    @property
    def range(self) -> str:
        """The bounds in words."""
        low, high = (f"{end:,.15g}" if abs(end) >= 1e4 else shortest(end) for end in (self.low, self.high))
        if not (self.open_low or self.open_high):
            return f"between {low} and {high}"
        return f"{'above' if self.open_low else 'at least'} {low} and {'below' if self.open_high else 'at most'} {high}"

    def parse(self, written: object) -> float:
        """The number that was written, if it is within bounds."""
        value = self._read(written)
        if not Number.holds(self, value):
            shown = written if isinstance(written, str) else shortest(value)
            refuse(Problem(f"is {shown}, but it must be {self.range}.", self._fix(value)))
        return value

    def _read(self, written: object) -> float:
        if type(written) is float:
            return written
        if isinstance(written, Real) and not isinstance(written, bool):
            return math.inf if isinstance(written, int) and abs(written) > 1e300 else float(written)
        if not isinstance(written, str):
            refuse(Problem(f"is {describe(written)}, but it must be a number.", f"Write one number {self.range}."))
        text = " ".join(written.replace("\N{MINUS SIGN}", "-").split())
        if _COMMA_OF_EITHER_KIND.fullmatch(text):
            either = say("Write {one} or {other}.", one=text.replace(",", ""), other=text.replace(",", "."))
            refuse(Problem(f"is {text}, where the comma could mark thousands or decimals.", str(either), plain=either))
        if not (_TYPED.fullmatch(text) and re.match(r"[-+]?[.,]?\d", text)):
            refuse(Problem(f"is {written!r}, but it must be a number.", f"Write a number {self.range}, with no unit."))
        return float(text.replace(" ", "").replace(",", "."))

    def _fix(self, value: float) -> str:
        return "Check its unit, and write a value in that range."

    def json_schema(self) -> dict[str, Any]:
        """What an editor should accept."""
        return {
            "type": "number",
            "exclusiveMinimum" if self.open_low else "minimum": self.low,
            "exclusiveMaximum" if self.open_high else "maximum": self.high,
        }

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> core_schema.CoreSchema:
        return core_schema.no_info_plain_validator_function(self.parse)

    def __get_pydantic_json_schema__(self, schema: Any, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        return self.json_schema()


@dataclass(frozen=True)
class Share(Number):
    """A rate or share, written as a fraction or as `7%`."""

    low: float = 0
    high: float = 1

    def _read(self, written: object) -> float:
        if isinstance(written, str) and written.strip().endswith("%"):
            # Through Decimal, so that 14.08% and 0.1408 are the same float and share their results.
            return float(Decimal(repr(super()._read(written.strip()[:-1]))) / 100)
        return super()._read(written)

    def _fix(self, value: float) -> str:
        if self.holds(value / 100):
            return f"Write {shortest(value / 100)} or {shortest(value)}%."
        return f"Write a fraction in that range, or {shortest(self.low * 100)}% to {shortest(self.high * 100)}%."

    def json_schema(self) -> dict[str, Any]:
        """What an editor should accept."""
        return {"anyOf": [super().json_schema(), {"type": "string", "pattern": r"^[-+]?[\d.,]+ ?%$"}]}


@dataclass(frozen=True)
class Whole(Number):
    """A whole number."""

    def holds(self, value: Any) -> Any:
        """Whether a number, or each number of an array, is whole and lies within the bounds."""
        return super().holds(value) & (value % 1 == 0)

    def parse(self, written: object) -> int:
        """The whole number that was written, if it is within bounds."""
        value = super().parse(written)
        if not value.is_integer():
            either = f"Write {math.floor(value)} or {math.ceil(value)}."
            refuse(Problem(f"is {shortest(value)}, but it must be a whole number.", either))
        return int(value)

    def json_schema(self) -> dict[str, Any]:
        """What an editor should accept."""
        return super().json_schema() | {"type": "integer"}


def describe(written: object) -> str:
    """A wrong value as a message shows it."""
    if isinstance(written, dict):
        return "a mapping"
    if isinstance(written, list | tuple):
        return "a list"
    if written is None:
        return "empty"
    return str(written).lower() if isinstance(written, bool) else str(written)[:80]


Fraction: TypeAlias = Annotated[float, Share()]
Efficiency: TypeAlias = Annotated[float, Share(0.1, 1)]
Losses: TypeAlias = Annotated[float, Share(0, 0.9)]
Decay: TypeAlias = Annotated[float, Share(0, 0.1)]
Year: TypeAlias = Annotated[int, Whole(1900, 2200)]
Years: TypeAlias = Annotated[int, Whole(1, 100)]
Month: TypeAlias = Annotated[int, Whole(1, 12)]
MonthNumbers: TypeAlias = Annotated[tuple[Month, ...], Field(min_length=1)]
Kilowatts: TypeAlias = Annotated[float, Number(0, 1e7)]
KilowattHours: TypeAlias = Annotated[float, Number(0, 1e11)]
Seed: TypeAlias = Annotated[int, Whole(0, 2**32 - 1)]


@dataclass(frozen=True)
class Listed:
    """A list of exactly `count` numbers within `bounds`. With `or_one`, a single number stands for them all."""

    bounds: Number
    count: int = 12
    order: str = "one for each month from January"
    or_one: bool = False

    def parse(self, written: object) -> tuple[float, ...]:
        """The numbers that were written, with every fault among them reported."""
        fix = f"Write a list of {self.count} numbers, {self.order}."
        if not isinstance(written, list | tuple):
            if self.or_one:
                return (self.bounds.parse(written),) * self.count
            refuse(Problem(f"is {describe(written)}, but it must be a list.", fix))
        if len(written) != self.count:
            refuse(Problem(f"has {len(written)} values, but it needs {self.count}.", fix))
        values: list[float] = []
        problems: list[Problem] = []
        for index, entry in enumerate(written):
            try:
                values.append(self.bounds.parse(entry))
            except RefusedError as error:
                problems.extend(problem.under(str(index)) for problem in error.problems)
        if problems:
            refuse(*problems)
        return tuple(values)

    def json_schema(self) -> dict[str, Any]:
        """What an editor should accept."""
        one = self.bounds.json_schema()
        several = {"type": "array", "items": one, "minItems": self.count, "maxItems": self.count}
        return {"anyOf": [one, several]} if self.or_one else several

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> core_schema.CoreSchema:
        return core_schema.no_info_plain_validator_function(self.parse)

    def __get_pydantic_json_schema__(self, schema: Any, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        return self.json_schema()


MonthlyShares: TypeAlias = Annotated[tuple[float, ...], Listed(Share(), or_one=True)]
MonthlyEnergy: TypeAlias = Annotated[tuple[float, ...], Listed(Number(0, 1e10))]
