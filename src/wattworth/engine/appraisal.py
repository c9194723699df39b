"""Run a model on a case, and add the metrics, tables and charts that every model shares."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from wattworth.core import catalogue as terms
from wattworth.core.arrays import Floats, Ints, through_construction
from wattworth.core.catalogue import Term
from wattworth.core.charts import MONTH_AXIS, YEAR_AXIS, Axis, Bars, Chart, Layer, Level, Line
from wattworth.core.noted import ExplainedValue
from wattworth.core.result import ENERGY_ONLY, Columns, DesignResults, Result, is_financed_or_valued, project_items
from wattworth.core.text import Text, say
from wattworth.finance.discounting import discount_factors
from wattworth.finance.loans import owing_at, owing_at_first
from wattworth.finance.returns import irr, payback
from wattworth.models.case import Case
from wattworth.models.contract import Detail, Outcome, model_named

_MONTHS = np.arange(1, 13)


@dataclass(frozen=True)
class _Appraised:
    results: DesignResults
    outcome: Outcome | None


def appraise_designs(case: Case, noted: bool = True, with_irr: bool = True) -> DesignResults:
    """Every design of a case. The wording of each design's notes and the search for its IRR are slow, so optional."""
    return _appraise(case, noted, with_irr).results


def appraise_one(case: Case) -> Result:
    """A single design, with its tables and charts."""
    appraised = _appraise(replace(case, is_detailed=True), noted=True, with_irr=True)
    own = appraised.outcome.detail() if appraised.outcome else Detail()
    shared = shared_detail(case, appraised.results)
    tables = {
        "hourly": {**shared.hourly, **own.hourly},
        "monthly": {**shared.monthly, **own.monthly},
        "yearly": {**shared.yearly, **own.yearly},
    }
    replaced = {chart.name for chart in own.charts}
    charts = (*own.charts, *(chart for chart in shared.charts if chart.name not in replaced))
    result = appraised.results.result(0, {name: _by_name(table) for name, table in tables.items() if table}, charts)
    return replace(result, words=own.words, workings=own.workings, line_items=own.line_items)


def _by_name(table: Mapping[Term, Floats]) -> dict[Term, Floats]:
    return dict({term.name: (term, values) for term, values in table.items()}.values())


def _appraise(case: Case, noted: bool, with_irr: bool) -> _Appraised:
    project, count = case.project, case.count
    metrics: dict[Term, float | Floats | ExplainedValue] = dict(_energy_metrics(case))
    notes = tuple(note for signals in case.energy for note in signals.notes)
    outcome, ledger, rates = None, {}, None
    if project.model is not None:
        outcome = model_named(str(project.kind)).appraise(project.model, case)
        shape = (count, case.horizon.years + outcome.construction_years + 1)
        ledger = {item: np.broadcast_to(amounts, shape) + 0.0 for item, amounts in outcome.ledger.items()}
        rates = case.discount_rates if outcome.discount_rates is None else outcome.discount_rates
        rates = np.broadcast_to(through_construction(rates, outcome.construction_years), shape)
        metrics = {
            **_finance_metrics(outcome, ledger, rates, case.horizon.currency, with_irr),
            **metrics,
            **outcome.metrics,
        }
        notes += outcome.notes
    values = {term: _values(metric, count) for term, metric in metrics.items()}
    added = outcome.metric_notes if outcome else {}
    remarks = {term.name: _remarks(metric, count, added.get(term)) for term, metric in metrics.items() if noted}
    for term, column in values.items():
        _insist_on_reasons(term, column, metrics[term])
    results = DesignResults(
        model=project.kind or ENERGY_ONLY,
        currency=project.currency or "",
        start_year=project.start_year,
        values=values,
        remarks={name: found for name, found in remarks.items() if found},
        ledger=ledger,
        discount_rates=rates,
        notes=tuple(dict.fromkeys(notes)),
        construction_years=outcome.construction_years if outcome else 0,
    )
    return _Appraised(results, outcome)


