"""What the buttons do. Each gives the address to go to, a message, or neither."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from wattworth.app.clients import client_list
from wattworth.app.clients.client_files import ID, SITE, ClientFiles, NoSuchClientError, locked
from wattworth.app.clients.client_forms import ClientForms
from wattworth.app.clients.size_search import cells_of, offer_of
from wattworth.app.forms.fields import Written, tidied
from wattworth.app.forms.offer_form import STARTERS, new_offer
from wattworth.app.web.controls import Controls
from wattworth.app.web.proposal_screen import obstacles
from wattworth.app.web.size_map import existing_kw, search_asking, search_key, search_start
from wattworth.app.web.workplace import Workplace
from wattworth.core.text import Label, Text, quantity, say
from wattworth.report.locales.messages import Locale
from wattworth.report.proposal.settings import LONGEST_NAME, MOST_OFFERS

_FULL = say("A proposal takes four offers. Remove one first.")


@dataclass(frozen=True)
class Done:
    """What the page does next."""

    go: str = ""
    message: Text | None = None


def act_on_study(workplace: Workplace, locale: Locale, action: str, value: str) -> Done:
    """The list of clients, and the language."""
    root = workplace.root
    if action == "language":
        workplace.set_language(value)
        return Done()
    with locked(root):
        if action == "add":
            if not (name := tidied(value)[:LONGEST_NAME].strip()):
                return Done(message=say("Give the client a name."))
            return Done(f"/clients/{client_list.add_client(root, name)}/site")
        if not ID.fullmatch(value):
            raise NoSuchClientError(value)
        if action == "copy":
            client = ClientFiles(root, value)
            client_list.copy_client(client, locale.text(say("{name} (copy)", name=client.name[: LONGEST_NAME - 10])))
        elif action == "delete":
            client_list.delete_client(root, value)
        elif action == "restore":
            client_list.restore_client(root, value)
    return Done("/")


@dataclass(frozen=True)
class ClientActions:
    """Those on one client's screens, after its files have taken all that they can."""

    workplace: Workplace
    forms: ClientForms

    @property
    def by_name(self) -> Mapping[str, Callable[[str], Text | None]]:
        """As the buttons name them."""
        return {
            "add-offer": self._add_starter,
            "remove-offer": self._remove,
            "restore-offer": self._restore,
            "price-holds": self._price_holds,
            "search": self._search,
            "take-cell": self._take_cell,
            "make": self._make,
        }

    def _now(self) -> ClientFiles:
        return ClientFiles(self.workplace.root, self.forms.client.id)

    def _add(self, title: Label, data: Written) -> Text | None:
        if self.forms.problems(SITE):
            return say("The site and its use are not complete.")
        if problems := self.forms.offer_problems(self.forms.asking("offer", data)):
            return say("The offer was not added. {why}", why=problems[0].in_a_form)
        with locked(self.workplace.root):
            if len((client := self._now()).titles) >= MOST_OFFERS:
                return _FULL
            client_list.add_offer(client, tidied(self.forms.locale.text(title)), data)
        return None

    def _add_starter(self, name: str) -> Text | None:
        return self._add(STARTERS[name].title, new_offer(self.forms.client.site_name, STARTERS[name]))

    def _remove(self, name: str) -> None:
        with locked(self.workplace.root):
            if name in (client := self._now()).titles:
                client_list.remove_offer(client, name)

    def _restore(self, name: str) -> Text | None:
        with locked(self.workplace.root):
            if len((client := self._now()).titles) >= MOST_OFFERS:
                return _FULL
            if name in client.journal.removed:
                client_list.restore_offer(client, name)
        return None

    def _price_holds(self, name: str) -> None:
        with locked(self.workplace.root):
            (client := self._now()).journal.priced_for.pop(name, None)
            client.note()

    def _search(self, _: str) -> None:
        if asking := search_asking(self.forms):
            self.workplace.searches[asking.client_id] = search_key(self.forms), self.forms.appraiser.appraised(asking)

    def _take_cell(self, sizes: str) -> Text | None:
        key, checked = self.workplace.searches.get(self.forms.client.id, (None, None))
        if checked is None or checked.designs is None or key != search_key(self.forms):
            return say("This is out of date.")
        cell = {
            f"{pv_kw} {kwh}": cell for (pv_kw, kwh), cell in cells_of(checked.designs, existing_kw(self.forms)).items()
        }[sizes]
        stated = (quantity(size, unit) for size, unit in ((cell.pv_kw, "kW"), (cell.battery_kwh, "kWh")) if size)
        return self._add(" + ".join(map(self.forms.locale.text, stated)), offer_of(search_start(self.forms), cell))

    def _make(self, _: str) -> Text | None:
        client = self.forms.client
        if obstacle := next(obstacles(Controls(self.forms)), None):
            return obstacle[0]
        self.workplace.set_language(self.forms.locale.language)
        with locked(client.root):
            if (now := self._now()).stamp != client.stamp:
                return say("This is out of date.")
            now.move_proposal(is_made=True)
        self.workplace.maker.start(client.id, client.titles)
        return None
