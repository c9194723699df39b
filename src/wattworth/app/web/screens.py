"""What each of a client's screens shows beside its fields. Every figure is one of an appraisal's."""

import datetime
import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np

from wattworth.app.clients.appraiser import Assessed
from wattworth.app.clients.client_files import OWN_FIRM, PROPOSAL, SITE
from wattworth.app.clients.client_forms import ClientForms
from wattworth.app.clients.client_list import clients_in
from wattworth.app.clients.making import earlier_proposals, published
from wattworth.app.clients.uploads import inspected, suggested
from wattworth.app.forms.offer_form import INVERTER, MOST_DC_AC, STARTERS
from wattworth.app.forms.site_form import FILE_KEYS
from wattworth.app.forms.tariff_form import DAYTIME
from wattworth.app.forms.towns import town_at
from wattworth.app.web.controls import Controls
from wattworth.app.web.size_map import search_section
from wattworth.app.web.workplace import Workplace
from wattworth.core.catalogue import LOAD
from wattworth.core.charts import MONTH_AXIS, Axis, Bars, Chart
from wattworth.core.result import Result
from wattworth.core.text import Text, say
from wattworth.models.prosumer.terms import BASELINE_BILL, BASELINE_UNSERVED_HOURS
from wattworth.models.quote import hours_text
from wattworth.report.figures.style import COLOURS
from wattworth.report.proposal.choice import choose
from wattworth.report.proposal.document import Shown, TableRow
from wattworth.report.proposal.offers import SideBySide
from wattworth.report.proposal.settings import MOST_OFFERS
from wattworth.report.proposal.wording import advice, premises
from wattworth.report.views import ScenarioView
from wattworth.scenario.config_folder import FIRM_FILE
from wattworth.scenario.names import folder_of


@dataclass(frozen=True)
class OfferColumn:
    """One offer's answer."""

    name: str
    title: str
    colour: str = "#566372"
    headline: tuple[tuple[TableRow, Shown], ...] = ()
    rows: tuple[tuple[TableRow, Shown], ...] = ()
    warnings: tuple[str, ...] = ()
    is_stale: bool = False
    is_best: bool = False


