"""Units and money as headers and settings spell them in several languages, and their conversion."""

import re
import unicodedata
from dataclasses import dataclass
from typing import Literal, TypeAlias

from wattworth.core.arrays import Floats

_SPELLINGS = (
    (r"(?<![^\W\d_])(?:(к|м|г) ?)?вт(?:[ *·⋅∙×./-]*(год\w*|час\w*|ч|г)\b)?", None),
    (r"\b(?:(k)ilo|(m)ega) ?watts?[ -]?h(?:ou)?rs?\b", r"\1\2wh"),
    (r"\bwatts?[ -]?h(?:ou)?rs?\b", "wh"),
    (r"(?<![/\w])([km]?w)h/h(?:r|our)?\b", r"\1"),
    (r"км/(?:год|ч)", "km/h"),
    (r"м/с", "m/s"),
    (r"м2", "m2"),
    (r"°с", "°c"),
    (r"\b([km]) (wh?)\b(?!/)", r"\1\2"),
    (r"\b([km]?w)[ *·⋅./-]h(?:rs?|ours?)?\b", r"\1h"),  # Nobody who writes kW/h means a rate of change.
    (r"\b(?:тис|тыс|tys|thousand)\.? ?kwh", "mwh"),
    (r" за | на | za ", "/"),
    (r"\b(?:ct?€|euro?[ -]cents?\b)", "eurocent"),
    (r"\b(?:ron[ -]?(?:9\d|100)|(?:9\d|100)[ -]?ron)\b", "octane"),
)
CODES = "UAH EUR USD GBP PLN CHF CZK HUF RON BGN MDL SEK NOK DKK AUD CAD NZD JPY INR"
_SIGNS = {"грн": "UAH", "₴": "UAH", "€": "EUR", "$": "USD", "£": "GBP", "zł": "PLN"}
NAMES = {"euro": "EUR", "euros": "EUR", "євро": "EUR"}
_SMALL_COINS = {
    None: "ct c cent cents ¢ öre øre ore",
    "EUR": "eurocent eurocents",
    "GBP": "p pence",
    "UAH": "коп копійок копійки копеек",
    "PLN": "gr grosz grosze groszy",
    "CHF": "rp rappen",
}
_PER = r" ?(?:/| per | ) ?"
_WORD = r"(?<![^\W\d])(?:{})(?!\w)"
_COUNT_OF_ENERGY = re.compile(r"(?:/| per )(1(?: ?0+)?) (?=[km]wh\b)")
CURRENCIES = _SIGNS | NAMES | {code.lower(): code for code in CODES.split()}
CENTS = {word: currency for currency, words in _SMALL_COINS.items() for word in words.split()}
_MONEY = rf"(?<!\S)(?:{'|'.join(map(re.escape, (*CURRENCIES, *CENTS)))})(?:/| per )"
MONEY_PER_ENERGY = re.compile(rf"{_MONEY}(?:1[0 ]*)?[km]wh\b")
MONEY_PER_OTHER = re.compile(rf"{_MONEY}(?:1 )?(?:n?m3|м3|l|л|lit(?:re|er)|t|т|tonne|ton|kg|кг|gal|gallon|therm)\b")


def normal(text: str) -> str:
    """Lower-case words and strokes, with each unit in its English spelling."""
    text = unicodedata.normalize("NFKC", text.replace("º", "°")).casefold().replace("_", " ")
    for spelling, english in _SPELLINGS:
        text = re.sub(spelling, english or _watts, text)
    text = re.sub(r" ?m(?:\*\*|\^)?[-−]2", "/m2", text).replace("^", "").replace("**", "")
    return " ".join(re.findall(r"[\w/°]+|[%€$£₴¢]", text)).replace(" /", "/").replace("/ ", "/")


def _watts(match: re.Match[str]) -> str:
    return {"к": "k", "м": "m", "г": "g", None: ""}[match[1]] + ("wh" if match[2] else "w")


def currency_words(text: str) -> list[str]:
    """The words of a normal text that name a currency."""
    return [word for word in re.split(r"[ /]", text) if word in CURRENCIES]


def at_strokes(text: str) -> list[str]:
    """Those of them that stand before a stroke or "per"."""
    return [word for word in re.findall(r"([^ /]+)(?:/| per )", text) if word in CURRENCIES]


Dimension: TypeAlias = Literal[
    "power", "energy", "irradiance", "irradiation", "speed", "temperature", "share", "pressure", "price", "money"
]
"""Their base units: kW, kWh, W/m², Wh/m², m/s, °C, a fraction, Pa, money per kWh, and money per an unstated amount."""


@dataclass(frozen=True)
class Unit:
    """A value in this unit is `value * factor + offset` in the base unit of its dimension."""

    name: str
    dimension: Dimension
    factor: float = 1.0
    offset: float = 0.0
    currency: str | None = None

    def measures(self, dimension: Dimension) -> bool:
        """Whether values in this unit can be turned into that dimension."""
        return dimension in (self.dimension, _RATES.get(self.dimension))

    def convert(self, values: Floats, step_hours: float | Floats = 1.0) -> Floats:
        """The values in the base unit. An amount in each step becomes its mean rate: kWh gives kW."""
        converted = values * self.factor + self.offset
        return converted / step_hours if self.dimension in _RATES else converted


