"""Whole pages, and the part of one that its answers replace."""

from wattworth.app.clients.client_forms import ClientForms
from wattworth.app.clients.client_list import clients_in, deleted_clients
from wattworth.app.web.controls import Controls
from wattworth.app.web.screens import Screens
from wattworth.app.web.templating import SCREENS, filled
from wattworth.app.web.workplace import Workplace
from wattworth.core.errors import InputError
from wattworth.core.storage.digest import digest
from wattworth.core.text import say
from wattworth.report.locales.messages import Locale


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
        content = getattr(Screens(workplace, controls), screen)()
    except InputError as error:
        return filled("unreadable.html", locale, problem=str(error)), fault_stamp(error)
    shared = {
        "c": controls,
        "forms": forms,
        "client": forms.client,
        "screen": screen,
        "overtaken": forms.client.overtaken,
    }
    return filled(f"{screen}.html", locale, **shared, **content), forms.client.stamp
