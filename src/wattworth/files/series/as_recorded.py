"""A series as its file records it: in its base unit and in UTC, but with its own step, period and gaps."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

import numpy as np

from wattworth.core.arrays import Floats
from wattworth.core.calendar.timeline import DAY, HOUR
from wattworth.core.text import Note, say
from wattworth.files.content import reject
from wattworth.files.formats.declaration import Channel, SeriesLayout
from wattworth.files.series.channels import find_channel, rows_of
from wattworth.files.series.registers import is_running_total, may_be_reset_often, restarts_often
from wattworth.files.series.row_times import covering, doubts_of, in_steps
from wattworth.files.series.value_checks import Checked, check_values
from wattworth.files.series.value_columns import Quantity, currency_in_cells, unit_of
from wattworth.files.settings import SeriesSettings
from wattworth.files.tables.reader import Table
from wattworth.files.tables.units import Unit
from wattworth.files.time.instants import LONGEST_STEP, Instants, place_rows
from wattworth.files.time.samples import Samples
from wattworth.files.time.stamps import Stamps

TotalsOf: TypeAlias = Literal["day", "month"]
_ZONES_LOST = say(
    "The totals are summed, so any split by zone is lost.\nFor a night zone, give load.monthly_night_kwh."
)
_NO_READING = (-999.0, -9999.0, -99999.0, -9900.0)


@dataclass(frozen=True)
class Recorded:
    """The values, and what was understood on the way to them."""

    samples: Samples
    column: str
    notes: tuple[Note, ...]
    channel: Channel
    unit: Unit
    """That of the file."""
    currency: str | None = None
    unread: Samples | None = None
    """For a register, the same values with gaps where it was not read."""
    measures: str | None = None
    """What the scenario or the format says that a load's figures are."""
    totals: TotalsOf | None = None
    """For rows a day or more apart, the period within which the values are flat."""


