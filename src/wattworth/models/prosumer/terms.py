"""The metrics, ledger items and columns of the prosumer model."""

from dataclasses import replace

from wattworth.core import catalogue as shared
from wattworth.core.catalogue import Featured, Term
from wattworth.core.text import Text, say

_IN_CASH = ("cash_npv", shared.NPV.name)

CASH_NPV = Term(
    "cash_npv",
    "currency",
    say("NPV in money alone"),
    "The NPV without the value placed on unserved energy.",
    Featured(19, _IN_CASH, terminal=(shared.NPV.name, "NPV, cash only"), leaves_out="unserved_avoided"),
)
CASH_PAYBACK = Term(
    "cash_payback_years",
    "years",
    say("Payback in money alone"),
    "The payback without the value placed on unserved energy.",
    Featured(21, _IN_CASH, terminal=(shared.PAYBACK.name, "In cash only")),
)
DOWN_PAYMENT = Term(
    "down_payment",
    "currency",
    say("Down payment"),
    "What the owner pays in year 0: `capex` less grants and the loan, with the loan's fee.",
)
AVOIDED_OUTLAY = Term(
    "avoided_outlay",
    "currency",
    say("Purchase avoided"),
    "What the baseline pays in year 0 for a connection or a heat source, if it has either.",
)
INSTALMENT = Term(
    "loan_payment_per_month",
    "currency",
    say("Loan payment per month"),
    "The highest regular instalment. With fewer than twelve a year, its share for each month.",
)
FULL_PAYBACK = Term(
    "full_payback_years",
    "years",
    say("Payback with all costs"),
    "When the money saved has covered the price and a loan's interest and fees: the payback of `net_savings_to_date`.",
    Featured(11, (shared.LOAN_AMOUNT.name, ""), terminal=(shared.CAPEX.name, "Payback, all costs")),
)
NET_SAVINGS = Term(
    "net_savings",
    "currency",
    say("Net savings"),
    "The ledger's plain sum, without salvage and the value placed on unserved energy.",
)
SAVINGS_TODAY = Term(
    "discounted_net_savings",
    "currency",
    say("Net savings in today's money"),
    "The present value of `net_savings`, which is `cash_npv` without salvage.",
)
OUTLOOK_SHIFT = 0.03


def _outlook(term: Term, pace: str, label: Text) -> Term:
    meaning = f"`{term.name}` if electricity prices grow {OUTLOOK_SHIFT * 100:g} points a year {pace}."
    return Term(f"{term.name}_{pace}", term.unit, label, meaning, is_detail=True)


_PACED = FULL_PAYBACK, SAVINGS_TODAY
OUTLOOKS = (
    tuple(_outlook(each, "slower", say("{metric}, if prices rise slower", metric=each.label)) for each in _PACED),
    tuple(_outlook(each, "faster", say("{metric}, if prices rise faster", metric=each.label)) for each in _PACED),
)
BILL = Term("bill", "currency", say("Electricity bill"), "Purchases with VAT, less proceeds, in the first year.")
BASELINE_BILL = Term("baseline_bill", "currency", say("Bill without the project"), "The baseline's first-year bill.")
BATTERY_SAVING = Term(
    "battery_saving",
    "currency",
    say("Battery's yearly saving"),
    "The first-year bill of the project without its battery, less `bill`. Wear, fuel and power in outages stay out.",
)
FUEL_SAVING = Term(
    "fuel_saving",
    "currency",
    say("Fuel saved"),
    "The first year's `fuel` and `heating_fuel`, if the ledger has either.",
)
BASELINE_UNSERVED = Term(
    "baseline_unserved_kwh", "kWh", say("Unserved without the project"), "The baseline's first-year unserved energy."
)
UNSERVED_FRACTION = Term(
    "unserved_fraction", "fraction", say("Share unserved"), "Unserved energy over the load wanted in the first year."
)
UNSERVED_HOURS = Term(
    "unserved_hours",
    "h",
    say("Hours without power"),
    "First-year hours in which some wanted load goes unserved, from the moment at which the battery runs out.",
    Featured(80, ("unserved_hours", ""), (shared.PAYBACK.name, "Dark h after"), or_with="baseline_unserved_hours"),
)
BASELINE_UNSERVED_HOURS = Term(
    "baseline_unserved_hours",
    "h",
    say("Hours without power before"),
    "The baseline's first-year hours without power.",
    Featured(78, ("baseline_unserved_hours", ""), (shared.PAYBACK.name, "Dark h before"), or_with="unserved_hours"),
)
LONGEST_SPELL = Term(
    "longest_unserved_hours", "h", say("Longest spell without power"), "The first year's longest run of such hours."
)

