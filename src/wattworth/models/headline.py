"""The opening of a scenario's page: the answer in plain words. A model words its own by overriding parts of this."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import ClassVar, Literal, Protocol, TypeAlias

import numpy as np

from wattworth.core import catalogue as shared
from wattworth.core.arrays import Floats
from wattworth.core.catalogue import NPV, Term
from wattworth.core.estimates import LOSS, NPV_QUANTILES, PAYBACK_QUANTILES, USED_YIELD_QUANTILES, YIELD_QUANTILES
from wattworth.core.result import Metric, Result
from wattworth.core.text import Label, Text, say

EVEN = 1e-5
"""An NPV within this share of the ledger's largest amount is zero, as at a break-even value."""
NOTABLE_RISK = 0.1
"""From this chance of a loss upwards, the verdict itself mentions it."""
NOTABLE_SHORTAGE_KWH = 1.0


class Wording(Protocol):
    """The reader's language."""

    def text(self, label: Label) -> str:
        """A message with its values filled in."""

    def number(self, value: float, spec: str) -> str:
        """A number in a `format` specification."""

    def quantity(self, value: float, unit: str, currency: str) -> str:
        """A value and its unit."""


@dataclass(frozen=True)
class Facts:
    """A result, and the language in which it is told."""

    result: Result
    locale: Wording

    def value(self, term: Term) -> float | None:
        """None if the metric is null, or the scenario has no such metric."""
        return self.result.metrics[term.name].value if term.name in self.result.metrics else None

    def known(self, *terms: Term) -> bool:
        """Whether all of these have values."""
        return all(self.value(term) is not None for term in terms)

    def words(self, term: Term) -> str:
        """The value with its unit."""
        return self.locale.quantity(self.value(term) or 0.0, term.unit, self.result.currency)

    def differ(self, first: Term, second: Term) -> bool:
        """Whether both are known, and a reader would see two figures."""
        return self.known(first, second) and self.words(first) != self.words(second)

    def money(self, amount: float) -> str:
        """The size of an amount, for a sentence that says which way it goes."""
        return self.locale.quantity(abs(amount), "currency", self.result.currency)

    def notes(self, *terms: Term) -> list[Text]:
        """The notes of these metrics, each once."""
        metrics = filter(None, (self.result.metrics.get(term.name) for term in terms))
        return list(dict.fromkeys(metric.note for metric in metrics if metric.note))

    def flows(self, *items: Term) -> Floats:
        """The sum of these ledger items in each year. An item that the scenario lacks is zero."""
        chosen = (amounts for item, amounts in self.result.ledger.items() if item in items)
        return sum(chosen, np.zeros(len(self.rates) + 1))

    @property
    def rates(self) -> list[float]:
        """The discount rate of each operating year."""
        return list(np.asarray(self.result.discount_rates)[1:])

    @property
    def rate_range(self) -> list[str]:
        """The lowest and highest discount rate in words, or the only one."""
        ends = (min(self.rates), max(self.rates))
        return list(dict.fromkeys(self.locale.number(round(rate * 100, 2), "g") + "%" for rate in ends))

    def beyond_rounding(self, term: Term) -> float:
        """An NPV, or zero if it is within rounding of that."""
        npv = self.value(term) or 0.0
        largest = max((np.abs(amounts).max() for amounts in self.result.ledger.values()), default=0.0)
        return 0.0 if abs(npv) <= EVEN * largest else npv

    @property
    def npv(self) -> float:
        """The model's own, likewise."""
        return self.beyond_rounding(NPV)


Tone: TypeAlias = Literal["good", "bad", "plain"]
Verdict: TypeAlias = tuple[Text, Tone]


@dataclass(frozen=True)
class Answer:
    """A verdict, the metrics that it stands on, and paragraphs that explain it."""

    verdict: Text
    tone: Tone
    key_metrics: tuple[Metric, ...]
    paragraphs: tuple[tuple[Text, ...], ...]


@dataclass(frozen=True)
class OtherMeasure:
    """An NPV that is counted in another way than the model's own."""

    term: Term
    sentence: Callable[[str], Text]
    """What to say of its amount, where that differs."""
    verdict: Text | None = None
    """For where it shows a gain and the model's own shows a loss."""


