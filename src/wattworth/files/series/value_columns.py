"""Which cells of a table hold a series, and in what unit."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Literal, TypeAlias

import numpy as np

from wattworth.core.arrays import Floats
from wattworth.core.errors import some_of
from wattworth.core.text import Note, say
from wattworth.files.content import reject
from wattworth.files.formats.worded_table import (
    are_tariff_zones,
    columns_by_words,
    direction_of,
    stacked_rows,
    stacking_column,
)
from wattworth.files.series.declaration import Channel, Flow, SeriesLayout
from wattworth.files.settings import SeriesSettings
from wattworth.files.tables.header import plain
from wattworth.files.tables.reader import Table
from wattworth.files.tables.units import Dimension, Unit, is_code, money_in, parse_unit, unclear_unit, unit_in
from wattworth.files.time.stamps import Stamps

Quantity: TypeAlias = Literal["power", "export", "profile", "price", "share"]

MAX_PRICE_PER_KWH: Mapping[str, float] = {"UAH": 100, "PLN": 10, "EUR": 3, "USD": 3, "GBP": 3, "CHF": 3}
"""Above any year's mean price of a kWh, and below any year's mean price of a MWh."""

_DIMENSIONS: Mapping[Quantity, tuple[Dimension, ...]] = {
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
_PEAK = re.compile(r"\b(max|(?<!\d )min|m[ai][xn]imum|highest|макс\w*|мінім\w*|maks\w*)\b")
_FLOWS: Mapping[Quantity, Flow] = {"export": "exports", "profile": "generation", "price": "price"}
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


def find_channel(
    declared: SeriesLayout, stamps: Stamps, series: SeriesSettings, quantity: Quantity
) -> tuple[Flow | None, Channel]:
    """The cells of a series, and the flow that their format says they are."""
    table, named = declared.table, tuple(map(declared.table.index, series.column or ()))
    if len(set(named)) < len(named):
        reject(table.name, "Two of the names under column mean the same column.", "Name each column once.")
    wanted, names = _flows_for(series, quantity), tuple(map(table.name_of, named))
    known = [flow for flow in (*wanted, *(declared.channels if named else ())) if flow in declared.channels]
    flow = next((flow for flow in known if set(names) <= set(declared.channels[flow].columns or names)), None)
    if flow is None and declared.channels and not named:
        lacking = " or ".join(wanted) or quantity
        what = f"This export of {declared.title} has no {lacking}, but only {', '.join(declared.channels)}."
        reject(table.name, what, f"Export that too, or name one of these with column: {some_of(table.headers)}.")
    channel = declared.channels[flow] if flow else Channel((), cumulative=None, is_sure=False)
    if flow not in wanted or (channel.columns and names and set(names) != set(channel.columns)):
        flow = None
    channel = replace(channel, columns=names or channel.columns or _only_columns(table, stamps, series, quantity))
    if channel.rows or declared.series_columns:
        if series.direction in (None, "import", "export"):
            return flow, channel
    elif flow and series.direction is None:
        return flow, channel
    if (index := stacking_column(table, stamps, tuple(map(table.index, channel.columns)))) is not None:
        return None, replace(channel, rows=stacked_rows(table, stamps, index, series.direction), is_sure=False)
    if flow is None and series.direction not in (None, *{direction_of(name) or "import" for name in channel.columns}):
        what = f"The direction {series.direction} is asked for, but the file does not stack several series."
        reject(table.name, what, "Remove direction, and name the column instead.")
    return flow, channel


def _flows_for(series: SeriesSettings, quantity: Quantity) -> tuple[Flow, ...]:
    if series.direction == "export":
        return ("exports",)
    if quantity != "power":
        return (_FLOWS[quantity],) if quantity in _FLOWS else ()
    if series.measures in ("imports", "net"):
        return ("net",) if series.measures == "net" else ("imports",)
    if series.export_column or series.direction == "import":
        return ("imports", "consumption")
    return ("consumption", "imports", "net")


def fitting_columns(table: Table, stamps: Stamps, series: SeriesSettings, quantity: Quantity) -> list[int]:
    """The columns that could hold a series. None is in another unit than the stated one, or a peak for a load."""
    numeric = value_columns(table, stamps.columns)
    units, stated = {n: table.unit(n) for n in numeric}, parse_unit(series.unit or "")
    if quantity in ("power", "export"):
        zones = are_tariff_zones([table.headers[n] for n in numeric if "peak" in table.headers[n].lower()])
        numeric = [n for n in numeric if not _is_peak(plain(table.headers[n]), units[n], zones)]
    if len(units) == 1:
        return numeric
    fitting = [n for n in numeric if (unit := units[n]) is None or unit.dimension in _DIMENSIONS[quantity]]
    if quantity != "share":
        flow = "exports" if series.direction == "export" else _FLOWS.get(quantity, "consumption")
        # Words choose first, so that the stated unit never leaves the wrong flow as the only one.
        fitting = columns_by_words(table, fitting, flow)
    return [n for n in fitting if not (stated and (unit := units[n]) and _contradicts(unit, stated))]


def _is_peak(words: str, unit: Unit | None, is_a_zone: bool) -> bool:
    of_power = not is_a_zone and (unit is None or unit.dimension == "power")
    return bool(_PEAK.search(words)) or (of_power and any(word.startswith(("peak", "піков")) for word in words.split()))


def _contradicts(own: Unit, stated: Unit) -> bool:
    if own.dimension in ("price", "money"):
        other_money = None not in (own.currency, stated.currency) and own.currency != stated.currency
        return other_money or (own.dimension == stated.dimension and own.factor != stated.factor)
    return (own.dimension, own.factor) != (stated.dimension, stated.factor)


def _only_columns(table: Table, stamps: Stamps, series: SeriesSettings, quantity: Quantity) -> tuple[str, ...]:
    numeric = [table.name_of(n) for n in value_columns(table, stamps.columns)]
    if not numeric:
        what = f"There is no column of numbers beside the time. The columns are: {', '.join(table.headers[:12])}."
        reject(table.name, what, "Export the values too, or name their column with column.")
    if series.measures == "net" and len(numeric) > 1:
        reject(
            table.name, f"Several columns could hold the net flow: {'; '.join(numeric[:12])}.", "Name it with column."
        )
    names = [table.name_of(n) for n in fitting_columns(table, stamps, series, quantity)]
    if len(names) != 1 and not (quantity == "power" and are_tariff_zones(names)):
        what = "Several columns could hold the series" if names else "No column is plainly the series"
        what += f" in {series.unit}" if series.unit and not names else ""
        fix = f"Name one, as in column: '{(names or numeric)[0]}'{', or list those to sum' * (quantity == 'power')}."
        reject(table.name, f"{what}: {'; '.join((names or numeric)[:12])}.", fix)
    # Imports that are not plain numbers would leave the exports as the only column that fits.
    imports = [name for name in table.headers if direction_of(name) == "import"]
    if imports and quantity == "power" and not series.direction and {"export"} == set(map(direction_of, names)):
        what = f"{imports[0]} does not hold plain numbers, and {names[0]} is no load."
        reject(table.name, what, "Write the numbers without units or other text, or name the load with column.")
    return tuple(names)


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
    if unit is not None and unit.dimension not in _DIMENSIONS[quantity]:
        what = f"{header} is in {unit.name}, which does not fit here."
        reject(table.name, what, f"Name another column, or give a unit such as {_EXAMPLES[quantity]}.")
    if unit is not None and unit.dimension != "money":
        text = say("{column} is read in {unit}, although the file says otherwise.", column=header, unit=unit.name)
        return unit, (Note("warning", text, table.name),) if own and _contradicts(own, unit) else ()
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
        if len(set(units)) == 1 and units[0] is not None and units[0].dimension in _DIMENSIONS[quantity]:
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
