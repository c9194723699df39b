"""The inverter that the PV arrays and the battery share."""

from dataclasses import dataclass
from typing import Self

from wattworth.core.arrays import ByDesign, Floats, per_design, same
from wattworth.core.equipment import Equipment, purchase_price
from wattworth.core.quantities import Kilowatts
from wattworth.core.schedule import Money
from wattworth.core.settings import Role, setting
from wattworth.core.text import say
from wattworth.equipment.assets import Asset


class InverterSettings(Equipment):
    """One AC limit that the PV arrays and the battery share. PV above it can still charge the battery."""

    rated_kw: Kilowatts = setting(say("Inverter size"), varies=True, role=Role.SIZE)
    """The most that it passes, either way. At zero there is no such inverter, and so no limit."""
    capex_per_kw: Money = purchase_price(say("cost per kW"))
    """The purchase cost of each kW."""

    def asset(self) -> Asset:
        """What is bought."""
        return Asset(self, per_design(self.rated_kw), ((self.capex_per_kw, per_design(self.rated_kw)),))


@dataclass(frozen=True, eq=False)
class Inverter(ByDesign):
    """The inverter of each design. By default there is none, and so no limit."""

    rated_kw: Floats = same(0.0)

    @classmethod
    def of(cls, settings: InverterSettings | None) -> Self:
        """As its settings describe it."""
        return cls(per_design(settings.rated_kw)) if settings else cls()
