"""Carry out an analysis's steps, and draw its conclusion.

Sizing chooses a design, and solving then moves one key of it. Risk and sensitivity assess what results.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from wattworth.analyses.batches import Batches
from wattworth.analyses.finding import Finding, figure, values_text, warning
from wattworth.analyses.risk.charts import fan_chart, variance_chart
from wattworth.analyses.risk.draws import CURVES, WeatherDraws, try_draws
from wattworth.analyses.risk.run import Draws, risk_terms
from wattworth.analyses.risk.sensitivity import sensitivity
from wattworth.analyses.risk.settings import Risk
from wattworth.analyses.risk.weather_years import WeatherYears
from wattworth.analyses.settings import Analyses, Scenario
from wattworth.analyses.sizing.charts import sizing_charts
from wattworth.analyses.sizing.range_ends import RangeEnds
from wattworth.analyses.sizing.run import TriedDesigns, excess, try_designs
from wattworth.analyses.sizing.settings import Limits
from wattworth.analyses.solve.run import Search
from wattworth.analyses.steps import DesignStep, Step, steps_of
from wattworth.core.catalogue import FINANCE_METRICS, PROJECT_IRR, PROJECT_PAYBACK, valued
from wattworth.core.charts import Chart, HeatMap
from wattworth.core.errors import InputError, Problem
from wattworth.core.estimates import OF_THE_WHOLE_LEDGER
from wattworth.core.result import ENERGY_ONLY, Metric, Result, is_valued
from wattworth.core.schedule import ZERO
from wattworth.core.settings import Role, lookup
from wattworth.core.storage import codec
from wattworth.core.text import Note, say, sentences
from wattworth.engine.evaluation import Evaluator
from wattworth.scenario.merge import assign
from wattworth.scenario.structure import declared, schedule_of, written_at
from wattworth.scenario.variants import Variants

_CHOICE, _DESIGNS = "choice", "designs"


def analyse(scenario: Scenario, scratch: Path, evaluator: Evaluator) -> Result:
    """All the steps and the conclusion, in this process. The tables are left in `scratch` as Parquet files."""
    folders: list[Path] = []
    for position, step in enumerate(steps_of(scenario)):
        (folder := scratch / str(position)).mkdir()
        run_step(step, [folders[earlier] for earlier in step.after], folder, evaluator)
        folders.append(folder)
    return conclude(scenario, folders, scratch, evaluator)


def run_step(step: Step, earlier: Sequence[Path], folder: Path, evaluator: Evaluator) -> None:
    """Write one step's files into `folder`. `earlier` holds the folders of the steps in `step.after`."""
    if isinstance(step, DesignStep):
        try_designs(step.base, step.grid, range(step.first, step.stop), evaluator).save(folder)
        (folder / _DESIGNS).touch()
        return
    chosen: Mapping[str, float] | None = {}
    if step.choosing:
        chosen = _chosen(_choose(step.base, step.choosing, earlier, None, evaluator))
        codec.save(folder / _CHOICE, chosen)
    elif earlier:
        chosen = codec.load(earlier[0] / _CHOICE)
    if chosen is not None:
        try_draws(step.base.with_values(chosen), step.risk, range(step.first, step.stop), folder, evaluator)


def conclude(scenario: Scenario, steps: Sequence[Path], folder: Path, evaluator: Evaluator) -> Result:
    """The scenario's result, from the folders of all its steps. Parquet files left in `folder` are published."""
    base = scenario.variants()
    design_steps = [step for step in steps if (step / _DESIGNS).exists()]
    findings = _choose(base, scenario, design_steps, folder, evaluator)
    if (chosen := _chosen(findings)) is None:
        return _unanswered(scenario, base, findings)
    base = base.with_values(chosen)
    planned = evaluator.one(base.project)
    if is_valued(planned.ledger):
        findings = [replace(each, charts=tuple(map(_marked_as_valued, each.charts))) for each in findings]
    findings.append(Finding(notes=(*_flattered_by_a_loan(scenario, planned), *_met_only_at_first(scenario, planned))))
    if scenario.risk:
        findings.append(_assess(base, scenario.risk, planned, steps[len(design_steps) :], folder, evaluator))
    if scenario.sensitivity:
        findings.append(sensitivity(base, scenario.sensitivity, planned, folder, evaluator))
    return _with(planned, [*findings, Finding(notes=(*_lost_inflation(scenario), *_beside_an_offer(scenario)))])


def _choose(
    base: Variants, asked: Analyses, steps: Sequence[Path], folder: Path | None, evaluator: Evaluator
) -> list[Finding]:
    """What sizing and solving find, up to the first that fails. With a folder, also tables, charts and remarks."""
    findings = []
    if asked.sizing:
        designs = TriedDesigns(base, asked.sizing, Batches(steps))
        findings.append(designs.finding())
        if folder:
            designs.write_table(folder)
            findings[-1] = replace(findings[-1], charts=tuple(sizing_charts(designs)))
            if designs.best is not None:
                findings[-1] = RangeEnds(designs, designs.best, evaluator).explained(findings[-1])
    if asked.solve and (chosen := _chosen(findings)) is not None:
        sized = base.with_values(chosen)
        search = Search.run(sized, asked.solve, evaluator)
        findings.append(replace(search.finding(sized, evaluator), charts=search.charts()))
        if folder:
            search.write_table(folder, base.project.currency or "")
    return findings


