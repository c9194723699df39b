"""The values that an analysis gives to a key."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Annotated, Any, TypeAlias, TypeVar

from pydantic import AfterValidator, Field, GetCoreSchemaHandler, GetJsonSchemaHandler
from pydantic_core import core_schema

from wattworth.core.errors import Problem, RefusedError, refuse
from wattworth.core.quantities import Share, describe, shortest

MAX_POINTS = 10_000_000
"""The most designs or draws of one analysis."""

T = TypeVar("T")

Value: TypeAlias = float | str | bool
_RANGE_KEYS = ("from", "to", "step")

ANY_NUMBER = Share(-1e15, 1e15)
"""A number or percentage, to be held to its key's own bounds later."""

AnyNumber: TypeAlias = Annotated[float, ANY_NUMBER]

Pair: TypeAlias = Annotated[tuple[AnyNumber, ...], Field(min_length=2, max_length=2)]

ByKey: TypeAlias = Annotated[dict[str, T], AfterValidator(lambda entries: dict(sorted(entries.items())))]
"""Entries under dotted keys or metrics' names. They are sorted, so that their written order changes no result."""


@dataclass(frozen=True)
class Values:
    """A list, or a range with both ends included. A range is counted without being written out."""

    listed: tuple[Value, ...] = ()
    span: tuple[float, float, float] | None = None

    @property
    def count(self) -> int:
        """How many values there are."""
        if self.span is None:
            return len(self.listed)
        start, end, step = self._exact
        return int(((end - start) / step).to_integral_value("ROUND_CEILING")) + 1

    def at(self, index: int) -> Value:
        """One value. A range is stepped in decimals, so that 0.1 and 0.2 give 0.3."""
        if self.span is None:
            return self.listed[index]
        start, end, step = self._exact
        return float(min(start + index * step, end))

    def __iter__(self) -> Iterator[Value]:
        return map(self.at, range(self.count))

    @property
    def _exact(self) -> list[Decimal]:
        return [Decimal(repr(number)) for number in self.span or ()]

    @classmethod
    def parse(cls, written: object) -> "Values":
        """Either written form."""
        if isinstance(written, Mapping) and sorted(written) == sorted(_RANGE_KEYS):
            start, end, step = (ANY_NUMBER.parse(written[key]) for key in _RANGE_KEYS)
            if step <= 0 or end < start:
                refuse(
                    Problem("is a range that never reaches its end.", "Put the lower end first, with a step above 0.")
                )
            return cls(span=(start, end, step))
        if not isinstance(written, list) or not written or any(not isinstance(v, int | float | str) for v in written):
            fix = "Write [1, 2, 5] or {from: 1, to: 10, step: 1}, under one dotted key such as pv.dc_kw."
            refuse(Problem(f"is {describe(written)}, but it must be a list of values or a range.", fix))
        listed = tuple(map(number_if_any, written))
        if len(set(listed)) < len(listed):
            refuse(Problem("lists a value twice.", "List each value once, and write decimals with a point."))
        return cls(listed)

    def dump(self) -> Any:
        """The written form."""
        return list(self.listed) if self.span is None else dict(zip(_RANGE_KEYS, self.span, strict=True))

    @classmethod
    def __get_pydantic_core_schema__(cls, source: Any, handler: GetCoreSchemaHandler) -> core_schema.CoreSchema:
        as_written = core_schema.plain_serializer_function_ser_schema(cls.dump)
        return core_schema.no_info_plain_validator_function(cls.parse, serialization=as_written)

    @classmethod
    def __get_pydantic_json_schema__(
        cls, schema: Any = None, handler: GetJsonSchemaHandler | None = None
    ) -> dict[str, Any]:
        ends = {key: {"type": ["number", "string"]} for key in _RANGE_KEYS}
        span = {"type": "object", "properties": ends, "required": list(_RANGE_KEYS), "additionalProperties": False}
        return {"anyOf": [{"type": "array", "minItems": 1}, span]}


def number_if_any(value: Any) -> Any:
    """A number or percentage as a float, and anything else as it is."""
    try:
        return ANY_NUMBER.parse(value)
    except RefusedError:
        return value


def value_text(value: Value) -> str:
    """A value as it stands in a scenario's name."""
    return shortest(value) if isinstance(value, float) else str(value).lower() if isinstance(value, bool) else value


def order_problems(ends: tuple[float, ...], key: str) -> Iterator[Problem]:
    """A range must be written from its low end to its high end."""
    if list(ends) != sorted(ends) or ends[0] == ends[-1]:
        yield Problem("does not rise from its first number to its last.", "Put the lowest first.", key)
