"""The growth of wind with height, by the power law."""

import math

from wattworth.core.arrays import Floats
from wattworth.core.errors import InputError, Problem
from wattworth.core.quantities import Number
from wattworth.core.text import Note, say
from wattworth.weather.record import Weather

DEFAULT_SHEAR = 0.14
SHEAR_BOUNDS = Number(0, 0.7)


def raised(speeds: Floats, from_m: float, to_m: float, exponent: float) -> Floats:
    """v₂ = v₁ · (h₂ / h₁)^α."""
    return speeds * math.pow(to_m / from_m, exponent)


def shear_at(weather: Weather, hub_height_m: float) -> tuple[float, Note]:
    """The exponent that joins the mean speeds at the two heights nearest the hub, or else the default."""
    nearest = sorted(weather.wind_heights_m, key=lambda height: abs(math.log(height / hub_height_m)))
    if len(nearest) < 2:
        guess = say(
            "Wind is moved to the hub with a shear exponent of {shear:g}, as on open land.", shear=DEFAULT_SHEAR
        )
        return DEFAULT_SHEAR, Note("guess", guess)
    low, high = sorted(nearest[:2])
    slow, fast = (float(weather.wind_near(height)[1].mean()) for height in (low, high))
    exponent = math.log(fast / slow) / math.log(high / low) if slow > 0 and fast > 0 else math.nan
    if not SHEAR_BOUNDS.holds(exponent):
        what = f"cannot be fitted to mean speeds of {slow:.1f} m/s at {low:g} m and {fast:.1f} m/s at {high:g} m."
        raise InputError(Problem(what, "Check the heights and units, or state the exponent.", "wind.shear_exponent"))
    fitted = say(
        "A shear exponent of {shear:.2f} was fitted to the wind at {low:g} and {high:g} m.",
        shear=exponent,
        low=low,
        high=high,
    )
    return exponent, Note("read", fitted)
