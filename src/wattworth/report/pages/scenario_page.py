"""The page of one scenario: its answer, its figures and tables, and what they rest on."""

from wattworth.analyses.key_labels import key_label
from wattworth.core.catalogue import CHOSEN
from wattworth.core.result import Metric, Result
from wattworth.report.locales.messages import locale_for
from wattworth.report.pages import basis, omissions
from wattworth.report.pages import page_tables as tables
from wattworth.report.pages.answer import answer_of
from wattworth.report.pages.filling import fill
from wattworth.report.pages.system import system_of
from wattworth.report.views import Figure, Heading, ScenarioView


def render(view: ScenarioView, heading: Heading) -> str:
    """The whole page."""
    locale, result = locale_for(heading.language), view.result
    return fill(
        "scenario.html",
        heading,
        view=view,
        locale=locale,
        basis=basis,
        answer=answer_of(result, locale),
        system=list(system_of(result, view.assumptions, locale)),
        omitted=omissions.omissions(view.assumptions, result),
        in_words=omissions.in_words,
        key_label=key_label,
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
