"""The load stage: the demand for electricity, with that of the heating."""

import numpy as np

from wattworth.core.arrays import Floats
from wattworth.core.calendar.clock import Window
from wattworth.core.calendar.timeline import Signals, Timeline
from wattworth.core.text import Note, say
from wattworth.load.heating import heating_signals
from wattworth.load.settings import LoadRequest, LoadSettings
from wattworth.load.shapes import HOUSEHOLD, SeasonalShape, meet_monthly, meet_yearly, weights_on

_NIGHT_ZONE = {"from": "23:00", "to": "07:00"}
_NOTABLE_RESCALING = 0.1


def compute(request: LoadRequest, origin: Signals) -> Signals:
    """`load_kw`, which includes electric heating, and the heating's own columns if there is any."""
    timeline = origin.timeline
    load_kw = np.zeros(len(timeline))
    notes: tuple[Note, ...] = ()
    if request.load is not None:
        base_kw, notes = _base_load(request.load, origin, request.start_year)
        load_kw = _with_uses(base_kw, request.load, timeline)
        notes += _overruled_total(request.load, base_kw, load_kw, timeline)
    if request.heating is None:
        return Signals(timeline, {"load_kw": load_kw}, notes=notes)
    heating = heating_signals(request.heating, origin)
    columns = {"load_kw": load_kw + heating.columns["heating_kw"], **heating.columns}
    return Signals(timeline, columns, notes=notes + heating.notes)


def _base_load(load: LoadSettings, origin: Signals, start_year: int | None) -> tuple[Floats, tuple[Note, ...]]:
    timeline = origin.timeline
    if (series := load.series()) is not None:
        # The reader brings pandas, which a described load need not wait for.
        from wattworth.files.series.reader import read_series

        metered = read_series(series, "power", timeline, "load", start_year)
        return metered.values, tuple(metered.notes)
    if load.annual_kwh is None and load.monthly_kwh is None:
        return np.full(len(timeline), load.constant_kw or 0.0), ()
    southern = float(origin.facts.get("latitude_deg", 0.0)) < 0
    weights = weights_on(timeline, load.daily_shape or HOUSEHOLD, southern)
    notes = () if load.daily_shape else (Note("guess", say("The load follows an assumed household day.")),)
    if isinstance(load.daily_shape, SeasonalShape) and "latitude_deg" not in origin.facts:
        notes = (Note("warning", say("The site has no latitude, so the load's seasons are the northern ones.")),)
    if load.annual_kwh is not None:
        return meet_yearly(weights, load.annual_kwh, timeline), notes
    return _from_bills(load, weights, timeline), notes


def _from_bills(load: LoadSettings, weights: Floats, timeline: Timeline) -> Floats:
    totals = np.array(load.monthly_kwh)
    fix = "Give load.daily_shape a weight above zero in those hours."
    if load.monthly_night_kwh is None:
        return meet_monthly(weights, totals, timeline, "load.monthly_kwh", fix)
    night_totals = np.array(load.monthly_night_kwh)
    night = (load.night_hours or Window.model_validate(_NIGHT_ZONE)).share(timeline)
    by_day = meet_monthly(weights * (1 - night), totals - night_totals, timeline, "load.monthly_kwh", fix)
    return by_day + meet_monthly(weights * night, night_totals, timeline, "load.monthly_night_kwh", fix)


def _with_uses(base_kw: Floats, load: LoadSettings, timeline: Timeline) -> Floats:
    total = sum((appliance.power_kw(timeline) for appliance in load.appliances.values()), base_kw)
    if load.hot_water is not None:
        total = total + load.hot_water.power_kw(timeline)
    if load.scale_to is None:
        return total
    fix = "Add a load that runs in that month, such as constant_kw."
    return meet_monthly(total, np.array(load.scale_to), timeline, "load.scale_to", fix)


def _overruled_total(load: LoadSettings, base_kw: Floats, load_kw: Floats, timeline: Timeline) -> tuple[Note, ...]:
    """An inherited `scale_to` would replace the total of a user's own meter unseen. An extended one has no total."""
    states_total = (load.file and not load.extend) or load.annual_kwh or load.monthly_kwh
    own, used = (float(each.sum()) * timeline.step_hours / timeline.year_count for each in (base_kw, load_kw))
    if load.scale_to is None or not states_total or abs(used - own) <= _NOTABLE_RESCALING * own:
        return ()
    text = say(
        "load.scale_to turns the load's own {own:,.0f} kWh a year into {used:,.0f} kWh. "
        "Set it to null to keep the load as it is.",
        own=own,
        used=used,
    )
    return (Note("warning", text),)
