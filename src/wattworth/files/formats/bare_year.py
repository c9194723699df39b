"""Exactly a year of rows without dates, as SAM and HOMER take a load: standard time from 1 January."""

import calendar
from dataclasses import replace

import numpy as np

from wattworth.core.calendar.timeline import DAY, Timeline
from wattworth.core.text import Note, say
from wattworth.files.tables.reader import Table
from wattworth.files.time.time_columns import find_time_columns, parts_of_time

_STEPS = {days * per_day: (days, DAY // per_day) for days in (365, 366) for per_day in (24, 48, 96)}


def stamp_bare_year(table: Table, year: int, timezone: str) -> Table:
    """The table with stamps. Any other stays as it is. It is asked last, since it needs the scenario's year."""
    if len(table) not in _STEPS or "stamp" in table.kinds or find_time_columns(table) is not None:
        return table
    days, step = _STEPS[len(table)]
    keys = [table.numbers(part[0]) for part in parts_of_time(table)[:0:-1] if part]
    if keys and len(np.unique(keys, axis=1).T) == len(table):
        table = table.only(np.lexsort(keys).tolist())
    year = next(earlier for earlier in range(year, 0, -1) if 365 + calendar.isleap(earlier) == days)
    stamps = Timeline(timezone, year, 1, step // 60).local
    text = say("The rows have no times, so they are taken as {year} from 1 January, without summer time.", year=year)
    return replace(
        table,
        headers=("time", *table.headers),
        columns=(stamps.astype(str).tolist(), *table.columns),
        notes=(*table.notes, Note("guess", text, table.name)),
    )
