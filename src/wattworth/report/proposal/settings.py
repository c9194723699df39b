"""What `config/proposals/NAME.yaml` holds."""

import datetime
import re
import unicodedata
from collections.abc import Iterator
from typing import Annotated, Any, Literal, TypeAlias

from pydantic import AfterValidator, BeforeValidator, PlainSerializer, PlainValidator

from wattworth.core.errors import Problem, refuse
from wattworth.core.quantities import describe
from wattworth.core.settings import Settings, setting
from wattworth.core.storage.datafile import DataFile
from wattworth.core.text import say
from wattworth.files.settings import Currency
from wattworth.report.proposal.logo import checked_logo

MOST_OFFERS = 4
LONGEST_NAME, _LONGEST_TITLE, _LONGEST_CONTACT, _MOST_LINES = 120, 60, 300, 5


def _fitting(longest: int, lines: int = 1) -> AfterValidator:
    def fitted(words: str) -> str:
        if not (words := words.strip()):
            refuse(Problem("is empty.", "Write what the client is to read."))
        if len(words) > longest or words.count("\n") >= lines:
            fix = f"Keep to {longest} characters and {lines} line{'s' * (lines > 1)}."
            plain = say(
                "This is too long for the page. Characters: up to {most}. Lines: up to {rows}.",
                most=longest,
                rows=lines,
            )
            refuse(Problem("is too long for its place on the page.", fix, plain=plain))
        if any(unicodedata.category(letter) in ("Cc", "Cs") for letter in words.replace("\n", "")):
            refuse(Problem("holds a control character.", "Write plain text, with spaces for tabs."))
        return words

    return AfterValidator(fitted)


def _text(written: Any) -> Any:
    """YAML reads +380501234567 as a number, which has lost its sign and any leading zero."""
    for line in (lines := written if isinstance(written, list) else [written]):
        if not isinstance(line, str):
            refuse(Problem(f"holds {describe(line)}, but it must be text.", "Put it in quotes."))
    return "\n".join(lines)


def _day(written: Any) -> datetime.date:
    dotted = re.fullmatch(r"(\d\d?)\.(\d\d?)\.(\d{4})", str(written).strip())
    try:
        if dotted:
            return datetime.date(*map(int, reversed(dotted.groups())))
        return datetime.datetime.strptime(str(written).strip(), "%Y-%m-%d").date()
    except ValueError:
        what = f"is {describe(written)}, which is not a date."
        refuse(Problem(what, "Write one such as 2026-03-31 or 31.03.2026."))


def titled(written: Any) -> Any:
    """A list of names is a mapping in which each is its own title."""
    if isinstance(written, dict):
        return {name: name if title is None else title for name, title in written.items()}
    names = written if isinstance(written, list) else [written]
    if any(not isinstance(name, str | int) for name in names):
        refuse(Problem("must name scenarios.", "Write [small, large], or with titles {small: Economy, large: Full}."))
    if twice := [name for name in names if names.count(name) > 1]:
        refuse(Problem(f"names {twice[0]} twice.", "Name each scenario once."))
    return {str(name): str(name) for name in names}


Day: TypeAlias = Annotated[
    datetime.date, PlainValidator(_day, json_schema_input_type=str), PlainSerializer(datetime.date.isoformat)
]
_Name: TypeAlias = Annotated[str, BeforeValidator(_text), _fitting(LONGEST_NAME, 2)]


class Firm(Settings):
    """Who makes the proposal."""

    name: _Name = setting(say("Firm"))
    """Its name."""
    contact: Annotated[str, BeforeValidator(_text), _fitting(_LONGEST_CONTACT, _MOST_LINES)] | None = setting(
        say("contact details"), None
    )
    """How to reach it: one text, or a list of up to five lines."""
    logo: Annotated[DataFile, AfterValidator(checked_logo)] | None = setting(say("logo"), None)
    """A PNG, JPEG or SVG file of up to 2 MB."""


class ProposalSettings(Settings):
    """Offers to one client, side by side."""

    firm: Firm = setting(say("Firm"))
    """Who makes it. By default, the `firm` of `config/firm.yaml`."""
    client: _Name = setting(say("Client"))
    """For whom it is."""
    date: Day = setting(say("Date"))
    """Its date."""
    valid_until: Day = setting(say("Valid until"))
    """The last day on which its prices hold."""
    offers: Annotated[dict[str, Annotated[str, _fitting(_LONGEST_TITLE)]], BeforeValidator(titled)] = setting(
        say("Offers")
    )
    """One to four scenarios that share a baseline: a list of names, or each name with the title that it is to have."""
    recommend: str | None = setting(say("Recommended offer"), None)
    """The scenario that the firm recommends. The one that the figures favour is shown too."""
    language: Literal["en", "uk"] | None = setting(say("Language"), None)
    """By default, the study's."""
    also_in: Currency | None = setting(say("Second currency"), None)
    """A currency of the offers' `exchange_rates`, in which what is paid now is given too."""

    def problems(self) -> Iterator[Problem]:
        """Its keys agree."""
        if not 1 <= len(self.offers) <= MOST_OFFERS:
            what = f"names {len(self.offers)} scenarios, but a proposal takes 1 to {MOST_OFFERS}."
            yield Problem(what, "Name those that the client is to choose from.", "offers")
        if len(set(self.offers.values())) < len(self.offers):
            plain = say("Give each offer its own title.")
            yield Problem("gives two offers the same title.", "Give each its own.", "offers", plain=plain)
        if self.recommend is not None and self.recommend not in self.offers:
            what = f"is {self.recommend}, which is not among the offers."
            yield Problem(what, f"Use one of: {', '.join(self.offers)}.", "recommend")
        if self.valid_until < self.date:
            what, plain = (
                f"is {self.valid_until}, which is before date.",
                say("Choose a day after the proposal's date."),
            )
            yield Problem(what, "Write a later day.", "valid_until", plain=plain)
