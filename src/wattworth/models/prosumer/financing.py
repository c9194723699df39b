"""Grants and the loan, and how well the project's cash covers that.

Amounts are by design and year of the ledger, with any years of construction, unless they say otherwise.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from wattworth.billing.bills import share
from wattworth.core import catalogue as shared
from wattworth.core.arrays import Flags, Floats, after_construction, per_design, through_construction
from wattworth.core.catalogue import Term
from wattworth.core.errors import DesignError, Problem
from wattworth.core.noted import ExplainedValue, undefined_where
from wattworth.core.schedule import Horizon, Schedule
from wattworth.core.text import Text, say, sentences
from wattworth.finance.discounting import discount_factors, worth_of_later
from wattworth.finance.loans import DebtService, debt_service, interest_due
from wattworth.models.prosumer import terms
from wattworth.models.prosumer.settings import Loan, ProsumerSettings

_ROUNDING = 1e-9
_NOTHING_LENT = say("Nothing is borrowed.")


def granted(settings: ProsumerSettings, horizon: Horizon, capex: Floats) -> Floats:
    """All grants together, by design."""
    total: Floats = np.zeros(1)
    for grant in settings.grants.values():
        offered = horizon.rows(grant.amount)[:, 0] + per_design(grant.fraction) * capex
        total = total + _capped(offered, grant.max_amount, horizon)
    return np.minimum(total, capex)


def _capped(amount: Floats, most: Schedule | None, horizon: Horizon) -> Floats:
    return amount if most is None else np.minimum(amount, horizon.rows(most)[:, 0])


def in_year(year: int, amount: Floats, last_year: int) -> Floats:
    """Each design's amount in one of the years from 0 to the last."""
    return np.where(np.arange(last_year + 1) == year, amount[:, np.newaxis], 0.0)


