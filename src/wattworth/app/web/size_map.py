"""The search for the best size, as the screen shows it."""

from dataclasses import dataclass, replace
from functools import cached_property

from wattworth.app.clients.appraiser import Asking
from wattworth.app.clients.client_files import SEARCH, SITE
from wattworth.app.clients.client_forms import ClientForms
from wattworth.app.clients.size_search import SizeCell, SizeSearch, cells_of, sizing_of, unpriced
from wattworth.app.forms.fields import Scope, Written
from wattworth.app.forms.offer_form import INVERTER, STARTERS, new_offer, offer_form
from wattworth.app.web.controls import Controls
from wattworth.app.web.templating import filled
from wattworth.app.web.workplace import Workplace
from wattworth.core.errors import InputError, RefusedError
from wattworth.core.storage.digest import digest
from wattworth.core.text import Text, say
from wattworth.scenario.validation import validate

_LEAST_INVERTER_KW = 5


@dataclass(frozen=True)
class SizeMap:
    """What the search assumes, and what it last found."""

    can_run: bool
    assumed: list[tuple[str, str]]
    cells: dict[tuple[float, float], SizeCell]
    is_stale: bool = False
    verdict: Text | None = None
    warnings: tuple[str, ...] = ()
    currency: str = ""

    @cached_property
    def _largest(self) -> float:
        return max(1.0, *(abs(each.gain) for each in self.cells.values()))

    def shade(self, cell: SizeCell) -> str:
        """From white, towards green with the gain and towards orange with the loss."""
        share = abs(cell.gain) / self._largest
        return f"color-mix(in srgb, {'#009E73' if cell.gain > 0 else '#D55E00'} {round(8 + 42 * share)}%, white)"


def search_start(forms: ClientForms) -> Written:
    """The offer that the search starts from."""
    client, name = forms.client, forms.client.files[SEARCH].data.get("offer")
    if name in client.titles:
        return client.files[str(name)].saved
    is_flat = client.files[SEARCH].data.get("pv_kw") == 0
    return new_offer(
        client.site_name, STARTERS["backup"] if is_flat else replace(STARTERS["hybrid"], inverter_kw=_LEAST_INVERTER_KW)
    )


def search_asking(forms: ClientForms) -> Asking | None:
    """The sizing that the screen describes, unless that is at fault."""
    client = forms.client
    try:
        sizing = sizing_of(search_start(forms), validate(SizeSearch, client.files[SEARCH].data))
    except (InputError, RefusedError):
        return None
    return Asking(client.id, client.files[SITE].saved, f"{client.id}-search", sizing)


def search_section(workplace: Workplace, controls: Controls) -> str:
    """Its HTML, which is kept while other things are typed. Nothing is searched here."""
    forms, client = controls.forms, controls.forms.client
    last = workplace.searches.get(client.id)
    given = (
        client.files[SEARCH].data,
        client.files[SITE].saved,
        search_start(forms),
        client.titles,
        last and vars(last[0]),
    )
    return forms.appraiser.remembered(
        digest(SEARCH, client.id, given, last and last[1].inputs, forms.locale.language),
        lambda: filled("search.html", forms.locale, search=_size_map(workplace, controls), c=controls, forms=forms),
    )


def _size_map(workplace: Workplace, controls: Controls) -> SizeMap:
    forms = controls.forms
    is_sound, asking = controls.check(SEARCH), search_asking(forms)
    start = unpriced(search_start(forms))
    inherited = forms.appraiser.inherited(Asking(forms.client.id, forms.client.files[SITE].saved, "", start))
    assumed = list(controls.summary(offer_form(Scope(SEARCH, start, inherited))[-1]))
    can_run = is_sound and asking is not None
    if (last := workplace.searches.get(forms.client.id)) is None:
        return SizeMap(can_run, assumed, {})
    checked, is_stale = last[1], not can_run or last[0] != asking
    if checked.result is None or checked.designs is None:
        return SizeMap(can_run, assumed, {}, is_stale, warnings=tuple(map(controls.worded, checked.problems)))
    cells = cells_of(checked.designs)
    # The inverter's range starts at the offer's own size on purpose.
    notes = (
        note for note in checked.result.notes if note.kind == "warning" and ("key", INVERTER) not in note.text.values
    )
    warnings, currency = tuple(controls.plain.of_notes(notes)), checked.result.currency
    return SizeMap(can_run, assumed, cells, is_stale, _verdict(cells, controls, currency), warnings, currency)


def _verdict(cells: dict[tuple[float, float], SizeCell], controls: Controls, currency: str) -> Text:
    quantity = controls.locale.quantity
    if (best := next((cell for cell in cells.values() if cell.is_best), None)) is None:
        return say("No size keeps within both limits. Raise one of them.")
    if not (best.pv_kw or best.battery_kwh):
        return say("No size pays within these limits. To find the cheapest backup, limit the hours without power.")
    sizes = {"panels": quantity(best.pv_kw, "kW", ""), "battery": quantity(best.battery_kwh, "kWh", "")}
    if best.gain < 0:
        loss = quantity(-best.gain, "currency", currency)
        return say(
            "No size pays within these limits. Panels of {panels} and a battery of {battery} lose least, {amount}.",
            amount=loss,
            **sizes,
        )
    gain = quantity(best.gain, "currency", currency)
    return say("Panels of {panels} and a battery of {battery} gain most, {amount}.", amount=gain, **sizes)
