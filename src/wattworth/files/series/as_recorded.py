"""A series as its file records it: in its base unit and in UTC, but with its own step, period and gaps."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from wattworth.core.arrays import Flags, Floats
from wattworth.core.calendar.timeline import DEFAULT_YEAR, HOUR
from wattworth.core.text import Note, Text, say
from wattworth.files.content import reject, unpacked
from wattworth.files.formats import meters, profiles
from wattworth.files.series.value_columns import MAX_PRICE_PER_KWH, Quantity, choose_columns, currency_in_cells, unit_of
from wattworth.files.settings import SeriesSettings
from wattworth.files.tables.reader import Table, read_table
from wattworth.files.tables.units import Unit
from wattworth.files.time.instants import LONGEST_STEP, Instants, place_rows
from wattworth.files.time.samples import Samples
from wattworth.files.time.stamps import Stamps
from wattworth.files.time.time_columns import stamp_bare_year

_NO_READING = (-999.0, -9999.0, -99999.0, -9900.0)

_MAX_KW = 1e7
_MAX_KW_PER_KW = 1.6
_NIGHT_DRAW_KW_PER_KW = 0.05


@dataclass(frozen=True)
class Recorded:
    """The values, and what was understood on the way to them."""

    samples: Samples
    column: str
    notes: tuple[Note, ...]
    currency: str | None = None
    unread: Samples | None = None
    """For a register, the same values with gaps where it was not read."""


def series_table(series: SeriesSettings, site_timezone: str) -> Table:
    """The series' table, with a row for each time."""
    table = profiles.pvgis_json_table(unpacked(series.file), series.file.name)
    table = table or read_table(series.file, series.sheet, series.decimal)
    year = series.year if isinstance(series.year, int) else DEFAULT_YEAR
    return stamp_bare_year(
        meters.from_daily_columns(meters.from_daily_rows(table)), year, series.timezone or site_timezone
    )


def read_recorded(
    table: Table, stamps: Stamps, series: SeriesSettings, quantity: Quantity, site_timezone: str
) -> Recorded:
    """Read the series from its table."""
    provider = profiles.recognise(table)
    if provider is not None:
        series, stamps = _as_provided(series, provider), replace(stamps, zone="UTC", label="start")
    indices = choose_columns(table, stamps.columns, series, quantity)
    stamps, stack_notes = _unstacked(table, stamps, indices, series)
    columns, turn_notes = _numbers(table, indices, quantity)
    instants = place_rows(table, stamps, columns, site_timezone, series.timezone, series.label)
    _check_step(instants, table.name)
    placed = {index: values[instants.rows] for index, values in zip(indices, columns, strict=True)}
    recorded = _summed(list(_columns(table, placed, instants, series, quantity)), table.name)
    notes = (*table.notes, *stack_notes, *turn_notes, *instants.notes, *recorded.notes)
    recorded = _checked(replace(recorded, notes=notes), table, instants, series, quantity)
    if provider is None:
        return recorded
    start = recorded.samples.start - instants.step // 2 * (provider.centred and series.label is None)
    return replace(recorded, samples=replace(recorded.samples, start=start), notes=(*recorded.notes, provider.credit))


def _as_provided(series: SeriesSettings, provider: profiles.Provider) -> SeriesSettings:
    if series.column not in (None, (provider.column,)):
        return series
    size = series.installed_kw or provider.installed_kw
    return series.model_copy(
        update={"column": (provider.column,), "unit": series.unit or provider.unit, "installed_kw": size}
    )


def _unstacked(
    table: Table, stamps: Stamps, indices: tuple[int, ...], series: SeriesSettings
) -> tuple[Stamps, tuple[Note, ...]]:
    index = meters.stacking_column(table, stamps, indices)
    if index is not None:
        stamps, note = meters.one_direction(table, stamps, index, series.direction)
        return stamps, (note,)
    ways = {meters.direction_of(table.headers[n]) or "import" for n in indices}
    if series.direction is not None and ways != {series.direction}:
        what = f"The direction {series.direction} is asked for, but the file does not stack several series."
        reject(table.name, what, "Remove direction, and name the column instead.")
    return stamps, ()


def _numbers(table: Table, indices: tuple[int, ...], quantity: Quantity) -> tuple[list[Floats], tuple[Note, ...]]:
    # A price of -999 per MWh can be real.
    markers = _NO_READING[1:] if quantity == "price" else _NO_READING
    columns = [np.where(np.isin(values, markers), np.nan, values) for values in map(table.numbers, indices)]
    if not meters.take_turns(columns):
        return columns, ()
    empty = np.isnan(columns).all(axis=0)
    text = say("The columns take turns, so each row's one value is its sum.")
    return [np.where(empty, np.nan, np.nan_to_num(values)) for values in columns], (Note("guess", text, table.name),)


