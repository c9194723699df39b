"""The paper's equations, with capex I. Each array covers the years 0 to T."""

from dataclasses import dataclass

import numpy as np

from wattworth.core.arrays import Floats
from wattworth.core.catalogue import BILL_SAVED, INVESTMENT, OPERATION, Term
from wattworth.core.schedule import Horizon
from wattworth.core.text import say
from wattworth.finance.discounting import present_value
from wattworth.models.published.off_grid_hybrid.settings import OffGridSettings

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
