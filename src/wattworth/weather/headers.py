"""What a header that no rule reads seems to hold, and the notes that name the columns which are left out."""

from collections.abc import Collection, Iterable

from wattworth.core.text import Note, Text, say
from wattworth.files.tables.header import plain_words
from wattworth.files.tables.reader import Table
from wattworth.weather.quantities import CLOUD, GHI, QUANTITIES, TEMPERATURE, WIND

OTHER_WEATHER = "other weather"
_STEMS = {
    OTHER_WEATHER: "humid rhum dew dwpt precip prcp rain snow gust wdir pressure baromet visibility sunshine "
    "волог опад сніг порив тиск влажн осадк давлен wilgot opad śnieg ciśn",
    GHI: "ghi dni dhi irrad insol radiation solarrad pyrano радіац радиац інсоляц опромін випромін "
    "nasłoneczn napromien promieniow globalstrahl",
    CLOUD: "cloud хмарн облачн zachmurz",
    WIND: "wind wnd wspd spd speed anemo вітер вітр швидк ветер ветр wiatr prędk",
    TEMPERATURE: "temperat tmp tavg tair температ",
}
"""How words start. The first kind that fits a header takes it, so that a gust is no wind."""


def named_by(header: str) -> str | None:
    """The kind of weather that a header's words suggest."""
    words = [word for word in plain_words(header).split() if not word.startswith("window")]
    kinds = (kind for kind, stems in _STEMS.items() if any(word.startswith(tuple(stems.split())) for word in words))
    kind = next(kinds, None)
    turning = kind == WIND and any(word.startswith(("dir", "напрям", "kierun")) for word in words)
    return OTHER_WEATHER if turning else kind


def seems_to_hold(table: Table, index: int) -> str | None:
    """The same by a column's words, or else by its unit. Percentages are of too many things to suggest cloud."""
    unit = table.unit(index)
    measured = (kind for kind in (GHI, WIND, TEMPERATURE) if unit and unit.measures(QUANTITIES[kind].dimension))
    return named_by(table.headers[index]) or next(measured, None)


def left_out(table: Table, unread: Iterable[int], given: Collection[str], fix: Text) -> tuple[Note, ...]:
    """Name each column that is not read. One that seems to hold a kind which is not `given` gets a warning."""
    notes, others = [], []
    for index in filter(table.sample, unread):
        if table.kinds[index] != "number" or seems_to_hold(table, index) in (None, OTHER_WEATHER, *given):
            others.append(table.headers[index])
        else:
            text = say("The column {column} is not read.\n{fix}", column=table.headers[index], fix=fix)
            notes.append(Note("warning", text, table.name))
    if others:
        notes.append(Note("read", say("These columns are not read: {columns}.", columns=", ".join(others)), table.name))
    return tuple(notes)
