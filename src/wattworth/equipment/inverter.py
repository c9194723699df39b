"""The inverter that the PV arrays and the battery share."""

from dataclasses import dataclass
from typing import Self

from wattworth.core.arrays import ByDesign, Floats, per_design, same
from wattworth.core.equipment import Equipment, purchase_price
from wattworth.core.quantities import Kilowatts
from wattworth.core.schedule import Money
from wattworth.core.settings import Omission, Role, setting
from wattworth.core.text import say
from wattworth.equipment.assets import Asset

_STANDBY = Omission(say("its own draw"))


class InverterSettings(Equipment):
    """One AC limit that the PV arrays and the battery share. PV above it can still charge the battery."""

    rated_kw: Kilowatts = setting(say("Inverter size"), varies=True, role=Role.SIZE)
    """The most that it passes, either way. At zero there is no such inverter, and so no limit."""
    standby_kw: Kilowatts | None = setting(say("standby draw"), None, varies=True, omitted=_STANDBY)
    """What it draws itself all day, while it has a supply. Zero, if left out. Home systems take 0.004 to 0.064."""
    capex_per_kw: Money = purchase_price(say("cost per kW"))
    """The purchase cost of each kW."""

    def asset(self) -> Asset:
        """What is bought."""
        rated_kw = per_design(self.rated_kw)
        return Asset(self, rated_kw, rated_kw, ((self.capex_per_kw, rated_kw),))


@dataclass(frozen=True, eq=False)
class Inverter(ByDesign):
    """The inverter of each design. By default there is none, and so no limit."""

    rated_kw: Floats = same(0.0)
    standby_kw: Floats = same(0.0)

    @classmethod
    def of(cls, settings: InverterSettings | None) -> Self:
        """As its settings describe it."""
        if settings is None:
            return cls()
        rated_kw = per_design(settings.rated_kw)
        return cls(rated_kw, per_design(settings.standby_kw, 0) * (rated_kw > 0))
