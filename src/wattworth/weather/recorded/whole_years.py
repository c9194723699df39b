"""Weather from a file: whole years of it, checked and without gaps."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np
import pvlib

from wattworth.core.arrays import Floats
from wattworth.core.calendar.timeline import HOUR, Timeline
from wattworth.core.errors import InputError, Problem
from wattworth.core.storage.datafile import DataFile
from wattworth.core.text import Note, say
from wattworth.files.time.gaps import (
    YearSpan,
    check_gaps,
    choose_years,
    fill_gaps,
    is_a_year,
    periods_of,
    whole_years,
    zero_spells,
)
from wattworth.files.time.samples import Samples
from wattworth.files.time.time_columns import find_time_columns
from wattworth.weather import sun
from wattworth.weather.components import Source
from wattworth.weather.headers import left_out
from wattworth.weather.layout import Column, Layout
from wattworth.weather.place import Place, local_clock, place_of
from wattworth.weather.quantities import (
    BHI,
    CLOUD,
    DHI,
    DNI,
    GHI,
    IRRADIANCE,
    POA,
    PRESSURE,
    QUANTITIES,
    TEMPERATURE,
    WIND,
    kind_of,
)
from wattworth.weather.recognition import recognise
from wattworth.weather.recorded import light_checks
from wattworth.weather.recorded.conversion import mapping_text, refuse_unit
from wattworth.weather.recorded.light_checks import centres_of
from wattworth.weather.recorded.placement import Reading, read
from wattworth.weather.settings import SOLAR, WeatherRequest, WeatherSettings
from wattworth.weather.track import Track, edges_of

_HIGHEST_MEAN_WIND_M_S = 13


def pvlib_file(name: str) -> DataFile:
    """A typical year that pvlib ships."""
    return DataFile.at(Path(pvlib.__file__).parent / "data" / name, name)


def recorded_source(file: DataFile, request: WeatherRequest) -> Source:
    """Read a file of any known format."""
    layout = recognise(file, request.source.sheet, request.source.decimal)
    place = place_of(request.site, layout.place, file.name)
    timezone, notes = local_clock(request.site, place)
    source = source_from(read(layout, request, place, timezone), request, place, timezone)
    return replace(source, notes=source.notes + notes)


def source_from(reading: Reading, request: WeatherRequest, place: Place | None, timezone: str) -> Source:
    """Take the years that are asked for. A column that cannot be mended is left out, with the reason."""
    layout, name = reading.layout, reading.layout.table.name
    span = _years(reading, request.source, timezone)
    timeline = Timeline(timezone, span.first_year, span.year_count, request.step_minutes)
    cuts = {column: _cut(samples, span) for column, samples in reading.samples.items()}
    notes = [*_provenance(reading, span), *reading.notes, *(() if reading.typical else span.notes)]
    lit = [cuts[column] for column in (GHI, BHI, DHI, DNI, POA) if column in cuts]
    above = sun.above_the_air(place, centres_of(lit[0]), lit[0].step) if place and lit else None
    if place and (level := next((cuts[column] for column in (GHI, BHI, DHI, DNI) if column in cuts), None)):
        notes += light_checks.check_noon(level, place, name)
    whole, faults = {}, dict(reading.faults)
    for column, samples in cuts.items():
        try:
            sky = above if column in IRRADIANCE else None
            whole[column], found = _mended(reading, column, samples, timeline, place, sky)
            notes += found
        except InputError as error:
            faults[column] = error.problems[0]
    solar = request.source.timezone == SOLAR
    light = _track({column: whole.pop(column) for column in IRRADIANCE if column in whole}, timeline, solar)
    notes += [*light_checks.check_sum(light, place, name, timezone), *_wind_warnings(reading, whole, timeline.timezone)]
    notes += [_unused(reading, column, fault) for column, fault in faults.items()]
    notes += unread_columns(layout, reading.columns)
    damaged = any(column in IRRADIANCE for column in faults)
    air = _track(whole, timeline, solar)
    return Source(
        name, timeline, place, light, air, tuple(notes), explain_absence(layout, faults), layout.plane, damaged
    )


def _provenance(reading: Reading, span: YearSpan) -> list[Note]:
    layout = reading.layout
    notes = [Note("read", say("Read as weather, in the format: {format}.", format=layout.title), layout.table.name)]
    if reading.typical:
        laid = say("This typical year is laid on {year}.", year=str(span.first_year))
        notes.append(Note("read", laid, layout.table.name))
    # A provider's legend under the data can pass for a total, so only a plain table's own notes are told.
    notes += layout.table.notes if layout.light is None else ()
    return notes + ([Note("credit", layout.credit)] if layout.credit else [])


def _years(reading: Reading, settings: WeatherSettings, timezone: str) -> YearSpan:
    name, (start, end) = reading.layout.table.name, reading.extent()
    last_twelve = settings.year == "last_12_months" or not (settings.year or whole_years(start, end, timezone))
    if last_twelve and is_a_year(*reading.extent(of_light=True)):
        # Satellite irradiance is published months after the rest.
        start, end = reading.extent(of_light=True)
    first = choose_years(start, end, timezone, settings.year, name)
    if settings.last_year in (None, settings.year):
        return first
    last = choose_years(start, end, timezone, settings.last_year, name)
    count = last.first_year - first.first_year + 1
    seconds = len(Timeline(timezone, first.first_year, count)) * HOUR
    return YearSpan(first.first_year, count, min(first.start, last.start + last.seconds - seconds), seconds)


def _cut(samples: Samples, span: YearSpan) -> Samples:
    """Columns are timed up to a step apart, so each slides the span that far to keep within its own record."""
    earliest, latest = sorted((samples.start, samples.end - span.seconds))
    return samples.cut(min(max(span.start - 1, earliest), latest), span.seconds)


def _mended(
    reading: Reading, column: str, samples: Samples, timeline: Timeline, place: Place | None, above: Floats | None
) -> tuple[Samples, tuple[Note, ...]]:
    table, header = reading.layout.table, reading.header(column)
    dark = np.zeros(len(samples), dtype=bool)
    if place and above is not None and column in (GHI, POA):
        if column == GHI and (why := light_checks.misfit(samples, above, place)):
            refuse_unit(table, column, reading.columns[column], f"The irradiance in {header} {why}")
        dark = light_checks.dark_days(samples, above, place)
    counted = replace(samples, values=np.where(dark, np.nan, samples.values))
    counted = counted if above is None else light_checks.missing_through_nights(counted, above)
    _check_each_year(counted, timeline, table.name, f"the {QUANTITIES[kind_of(column)].words} ({header})")
    # The direct beam fades far more slowly than horizontal light as the sun sinks.
    clear_sky = above**0.4 if above is not None and column == DNI else above
    whole, notes = fill_gaps(samples, table.name, header, timeline.timezone, clear_sky)
    if above is not None and column == GHI:
        notes += light_checks.dullness(whole, above, table.name)
    if dark.any():
        periods = "; ".join(periods_of(dark, samples.start, samples.step, timeline.timezone))
        text = say(
            "Whole days have no light ({periods}). If they are gaps, clear them to have them filled.", periods=periods
        )
        notes += (Note("warning", text, table.name),)
    return whole, notes


def _check_each_year(samples: Samples, timeline: Timeline, file_name: str, words: str) -> None:
    """One bad year must not hide among good ones."""
    for begin, end in pairwise((timeline.year_starts * timeline.step_minutes * 60).tolist()):
        check_gaps(samples.cut(samples.start + begin, end - begin), file_name, words, timeline.timezone)


def _track(columns: Mapping[str, Samples], timeline: Timeline, solar: bool) -> Track:
    """Whole years of samples, wrapped round until they cover the timeline."""
    edges = edges_of(timeline)
    grid = next(iter(columns.values()), Samples(int(edges[0]), timeline.step_minutes * 60, np.zeros(1)))
    margin = 2 + HOUR // grid.step
    first, last = ((edges[[0, -1]] - grid.start) // grid.step).astype(np.int64)
    index = np.arange(first - margin, last + margin + 1)
    centres = grid.start + (index + 0.5) * grid.step
    if solar and columns:
        centres -= sun.solar_lead_s(0, centres)
    return Track(centres, grid.step, {name: samples.values[index % len(samples)] for name, samples in columns.items()})


def _wind_warnings(reading: Reading, columns: Mapping[str, Samples], timezone: str) -> list[Note]:
    winds = {reading.header(name): samples for name, samples in columns.items() if kind_of(name) == WIND}
    means = {header: samples.values.mean() for header, samples in winds.items()}
    texts = (
        say("{column} averages {speed:.1f} m/s, as hardly any site does. Check its unit.", column=header, speed=mean)
        for header, mean in means.items()
        if mean > _HIGHEST_MEAN_WIND_M_S
    )
    file = reading.layout.table.name
    stopped = [note for header, samples in winds.items() for note in zero_spells(samples, file, header, timezone)]
    return [*(Note("warning", text, file) for text in texts), *stopped]


def _unused(reading: Reading, column: str, fault: Problem) -> Note:
    """A later stage may do without the column, and that must not pass in silence."""
    text = say("{column} is not used.\n{reason}", column=reading.header(column), reason=fault.what)
    return Note("warning", text, reading.layout.table.name)


def unread_columns(layout: Layout, columns: Mapping[str, Column]) -> tuple[Note, ...]:
    """Notes on the columns that people put in a table, and that hold neither its time nor any of `columns`."""
    table, read = layout.table, {column.index for column in columns.values()}
    unread = [n for n, kind in enumerate(table.kinds) if layout.free_headers and n not in read and kind != "stamp"]
    if unread and (time := find_time_columns(table)):
        unread = [index for index in unread if index not in time.every]
    given = {GHI if name in IRRADIANCE else kind_of(name) for name in columns}
    return left_out(table, unread, given, say("\nTo use it, name it under weather.columns."))


def explain_absence(layout: Layout, faults: Mapping[str, Problem]) -> dict[str, Problem]:
    """For each quantity, what to tell a stage that asks for it in vain."""
    lacks = {}
    for name in (GHI, CLOUD, TEMPERATURE, PRESSURE, WIND):
        example = mapping_text(name, "NAME", QUANTITIES[name].units[0])
        fix = layout.advice.get(name, f"Use a file that has it, or name it under weather.columns, as in {example}.")
        absent = Problem(f"The file has no {QUANTITIES[name].words}.", fix, place=layout.table.name)
        # Cloud would have stood in for irradiance.
        kin = (*IRRADIANCE, CLOUD) if name == GHI else (name,)
        lacks[name] = next(
            (fault for each in kin for column, fault in faults.items() if kind_of(column) == each), absent
        )
    return lacks