def _finance_metrics(
    outcome: Outcome, ledger: Mapping[Term, Floats], rates: Floats, currency: str, with_irr: bool
) -> dict[Term, float | Floats | ExplainedValue]:
    net, factors = sum(ledger.values(), np.zeros(rates.shape)), discount_factors(rates)

    def returns(flows: Floats) -> tuple[Floats, ExplainedValue | None, ExplainedValue]:
        return np.cumsum(flows * factors, axis=-1)[:, -1], irr(flows) if with_irr else None, payback(flows)

    npv, rate, years = owners = returns(net)
    found = {
        terms.CAPEX: outcome.capex,
        terms.NPV: npv,
        terms.IRR: rate and owing_at_first(rate, outcome.debt, currency),
        terms.PAYBACK: owing_at(years, outcome.debt, currency),
        terms.DISCOUNTED_PAYBACK: owing_at(payback(net * factors), outcome.debt, currency),
    }
    if any(item.owners_only for item in ledger):
        differs = is_financed_or_valued(ledger)
        projects = returns(sum(project_items(ledger).values(), np.zeros(rates.shape))) if differs else owners
        found |= zip(terms.PROJECT_METRICS, projects, strict=True)
    return {term: metric for term, metric in found.items() if metric is not None}


def _energy_metrics(case: Case) -> Iterator[tuple[Term, float | Floats]]:
    energy = case.energy
    if energy.origin is None:
        return
    timeline, weather = energy.timeline, energy.origin.columns
    first_years: Ints = case.replayed()[0]

    def first_year_total(power: Floats) -> Floats:
        first_row = np.atleast_2d(power)[0]
        return np.array([timeline.total(first_row, year) for year in range(timeline.year_count)])[first_years]

    if "ghi_w_m2" in weather:
        yield terms.GHI, first_year_total(weather["ghi_w_m2"]) / 1000
    if "temperature_degc" in weather:
        hours = np.diff(timeline.year_starts)[first_years] * timeline.step_hours
        yield terms.MEAN_TEMPERATURE, first_year_total(weather["temperature_degc"]) / hours
    if energy.pv:
        sizes = case.pv_kw()
        yield terms.PV, sum(sizes[name] * first_year_total(pv.columns["kw_per_kw"]) for name, pv in energy.pv.items())
    if energy.wind:
        yield terms.WIND, case.wind_kw() * first_year_total(energy.wind.columns["kw_per_kw"])
    if energy.load:
        yield terms.LOAD, first_year_total(energy.load.columns["load_kw"])
        if "heat_kw" in energy.load.columns:
            yield terms.HEAT, first_year_total(energy.load.columns["heat_kw"])


def _values(metric: float | Floats | ExplainedValue, count: int) -> Floats:
    values = metric.value if isinstance(metric, ExplainedValue) else metric
    return np.broadcast_to(np.asarray(values, dtype=np.float64), (count,)) + 0.0


def _remarks(metric: float | Floats | ExplainedValue, count: int, added: Text | None) -> dict[int, Text]:
    if not isinstance(metric, ExplainedValue):
        return dict.fromkeys(range(count), added) if added else {}
    if added:
        metric = metric.with_notes(lambda _: added)
    shared = np.size(metric.value) == 1
    found = ((design, metric.note(0 if shared else design)) for design in range(count))
    return {design: note for design, note in found if note}


def _insist_on_reasons(term: Term, values: Floats, metric: float | Floats | ExplainedValue) -> None:
    """A model that overflows or divides by zero has a fault, which must not pass for a result."""
    if not (np.isfinite(values) | (np.isnan(values) & isinstance(metric, ExplainedValue))).all():
        raise ArithmeticError(f"{term.name} is not a finite number, and the model gives no reason.")


