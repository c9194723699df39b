"""The paper's equations, with capex I, and the state's loan. Each array covers the years 0 to T."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from wattworth.core.arrays import Floats
from wattworth.core.catalogue import BILL_SAVED, INVESTMENT, OPERATION, Term
from wattworth.core.errors import InputError, Problem
from wattworth.core.quantities import shortest
from wattworth.core.schedule import Horizon
from wattworth.core.text import say
from wattworth.finance.discounting import present_value
from wattworth.finance.loans import debt_service
from wattworth.models.published.off_grid_hybrid.settings import Financing, OffGridSettings

_LIMITS = {
    "income_average_wages": (10, "an income of at most 10 average wages"),
    "house_area_m2": (250, "a house of at most 250 m²"),
    "owner_age_years": (70, "an owner of at most 70"),
}

LCOE_GENERATED = Term(
    "lcoe_generated", "currency/kWh", say("Cost per kWh generated"), "Discounted costs over discounted generation."
)
PROFITABILITY_INDEX = Term(
    "profitability_index",
    "",
    say("Profitability index"),
    "Discounted savings less operation, over the capex and discounted decommissioning.",
)
NPV_PER_HOUSEHOLD = Term("npv_per_household", "currency", say("NPV for each household"), "The NPV, shared equally.")
SERVED = Term("served_kwh", "kWh", say("Energy served"), "The consumption that is met and valued, in the first year.")
WACC = Term("wacc_rate", "fraction", say("Weighted cost of capital"), "The discount rate that `financing` gives.")
EQUITY_SHARE = Term("equity_fraction", "fraction", say("Share of own money"), "The capex that is not borrowed.")
BORROWED = Term("state_loan", "currency", say("State loan"), "What the households borrow together.")
METRICS = (LCOE_GENERATED, PROFITABILITY_INDEX, NPV_PER_HOUSEHOLD, WACC, EQUITY_SHARE, BORROWED, SERVED)

DECOMMISSIONING = Term("decommissioning", "currency", say("Decommissioning"), "Removing the plant in the last year.")


@dataclass(frozen=True)
class PresentValues:
    """With constant yearly amounts, each is that amount times the paper's discounted weight A."""

    bill_saved: float
    operation: float
    fixed: float
    """F = I + discounted decommissioning."""
    consumed_kwh: float
    generated_kwh: float

    @property
    def cost(self) -> float:
        """F + opex * A, which the LCOE divides by the energy."""
        return self.fixed + self.operation


def year_weights(years: int) -> Floats:
    """Yearly flows and energy count half in year 0, in full in years 1 to T - 1, and half in year T."""
    weights = np.ones(years + 1)
    weights[[0, -1]] = 0.5
    return weights


def ledger(settings: OffGridSettings, horizon: Horizon, capex: float, consumed_kwh: Floats) -> dict[Term, Floats]:
    """-I in year 0, price * consumption - opex in each year by its weight, and decommissioning in year T."""
    years, weights = np.arange(horizon.years + 1), year_weights(horizon.years)
    return {
        INVESTMENT: np.where(years == 0, -capex, 0.0),
        BILL_SAVED: weights * horizon.over(settings.retail_price_per_kwh) * consumed_kwh,
        OPERATION: -weights * horizon.over(settings.opex_rate) * capex,
        DECOMMISSIONING: np.where(years == horizon.years, -settings.decommissioning_fraction * capex, 0.0),
    }


def present_values(
    items: dict[Term, Floats], consumed_kwh: Floats, generated_kwh: Floats, rates: Floats
) -> PresentValues:
    """Discount the ledger's parts, and the energy with the same weights."""
    weights = year_weights(len(rates) - 1)
    money = (items[BILL_SAVED], -items[OPERATION], -items[INVESTMENT] - items[DECOMMISSIONING])
    flows = np.array([*money, weights * consumed_kwh, weights * generated_kwh])
    return PresentValues(*present_value(flows, rates).tolist())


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
