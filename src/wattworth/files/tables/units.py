"""The unit or money in a header.

Each word is looked up and becomes one letter, so `Price (EUR/MWh)` is `,w,$/E,,`. The rules are patterns of those.
"""

import re
import unicodedata
from collections.abc import Collection
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import product
from typing import Literal, TypeAlias

from wattworth.core.arrays import Floats

Dimension: TypeAlias = Literal[
    "power", "energy", "irradiance", "irradiation", "speed", "temperature", "share", "pressure", "price", "money"
]
"""Their base units: kW, kWh, W/m², Wh/m², m/s, °C, a fraction, Pa, money per kWh, and money per an unstated amount."""
_RATES: dict[Dimension, Dimension] = {"energy": "power", "irradiation": "irradiance"}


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


@dataclass(frozen=True)
class HeaderUnit:
    """What a header says. Of money, `per` is what it buys, and `factor` turns it into whole money per kW or kWh."""

    unit: Unit | None = None
    per: str = ""
    factor: float = 1.0
    unclear: dict[str, str] = field(default_factory=dict)
    """Each text that is not understood, under the setting that can say what it means."""
    currency: str | None = None


def _joined(*choices: str) -> str:
    return " ".join(map("".join, product(*map(str.split, choices))))


def _by_word(groups: dict[str, str]) -> dict[str, str]:
    return {word: meaning for meaning, words in groups.items() for word in words.split()}


_W, _H, _M2 = "w watt watts вт", "h hr hrs hour hours г год година години годин годину ч час часов", "m2 м2 sqm"
_KW, _MW, _GW = (_joined(prefix, _W) for prefix in ("k kilo к", "m mega м", "g giga г"))
_WH, _KWH, _MWH = (_joined(power, _H) for power in (_W, _KW, _MW))  # Nobody who writes kW/h means a rate of change.
_RATED = "p ac dc e el th п"
_SPELLINGS = {
    Unit("kWh/m²", "irradiation", 1000): _joined(_KWH, _M2),
    Unit("Wh/m²", "irradiation"): _joined(_WH, _M2),
    Unit("MJ/m²", "irradiation", 1e6 / 3600): _joined("mj мдж", f"{_M2} hr"),
    Unit("kJ/m²", "irradiation", 1e3 / 3600): _joined("kj", _M2),
    Unit("J/cm²", "irradiation", 1e4 / 3600): "jcm2",
    Unit("J/m²", "irradiation", 1 / 3600): _joined("j", _M2),
    Unit("kW/m²", "irradiance", 1000): _joined(_KW, _M2),
    Unit("W/m²", "irradiance"): _joined(_W, _M2),
    Unit("kW/kW", "share"): _joined("kw квт", "kw kwp квт"),
    Unit("W/kW", "share", 1e-3): _joined("w вт", "kw kwp квт"),
    Unit("GWh", "energy", 1e6): _joined(_GW, _H),
    Unit("MWh", "energy", 1e3): f"{_MWH} mwhe {_joined('тис тыс tys thousand', _KWH)}",
    Unit("kWh", "energy"): f"{_KWH} kwhe kwhkw kwhkwp",
    Unit("Wh", "energy", 1e-3): f"{_WH} whkw whkwp",
    Unit("MW", "power", 1e3): f"{_MW} {_joined(_MWH, _H)} {_joined(_MW, _RATED)}",
    Unit("kW", "power"): f"{_KW} {_joined(_KWH, _H)} {_joined(_KW, _RATED)}",
    Unit("W", "power", 1e-3): f"{_W} {_joined(_WH, _H)}",
    Unit("km/h", "speed", 1 / 3.6): f"{_joined('km км', _H)} kph",
    Unit("m/s", "speed"): "ms ms1 msec mps мс",
    Unit("knots", "speed", 1852 / 3600): "knot knots kt kts kn вузли вузлів вузлах węzły węzłów węzłach",
    Unit("mph", "speed", 0.44704): "mph",
    Unit("°C", "temperature"): f"{_joined('° deg degree degrees', 'c')} °с celsius c",
    Unit("°F", "temperature", 5 / 9, -160 / 9): f"{_joined('° deg degree degrees', 'f')} fahrenheit f",
    Unit("K", "temperature", 1, -273.15): "kelvin kelvins k",
    Unit("%", "share", 0.01): "% percent pct відсотках відсотків",
    Unit("oktas", "share", 1 / 8): "okta oktas octa octas окт окта окти окты октах октанти октантах",
    Unit("tenths", "share", 0.1): "tenths бали балів баллы балах",
    Unit("fraction", "share"): "fraction",
    Unit("hPa", "pressure", 100): "hpa mbar mb гпа",
    Unit("kPa", "pressure", 1000): "kpa",
    Unit("mmHg", "pressure", 133.322): "mmhg",
    Unit("Pa", "pressure"): "pa",
}
_UNITS = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}
"""By their letters alone, so that `W m-2`, `w_m2` and `W/m²` are one."""
_CODES = "UAH EUR USD GBP PLN CHF CZK HUF RON BGN MDL SEK NOK DKK AUD CAD NZD JPY INR"
_CURRENCIES = _by_word({"UAH": "грн ₴", "EUR": "€ euro euros євро", "USD": "$ us$", "GBP": "£", "PLN": "zł"})
_CURRENCIES |= {code.lower(): code for code in _CODES.split()}
_ALSO_WORDS = ("all", "top", "bob", "cop", "std", "svc", "sit", "bad", "ban", "arm", "che", "dem", "irr")
_COINS = _by_word({"": "ct cts c cent cents ¢ öre øre ore bani usc", "EUR": "eurocent eurocents eurct eurc",
    "GBP": "p pence", "UAH": "коп", "PLN": "gr grosz grosze groszy", "CHF": "rp rappen"})  # fmt: skip