def _check_step(instants: Instants, name: str) -> None:
    if instants.step > LONGEST_STEP:
        what = f"The rows are {instants.step / HOUR:,.0f} hours apart, which shows nothing of the day's course."
        reject(name, what, "Export hourly values. For a load, give the totals as monthly_kwh instead of a file.")


def _columns(
    table: Table, placed: dict[int, Floats], instants: Instants, series: SeriesSettings, quantity: Quantity
) -> Iterator[Recorded]:
    among_registers = any(map(meters.is_running_total, placed.values()))
    for index, values in placed.items():
        header = table.headers[index]
        if np.isnan(values).all():
            reject(table.name, f"The column {header} is empty.", "Leave it out of column.")
        unit, notes = unit_of(table, index, values, series, quantity)
        if series.cumulative and unit.dimension != "energy":
            reject(table.name, f"A running total cannot be in {unit.name}.", "Give unit: kWh, or remove cumulative.")
        looks_running = unit.dimension == "energy" and meters.is_running_total(values, among_registers)
        if looks_running if series.cumulative is None else series.cumulative:
            recorded = _register(unit.convert(values), header, instants, series)
        else:
            recorded = _readings(values, header, unit, instants, series)
        currency = _currency(table, header, unit, series) if quantity == "price" else None
        yield replace(recorded, notes=(*notes, *recorded.notes), currency=currency)


def _register(kwh: Floats, header: str, instants: Instants, series: SeriesSettings) -> Recorded:
    spread, unread = meters.register_rates(instants, kwh)
    if not len(spread):
        reject(series.file.name, f"The register {header} has only one reading.", "Export a longer record.")
    text = say("{column} is a meter's running total, so its rises are used.", column=header)
    return Recorded(
        spread, header, (Note("read" if series.cumulative else "guess", text, series.file.name),), None, unread
    )


def _readings(values: Floats, header: str, unit: Unit, instants: Instants, series: SeriesSettings) -> Recorded:
    minutes = instants.step / 60
    text = say("Read {column} in {unit}, every {minutes:g} minutes.", column=header, unit=unit.name, minutes=minutes)
    notes = [Note("read", text, series.file.name)]
    if unit.dimension == "energy" and series.cumulative is None and meters.may_be_reset_often(values):
        notes.append(Note("warning", seldom_falls(header), series.file.name))
    return Recorded(instants.samples(unit.convert(values, instants.lengths / HOUR)), header, tuple(notes))


def seldom_falls(header: str) -> Text:
    """The doubt about amounts that could also be a count which starts again each day."""
    return say("{column} seldom falls. If it is a running total, give cumulative: true.", column=header)


def _currency(table: Table, header: str, unit: Unit, series: SeriesSettings) -> str | None:
    if series.currency and unit.currency not in (None, series.currency):
        what = f"{header} is in {unit.currency}, but currency is {series.currency}."
        reject(table.name, what, "Remove currency, or change unit.")
    return series.currency or unit.currency or currency_in_cells(table)


def _summed(parts: list[Recorded], name: str) -> Recorded:
    if len(parts) == 1:
        return parts[0]
    if len({part.currency for part in parts}) > 1:
        reject(name, "The columns to sum are in different currencies.", "Name columns of one currency.")
    unread = (
        Samples.summed([part.unread or part.samples for part in parts]) if any(part.unread for part in parts) else None
    )
    column = " + ".join(part.column for part in parts)
    notes = tuple(note for part in parts for note in part.notes)
    return Recorded(Samples.summed([part.samples for part in parts]), column, notes, parts[0].currency, unread)


def _checked(
    recorded: Recorded, table: Table, instants: Instants, series: SeriesSettings, quantity: Quantity
) -> Recorded:
    samples = recorded.samples
    values = samples.values / (series.installed_kw or 1)

    def place(step: int) -> str:
        nearest = np.searchsorted(instants.starts, samples.start + (step + 0.5) * samples.step, side="right") - 1
        return table.place(int(instants.rows[max(int(nearest), 0)]))

    if quantity == "export" and not (values > 0).any():
        values = -values  # Some meters count what leaves as negative.
    sizes = np.abs(values) if series.measures == "net" else values
    warnings = check_values(Checked(sizes, recorded.column, table.name, place, recorded.currency), quantity)
    values = np.maximum(values, 0) if quantity == "profile" else values
    return replace(recorded, samples=replace(samples, values=values + 0.0), notes=(*recorded.notes, *warnings))


