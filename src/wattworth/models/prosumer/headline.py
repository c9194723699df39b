"""The model's headline, which leads with cash. A value put on power in outages is told apart, and labelled."""

from collections.abc import Iterable, Iterator
from functools import cached_property

from wattworth.core import catalogue as shared
from wattworth.core.catalogue import Term
from wattworth.core.estimates import (
    CASH_LOSS,
    CASH_QUANTILES,
    COVER_SHORTFALL,
    LOSS,
    OF_THE_WHOLE_LEDGER,
    PROJECT_LOSS,
    PROJECT_PAYBACK_QUANTILES,
)
from wattworth.core.text import Label, Text, say
from wattworth.models.headline import NOTABLE_RISK, Headline, Verdict
from wattworth.models.prosumer import terms
from wattworth.models.prosumer.basis_words import HEAT_SOURCES, VAT
from wattworth.models.prosumer.outage_story import OutageStory
from wattworth.models.prosumer.outage_words import CARRIED

_OF_OWN_MONEY = {term.name for term in (shared.IRR, shared.PAYBACK, shared.DISCOUNTED_PAYBACK, terms.CASH_PAYBACK)}
"""With a loan, these look better the more is borrowed."""
_BEFORE = {terms.BILL: terms.BASELINE_BILL, terms.UNSERVED_HOURS: terms.BASELINE_UNSERVED_HOURS}


