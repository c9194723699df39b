"""The load stage: the demand for electricity, and the heat that a building needs with what its source takes."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wattworth.core.arrays import Floats
from wattworth.core.calendar.clock import month_flags, weekday_flags
from wattworth.core.calendar.timeline import Signals, Timeline
from wattworth.core.errors import InputError, Problem
from wattworth.core.text import Note, say
from wattworth.load.heating_settings import CopSettings, HeatDemand, Heater, HeatingRequest, cop_at
from wattworth.load.settings import SHAPING, LoadRequest, LoadSettings
from wattworth.load.shapes import (
    HOUSEHOLD,
    SeasonalShape,
    less_by_month,
    meet_means,
    meet_monthly,
    meet_yearly,
    weights_on,
)
from wattworth.weather.record import Weather

_BACKUP_WORTH_A_WARNING = 0.05

_NOTABLE_RESCALING = 0.1


@dataclass(frozen=True)
class HeaterIntake:
    """What a source takes, in kW. `backup_kw` is the part of its electricity that resistance heaters turn to heat."""

    electricity_kw: Floats
    fuel_kw: Floats
    backup_kw: Floats


def heating_signals(request: HeatingRequest, origin: Signals) -> Signals:
    """The demand, and the electricity and fuel of the source and of what it replaces."""
    air_degc = Weather(origin).need("temperature_degc")
    heat = heat_demand_kw(request, air_degc, origin.timeline)
    columns = {"heat_kw": heat, "cop": _heat_per_input(request.source, air_degc)}
    columns["heating_kw"] = columns["heating_fuel_kwh"] = np.zeros_like(heat)
    notes = []
    for prefix, key, heater in (("", "source", request.source), ("baseline_", "replaces", request.replaces)):
        if heater is None:
            continue
        taken = supply(heater, heat, air_degc)
        columns |= {f"{prefix}heating_kw": taken.electricity_kw, f"{prefix}heating_fuel_kwh": taken.fuel_kw}
        if heater.kind != "resistance" and taken.backup_kw.sum() > _BACKUP_WORTH_A_WARNING * heat.sum():
            warning = say(
                "Resistance heaters give {share:.0%} of the heat, which {key} cannot. The peak need is {peak:.1f} kW.",
                share=taken.backup_kw.sum() / heat.sum(),
                key=f"heating.{key}",
                peak=heat.max(),
            )
            notes.append(Note("warning", warning))
    return Signals(origin.timeline, columns, notes=tuple(notes))


def heat_demand_kw(demand: HeatDemand, air_degc: Floats, timeline: Timeline) -> Floats:
    """Heat loss times degrees below the base temperature. A yearly need is met by the mean of the years."""
    kelvins = np.maximum(demand.base_temperature_degc - air_degc, 0) * month_flags(demand.months)[timeline.month - 1]
    if not demand.annual_kwh:
        return np.asarray(kelvins * (demand.heat_loss_w_per_k or 0.0) / 1000)
    if not kelvins.any():
        what = f"cannot be met, since the air is never below {demand.base_temperature_degc:g} °C while heating is on."
        raise InputError(Problem(what, "Check the weather, base_temperature_degc and months.", "heating.annual_kwh"))
    degree_hours_a_year = kelvins.sum() * timeline.step_hours / timeline.year_count
    return np.asarray(kelvins * demand.annual_kwh / degree_hours_a_year)


def supply(heater: Heater, heat_kw: Floats, air_degc: Floats) -> HeaterIntake:
    """The source gives what it can, and resistance heaters the rest, so the house is always warm."""
    own = heat_kw if heater.capacity_kw is None else np.minimum(heat_kw, heater.capacity_kw)
    if heater.kind == "heat_pump":
        own = np.where(air_degc < heater.min_air_degc, 0.0, own)
    backup, taken = heat_kw - own, own / _heat_per_input(heater, air_degc)
    if heater.kind == "boiler":
        return HeaterIntake(backup + (heater.pump_kw or 0.0) * (own > 0), taken, backup)
    return HeaterIntake(taken + backup, np.zeros_like(heat_kw), backup)


def _heat_per_input(heater: Heater | None, air_degc: Floats) -> Floats:
    if heater is None or heater.kind == "heat_pump":
        return cop_at(heater or CopSettings(), air_degc)
    return np.full_like(air_degc, heater.efficiency if heater.kind == "boiler" else 1.0)


def compute(request: LoadRequest, origin: Signals, **outputs: Signals) -> Signals:
    """`load_kw`, with electric heating, and the heating's own columns. `outputs` are those of `request.plant`.

    For a load that was measured under outages, `measured_kw` has the totals that the meter counted, and `exact_kw`
    is the part of the load, but for heating, that no total may scale.
    """
    timeline = origin.timeline
    load_kw = np.zeros(len(timeline))
    notes: tuple[Note, ...] = ()
    measured, facts = {}, {}
    if request.load is not None:
        base_kw, notes, is_whole, is_by_step = _base_load(request.load, request, origin, outputs)
        load_kw, exact_kw = _with_uses(_without_appliances(base_kw, request.load, timeline), request.load, timeline)
        notes += _overruled_total(request.load, base_kw, load_kw, timeline)
        notes += _overruled_night(request.load, load_kw, timeline)
        notes += tuple(_hidden_by_the_meter(request.load, () if is_whole else request.existing))
        if request.load.measured_under_outages:
            measured = {"measured_kw": _as_measured(request.load, base_kw, load_kw, timeline), "exact_kw": exact_kw}
            facts = {"measured_by_step": float(is_by_step)}
    if request.heating is None:
        return Signals(timeline, {"load_kw": load_kw, **measured}, facts=facts, notes=notes)
    heating = heating_signals(request.heating, origin)
    columns = {"load_kw": load_kw + heating.columns["heating_kw"], **heating.columns, **measured}
    return Signals(timeline, columns, facts=facts, notes=notes + heating.notes)


class _BaseLoad(NamedTuple):
    load_kw: Floats
    notes: tuple[Note, ...] = ()
    is_whole: bool = False
    """Whether its file's format says that it is the whole consumption."""
    is_by_step: bool = False
    """Whether a file gives the day's course."""


