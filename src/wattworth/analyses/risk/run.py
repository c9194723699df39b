"""What an analysis's draws say of the spread of its results."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from wattworth.analyses import terms
from wattworth.analyses.batches import Batch, Batches, sentence
from wattworth.analyses.finding import Finding, warning
from wattworth.analyses.risk.draws import WeatherDraws
from wattworth.analyses.risk.settings import Risk
from wattworth.core.arrays import Floats
from wattworth.core.catalogue import GENERATION, NPV, PAYBACK, PV, WIND, Term
from wattworth.core.errors import Problem
from wattworth.core.estimates import (
    CASH_LOSS,
    ESTIMATES,
    INVALID_DRAWS,
    LOSS,
    NO_PAYBACK,
    NPV_QUANTILES,
    PAYBACK_QUANTILES,
    RISK_METRICS,
    YIELD_QUANTILES,
    error_of,
)
from wattworth.core.result import Metric, Result
from wattworth.core.text import Note, Text, say
from wattworth.files.parquet_writer import write_parquet
from wattworth.scenario.variants import Variants

MOST_INVALID = 0.01
"""Invalid draws are mostly the worst ones, so leaving out more than this share would hide the risk itself."""

_CASH_NPV = "cash_npv"
_ONE_YEAR = say("There is one year of weather, so its change from year to year is not counted.")
_NO_SPREAD = say("Every draw gives the same result. Nothing that was drawn moves it, so this is no measure of risk.")

_MOST_BINS = 32


def yield_terms(names: Mapping[str, Any]) -> list[Term]:
    """The metrics whose sum is the yield. A model's own figure comes first, since it is for the size appraised."""
    return [GENERATION] if GENERATION.name in names else [term for term in (PV, WIND) if term.name in names]


@dataclass(frozen=True)
class Draws:
    """All the draws of an analysis, and the planned case around which they lie."""

    base: Variants
    risk: Risk
    weather: WeatherDraws
    batches: Batches
    planned: Result

    @cached_property
    def faults(self) -> tuple[int, Problem | None]:
        """See `Batches.faults`."""
        return self.batches.faults()

    @property
    def is_usable(self) -> bool:
        """Whether enough of the draws are valid."""
        return self.faults[0] <= MOST_INVALID * self.risk.draws

    def yields(self, batch: Batch) -> Floats:
        """Each draw's generation in the first year."""
        return np.asarray(np.sum([batch.metric(term.name) for term in yield_terms(self.batches.terms)], axis=0))

    def outcomes(self, batch: Batch) -> Floats:
        """What is assessed: each draw's NPV, or without a model its yield."""
        return batch.metric(NPV.name) if self.planned.ledger else self.yields(batch)

    def finding(self) -> Finding:
        """The estimates with their errors. Invalid draws are counted, and named in the note of each estimate."""
        count, first = self.faults
        remark = None
        if first:
            remark = say(
                "Invalid draws, which are left out: {count:,} of {total:,}. The first: {reason}",
                count=count,
                total=self.risk.draws,
                reason=sentence(first),
            )
        cautions = [remark] if remark else []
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
        if self.weather.choices == 1:
            yield Note("read", _ONE_YEAR)
        elif self.weather.choices:
            text = say("Each draw takes its own sequence of the {count} years of weather.", count=self.weather.choices)
            yield Note("read", text)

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
        if yield_terms(self.batches.terms):
            ordered = self._ordered(self.yields)
            remark = _ONE_YEAR if self.weather.choices == 1 else None
            for share, term in YIELD_QUANTILES.items():
                yield from _quantile(term, ordered, share, remark)

    def _money(self) -> Iterator[Metric]:
        ordered = self._ordered(lambda batch: batch.metric(NPV.name))
        for share, term in NPV_QUANTILES.items():
            yield from _quantile(term, ordered, share)
        reference = self.planned.metrics.get("reference_cumulative_cost")
        if reference and reference.value is None:
            yield from _undefined(LOSS, reference.note)
        else:
            yield from _share(LOSS, int(np.searchsorted(ordered, 0)), len(ordered))
        if _CASH_NPV in self.batches.terms:
            losses = sum(int((batch.metric(_CASH_NPV) < 0).sum()) for batch in self.batches)
            yield from _share(CASH_LOSS, losses, len(ordered))

    def _payback(self) -> Iterator[Metric]:
        if "crossover_year" in self.planned.metrics:  # That method has no outlay, so a null does not mean never.
            for term in (*PAYBACK_QUANTILES.values(), NO_PAYBACK):
                yield from _undefined(term, self.planned.metrics[PAYBACK.name].note)
            return
        ordered = self._ordered(lambda batch: batch.metric(PAYBACK.name))
        never = len(ordered) - int(np.searchsorted(ordered, np.inf))
        remark = say("It never pays back in {share:.1%} of the draws.", share=never / len(ordered)) if never else None
        for share, term in PAYBACK_QUANTILES.items():
            yield from _quantile(term, ordered, share, remark)
        yield from _share(NO_PAYBACK, never, len(ordered))

    def write_table(self, folder: Path) -> None:
        """`draws.parquet`: a row for each draw."""
        write_parquet(folder / "draws.parquet", map(self._piece, self.batches), self.planned.currency)

    def _piece(self, batch: Batch) -> dict[Term, Any]:
        columns: dict[Term, Any] = {terms.DRAW: batch.numbers}
        columns |= {self.base.term(key): values for key, values in batch.inputs.items()}
        if (drawn := self.weather.drawn(range(batch.first, batch.first + len(batch.valid)))) is not None:
            years = (drawn + self.weather.first_year).astype(np.int16).ravel()
            columns[terms.WEATHER_YEARS] = pa.FixedSizeListArray.from_arrays(years, self.weather.years)
        return columns | self.batches.columns(batch) | {terms.FAULT: batch.fault_texts()}


