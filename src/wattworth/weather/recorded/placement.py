"""A recognised file's values in equal steps of UTC, each placed by its format's rule of time."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from wattworth.core.arrays import Floats, Ints
from wattworth.core.calendar.timeline import DAY, DEFAULT_YEAR, HOUR
from wattworth.core.errors import InputError, Problem
from wattworth.core.text import Note, say
from wattworth.files.content import reject
from wattworth.files.time.instants import LONGEST_STEP, Instants, place_rows
from wattworth.files.time.samples import Samples
from wattworth.files.time.stamps import Stamps, find_stamps
from wattworth.weather.layout import AT_STAMP, FROM_STAMP, UP_TO_STAMP, Column, Layout, Timing
from wattworth.weather.place import Place
from wattworth.weather.quantities import IRRADIANCE
from wattworth.weather.recorded.conversion import chosen_columns, physical
from wattworth.weather.settings import SOLAR, WeatherRequest, WeatherSettings

_LABELS = {"start": FROM_STAMP, "middle": AT_STAMP, "end": UP_TO_STAMP}


@dataclass(frozen=True)
class Reading:
    """All of a file's period, with its gaps."""

    layout: Layout
    columns: Mapping[str, Column]
    samples: Mapping[str, Samples]
    faults: Mapping[str, Problem]
    """Why a column that is there cannot be used."""
    notes: tuple[Note, ...]
    typical: bool
    follows_site: bool
    """Whether neither the file nor the scenario gives the stamps' clock."""

    def header(self, name: str) -> str:
        """What the file calls a quantity."""
        return self.layout.table.headers[self.columns[name].index]

    def extent(self, of_light: bool = False) -> tuple[int, int]:
        """The start and end of the longest column, to the nearest step, so that samples on the hour start it."""
        lit = [samples for name, samples in self.samples.items() if of_light and name in IRRADIANCE]
        known = [(samples, np.flatnonzero(~np.isnan(samples.values))) for samples in lit or self.samples.values()]
        records = [
            (int(at[-1] - at[0] + 1), samples.start + int(at[0]) * samples.step) for samples, at in known if len(at)
        ]
        if not records:
            what, fix = "Every value of its weather is missing.", "Download or export it again."
            raise InputError(*self.faults.values() or [Problem(what, fix, place=self.layout.table.name)])
        count, start = max(records, key=lambda record: record[0])
        step = known[0][0].step
        grain = min(step, HOUR)
        start = (start + grain // 2) // grain * grain
        return start, start + count * step


def read(layout: Layout, request: WeatherRequest, place: Place | None, timezone: str) -> Reading:
    """Convert and place every column that is known. Solar time is placed as mean solar time."""
    table, settings = layout.table, request.source
    columns = chosen_columns(layout, settings.columns)
    raw, faults = _face_values(layout, columns)
    stamps = _stamps(layout, settings, place)
    typical = _is_typical(layout, stamps, next(iter(settings.years), None))
    if typical:
        stamps = _laid_on(stamps, request.typical_year or DEFAULT_YEAR, layout)
    instants, notes = _instants(layout, stamps, raw, settings, timezone)
    samples, lead_s = {}, _solar_lead_s(settings, place, table.name)
    hours = np.full(len(table), instants.step / HOUR)
    hours[instants.rows] = instants.lengths / HOUR
    for name, face_values in raw.items():
        try:
            values, found = physical(table, name, columns[name], face_values, layout.summed_hours or hours)
        except InputError as error:
            faults[name] = _with_advice_on_sums(error.problems[0], layout, name)
            continue
        if not np.isnan(values).all():
            light = AT_STAMP if columns[name].index in layout.instant_light else layout.light
            own = None if settings.label else light if name in IRRADIANCE else layout.air
            timing = own or _LABELS[settings.label or instants.label]
            samples[name] = _timed(instants, values[instants.rows], timing, lead_s)
            notes += found
    follows_site = not (settings.timezone or stamps.zone) and bool(np.isnan(stamps.offsets).all())
    return Reading(layout, columns, samples, faults, (*layout.notes, *notes), typical, follows_site)


def _face_values(layout: Layout, columns: Mapping[str, Column]) -> tuple[dict[str, Floats], dict[str, Problem]]:
    raw, faults = {}, {}
    for name, column in columns.items():
        try:
            raw[name] = layout.table.numbers(column.index)
        except InputError as error:
            faults[name] = error.problems[0]
    if not raw:
        raise InputError(*faults.values() or [_no_columns(layout)])
    return raw, faults


def _with_advice_on_sums(fault: Problem, layout: Layout, name: str) -> Problem:
    if name not in IRRADIANCE or layout.summed_hours is None:
        return fault
    advice = (
        f"A row of {layout.title} sums {layout.summed_hours:g} h of light. If these sum more, use such rows instead."
    )
    return replace(fault, fix=f"{advice} {fault.fix}")


def _no_columns(layout: Layout) -> Problem:
    what = f"No column is known as irradiance, cloud, temperature or wind: {', '.join(layout.table.headers[:12])}."
    fix = (
        "Name them under weather.columns, as in ghi: {column: NAME, unit: W/m2} "
        "or wind: {column: NAME, unit: m/s, height_m: 10}."
    )
    return Problem(what, next(iter(layout.advice.values()), fix), place=layout.table.name)


def _stamps(layout: Layout, settings: WeatherSettings, place: Place | None) -> Stamps:
    table = layout.table
    if layout.stamps is not None:
        clock = layout.stamps.astype(np.int64)
        stamps = Stamps(np.arange(len(table)), clock, clock // DAY, np.full(len(table), np.nan), frozenset())
    elif (index := layout.time_column) is not None:
        stamps = find_stamps(replace(table, headers=("time",), columns=(table.columns[index],)), settings.date_order)
    else:
        stamps = find_stamps(table, settings.date_order or layout.date_order)
    hours = layout.utc_offset_hours
    if layout.on_meridian_time and settings.timezone is None:
        if (meridian := layout.place or place) is None:
            fix = "Give the site's coordinates, and weather.timezone: UTC if it was downloaded in UTC."
            reject(table.name, "Its clock follows the longitude, which the file does not give.", fix)
        hours = round(meridian.longitude_deg / 15)
    if hours is not None and not -12 <= hours <= 14:
        reject(table.name, f"Its header puts its clock {hours:g} hours from UTC.", "Mend the header's time zone.")
    return stamps if hours is None else replace(stamps, offsets=np.nan_to_num(stamps.offsets, nan=hours * HOUR))


def _months(clock: Ints) -> Ints:
    return np.asarray(clock.astype("datetime64[s]").astype("datetime64[M]").astype(np.int64))


def _is_typical(layout: Layout, stamps: Stamps, year: int | None) -> bool:
    """By its format, or since its twelve months do not follow each other."""
    months, counts = np.unique(_months(stamps.clock), return_counts=True)
    months = months[counts > counts.max() / 4]
    mixed = len(months) == len(set(months % 12)) == 12 and np.ptp(months) > 11
    if year is None or not (mixed or layout.typical):
        return bool(mixed or layout.typical)
    if set(months // 12 + 1970) != {year}:
        reject(layout.table.name, f"This is a typical year, not the weather of {year}.", "Remove weather.year.")
    return False


def _laid_on(stamps: Stamps, year: int, layout: Layout) -> Stamps:
    """The same days and hours in `year`, which has no 29 February. A stamp of 24:00 stays with its day."""
    days = (stamps.clock - 1) // DAY if layout.air == UP_TO_STAMP else stamps.days
    months = _months(days * DAY)
    moved = (year - 1970) * 12 + months % 12
    first_days = [
        numbers.astype("datetime64[M]").astype("datetime64[D]").astype(np.int64) for numbers in (months, moved)
    ]
    shift = first_days[1] - first_days[0]
    kept = _months((days + shift) * DAY) == moved
    dropped = Note("repair", say("A typical year has no 29 February, so that day is left out."), layout.table.name)
    return replace(
        stamps,
        rows=stamps.rows[kept],
        clock=(stamps.clock + shift * DAY)[kept],
        days=(stamps.days + shift)[kept],
        offsets=stamps.offsets[kept],
        notes=stamps.notes + (dropped,) * (not kept.all()),
    )


def _instants(
    layout: Layout, stamps: Stamps, raw: Mapping[str, Floats], settings: WeatherSettings, timezone: str
) -> tuple[Instants, list[Note]]:
    """The rows in order. Where the format has its own rule of time, the stamps are placed as they stand."""
    solar = settings.timezone == SOLAR
    observations = not set(raw) & set(IRRADIANCE)
    has_rule = layout.light is not None or (observations and layout.air is not None)
    own_rule = settings.label == "middle" or (settings.label is None and has_rule)
    label: Literal["start", "end"] | None = "start" if own_rule or settings.label == "middle" else settings.label
    clock = "UTC" if solar else settings.timezone
    instants = place_rows(layout.table, stamps, [*raw.values()], timezone, clock, label, observations)
    if instants.step > LONGEST_STEP:
        what = f"Its rows are {instants.step / HOUR:g} hours apart, but weather needs a row at least every 6 hours."
        reject(layout.table.name, what, "Use hourly data, or give twelve monthly means as weather.monthly.")
    if instants.step > HOUR and not instants.is_even:
        what = f"Its rows are {instants.step / HOUR:.3g} hours apart, but not evenly, as when read on the wrong clock."
        reject(layout.table.name, what, "Check weather.timezone, or keep only the rows of the main hours.")
    untrue = ("Each stamp is taken",) * own_rule + ("Stamps are read as",) * solar
    notes = [note for note in instants.notes if not note.text.template.startswith(untrue)]
    if solar:
        notes.append(Note("read", say("Stamps are read as true solar time."), layout.table.name))
    return instants, notes


def _solar_lead_s(settings: WeatherSettings, place: Place | None, name: str) -> int:
    if settings.timezone != SOLAR:
        return 0
    if place is None:
        reject(name, "Solar time needs the site's longitude.", "Give site.latitude_deg and site.longitude_deg.")
    return round(240 * place.longitude_deg)


def _timed(instants: Instants, values: Floats, timing: Timing, lead_s: int) -> Samples:
    samples = instants.samples(values)
    stamp = samples.start + instants.step * (instants.label == "end")
    return replace(samples, start=round(stamp + (timing.steps - 0.5) * instants.step + timing.hours * HOUR) - lead_s)
