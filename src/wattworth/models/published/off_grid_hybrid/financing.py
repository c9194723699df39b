"""The state's loan: who gets it, how much, and the discount rate that follows."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from wattworth.core.arrays import Floats
from wattworth.core.errors import InputError, Problem
from wattworth.core.quantities import shortest
from wattworth.core.schedule import Horizon
from wattworth.finance.discounting import present_value
from wattworth.finance.loans import debt_service
from wattworth.models.published.off_grid_hybrid.settings import Financing

_LIMITS = {
    "income_average_wages": (10, "an income of at most 10 average wages"),
    "house_area_m2": (250, "a house of at most 250 m²"),
    "owner_age_years": (70, "an owner of at most 70"),
}


@dataclass(frozen=True)
class Capital:
    """How the capex is paid for. Rates cover the years 0 to T."""

    equity_fraction: float
    loan: float
    loan_years: int
    equity_rates: Floats
    loan_rates: Floats

    @property
    def wacc(self) -> Floats:
        """The cost of equity and of the loan, weighted by their shares."""
        return self.equity_fraction * self.equity_rates + (1 - self.equity_fraction) * self.loan_rates

    def equity_npv(self, net: Floats) -> float:
        """The plant's flows with the loan drawn and repaid, discounted at the cost of equity."""
        service = debt_service(self.loan, self.loan_rates, self.loan_years)
        return float(self.loan + present_value(net - service.payments, self.equity_rates))


def capital_of(financing: Financing, capex: float, households: int, horizon: Horizon) -> Capital:
    """The stated share of equity, or else the least that the down payment and the cap on the loan allow."""
    cap = households * horizon.over(financing.max_loan)[0]
    least = max(financing.min_equity_fraction, 1 - cap / capex if capex else 0)
    share = least if financing.equity_fraction is None else financing.equity_fraction
    if share < least - 1e-12:
        limit = f"leaves a loan of {(1 - share) * capex:,.0f}, above the cap of {cap:,.0f} {horizon.currency}"
        if least == financing.min_equity_fraction:
            limit = f"is below the least down payment of {shortest(least)}"
        fix = (
            f"Write at least {shortest(math.ceil(round(least * 1000, 9)) / 1000)}, or leave it out to borrow the most."
        )
        raise InputError(Problem(f"is {shortest(share)}, which {limit}.", fix, "model.financing.equity_fraction"))
    rates = horizon.over(financing.equity_rate), horizon.over(financing.loan_rate)
    return Capital(share, (1 - share) * capex, financing.loan_years, *rates)


def ineligible(financing: Financing) -> Iterator[Problem]:
    """Each reason for which the loan would be refused. Those who borrow nothing need not qualify."""
    for key, (most, rule) in _LIMITS.items():
        if financing.equity_fraction != 1 and (stated := getattr(financing, key) or 0) > most:
            what = f"is {shortest(stated)}, so the loan is refused: it is for {rule}."
            yield Problem(
                what, "Write equity_fraction: 1 to appraise the plant with no loan.", f"model.financing.{key}"
            )
