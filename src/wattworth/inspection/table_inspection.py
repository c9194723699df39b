"""What a data file holds, and how a scenario would read it."""

import contextlib
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from wattworth.core.arrays import Floats
from wattworth.core.calendar.timeline import HOUR, offsets_at, period_text
from wattworth.core.errors import InputError, Problem
from wattworth.core.storage.datafile import DataFile
from wattworth.core.text import Note
from wattworth.files.formats import meters, profiles
from wattworth.files.series.as_recorded import series_table
from wattworth.files.series.value_columns import are_tariff_zones, value_columns
from wattworth.files.settings import SeriesSettings
from wattworth.files.tables.reader import Table
from wattworth.files.tables.yearly import YEAR_HEADERS
from wattworth.files.time.gaps import gaps_in_words
from wattworth.files.time.instants import MARKET_ZONE, Instants, LocalStampsError, place_rows
from wattworth.files.time.samples import Samples
from wattworth.files.time.stamps import Stamps, find_stamps
from wattworth.files.time.time_columns import find_time_columns
from wattworth.inspection.proposal import (
    ColumnSummary,
    as_yaml,
    given_unit,
    in_steps,
    likely_unit,
    propose,
    summarise,
)

__all__ = ["CLOCKS", "ColumnSummary", "Inspection", "inspect_table", "without_trial_clock"]

CLOCKS = (MARKET_ZONE, "Europe/Brussels", "Europe/London", "America/New_York", "Australia/Sydney", "UTC")
"""One zone for each common rule of summer time, to try on stamps that name none."""


@dataclass(frozen=True)
class Inspection:
    """What was understood of a file, and what is still needed."""

    format: str
    rows: int = 0
    period: str = ""
    """The start and the end on the clock of `timezone`."""
    timezone: str = ""
    step_minutes: float | None = None
    columns: tuple[ColumnSummary, ...] = ()
    gaps: tuple[str, ...] = ()
    notes: tuple[Note, ...] = ()
    lacks: tuple[Problem, ...] = ()
    """What stands between the file and a run, each with the setting that supplies it."""
    yaml: str = ""
    """The part of a scenario that would read the file."""


def inspect_table(file: DataFile, timezone: str | None = None) -> Inspection:
    """Look at a table that is not weather. `timezone` is the site's. A file that is no table raises InputError."""
    table = series_table(SeriesSettings(file=file), timezone or "UTC")
    provider = profiles.recognise(table)
    found = Inspection(f"{provider.name}, {table.form}" if provider else table.form, len(table), notes=table.notes)
    try:
        if find_time_columns(table) is None:
            return _without_time(found, table)
        stamps = find_stamps(table)
        return _with_time(found, file, table, replace(stamps, zone="UTC") if provider else stamps, timezone)
    except InputError as error:
        return replace(found, lacks=error.problems)


def without_trial_clock(notes: tuple[Note, ...]) -> tuple[Note, ...]:
    """A zone that was only tried in place of the site's is not one that a run would use."""
    return tuple(note for note in notes if not note.text.template.startswith("Stamps are read as"))


def _without_time(found: Inspection, table: Table) -> Inspection:
    year = table.find(*YEAR_HEADERS)
    columns = tuple(
        replace(summarise(table.headers[n], Samples(0, 1, values), None, "UTC"), unit=_unit_name(table, n))
        for n, values in _numbers(table, frozenset()).items()
        if n != year
    )
    if year is not None and columns:
        yaml = f"{{file: {as_yaml(table.name)}, column: {as_yaml(columns[0].name)}}}\n"
        return replace(found, format=f"values by year, {found.format}", columns=columns, yaml=yaml)
    if table.find("name") is not None:
        return replace(found, format=f"scenarios, {found.format}", columns=columns)
    if {"speed", "power"} <= {unit.dimension for n in range(len(table.headers)) if (unit := table.unit(n))}:
        yaml = f"wind:\n  power_curve: {as_yaml(table.name)}\n"
        lack = Problem("A power curve does not give the turbine's nameplate.", "Give wind.rated_kw.", place=table.name)
        return replace(found, format=f"power curve, {found.format}", columns=columns, lacks=(lack,), yaml=yaml)
    what = "No column gives a time or a year, so this is neither a series nor a schedule."
    fix = "Add a column named time or year. Monthly bills need no file: list their totals as load.monthly_kwh."
    return replace(found, columns=columns, lacks=(Problem(what, fix, place=table.name),))


def _unit_name(table: Table, index: int) -> str | None:
    unit = table.unit(index)
    return unit.name if unit else None


