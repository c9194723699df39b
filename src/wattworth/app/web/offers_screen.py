"""The offers side by side, with the figures of a proposal's first page."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any

from wattworth.app.clients.client_files import PROPOSAL, SITE
from wattworth.app.forms.offer_form import INVERTER, MOST_DC_AC, STARTERS
from wattworth.app.web.controls import Controls
from wattworth.app.web.size_map import search_section
from wattworth.app.web.workplace import Workplace
from wattworth.core.text import Text, say
from wattworth.report.figures.style import COLOURS
from wattworth.report.proposal.choice import choose
from wattworth.report.proposal.document import Shown, TableRow
from wattworth.report.proposal.offers import SideBySide
from wattworth.report.proposal.settings import MOST_OFFERS
from wattworth.report.proposal.wording import advice, premises
from wattworth.report.views import ScenarioView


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


def offers_content(workplace: Workplace, controls: Controls) -> dict[str, Any]:
    """That of `offers.html`."""
    forms, titles = controls.forms, _distinct(controls.forms.client.titles)
    is_site_sound, mismatches = controls.check(SITE), forms.mismatches()
    controls.check(PROPOSAL)
    answers = {name: workplace.answer(forms, name) for name in titles}
    stale = {name for name in titles if not controls.check(name) or answers[name][1] or not is_site_sound}
    views = {name: assessed.view for name, (assessed, _) in answers.items() if assessed}
    columns = {name: OfferColumn(name, title) for name, title in titles.items()}
    content: dict[str, Any] = {
        "is_site_sound": is_site_sound,
        "mismatches": mismatches,
        "starters": STARTERS if len(titles) < MOST_OFFERS else {},
        "columns": columns.values(),
        "advice": [],
        "search": search_section(workplace, controls) if is_site_sound else "",
    }
    if not views:
        return content
    offers = SideBySide({titles[name]: view for name, view in views.items()}, forms.locale, None)
    currency, chart = offers.client.result.currency, offers.money_chart()
    choice = choose(offers.quotes, forms.locale, currency, offers.years, offers.client.rate_words)
    headline = list(islice(offers.results(), 2))
    rows = [row for row in offers.comparisons() if row not in headline][1:]
    for place, (name, view) in enumerate(views.items()):
        columns[name] = OfferColumn(
            name,
            titles[name],
            COLOURS[place % len(COLOURS)],
            tuple((row, row.cells[place]) for row in headline),
            tuple((row, row.cells[place]) for row in rows),
            (*map(forms.locale.text, _of_the_inverter(view)), *controls.plain.of_notes(view.cautions)),
            name in stale,
            choice.title == titles[name] and len(views) > 1 and not (stale or mismatches),
        )
    return content | {
        "advice": [] if mismatches else list(advice(choice, None, "", offers)),
        "premises": premises(offers).values(),
        "is_stale": bool(stale),
        "chart": (workplace.chart_address(chart, forms.locale, currency), chart.title),
    }


def _of_the_inverter(view: ScenarioView) -> Iterator[Text]:
    sizes = {size.key: size.value for size in view.sizes if isinstance(size.value, int | float)}
    if not sizes.get(INVERTER):
        yield say("Without an inverter, its limit and its replacement are not counted.")
    elif sum(size for key, size in sizes.items() if key.startswith("pv.")) > MOST_DC_AC * sizes[INVERTER]:
        yield say(
            "The panels have over {factor:g} times the inverter's power. Check that it takes so many.",
            factor=MOST_DC_AC,
        )


def _distinct(titles: dict[str, str]) -> dict[str, str]:
    """A file that was edited by hand may give one title twice."""
    return titles if len(set(titles.values())) == len(titles) else {name: name for name in titles}
