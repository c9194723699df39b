"""The `heating` block, what the load stage reads of it, and the COP of an air-source heat pump."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal, TypeAlias, TypeVar, get_args

import numpy as np
from pydantic import BeforeValidator, Field

from wattworth.core.arrays import Floats
from wattworth.core.equipment import UPKEEP_COST, Equipment, purchase_price
from wattworth.core.errors import Problem, refuse, suggest
from wattworth.core.quantities import MJ_PER_KWH, KilowattHours, Kilowatts, MonthNumbers, Number, Share
from wattworth.core.schedule import ZERO, FuelPrice, Money
from wattworth.core.settings import Role, Settings, setting
from wattworth.core.text import Text, quantity, say

_RATING_LIFT_K = 35 - 7
Cop: TypeAlias = Annotated[float, Number(1, 10)]
FuelEmissions: TypeAlias = Annotated[float, Number(0, 1)]
HeatLoss: TypeAlias = Annotated[float, Number(0, 1e8)]
CalorificValue: TypeAlias = Annotated[float, Number(1, 50_000)]


class CopPoint(Settings):
    """One line of a heat pump's data sheet."""

    air_degc: Annotated[float, Number(-40, 30)] = setting(say("outdoor temperature"))
    """The outdoor temperature."""
    cop: Cop = setting(say("stated COP"))
    """Heat given per unit of electricity at that temperature, with water at `supply_temperature_degc`."""


class CopSettings(Settings):
    """What sets a heat pump's COP. With no figure from a data sheet, it is that of an average machine."""

    supply_temperature_degc: Annotated[float, Number(25, 75)] = setting(say("supply temperature"), 45)
    """The temperature of the water that a heat pump supplies: about 35 for floors and 55 for radiators."""
    rated_cop: Cop | None = setting(say("rated COP"), None)
    """A heat pump's COP with air at 7 °C and water at 35 °C (A7/W35), to which the average curve is scaled."""
    cop_points: Annotated[tuple[CopPoint, ...], Field(min_length=1)] | None = setting(say("data sheet points"), None)
    """A heat pump's COP at several outdoor temperatures, in place of `rated_cop`."""

    sources = {"rated_cop": (), "cop_points": ()}

    def problems(self) -> Iterator[Problem]:
        """A temperature has one COP."""
        temperatures = [point.air_degc for point in self.cop_points or ()]
        if len(set(temperatures)) < len(temperatures):
            yield Problem("lists a temperature twice.", "Keep the lines for one water temperature.", "cop_points")


def cop_at(pump: CopSettings, air_degc: Floats) -> Floats:
    """The COP in each step. It is never below 1, which a resistance heater would give."""
    cop = _average_cop(pump.supply_temperature_degc - air_degc)
    if pump.rated_cop is not None:
        cop = cop * pump.rated_cop / _average_cop(np.array(_RATING_LIFT_K))
    if pump.cop_points is not None:
        known_degc, known_cop = np.array(sorted((point.air_degc, point.cop) for point in pump.cop_points)).T
        # Beyond the data sheet, the COP follows the average curve from the nearest point.
        nearest_degc = np.clip(air_degc, known_degc[0], known_degc[-1])
        cop = (
            np.interp(air_degc, known_degc, known_cop) * cop / _average_cop(pump.supply_temperature_degc - nearest_degc)
        )
    return np.maximum(cop, 1.0)


def _average_cop(lift_k: Floats) -> Floats:
    """The fit of Staffell et al. (2012) to air-source machines, for lifts of 15 to 60 K.

    The parabola turns upward at 96 K, where it is 1, so it is held there.
    """
    lift = np.clip(lift_k, 15.0, 96.0)
    return np.asarray(6.81 - 0.121 * lift + 0.000630 * lift**2)


Kind: TypeAlias = Literal["heat_pump", "resistance", "boiler"]
S = TypeVar("S", bound=Settings)

_KEYS_OF_ONE_KIND = {
    "heat_pump": (*CopSettings.model_fields, "min_air_degc"),
    "boiler": (
        "efficiency",
        "needs_power",
        "pump_kw",
        "fuel_price_per_unit",
        "calorific_value_mj_per_unit",
        "co2_kg_per_kwh",
    ),
}


_KIND_WORDS = {"heat_pump": say("a heat pump"), "resistance": say("electric heaters"), "boiler": say("a boiler")}


def source_words(kind: str, capacity_kw: float | None) -> Text:
    """A source of heat, as a page names it."""
    name = _KIND_WORDS.get(kind, say("another source"))
    return say("{source} of {size}", source=name, size=quantity(capacity_kw, "kW")) if capacity_kw else name


class Heater(CopSettings):
    """How a source turns electricity or fuel into heat."""

    kind: Kind = setting(say("type"))
    """`heat_pump`, `resistance` or `boiler`."""
    capacity_kw: Kilowatts | None = setting(say("Heat source size"), None, role=Role.SIZE)
    """The most heat that it gives; resistance heaters make up the rest. No limit, if left out."""
    min_air_degc: Annotated[float, Number(-50, 15)] = setting(say("cut-off temperature"), -25)
    """The outdoor temperature below which a heat pump stops, and resistance heaters take over."""
    efficiency: Annotated[float, Share(0.1, 1.11)] = setting(say("boiler efficiency"), 0.9)
    """A boiler's heat per unit of the fuel's net calorific value, over the season."""
    pump_kw: Kilowatts | None = setting(say("power of its pump"), None)
    """What a boiler's pump, fan and controls draw while there is a demand for heat: about 0.1 in a house."""


