"""The paper's equations. Its names are B for the installed cost, TAC for its yearly share, and TIOES for the profit."""

from dataclasses import dataclass, replace

import numpy as np

from wattworth.billing.settings import zone_factors
from wattworth.core.arrays import Floats, Ints
from wattworth.core.catalogue import ENERGY_SOLD, INVESTMENT, OPERATION, Term
from wattworth.core.schedule import Horizon, Schedule
from wattworth.core.text import say
from wattworth.models.case import Case
from wattworth.models.published.green_tariff_pv.settings import GreenTariffSettings
from wattworth.models.yields import OperatingYear, load_kw, operating_years, pv_by_year, pv_kw


@dataclass(frozen=True)
class Balance:
    """A year's energy in the periods that are netted: its real hours, or each clock hour of each month."""

    pv_kwh_per_kw: Floats
    load_kwh: Floats
    zone_factor: Floats
    """The factor on the retail price, weighted by the load within the period."""
    month: Ints
    """From 0."""

    def trade(self, dc_kw: float) -> tuple[Floats, Floats]:
        """The kWh that a plant of this size exports and imports in each period."""
        surplus = dc_kw * self.pv_kwh_per_kw - self.load_kwh
        return np.maximum(surplus, 0), np.maximum(-surplus, 0)

    def totals(self, dc_kw: float) -> tuple[float, float, float]:
        """The year's exports, its imports, and its imports weighted by their zones' factors."""
        exported, imported = self.trade(dc_kw)
        return float(exported.sum()), float(imported.sum()), float((imported * self.zone_factor).sum())


def yearly_balances(settings: GreenTariffSettings, case: Case) -> list[Balance]:
    """The balance of each of the years 1 to T. Years with the same hours share one."""
    load = load_kw(case)
    years = [
        ((id(pv), *year.key(load)), year, pv) for year, pv in zip(operating_years(case), pv_by_year(case), strict=True)
    ]
    distinct = {key: (year, pv) for key, year, pv in years}
    balances = {key: _balance(settings, year, pv, year.of(load)) for key, (year, pv) in distinct.items()}
    return [balances[key] for key, _, _ in years]


def _balance(settings: GreenTariffSettings, year: OperatingYear, pv: Floats, load: Floats) -> Balance:
    timeline = year.timeline
    steps = timeline.steps(year.replays)
    month = timeline.month[steps] - 1
    if settings.balance == "average_day":
        # Netting the sums of a month's hours equals netting their means and multiplying by the days.
        period = month * 24 + timeline.hour[steps]
    else:
        period = np.arange(len(load)) // (60 // timeline.step_minutes)
    zoned = load * year.of(zone_factors(settings.zones, timeline)) if settings.zones else load
    pv_kwh, load_kwh, zoned_kwh = (np.bincount(period, power) * timeline.step_hours for power in (pv, load, zoned))
    factor = np.divide(zoned_kwh, load_kwh, out=np.ones(len(load_kwh)), where=load_kwh != 0)
    months = np.zeros(len(load_kwh), dtype=np.int64)
    months[period] = month
    return Balance(np.asarray(pv_kwh, dtype=np.float64), np.asarray(load_kwh, dtype=np.float64), factor, months)


LIFE_CYCLE_COST = Term(
    "life_cycle_cost", "currency", say("Life-cycle cost"), "The installed cost with its maintenance."
)
PRESENT_WORTH_FACTOR = Term(
    "present_worth_factor", "years", say("Present worth factor"), "What the life-cycle cost is divided by."
)
ANNUALISED_COST = Term(
    "annualised_cost", "currency", say("Annualised cost"), "The life-cycle cost over the present worth factor (TAC)."
)
ANNUAL_PROFIT = Term(
    "annual_profit",
    "currency",
    say("Annual profit"),
    "The first year's sales, less the remaining bill and the annualised cost (TIOES).",
)
LIFETIME_PROFIT = Term("lifetime_profit", "currency", say("Lifetime profit"), "The plain sum of the ledger.")
INCREMENTAL_NPV = Term(
    "incremental_npv",
    "currency",
    say("NPV against having no PV"),
    "The NPV with a credit for the whole bill that the household would pay without the plant.",
)
METRICS = (LIFE_CYCLE_COST, PRESENT_WORTH_FACTOR, ANNUALISED_COST, ANNUAL_PROFIT, LIFETIME_PROFIT, INCREMENTAL_NPV)

REMAINING_BILL = Term("remaining_bill", "currency", say("Remaining bill"), "What the household still pays for imports.")


@dataclass(frozen=True)
class PvPlant:
    """The plant's cost, and its energy in years 0 to T, of which year 0 has none."""

    dc_kw: float
    installed_cost: float
    life_cycle_cost: float
    present_worth_factor: float
    first_year: Balance
    exported_kwh: Floats
    imported_kwh: Floats
    billed_kwh: Floats
    """Imports weighted by their zones' factors."""
    baseline_billed_kwh: Floats
    """The same without the plant."""


@dataclass(frozen=True)
class ProfitCurve:
    """The first year's profit against size. It is straight between its corners, and beyond the last but one."""

    dc_kw: Floats
    profit: Floats

    def at(self, dc_kw: Floats) -> Floats:
        """The profit at these sizes."""
        last_slope = (self.profit[-1] - self.profit[-2]) / (self.dc_kw[-1] - self.dc_kw[-2])
        beyond = np.maximum(dc_kw - self.dc_kw[-1], 0)
        return np.asarray(np.interp(dc_kw, self.dc_kw, self.profit) + last_slope * beyond)

    def break_even_kw(self) -> float | None:
        """The least size at which the loss of a small plant ends, if it does."""
        gains = self.profit >= 0
        if gains.any():
            corner = max(int(np.argmax(gains)), 1)
        elif self.profit[-1] > self.profit[-2]:
            corner = len(gains) - 1
        else:
            return None
        (small, large), (loss, gain) = self.dc_kw[corner - 1 : corner + 1], self.profit[corner - 1 : corner + 1]
        return float(small + (large - small) * loss / (loss - gain)) if loss < 0 else 0.0


