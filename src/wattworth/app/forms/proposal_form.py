"""The firm's details, and what a proposal says besides its offers."""

from collections.abc import Mapping

from wattworth.app.forms.fields import DateField, FormField, LinesField, Scope, SelectField, UploadField
from wattworth.app.forms.pickers import FieldGroup
from wattworth.core.text import Label, say

LANGUAGE_NAMES = {"uk": "Українська", "en": "English"}


def title_field(proposal: Scope, offer: str) -> FormField:
    """What the client reads over an offer."""
    return FormField(proposal, f"offers.{offer}", say("Title"), required=True)


def proposal_form(proposal: Scope, firm: Scope, titles: Mapping[str, str]) -> list[FieldGroup]:
    """`firm` is the study's file, or the proposal itself if that names a firm of its own."""
    of_firm = [
        FormField(firm, "firm.name", say("Name"), required=True),
        LinesField(firm, "firm.contact"),
        UploadField(firm, "firm.logo"),
    ]
    nothing: dict[str, Label] = {"": say("None")}
    own = [
        FormField(proposal, "client", required=True),
        DateField(proposal, "date", required=True),
        DateField(proposal, "valid_until", required=True),
        SelectField(proposal, "recommend", given={"": say("Let the figures decide"), **titles}),
        SelectField(proposal, "also_in", given=nothing | {"USD": "USD", "EUR": "EUR"}),
        SelectField(proposal, "language", given={"": say("That of this screen"), **LANGUAGE_NAMES}),
    ]
    hint = "" if firm is proposal else say("It is the same for all clients.")
    return [FieldGroup("firm", say("Your firm"), of_firm, hint=hint), FieldGroup("own", say("This proposal"), own)]
