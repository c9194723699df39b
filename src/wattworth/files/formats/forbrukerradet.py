"""The hourly spot prices of Norway's five areas, from its Consumer Council, forbrukerradet.no."""

from wattworth.core.text import Note, say
from wattworth.files.formats.declaration import Channel, SeriesLayout
from wattworth.files.tables.reader import Table

_AREAS = {"NO1", "NO2", "NO3", "NO4", "NO5"}


def from_table(table: Table) -> SeriesLayout | None:
    """Hours are written as `Kl. 00-01`. Of several areas, `column` names one."""
    time, *areas = table.headers
    if time != "Dato/klokkeslett" or not areas or not _AREAS.issuperset(areas):
        return None
    note = Note("read", say("Forbrukerrådet's spot prices include VAT where it is charged."), table.name)
    price = Channel((), "NOK/kWh")
    return SeriesLayout("Forbrukerrådet", table, {"price": price}, (time,), "Europe/Oslo", "start", notes=(note,))
