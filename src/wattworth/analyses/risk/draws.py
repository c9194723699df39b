"""Draw the inputs of a risk analysis, and appraise them.

They depend on the seed and the draw's number alone, so any split into jobs gives the same.
"""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from wattworth.analyses.batches import Batch
from wattworth.analyses.risk.settings import Distribution, Risk
from wattworth.core.arrays import Chance, Floats, Ints
from wattworth.core.quantities import Number, Whole
from wattworth.core.result import DesignResults, cash_items
from wattworth.engine.evaluation import Evaluator, Part
from wattworth.equipment.outages.settings import Outages
from wattworth.finance.discounting import discount_factors
from wattworth.scenario.variants import Variants

_HALF_CELL = 2.0**-31
"""Sobol points lie on a grid of 2**-30 that includes zero, where a normal distribution has no value."""

SAMPLE = 16_384
"""The first draws, from which the fan and the shares of variance come. Any start of a Sobol sequence is even."""
CURVES = "curves.npy"
_LONGEST_YEARS = 100


def draw_inputs(base: Variants, risk: Risk, span: range) -> dict[str, Floats]:
    """Each key's value in a run of the draws."""
    if not risk.vary:
        return {}
    from scipy.stats import qmc  # Half a second, which only the steps that draw should pay.

    engine = qmc.Sobol(len(risk.vary), rng=np.random.default_rng(risk.seed))
    if span.start:
        engine.fast_forward(span.start)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "The balance properties")
        shares = engine.random(len(span)).T + _HALF_CELL
    inputs = {}
    for (key, distribution), share in zip(risk.vary.items(), shares, strict=True):
        bounds = base.bounds(key)
        inputs[key] = quantiles(distribution, bounds, share)
    return inputs


def draw_weather(seed: int, choices: int, years: int, span: range) -> Ints:
    """For each draw and operating year, one of the years of weather: independently, and with replacement."""
    bits = np.random.PCG64([seed, 1]).advance(span.start * years)
    return (np.random.Generator(bits).random((len(span), years)) * choices).astype(np.int64)


def quantiles(distribution: Distribution, bounds: Number, shares: Floats) -> Floats:
    """The values below which these shares lie, once the distribution is truncated to the bounds."""
    if distribution.choice:
        return np.sort(distribution.choice)[(shares * len(distribution.choice)).astype(np.int64)]
    margin = 0.5 if isinstance(bounds, Whole) else 0.0
    law = _law(distribution, margin)
    below, upto = law.cdf([bounds.low - margin, bounds.high + margin])
    values = law.ppf(below + shares * (upto - below))
    # Only rounding can now reach past a bound.
    low = np.nextafter(bounds.low, np.inf) if bounds.open_low else bounds.low
    high = np.nextafter(bounds.high, -np.inf) if bounds.open_high else bounds.high
    return np.asarray(np.clip(np.round(values) if margin else values, low, high))


def _law(distribution: Distribution, margin: float) -> Any:
    """A uniform range of whole numbers is widened by the margin, so that its ends are as likely as the rest."""
    from scipy import stats

    first, second, last = *distribution.numbers[:2], distribution.numbers[-1]
    if distribution.uniform:
        low, high = (np.ceil(first) - margin, np.floor(last) + margin) if margin else (first, last)
        return stats.uniform(low, max(high - low, margin))
    if distribution.triangular:
        return stats.triang((second - first) / (last - first), first, last - first)
    return stats.norm(first, second) if distribution.normal else stats.lognorm(second, scale=first)


@dataclass(frozen=True)
class WeatherDraws:
    """The years of weather, and of random outages, among which an analysis draws.

    One random number picks both, so that they meet in few pairs, each of which many draws run side by side.
    """

    seed: int
    first_year: int
    choices: int
    years: int
    """How many operating years a draw may have."""
    outage_choices: int = 1

    @classmethod
    def of(cls, base: Variants, risk: Risk, evaluator: Evaluator) -> "WeatherDraws":
        """What the scenario's own timeline holds."""
        project = base.project
        origin = evaluator.energy(project).origin
        first, choices = (origin.timeline.first_year, origin.timeline.year_count) if origin else (0, 0)
        years = (project.years or 1) if project.model else 1
        outages = Outages(project.grid.outages if project.grid and project.is_connected else {})
        return cls(risk.seed, first, choices, _LONGEST_YEARS if "years" in risk.vary else years, outages.year_count)

    @property
    def has_choices(self) -> bool:
        """Whether there is more than one year of either."""
        return max(self.choices, self.outage_choices) > 1

    def drawn(self, span: range) -> Chance:
        """Each draw's sequences, where there is more than one year to choose from."""
        counts = self.choices, self.outage_choices
        return Chance(*(draw_weather(self.seed, count, self.years, span).T if count > 1 else None for count in counts))

    def first_years(self, span: range) -> Ints:
        """The year of weather with which each draw starts, counted from 0."""
        return draw_weather(self.seed, self.choices, self.years, span)[:, 0]


def try_draws(base: Variants, risk: Risk, span: range, folder: Path, evaluator: Evaluator) -> None:
    """Store the draws' metrics, and the cash curves of those that are in the sample."""
    inputs, weather = draw_inputs(base, risk, span), WeatherDraws.of(base, risk, evaluator)
    if not (inputs or weather.has_choices):
        return
    sampled, curves = min(max(SAMPLE - span.start, 0), len(span)), []

    def keeping_curves(part: Part) -> Part:
        if part.results and part.results.ledger and (kept := part.positions < sampled).any():
            curves.append(cumulative_discounted(replace(part.results, ledger=cash_items(part.results.ledger)))[kept])
        return part

    parts = evaluator.settled(base).designs(base, inputs, weather.drawn(span), with_irr=False)
    Batch.gather(span.start, len(span), inputs, map(keeping_curves, parts)).save(folder)
    np.save(folder / CURVES, stacked(curves))


def stacked(curves: Sequence[Floats]) -> Floats:
    """The rows of all of them. A project that ends early keeps its last value."""
    years = np.arange(max((own.shape[1] for own in curves), default=1))
    return np.vstack([np.empty((0, len(years))), *(own[:, np.minimum(years, own.shape[1] - 1)] for own in curves)])


def cumulative_discounted(results: DesignResults) -> Floats:
    """Each design's NPV if it ended in each of the years 0 to T."""
    rates = np.asarray(results.discount_rates)
    return np.cumsum(sum(results.ledger.values(), np.zeros(rates.shape)) * discount_factors(rates), axis=-1)
