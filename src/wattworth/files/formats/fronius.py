"""A report of Fronius Solar.web: the energy of each five minutes or day, under a row such as [dd.MM.yyyy],[Wh]."""

from wattworth.files.formats.declaration import Flow, SeriesLayout
from wattworth.files.formats.portal_columns import channels_in, date_order_of, generation_in, named
from wattworth.files.tables.reader import Table

_CLOCK = ("Date and time", "Datum und Uhrzeit", "Data e horário", "Päivämäärä ja aika")
_FLOWS: dict[Flow, tuple[str, ...]] = {
    "consumption": ("Consumption", "Total consumption", "Verbrauch", "Gesamt Verbrauch", "Consumo"),
    "imports": ("Energy from grid", "Energie vom Netz bezogen", "Energia obtida da rede elétrica"),
    "exports": ("Energy to grid", "Energie ins Netz eingespeist", "Energia salva na rede"),
}
_PV = (
    "PV production", "Total production", "PV Produktion", "Gesamt Erzeugung", "Produção fotovoltaica",
    "Aurinkosähkön tuotanto",
)  # fmt: skip
_BATTERY = ("Energy from battery", "Energie aus Batterie bezogen", "Energia obtida da bateria")


def from_table(table: Table) -> SeriesLayout | None:
    """The row of units is by now a part of each header."""
    clock = table.headers[0]
    pattern = clock.rpartition("(")[2]
    if "yyyy" not in pattern or "M" not in pattern or clock not in named(table, _CLOCK):
        return None
    generation = generation_in(table, _PV, _PV, _BATTERY)
    if not (channels := channels_in(table, _FLOWS) | generation):
        return None
    return SeriesLayout("Fronius Solar.web", table, channels, (clock,), date_order=date_order_of(pattern))
