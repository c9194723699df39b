"""How synthetic light, temperature, cloud and wind vary and persist, while they meet their monthly means.

Light goes by clearness: the share of that above the air that reaches the ground. How the others vary was measured at
Lviv in 2022 and 2023.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate

import numpy as np
from scipy.special import gamma

from wattworth.core.arrays import Floats, Ints
from wattworth.core.calendar.timeline import Timeline

DAY_TO_DAY_CORRELATION = 0.29
CLEAREST_MONTH = 0.8
_CLEAREST_HOUR = 0.85
_DULLEST_DAY = 0.05

TEMPERATURE_DEVIATION_K = 3.4
_SPELL_CORRELATION = 0.71
"""The march of the seasons, and joining the days by lines, raise this to the measured 0.77."""
WEIBULL_SHAPE = 2.25
_WIND_MEMORY = ((0.8, 0.938), (0.2, 0.996))
"""Shares of the variance, and their hour-to-hour correlations. One alone would forget a calm week too soon."""
_WARMEST_HOUR_ANGLE = np.radians(37.5)
"""The air is warmest at 14:30 solar time."""


def persistent(random: np.random.Generator, count: int, correlation: float) -> Floats:
    """Standard normal values, each with the given correlation to the one before."""
    first, *shocks = random.standard_normal(count).tolist()
    fresh = (1 - correlation**2) ** 0.5
    return np.array(list(accumulate(shocks, lambda last, shock: correlation * last + fresh * shock, initial=first)))


def means_by(groups: Ints, values: Floats) -> Floats:
    """The mean of each group, for groups that are numbered from 0."""
    return np.asarray(np.bincount(groups, values) / np.bincount(groups))


def quantiles_by(groups: Ints, values: Floats) -> Floats:
    """Each value's rank in its group, from 0 to 1. Every month then holds its whole distribution."""
    counts = np.bincount(groups)
    ranks = np.empty(len(values))
    ranks[np.lexsort((values, groups))] = np.arange(len(values))
    return np.asarray((ranks - (np.cumsum(counts) - counts)[groups] + 0.5) / counts[groups])


@dataclass(frozen=True)
class Months:
    """The months of an hourly timeline, numbered through all its years."""

    timeline: Timeline

    @cached_property
    def of_hour(self) -> Ints:
        """The month of each hour."""
        months = self.timeline.local.astype("datetime64[M]").astype(np.int64)
        return np.asarray(months - months[0])

    @cached_property
    def of_day(self) -> Ints:
        """The month of each day."""
        return np.asarray(np.rint(means_by(self.timeline.day, self.of_hour.astype(np.float64))), dtype=np.int64)

    def repeated(self, twelve: Floats) -> Floats:
        """Twelve monthly values, once for each year."""
        return np.tile(twelve, self.timeline.year_count)

    def between_days(self, daily: Floats) -> Floats:
        """Daily values, joined by straight lines from noon to noon."""
        hours = np.arange(len(self.timeline), dtype=np.float64)
        return np.asarray(np.interp(hours, means_by(self.timeline.day, hours), daily))

    def smooth_through(self, means: Floats) -> Floats:
        """An hourly curve without steps, whose mean in each month is the one given."""
        hours = np.arange(len(self.timeline), dtype=np.float64)
        middles, knots = means_by(self.of_hour, hours), means.copy()
        for _ in range(40):
            curve = np.interp(hours, middles, knots, period=len(hours))
            knots += means - means_by(self.of_hour, curve)
        return np.asarray(curve)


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
