"""The paper's equations for size w, yearly consumption E and full-load hours H, and where their answer turns."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from wattworth.core.arrays import Floats
from wattworth.core.catalogue import BILL_SAVED, ENERGY_SOLD, INVESTMENT, OPERATION, REPLACEMENT, Term
from wattworth.core.noted import ExplainedValue, remarked, undefined
from wattworth.core.schedule import Horizon
from wattworth.core.text import say
from wattworth.finance.discounting import discount_factors
from wattworth.finance.returns import irr
from wattworth.finance.search import first_gain, highest
from wattworth.models.published.small_wind.settings import SMALLEST_KW, PowerLaw, SmallWindSettings

BEST_SIZE = Term("best_kw", "kW", say("Best size"), "The allowed size with the highest NPV.")
MAX_CONSUMPTION = Term(
    "max_consumption_kwh", "kWh", say("Largest consumption that pays"), "Where the NPV is zero at `max_kw`."
)
LIMIT_FACTOR = Term(
    "limit_annuity_factor",
    "years",
    say("Limiting annuity factor"),
    "The generator's marginal cost at `max_kw`, over what a further kW earns in a year.",
)
LIMIT_RATE = Term(
    "limit_discount_rate", "fraction", say("Limiting discount rate"), "Above this rate a further kW never pays."
)
ANNUAL_RETURN = Term(
    "annual_return_rate", "fraction", say("Yearly return above the discount rate"), "(1 + NPV / capex)^(1 / T) - 1."
)
DEPOSIT_RETURN = Term(
    "deposit_return_rate",
    "fraction",
    say("A deposit's return above the discount rate"),
    "`annual_return_rate` of money left in a bank at `deposit_rate` until year T.",
)
COST_COEFFICIENT = Term(
    "generator_cost_coefficient", "currency", say("Cost of a 1 kW generator"), "As stated, or fitted to the price list."
)
COST_EXPONENT = Term("generator_cost_exponent", "", say("Exponent of cost"), "As stated, or fitted to the price list.")
METRICS = (
    BEST_SIZE, MAX_CONSUMPTION, LIMIT_FACTOR, LIMIT_RATE, ANNUAL_RETURN, DEPOSIT_RETURN, COST_COEFFICIENT,
    COST_EXPONENT,
)  # fmt: skip


@dataclass(frozen=True)
class Household:
    """Everything but the size. Each array covers the years 0 to T."""

    consumption_kwh: Floats
    full_load_hours: Floats
    retail: Floats
    feed_in: Floats
    opex: Floats
    alpha: float
    beta: float
    gamma: Floats
    delta: float
    battery_per_yearly_kwh: Floats
    """The battery's cost for each kWh of yearly consumption."""
    storage_bought: Floats
    """1 in each year in which a storage unit is bought."""
    discount_rates: Floats

    @property
    def least_kw(self) -> float:
        """The constraint wH >= E, in the leanest year."""
        return max(float((self.consumption_kwh / self.full_load_hours).max()), SMALLEST_KW)

    def consuming(self, kwh: float) -> "Household":
        """The same household with another consumption in its first year."""
        first = self.consumption_kwh[0]
        course = self.consumption_kwh / first if first else np.ones(len(self.consumption_kwh))
        return replace(self, consumption_kwh=kwh * course)

    def ledger(self, w: float) -> dict[Term, Floats]:
        """Yearly: retail * E + feed-in * (wH - E) - opex * wH. Year 0: alpha * w^beta and the storage unit."""
        operating, e, generated = self._operating, self.consumption_kwh, w * self.full_load_hours
        storage_unit = self.gamma * w**self.delta + self.battery_per_yearly_kwh * e[0]
        return {
            INVESTMENT: -(1 - operating) * (self.alpha * w**self.beta + storage_unit),
            BILL_SAVED: operating * self.retail * e,
            ENERGY_SOLD: operating * self.feed_in * (generated - e),
            OPERATION: -operating * self.opex * generated,
            REPLACEMENT: -operating * self.storage_bought * storage_unit,
        }

    def npv(self, w: Floats) -> Floats:
        """The discounted ledger at each size, gathered by powers of w."""
        of_consumption, per_kw, inverters = self._present_values
        return of_consumption + per_kw * w - self.alpha * w**self.beta - inverters * w**self.delta

    @property
    def margin_per_kw(self) -> Floats:
        """What a further kW earns in each year: H * (feed-in - opex)."""
        return self._operating * self.full_load_hours * (self.feed_in - self.opex)

    def marginal_cost(self, w: float) -> float:
        """What a further kW of generator costs at size w."""
        return float(self.alpha * self.beta * w ** (self.beta - 1))

    @cached_property
    def _operating(self) -> Floats:
        return np.minimum(np.arange(len(self.retail)), 1.0)

    @cached_property
    def _present_values(self) -> tuple[float, float, float]:
        e, factors = self.consumption_kwh, discount_factors(self.discount_rates)
        batteries = self.storage_bought * self.battery_per_yearly_kwh * e[0]
        of_consumption = self._operating * (self.retail - self.feed_in) * e - batteries
        flows = (of_consumption, self.margin_per_kw, self.storage_bought * self.gamma)
        first, second, third = (float((flow * factors).sum()) for flow in flows)
        return first, second, third