def _chosen(findings: Sequence[Finding]) -> dict[str, float] | None:
    if any(finding.failure for finding in findings):
        return None
    return {key: value for finding in findings for key, value in finding.values.items()}


def _marked_as_valued(chart: Chart) -> Chart:
    """A search may go by a figure that is not cash, and its chart then says so."""
    axes = (chart.y, *(layer.scale for layer in chart.layers if isinstance(layer, HeatMap)))
    labels = {term.label for term in FINANCE_METRICS if term.name in OF_THE_WHOLE_LEDGER}
    return replace(chart, title=valued(chart.title)) if any(axis.label in labels for axis in axes) else chart


def _flattered_by_a_loan(asked: Analyses, planned: Result) -> Iterator[Note]:
    """A search that goes by the owner's payback or return favours whatever is borrowed."""
    for name in dict.fromkeys(asked.named_metrics().values()) if planned.has_loan else ():
        for own in (PROJECT_IRR, PROJECT_PAYBACK):
            if not name.startswith(("project_", "full_")) and name.endswith(own.name.removeprefix("project_")):
                text = say(
                    "{metric} is that of the owner's money, which a loan flatters. To judge the project, use {other}.",
                    metric=name,
                    other=own.name,
                )
                yield warning(text)


def _met_only_at_first(asked: Analyses, planned: Result) -> Iterator[Note]:
    """A limit on a metric of the first year says nothing of a faded battery, or of a worse year of outages."""
    for worst in planned.metrics.values():
        limits = asked.sizing.require.get(worst.term.worst_of) if asked.sizing else None
        if limits and limits.max is not None and excess(np.array([worst.value]), Limits(max=limits.max))[0]:
            text = say(
                "The design meets the limit of {limit} on {metric} in year 1, but not in every year: it reaches "
                "{value}. To hold it throughout, put the limit on {other}.",
                limit=figure(limits.max),
                metric=worst.term.worst_of,
                value=figure(worst.value or 0),
                other=worst.term.name,
            )
            yield warning(text)


def _assess(
    base: Variants, risk: Risk, planned: Result, steps: Sequence[Path], folder: Path, evaluator: Evaluator
) -> Finding:
    if not (steps[0] / CURVES).exists():
        fix = "Add vary: {KEY: {uniform: [LOW, HIGH]}}, or give several years of weather."
        raise InputError(Problem("has nothing to draw, since there is one year of weather.", fix, "risk"))
    weather = WeatherDraws.of(base, risk, evaluator)
    draws = Draws(base, risk, weather, WeatherYears.of(base, risk, weather, evaluator), Batches(steps), planned)
    finding = draws.finding()
    draws.write_table(folder)
    return replace(finding, charts=(*fan_chart(draws), *variance_chart(draws, folder))) if draws.is_usable else finding


def _unanswered(scenario: Scenario, base: Variants, findings: Sequence[Finding]) -> Result:
    """Every metric that an answer would have had, as null. A size that was chosen on the way is no answer either."""
    *earlier, failed = findings
    reason = failed.failure
    if reason and (sized := _chosen(earlier)):
        reason = sentences(reason, say("The search was made with {design}.", design=values_text(sized)))
    terms = {term.name: term for term in (*failed.unanswered, *map(base.term, sorted(scenario.chosen_keys)))}
    terms |= {term.name: term for term in risk_terms(terms) if scenario.risk}
    metrics = {name: Metric(term, None, reason) for name, term in terms.items()}
    result = Result(scenario.kind or ENERGY_ONLY, scenario.currency or "", scenario.start_year, metrics)
    return _with(result, [replace(finding, metrics=()) for finding in findings])


def _with(result: Result, findings: Sequence[Finding]) -> Result:
    return replace(
        result,
        metrics={**result.metrics, **{metric.term.name: metric for each in findings for metric in each.metrics}},
        charts=(*(chart for each in findings for chart in each.charts), *result.charts),
        notes=(*(note for each in findings for note in each.notes), *result.notes),
    )


def _lost_inflation(scenario: Scenario) -> Iterator[Note]:
    """Giving a plain cost a growth of its own makes a schedule of it, which inflation then leaves alone."""
    if lookup(scenario, "model.inflation_rate") in (None, ZERO):
        return
    base = scenario.variants().written
    for key in dict.fromkeys(varied.key for varied in scenario.varied()):
        whole = schedule_of(base, key)
        is_cost = declared(scenario.kind, whole).role & (Role.PURCHASE | Role.UPKEEP) and not whole.startswith("model.")
        is_plain = is_cost and key != whole and getattr(lookup(scenario, whole), "plain", False)
        if is_plain and not written_at(assign(base, {key: 1.0}), f"{whole}.plain"):
            yield warning(say("Inflation does not apply to {whole} while {key} is varied.", whole=whole, key=key))


def _beside_an_offer(scenario: Scenario) -> Iterator[Note]:
    for key in dict.fromkeys(varied.key for varied in scenario.varied() if scenario.offer):
        if Role.PURCHASE in declared(scenario.kind, key).role and not key.startswith("offer."):
            text = say(
                "The offer fixes what is paid at the start, so {key} moves only upkeep, replacement and salvage.\n"
                "To vary that price, vary offer.price.scale or an item's unit_price.",
                key=key,
            )
            yield warning(text)
