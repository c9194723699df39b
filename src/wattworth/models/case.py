"""What a model is given: settings, the physical results, and the numbers in which designs differ."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from wattworth.core.arrays import Floats, Ints
from wattworth.core.calendar.timeline import Signals, Timeline
from wattworth.core.schedule import Horizon, Schedule
from wattworth.core.settings import lookup
from wattworth.models.project import Project


@dataclass(frozen=True)
class Energy:
    """The results of the physical stages. None of them depends on a size or a cost."""

    origin: Signals | None = None
    """The weather, or else a bare calendar. None when the scenario has nothing hourly."""
    irradiance: Mapping[str, Signals] = field(default_factory=dict)
    """By roof face: `poa_w_m2`."""
    pv: Mapping[str, Signals] = field(default_factory=dict)
    """By roof face: `kw_per_kw`, the AC output of each installed kW."""
    wind: Signals | None = None
    """`kw_per_kw` of nameplate; with a power curve, also the fact `rated_kw` of one turbine."""
    load: Signals | None = None
    """`load_kw`, with any electric heating, and the heating columns if there is heating."""
    series: Mapping[str, Signals] = field(default_factory=dict)
    """Hourly prices and recorded outages, by their dotted keys."""

    @property
    def timeline(self) -> Timeline:
        """The calendar that all these series share."""
        if self.origin is None:
            raise ValueError("This scenario has nothing hourly.")
        return self.origin.timeline


@dataclass(frozen=True)
class Case:
    """One design, or several that differ only in the model's `vector_keys`."""

    project: Project
    energy: Energy
    varied: Mapping[str, Floats] = field(default_factory=dict)
    """For each key that differs, one value per design. A key may end in a part of a schedule, such as `.scale`."""
    weather_years: Ints | None = None
    """Which year of the timeline each design replays in each operating year. None cycles through them."""

    @property
    def count(self) -> int:
        """How many designs there are."""
        drawn = () if self.weather_years is None else (self.weather_years,)
        return max(map(len, (*self.varied.values(), *drawn)), default=1)

    @property
    def horizon(self) -> Horizon:
        """The project's years and money."""
        return self.project.horizon

    def number(self, key: str) -> Floats:
        """A numeric setting: one value for each design, or one that they all share."""
        return self.varied[key] if key in self.varied else np.array([lookup(self.project, key)], dtype=np.float64)

    def schedule(self, key: str) -> Floats:
        """A schedule over years 0 to T in the project's currency: a row for each design, or one that they share."""
        schedule: Schedule = lookup(self.project, key)
        parts = {name: self.varied[f"{key}.{name}"] for name in SCHEDULE_PARTS if f"{key}.{name}" in self.varied}
        if key in self.varied:
            parts["value"] = self.varied[key]
        amounts = np.atleast_2d(self.horizon.unconverted(schedule, **parts))
        if schedule.currency in (None, self.project.currency):
            return amounts
        return amounts * self.schedule(f"exchange_rates.{schedule.currency}")

    def pv_kw(self) -> dict[str, Floats]:
        """The installed DC power of each roof face, shaped like `number`."""
        faces = self.project.pv.faces() if self.project.pv else {}
        return {name: self.number(face.size_key) * face.share for name, face in faces.items()}

    def wind_kw(self) -> Floats:
        """The nameplate power of all turbines, shaped like `number`."""
        if self.energy.wind is None:
            return np.zeros(1)
        rated = self.energy.wind.facts.get("rated_kw")
        return self.number("wind.count") * (self.number("wind.rated_kw") if rated is None else float(rated))


SCHEDULE_PARTS = ("value", "growth_rate", "scale")
