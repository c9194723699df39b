"""The inverter that the PV arrays and the battery share."""

from wattworth.core.equipment import Equipment
from wattworth.core.quantities import Kilowatts
from wattworth.core.schedule import ZERO, Money


class InverterSettings(Equipment):
    """One AC limit that the PV arrays and the battery share. PV above it can still charge the battery."""

    rated_kw: Kilowatts
    """The most that it passes, either way. At zero there is no such inverter, and so no limit."""
    capex_per_kw: Money = ZERO
    """The purchase cost of each kW."""
