"""Depreciation and profit tax. Amounts are by design and year of the ledger, with any years of construction."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from wattworth.core import catalogue as shared
from wattworth.core.arrays import Floats, after_construction, per_design
from wattworth.core.catalogue import Term
from wattworth.core.schedule import ZERO
from wattworth.core.text import Text, say
from wattworth.finance.tax import losses_carried, straight_line
from wattworth.models.project import Project
from wattworth.models.prosumer import terms
from wattworth.models.prosumer.financing import Debt, in_year
from wattworth.models.prosumer.settings import Tax, equipment_of


class Depreciable(NamedTuple):
    """What is paid for an asset, after grants, in year 0 and each operating year. The baseline's counts negative."""

    amounts: Floats
    own_years: int | None


class Assessment(NamedTuple):
    """One profit, and the tax on it."""

    profit: Floats
    losses: Floats
    paid: Floats


@dataclass(frozen=True)
class ProfitTax:
    """That of the project as if it had no loan, and that of its owner."""

    settings: Tax
    rates: Floats
    construction_years: int
    cash: Floats
    """The operating cash."""
    assets: Sequence[Depreciable]
    salvage: Floats | None
    """What all assets fetch at the end, by design, if that is counted."""
    debt: Debt | None

    def years_of(self, asset: Depreciable) -> Floats:
        """Over how many it is written off, by design."""
        return per_design(self.settings.depreciation_years if asset.own_years is None else asset.own_years, np.nan)

    @cached_property
    def depreciation(self) -> Floats:
        """It begins with operation."""
        each = (straight_line(asset.amounts, self.years_of(asset)) for asset in self.assets)
        nothing = np.zeros((1, self.rates.shape[-1] - self.construction_years))
        return after_construction(sum(each, nothing), self.construction_years)

    @cached_property
    def salvage_gain(self) -> Floats:
        """The salvage less the book value."""
        if self.salvage is None:
            return np.zeros((1, self.rates.shape[-1]))
        bought = sum((_total(asset.amounts) for asset in self.assets), np.zeros(1))
        last_year = self.rates.shape[-1] - 1
        return in_year(last_year, self.salvage - (bought - _total(self.depreciation)), last_year)

    @cached_property
    def without_loan(self) -> Assessment:
        """The project's own."""
        return self._assessed(self.cash - self.depreciation + self.salvage_gain)

    @cached_property
    def owners(self) -> Assessment:
        """Interest counts as it falls due, and a refund of the loan is income."""
        if self.debt is None:
            return self.without_loan
        return self._assessed(self.without_loan.profit - self.debt.interest_due + self.debt.items[terms.LOAN_REFUND])

    def _assessed(self, profit: Floats) -> Assessment:
        if self.settings.losses == "offset":
            return Assessment(profit, np.zeros_like(profit), profit * self.rates)
        losses, taxable = losses_carried(profit), profit.copy()
        taxable[:, 1:] -= losses[:, :-1]
        return Assessment(profit, losses, np.maximum(taxable, 0.0) * self.rates)

    @property
    def items(self) -> Mapping[Term, Floats]:
        """The loan's effect is an item of its own, so that the project's figures can leave it out."""
        shield = {terms.TAX_SHIELD: self.without_loan.paid - self.owners.paid} if self.debt else {}
        return {shared.PROFIT_TAX: -self.without_loan.paid, **shield}


def _total(amounts: Floats) -> Floats:
    """A running sum has one order, so a design rounds the same alone as among others."""
    return np.cumsum(amounts, axis=-1)[:, -1]


def tax_warnings(tax: Tax | None, project: Project) -> Iterator[Text]:
    """Settings that disagree on who the owner is."""
    buy, regimes = (project.tariff.buy, project.tariff.sell) if project.tariff else (None, {})
    has_vat, has_profit_tax = bool(buy and buy.vat_rate != ZERO), bool(tax and tax.profit_rate is not None)
    if tax and has_vat and tax.vat_recovered is None:
        yield say(
            "The VAT on the bills counts as a saving, which is too much if the owner recovers it.\n"
            "Write model.tax.vat_recovered: true, or false."
        )
    if tax and buy and tax.vat_recovered and not has_vat:
        yield say(
            "model.tax.vat_recovered has no effect without tariff.buy.vat_rate. If the prices include VAT, the "
            "saving is too high.\n"
            "Give them without it, and give its rate."
        )
    for name in (name for name, regime in regimes.items() if has_profit_tax and regime.tax_rate != ZERO):
        yield say(
            "{key} is withheld from the sales, and the rest is taxed again as profit.\n"
            "If that is the income tax of a household, write 0.",
            key=f"tariff.sell.{name}.tax_rate",
        )
    for key, each in () if has_profit_tax else equipment_of(project).items():
        if each.depreciation_years is not None:
            yield say("{key} has no effect without model.tax.profit_rate.", key=f"{key}.depreciation_years")
