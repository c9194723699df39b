"""The app's templates, and what all of them know."""

from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import Environment

from wattworth.app.clients.client_files import PROPOSAL, SEARCH, SITE
from wattworth.app.clients.uploads import MOST_UPLOAD_MB, UPLOADS
from wattworth.app.forms.proposal_form import LANGUAGE_NAMES
from wattworth.app.web.controls import element_id
from wattworth.core.text import say
from wattworth.report.locales.messages import Locale, locale_for
from wattworth.report.pages.filling import environment_for

SCREENS = {"site": say("Site and use"), "offers": say("Offers"), "proposal": say("Proposal")}
TOO_LARGE = say("A file may have up to {size} MB.", size=MOST_UPLOAD_MB)


def filled(template: str, locale: Locale, **content: Any) -> str:
    """Every value is escaped, and every message is translated."""
    return _environment(locale.language).get_template(template).render(content)


@cache
def _environment(language: str) -> Environment:
    environment = environment_for(language, Path(__file__).with_name("templates"))
    environment.globals.update(
        locale=locale_for(language),
        screens=SCREENS,
        languages=LANGUAGE_NAMES,
        too_large=TOO_LARGE,
        most_bytes=MOST_UPLOAD_MB * 10**6,
        uploads=UPLOADS,
        id_of=element_id,
        files={"site": SITE, "proposal": PROPOSAL, "search": SEARCH},
    )
    return environment
