"""The weather stage: one source of weather, checked, completed and laid on the scenario's timeline."""

from dataclasses import replace

import numpy as np

from wattworth.core.arrays import Floats
from wattworth.core.calendar.timeline import Signals
from wattworth.core.errors import InputError, Problem
from wattworth.core.storage.datafile import DataFile
from wattworth.core.text import Note, say
from wattworth.weather.components import Source, completed, ghi_from_cloud
from wattworth.weather.monthly import read_monthly
from wattworth.weather.monthly_headers import DAILY_GHI
from wattworth.weather.place import NO_PLACE, check_near, site_facts
from wattworth.weather.quantities import CLOUD, DHI, DNI, GHI, POA, WIND, kind_of
from wattworth.weather.recorded.whole_years import pvlib_file, recorded_source
from wattworth.weather.settings import WeatherRequest
from wattworth.weather.synthetic.variability import Months, means_by
from wattworth.weather.synthetic.year import synthetic_source
from wattworth.weather.track import Track, edges_of, middles_of

_WIDEST_SCALING = 4
_LONGEST_LAG_S = 300


def compute(request: WeatherRequest) -> Signals:
    """The weather that `request` names. A column that is absent or unusable is explained in `lacks`."""
    source = _source(request)
    air = _air(source)
    recorded_light = bool(source.light.columns)
    source = _with_light_from_cloud(source, air, scaled=request.source.scale_to is not None)
    if request.source.scale_to is not None:
        source = _scaled(source, request.source.scale_to)
    light, facts, notes = _light(source)
    # How an estimate from cloud is split is a trifle beside the estimate, and a scenario may well use neither.
    notes = notes if recorded_light else ()
    columns = dict(sorted({**light, **air}.items()))
    facts |= site_facts(request.site, source.place)
    return Signals(source.timeline, columns, facts, source.notes + notes, _lacks(source, columns))


def _source(request: WeatherRequest) -> Source:
    settings = request.source
    if means := settings.monthly or settings.climate:
        return synthetic_source(means, request)
    if settings.download is not None:
        raise ValueError("A download must be pinned, and replaced by its file, before the weather stage runs.")
    return recorded_source(settings.file or pvlib_file(str(settings.pvlib)), request)


def _air(source: Source) -> dict[str, Floats]:
    winds = [name for name in source.air.columns if kind_of(name) == WIND]
    others = [name for name in source.air.columns if name not in winds]
    return source.air.only(*winds).sampled_on(source.timeline) | source.air.only(*others).smoothly_on(source.timeline)


def _light(source: Source) -> tuple[dict[str, Floats], dict[str, float | str], tuple[Note, ...]]:
    """The models that split irradiance were fitted to hours, so they run before a sample is spread over steps."""
    timeline = source.timeline
    # PVGIS's sample of 10:11 stands for 09:41 to 10:41. Taken for the hour from 10:00, it would meet the load late.
    nested = source.light.nests_in(timeline) and abs(source.light.lag_s(timeline)) <= _LONGEST_LAG_S
    track, guesses = completed(source.light.gathered(timeline) if nested else source.light, source.place, source.plane)
    columns = dict(track.columns) if nested else track.spread_on(timeline, source.place)
    facts: dict[str, float | str] = {}
    offset_minutes = round(float(track.centres[0] - edges_of(timeline)[0]) / 60, 3)
    if nested and columns and offset_minutes != timeline.step_minutes / 2:
        facts["sun_offset_minutes"] = offset_minutes
    if source.plane and POA in columns:
        facts |= {"poa_tilt_deg": source.plane.tilt_deg, "poa_azimuth_deg": source.plane.azimuth_deg}
    return columns, facts, tuple(Note("guess", guess, source.file_name) for guess in guesses)


def _with_light_from_cloud(source: Source, air: dict[str, Floats], scaled: bool) -> Source:
    """Cloud stands in for irradiance that the source never had, and not for a column that was refused."""
    if source.light.columns or source.damaged_light or CLOUD not in air:
        return source
    if source.place is None:
        return replace(source, lacks={**source.lacks, GHI: NO_PLACE})
    moments = middles_of(source.timeline)
    ghi = ghi_from_cloud(air[CLOUD], source.place, moments)
    warning = say(
        "ghi_kwh_m2, and any PV output from irradiance, rest on an estimate from cloud cover. It can miss 40% of "
        "winter sun.\n"
        "If you use them, set weather.scale_to."
    )
    note = Note("warning", say("Irradiance is estimated from cloud cover.") if scaled else warning, source.file_name)
    light = Track(moments, source.timeline.step_minutes * 60, {GHI: ghi})
    return replace(source, light=light, notes=(*source.notes, note))


def _scaled(source: Source, file: DataFile) -> Source:
    """Each calendar month has one factor for all the years, so that dull and bright years stay so."""
    table = read_monthly(file, only_light=True)
    source = replace(source, notes=source.notes + table.notes)
    check_near(source.place, table.place, file.name, "leave out weather.scale_to")
    if DAILY_GHI not in table.means:
        raise InputError(Problem("The monthly means have no irradiance.", f"Add {DAILY_GHI}.", place=file.name))
    light = source.light if GHI in source.light.columns else completed(source.light, source.place, source.plane)[0]
    if GHI not in light.columns:
        return source
    step = np.searchsorted(edges_of(source.timeline)[1:-1], light.centres, side="right")
    month = Months(source.timeline).of_hour[step] % 12
    inside = np.abs(light.centres - middles_of(source.timeline)[step]) <= source.timeline.step_minutes * 30
    had = means_by(month[inside], light.columns[GHI][inside]) * 24 / 1000
    lit = had > 0.05
    factors = np.where(lit, table.means[DAILY_GHI] / np.maximum(had, 0.05), 1)
    low, high = factors[lit].min(initial=np.inf), factors[lit].max(initial=0)
    if high > _WIDEST_SCALING or low < 1 / _WIDEST_SCALING:
        what = f"These means would scale the weather's irradiance by {low:.2f} to {high:.2f}."
        raise InputError(Problem(what, "Check their unit, and that they belong to this site.", place=file.name))
    scaled = replace(light, columns={name: values * factors[month] for name, values in light.columns.items()})
    text = say("Irradiance is scaled to these monthly means, by {low:.2f} to {high:.2f}.", low=low, high=high)
    return replace(source, light=scaled, notes=(*source.notes, Note("repair", text, file.name)))


def _lacks(source: Source, columns: dict[str, Floats]) -> dict[str, Problem]:
    lacks = dict(source.lacks)
    for name in (DNI, DHI):
        lacks[name] = NO_PLACE if GHI in columns else lacks[GHI]
    given = set(map(kind_of, columns))
    return {name: problem for name, problem in sorted(lacks.items()) if name not in given}
