"""The opening of a scenario's page: the answer in plain words. A model words its own by overriding parts of this."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import ClassVar, Literal, TypeAlias

from wattworth.core import catalogue as shared
from wattworth.core.catalogue import Term
from wattworth.core.estimates import LOSS, NPV_QUANTILES, PAYBACK_QUANTILES, USED_YIELD_QUANTILES, YIELD_QUANTILES
from wattworth.core.result import Metric, cash_items
from wattworth.core.text import Label, Text, say
from wattworth.models.facts import Facts

NOTABLE_RISK = 0.1
"""From this chance of a loss upwards, the verdict itself mentions it."""
NOTABLE_SHORTAGE_KWH = 1.0


Tone: TypeAlias = Literal["good", "bad", "plain"]
Verdict: TypeAlias = tuple[Text, Tone]


@dataclass(frozen=True)
class Tile:
    """A key metric, with its period and what it was before."""

    metric: Metric
    label: Text
    caption: Label


@dataclass(frozen=True)
class Answer:
    """A verdict, the metrics that it stands on, and paragraphs that explain it."""

    verdict: Text
    tone: Tone
    tiles: tuple[Tile, ...]
    paragraphs: tuple[tuple[Text, ...], ...]
    details: tuple[tuple[Text, ...], ...] = ()
    """Paragraphs for further down the page."""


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
        shown = filter(None, (self.result.metrics.get(term.name) for term in self.key_metrics()))
        tiles = tuple(Tile(metric, self.label(metric.term), self.caption(metric.term)) for metric in shown)
        opening, details = (tuple(filter(None, map(tuple, part))) for part in (self.paragraphs(), self.details()))
        return Answer(*self.verdict(), tiles, opening, details)

    def label(self, term: Term) -> Text:
        """What the page calls a metric."""
        return term.label

    def is_secondary(self, term: Term) -> bool:
        """Whether a metric tells another story than the opening, and so comes last."""
        return False

    def caption(self, term: Term) -> Label:
        """The period of a key metric."""
        years = len(self.rates) if self.result.ledger else 0
        if term == shared.CAPEX:
            return say("at the start")
        if loss := self.loss_words(term):
            return loss
        if term.unit == "years" or term.name.endswith("_year"):
            return say("from the investment") if self.known(term) else say("within {years} years", years=years)
        by_unit = {
            "currency": say("over {years} years, in today's money", years=years),
            "fraction": say("a year, over {years} years", years=years),
        }
        return by_unit.get(term.unit, say("in the first year"))

    def loss_words(self, term: Term) -> Text | None:
        """For a chance of a loss, what that is a chance of."""
        if not (term.name.endswith(LOSS.name) and self.known(term)):
            return None
        if not any(self.rates):
            return say("of getting less back than is paid, over {years} years", years=len(self.rates))
        return say(
            "of earning less than {rate} a year, over {years} years", years=len(self.rates), rate=self.rate_words
        )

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
        if sum(amounts.sum() for amounts in cash_items(self.result.ledger).values()) < 0:
            yield say("More is paid than comes back. The investment gains only because its costs come late.")
        yield from self.risk_caveats()
        if not self.value(shared.CAPEX):
            yield say("It gains, but no cost of equipment is counted.")
        if (self.value(shared.UNSERVED) or 0) > self.unserved_before_kwh() + NOTABLE_SHORTAGE_KWH:
            yield say("The investment pays, but it leaves part of the load without power.")

    def risk_caveats(self) -> Iterator[Text]:
        """Those that come from the draws of a risk analysis."""
        if (self.value(loss := self.loss()) or 0) >= NOTABLE_RISK:
            yield say("The investment pays as planned, but the chance of a loss is {chance}.", chance=self.words(loss))

    def loss(self) -> Term:
        """The chance that the verdict's NPV is below zero."""
        return LOSS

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

    def details(self) -> Iterable[Iterator[Text]]:
        """Likewise, for what the opening has no room for."""
        return self.other_returns(), self.late_payback(), self.yield_risk()

    def cost(self) -> Iterator[Text]:
        """What is paid at the start, where that is not the cost of the equipment."""
        capex = self.value(shared.CAPEX) or 0.0
        start = {item: float(amounts[0]) for item, amounts in self.result.ledger.items() if amounts[0]}
        outlay = -sum(start.values())
        others = ", ".join(self.locale.text(item.label).lower() for item in start if item != shared.INVESTMENT)
        if outlay > 0 and abs(outlay - capex) > 0.005 * capex:
            yield say(
                "With all else at the start ({items}), the net outlay is {cost}.",
                items=others or say("other costs"),
                cost=self.money(outlay),
            )
        elif capex and others and outlay <= 0:
            yield say("With all else at the start ({items}), nothing is left to pay.", items=others)

    def worth(self) -> Iterator[Text]:
        """What the ledger returns, and what other measures make of it."""
        yield from self.returns()
        differing = (each for each in self.other_measures if self.differ(shared.NPV, each.term))
        yield from (each.sentence(self.words(each.term)) for each in differing)

    def returns(self) -> Iterator[Text]:
        """What it gains, and any catch in its payback."""
        gain, pays_back = self.npv, self.value(self.payback_in_money())
        yield from self.notes(self.payback_in_money()) if pays_back is not None else ()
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

    def other_returns(self) -> Iterator[Text]:
        """The discounted payback and the rate of return."""
        if self.value(shared.PAYBACK) and self.differ(shared.PAYBACK, shared.DISCOUNTED_PAYBACK):
            yield say("With discounting, it pays back in {years}.", years=self.words(shared.DISCOUNTED_PAYBACK))
        if self.known(shared.IRR) and not self.notes(shared.IRR):
            yield say("The internal rate of return is {rate} a year.", rate=self.words(shared.IRR))

    def discounting(self) -> Text:
        """At what rate."""
        if not any(self.rates):
            return say("Later money is not discounted.")
        return say("Later money is discounted at {rate} a year.", rate=self.rate_words)

    def outages(self) -> Iterator[Text]:
        """What goes without power."""
        if self.value(shared.UNSERVED):
            yield say("In the first year, {energy} of the load goes unserved.", energy=self.words(shared.UNSERVED))
        yield from self.notes(shared.UNSERVED) if self.known(shared.UNSERVED) else ()

    def risk(self) -> Iterator[Text]:
        """The spread of the NPV, if there were draws."""
        low, median, high = self.npv_quantiles()
        if not self.known(low, median, high):
            yield from self.notes(median)
            return
        yield say(
            "With the uncertain inputs varied, the net present value lies between {low} and {high} in eight cases of "
            "ten.",
            low=self.words(low),
            high=self.words(high),
        )
        yield from self.chances()

    def npv_quantiles(self) -> Iterable[Term]:
        """Those of the NPV on which the verdict rests."""
        return NPV_QUANTILES.values()

    def chances(self) -> Iterator[Text]:
        """That of a loss, unless a tile gives it."""
        if self.known(LOSS) and LOSS not in self.key_metrics():
            yield say("The chance of a loss, that is of a value below zero, is {chance}.", chance=self.words(LOSS))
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
        """The tiles give the energy, and these how sure it is."""
        return self._no_money(), self.yield_risk()

    def details(self) -> Iterable[Iterator[Text]]:
        """There are none."""
        return ()

    def _no_money(self) -> Iterator[Text]:
        yield say("This scenario has no economic model, so it does not say whether anything pays.")
