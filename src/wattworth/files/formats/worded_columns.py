"""A table of no known maker, whose headers say in words which column is the load, the exports or the price."""

import re

import numpy as np

from wattworth.core.errors import InputError
from wattworth.files.content import reject
from wattworth.files.formats.declaration import Flow
from wattworth.files.formats.worded_flows import direction_of
from wattworth.files.series.value_columns import DIMENSIONS, FLOWS, Quantity, contradicts, value_columns
from wattworth.files.settings import SeriesSettings
from wattworth.files.tables.header import names_summary, plain
from wattworth.files.tables.reader import Table
from wattworth.files.tables.units import Unit, parse_unit
from wattworth.files.time.stamps import Stamps

NOT_LOAD = re.compile(r"gas|water|газ|вода|gaz|reactive|kvar|реактив|biern|volt|напруг|temp|status|^(id|no|lp)$|№")
_TARIFF_MARK = re.compile(r"\b[tт][1-3]\b|tarif|\bzone\b|зона|тариф|strefa")
_ZONE_NAME = re.compile(
    r"\b(day|night|(off |on |mid )?peak|offpeak|день|ніч|денн\w+|нічн\w+|(напів)?пік\w*"
    r"|dzień|noc|dzienna|nocna|l[1-3])\b"
)
_NO_RIVAL = re.compile(r"\bnet|saldo|сальдо|bilans|balanc|batter|акумул")
_READING = re.compile(r"reading|register|показ|stan licz")
_ROUNDING = 0.005
PRICE_WORDS = re.compile(r"price|cost|ціна|вартість|цена|cena|\brce\b|preis|prijs|prix|prezzo|\b(lmp|rrp)\b")
PROFILE_WORDS = re.compile(r"\b(pv|solar|wind|ac power|yield|output)\b|generat|produc|генерац|виробіт|produkc")
_PEAK = re.compile(r"\b(max|(?<!\d )min|m[ai][xn]imum|highest|макс\w*|мінім\w*|maks\w*)\b")


def fitting_columns(table: Table, stamps: Stamps, series: SeriesSettings, quantity: Quantity) -> list[int]:
    """The columns that could hold a series. None is in another unit than the stated one, or a peak for a load."""
    numeric = value_columns(table, stamps.columns)
    units, stated = {n: table.unit(n) for n in numeric}, parse_unit(series.unit or "")
    if quantity in ("power", "export"):
        zones = are_tariff_zones([table.headers[n] for n in numeric if "peak" in table.headers[n].lower()])
        numeric = [n for n in numeric if not _is_peak(plain(table.headers[n]), units[n], zones)]
    if len(units) == 1:
        return numeric
    fitting = [n for n in numeric if (unit := units[n]) is None or unit.dimension in DIMENSIONS[quantity]]
    if quantity != "share":
        flow = "exports" if series.direction == "export" else FLOWS.get(quantity, "consumption")
        # Words choose first, so that the stated unit never leaves the wrong flow as the only one.
        fitting = columns_by_words(table, fitting, flow)
    return [n for n in fitting if not (stated and (unit := units[n]) and contradicts(unit, stated))]


def _is_peak(words: str, unit: Unit | None, is_a_zone: bool) -> bool:
    of_power = not is_a_zone and (unit is None or unit.dimension == "power")
    return bool(_PEAK.search(words)) or (of_power and any(word.startswith(("peak", "піков")) for word in words.split()))


def only_columns(table: Table, stamps: Stamps, series: SeriesSettings, quantity: Quantity) -> tuple[str, ...]:
    """The one column that fits, or a meter's tariff zones."""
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


def export_columns(table: Table, stamps: Stamps, series: SeriesSettings) -> tuple[str, ...]:
    """The columns whose sum is a meter's exports. None, if there are none or several that could be."""
    fitting = fitting_columns(table, stamps, series.model_copy(update={"unit": None, "direction": None}), "export")
    names = [table.name_of(n) for n in fitting if direction_of(table.headers[n]) == "export"]
    return tuple(names) if len(names) == 1 or are_tariff_zones(names) else ()


def columns_by_words(table: Table, columns: list[int], flow: Flow) -> list[int]:
    """Those of the columns whose headers suit the flow. Several may be left, which `are_tariff_zones` can join."""
    words = {n: plain(table.headers[n]) for n in columns}
    if flow == "price":
        priced = [n for n in columns if (unit := table.unit(n)) and unit.dimension == "price"]
        return [n for n in columns if PRICE_WORDS.search(words[n]) or n in priced] or columns
    ways = {n: direction_of(table.headers[n]) for n in columns if not PRICE_WORDS.search(words[n])}
    if flow == "generation":
        return [n for n in ways if PROFILE_WORDS.search(words[n])] or [n for n in ways if ways[n] != "import"]
    ways = {n: way for n, way in ways.items() if not NOT_LOAD.search(words[n])}
    fitting = [n for n in ways if ways[n] == ("export" if flow == "exports" else "import")]
    if flow != "exports":
        others = [n for n in ways if ways[n] is None and not PROFILE_WORDS.search(words[n])]
        # One word does not make a column the whole load, while another in the same unit could be the rest of it.
        units = {table.unit(n) for n in fitting} - {None}
        rivals = [n for n in others if table.unit(n) in units and not _NO_RIVAL.search(words[n])]
        readings = [n for n in rivals if _READING.search(words[n])]
        if readings and not _counts_up(table, readings, fitting):
            readings = [n for n in readings if _counts_up(table, [n], fitting)]
        fitting = sorted({*fitting, *rivals} - {*readings}) or others
    return _their_total(table, fitting) or fitting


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


def are_tariff_zones(headers: list[str]) -> bool:
    """Headers that differ only in a tariff zone or a phase, so that their sum is the whole."""
    words = [plain(header) for header in headers]
    numbered = {re.sub(r"\d|\(.*\)", "", header) for header in headers}
    named = {" ".join(_ZONE_NAME.sub("", text).split()) for text in words}
    by_number = len(numbered) == 1 and all(map(_TARIFF_MARK.search, words))
    by_name = len(named) == 1 and len(set(words)) == len(words) and all(map(_ZONE_NAME.search, words))
    return 1 < len(headers) <= 3 and (by_number or by_name)
