"""The fuel generator."""

from dataclasses import dataclass
from typing import Annotated, Self, TypeAlias

from wattworth.core.arrays import ByDesign, Floats, per_design, same
from wattworth.core.calendar.clock import Window
from wattworth.core.equipment import RENEWAL, Endurance, Equipment, purchase_price
from wattworth.core.quantities import Fraction, Kilowatts, Number
from wattworth.core.schedule import Money
from wattworth.core.settings import Role, setting
from wattworth.core.text import say
from wattworth.equipment.assets import Asset

IdleFuel: TypeAlias = Annotated[float, Number(0, 1)]


class GeneratorSettings(Equipment):
    """A fuel generator that follows the load."""

    rated_kw: Kilowatts = setting(say("Generator size"), varies=True, role=Role.SIZE)
    """Its greatest output."""
    min_load_fraction: Fraction = setting(say("minimum load"), 0.3, varies=True)
    """The least share of its rating that it makes while it runs."""
    idle_fuel_l_per_kw_hour: IdleFuel = setting(say("idle fuel"), 0.08, varies=True, unit="l/h/kW")
    """The fuel that each rated kW burns in an hour of running, whatever the output."""
    fuel_l_per_kwh: Annotated[float, Number(0, 3)] = setting(say("fuel use"), 0.25, varies=True, unit="l/kWh")
    """The further fuel for each kWh that it makes."""
    fuel_price_per_l: Money | None = setting(say("Fuel price"), None, varies=True, role=Role.FUEL)
    """The price of its fuel."""
    co2_kg_per_l: Annotated[float, Number(0, 5)] = setting(say("emission factor"), 2.3, varies=True, unit="kg/l")
    """What burning its fuel emits: about 2.3 for petrol and 2.7 for diesel."""
    hours: Window | None = setting(say("allowed hours"), None)
    """When it may run, such as `{from: '07:00', to: '22:00'}`. Always, if left out."""
    runs_with_pv: bool = setting(say("PV runs beside it"), False)
    """Whether PV without a battery works beside it in an outage, and spares its fuel down to its least load."""
    life_hours: Endurance | None = setting(say("running life"), None, varies=True, role=Role.LIFE, omitted=RENEWAL)
    """Running hours until it is bought again, if they come before `life_years`."""
    capex_per_kw: Money = purchase_price(say("cost per kW"))
    """The purchase cost of each kW."""

    def litres(self, running_hours: Floats, output_kwh: Floats) -> Floats:
        """What it burns: some for each running hour, and some for each kWh. The last axis is the design."""
        per_hour = per_design(self.idle_fuel_l_per_kw_hour) * per_design(self.rated_kw)
        return running_hours * per_hour + output_kwh * per_design(self.fuel_l_per_kwh)

    def asset(self, running_hours: Floats) -> Asset:
        """What is bought, given its running hours by operating year and design."""
        used = None if self.life_hours is None else running_hours / per_design(self.life_hours)
        rated_kw = per_design(self.rated_kw)
        return Asset(self, rated_kw, rated_kw, ((self.capex_per_kw, rated_kw),), used)


@dataclass(frozen=True, eq=False)
class Generator(ByDesign):
    """The generator of each design. By default there is none."""

    rated_kw: Floats = same(0.0)
    min_load_fraction: Floats = same(0.0)
    hours: Window | None = None
    runs_with_pv: bool = False

    @classmethod
    def of(cls, settings: GeneratorSettings | None) -> Self:
        """As its settings describe it."""
        if settings is None:
            return cls()
        sizes = per_design(settings.rated_kw), per_design(settings.min_load_fraction)
        return cls(*sizes, settings.hours, settings.runs_with_pv)
