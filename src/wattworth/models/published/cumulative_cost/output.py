"""What each plant delivers: from its stated hours, or from the hourly demand for heat."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from wattworth.core.arrays import Floats
from wattworth.core.schedule import Horizon
from wattworth.load.cop import cop_at
from wattworth.load.heating_settings import Heater
from wattworth.models.case import Case
from wattworth.models.published.cumulative_cost.settings import COP_CURVE_KEYS, Plant
from wattworth.models.yields import yearly_kwh
from wattworth.weather.record import Weather

_RATING_W_M2 = 1000


@dataclass(frozen=True)
class Output:
    """One plant's energy in years 0 to T."""

    heat_kwh: Floats
    """Q."""
    compressor_kwh: Floats
    """Q / COP, for a heat pump."""
    heat_kw: Floats | None = None
    """Its heat in each step, where that is known."""
    electricity_kw: Floats | None = None
    """Its electricity in each step, with the auxiliaries' spread evenly over the year."""


@dataclass(frozen=True)
class Delivery:
    """What an installation's plants deliver, by name."""

    outputs: Mapping[str, Output]
    peak_kw: float

    @property
    def heat_kwh(self) -> Floats:
        """The energy of all plants in years 0 to T."""
        return np.asarray(np.sum([output.heat_kwh for output in self.outputs.values()], axis=0))

    @property
    def electricity_kw(self) -> Floats:
        """The electricity of all plants in each step, for a delivery that is known hour by hour."""
        known = [output.electricity_kw for output in self.outputs.values() if output.electricity_kw is not None]
        return np.asarray(np.sum(known, axis=0))


def stated_delivery(plants: Mapping[str, Plant], horizon: Horizon) -> Delivery:
    """Q = capacity * full-load hours, in every year."""
    outputs = {}
    for name, plant in plants.items():
        heat = np.full(horizon.years + 1, plant.capacity_kw * (plant.full_load_hours or 0))
        outputs[name] = Output(heat, heat / plant.cop if plant.cop else 0 * heat)
    return Delivery(outputs, sum(plant.capacity_kw for plant in plants.values()))


def hourly_delivery(plants: Mapping[str, Plant], case: Case) -> Delivery:
    """In each step, each plant gives what it can of what those before it have left."""
    assert case.energy.origin and case.energy.load and case.project.heating
    weather, demand = Weather(case.energy.origin), case.energy.load.columns["heat_kw"]
    outputs, left, hours_in_year = {}, demand, yearly_kwh(case, np.ones(len(demand)))[0]
    for name, plant in plants.items():
        available, cop = _ability(plant, case.project.heating.source, weather)
        heat = np.minimum(left, available)
        electricity = heat / cop / plant.motor_efficiency + plant.auxiliary_kwh_per_year / hours_in_year
        outputs[name], left = (
            Output(yearly_kwh(case, heat), yearly_kwh(case, heat / cop), heat, electricity),
            left - heat,
        )
    return Delivery(outputs, float((demand - left).max()))


def _ability(plant: Plant, source: Heater | None, weather: Weather) -> tuple[float | Floats, float | Floats]:
    """The most heat that a plant can give in each step, and its heat for each kWh of a compressor's work."""
    if plant.kind == "boiler":
        return plant.capacity_kw, np.inf
    if plant.kind == "other":
        # A solar plant that was loaded like a boiler would heat the house at night.
        return plant.capacity_kw * np.minimum(weather.need("ghi_w_m2") / _RATING_W_M2, 1), np.inf
    pump = plant if source is None or plant.changed(*COP_CURVE_KEYS) else source
    air_degc = weather.need("temperature_degc")
    return np.where(air_degc < pump.min_air_degc, 0.0, plant.capacity_kw), plant.cop or cop_at(pump, air_degc)
