"""The `model` block, which holds the owner's financing, and what the model needs of the rest of a scenario."""

from collections.abc import Iterator
from typing import Annotated, Literal

from wattworth.billing.rates import missing_rate
from wattworth.core.equipment import Equipment
from wattworth.core.errors import Problem
from wattworth.core.quantities import Fraction, Number, Whole, Years
from wattworth.core.schedule import ZERO, Money, Rate, SignedRate
from wattworth.core.settings import Named, Omission, Role, Settings, setting
from wattworth.core.text import say
from wattworth.finance.loans import Repayment
from wattworth.load.settings import Appliance
from wattworth.models.project import Project

_FEE = Omission(say("the lender's fee"))
_INFLATION = Omission(say("inflation of costs"))


class Grant(Settings):
    """Money that is given in year 0. All grants together are at most the capex."""

    amount: Money = setting(say("amount"), ZERO, varies=True)
    """A fixed sum."""
    fraction: Fraction = setting(say("share of the cost"), 0, varies=True)
    """A share of the capex, on top of any fixed sum."""
    max_amount: Money | None = setting(say("upper limit"), None, varies=True)
    """The most that this grant gives."""


class Loan(Settings):
    """A loan that is drawn in year 0. Debt that is left at the end is repaid in the last year."""

    fraction: Fraction = setting(say("share of the cost"), 1, varies=True)
    """The share of the capex, after grants, that is borrowed. With `dscr`, the most that is."""
    max_amount: Money | None = setting(say("upper limit"), None, varies=True)
    """The most that is lent."""
    years: Years = setting(say("term"))
    """The whole term from the start of operation, with any grace."""
    interest_rate: Rate = setting(say("Loan interest rate"), varies=True)
    """The yearly interest on the debt."""
    repayment: Repayment = setting(say("repayment method"), "annuity")
    """`annuity` for equal payments, or `equal_principal`."""
    payments_per_year: Annotated[int, Whole(1, 12)] = setting(say("payments a year"), 1)
    """12 for monthly instalments, each at a twelfth of the rate. The ledger sums them by year."""
    dscr: Annotated[float, Number(1, 10)] | None = setting(say("debt service cover"), None, varies=True)
    """In place of `repayment`: each year pays its operating cash over this cover. What that repays is lent."""
    grace_years: Annotated[int, Whole(0, 99)] = setting(say("grace period"), 0)
    """The first years, in which only interest is paid."""
    fee_fraction: Fraction = setting(say("fee"), 0, varies=True, omitted=_FEE)
    """The lender's fee in year 0, as a share of the loan."""
    fee_fixed: Money = setting(say("fixed fee"), ZERO, varies=True, omitted=_FEE)
    """The part of that fee that does not grow with the loan."""
    refund_fraction: Fraction = setting(say("refund"), 0, varies=True)
    """The share of the principal that the state pays back to the owner, once."""
    refund_after_years: Annotated[int, Whole(0, 100)] = setting(say("refund after"), 1)
    """The project year at whose end the refund comes."""

    def problems(self) -> Iterator[Problem]:
        """There is one way to repay, and some year for it."""
        if self.dscr is not None and "repayment" in self.model_fields_set:
            what = "cannot be given together with dscr, which shapes the payments to each year's cash."
            yield Problem(what, "Remove one of them, or write it as null if it is inherited.", "repayment")
        if self.dscr is not None and self.payments_per_year != 1:
            what = "cannot be given together with dscr, which shapes one payment a year."
            yield Problem(what, "Remove one of them, or write it as null if it is inherited.", "payments_per_year")
        if self.grace_years >= self.years:
            what = f"is {self.grace_years}, which leaves none of the loan's {self.years} years to repay it."
            yield Problem(what, "Make it smaller than years, which includes the grace.", "grace_years")


