"""A table of twelve monthly means."""

import calendar
import re
from collections.abc import Iterator
from dataclasses import dataclass
from difflib import get_close_matches

import numpy as np

from wattworth.core.arrays import Floats
from wattworth.core.errors import InputError, Problem, RefusedError
from wattworth.core.quantities import Number, Share
from wattworth.core.storage.datafile import DataFile
from wattworth.files.tables.records import Record, read_records
from wattworth.weather.place import Place
from wattworth.weather.quantities import wind_at

DAILY_GHI = "ghi_kwh_m2_per_day"
_BOUNDS = {
    DAILY_GHI: Number(0, 12),
    "temperature_degc": Number(-70, 45),
    "daily_range_degc": Number(0, 30),
    "cloud_fraction": Share(),
    "wind_m_s": Number(0, 25),
}
_COORDINATES = {"latitude_deg": Number(-90, 90), "longitude_deg": Number(-180, 180)}
_COORDINATE = re.compile(r"(?:(lat|latitude)|lon|long|lng|longitude)[\W_]*(?:deg|degrees)?\W*")
_WIND = re.compile(r"wind_m_s(?:_at_([1-9]\d{0,2}(?:\.\d+)?)_m)?")
_MONTHS = {
    spelling.lower(): month
    for month in range(1, 13)
    for spelling in (str(month), f"{month}.0", f"{month:02d}", calendar.month_abbr[month], calendar.month_name[month])
}


@dataclass(frozen=True)
class MonthlyTable:
    """Each column's twelve values, and the place that they are of if the table states it."""

    means: dict[str, Floats]
    place: Place | None


def read_monthly(file: DataFile) -> MonthlyTable:
    """Wind goes under the name that it has in the weather stage's result."""
    records = _in_order(read_records(file), file)
    headers = dict.fromkeys(name for record in records for name in record.cells)
    names = [name for name in headers if name in _BOUNDS or _WIND.fullmatch(name)]
    problems = [problem for name in names for problem in _cell_problems(name, records, file)]
    for name in _COORDINATES:
        problems += _cell_problems(name, [record for record in records if name in record.cells], file)
    problems += _misspelt([name for name in headers if name not in (*names, *_COORDINATES)], file)
    if problems:
        raise InputError(*problems)
    if not names:
        raise InputError(
            Problem("The table has no known monthly mean.", f"Add any of: {', '.join(_BOUNDS)}.", place=file.name)
        )
    means = {_our_name(name): np.array([_value(name, record) for record in records]) for name in names}
    return MonthlyTable(means, _stated_place(records, file))


def _stated_place(records: list[Record], file: DataFile) -> Place | None:
    north, east = ({_value(name, record) for record in records if name in record.cells} for name in _COORDINATES)
    if not north and not east:
        return None
    if len(north) != 1 or len(east) != 1:
        name, count = ("latitude_deg", len(north)) if len(north) != 1 else ("longitude_deg", len(east))
        what = f"Monthly means are of one place, but {name} has {count} values."
        fix = "Give one latitude_deg and one longitude_deg, in one row or the same in all."
        raise InputError(Problem(what, fix, place=file.name))
    return Place(north.pop(), east.pop())


def _heading(header: str) -> str:
    name = header.strip().lower()
    if coordinate := _COORDINATE.fullmatch(name):
        return "latitude_deg" if coordinate[1] else "longitude_deg"
    return name


def _in_order(records: list[Record], file: DataFile) -> list[Record]:
    lowered = [Record(row.line, {_heading(key): cell for key, cell in row.cells.items()}) for row in records]
    months = [_MONTHS.get(str(record.cells.get("month")).strip().lower(), 0) for record in lowered]
    if wrong := [str(month) for month in range(1, 13) if months.count(month) != 1]:
        what = f"Monthly means need one row for each month, but these have none or several: {', '.join(wrong)}."
        raise InputError(Problem(what, "Give a column named month, with 1 to 12.", place=file.name))
    return [lowered[months.index(month)] for month in range(1, 13)]


def _our_name(name: str) -> str:
    wind = _WIND.fullmatch(name)
    return wind_at(float(wind[1] or 10)) if wind else name


def _value(name: str, record: Record) -> float:
    return (_BOUNDS | _COORDINATES)["wind_m_s" if _WIND.fullmatch(name) else name].parse(record.cells.get(name))


def _misspelt(others: list[str], file: DataFile) -> Iterator[Problem]:
    """A column of remarks is no fault, but one that is nearly a known name is."""
    for name in others:
        if near := get_close_matches(name, [*_BOUNDS, "wind_m_s_at_100_m"], n=1):
            yield Problem(
                f"The column {name} is not a known monthly mean.", f"Did you mean {near[0]}?", place=file.name
            )


def _cell_problems(name: str, records: list[Record], file: DataFile) -> Iterator[Problem]:
    for record in records:
        try:
            _value(name, record)
        except RefusedError as refusal:
            fault = refusal.problems[0]
            yield Problem(f"{name} {fault.what}", fault.fix, place=f"{file.name}, line {record.line}")
            return
