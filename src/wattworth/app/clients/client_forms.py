"""A client's forms over its files: what a change does, what is wrong, and when a file may take what waits."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from operator import itemgetter

from wattworth.app.clients.appraiser import Appraiser, Asking
from wattworth.app.clients.client_files import OWN_FIRM, PROPOSAL, SEARCH, SITE, ClientFiles, locked
from wattworth.app.clients.size_search import SizeSearch, search_form
from wattworth.app.forms.fields import FormField, Scope, UploadField, Written
from wattworth.app.forms.offer_form import offer_form, sizes_in
from wattworth.app.forms.pickers import FieldGroup, RowButton
from wattworth.app.forms.proposal_form import proposal_form, title_field
from wattworth.app.forms.site_form import site_form
from wattworth.core.errors import InputError, Problem
from wattworth.core.settings import Settings
from wattworth.core.storage.digest import digest
from wattworth.core.text import Text, say
from wattworth.report.locales.messages import Locale
from wattworth.report.proposal.rules import unfit, unlike
from wattworth.report.proposal.settings import ProposalSettings
from wattworth.scenario.structure import PROJECT, shape_of
from wattworth.scenario.validation import validate

_BLOCKS: dict[str, type[Settings]] = {PROPOSAL: ProposalSettings, OWN_FIRM: ProposalSettings, SEARCH: SizeSearch}
_PRICES_KEPT = 30
OVERTAKEN = say("This was changed elsewhere, so your last change was not made.")
_STAND_INS = {"firm": {"name": "-"}, "client": "-", "date": "2000-01-01", "valid_until": "2000-01-01", "offers": ["-"]}
"""What lets a part of a proposal be validated before the rest is known."""


@dataclass(frozen=True)
class Typed:
    """A change on a page."""

    name: str
    was: str
    text: str


@dataclass
class ClientForms:
    """Those of the files as they were read."""

    client: ClientFiles
    appraiser: Appraiser
    locale: Locale

    @classmethod
    def read(cls, appraiser: Appraiser, client_id: str, locale: Locale) -> "ClientForms":
        """For looking, or for changes that take the lock again."""
        with locked(appraiser.root):
            return cls(ClientFiles(appraiser.root, client_id), appraiser, locale)

    def __post_init__(self) -> None:
        self._edition = self.appraiser.edition()
        self._groups: dict[str, list[FieldGroup]] = {}

    @property
    def stamp(self) -> str:
        """It changes with any value on the screen, and with any file that the answers rest on."""
        return f"{self.client.stamp}-{self._edition}"

    def asking(self, name: str, data: Written | None = None) -> Asking:
        """A file as it is saved, or any name with these values. Other files count as they are saved."""
        files, data = self.client.files, self.client.files[name].saved if data is None else data
        return (
            Asking.of_site(self.client.id, data)
            if name == SITE
            else Asking(self.client.id, files[SITE].saved, name, data)
        )

    def scope(self, name: str) -> Scope:
        """A file with the values on the screen."""
        data, aside = self.client.files[name].data, self.client.journal.aside.setdefault(name, {})
        if name in _BLOCKS:
            return Scope(
                name, data, {"currency": self.client.files[SITE].saved.get("currency")}, aside, shape_of(_BLOCKS[name])
            )
        asking = Asking(self.client.id, {}, name, data) if name == SITE else self.asking(name, data)
        return Scope(name, data, self.appraiser.inherited(asking), aside, PROJECT)

    def groups(self, name: str) -> list[FieldGroup]:
        """The form of a file. The proposal's holds the firm's."""
        if name not in self._groups:
            scope = self.scope(name)
            if name == SITE:
                self._groups[name] = site_form(scope, self.locale)
            elif name == SEARCH:
                self._groups[name] = search_form(scope, self.client.titles)
            elif name in (PROPOSAL, OWN_FIRM):
                own = self.scope(PROPOSAL)
                firm = own if self.client.firm_file == PROPOSAL else self.scope(OWN_FIRM)
                self._groups[name] = proposal_form(own, firm, self.client.titles)
            else:
                self._groups[name] = offer_form(scope)
        return self._groups[name]

    def title(self, offer: str) -> FormField:
        """That of an offer, which the proposal's file holds."""
        return title_field(self.scope(PROPOSAL), offer)

    def fields(self, name: str) -> list[FormField]:
        """All that write to a file."""
        titles = [self.title(offer) for offer in self.client.titles if name == PROPOSAL]
        return [*titles, *(each for group in self.groups(name) for each in group if each.scope.name == name)]

    def field_named(self, name: str) -> FormField | None:
        """None if the form no longer has it."""
        file = name.partition(":")[0]
        return (
            next((each for each in self.fields(file) if each.name == name), None) if file in self.client.files else None
        )

    def change(self, typed: Typed, is_behind: bool) -> Text | None:
        """Make it, or say why not. A page that is behind may change only what it has seen."""
        if (field := self.field_named(typed.name)) is None or field.is_locked:
            return OVERTAKEN if is_behind else None
        if is_behind and (isinstance(field, RowButton) or field.text not in (typed.was, typed.text)):
            return say(
                "‘{label}’ was changed elsewhere, so your ‘{text}’ was not saved. Enter it again if you want it.",
                label=field.label,
                text=typed.text,
            )
        self.put(field.scope.name, field.typed(typed.text))
        return None

    def put(self, name: str, data: Written) -> None:
        """New values on the screen. An offer remembers the sizes at which it first had each of its last prices."""
        old = self.client.files[name].data
        if name in self.client.titles and (price := _price(old)):
            known = {price: sizes_in(Scope("", old))} | self.client.journal.priced_for.get(name, {})
            known[price] = known.pop(price)
            self.client.journal.priced_for[name] = dict(list(known.items())[-_PRICES_KEPT:])
        self.client.files[name].data = data
        self._groups.clear()

    def is_resized(self, name: str) -> bool:
        """Whether an offer's price was given for other sizes."""
        data = self.client.files[name].data
        sizes = sizes_in(Scope("", data))
        return self.client.journal.priced_for.get(name, {}).get(_price(data), sizes) != sizes

    def problems(self, name: str) -> list[Problem]:
        """All that is wrong with a file's values on the screen."""
        client, data = self.client, self.client.files[name].data
        key = digest("faults", client.id, name, data, client.files[SITE].saved, client.titles, client.firm_file)
        faults = self.appraiser.remembered(key, lambda: [each for own in self.fields(name) for each in own.faults()])
        if faults or name in _BLOCKS:
            return faults or self._invalid(name, data)
        found = list(self.appraiser.appraised(self.asking(name, data)).problems)
        return found or list(self._breaking_offers(data) if name == SITE and client.files[SITE].waits else ())

    def mismatches(self) -> list[Problem]:
        """Why the offers cannot stand in one proposal. Only keys that were written by hand lead to that."""
        askings = [self.asking(name) for name in self.client.titles]

        def found() -> list[Problem]:
            entries = [entry for asking in askings if (entry := self.appraiser.validated(asking).entry)]
            return [*unfit(entries)] or [*unlike(entries)] if entries else []

        return self.appraiser.remembered(digest("mismatches", [vars(each) for each in askings]), found)

    def settle(self) -> list[str]:
        """Count each file as having taken what waits, if it can, and name those. Nothing is written.

        The site must suit the offers, and they the site, so one may have to wait for the other.
        """
        taken = []
        for name in (*self.client.titles, SITE, *self.client.titles, *_BLOCKS):
            if (file := self.client.files[name]).waits and not self.problems(name):
                file.saved = file.data
                self._groups.clear()
                taken.append(name)
        return taken

    def save(self) -> None:
        """Settle, and write those files unless something has changed meanwhile. Only the writing holds the lock."""
        if taken := self.settle():
            with locked(self.client.root):
                if (now := ClientFiles(self.client.root, self.client.id)).stamp == self.client.stamp:
                    for name in taken:
                        now.take(name)

    def _invalid(self, name: str, data: Written) -> list[Problem]:
        given = {key: value for key, value in data.items() if value not in (None, {})}
        try:
            validate(_BLOCKS[name], given if name == SEARCH else _STAND_INS | given, self.appraiser.files())
        except InputError as error:
            return [replace(problem, place=self.client.files[name].path) for problem in error.problems]
        return []

    def _breaking_offers(self, site: Written) -> Iterator[Problem]:
        for name, title in self.client.titles.items():
            asking = self.asking(name)
            if (problems := self.offer_problems(replace(asking, site=site))) and not self.offer_problems(asking):
                why = problems[0].in_a_form
                yield replace(
                    problems[0], plain=say("This does not fit the offer ‘{offer}’. {why}", offer=title, why=why)
                )

    def offer_problems(self, asking: Asking) -> list[Problem]:
        """Those of an offer that is not on the screen."""
        groups = offer_form(Scope(asking.name, asking.data, self.appraiser.inherited(asking)))
        faults = [fault for group in groups for field in group for fault in field.faults()]
        return faults or list(self.appraiser.appraised(asking).problems)


def _price(offer: Written) -> str:
    """What tells one price from another. Any line item may be the one that a size bears on, so they count as one."""
    scope = Scope("", offer)
    if any(scope.at(f"offer.items.{name}.unit_price") for name in scope.names("offer.items")):
        return "items"
    return digest(scope.at("offer.price")) if scope.at("offer.price") else ""


def place_faults(problems: list[Problem], fields: list[FormField]) -> Mapping[str, list[Problem]]:
    """By the name of the field to which each belongs, and the rest under no name."""
    placed: dict[str, list[Problem]] = {}
    uploads = [field for field in fields if isinstance(field, UploadField) and field.text]
    for problem in problems:
        key = next((field.key for field in uploads if problem.place.startswith(field.text)), problem.key)
        near = [(field.nearness(key), field.name) for field in fields if field.nearness(key)]
        placed.setdefault(max(near, key=itemgetter(0))[1] if near else "", []).append(problem)
    return placed
