"""What a format's module says of a file: which column is what, and how its stamps are meant."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from wattworth.core.arrays import Floats, Times
from wattworth.core.text import Note, Text
from wattworth.files.content import reject
from wattworth.files.settings import DateOrder
from wattworth.files.tables.cells import Cell
from wattworth.files.tables.reader import Table
from wattworth.weather.components import Plane
from wattworth.weather.place import Place

NUMBER = r"([-+]?\d+(?:\.\d+)?)"
"""A pattern for `Table.remarks`."""


@dataclass(frozen=True)
class Timing:
    """A value centres on its stamp, plus `steps` of the file's step, plus `hours`."""

    steps: float = 0
    hours: float = 0


AT_STAMP, FROM_STAMP, UP_TO_STAMP = Timing(), Timing(0.5), Timing(-0.5)


@dataclass(frozen=True)
class Column:
    """A column of the table. A unit in its header wins over `unit`, which is the format's own."""

    index: int
    unit: str | None = None
    missing: float | None = None
    """A marker of no value that could pass for a value. Those far outside the physical range need no mention."""
    stated_unit: str | None = None
    """From `weather.columns`. It wins over both."""


@dataclass(frozen=True)
class Layout:
    """A recognised weather file."""

    title: str
    table: Table
    columns: Mapping[str, Column]
    """By the names in `quantities`."""
    light: Timing | None = None
    """Of irradiance. None leaves it to the table, whose stamps mark the start unless it shows otherwise."""
    air: Timing | None = None
    """Of everything else."""
    instant_light: frozenset[int] = frozenset()
    """The columns of irradiance that are samples at the stamp, whatever `light` says of the others."""
    summed_hours: float | None = None
    """The time over which an amount of light was summed, where that is not the step."""
    utc_offset_hours: float | None = None
    """The clock of stamps that carry none. None means the site's."""
    on_meridian_time: bool = False
    """Whether that clock is instead the whole hour nearest to the site's longitude."""
    stamps: Times | None = None
    """Each row's stamp, where the format spells it in a way of its own."""
    time_column: int | None = None
    """The column of stamps, in a table that has several."""
    date_order: DateOrder | None = None
    typical: bool = False
    """Whether the rows' years mean nothing."""
    place: Place | None = None
    plane: Plane | None = None
    credit: Text | None = None
    notes: tuple[Note, ...] = ()
    free_headers: bool = False
    """Whether people chose the columns, so that a run names those which it leaves out."""
    advice: Mapping[str, str] = field(default_factory=dict)
    """For a quantity that the file lacks, a better fix than the usual one."""


def columns_named(table: Table, known: Mapping[str, tuple[str, str | None]]) -> dict[str, Column]:
    """Those of the known columns that the table has, each given as its headers between bars and its unit."""
    found = {name: (table.find(*headers.split("|")), unit) for name, (headers, unit) in known.items()}
    return {name: Column(index, unit) for name, (index, unit) in found.items() if index is not None}


def as_remarks(rows: Iterable[Sequence[Cell]]) -> tuple[str, ...]:
    """Lines in which commas only part the cells, even where a spreadsheet has saved 49.84 as 49,84."""
    pointed = ([re.sub(r"(?<=\d),(?=\d)", ".", str(cell)).replace(",", " ") for cell in row] for row in rows)
    return tuple(",".join(cells).rstrip(",") for cells in pointed if any(cells))


def remark(table: Table, pattern: str) -> str | None:
    """The first group of a pattern in the lines around the table."""
    found = re.search(pattern, "\n".join(table.remarks), re.IGNORECASE | re.MULTILINE)
    return found[1] if found else None


def facts_above(table: Table, *marks: str) -> dict[str, str] | None:
    """A row of names that has one of `marks`, with the row of values under it."""
    rows = [line.split(",") for line in table.remarks]
    for names, values in pairwise(rows):
        keys = [name.strip().lower() for name in names]
        if set(marks) & set(keys):
            return dict(zip(keys, values, strict=False))
    return None


def place_at(latitude: object, longitude: object, elevation: object = None) -> Place | None:
    """The place that a header states, if it does. ValueError tells of one that is not on the earth."""
    if latitude is None or longitude is None:
        return None
    north, east = float(str(latitude)), float(str(longitude))
    if not (abs(north) <= 90 and -180 <= east <= 360):
        raise ValueError(f"latitude {latitude} and longitude {longitude} are not on the earth")
    height = float(str(elevation)) if re.fullmatch(NUMBER, str(elevation).strip()) else np.nan
    return Place(north, east - 360 * (east > 180), height if -450 <= height <= 6000 else None)


def table_of(name: str, form: str, columns: Mapping[str, Sequence[object]], first_line: int = 0) -> Table:
    """Parallel arrays as a table. Without `first_line`, messages count their entries."""
    if len(lengths := {len(values) for values in columns.values()}) != 1 or 0 in lengths:
        raise ValueError("its series are empty, or differ in length")
    cells = tuple([_cell(value) for value in values] for values in columns.values())
    lines = range(first_line or 1, (first_line or 1) + len(cells[0]))
    return Table(name, form, tuple(columns), cells, lines, stated_mark=".", row_word="line" if first_line else "entry")


def with_column(table: Table, header: str, values: Floats) -> Table:
    """The table with one more column, which is worked out from the others."""
    return replace(table, headers=(*table.headers, header), columns=(*table.columns, values.tolist()))


def numbers_in(table: Table, index: int, pattern: str) -> Floats:
    """A row for each group of a pattern that every cell of a column must match."""
    cells, form = table.columns[index], re.compile(pattern)
    parts = [form.fullmatch(str(cell)) for cell in cells]
    if None in parts:
        table.refuse_cell(cells[parts.index(None)], index, "which is not how this format spells time", "Mend the row.")
    return np.array([part.groups() for part in parts if part], dtype=np.float64).T


def stamps_of(table: Table, year: Floats, month: Floats, day: Floats, hours: Floats) -> Times:
    """Stamps from their parts, where `hours` count from the day's start and may reach 24."""
    sound = (year >= 1800) & (year <= 2200) & (month >= 1) & (month <= 12) & (day >= 1) & (day <= 31)
    sound &= (hours >= 0) & (hours <= 24)
    months = np.where(sound, (year - 1970) * 12 + month - 1, 0).astype(np.int64).astype("datetime64[M]")
    days = months.astype("datetime64[D]") + np.where(sound, day - 1, 0).astype(np.int64)
    if not (sound := sound & (days.astype("datetime64[M]") == months)).all():
        reject(table.place(int(np.argmin(sound))), "The row's date and hour do not exist.", "Mend or delete the row.")
    return np.asarray(days.astype("datetime64[s]") + np.rint(hours * 3600).astype(np.int64))


def _cell(value: object) -> Cell:
    if isinstance(value, int | float):
        return float(value) if abs(value) < 1e300 else ""
    return "" if value is None else str(value).strip()
