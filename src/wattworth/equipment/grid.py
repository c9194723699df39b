"""The connection to the grid."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations
from typing import Annotated, Self, TypeAlias

import numpy as np

from wattworth.core.arrays import ByDesign, Floats, per_design, same
from wattworth.core.errors import Problem
from wattworth.core.quantities import Fraction, Kilowatts, Number
from wattworth.core.schedule import ZERO, Money
from wattworth.core.settings import Named, Omission, Role, Settings, setting
from wattworth.core.text import say
from wattworth.equipment.outages.settings import Outage
from wattworth.files.settings import SeriesRequest

EmissionFactor: TypeAlias = Annotated[float, Number(0, 2)]
_CONNECTION = Omission(say("the cost of connecting"), "off_grid")
_LOST_LOAD = Omission(say("the value of power in outages"), "unserved")


class GridSettings(Settings):
    """The connection to the grid."""

    connected: bool = setting(say("connected"), True)
    """Whether there is one. Without it, the baseline is to connect and buy the whole load."""
    connection_cost: Money = setting(say("connection cost"), ZERO, varies=True, role=Role.BASELINE, omitted=_CONNECTION)
    """Off the grid, what the baseline pays in year 0 to be connected."""
    import_limit_kw: Kilowatts | None = setting(say("import limit"), None, varies=True, role=Role.BASELINE)
    """The most that can be drawn. No limit, if left out."""
    export_limit_kw: Kilowatts | None = setting(say("export limit"), None, varies=True)
    """The most that can be fed in. No limit, if left out."""
    curtailment_fraction: Fraction = setting(say("curtailment by the operator"), 0, varies=True)
    """The share of each hour's export that the grid's operator does not take, and does not pay for."""
    outages: Named[Outage] = setting(say("Outages"), {}, role=Role.BASELINE)
    """When the grid is down, under any names. Outages that overlap count once."""
    critical_load_fraction: Fraction = setting(say("Critical load"), 1, varies=True, role=Role.BASELINE)
    """The share of the load that is wanted in an outage, unless appliances or heating are marked `critical`."""
    unserved_cost_per_kwh: Money = setting(
        say("Value of power in outages"), ZERO, varies=True, role=Role.BASELINE, omitted=_LOST_LOAD
    )
    """What going without a wanted kWh is worth to the owner."""
    co2_kg_per_kwh: EmissionFactor | None = setting(say("emission factor"), None, varies=True, unit="kg/kWh")
    """What a kWh from the grid emits. Without it, avoided CO2 is not reported."""

    def problems(self) -> Iterator[Problem]:
        """Random outages with one seed would fall on the same hours, and count once."""
        random = {name: rule for name, rule in self.outages.items() if rule.hours_per_day}
        for (first, one), (second, other) in combinations(random.items(), 2):
            if one.seed == other.seed and (np.multiply(one.daily_hours(), other.daily_hours())).any():
                what = f"is that of {first} too, so the two would fall on the same hours."
                fix = f"In your scenario, give {first} or {second} another seed, such as {one.seed + 1}."
                yield Problem(what, fix, f"outages.{second}.seed")

    def outage_requests(self, start_year: int | None = None) -> dict[str, SeriesRequest]:
        """A request for each file of outages, by its name."""
        return {
            name: outage.request(outage.file, f"grid.outages.{name}", start_year)
            for name, outage in self.outages.items()
            if outage.file and self.connected
        }


@dataclass(frozen=True, eq=False)
class Grid(ByDesign):
    """The connection of each design. By default it has no limits."""

    import_limit_kw: Floats = same(np.inf)
    export_limit_kw: Floats = same(np.inf)
    critical_load_fraction: Floats = same(1.0)
    curtailment_fraction: Floats = same(0.0)

    @classmethod
    def of(cls, settings: GridSettings | None) -> Self:
        """As its settings describe it."""
        if settings is None:
            return cls()
        limits = per_design(settings.import_limit_kw, np.inf), per_design(settings.export_limit_kw, np.inf)
        return cls(*limits, per_design(settings.critical_load_fraction), per_design(settings.curtailment_fraction))
