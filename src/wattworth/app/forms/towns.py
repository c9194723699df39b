"""Ukraine's towns of 5,000 people or more, from GeoNames (CC BY 4.0), found by any of their names."""

import csv
import re
import unicodedata
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from wattworth.weather.place import Place
from wattworth.weather.synthetic.climate import towns_of

_MOST_FOUND = 8
_SAME_KM = 10
_LATIN = str.maketrans(
    dict(zip("абвгґдезиіїйклмнопрстуфыэ", "abvhgdezyiiiklmnoprstufye", strict=True))
    | {"є": "ie", "ё": "e", "ж": "zh", "х": "kh", "ц": "ts", "ч": "ch", "ш": "sh", "щ": "shch", "ю": "iu", "я": "ia"}
    | dict.fromkeys("ьъ'’ʼ`", "")
)


@dataclass(frozen=True)
class Settlement:
    """A town, and all its names as they are compared."""

    name: str
    place: Place
    population: int
    sounds: tuple[str, ...]

    @property
    def near(self) -> str:
        """The nearest regional centre, which tells towns of one name apart."""
        centre = min(towns_of("ukraine-2026"), key=lambda each: self.place.km_from(each.place))
        return "" if _sound(centre.name) in self.sounds and self.place.km_from(centre.place) < _SAME_KM else centre.name


def in_latin(words: str) -> str:
    """Lower-case ASCII letters and digits, with a hyphen between words."""
    spelt = unicodedata.normalize("NFKD", unicodedata.normalize("NFC", words).casefold().translate(_LATIN))
    return "-".join(re.findall(r"[a-z0-9]+", re.sub(r"[\u0300-\u036f]", "", spelt)))


def _sound(name: str) -> str:
    """Systems of spelling differ in i, y and j, in g and h, and in doubled letters."""
    return re.sub(r"(.)\1+", r"\1", in_latin(name).translate(str.maketrans("yjg", "iih")))


@cache
def _towns() -> tuple[Settlement, ...]:
    with Path(__file__).with_name("ukraine-towns.csv").open(encoding="utf-8", newline="") as file:
        return tuple(
            Settlement(
                row["name"],
                Place(float(row["latitude_deg"]), float(row["longitude_deg"])),
                int(row["population"]),
                tuple(map(_sound, (row["name"], *row["other_names"].split("|")))),
            )
            for row in csv.DictReader(file)
        )


def find_towns(typed: str) -> list[Settlement]:
    """Whole names come first, and then those with a word that starts so. Among equals the larger town leads."""
    if not (sound := _sound(typed)):
        return []
    found = (town for town in _towns() if any(f"-{sound}" in f"-{name}" for name in town.sounds))
    return sorted(found, key=lambda town: (sound not in town.sounds, -town.population))[:_MOST_FOUND]


def town_named(typed: str) -> Settlement | None:
    """The only one with this whole name, if there is just one."""
    named = [town for town in find_towns(typed) if _sound(typed) in town.sounds]
    return named[0] if len(named) == 1 else None


def town_at(latitude_deg: object, longitude_deg: object) -> str:
    """The name of the town with these very coordinates, if there is one."""
    places = ((town.name, town.place) for town in _towns())
    return next(
        (name for name, at in places if (at.latitude_deg, at.longitude_deg) == (latitude_deg, longitude_deg)), ""
    )