def _base_load(load: LoadSettings, request: LoadRequest, origin: Signals, outputs: Mapping[str, Signals]) -> _BaseLoad:
    timeline = origin.timeline
    if (series := load.series()) is not None:
        # The reader brings pandas, which a described load need not wait for.
        from wattworth.load.behind_meter import metered_load

        read = metered_load(series, request, timeline, outputs)
        is_whole = read.measures == "consumption" and load.scale_to is None
        if read.totals:
            weights, notes = _daily_weights(load, origin)
            return _BaseLoad(meet_means(weights, read.values, timeline, read.totals), (*read.notes, *notes), is_whole)
        for key in load.changed(*SHAPING):
            what = f"is not read, since {series.file.name} gives the day's course itself."
            plain = say("The meter's file gives the hours itself, so set this back.")
            raise InputError(Problem(what, "Remove it.", f"load.{key}", plain=plain))
        return _BaseLoad(read.values, read.notes, is_whole, is_by_step=True)
    if load.annual_kwh is None and load.monthly_kwh is None:
        return _BaseLoad(np.full(len(timeline), load.constant_kw or 0.0))
    weights, notes = _daily_weights(load, origin)
    if load.annual_kwh is not None:
        return _BaseLoad(meet_yearly(weights, load.annual_kwh, timeline), notes)
    return _BaseLoad(_from_bills(load, weights, timeline), notes)


def _daily_weights(load: LoadSettings, origin: Signals) -> tuple[Floats, tuple[Note, ...]]:
    southern = float(origin.facts.get("latitude_deg", 0.0)) < 0
    notes = () if load.daily_shape else (Note("guess", say("The load follows an assumed household day.")),)
    if isinstance(load.daily_shape, SeasonalShape) and "latitude_deg" not in origin.facts:
        notes = (Note("warning", say("The site has no latitude, so the load's seasons are the northern ones.")),)
    by_day = np.where(weekday_flags("weekends")[origin.timeline.weekday], load.weekend_fraction, 1.0)
    return weights_on(origin.timeline, load.daily_shape or HOUSEHOLD, southern) * by_day, notes


def _from_bills(load: LoadSettings, weights: Floats, timeline: Timeline) -> Floats:
    totals = np.array(load.monthly_kwh)
    fix = "Give load.daily_shape a weight above zero in those hours."
    if load.monthly_night_kwh is None:
        return meet_monthly(weights, totals, timeline, "load.monthly_kwh", fix)
    night_totals = np.array(load.monthly_night_kwh)
    night = load.night_share(timeline)
    by_day = meet_monthly(weights * (1 - night), totals - night_totals, timeline, "load.monthly_kwh", fix)
    return by_day + meet_monthly(weights * night, night_totals, timeline, "load.monthly_night_kwh", fix)


def _without_appliances(base_kw: Floats, load: LoadSettings, timeline: Timeline) -> Floats:
    """The rest of a base load that includes them. A load that is fitted to its totals needs no such step."""
    if not (load.includes_appliances and load.appliances) or load.measured_under_outages or load.scale_to:
        return base_kw
    listed_kw = np.sum([each.power_kw(timeline) for each in load.appliances.values()], axis=0)
    zone = load.night_share(timeline) > 0.5 if load.monthly_night_kwh else np.zeros(len(timeline), dtype=bool)
    return np.asarray(np.apply_along_axis(less_by_month, -1, base_kw, listed_kw, zone, timeline))


