"""The owner's money alone: what is paid at the start, when it is back, and what is left, also at other prices.

Amounts are by design and year of the ledger.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np

from wattworth.billing.settings import PriceLevel, TariffSettings
from wattworth.core import catalogue as shared
from wattworth.core.arrays import Floats
from wattworth.core.catalogue import Term
from wattworth.core.charts import YEAR_AXIS, Axis, Bars, Chart, Layer, Level, Line
from wattworth.core.noted import ExplainedValue
from wattworth.core.result import cash_items
from wattworth.core.schedule import Schedule
from wattworth.core.settings import instances
from wattworth.core.text import say
from wattworth.finance.discounting import discount_factors, present_value
from wattworth.finance.loans import owing_at
from wattworth.finance.returns import payback
from wattworth.models.case import Case
from wattworth.models.prosumer import terms
from wattworth.models.prosumer.ledger import Books, books
from wattworth.models.prosumer.settings import ProsumerSettings
from wattworth.models.prosumer.situations import Situation, situations

Metrics: TypeAlias = dict[Term, Floats | ExplainedValue]


@dataclass(frozen=True)
class Savings:
    """A ledger without the value put on power in outages."""

    books: Books
    currency: str

    @cached_property
    def cash(self) -> Floats:
        """With any salvage."""
        return sum(cash_items(self.books.items).values(), np.zeros((1, 1)))

    @cached_property
    def cash_npv(self) -> Floats:
        """By design."""
        return present_value(self.cash, self.books.discount_rates)

    @cached_property
    def saved(self) -> Floats:
        """Without salvage, which nobody is paid unless the equipment is sold."""
        salvage = self.books.salvage
        return self.cash if salvage is None else self.cash - salvage

    @cached_property
    def net_of_debt(self) -> Floats:
        """Borrowing and repaying move no money here, and interest counts as it falls due."""
        owed = self.books.owed
        return self.saved if owed is None else self.saved - np.diff(owed, prepend=0.0)

    def metrics(self) -> Metrics:
        """Those that the ledger alone gives."""
        in_cash, items = payback(self.cash), self.books.items

        def in_year(year: int, chosen: tuple[Term, ...]) -> Floats:
            return sum((items[item][:, year] for item in chosen if item in items), np.zeros(1))

        optional = (
            (terms.FUEL_SAVING, 1 + self.books.construction_years, terms.FUEL_ITEMS),
            (terms.AVOIDED_OUTLAY, 0, terms.AVOIDED_ITEMS),
        )
        return {
            **{term: in_year(year, chosen) for term, year, chosen in optional if items.keys() & set(chosen)},
            terms.CASH_NPV: self.cash_npv,
            terms.CASH_PAYBACK: owing_at(in_cash, self.books.owed, self.currency),
            terms.DOWN_PAYMENT: self.books.capex - in_year(0, terms.AT_THE_START),
            terms.FULL_PAYBACK: in_cash if self.net_of_debt is self.cash else payback(self.net_of_debt),
            terms.NET_SAVINGS: np.cumsum(self.saved, axis=-1)[:, -1],
            terms.SAVINGS_TODAY: present_value(self.saved, self.books.discount_rates),
        }

    def chart(self) -> Chart:
        """A single design's cash flow. What is not cash has a line of its own."""
        cash, valued = self.cash[0], self.books.items[terms.OUTAGES_AVOIDED][0]
        years, discounted = np.arange(len(cash), dtype=np.float64), cash * discount_factors(self.books.discount_rates)
        layers: list[Layer] = [
            Bars(shared.NET.label, years, cash),
            Line(shared.CUMULATIVE.label, years, np.cumsum(cash)),
            Line(shared.CUMULATIVE_DISCOUNTED.label, years, np.cumsum(discounted[0])),
        ]
        if (owed := self.books.owed) is not None and owed.any():
            layers.append(Line(say("Cumulative, less the debt still owed"), years, np.cumsum(cash) - owed[0]))
        if valued.any():
            layers.append(Line(shared.valued(say("Cumulative")), years, np.cumsum(cash + valued)))
        return Chart("cash_flow", say("Cash flow"), YEAR_AXIS, Axis(say("Amount"), "currency"), (*layers, Level("", 0)))


def outlook_metrics(settings: ProsumerSettings, case: Case, planned: Iterable[Situation]) -> Metrics:
    """A single design and its baseline again, with electricity prices that grow slower, and faster. The loan stays."""
    varied, shifts = {}, np.array([-terms.OUTLOOK_SHIFT, terms.OUTLOOK_SHIFT])
    for key, price in _moving_prices(case.project.tariff) if case.project.tariff else ():
        varied[f"{key}.growth_rate"] = rates = price.growth_rate + shifts
        if price.base_year:  # The first year's price stays.
            elapsed = case.horizon.start_year - price.base_year
            varied[f"{key}.scale"] = price.scale * ((1 + price.growth_rate) / (1 + rates)) ** elapsed
    if not varied:
        return {}
    both = Case(case.project, case.energy, varied, planned=lambda: case)
    sides = (side.totals(known) for side, known in zip(situations(both, settings.recovers_vat), planned, strict=True))
    savings = Savings(books(settings, both, *sides), case.horizon.currency)
    flows = np.broadcast_to(savings.net_of_debt, (2, savings.cash.shape[-1]))
    worth = np.broadcast_to(present_value(savings.saved, savings.books.discount_rates), 2)
    return {
        term: value
        for design, (years, today) in enumerate(terms.OUTLOOKS)
        for term, value in ((years, payback(flows[[design]])), (today, worth[[design]]))
    }


def _moving_prices(tariff: TariffSettings) -> Iterator[tuple[str, Schedule | PriceLevel]]:
    """All that the grid charges, and sales at market prices. A single price of sale is a contract's."""
    for key, block in tariff.priced().items():
        if level := block.hourly_price or block.price_table:
            yield block.price_key(key), level
    if buy := tariff.buy:
        yield from (pair for pair in instances(Schedule, buy, "tariff.buy.").items() if pair[1] is not buy.vat_rate)
