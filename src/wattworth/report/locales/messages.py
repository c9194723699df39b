"""The report's languages. Words come from gettext catalogues; plurals, separators, dates and currencies from CLDR."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cache
from pathlib import Path
from string import Formatter
from typing import TYPE_CHECKING, TypeVar

import babel
from babel.core import get_global
from babel.dates import format_skeleton
from babel.messages import Catalog, Message
from babel.messages.pofile import read_po
from babel.numbers import get_currency_symbol, get_decimal_symbol, get_group_symbol

from wattworth.core.text import MONTHS, QUANTITY, Label, Text, say, with_advice

if TYPE_CHECKING:
    from wattworth.core.arrays import Floats

Value = TypeVar("Value", float, "Floats")
FOLDER = Path(__file__).parent
LANGUAGES = tuple(sorted(path.stem for path in FOLDER.glob("*.po")))
NO_BREAK = "\N{NO-BREAK SPACE}"
MONTH_NUMBERS = {month.template: number for number, month in enumerate(MONTHS, 1)}
DAY_OF_MONTH = "{day} {month}"
UNIT = "{unit}"
_CURRENCY_CODE = re.compile(r"[A-Z]{3}\b")
_ISO_DATE = re.compile(r"\b\d{4}-\d\d(-\d\d)?\b")
_DATED = re.compile(r"\{(date|periods?|first(?=\} to \{last\})|last)\}")
"""The values that hold ISO dates. Any other string may be the user's, even if it looks like a date."""


@dataclass(frozen=True)
class Locale:
    """Words and numbers in one language. Whatever its catalogue lacks is shown in English."""

    language: str
    cldr: babel.Locale
    thousands: str
    decimal: str
    translations: Mapping[tuple[str | None, str], tuple[str, ...]]
    """The forms of each entry, by its context and its English."""
    advises: bool = True
    """Whether messages keep their advice to the scenario's author."""

    def text(self, label: Label) -> str:
        """A message with its values filled in, or a user's text as it was typed."""
        if isinstance(label, str):
            return label
        template, values = label.template, dict(label.values)
        if template in MONTH_NUMBERS:
            return self._month(MONTH_NUMBERS[template])
        if template == UNIT:
            return self.unit(str(values["unit"]), "")
        if template == QUANTITY:
            return self.exact(float(str(values["value"])), str(values["unit"]), "")
        if template == DAY_OF_MONTH and values["month"] in MONTHS:
            in_leap_year = date(2000, MONTH_NUMBERS[str(values["month"])], int(str(values["day"])))
            return format_skeleton("MMMd", in_leap_year, locale=self.cldr)
        return self._filled(template, values)

    def _filled(self, template: str, values: Mapping[str, Label | float]) -> str:
        sentence, own = "", self._translated(None, template, _count(template, values) if values else "")
        for words, name, spec, _ in Formatter().parse(with_advice(own) if self.advises else own.partition("\n")[0]):
            # One full stop serves both an abbreviation and its sentence, as after a Ukrainian date.
            sentence += words.removeprefix(".") if sentence.endswith(".") else words
            if name is None:
                continue
            if not isinstance(value := values[name], Text | str):
                sentence += self.number(value, spec or "")
            elif name == "currency":
                sentence += self.unit("currency", str(value))
            else:
                sentence += self.dates(self.text(value)) if name in _DATED.findall(template) else self.text(value)
        return sentence

    def number(self, value: float, spec: str) -> str:
        """A number in a `format` specification, with local separators and a true minus sign."""
        return self._localised(format(value, spec))

    def dates(self, words: str) -> str:
        """Text with each ISO day or month in it, such as `2026-01`, as the language writes it."""
        return _ISO_DATE.sub(self._date, words)

    def unit(self, unit: str, currency: str, after: str = "5") -> str:
        """A catalogue unit in words, in the form that follows a number. By default, as in a heading."""
        if ("unit", unit) not in self.translations and (code := _CURRENCY_CODE.match(unit)):
            unit, currency = unit.replace(code[0], "currency"), code[0]
        # English is read in many countries, to which a sign such as $ means different currencies.
        sign = currency if self.language == "en" else get_currency_symbol(currency, self.cldr)
        [sign] = self.translations.get(("currency", currency), (sign,))
        return self._translated("unit", unit, after).replace("currency", sign)

    def caption(self, label: Label, unit: str) -> str:
        """A quantity's name with the words for its unit, as over a column or an axis."""
        return self.text(say("{label} ({unit})", label=label, unit=unit) if label and unit else label or unit)

    def quantity(self, value: float, unit: str, currency: str) -> str:
        """A value and its unit, to the precision that a reader can use. A fraction is in percent."""
        digits = format(in_shown_unit(value, unit), f",.{decimals_for(value, unit)}f")
        trimmed = "." in digits and not unit.startswith("currency")
        return self._with_unit(digits.rstrip("0").removesuffix(".") if trimmed else digits, unit, currency)

    def exact(self, value: float, unit: str, currency: str) -> str:
        """A value and its unit, to enough figures to be typed as a setting."""
        # Four bare digits may be a calendar year.
        spec = ",.0f" if abs(value) >= 10_000 else ",.5g" if unit else ".5g"
        return self._with_unit(format(in_shown_unit(value, unit), spec), unit, currency)

    def city(self, zone: str) -> str:
        """The place after which a time zone is named."""
        names = (zone, get_global("zone_aliases").get(zone))
        cities = (self.cldr.time_zones.get(name, {}).get("city") for name in names)
        return str(next(filter(None, cities), zone.rpartition("/")[2].replace("_", " ")))

    def preset_text(self, words: str) -> str:
        """What a built-in preset says of itself. What a user's own part says is shown as typed."""
        return self._translated("preset", words)

    def _with_unit(self, digits: str, unit: str, currency: str) -> str:
        gap = "" if unit in ("", "fraction", "deg") else NO_BREAK
        return self._localised(digits) + gap + self.unit(unit, currency, digits)

    def _translated(self, context: str | None, english: str, after: str = "") -> str:
        """The form goes by the digits as shown, since gettext's own formula knows no fractions."""
        forms = self.translations.get((context, english), (english,))
        digits = after.replace(",", "").removesuffix("%")
        if len(forms) == 1 or not digits[-1:].isdigit():
            return forms[-1]
        return forms[plural_categories(self.cldr).index(self.cldr.plural_form(Decimal(digits)))]

    def _month(self, number: int) -> str:
        """Three letters where those tell the months apart, so that twelve stand level along an axis."""
        names: Mapping[int, str] = self.cldr.months["stand-alone"]["abbreviated"]
        return names[number][:3] if len({name[:3] for name in names.values()}) == len(names) else names[number]

    def _date(self, iso: re.Match[str]) -> str:
        try:
            day = date.fromisoformat(iso[0] if iso[1] else f"{iso[0]}-01")
        except ValueError:
            return iso[0]
        return format_skeleton("yMMMd" if iso[1] else "yMMMM", day, locale=self.cldr)

    def _localised(self, number: str) -> str:
        if not number.strip("-0.,%"):
            number = number.removeprefix("-")
        marks = {",": self.thousands, ".": self.decimal, "-": "\N{MINUS SIGN}"}
        return number.translate(str.maketrans(marks))


