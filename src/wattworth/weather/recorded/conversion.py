"""From the columns of a weather table to physical values in our units."""

from dataclasses import replace
from typing import NoReturn

import numpy as np

from wattworth.core.arrays import Floats
from wattworth.core.text import Note, say
from wattworth.files.content import reject
from wattworth.files.tables.reader import Table
from wattworth.files.tables.units import Unit, parse_unit, unclear_unit
from wattworth.weather.layout import Column, Layout
from wattworth.weather.quantities import (
    BHI,
    BY_KEY,
    CLOUD,
    DNI,
    PRESSURE,
    QUANTITIES,
    WIND,
    height_of,
    kind_of,
    wind_at,
)
from wattworth.weather.settings import ColumnSettings, ColumnsSettings, WindColumnSettings

_NO_VALUE = (-99_999, -9999, -9900, -999.9, -999, -99.9, -99, 99, 99.9, 999, 999.9, 9999, 99_999, 999_999)
"""Providers' markers. One counts as such only where it is not a physical value."""
_MOST_UNPHYSICAL = 0.01


def chosen_columns(layout: Layout, settings: ColumnsSettings | None) -> dict[str, Column]:
    """The columns that the format knows, with those that the scenario names in their place."""
    named = {
        _name(key, mapped): _mapped(layout, mapped) for key, mapped in (settings.named() if settings else {}).items()
    }
    displaced = {*map(kind_of, named), *([BHI] if DNI in named else [])}
    taken = {column.index for column in named.values()}
    known = layout.columns.items()
    return {
        name: column for name, column in known if kind_of(name) not in displaced and column.index not in taken
    } | named


def _name(key: str, mapped: ColumnSettings) -> str:
    return wind_at(mapped.height_m) if isinstance(mapped, WindColumnSettings) else BY_KEY[key]


def _mapped(layout: Layout, mapped: ColumnSettings) -> Column:
    index = layout.table.index(mapped.column)
    known = next((column for column in layout.columns.values() if column.index == index), Column(index))
    return replace(known, stated_unit=mapped.unit)


def mapping_text(name: str, header: str, unit: str) -> str:
    """The entry of `weather.columns` that would read a column."""
    shown = header if header.replace("_", "").isalnum() else "'" + header.replace("'", "''") + "'"
    height = f", height_m: {height_of(name):g}" if kind_of(name) == WIND else ""
    return f"{QUANTITIES[kind_of(name)].key}: {{column: {shown}, unit: {unit}{height}}}"


def refuse_unit(table: Table, name: str, column: Column, what: str) -> NoReturn:
    """Refuse a column whose unit is unknown, or cannot be what it was taken for."""
    example = mapping_text(name, table.headers[column.index], "UNIT")
    units = ", ".join(QUANTITIES[kind_of(name)].units)
    reject(table.name, what, f"Under weather.columns write {example}, with one of: {units}.")


def physical(
    table: Table, name: str, column: Column, raw: Floats, step_hours: float | Floats
) -> tuple[Floats, list[Note]]:
    """Face values in our unit, with NaN for those that are missing or impossible."""
    quantity, header = QUANTITIES[kind_of(name)], table.headers[column.index]
    unit, notes = _unit(table, name, column, raw)
    values = unit.convert(raw, step_hours)
    outside = (values < quantity.low - quantity.slack) | (values > quantity.high + quantity.slack)
    marked = (outside & np.isin(raw, _NO_VALUE)) | (raw == column.missing)
    wrong = outside & ~marked
    if wrong.sum() > _MOST_UNPHYSICAL * np.count_nonzero(~np.isnan(raw) & ~marked):
        row = int(wrong.argmax())
        what = (
            f"In {unit.name}, {wrong.sum():,} values of {header} are not a possible {quantity.words}, "
            f"such as {raw[row]:g} in {table.row_word} {table.lines[row]}."
        )
        refuse_unit(table, name, column, what)
    if wrong.any():
        text = say("Treated {count} impossible values of {column} as gaps.", count=wrong.sum(), column=header)
        notes.append(Note("repair", text, table.name))
    values = np.where(outside | marked, np.nan, np.clip(values, quantity.low, quantity.high)) + 0.0
    if name == CLOUD and unit.factor < 1 and 0 < np.nanmax(values, initial=0) <= unit.factor and len(raw) > 1000:
        refuse_unit(table, name, column, f"{header} never passes 1, so it is hardly in {unit.name}.")
    return values, notes


def _unit(table: Table, name: str, column: Column, raw: Floats) -> tuple[Unit, list[Note]]:
    quantity, header = QUANTITIES[kind_of(name)], table.headers[column.index]
    for unit in (parse_unit(column.stated_unit or ""), table.unit(column.index), parse_unit(column.unit or "")):
        if unit is not None and unit.measures(quantity.dimension):
            return unit, []
    if unclear := unclear_unit(header):
        refuse_unit(table, name, column, f'The header {header} says "{unclear}", which is not understood.')
    guess = parse_unit(_evident_unit(name, raw[~np.isnan(raw) & ~np.isin(raw, _NO_VALUE)]))
    if guess is None:
        refuse_unit(table, name, column, f"The unit of the {quantity.words} in {header} is not given.")
    return guess, [Note("guess", say("{column} is taken to be in {unit}.", column=header, unit=guess.name), table.name)]


def _evident_unit(name: str, values: Floats) -> str:
    """The unit that the values leave no real doubt of. Wind in km/h passes for m/s, and oktas pass for tenths."""
    if kind_of(name) == WIND:
        return ""
    highest = float(np.quantile(values, 0.99)) if len(values) else 0
    if name == CLOUD:
        return "fraction" if highest <= 1 else "percent" if highest > 10 else ""
    if name == PRESSURE:
        return "Pa" if highest > 2000 else "hPa" if highest > 830 else "kPa" if highest < 200 else ""
    return "K" if QUANTITIES[name].dimension == "temperature" and highest > 200 else QUANTITIES[name].units[0]
