"""What a far horizon takes from an array: the beam while the sun is behind it, and a part of the sky."""

from dataclasses import dataclass

import numpy as np

from wattworth.core.arrays import Floats
from wattworth.generation.pv.solar_position import Orientation, Sun, textbook_sun
from wattworth.weather.record import Weather

_INSTANTS_PER_STEP = 12


@dataclass(frozen=True)
class View:
    """The shares of the beam, and of an evenly bright sky, that reach the plane. Both are 1 with no skyline."""

    sun: Floats | float = 1.0
    sky: float = 1.0


def view_past(horizon_deg: tuple[float, ...] | None, plane: Orientation, weather: Weather) -> View:
    """What is left beyond a skyline given in equally spaced directions, clockwise from north."""
    if horizon_deg is None:
        return View()
    return View(_sunlit_share(horizon_deg, weather), _open_sky_share(horizon_deg, plane))


def _hidden(horizon_deg: tuple[float, ...], sun: Sun) -> Floats:
    directions = np.linspace(0, 360, len(horizon_deg), endpoint=False)
    skyline = np.interp(sun.azimuth_deg, directions, horizon_deg, period=360)
    return np.asarray((sun.zenith_deg < 90) & (90 - sun.zenith_deg < skyline), dtype=np.float64)


def _sunlit_share(horizon_deg: tuple[float, ...], weather: Weather) -> Floats:
    # The sun moves 15 degrees in an hour, so one look per step would shade whole hours or none.
    step_seconds = weather.signals.timeline.step_minutes * 60
    hidden, risen = np.zeros((2, len(weather.signals.timeline)))
    for share in (np.arange(_INSTANTS_PER_STEP) + 0.5) / _INSTANTS_PER_STEP - 0.5:
        sun = textbook_sun(weather.sun_times + np.timedelta64(round(share * step_seconds), "s"), *weather.coordinates)
        hidden += _hidden(horizon_deg, sun)
        risen += sun.zenith_deg < 90
    return np.asarray(1 - hidden / np.maximum(risen, 1))


def _open_sky_share(horizon_deg: tuple[float, ...], plane: Orientation) -> float:
    zenith, azimuth = (grid.ravel() for grid in np.meshgrid(np.arange(0.125, 90, 0.25), np.arange(0.5, 360)))
    patches = Sun(zenith, azimuth, np.ones(len(zenith), dtype=np.int64))
    light = patches.cos_incidence(plane) * np.sin(np.radians(zenith))
    return float(1 - (light * _hidden(horizon_deg, patches)).sum() / light.sum())