OUTAGE_HOURS = Term("outage_hours", "h", say("Hours without the grid"), "First-year hours in which the grid is down.")
SHED = Term(
    "shed_kwh",
    "kWh",
    say("Switched off in outages"),
    "First-year load that is not wanted in outages, or that flexible loads miss for them.",
)


def _worst(name: str, first_year: Term, label: Text) -> Term:
    return Term(
        name, first_year.unit, label, f"The highest `{first_year.name}` of all years.", worst_of=first_year.name
    )


WORST_UNSERVED = _worst("worst_unserved_kwh", shared.UNSERVED, say("Unserved energy, worst year"))
WORST_FRACTION = _worst("worst_unserved_fraction", UNSERVED_FRACTION, say("Share unserved, worst year"))
WORST_HOURS = _worst("worst_unserved_hours", UNSERVED_HOURS, say("Hours without power, worst year"))
WORST_SPELL = replace(
    _worst("worst_spell_hours", LONGEST_SPELL, say("Longest spell of all years")),
    meaning="The longest spell without power in all years, also across New Year.",
)


def _autonomy(ending: str, label: Text, which: str) -> Term:
    meaning = f"How long the wanted load is carried if the grid fails and stays off, up to 14 days: {which}."
    return Term(f"autonomy_hours_{ending}", "h", label, meaning, switch="autonomy")


AUTONOMY_MIN = _autonomy("min", say("Backup time, at least"), "the least over the first year's steps")
AUTONOMY_Q10 = _autonomy("q10", say("Backup time, nine cuts in ten"), "what nine in ten of those steps reach")
AUTONOMY_Q50 = _autonomy("q50", say("Backup time, typical"), "their median")
AUTONOMY_WINTER = _autonomy("winter", say("Backup time in winter"), "the median of the three winter months")
AUTONOMY_SUMMER = _autonomy("summer", say("Backup time in summer"), "the median of the three summer months")
AUTONOMY = (AUTONOMY_MIN, AUTONOMY_Q10, AUTONOMY_Q50, AUTONOMY_WINTER, AUTONOMY_SUMMER)
CRITICAL_PEAK = Term(
    "critical_peak_kw",
    "kW",
    say("Peak power in outages"),
    "The ratings of the wanted appliances and heating that can run together, with the largest surge among them.",
)
POWER_MARGIN = Term(
    "power_margin_kw",
    "kW",
    say("Power to spare"),
    "The least rating of inverter, battery and generator, less that peak and any other wanted load.",
)
COST_PER_HOUR = Term(
    "cost_per_hour_covered",
    "currency/h",
    say("Cost of an hour covered"),
    "The loss in `cash_npv` over the discounted hours without power that the project avoids.",
    Featured(85, ("cost_per_hour_covered", ""), (shared.PAYBACK.name, "Per h covered")),
)
HOUSEHOLD_CAPEX = Term(
    "capex_per_household", "currency", say("Cost of equipment per household"), "`capex` over `model.households`."
)
HOUSEHOLD_MONTH = Term(
    "monthly_cost_per_household",
    "currency",
    say("Monthly cost per household"),
    "The level monthly sum from each household whose present value is the loss in `cash_npv`. A gain is negative.",
)
GENERATOR = Term("generator_kwh", "kWh", say("Generator output"), "What the generator makes in the first year.")
GENERATOR_HOURS = Term("generator_hours", "h", say("Generator running time"), "Its running hours in the first year.")
FUEL_BURNED = Term("fuel_l", "l", say("Generator fuel"), "What the generator burns in the first year.")
BASELINE_FUEL = Term(
    "baseline_fuel_l", "l", say("Generator fuel before"), "What an existing generator burns in the baseline."
)
SELF_CONSUMPTION = Term(
    "self_consumption_fraction",
    "fraction",
    say("Self-consumption"),
    "The share of first-year PV and wind output that is neither exported nor curtailed.",
)
SELF_SUFFICIENCY = Term(
    "self_sufficiency_fraction",
    "fraction",
    say("Self-sufficiency"),
    "One less imported and unserved energy over the load wanted in the first year, and at least zero.",
)
CYCLES = Term(
    "battery_cycles", "", say("Battery cycles"), "Energy drawn from the battery in the first year, over its capacity."
)
CO2_AVOIDED = Term(
    "co2_avoided_kg", "kg", say("CO2 avoided"), "The first year's fall in emissions from net imports and from fuel."
)
CREDIT_EXPIRED = Term("credit_expired", "currency", say("Credit expired"), "Credit that expires unused, in all years.")
CREDIT_LEFT = Term("credit_left", "currency", say("Credit left"), "Credit on account at the end, which has no value.")
CREDIT_LEFT_KWH = Term(
    "credit_left_kwh", "kWh", say("Surplus left"), "What yearly netting still carries at the end, which has no value."
)
LLCR = Term(
    "llcr",
    "",
    say("Loan life cover"),
    "The operating cash of the loan's term, discounted at its rate, over `loan_amount`.",
)
CAPTURE_PRICE = Term(
    "capture_price_per_kwh",
    "currency/kWh",
    say("Mean sale price"),
    "The first year's `gross_proceeds` over its `sold_kwh`, if there is a regime of sale.",
)
METRICS = (
    *shared.PROJECT_METRICS, CASH_NPV, CASH_PAYBACK, FULL_PAYBACK, NET_SAVINGS, SAVINGS_TODAY, *OUTLOOKS[0],
    *OUTLOOKS[1], DOWN_PAYMENT, AVOIDED_OUTLAY,
    shared.LOAN_AMOUNT, INSTALMENT, shared.MIN_DSCR, LLCR, BILL, BASELINE_BILL,
    BATTERY_SAVING, FUEL_SAVING, CAPTURE_PRICE, shared.IMPORTED, shared.EXPORTED, shared.CURTAILED, shared.UNSERVED,
    BASELINE_UNSERVED, UNSERVED_FRACTION,
    UNSERVED_HOURS, BASELINE_UNSERVED_HOURS, LONGEST_SPELL, OUTAGE_HOURS, SHED, WORST_UNSERVED, WORST_FRACTION,
    WORST_HOURS, WORST_SPELL, *AUTONOMY, CRITICAL_PEAK, POWER_MARGIN, COST_PER_HOUR, HOUSEHOLD_CAPEX, HOUSEHOLD_MONTH,
    GENERATOR, GENERATOR_HOURS, FUEL_BURNED, BASELINE_FUEL, shared.LCOE, SELF_CONSUMPTION, SELF_SUFFICIENCY, CYCLES,
    CO2_AVOIDED, CREDIT_EXPIRED, CREDIT_LEFT, CREDIT_LEFT_KWH,
)  # fmt: skip

