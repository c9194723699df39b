"""The energy balance of SMA's Sunny Portal, with a row a day. Its view of a single day has no dates."""

from wattworth.files.formats.declaration import Flow, SeriesLayout
from wattworth.files.formats.portal_columns import channels_in, generation_in
from wattworth.files.tables.reader import Table

_ENDINGS = (" / Meter change", " / Zähleränderung")


def _names(english: str, german: str) -> tuple[str, str]:
    return english + _ENDINGS[0], german + _ENDINGS[1]


_FLOWS: dict[Flow, tuple[str, ...]] = {
    "consumption": _names("Total consumption", "Gesamtverbrauch"),
    "imports": _names("External energy supply", "Netzbezug"),
    "exports": _names("Grid feed-in", "Netzeinspeisung"),
}
_GENERATION = _names("PV power generation", "PV-Erzeugung")


def from_table(table: Table) -> SeriesLayout | None:
    """The first column, which has no header, holds the dates."""
    if not any(ending in header for header in table.headers for ending in _ENDINGS):
        return None
    generation = generation_in(table, _GENERATION, ())
    channels = channels_in(table, _FLOWS) | generation
    return SeriesLayout("SMA Sunny Portal", table, channels, table.headers[:1], label="start")