class Headline(Facts):
    """That of any investment: what it costs, when it pays back, what it is worth and how sure that is."""

    other_measures: ClassVar[tuple[OtherMeasure, ...]] = ()
    shows_equipment: ClassVar[bool] = False
    """Whether the sizes in the scenario's blocks are those that are appraised."""

    def answer(self) -> Answer:
        """The whole opening."""
        if not self.has_answer():
            reasons = self.notes(shared.NPV) or self.notes(*(each.term for each in self.result.metrics.values()))
            return Answer(say("No answer was found."), "bad", (), tuple(filter(None, [tuple(reasons)])))
        shown = tuple(filter(None, (self.result.metrics.get(term.name) for term in self.key_metrics())))
        return Answer(*self.verdict(), shown, tuple(filter(None, map(tuple, self.paragraphs()))))

    def has_answer(self) -> bool:
        """A sizing or a break-even search may have found nothing."""
        return self.known(shared.NPV)

    def verdict(self) -> Verdict:
        """Whether it pays. Where the page's other figures seem to disagree with the NPV, the sentence says why."""
        if not self.value(shared.CAPEX) and not any(amounts.any() for amounts in self.result.ledger.values()):
            return say("Nothing is bought, and nothing is gained or lost."), "plain"
        if not self.npv:
            return say("The investment just breaks even."), "plain"
        if self.npv < 0:
            return self.on_loss()
        caveat = next(self.caveats(), None)
        return (caveat, "plain") if caveat else (say("The investment pays."), "good")

    def on_loss(self) -> Verdict:
        """The verdict on an NPV below zero."""
        if kinder := next((measure.verdict for measure in self.kinder_measures()), None):
            return kinder, "plain"
        if not self.value(self.payback_in_money()):
            return say("The investment does not pay."), "bad"
        if len(rates := self.rate_range) == 1:
            return say("The money comes back, but earns less than the required {rate} a year.", rate=rates[0]), "bad"
        return say("The money comes back, but earns less than is required."), "bad"

    def caveats(self) -> Iterator[Text]:
        """Verdicts that qualify an NPV above zero, from the weightiest down."""
        if sum(amounts.sum() for amounts in self.result.ledger.values()) < 0:
            yield say("More is paid than comes back. The investment gains only because its costs come late.")
        yield from self.risk_caveats()
        if not self.value(shared.CAPEX):
            yield say("It gains, but no cost of equipment is counted.")
        if (self.value(shared.UNSERVED) or 0) > self.unserved_before_kwh() + NOTABLE_SHORTAGE_KWH:
            yield say("The investment pays, but it leaves part of the load without power.")

    def risk_caveats(self) -> Iterator[Text]:
        """Those that come from the draws of a risk analysis."""
        if (self.value(LOSS) or 0) >= NOTABLE_RISK:
            yield say("The investment pays as planned, but the chance of a loss is {chance}.", chance=self.words(LOSS))

    def kinder_measures(self) -> list[OtherMeasure]:
        """Those that show a gain where the model's own shows a loss."""
        return [each for each in self.other_measures if each.verdict and self.npv < 0 < (self.value(each.term) or 0)]

    def payback_in_money(self) -> Term:
        """The payback that a bank account would show."""
        return shared.PAYBACK

    def unserved_before_kwh(self) -> float:
        """The load that goes without power with nothing built."""
        return 0.0

    def key_metrics(self) -> Iterable[Term]:
        """Those that stand under the verdict."""
        return shared.CAPEX, self.payback_in_money(), shared.NPV, *(self.telling_metrics() or [shared.IRR])

    def telling_metrics(self) -> list[Term]:
        """Those on which the verdict may rest besides the NPV."""
        return [measure.term for measure in self.kinder_measures()] or ([LOSS] if self.known(LOSS) else [])

    def paragraphs(self) -> Iterable[Iterator[Text]]:
        """One that has no sentence is left out."""
        return self.cost(), self.worth(), self.outages(), self.risk()

    def cost(self) -> Iterator[Text]:
        """What is paid at the start."""
        capex = self.value(shared.CAPEX) or 0.0
        start = {item: float(amounts[0]) for item, amounts in self.result.ledger.items() if amounts[0]}
        outlay = -sum(start.values())
        others = ", ".join(self.locale.text(item.label).lower() for item in start if item != shared.INVESTMENT)
        if capex:
            yield say("The equipment costs {cost}.", cost=self.money(capex))
        if outlay > 0 and abs(outlay - capex) > 0.005 * capex:
            yield say(
                "With all else at the start ({items}), the net outlay is {cost}.",
                items=others or say("other costs"),
                cost=self.money(outlay),
            )
        if loan := list(self.loan()):
            yield from loan
        elif capex and others and outlay <= 0:
            yield say("With all else at the start ({items}), nothing is left to pay.", items=others)

    def loan(self) -> Iterator[Text]:
        """What a loan in the ledger takes to repay."""
        return iter(())

    def worth(self) -> Iterator[Text]:
        """What the ledger returns, and what other measures make of it."""
        yield from self.returns(shared.NPV, shared.IRR, shared.PAYBACK, shared.DISCOUNTED_PAYBACK)
        differing = (each for each in self.other_measures if self.differ(shared.NPV, each.term))
        yield from (each.sentence(self.words(each.term)) for each in differing)

    def returns(self, npv: Term, irr: Term, payback: Term, discounted_payback: Term | None = None) -> Iterator[Text]:
        """When one cash flow pays back, and what it gains."""
        gain, pays_back = self.beyond_rounding(npv), self.value(payback)
        if pays_back:
            yield say("It pays back in {years}.", years=self.words(payback))
        yield from self.notes(payback)
        if pays_back and discounted_payback and self.differ(payback, discounted_payback):
            yield say("With discounting, it pays back in {years}.", years=self.words(discounted_payback))
        elif pays_back and gain < 0:
            yield say("With discounting, it does not.")

        years, amount = len(self.rates), self.money(gain)
        if gain > 0:
            yield say("Over {years} years it gains {amount} in today's money.", years=years, amount=amount)
        elif gain < 0 and pays_back:
            yield say(
                "Over {years} years it earns {amount} less, in today's money, than the discount rate asks.",
                years=years,
                amount=amount,
            )
        elif gain < 0:
            yield say("Over {years} years it loses {amount} in today's money.", years=years, amount=amount)
        yield self.discounting()
        if self.known(irr) and not self.notes(irr):
            yield say("The internal rate of return is {rate} a year.", rate=self.words(irr))

    def discounting(self) -> Text:
        """At what rate."""
        if not any(self.rates):
            return say("Later money is not discounted.")
        low, *high = self.rate_range
        if not high:
            return say("Later money is discounted at {rate} a year.", rate=low)
        return say("Later money is discounted at {low} to {high} a year.", low=low, high=high[0])

    def outages(self) -> Iterator[Text]:
        """What goes without power."""
        if self.value(shared.UNSERVED):
            yield say("In the first year, {energy} of the load goes unserved.", energy=self.words(shared.UNSERVED))
        yield from self.notes(shared.UNSERVED) if self.known(shared.UNSERVED) else ()

    def risk(self) -> Iterator[Text]:
        """The spread of the NPV, if there were draws."""
        low, median, high = NPV_QUANTILES.values()
        if not self.known(low, median, high):
            yield from self.notes(median)
            return
        yield say(
            "With the uncertain inputs varied, the net present value lies between {low} and {high} in eight cases of "
            "ten, and its median is {median}.",
            low=self.words(low),
            median=self.words(median),
            high=self.words(high),
        )
        yield from self.chances()
        yield from self.yield_risk()

    def chances(self) -> Iterator[Text]:
        """Of a loss, and of a late payback."""
        if self.value(LOSS):
            yield say("The chance of a loss is {chance}.", chance=self.words(LOSS))
            if any(self.rates):
                yield say("Earning less than the discount rate counts as a loss.")
        elif self.known(LOSS):
            yield say("None of the cases tried made a loss.")
        yield from self.late_payback()
        if self.kinder_measures():
            yield say("All of these are by this method's net present value, not by the other measure above.")

    def late_payback(self) -> Iterator[Text]:
        """That of a poor case."""
        if self.value(late := PAYBACK_QUANTILES[0.9]):
            yield say("In nine cases of ten, it pays back within {years}.", years=self.words(late))

    def yield_risk(self) -> Iterator[Text]:
        """The generation of a poor year. A note that is also a warning stands just below, and is not repeated."""
        median, poor = YIELD_QUANTILES.values()
        if self.differ(median, poor):
            yield say(
                "In nine cases of ten, the first year's generation is at least {energy}.", energy=self.words(poor)
            )
            if self.differ(poor, used := USED_YIELD_QUANTILES[0.1]):
                yield say("After curtailment, it is at least {energy}.", energy=self.words(used))
        warned = [note.text for note in self.result.notes if note.kind == "warning" and self.known(poor)]
        yield from (note for note in self.notes(poor) if note not in warned)


class EnergyHeadline(Headline):
    """That of a scenario without a model."""

    shows_equipment = True

    def has_answer(self) -> bool:
        """Any metric has a value."""
        return any(metric.value is not None for metric in self.result.metrics.values())

    def verdict(self) -> Verdict:
        """There is none on money."""
        return say("Energy in the first year"), "plain"

    def key_metrics(self) -> Iterable[Term]:
        """The energy."""
        return shared.PV, shared.WIND, shared.LOAD, shared.HEAT, shared.GHI

    def paragraphs(self) -> Iterable[Iterator[Text]]:
        """The energy, and how sure it is."""
        return self._energy(), self.yield_risk()

    def _energy(self) -> Iterator[Text]:
        if self.known(shared.PV):
            yield say("The PV arrays can deliver {energy}.", energy=self.words(shared.PV))
        if self.known(shared.WIND):
            yield say("The turbines can deliver {energy}.", energy=self.words(shared.WIND))
        if self.known(shared.LOAD):
            yield say("Consumption is {energy}.", energy=self.words(shared.LOAD))
        yield say("This scenario has no economic model, so it does not say whether anything pays.")
