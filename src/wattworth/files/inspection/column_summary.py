"""The figures by which a user can tell that a column was read rightly."""

import re
from dataclasses import dataclass

import numpy as np

from wattworth.core.arrays import Floats
from wattworth.core.calendar.timezones import HOUR, new_year
from wattworth.files.formats import meters, profiles
from wattworth.files.series.value_columns import NOT_LOAD, PRICE_WORDS, PROFILE_WORDS, unit_in_other_cells
from wattworth.files.tables.header import plain
from wattworth.files.tables.reader import Table
from wattworth.files.tables.units import Unit, parse_unit
from wattworth.files.time.gaps import whole_years
from wattworth.files.time.instants import Instants
from wattworth.files.time.samples import Samples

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


def likely_unit(table: Table, index: int, values: Floats) -> Unit | None:
    """The unit of an electric column that names none. It is only shown and proposed, and no run assumes it."""
    words = plain(table.headers[index])
    provider = profiles.recognise(table)
    if provider is not None:
        return parse_unit(provider.unit) if table.headers[index] == provider.column else None
    electric = _ELECTRIC.search(words) or PROFILE_WORDS.search(words) or meters.direction_of(words)
    if PRICE_WORDS.search(words) or NOT_LOAD.search(words) or re.search("wind|zenith|radiat", words) or not electric:
        return None
    if meters.is_running_total(values):
        return parse_unit("kWh")
    rate = bool(re.search(r"power|потуж|moc\b", words))
    return parse_unit(("W" if np.nanmean(values) > 30 else "kW") + ("" if rate else "h"))


def in_steps(
    values: Floats, unit: Unit | None, instants: Instants, among_registers: bool
) -> tuple[Samples, str | None]:
    """A column in equal steps, and its unit there: kW for anything electric, else as in the file."""
    if unit is None or not unit.measures("power"):
        return instants.samples(values), unit.name if unit else None
    if unit.dimension == "energy" and meters.is_running_total(values, among_registers):
        return meters.register_rates(instants, unit.convert(values))[0], "kW"
    return instants.samples(unit.convert(values, instants.lengths / HOUR)), "kW"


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
