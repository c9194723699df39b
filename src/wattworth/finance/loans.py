"""Loans that are drawn in year 0 and served at the end of each later year."""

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

    @property
    def payments(self) -> Floats:
        """Interest and principal together."""
        return self.interest + self.principal


def debt_service(
    amount: float | Floats, rates: Floats, years: int, repayment: Repayment = "equal_principal", grace_years: int = 0
) -> DebtService:
    """Serve a loan of `amount`, at the interest `rates` of years 0 to T. Either may have a first axis of designs.

    `years` is the whole term, of which the first `grace_years` pay interest alone. Interest is due on last year's
    closing debt. An annuity is worked out afresh from the debt left whenever the rate changes. A loan that
    outlasts the project has its remaining debt repaid in year T.
    """
    if not 0 <= grace_years < years:
        raise ValueError(f"A loan of {years} years cannot have {grace_years} years of grace.")
    kept = 1.0 - _repaid_shares(rates if repayment == "annuity" else np.zeros(rates.shape[-1]), years, grace_years)
    debt = np.asarray(amount, dtype=np.float64)[..., np.newaxis] * np.cumprod(kept, axis=-1)
    opening = np.concatenate([debt[..., :1], debt[..., :-1]], axis=-1)
    interest = interest_due(debt, rates)
    return DebtService(interest, *(np.broadcast_to(part, interest.shape).copy() for part in (opening - debt, debt)))


def interest_due(debt: Floats, rates: Floats) -> Floats:
    """That on last year's closing debt, whether it is paid or added to the debt."""
    due: Floats = np.zeros(np.broadcast_shapes(debt.shape, rates.shape))
    due[..., 1:] = debt[..., :-1] * rates[..., 1:]
    return due


def _repaid_shares(rates: Floats, years: int, grace_years: int) -> Floats:
    """The share of its opening debt that each year repays.

    With m payments left that is 1 / (1 + q + ... + q^(m-1)) for q = 1 + rate. Equal principal is the case q = 1.
    """
    growth = 1.0 + rates
    series = np.ones_like(growth)
    for last in range(years, grace_years + 1, -1):
        series[..., :last] = 1.0 + series[..., :last] * growth[..., :last]
    shares = 1.0 / series
    shares[..., : grace_years + 1] = 0.0
    shares[..., -1] = 1.0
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
