"""What stands in the way of a proposal, the progress of its run, and its files."""

import datetime
from collections.abc import Iterator
from typing import Any

from wattworth.app.clients.client_files import PROPOSAL, SITE
from wattworth.app.clients.client_forms import ClientForms
from wattworth.app.clients.client_list import clients_in
from wattworth.app.clients.making import earlier_proposals, published
from wattworth.app.web.controls import Controls
from wattworth.app.web.workplace import Workplace
from wattworth.core.text import Text, say
from wattworth.scenario.names import folder_of


def proposal_content(workplace: Workplace, controls: Controls) -> dict[str, Any]:
    """That of `proposal.html`."""
    forms, client, maker = controls.forms, controls.forms.client, workplace.maker
    found, logo = list(obstacles(controls)), forms.scope(client.firm_file).at("firm.logo")
    own = [client.files[name].path for name in (SITE, PROPOSAL, client.firm_file, *client.titles)]
    read = [path for name in client.titles for path in forms.appraiser.validated(forms.asking(name)).inputs]
    made = None if maker.is_busy else published(client.root, client.id, [*own, *read, *[str(logo)] * bool(logo)])
    return {
        "obstacles": found,
        "cautions": list(_cautions(forms)),
        "is_busy": maker.is_busy,
        "making": maker.last if maker.last and (maker.last.client_id == client.id or maker.is_busy) else None,
        "made": made,
        "is_current": bool(made and made.is_current and not found),
        "pages": {title: folder_of(name) for name, title in client.titles.items()},
        "is_shared": made is not None and len(clients_in(client.root)) > 1,
        "earlier": [] if maker.is_busy else earlier_proposals(client.root, client.id),
        "logo": logo if logo and f"{client.firm_file}:firm.logo" not in controls.faults else None,
    }


def obstacles(controls: Controls) -> Iterator[tuple[Text, str]]:
    """Why no proposal can be made now, each with the screen on which to mend it."""
    client = controls.forms.client
    names = (SITE, PROPOSAL, client.firm_file, *client.titles)
    unready = {name for name in names if not controls.check(name) or client.files[name].waits}
    if SITE in unready:
        yield say("The site and its use are not complete."), "site"
    if not client.titles:
        yield say("There is no offer yet."), "offers"
    for title in (title for name, title in client.titles.items() if name in unready):
        yield say("The offer ‘{offer}’ is not complete.", offer=title), "offers"
    if controls.forms.mismatches():
        yield say("These offers cannot be compared."), "offers"
    if any(name.startswith(f"{PROPOSAL}:offers.") for name in controls.faults):
        yield say("An offer's title is at fault."), "offers"
    elif unready & {PROPOSAL, client.firm_file}:
        yield say("Fill in the marked fields."), ""


def _cautions(forms: ClientForms) -> Iterator[Text]:
    for name, title in forms.client.titles.items():
        if forms.is_resized(name):
            yield say("The sizes of ‘{offer}’ have changed since its price was given.", offer=title)
        if not forms.scope(name).at("offer"):
            yield say("‘{offer}’ has no price of yours, so the proposal gives typical ones.", offer=title)
    last_day = forms.field_named(f"{PROPOSAL}:valid_until")
    if last_day and "" < last_day.text < datetime.date.today().isoformat():
        yield say("Its prices are no longer valid. Check the dates.")
