"""What every source of weather gives the stage."""

from collections.abc import Mapping
from dataclasses import dataclass

from wattworth.core.calendar.timeline import Timeline
from wattworth.core.errors import Problem
from wattworth.core.text import Note
from wattworth.weather.components import Plane
from wattworth.weather.place import Place
from wattworth.weather.track import Track


@dataclass(frozen=True)
class Source:
    """Whole years of weather without gaps, still at the source's own step."""

    file_name: str
    timeline: Timeline
    place: Place | None
    light: Track
    """Irradiance, which many formats time differently from the rest."""
    air: Track
    notes: tuple[Note, ...]
    lacks: Mapping[str, Problem]
    plane: Plane | None = None
    damaged_light: bool = False
    """Whether the source has irradiance that could not be used."""
