"""What dispatch and billing share: the prices that an owner faces, and what the meter counts.

The price of a step is `flat + level * shape`. The meter sums kWh times the shape, so one dispatch serves every level.
"""

from dataclasses import dataclass, field, replace
from functools import reduce
from typing import Protocol, Self

import numpy as np

from wattworth.core.arrays import ALL_DESIGNS, ByDesign, Flags, Floats, Ints, same

READINGS = ("bought_kwh", "bought_zoned_kwh", "bought_value", "sold_kwh", "sold_value")
"""Those of a `Meter` that add up."""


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
    tax_rate: Floats = same(0.0)


class Billing(Protocol):
    """The exact bills, for a strategy that plans. It is a `ByDesign`."""

    @property
    def counts_by_month(self) -> bool:
        """Whether netting, tiers or credit make a kWh's worth depend on the month's totals."""

    def yearly_bills(self, meter: "Meter") -> Floats:
        """Purchases less proceeds and any VAT that comes back, by operating year and design."""

    def margins(self, meter: "Meter", stated: "Meter") -> "Meter":
        """What one more unit of each reading adds to its month's bill, which is `stated` if totals do not count."""

    def first_year(self) -> Self:
        """That of a project that ends after it."""


@dataclass(frozen=True, eq=False)
class Shortage(ByDesign):
    """What it costs the owner when the grid and the battery fall short, by operating year and design."""

    per_unserved_kwh: Floats = same(0.0)
    per_generated_kwh: Floats = same(0.0)
    per_running_hour: Floats = same(0.0)


@dataclass(frozen=True, eq=False)
class Registers:
    """The meter counts apart each set of hours that demand charges, or netting by zone, tell apart."""

    of_step: Ints
    zones: Flags
    """By zone and register, whether the register belongs to it. Without netting by zone there are no rows."""
    charges: Flags
    """Likewise by demand charge."""

    def read(self, counted: Floats) -> "Meter":
        """From each of the `READINGS` and then the peak, by register, month, year and design."""
        *sums, peak_kw = counted

        def together(chosen: Flags | slice) -> Meter:
            return Meter(*(reduce(np.add, reading[chosen]) for reading in sums))

        peaks_kw = tuple(peak_kw[chosen].max(axis=0, initial=0.0) for chosen in self.charges)
        return replace(together(slice(None)), zones=tuple(map(together, self.zones)), peaks_kw=peaks_kw)


@dataclass(frozen=True, eq=False)
class Prices(ByDesign):
    """All that a strategy may know of the tariff. They are what the owner bears, so any VAT that comes back is out."""

    buy: EnergyPrice
    network: Floats
    """What each kWh from the grid costs on top, by operating year and design."""
    zone_factors: Floats | None = field(default=None, metadata=ALL_DESIGNS)
    exports: tuple[Export, ...] = ()
    """In a year that none of them covers, nothing is exported."""
    demand: tuple[Floats, ...] = ()
    """The price of a kW under each demand charge, by operating year and design."""
    registers: Registers | None = None
    """None where one for each month will do."""
    wear: Floats = field(default_factory=lambda: np.zeros((1, 1)))
    """What a plan counts for each kWh that the battery delivers, by operating year and design."""
    billing: Billing | None = None
    """Only a battery that follows prices needs it, and the next."""
    shortage: Shortage = field(default_factory=Shortage)

    @property
    def differ_by_hour(self) -> bool:
        """Whether there are zones, hourly prices or demand charges."""
        shapes = (self.zone_factors, self.buy.shape, *(export.price.shape for export in self.exports))
        return bool(self.demand) or any(shape is not None for shape in shapes)

    @property
    def register_count(self) -> int:
        """How many the meter has in each month."""
        return self.registers.charges.shape[1] if self.registers else 1

    def first_year(self) -> "Prices":
        """Those of a project that ends after it."""
        exports = tuple(replace(each, years=slice(0, 1)) for each in self.exports if each.years.start == 0)
        cut = replace(self, exports=exports, billing=None).mapped(lambda by_year: by_year[:1])
        return replace(cut, billing=self.billing and self.billing.first_year())

    def highest(self) -> Floats:
        """By operating year and design, a price that no kWh from the grid exceeds, tiers apart."""
        buy, factor = self.buy, 1.0 if self.zone_factors is None else self.zone_factors.max()
        hourly = 0.0 if buy.level is None or buy.shape is None else buy.level * buy.shape.max()
        return np.asarray(self.network + factor * np.maximum(buy.flat + hourly, 0.0))

    def margins(self) -> "Meter":
        """What one more unit of each reading adds to the bill at the stated prices. All months share one row."""
        count = Prices(self.buy, self.network, exports=self.exports).count
        network, flat, level, sale_flat, sale_level = rows = np.zeros((5, len(self.network), count))
        network[:], flat[:], level[:] = self.network, self.buy.flat, 0.0 if self.buy.level is None else self.buy.level
        for export in self.exports:
            kept = np.broadcast_to(1 - export.tax_rate, network.shape)[export.years]
            sale_flat[export.years] = -kept * export.price.flat[export.years]
            if export.price.level is not None:
                sale_level[export.years] = -kept * export.price.level[export.years]
        return Meter(*rows[:, np.newaxis])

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
    zones: tuple["Meter", ...] = field(default=(), kw_only=True)
    """Under netting by zone, the same readings for each."""
    peaks_kw: tuple[Floats, ...] = field(default=(), kw_only=True)
    """The highest import under each demand charge."""

    def during(self, years: slice) -> "Meter":
        """The readings of a run of years."""
        return self.mapped(lambda readings: readings[:, years])

    @property
    def parts(self) -> tuple["Meter", ...]:
        """The zones, or else the whole."""
        return self.zones or (self,)

    def plus(self, part: int, **amounts: Floats | float) -> "Meter":
        """With more on some readings of one of the `parts`."""
        zones = tuple(zone.plus(0, **amounts) if place == part else zone for place, zone in enumerate(self.zones))
        raised = {name: getattr(self, name) + amount for name, amount in amounts.items()}
        return replace(self, zones=zones, **raised)