def household_of(
    settings: SmallWindSettings, law: PowerLaw, horizon: Horizon, energy: tuple[Floats, Floats], discount_rates: Floats
) -> Household:
    """Lay the settings out by year. `energy` is E and H."""
    years = np.arange(horizon.years + 1)
    renewed = (years % (settings.storage_life_years or horizon.years) == 0) & (years < horizon.years)
    return Household(
        *energy,
        retail=horizon.over(settings.retail_price_per_kwh),
        feed_in=horizon.over(settings.feed_in_price_per_kwh),
        opex=horizon.over(settings.opex_per_kwh),
        alpha=horizon.over(law.coefficient)[0],
        beta=law.exponent,
        gamma=horizon.over(settings.inverter_cost.coefficient),
        delta=settings.inverter_cost.exponent,
        battery_per_yearly_kwh=horizon.over(settings.battery_cost_per_kwh) * settings.storage_days / 365,
        storage_bought=renewed.astype(np.float64),
        discount_rates=discount_rates,
    )


def best_and_break_even(home: Household, max_kw: float) -> tuple[float | ExplainedValue, float | ExplainedValue]:
    """The allowed size with the highest NPV, and the least allowed size whose NPV is not below zero."""
    least_kw = min(home.least_kw, max_kw)
    best = highest(home.npv, least_kw, max_kw)
    if home.npv(np.array([best]))[0] < 0:
        never = say("No size up to {size:g} kW pays.", size=max_kw)
        return remarked(best, say("No size pays. This one loses least.")), undefined(never)
    return best, first_gain(home.npv, least_kw, best)


def max_consumption(home: Household, max_kw: float) -> float | ExplainedValue:
    """The consumption at which the NPV of the largest plant is zero. The NPV is linear in consumption."""
    most_kwh = 1e6 * max_kw / home.consuming(1e6).least_kw
    at_none, at_most = (float(home.consuming(kwh).npv(np.array([max_kw]))[0]) for kwh in (0.0, most_kwh))
    if min(at_none, at_most) >= 0:
        return undefined(say("{size:g} kW pays even if all {kwh:,.0f} kWh are consumed.", size=max_kw, kwh=most_kwh))
    if max(at_none, at_most) < 0:
        return undefined(say("{size:g} kW does not pay at any consumption.", size=max_kw))
    kwh = most_kwh * at_none / (at_none - at_most)
    if at_none < 0:  # Own use earns more than sales, so this is a least consumption and not a largest.
        return undefined(say("{size:g} kW pays only above {kwh:,.0f} kWh a year.", size=max_kw, kwh=kwh))
    return kwh


def limit_annuity_factor(home: Household, max_kw: float) -> float | ExplainedValue:
    """The generator's marginal cost over H * (feed-in - opex)."""
    margin = home.margin_per_kw[1:]
    if (margin != margin[0]).any():
        return undefined(say("What a further kW earns changes from year to year."))
    if margin[0] <= 0:
        return undefined(say("The feed-in price does not cover the operating cost."))
    return home.marginal_cost(max_kw) / float(margin[0])


def limit_discount_rate(home: Household, max_kw: float) -> ExplainedValue:
    """The rate at which the annuity factor meets that limit. It is the IRR of a further kW, so prices may change."""
    flows = home.margin_per_kw
    if not (flows > 0).any():
        return undefined(say("The feed-in price does not cover the operating cost."))
    flows[0] = -home.marginal_cost(max_kw)
    return irr(flows) if flows[0] else undefined(say("A further kW costs nothing, so it pays at every rate."))


def annual_return_rate(npv: float, capex: float, years: int) -> float | ExplainedValue:
    """(1 + NPV / capex)^(1 / T) - 1, which is the yearly return beyond the discount rate."""
    if not capex:
        return undefined(say("Nothing is invested."))
    if npv < -capex:
        return undefined(say("The loss is larger than the investment."))
    return float((1 + npv / capex) ** (1 / years) - 1)


def deposit_return_rate(deposit_rates: Floats, discount_rates: Floats) -> float | ExplainedValue:
    """The same for one unit that is left in a bank, with its interest, until year T."""
    npv = discount_factors(discount_rates)[-1] / discount_factors(deposit_rates)[-1] - 1
    return annual_return_rate(npv, 1.0, len(discount_rates) - 1)
