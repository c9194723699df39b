"""What a weather file holds, what it lacks, and the settings that would read it."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from wattworth.core.calendar.timeline import period_text, zone_name
from wattworth.core.errors import InputError, Problem
from wattworth.core.storage.datafile import DataFile
from wattworth.files.formats import pvgis, renewables_ninja
from wattworth.files.tables.header import plain
from wattworth.files.tables.reader import Table
from wattworth.files.time.gaps import gaps_in_words
from wattworth.files.time.samples import Samples
from wattworth.files.time.stamps import find_stamps
from wattworth.files.yaml_text import to_yaml
from wattworth.inspection.column_figures import ColumnSummary, summarise
from wattworth.inspection.table_inspection import CLOCKS, Inspection, inspect_table, without_trial_clock
from wattworth.weather.headers import named_by, seems_to_hold
from wattworth.weather.layout import Layout
from wattworth.weather.monthly import month_of, read_monthly
from wattworth.weather.place import NO_PLACE, local_clock
from wattworth.weather.quantities import CLOUD, GHI, IRRADIANCE, QUANTITIES, TEMPERATURE, WIND, height_of, kind_of
from wattworth.weather.recognition import recognise
from wattworth.weather.recorded.placement import Reading, read
from wattworth.weather.recorded.whole_years import explain_absence, source_from, unread_columns
from wattworth.weather.settings import SiteSettings, WeatherRequest, WeatherSettings

_ELECTRIC = {"power", "energy", "price", "money"}
_ELECTRIC_WORDS = re.compile(r"\b(load|consumption|power|price|спожи\w+|ціна)\b")
_PER_AREA = re.compile(r"[mм]\^?[2²]")
_MOST_MONTHLY_ROWS = 30
_SITE_CLOCK = "the site's clock"
_NO_MERIDIAN = (
    "The file gives neither its clock nor its place, so times are shown here as they are written.",
    "The site's coordinates supply POWER's default clock. If it was downloaded in UTC, give weather.timezone: UTC.",
)
_NO_ZONE = (
    "The stamps have no time zone, so they follow the site's clock, with its summer time.",
    "If they are in UTC or in standard time all year, say so with weather.timezone, such as UTC or UTC+2.",
)


def inspect_weather(file: DataFile, timezone: str | None = None) -> Inspection | None:
    """None if the file is not weather. `timezone` is the site's clock, which stamps without a zone follow."""
    layout = recognise(file)
    if monthly := _monthly(file, layout.table):
        return monthly
    if not _is_weather(layout):
        return None
    found = _inspected(file, layout, timezone)
    if found.timezone == _SITE_CLOCK and timezone is None:
        found = replace(found, notes=without_trial_clock(found.notes))
    is_profile = pvgis.from_table(layout.table) or renewables_ninja.from_table(layout.table)
    return _with_output(found, inspect_table(file, timezone)) if is_profile else found


def _with_output(found: Inspection, profile: Inspection) -> Inspection:
    """PVGIS's hourly series may hold its own model of the plant beside the weather."""
    output = tuple(column for column in profile.columns if column.total is not None)
    remarked = "".join(f"# {line}\n" for line in ("Or, to take its output as it is:", *profile.yaml.splitlines()))
    return replace(found, columns=found.columns + output, yaml=found.yaml + remarked * bool(profile.yaml))


def _inspected(file: DataFile, layout: Layout, timezone: str | None) -> Inspection:
    site = SiteSettings(timezone=timezone)
    options, lacks = _proposed_options(layout)
    scenario = {"weather": {"file": file.name, **options}}
    scenario = {"site": {"timezone": zone_name(timezone)}, **scenario} if timezone else scenario
    found = Inspection(f"weather: {layout.title} ({layout.table.form})", len(layout.table), yaml=to_yaml(scenario))
    if layout.on_meridian_time and layout.place is None:
        options["timezone"] = "UTC"
        lacks.append(Problem(*_NO_MERIDIAN, place=file.name))
    request = WeatherSettings(file=file, **options).request(site, None, 60)
    try:
        reading, clock = _on_likely_clock(layout, request)
        found = _summary(found, reading, clock)
        lacks += [Problem(*_NO_ZONE, place=file.name)] * reading.follows_site + _absent(reading)
        source = source_from(reading, request, layout.place, clock)
    except InputError as error:
        notes = found.notes + unread_columns(layout, layout.columns)
        return replace(found, notes=notes, lacks=(*lacks, *error.problems))
    unusable = [
        source.lacks[kind] for kind in _kinds(reading.samples) - _kinds(source.light.columns, source.air.columns)
    ]
    return replace(found, notes=source.notes, lacks=(*lacks, *sorted(unusable, key=str)))


def _on_likely_clock(layout: Layout, request: WeatherRequest) -> tuple[Reading, str]:
    """Stamps that keep summer time cannot be read as UTC, so without a site some likely clocks are tried."""
    clock, _ = local_clock(request.site, layout.place)
    try:
        return read(layout, request, layout.place, clock), clock
    except InputError:
        for likely in () if request.site.timezone or layout.place else CLOCKS:
            with suppress(InputError):
                return read(layout, request, None, likely), likely
        raise


def _kinds(*groups: Iterable[str]) -> set[str]:
    return {GHI if name in IRRADIANCE else kind_of(name) for group in groups for name in group}


