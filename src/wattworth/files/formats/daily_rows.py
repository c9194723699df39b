"""One row for each day and a column for each time of day, or the other way round."""

import re
from dataclasses import replace

from wattworth.files.formats.declaration import SeriesLayout
from wattworth.files.tables.cells import Cell, kind_of
from wattworth.files.tables.header import names_summary
from wattworth.files.tables.reader import Table
from wattworth.files.tables.units import unit_in
from wattworth.files.time.dates import parse_clock, parse_date

IS_A_SHAPE = True
_HOUR_HEADER = re.compile(r"(?:h|he|hr|hour|q|год\w*|godz\w*)?\.? ?(\d{1,3})(?: ?(?:h|год\.?)|[ab])?(?: \(.*\))?")


def from_table(table: Table) -> SeriesLayout | None:
    """Known by 23 or more headers that are times of day, or seven or more that are dates."""
    if rows := unfolded(table):
        return SeriesLayout("one row a day", rows)
    dates = [n for n, header in enumerate(table.headers) if kind_of(header) == "stamp" and any(parse_date(header))]
    if len(dates) < 7 or dates[0] == 0 or len(table) > 100:
        return None
    days: list[Cell] = [table.headers[n] for n in dates for _ in table.lines]
    columns = (days, list(table.columns[dates[0] - 1]) * len(dates), [cell for n in dates for cell in table.columns[n]])
    headers = ("date", "hour", _value_header(table.remarks))
    return SeriesLayout(
        "one column a day", replace(table, headers=headers, columns=columns, lines=list(table.lines) * len(dates))
    )


def unfolded(table: Table) -> Table | None:
    """A table with a column for each time of day, as one whose last columns are `hour` and `value`."""
    times = {n: time for n, header in enumerate(table.headers) if (time := _time_in_header(header))}
    if len(times) < 23:
        return None
    kept = [n for n, header in enumerate(table.headers) if n not in times and not names_summary(header)]
    kept = [n for n in kept if table.kinds[n] != "number" or n < min(times)]
    told = (*table.remarks, *table.headers, *(str(table.columns[n][0]) for n in kept))
    values = [table.columns[n][row] for row in range(len(table)) for n in times]
    repeated = ([cell for cell in table.columns[n] for _ in times] for n in kept)
    return replace(
        table,
        headers=(*(table.headers[n] for n in kept), "hour", _value_header(told)),
        columns=(*repeated, list[Cell](times.values()) * len(table), values),
        lines=[line for line in table.lines for _ in times],
    )


def _value_header(texts: tuple[str, ...]) -> str:
    units = {unit.name for text in texts if (unit := unit_in(text)) and unit.dimension in ("energy", "price")}
    return f"value ({units.pop()})" if len(units) == 1 else "value"


def _time_in_header(header: str) -> str | None:
    if numbered := _HOUR_HEADER.fullmatch(header.lower()):
        return str(int(numbered[1]))
    bare = header.replace("[", "(").partition("(")[0].strip()
    return bare if parse_clock(bare) else None
