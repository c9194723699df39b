"""The fuel generator."""

from typing import Annotated

from wattworth.core.calendar.clock import Window
from wattworth.core.equipment import Equipment
from wattworth.core.quantities import Fraction, Kilowatts, Number
from wattworth.core.schedule import ZERO, Money


class GeneratorSettings(Equipment):
    """A fuel generator that follows the load."""

    rated_kw: Kilowatts
    """Its greatest output."""
    min_load_fraction: Fraction = 0.3
    """The least share of its rating that it makes while it runs."""
    idle_fuel_l_per_kw_hour: Annotated[float, Number(0, 1)] = 0.08
    """The fuel that each rated kW burns in an hour of running, whatever the output."""
    fuel_l_per_kwh: Annotated[float, Number(0, 3)] = 0.25
    """The further fuel for each kWh that it makes."""
    fuel_price_per_l: Money | None = None
    """The price of its fuel."""
    co2_kg_per_l: Annotated[float, Number(0, 5)] = 2.3
    """What burning its fuel emits: about 2.3 for petrol and 2.7 for diesel."""
    hours: Window | None = None
    """When it may run, such as `{from: '07:00', to: '22:00'}`. Always, if left out."""
    life_hours: Annotated[float, Number(50, 1e6)] | None = None
    """Running hours until it is bought again, if they come before `life_years`."""
    capex_per_kw: Money = ZERO
    """The purchase cost of each kW."""
