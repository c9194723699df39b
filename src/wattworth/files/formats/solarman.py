"""Solarman, and Deye Cloud, which is built on it: a plant's or an inverter's samples, or totals by day or month.

`Time Zone` holds the winter offset all year, while the stamps follow summer time.
"""

from wattworth.files.formats.declaration import Channel, Flow, SeriesLayout
from wattworth.files.formats.portal_columns import (
    blanks_as_zero,
    cells_of,
    channels_in,
    generation_in,
    measured,
    named,
    sign_of,
    with_cells,
    with_first_days,
)
from wattworth.files.tables.cells import Cell, is_blank
from wattworth.files.tables.reader import Table
from wattworth.files.time.time_columns import zone_in_words


def _totals(name: str) -> tuple[str, str]:
    return f"{name}-Today", f"{name}-This Month"


_FLOWS: dict[Flow, tuple[str, ...]] = {
    "consumption": ("Consumption Power", "Total Consumption Power", *_totals("Consumption"), "Consumption"),
    "imports": ("Purchasing Power", *_totals("Energy Purchased"), "Electricity Purchasing"),
    "exports": ("Feed-in Power", *_totals("Feed-in Power"), "Grid Feed-in"),
}
_REGISTERS: dict[Flow, tuple[str, ...]] = {
    "consumption": ("Cumulative Consumption",),
    "imports": ("Total Energy Buy", "Cumulative Energy Purchased"),
    "exports": ("Total Energy Sell", "Cumulative Grid Feed-in"),
}
_PRODUCTION = ("Production Power", *_totals("Production"), "Production")
_AC = ("Total AC Output Power (Active)", "Total AC Output Power", *_PRODUCTION)
_DC = ("Total Solar Power", "PV Total Power", "Total DC Input Power", *_PRODUCTION)
_GRID = ("Grid Power", "Total Grid Power")
_INVERTER_ONLY = ("Total Consumption Power(W)", "Total Solar Power(W)", "Daily Production (Active)(kWh)")


def from_table(table: Table) -> SeriesLayout | None:
    """An export of a plant or of one inverter."""
    if (clock := _clock(table)) is None:
        return None
    table = with_first_days(table, clock)
    # Which direction is negative depends on the inverter's maker, and the idle one is left empty.
    directions = named(table, ("Purchasing Power", "Feed-in Power"))
    sizes = {header: [_size(cell) for cell in cells_of(table, header)] for header in directions}
    if directions:
        table = blanks_as_zero(with_cells(table, sizes), directions + named(table, _GRID))
    generation = generation_in(table, _AC, _DC, battery=("Battery Power", "SoC"))
    channels = channels_in(table, _REGISTERS, cumulative=True) | channels_in(table, _FLOWS) | generation
    if generation and (grid := measured(table, _GRID)):
        pairs = zip(cells_of(table, grid[0]), cells_of(table, generation["generation"].columns[0]), strict=True)
        if in_the_dark := sum(sign_of(net) for net, generated in pairs if not sign_of(generated)):
            channels["net"] = Channel((grid[0],), sign=1 if in_the_dark > 0 else -1)
    plants = tuple(named(table, ("Plant Name", "SN")))
    offsets = (str(column[0]).replace("UTCZ", "UTC+0") for column in table.columns if str(column[0])[:3] == "UTC")
    zone = zone_in_words(next(offsets, ""))
    return SeriesLayout("Solarman", table, channels, (clock,), winter_zone=zone, label="start", series_columns=plants)


def _size(cell: Cell) -> Cell:
    return abs(cell) if isinstance(cell, float) else cell if is_blank(cell) else str(cell).removeprefix("-")


def _clock(table: Table) -> str | None:
    """The header of the stamps, if the file is Solarman's."""
    headers, first = table.headers, [str(column[0]) for column in table.columns]
    marks = ("Plant Name", "Device Name", "Production Power", "Consumption Power", "Total AC Output Power (Active)")
    if "Updated Time" in headers and named(table, marks):
        return "Updated Time"
    dated = [header for header, cell in zip(headers, first, strict=True) if cell[4:5] in ("/", "-") and ":" in cell]
    # In another language an inverter's values keep their English names, and a plant's columns keep their places.
    is_plant = len(headers) > 4 and first[1][4:5] == "/" and first[2][:3] == "UTC" and ":" in first[2].replace("Z", ":")
    is_inverter = len(headers) > 8 and sum(header in headers for header in _INVERTER_ONLY) > 1
    is_own = dated and not zone_in_words(dated[0]) and (is_inverter or (is_plant and headers[3].endswith("(W)")))
    return dated[0] if is_own else None
