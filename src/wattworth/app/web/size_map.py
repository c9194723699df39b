"""The search for the best size, as the screen shows it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from wattworth.app.clients.appraiser import Asking
from wattworth.app.clients.client_files import SEARCH, SITE
from wattworth.app.clients.client_forms import ClientForms
from wattworth.app.clients.size_search import SizeCell, SizeSearch, best_of, cells_of, offer_of, sizing_of, unpriced
from wattworth.app.forms.fields import Scope, Written
from wattworth.app.forms.offer_form import STARTERS, new_offer, offer_form, panels_tick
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
    def best(self) -> SizeCell | None:
        """If any keeps within the limits."""
        return best_of(self.cells)

    @cached_property
    def _largest(self) -> float:
        return max(1.0, *(abs(each.gain) for each in self.cells.values()))

    def shade(self, cell: SizeCell) -> str:
        """From white, towards green with the gain and towards orange with the loss."""
        share = abs(cell.gain) / self._largest
        return f"color-mix(in srgb, {'#009E73' if cell.gain > 0 else '#D55E00'} {round(8 + 42 * share)}%, white)"


def existing_kw(forms: ClientForms) -> float:
    """That of the panels which are there, and pass through the new inverter too."""
    site = forms.appraiser.validated(forms.asking(SITE)).entry
    faces = site.scenario.pv.faces().values() if site and site.scenario and site.scenario.pv else ()
    return sum(float(face.size_kw[0]) for face in faces)


def search_start(forms: ClientForms) -> Written:
    """The offer that the search starts from."""
    client, name = forms.client, forms.client.files[SEARCH].data.get("offer")
    if name in client.titles:
        return client.files[str(name)].saved
    is_flat = client.files[SEARCH].data.get("pv_kw") == 0
    return new_offer(
        client.site_name, STARTERS["backup"] if is_flat else replace(STARTERS["hybrid"], inverter_kw=_LEAST_INVERTER_KW)
    )


def _is_closed_to_panels(forms: ClientForms) -> bool:
    asking = forms.asking("offer", unpriced(search_start(forms)))
    return any(panels_tick(Scope("", asking.data, forms.appraiser.inherited(asking))).faults())


def search_asking(forms: ClientForms) -> Asking | None:
    """The sizing that the screen describes, unless that is at fault."""
    client = forms.client
    try:
        search, start = validate(SizeSearch, client.files[SEARCH].data), search_start(forms)
        if _is_closed_to_panels(forms):
            search = search.model_copy(update={"pv_kw": 0.0})
        sizing = sizing_of(start, search, existing_kw(forms))
    except (InputError, RefusedError):
        return None
    return forms.asking(f"{client.id}-search", sizing)


def search_key(forms: ClientForms) -> str:
    """It differs whenever the search would find something else."""
    asking = search_asking(forms)
    return digest(asking and vars(asking), forms.appraiser.edition())


def search_section(workplace: Workplace, controls: Controls) -> str:
    """Its HTML, which is kept while other things are typed. Nothing is searched here."""
    forms, client = controls.forms, controls.forms.client
    last = workplace.searches.get(client.id)
    given = (
        client.files[SEARCH].data,
        client.files[SITE].saved,
        search_start(forms),
        client.titles,
        last and last[0],
    )
    return forms.appraiser.remembered(
        digest(SEARCH, client.id, given, forms.locale.language),
        lambda: filled("search.html", forms.locale, search=_size_map(workplace, controls), c=controls, forms=forms),
    )


def _size_map(workplace: Workplace, controls: Controls) -> SizeMap:
    forms = controls.forms
    is_sound, asking = controls.check(SEARCH), search_asking(forms)
    start = unpriced(search_start(forms))
    inherited = forms.appraiser.inherited(forms.asking("offer", start))
    assumed = list(controls.summary(offer_form(Scope(SEARCH, start, inherited))[-1]))
    can_run = is_sound and asking is not None
    if (last := workplace.searches.get(forms.client.id)) is None:
        return SizeMap(can_run, assumed, {})
    checked, is_stale = last[1], not can_run or last[0] != search_key(forms)
    if checked.result is None or checked.designs is None:
        return SizeMap(can_run, assumed, {}, is_stale, warnings=tuple(map(controls.worded, checked.problems)))
    cells, currency = cells_of(checked.designs, existing_kw(forms)), checked.result.currency
    best = best_of(cells)
    warnings = tuple(_warnings(best, cells, controls)) if best and not is_stale else ()
    return SizeMap(can_run, assumed, cells, is_stale, _verdict(best, controls, currency), warnings, currency)


def _warnings(best: SizeCell, cells: dict[tuple[float, float], SizeCell], controls: Controls) -> Iterator[str]:
    """Those of the best cell as an offer, and whether it lies on the map's edge."""
    forms, (most_pv, most_battery) = controls.forms, map(max, zip(*cells, strict=True))
    if _is_closed_to_panels(forms):
        yield forms.locale.text(say("No panels were tried, since they would not get the old ones' green tariff."))
    if 0 < best.pv_kw == most_pv or 0 < best.battery_kwh == most_battery:
        yield forms.locale.text(say("The best size is the largest that was tried. If there is room, try a larger one."))
    asking = forms.asking("best", offer_of(search_start(forms), best))
    if (offer := forms.appraiser.appraised(asking)).result:
        yield from controls.plain.of_notes(offer.view.cautions)


def _verdict(best: SizeCell | None, controls: Controls, currency: str) -> Text:
    quantity = controls.locale.quantity
    if best is None:
        return say("No size keeps within both limits. Raise one of them.")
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
