"""Which columns of a table hold numbers, and in what unit."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Literal, TypeAlias

import numpy as np

from wattworth.core.arrays import Floats
from wattworth.core.text import Note, say
from wattworth.files.content import reject
from wattworth.files.formats.declaration import Flow
from wattworth.files.settings import SeriesSettings
from wattworth.files.tables.header import plain
from wattworth.files.tables.reader import Table
from wattworth.files.tables.units import Dimension, Unit, is_code, money_in, parse_unit, unclear_unit, unit_in

Quantity: TypeAlias = Literal["power", "export", "profile", "price", "share"]

MAX_PRICE_PER_KWH: Mapping[str, float] = {"UAH": 100, "PLN": 10, "EUR": 3, "USD": 3, "GBP": 3, "CHF": 3}
"""Above any year's mean price of a kWh, and below any year's mean price of a MWh."""

DIMENSIONS: Mapping[Quantity, tuple[Dimension, ...]] = {
    "power": ("power", "energy"),
    "export": ("power", "energy"),
    "profile": ("power", "energy", "share"),
    "price": ("price", "money"),
    "share": ("share",),
}
_EXAMPLES = {
    "power": "kW, W, kWh, Wh or MWh",
    "export": "kW, W, kWh, Wh or MWh",
    "profile": "kW/kW, kW, W or kWh",
    "price": "EUR/MWh or UAH/kWh",
    "share": "fraction or percent",
}
FLOWS: Mapping[Quantity, Flow] = {"export": "exports", "profile": "generation", "price": "price"}
_FRACTION = Unit("fraction", "share")


def value_columns(table: Table, time_columns: frozenset[int]) -> list[int]:
    """The columns of numbers, without a counter of rows or a meter's serial number."""
    numeric = [n for n, kind in enumerate(table.kinds) if kind == "number" and n not in time_columns]
    return [n for n in numeric if len(numeric) == 1 or not (_counts_rows(table, n) or _is_serial_number(table, n))]


def _is_serial_number(table: Table, index: int) -> bool:
    cells = set(table.sample(index))
    return (
        len(cells) == 1 and table.unit(index) is None and bool(re.fullmatch(r"\d{7,}(\.0)?|.*e\+\d+", str(cells.pop())))
    )


def _counts_rows(table: Table, index: int) -> bool:
    return index == 0 and plain(table.headers[0]) in ("column 1", "", "no", "n", "id", "lp", "index", "п п", "з п")


def contradicts(own: Unit, stated: Unit) -> bool:
    """Whether a scenario's unit is another than the file's, and does not only complete it."""
    if own.dimension in ("price", "money"):
        other_money = None not in (own.currency, stated.currency) and own.currency != stated.currency
        return other_money or (own.dimension == stated.dimension and own.factor != stated.factor)
    return (own.dimension, own.factor) != (stated.dimension, stated.factor)


def unit_of(
    table: Table, index: int, values: Floats, series: SeriesSettings, quantity: Quantity, declared: str | None = None
) -> tuple[Unit, tuple[Note, ...]]:
    """A column's unit: as stated, else as the file gives it, else the only one that its values allow."""
    header, label, own = table.headers[index], table.label(index), parse_unit(declared or "")
    stated = _stated(series.unit, quantity, table.name) if series.unit else None
    currency = series.currency or (stated and stated.currency) or currency_in_cells(table)
    unclear = None if own else unclear_unit(label, currency)
    if unclear and not (stated and (stated.currency or currency or quantity != "price" or not money_in(label).unclear)):
        fix = f"Give {'currency, or ' * (quantity == 'price')}unit, such as {_EXAMPLES[quantity]}."
        reject(table.name, f'The header {header} says "{unclear}", which is not understood.', fix)
    own = unit_in(label, currency) or own or unit_in_other_cells(table, quantity)
    if stated and stated.dimension == "price" and stated.currency is None and own and own.currency:
        stated = replace(stated, name=own.currency * (stated.name[0] == "/") + stated.name, currency=own.currency)
    unit = own if quantity == "price" and own and own.name == "%" else stated or own
    if unit is not None and unit.dimension not in DIMENSIONS[quantity]:
        what = f"{header} is in {unit.name}, which does not fit here."
        reject(table.name, what, f"Name another column, or give a unit such as {_EXAMPLES[quantity]}.")
    if unit is not None and unit.dimension != "money":
        text = say("{column} is read in {unit}, although the file says otherwise.", column=header, unit=unit.name)
        return unit, (Note("warning", text, table.name),) if own and contradicts(own, unit) else ()
    if (guessed := _by_size(values, quantity, series.currency or (unit.currency if unit else currency))) is None:
        reject(table.name, f"The file does not give the unit of {header}.", f"Give unit: {_EXAMPLES[quantity]}.")
    text = say("{column} has no unit, and its size suggests {unit}.", column=header, unit=guessed.name)
    return guessed, (Note("guess", text, table.name),)


def _stated(written: str, quantity: Quantity, name: str) -> Unit:
    if (unit := parse_unit(written)) is None:
        reject(name, f"The unit {written} is not known.", f"Write one such as {_EXAMPLES[quantity]}.")
    return parse_unit(f"per {unit.name}") or unit if quantity == "price" and unit.dimension == "energy" else unit


def unit_in_other_cells(table: Table, quantity: Quantity) -> Unit | None:
    """A unit that has a column of its own, or stands in the title."""
    columns = (set(table.columns[n]) for n, kind in enumerate(table.kinds) if kind == "text")
    found = [
        [parse_unit(str(cell).replace("[", "(").rpartition("(")[2]) for cell in cells if cell != ""]
        for cells in columns
        if len(cells) < 4
    ]
    # Power in a title is more likely the size of a plant or a connection.
    found.append([unit for line in table.remarks if (unit := unit_in(line)) and unit.dimension != "power"])
    for units in found:
        if len(set(units)) == 1 and units[0] is not None and units[0].dimension in DIMENSIONS[quantity]:
            return units[0]
    return None


def currency_in_cells(table: Table) -> str | None:
    """The currency of a file that gives it a column."""
    index = table.find("currency", "валюта", "waluta")
    codes = set() if index is None else {str(cell).upper() for cell in table.columns[index] if cell != ""}
    return code if len(codes) == 1 and is_code(code := codes.pop()) else None


def _by_size(values: Floats, quantity: Quantity, currency: str | None) -> Unit | None:
    known = values[~np.isnan(values)]
    if quantity == "price":
        ceiling = MAX_PRICE_PER_KWH.get(currency or "")
        if ceiling is None:
            return parse_unit("per kWh") if np.abs(known).mean() < 1 else None
        return parse_unit(f"{currency}/{'MWh' if np.abs(known).mean() > ceiling else 'kWh'}")
    if quantity in ("power", "export") or known.max() > 1.5:
        return None
    return parse_unit("kW/kW") if quantity == "profile" else _FRACTION
