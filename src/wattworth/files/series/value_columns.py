"""Which columns of a table hold a series, and in what unit."""

import re
from collections.abc import Mapping
from typing import Literal, TypeAlias

import numpy as np

from wattworth.core.arrays import Floats
from wattworth.core.errors import InputError
from wattworth.core.text import Note, say
from wattworth.files.content import reject
from wattworth.files.formats.meters import direction_of
from wattworth.files.settings import SeriesSettings
from wattworth.files.tables.header import names_summary, plain
from wattworth.files.tables.reader import Table
from wattworth.files.tables.units import Dimension, Unit, parse_unit, unit_in

Quantity: TypeAlias = Literal["power", "export", "profile", "price", "share"]

PRICE_WORDS = re.compile(r"price|cost|ціна|вартість|цена|cena|\brce\b|preis|prijs|prix|prezzo|\b(lmp|rrp)\b")
PROFILE_WORDS = re.compile(r"\b(pv|solar|wind|ac power|yield|output)\b|generat|produc|генерац|виробіт|produkc")
MAX_PRICE_PER_KWH: Mapping[str, float] = {"UAH": 100, "PLN": 10, "EUR": 3, "USD": 3, "GBP": 3, "CHF": 3}
"""Above any year's mean price of a kWh, and below any year's mean price of a MWh."""

NOT_LOAD = re.compile(r"gas|water|газ|вода|gaz|reactive|kvar|реактив|biern|volt|напруг|temp|status|^(id|no|lp)$|№")
_TARIFF_MARK = re.compile(r"\b[tт][1-3]\b|tarif|\bzone\b|зона|тариф|strefa")
_ZONE_NAME = re.compile(
    r"\b(day|night|(off |on |mid )?peak|offpeak|день|ніч|денн\w+|нічн\w+|(напів)?пік\w*"
    r"|dzień|noc|dzienna|nocna|l[1-3])\b"
)
_NO_RIVAL = re.compile(r"\bnet|saldo|сальдо|bilans|balanc|batter|акумул")
_READING = re.compile(r"reading|register|показ|stan licz")
_ROUNDING = 0.005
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


def choose_columns(
    table: Table, time_columns: frozenset[int], series: SeriesSettings, quantity: Quantity
) -> tuple[int, ...]:
    """The columns that are named, or else the only ones that fit."""
    if series.column:
        named = tuple(table.index(name) for name in series.column)
        if len(set(named)) < len(named):
            reject(table.name, "Two of the names under column mean the same column.", "Name each column once.")
        return named
    numeric = value_columns(table, time_columns)
    if not numeric:
        what = f"There is no column of numbers beside the time. The columns are: {', '.join(table.headers[:12])}."
        reject(table.name, what, "Export the values too, or name their column with column.")
    if series.measures == "net" and len(numeric) > 1:
        what = f"Several columns could hold the net flow: {'; '.join(table.headers[n] for n in numeric[:12])}."
        reject(table.name, what, "Name it with column.")
    fitting = fitting_columns(table, numeric, quantity, series.direction) if len(numeric) > 1 else numeric
    if quantity == "power":
        fitting = _their_total(table, fitting) or fitting
    names = [table.headers[n] for n in fitting or numeric]
    if len(fitting) != 1 and not (quantity == "power" and fitting and are_tariff_zones(names)):
        fix = f"Name one, as in column: '{names[0]}'{', or list those to sum' if quantity == 'power' else ''}."
        reject(table.name, f"Several columns could hold the series: {'; '.join(names[:12])}.", fix)
    if quantity == "power" and series.direction is None:
        _refuse_exports_for_imports(table, names)
    return tuple(fitting)


def _refuse_exports_for_imports(table: Table, chosen: list[str]) -> None:
    """Imports that are not plain numbers would leave the exports as the only column that fits."""
    imports = [name for name in table.headers if direction_of(name) == "import"]
    if imports and all(direction_of(name) == "export" for name in chosen):
        what = f"{imports[0]} does not hold plain numbers, and {chosen[0]} is no load."
        reject(table.name, what, "Write the numbers without units or other text, or name the load with column.")


def export_columns(table: Table, time_columns: frozenset[int]) -> tuple[int, ...]:
    """The columns whose sum is a meter's exports. None, if there are none or several that could be."""
    fitting = fitting_columns(table, value_columns(table, time_columns), "power", "export")
    fitting = _their_total(table, fitting) or fitting
    return tuple(fitting) if len(fitting) == 1 or are_tariff_zones([table.headers[n] for n in fitting]) else ()


def fitting_columns(table: Table, numeric: list[int], quantity: Quantity, direction: str | None) -> list[int]:
    """The columns whose units and words suit the quantity."""
    units = {n: table.unit(n) for n in numeric}
    words = {n: plain(table.headers[n]) for n in numeric}
    fitting = [n for n, unit in units.items() if unit is None or unit.dimension in _DIMENSIONS[quantity]]
    if quantity == "price":
        return [n for n in fitting if PRICE_WORDS.search(words[n]) or _is_price(units[n])] or fitting
    fitting = [n for n in fitting if not PRICE_WORDS.search(words[n])]
    ways = {n: direction_of(table.headers[n]) for n in fitting}
    if quantity == "profile":
        return [n for n in fitting if PROFILE_WORDS.search(words[n])] or [n for n in fitting if ways[n] != "import"]
    if quantity == "share":
        return fitting
    fitting = [n for n in fitting if not NOT_LOAD.search(words[n])]
    if direction == "export":
        return [n for n in fitting if ways[n] == "export"]
    others = [n for n in fitting if ways[n] is None and not PROFILE_WORDS.search(words[n])]
    imports = [n for n in fitting if ways[n] == "import"]
    # One word does not make a column the whole load, while another in the same unit could be the rest of it.
    rivals = [n for n in others if units[n] and units[n] in map(units.get, imports) and not _NO_RIVAL.search(words[n])]
    readings = [n for n in rivals if _READING.search(words[n])]
    if readings and not _counts_up(table, readings, imports):
        readings = [n for n in readings if _counts_up(table, [n], imports)]
    return sorted({*imports, *rivals} - {*readings}) or others


