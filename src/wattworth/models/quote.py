"""What a model tells a proposal of one offer. Every number is cash, and is one of the result's metrics or columns."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from wattworth.core.arrays import Floats
from wattworth.core.text import Label, Text
from wattworth.models.facts import Wording


def hours_text(hours: float, locale: Wording) -> str:
    """Whole hours, unless they are few."""
    return locale.quantity(round(hours, 0 if hours >= 10 else 1), "h", "")


class BeforeAndAfter(NamedTuple):
    """A figure of the first year, without the project and with it."""

    before: float
    after: float


class Outlook(NamedTuple):
    """How an offer turns out on one course of prices."""

    payback_years: float | None
    worth: float
    """What it gains in all years, in today's money."""


@dataclass(frozen=True)
class Quote:
    """An offer as its client meets it."""

    bought: tuple[Text, ...]
    """What the sizes alone do not say."""
    price: float
    down_payment: float
    avoided_outlay: float
    """What the client would have to buy at the start without it."""
    recovers_vat: bool
    """Whether the bills alone include VAT."""
    instalment: float | None
    """For each month, if there is a loan."""
    loan_terms: tuple[Label, ...]
    bill: BeforeAndAfter
    fuel_saving: float
    dark_hours: BeforeAndAfter
    backup: tuple[Label, ...]
    """How long it lasts in an outage, and then with what load and on what conditions."""
    can_run: bool
    """Whether it is strong enough for what must stay on. Otherwise its hours without power are too few."""
    is_dependable: bool
    """Whether it can surely start that too."""
    has_generator: bool
    loss_chance: float | None
    """If the scenario has a risk analysis."""
    catches: tuple[Text, ...]
    """What could reverse the answer, in a few words each."""
    planned: Outlook
    slower_and_faster: tuple[Outlook, ...]
    """Empty where nothing has a price that could change."""
    price_shift: float
    """By how much the yearly growth of prices differs in those."""
    premises: tuple[Text, ...]
    """What the first page cannot be read without."""
    balance: Floats
    """By year: the money saved so far, less the price and any loan's costs."""
    basis: Mapping[Text, tuple[Text, ...]]
    """Sentences under their headings."""
