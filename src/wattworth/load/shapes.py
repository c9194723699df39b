"""How a total is spread over the hours of the day, and met exactly whatever the length of each day."""

import calendar
from typing import Annotated, Any, TypeAlias

import numpy as np
from pydantic import PlainSerializer, PlainValidator

from wattworth.core.arrays import Flags, Floats, Ints
from wattworth.core.calendar.timeline import Timeline, season_of
from wattworth.core.errors import InputError, Problem, refuse
from wattworth.core.quantities import Listed, Number
from wattworth.core.settings import Settings, setting
from wattworth.core.text import MONTHS, say

HOUSEHOLD = (
    0.65, 0.55, 0.5, 0.5, 0.5, 0.6, 0.85, 1.15, 1.1, 1.0, 0.95, 0.95,
    1.0, 0.95, 0.9, 0.95, 1.1, 1.35, 1.6, 1.7, 1.65, 1.5, 1.15, 0.85,
)  # fmt: skip
"""An assumed day, not a measured one: a night trough, a small morning peak and a large evening one."""

_HOURLY = Listed(Number(0, 1e9), 24, "one for each clock hour from midnight")
_Weights: TypeAlias = Annotated[tuple[float, ...], _HOURLY]


class SeasonalShape(Settings):
    """24 weights for each season. South of the equator, winter is June to August."""

    winter: _Weights = setting(say("winter"))
    """December to February."""
    spring: _Weights = setting(say("spring"))
    """March to May."""
    summer: _Weights = setting(say("summer"))
    """June to August."""
    autumn: _Weights = setting(say("autumn"))
    """September to November."""


def _read(written: Any) -> tuple[float, ...] | SeasonalShape:
    seasonal = isinstance(written, dict | SeasonalShape)
    shape = SeasonalShape.model_validate(written) if seasonal else _HOURLY.parse(written)
    if not any(map(any, _by_season(shape))):
        refuse(Problem("is zero in every hour.", "Give some hour a weight above zero."))
    return shape


def _dump(shape: tuple[float, ...] | SeasonalShape) -> Any:
    return shape.dump() if isinstance(shape, SeasonalShape) else list(shape)


DailyShape: TypeAlias = Annotated[
    tuple[float, ...] | SeasonalShape,
    PlainValidator(_read, json_schema_input_type=_Weights | SeasonalShape),
    PlainSerializer(_dump),
]


def _by_season(shape: DailyShape) -> tuple[tuple[float, ...], ...]:
    return (
        (shape.winter, shape.spring, shape.summer, shape.autumn) if isinstance(shape, SeasonalShape) else (shape,) * 4
    )


def weights_on(timeline: Timeline, shape: DailyShape, southern: bool) -> Floats:
    """The weight of each step, by its local clock hour and season."""
    season = season_of(timeline.month, southern)
    return np.asarray(np.array(_by_season(shape), dtype=np.float64)[season, timeline.hour])


def meet_yearly(pattern: Floats, total_kwh: float, timeline: Timeline) -> Floats:
    """Each year of the timeline gets the total. The pattern is above zero somewhere in every year."""
    year = _year_of_step(timeline)
    return np.asarray(pattern * total_kwh / (np.bincount(year, pattern)[year] * timeline.step_hours))


def meet_monthly(
    pattern: Floats, totals_kwh: Floats, timeline: Timeline, key: str, fix: str, critical_kw: Floats | None = None
) -> Floats:
    """Each month of each year gets its total, of which `critical_kw` is a part that is not scaled.

    A total with no pattern to follow is a fault of `key`.
    """
    if pattern.ndim > 1:
        return np.array([meet_monthly(row, totals_kwh, timeline, key, fix, critical_kw) for row in pattern])
    month = _month_of_step(timeline)
    wanted = np.tile(totals_kwh, timeline.year_count)
    if critical_kw is not None:
        taken = np.bincount(month, critical_kw) * timeline.step_hours
        if (over := np.flatnonzero(taken > wanted * (1 + 1e-9))).size:
            name, first = calendar.month_name[over[0] % 12 + 1], over[0]
            what = f"gives {wanted[first]:,.6g} kWh for {name}, but the critical appliances take {taken[first]:,.6g}."
            raise InputError(Problem(what, "Check their rated_kw, hours and use_fraction.", key))
        wanted = np.where(wanted - taken > 1e-9 * wanted, wanted - taken, 0.0)
    found = np.bincount(month, pattern) * timeline.step_hours
    if (empty := np.flatnonzero((found <= 0) & (wanted > 0))).size:
        name = calendar.month_name[empty[0] % 12 + 1]
        beyond = " beyond the critical appliances" if critical_kw is not None and critical_kw.any() else ""
        what = f"puts {wanted[empty[0]]:,.6g} kWh in {name}{beyond}, but no hour takes any."
        raise InputError(Problem(what, fix, key))
    scaled = pattern * np.divide(wanted, found, out=np.zeros_like(found), where=found > 0)[month]
    return np.asarray(scaled if critical_kw is None else scaled + critical_kw)


def less_by_month(whole_kw: Floats, part_kw: Floats, zone: Flags, timeline: Timeline) -> Floats:
    """A load in its own shape, less the energy of the appliances in it, in each month within and outside a zone."""
    group = 2 * _month_of_step(timeline) + zone
    whole, part = (np.bincount(group, each) * timeline.step_hours for each in (whole_kw, part_kw))
    if (over := np.flatnonzero(part > whole * (1 + 1e-9))).size:
        month, taken, total = over[0] // 2 % 12, part[over[0]], whole[over[0]]
        when = calendar.month_name[month + 1] + (" by day", " at night")[over[0] % 2] * bool(zone.any())
        what = f"take {taken:,.6g} kWh in {when}, but the load that includes them has only {total:,.6g}."
        plain = say(
            "{month}: these take {taken:,.0f} kWh, but only {total:,.0f} kWh were used. Check their power and hours.",
            month=MONTHS[month],
            taken=taken,
            total=total,
        )
        raise InputError(Problem(what, "Check their rated_kw, hours and use_fraction.", "load.appliances", plain=plain))
    return np.asarray(
        whole_kw * np.maximum(1 - np.divide(part, whole, out=np.zeros_like(part), where=whole > 0), 0)[group]
    )


def mean_over(values: Floats, timeline: Timeline, period: str) -> Floats:
    """In each step, the mean of its local `day` or `month`."""
    group = timeline.day if period == "day" else _month_of_step(timeline)
    return np.asarray((np.bincount(group, values) / np.bincount(group))[group])


def meet_means(pattern: Floats, flat_kw: Floats, timeline: Timeline, period: str) -> Floats:
    """Each day or month gets the energy that it has in `flat_kw`, which may have a row for each project year."""
    if not (level := mean_over(pattern, timeline, period)).all():
        raise InputError(
            Problem("is zero all day in one season.", "Give some hour a weight above zero.", "load.daily_shape")
        )
    return np.asarray(pattern / level * np.apply_along_axis(mean_over, -1, flat_kw, timeline, period))


def _year_of_step(timeline: Timeline) -> Ints:
    return np.repeat(np.arange(timeline.year_count), np.diff(timeline.year_starts))


def _month_of_step(timeline: Timeline) -> Ints:
    return _year_of_step(timeline) * 12 + timeline.month - 1
