"""What the plant generates and what the households get: as stated, or from the hourly dispatch."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from wattworth.core.arrays import Floats
from wattworth.core.errors import InputError, Problem
from wattworth.dispatch.interface import Conditions, Flows
from wattworth.dispatch.strategies import strategy_for
from wattworth.models import yields
from wattworth.models.case import Case
from wattworth.models.published.off_grid_hybrid.settings import OffGridSettings


@dataclass(frozen=True)
class EnergyBalance:
    """The energy of all households in years 0 to T."""

    generated_kwh: Floats
    wanted_kwh: Floats
    unserved_kwh: Floats | None
    """None where the load is taken to be always met, as in the paper."""
    curtailed_kwh: float | None = None
    """In the first year. Only the hourly dispatch can tell."""

    @property
    def served_kwh(self) -> Floats:
        """The energy that is valued."""
        return self.wanted_kwh if self.unserved_kwh is None else self.wanted_kwh - self.unserved_kwh


def is_dispatched(settings: OffGridSettings) -> bool:
    """Whether both generation and consumption are known hour by hour."""
    return settings.generation_kwh_per_year is None and settings.consumption_kwh_per_year is None


def supply_of(settings: OffGridSettings, case: Case) -> EnergyBalance:
    """Dispatch every year if the hours are known. Otherwise each year's generation must at least cover its load."""
    constant = np.ones(case.horizon.years + 1)
    generated = (settings.generation_kwh_per_year or 0) * constant
    for size_kw, hours in yields.generators(case):
        generated += size_kw * hours
    stated = settings.consumption_kwh_per_year
    wanted = settings.households * (stated * constant if stated else yields.yearly_kwh(case, yields.load_kw(case)))
    if is_dispatched(settings):
        conditions = _conditions(settings, case)
        operation = strategy_for(conditions.system).operate(conditions)
        unserved = np.minimum(yields.from_year_0(operation.yearly.unserved_kwh[:, 0]), wanted)
        return EnergyBalance(generated, wanted, unserved, float(operation.first_year.curtailed_kwh[0]))
    leanest = int(np.argmin(generated - wanted))
    if found := [*shortfall(generated[leanest], wanted[leanest], settings.households)]:
        raise InputError(*found)
    return EnergyBalance(generated, wanted, None)


def generation_kw(case: Case) -> Floats:
    """What the new PV arrays and turbines can deliver in each step."""
    wind = case.wind_kw() * case.energy.wind.columns["kw_per_kw"] if case.energy.wind else 0.0
    return yields.pv_kw(case) * yields.pv_kw_per_kw(case) + wind


def first_year_flows(settings: OffGridSettings, case: Case) -> Flows:
    """Each step of the dispatch's first year."""
    conditions = _conditions(settings, case)
    return strategy_for(conditions.system).first_year_flows(conditions)


def shortfall(generated_kwh: float, wanted_kwh: float, households: int) -> Iterator[Problem]:
    """The paper takes the load as always met, which cannot be if the plant makes less than that in a year."""
    if wanted_kwh > generated_kwh:
        what = f"needs {wanted_kwh:,.0f} kWh a year, but the plant generates {generated_kwh:,.0f} kWh."
        fit = math.floor(generated_kwh / (wanted_kwh / households))
        less = f"at most households: {fit}" if fit else f"at most {generated_kwh / households:,.0f} kWh a household"
        yield Problem(
            what, f"Write {less}, or enlarge the plant. With pv or wind and load, shortfalls are valued.", "model"
        )


def equipment_cost(case: Case) -> float:
    """The capex of the equipment blocks. Equipment of size zero costs nothing."""
    project, horizon = case.project, case.horizon
    battery, inverter = project.battery, project.inverter
    sized = (
        (project.pv, yields.pv_kw(case)),
        (project.wind, float(case.wind_kw()[0])),
        (inverter, inverter.rated_kw if inverter else 0),
        (battery, float(battery.limit_kw()[0]) if battery and battery.capacity_kwh else 0),
    )
    cost = battery.capacity_kwh * horizon.over(battery.capex_per_kwh)[0] if battery else 0.0
    for block, size_kw in sized:
        if block and size_kw:
            cost += horizon.over(block.capex_fixed)[0] + size_kw * horizon.over(block.capex_per_kw)[0]
    return float(cost)


def _conditions(settings: OffGridSettings, case: Case) -> Conditions:
    load_kw = settings.households * yields.load_kw(case)
    return Conditions(case.energy.timeline, case.horizon.years, case.system(), load_kw, chance=case.chance)
