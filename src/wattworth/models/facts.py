"""A result as its reader is told it: its metrics in words, and what they are beyond rounding."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from wattworth.core.arrays import Floats
from wattworth.core.catalogue import NPV, Term
from wattworth.core.result import Result
from wattworth.core.text import Label, Text, say

EVEN = 1e-5
"""An NPV within this share of the ledger's largest amount is zero, as at a break-even value."""


class Wording(Protocol):
    """The reader's language."""

    def text(self, label: Label) -> str:
        """A message with its values filled in."""

    def number(self, value: float, spec: str) -> str:
        """A number in a `format` specification."""

    def quantity(self, value: float, unit: str, currency: str) -> str:
        """A value and its unit."""


@dataclass(frozen=True)
class Facts:
    """A result, and the language in which it is told."""

    result: Result
    locale: Wording

    def value(self, term: Term) -> float | None:
        """None if the metric is null, or the scenario has no such metric."""
        return self.result.metrics[term.name].value if term.name in self.result.metrics else None

    def known(self, *terms: Term) -> bool:
        """Whether all of these have values."""
        return all(self.value(term) is not None for term in terms)

    def words(self, term: Term) -> str:
        """The value with its unit."""
        return self.locale.quantity(self.value(term) or 0.0, term.unit, self.result.currency)

    def differ(self, first: Term, second: Term) -> bool:
        """Whether both are known, and a reader would see two figures."""
        return self.known(first, second) and self.words(first) != self.words(second)

    def money(self, amount: float) -> str:
        """The size of an amount, for a sentence that says which way it goes."""
        return self.locale.quantity(abs(amount), "currency", self.result.currency)

    def notes(self, *terms: Term) -> list[Text]:
        """The notes of these metrics, each once."""
        metrics = filter(None, (self.result.metrics.get(term.name) for term in terms))
        return list(dict.fromkeys(metric.note for metric in metrics if metric.note))

    def said(self, name: str) -> list[Text]:
        """The sentence that the model has under this name in `Result.words`, if any."""
        return [text] if isinstance(text := self.result.words.get(name), Text) else []

    def flows(self, *items: Term) -> Floats:
        """The sum of these ledger items in each year. An item that the scenario lacks is zero."""
        chosen = (amounts for item, amounts in self.result.ledger.items() if item in items)
        return sum(chosen, np.zeros(len(self.rates) + 1))

    @property
    def rates(self) -> list[float]:
        """The discount rate of each operating year."""
        return list(np.asarray(self.result.discount_rates)[1:])

    @property
    def rate_range(self) -> list[str]:
        """The lowest and highest discount rate in words, or the only one."""
        ends = (min(self.rates), max(self.rates))
        return list(dict.fromkeys(self.locale.number(round(rate * 100, 2), "g") + "%" for rate in ends))

    @property
    def rate_words(self) -> Label:
        """That, or both."""
        low, *high = self.rate_range
        return say("{low} to {high}", low=low, high=high[0]) if high else low

    def beyond_rounding(self, term: Term) -> float:
        """An NPV, or zero if it is within rounding of that."""
        npv = self.value(term) or 0.0
        largest = max((np.abs(amounts).max() for amounts in self.result.ledger.values()), default=0.0)
        return 0.0 if abs(npv) <= EVEN * largest else npv

    @property
    def npv(self) -> float:
        """The model's own, likewise."""
        return self.beyond_rounding(NPV)
