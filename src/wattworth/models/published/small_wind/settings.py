"""The `model` block of `small_wind`."""

from collections.abc import Iterator
from typing import Annotated, Literal, TypeAlias

from wattworth.billing.settings import RetailPrice
from wattworth.core.equipment import PURCHASE_PRICE, RENEWAL, UPKEEP_COST
from wattworth.core.errors import Problem
from wattworth.core.quantities import KilowattHours, Number, Years
from wattworth.core.schedule import ZERO, Money, Rate
from wattworth.core.settings import Omission, Role, Settings, setting
from wattworth.core.storage.datafile import DataFile
from wattworth.core.text import say

SMALLEST_KW = 0.001
EXPONENTS = Number(0, 2)
_BATTERY_COST = Omission(say("the cost of the battery"))
Size: TypeAlias = Annotated[float, Number(SMALLEST_KW, 1e5)]


class PowerLaw(Settings):
    """A cost of `coefficient` times the size in kW raised to `exponent`."""

    coefficient: Money = setting(say("cost of 1 kW"), ZERO, omitted=PURCHASE_PRICE)
    """The cost of a unit of 1 kW."""
    exponent: Annotated[float, EXPONENTS] = setting(say("cost exponent"), 1)
    """At 1 the cost is in proportion to size. Below 1, larger units cost less for each kW."""


class GeneratorCost(PowerLaw):
    """A power law that is stated, or fitted to a price list."""

    price_list: DataFile | None = setting(say("price list"), None)
    """A table with the columns `rated_kw` and `price`, or one that names its currency, such as `price_usd`."""

    sources = {"coefficient": ("exponent",), "price_list": ()}

    def _source_problems(self) -> Iterator[Problem]:
        if self.price_list is not None and (self.coefficient != ZERO or self.exponent != 1):
            yield Problem("cannot be given together with a coefficient or exponent.", "Keep one form.", "price_list")


class SmallWindSettings(Settings):
    """The size at which a household turbine pays under a feed-in tariff."""

    kind: Literal["small_wind"] = setting(say("Model"))
    """The model's name."""
    rated_kw: Size | None = setting(say("Size"), None)
    """The size to appraise. By default, that of the `wind` and `pv` blocks together."""
    max_kw: Size = setting(say("Size limit"), 30)
    """The largest size that the feed-in tariff allows."""
    consumption_kwh_per_year: KilowattHours | None = setting(say("Consumption"), None, role=Role.BASELINE)
    """What the household uses. Leave it out to take it from `load`."""
    full_load_hours: Annotated[float, Number(1, 8784)] | None = setting(say("Full-load hours"), None)
    """The yearly kWh of each kW. Leave it out to take it from `wind`, `pv` or their mix."""
    retail_price_per_kwh: RetailPrice = setting(say("Retail price"), role=Role.BASELINE)
    """What the household no longer pays for its consumption."""
    feed_in_price_per_kwh: RetailPrice = setting(say("Selling price"))
    """What the surplus earns."""
    opex_per_kwh: RetailPrice = setting(say("Upkeep"), ZERO, role=Role.UPKEEP, omitted=UPKEEP_COST)
    """The operating cost of each kWh generated."""
    generator_cost: GeneratorCost = setting(say("Turbine"), GeneratorCost())
    """The cost of the generator by size."""
    inverter_cost: PowerLaw = setting(say("Inverter"), PowerLaw())
    """The cost of the inverter by size. It is part of the storage unit."""
    battery_cost_per_kwh: Money = setting(say("Battery cost per kWh"), ZERO, omitted=_BATTERY_COST)
    """The cost of the storage unit's battery."""
    storage_days: Annotated[float, Number(0, 60)] = setting(say("Storage autonomy"), 0)
    """How many days of consumption the battery holds."""
    storage_life_years: Years | None = setting(say("Storage life"), None, omitted=RENEWAL)
    """Years until the storage unit is bought again. It lasts the whole project, if left out."""
    deposit_rate: Rate | None = setting(say("Deposit rate"), None)
    """The interest of a bank deposit, against which the yearly return is set."""