def _with_uses(base_kw: Floats, load: LoadSettings, timeline: Timeline) -> tuple[Floats, Floats]:
    """The whole load, and the listed uses in it that keep their power. Under `scale_to` only critical ones do."""
    uses = [(each.power_kw(timeline), each.critical) for each in load.appliances.values()]
    uses += [(load.hot_water.power_kw(timeline), False)] if load.hot_water else []
    nothing = np.zeros(len(timeline))
    if load.scale_to is None:
        return sum((power for power, _ in uses), base_kw), sum((power for power, _ in uses), nothing)
    critical_kw = sum((power for power, is_critical in uses if is_critical), nothing)
    rest_kw = sum((power for power, is_critical in uses if not is_critical), base_kw)
    fix = "Add a load that runs in that month, such as constant_kw."
    return meet_monthly(rest_kw, np.array(load.scale_to), timeline, "load.scale_to", fix, critical_kw), critical_kw


def _as_measured(load: LoadSettings, base_kw: Floats, load_kw: Floats, timeline: Timeline) -> Floats:
    """`scale_to` gives the months, and two-zone bills still give the night's share of each."""
    if load.scale_to is None:
        return base_kw
    if load.monthly_night_kwh is None:
        return load_kw
    fix = "Give load.monthly_kwh a total for that month."
    return meet_monthly(base_kw, np.array(load.scale_to), timeline, "load.scale_to", fix)


def _overruled_night(load: LoadSettings, load_kw: Floats, timeline: Timeline) -> tuple[Note, ...]:
    """`scale_to` keeps the months' totals, but listed uses move them between the zones."""
    if load.scale_to is None or load.monthly_night_kwh is None or load.measured_under_outages:
        return ()
    stated, used = sum(load.monthly_night_kwh), timeline.total(load_kw * load.night_share(timeline))
    if abs(used - stated) <= _NOTABLE_RESCALING * stated:
        return ()
    text = say(
        "load.scale_to turns the night's {stated:,.0f} kWh a year into {used:,.0f} kWh.\n"
        "To keep both zones, leave it out, and take the listed uses off the bills.",
        stated=stated,
        used=used,
    )
    return (Note("warning", text),)


def _hidden_by_the_meter(load: LoadSettings, existing: tuple[str, ...]) -> Iterator[Note]:
    """Bills show only what existing equipment left to be bought, and no meter shows when a battery or generator ran."""
    bills = None if load.measured_key == "file" else load.measured_key
    plants = [block for block in existing if block in ("pv", "wind")]
    if bills and plants and load.file:
        text = say(
            "load.scale_to is taken as the whole consumption. Bills behind an existing plant show only imports.\n"
            "Add what the plant supplied in each month, or set it to null."
        )
        yield Note("warning", text)
    elif bills and plants:
        text = say(
            "{key} is taken as the whole load. If it comes from bills, those show only imports, and the existing "
            "plant ({blocks}) counts twice.\n"
            "Add what it supplied, or give a meter's file with imports and exports. Once it is the whole "
            "consumption, write load.measures: consumption.",
            key=f"load.{bills}",
            blocks=", ".join(plants),
        )
        yield Note("warning", text)
    if (bills or load.file) and (others := [block for block in existing if block not in plants]):
        text = say(
            "The load cannot be recovered from a grid meter behind existing equipment ({blocks}), which then "
            "counts twice.\n"
            "Give the whole consumption, as from an inverter's portal, and write load.measures: consumption.",
            blocks=", ".join(others),
        )
        yield Note("warning", text)


def _overruled_total(load: LoadSettings, base_kw: Floats, load_kw: Floats, timeline: Timeline) -> tuple[Note, ...]:
    """An inherited `scale_to` would replace the total of a user's own meter unseen. An extended one has no total."""
    states_total = (load.file and not load.extend) or load.annual_kwh or load.monthly_kwh
    own, used = (float(each.sum()) * timeline.step_hours / timeline.year_count for each in (base_kw, load_kw))
    if load.scale_to is None or not states_total or abs(used - own) <= _NOTABLE_RESCALING * own:
        return ()
    text = say(
        "load.scale_to turns the load's own {own:,.0f} kWh a year into {used:,.0f} kWh.\n"
        "Set it to null to keep the load as it is.",
        own=own,
        used=used,
    )
    return (Note("warning", text),)
