"""The station archives of rp5: observations in local time, newest first, with cloud in words and no irradiance."""

import re

import numpy as np

from wattworth.core.text import say
from wattworth.files.tables.cells import Cell
from wattworth.files.tables.reader import Table
from wattworth.weather.layout import AT_STAMP, Layout, columns_named, with_column
from wattworth.weather.quantities import CLOUD, PRESSURE, TEMPERATURE, wind_at

_LOCAL_TIME = re.compile(r"местное время|місцевий час|local time in|czas lokalny", re.IGNORECASE)
_NO_CLOUD = re.compile(r"облаков нет|хмар немає|немає хмар|no clouds|brak chmur|bezchmurnie")
_HIDDEN_SKY = re.compile(r"не видно|obscured|niewidoczne")
_COLUMNS = {
    TEMPERATURE: ("T", "degC"),
    PRESSURE: ("Po|P0", "mmHg"),
    CLOUD: ("cloud cover", "%"),
    wind_at(10): ("Ff", "m/s"),
}


def from_table(table: Table) -> Layout | None:
    """Known by its first header, and its symbols for temperature and wind."""
    if not (_LOCAL_TIME.match(table.headers[0]) and {"T", "Ff"} <= set(table.headers)):
        return None
    if "N" in table.headers:
        index = table.headers.index("N")
        percent = {cell: _percent(table, index, cell) for cell in dict.fromkeys(table.columns[index])}
        table = with_column(table, "cloud cover", np.array([percent[cell] for cell in table.columns[index]]))
    credit = say("Weather: station observations from rp5 (https://rp5.ru/).")
    return Layout(
        "rp5 station archive",
        table,
        columns_named(table, _COLUMNS),
        AT_STAMP,
        AT_STAMP,
        date_order="day_first",
        credit=credit,
    )


def _percent(table: Table, index: int, cell: Cell) -> float:
    """A range counts as its middle. The two open ones, "10% or less" and "90 or more", are one okta from the end."""
    words = str(cell).lower()
    if _NO_CLOUD.search(words):
        return 0
    if _HIDDEN_SKY.search(words):
        return 100
    figures = [float(figure) for figure in re.findall(r"\d+", words)] if "%" in words else []
    if words and not figures:
        table.refuse_cell(cell, index, "which is not a known amount of cloud", "Write a percentage, or clear the cell.")
    if figures in ([10, 0], [90, 100]):
        return figures[0]
    return float(np.mean(figures)) if figures else np.nan
