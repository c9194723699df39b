"""The appraisal of one scenario, and those of many designs as columns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from wattworth.core.arrays import Floats, Ints
from wattworth.core.catalogue import LOAN_AMOUNT, Term
from wattworth.core.charts import Chart
from wattworth.core.schedule import Horizon
from wattworth.core.text import Label, Note, Text
from wattworth.core.workings import Working

ENERGY_ONLY = "energy"
"""The model's name in results, for a scenario that has none."""

Columns: TypeAlias = Mapping[Term, NDArray[Any]]
"""A table: equally long arrays, each under its term."""


def project_items(ledger: Mapping[Term, Floats]) -> dict[Term, Floats]:
    """The ledger of the project itself, without the owner's loan and valuations."""
    return {item: amounts for item, amounts in ledger.items() if not item.owners_only}


def cash_items(ledger: Mapping[Term, Floats]) -> dict[Term, Floats]:
    """The ledger without the owner's valuations."""
    return {item: amounts for item, amounts in ledger.items() if not item.is_valuation}


def is_valued(ledger: Mapping[Term, Floats]) -> bool:
    """Whether it counts anything that is not money."""
    return any(item.is_valuation and amounts.any() for item, amounts in ledger.items())


def is_financed_or_valued(ledger: Mapping[Term, Floats]) -> bool:
    """Whether the owner's cash flow differs from the project's."""
    return any(item.owners_only and amounts.any() for item, amounts in ledger.items())


@dataclass(frozen=True)
class Metric:
    """A value, or None with the reason in its note."""

    term: Term
    value: float | None
    note: Text | None = None


@dataclass(frozen=True)
class LineItem:
    """A part of the capex."""

    label: Label
    count: float
    amount: float
    """What they all cost."""


@dataclass(frozen=True)
class Result:
    """Everything that is known of one scenario. It holds no name, so equal scenarios share it."""

    model: str
    currency: str
    start_year: int | None
    metrics: Mapping[str, Metric]
    ledger: Mapping[Term, Floats] = field(default_factory=dict)
    """Each item in years 0 to T. Inflows are positive."""
    discount_rates: Floats | None = None
    """The rate of each year 0 to T, of which the first is not used."""
    tables: Mapping[str, Columns] = field(default_factory=dict)
    """By the stem of their files: `hourly`, `monthly`, `yearly`, and an analysis's `designs` or `draws`."""
    charts: tuple[Chart, ...] = ()
    notes: tuple[Note, ...] = ()
    words: Mapping[str, Label] = field(default_factory=dict)
    """What the model's headline has to say of the settings, under names of its own."""
    workings: tuple[Working, ...] = ()
    construction_years: int = 0
    """How many of the ledger's years come before `start_year`, after year 0."""
    line_items: tuple[LineItem, ...] = ()

    @property
    def has_loan(self) -> bool:
        """Whether the NPV, IRR and paybacks are those of an owner who borrows."""
        loan = self.metrics.get(LOAN_AMOUNT.name)
        return bool(loan and loan.value)


@dataclass(frozen=True)
class DesignResults:
    """Designs of one model, currency and span of years. The first axis of every array is the design."""

    model: str
    currency: str
    start_year: int | None
    values: Mapping[Term, Floats]
    """Each metric, with NaN where it is null."""
    remarks: Mapping[str, Mapping[int, Text]]
    """The metrics' notes, by metric name and design."""
    ledger: Mapping[Term, Floats]
    discount_rates: Floats | None
    notes: tuple[Note, ...]
    construction_years: int = 0

    @property
    def calendar_years(self) -> Ints:
        """That of each year of the ledger. Year 0 is the start of year 1."""
        years = np.asarray(self.discount_rates).shape[-1] - 1
        return Horizon((self.start_year or 0) - self.construction_years, years, self.currency).calendar_years

    @classmethod
    def of(cls, result: Result) -> "DesignResults":
        """A single result, without its tables and charts."""
        metrics = result.metrics.values()
        return cls(
            result.model,
            result.currency,
            result.start_year,
            {metric.term: np.array([metric.value], dtype=np.float64) for metric in metrics},
            {metric.term.name: {0: metric.note} for metric in metrics if metric.note},
            {item: amounts[np.newaxis] for item, amounts in result.ledger.items()},
            None if result.discount_rates is None else result.discount_rates[np.newaxis],
            result.notes,
            result.construction_years,
        )

    def result(self, design: int, tables: Mapping[str, Columns], charts: tuple[Chart, ...]) -> Result:
        """One design, with the detail that was worked out for it."""
        metrics = {
            term.name: Metric(
                term,
                None if np.isnan(values[design]) else float(values[design]),
                self.remarks.get(term.name, {}).get(design),
            )
            for term, values in self.values.items()
        }
        ledger = {item: amounts[design] for item, amounts in self.ledger.items()}
        rates = None if self.discount_rates is None else self.discount_rates[design]
        known = self.model, self.currency, self.start_year, metrics, ledger, rates, tables, charts, self.notes
        return Result(*known, construction_years=self.construction_years)
