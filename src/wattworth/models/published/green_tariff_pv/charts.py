"""The paper's five figures."""

from dataclasses import replace

import numpy as np

from wattworth.core.arrays import Floats, Ints
from wattworth.core.calendar.timeline import Timeline
from wattworth.core.charts import MONTH_AXIS, YEAR_AXIS, Axis, Bars, Chart, Layer, Level, Line, Points
from wattworth.core.text import MONTHS, Label, say
from wattworth.models.case import Case
from wattworth.models.published.green_tariff_pv import equations
from wattworth.models.published.green_tariff_pv.equations import PvPlant
from wattworth.models.published.green_tariff_pv.settings import GreenTariffSettings
from wattworth.models.yields import face_shares, load_kw, pv_kw_per_kw

_HOUR_AXIS = Axis(say("Local clock"), "h", tuple((float(hour), str(hour)) for hour in range(0, 25, 3)))
_MID_HOURS = np.linspace(0.5, 23.5, 24)
_SEASONS = (say("Dec to Feb"), say("Mar to May"), say("Jun to Aug"), say("Sep to Nov"))
_YEARS_LATER = (0, 2, 4, 6)


def charts(settings: GreenTariffSettings, case: Case, plant: PvPlant) -> tuple[Chart, ...]:
    """A measured PV profile has no irradiance to draw, and a plant may have no load."""
    return (
        _cumulative_profit(settings, case, plant),
        _profit_by_size(settings, case, plant),
        _daily_generation(case, plant),
        *([_irradiation(case)] if case.energy.irradiance else []),
        *([_seasonal_load(case)] if case.energy.load else []),
    )


def _cumulative_profit(settings: GreenTariffSettings, case: Case, plant: PvPlant) -> Chart:
    outlooks: list[tuple[Label, GreenTariffSettings]] = [
        (name, settings.model_copy(update={"green_price_per_kwh": price})) for name, price in settings.outlooks.items()
    ]
    if settings.green_price_per_kwh not in settings.outlooks.values():
        outlooks.insert(0, (say("This scenario"), settings))
    years = np.arange(case.horizon.years + 1.0)
    lines = (
        Line(name, years, np.sum(list(equations.ledger(outlook, case.horizon, plant).values()), axis=0).cumsum())
        for name, outlook in outlooks
    )
    title = say("Cumulative profit by outlook for the feed-in tariff")
    return Chart("cumulative_profit", title, YEAR_AXIS, Axis(say("Profit"), "currency"), (*lines, Level("", 0)))


def _profit_by_size(settings: GreenTariffSettings, case: Case, plant: PvPlant) -> Chart:
    horizon = replace(case.horizon, years=_YEARS_LATER[-1] + 1)
    schedules = (settings.green_price_per_kwh, settings.retail_price_per_kwh, settings.module_price_per_kw)
    # A price that is locked at commissioning is locked at another value for a plant that is built later.
    prices = np.array([horizon.over(replace(schedule, fixed_at=None))[1:] for schedule in schedules]).T
    sizes = np.linspace(0, 1.25 * (plant.dc_kw or 8), 51)
    exported, _, billed = np.array([plant.first_year.totals(size) for size in sizes]).T
    lines: dict[tuple[float, ...], Line] = {}
    for later in _YEARS_LATER:
        green, retail, module = prices[later]
        cost = sizes * equations.annualised_cost_per_kw(settings, module, plant.present_worth_factor)
        line = Line(str(horizon.start_year + later), sizes, exported * green - billed * retail - cost)
        lines.setdefault((green, retail, module), line)
    own = np.array([plant.dc_kw])
    this = Points(say("This scenario"), own, np.interp(own, sizes, next(iter(lines.values())).y), highlight=True)
    title = say("Annual profit by size and year of installation")
    layers: tuple[Layer, ...] = (*lines.values(), this, Level("", 0))
    return Chart("profit_by_size", title, Axis(say("Size"), "kW"), Axis(say("Annual profit"), "currency"), layers)


def _daily_generation(case: Case, plant: PvPlant) -> Chart:
    timeline, months = case.energy.timeline, np.arange(1.0, 13)
    days = timeline.monthly_totals(np.ones(len(timeline))) / 24
    layers = (
        Bars(say("PV"), months, timeline.monthly_totals(plant.dc_kw * pv_kw_per_kw(case)) / days),
        *([Bars(say("Load"), months, timeline.monthly_totals(load_kw(case)) / days)] if case.energy.load else []),
    )
    return Chart("daily_generation", say("Energy of an average day"), MONTH_AXIS, Axis(say("Energy"), "kWh"), layers)


def _irradiation(case: Case) -> Chart:
    timeline, faces = case.energy.timeline, case.energy.irradiance
    on_modules = np.sum([share * faces[name].columns["poa_w_m2"] for name, share in face_shares(case).items()], axis=0)
    days = _average_days(timeline, on_modules, timeline.month - 1)
    lines = tuple(Line(month, _MID_HOURS, day) for month, day in zip(MONTHS, days, strict=True))
    title = say("Sunlight on the modules on each month's average day")
    return Chart("irradiation_by_hour", title, _HOUR_AXIS, Axis(say("Irradiance"), "W/m2"), lines)


def _seasonal_load(case: Case) -> Chart:
    timeline = case.energy.timeline
    days = _average_days(timeline, load_kw(case), timeline.month % 12 // 3)
    lines = tuple(Line(season, _MID_HOURS, day) for season, day in zip(_SEASONS, days, strict=True))
    return Chart("seasonal_load", say("Load on each season's average day"), _HOUR_AXIS, Axis(say("Load"), "kW"), lines)


def _average_days(timeline: Timeline, series: Floats, group: Ints) -> Floats:
    """The first year's mean in each clock hour, with a row for each group of steps."""
    cell = (group * 24 + timeline.hour)[timeline.steps(0)]
    return np.asarray(np.bincount(cell, timeline.replay(series)) / np.bincount(cell)).reshape(-1, 24)