class HeatSource(Equipment, Heater):
    """A heat pump, resistance heater or fuel boiler, with its costs."""

    capex_per_kw: Money = purchase_price(say("cost per kW"), varies=False)
    """The purchase cost of each kW of `capacity_kw`, installed."""
    opex_per_kw: Money = setting(say("upkeep per kW"), ZERO, role=Role.UPKEEP, omitted=UPKEEP_COST)
    """Yearly operating cost of each kW of `capacity_kw`."""
    needs_power: bool = setting(say("needs electricity"), True)
    """Whether a boiler stops without power. A stove, or a boiler with natural circulation, burns on."""
    calorific_value_mj_per_unit: CalorificValue = setting(say("calorific value"), 34, unit="MJ/unit", role=Role.FUEL)
    """The net energy in the unit in which a boiler's fuel is sold. The default is for a cubic metre of natural gas."""
    fuel_price_per_unit: FuelPrice | None = setting(say("fuel price"), None, varies=True, role=Role.FUEL)
    """The price of a boiler's fuel, for that unit."""
    co2_kg_per_kwh: FuelEmissions = setting(say("emission factor"), 0.202, unit="kg/kWh", role=Role.FUEL)
    """The CO2 from each kWh of a boiler's fuel. The default is for natural gas."""

    @property
    def fuel_units_per_kwh(self) -> float:
        """How many units of fuel, as it is sold, hold one kWh."""
        return MJ_PER_KWH / self.calorific_value_mj_per_unit

    @property
    def stops_without_power(self) -> bool:
        """Whether it is a boiler that does."""
        return self.kind == "boiler" and self.needs_power

    def problems(self) -> Iterator[Problem]:
        """Each key belongs to this kind of source, and a cost per kW has its kW."""
        yield from super().problems()
        for kind, keys in _KEYS_OF_ONE_KIND.items():
            for key in keys:
                if kind != self.kind and key in self.model_fields_set and getattr(self, key) is not None:
                    yield Problem(f"is read only for a {kind}, and this is a {self.kind}.", "Remove it.", key)
        if self.pump_kw and not self.needs_power:
            yield Problem("is given for a boiler that needs no power.", "Remove it, or needs_power.", "pump_kw")
        for key in self.changed("capex_per_kw", "opex_per_kw") if self.capacity_kw is None else ():
            fix = f"Give capacity_kw, or use {key.replace('per_kw', 'fixed')}."
            yield Problem("has no capacity to multiply.", fix, key)


def _block_of(written: Any) -> Any:
    if isinstance(written, str) and written not in get_args(Kind):
        refuse(Problem(f"is {written}, which is not a source of heat.", suggest(written, get_args(Kind))))
    return {"kind": written} if isinstance(written, str) else written


SourceBlock: TypeAlias = Annotated[HeatSource, BeforeValidator(_block_of, json_schema_input_type=HeatSource | Kind)]


class HeatDemand(Settings):
    """The heat that a building needs, in proportion to how far the air is below its base temperature."""

    heat_loss_w_per_k: HeatLoss | None = setting(say("Heat loss"), None, unit="W/K", role=Role.BASELINE)
    """The heat that the building loses for each kelvin between inside and outside."""
    annual_kwh: KilowattHours | None = setting(say("Heat demand"), None, role=Role.BASELINE)
    """The heat, not the fuel, that it needs in an average year of the weather."""
    base_temperature_degc: Annotated[float, Number(5, 26)] = setting(say("base temperature"), 15.5, role=Role.BASELINE)
    """The outdoor temperature above which sun, people and appliances keep it warm enough."""
    months: MonthNumbers | None = setting(say("months"), None, role=Role.BASELINE)
    """The months in which the heating is on, 1 to 12. All, if left out."""

    sources = {"heat_loss_w_per_k": (), "annual_kwh": ()}


class HeatingRequest(HeatDemand):
    """The heating without its money."""

    source: Heater | None = None
    """What meets the demand."""
    replaces: Heater | None = None
    """What meets it in the baseline."""


class HeatingSettings(HeatDemand):
    """Space heating."""

    source: SourceBlock | None = setting(say("New heating"), None)
    """What meets the demand: a block, or just its kind. Electric sources add to the load."""
    replaces: SourceBlock | None = setting(say("Old heating"), None, role=Role.BASELINE)
    """The source that the baseline has instead. The same as `source`, if left out."""
    critical: bool = setting(say("stays on in outages"), False, role=Role.BASELINE)
    """Once the heating or any appliance is critical, only those are wanted in an outage."""

    def request(self) -> HeatingRequest:
        """What the load stage reads."""
        source, replaces = (block and _part(Heater, block) for block in (self.source, self.replaces))
        return _part(HeatingRequest, self, source=source, replaces=replaces)

    def problems(self) -> Iterator[Problem]:
        """The demand has a size, and what is replaced has a successor."""
        if self.heat_loss_w_per_k is None and self.annual_kwh is None:
            yield Problem("does not say how much heat is needed.", "Give heat_loss_w_per_k or annual_kwh.")
        if self.replaces is not None and self.source is None:
            yield Problem("is missing, though replaces is given.", "Name the new source, such as heat_pump.", "source")


def _part(kind: type[S], whole: Settings, **changed: Any) -> S:
    return kind(**{key: getattr(whole, key) for key in kind.model_fields} | changed)
