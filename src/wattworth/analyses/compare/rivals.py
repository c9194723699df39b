"""The scenarios of a group: their curves, where these cross, and which is best for each horizon."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations, pairwise
from typing import Any, TypeAlias

import numpy as np
import pyarrow as pa

from wattworth.analyses import terms
from wattworth.analyses.compare.rules import SAME_ENERGY
from wattworth.analyses.finding import Member
from wattworth.analyses.risk.draws import cumulative_discounted
from wattworth.core import catalogue as shared
from wattworth.core.arrays import Floats, Ints
from wattworth.core.catalogue import Term
from wattworth.core.result import project_items
from wattworth.core.text import Text, say

_Chooser: TypeAlias = Callable[[Mapping[Term, Floats]], Mapping[Term, Floats]]

MOST_CROSSED = 100
"""Pairs grow as the square of a group, so only its foremost scenarios are searched for crossings."""
_NOTABLE_KWH = 1
_EVEN = 1e-10
"""Curves that differ by less than this share of the largest amount are level with each other."""


@dataclass(frozen=True)
class Crossing:
    """One curve passes another."""

    years: float
    amount: float
    ahead: int
    overtaken: int


@dataclass(frozen=True)
class Rivals:
    """The cumulative discounted cash flow of each scenario that has one, with NaN after its last year."""

    group: str
    currency: str
    names: tuple[str, ...]
    curves: Floats
    missing: int
    """How many of the group's scenarios have no results, or deliver less than the others."""
    cautions: tuple[Text, ...]
    """What, besides the choice itself, sets the curves apart."""
    of_projects: bool = False
    """Whether the curves leave out the owner's loan and valuations."""

    @classmethod
    def of(cls, group: str, members: Sequence[Member], counted: _Chooser = dict) -> "Rivals | None":
        """By the ledger items that are `counted`. None if no member has results."""
        all_results = {
            id(member.results): member.results for member in members if member.results and member.results.ledger
        }
        if not all_results:
            return None
        by_results = {
            key: cumulative_discounted(replace(each, ledger=counted(each.ledger))) for key, each in all_results.items()
        }
        with_results = [member for member in members if id(member.results) in all_results]
        heats = [_metric(member, "delivered_kwh") for member in with_results]
        # Each may be off the demand by the tolerance, to either side.
        enough = (1 - 2 * SAME_ENERGY) * np.nanmax([0, *heats])
        known = [member for member, heat in zip(with_results, heats, strict=True) if not heat < enough]
        short = [say("those that deliver less heat are left out")] if len(known) < len(with_results) else []
        curves = np.full((len(known), max(each.shape[1] for each in by_results.values())), np.nan)
        for row, member in zip(curves, known, strict=True):
            own = by_results[id(member.results)][member.design]
            row[: len(own)] = own
        names = tuple(member.name for member in known)
        currency, missing = next(iter(all_results.values())).currency, len(members) - len(known)
        return cls(group, currency, names, curves, missing, (*_cautions(known), *short), counted is project_items)

    @cached_property
    def _slack(self) -> float:
        return _EVEN * float(np.nanmax(np.abs(self.curves)))

    @cached_property
    def best(self) -> Ints:
        """The best scenario for each horizon from 1, among those that last so long. Of equals, the first by name."""
        curves = self.curves[:, 1:]
        return np.asarray(np.argmax(curves >= np.nanmax(curves, axis=0) - self._slack, axis=0))

    @cached_property
    def npvs(self) -> Floats:
        """Where each curve ends."""
        return np.asarray(self.curves[np.arange(len(self.names)), (~np.isnan(self.curves)).sum(axis=1) - 1])

    def foremost(self, count: int) -> list[int]:
        """Those that are best for some horizon, and then the others by their NPV, up to `count` in all."""
        by_npv = np.argsort(-self.npvs, kind="stable")
        winners = list(dict.fromkeys(self.best.tolist()))
        return sorted(list(dict.fromkeys(winners + by_npv[:count].tolist()))[: max(count, len(winners))])

    def crossings(self, among: Sequence[int]) -> list[Crossing]:
        """Every crossing among these scenarios, from the earliest."""
        found = (crossing for pair in combinations(among, 2) for crossing in self._crossings(*pair))
        return sorted(found, key=lambda crossing: crossing.years)

    def _crossings(self, first: int, second: int) -> Iterator[Crossing]:
        """Curves that only touch do not cross. Those that run level for a while cross as they part."""
        gap = self.curves[first] - self.curves[second]
        gap[np.abs(gap) <= self._slack] = 0
        for before, after in pairwise(np.flatnonzero(np.nan_to_num(gap)).tolist()):
            if gap[before] * gap[after] < 0:
                years = after - 1 + gap[after - 1] / (gap[after - 1] - gap[after])
                amount = np.interp(years, [after - 1, after], self.curves[first, after - 1 : after + 1])
                yield Crossing(float(years), float(amount), *((first, second) if gap[after] > 0 else (second, first)))

    def curve_table(self) -> dict[Term, Any]:
        """A row for each scenario and year."""
        rows, years = np.nonzero(~np.isnan(self.curves))
        return self._table(rows, {shared.YEAR: years, shared.CUMULATIVE_DISCOUNTED: self.curves[rows, years]})

    def crossing_table(self) -> dict[Term, Any]:
        """A row each time that a scenario overtakes another."""
        found = self.crossings(self.foremost(MOST_CROSSED))
        columns = {
            terms.OVERTAKEN: self._named([crossing.overtaken for crossing in found]),
            terms.CROSSING: np.array([crossing.years for crossing in found], dtype=np.float64),
            shared.CUMULATIVE_DISCOUNTED: np.array([crossing.amount for crossing in found], dtype=np.float64),
        }
        return self._table([crossing.ahead for crossing in found], columns)

    def best_table(self) -> dict[Term, Any]:
        """A row for each horizon."""
        horizons = np.arange(1, self.curves.shape[1])
        amounts, others = self.curves[self.best, horizons], self.curves[:, 1:].copy()
        others[self.best, horizons - 1] = np.nan
        lead = np.maximum(amounts - np.fmax.reduce(others, axis=0), 0)
        return self._table(
            self.best, {terms.HORIZON: horizons, shared.CUMULATIVE_DISCOUNTED: amounts, terms.LEAD: lead}
        )

    def _table(self, rows: Any, columns: dict[Term, Any]) -> dict[Term, Any]:
        def repeated(text: str) -> Any:
            return pa.repeat(pa.scalar(text, pa.string()), len(rows))

        leading = {terms.GROUP: repeated(self.group), shared.SCENARIO: self._named(rows)}
        return leading | columns | {shared.CURRENCY: repeated(self.currency)}

    def _named(self, rows: Any) -> Any:
        return pa.array(self.names, pa.string()).take(pa.array(rows, pa.int64()))