class ProsumerHeadline(Headline):
    """Beside what any investment's says: the loan, the bills and the hours without power."""

    shows_equipment = True

    @cached_property
    def backup(self) -> OutageStory:
        """What there is to say of outages."""
        return OutageStory(self.result, self.locale)

    @property
    def values_power(self) -> bool:
        """Whether the NPV and paybacks hold a value put on power in outages, which is not money."""
        return self.differ(shared.NPV, terms.CASH_NPV)

    @property
    def cash_npv(self) -> Term:
        """The owner's, under the name that tells if it differs from the NPV."""
        return terms.CASH_NPV if self.values_power else shared.NPV

    @property
    def npv(self) -> float:
        """In cash."""
        return self.beyond_rounding(self.cash_npv)

    @property
    def is_backup(self) -> bool:
        """Whether it loses money but covers outages, so that the question is what that costs."""
        covers = CARRIED in self.result.words and self.known(terms.COST_PER_HOUR)
        return covers and bool(self.value(terms.OUTAGE_HOURS)) and self.npv < 0

    def verdict(self) -> Verdict:
        """A loan's terms can turn the answer for the owner, either way."""
        project = self.beyond_rounding(shared.PROJECT_NPV)
        if self.result.has_loan and project > 0 > self.npv:
            return say("The project pays, but not with this loan."), "plain"
        if self.result.has_loan and project < 0 < self.npv:
            return say("The project does not pay by itself. The owner gains only by the terms of the loan."), "plain"
        return self.backup.verdict() if self.is_backup else super().verdict()

    def on_loss(self) -> Verdict:
        """That value may make up for it."""
        if self.beyond_rounding(shared.NPV) > 0:
            return say("The investment pays only when power in outages is given a value."), "plain"
        return super().on_loss()

    def caveats(self) -> Iterator[Text]:
        """Or it may take the gain away."""
        if self.beyond_rounding(shared.NPV) < 0:
            yield say("The investment pays in money, but not when the power that it fails to give is counted.")
        yield from super().caveats()

    def risk_caveats(self) -> Iterator[Text]:
        """A loss may be likelier without the loan."""
        if self.loss() != PROJECT_LOSS:
            yield from super().risk_caveats()
        elif (self.value(PROJECT_LOSS) or 0) >= NOTABLE_RISK:
            yield say(
                "The investment pays as planned, but without the loan the chance of a loss is {chance}.",
                chance=self.words(PROJECT_LOSS),
            )

    def loss(self) -> Term:
        """The chance of a loss in money: the owner's, unless a loan hides a greater one of the project's."""
        is_hidden = self.result.has_loan and (self.value(PROJECT_LOSS) or 0) > (self.value(self._owners_loss) or 0)
        return PROJECT_LOSS if is_hidden else self._owners_loss

    @property
    def _owners_loss(self) -> Term:
        return CASH_LOSS if self.values_power or self.differ(LOSS, CASH_LOSS) else LOSS

    def npv_quantiles(self) -> Iterable[Term]:
        """In cash."""
        return CASH_QUANTILES.values() if self.known(*CASH_QUANTILES.values()) else super().npv_quantiles()

    def payback_in_money(self) -> Term:
        """With a loan, that of the whole price and the loan's costs."""
        if self.result.has_loan:
            return terms.FULL_PAYBACK
        return terms.CASH_PAYBACK if self.values_power else shared.PAYBACK

    def unserved_before_kwh(self) -> float:
        """The baseline's."""
        return self.value(terms.BASELINE_UNSERVED) or 0.0

    def key_metrics(self) -> Iterable[Term]:
        """All are cash. With a loan, the project's NPV stands before the owner's."""
        if self.is_backup:
            if not self.backup.can_run:
                return shared.CAPEX, terms.CRITICAL_PEAK, terms.POWER_MARGIN
            lasts = terms.AUTONOMY_WINTER if self.backup.differs_by_season else terms.AUTONOMY_Q50
            cost = terms.HOUSEHOLD_CAPEX if self.known(terms.HOUSEHOLD_CAPEX) else shared.CAPEX
            return cost, lasts, terms.COST_PER_HOUR, terms.UNSERVED_HOURS
        shown = {
            shared.PROJECT_NPV: self.result.has_loan,
            self.cash_npv: True,
            terms.BILL: self.value(terms.BASELINE_BILL),
            terms.UNSERVED_HOURS: self.value(terms.UNSERVED_HOURS) or self.value(terms.BASELINE_UNSERVED_HOURS),
            self.loss(): self.known(self.loss()),
        }
        return shared.CAPEX, self.payback_in_money(), *(term for term, tells in shown.items() if tells)

    def label(self, term: Term) -> Text:
        """One that is not the opening's cash says what it counts."""
        label = term.label
        if self.result.has_loan and term.name in _OF_OWN_MONEY:
            label = say("{metric}, of the owner's own money", metric=label)
        return shared.valued(label) if self.values_power and term.name in OF_THE_WHOLE_LEDGER else label

    def is_secondary(self, term: Term) -> bool:
        """Those do."""
        return self.label(term) != term.label

    def caption(self, term: Term) -> Label:
        """Also what it was before."""
        if (before := _BEFORE.get(term)) and self.known(before):
            return say("in the first year; before: {before}", before=self.words(before))
        if term in (*terms.AUTONOMY, terms.CRITICAL_PEAK, terms.POWER_MARGIN):
            return say("in one outage")
        if term == terms.COST_PER_HOUR:
            return super().caption(shared.NPV)
        return super().caption(shared.CAPEX if term == terms.HOUSEHOLD_CAPEX else term)

    def paragraphs(self) -> Iterable[Iterator[Text]]:
        """What the tiles leave unsaid."""
        bought = iter(self.said(HEAT_SOURCES))
        money = (*self.cost(), *self._households(), *self._basis(), *self.worth())
        return bought, iter(money), self._bills(), self.outages(), self.risk()

    def details(self) -> Iterable[Iterator[Text]]:
        """The outages, the loan's cover and the poor cases."""
        outages = (*self.backup.poor_years(), *self.backup.poor_moments(), *self.backup.provisos())
        return self.backup.grid(), iter(outages), self._battery(), self._cover(), self.late_payback(), self.yield_risk()

    def cost(self) -> Iterator[Text]:
        """With a loan, what is paid at the start and in each month."""
        if not self.result.has_loan:
            yield from super().cost()
            return
        yield say(
            "The owner pays {down} at the start, and up to {payment} a month for a loan of {amount}.",
            down=self.words(terms.DOWN_PAYMENT),
            payment=self.words(terms.INSTALMENT),
            amount=self.words(shared.LOAN_AMOUNT),
        )

    def worth(self) -> Iterator[Text]:
        """In cash, and then with what is not."""
        yield from self.returns()
        if self.values_power:
            amount = self.words(shared.NPV)
            yield say("With a value put on power in outages, which is not money, it is worth {amount}.", amount=amount)

    def outages(self) -> Iterator[Text]:
        """A tile gives the hours."""
        return self.backup.in_short(is_in_verdict=self.is_backup and self.verdict() == self.backup.verdict())

    def chances(self) -> Iterator[Text]:
        """The owner's, unless a tile gives it."""
        if self.known(loss := self._owners_loss) and loss not in self.key_metrics():
            yield say("The chance of a loss, that is of a value below zero, is {chance}.", chance=self.words(loss))

    def late_payback(self) -> Iterator[Text]:
        """Only one that is cash, and that no loan flatters."""
        if self.result.has_loan and self.value(late := PROJECT_PAYBACK_QUANTILES[0.9]):
            yield say("In nine cases of ten, the project itself pays back within {years}.", years=self.words(late))
        elif not (self.result.has_loan or self.values_power):
            yield from super().late_payback()

    def _cover(self) -> Iterator[Text]:
        if (self.value(shared.MIN_DSCR) or 0) > 0:
            yield say(
                "Of the years with payments, the least cover by operating cash is {cover}.",
                cover=self.words(shared.MIN_DSCR),
            )
        if self.known(COVER_SHORTFALL):
            chance = self.words(COVER_SHORTFALL)
            yield say("The chance that a year's cash falls short of its payments is {chance}.", chance=chance)

    def _basis(self) -> Iterator[Text]:
        if years := self.result.construction_years:
            yield say("Operation begins in year {year}. Paybacks count from the investment.", year=years + 1)
        if shared.PROFIT_TAX in self.result.ledger:
            yield say("Returns are after profit tax.")

    def _bills(self) -> Iterator[Text]:
        bill, before = self.value(terms.BILL) or 0.0, self.value(terms.BASELINE_BILL) or 0.0
        if self.known(terms.CAPTURE_PRICE) and bill < 0 and not (before or self.value(shared.IMPORTED)):
            yield say(
                "In the first year, sales bring in {amount}. Their mean price before tax is {price}.",
                amount=self.money(bill),
                price=self.words(terms.CAPTURE_PRICE),
            )
        elif bill < 0:
            yield say("In the first year, sales exceed the electricity bill by {amount}.", amount=self.money(bill))
        elif self.differ(terms.BILL, terms.BASELINE_BILL) and terms.BILL not in self.key_metrics():
            yield say(
                "The first year's electricity bill is {amount}, against {before} before.",
                amount=self.words(terms.BILL),
                before=self.words(terms.BASELINE_BILL),
            )
        yield from self.said(VAT)
        if (saved := self.value(terms.FUEL_SAVING) or 0.0) > 0:
            yield say("In the first year, {amount} less is spent on fuel.", amount=self.money(saved))
        elif saved < 0:
            yield say("In the first year, {amount} more is spent on fuel.", amount=self.money(saved))

    def _battery(self) -> Iterator[Text]:
        if self.beyond_rounding(terms.BATTERY_SAVING) > 0:
            yield say("The battery alone saves {amount} in the first year.", amount=self.words(terms.BATTERY_SAVING))

    def _households(self) -> Iterator[Text]:
        if (monthly := self.value(terms.HOUSEHOLD_MONTH)) is None:
            return
        if terms.HOUSEHOLD_CAPEX not in self.key_metrics():
            share = self.words(terms.HOUSEHOLD_CAPEX)
            yield say("Each household's share of the equipment is {amount}.", amount=share)
        if monthly > 0:
            yield say(
                "With all costs and savings, the project costs each household the equivalent of {amount} a month.",
                amount=self.money(monthly),
            )
        elif monthly < 0:
            yield say(
                "With all costs and savings, the project earns each household the equivalent of {amount} a month.",
                amount=self.money(monthly),
            )