LOCAL_MONEY = _by_word({
    "USD AUD CAD NZD SGD HKD MXN ARS CLP COP TWD": "$ dollar dollars дол peso pesos",
    "SEK NOK DKK ISK": "kr крон krona kronor krone kroner", "RON MDL": "lei leu", "CZK": "kč kc koruna",
    "HUF": "ft forint", "BGN": "лв leva", "CHF": "sfr francs franken", "PLN": "zl zloty", "JPY CNY": "¥ yen yuan rmb",
    "INR PKR": "₹ rs rupee rupees", "TRY": "₺ tl lira", "ILS": "₪ nis shekel", "RUB BYN": "₽ руб rubles", "BRL": "r$",
    "KZT": "₸ тенге", "GBP": "pound pounds", "EUR": "евро", "UAH": "hrn hryvnia",
})  # fmt: skip
"""Words that settle no currency, each with the codes that it may stand for."""
_AMOUNTS = _by_word({"month": "month mo міс місяць", "year": "year yr a annum рік rok", "day": "day день добу",
    "l": "l л litre liter літр", "other": "m3 м3 nm3 tonne ton kg кг gal gallon тонну"})  # fmt: skip
_LETTERS = dict.fromkeys(_AMOUNTS, "a") | dict.fromkeys(LOCAL_MONEY, "L") | _by_word({
    "/": "/", "p": "per за на za", "f": "of for", "k": "k m mm mil mill", "t": "t т",
    "X": "× тис тисяч тисячі тисячах тыс тысяч tys ths thsd tsd thous thousand thousands млн mln mn mio million "
    "millions мільйонів млрд bn bln mrd mld billion billions lakh lakhs crore",
    "O": "kvah kva va vah mva mvah kvar kvarh ква квар gj mj kj gcal гкал therm therms btu mmbtu twh",
    "s": "hh half halfhour interval period step min mins minute minutes хв h hr hour год годину",
    "z": "zone tariff register phase channel meter зона тариф фаза strefa",
    "w": "price cost rate fee net vat tax low mid top all avg max old new est pv ac dc buy gas b dam tou fit "
    "ціна cena пдв ніч пік газ рдн",
})  # fmt: skip
"""The other letters: `,` a bracket, comma or end; `E` energy, `P` power, `%`, `U` another unit; `$` a currency;
`c` a coin; `T` 10, 100 or 1000; `1`; `2` two or three; `N` more; `D` a decimal; `?` a short word; `x` a long one."""
_SHORT = ("w", "c", "f", "k", "ms", "kt", "kts", "kn", "mb", "pa", "відсотків")
"""Units only in brackets or at the header's end, and only where no other is named."""
_SAME = {"_": " ", "per cent": "%", "c€": "€ ct", "ct€": "€ ct", "euro cent": "eurocent", "euro-cent": "eurocent",
    "p.a.": "", "p/a": "", "w/o ": "", "w/ vat": "vat", "o&m": "om", "o and m": "om", "º": "°", "0-100": "",
    "у.о.": "dollar", "/wp": "/w", "/wac": "/w", "/wdc": "/w", "per wp": "/w"}  # fmt: skip
_STEMS = _by_word({"eurocent": "євроцент евроцент", "cent": "центів центах centim céntim", "коп": "копій копей копеек",
    "zł": "злот złot", "дол": "долар доллар", "грн": "гривн гривен", "руб": "рубл"})  # fmt: skip