@dataclass(frozen=True)
class Checked:
    """Values in their base unit, with what a message needs. `place` locates one of them."""

    values: Floats
    column: str
    name: str
    place: Callable[[int], str]
    currency: str | None = None

    def refuse_any(self, wrong: Flags, why: str, fix: str) -> None:
        """Refuse the first of the flagged values."""
        if wrong.any():
            first, others = int(wrong.argmax()), np.count_nonzero(wrong) - 1
            more = f" The same holds for {others:,} more values." if others else ""
            reject(self.place(first), f"{self.column} gives {self.values[first]:,.6g} {why}.{more}", fix)


def check_values(checked: Checked, quantity: Quantity) -> tuple[Note, ...]:
    """Refuse, or return warnings."""
    if np.isnan(checked.values).all():
        return ()
    if quantity == "share":
        outside = (checked.values < 0) | (checked.values > 1 + 1e-9)
        checked.refuse_any(outside, "as a share, which must be from 0 to 1", "Mend it, or give unit: percent.")
        return ()
    return tuple({"power": _load, "export": _exports, "profile": _profile, "price": _price}[quantity](checked))


def _refuse_spikes(checked: Checked) -> None:
    values, usual = checked.values, np.nanquantile(checked.values, 0.999)
    checked.refuse_any(values > _MAX_KW, "kW, which is more than any site draws", "Check unit.")
    if np.count_nonzero(values > 0) > len(values) / 20:
        why = f"kW, over 100 times the {usual:,.3g} kW that the rest stays under"
        checked.refuse_any(
            values > 100 * usual, why, "Mend it, or leave it empty. For a register, give cumulative: true."
        )


def _exports(checked: Checked) -> Iterator[Note]:
    fix = "Name a column of exports alone, or a signed one as column, with measures: net."
    checked.refuse_any(checked.values < 0, "kW, though its other values are positive", fix)
    _refuse_spikes(checked)
    return iter(())


def _load(checked: Checked) -> Iterator[Note]:
    values, name = checked.values, checked.name
    fix = (
        "Name the column of consumption alone, or give measures: net for a net reading of imports less exports. "
        "Leave unknown values empty."
    )
    checked.refuse_any(values < 0, "kW, but a load cannot be negative", fix)
    _refuse_spikes(checked)
    mean, peak, usual = np.nanmean(values), np.nanmax(values), np.nanquantile(values, 0.999)
    if not 0.005 <= mean <= 100:
        yield Note(
            "warning", say("The mean load is {kw:,.4g} kW. Check the unit if this is a house.", kw=float(mean)), name
        )
    if peak > 15 * usual > 0:
        yield Note("warning", say("The load peaks at {kw:,.4g} kW, far above the rest.", kw=peak), name)


def _profile(checked: Checked) -> Iterator[Note]:
    values = checked.values
    fix = "A profile is per installed kW. Give installed_kw, the size of the plant in the file, and check unit."
    checked.refuse_any(values > _MAX_KW_PER_KW, "kW per installed kW, which no plant does", fix)
    checked.refuse_any(values < -_NIGHT_DRAW_KW_PER_KW, "kW per installed kW, which is negative", "Check column.")
    if (values < 0).any():
        text = say("Set {count} small negative values to zero.", count=int((values < 0).sum()))
        yield Note("repair", text, checked.name)
    if (peak := np.nanmax(values)) < 0.3:
        text = say("The profile peaks at only {peak:.3g} kW per installed kW. Check its unit.", peak=peak)
        yield Note("warning", text, checked.name)


def _price(checked: Checked) -> Iterator[Note]:
    size = float(np.nanmedian(np.abs(checked.values)))
    ceiling = MAX_PRICE_PER_KWH.get(checked.currency or "")
    if ceiling is not None and size > 0 and not ceiling / 3000 < size < ceiling:
        what = f"{checked.column} gives a usual price of {size:,.4g} {checked.currency} per kWh, which no market has."
        reject(checked.name, what, f"Check unit: it may be {checked.currency}/{'MWh' if size > ceiling else 'kWh'}.")
    if ceiling is not None:
        why = f"{checked.currency} per kWh, which no market has"
        checked.refuse_any(np.abs(checked.values) > 10 * ceiling, why, "Mend it, or leave it empty.")
    elif size > 0 and not 0.001 < size < 100:
        yield Note("warning", say("The usual price is {price:,.4g} per kWh. Check the unit.", price=size), checked.name)
