"""The tables and charts of a single design."""

from collections.abc import Iterator, Mapping

import numpy as np

from wattworth.core import catalogue as shared
from wattworth.core.arrays import Floats, after_construction, with_year_0
from wattworth.core.calendar.timeline import Timeline
from wattworth.core.catalogue import Term
from wattworth.core.charts import MONTH_AXIS, Area, Axis, Bars, Chart, Layer, Level, Line, Shade
from wattworth.core.text import MONTHS, Text, say
from wattworth.core.workings import Working
from wattworth.dispatch.interface import Conditions, Flows
from wattworth.dispatch.strategies import strategy_for
from wattworth.models.case import Case
from wattworth.models.contract import Detail
from wattworth.models.prosumer import terms
from wattworth.models.prosumer.backup import Backup
from wattworth.models.prosumer.basis_words import VAT, basis_words
from wattworth.models.prosumer.ledger import Books
from wattworth.models.prosumer.outage_words import outage_words
from wattworth.models.prosumer.savings import Savings
from wattworth.models.prosumer.schedules import cover_chart, schedules
from wattworth.models.prosumer.situations import Situation, Totals

_ENERGY_OF = {
    shared.LOAD_POWER: shared.LOAD,
    terms.IMPORT_POWER: shared.IMPORTED,
    terms.EXPORT_POWER: shared.EXPORTED,
    terms.CURTAILED_POWER: shared.CURTAILED,
    terms.GENERATOR_POWER: terms.GENERATOR,
    shared.UNSERVED_POWER: shared.UNSERVED,
}

_SUPPLY = (
    shared.PV_POWER, shared.WIND_POWER, terms.DISCHARGE_POWER, terms.IMPORT_POWER, terms.GENERATOR_POWER,
    shared.UNSERVED_POWER,
)  # fmt: skip
_SURPLUS = (terms.CHARGE_POWER, terms.EXPORT_POWER, terms.CURTAILED_POWER, terms.DUMPED_POWER, terms.STANDBY_POWER)
_MONTHS = np.arange(1.0, 13)
_PRICE_AXIS = Axis(say("Price"), terms.BUY_PRICE.unit)
_FIRST_DAY = 15
_MINUTE_DAYS = 1 / 1440
_VISIBLE = 1e-6


def detail(case: Case, situation: Situation, project: Totals, baseline: Totals, books: Books, backup: Backup) -> Detail:
    """The first year by step and by month, and the bills, debt and tax of every year."""
    conditions = situation.conditions
    timeline, system = conditions.timeline, conditions.system
    flows = strategy_for(system).first_year_flows(conditions)
    hourly = _hourly(flows) | dict(_prices(case, conditions))
    if case.energy.load:
        hourly[shared.LOAD_POWER] = timeline.replay(conditions.load_kw) + flows.flexible
    if conditions.flexible:
        hourly[terms.FLEXIBLE_POWER] = flows.flexible
    drawn = hourly | {
        shared.PV_POWER: system.pv.first_year_kw(timeline),
        shared.WIND_POWER: system.wind.first_year_kw(timeline),
    }
    totals = {term: timeline.monthly_totals(power) for term, power in drawn.items() if term.unit == "kW"}
    months = [(side.monthly_purchases[:, 0], side.monthly_proceeds[:, 0]) for side in (project, baseline)]
    monthly = {energy: totals[power] for power, energy in _ENERGY_OF.items() if power in totals}
    monthly |= _bill_columns(*months)
    if situation.rates and situation.rates.demand:
        monthly[terms.PEAK_IMPORT] = project.monthly_peak_kw[:, 0]
        monthly[terms.BASELINE_PEAK] = baseline.monthly_peak_kw[:, 0]
        monthly[terms.DEMAND_CHARGES] = project.monthly_demand_charges[:, 0]
    savings = Savings(books, case.horizon.currency)
    charts = (
        *([backup.lasting.chart()] if backup.meets_outages and backup.has_supply.any() else []),
        *weeks(timeline, drawn, case.is_southern),
        monthly_energy(totals),
        *monthly_bills(monthly[terms.BASELINE_BILL], monthly[terms.BILL]),
        *([cover_chart(books.debt)] if books.debt and books.debt.amount.any() else []),
        savings.chart(),
    )
    sales, workings = _sales(case, situation, project), list(schedules(books))
    by_year = _bill_columns(*((side.purchases, side.proceeds) for side in (project, baseline))) | sales
    by_year |= {shared.UNSERVED: project.yearly.unserved_kwh, terms.UNSERVED_HOURS: project.yearly.dark.hours}
    yearly = {term: after_construction(with_year_0(own), books.construction_years)[0] for term, own in by_year.items()}
    yearly |= {own.term: own.values for each in workings for own in each.columns if own.term in terms.COLUMNS}
    yearly[terms.SAVINGS_TO_DATE] = np.cumsum(savings.net_of_debt[0])
    shown = tuple(term for term in sales if term != terms.SOLD and yearly[term].any())
    if shown and not (case.project.load or case.project.heating):
        workings.append(Working(say("Sales by year"), say("Exports are those that the grid takes."), shown))
    words = outage_words(backup) | basis_words(backup.settings, case, books)
    if (project.borne_purchases != project.purchases).any():
        words = {
            **words,
            VAT: say("The bills include VAT. The owner recovers it, so the price and the cash flow leave it out."),
        }
    return Detail(charts, hourly, monthly, yearly, words, tuple(workings), tuple(books.assets.line_items()))


