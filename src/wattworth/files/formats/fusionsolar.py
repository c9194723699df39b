"""Huawei FusionSolar: a plant's report by hour, day or month, and an inverter's five-minute samples."""

from wattworth.files.formats.declaration import Flow, SeriesLayout
from wattworth.files.formats.portal_columns import (
    cells_of,
    channels_in,
    generation_in,
    named,
    with_cells,
    with_first_days,
)
from wattworth.files.tables.reader import Table

_PERIOD = ("Statistical Period", "Statistischer Zeitraum", "Statistische Zeit", "Período estadístico")
_FLOWS: dict[Flow, tuple[str, ...]] = {
    "consumption": ("Consumption", "Verbrauch", "Consumo"),
    "imports": ("Import", "Netzbezug", "Importación"),
    "exports": ("Export", "Netzeinspeisung", "Energía exportada"),
}
_AC = ("Inverter Yield", "Wechselrichterertrag", "Rendimiento del inversor")
_DC = ("PV Yield", "PV-Ertrag", "Rendimiento FV")
_BATTERY = ("Discharge", "Entladung")


def from_table(table: Table) -> SeriesLayout | None:
    """Stamps are on the plant's clock, and in summer they end in DST."""
    if clock := named(table, _PERIOD):
        # Without a battery, a report gives the inverter's output as the PV yield too.
        generation = generation_in(table, _AC + _DC, _DC, _BATTERY)
        channels = channels_in(table, _FLOWS) | generation
    elif "ManageObject" in table.headers and (clock := named(table, ("Start Time",))):
        # A meter's export has an active power too, whose sign depends on how it is wired.
        is_inverter = named(table, ("Total input power", "Daily energy", "Inverter status"))
        channels = generation_in(table, ("Active power",) if is_inverter else (), ("Total input power",))
    else:
        return None
    stamps = [cell.removesuffix(" DST") if isinstance(cell, str) else cell for cell in cells_of(table, clock[0])]
    table = with_first_days(with_cells(table, {clock[0]: stamps}), clock[0])
    plants = tuple(named(table, ("Plant Name", "ManageObject")))
    title = "Huawei FusionSolar"
    return SeriesLayout(title, table, channels, (clock[0],), label="start", series_columns=plants)