@dataclass(frozen=True)
class Screens:
    """Each method gives the content of the template of its name."""

    workplace: Workplace
    controls: Controls

    @property
    def forms(self) -> ClientForms:
        """The client's."""
        return self.controls.forms

    def site(self) -> dict[str, Any]:
        """The site with nothing built."""
        is_sound, (checked, is_stale) = self.controls.check(SITE), self._answer(SITE)
        scope = self.forms.scope(SITE)
        content = {
            "town": town_at(scope.at("site.latitude_deg"), scope.at("site.longitude_deg")),
            "is_stale": is_stale or not is_sound,
            "is_sound": is_sound,
            "doubts": list(self._doubts()),
            "figures": [],
        }
        if checked is None or (result := checked.result) is None:
            return content
        monthly = result.tables["monthly"].get(LOAD, np.zeros(12))
        bars = Bars("", np.arange(1.0, 13), monthly)
        chart = Chart("use", say("What is used in each month"), MONTH_AXIS, Axis(say("Energy"), "kWh"), (bars,))
        understood = (note for note in result.notes if note.kind not in ("warning", "credit"))
        return content | {
            "figures": list(self._baseline(result)),
            "chart": (self.workplace.chart_address(chart, self.forms.locale, result.currency), chart.title),
            "warnings": self.controls.plain.of_notes(note for note in result.notes if note.kind == "warning"),
            "understood": self.controls.plain.of_notes(understood),
            "has_file": any(scope.at(f"{block}.file") for block in FILE_KEYS),
        }

    def offers(self) -> dict[str, Any]:
        """The offers side by side, as on a proposal's first page."""
        client, locale = self.forms.client, self.forms.locale
        is_site_sound = self.controls.check(SITE)
        self.controls.check(PROPOSAL)
        sound = {name: self.controls.check(name) for name in client.titles}
        answers = {name: self._answer(name) for name in client.titles}
        views = {name: checked.view for name, (checked, _) in answers.items() if checked}
        titles = _distinct(client.titles)
        offers = SideBySide({titles[name]: view for name, view in views.items()}, locale, None)
        stale = {name for name in titles if answers[name][1] or not (sound[name] and is_site_sound)}
        content: dict[str, Any] = {
            "is_site_sound": is_site_sound,
            "starters": STARTERS if len(titles) < MOST_OFFERS else {},
            "columns": [OfferColumn(name, title) for name, title in titles.items()],
            "advice": [],
            "search": search_section(self.workplace, self.controls) if is_site_sound else "",
        }
        if not views:
            return content
        choice = choose(offers.quotes, locale, offers.client.result.currency, offers.years, offers.client.rate_words)
        headline, chart = list(islice(offers.results(), 2)), offers.money_chart()
        rows = [row for row in offers.comparisons() if row not in headline][1:]
        columns = {
            name: OfferColumn(
                name,
                titles[name],
                COLOURS[place % len(COLOURS)],
                tuple((row, row.cells[place]) for row in headline),
                tuple((row, row.cells[place]) for row in rows),
                tuple(self._warnings(name, view)),
                name in stale,
                choice.title == titles[name] and len(views) > 1 and not stale,
            )
            for place, (name, view) in enumerate(views.items())
        }
        return content | {
            "columns": [columns.get(each.name, each) for each in content["columns"]],
            "advice": list(advice(choice, None, "", offers)),
            "premises": premises(offers).values(),
            "is_stale": bool(stale),
            "chart": (self.workplace.chart_address(chart, locale, offers.client.result.currency), chart.title),
        }

    def proposal(self) -> dict[str, Any]:
        """What stands in the way of a run, its progress, and its files."""
        client, maker = self.forms.client, self.workplace.maker
        obstacles = list(self.obstacles())
        read = (
            path for name in client.titles for path in self.forms.appraiser.validated(self.forms.asking(name)).inputs
        )
        own = [client.files[name].path for name in (SITE, PROPOSAL, *client.titles)]
        logo = self.forms.scope(client.firm_file).at("firm.logo")
        paths = [*own, *read, *[FIRM_FILE] * (client.firm_file == OWN_FIRM), *[str(logo)] * bool(logo)]
        made = None if maker.is_busy else published(client.root, client.id, paths)
        return {
            "obstacles": obstacles,
            "cautions": list(self._cautions()),
            "is_busy": maker.is_busy,
            "making": maker.last if maker.last and (maker.last.client_id == client.id or maker.is_busy) else None,
            "made": made,
            "is_current": bool(made and made.is_current and not obstacles),
            "pages": {title: folder_of(name) for name, title in client.titles.items()},
            "is_shared": len(clients_in(client.root)) > 1,
            "earlier": [] if maker.is_busy else earlier_proposals(client.root, client.id),
            "logo": logo if logo and f"{client.firm_file}:firm.logo" not in self.controls.faults else None,
        }

    def obstacles(self) -> Iterator[tuple[Text, str]]:
        """Why no proposal can be made now, each with the screen on which to mend it."""
        client, check = self.forms.client, self.controls.check
        if not check(SITE) or client.files[SITE].waits:
            yield say("The site and its use are not complete."), "site"
        if not client.titles:
            yield say("There is no offer yet."), "offers"
        for name, title in client.titles.items():
            if not check(name) or client.files[name].waits:
                yield say("The offer ‘{offer}’ is not complete.", offer=title), "offers"
        is_sound = {name: check(name) and not client.files[name].waits for name in (PROPOSAL, client.firm_file)}
        if not all(is_sound.values()):
            is_a_title = any(name.startswith(f"{PROPOSAL}:offers.") for name in self.controls.faults)
            yield (
                (say("An offer's title is at fault."), "offers")
                if is_a_title
                else (say("Fill in the marked fields."), "")
            )

    def _cautions(self) -> Iterator[Text]:
        for name, title in self.forms.client.titles.items():
            if self.forms.is_resized(name):
                yield say("The sizes of ‘{offer}’ have changed since its price was given.", offer=title)
            if not self.forms.scope(name).at("offer"):
                yield say("‘{offer}’ has no price of yours, so the proposal gives typical ones.", offer=title)
        last_day = self.forms.field_named(f"{PROPOSAL}:valid_until")
        if last_day and "" < last_day.text < datetime.date.today().isoformat():
            yield say("Its prices are no longer valid. Check the dates.")

    def _answer(self, name: str) -> tuple[Assessed | None, bool]:
        """That of the file as it is saved, or else the last that it had. And whether the screen has moved on since."""
        key, checked = (self.forms.client.id, name), self.forms.appraiser.appraised(self.forms.asking(name))
        if checked.result and checked.result.ledger:
            self.workplace.last_good[key] = checked
        last = self.workplace.last_good.get(key)
        return last, last is not checked or any(self.forms.client.files[each].waits for each in (name, SITE))

    def _baseline(self, result: Result) -> Iterator[tuple[Text, str]]:
        locale, figures = self.forms.locale, {name: metric.value or 0.0 for name, metric in result.metrics.items()}
        yield say("Used in a year"), locale.quantity(figures.get(LOAD.name, 0), "kWh", "")
        yield (
            say("Electricity bill in the first year"),
            locale.quantity(figures[BASELINE_BILL.name], "currency", result.currency),
        )
        yield (
            say("Hours without power in the first year"),
            hours_text(figures.get(BASELINE_UNSERVED_HOURS.name, 0), locale),
        )

    def _doubts(self) -> Iterator[tuple[Text, list[str]]]:
        """A run reads a file as its settings say, and cannot know that those were only suggested."""
        scope = self.forms.scope(SITE)
        for block in (block for block in FILE_KEYS if scope.at(f"{block}.file")):
            found = inspected(self.forms.appraiser.files(), str(scope.at(f"{block}.file")))
            keys = suggested(found, block).keys()
            if found.format and not keys and block == "load":
                yield say("This does not look like a file of consumption. Check the chart."), []
            elif found.lacks and keys - {"file"}:
                lead = say(
                    "The file leaves something open, which was filled in for you. Check the total and the chart."
                )
                yield lead, [problem.what for problem in found.lacks]

    def _warnings(self, name: str, view: ScenarioView) -> Iterator[str]:
        scope, said = self.forms.scope(name), self.forms.locale.text
        if not scope.at(INVERTER):
            yield said(say("Without an inverter, its limit and its replacement are not counted."))
        sizes = {size.key: size.value or 0 for size in view.sizes if not size.existing}
        panels_kw = sum(float(size) for key, size in sizes.items() if key.startswith("pv."))
        if panels_kw > MOST_DC_AC * float(sizes.get(INVERTER) or math.inf):
            yield said(
                say(
                    "The panels have over {factor:g} times the inverter's power. Check that it takes so many.",
                    factor=MOST_DC_AC,
                )
            )
        if scope.at("load.daily_shape") == DAYTIME and scope.at("pv"):
            yield said(
                say(
                    "Weekends count as working days. If the firm closes then, the gain is smaller. "
                    "A meter's file shows it."
                )
            )
        yield from self.controls.plain.of_notes(view.cautions)


def _distinct(titles: dict[str, str]) -> dict[str, str]:
    """A file that was edited by hand may give one title twice."""
    return titles if len(set(titles.values())) == len(titles) else {name: name for name in titles}