def _count(template: str, values: Mapping[str, Label | float]) -> str:
    """The digits that a plural follows: those of `count`, or else of the first number."""
    fields = [(name, spec or "") for _, name, spec, _ in Formatter().parse(template) if name]
    numbers = {name: format(values[name], spec) for name, spec in fields if not isinstance(values[name], Text | str)}
    return numbers.get("count") or next(iter(numbers.values()), "")


def in_shown_unit(value: Value, unit: str) -> Value:
    """A fraction is shown in percent, and anything else as it is."""
    return value * 100 if unit == "fraction" else value


def decimals_for(size: float, unit: str) -> int:
    """How many decimals give three figures, but whole money and tenths of a year. A fraction counts in percent."""
    size = in_shown_unit(abs(size), unit)
    if size < 1e-7 or not math.isfinite(size):
        return 0
    three_figures = min(max(2 - math.floor(math.log10(size)), 0), 6)
    if unit == "currency":
        return 0 if size >= 10 else 2
    if unit in ("years", "fraction") and size >= 0.1:
        return min(three_figures, 1)
    return 2 if unit == "kW" and 10 <= size < 100 else three_figures


def plural_categories(cldr: babel.Locale) -> list[str]:
    """The language's CLDR categories, in the order of an entry's `msgstr[n]`."""
    return [*(tag for tag in ("zero", "one", "two", "few", "many") if tag in cldr.plural_form.tags), "other"]


def forms_of(entry: Message) -> tuple[str, tuple[str, ...]]:
    """An entry's English and its translations, of which only a plural has several."""
    english = entry.id if isinstance(entry.id, str) else entry.id[0]
    return english, (entry.string,) if isinstance(entry.string, str) else tuple(entry.string or ("",))


def read_catalogue(path: Path) -> Catalog:
    """A `.po` file, without the entries that an editor has marked obsolete."""
    with path.open("rb") as file:
        return read_po(file, ignore_obsolete=True, abort_invalid=True)


@cache
def locale_for(language: str) -> Locale:
    """The language's catalogue. English has one too, for its units and plurals."""
    catalogue = read_catalogue(FOLDER / f"{language}.po")
    cldr = babel.Locale.parse(catalogue.locale)
    entries = ((entry.context, *forms_of(entry)) for entry in catalogue if entry.id and not entry.fuzzy)
    translations = {(context, english): forms for context, english, forms in entries if all(forms)}
    return Locale(language, cldr, get_group_symbol(cldr), get_decimal_symbol(cldr), translations)
