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
from wattworth.files.content import UnsettledError
from wattworth.files.formats.declaration import SeriesLayout
from wattworth.files.formats.worded_columns import are_tariff_zones
from wattworth.files.formats.worded_flows import direction_of, stacked_rows, stacking_column
from wattworth.files.series.as_recorded import read_recorded
from wattworth.files.series.reader import stamped_table
from wattworth.files.series.recognition import recognise, stamps_in
from wattworth.files.series.registers import is_running_total
from wattworth.files.series.value_columns import value_columns
from wattworth.files.settings import SeriesSettings
from wattworth.files.tables.reader import Table, text_of
from wattworth.files.tables.yearly import YEAR_HEADERS
from wattworth.files.time.clock_changes import MARKET_ZONE
from wattworth.files.time.gaps import NEARBY, gaps_in_words, long_runs
from wattworth.files.time.instants import Instants, place_rows
from wattworth.files.time.samples import Samples
from wattworth.files.time.stamps import Stamps
from wattworth.files.time.time_columns import find_time_columns
from wattworth.inspection.column_figures import ColumnSummary, column_in_steps, given_unit, likely_unit, summarise
from wattworth.inspection.suggestion import Suggestion, as_yaml, propose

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


def inspect_table(file: DataFile, timezone: str | None = None, declared: SeriesLayout | None = None) -> Inspection:
    """Look at a table that is not weather. `timezone` is the site's. A file that is no table raises InputError."""
    declared = declared or recognise(SeriesSettings(file=file), timezone or "UTC")
    table = declared.table
    found = Inspection(", ".join(filter(None, (declared.title, table.form))), len(table), notes=table.notes)
    try:
        if not declared.time_columns and find_time_columns(table) is None:
            return _without_time(found, table)
        return _with_time(found, file, declared, stamps_in(declared), timezone)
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
    fix = "Add a column named time, month or year. Bills may also be listed as load.monthly_kwh."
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


def _with_time(
    found: Inspection, file: DataFile, declared: SeriesLayout, stamps: Stamps, site: str | None
) -> Inspection:
    table = declared.table
    columns = _numbers(table, stamps.columns)
    options: dict[str, Any] = {}
    lacks: tuple[Problem, ...] = ()
    if not columns:
        return replace(found, lacks=tuple(propose(file, declared, stamps, site or "UTC", options).lacks))
    stacks = _stacks(declared, stamps)
    first = next(iter(stacks.values()))
    zone = site or _likely_zone(table, first, list(columns.values()))
    try:
        instants = place_rows(table, first, list(columns.values()), zone)
    except UnsettledError as error:
        zone = options["timezone"] = error.options["timezone"]
        instants, lacks = place_rows(table, first, list(columns.values()), zone, zone), error.problems
    proposal = propose(file, declared, stamps, zone, options)
    steps = _flows_in(declared, proposal, zone)
    for word, part in ({} if steps else stacks).items():
        placed = place_rows(table, part, list(columns.values()), zone, options.get("timezone"))
        steps |= _series_in(table, columns, placed, word)
    steps = {name: (_bridged(samples), unit) for name, (samples, unit) in steps.items()}
    whole = max((samples for samples, _ in steps.values()), key=lambda samples: np.isfinite(samples.values).sum())
    notes = tuple(dict.fromkeys(proposal.notes or (*table.notes, *instants.notes)))
    named = site or options or stamps.zone or not np.isnan(stamps.offsets).all()
    made = declared.channels.get("generation")
    also = "# It also serves as pv.profile, with the plant's size as installed_kw.\n"
    return replace(
        found,
        period=period_text(whole.start, whole.end, zone),
        timezone=zone if named else "the site's clock",
        step_minutes=instants.step / 60,
        columns=tuple(summarise(name, samples, unit, zone) for name, (samples, unit) in steps.items()),
        gaps=tuple(gaps_in_words(whole, zone)),
        notes=notes if named else without_trial_clock(notes),
        lacks=(*lacks, *proposal.lacks),
        yaml=proposal.yaml + also * (proposal.key == "load" and bool(made and made.is_sure)),
    )


def _bridged(samples: Samples) -> Samples:
    """Without the gaps that a few dropped samples leave, so that the total can be compared with a portal's own."""
    missing = np.isnan(samples.values)
    near, values = np.flatnonzero(missing & ~long_runs(missing, samples.step, NEARBY)), samples.values.copy()
    if len(near) and not missing.all():
        values[near] = np.interp(near, np.flatnonzero(~missing), values[~missing])
    return replace(samples, values=values)


def _flows_in(declared: SeriesLayout, proposal: Suggestion, zone: str) -> dict[str, tuple[Samples, str | None]]:
    """Each electric flow that the format declares. Flows that are the same cells are shown once."""
    series = proposal.series.model_copy(update={"installed_kw": None, "measures": "net"})
    steps: dict[str, tuple[Samples, str | None]] = {}
    shown = []
    for flow, channel in declared.channels.items():
        if flow != "price" and channel.columns and (cells := (channel.columns, channel.rows)) not in shown:
            with contextlib.suppress(InputError):
                picked, stamps = stamped_table(proposal.series, proposal.file.name, zone)
                recorded = read_recorded(picked, stamps, series, "power", zone, channel)
                names = ", ".join(channel.names)
                steps[flow if names.startswith(flow) else f"{flow} ({names})"] = recorded.samples, "kW"
                shown.append(cells)
    return steps


def _stacks(declared: SeriesLayout, stamps: Stamps) -> dict[str, Stamps]:
    """The rows of each series that the table holds."""
    table = declared.table
    apart = [*declared.series_columns, *(header for channel in declared.channels.values() for header in channel.rows)]
    index = stacking_column(table, stamps)
    indices = dict.fromkeys([*map(table.index, apart), *([] if index is None else [index])])
    if not (indices := {n: None for n in indices if len(set(table.columns[n])) > 1}):
        return {"": stamps}
    cells = np.array([", ".join(text_of(table.columns[n][row]) for n in indices) for row in stamps.rows])
    stacks = {word: stamps.only(cells == word) for word in dict.fromkeys(cells.tolist()) if word}
    for way in ("import", "export") if list(indices) == [index] else ():
        with contextlib.suppress(InputError):
            (words,) = stacked_rows(table, stamps, index or 0, way).values()
            if len(words) > 1:
                stacks[f"all {way}"] = stamps.only(np.isin(cells, words))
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
    registers = any(is_running_total(column[instants.rows]) for column in columns.values())
    for index, column in columns.items():
        if not np.isnan(values := column[instants.rows]).all():
            unit = given_unit(table, index) or likely_unit(table, index, values)
            steps[f"{table.name_of(index)}: {word}" if word else table.name_of(index)] = column_in_steps(
                values, unit, instants, registers
            )
    for exported in (False, True):
        names = [
            name for name, (_, unit) in steps.items() if unit == "kW" and (direction_of(name) == "export") == exported
        ]
        names = [name for name in names if direction_of(name)] or names
        if are_tariff_zones(names):
            steps["all export" if exported else "all import"] = (
                Samples.summed([steps[name][0] for name in names]),
                "kW",
            )
    return steps
