"""What a few years of weather can tell of the climate.

The draws replay the years at hand, as if those were all that can come. To see how far the years differ, and so how
unsure their mean is, the project is also appraised with each year's weather throughout.
"""

import calendar
import math
from dataclasses import dataclass

import numpy as np

from wattworth.analyses.batches import Batch, sentence
from wattworth.analyses.risk.draws import WeatherDraws, quantiles
from wattworth.analyses.risk.settings import Risk
from wattworth.core.arrays import Chance, Floats
from wattworth.core.text import Text, say
from wattworth.engine.evaluation import Evaluator
from wattworth.scenario.variants import Variants

ENOUGH_YEARS = 10
"""The fewest on which NREL's SAM gives a P90."""


@dataclass(frozen=True)
class WeatherYears:
    """A row for each of several years of weather, with every uncertain input at its median."""

    first_year: int
    appraised: Batch

    @classmethod
    def of(cls, base: Variants, risk: Risk, weather: WeatherDraws, evaluator: Evaluator) -> "WeatherYears | None":
        """None unless there are several."""
        if (count := weather.choices) < 2:
            return None
        medians = {key: quantiles(law, base.bounds(key), np.full(count, 0.5)) for key, law in risk.vary.items()}
        chance = Chance(np.tile(np.arange(count), (weather.years, 1)))
        parts = evaluator.settled(base).designs(base, medians, chance, with_irr=False)
        return cls(weather.first_year, Batch.gather(0, count, medians, parts))

    @property
    def count(self) -> int:
        """How many years there are."""
        return len(self.appraised.valid)

    @property
    def days(self) -> Floats:
        """The length of each."""
        return np.array([365.0 + calendar.isleap(self.first_year + year) for year in range(self.count)])

    @property
    def fault(self) -> Text | None:
        """A year that the model refuses is mostly the worst, so the others are no measure without it."""
        if self.appraised.valid.all():
            return None
        row = int(np.argmin(self.appraised.valid))
        reason = sentence(self.appraised.faults[self.appraised.fault_of[row]])
        return say("The weather of {year} cannot be appraised.\n{reason}", year=self.first_year + row, reason=reason)

    def error_of_mean(self, name: str) -> float:
        """The standard error of a metric's mean over the years: s / sqrt(n). NaN if it is null in any."""
        return float(self.appraised.metric(name).std(ddof=1)) / math.sqrt(self.count)
