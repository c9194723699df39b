"""The page of one scenario: its answer, its figures and tables, and what they rest on."""

from collections.abc import Iterator

from wattworth.core.catalogue import CHOSEN, UNSERVED
from wattworth.core.result import ENERGY_ONLY, Metric, Result
from wattworth.core.text import Label, Text, say
from wattworth.models.contract import model_named
from wattworth.models.headline import EnergyHeadline, Headline
from wattworth.report.locales.messages import Locale, locale_for
from wattworth.report.pages import basis
from wattworth.report.pages import page_tables as tables
from wattworth.report.pages.filling import fill
from wattworth.report.views import Figure, Heading, ScenarioView
from wattworth.scenario.assumptions import Assumption


def render(view: ScenarioView, heading: Heading) -> str:
    """The whole page."""
    locale, result = locale_for(heading.language), view.result
    headline = (EnergyHeadline if result.model == ENERGY_ONLY else model_named(result.model).headline)(result, locale)
    return fill(
        "scenario.html",
        heading,
        view=view,
        locale=locale,
        basis=basis,
        answer=headline.answer(),
        system=list(_equipment(view, locale)) if headline.shows_equipment else [],
        omitted=_omitted(view, headline),
        found=_found_settings(result),
        solved=any(assumption.key.partition(".")[0] == "solve" for assumption in view.assumptions),
        synthetic=[note for note in result.notes if note.kind == "synthetic"],
        warnings=[note for note in result.notes if note.kind == "warning"],
        doubtful=[
            locale.preset_text(about.title) for about in view.presets.values() if about.certainty == "unconfirmed"
        ],
        figures={
            place: [each for each in view.figures if _place(each) == place] for place in ("own", "years", "months")
        },
        yearly=tables.yearly_table(result, locale),
        monthly=tables.monthly_tables(result, locale),
        metrics=_with_errors(result),
    )


def _equipment(view: ScenarioView, locale: Locale) -> Iterator[tuple[Text, Label]]:
    """Each size that is not zero, as a search left it."""
    for size in view.sizes:
        if value := found.value if (found := view.result.metrics.get(size.key)) else size.value:
            words = value if isinstance(value, str) else locale.exact(value, size.unit, "")
            yield size.label, say("{size}, already there", size=words) if size.existing else words


def _omitted(view: ScenarioView, headline: Headline) -> list[Assumption]:
    """Only the result tells whether any load goes unserved."""
    unserved = headline.value(UNSERVED) or headline.unserved_before_kwh()
    return [each for each in view.assumptions if each.omitted and (unserved or each.omitted.when != "unserved")]


def _with_errors(result: Result) -> list[tuple[Metric, float | None]]:
    """Each metric with its sampling error, if it has one. Where nothing has a value, the answer has said why."""
    metrics = result.metrics
    if all(metric.value is None for metric in metrics.values()):
        return []
    errors = {name: metrics[f"{name}_error"] for name in metrics if f"{name}_error" in metrics}
    folded = {error.term for error in errors.values()}
    return [
        (metric, errors[name].value if name in errors else None)
        for name, metric in metrics.items()
        if metric.term not in folded
    ]


def _found_settings(result: Result) -> list[Metric]:
    """What a sizing or a break-even search found: the metrics that are named after a setting."""
    return [metric for metric in result.metrics.values() if metric.term.meaning == CHOSEN and metric.value is not None]


def _place(figure: Figure) -> str:
    name = figure.chart.name
    return "years" if name == "cash_flow" else "months" if name.startswith("monthly_") else "own"
