"""A result as a proposal shows it."""

from collections.abc import Iterator

from wattworth.core import catalogue as shared
from wattworth.core.catalogue import Term
from wattworth.core.estimates import SAVINGS_LOSS
from wattworth.core.result import Result
from wattworth.core.text import Label, Text, say
from wattworth.models.facts import Wording
from wattworth.models.prosumer import basis_words as basis
from wattworth.models.prosumer import outage_words as outages
from wattworth.models.prosumer import terms
from wattworth.models.prosumer.outage_story import OutageStory
from wattworth.models.quote import BeforeAndAfter, Outlook, Quote, hours_text

_NO_SALVAGE = say("What the equipment may still be worth at the end is not counted.")


class _Rounded(OutageStory):
    def words(self, term: Term) -> str:
        return hours_text(self.value(term) or 0.0, self.locale) if term.unit == "h" else super().words(term)


def quote_of(result: Result, locale: Wording) -> Quote:
    """That of a detailed design."""
    facts = _Rounded(result, locale)

    def figure(term: Term) -> float:
        return facts.value(term) or 0.0

    return Quote(
        bought=tuple(facts.said(basis.HEAT_SOURCES)),
        price=figure(shared.CAPEX),
        down_payment=figure(terms.DOWN_PAYMENT),
        avoided_outlay=figure(terms.AVOIDED_OUTLAY),
        recovers_vat=basis.VAT in result.words,
        instalment=facts.value(terms.INSTALMENT) if result.has_loan else None,
        loan_terms=(*facts.said(basis.LOAN_TERM), *facts.notes(terms.INSTALMENT)),
        bill=BeforeAndAfter(figure(terms.BASELINE_BILL), figure(terms.BILL)),
        fuel_saving=figure(terms.FUEL_SAVING),
        dark_hours=BeforeAndAfter(figure(terms.BASELINE_UNSERVED_HOURS), figure(terms.UNSERVED_HOURS)),
        backup=tuple(_backup(facts)),
        can_run=facts.can_run,
        has_generator=outages.ON_FUEL in result.words,
        is_dependable=not any(facts.weakness()),
        loss_chance=facts.value(SAVINGS_LOSS),
        catches=tuple(_catches(facts)),
        planned=Outlook(facts.value(terms.FULL_PAYBACK), figure(terms.SAVINGS_TODAY)),
        slower_and_faster=tuple(
            Outlook(facts.value(years), figure(worth)) for years, worth in terms.OUTLOOKS if facts.known(worth)
        ),
        price_shift=terms.OUTLOOK_SHIFT,
        premises=(*facts.said(basis.CONSTRUCTION), *facts.said(basis.PRICES), *facts.said(basis.SALES_END)),
        balance=result.tables["yearly"][terms.SAVINGS_TO_DATE],
        basis={heading: tuple(sentences) for heading, sentences in _basis(facts).items()},
    )


def _backup(facts: OutageStory) -> Iterator[Label]:
    words = facts.result.words
    if not facts.can_run:
        yield from facts.weakness()
        return
    # A battery on the grid has a backup time also where the scenario speaks of no outages.
    if outages.CARRIED not in words and not facts.known(terms.CYCLES, terms.AUTONOMY_Q50):
        return
    if facts.differs_by_season:
        yield say("{time} in winter", time=facts.time(terms.AUTONOMY_WINTER))
        yield say("{time} in summer", time=facts.time(terms.AUTONOMY_SUMMER))
    else:
        yield facts.time(terms.AUTONOMY_Q50)
    yield say("with {load}", load=words.get(outages.CARRIED, say("the whole load")))
    if facts.value(shared.PV):
        yield say("with help from the sun")
    yield from facts.conditions()


def _catches(facts: OutageStory) -> Iterator[Text]:
    if name := facts.result.words.get(outages.MAY_NOT_START):
        yield say("It may be too weak to start {appliance}.", appliance=name)
    if (facts.value(terms.UNSERVED_HOURS) or 0) >= (facts.value(terms.BASELINE_UNSERVED_HOURS) or 0) + 1:
        yield say("It leaves more hours without power than now.")
    if (gain := facts.value(terms.SAVINGS_TODAY) or 0) > 0:
        if facts.result.has_loan and gain < (facts.value(terms.CASH_NPV) or 0) - (facts.value(shared.PROJECT_NPV) or 0):
            yield say("It gains only by the terms of the loan.")
        if any((facts.value(worth) or 0) < 0 for _, worth in terms.OUTLOOKS):
            is_slower = (facts.value(terms.OUTLOOKS[0][1]) or 0) < 0
            yield say("It loses if prices rise slower.") if is_slower else say("It loses if prices rise faster.")
    yield from facts.said(basis.ASSUMED)


def _basis(facts: OutageStory) -> dict[Text, list[Text]]:
    def said(*names: str) -> list[Text]:
        return [text for name in names for text in facts.said(name)]

    used = [say("The site uses {energy} a year.", energy=facts.words(shared.LOAD))] * facts.known(shared.LOAD)
    made = [say("The panels make {energy} in the first year.", energy=facts.words(shared.PV))] * facts.known(shared.PV)
    cuts = [*facts.grid(), *facts.poor_years(), *facts.poor_moments(), *facts.provisos()]
    taxed = [say("Returns are after profit tax.")] * (shared.PROFIT_TAX in facts.result.ledger)
    return {
        say("Consumption"): [*used, *said(basis.USE, basis.HEAT_SOURCES)],
        say("Tariff"): said(basis.PRICES, basis.CHARGES, basis.VAT),
        say("Fuel"): said(basis.FUEL),
        say("Selling"): said(basis.SALES),
        say("Outages"): cuts or [say("No outages are counted.")],
        say("Weather"): [*said(basis.WEATHER), *made],
        say("Money"): [*said(basis.EXCHANGE, basis.GRANTS, basis.LOAN, basis.RENEWALS), *taxed, _NO_SALVAGE],
    }