def _metric(member: Member, name: str) -> float:
    """Only its results show that a member leaves the house cold or dark, which is cheap."""
    values = member.results.values if member.results else {}
    return next((float(each[member.design]) for term, each in values.items() if term.name == name), np.nan)


def _cautions(members: Sequence[Member]) -> Iterator[Text]:
    rows = [(member.results, member.design) for member in members if member.results]
    if len(models := {results.model for results, _ in rows}) > 1:
        yield say("the models differ")
    if len({results.start_year for results, _ in rows}) > 1:
        yield say("the start years differ")
    if len({results.construction_years for results, _ in rows}) > 1:
        yield say("the construction times differ")
    if len({(results.model, shared.PROFIT_TAX in results.ledger) for results, _ in rows}) > len(models):
        yield say("only some pay profit tax")
    rates = [np.asarray(results.discount_rates)[design, 1:] for results, design in rows]
    longest = max(rates, key=len)
    if any((own != longest[: len(own)]).any() for own in rates):
        yield say("the discount rates differ")
    unserved_kwh = [_metric(member, shared.UNSERVED.name) for member in members]
    if np.nanmax([0, *unserved_kwh]) - np.nanmin([np.inf, *unserved_kwh]) > _NOTABLE_KWH:
        yield say("some leave more load without power")
