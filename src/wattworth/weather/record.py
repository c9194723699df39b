"""The weather stage's result, as later stages ask for it."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from wattworth.core.arrays import Floats, Times
from wattworth.core.calendar.timeline import Signals
from wattworth.core.errors import InputError, Problem

Quantity: TypeAlias = Literal[
    "ghi_w_m2", "dni_w_m2", "dhi_w_m2", "cloud_fraction", "temperature_degc", "pressure_pa", "poa_w_m2"
]
"""`poa_w_m2` is irradiance in the plane given by the facts `poa_tilt_deg` and `poa_azimuth_deg`."""

WIND_PREFIX = "wind_m_s_at_"


@dataclass(frozen=True)
class Weather:
    """A stage asks only for what it needs, so a column that is absent or damaged hinders no other stage."""

    signals: Signals

    def has(self, quantity: Quantity) -> bool:
        """Whether the source gives this, or it could be derived."""
        return quantity in self.signals.columns

    def need(self, quantity: Quantity) -> Floats:
        """A series on the timeline, or an error that says what would supply it."""
        if not self.has(quantity):
            raise InputError(self._lack(quantity))
        return self.signals.columns[quantity]

    @property
    def wind_heights_m(self) -> tuple[float, ...]:
        """The heights at which wind is known, lowest first. There may be none."""
        names = (name for name in self.signals.columns if name.startswith(WIND_PREFIX))
        return tuple(sorted(float(name.removeprefix(WIND_PREFIX)) for name in names))

    def wind_near(self, height_m: float) -> tuple[float, Floats]:
        """The nearest measured height and its speeds, with a row for each sample within a step."""
        if not self.wind_heights_m:
            raise InputError(self._lack("wind_m_s"))
        nearest = min(self.wind_heights_m, key=lambda known: abs(np.log(known / height_m)))
        return nearest, np.atleast_2d(self.signals.columns[f"{WIND_PREFIX}{nearest:g}"])

    @property
    def coordinates(self) -> tuple[float, float]:
        """Latitude and longitude in degrees."""
        facts = self.signals.facts
        if "latitude_deg" not in facts:
            what = "has no coordinates, and the weather does not give them."
            raise InputError(Problem(what, "Give site.latitude_deg and site.longitude_deg.", "site"))
        return float(facts["latitude_deg"]), float(facts["longitude_deg"])

    @property
    def elevation_m(self) -> float:
        """Height above the sea; zero if it is not known."""
        return float(self.signals.facts.get("elevation_m", 0.0))

    @property
    def sun_times(self) -> Times:
        """The UTC instant to which each step's irradiance belongs: its middle, unless the format states one."""
        timeline = self.signals.timeline
        minutes = float(self.signals.facts.get("sun_offset_minutes", timeline.step_minutes / 2))
        return timeline.utc + np.timedelta64(round(minutes * 60), "s")

    def _lack(self, name: str) -> Problem:
        absent = Problem(f"has no {name}.", "Use a source that has it, or name it in weather.columns.", "weather")
        return self.signals.lacks.get(name, absent)
