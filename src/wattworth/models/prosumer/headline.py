"""The model's headline, which leads with the project's own money, before any loan or value on power in outages."""

from collections.abc import Iterable, Iterator

from wattworth.core import catalogue as shared
from wattworth.core.catalogue import Term
from wattworth.core.estimates import (
    CASH_LOSS,
    COVER_SHORTFALL,
    DARK_QUANTILES,
    LOSS,
    PROJECT_LOSS,
    PROJECT_PAYBACK_QUANTILES,
)
from wattworth.core.text import Label, Text, say, sentences
from wattworth.dispatch.interface import LONGEST_AUTONOMY_HOURS
from wattworth.models.headline import NOTABLE_RISK, Headline, Verdict
from wattworth.models.prosumer import outage_words as said
from wattworth.models.prosumer import terms
from wattworth.models.prosumer.backup import TOO_FEW

VAT = "vat"
"""The name in `Result.words` of what there is to say of it."""

_NOTABLY_LONGER = 1.2
_NOTABLY_DARK = 0.1


class ProsumerHeadline(Headline):
    """Beside what any investment's says: the loan, the cash figures, the bills and the hours without power."""

    shows_equipment = True

    @property
    def values_power(self) -> bool:
        """Whether the NPV and paybacks hold a value put on power in outages, which is not money."""
        return self.differ(shared.NPV, terms.CASH_NPV)

    @property
    def is_backup(self) -> bool:
        """Whether it loses money but covers outages, so that the question is what that costs."""
        covers = said.CARRIED in self.result.words and self.known(terms.COST_PER_HOUR)
        return covers and bool(self.value(terms.OUTAGE_HOURS)) and self.beyond_rounding(terms.CASH_NPV) < 0

    def verdict(self) -> Verdict:
        """A loan's terms can turn the answer for the owner, either way."""
        project, owner = map(self.beyond_rounding, (shared.PROJECT_NPV, terms.CASH_NPV))
        if self.result.has_loan and project > 0 > owner:
            return say("The project pays, but not with this loan."), "plain"
        if self.result.has_loan and project < 0 < owner:
            return say("The project does not pay by itself. The owner gains only by the terms of the loan."), "plain"
        return self._backup_verdict() if self.is_backup else super().verdict()

    def on_loss(self) -> Verdict:
        """The loss may lie in that value alone."""
        if (self.value(terms.CASH_NPV) or 0) > 0:
            return say(
                "The investment pays in money, but not when the power that it fails to give is counted."
            ), "plain"
        return super().on_loss()

    def caveats(self) -> Iterator[Text]:
        """So may the gain."""
        if (self.value(terms.CASH_NPV) or 0) < 0:
            yield say("The investment pays only when power in outages is given a value.")
        yield from super().caveats()

    def risk_caveats(self) -> Iterator[Text]:
        """And a loss may be likely without the loan, or in cash alone."""
        if self._telling_loss() == PROJECT_LOSS and (self.value(PROJECT_LOSS) or 0) >= NOTABLE_RISK:
            yield say(
                "The investment pays as planned, but without the loan the chance of a loss is {chance}.",
                chance=self.words(PROJECT_LOSS),
            )
        yield from super().risk_caveats()
        if (self.value(CASH_LOSS) or 0) >= NOTABLE_RISK:
            yield say(
                "The investment pays as planned, but in money alone the chance of a loss is {chance}.",
                chance=self.words(CASH_LOSS),
            )

    def payback_in_money(self) -> Term:
        """The project's, under the name that tells how it differs from the owner's."""
        return (
            shared.PROJECT_PAYBACK
            if self.result.has_loan
            else terms.CASH_PAYBACK
            if self.values_power
            else shared.PAYBACK
        )

    def unserved_before_kwh(self) -> float:
        """The baseline's."""
        return self.value(terms.BASELINE_UNSERVED) or 0.0

    def key_metrics(self) -> Iterable[Term]:
        """The project's figures, and then the owner's."""
        if self.is_backup:
            if said.CANNOT_RUN in self.result.words:
                return shared.CAPEX, terms.CRITICAL_PEAK, terms.POWER_MARGIN
            lasts = terms.AUTONOMY_WINTER if self._differs_by_season else terms.AUTONOMY_Q50
            cost = terms.HOUSEHOLD_CAPEX if self.known(terms.HOUSEHOLD_CAPEX) else shared.CAPEX
            return cost, lasts, terms.COST_PER_HOUR, terms.UNSERVED_HOURS
        telling = self.telling_metrics()
        has_room = not (telling or self.values_power)
        shown = {
            shared.PROJECT_NPV: self.result.has_loan,
            shared.PROJECT_IRR: self.result.has_loan and has_room,
            terms.CASH_NPV: self.values_power,
            shared.NPV: True,
            shared.IRR: not self.result.has_loan and has_room,
        }
        return shared.CAPEX, self.payback_in_money(), *(term for term, tells in shown.items() if tells), *telling

    def telling_metrics(self) -> list[Term]:
        """The hours without power, and the chance of a loss that a bank account would show."""
        shown = {
            terms.UNSERVED_HOURS: self.value(terms.UNSERVED_HOURS) or self.value(terms.BASELINE_UNSERVED_HOURS),
            self._telling_loss(): self.known(LOSS),
        }
        return [term for term, tells in shown.items() if tells]

    def paragraphs(self) -> Iterable[Iterator[Text]]:
        """The project's own money first, then the owner's, and then the bills. A backup leads with the outages."""
        money = (self._project(), self._owner()) if self.result.has_loan else (self._cash(), self.worth())
        costs, outages = (
            (self.cost(), self._households(), self._basis(), *money, self._bills()),
            (self._grid(), self.outages(), self._lasting()),
        )
        return *((*outages, *costs) if self.is_backup else (*costs, *outages)), self.risk()

    def loan(self) -> Iterator[Text]:
        """Its largest yearly payment, and its least cover."""
        if loan := self.flows(terms.LOAN)[0]:
            yield say(
                "A loan of {amount} takes up to {payment} a year to repay.",
                amount=self.money(loan),
                payment=self.money(self.flows(terms.LOAN_INTEREST, terms.LOAN_PRINCIPAL).min()),
            )
        if (self.value(shared.MIN_DSCR) or 0) > 0:
            yield say(
                "Of the years with payments, the least cover by operating cash is {cover}.",
                cover=self.words(shared.MIN_DSCR),
            )

    def worth(self) -> Iterator[Text]:
        """After a word on what is not money."""
        if self.values_power:
            yield say("The next figures count a value put on power in outages, which is not money.")
        yield from super().worth()

    def outages(self) -> Iterator[Text]:
        """In hours, with the project and without it."""
        hours, before = terms.UNSERVED_HOURS, terms.BASELINE_UNSERVED_HOURS
        if said.CANNOT_RUN in self.result.words:
            return
        if self.value(hours):
            yield say("In the first year, power falls short for {hours}.", hours=self.words(hours))
        elif self.value(before):
            yield say("In the first year, no hours without power remain.")
        if self.value(before):
            yield say("Without the project, it falls short for {hours}.", hours=self.words(before))
        if self.differ(hours, terms.WORST_HOURS):
            yield say("In its worst year, the project leaves {hours}.", hours=self.words(terms.WORST_HOURS))
        yield from self.notes(shared.UNSERVED)

    def chances(self) -> Iterator[Text]:
        """Also in cash alone. They are the owner's, so the project's payback comes after them."""
        yield from super().chances()
        if self.result.has_loan:
            yield say("These figures are the owner's, with the loan.")
        if self.values_power:
            yield say("All of these count the value put on power in outages.")
        if self.differ(LOSS, CASH_LOSS):
            yield say("In money alone, the chance of a loss is {chance}.", chance=self.words(CASH_LOSS))
        if self.result.has_loan and self.known(PROJECT_LOSS):
            yield say("For the project itself, the chance of a loss is {chance}.", chance=self.words(PROJECT_LOSS))
        if self.known(COVER_SHORTFALL):
            chance = self.words(COVER_SHORTFALL)
            yield say("The chance that a year's cash falls short of its payments is {chance}.", chance=chance)
        if self.result.has_loan and self.value(late := PROJECT_PAYBACK_QUANTILES[0.9]):
            yield say("In nine cases of ten, the project itself pays back within {years}.", years=self.words(late))
        if self.value(poor := DARK_QUANTILES[0.9]):
            yield say(
                "In nine cases of ten, the first year has at most {poor} without power, and the median is {median}.",
                poor=self.words(poor),
                median=self.words(DARK_QUANTILES[0.5]),
            )

    def late_payback(self) -> Iterator[Text]:
        """Not that of an owner who borrows."""
        return iter(()) if self.result.has_loan else super().late_payback()

    def _telling_loss(self) -> Term:
        """The chance of a loss in money: the owner's, unless a loan hides a greater one of the project's."""
        owners = CASH_LOSS if self.differ(LOSS, CASH_LOSS) else LOSS
        return (
            PROJECT_LOSS
            if self.result.has_loan and (self.value(PROJECT_LOSS) or 0) > (self.value(owners) or 0)
            else owners
        )

    def _basis(self) -> Iterator[Text]:
        if years := self.result.construction_years:
            yield say("Operation begins in year {year}. Paybacks count from the investment.", year=years + 1)
        if shared.PROFIT_TAX in self.result.ledger:
            yield say("Returns are after profit tax.")

    def _project(self) -> Iterator[Text]:
        yield say("The project itself is judged without the loan.")
        if self.values_power:
            yield say("No value is put on power in outages.")
        yield from self.returns(shared.PROJECT_NPV, shared.PROJECT_IRR, shared.PROJECT_PAYBACK)

    def _owner(self) -> Iterator[Text]:
        """The owner's payback and return stay out, since they look better the more is borrowed."""
        yield say("With the loan, the owner's net present value is {amount}.", amount=self.words(terms.CASH_NPV))
        if self.values_power:
            amount = self.words(shared.NPV)
            yield say("With a value put on power in outages, which is not money, it is {amount}.", amount=amount)

    def _cash(self) -> Iterator[Text]:
        if not self.values_power:
            return
        amount = self.words(terms.CASH_NPV)
        yield say("With no value put on power in outages, the net present value is {amount}.", amount=amount)
        if not self.known(terms.CASH_PAYBACK):
            yield say("In money alone, it does not pay back.")
        elif self.value(terms.CASH_PAYBACK):
            yield say("In money alone, it pays back in {years}.", years=self.words(terms.CASH_PAYBACK))

    def _bills(self) -> Iterator[Text]:
        bill, before = self.value(terms.BILL) or 0.0, self.value(terms.BASELINE_BILL) or 0.0
        if only_sells := self.known(terms.CAPTURE_PRICE) and bill < 0 and not (before or self.value(shared.IMPORTED)):
            yield say(
                "In the first year, sales bring in {amount}. Their mean price before tax is {price}.",
                amount=self.money(bill),
                price=self.words(terms.CAPTURE_PRICE),
            )
        elif bill < 0:
            yield say("In the first year, sales exceed the electricity bill by {amount}.", amount=self.money(bill))
        elif bill or before:
            yield say("The first year's electricity bill is {amount}.", amount=self.money(bill))
        if before < 0:
            yield say("Without the project, sales exceed the bill by {amount}.", amount=self.money(before))
        elif (bill or before) and not only_sells:
            yield say("Without the project, the bill is {amount}.", amount=self.money(before))
        if self.beyond_rounding(terms.BATTERY_SAVING) > 0:
            yield say("The battery alone saves {amount} in that year.", amount=self.words(terms.BATTERY_SAVING))
        yield from self._said(VAT)
        if (saved := self.flows(shared.FUEL, terms.HEATING_FUEL)[1 + self.result.construction_years]) > 0:
            yield say("In the first year, {amount} less is spent on fuel.", amount=self.money(saved))
        elif saved < 0:
            yield say("In the first year, {amount} more is spent on fuel.", amount=self.money(saved))

    def _backup_verdict(self) -> Verdict:
        words, cost = self.result.words, self.money(self.value(terms.COST_PER_HOUR) or 0.0)
        if said.CANNOT_RUN in words:
            return next(self._weakness()), "bad"
        price = say("Each hour that it covers costs {cost}.", cost=cost)
        return sentences(*self._promise(), *self._left_dark(), price, *self._weakness()), "plain"

    def _promise(self) -> Iterator[Text]:
        yield self._carries()
        for condition in (said.WITH_EXISTING, said.NEEDS_RECHARGING, said.CURFEW):
            yield from self._said(condition)

    def _left_dark(self) -> Iterator[Text]:
        """The backup time says nothing of gaps that are too short to recharge in."""
        hours, before = terms.UNSERVED_HOURS, terms.BASELINE_UNSERVED_HOURS
        if (self.value(hours) or 0) > _NOTABLY_DARK * (self.value(before) or 0):
            yield say("Of {before} without power, {hours} remain.", before=self.words(before), hours=self.words(hours))

    @property
    def _differs_by_season(self) -> bool:
        less, more = sorted(self.value(each) or 0.0 for each in (terms.AUTONOMY_WINTER, terms.AUTONOMY_SUMMER))
        return more > _NOTABLY_LONGER * less and self.differ(terms.AUTONOMY_WINTER, terms.AUTONOMY_SUMMER)

    def _time(self, autonomy: Term) -> Label:
        is_endless = (self.value(autonomy) or 0.0) >= LONGEST_AUTONOMY_HOURS
        return say("14 days or more") if is_endless else self.words(autonomy)

    def _carries(self) -> Text:
        load = self.result.words[said.CARRIED]
        if self._differs_by_season:
            return say(
                "In an outage it typically carries {load} for {winter} in winter, and for {summer} in summer.",
                load=load,
                winter=self._time(terms.AUTONOMY_WINTER),
                summer=self._time(terms.AUTONOMY_SUMMER),
            )
        return say(
            "In an outage it typically carries {load} for {time}.", load=load, time=self._time(terms.AUTONOMY_Q50)
        )

    def _weakness(self) -> Iterator[Text]:
        if name := self.result.words.get(said.CANNOT_RUN):
            yield say("It is too weak to run {appliance} in an outage.", appliance=name)
        if name := self.result.words.get(said.MAY_NOT_START):
            yield say("But it may be too weak to start {appliance}.", appliance=name)

    def _grid(self) -> Iterator[Text]:
        yield from self._said(said.WHEN)
        if self.value(terms.OUTAGE_HOURS):
            yield say("The first year has {hours} without the grid.", hours=self.words(terms.OUTAGE_HOURS))
        yield from self._said(said.SWITCHED_OFF)

    def _lasting(self) -> Iterator[Text]:
        """What the verdict has not said of the backup time."""
        words = self.result.words
        if said.CARRIED not in words:
            return
        if said.CANNOT_RUN in words:
            yield from () if self.is_backup else self._weakness()
            yield TOO_FEW
            return
        if not self.is_backup:
            yield from (*self._promise(), *self._weakness())
        if not self.value(terms.AUTONOMY_Q10):
            yield say("For a tenth of the year or more, a sudden outage would find no backup at all.")
        elif self.differ(terms.AUTONOMY_MIN, terms.AUTONOMY_Q50):
            yield say(
                "From nine moments of the year in ten it lasts at least {usual}, and from the worst {least}.",
                usual=self._time(terms.AUTONOMY_Q10),
                least=self._time(terms.AUTONOMY_MIN),
            )
        if self.known(terms.CYCLES):
            yield say("The backup time assumes a new battery that has recharged since the last outage.")
        yield from self._said(said.ON_FUEL)

    def _said(self, name: str) -> Iterator[Text]:
        if isinstance(text := self.result.words.get(name), Text):
            yield text

    def _households(self) -> Iterator[Text]:
        if (monthly := self.value(terms.HOUSEHOLD_MONTH)) is None:
            return
        yield say("Each household's share of the equipment is {amount}.", amount=self.words(terms.HOUSEHOLD_CAPEX))
        if monthly > 0:
            yield say(
                "With all costs and savings, the project costs each the equivalent of {amount} a month.",
                amount=self.money(monthly),
            )
        elif monthly < 0:
            yield say(
                "With all costs and savings, the project earns each the equivalent of {amount} a month.",
                amount=self.money(monthly),
            )
