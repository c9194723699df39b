"""The battery."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, Any

from wattworth.core.equipment import Equipment
from wattworth.core.errors import Problem
from wattworth.core.quantities import Efficiency, Fraction, KilowattHours, Kilowatts, Listed, Number, Share, shortest
from wattworth.core.schedule import ZERO, Money


@dataclass(frozen=True)
class MonthlyShare(Share):
    """One share or a list of twelve. A single one stays a number, so that a study can vary it."""

    def parse(self, written: object) -> Any:
        """A number, or a tuple with one for each month."""
        return Listed(Share()).parse(written) if isinstance(written, list | tuple) else Share().parse(written)

    def json_schema(self) -> dict[str, Any]:
        """What an editor should accept."""
        return Listed(Share(), or_one=True).json_schema()


class BatterySettings(Equipment):
    """A store of energy with constant efficiencies."""

    sources = {"power_kw": (), "power_kw_per_kwh": ()}

    capacity_kwh: KilowattHours
    """What it holds when new and full."""
    power_kw: Kilowatts | None = None
    """The limit on charging and discharging, on the AC side."""
    power_kw_per_kwh: Annotated[float, Number(0, 10, open_low=True)] | None = None
    """That limit for each kWh of capacity, in place of `power_kw`. It is 0.5 if both are left out."""
    charge_efficiency: Efficiency = 0.95
    """The share of what it takes that is stored."""
    discharge_efficiency: Efficiency = 0.95
    """The share of what it loses that is delivered."""
    min_soc_fraction: Annotated[float, Share(0, 1, open_high=True)] = 0.1
    """The floor: the share of capacity below which it never discharges."""
    reserve_fraction: Annotated[float | tuple[float, ...], MonthlyShare()] | None = None
    """The charge that is kept for outages while the grid is up: one share, or twelve. By default, the floor."""
    initial_soc_fraction: Fraction | None = None
    """The charge at the start. By default, January's reserve; off the grid, full."""
    charge_in_cheap_hours: bool = False
    """Fill it from the grid in the tariff's cheapest zone, and hold it there until that zone ends."""
    cheap_hours_target_fraction: Fraction = 1
    """The charge to which it is filled in cheap hours."""
    fade_rate: Annotated[float, Share(0, 0.2)] = 0
    """The share of its capacity that it loses each year."""
    life_cycles: Annotated[float, Number(50, 1e6)] | None = None
    """Full cycles until it is bought again, if they come before `life_years`."""
    capex_per_kwh: Money = ZERO
    """The purchase cost of each kWh of capacity."""
    capex_per_kw: Money = ZERO
    """The purchase cost of each kW of power."""

    @property
    def reserves(self) -> tuple[float, ...]:
        """The reserve of each month."""
        reserve = self.min_soc_fraction if self.reserve_fraction is None else self.reserve_fraction
        return reserve if isinstance(reserve, tuple) else (reserve,) * 12

    def problems(self) -> Iterator[Problem]:
        """No level of charge lies below the floor."""
        floor = shortest(self.min_soc_fraction)
        levels = {
            "reserve_fraction": min(self.reserves),
            "initial_soc_fraction": self.initial_soc_fraction,
            "cheap_hours_target_fraction": self.cheap_hours_target_fraction,
        }
        for key, level in levels.items():
            if level is not None and level < self.min_soc_fraction:
                what = f"is {shortest(level)}, which is below the floor: min_soc_fraction is {floor}."
                yield Problem(what, f"Raise it to at least {floor}, or lower min_soc_fraction.", key)
