"""The names, units and meanings of what results hold.

These are the terms that several models or tables share. A model declares the ones that only it uses, and
`wattworth.models.contract.catalogue` gives the whole.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from wattworth.core.arrays import Flags, Floats
from wattworth.core.text import Text, say


@dataclass(frozen=True)
class Featured:
    """The place of a metric among the main ones, by which a study's scenarios are set side by side."""

    rank: int
    unless_equal: tuple[str, str] | None = None
    """It says nothing new where these two metrics agree. An empty name stands for zero."""
    terminal: tuple[str, str] | None = None
    """For the table in the terminal, the shared metric after which it stands, and its heading."""
    leaves_out: str = ""
    """For an NPV, the ledger item that it does not count."""
    or_with: str = ""
    """It is shown all the same wherever this metric is not zero."""

    def adds(self, values: Mapping[str, Floats], least: float) -> Flags:
        """The scenarios of which it says something new, given each metric's column. Up to `least` is no difference."""
        absent = np.full(len(next(iter(values.values()))), np.nan)
        if self.unless_equal is None:
            return np.ones(len(absent), dtype=bool)
        first, second = (values.get(name, absent) if name else 0.0 for name in self.unless_equal)
        return np.asarray((np.abs(first - second) > least) | (np.abs(values.get(self.or_with, absent)) > least))


@dataclass(frozen=True)
class Term:
    """A metric, ledger item or column. In a unit, the word `currency` stands for the scenario's."""

    name: str
    unit: str
    label: Text
    meaning: str
    featured: Featured | None = None
    owners_only: bool = False
    """For a ledger item: it comes from the owner's loan or valuation, so the project's own figures leave it out."""
    worst_of: str = ""
    """For the worst value of all years, the metric that gives the first year's."""
    is_balance: bool = False
    """For a yearly column: it is a state at the year's end, so its years do not add up."""
    switch: str = ""
    """For a slow metric, the key of `model` that asks for it. A detailed design has it anyway."""
    is_detail: bool = False
    """For a metric: only a detailed design has it, so no analysis can go by it."""
    is_valuation: bool = False
    """For a ledger item: no money changes hands."""

    def unit_in(self, currency: str) -> str:
        """The unit with the scenario's currency written out."""
        return self.unit.replace("currency", currency)


def valued(label: Text) -> Text:
    """The label of a figure that counts the owner's valuations."""
    return say("{figure}, with the value put on power in outages", figure=label)


CHOSEN = "The value that an analysis gave this setting."
"""The meaning of every metric that is named after a varied key."""

CAPEX = Term(
    "capex", "currency", say("Cost of equipment"), "Gross cost of the equipment, before loans and grants.", Featured(10)
)
NPV = Term("npv", "currency", say("Net present value"), "The ledger, discounted to year 0.", Featured(25))
IRR = Term(
    "irr",
    "fraction",
    say("Internal rate of return"),
    "The rate at which the NPV is zero, if there is exactly one.",
    Featured(40),
)
PAYBACK = Term(
    "payback_years",
    "years",
    say("Payback"),
    "When the cumulative cash flow last rises through zero, linear within the year.",
    Featured(30),
)
DISCOUNTED_PAYBACK = Term(
    "discounted_payback_years", "years", say("Discounted payback"), "Payback of the discounted cash flow.", Featured(50)
)
FINANCE_METRICS = (CAPEX, NPV, IRR, PAYBACK, DISCOUNTED_PAYBACK)

LOAN_AMOUNT = Term("loan_amount", "currency", say("Loan"), "What is borrowed in year 0, if there is a loan.")
MIN_DSCR = Term(
    "min_dscr", "", say("Least debt service cover"), "The lowest `dscr` of the years in which the loan is served."
)
_WITH_A_LOAN = (LOAN_AMOUNT.name, "")
PROJECT_NPV = Term(
    "project_npv",
    "currency",
    say("NPV with no loan"),
    "The NPV of the project itself: with no loan, no refund of one, and no value put on power in outages.",
    Featured(12, _WITH_A_LOAN, terminal=(CAPEX.name, "NPV, no loan")),
)
PROJECT_PAYBACK = Term(
    "project_payback_years",
    "years",
    say("Payback with no loan"),
    "The payback of the cash flow behind `project_npv`.",
    Featured(14, _WITH_A_LOAN, terminal=(CAPEX.name, "Payback, no loan")),
)
PROJECT_IRR = Term(
    "project_irr",
    "fraction",
    say("IRR with no loan"),
    "The rate at which `project_npv` is zero, if there is exactly one.",
    Featured(16, _WITH_A_LOAN, terminal=(CAPEX.name, "IRR, no loan")),
)
PROJECT_METRICS = (PROJECT_NPV, PROJECT_IRR, PROJECT_PAYBACK)

GHI = Term("ghi_kwh_m2", "kWh/m2", say("Sunlight on flat ground"), "Global horizontal irradiation in the first year.")
MEAN_TEMPERATURE = Term(
    "mean_temperature_degc", "degC", say("Mean temperature"), "Mean air temperature in the first year."
)
PV = Term(
    "pv_kwh",
    "kWh",
    say("PV output"),
    "What the PV arrays can deliver in the first year, before curtailment.",
    Featured(110),
)
WIND = Term("wind_kwh", "kWh", say("Wind output"), "What the turbines can deliver in the first year.", Featured(120))