def _is_weather(layout: Layout) -> bool:
    """A meter's export may have a column of temperature, and a provider's file of output is a profile."""
    table = layout.table
    if (layout.light is None and _has_electricity(table)) or table.find("electricity") is not None:
        return GHI in _kinds(layout.columns)
    hinted = any(seems_to_hold(table, index) for index in range(len(table.headers)))
    return bool(layout.columns or hinted) or layout.light is not None


def _has_electricity(table: Table) -> bool:
    """A column's unit says more than its words: a mast logs the power of the wind in W/m²."""
    units = map(table.unit, range(len(table.headers)))
    return any(
        unit.dimension in _ELECTRIC and not _PER_AREA.search(header) if unit else _ELECTRIC_WORDS.search(plain(header))
        for header, unit in zip(table.headers, units, strict=True)
    )


def _monthly(file: DataFile, table: Table) -> Inspection | None:
    """A short table with months down or across is one of means, or of bills. A faulty one is known by its words."""
    lines = (table.headers, *table.columns) if len(table) <= _MOST_MONTHLY_ROWS else ()
    if not any(len(set(map(month_of, cells)) - {None}) > 6 for cells in lines) or _has_electricity(table):
        return None
    form = "weather: monthly means"
    try:
        monthly = read_monthly(file)
    except InputError as error:
        labels = map(str, (*table.headers, *table.columns[0]))
        return Inspection(form, len(table), lacks=error.problems) if any(map(named_by, labels)) else None
    columns = tuple(
        ColumnSummary(name, "as named", float(v.mean()), min(v), max(v)) for name, v in monthly.means.items()
    )
    yaml = to_yaml({"weather": {"monthly": file.name}})
    lacks = () if monthly.place else (NO_PLACE,)
    return Inspection(form, 12, columns=columns, notes=monthly.notes, lacks=lacks, yaml=yaml)


def _proposed_options(layout: Layout) -> tuple[dict[str, Any], list[Problem]]:
    """The likeliest settings for what the file leaves open. They are only shown, and no run assumes them."""
    table = layout.table
    options: dict[str, Any] = {}
    lacks = [] if layout.place else [NO_PLACE]
    if layout.title == "Open-Meteo" and layout.utc_offset_hours is None and _names_no_zone(table):
        options["timezone"] = "UTC"
        what = "The stamps have no time zone. The figures here assume UTC, which is Open-Meteo's default."
        fix = "Give weather.timezone, as below, or the offset that you asked for."
        lacks.append(Problem(what, fix, place=table.name))
    likely = "km/h" if layout.title == "Open-Meteo" else "m/s"
    winds = [(name, column) for name, column in sorted(layout.columns.items()) if kind_of(name) == WIND]
    unitless = [(name, column) for name, column in winds if not (column.unit or table.unit(column.index))]
    for key, (name, column) in zip(("wind", "second_wind"), unitless, strict=False):
        header = table.headers[column.index]
        options.setdefault("columns", {})[key] = {"column": header, "unit": likely, "height_m": round(height_of(name))}
        what = f"The file does not give the unit of {header}. The figures here assume {likely}."
        lacks.append(Problem(what, f"Give weather.columns.{key}, as below, if that is right.", place=table.name))
    return options, lacks


def _names_no_zone(table: Table) -> bool:
    with suppress(InputError):
        stamps = find_stamps(table)
        return stamps.zone is None and bool(np.isnan(stamps.offsets).all())
    return False


def _summary(found: Inspection, reading: Reading, clock: str) -> Inspection:
    start, end = reading.extent()
    return replace(
        found,
        period="a typical year" if reading.typical else period_text(start, end, clock),
        timezone=_SITE_CLOCK if reading.follows_site else clock,
        step_minutes=next(iter(reading.samples.values())).step / 60,
        columns=tuple(_column(reading, name, samples, clock) for name, samples in reading.samples.items()),
        gaps=_gaps(reading, clock),
        notes=reading.notes,
    )


def _gaps(reading: Reading, clock: str) -> tuple[str, ...]:
    """Columns with the same gaps are named together."""
    sharing: dict[tuple[str, ...], list[str]] = {}
    for name, samples in reading.samples.items():
        sharing.setdefault(tuple(gaps_in_words(samples, clock)), []).append(reading.header(name))
    return tuple(f"{', '.join(headers)}: {period}" for periods, headers in sharing.items() for period in periods)


def _column(reading: Reading, name: str, samples: Samples, clock: str) -> ColumnSummary:
    label = name if reading.header(name) == name else f"{name} ({reading.header(name)})"
    summary = summarise(label, samples, QUANTITIES[kind_of(name)].units[0], clock)
    if name not in IRRADIANCE:
        return summary
    energy = summarise(label, replace(samples, values=samples.values / 1000), "kW", clock)
    return replace(summary, total=energy.total, total_unit="kWh/m2", by_year=energy.by_year)


def _absent(reading: Reading) -> list[Problem]:
    """Cloud can stand in for irradiance, but badly enough that the want of irradiance is still told."""
    given = _kinds(reading.samples)
    reasons = explain_absence(reading.layout, reading.faults)
    if CLOUD in given and GHI not in _kinds(reading.faults):
        fix = "It is estimated from cloud cover. Give monthly means as weather.scale_to, to correct its level."
        reasons[GHI] = replace(reasons[GHI], fix=fix)
    wanted = (GHI, TEMPERATURE, WIND, *sorted(_kinds(reading.faults)))
    return [reasons[kind] for kind in dict.fromkeys(wanted) if kind not in given]
