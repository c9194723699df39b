"""An inverter's history from Growatt's ShineServer: a sample about every five minutes, on the plant's clock."""

from wattworth.files.formats.declaration import SeriesLayout
from wattworth.files.formats.portal_columns import generation_in, named
from wattworth.files.tables.reader import Table


def from_table(table: Table) -> SeriesLayout | None:
    """Older models write Eac_today, and newer ones EacToday."""
    if not ({"Time", "Pac(W)"} <= set(table.headers) and named(table, ("Eac_today", "EacToday"))):
        return None
    channels = generation_in(table, ("Pac",), ("Ppv",))
    inverters = tuple(named(table, ("Serial number", "Alias / Serial number")))
    return SeriesLayout("Growatt", table, channels, ("Time",), label="start", series_columns=inverters)
