"""The load curve of e-distribuzione: a row for each day, with the kWh of its 96 quarter hours."""

from dataclasses import replace

import numpy as np

from wattworth.core.calendar.timeline import DAY, HOUR, instants_of
from wattworth.files.formats.daily_rows import unfolded
from wattworth.files.formats.declaration import Channel, Flow, SeriesLayout
from wattworth.files.tables.reader import Table
from wattworth.files.time.dates import parse_date, split_stamp

_ZONE = "Europe/Rome"
_QUARTERS, _TWO_AM, _THREE_AM = 96, 8, 12


def from_table(table: Table) -> SeriesLayout | None:
    """The portal gives imports and generation in the same layout, and the file does not say which it has."""
    if table.headers[:2] != ("Giorno", "00:00-00:15") or len(table.headers) <= _QUARTERS:
        return None
    if (long := unfolded(_without_padding(table))) is None:
        return None
    long = long.only([row for row, cell in enumerate(long.columns[-1]) if cell != ""] or [0])
    imports = Channel(long.headers[-1:], "kWh")
    channels: dict[Flow, Channel] = {"imports": imports, "generation": replace(imports, is_sure=False)}
    return SeriesLayout("e-distribuzione", long, channels, ("Giorno", "hour"), _ZONE, "start", "day_first")


def _without_padding(table: Table) -> Table:
    """Zeros fill the hour that spring skips. Autumn's long day has two padded rows: up to 03:00, and from 02:00."""
    days = np.array([parse_date(split_stamp(str(cell))[0])[0] or 0 for cell in table.columns[0]])
    first, last, real = instants_of(days * DAY + 2 * HOUR, _ZONE)
    padding = dict.fromkeys(np.flatnonzero(~real).tolist(), range(_TWO_AM, _THREE_AM))
    for row in np.flatnonzero((first != last)[1:] & (days[1:] == days[:-1])).tolist():
        padding |= {row: range(_THREE_AM, _QUARTERS), row + 1: range(_TWO_AM)}
    columns = [list(column) for column in table.columns]
    for row, quarters in padding.items():
        for quarter in quarters:
            if not str(columns[quarter + 1][row]).strip("0.,"):
                columns[quarter + 1][row] = ""
    return replace(table, columns=tuple(columns))