class Tax(Settings):
    """The taxes of an owner that is a business."""

    profit_rate: Rate | None = setting(say("Profit tax rate"), None, varies=True, omitted=Omission(say("profit tax")))
    """The tax on the cash saved and earned, less operation, fuel, interest and depreciation."""
    depreciation_years: Years | None = setting(say("depreciation period"), None, varies=True)
    """Equipment without its own is written off in equal parts over so many years, from the year after its purchase."""
    losses: Literal["carry_forward", "offset"] = setting(say("treatment of losses"), "carry_forward")
    """A year's loss waits for the project's later profit, or with `offset` saves tax on other profit at once."""
    vat_recovered: bool | None = setting(say("VAT recovered"), None, role=Role.BASELINE)
    """Whether `tariff.buy.vat_rate` comes back to the owner. Give all other amounts without VAT if it does."""

    def problems(self) -> Iterator[Problem]:
        """Rules for a tax need its rate."""
        if self.profit_rate is None and (keys := self.changed("depreciation_years", "losses")):
            yield Problem(f"is missing, but {keys[0]} is given.", "Give the rate, such as 18%, or 0.", "profit_rate")


class ProsumerSettings(Settings):
    """A house, firm or power plant with its own equipment, simulated in every step against a baseline without it."""

    kind: Literal["prosumer"] = setting(say("Model"))
    """The model's name."""
    inflation_rate: SignedRate = setting(say("Inflation"), ZERO, varies=True, role=Role.CLIENT, omitted=_INFLATION)
    """Yearly growth, from year 2, of the operation and replacement costs that are written as plain numbers."""
    grants: Named[Grant] = setting(say("Grants"), {})
    """Grants, under any names."""
    loan: Loan | None = setting(say("Loan"), None)
    """The owner's loan."""
    tax: Tax | None = setting(say("Tax"), None, role=Role.CLIENT)
    """The owner's profit tax and VAT."""
    construction_years: Annotated[int, Whole(0, 10)] = setting(say("Construction time"), 0, role=Role.CLIENT)
    """The years from the investment until operation begins in `start_year`. Their interest is added to the debt."""
    salvage: bool = setting(say("Salvage"), False)
    """Credit the unused share of each piece of equipment's life in the last year, at that year's price."""
    households: Annotated[int, Whole(1, 100_000)] | None = setting(say("Households"), None, role=Role.BASELINE)
    """How many households share the cost equally, as in a block of flats."""
    autonomy: bool = setting(say("Backup time of every design"), False)
    """Work out `autonomy_hours_*` for table rows and sweep points too. Naming one in an analysis does that as well."""

    @property
    def recovers_vat(self) -> bool:
        """Whether the ledger and the plans go by prices without it."""
        return bool(self.tax and self.tax.vat_recovered)


def equipment_of(project: Project) -> dict[str, Equipment]:
    """Each piece that either side has, by its dotted key."""
    blocks = {name: block for name, block in project if isinstance(block, Equipment)}
    heaters = project.heating or ()
    return blocks | {f"heating.{name}": block for name, block in heaters if isinstance(block, Equipment)}


def new_equipment(project: Project) -> list[str]:
    """What the project buys and its baseline does not, by the names that an offer's items use."""
    blocks = {name: block.existing for name, block in project if isinstance(block, Equipment)}
    if project.pv:
        blocks["pv"] = all(face.existing for face in project.pv.faces().values())
    if (heating := project.heating) and heating.source and heating.replaces:
        blocks["heating"] = heating.source.existing
    return [name for name, is_there in blocks.items() if not is_there]


def heats_with_fuel(project: Project) -> tuple[bool, bool]:
    """Whether the project's heat comes from a boiler, and whether the baseline's does."""
    heating = project.heating
    if heating is None or heating.source is None:
        return False, False
    return heating.source.kind == "boiler", (heating.replaces or heating.source).kind == "boiler"


def critical_appliances(project: Project) -> dict[str, Appliance]:
    """Those that are marked so, by name."""
    return {name: each for name, each in project.load.appliances.items() if each.critical} if project.load else {}


def has_critical_heat(project: Project) -> bool:
    """Whether the heating is marked so."""
    return bool(project.heating and project.heating.critical)


def marks_critical(project: Project) -> bool:
    """Whether only what is marked critical is wanted in an outage, and not a share of the whole load."""
    return bool(critical_appliances(project)) or has_critical_heat(project)


