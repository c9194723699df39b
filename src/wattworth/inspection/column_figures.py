"""The figures of a file's columns, which show whether it is read rightly."""

import re
from dataclasses import dataclass

import numpy as np

from wattworth.core.arrays import Floats
from wattworth.core.calendar.timeline import HOUR, new_year
from wattworth.files.formats.worded_columns import NOT_LOAD, PRICE_WORDS, PROFILE_WORDS
from wattworth.files.formats.worded_flows import direction_of
from wattworth.files.series.registers import is_running_total, restarts_often
from wattworth.files.series.row_times import covering, in_steps
from wattworth.files.series.value_columns import unit_in_other_cells
from wattworth.files.tables.header import plain
from wattworth.files.tables.reader import Table
from wattworth.files.tables.units import Unit, parse_unit
from wattworth.files.time.gaps import whole_years
from wattworth.files.time.instants import Instants
from wattworth.files.time.samples import Samples

WEATHER_WORDS = re.compile(
    "wind|zenith|radiat|ghi|dni|dhi|humid|cloud|rain|precip|pressure|snow|вітер|волог|хмарн|опади|тиск"
)
_ELECTRIC = re.compile(r"electr|energ|power|value|meter|енерг|потуж|елект|warto|moc\b")


@dataclass(frozen=True)
class ColumnSummary:
    """One series of a file, as it is before any gap is filled."""

    name: str
    unit: str | None
    """The unit of `mean`, `low` and `high`, if it is known."""
    mean: float
    low: float
    high: float
    missing_fraction: float = 0.0
    total: float | None = None
    total_unit: str = ""
    by_year: tuple[tuple[int, float], ...] = ()
    """For a file of several years, each one's total, or its mean where there is no total."""


def given_unit(table: Table, index: int) -> Unit | None:
    """The unit that the file gives for a column, beside it or elsewhere."""
    return table.unit(index) or (
        None if NOT_LOAD.search(plain(table.headers[index])) else unit_in_other_cells(table, "power")
    )


def likely_unit(table: Table, index: int, values: Floats, is_sensor: bool = False) -> Unit | None:
    """The unit of an electric column that names none. It is only shown and proposed, and no run assumes it."""
    words = plain(table.headers[index])
    electric = is_sensor or _ELECTRIC.search(words) or PROFILE_WORDS.search(words) or direction_of(words)
    if PRICE_WORDS.search(words) or NOT_LOAD.search(words) or WEATHER_WORDS.search(words) or not electric:
        return None
    if is_running_total(values):
        return parse_unit("kWh")
    rate = not restarts_often(values) if is_sensor else bool(re.search(r"power|потуж|moc\b", words))
    return parse_unit(("W" if np.nanmean(values) > 30 else "kW") + ("" if rate else "h"))


def column_in_steps(
    values: Floats, unit: Unit | None, instants: Instants, among_registers: bool
) -> tuple[Samples, str | None]:
    """A column in equal steps, and its unit there: kW for anything electric, else as in the file."""
    if unit is not None and unit.measures("power"):
        is_register = unit.dimension == "energy" and is_running_total(values, among_registers)
        if samples := in_steps(covering(instants, values, unit, is_register), values, unit, is_register)[0]:
            return samples, "kW"
    return instants.samples(values), unit.name if unit else None


def summarise(name: str, samples: Samples, unit: str | None, timezone: str) -> ColumnSummary:
    """The figures of a column that has at least one value."""
    values = samples.values

    def figure(part: Floats) -> float:
        return float(np.nansum(part) * samples.step / HOUR if unit == "kW" else np.nanmean(part))

    parts = {
        year: samples.cut(new_year(year, timezone), new_year(year + 1, timezone) - new_year(year, timezone)).values
        for year in whole_years(samples.start, samples.end, timezone)
    }
    return ColumnSummary(
        name,
        unit,
        mean=float(np.nanmean(values)),
        low=float(np.nanmin(values)),
        high=float(np.nanmax(values)),
        missing_fraction=float(np.isnan(values).mean()),
        total=figure(values) if unit == "kW" else None,
        total_unit="kWh" if unit == "kW" else "",
        by_year=tuple(
            (year, figure(part)) for year, part in parts.items() if len(parts) > 1 and not np.isnan(part).all()
        ),
    )
