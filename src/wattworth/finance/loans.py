"""Loans that are drawn in year 0, and whose payments are summed by year."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from wattworth.core.arrays import Floats
from wattworth.core.noted import ExplainedValue
from wattworth.core.text import Text, say

Repayment: TypeAlias = Literal["annuity", "equal_principal"]


@dataclass(frozen=True)
class DebtService:
    """What the borrower pays in years 0 to T, as positive amounts. Nothing is paid in year 0."""

    interest: Floats
    principal: Floats
    debt: Floats
    """What is owed at the end of each year: the whole loan in year 0, and nothing in year T."""
    instalment: Floats
    """Each year's highest payment. Debt that is repaid because the project ends is none."""

    @property
    def payments(self) -> Floats:
        """Interest and principal together."""
        return self.interest + self.principal


def debt_service(
    amount: float | Floats,
    rates: Floats,
    years: int,
    repayment: Repayment = "equal_principal",
    grace_years: int = 0,
    per_year: int = 1,
) -> DebtService:
    """Serve a loan of `amount`, at the interest `rates` of years 0 to T. Either may have a first axis of designs.

    `years` is the whole term, of which the first `grace_years` pay interest alone. Each of a year's `per_year`
    payments bears that share of the rate on the debt before it. An annuity is worked out afresh from the debt left
    whenever the rate changes. A loan that outlasts the project has its remaining debt repaid in year T.
    """
    if not 0 <= grace_years < years:
        raise ValueError(f"A loan of {years} years cannot have {grace_years} years of grace.")
    # Each payment of an annuity repays more than the one before, by the interest that this saved.
    step = 1.0 + (rates / per_year if repayment == "annuity" else np.zeros(rates.shape[-1]))
    growth, repaid, repaid_before = np.ones_like(step), np.zeros_like(step), np.zeros_like(step)
    for _ in range(per_year):
        growth, repaid, repaid_before = growth * step, repaid + growth, repaid_before + repaid
    shares = _repaid_shares(growth, years, grace_years)
    kept = np.where(np.arange(shares.shape[-1]) == shares.shape[-1] - 1, 0.0, 1.0 - shares)
    debt = np.asarray(amount, dtype=np.float64)[..., np.newaxis] * np.cumprod(kept, axis=-1)
    opening = np.concatenate([debt[..., :1], debt[..., :-1]], axis=-1)
    due = np.where(np.arange(shares.shape[-1]) > 0, rates, 0.0)
    interest = (opening - opening * shares * repaid_before / (per_year * repaid)) * due
    parts = opening - debt, debt, opening * (due / per_year + shares / repaid)
    return DebtService(interest, *(np.broadcast_to(part, interest.shape).copy() for part in parts))


def interest_due(debt: Floats, rates: Floats) -> Floats:
    """That on last year's closing debt, whether it is paid or added to the debt."""
    due: Floats = np.zeros(np.broadcast_shapes(debt.shape, rates.shape))
    due[..., 1:] = debt[..., :-1] * rates[..., 1:]
    return due


def _repaid_shares(growth: Floats, years: int, grace_years: int) -> Floats:
    """The share of its opening debt that each year repays.

    With m years left that is 1 / (1 + q + ... + q^(m-1)), if each repays q times as much as the one before.
    """
    series = np.ones_like(growth)
    for last in range(years, grace_years + 1, -1):
        series[..., :last] = 1.0 + series[..., :last] * growth[..., :last]
    shares = 1.0 / series
    shares[..., : grace_years + 1] = 0.0
    return shares


def owing_at(payback: ExplainedValue, debt: Floats | None, currency: str) -> ExplainedValue:
    """The owner's payback, with a note of the debt that is left by then. Like the payback, that is linear in a year."""

    if debt is None:
        return payback

    def owed(design: int) -> Text | None:
        years, left = _of_design(np.atleast_1d(payback.value), design), _of_design(debt, design)
        amount = float(np.interp(years, np.arange(len(left)), left))
        return (
            say(
                "When the owner's own money is back, {debt:,.0f} {currency} of the loan is still owed.",
                debt=amount,
                currency=currency,
            )
            if amount > 0
            else None
        )

    return payback.with_notes(owed)


def owing_at_first(irr: ExplainedValue, debt: Floats | None, currency: str) -> ExplainedValue:
    """The owner's rate of return, with a note of the debt on which it rests."""

    if debt is None:
        return irr

    def owed(design: int) -> Text | None:
        amount = float(_of_design(debt, design)[0])
        return (
            say(
                "This is the return on the owner's money alone. At the start, {debt:,.0f} {currency} is owed.",
                debt=amount,
                currency=currency,
            )
            if amount > 0
            else None
        )

    return irr.with_notes(owed)


def _of_design(values: Floats, design: int) -> Floats:
    return np.asarray(values[design % len(values)])
