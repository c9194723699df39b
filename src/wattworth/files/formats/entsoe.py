"""Day-ahead prices from ENTSO-E's Transparency Platform, in the exports of the old site and of the new one."""

from dataclasses import replace

from wattworth.files.content import reject
from wattworth.files.formats.declaration import Channel, SeriesLayout
from wattworth.files.tables.reader import Table

_ZONES = {
    "MTU (UTC)": "UTC",
    "MTU (WET/WEST)": "Europe/Lisbon",
    "MTU (CET/CEST)": "Europe/Brussels",
    "MTU (CET)": "Europe/Brussels",
    "MTU (EET/EEST)": "Europe/Kyiv",
}


def from_table(table: Table) -> SeriesLayout | None:
    """Each row names its interval, on the clock in the header."""
    time = table.headers[0]
    price = next((header for header in table.headers if header.lower().startswith("day-ahead price")), None)
    if time not in _ZONES or price is None:
        return None
    if "Currency" in table.headers:
        table, price = _in_own_currency(table, price)
    # An area that gains or loses its second auction renames the first, and its rows are still one series.
    is_stacked = len(set(table.columns[0])) < 0.99 * len(table)
    series = tuple(header for header in ("Area", "Sequence") if header in table.headers and is_stacked)
    channel, zone = Channel((price,)), _ZONES[time]
    return SeriesLayout(
        "ENTSO-E", table, {"price": channel}, (time,), zone, "start", "day_first", series_columns=series
    )


def _in_own_currency(table: Table, price: str) -> tuple[Table, str]:
    """The old site gives each row's currency, which the header need not share."""
    cells = set(map(str, table.columns[table.headers.index("Currency")]))
    codes = sorted(cell for cell in cells if len(cell) == 3 and cell.isalpha() and cell.isupper())
    if len(codes) > 1:
        reject(table.name, f"The prices are in {' and '.join(codes)}.", "Export a period that has one currency.")
    if not codes or codes[0] in price:
        return table, price
    own = f"Day-ahead Price [{codes[0]}/MWh]"
    return replace(table, headers=tuple(own if header == price else header for header in table.headers)), own
