"""The battery."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, Any, Literal, Self, TypeAlias

import numpy as np

from wattworth.core.arrays import ByDesign, Floats, per_design, same
from wattworth.core.equipment import AGEING_LOSS, RENEWAL, Endurance, Equipment, purchase_price
from wattworth.core.errors import Problem
from wattworth.core.quantities import Efficiency, Fraction, KilowattHours, Kilowatts, Listed, Number, Share, shortest
from wattworth.core.schedule import ZERO, Money
from wattworth.core.settings import Role, setting
from wattworth.core.text import say
from wattworth.equipment.assets import Asset, renewed_after

DEFAULT_KW_PER_KWH = 0.5
CRate: TypeAlias = Annotated[float, Number(0, 10, open_low=True)]
StrategyName: TypeAlias = Literal["self_consumption", "optimal", "day_ahead"]
Fade: TypeAlias = Annotated[float, Share(0, 0.2)]


@dataclass(frozen=True)
class MonthlyShare(Share):
    """One share or a list of twelve. A single one stays a number, so that an analysis can vary it."""

    def parse(self, written: object) -> Any:
        """A number, or a tuple with one for each month."""
        return Listed(Share()).parse(written) if isinstance(written, list | tuple) else Share().parse(written)

    def json_schema(self) -> dict[str, Any]:
        """What an editor should accept."""
        return Listed(Share(), or_one=True).json_schema()


class BatterySettings(Equipment):
    """A store of energy with constant efficiencies."""

    sources = {"power_kw": (), "power_kw_per_kwh": ()}

    capacity_kwh: KilowattHours = setting(say("Battery capacity"), varies=True, role=Role.SIZE)
    """What it holds when new and full."""
    power_kw: Kilowatts | None = setting(say("Battery power"), None, varies=True)
    """The limit on charging and discharging, on the AC side."""
    power_kw_per_kwh: CRate | None = setting(say("Battery C-rate"), None, varies=True, unit="kW/kWh")
    """That limit for each kWh of capacity, in place of `power_kw`. It is 0.5 if both are left out."""
    charge_efficiency: Efficiency = setting(say("charging efficiency"), 0.95, varies=True)
    """The share of what it takes that is stored."""
    discharge_efficiency: Efficiency = setting(say("discharging efficiency"), 0.95, varies=True)
    """The share of what it loses that is delivered."""
    min_soc_fraction: Annotated[float, Share(0, 1, open_high=True)] = setting(say("minimum state of charge"), 0.1)
    """The floor: the share of capacity below which it never discharges."""
    reserve_fraction: Annotated[float | tuple[float, ...], MonthlyShare()] | None = setting(
        say("reserve for outages"), None, role=Role.ON_GRID
    )
    """The charge that is kept for outages while the grid is up: one share, or twelve. By default, the floor."""
    initial_soc_fraction: Fraction | None = setting(say("initial state of charge"), None)
    """The charge at the start. By default, January's reserve; off the grid, full."""
    strategy: StrategyName = setting(say("Battery control"), "self_consumption", role=Role.ON_GRID)
    """`self_consumption` follows fixed rules. `day_ahead` plans on tomorrow's prices with forecasts, as a real
    controller can. `optimal` knows the whole year, and so gives the upper bound."""
    may_export: bool = setting(say("may sell stored energy"), False, role=Role.ON_GRID)
    """Whether a plan may discharge it into the grid. Otherwise it serves only the load that generation leaves."""
    may_charge_from_grid: bool = setting(say("may charge from the grid"), True, role=Role.ON_GRID)
    """Whether a plan may charge it from the grid. Otherwise it takes only surplus, also to refill its reserve."""
    wear_cost_per_kwh: Money = setting(say("wear cost"), ZERO, varies=True, role=Role.ON_GRID)
    """The least that a plan must gain on each kWh that the battery delivers. It is no item of the ledger."""
    charge_in_cheap_hours: bool = setting(say("charge in cheap hours"), False, unit="", role=Role.ON_GRID)
    """Fill it from the grid in the tariff's cheapest zone, and hold it there until that zone ends."""
    cheap_hours_target_fraction: Fraction = setting(say("charge to reach in cheap hours"), 1, role=Role.ON_GRID)
    """The charge to which it is filled in cheap hours."""
    fade_rate: Fade = setting(say("Battery fade"), 0, varies=True, role=Role.AGEING, omitted=AGEING_LOSS)
    """The share of its capacity that it loses each year."""
    life_cycles: Endurance | None = setting(say("life in cycles"), None, varies=True, role=Role.LIFE, omitted=RENEWAL)
    """Full cycles until it is bought again, if they come before `life_years`."""
    capex_per_kwh: Money = purchase_price(say("cost per kWh"))
    """The purchase cost of each kWh of capacity."""
    capex_per_kw: Money = purchase_price(say("cost per kW"))
    """The purchase cost of each kW of power."""

    @property
    def reserves(self) -> tuple[float, ...]:
        """The reserve of each month."""
        reserve = self.min_soc_fraction if self.reserve_fraction is None else self.reserve_fraction
        return reserve if isinstance(reserve, tuple) else (reserve,) * 12

    @property
    def follows_prices(self) -> bool:
        """Whether it is run by a plan."""
        return self.strategy != "self_consumption"

    def limit_kw(self) -> Floats:
        """The power of each design, which may follow its capacity."""
        if self.power_kw is not None:
            return per_design(self.power_kw)
        return per_design(self.power_kw_per_kwh, DEFAULT_KW_PER_KWH) * per_design(self.capacity_kwh)

    def asset(self, cycles: Floats) -> Asset:
        """What is bought, given its full cycles by operating year and design."""
        capacity, power = per_design(self.capacity_kwh), self.limit_kw()
        used = None if self.life_cycles is None else cycles / per_design(self.life_cycles)
        return Asset(self, capacity, power, ((self.capex_per_kwh, capacity), (self.capex_per_kw, power)), used)

    def problems(self) -> Iterator[Problem]:
        """Its strategy reads each option that is given, and no level of charge lies below the floor."""
        if self.follows_prices:
            for key in self.changed("charge_in_cheap_hours", "cheap_hours_target_fraction"):
                what = f"is a fixed rule, but with strategy: {self.strategy} the plan chooses when to charge."
                yield Problem(what, f"Remove it, or write {key}: null if it is inherited.", key)
        else:
            for key in self.changed("may_export", "may_charge_from_grid", "wear_cost_per_kwh"):
                what = "is read only by a plan, but the strategy is self_consumption, which follows fixed rules."
                yield Problem(what, "Write strategy: day_ahead or optimal, or remove it.", key)
        floor = shortest(self.min_soc_fraction)
        levels = {
            "reserve_fraction": min(self.reserves),
            "initial_soc_fraction": self.initial_soc_fraction,
            "cheap_hours_target_fraction": self.cheap_hours_target_fraction,
        }
        for key, level in levels.items():
            if level is not None and level < self.min_soc_fraction:
                what = f"is {shortest(level)}, which is below the floor: min_soc_fraction is {floor}."
                plain = say("Write at least {floor:.0%}, below which it never discharges.", floor=self.min_soc_fraction)
                yield Problem(what, f"Raise it to at least {floor}, or lower min_soc_fraction.", key, plain=plain)