GRANT = Term("grant", "currency", say("Grants"), "Grants received in year 0.")
LOAN = Term("loan", "currency", say("Loan"), "The loan, as it is drawn in year 0.", owners_only=True)
LOAN_FEE = Term("loan_fee", "currency", say("Loan fee"), "The lender's fee.", owners_only=True)
LOAN_INTEREST = Term(
    "loan_interest", "currency", say("Loan interest"), "Interest that is paid on the loan.", owners_only=True
)
LOAN_PRINCIPAL = Term(
    "loan_principal",
    "currency",
    say("Loan repayment"),
    "Debt repaid, with any interest that was added to it.",
    owners_only=True,
)
LOAN_REFUND = Term(
    "loan_refund",
    "currency",
    say("Loan refund"),
    "The share of the principal that the state refunds.",
    owners_only=True,
)
CONNECTION = Term(
    "connection_avoided", "currency", say("Connection avoided"), "What the baseline pays to be connected to the grid."
)
HEATING_FUEL = Term("heating_fuel", "currency", say("Heating fuel"), "The baseline's heating fuel, less the project's.")
HEATER_AVOIDED = Term(
    "heat_source_avoided",
    "currency",
    say("Old heating avoided"),
    "Buying, running and replacing the baseline's heat source.",
)
OUTAGES_AVOIDED = Term(
    "unserved_avoided",
    "currency",
    say("Value of power in outages"),
    "The fall in unserved energy, at the owner's own valuation. No money changes hands.",
    owners_only=True,
    is_valuation=True,
)
SALVAGE = Term("salvage", "currency", say("Salvage"), "The unused share of the equipment's life, in the last year.")
TAX_SHIELD = Term(
    "tax_shield",
    "currency",
    say("Tax saved by the loan"),
    "The profit tax with no loan, less that with it.",
    owners_only=True,
)
AVOIDED_ITEMS = CONNECTION, HEATER_AVOIDED
FUEL_ITEMS = shared.FUEL, HEATING_FUEL
AT_THE_START = GRANT, LOAN, LOAN_FEE
"""What sets the down payment apart from the capex."""
ITEMS = (
    shared.INVESTMENT, GRANT, CONNECTION, LOAN, LOAN_FEE, LOAN_INTEREST, LOAN_PRINCIPAL, LOAN_REFUND, shared.BILL_SAVED,
    shared.ENERGY_SOLD, shared.OPERATION, shared.FUEL, HEATING_FUEL, HEATER_AVOIDED, OUTAGES_AVOIDED,
    shared.REPLACEMENT, SALVAGE, shared.PROFIT_TAX, TAX_SHIELD,
)  # fmt: skip

