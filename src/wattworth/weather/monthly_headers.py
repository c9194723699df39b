"""What a header of a climate table names, and in which unit: ours, or words in English, Ukrainian or Polish."""

import re
import unicodedata
from dataclasses import dataclass

from wattworth.files.tables.units import Unit, parse_unit
from wattworth.weather.quantities import CLOUD, TEMPERATURE, WIND, wind_at

DAILY_GHI, DAILY_RANGE, LATITUDE, LONGITUDE = "ghi_kwh_m2_per_day", "daily_range_degc", "latitude_deg", "longitude_deg"
OUR_UNITS = {DAILY_GHI: "kWh/m2/day", TEMPERATURE: "degC", DAILY_RANGE: "degC", CLOUD: "fraction", WIND: "m/s"}
_NAMES = {
    DAILY_RANGE: "range амплітуда amplituda",
    DAILY_GHI: "ghi irradiation irradiance insolation radiation радіація інсоляція опромінення випромінювання "
    "nasłonecznienie napromieniowanie napromienienie promieniowanie",
    TEMPERATURE: "temperature temp температура температури temperatura temperatury",
    CLOUD: "cloud clouds cloudiness хмарність zachmurzenie",
    WIND: "wind windspeed вітер вітру wiatr wiatru",
    LATITUDE: "lat latitude широта szerokość",
    LONGITUDE: "lon long lng longitude довгота długość",
}
_DAILY = "daily добова денна середньодобова dzienne dobowe dobowa"
_QUALIFIERS = (
    "mean average avg monthly total global horizontal solar air ambient cover speed at diurnal "
    "середня середнє середньомісячна місячна сумарна загальна сонячна сонячне повітря швидкість на висоті "
    "średnia średnie miesięczna miesięczne całkowite ogólne słoneczne powietrza prędkość na wysokości geograficzna"
)
"""They leave the quantity what it is. Any other word, such as "diffuse" or "highest", makes it another."""
_KNOWN = frozenset(" ".join((*_NAMES.values(), _DAILY, _QUALIFIERS)).split())
_OUR_WIND = re.compile(r"wind_m_s(?:_at_([1-9]\d{0,2}(?:\.\d+)?)_m)?")
_HEIGHT = re.compile(r"(?<![^\W_])([1-9]\d{0,2})[ _]?[mм](?![^\W_]|/)")
_PERIOD = re.compile(
    r"(?:[ _]*[/·⋅*][ _]*|[ _](?:(?:per|a|за|на|na)[ _])?)"
    r"(?:(d|day|доб[ау]|день|dzień|dob[aę])|mo|month|міс|місяць|mies|miesiąc)(?![^\W_])\.?"
)


@dataclass(frozen=True)
class MeanColumn:
    """A column that names a monthly mean or a coordinate."""

    kind: str
    unit_text: str
    """As written, and empty if there is none."""
    height_m: float | None = None
    daily: bool = False
    """Whether its words call it daily."""
    ours: bool = False
    """Whether it is the name that the manual gives, which holds its unit."""

    @property
    def name(self) -> str:
        """Wind goes under the name that it has in the weather stage's result."""
        return wind_at(self.height_m or 10) if self.kind == WIND else self.kind


def heading_of(header: str) -> MeanColumn | None:
    """None for a column of something else."""
    text = unicodedata.normalize("NFKC", header.replace("º", "°")).strip()
    key, _, under = text.partition(" (")
    key = key.lower().replace(" ", "_")
    if wind := _OUR_WIND.fullmatch(key):
        return MeanColumn(WIND, under.removesuffix(")"), float(wind[1] or 10), ours=True)
    if key in _NAMES:
        return MeanColumn(key, under.removesuffix(")"), ours=True)
    height = _HEIGHT.search(text)
    text = _HEIGHT.sub("", text)
    found = list(re.finditer(r"[^\W_]+", text))
    count = next((n for n, word in enumerate(found) if word[0].lower() not in _KNOWN), len(found))
    words = {word[0].lower() for word in found[:count]}
    kinds = [kind for kind, names in _NAMES.items() if words & set(names.split())]
    if kinds not in ([DAILY_RANGE, TEMPERATURE], kinds[:1]) or not kinds:
        return None
    rest = text[found[count - 1].end() :].strip(" _.")
    unit_text = rest.strip(" ,()[]").removeprefix("in ")
    if kinds[0] in (LATITUDE, LONGITUDE):
        return MeanColumn(kinds[0], "") if unit_text.lower() in ("", "°", "°n", "°e", "deg", "degrees") else None
    if rest and rest[0] not in ",()[" and unit_and_period(unit_text)[0] is None:
        return None
    return MeanColumn(kinds[0], unit_text, float(height[1]) if height else None, bool(words & set(_DAILY.split())))


def unit_and_period(text: str) -> tuple[Unit | None, str | None]:
    """The unit in such as kWh/m²/day or MJ/(m²·month), and "day" or "month" if it is per one of them."""
    text = text.replace("(", "").replace(")", "").replace("МДж", "MJ")
    period = _PERIOD.search(text.lower())
    if period is None:
        return parse_unit(text), None
    return parse_unit(text[: period.start()] + text[period.end() :]), "day" if period[1] else "month"