def plant_of(settings: GreenTariffSettings, case: Case) -> PvPlant:
    """Size the costs, and net each year's output."""
    dc_kw, balances = pv_kw(case), yearly_balances(settings, case)
    netted: dict[int, tuple[float, ...]] = {}
    years: list[tuple[float, ...]] = [(0.0, 0.0, 0.0, 0.0)]
    for balance in balances:
        if (key := id(balance)) not in netted:
            netted[key] = (*balance.totals(dc_kw), float((balance.load_kwh * balance.zone_factor).sum()))
        years.append(netted[key])
    installed_cost = settings.installed_cost_factor * dc_kw * case.horizon.over(settings.module_price_per_kw)[0]
    life_cycle_cost = installed_cost * (1 + settings.maintenance_fraction)
    factor = present_worth_factor(settings, case)
    return PvPlant(dc_kw, installed_cost, life_cycle_cost, factor, balances[0], *np.array(years).T)


def present_worth_factor(settings: GreenTariffSettings, case: Case) -> float:
    """(1 - X^n) / (1 - X) for X = (1 + inflation) / (1 + r).

    It is summed as 1 + X + ... + X^(n-1), which also holds for X = 1 and for rates that change.
    """
    if settings.present_worth_factor is not None:
        return settings.present_worth_factor
    assert case.project.discount_rate is not None
    horizon = replace(case.horizon, years=settings.annuity_years or case.horizon.years)
    x = (1 + horizon.over(settings.inflation_rate)) / (1 + horizon.over(case.project.discount_rate))
    return float(1 + np.cumprod(x[1:-1]).sum())


def annualised_cost_per_kw(settings: GreenTariffSettings, module_price: float, factor: float) -> float:
    """TAC of one kW: its life-cycle cost over the present worth factor."""
    return settings.installed_cost_factor * module_price * (1 + settings.maintenance_fraction) / factor


def prices_in(year: int, settings: GreenTariffSettings, horizon: Horizon) -> tuple[float, float, float]:
    """The green, retail and module prices of a plant that is built in this calendar year."""

    def anchored(schedule: Schedule) -> Schedule:
        return replace(schedule, base_year=schedule.base_year or horizon.start_year)

    # Growth still counts from the scenario's start, but a price that is locked at commissioning is locked anew.
    then = Horizon(year, 1, horizon.currency, {code: anchored(rate) for code, rate in horizon.exchange_rates.items()})
    schedules = (settings.green_price_per_kwh, settings.retail_price_per_kwh, settings.module_price_per_kw)
    green, retail, module = (float(then.over(anchored(schedule))[0]) for schedule in schedules)
    return green, retail, module


def profit_curve_in(year: int, settings: GreenTariffSettings, horizon: Horizon, plant: PvPlant) -> ProfitCurve:
    """TIOES against size at this calendar year's prices, with the plant's own energy and present worth factor."""
    green, retail, module = prices_in(year, settings, horizon)
    cost_per_kw = annualised_cost_per_kw(settings, module, plant.present_worth_factor)
    return profit_curve(plant.first_year, green, retail, cost_per_kw)


def profit_curve(balance: Balance, green: float, retail: float, annualised_cost_per_kw: float) -> ProfitCurve:
    """TIOES = exports x green price - imports x retail price - TAC, at every size.

    A further kW earns the retail price in a period that still imports, and the green price once it exports. So
    the curve has a corner wherever the output of some period just meets its load.
    """
    pv, load, retail_prices = balance.pv_kwh_per_kw, balance.load_kwh, retail * balance.zone_factor
    price_at_first = np.where((load > 0) | ((load == 0) & (pv < 0)), retail_prices, green)
    turning = np.flatnonzero(pv * load > 0)
    turning = turning[np.argsort(load[turning] / pv[turning])]
    corners = np.concatenate([[0.0], load[turning] / pv[turning]])
    corners = np.append(corners, 2 * corners[-1] + 1)
    slope_changes = np.abs(pv[turning]) * (green - retail_prices[turning])
    slopes = np.cumsum(np.append((pv * price_at_first).sum() - annualised_cost_per_kw, slope_changes))
    return ProfitCurve(corners, np.cumsum(np.append(-(load * price_at_first).sum(), slopes * np.diff(corners))))


def ledger(settings: GreenTariffSettings, horizon: Horizon, plant: PvPlant) -> dict[Term, Floats]:
    """The life-cycle cost in year 0, then sales less the remaining bill. The paper charges maintenance in both."""
    in_year_0 = np.arange(horizon.years + 1) == 0
    maintenance = plant.installed_cost * settings.maintenance_fraction
    return {
        INVESTMENT: np.where(in_year_0, -plant.installed_cost, 0.0),
        OPERATION: np.where(in_year_0, -maintenance, -maintenance / horizon.years),
        ENERGY_SOLD: plant.exported_kwh * horizon.over(settings.green_price_per_kwh),
        REMAINING_BILL: -plant.billed_kwh * horizon.over(settings.retail_price_per_kwh),
    }