def _sales(case: Case, situation: Situation, project: Totals) -> dict[Term, Floats]:
    """By operating year, if there is a regime of sale."""
    if not (situation.rates and case.project.tariff and case.project.tariff.sell):
        return {}
    withheld = np.zeros_like(project.gross_proceeds)
    for sale in (sale for sale in situation.rates.sales if sale.regime):
        withheld[sale.years] = project.gross_proceeds[sale.years] * sale.tax_rate[sale.years]
    return {
        shared.EXPORTED: np.maximum(project.sold_kwh - project.yearly.sold_on_site_kwh, 0.0),
        terms.SOLD: project.paid_kwh,
        terms.GROSS_PROCEEDS: project.gross_proceeds,
        terms.TAX_WITHHELD: withheld,
    }


def _hourly(flows: Flows) -> dict[Term, Floats]:
    return {
        terms.WANTED_POWER: flows.wanted,
        terms.CHARGE_POWER: flows.charge,
        terms.DISCHARGE_POWER: flows.discharge,
        terms.IMPORT_POWER: flows.imported,
        terms.EXPORT_POWER: flows.exported,
        terms.CURTAILED_POWER: flows.curtailed,
        terms.GENERATOR_POWER: flows.generated,
        terms.DUMPED_POWER: flows.dumped,
        terms.STANDBY_POWER: flows.standby,
        shared.UNSERVED_POWER: flows.unserved,
        shared.STORED: flows.stored_kwh,
        terms.OUTAGE: flows.outage_fraction,
    }


def _prices(case: Case, conditions: Conditions) -> Iterator[tuple[Term, Floats]]:
    """Those that the first year has."""
    if (prices := conditions.prices) is None:
        return
    timeline, margins = conditions.timeline, prices.first_year().margins()

    def by_step(series: Floats | None, default: float) -> Floats:
        return np.full(timeline.steps(0).stop, default) if series is None else timeline.replay(series)

    if case.project.tariff and case.project.tariff.buy:
        energy = margins.bought_zoned_kwh.item() + margins.bought_value.item() * by_step(prices.buy.shape, 0.0)
        yield terms.BUY_PRICE, margins.bought_kwh.item() + by_step(prices.zone_factors, 1.0) * energy
    if export := prices.export_in(0):
        yield terms.SELL_PRICE, -margins.sold_kwh.item() - margins.sold_value.item() * by_step(export.price.shape, 0.0)


def _bill_columns(project: tuple[Floats, Floats], baseline: tuple[Floats, Floats]) -> dict[Term, Floats]:
    purchases, proceeds = project
    return {
        terms.PURCHASES: purchases,
        terms.PROCEEDS: proceeds,
        terms.BILL: purchases - proceeds,
        terms.BASELINE_BILL: baseline[0] - baseline[1],
    }


