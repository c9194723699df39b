"""Bills, with one row for each month: 2025-01, 01.2025, Січень 2025, a year beside a month, or the month alone."""

import calendar
from dataclasses import replace

from wattworth.core.calendar.timeline import DEFAULT_YEAR
from wattworth.files.content import reject
from wattworth.files.formats.declaration import SeriesLayout
from wattworth.files.tables.header import names_summary, plain
from wattworth.files.tables.reader import Table, text_of
from wattworth.files.tables.yearly import YEAR_HEADERS
from wattworth.files.time.dates import month_number

IS_A_SHAPE = True
_MOST_ROWS = 360
_MONTH_HEADERS = ("month", "місяць", "miesiąc", "месяц", "period", "період", "date", "дата")


def from_table(table: Table) -> SeriesLayout | None:
    """Known by a column in which no month comes twice. A register counts as read at the month's end."""
    headers = [plain(header) for header in table.headers]
    if len(table) > _MOST_ROWS:
        return None
    years = [n for n, header in enumerate(headers) if header in YEAR_HEADERS][:1]
    aside = [line.partition(",")[0] for line in table.remarks if "," in line]
    for index, cells in enumerate(table.columns):
        rows = [row for row, cell in enumerate(cells) if cell != "" and not names_summary(cell)]
        if len(rows) < 2 or (table.kinds[index] == "number" and headers[index] not in _MONTH_HEADERS):
            continue
        months = [_last_day(" ".join(text_of(table.columns[n][row]) for n in (index, *years))) for row in rows]
        if all(months) and len(set(months)) == len(months):
            # A row whose value is a word has passed for the header or a remark.
            if lost := [text for text in (table.headers[index], *aside) if _last_day(text)]:
                reject(
                    table.name, f"The row of {lost[0]} does not hold a number.", "Write one, or leave the cell empty."
                )
            rest = table.only(rows).keeping(n for n in range(len(headers)) if n not in (index, *years))
            dated = replace(rest, headers=("month", *rest.headers), columns=(months, *rest.columns))
            return SeriesLayout("one row a month", dated, time_columns=("month",))
    return None


def _last_day(text: str) -> str:
    """Empty for what is no month."""
    parts = [part for part in plain(text).split() if part not in ("р", "r", "рік")]
    if not 1 <= len(parts) <= 2:
        return ""
    if len(parts) == 2 and len(parts[0]) == 4 and parts[0].isdecimal():
        parts.reverse()
    month = int(parts[0]) if parts[0].isdecimal() and len(parts[0]) <= 2 else month_number(parts[0]) or 0
    year = parts[1] if parts[1:] else str(DEFAULT_YEAR)
    year = f"20{year}" if len(year) == 2 and not parts[0].isdecimal() else year
    if not (1 <= month <= 12 and len(year) == 4 and year.isdecimal() and year >= "1900"):
        return ""
    return f"{year}-{month:02d}-{calendar.monthrange(int(year), month)[1]}"
