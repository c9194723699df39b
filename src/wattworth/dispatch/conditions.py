"""What all designs share: the load, the weather's yield, the grid's state and the meter's weights."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from wattworth.core.arrays import Flags, Floats
from wattworth.core.calendar.clock import Window
from wattworth.core.calendar.timeline import Timeline
from wattworth.equipment.battery import BatterySettings
from wattworth.equipment.outages.settings import Outage


@dataclass(frozen=True, eq=False)
class Export:
    """How one regime meters exports."""

    price: Floats | None = None
    """The price of each step, before growth and markup."""
    gross: bool = False
    """Whether all generation passes the meter, and not only the surplus."""


@dataclass(frozen=True)
class Conditions:
    """Each series follows the timeline, and may have a row for each project year. The default is off the grid."""

    timeline: Timeline
    years: int
    load_kw: Floats
    pv: Sequence[Floats] = ()
    """The output of each kW on each roof face."""
    wind: Floats | None = None
    battery: BatterySettings | None = None
    """Only its levels of charge are read here. Its sizes and efficiencies belong to the designs."""
    generator_hours: Window | None = None
    connected: bool = False
    start_year: int = 0
    outages: Mapping[str, Outage] = field(default_factory=dict)
    recorded_outages: Mapping[str, Floats] = field(default_factory=dict)
    """For those that come from a file, by the same names: the share of each step without power."""
    cheap: Flags | None = None
    """The steps in which the battery is filled from the grid."""
    zone_factors: Floats | None = None
    buy_price: Floats | None = None
    exports: Sequence[Export | None] = ()
    """The regime of each project year."""

    def export_in(self, year: int) -> Export | None:
        """The regime of a project year, counted from 0."""
        return self.exports[year] if self.exports else None

    def outages_in(self, year: int) -> tuple[str, ...]:
        """The names of the outages that still hold in a project year."""
        ends = {name: outage.until_year or 9999 for name, outage in self.outages.items() if self.connected}
        return tuple(name for name, end in ends.items() if self.start_year + year <= end)

    @property
    def initial_soc_fraction(self) -> float:
        """The battery's charge at the start."""
        if self.battery is None:
            return 0.0
        if self.battery.initial_soc_fraction is not None:
            return self.battery.initial_soc_fraction
        return self.battery.reserves[0] if self.connected else 1.0