def risk_terms(names: Mapping[str, Any]) -> list[Term]:
    """The estimates, with their errors, for a scenario that has these metrics."""
    can_give = dict.fromkeys(YIELD_QUANTILES.values(), bool(yield_terms(names)))
    can_give[CASH_LOSS] = _CASH_NPV in names
    given = [term for term in ESTIMATES if can_give.get(term, NPV.name in names)]
    return [*given, *map(error_of, given)]


def _with(metric: Metric, cautions: list[Text]) -> Text | None:
    return metric.note if not cautions or (metric.value is None and metric.note) else cautions[0]


def _quantile(term: Term, ordered: Floats, share: float, remark: Text | None = None) -> Iterator[Metric]:
    value, error = quantile(ordered, share), quantile_error(ordered, share)
    yield Metric(term, value if math.isfinite(value) else None, remark)
    yield Metric(error_of(term), *((error, None) if math.isfinite(error) else (None, remark)))


def _share(term: Term, count: int, total: int) -> Iterator[Metric]:
    yield Metric(term, count / total)
    yield Metric(error_of(term), share_error(count / total, total))


def _undefined(term: Term, reason: Text | None) -> Iterator[Metric]:
    return (Metric(each, None, reason) for each in (term, error_of(term)))


def quantile(ordered: Floats, share: float) -> float:
    """Linear between the values of a sorted sample, which may end in infinities."""
    place = min(max(share, 0), 1) * (len(ordered) - 1)
    below, above = float(ordered[math.floor(place)]), float(ordered[math.ceil(place)])
    return above if math.isinf(above) else below + (place % 1) * (above - below)


def share_error(share: float, count: int) -> float:
    """The standard error of a share of independent draws. A share of 0 or 1 counts as one draw short of it."""
    share = min(max(share, 1 / count), 1 - 1 / count)
    return math.sqrt(share * (1 - share) / count)


def quantile_error(ordered: Floats, share: float) -> float:
    """Half the gap between the quantiles one standard error to each side, which assumes no distribution."""
    step = share_error(share, len(ordered))
    above = quantile(ordered, share + step)
    return above if math.isinf(above) else (above - quantile(ordered, share - step)) / 2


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
