"""Whole pages, and the part of one that its answers replace."""

from pathlib import Path
from typing import Any

from wattworth.app.clients.client_files import PROPOSAL, SEARCH, SITE
from wattworth.app.clients.client_forms import ClientForms
from wattworth.app.clients.client_list import clients_in, deleted_clients
from wattworth.app.clients.uploads import MOST_UPLOAD_MB, UPLOADS
from wattworth.app.forms.proposal_form import LANGUAGE_NAMES
from wattworth.app.web.controls import Controls, element_id
from wattworth.app.web.screens import Screens
from wattworth.app.web.workplace import Workplace
from wattworth.core.errors import InputError
from wattworth.core.storage.digest import digest
from wattworth.core.text import say
from wattworth.report.locales.messages import Locale
from wattworth.report.pages.filling import environment_for

SCREENS = {"site": say("Site and use"), "offers": say("Offers"), "proposal": say("Proposal")}
TOO_LARGE = say("A file may have up to {size} MB.", size=MOST_UPLOAD_MB)
_TEMPLATES = Path(__file__).with_name("templates")
_KNOWN = {
    "screens": SCREENS,
    "languages": LANGUAGE_NAMES,
    "too_large": TOO_LARGE,
    "most_bytes": MOST_UPLOAD_MB * 10**6,
    "uploads": UPLOADS,
    "id_of": element_id,
    "files": {"site": SITE, "proposal": PROPOSAL, "search": SEARCH},
}


def filled(template: str, locale: Locale, **content: Any) -> str:
    """Every value is escaped, and every message is translated."""
    return environment_for(locale.language, _TEMPLATES).get_template(template).render(_KNOWN | content, locale=locale)


def fault_stamp(error: InputError) -> str:
    """That of a client whose files cannot be read."""
    return digest(str(error))


def clients_page(workplace: Workplace, locale: Locale) -> str:
    """The list."""
    root = workplace.root
    body = filled("clients.html", locale, clients=clients_in(root), deleted=deleted_clients(root), folder=str(root))
    return filled("frame.html", locale, body=body, title=say("Clients"), client_id="", screen="")


def screen_frame(locale: Locale, client_id: str, screen: str) -> str:
    """It comes before its content, since the first appraisal takes a while."""
    return filled("frame.html", locale, body="", title=SCREENS[screen], client_id=client_id, screen=screen)


def screen_content(workplace: Workplace, locale: Locale, client_id: str, screen: str) -> tuple[str, str]:
    """With its stamp. Each file first takes what waits, if it can."""
    try:
        forms = ClientForms.read(workplace.appraiser, client_id, locale)
        overtaken, forms = forms.client.overtaken, forms.settled()
        controls = Controls(forms)
        content = getattr(Screens(workplace, controls), screen)()
    except InputError as error:
        return filled("unreadable.html", locale, problem=str(error)), fault_stamp(error)
    shared = {"c": controls, "forms": forms, "client": forms.client, "screen": screen, "overtaken": overtaken}
    return filled(f"{screen}.html", locale, **shared, **content), forms.client.stamp
