"""The sun's place by Spencer's series, which is quick and good to a few tenths of a degree.

That is enough to check, fill and spread irradiance. Moments are seconds since 1970 in UTC.
"""

import numpy as np
from pvlib import irradiance, solarposition

from wattworth.core.arrays import Floats
from wattworth.core.calendar.timeline import DAY
from wattworth.weather.place import Place

_YEAR_DAYS = 365.2422


def _day_of_year(moments: Floats) -> Floats:
    # Counting mean years keeps the leap-year cycle out, and Spencer's own year has 365 days.
    return np.asarray(1 + (moments / DAY - 0.3) % _YEAR_DAYS * 365 / _YEAR_DAYS)


def solar_lead_s(longitude_deg: float, moments: Floats) -> Floats:
    """How far true solar time is ahead of UTC."""
    return np.asarray(240 * longitude_deg + 60 * solarposition.equation_of_time_spencer71(_day_of_year(moments)))


def hour_angle(place: Place, moments: Floats) -> Floats:
    """In radians from solar noon, and negative in the morning."""
    return 2 * np.pi * ((moments + solar_lead_s(place.longitude_deg, moments)) % DAY / DAY - 0.5)


def sine_of_height(place: Place, moments: Floats) -> Floats:
    """The sine of the sun's height, and zero at night."""
    declination = solarposition.declination_spencer71(_day_of_year(moments))
    latitude = np.radians(place.latitude_deg)
    daily = np.cos(latitude) * np.cos(declination) * np.cos(hour_angle(place, moments))
    return np.asarray(np.maximum(np.sin(latitude) * np.sin(declination) + daily, 0))


def above_the_air(place: Place, centres: Floats, step_s: float) -> Floats:
    """The mean horizontal irradiance outside the atmosphere over each interval, in W/m²."""
    parts = max(1, round(step_s / 600))
    offsets = ((np.arange(parts) + 0.5) / parts - 0.5) * step_s
    height = sum(sine_of_height(place, centres + offset) for offset in offsets) / parts
    return np.asarray(irradiance.get_extra_radiation(_day_of_year(centres)) * height)