_RATES: dict[Dimension, Dimension] = {"energy": "power", "irradiation": "irradiance"}
_AREA = rf"{_PER}(?:m ?2|sqm)"
_INSTALLED = rf"{_PER}kwp?"
_UNITS = (
    (rf"kwh{_AREA}", Unit("kWh/m²", "irradiation", 1000)),
    (rf"wh{_AREA}", Unit("Wh/m²", "irradiation")),
    (rf"mj(?:{_AREA}|/hr)", Unit("MJ/m²", "irradiation", 1e6 / 3600)),
    (rf"kj{_AREA}", Unit("kJ/m²", "irradiation", 1e3 / 3600)),
    (rf"j{_PER}cm2", Unit("J/cm²", "irradiation", 1e4 / 3600)),
    (rf"j{_AREA}", Unit("J/m²", "irradiation", 1 / 3600)),
    (rf"kw{_AREA}", Unit("kW/m²", "irradiance", 1000)),
    (rf"w{_AREA}|wm2", Unit("W/m²", "irradiance")),
    (rf"kw{_INSTALLED}", Unit("kW/kW", "share")),
    (rf"w{_INSTALLED}", Unit("W/kW", "share", 1e-3)),
    (r"gwh", Unit("GWh", "energy", 1e6)),
    (r"mwh", Unit("MWh", "energy", 1e3)),
    (r"kwh", Unit("kWh", "energy")),
    (r"wh", Unit("Wh", "energy", 1e-3)),
    (r"mw", Unit("MW", "power", 1e3)),
    (r"kw|kilowatts?", Unit("kW", "power")),
    (r"w$|watts?", Unit("W", "power", 1e-3)),
    (rf"km{_PER}h(?:r|our)?|kmh|kph", Unit("km/h", "speed", 1 / 3.6)),
    (rf"m{_PER}s(?:ec)?(?: 1)?|mps|ms$", Unit("m/s", "speed")),
    (r"knots?|^kt$|kts$|kn$|вузл\w+|węzł\w+", Unit("knots", "speed", 1852 / 3600)),
    (r"mph|mp/h", Unit("mph", "speed", 0.44704)),
    (r"° ?c|deg(?:rees?)? ?c|celsius|c$", Unit("°C", "temperature")),
    (r"° ?f|deg(?:rees?)? ?f|fahrenheit|f$", Unit("°F", "temperature", 5 / 9, -160 / 9)),
    (r"kelvins?|k$", Unit("K", "temperature", 1, -273.15)),
    (r"%|percent|pct", Unit("%", "share", 0.01)),
    (r"o[kc]tas?|окт\w*", Unit("oktas", "share", 1 / 8)),
    (r"tenths|бал(?:и|ів|лы)", Unit("tenths", "share", 0.1)),
    (r"fraction|0 1$", Unit("fraction", "share")),
    (r"hpa|mbar|mb$|гпа", Unit("hPa", "pressure", 100)),
    (r"kpa", Unit("kPa", "pressure", 1000)),
    (r"mm ?hg", Unit("mmHg", "pressure", 133.322)),
    (r"pa$", Unit("Pa", "pressure")),
)
_PRICE_STARTS = {*CURRENCIES, *CENTS, "per", ""}


def unclear_unit(header: str, currency: str | None = None) -> str | None:
    """The text in the unit's place that is not understood. `currency` says what an unknown word for money is."""
    for text in re.findall(r"[(\[](.+?)[)\]]", header):
        odd = "/" in text or normal(text) in ("t €", "k €", "bn", "kvah", "kva", "kvarh")
        if odd and parse_unit(_named(normal(text), currency)) is None:
            return str(text)
    return None


def _named(text: str, currency: str | None) -> str:
    return re.sub(r"\b(?:lei|kr|ft|kč)\b", currency.lower(), text) if currency else text


def unit_in(header: str, currency: str | None = None) -> Unit | None:
    """The unit that a header names, as in `load_kw`, `Wind (km/h)` or `Ціна, грн/МВт·год`."""
    text = _named(normal(header), currency)
    if price := _price(text):
        return price
    return next((unit for pattern, unit in _UNITS if re.search(_WORD.format(pattern), text)), None)


def parse_unit(written: str) -> Unit | None:
    """The unit that is all of this text."""
    text = normal(written)
    if len(text.split()) <= 3 and (price := _price(text)) and text.split()[0].split("/")[0] in _PRICE_STARTS:
        return price
    return next((unit for pattern, unit in _UNITS if re.fullmatch(pattern, text)), None)


def _price(text: str) -> Unit | None:
    counted = _COUNT_OF_ENERGY.search(text)
    count, text = int(counted[1].replace(" ", "")) if counted else 1, _COUNT_OF_ENERGY.sub("/", text)
    # A name may hold a currency or an amount too, as in "Euro 95, UAH/l", so those at a stroke come first.
    currency = next((CURRENCIES[word] for word in (*at_strokes(text), *reversed(currency_words(text)))), None)
    amounts = re.finditer(r"(?:([^ /]*)(/| per |^per | ))?\b([km])wh\b", text)
    amount = min(amounts, key=lambda found: (found[2] or " ") == " ", default=None)
    if amount is None or (MONEY_PER_OTHER.search(text) and not MONEY_PER_ENERGY.search(text)):
        return Unit(currency, "money", currency=currency) if currency else None
    means_per = amount[1] == "p" and currency not in (None, "GBP")
    cents = amount[1] in CENTS and (amount[2] != " " or len(amount[1]) > 1) and not means_per
    if not (currency or cents or (amount[2] or " ") != " "):
        return None
    currency = currency or (CENTS[amount[1]] if cents else None)
    energy, kwh = ("MWh", 1000) if amount[3] == "m" else ("kWh", 1)
    name = f"{'cents' if cents else currency or ''}/{f'{count} ' * (count > 1)}{energy}"
    return Unit(name, "price", (0.01 if cents else 1) / (kwh * count), currency=currency)
