"""What dispatch and billing share: the prices that an owner faces, and what the meter counts.

The price of a step is `flat + level * shape`. The meter sums kWh times the shape, so one dispatch serves every level.
"""

from dataclasses import dataclass, field

from wattworth.core.arrays import ALL_DESIGNS, ByDesign, Floats


@dataclass(frozen=True, eq=False)
class EnergyPrice(ByDesign):
    """A price per kWh in the project's currency. `flat` and `level` are by operating year and design."""

    flat: Floats
    level: Floats | None = None
    shape: Floats | None = field(default=None, metadata=ALL_DESIGNS)
    """The hourly prices, before growth and markup. A price that is the same all year has no shape or level."""

    def of(self, kwh: Floats, value: Floats, years: slice) -> Floats:
        """The money for energy in these years, whose `value` is each kWh times the shape."""
        flat = kwh * self.flat[years]
        return flat if self.level is None else flat + value * self.level[years]


@dataclass(frozen=True, eq=False)
class Export(ByDesign):
    """How exports are metered and priced in a run of operating years."""

    years: slice
    price: EnergyPrice
    gross: bool = False
    """Whether all generation passes the meter, and not only the surplus."""
    cancels_imports: bool = False
    """Whether an exported kWh can offset one that is bought later, so that it is worth exporting at any price."""


@dataclass(frozen=True, eq=False)
class Prices(ByDesign):
    """All that a strategy may know of the tariff."""

    buy: EnergyPrice
    network: Floats
    """What each kWh from the grid costs on top, by operating year and design."""
    zone_factors: Floats | None = field(default=None, metadata=ALL_DESIGNS)
    exports: tuple[Export, ...] = ()
    """In a year that none of them covers, nothing is exported."""

    def export_in(self, year: int) -> Export | None:
        """That of an operating year, counted from 0."""
        return next((each for each in self.exports if each.years.start <= year < each.years.stop), None)


@dataclass(frozen=True, eq=False)
class Meter(ByDesign):
    """Readings by month, year and design. A value is kWh weighted by the shape of an hourly price."""

    bought_kwh: Floats
    bought_zoned_kwh: Floats
    """Each kWh times its zone's factor."""
    bought_value: Floats
    """Each kWh times its zone's factor and its hour's price."""
    sold_kwh: Floats
    sold_value: Floats
    """No kWh counts for less than the value of the shape at which the price is zero."""

    def during(self, years: slice) -> "Meter":
        """The readings of a run of years."""
        return self.mapped(lambda readings: readings[:, years])
