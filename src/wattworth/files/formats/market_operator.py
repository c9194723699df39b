"""Hourly prices from Ukraine's Market Operator, oree.com.ua: its lists of trading hours, and its monthly workbook."""

import re
from dataclasses import replace

from wattworth.files.content import reject
from wattworth.files.formats.daily_rows import unfolded
from wattworth.files.formats.declaration import Channel, SeriesLayout
from wattworth.files.tables.cells import Cell, CellGrid
from wattworth.files.tables.header import plain
from wattworth.files.tables.reader import Table, text_of

_TITLE, _ZONE, _UNIT = "Market Operator of Ukraine", "Europe/Kyiv", "UAH/MWh"
_MONTH = re.compile(r"(?<!\d)(?:0[1-9]|1[0-2])\.20\d\d(?!\d)")


def from_table(table: Table) -> SeriesLayout | None:
    """The intraday market's list also has the lowest, the highest and the last price."""
    if table.headers[:2] != ("Дата", "Година"):
        return None
    price = tuple(header for header in table.headers if plain(header) == "ціна грн мвт год")
    return SeriesLayout(_TITLE, table, {"price": Channel(price, _UNIT)}, table.headers[:2], _ZONE) if price else None


def from_grid(grid: CellGrid, name: str) -> SeriesLayout | None:
    """Under a title come the hours' numbers, their units, and a row for each day of the month, by its number."""
    if len(grid.rows) < 4 or grid.rows[2][:1] != ["Числа"] or list(map(text_of, grid.rows[1][1:3])) != ["1", "2"]:
        return None
    if (month := _MONTH.search(" ".join(map(str, grid.rows[0])))) is None:
        fix = "Type it into the first row, as in 06.2025. A file's name is never read."
        reject(name, "The title of this price list does not give its month.", fix)
    hours = [text_of(cell) for cell in grid.rows[1][1:] if cell != ""]
    days = {line: row for line, row in zip(grid.lines[3:], grid.rows[3:], strict=True) if any(row[1:])}
    dates: list[Cell] = [f"{text_of(row[0])}.{month[0]}" for row in days.values()]
    prices = ([row[n] if n < len(row) else "" for row in days.values()] for n in range(1, len(hours) + 1))
    wide = Table(name, grid.form, ("date", *hours), (dates, *prices), list(days), row_word=grid.row_word)
    if not days or (table := unfolded(replace(wide, usual_mark=grid.usual_mark))) is None:
        raise ValueError("its days or hours are missing")
    channel = Channel(table.headers[-1:], _UNIT)
    return SeriesLayout(_TITLE, table, {"price": channel}, ("date", "hour"), _ZONE, "end", "day_first")
