"""What the opening of a page asks of a result."""

from dataclasses import dataclass

import numpy as np

from wattworth.core.arrays import Floats
from wattworth.core.result import Result
from wattworth.core.text import Text
from wattworth.report.locales.messages import Locale

EVEN = 1e-5
"""An NPV within this share of the ledger's largest amount is zero, as at a break-even value."""


@dataclass(frozen=True)
class Facts:
    """A result's metrics, as numbers and in words."""

    result: Result
    locale: Locale

    def value(self, name: str) -> float | None:
        """None if the metric is null, or the model has no such metric."""
        return self.result.metrics[name].value if name in self.result.metrics else None

    def known(self, *names: str) -> bool:
        """Whether all of these have values."""
        return all(self.value(name) is not None for name in names)

    def words(self, name: str) -> str:
        """The value with its unit."""
        metric = self.result.metrics[name]
        return self.locale.quantity(metric.value or 0.0, metric.term.unit, self.result.currency)

    def differ(self, first: str, second: str) -> bool:
        """Whether both are known, and a reader would see two figures."""
        return self.known(first, second) and self.words(first) != self.words(second)

    def money(self, amount: float) -> str:
        """The size of an amount, for a sentence that says which way it goes."""
        return self.locale.quantity(abs(amount), "currency", self.result.currency)

    def notes(self, *names: str) -> list[Text]:
        """The notes of these metrics, each once."""
        metrics = (self.result.metrics[name] for name in names if name in self.result.metrics)
        return list(dict.fromkeys(metric.note for metric in metrics if metric.note))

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
    def values_power(self) -> bool:
        """Whether the NPV and paybacks hold a value put on power in outages, which is not money."""
        return self.differ("npv", "cash_npv")

    @property
    def payback_in_money(self) -> str:
        """The name of the payback that a bank account would show."""
        return "cash_payback_years" if self.values_power else "payback_years"

    @property
    def loss_in_money(self) -> str:
        """The name of the chance of a loss that a bank account would show."""
        apart = self.differ("loss_probability", "cash_loss_probability")
        return "cash_loss_probability" if apart else "loss_probability"

    def flows(self, *items: str) -> Floats:
        """The sum of these ledger items in each year. An item that the model lacks is zero."""
        chosen = (amounts for item, amounts in self.result.ledger.items() if item.name in items)
        return sum(chosen, np.zeros(len(self.rates) + 1))

    @property
    def npv(self) -> float:
        """The NPV, or zero if it is within rounding of that."""
        npv = self.value("npv") or 0.0
        largest = max((np.abs(amounts).max() for amounts in self.result.ledger.values()), default=0.0)
        return 0.0 if abs(npv) <= EVEN * largest else npv
