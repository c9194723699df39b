"""The `model` block of `wind_farm`."""

from collections.abc import Iterator
from typing import Annotated, Literal

from wattworth.billing.settings import RetailPrice
from wattworth.core.equipment import PURCHASE_PRICE, UPKEEP_COST
from wattworth.core.errors import Problem
from wattworth.core.quantities import Fraction, Number, Share, Whole, Years
from wattworth.core.schedule import ZERO, Money, Rate
from wattworth.core.settings import Omission, Role, Settings, setting
from wattworth.core.text import say
from wattworth.models.project import Project, one_source, unread_energy


class WindFarmSettings(Settings):
    """A wind farm whose profit tax is reinvested in turbines for some years."""

    kind: Literal["wind_farm"] = setting(say("Model"))
    """The model's name."""
    turbines: Annotated[int, Whole(1, 100_000)] | None = setting(say("Turbines"), None)
    """How many turbines are built at the start. By default, `wind.count`."""
    turbine_kw: Annotated[float, Number(0.1, 50_000)] | None = setting(say("Turbine size"), None)
    """The nameplate power of one turbine. By default, that of the `wind` block."""
    capex_per_kw: Money = setting(say("Cost per kW"), ZERO, omitted=PURCHASE_PRICE)
    """The cost of a turbine for each kW. The fund pays the price of the year in which it buys."""
    fixed_capex_fraction: Annotated[float, Share(0, 0.9)] = setting(
        say("Share of other costs"), 0, omitted=Omission(say("other costs"))
    )
    """The share of the investment that is not turbines, such as roads and the connection."""
    capacity_factor: Annotated[float, Share(0.01, 0.8)] | None = setting(say("Capacity factor"), None)
    """Mean output over nameplate. Leave it out to take it from `wind`."""
    price_per_kwh: RetailPrice = setting(say("Selling price"))
    """What the energy sells for."""
    opex_rate: Rate = setting(say("Upkeep"), ZERO, role=Role.UPKEEP, omitted=UPKEEP_COST)
    """Yearly operating cost, as a share of the cost of all turbines and the fixed capex."""
    depreciation_rate: Rate = setting(say("Depreciation rate"), ZERO, omitted=Omission(say("depreciation")))
    """The share of last year's book value that is written off."""
    tax_rate: Rate = setting(say("Profit tax"), ZERO, omitted=Omission(say("tax")))
    """The tax on profit less depreciation."""
    relief_years: Annotated[int, Whole(0, 100)] = setting(say("Tax relief period"), 0)
    """The years in which the tax goes to a fund that buys turbines, and not to the state."""
    equity_fraction: Fraction = setting(say("Share of own money"), 1)
    """The share of the investment that is the owner's. The rest is a loan."""
    loan_years: Years | None = setting(say("Loan term"), None)
    """The loan's whole term, with its grace years."""
    grace_years: Annotated[int, Whole(0, 99)] = setting(say("Grace period"), 0)
    """The loan's first years, in which only interest is paid."""
    interest_rate: Rate | None = setting(say("Loan interest rate"), None)
    """The interest on last year's closing debt."""

    def problems(self) -> Iterator[Problem]:
        """A loan has its terms, and some years in which it is repaid."""
        for key in ("loan_years", "interest_rate"):
            if self.equity_fraction < 1 and getattr(self, key) is None:
                fix = "Give it, or write equity_fraction: 1 for no loan."
                yield Problem(f"is missing, but {1 - self.equity_fraction:.0%} of the investment is a loan.", fix, key)
        if self.loan_years is not None and self.grace_years >= self.loan_years:
            what = f"is {self.grace_years}, which leaves none of the loan's {self.loan_years} years to repay it."
            fix = f"Write grace_years from 0 to {self.loan_years - 1}, or loan_years above {self.grace_years}."
            yield Problem(what, fix, "grace_years")
        if self.loan_years is None and self.grace_years and self.equity_fraction == 1:
            yield Problem("is read only beside a loan.", "Remove it, or give the loan's terms.", "grace_years")


def problems(settings: WindFarmSettings, project: Project) -> Iterator[Problem]:
    """The farm has a size and a yield, and the fund cannot buy without end."""
    yield from one_source(project, "model.capacity_factor", settings.capacity_factor, "wind")
    yield from unread_energy(project)
    if project.wind is None:
        for key in ("turbines", "turbine_kw"):
            if getattr(settings, key) is None:
                yield Problem("is missing.", "State it, or give a wind block that has it.", f"model.{key}")
    else:
        if settings.turbines is None and project.wind.count == 0:
            yield Problem("is 0, but a farm needs a turbine.", "Write at least 1.", "wind.count")
        if settings.turbine_kw is None and project.wind.rated_kw == 0:
            yield Problem("is 0, but a farm needs a turbine.", "Give its nameplate power.", "wind.rated_kw")
    if settings.relief_years and project.horizon.over(settings.capex_per_kw).min() <= 0:
        what = "is zero, so the fund could buy turbines without end."
        yield Problem(what, "Give a cost above zero, or write relief_years: 0.", "model.capex_per_kw")
