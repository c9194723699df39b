"""Any table with a column of time, whose other columns are known by their headers."""

import re

from wattworth.core.text import Note, say
from wattworth.files.tables.header import plain
from wattworth.files.tables.reader import Table
from wattworth.weather.layout import Column, Layout
from wattworth.weather.quantities import CLOUD, DHI, DNI, GHI, PRESSURE, TEMPERATURE, wind_at

TITLE = "plain table"
_UNIT = (
    r"(?: (?:[kmк]?[wj]h?|к?вт|[mм][2²]?|[2²]|год|per|deg ?[cf]?|[cfkс]"
    r"|%|percent|pct|fraction|o[kc]tas?|tenths|бал\w+|окт\w+|[hk]?pa|mbar|гпа))*"
)
_NAMES = {
    GHI: r"ghi|(?:global|global horizontal|solar) ?(?:irradiance|radiation)|(?:сумарна |сонячна )+радіація"
    r"|promieniowanie (?:całkowite|słoneczne)|natężenie promieniowania",
    DNI: r"dni|direct normal(?: irradiance| radiation)?",
    DHI: r"dhi|diffuse (?:horizontal )?(?:irradiance|radiation)|розсіяна радіація|promieniowanie rozproszone",
    CLOUD: r"(?:total )?cloud(?:s|iness| ?cover)?|(?:загальна )?хмарність|zachmurzenie(?: ogólne)?",
    TEMPERATURE: r"(?:air ?|ambient ?)?temp(?:erature)?(?: air)?|температура(?: повітря)?|temperatura(?: powietrza)?",
    PRESSURE: r"(?:surface |station )pressure|pressure(?= pa)",
}
_WIND = re.compile(
    r"(?:wind ?(?:speed|spd)?|wspd|(?:швидкість )?віт(?:ер|ру)|(?:prędkość )?wiatru?"
    r"|(?:speed|spd|ws|швидкість|prędkość)(?=.*\d))((?: .*)?)"
)
"""A bare speed is the wind's only beside a height."""
_ABBREVIATION = re.compile(r"(?<=\w) \((GHI|DNI|DHI)\)")
_MEAN = re.compile(r"\b(avg|average|mean|середня|średnia) | (avg|average|mean)$")
_HEIGHT = re.compile(r" (?:at |на |na )?([1-9]\d{0,2}) ?[mм]\b(?! [sс]\b)")
_LOGGER_NAME = re.compile(r"^ws ([1-9]\d{1,2})(?= m s$| km h$|$)")
"""Loggers and reanalyses write the height without its unit, as in WS80."""
_SPEED = re.compile(r"( (m s|ms|mps|м с|km h|kmh|kph|км год|knots?|kn|kts?|mph|mp h|вузл\w+))?")


def from_table(table: Table) -> Layout:
    """What no other format claims. It may have no known column, and then `weather.columns` must name them."""
    columns: dict[str, Column] = {}
    notes = []
    for index, header in reversed(list(enumerate(table.headers))):
        words = plain(_ABBREVIATION.sub("", header))
        columns |= {name: Column(index) for name, known in _NAMES.items() if re.fullmatch(f"(?:{known}){_UNIT}", words)}
        spaced = _MEAN.sub("", re.sub(r"(?<=[a-z])(?=\d)", " ", words))
        spaced = _LOGGER_NAME.sub(r"ws \1 m", spaced)
        if (wind := _WIND.fullmatch(spaced)) and _SPEED.fullmatch(_HEIGHT.sub("", wind[1])):
            height = _HEIGHT.search(wind[1])
            columns[wind_at(float(height[1]) if height else 10)] = Column(index)
            if not height and words != "wind m s":
                notes.append(Note("guess", say("{column} is taken as measured at 10 m.", column=header), table.name))
    return Layout(TITLE, table, columns, notes=tuple(notes), free_headers=True)
