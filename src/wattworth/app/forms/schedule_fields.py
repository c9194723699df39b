"""Fields for the parts of a schedule. A schedule replaces an inherited one whole, so each part keeps the others."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from wattworth.app.forms.fields import Written, tidied, with_value
from wattworth.app.forms.number_fields import NumberField
from wattworth.core.quantities import Number
from wattworth.core.schedule import NUMERIC_OPTIONS
from wattworth.core.text import Label, say
from wattworth.scenario.structure import schedule_of, written_at

_CURRENCY = re.compile(r"(?P<USD>\$|usd|дол\w*\.?)|(?P<EUR>€|eur|євро)|(?P<UAH>₴|uah|грн\.?|грив\w*)", re.IGNORECASE)
_USUAL_TIMES = 4


def in_full(schedule: Any) -> Written:
    """Any written form as the mapping of its parts."""
    if isinstance(schedule, Mapping) and not all(map(str.isdecimal, schedule)):
        return dict(schedule)
    return {} if schedule is None else {"value": schedule}


class AmountField(NumberField):
    """The first year's value. An amount of money may name its currency, as in 4400 USD or $4400."""

    widget = "amount"

    @cached_property
    def _own(self) -> Written:
        return in_full(written_at(self.scope.data, self.key))

    @cached_property
    def _inherited(self) -> Written:
        return in_full(written_at(self.scope.inherited, self.key))

    @property
    def currency(self) -> str:
        """That of a bare number, which is the default's."""
        return str(self._inherited.get("currency") or super().currency)

    @cached_property
    def value(self) -> Any:
        """Without its currency and growth."""
        return self._own.get("value")

    @property
    def is_locked(self) -> bool:
        """A scale or a base year would make the first year's value another."""
        return super().is_locked or bool({"file", "scale", "base_year"} & self._own.keys())

    @property
    def text(self) -> str:
        """With its currency, if that is another."""
        text, currency = super().text, self._own.get("currency") or self.scope.at("currency")
        is_money = "currency" in self.declared.unit
        return f"{text} {currency}" if text and is_money and currency != self.currency else text

    @property
    def default(self) -> str:
        """Of a value for each year, that of the first."""
        value = self._inherited.get("value")
        if isinstance(value, Mapping):
            with suppress(ValueError, TypeError):
                value = value[max((year for year in value if int(year) <= self.scope.at("start_year")), key=int)]
        return self.spelt(value)

    @property
    def doubt(self) -> Label:
        """It may be in another unit or currency than its field."""
        with suppress(ValueError):
            if "currency" in self.declared.unit and float(self.text) > _USUAL_TIMES * float(self.default):
                return say(
                    "This is far above the usual {usual:g}. Check its unit and currency.", usual=float(self.default)
                )
        return super().doubt

    def typed(self, text: str) -> Written:
        """Any growth stays."""
        text, currency = tidied(text), self.currency
        if "currency" in self.declared.unit and (named := _CURRENCY.search(text)):
            text, currency = _CURRENCY.sub("", text, 1).strip(), str(named.lastgroup)
        if not text and not self.required:
            return with_value(self.scope.data, self.key, None)
        parts = self._own | {"value": text and self.read(text)}
        if currency != self.scope.at("currency") or "currency" in parts:
            parts = with_value(parts, "currency", None if currency == self.scope.at("currency") else currency)
        return with_value(self.scope.data, self.key, parts if len(parts) > 1 else parts["value"])


@dataclass(frozen=True)
class GrowthField(NumberField):
    """Its key ends in `growth_rate`."""

    followers: tuple[str, ...] = field(default=(), kw_only=True)
    """Other prices that grow with it, unless they have been set apart."""

    @property
    def bounds(self) -> Number:
        """Those of every schedule."""
        return NUMERIC_OPTIONS["growth_rate"]

    @property
    def default(self) -> str:
        """None, unless it is inherited."""
        return super().default or "0"

    def is_followed_by(self, price: str) -> bool:
        """Whether the price at that key grows alike."""
        other = GrowthField(self.scope, f"{price}.growth_rate")
        return (other.text or other.default) == (self.text or self.default)

    def typed(self, text: str) -> Written:
        """An inherited schedule is first written out."""
        data, rate = self.scope.data, self.read(text) if (text := tidied(text)) else 0
        for price in (self.key.rpartition(".")[0], *filter(self.is_followed_by, self.followers)):
            whole = in_full(self.scope.at(price)) if schedule_of({}, price) else in_full(written_at(data, price))
            data = with_value(data, price, whole | {"growth_rate": rate})
        return data
