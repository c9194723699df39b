"""Synthetic irradiance, by way of clearness: the share of the light above the air that reaches the ground.

Days follow the distribution of Bendt, Collares-Pereira and Rabl (1981), in the order of a first-order
autoregression. Hours follow the TAG model of Aguiar and Collares-Pereira (1992).
"""

from dataclasses import dataclass

import numpy as np

from wattworth.core.arrays import Floats, Ints
from wattworth.weather.synthetic.persistence import Months, means_by, persistent, quantiles_by

DAY_TO_DAY_CORRELATION = 0.29
CLEAREST_MONTH = 0.8
_CLEAREST_HOUR = 0.85
_DULLEST_DAY = 0.05


@dataclass(frozen=True)
class Brightness:
    """Standard normal scores that irradiance, cloud and the day's range of temperature all follow."""

    daily: Floats
    hourly: Floats


def daily_clearness(quantile: Floats, monthly_mean: Floats) -> Floats:
    """Bendt's distribution, with density ∝ exp(γK) from 0.05 to the highest K of Hollands and Huget."""
    mean = np.clip(monthly_mean, 0.15, 0.75)
    highest = 0.6313 + 0.267 * mean - 11.9 * (mean - 0.75) ** 8
    span = highest - _DULLEST_DAY
    xi = span / (highest - mean)
    gamma = -1.498 + (1.184 * xi - 27.182 * np.exp(-1.5 * xi)) / span
    return np.asarray(_DULLEST_DAY + np.log1p(quantile * np.expm1(gamma * span)) / gamma)


def hourly_clearness(day: Floats, sine_of_height: Floats, score: Floats) -> Floats:
    """TAG: a mean that falls with the sun, and a deviation that is widest on half-cloudy days."""
    floor = -0.19 + 1.12 * day + 0.24 * np.exp(-8 * day)
    rise = 0.32 - 1.6 * (day - 0.5) ** 2
    extinction = 0.19 + 2.27 * day**2 - 2.51 * day**3
    mean = floor + rise * np.exp(-extinction / np.maximum(sine_of_height, 0.05))
    widening = (3 * (day - 0.45) ** 2 + 16 * day**5) * (1 - sine_of_height)
    deviation = 0.14 * np.exp(-20 * (day - 0.35) ** 2 + widening)
    return np.asarray(np.clip(mean + deviation * score, 0.01, _CLEAREST_HOUR))


def brightness(random: np.random.Generator, months: Months) -> Brightness:
    """TAG's hour-to-hour correlation is 0.38 + 0.06 cos(7.4 K − 2.5), which is taken at its middle."""
    daily = persistent(random, len(months.of_day), DAY_TO_DAY_CORRELATION)
    return Brightness(daily, persistent(random, len(months.of_hour), 0.38))


def global_irradiance(means_w_m2: Floats, above: Floats, sine: Floats, scores: Brightness, months: Months) -> Floats:
    """Hourly GHI with the given mean in each month, under the irradiance `above` the air."""
    day = months.timeline.day
    monthly = means_w_m2 / np.maximum(means_by(months.of_hour, above), 1e-9)
    daily = daily_clearness(quantiles_by(months.of_day, scores.daily), monthly[months.of_day])
    ceiling = _CLEAREST_HOUR * above
    ghi = above * hourly_clearness(daily[day], sine, scores.hourly)
    ghi = _scaled_under(ceiling, ghi, day, daily * means_by(day, above))
    return _scaled_under(ceiling, ghi, months.of_hour, means_w_m2)


def _scaled_under(ceiling: Floats, values: Floats, groups: Ints, means: Floats) -> Floats:
    for _ in range(30):
        values = np.minimum(values, ceiling)
        values = values * (means / np.maximum(means_by(groups, values), 1e-12))[groups]
    return values
