"""The heat that a building needs in each step, and what its source takes to give it."""

from dataclasses import dataclass

import numpy as np

from wattworth.core.arrays import Floats
from wattworth.core.calendar.clock import month_flags
from wattworth.core.calendar.timeline import Signals, Timeline
from wattworth.core.errors import InputError, Problem
from wattworth.core.text import Note, say
from wattworth.load.cop import CopSettings, cop_at
from wattworth.load.heating_settings import HeatDemand, Heater, HeatingRequest
from wattworth.weather.record import Weather

_BACKUP_WORTH_A_WARNING = 0.05


@dataclass(frozen=True)
class HeaterIntake:
    """What a source takes, in kW. `backup_kw` is the part of its electricity that resistance heaters turn to heat."""

    electricity_kw: Floats
    fuel_kw: Floats
    backup_kw: Floats


def heating_signals(request: HeatingRequest, origin: Signals) -> Signals:
    """The demand, and the electricity and fuel of the source and of what it replaces."""
    air_degc = Weather(origin).need("temperature_degc")
    heat = heat_demand_kw(request, air_degc, origin.timeline)
    columns = {"heat_kw": heat, "cop": _heat_per_input(request.source, air_degc)}
    columns["heating_kw"] = columns["heating_fuel_kwh"] = np.zeros_like(heat)
    notes = []
    for prefix, key, heater in (("", "source", request.source), ("baseline_", "replaces", request.replaces)):
        if heater is None:
            continue
        taken = supply(heater, heat, air_degc)
        columns |= {f"{prefix}heating_kw": taken.electricity_kw, f"{prefix}heating_fuel_kwh": taken.fuel_kw}
        if heater.kind != "resistance" and taken.backup_kw.sum() > _BACKUP_WORTH_A_WARNING * heat.sum():
            warning = say(
                "Resistance heaters give {share:.0%} of the heat, which {key} cannot. The peak need is {peak:.1f} kW.",
                share=taken.backup_kw.sum() / heat.sum(),
                key=f"heating.{key}",
                peak=heat.max(),
            )
            notes.append(Note("warning", warning))
    return Signals(origin.timeline, columns, notes=tuple(notes))


def heat_demand_kw(demand: HeatDemand, air_degc: Floats, timeline: Timeline) -> Floats:
    """Heat loss times degrees below the base temperature. A yearly need is met by the mean of the years."""
    kelvins = np.maximum(demand.base_temperature_degc - air_degc, 0) * month_flags(demand.months)[timeline.month - 1]
    if not demand.annual_kwh:
        return np.asarray(kelvins * (demand.heat_loss_w_per_k or 0.0) / 1000)
    if not kelvins.any():
        what = f"cannot be met, since the air is never below {demand.base_temperature_degc:g} °C while heating is on."
        raise InputError(Problem(what, "Check the weather, base_temperature_degc and months.", "heating.annual_kwh"))
    degree_hours_a_year = kelvins.sum() * timeline.step_hours / timeline.year_count
    return np.asarray(kelvins * demand.annual_kwh / degree_hours_a_year)


def supply(heater: Heater, heat_kw: Floats, air_degc: Floats) -> HeaterIntake:
    """The source gives what it can, and resistance heaters the rest, so the house is always warm."""
    own = heat_kw if heater.capacity_kw is None else np.minimum(heat_kw, heater.capacity_kw)
    if heater.kind == "heat_pump":
        own = np.where(air_degc < heater.min_air_degc, 0.0, own)
    backup, taken = heat_kw - own, own / _heat_per_input(heater, air_degc)
    if heater.kind == "boiler":
        return HeaterIntake(backup, taken, backup)
    return HeaterIntake(taken + backup, np.zeros_like(heat_kw), backup)


def _heat_per_input(heater: Heater | None, air_degc: Floats) -> Floats:
    if heater is None or heater.kind == "heat_pump":
        return cop_at(heater or CopSettings(), air_degc)
    return np.full_like(air_degc, heater.efficiency if heater.kind == "boiler" else 1.0)