WANTED_POWER = Term("wanted_kw", "kW", say("Load"), "The load, less what is not wanted in an outage.")
FLEXIBLE_POWER = Term("flexible_kw", "kW", say("Flexible loads"), "The part of the load that `load.flexible` takes.")
STANDBY_POWER = Term("standby_kw", "kW", say("Inverter standby"), "Mean power that the inverter draws itself.")
CHARGE_POWER = Term("charge_kw", "kW", say("Battery charging"), "Mean power into the battery.")
DISCHARGE_POWER = Term("discharge_kw", "kW", say("Battery discharging"), "Mean power out of the battery.")
IMPORT_POWER = Term("imported_kw", "kW", say("Imported"), "Mean power from the grid.")
EXPORT_POWER = Term("exported_kw", "kW", say("Exported"), "Mean power into the grid.")
CURTAILED_POWER = Term("curtailed_kw", "kW", say("Curtailed"), "Mean PV and wind power that finds no use.")
GENERATOR_POWER = Term("generator_kw", "kW", say("Generator"), "The generator's mean output.")
DUMPED_POWER = Term("dumped_kw", "kW", say("Generator excess"), "What the generator's least output leaves unused.")
OUTAGE = Term("outage_fraction", "fraction", say("Outage"), "The share of the step in which the grid is down.")
BUY_PRICE = Term(
    "buy_price_per_kwh",
    "currency/kWh",
    say("Purchase price"),
    "What a kWh from the grid costs, with its zone's factor, the network charge and any VAT that is not recovered.",
)
SELL_PRICE = Term("sell_price_per_kwh", "currency/kWh", say("Sale price"), "What an exported kWh earns after tax.")
PURCHASES = Term("purchases", "currency", say("Purchases"), "Energy, network, demand and standing charges, with VAT.")
PROCEEDS = Term("proceeds", "currency", say("Proceeds"), "Money paid out and credit used, after tax.")
DEMAND_CHARGES = Term(
    "demand_charges", "currency", say("Demand charges"), "The part of the purchases that peaks cause."
)
PEAK_IMPORT = Term("peak_import_kw", "kW", say("Highest import"), "The month's highest import under any demand charge.")
BASELINE_PEAK = Term("baseline_peak_import_kw", "kW", say("Highest import before"), "The same in the baseline.")
SOLD = Term("sold_kwh", "kWh", say("Sold after netting"), "The energy that is paid for, after any netting.")
GROSS_PROCEEDS = Term(
    "gross_proceeds", "currency", say("Gross proceeds"), "What `sold_kwh` earn before tax, in money or as credit."
)
TAX_WITHHELD = Term("tax_withheld", "currency", say("Tax withheld"), "The part of those that `tax_rate` takes.")
OPERATING_CASH = Term(
    "operating_cash", "currency", say("Operating cash"), "The cash saved and earned, less operation and fuel."
)
INTEREST_DUE = Term(
    "interest_due", "currency", say("Interest due"), "Interest on the debt, whether paid or added to it."
)
DEBT_SERVICE = Term("debt_service", "currency", say("Debt service"), "Interest and repayment that are paid.")
DSCR = Term("dscr", "", say("Debt service cover"), "`operating_cash` over `debt_service`, in a year that has any.")
SALVAGE_GAIN = Term("salvage_gain", "currency", say("Salvage less book value"), "What is taxed of the salvage.")
PROFIT = Term("profit_before_tax", "currency", say("Profit before tax"), "The year's own, before earlier losses.")
LOSSES = Term(
    "losses_carried", "currency", say("Losses carried forward"), "What later profit will use up.", is_balance=True
)
TAX_PAID = Term("tax_paid", "currency", say("Profit tax paid"), "The owner's, with any loan. A saving is negative.")
SAVINGS_TO_DATE = Term(
    "net_savings_to_date",
    "currency",
    say("Net savings so far"),
    "`net_savings` up to this year, less the debt that is still owed.",
    is_balance=True,
)
COLUMNS = (
    WANTED_POWER, CHARGE_POWER, DISCHARGE_POWER, IMPORT_POWER, EXPORT_POWER, CURTAILED_POWER, GENERATOR_POWER,
    DUMPED_POWER, STANDBY_POWER, shared.UNSERVED_POWER, shared.STORED, OUTAGE, FLEXIBLE_POWER, BUY_PRICE, SELL_PRICE,
    PURCHASES, PROCEEDS, DEMAND_CHARGES, PEAK_IMPORT, BASELINE_PEAK, SOLD, GROSS_PROCEEDS, TAX_WITHHELD,
    OPERATING_CASH, INTEREST_DUE, DEBT_SERVICE, shared.DEBT, DSCR, shared.DEPRECIATION, SALVAGE_GAIN, PROFIT, LOSSES,
    TAX_PAID, SAVINGS_TO_DATE,
)  # fmt: skip
