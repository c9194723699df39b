"""What a log or a schedule of outages holds, and how a scenario would read it."""

from dataclasses import replace
from typing import Any

import numpy as np

from wattworth.core.calendar.timeline import DEFAULT_YEAR, Timeline, period_text
from wattworth.core.errors import InputError, Problem
from wattworth.core.storage.datafile import DataFile
from wattworth.core.text import Note, say
from wattworth.equipment.outages import log_states as states
from wattworth.equipment.outages.log import OutageLog, log_table, read_log
from wattworth.equipment.outages.log_columns import SUPPLY, find_log_columns, in_yaml, is_fraction, words_of
from wattworth.equipment.outages.settings import Outage, OutageRequest
from wattworth.equipment.outages.stage import first_days_of
from wattworth.files.content import UnsettledError
from wattworth.files.series.reader import read_series
from wattworth.files.settings import SeriesSettings
from wattworth.files.tables.reader import Table, text_of
from wattworth.inspection.suggestion import under_key
from wattworth.inspection.table_inspection import Inspection, inspect_table, without_trial_clock

_SILENCE = ("not known, since a log is as silent when it is not kept as when the grid is up",)


def inspect_log(file: DataFile, timezone: str | None = None) -> Inspection | None:
    """None if the file is not about outages. `timezone` is the site's clock, which stamps without a zone follow."""
    try:
        table = log_table(SeriesSettings(file=file))
        numbers = [n for n, kind in enumerate(table.kinds) if kind == "number"]
        if any((unit := table.unit(n)) and unit.dimension != "share" for n in numbers):
            return None
        shares = [n for n in numbers if _is_share(table, n)]
        log = _as_log(file, table, timezone) if _may_be_log(table, [n for n in numbers if n not in shares]) else None
        return log or (_as_schedule(file, table, shares, timezone) if shares else None)
    except InputError:
        return None


def _is_share(table: Table, index: int) -> bool:
    """Whether a column says how much of each step was without power. A load can be 0 or 1 too, but is called one."""
    words = words_of(table.headers[index])
    if states.is_binary(table, index):
        is_named = words & (states.OUTAGE | states.STATUS) or (words and words <= SUPPLY)
        return bool(is_named) or states.is_queue(table.headers[index]) or all(map(str.isdecimal, words))
    fits = table.unit(index) is not None or all(map(is_fraction, table.sample(index)))
    return fits and states.names_outage_share(table.headers[index])


def _may_be_log(table: Table, numbers: list[int]) -> bool:
    """A meter's export has starts, ends and a status too, but its numbers are not whole, or it has no breaks."""
    try:
        columns = find_log_columns(table)
    except InputError:
        return not numbers
    if columns is None:
        return False
    measured = [n for n in numbers if n not in columns.every and not states.is_queue(table.headers[n])]
    if not measured:
        return True
    if not columns.are_intervals:
        return any(states.has_states(table, n) for n in range(len(table.headers)))
    follows = columns.end and table.columns[columns.start[-1]][1:3] == table.columns[columns.end[-1]][:2]
    return not follows and not any({".", ","} & set(text_of(cell)) for n in measured for cell in table.sample(n))


def _request(file: DataFile, options: dict[str, Any]) -> OutageRequest:
    return Outage(file=file, **options).request(file, "grid.outages.log", None)


def _as_log(file: DataFile, table: Table, timezone: str | None) -> Inspection | None:
    """Each refusal names settings that settle it. They are tried in turn, so that the figures can be shown."""
    options: dict[str, Any] = {}
    lacks: list[Problem] = []
    log = None
    for _ in range(len(table.headers) + 2):
        try:
            if (log := read_log(table, _request(file, options), timezone or "UTC")) is None:
                return None
            break
        except InputError as error:
            lacks += [problem for problem in error.problems if problem not in lacks]
            if not isinstance(error, UnsettledError):
                break
            where = options.get("where", {}) | error.options.get("where", {})
            options |= error.options | ({"where": where} if where else {})
    found, guesses = Inspection(f"outage log, {table.form}", len(table)), set(options)
    if log is not None:
        try:
            first_days_of(log, _request(file, options))
        except InputError as error:
            lacks += error.problems
            options["year"] = "last_12_months"
        period = period_text(int(log.spans.min()) * 60, int(log.spans.max()) * 60, log.timezone)
        clock = timezone or ("UTC" if _names_its_zone(table, _request(file, options), log) else "the site's clock")
        found = replace(found, period=period, timezone=clock, gaps=_SILENCE, notes=(*log.notes, _hours(log)))
    return replace(found, lacks=tuple(lacks), yaml=_yaml(file, "log", options, guesses))


def _names_its_zone(table: Table, request: OutageRequest, in_utc: OutageLog) -> bool:
    elsewhere = read_log(table, request, "Etc/GMT-2")
    return elsewhere is not None and np.array_equal(elsewhere.spans, in_utc.spans)


def _hours(log: OutageLog) -> Note:
    first, last = (day.astype("datetime64[M]") for day in log.days)
    months = np.arange(first, last + 2)
    edges = months.astype("datetime64[m]").astype(np.int64)
    hours = np.diff([(np.minimum(log.on_clock, edge) @ [-1, 1]).sum() for edge in edges]) / 60
    text = say(
        "Hours without power: {hours}. By month: {months}.",
        hours=f"{np.diff(log.spans).sum() / 60:,.1f}",
        months=", ".join(f"{month}: {each:.1f}" for month, each in zip(months, hours, strict=False) if each),
    )
    return Note("read", text)


def _as_schedule(file: DataFile, table: Table, shares: list[int], timezone: str | None) -> Inspection | None:
    found = inspect_table(file, timezone)
    if not found.period:
        return None
    options: dict[str, Any] = {"column": table.headers[shares[0]]}
    lacks: tuple[Problem, ...] = ()
    if len(shares) > 1:
        what = f"The file has a column for each of {len(shares)} queues."
        lacks = (Problem(what, "Name yours as column.", place=table.name),)
    notes: tuple[Note, ...] = ()
    trials: tuple[dict[str, Any], ...] = ({}, {"year": "last_12_months"}, {"extend": True})
    timeline, faults = Timeline(timezone or "UTC", DEFAULT_YEAR), []
    for trial in trials:
        try:
            notes = read_series(
                _request(file, options | trial).series, "share", timeline, "grid.outages.schedule"
            ).notes
        except InputError as error:
            faults.append(error.problems)
        else:
            options |= trial
            break
    lacks += (*faults[0], *(faults[-1] if len(faults) == len(trials) else ())) if faults else ()
    return replace(
        found,
        format=f"outage schedule, {table.form}",
        notes=notes if timezone else without_trial_clock(notes),
        lacks=tuple(dict.fromkeys(lacks)),
        yaml=_yaml(file, "schedule", options, {"column"} if len(shares) > 1 else set()),
    )


def _yaml(file: DataFile, name: str, options: dict[str, Any], guesses: set[str]) -> str:
    return under_key(f"grid.outages.{name}", {"file": file.name, **options}, guesses, in_yaml)