_LINKS = ("link", "index", "peg", "nbu ", "exchange ", "bank ", "official ", "курс", "індекс", "прив")

_BREAK = re.compile(r"[()\[\];]|,(?!\d)|(?<!\d),")
_WORD = re.compile(r"\d+(?:[.,']\d+| 000\b)*|\b(?![km]\$)[a-z]{1,2}\$|[^\W\d_]+\d*|[/%°×$¢£¥฿֏\u20a0-\u20c0]")
_TIMES = re.compile(r"(?:\b[xх]|\*) ?(?=10|0[.,]\d)|\b(?=10[\^³⁶]|1e\d)|(?<![\d.,'])(?<!\d )'?(?=000s?\b)")
_SIZE = re.compile(r"D[EPU]|[TN12D]%|(?:T|[,f][N2]|f1)[EP]|NP|[N12][EP](?=[^,/])")  # 5 kW plant, 20% VAT
_FURTHER = re.compile(r"[EPU](?:/(?![TND12]?s|[TN]k|[xw?]+[EP])|pa|p[TN2](?![sk]))|[EP]T,|(?<![TN])X")
"""As in kWh/day and kWh x1000."""
_PERCENT = re.compile(r"(?<![TN12D])%")
_UNKNOWN = re.compile(r"(?<=.,)(?:\?(?=,)|[^,]*/)")  # (xyz), (a/b)
_UNKNOWN_MONEY = re.compile(r"(?:(?<=..)x|\?)(?=/[T1]?[EPa])|(?<=.,)\?(?=p[EP])")  # bani/kWh
_PRICES = (r"[$cL](?:/[T1N]?[^,]|p[T1]?[EPaO])", r"(?<![EP])[/p][T1]?[EP]", r"[$L]P|[$cL]E", r"(?<![TND2])E(?!/)")
"""In order of precedence: EUR/MWh, per MWh, price_eur_mwh, and an energy apart from its currency."""
_MULTIPLE = re.compile(  # k€, 1000 UAH, UAH/100 l
    r"X|[kt][$L]|[$L](?:k|T,)|(?<=.,)[kT],|[/p]T(?![EP])|(?<![/p])T[$L]|[$L]f?TE|[$cL]/N|[$cL][/p][T1]?.(?:/|pa)"
)


def is_code(text: str) -> bool:
    """Whether this is a code of ISO 4217, in capitals."""
    if len(text) != 3 or not text.isascii():
        return False
    from babel.core import get_global

    return text in get_global("all_currencies")


def _unit(*words: str) -> Unit | None:
    pieces = " ".join(words).split()
    letters = [piece for piece in pieces if _LETTERS.get(piece) not in ("/", "p")]
    return _UNITS.get("".join(letters)) if letters[:1] + letters[-1:] == pieces[:1] + pieces[-1:] else None


def _number(word: str) -> str:
    """The letter of a number. A year, a serial number and a register's code, as 1.8.0, are words."""
    digits = "".join(filter(str.isdigit, word))
    if digits.rstrip("0") == "1" and word[0] == "1" and len(word) < 20 and word[-2:-1] not in (".", ","):
        return "1" if word == "1" else "T"
    if word.count(".") > 1 or (word.isdigit() and (len(word) > 4 or (len(word) == 4 and "2010" <= word < "2100"))):
        return "w"
    return "2" if word in ("2", "3") else "N" if word.replace(" ", "").isdigit() else "D"