def problems(settings: ProsumerSettings, project: Project) -> Iterator[Problem]:
    """What is missing or contradictory between blocks."""
    battery = project.battery
    if not (project.load or project.heating or project.pv or project.wind or (battery and battery.may_export)):
        trading = " A battery that only trades needs may_export: true and strategy: day_ahead." if battery else ""
        fix = f"Add it, as in load: {{annual_kwh: 3600}}.{trading}"
        yield Problem("is missing, so there is nothing to supply.", fix, "load")
    yield from _tariff_problems(project)
    yield from _battery_problems(project)
    yield from _plan_problems(project)
    yield from _fuel_problems(project)
    yield from _outage_problems(project)
    yield from _tax_problems(settings.tax, project)
    yield from _offer_problems(project)


def _offer_problems(project: Project) -> Iterator[Problem]:
    if project.offer is None:
        return
    if not (bought := new_equipment(project)):
        fix = "Describe what it buys, as in pv: {dc_kw: 10}. A heat source needs heating.replaces."
        yield Problem("is given, but the scenario has no new equipment.", fix, "offer")
    for name, item in (project.offer.items or {}).items() if bought else ():
        if item.equipment and item.equipment not in bought:
            what = f"is {item.equipment}, but the scenario buys only {', '.join(bought)}."
            fix = f"Describe the new {item.equipment} in its own block, or remove this key."
            yield Problem(what, fix, f"offer.items.{name}.equipment")


def _tax_problems(tax: Tax | None, project: Project) -> Iterator[Problem]:
    if tax is None or tax.profit_rate is None or tax.depreciation_years is not None:
        return
    lacking = [key for key, each in equipment_of(project).items() if each.depreciation_years is None]
    if project.tariff and project.tariff.buy and not project.is_connected:
        lacking.append("the connection that the baseline buys")
    if lacking:
        what = f"is missing, and {lacking[0]} has no period of its own."
        yield Problem(
            what, "Give the years over which equipment is written off, such as 5.", "model.tax.depreciation_years"
        )


def _tariff_problems(project: Project) -> Iterator[Problem]:
    tariff, example = project.tariff, "Add it, as in tariff: {buy: {price_per_kwh: 4.32}}"
    if tariff is None or tariff.buy is None:
        if project.is_connected:
            yield from _selling_only_problems(project, example)
        elif not project.has_existing_equipment:
            what = "is missing. Off the grid, the plant is compared with connecting and buying the whole load."
            yield Problem(what, f"{example}, or mark what is there today with existing: true.", "tariff.buy")
        elif project.grid and project.grid.connection_cost != ZERO:
            what = "is given, but without tariff.buy the baseline stays off the grid."
            yield Problem(what, "Remove it, or add tariff.buy to compare with connecting.", "grid.connection_cost")
    known = (None, project.currency, *project.exchange_rates)
    for key, block in tariff.priced().items() if tariff else ():
        if (prices := block.hourly_price or block.price_table) and prices.currency not in known:
            yield missing_rate(str(prices.currency), str(project.currency), block.price_key(key))


def _selling_only_problems(project: Project, example: str) -> Iterator[Problem]:
    """A plant that takes nothing from the grid needs no price for it."""
    battery, regimes = project.battery, project.tariff.sell.values() if project.tariff else ()
    if project.load or project.heating or not regimes:
        yield Problem("is missing, and prices have no default.", f"{example}.", "tariff.buy")
    elif battery and battery.follows_prices and battery.may_charge_from_grid:
        what = "is missing, but the battery may charge from the grid."
        yield Problem(what, f"{example}, or write battery.may_charge_from_grid: false.", "tariff.buy")
    elif battery and any(regime.netting == "none" for regime in regimes):
        what = "is missing, but with netting: none all that the battery takes is bought."
        yield Problem(what, f"{example}, or write netting: hourly.", "tariff.buy")