def _counts_up(table: Table, readings: list[int], columns: list[int]) -> bool:
    """Whether a meter's readings together rise by what one of these columns holds, or by what all do."""
    amounts = np.nan_to_num([table.numbers(n) for n in columns])
    try:
        rise = sum(np.nanmax(shown) - np.nanmin(shown) for shown in map(table.numbers, readings))
    except InputError:
        return False
    return any(abs(rise - each.sum()) <= _ROUNDING * rise + each.max() for each in (*amounts, amounts.sum(axis=0)))


def _their_total(table: Table, columns: list[int]) -> list[int]:
    """The one of three or more columns that is the sum of the others, if there is one."""
    if len(columns) < 3 or len({table.unit(n) for n in columns}) > 1:
        return []
    values = np.nan_to_num([table.numbers(n) for n in columns])
    misses = np.abs(values.sum(axis=0) - 2 * values).sum(axis=1)
    totals = [n for n, own, miss in zip(columns, values, misses, strict=True) if miss < _ROUNDING * own.sum()]
    imports = [n for n in columns if direction_of(table.headers[n]) == "import"]
    named = [n for n in totals if names_summary(table.headers[n])]
    # An inverter's output is the load plus the export, so a sum alone does not beat a column that is named the load.
    totals = named or [n for n in totals if n in imports or not imports]
    return totals if len(totals) == 1 else []


def _is_price(unit: Unit | None) -> bool:
    return unit is not None and unit.dimension == "price"


def are_tariff_zones(headers: list[str]) -> bool:
    """Headers that differ only in a tariff zone or a phase, so that their sum is the whole."""
    words = [plain(header) for header in headers]
    numbered = {re.sub(r"\d|\(.*\)", "", header) for header in headers}
    named = {" ".join(_ZONE_NAME.sub("", text).split()) for text in words}
    by_number = len(numbered) == 1 and all(map(_TARIFF_MARK.search, words))
    by_name = len(named) == 1 and len(set(words)) == len(words) and all(map(_ZONE_NAME.search, words))
    return 1 < len(headers) <= 3 and (by_number or by_name)


def unit_of(
    table: Table, index: int, values: Floats, series: SeriesSettings, quantity: Quantity
) -> tuple[Unit, tuple[Note, ...]]:
    """A column's unit: as stated, else as the file gives it, else the only one that its values allow."""
    header, own = table.headers[index], table.unit(index) or unit_in_other_cells(table, quantity)
    unit = own if series.unit is None else _stated(series.unit, own, quantity, table.name)
    if unit is not None and unit.dimension not in _DIMENSIONS[quantity]:
        what = f"{header} is in {unit.name}, which does not fit here."
        reject(table.name, what, f"Name another column, or give a unit such as {_EXAMPLES[quantity]}.")
    if unit is not None and unit.dimension != "money":
        overruled = own is not None and own.dimension != "money" and own.factor != unit.factor
        text = say("{column} is read in {unit}, although the file says otherwise.", column=header, unit=unit.name)
        return unit, (Note("warning", text, table.name),) if overruled else ()
    guessed = _by_size(values, quantity, series.currency or (unit.currency if unit else currency_in_cells(table)))
    if guessed is None:
        reject(table.name, f"The file does not give the unit of {header}.", f"Give unit: {_EXAMPLES[quantity]}.")
    text = say("{column} has no unit, and its size suggests {unit}.", column=header, unit=guessed.name)
    return guessed, (Note("guess", text, table.name),)


def _stated(written: str, own: Unit | None, quantity: Quantity, name: str) -> Unit:
    unit = parse_unit(written)
    if quantity == "price" and unit is not None and unit.dimension == "energy":
        unit = parse_unit(f"per {unit.name}") or unit
    if unit is None:
        reject(name, f"The unit {written} is not known.", f"Write one such as {_EXAMPLES[quantity]}.")
    if unit.dimension == "price" and unit.currency is None and own is not None and own.currency:
        return Unit(
            own.currency + unit.name if unit.name[0] == "/" else unit.name, "price", unit.factor, currency=own.currency
        )
    return unit


def unit_in_other_cells(table: Table, quantity: Quantity) -> Unit | None:
    """A unit that has a column of its own, or stands in the title."""
    columns = (set(table.columns[n]) for n, kind in enumerate(table.kinds) if kind == "text")
    found = [[parse_unit(_bracketed(str(cell))) for cell in cells if cell != ""] for cells in columns if len(cells) < 4]
    # Power in a title is more likely the size of a plant or a connection.
    found.append([unit for line in table.remarks if (unit := unit_in(line)) and unit.dimension != "power"])
    for units in found:
        if len(set(units)) == 1 and units[0] is not None and units[0].dimension in _DIMENSIONS[quantity]:
            return units[0]
    return None


def _bracketed(text: str) -> str:
    """The kW of `Active import (kW)`, or all of any other text."""
    return re.sub(r".*[(\[](.+)[)\]]$", r"\1", text)


def currency_in_cells(table: Table) -> str | None:
    """The currency of a file that gives it a column."""
    index = table.find("currency", "валюта", "waluta")
    codes = set() if index is None else {str(cell).upper() for cell in table.columns[index] if cell != ""}
    return code if len(codes) == 1 and re.fullmatch("[A-Z]{3}", code := codes.pop()) else None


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
