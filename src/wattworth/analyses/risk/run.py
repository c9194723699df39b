"""What an analysis's draws say of the spread of its results."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from wattworth.analyses import terms
from wattworth.analyses.batches import Batch, Batches, sentence
from wattworth.analyses.finding import Finding, warning
from wattworth.analyses.risk.annual_yield import YieldFit, is_simulated, yield_terms, yields
from wattworth.analyses.risk.draws import WeatherDraws
from wattworth.analyses.risk.sampling import (
    NORMAL_SCORES,
    quantile,
    quantile_error,
    share_below,
    share_error,
    share_swing,
)
from wattworth.analyses.risk.settings import Risk
from wattworth.analyses.risk.weather_years import ENOUGH_YEARS, WeatherYears
from wattworth.core.arrays import Floats
from wattworth.core.catalogue import CURTAILED, LOAN_AMOUNT, MIN_DSCR, NPV, PAYBACK, PROJECT_NPV, PROJECT_PAYBACK, Term
from wattworth.core.errors import Problem
from wattworth.core.estimates import (
    CASH_LOSS,
    CASH_NPV,
    CASH_QUANTILES,
    COVER_SHORTFALL,
    DARK_QUANTILES,
    ESTIMATES,
    INVALID_DRAWS,
    LOSS,
    NO_PAYBACK,
    NPV_QUANTILES,
    PAYBACK_QUANTILES,
    PROJECT_LOSS,
    PROJECT_PAYBACK_QUANTILES,
    RISK_METRICS,
    SAVINGS_LOSS,
    SAVINGS_TODAY,
    USED_YIELD_QUANTILES,
    YIELD_QUANTILES,
    error_of,
)
from wattworth.core.result import Metric, Result
from wattworth.core.text import Note, Text, say
from wattworth.files.parquet_writer import write_parquet
from wattworth.scenario.variants import Variants

MOST_INVALID = 0.01
"""Invalid draws are mostly the worst ones, so leaving out more than this share would hide the risk itself."""

_DARK = "unserved_hours"
_ONE_YEAR = say("There is one year of weather, so its change from year to year is not counted.")
_STATED = say("The yield is a stated figure, so its change from year to year is not counted.")
_ALIKE = say(
    "The years of weather are synthetic or give nearly the same yield, as a typical year does when it is repeated. "
    "The real change from year to year is not counted."
)
_NO_SPREAD = say("Every draw gives the same result. Nothing that was drawn moves it, so this is no measure of risk.")
_NEVER_IN_A_YEAR = say("This error is unknown, since with the weather of some years it never pays back.")

_LEAST_SPREAD = 0.002
"""Real yearly yields differ by a percent or more. A repeated year differs by less than this, through its leap day."""
_MOST_BINS = 32
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Draws:
    """All the draws of an analysis, and the planned case around which they lie."""

    base: Variants
    risk: Risk
    weather: WeatherDraws
    years: WeatherYears | None
    batches: Batches
    planned: Result

    @cached_property
    def faults(self) -> tuple[int, Problem | None]:
        """See `Batches.faults`."""
        return self.batches.faults()

    @property
    def is_usable(self) -> bool:
        """Whether enough of the draws are valid, and every year of weather."""
        return self.faults[0] <= MOST_INVALID * self.risk.draws and not (self.years and self.years.fault)

    def outcomes(self, batch: Batch) -> Floats:
        """What is assessed: each draw's NPV, or without a model its yield."""
        return batch.metric(NPV.name) if self.planned.ledger else yields(batch)

    def finding(self) -> Finding:
        """The estimates with their errors. Invalid draws are counted, and named in the note of each estimate."""
        count, first = self.faults
        remark = None
        if first:
            remark = say(
                "Invalid draws, which are left out: {count:,} of {total:,}.\nThe first: {reason}",
                count=count,
                total=self.risk.draws,
                reason=sentence(first),
            )
        cautions = [text for text in (remark, self.years and self.years.fault) if text]
        if self.is_usable and not np.ptp(self._ordered(self.outcomes)):
            cautions.append(_NO_SPREAD)
        metrics = (
            self._estimates() if self.is_usable else (Metric(term, None) for term in risk_terms(self.batches.terms))
        )
        noted = [Metric(metric.term, metric.value, _with(metric, cautions)) for metric in metrics]
        noted.sort(key=lambda metric: RISK_METRICS.index(metric.term))
        invalid = Metric(INVALID_DRAWS, count, remark)
        return Finding((*noted, invalid), notes=(*map(warning, cautions), *self._weather_notes()))

    def _weather_notes(self) -> Iterator[Note]:
        if self.years:
            yield Note(
                "read", say("Each draw takes its own sequence of the {count} years of weather.", count=self.years.count)
            )
        if (count := self.weather.outage_choices) > 1:
            yield Note("read", say("Each draw takes its own sequence of the {count} years of outages.", count=count))
        if self._too_few_years:
            yield warning(self._too_few_years)

    @cached_property
    def _too_few_years(self) -> Text | None:
        """Why the years at hand show less than the climate does. A bare calendar under a load is no weather."""
        simulated = is_simulated(self.batches.terms)
        if not self.years:
            return _ONE_YEAR if simulated or self.base.project.weather else None
        is_synthetic = any(note.kind == "synthetic" for note in self.planned.notes)
        if is_synthetic or (simulated and self._fit(self.years, False).spread < _LEAST_SPREAD):
            return _ALIKE
        if self.years.count >= ENOUGH_YEARS:
            return None
        return say(
            "There are only {count} years of weather, and a P90 or a chance of a loss needs at least ten. "
            "The long run may be better or worse than these years: the sampling errors count that, but the ranges "
            "and chances themselves do not.",
            count=self.years.count,
        )

    def _ordered(self, column: Callable[[Batch], Floats]) -> Floats:
        """The valid draws' values, sorted, with a null one as endless. One column at a time is held."""
        values, filled = np.empty(self.risk.draws - self.faults[0]), 0
        for batch in self.batches:
            own = column(batch)[batch.valid]
            values[filled : filled + len(own)] = np.where(np.isnan(own), np.inf, own)
            filled += len(own)
        values.sort()
        return values

    def _estimates(self) -> Iterator[Metric]:
        if NPV.name in self.batches.terms:
            yield from self._money()
            yield from self._payback()
        if MIN_DSCR.name in self.batches.terms:
            yield from self._cover()
        if _DARK in self.batches.terms:
            yield from self._darkness()
        if yield_terms(self.batches.terms):
            yield from self._yield()

    def _darkness(self) -> Iterator[Metric]:
        """The timing of outages decides these, so they are no surer than a sample of as many years as were made."""
        ordered, count = self._ordered(partial(Batch.metric, name=_DARK)), self.weather.outage_choices
        sample = np.quantile(ordered, (np.arange(count) + 0.5) / count) if 1 < count < len(ordered) else ordered
        for share, term in DARK_QUANTILES.items():
            error = math.hypot(quantile_error(sample, share), self._error_of_years(_DARK))
            yield from _estimate(term, quantile(ordered, share), error)

    def _error_of_years(self, name: str) -> float:
        """How far all draws may be off together, since they share the same few years."""
        return self.years.error_of_mean(name) if self.years else 0.0

    def _money(self) -> Iterator[Metric]:
        reference = self.planned.metrics.get("reference_cumulative_cost")
        measures = [(NPV.name, NPV_QUANTILES, LOSS)]
        if CASH_NPV in self.batches.terms:
            measures += [
                (CASH_NPV, CASH_QUANTILES, CASH_LOSS),
                (SAVINGS_TODAY, {}, SAVINGS_LOSS),
                (PROJECT_NPV.name, {}, PROJECT_LOSS),
            ]
        for name, quantiles, chance in measures:
            ordered, shift = self._ordered(partial(Batch.metric, name=name)), self._error_of_years(name)
            for share, term in quantiles.items():
                yield from _estimate(term, quantile(ordered, share), math.hypot(quantile_error(ordered, share), shift))
            if reference and reference.value is None:
                yield from _undefined(chance, reference.note)
            else:
                yield from _loss(chance, ordered, shift)

    def _cover(self) -> Iterator[Metric]:
        spare = self._ordered(lambda batch: batch.metric(MIN_DSCR.name)) - 1 + _ROUNDING
        if np.isinf(spare[0]):
            return _undefined(COVER_SHORTFALL, self.planned.metrics[MIN_DSCR.name].note)
        return _loss(COVER_SHORTFALL, spare, float(np.nan_to_num(self._error_of_years(MIN_DSCR.name))))

    def _payback(self) -> Iterator[Metric]:
        if "crossover_year" in self.planned.metrics:  # That method has no outlay, so a null does not mean never.
            for term in (*PAYBACK_QUANTILES.values(), NO_PAYBACK):
                yield from _undefined(term, self.planned.metrics[PAYBACK.name].note)
            return
        yield from self._paybacks(PAYBACK, PAYBACK_QUANTILES, NO_PAYBACK)
        if LOAN_AMOUNT.name in self.batches.terms:
            yield from self._paybacks(PROJECT_PAYBACK, PROJECT_PAYBACK_QUANTILES, None)

    def _paybacks(self, payback: Term, quantiles: Mapping[float, Term], chance: Term | None) -> Iterator[Metric]:
        """The quantiles of one payback, and any chance that it never comes."""
        ordered = self._ordered(lambda batch: batch.metric(payback.name))
        never = (len(ordered) - int(np.searchsorted(ordered, np.inf))) / len(ordered)
        remark = say("It never pays back in {share:.1%} of the draws.", share=never) if never else None
        # Poorer weather stretches every payback by about the same share.
        stretch = self._error_of_years(payback.name)
        if self.years and stretch:
            stretch /= float(self.years.appraised.metric(payback.name).mean())
        unknown = _NEVER_IN_A_YEAR if math.isnan(stretch) else remark
        for share, term in quantiles.items():
            value = quantile(ordered, share)
            yield from _estimate(
                term, value, math.hypot(quantile_error(ordered, share), stretch * value), remark, unknown
            )
        if chance is None:
            return
        last = self.base.project.horizon.years + self.planned.construction_years
        # No draw tells how soon after the last year it would pay back, so the poorer side stands for both.
        too_late = share_swing(ordered, last, last / (1 + stretch * np.abs(NORMAL_SCORES)))
        error = stretch if math.isnan(stretch) else math.hypot(share_error(never, len(ordered)), too_late)
        yield from _estimate(chance, never, error, unknown=unknown)

    def _yield(self) -> Iterator[Metric]:
        simulated = is_simulated(self.batches.terms)
        remark = self._too_few_years if simulated else _STATED
        unknown = remark if remark in (_ONE_YEAR, _ALIKE) else None
        generated = self._yield_estimates(after_curtailment=False)
        found = {YIELD_QUANTILES[share]: each for share, each in generated.items()}
        if (curtailed := self.planned.metrics.get(CURTAILED.name)) and curtailed.value is not None:
            # Curtailment evens the years out, so a fit alone could leave more in a poor year than is generated.
            used = self._yield_estimates(after_curtailment=True)
            found |= {USED_YIELD_QUANTILES[share]: min(each, generated[share]) for share, each in used.items()}
        elif curtailed:
            for term in USED_YIELD_QUANTILES.values():
                yield from _undefined(term, curtailed.note)
        for term, (value, error) in found.items():
            yield from _estimate(term, value, math.nan if unknown else error, remark, unknown)

    def _yield_estimates(self, after_curtailment: bool) -> dict[float, tuple[float, float]]:
        """Each quantile and its error."""
        drawn = partial(yields, after_curtailment=after_curtailment)
        if not (self.years and is_simulated(self.batches.terms)):
            ordered = self._ordered(drawn)
            return {share: (quantile(ordered, share), quantile_error(ordered, share)) for share in YIELD_QUANTILES}
        fit = self._fit(self.years, after_curtailment)
        levels = self._ordered(lambda batch: drawn(batch) * fit.to_average[self.weather.first_years(batch.span)])
        levels = levels[np.isfinite(levels)]  # A year without any yield tells nothing of the inputs.
        return {share: fit.estimate(levels, share) for share in YIELD_QUANTILES}

    @staticmethod
    def _fit(years: WeatherYears, after_curtailment: bool) -> YieldFit:
        return YieldFit(yields(years.appraised, after_curtailment), years.days)

    def write_table(self, folder: Path) -> None:
        """`draws.parquet`: a row for each draw."""
        write_parquet(folder / "draws.parquet", map(self._piece, self.batches), self.planned.currency)

    def _piece(self, batch: Batch) -> dict[Term, Any]:
        columns: dict[Term, Any] = {terms.DRAW: batch.numbers}
        columns |= {self.base.term(key): values for key, values in batch.inputs.items()}
        drawn = self.weather.drawn(batch.span)
        sequences = (
            (terms.WEATHER_YEARS, drawn.weather_years, self.weather.first_year),
            (terms.OUTAGE_YEARS, drawn.outage_years, 1),
        )
        for term, years, first in sequences:
            if years is not None:
                numbers = (years.T + first).astype(np.int16).ravel()
                columns[term] = pa.FixedSizeListArray.from_arrays(numbers, self.weather.years)
        return columns | self.batches.columns(batch) | {terms.FAULT: batch.fault_texts()}