_ENERGY_OF = {
    terms.PV_POWER: terms.PV,
    terms.WIND_POWER: terms.WIND,
    terms.LOAD_POWER: terms.LOAD,
    terms.HEAT_POWER: terms.HEAT,
}


def shared_detail(case: Case, results: DesignResults) -> Detail:
    """The first year's series and months where there are any, and the ledger by year where there is one."""
    hourly, monthly = _first_year(case) if case.energy.origin else ({}, {})
    yearly = _yearly(results) if results.discount_rates is not None else {}
    charts = (*_energy_chart(monthly), *_cash_flow_chart(yearly, {item: yearly[item] for item in results.ledger}))
    return Detail(charts, hourly, monthly, yearly)


def _series(case: Case) -> dict[Term, Floats]:
    energy, system = case.energy, case.system()
    replay = energy.timeline.replay
    given = {**(energy.origin.columns if energy.origin else {}), **(energy.load.columns if energy.load else {})}
    series = {term: replay(given[term.name]) for term in (terms.GHI_POWER, terms.TEMPERATURE) if term.name in given}
    plants = ((terms.PV_POWER, system.pv), (terms.WIND_POWER, system.wind))
    series |= {term: plant.first_year_kw(energy.timeline) for term, plant in plants if plant.output}
    return series | {
        term: replay(given[term.name]) for term in (terms.LOAD_POWER, terms.HEAT_POWER) if term.name in given
    }


def _first_year(case: Case) -> tuple[Columns, Columns]:
    timeline, series = case.energy.timeline, _series(case)
    monthly = {total: timeline.monthly_totals(series[power]) for power, total in _ENERGY_OF.items() if power in series}
    if terms.GHI_POWER in series:
        monthly[terms.GHI] = timeline.monthly_totals(series[terms.GHI_POWER]) / 1000
    return {terms.TIME: timeline.utc[timeline.steps(0)], **series}, {terms.MONTH: _MONTHS, **monthly}


def _yearly(results: DesignResults) -> Columns:
    result = results.result(0, {}, ())
    rates = np.asarray(result.discount_rates)
    net = sum(result.ledger.values(), np.zeros(len(rates)))
    discounted = net * discount_factors(rates)
    return {
        terms.YEAR: np.arange(len(net)),
        terms.CALENDAR_YEAR: results.calendar_years,
        **result.ledger,
        terms.NET: net,
        terms.CUMULATIVE: np.cumsum(net),
        terms.DISCOUNT_RATE: rates,
        terms.DISCOUNTED: discounted,
        terms.CUMULATIVE_DISCOUNTED: np.cumsum(discounted),
    }


def _energy_chart(monthly: Columns) -> tuple[Chart, ...]:
    months = _MONTHS.astype(np.float64)
    layers = tuple(Bars(term.label, months, monthly[term]) for term in _ENERGY_OF.values() if term in monthly)
    if not layers:
        return ()
    return (Chart("monthly_energy", say("Energy by month"), MONTH_AXIS, Axis(say("Energy"), "kWh"), layers),)


def _cash_flow_chart(yearly: Columns, ledger: Mapping[Term, Floats]) -> tuple[Chart, ...]:
    if not yearly:
        return ()
    years = yearly[terms.YEAR].astype(np.float64)
    own = np.cumsum(sum(project_items(ledger).values(), np.zeros(len(years))))
    layers: tuple[Layer, ...] = (
        Bars(terms.NET.label, years, yearly[terms.NET]),
        Line(terms.CUMULATIVE.label, years, yearly[terms.CUMULATIVE]),
        Line(terms.CUMULATIVE_DISCOUNTED.label, years, yearly[terms.CUMULATIVE_DISCOUNTED]),
        *([Line(say("Cumulative in money alone, with no loan"), years, own)] if is_financed_or_valued(ledger) else []),
        Level("", 0.0),
    )
    return (Chart("cash_flow", say("Cash flow"), YEAR_AXIS, Axis(say("Amount"), "currency"), layers),)