def _signed(flows: Mapping[Term, Floats]) -> Iterator[tuple[Text, Floats]]:
    """Supply above the axis and what the load does not take below it, so that their sum is the load."""
    for term in (*_SUPPLY, *_SURPLUS):
        if flows[term].max() > _VISIBLE:
            yield term.label, flows[term] if term in _SUPPLY else -flows[term]


def weeks(timeline: Timeline, hourly: Mapping[Term, Floats], southern: bool) -> tuple[Chart, Chart]:
    """A week in the middle of January and of July."""
    winter, summer = (7, 1) if southern else (1, 7)
    return (
        _week("winter_week", say("A winter week"), winter, timeline, hourly),
        _week("summer_week", say("A summer week"), summer, timeline, hourly),
    )


def _week(name: str, title: Text, month: int, timeline: Timeline, hourly: Mapping[Term, Floats]) -> Chart:
    first_day = timeline.day[np.argmax(timeline.month == month)] + _FIRST_DAY - 1
    steps = np.flatnonzero((timeline.day >= first_day) & (timeline.day < first_day + 7))
    week = {term: values[steps] for term, values in hourly.items()}
    edges = np.arange(len(steps) + 1) * timeline.step_hours / 24
    # Each value is a step's mean, so it is drawn level from one edge to just before the next.
    stairs = np.column_stack([edges[:-1], edges[1:] - _MINUTE_DAYS]).ravel()
    layers: list[Layer] = [*_outages(edges, week[terms.OUTAGE])]
    layers += [Area(label, stairs, np.repeat(power, 2)) for label, power in _signed(week)]
    layers.append(Line(terms.WANTED_POWER.label, stairs, np.repeat(week[terms.WANTED_POWER], 2)))
    if (flexible := week.get(terms.FLEXIBLE_POWER)) is not None:
        layers.append(Line(say("Load that is not flexible"), stairs, np.repeat(week[terms.WANTED_POWER] - flexible, 2)))
    right = Axis(shared.STORED.label, "kWh") if hourly[shared.STORED].any() else None
    if right:
        layers.append(Line(shared.STORED.label, edges[1:], week[shared.STORED], on_right_axis=True))
    prices = [term for term in (terms.BUY_PRICE, terms.SELL_PRICE) if term in hourly]
    if any(np.ptp(hourly[term]) for term in prices):
        layers += [Line(term.label, stairs, np.repeat(week[term], 2), strip=_PRICE_AXIS) for term in prices]
    ticks = tuple((float(day), say("{day} {month}", day=_FIRST_DAY + day, month=MONTHS[month - 1])) for day in range(7))
    return Chart(name, title, Axis(say("Day"), ticks=ticks), Axis(say("Power"), "kW"), tuple(layers), right)


def _outages(edges: Floats, outage_fraction: Floats) -> Iterator[Shade]:
    changes = np.flatnonzero(np.diff(outage_fraction > 0, prepend=False, append=False))
    if len(changes):
        yield Shade(terms.OUTAGE.label, edges[changes[::2]], edges[changes[1::2]])


def monthly_energy(totals: Mapping[Term, Floats]) -> Chart:
    """The same flows as in the weeks, summed by month."""
    layers: list[Layer] = [Bars(label, _MONTHS, energy, stacked=True) for label, energy in _signed(totals)]
    layers.append(Line(terms.WANTED_POWER.label, _MONTHS, totals[terms.WANTED_POWER]))
    return Chart("monthly_energy", say("Energy by month"), MONTH_AXIS, Axis(say("Energy"), "kWh"), tuple(layers))


def monthly_bills(before: Floats, after: Floats) -> Iterator[Chart]:
    """The first year's bills, if there are any. One below zero is paid to the owner."""
    if before.any() or after.any():
        layers = (Bars(say("Before"), _MONTHS, before), Bars(say("After"), _MONTHS, after), Level("", 0.0))
        yield Chart(
            "monthly_bills", say("Electricity bills by month"), MONTH_AXIS, Axis(say("Bill"), "currency"), layers
        )