class _Header:
    """The words of a header, with each unit's joined into one, and "" for each bracket, comma and end."""

    def __init__(self, text: str) -> None:
        self.text, self.words, self.places = text, [""], [""]
        for part in _BREAK.split(text[:500]):
            plain = part.casefold()
            for spelling, same in _SAME.items():
                plain = plain.replace(spelling, same)
            plain = plain[:-3] + " fraction" if f" {plain}".endswith((" 0-1", " 0–1", " 0 1")) else plain
            found = _WORD.findall(unicodedata.normalize("NFKC", _TIMES.sub("×", plain)).lower())
            words, joined = [piece for word in found for piece in self._parted(word)], [""]
            while words:  # From the right, so that the m of "2 m W/m2" is no prefix.
                size = next((size for size in range(6, 1, -1) if _unit(*words[-size:])), 1)
                joined.insert(0, " ".join(words[-size:]))
                del words[-size:]
            self.words += joined
            self.places += [part.strip()] * len(joined)

    def _parted(self, word: str) -> tuple[str, ...]:
        """Money without its ending, and apart from a multiple that is joined to it, as in kEUR, tkr or EURm."""
        word = next((name for stem, name in _STEMS.items() if word.startswith(stem)), word)
        rests = {*map(word.removeprefix, ("k", "m", "t", "т", "тис")), *map(word.removesuffix, ("k", "m", "mn", "bn"))}
        for rest in sorted(rests - {word, *_ALSO_WORDS}):
            if rest in (*_CURRENCIES, "kr", "lei") or (rest.upper() in self.text and is_code(rest.upper())):
                return "×", rest
        return (word,)

    def shape(self, short: tuple[str, ...] = ("w",)) -> str:
        """One letter for each word. Of the short symbols, only these are units."""
        return "".join(self._letter(n, short) if word else "," for n, word in enumerate(self.words))

    def _letter(self, n: int, short: tuple[str, ...]) -> str:
        before, word, after = self.words[n - 1 : n + 2]
        alone, last, code = before == after == "", not any(self.words[n + 1 :]), word.upper()
        if word[0].isdigit():
            in_name = f"_{word}_" in self.text and before not in ("per", "of") and not any(self.words[n + 2 :])
            is_name = in_name or (_LETTERS.get(before) == "z" and after != "%" and word != "100")
            return "w" if is_name and word.isdigit() and len(word) < 4 else _number(word)
        is_placed = alone or (last and word != "kt") or (word == "w" and before in ("/", "per", "за"))
        if (unit := _unit(word)) and (word not in _SHORT or (word in short and is_placed)):
            return {"energy": "E", "power": "P"}.get(unit.dimension, "%" if unit.name == "%" else "U")
        if word in _CURRENCIES:
            return "w" if word == "ron" and {before, after} & {"92", "95", "98", "100"} else "$"
        if word in _COINS and (
            len(word) > 1 or word == "¢" or alone or after in ("/", "per") or (last and word == "p")
        ):
            return "c"
        signs = ((alone and (n > 1 or last)) or after == "/", code in self.text, f"_{word}" in self.text)
        if (all(signs[:2]) if word in _ALSO_WORDS else any(signs)) and is_code(code):
            return "$"
        if unicodedata.category(word[-1]) == "Sc":
            return "L"
        return _LETTERS.get(word) or ("w" if not word.isalpha() else "?" if len(word) < 4 else "x")

    def _unclear(self, setting: str, found: Collection[int]) -> dict[str, str]:
        return {setting: self.places[min(found)]} if found else {}

    def measure(self) -> HeaderUnit:
        """The physical unit. One that has brackets or commas to itself wins."""
        for shape in (self.shape(()), self.shape(_SHORT)):
            sizes = {size.end() - 1 for size in _SIZE.finditer(shape)}
            found = [n for n in _where("[EPU%]", shape) if n not in sizes]
            if found := [n for n in found if shape[n - 1] == shape[n + 1] == ","] or found:
                if len(units := {_unit(self.words[n]) for n in found}) > 1:
                    return HeaderUnit(unclear={"unit": self.text})
                further = [n for n in _where(_FURTHER, shape) if n in found or shape[n] == "X"]
                return HeaderUnit(units.pop(), unclear=self._unclear("unit", further))
        return HeaderUnit(unclear=self._unclear("unit", _where("[OX]", shape) or sizes or _where(_UNKNOWN, shape)))

    def money(self, stated: str | None) -> HeaderUnit:
        """The currency and what it buys. An exchange rate in the header, as UAH/EUR, does not count."""
        shape = _UNKNOWN_MONEY.sub("L", self.shape().replace("$/$", "www").replace("$p$", "www"))
        code, unclear = self._currency(shape, stated)
        forms = _PRICES if {"$", "L"} & {*shape} else _PRICES[:3]
        prices = next(filter(None, (list(re.finditer(form, shape)) for form in forms)), [])
        start, end = (prices[0].start(), prices[0].end() - 1) if prices else (0, 0)
        unit = _unit(self.words[end]) if shape[end] in "EP" else None
        per = {"E": "kwh", "P": "kw"}.get(shape[end]) or _AMOUNTS.get(self.words[end], self.words[end])
        # Beside another currency, the p of p/MWh may mean "per".
        in_coins = per == "kwh" and shape[start] == "c" and (self.words[start] != "p" or code in (None, "GBP"))
        odd = _where(_MULTIPLE, shape) + [n for n in _where("c", shape) if not (in_coins and n == start)]
        if not prices:
            odd += [
                n for n in _where("E|(?<![TND12])P", shape) if _unit(self.words[n]) not in (_UNITS["kw"], _UNITS["kwh"])
            ]
        unclear |= self._unclear("scale", odd) | self._unclear("unit", _where(_PERCENT, shape))
        if len({_unit(word := self.words[price.end() - 1]) or _AMOUNTS.get(word) for price in prices}) > 1:
            unclear["unit"] = self.text
        if not (code or prices or unclear):
            unclear = self._unclear("currency or scale", _where(_UNKNOWN, shape))
        count = int("".join(filter(str.isdigit, self.words[end - 1]))) if unit and shape[end - 1] == "T" else 1
        factor = (0.01 if in_coins else 1) / (unit.factor * count) if unit else 1
        if unit and per == "kwh":
            name = f"{'cents' if in_coins else code or ''}/{f'{count} ' * (count > 1)}{unit.name}"
            return HeaderUnit(Unit(name, "price", factor, currency=code), per, factor, unclear, code)
        return HeaderUnit(Unit(code, "money", currency=code) if code else None, per, factor, unclear, code)

    def _currency(self, shape: str, stated: str | None) -> tuple[str | None, dict[str, str]]:
        """A name may hold a currency too, as in "Euro 95, UAH/l", so one in the unit's place comes first."""
        words, text = self.words, self.text.casefold()
        codes = {n: _CURRENCIES.get(words[n], words[n].upper()) for n in _where("[$]", shape)}
        if stated or len(set(codes.values())) > 1:  # Many currencies share the dollar's sign.
            codes = {n: stated or code if words[n] == "$" else code for n, code in codes.items()}
            codes = {n: code for n, code in codes.items() if words[n] != "$"} or codes
        priced = [n for n in codes if shape[n + 1] in "/pE" and not words[n - 1].startswith("курс")]
        placed = [
            n for n in codes if f"_{words[n]}" in text or (not words[n + 1] and words[n - 1] in ("", "in", "в", "у"))
        ]
        loose = [
            n for n in codes if len(words[n]) < 4 and f"{words[n]}-" not in text and not any(map(text.count, _LINKS))
        ]
        loose = [n for n in loose if words[n] in _CURRENCIES or not placed]
        local = _where("L/" if codes else "L", shape)
        if len(sure := {codes[n] for n in priced or placed + loose}) == 1 and (priced or not local):
            return sure.pop(), {}
        if codes or local:
            return stated, {} if stated else self._unclear("currency", local or codes)
        return next((_COINS[words[n]] for n in _where("c[/p]?[T1]?E", shape)), None) or None, {}

    def read(self, stated: str | None) -> HeaderUnit:
        """Money if the header names any, and else the physical unit."""
        money, measure = self.money(stated), self.measure()
        is_sure = money.per == "kwh" or ("$" in (shape := self.shape()) and "U" not in shape)
        return money if is_sure or (not measure.unit and (money.currency or "currency" in money.unclear)) else measure


