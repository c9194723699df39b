"""Where the sun stands, by a precise algorithm and by the textbook formulas of the Lviv paper."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from pvlib import irradiance, solarposition

from wattworth.core.arrays import Floats, Ints, Times
from wattworth.weather.record import Weather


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
