"""Where the sun stands, precisely and by the formulas of the Lviv paper, and what a far horizon takes from an array."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from pvlib import irradiance, solarposition

from wattworth.core.arrays import Floats, Ints, Times
from wattworth.weather.record import Weather

_INSTANTS_PER_STEP = 12


@dataclass(frozen=True)
class Orientation:
    """The slope of an array, and the direction that it faces, clockwise from north."""

    tilt_deg: float
    azimuth_deg: float


@dataclass(frozen=True)
class Sun:
    """The sun's position in each step. Azimuth is clockwise from north."""

    zenith_deg: Floats
    azimuth_deg: Floats
    day_of_year: Ints

    def cos_incidence(self, plane: Orientation) -> Floats:
        """The cosine of the angle between the beam and the plane's normal; zero with the sun behind it."""
        cosine = irradiance.aoi_projection(plane.tilt_deg, plane.azimuth_deg, self.zenith_deg, self.azimuth_deg)
        return np.asarray(np.maximum(cosine, 0.0))


def apparent_sun(weather: Weather) -> Sun:
    """NREL's solar position algorithm, with refraction, at the instants to which the irradiance belongs."""
    times = pd.DatetimeIndex(weather.sun_times.astype("datetime64[ns]"), tz="UTC")
    position = solarposition.get_solarposition(times, *weather.coordinates, altitude=weather.elevation_m)
    return Sun(position["apparent_zenith"].to_numpy(), position["azimuth"].to_numpy(), _day_of_year(weather.sun_times))


def textbook_sun(utc: Times, latitude_deg: float, longitude_deg: float) -> Sun:
    """Cooper's declination and Spencer's equation of time, with no refraction."""
    mean_solar = utc + np.timedelta64(round(longitude_deg * 240), "s")
    day = _day_of_year(mean_solar)
    minutes = (mean_solar - mean_solar.astype("datetime64[D]")) / np.timedelta64(1, "m")
    hour_angle = np.radians((minutes + solarposition.equation_of_time_spencer71(day)) / 4 - 180)
    latitude, declination = np.radians(latitude_deg), solarposition.declination_cooper69(day)
    # From the components of the direction, which unlike an arccosine hold at noon and at the poles.
    toward_meridian = np.cos(declination) * np.cos(hour_angle)
    east = -np.cos(declination) * np.sin(hour_angle)
    north = np.cos(latitude) * np.sin(declination) - np.sin(latitude) * toward_meridian
    up = np.sin(latitude) * np.sin(declination) + np.cos(latitude) * toward_meridian
    return Sun(np.degrees(np.arctan2(np.hypot(east, north), up)), np.degrees(np.arctan2(east, north)) % 360, day)


def _day_of_year(times: Times) -> Ints:
    return np.asarray(times.astype("datetime64[D]") - times.astype("datetime64[Y]"), dtype=np.int64) + 1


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
