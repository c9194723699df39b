"""The `model` block of `off_grid_hybrid`."""

from typing import Annotated, Literal

from wattworth.billing.settings import RetailPrice
from wattworth.core.equipment import UPKEEP_COST
from wattworth.core.quantities import Fraction, KilowattHours, Number, Whole, Years
from wattworth.core.schedule import ZERO, Money, Rate, Schedule, constant
from wattworth.core.settings import Omission, Role, Settings, setting
from wattworth.core.text import say


class Financing(Settings):
    """The owner's money and the state's loan, whose weighted cost is the discount rate. Defaults are the paper's."""

    equity_rate: Rate = setting(say("cost of equity"), constant(0.11))
    """The cost of the owner's money."""
    equity_fraction: Fraction | None = setting(say("Share of own money"), None)
    """The owner's share of the capex. By default, the least that the loan's limits allow."""
    loan_rate: Rate = setting(say("Loan interest rate"), ZERO, omitted=Omission(say("the loan's interest")))
    """The loan's interest."""
    loan_years: Years = setting(say("Loan term"), 5)
    """The years over which the loan is repaid in equal parts."""
    max_loan: Money = setting(say("loan limit"), Schedule(480_000.0, currency="UAH"))
    """The most that each household may borrow."""
    min_equity_fraction: Fraction = setting(say("minimum down payment"), 0.1)
    """The least down payment."""
    income_average_wages: Annotated[float, Number(0, 1000)] | None = setting(say("income in average wages"), None)
    """The household's income, in average wages. Above ten it gets no loan."""
    house_area_m2: Annotated[float, Number(1, 1e5)] | None = setting(say("house area"), None)
    """The area of the house. Above 250 m² it gets no loan."""
    owner_age_years: Annotated[float, Number(18, 120)] | None = setting(say("owner's age"), None)
    """The owner's age. Above 70 there is no loan."""


class OffGridSettings(Settings):
    """Wind, PV and a battery without a grid, by the method of Kurbatova, Sotnyk and Perederii (2024)."""

    kind: Literal["off_grid_hybrid"] = setting(say("Model"))
    """The model's name."""
    capex: Money | None = setting(say("Cost of equipment"), None, role=Role.PURCHASE)
    """The cost of the whole plant. Leave it out to add up the costs in `pv`, `wind`, `battery` and `inverter`."""
    generation_kwh_per_year: KilowattHours | None = setting(say("Generation"), None)
    """What the plant can generate. Leave it out to take it from `pv` and `wind`."""
    consumption_kwh_per_year: Annotated[float, Number(1, 1e11)] | None = setting(
        say("Consumption"), None, role=Role.BASELINE
    )
    """What each household uses. Leave it out to take it from `load`."""
    households: Annotated[int, Whole(1, 10_000)] = setting(say("Households"), 1, role=Role.BASELINE)
    """How many like households share the plant. Each brings its consumption and its right to a loan."""
    retail_price_per_kwh: RetailPrice = setting(say("Retail price"), role=Role.BASELINE)
    """The price that the households no longer pay."""
    opex_rate: Rate = setting(say("Upkeep"), ZERO, role=Role.UPKEEP, omitted=UPKEEP_COST)
    """Yearly operating cost, as a share of the capex."""
    decommissioning_fraction: Fraction = setting(say("Dismantling"), 0, omitted=Omission(say("dismantling")))
    """The cost of removing the plant in the last year, as a share of the capex."""
    financing: Financing | None = setting(say("Financing"), None)
    """Equity and the state's loan, whose WACC replaces `discount_rate`."""