@dataclass(frozen=True)
class Debt:
    """A loan, and the cash that serves it."""

    loan: Loan
    horizon: Horizon
    construction_years: int
    cost: Floats
    """What is to be financed, by design."""
    cash: Floats
    """The operating cash."""
    planned_cash: Floats
    """That to which a sculpted loan is shaped."""
    replacements: Floats
    """What they cost, which the cover does not count."""
    agreed: Floats | None = None
    """What such a loan draws, by design, if that was settled on other terms. Its payments then grow or shrink alike."""

    def as_agreed(self, plan: "Debt") -> "Debt":
        """This sculpted loan, if it was settled on the plan's cost, cash, rate and timing.

        The plan's first design gives the amount. The mean of all shapes the payments, as no contract knows
        the weather.
        """
        loan, first = self.loan.model_copy(update={"interest_rate": plan.loan.interest_rate}), plan.cash[:1]
        agreed = replace(plan, loan=loan, cost=plan.cost[:1], cash=first, planned_cash=first).amount
        years, usual = self.horizon.years, plan.cash.mean(axis=0, keepdims=True)[:, plan.construction_years :]
        shape = after_construction(np.pad(usual, ((0, 0), (0, years)))[:, : years + 1], self.construction_years)
        debt = replace(self, planned_cash=shape, agreed=agreed)
        if (is_unpayable := (debt.capacity[:, 0] <= 0) & (agreed > 0)).any():
            what = f"is {years}, which leaves no year in which to repay the planned loan."
            raise DesignError(Problem(what, "Keep it above model.loan.grace_years.", "years"), is_unpayable.tolist())
        return debt

    @cached_property
    def rates(self) -> Floats:
        """Of interest."""
        return through_construction(self.horizon.rows(self.loan.interest_rate), self.construction_years)

    @cached_property
    def limit(self) -> Floats:
        """The most that is lent, by design."""
        return _capped(per_design(self.loan.fraction) * self.cost, self.loan.max_amount, self.horizon)

    @cached_property
    def in_term(self) -> Flags:
        """The years in which the loan is served."""
        operating_year = np.arange(self.rates.shape[-1]) - self.construction_years
        return (operating_year > 0) & (operating_year <= self.loan.years)

    @cached_property
    def repays(self) -> Flags:
        """Those of them that follow the grace."""
        return self.in_term & (np.cumsum(self.in_term) > self.loan.grace_years)

    @cached_property
    def affordable(self) -> Floats:
        """The service that leaves the cover asked for. A year without cash pays nothing."""
        cover = per_design(self.loan.dscr, 1)[:, np.newaxis]
        return np.where(self.repays, np.maximum(self.planned_cash, 0.0) / cover, 0.0)

    @cached_property
    def capacity(self) -> Floats:
        """The debt that this service repays. It does not grow in a year of grace, which pays its interest."""
        return worth_of_later(self.affordable, self.rates * (self.repays | ~self.in_term))

    @cached_property
    def service(self) -> DebtService:
        """Interest that a year does not pay is added to the debt, so no payment is below zero."""
        loan, built = self.loan, self.construction_years
        if loan.dscr is None:
            owed = self.limit[:, np.newaxis] / discount_factors(self.rates[:, : built + 1])
            terms_of_loan = loan.years, loan.repayment, loan.grace_years, loan.payments_per_year
            served = debt_service(owed[:, -1], self.rates[:, built:], *terms_of_loan)
            interest, principal = (after_construction(part, built) for part in (served.interest, served.principal))
            debt = np.hstack([owed[:, :-1], served.debt])
            return DebtService(interest, principal, debt, after_construction(served.instalment, built))
        most = self.capacity[:, 0]
        drawn = np.minimum(most, self.limit) if self.agreed is None else self.agreed
        scale = share(drawn, most)[:, np.newaxis]
        due = interest_due(debt := self.capacity * scale, self.rates)
        payments = np.where(self.repays, self.affordable * scale, due * self.in_term)
        return DebtService(interest := np.minimum(due, payments), payments - interest, debt, payments)

    @property
    def amount(self) -> Floats:
        """What is drawn in year 0, by design."""
        return self.service.debt[:, 0]

    @cached_property
    def interest_due(self) -> Floats:
        """Whether it is paid or not."""
        on_opening_debt = interest_due(self.service.debt, self.rates)
        return np.where(self.in_term & (self.loan.dscr is None), self.service.interest, on_opening_debt)

    @cached_property
    def items(self) -> dict[Term, Floats]:
        """Those of the ledger."""
        loan, amount, last_year = self.loan, self.amount, self.rates.shape[-1] - 1
        fee = amount * per_design(loan.fee_fraction) + self.horizon.rows(loan.fee_fixed)[:, 0] * (amount > 0)
        refund = amount * per_design(loan.refund_fraction)
        return {
            terms.LOAN: in_year(0, amount, last_year),
            terms.LOAN_FEE: in_year(0, -fee, last_year),
            terms.LOAN_INTEREST: -self.service.interest,
            terms.LOAN_PRINCIPAL: -self.service.principal,
            terms.LOAN_REFUND: in_year(min(loan.refund_after_years, last_year), refund, last_year),
        }

    @cached_property
    def cover(self) -> Floats:
        """NaN in a year that pays nothing."""
        payments = self.service.payments
        return self.cash / np.where(payments > _ROUNDING * self.amount[:, np.newaxis], payments, np.nan)

    @property
    def least_cover(self) -> Floats:
        """By design."""
        return np.asarray(np.fmin.reduce(self.cover, axis=-1))

    @cached_property
    def later_cash(self) -> Floats:
        """What the operating cash of the rest of the term is worth, at the loan's rate."""
        return worth_of_later(self.cash * self.in_term, self.rates)

    @property
    def life_cover(self) -> Floats:
        """By design. NaN where nothing is lent."""
        return self.later_cash[:, 0] / np.where(self.amount > 0, self.amount, np.nan)

    def metrics(self) -> dict[Term, Floats | ExplainedValue]:
        """The notes name the first year in which each thing goes wrong."""
        is_unused = self.amount <= 0

        def remarks(design: int) -> Text | None:
            flagged = ((years[design % len(years)], text) for years, text in self._faults)
            firsts = ((int(np.argmax(years)), text) for years, text in flagged if years.any())
            found = [say("In year {year}, {fault}", year=year, fault=text) for year, text in firsts]
            return sentences(*found) if found else None

        return {
            shared.LOAN_AMOUNT: self.amount,
            terms.INSTALMENT: self._per_month(),
            shared.MIN_DSCR: undefined_where(is_unused, self.least_cover, _NOTHING_LENT).with_notes(remarks),
            terms.LLCR: undefined_where(is_unused, self.life_cover, _NOTHING_LENT),
        }

    def _per_month(self) -> ExplainedValue:
        monthly = self.service.instalment[:, self.in_term] * self.loan.payments_per_year / 12
        falls = (self.loan.repayment == "equal_principal") & self.service.interest.any(axis=-1)
        is_uneven = falls | (np.ptp(monthly, axis=-1) > _ROUNDING * self.amount)

        def remark(design: int) -> Text | None:
            found = [say("The instalments differ, and this is the highest.")] * bool(is_uneven[design])
            if self.loan.payments_per_year != 12:
                found.append(say("This is a month's share of payments that are counted less often."))
            return sentences(*found) if found else None

        return ExplainedValue(monthly.max(axis=-1), remark)

    def warnings(self) -> Iterator[Text]:
        """Each holds for at least one of the designs."""
        if self.loan.dscr is not None and ((self.amount <= 0) & (self.limit > 0)).any():
            yield say("No year in which the loan would be repaid has cash that can carry debt, so nothing is lent.")
        for years, text in self._faults:
            if years.any():
                yield say("In some years of the loan, {fault}", fault=text)

    @cached_property
    def _faults(self) -> list[tuple[Flags, Text]]:
        payments, crumb = self.service.payments, _ROUNDING * self.amount[:, np.newaxis]
        is_lent, is_short = crumb > 0, self.cover < 1 - _ROUNDING
        is_unpaid = (self.interest_due > payments + crumb) | (self.planned_cash <= 0)
        exceeds_the_rest = self.replacements > np.maximum(self.cash - payments, 0.0) + crumb
        return [
            (
                self.repays & is_lent & is_unpaid & (self.loan.dscr is not None),
                say("the cash is too little to carry debt. Interest that is not paid is added to the debt."),
            ),
            (
                is_short,
                say("the project's cash does not cover the payments. The owner must pay the rest from other income."),
            ),
            (
                self.in_term & is_lent & ~is_short & exceeds_the_rest,
                say(
                    "replacements cost more than the payments leave. The cover does not count them, so keep a reserve."
                ),
            ),
        ]