def read_recorded(
    declared: SeriesLayout,
    stamps: Stamps,
    series: SeriesSettings,
    quantity: Quantity,
    site_timezone: str,
    channel: Channel | None = None,
) -> Recorded:
    """Read a series from its table. `channel` gives its cells, if they are not those that the settings choose."""
    table, name = declared.table, declared.table.name
    flow, channel = (None, channel) if channel else find_channel(declared, stamps, series, quantity)
    stamps, row_notes = rows_of(declared, stamps, channel, series)
    indices = [table.index(header) for header in channel.columns]
    columns, turn_notes = _numbers(table, indices, quantity, channel.sign)
    # A sensor's row without a value tells when the one before it stopped holding.
    timed = [np.nan_to_num(values) for values in columns] if declared.on_change else columns
    instants = place_rows(table, stamps, timed, site_timezone, series.timezone, series.label)
    placed = {index: values[instants.rows] for index, values in zip(indices, columns, strict=True)}
    parts = list(_columns(declared, channel, placed, instants, series, quantity))
    if len({part.currency for part in parts}) > 1:
        reject(name, "The columns to sum are in different currencies.", "Name columns of one currency.")
    samples, registers = Samples.summed([part.samples for part in parts]), [p.unread for p in parts if p.unread]
    if flow in ("consumption", "imports") and not np.nan_to_num(samples.values).any():
        what = f"{' + '.join(channel.names)} is zero throughout, so the device does not measure the load."
        reject(name, what, "Use a meter's file or the bills, or name another column.")
    if declared.label == "middle" and not series.label:
        samples = replace(samples, start=samples.start - instants.step // 2)
    notes = [Note("read", say("Read as an export of {format}.", format=declared.title), name)] * bool(declared.channels)
    notes += [*table.notes, *row_notes, *turn_notes, *instants.notes, *(note for part in parts for note in part.notes)]
    totals = None if declared.on_change and not registers else _totals_of(instants, quantity, name)
    if totals and parts[0].unit.dimension == "power" and not (series.unit or channel.unit):
        what = f"{parts[0].column} is in {parts[0].unit.name}, but its rows are days or months."
        reject(name, what, "Give unit: kWh if they are totals, or unit: kW if they are means.")
    exports = declared.channels.get("exports", Channel(()))
    if flow == "generation" and (exports.columns, exports.rows) == (channel.columns, channel.rows):
        notes.append(Note("warning", say("These are a meter's exports, which lack any output used on site."), name))
    if totals and len(parts) > 1:
        notes.append(Note("warning", _ZONES_LOST, name))
    recorded = replace(
        parts[0],
        samples=samples,
        column=" + ".join(part.column for part in parts),
        notes=(*notes, *declared.notes, *channel.notes),
        unread=Samples.summed(registers) if registers else None,
        measures=series.measures or (flow if channel.is_sure or flow == "net" else None),
        totals=totals,
    )
    size_kw = series.installed_kw or (declared.installed_kw if flow == "generation" else None)
    return _checked(recorded, table, instants, quantity, size_kw)


def _numbers(table: Table, indices: list[int], quantity: Quantity, sign: int) -> tuple[list[Floats], tuple[Note, ...]]:
    # A price of -999 per MWh can be real.
    markers = _NO_READING[1:] if quantity == "price" else _NO_READING
    columns = [np.where(np.isin(values, markers), np.nan, sign * values) for values in map(table.numbers, indices)]
    filled = np.sum([~np.isnan(column) for column in columns], axis=0)
    if len(columns) == 1 or filled.max() != 1 or any(map(is_running_total, columns)):
        return columns, ()
    text = say("The columns take turns, so each row's one value is its sum.")
    return [np.where(filled, np.nan_to_num(values), np.nan) for values in columns], (Note("guess", text, table.name),)


def _totals_of(instants: Instants, quantity: Quantity, name: str) -> TotalsOf | None:
    if instants.step <= LONGEST_STEP:
        return None
    if quantity not in ("power", "export") or not 20 * HOUR <= instants.step <= 62 * DAY:
        what = f"The rows are {instants.step / HOUR:,.0f} hours apart, which shows nothing of the day's course."
        reject(name, what, "Export hourly values. A load may also be the totals of days or months.")
    return "day" if instants.step < 2 * DAY else "month"


def _columns(
    declared: SeriesLayout,
    channel: Channel,
    placed: dict[int, Floats],
    instants: Instants,
    series: SeriesSettings,
    quantity: Quantity,
) -> Iterator[Recorded]:
    table, among_registers = declared.table, any(map(is_running_total, placed.values()))
    cumulative = channel.cumulative if series.cumulative is None else series.cumulative
    for index, values in placed.items():
        header = table.headers[index]
        if np.isnan(values).all():
            reject(table.name, f"The column {header} is empty.", "Leave it out of column.")
        unit, notes = unit_of(table, index, values, series, quantity, channel.unit)
        if series.cumulative and unit.dimension != "energy":
            reject(table.name, f"A running total cannot be in {unit.name}.", "Give unit: kWh, or remove cumulative.")
        seems_running = is_running_total(values, among_registers) or (declared.on_change and restarts_often(values))
        is_register = unit.dimension == "energy" and (seems_running if cumulative is None else cumulative)
        is_doubtful = not instants.is_even or may_be_reset_often(values)
        if declared.on_change and unit.dimension == "energy" and cumulative is None and not is_register and is_doubtful:
            what = f"{header} is read in {unit.name}, but is plainly neither a register nor the amounts of equal steps."
            reject(table.name, what, "If it is power, give its unit, such as W. Else give cumulative: true or false.")
        covered = covering(instants, values, unit, is_register, declared.on_change)
        samples, unread = in_steps(covered, values, unit, is_register)
        if samples is None:
            reject(table.name, f"The register {header} has only one reading.", "Export a longer record.")
        if is_register:
            text = say("{column} is a meter's running total, so its rises are used.", column=header)
        elif (minutes := round(instants.step / 60, 1)) > LONGEST_STEP / 60:
            text = say("Read {column} in {unit}, for whole days or months.", column=header, unit=unit.name)
        else:
            text = say(
                "Read {column} in {unit}, every {minutes:g} minutes.", column=header, unit=unit.name, minutes=minutes
            )
        notes += (Note("guess" if is_register and cumulative is None else "read", text, table.name),)
        if unit.measures("power") and not is_register:
            doubts = doubts_of(header, values, covered, unit, cumulative is None)
            notes += tuple(Note("warning", doubt, table.name) for doubt in doubts)
        currency = _currency(table, header, unit, series) if quantity == "price" else None
        yield Recorded(samples, header, notes, channel, unit, currency, unread)


def _currency(table: Table, header: str, unit: Unit, series: SeriesSettings) -> str | None:
    if series.currency and unit.currency not in (None, series.currency):
        what = f"{header} is in {unit.currency}, but currency is {series.currency}."
        reject(table.name, what, "Remove currency, or change unit.")
    return series.currency or unit.currency or currency_in_cells(table)


def _checked(
    recorded: Recorded, table: Table, instants: Instants, quantity: Quantity, installed_kw: float | None
) -> Recorded:
    samples = recorded.samples
    values = samples.values / (installed_kw or 1)

    def place(step: int) -> str:
        nearest = np.searchsorted(instants.starts, samples.start + (step + 0.5) * samples.step, side="right") - 1
        return table.place(int(instants.rows[max(int(nearest), 0)]))

    if quantity == "export" and not (values > 0).any():
        values = -values  # Some meters count what leaves as negative.
    sizes = np.abs(values) if recorded.measures == "net" else values
    warnings = check_values(Checked(sizes, recorded.column, table.name, place, recorded.currency), quantity)
    values = np.maximum(values, 0) if quantity == "profile" else values
    return replace(recorded, samples=replace(samples, values=values + 0.0), notes=(*recorded.notes, *warnings))