def _where(pattern: str | re.Pattern[str], shape: str) -> list[int]:
    return [found.start() for found in re.finditer(pattern, shape)]


@lru_cache(1024)
def unit_in(header: str, currency: str | None = None) -> Unit | None:
    """The clear unit of a header, as in `load_kw` or `Ціна, грн/МВт·год`. `currency` says what lei or kr means."""
    reading = _Header(header).read(currency)
    return None if reading.unclear else reading.unit


def unclear_unit(header: str, currency: str | None = None) -> str | None:
    """The text in the unit's place that a series cannot be read by, such as `lei/kWh`, `T€`, `kVAh` or `UAH/l`."""
    reading = _Header(header).read(currency)
    return next(iter(reading.unclear.values()), header if reading.per not in ("", "kwh") else None)


@lru_cache(1024)
def parse_unit(written: str) -> Unit | None:
    """The unit that is all of this text."""
    header = _Header(written)
    if len(words := [word for word in header.words if word]) == 1 and _unit(words[0]):
        return _unit(words[0])
    money = (
        header.money(None) if len(words) < 6 and header.shape().lstrip(",").startswith(tuple("$c/p")) else HeaderUnit()
    )
    return None if money.unclear and money.per in ("", "kwh") else money.unit


@lru_cache(1024)
def money_in(header: str, currency: str | None = None) -> HeaderUnit:
    """What the header of a column that must hold money says."""
    return _Header(header).money(currency)


def is_in_percent(header: str) -> bool:
    """Whether a percent sign is the header's unit. One after a figure, as in "WACC (70% debt)", is not."""
    return bool(_where(_PERCENT, _Header(header).shape(_SHORT)))
