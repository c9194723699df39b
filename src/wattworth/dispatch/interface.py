"""What a strategy of dispatch is given, and what it returns."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from wattworth.core.arrays import ALL_DESIGNS, NO_CHANCE, ByDesign, Chance, Floats, Ints
from wattworth.core.calendar.timeline import Timeline
from wattworth.core.metering import Meter, Prices
from wattworth.equipment.battery import Battery
from wattworth.equipment.generator import Generator
from wattworth.equipment.grid import Grid
from wattworth.equipment.inverter import Inverter
from wattworth.equipment.outages.settings import Outages
from wattworth.equipment.renewables import Renewable
from wattworth.load.flexible import FlexibleLoad

LONGEST_AUTONOMY_HOURS = 14 * 24


@dataclass(frozen=True, eq=False)
class System(ByDesign):
    """The electrical equipment of each design. By default there is none."""

    pv: Renewable = field(default_factory=Renewable)
    wind: Renewable = field(default_factory=Renewable)
    inverter: Inverter = field(default_factory=Inverter)
    battery: Battery = field(default_factory=Battery)
    generator: Generator = field(default_factory=Generator)
    grid: Grid = field(default_factory=Grid)

    @property
    def can_export(self) -> bool:
        """Whether anything in it would feed the grid."""
        return bool(self.pv.output or self.wind.output or (self.battery.levels and self.battery.levels.may_export))


@dataclass(frozen=True)
class CriticalLoad:
    """What stays on in an outage, where that is not a share of the whole load."""

    load_kw: Floats
    heat: bool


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
    critical: CriticalLoad | None = None
    boiler_fuel_kw: Floats | None = field(default=None, metadata=ALL_DESIGNS)
    """What a boiler that stops without power would burn."""
    flexible: tuple[FlexibleLoad, ...] = field(default=(), metadata=ALL_DESIGNS)
    """Loads on top of `load_kw`, which each design places for itself."""

    def first_year(self) -> "Conditions":
        """A project that ends after it."""
        prices = self.prices and self.prices.first_year()
        return replace(self, years=1, prices=prices, chance=self.chance.mapped(lambda by_year: by_year[:1]))

    def chances(self) -> Ints:
        """By operating year and design, its year of weather times the count of outage years, plus its outage year."""
        outage_years = self.chance.realised(self.years, self.outages.year_count)
        is_random = np.array([[self.outages.is_random_in(year)] for year in range(self.years)])
        weather_years = self.chance.replayed(self.years, self.timeline.year_count)
        return np.asarray(weather_years * self.outages.year_count + outage_years * is_random)


@dataclass(frozen=True)
class Flows:
    """The mean power of each step of the first year, in kW. None is negative.

    In every step, renewables + imported + discharge + generated + unserved
    = wanted + standby + charge + exported + curtailed + dumped.
    """

    wanted: Floats
    """The load, less what is not wanted in an outage."""
    flexible: Floats
    """The part of that which flexible loads take."""
    standby: Floats
    """What the inverter draws itself."""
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
class Darkness(ByDesign):
    """The hours in which some wanted load lacks power, by operating year and design."""

    hours: Floats
    longest_spell_hours: Floats
    opening_spell_hours: Floats
    """The length of a spell with which the year begins."""
    closing_spell_hours: Floats

    def worst_spell_hours(self) -> Floats:
        """The longest spell of all years, which may run on over New Year."""
        worst, carried = self.longest_spell_hours.max(axis=0), np.zeros(1)
        for hours, opening, closing in zip(self.hours, self.opening_spell_hours, self.closing_spell_hours, strict=True):
            worst = np.maximum(worst, carried + opening)
            is_dark_throughout = (opening > 0) & (opening == hours) & (closing == hours)
            carried = closing + carried * is_dark_throughout
        return np.asarray(worst)


@dataclass(frozen=True, eq=False)
class YearlyTotals(ByDesign):
    """What money and reliability depend on, by operating year and design."""

    cycles: Floats
    wanted_kwh: Floats
    unserved_kwh: Floats
    generator_kwh: Floats
    running_hours: Floats
    unburnt_kwh: Floats
    """The fuel that a boiler does not burn, since it has no power or its heat is not wanted."""
    sold_on_site_kwh: Floats
    """What the meter counts as sold under `netting: none`, though the site itself uses it."""
    dark: Darkness


@dataclass(frozen=True, eq=False)
class FirstYear(ByDesign):
    """What only metrics need, by design."""

    outage_hours: Floats
    shed_kwh: Floats
    """The load that is not wanted in outages, with what flexible loads miss."""
    missed_kwh: Floats
    """What flexible loads find no time with power for."""
    renewable_kwh: Floats
    imported_kwh: Floats
    exported_kwh: Floats
    curtailed_kwh: Floats


@dataclass(frozen=True, eq=False)
class Operation(ByDesign):
    """How each design ran."""

    yearly: YearlyTotals
    first_year: FirstYear
    meter: Meter
    awkward_hours: Floats
    """Over all years, the planned hours whose purchase price is negative, or below their sale price."""
    unplanned_years: Floats
    """How many years keep to the fixed rules, since those cost less than the plan."""


class Strategy(Protocol):
    """A way to run the equipment. A design gets the same numbers alone and among others."""

    def depends_on(self, conditions: Conditions) -> Iterable[NDArray[Any]]:
        """The arrays over designs that decide the operation. Designs that agree in these are run once."""

    def operate(self, conditions: Conditions) -> Operation:
        """Every year of every design."""

    def first_year_flows(self, conditions: Conditions) -> Flows:
        """Each step of the first year, for a single design."""

    def autonomy_hours(self, conditions: Conditions) -> Floats:
        """For a single design and each step of its first year, how long it carries an outage that begins then."""