GENERATION = Term("generation_kwh", "kWh", say("Generation"), "What the appraised plant can generate in a year.")
LOAD = Term(
    "load_kwh", "kWh", say("Consumption"), "Electricity wanted in the first year, with electric heating.", Featured(130)
)
HEAT = Term("heat_kwh", "kWh", say("Heat demand"), "Heat that the building needs in the first year.")
ENERGY_METRICS = (GHI, MEAN_TEMPERATURE, PV, WIND, LOAD, HEAT)

IMPORTED = Term("imported_kwh", "kWh", say("Imported"), "Energy taken from the grid in the first year.")
EXPORTED = Term("exported_kwh", "kWh", say("Exported"), "Energy fed into the grid in the first year.")
CURTAILED = Term("curtailed_kwh", "kWh", say("Curtailed"), "PV and wind output that finds no use in the first year.")
UNSERVED = Term("unserved_kwh", "kWh", say("Unserved energy"), "Load that goes without power in the first year.")
LCOE = Term(
    "lcoe", "currency/kWh", say("Cost per kWh"), "Discounted costs over discounted energy, as the model defines them."
)

INVESTMENT = Term("investment", "currency", say("Investment"), "Equipment bought at the start.")
REPLACEMENT = Term(
    "replacement",
    "currency",
    say("Replacement"),
    "Equipment bought again at the end of its life, less any that the baseline would buy.",
)
OPERATION = Term("operation", "currency", say("Operation"), "Operation and maintenance.")
FUEL = Term("fuel", "currency", say("Fuel"), "Fuel bought, less any that the baseline would buy.")
BILL_SAVED = Term("bill_saved", "currency", say("Bill saved"), "The fall in the electricity bill.")
ENERGY_SOLD = Term("energy_sold", "currency", say("Energy sold"), "Proceeds from energy sold.")
PROFIT_TAX = Term(
    "profit_tax", "currency", say("Profit tax"), "Profit tax that goes to the state, before any `tax_shield`."
)

DEBT = Term("closing_debt", "currency", say("Debt"), "What is owed at the end of the year.", is_balance=True)
DEPRECIATION = Term("depreciation", "currency", say("Depreciation"), "What is written off before tax.")

PV_POWER = Term("pv_kw", "kW", say("PV"), "Mean power that the PV arrays can deliver.")
WIND_POWER = Term("wind_kw", "kW", say("Wind"), "Mean power that the turbines can deliver.")
LOAD_POWER = Term("load_kw", "kW", say("Load"), "Mean electric load, with electric heating.")
HEAT_POWER = Term("heat_kw", "kW", say("Heat"), "Mean heat demand.")
UNSERVED_POWER = Term("unserved_kw", "kW", say("Unserved"), "Mean wanted load that goes without power.")
STORED = Term("stored_kwh", "kWh", say("Battery charge"), "The energy in the battery at the end of the step.")
GHI_POWER = Term("ghi_w_m2", "W/m2", say("Irradiance"), "Mean global horizontal irradiance.")
TEMPERATURE = Term("temperature_degc", "degC", say("Temperature"), "Air temperature.")

TIME = Term("time", "UTC", say("Time"), "The start of the step.")
MONTH = Term("month", "", say("Month"), "The month of the local calendar, from 1.")
YEAR = Term("year", "", say("Year"), "The project year. Year 0 is the moment of investment.")
CALENDAR_YEAR = Term("calendar_year", "", say("Calendar year"), "The year whose prices apply; `start_year` in year 0.")
NET = Term("net", "currency", say("Net cash flow"), "The sum of the year's ledger items.")
DISCOUNTED = Term("discounted", "currency", say("Discounted cash flow"), "The net cash flow, discounted to year 0.")
CUMULATIVE = Term(
    "cumulative", "currency", say("Cumulative cash flow"), "The net cash flow up to this year.", is_balance=True
)
CUMULATIVE_DISCOUNTED = Term(
    "cumulative_discounted",
    "currency",
    say("Cumulative discounted cash flow"),
    "The NPV if the project ended here.",
    is_balance=True,
)
DISCOUNT_RATE = Term("discount_rate", "fraction", say("Discount rate"), "The rate at which this year is discounted.")

SCENARIO = Term("scenario", "", say("Scenario"), "The scenario's name.")
MODEL = Term("model", "", say("Model"), "The economic model; `energy` where there is none.")
METRIC = Term("metric", "", say("Metric"), "The metric's name.")
VALUE = Term("value", "", say("Value"), "The metric's value; null where it is undefined.")
UNIT = Term("unit", "", say("Unit"), "The metric's unit.")
NOTE = Term("note", "", say("Note"), "Why the value is null, or what to know about it.")
ITEM = Term("item", "", say("Item"), "The ledger item.")
AMOUNT = Term("amount", "currency", say("Amount"), "Inflows are positive. Nominal and undiscounted.")
PARENT = Term("parent", "", say("Parent"), "The swept scenario, or else what the scenario extends.")
CURRENCY = Term("currency", "", say("Currency"), "The scenario's currency.")
