"""What a strategy of dispatch is given, and what it returns."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, Protocol

from numpy.typing import NDArray

from wattworth.core.arrays import ALL_DESIGNS, NO_CHANCE, ByDesign, Chance, Floats
from wattworth.core.calendar.timeline import Timeline
from wattworth.core.metering import Meter, Prices
from wattworth.equipment.battery import Battery
from wattworth.equipment.generator import Generator
from wattworth.equipment.grid import Grid
from wattworth.equipment.inverter import Inverter
from wattworth.equipment.outages.settings import Outages
from wattworth.equipment.renewables import Renewable


@dataclass(frozen=True, eq=False)
class System(ByDesign):
    """The electrical equipment of each design. By default there is none."""

    pv: Renewable = field(default_factory=Renewable)
    wind: Renewable = field(default_factory=Renewable)
    inverter: Inverter = field(default_factory=Inverter)
    battery: Battery = field(default_factory=Battery)
    generator: Generator = field(default_factory=Generator)
    grid: Grid = field(default_factory=Grid)


@dataclass(frozen=True, eq=False)
class Conditions(ByDesign):
    """Equipment, demand, prices and chance. Each series follows the timeline, and may have a row for each year."""

    timeline: Timeline
    years: int
    system: System
    load_kw: Floats = field(metadata=ALL_DESIGNS)
    prices: Prices | None = None
    """None off the grid."""
    outages: Outages = field(default_factory=Outages)
    chance: Chance = NO_CHANCE


@dataclass(frozen=True)
class Flows:
    """The mean power of each step of the first year, in kW. None is negative.

    In every step, renewables + imported + discharge + generated + unserved
    = wanted + charge + exported + curtailed + dumped.
    """

    wanted: Floats
    """The load, less the share that is not wanted in an outage."""
    charge: Floats
    discharge: Floats
    imported: Floats
    exported: Floats
    curtailed: Floats
    """Renewable output that is not used."""
    generated: Floats
    dumped: Floats
    """What a generator at its least output makes beyond all need."""
    unserved: Floats
    stored_kwh: Floats
    """The battery's charge at the end of the step."""
    outage_fraction: Floats


@dataclass(frozen=True, eq=False)
class YearlyTotals(ByDesign):
    """What money depends on, by operating year and design."""

    wanted_kwh: Floats
    unserved_kwh: Floats
    cycles: Floats
    generator_kwh: Floats
    running_hours: Floats


@dataclass(frozen=True, eq=False)
class FirstYear(ByDesign):
    """What only metrics need, by design."""

    renewable_kwh: Floats
    imported_kwh: Floats
    exported_kwh: Floats
    curtailed_kwh: Floats
    unserved_hours: Floats
    longest_spell_hours: Floats


@dataclass(frozen=True, eq=False)
class Operation(ByDesign):
    """How each design ran."""

    yearly: YearlyTotals
    first_year: FirstYear
    meter: Meter


class Strategy(Protocol):
    """A way to run the equipment. A design gets the same numbers alone and among others."""

    def depends_on(self, conditions: Conditions) -> Iterable[NDArray[Any]]:
        """The arrays over designs that decide the operation. Designs that agree in these are run once."""

    def operate(self, conditions: Conditions) -> Operation:
        """Every year of every design."""

    def first_year_flows(self, conditions: Conditions) -> Flows:
        """Each step of the first year, for a single design."""
