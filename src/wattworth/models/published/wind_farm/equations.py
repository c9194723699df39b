"""The paper's yearly steps. Each array covers the years 0 to T."""

from dataclasses import dataclass, replace

import numpy as np

from wattworth.core.arrays import Floats
from wattworth.core.catalogue import ENERGY_SOLD, INVESTMENT, OPERATION, PROFIT_TAX, Term
from wattworth.core.errors import InputError, Problem
from wattworth.core.schedule import ZERO, Horizon
from wattworth.core.text import say
from wattworth.finance.loans import DebtService, debt_service
from wattworth.finance.tax import declining_balance, profit_tax
from wattworth.models.published.wind_farm.settings import WindFarmSettings

_RUNAWAY = 1e6
"""Growth by this factor comes only from a price or a cost in the wrong unit."""

NPV_WITHOUT_RELIEF = Term(
    "npv_without_relief", "currency", say("NPV without the relief"), "The NPV if all the tax goes to the state."
)
RELIEF_GAIN = Term(
    "relief_gain_fraction", "fraction", say("Gain from the relief"), "The rise in NPV, over `npv_without_relief`."
)
EQUITY_IRR = Term(
    "equity_irr", "fraction", say("IRR of own money"), "The rate at which `equity_npv` is zero, if there is just one."
)
FINAL_TURBINES = Term("final_turbines", "", say("Turbines at the end"), "Those built, and those that the fund buys.")
CAPACITY_FACTOR = Term(
    "capacity_factor", "fraction", say("Capacity factor"), "The first year's mean output over nameplate."
)
METRICS = (EQUITY_IRR, NPV_WITHOUT_RELIEF, RELIEF_GAIN, FINAL_TURBINES, CAPACITY_FACTOR)

INTEREST = Term("interest", "currency", say("Interest"), "Interest on last year's closing debt.")
TAX_REINVESTED = Term("tax_reinvested", "currency", say("Tax reinvested"), "Profit tax that goes to the fund.")

TURBINES = Term("turbines", "", say("Turbines"), "Turbines that produce in this year.")
FUND = Term("fund", "currency", say("Fund"), "What the fund holds at the end of the year.")


@dataclass(frozen=True)
class Farm:
    """What is built and how it is financed. Rates and prices are laid out by year."""

    settings: WindFarmSettings
    turbines: int
    turbine_cost: Floats
    sales_per_turbine: Floats
    opex_rate: Floats
    depreciation_rate: Floats
    tax_rate: Floats
    interest_rate: Floats
    relief_years: int
    equity_fraction: float

    @property
    def investment(self) -> float:
        """I = turbines * c / (1 - the fixed share)."""
        return float(self.turbines * self.turbine_cost[0] / (1 - self.settings.fixed_capex_fraction))

    def without_relief(self) -> "Farm":
        """The same farm, with all its tax paid to the state."""
        return replace(self, relief_years=0)


@dataclass(frozen=True)
class Course:
    """How a farm fares."""

    ledger: dict[Term, Floats]
    turbines: Floats
    fund: Floats
    """What the fund holds at the end of each year."""
    depreciation: Floats
    loan: DebtService

    @property
    def net(self) -> Floats:
        """-I, and then profit - tax: the flow behind the paper's tables."""
        return np.asarray(np.sum(list(self.ledger.values()), axis=0))

    @property
    def equity_net(self) -> Floats:
        """-equity, and then profit - tax - principal: the flow of the paper's printed formula."""
        flows = self.net - self.loan.principal
        flows[0] += self.loan.debt[0]
        return flows


def farm_of(settings: WindFarmSettings, horizon: Horizon, turbines: int, turbine_kw: float, hours: Floats) -> Farm:
    """`hours` are the full-load hours of each year: 8760 * the capacity factor."""
    return Farm(
        settings,
        turbines,
        turbine_cost=turbine_kw * horizon.over(settings.capex_per_kw),
        sales_per_turbine=hours * turbine_kw * horizon.over(settings.price_per_kwh),
        opex_rate=horizon.over(settings.opex_rate),
        depreciation_rate=horizon.over(settings.depreciation_rate),
        tax_rate=horizon.over(settings.tax_rate),
        interest_rate=horizon.over(settings.interest_rate or ZERO),
        relief_years=settings.relief_years,
        equity_fraction=settings.equity_fraction,
    )


def course_of(farm: Farm) -> Course:
    """Run the years in order. The numbers are those of the steps in the model's page of the docs."""
    terms, years = farm.settings, np.arange(len(farm.tax_rate))
    borrowed = farm.investment * (1 - farm.equity_fraction)
    loan = debt_service(borrowed, farm.interest_rate, terms.loan_years or 1, grace_years=terms.grace_years)  # 2
    depreciation = declining_balance(farm.investment, farm.depreciation_rate)  # 3
    turbines, assets, fund = float(farm.turbines), farm.investment, 0.0
    rows = [(turbines, 0.0, 0.0, 0.0, fund)]
    for t in range(1, len(years)):
        if fund:  # 1
            bought = fund // farm.turbine_cost[t]
            turbines += bought
            assets += bought * farm.turbine_cost[t]
            fund -= bought * farm.turbine_cost[t]
            _refuse_runaway(turbines, farm, t)
        sales, operation = turbines * farm.sales_per_turbine[t], farm.opex_rate[t] * assets
        profit = sales - operation - loan.interest[t]  # 4
        tax = float(profit_tax(profit, depreciation[t], farm.tax_rate[t]))  # 5
        fund = fund + tax if t <= farm.relief_years else 0.0
        rows.append((turbines, sales, operation, tax, fund))
    standing, all_sales, all_operation, taxes, funds = np.array(rows).T
    ledger = {
        INVESTMENT: np.where(years == 0, -farm.investment, 0.0),
        ENERGY_SOLD: all_sales,
        OPERATION: -all_operation,
        INTEREST: -loan.interest,
        TAX_REINVESTED: np.where(years <= farm.relief_years, -taxes, 0.0),
        PROFIT_TAX: np.where(years > farm.relief_years, -taxes, 0.0),
    }
    return Course(ledger, standing, funds, depreciation, loan)


def _refuse_runaway(turbines: float, farm: Farm, year: int) -> None:
    if turbines > _RUNAWAY * farm.turbines:
        what = f"lets the fund grow the farm a million times by year {year}."
        raise InputError(Problem(what, "Check its unit against that of capex_per_kw.", "model.price_per_kwh"))