@dataclass(frozen=True, eq=False)
class Battery(ByDesign):
    """The battery of each design. By default there is none."""

    capacity_kwh: Floats = same(0.0)
    power_kw: Floats = same(0.0)
    charge_efficiency: Floats = same(1.0)
    discharge_efficiency: Floats = same(1.0)
    fade_rate: Floats = same(0.0)
    life_years: Floats = same(np.inf)
    life_cycles: Floats = same(np.inf)
    levels: BatterySettings | None = None
    """Only its strategy and states of charge are read from here, since all designs share them."""

    @classmethod
    def of(cls, settings: BatterySettings | None) -> Self:
        """As its settings describe it."""
        if settings is None:
            return cls()
        fade_rate = per_design(settings.fade_rate)
        return cls(
            per_design(settings.capacity_kwh),
            settings.limit_kw(),
            per_design(settings.charge_efficiency),
            per_design(settings.discharge_efficiency),
            fade_rate,
            renewed_after(settings.life_years, fade_rate),
            renewed_after(settings.life_cycles, fade_rate),
            settings,
        )

    @property
    def follows_prices(self) -> bool:
        """Whether it is run by a plan."""
        return self.levels is not None and self.levels.follows_prices

    def initial_kwh(self, connected: bool) -> Floats:
        """What it holds at the start."""
        if self.levels is None:
            return np.zeros(1)
        usual = self.levels.reserves[0] if connected else 1.0
        return self.capacity_kwh * per_design(self.levels.initial_soc_fraction, usual)
