"""The main figures of a recorded data file, read with the unit, column and clock that its scenario gave it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from wattworth.core.arrays import Floats
from wattworth.core.calendar.timeline import DAY, HOUR, offsets_at, period_text, zone_name
from wattworth.core.storage.datafile import DataFile, FileSource, Wanted
from wattworth.files.series.reader import recorded_series
from wattworth.files.series.value_columns import Quantity, value_columns
from wattworth.files.settings import SeriesSettings
from wattworth.files.tables.reader import read_table
from wattworth.files.tables.yearly import YEAR_HEADERS, read_years
from wattworth.files.time.samples import Samples
from wattworth.inspection.column_figures import ColumnSummary, summarise
from wattworth.scenario.dumped_files import Mention
from wattworth.weather import stage
from wattworth.weather.place import local_clock, place_of
from wattworth.weather.quantities import GHI, IRRADIANCE, PRESSURE, QUANTITIES, TEMPERATURE, WIND, height_of, kind_of
from wattworth.weather.recognition import recognise
from wattworth.weather.recorded.placement import read
from wattworth.weather.settings import SiteSettings, WeatherSettings

_MIDDAY = (10, 16)
"""The hours of the local clock in which PV gives most, and so the prices that it earns or saves."""


@dataclass(frozen=True)
class Statistic:
    """One figure of a file. One with no unit is as the file writes it, under the header in its label."""

    label: str
    unit: str
    value: float | str
    is_main: bool = True
    """Otherwise it is worth a line only if it changed."""


def statistics_of(file: DataFile, mention: Mention, files: FileSource) -> list[Statistic]:
    """Of the whole file, before any gap is filled."""
    if mention.is_weather:
        return list(_weather(file, mention.weather(files), mention.site()))
    if mention.quantity:
        return list(_series(mention.series(file), mention.quantity, _clock(mention, files)))
    return list(_table(file))


def _clock(mention: Mention, files: FileSource) -> str:
    site = mention.site()
    if mention.takes_clock_from_weather:
        return stage.compute(mention.weather(files).request(site, None, 60)).timeline.timezone
    return local_clock(site, place_of(site))[0]


def _series(series: SeriesSettings, quantity: Quantity, clock: str) -> Iterator[Statistic]:
    recorded = recorded_series(series, series.file.name, quantity, clock)
    samples, unit, own = recorded.samples, "kW", recorded.unit
    if quantity == "price":
        samples = replace(samples, values=samples.values / own.factor)
        unit = f"{recorded.currency or 'money'}{own.name}" if own.name.startswith("/") else own.name
        unit += " (guessed)" * any("size suggests" in note.text.template for note in recorded.notes)
    summary = summarise(recorded.column, samples, unit, clock)
    each = "/kW" * (quantity == "profile")
    yield Statistic("column", "", recorded.column, is_main=False)
    yield Statistic("period", "", period_text(samples.start, samples.end, clock))
    yield from _totals(summary, "total", f"kWh{each}")
    yield Statistic("mean", unit + each, summary.mean)
    yield Statistic("lowest", unit + each, summary.low)
    yield Statistic("highest" if quantity == "price" else "peak", unit + each, summary.high)
    hour = (samples.starts + offsets_at(samples.starts, clock)) % DAY // HOUR
    midday = (hour >= _MIDDAY[0]) & (hour < _MIDDAY[1])
    if _has_values(samples.values[midday]) and _has_values(samples.values[~midday]):
        label = f"mean, {_MIDDAY[0]}:00-{_MIDDAY[1]}:00 {zone_name(clock)}"
        yield Statistic(label, unit + each, float(np.nanmean(samples.values[midday])))
        yield Statistic("mean, other hours", unit + each, float(np.nanmean(samples.values[~midday])))
    if summary.total is None:
        yield from (Statistic(f"mean in {year}", unit, mean, is_main=False) for year, mean in summary.by_year)
    yield _missing(summary, "missing")


def _has_values(values: Floats) -> bool:
    return not np.isnan(values).all()


def _totals(summary: ColumnSummary, label: str, unit: str) -> Iterator[Statistic]:
    """A record of several years is not to be taken for one."""
    if summary.total is not None:
        yield Statistic(f"{label} in the period", unit, summary.total)
        if summary.by_year:
            yield Statistic(f"{label} in a mean year", unit, float(np.mean([total for _, total in summary.by_year])))
        yield from (Statistic(f"{label} in {year}", unit, total, is_main=False) for year, total in summary.by_year)


def _missing(summary: ColumnSummary, label: str) -> Statistic:
    percent = round(100 * summary.missing_fraction, 2)
    return Statistic(label, "%", percent, is_main=percent > 0)


def _weather(file: DataFile, settings: WeatherSettings, site: SiteSettings) -> Iterator[Statistic]:
    layout = recognise(file, settings.sheet, settings.decimal)
    place = place_of(site, layout.place, file.name)
    clock = local_clock(site, place)[0]
    reading = read(layout, settings.request(site, None, 60), place, clock)
    yield Statistic("period", "", "a typical year" if reading.typical else period_text(*reading.extent(), clock))
    for name, samples in reading.samples.items():
        quantity, main = QUANTITIES[kind_of(name)], name != PRESSURE
        if name in IRRADIANCE:
            label, main = f"irradiation ({name.partition('_')[0].upper()})", name == GHI or GHI not in reading.samples
            summary = summarise(name, Samples(samples.start, samples.step, samples.values / 1000), "kW", clock)
            found = list(_totals(summary, label, "kWh/m2"))
        else:
            label = f"{quantity.words} at {height_of(name):g} m" if kind_of(name) == WIND else quantity.words
            summary = summarise(name, samples, None, clock)
            ends = {"lowest": summary.low, "highest": summary.high} if name == TEMPERATURE else {}
            figures = {"mean": summary.mean, **ends}
            found = [Statistic(f"{label}, {word}", quantity.units[0], value) for word, value in figures.items()]
        found.append(_missing(summary, f"{label}, missing"))
        yield from (replace(each, is_main=each.is_main and main) for each in found)


def _table(file: DataFile) -> Iterator[Statistic]:
    """Each value of a table by year, and each column's range of any other. Nothing is converted."""
    table = read_table(file, header_has=YEAR_HEADERS)
    year = table.find(*YEAR_HEADERS)
    by_year = year is not None and len(set(table.columns[year])) == len(table)
    yield Statistic("rows", "", len(table), is_main=False)
    for index in value_columns(table, frozenset(() if year is None else (year,))):
        header, values = table.headers[index], table.numbers(index)
        if not _has_values(values):
            continue
        if by_year:
            steps = read_years(file, header, Wanted("number", is_scaled=True)).values
            yield from (Statistic(f"{header} in {each}", "", value, is_main=False) for each, value in steps.items())
        else:
            figures = {"mean of rows": np.nanmean(values), "lowest": np.nanmin(values), "highest": np.nanmax(values)}
            yield from (Statistic(f"{header}, {word}", "", float(value), False) for word, value in figures.items())
