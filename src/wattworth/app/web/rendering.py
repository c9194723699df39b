"""Whole pages, and the part of one that its answers replace."""

from wattworth.app.clients.client_files import SITE
from wattworth.app.clients.client_forms import ClientForms
from wattworth.app.clients.client_list import clients_in, deleted_clients
from wattworth.app.forms.fields import Scope
from wattworth.app.forms.towns import town_at
from wattworth.app.web.controls import Controls
from wattworth.app.web.offers_screen import offers_content
from wattworth.app.web.proposal_screen import proposal_content
from wattworth.app.web.site_screen import site_content
from wattworth.app.web.templating import SCREENS, filled
from wattworth.app.web.workplace import Workplace
from wattworth.core.errors import InputError
from wattworth.core.storage.digest import digest
from wattworth.core.text import say
from wattworth.report.locales.messages import Locale

_CONTENTS = {"site": site_content, "offers": offers_content, "proposal": proposal_content}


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
    """With its stamp."""
    try:
        forms = ClientForms.read(workplace.appraiser, client_id, locale)
        if screen == "proposal":
            forms.save()  # It tells by the files whether the results are current. Elsewhere the figures come first.
        else:
            forms.settle()
        controls = Controls(forms)
        content = _CONTENTS[screen](workplace, controls)
    except InputError as error:
        return filled("unreadable.html", locale, problem=str(error)), fault_stamp(error)
    place = [Scope("", forms.client.files[SITE].saved).at(f"site.{key}") for key in ("latitude_deg", "longitude_deg")]
    shared = {"c": controls, "forms": forms, "client": forms.client, "screen": screen}
    shared["place"] = town_at(*place) or ", ".join(str(degrees) for degrees in place if degrees is not None)
    return filled(f"{screen}.html", locale, **shared, **content), forms.stamp
