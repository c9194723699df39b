"""The connection to the grid."""

from typing import Annotated

from wattworth.core.quantities import Fraction, Kilowatts, Number
from wattworth.core.schedule import ZERO, Money
from wattworth.core.settings import Named, Settings
from wattworth.equipment.outages.settings import Outage, OutageRequest


class GridSettings(Settings):
    """The connection to the grid."""

    connected: bool = True
    """Whether there is one. Without it, the baseline is to connect and buy the whole load."""
    connection_cost: Money = ZERO
    """Off the grid, what the baseline pays in year 0 to be connected."""
    import_limit_kw: Kilowatts | None = None
    """The most that can be drawn. No limit, if left out."""
    export_limit_kw: Kilowatts | None = None
    """The most that can be fed in. No limit, if left out."""
    outages: Named[Outage] = {}
    """When the grid is down, under any names. Outages that overlap count once."""
    critical_load_fraction: Fraction = 1
    """The share of the load that is wanted in an outage."""
    unserved_cost_per_kwh: Money = ZERO
    """What going without a wanted kWh is worth to the owner."""
    co2_kg_per_kwh: Annotated[float, Number(0, 2)] | None = None
    """What a kWh from the grid emits. Without it, avoided CO2 is not reported."""

    def outage_requests(self, start_year: int | None = None) -> dict[str, OutageRequest]:
        """A request for each file of outages, by its dotted key."""
        outages = {f"grid.outages.{name}": outage for name, outage in self.outages.items() if self.connected}
        return {
            key: OutageRequest(
                series=outage.series_of(outage.file), key=key, start_year=start_year if outage.year == "each" else None
            )
            for key, outage in outages.items()
            if outage.file
        }
