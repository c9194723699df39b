"""The hourly stages as yearly amounts, for the models that can also run on a paper's stated figures."""

from dataclasses import dataclass

import numpy as np

from wattworth.core.arrays import Floats
from wattworth.core.calendar.timeline import Timeline, in_year
from wattworth.core.equipment import cost_keys
from wattworth.core.errors import InputError, Problem
from wattworth.core.settings import Role
from wattworth.core.text import Note, say
from wattworth.generation.pv.inverter_curve import before_inverter
from wattworth.load.heating_settings import HeatSource
from wattworth.models.case import Case
from wattworth.models.project import one_source as one_source
from wattworth.models.project import unread_energy as unread_energy
from wattworth.models.project import unused_heating as unused_heating

HEATING_MONEY = (*cost_keys("heating.source"), *HeatSource.keys_with(Role.FUEL, "heating.source"), "heating.replaces")
"""Keys of `heating` that a model which only wants its load never reads."""


@dataclass(frozen=True)
class OperatingYear:
    """A project year, counted from 0, and the year of the timeline that it replays."""

    timeline: Timeline
    age: int
    replays: int

    def of(self, series: Floats) -> Floats:
        """This year's steps."""
        return self.timeline.replay(in_year(series, self.age), self.replays)

    def key(self, *series: Floats) -> tuple[int, ...]:
        """Years with the same key get the same steps of these series."""
        return (self.replays, *(min(self.age, len(values) - 1) for values in series if values.ndim > 1))


def operating_years(case: Case) -> list[OperatingYear]:
    """The years 1 to T of a single design."""
    return [OperatingYear(case.energy.timeline, age, year) for age, year in enumerate(case.replayed()[:, 0].tolist())]


def from_year_0(amounts: Floats | list[float]) -> Floats:
    """Amounts of the years 1 to T over the years 0 to T. As in a schedule, year 0 has the value of year 1."""
    return np.concatenate([amounts[:1], amounts])


def yearly_kwh(case: Case, power: Floats, degradation_rate: float = 0) -> Floats:
    """The energy of an hourly series in years 0 to T."""
    totals: dict[tuple[int, ...], float] = {}
    amounts = []
    for year in operating_years(case):
        if (key := year.key(power)) not in totals:
            totals[key] = float(year.of(power).sum()) * year.timeline.step_hours
        amounts.append(totals[key] * (1 - degradation_rate) ** year.age)
    return from_year_0(amounts)


def load_kw(case: Case) -> Floats:
    """The electric load, which is zero in a scenario without one."""
    return case.energy.load.columns["load_kw"] if case.energy.load else np.zeros(len(case.energy.timeline))


def pv_kw(case: Case) -> float:
    """The installed power of all roof faces."""
    return sum(float(size[0]) for size in case.pv_kw().values())


def face_shares(case: Case) -> dict[str, float]:
    """Each roof face's share of the PV plant. A plant of no size still has its faces, in their stated shares."""
    weights = {name: float(size[0]) for name, size in case.pv_kw().items()}
    if case.project.pv and not any(weights.values()):
        weights = {name: face.share for name, face in case.project.pv.faces().items()}
    return {name: weight / sum(weights.values()) for name, weight in weights.items()}


def pv_kw_per_kw(case: Case) -> Floats:
    """The output of one new kW, spread over the roof faces as the plant is."""
    outputs = (share * case.energy.pv[name].columns["kw_per_kw"] for name, share in face_shares(case).items())
    return sum(outputs, np.zeros(len(case.energy.timeline)))


def pv_by_year(case: Case) -> list[Floats]:
    """That output in each step of the years 1 to T. Modules age before their inverter. Like years share an array."""
    kept = 1 - case.project.pv.degradation_rate if case.project.pv else 1.0
    faces = [(share, *before_inverter(case.energy.pv[name])) for name, share in face_shares(case).items()]
    outputs: dict[tuple[float, ...], Floats] = {}
    years = {year: (kept**year.age, *year.key(*(dc for _, dc, _ in faces))) for year in operating_years(case)}
    for year, key in years.items():
        if key not in outputs:
            outputs[key] = np.sum([share * curve.ac(year.of(dc) * key[0]) for share, dc, curve in faces], axis=0)
    return [outputs[key] for key in years.values()]


def generators(case: Case) -> list[tuple[float, Floats]]:
    """For the PV plant and for the turbines: the installed kW, and the kWh of each kW in years 0 to T."""
    project, found = case.project, []
    if project.pv:
        hours = [float(output.sum()) * case.energy.timeline.step_hours for output in pv_by_year(case)]
        found.append((pv_kw(case), from_year_0(hours)))
    if project.wind and case.energy.wind:
        per_kw = case.energy.wind.columns["kw_per_kw"]
        found.append((float(case.wind_kw()[0]), yearly_kwh(case, per_kw, project.wind.degradation_rate)))
    return found


def full_load_hours(case: Case) -> tuple[float, Floats]:
    """The installed kW of PV and wind together, and the kWh of each such kW in years 0 to T."""
    found = generators(case)
    if len(found) == 1:
        return found[0]
    if not (installed := sum(size for size, _ in found)):
        what = "and wind both have no size, so their mix is unknown."
        raise InputError(Problem(what, "Give pv.dc_kw or wind.count a value above zero.", "pv"))
    return installed, np.sum([size / installed * hours for size, hours in found], axis=0)


def resized(hourly_kw: float, appraised_kw: float) -> tuple[Note, ...]:
    """A reminder that `pv_kwh` and `wind_kwh` describe the equipment blocks, where those are not the size appraised."""
    if abs(hourly_kw - appraised_kw) <= 1e-9 * appraised_kw:
        return ()
    text = say(
        "The PV and wind output shown is that of {hourly:,g} kW. The money is for {size:,g} kW with the same yield.",
        hourly=hourly_kw,
        size=appraised_kw,
    )
    return (Note("read", text),)
