"""The hourly or daily totals that DSMR-reader exports from a Dutch or Belgian smart meter."""

from wattworth.files.formats.declaration import Channel, SeriesLayout
from wattworth.files.tables.reader import Table

_NAMES = ("Electricity", "Elektriciteit")


def from_table(table: Table) -> SeriesLayout | None:
    """The kWh taken in each of two tariffs, and then those returned. Gas and costs follow."""
    time, taken, returned = table.headers[:1], table.headers[1:3], table.headers[3:5]
    starts = [header.split()[:2] for header in (*taken, *returned)]
    if not any(starts == [[name, tariff] for tariff in "1212"] for name in _NAMES):
        return None
    if not all("returned" in header.lower() or "terug" in header.lower() for header in returned):
        return None
    imports, exports = Channel(taken, "kWh"), Channel(returned, "kWh")
    return SeriesLayout("DSMR-reader", table, {"imports": imports, "exports": exports}, time, label="start")