def _numbers(table: Table, time_columns: frozenset[int]) -> dict[int, Floats]:
    """The columns that can be read. A fault in another matters only if that one is proposed."""
    columns, first_error = {}, None
    for index in value_columns(table, time_columns):
        try:
            columns[index] = table.numbers(index)
        except InputError as error:
            first_error = first_error or error
    if first_error and not columns:
        raise first_error
    return columns


def _with_time(found: Inspection, file: DataFile, table: Table, stamps: Stamps, site: str | None) -> Inspection:
    columns = _numbers(table, stamps.columns)
    stacks = _stacks(table, stamps)
    options: dict[str, Any] = {}
    lacks: tuple[Problem, ...] = ()
    if not columns:
        return replace(found, lacks=tuple(propose(file, table, stamps, site or "UTC", options).lacks))
    first = next(iter(stacks.values()))
    zone = site or _likely_zone(table, first, list(columns.values()))
    try:
        place_rows(table, first, list(columns.values()), zone)
    except LocalStampsError as error:
        zone = options["timezone"] = error.zone
        lacks = error.problems
    steps: dict[str, tuple[Samples, str | None]] = {}
    for word, part in stacks.items():
        instants = place_rows(table, part, list(columns.values()), zone, options.get("timezone"))
        steps |= _series_in(table, columns, instants, word)
    proposal = propose(file, table, stamps, zone, options)
    whole = max((samples for samples, _ in steps.values()), key=lambda samples: np.isfinite(samples.values).sum())
    notes = tuple(dict.fromkeys(proposal.notes or (*table.notes, *instants.notes)))
    named = site or options or stamps.zone or not np.isnan(stamps.offsets).all()
    return replace(
        found,
        period=period_text(whole.start, whole.end, zone),
        timezone=zone if named else "the site's clock",
        step_minutes=whole.step / 60,
        columns=tuple(summarise(name, samples, unit, zone) for name, (samples, unit) in steps.items()),
        gaps=tuple(gaps_in_words(whole, zone)),
        notes=notes if named else without_trial_clock(notes),
        lacks=(*lacks, *proposal.lacks),
        yaml=proposal.yaml,
    )


def _stacks(table: Table, stamps: Stamps) -> dict[str, Stamps]:
    index = meters.stacking_column(table, stamps)
    if index is None:
        return {"": stamps}
    cells = np.array([str(table.columns[index][row]) for row in stamps.rows])
    stacks = {word: stamps.only(cells == word) for word in dict.fromkeys(cells.tolist()) if word}
    for way in ("import", "export"):
        with contextlib.suppress(InputError):
            joined = meters.one_direction(table, stamps, index, way)[0]
            if not any(np.array_equal(joined.rows, stack.rows) for stack in stacks.values()):
                stacks[f"all {way}"] = joined
    return stacks


def _likely_zone(table: Table, stamps: Stamps, columns: list[Floats]) -> str:
    """The file's own zone, or the first whose changes of the clock leave fewest holes in it."""
    if not np.isnan(stamps.offsets).any():
        moments = stamps.clock - stamps.offsets.astype(np.int64)
        for zone in CLOCKS if np.ptp(stamps.offsets) else ():
            if (offsets_at(moments, zone) == stamps.offsets).all():
                return zone
        hours = stamps.offsets.min() / HOUR
        return f"Etc/GMT{-hours:+.0f}" if hours.is_integer() and hours and abs(hours) <= 12 else "UTC"
    holes = {}
    for zone in () if stamps.zone else CLOCKS:
        with contextlib.suppress(InputError):
            instants = place_rows(table, stamps, columns, zone)
            holes[zone] = (
                -len(instants.rows),
                np.ptp(instants.starts),
                np.count_nonzero(np.diff(instants.starts) > instants.step),
            )
    return stamps.zone or min(holes, key=holes.__getitem__, default="UTC")


def _series_in(
    table: Table, columns: dict[int, Floats], instants: Instants, word: str
) -> dict[str, tuple[Samples, str | None]]:
    """Each column in equal steps, and the sums of those that are a meter's tariff zones."""
    steps = {}
    registers = any(meters.is_running_total(column[instants.rows]) for column in columns.values())
    for index, column in columns.items():
        if not np.isnan(values := column[instants.rows]).all():
            unit = given_unit(table, index) or likely_unit(table, index, values)
            steps[f"{table.headers[index]}: {word}" if word else table.headers[index]] = in_steps(
                values, unit, instants, registers
            )
    for exported in (False, True):
        names = [
            name
            for name, (_, unit) in steps.items()
            if unit == "kW" and (meters.direction_of(name) == "export") == exported
        ]
        names = [name for name in names if meters.direction_of(name)] or names
        if are_tariff_zones(names):
            steps["all export" if exported else "all import"] = (
                Samples.summed([steps[name][0] for name in names]),
                "kW",
            )
    return steps
