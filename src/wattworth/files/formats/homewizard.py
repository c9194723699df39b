"""The export of HomeWizard's app: the registers of a P1 meter, or those of a kWh meter or a socket."""

from wattworth.files.formats.declaration import Channel, Flow, SeriesLayout
from wattworth.files.tables.reader import Table

_P1 = ("Import T1 kWh", "Import T2 kWh", "Export T1 kWh", "Export T2 kWh")
_KWH_METER = ("Import kWh", "Export kWh")
_FEWEST_READINGS = 10


def from_table(table: Table) -> SeriesLayout | None:
    """The clock is the site's. The peaks of each phase, which may follow, are not read."""
    names = next((each for each in (_P1, _KWH_METER) if table.headers[: len(each) + 1] == ("time", *each)), None)
    if names is None or not _count_up(table, len(names)):
        return None
    taken, returned = names[: len(names) // 2], names[len(names) // 2 :]
    channels: dict[Flow, Channel] = {
        "imports": Channel(taken, "kWh", cumulative=True),
        "exports": Channel(returned, "kWh", cumulative=True),
    }
    if names == _KWH_METER:
        channels["generation"] = Channel(returned, "kWh", cumulative=True, is_sure=False)
    return SeriesLayout("HomeWizard", table, channels, ("time",))


def _count_up(table: Table, count: int) -> bool:
    """People give the same headers to the amounts of each step."""
    try:
        readings = [[float(str(cell).replace(",", ".")) for cell in table.sample(n + 1)] for n in range(count)]
    except ValueError:
        return False
    return all(each == sorted(each) for each in readings) and any(len({*each}) > _FEWEST_READINGS for each in readings)