def _plan_problems(project: Project) -> Iterator[Problem]:
    if (battery := project.battery) is None or not battery.follows_prices:
        return
    if not project.is_connected:
        what = f"is {battery.strategy}, but off the grid there are no prices to follow."
        yield Problem(what, "Write self_consumption, or connect to the grid.", "battery.strategy")
        return
    regimes = project.tariff.sell if project.tariff else {}
    if battery.may_export and not regimes:
        fix = "Add one, as in tariff: {sell: {market: {netting: hourly, price_per_kwh: 3}}}, or remove may_export."
        yield Problem("is true, but tariff.sell has no regime under which to sell.", fix, "battery.may_export")
    for name in (name for name, regime in regimes.items() if battery.may_export and regime.netting == "none"):
        what = f"is true, but tariff.sell.{name} has netting: none, which puts the battery on the side of the load."
        yield Problem(what, "Write netting: hourly, or remove may_export.", "battery.may_export")
    if not (battery.may_export or project.load or project.heating):
        what = "is false, but there is no load either, so the battery would never discharge."
        yield Problem(what, "Write true, or add a load.", "battery.may_export")
    if not (battery.may_charge_from_grid or project.pv or project.wind or project.generator):
        what = "is false, but nothing on the site generates, so the battery would never charge."
        yield Problem(what, "Remove it, or add pv or wind.", "battery.may_charge_from_grid")


def _battery_problems(project: Project) -> Iterator[Problem]:
    if (battery := project.battery) is None or not project.is_connected:
        return
    if project.grid and project.grid.outages and battery.reserve_fraction is None:
        what = "is missing. With outages it decides what is left for them, so it has no default."
        fix = (
            f"Write 1 to keep the battery full for outages, or as little as {battery.min_soc_fraction:g} to use it all."
        )
        yield Problem(what, fix, "battery.reserve_fraction")
    if battery.charge_in_cheap_hours and not (project.tariff and project.tariff.buy and project.tariff.buy.zones):
        what = "is true, but tariff.buy has no zones, so no hour is the cheapest."
        plain = say("Charging in cheap hours needs a tariff with zones. Switch it off, or choose such a tariff.")
        yield Problem(what, "Add tariff.buy.zones, or remove it.", "battery.charge_in_cheap_hours", plain=plain)


def _fuel_problems(project: Project) -> Iterator[Problem]:
    what = "is missing, and prices have no default."
    if project.generator and project.generator.fuel_price_per_l is None:
        yield Problem(what, "Give the price of a litre of fuel.", "generator.fuel_price_per_l")
    if (heating := project.heating) is None:
        return
    if heating.source is None:
        yield Problem("is missing, so nothing meets the demand.", "Name one, such as heat_pump.", "heating.source")
    for name, source in (("source", heating.source), ("replaces", heating.replaces)):
        if heating.replaces and source and source.kind == "boiler" and source.fuel_price_per_unit is None:
            yield Problem(what, "Give the price of a unit of the boiler's fuel.", f"heating.{name}.fuel_price_per_unit")


def _outage_problems(project: Project) -> Iterator[Problem]:
    if marks_critical(project) and project.grid and project.grid.critical_load_fraction != 1:
        yield shared_and_marked(project)
    if not ((load := project.load) and load.file and load.measured_under_outages):
        return
    has_backup = any(each and each.existing for each in (project.battery, project.generator))
    plants = [*(project.pv.faces().values() if project.pv else ()), project.wind]
    if has_backup or (any(each and each.existing for each in plants) and load.measures != "consumption"):
        what = "is true, but the file does not show when the existing equipment ran."
        fix = "Give the bills as monthly_kwh in place of the file, or a file of the whole consumption and write false."
        plain = say("A meter's file does not show when the existing equipment ran. Answer no, or give the bills.")
        yield Problem(what, fix, "load.measured_under_outages", plain=plain)


def shared_and_marked(project: Project) -> Problem:
    """The fault of saying in two ways what is wanted in an outage."""
    marked = next((f"load.appliances.{name}" for name in critical_appliances(project)), "heating")
    what = f"cannot be given while {marked}.critical is true, since both say what is wanted in an outage."
    return Problem(what, "Remove it, or mark nothing as critical.", "grid.critical_load_fraction")
