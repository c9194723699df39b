"""Synthetic temperature, cloud and wind. How they vary and persist was measured at Lviv in 2022 and 2023."""

import numpy as np
from scipy.special import gamma

from wattworth.core.arrays import Floats
from wattworth.weather.synthetic.persistence import Months, means_by, persistent, quantiles_by
from wattworth.weather.synthetic.sunlight import Brightness

TEMPERATURE_DEVIATION_K = 3.4
_SPELL_CORRELATION = 0.71
"""The march of the seasons, and joining the days by lines, raise this to the measured 0.77."""
WEIBULL_SHAPE = 2.25
_WIND_MEMORY = ((0.8, 0.938), (0.2, 0.996))
"""Shares of the variance, and their hour-to-hour correlations. One alone would forget a calm week too soon."""
_WARMEST_HOUR_ANGLE = np.radians(37.5)
"""The air is warmest at 14:30 solar time."""


def temperature(
    random: np.random.Generator, means: Floats, ranges: Floats, angle: Floats, scores: Brightness, months: Months
) -> Floats:
    """The seasons, plus warm and cold spells, plus a daily cycle that is wider on bright days."""
    anomaly = persistent(random, len(months.of_day), _SPELL_CORRELATION)
    spells = months.between_days(anomaly)
    spells -= months.smooth_through(means_by(months.of_hour, spells))
    # Days also differ from their month's mean because the season moves on, so the spells get only the rest.
    seasonal = np.var(months.smooth_through(means) - means[months.of_hour])
    spells *= max(TEMPERATURE_DEVIATION_K**2 - seasonal, 4) ** 0.5 / means_by(months.timeline.day, spells).std()
    width = ranges[months.of_day] * (0.5 + quantiles_by(months.of_day, scores.daily))
    cycle = months.between_days(width) / 2 * np.cos(angle - _WARMEST_HOUR_ANGLE)
    weather = spells + _narrowed_to(ranges, cycle, spells, months)
    return weather + months.smooth_through(means - means_by(months.of_hour, weather))


def _narrowed_to(ranges: Floats, cycle: Floats, spells: Floats, months: Months) -> Floats:
    """A change of weather adds to a day's range, so the cycle is given only the rest."""
    starts = np.flatnonzero(np.diff(months.timeline.day, prepend=-1))
    for _ in range(8):
        both = cycle + spells
        reached = means_by(months.of_day, np.maximum.reduceat(both, starts) - np.minimum.reduceat(both, starts))
        cycle = cycle * (ranges / reached)[months.of_hour]
    return cycle


def cloud(means: Floats, scores: Brightness, months: Months) -> Floats:
    """Cloud that is thickest in the dullest hours, and often none or whole, as real skies are."""
    dullness = -0.45 * scores.daily[months.timeline.day] - 0.15 * scores.hourly
    low, high = np.full(len(means), -4.0), np.full(len(means), 5.0)
    for _ in range(45):
        level = (low + high) / 2
        cover = np.clip(level[months.of_hour] + dullness, 0, 1)
        too_clear = means_by(months.of_hour, cover) < means
        low, high = np.where(too_clear, level, low), np.where(too_clear, high, level)
    return np.asarray(cover)


def wind_quantiles(random: np.random.Generator, months: Months) -> Floats:
    """Where each hour lies among the speeds of its month. All heights share these."""
    parts = [share**0.5 * persistent(random, len(months.of_hour), kept) for share, kept in _WIND_MEMORY]
    return quantiles_by(months.of_hour, np.sum(parts, axis=0))


def wind(means: Floats, quantiles: Floats, months: Months) -> Floats:
    """Weibull speeds with each month's mean."""
    speeds = (-np.log1p(-quantiles)) ** (1 / _shape_within_months(means))
    return np.asarray(speeds * (means / means_by(months.of_hour, speeds))[months.of_hour])


def _shape_within_months(means: Floats) -> float:
    """The seasons supply part of the year's spread. Counting that part twice would overstate the wind's energy."""
    shapes = np.linspace(3.0, WEIBULL_SHAPE, 76)
    mean_squares = gamma(1 + 2 / shapes) / gamma(1 + 1 / shapes) ** 2
    of_seasons = np.mean(means**2) / max(np.mean(means) ** 2, 1e-12)
    return float(np.interp(mean_squares[-1] / max(of_seasons, 1), mean_squares, shapes))