def risk_terms(names: Mapping[str, Any]) -> list[Term]:
    """The estimates, with their errors, for a scenario that has these metrics."""
    can_give = dict.fromkeys(YIELD_QUANTILES.values(), bool(yield_terms(names)))
    can_give |= dict.fromkeys(USED_YIELD_QUANTILES.values(), bool(yield_terms(names)) and CURTAILED.name in names)
    can_give |= dict.fromkeys(PROJECT_PAYBACK_QUANTILES.values(), LOAN_AMOUNT.name in names)
    can_give |= dict.fromkeys(DARK_QUANTILES.values(), _DARK in names)
    can_give |= dict.fromkeys((*CASH_QUANTILES.values(), CASH_LOSS, SAVINGS_LOSS, PROJECT_LOSS), CASH_NPV in names)
    can_give[COVER_SHORTFALL] = MIN_DSCR.name in names
    given = [term for term in ESTIMATES if can_give.get(term, NPV.name in names)]
    return [*given, *map(error_of, given)]


def _with(metric: Metric, cautions: list[Text]) -> Text | None:
    return metric.note if not cautions or (metric.value is None and metric.note) else cautions[0]


def _estimate(
    term: Term, value: float, error: float, remark: Text | None = None, unknown: Text | None = None
) -> Iterator[Metric]:
    """`unknown` says why, if the error is not a number."""
    yield Metric(term, value if math.isfinite(value) else None, remark)
    yield Metric(error_of(term), *((error, None) if math.isfinite(error) else (None, unknown)))


def _loss(term: Term, ordered: Floats, shift: float) -> Iterator[Metric]:
    """The share of values below zero, all of which may be off by the shift."""
    share = share_below(ordered, 0)
    of_years = share_swing(ordered, 0, shift * NORMAL_SCORES)
    return _estimate(term, share, math.hypot(share_error(share, len(ordered)), of_years))


def _undefined(term: Term, reason: Text | None) -> Iterator[Metric]:
    return (Metric(each, None, reason) for each in (term, error_of(term)))


def variance_share(inputs: Floats, outputs: Floats) -> float:
    """The first-order Sobol index: the share of the variance that a straight line in each bin of the input explains."""
    size = min(max(math.isqrt(len(outputs)) // 4, 1), _MOST_BINS)
    distinct, bins = np.unique(inputs, return_inverse=True)
    if len(distinct) > 2 * size:
        bins = bins * size // len(distinct)
    explained, centred = 0.0, outputs - outputs.mean()
    for members in (bins == number for number in range(bins.max() + 1)):
        x, y = inputs[members] - inputs[members].mean(), centred[members]
        explained += y.sum() ** 2 / len(y) + ((x * y).sum() ** 2 / (x * x).sum() if np.ptp(x) else 0)
    return float(explained / (centred**2).sum())
