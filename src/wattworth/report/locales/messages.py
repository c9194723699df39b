"""The report's languages: their messages, units, numbers and plurals."""

import math
import re
import tomllib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from string import Formatter
from typing import TYPE_CHECKING, TypeVar

from wattworth.core.text import Label, Text, say

if TYPE_CHECKING:
    from wattworth.core.arrays import Floats

Value = TypeVar("Value", float, "Floats")
FOLDER = Path(__file__).parent
NO_BREAK = "\N{NO-BREAK SPACE}"
_CURRENCY_CODE = re.compile(r"[A-Z]{3}\b")
FORMS = "|"
"""Parts the plural forms of a word, as in `{count:hour|hours}`."""


def _english_form(digits: str) -> int:
    return 0 if digits == "1" else 1


def _ukrainian_form(digits: str) -> int:
    """The forms that follow 1, 2, 5 and 1.5."""
    if not digits.isdigit():
        return 3
    tens, ones = divmod(int(digits) % 100, 10)
    if tens == 1 or not 1 <= ones <= 4:
        return 2
    return 0 if ones == 1 else 1


@dataclass(frozen=True)
class Grammar:
    """How a language writes numbers, and which plural form follows a number's digits."""

    thousands: str
    decimal: str
    form_after: Callable[[str], int]
    form_count: int


GRAMMARS = {"en": Grammar(",", ".", _english_form, 2), "uk": Grammar(NO_BREAK, ",", _ukrainian_form, 4)}
LANGUAGES = tuple(GRAMMARS)


@dataclass(frozen=True)
class Locale:
    """Words and numbers in one language. Whatever its catalogue lacks is shown in English."""

    language: str
    grammar: Grammar
    messages: Mapping[str, str]
    units: Mapping[str, str]
    currencies: Mapping[str, str]
    presets: Mapping[str, str]

    def text(self, label: Label) -> str:
        """A message with its values filled in, or a user's text as it was typed."""
        if isinstance(label, str):
            return label
        values = dict(label.values)
        shown: dict[str, str] = {}
        pieces = []
        for words, name, spec, _ in Formatter().parse(self.messages.get(label.template, label.template)):
            pieces.append(words)
            if name is None:
                continue
            value = values[name]
            if isinstance(value, Text | str):
                pieces.append(self.text(value))
            elif spec and FORMS in spec:
                pieces.append(self._form(spec, shown.get(name) or format(value, "g")))
            else:
                shown[name] = format(value, spec or "")
                pieces.append(self._localised(shown[name]))
        return "".join(pieces)

    def number(self, value: float, spec: str) -> str:
        """A number in a `format` specification, with local separators and a true minus sign."""
        return self._localised(format(value, spec))

    def unit(self, unit: str, currency: str, after: str = "5") -> str:
        """A catalogue unit in words, in the form that follows a number. By default, as in a heading."""
        if unit not in self.units and (code := _CURRENCY_CODE.match(unit)):
            unit, currency = unit.replace(code[0], "currency"), code[0]
        words = self._form(self.units.get(unit, unit), after)
        return words.replace("currency", self.currencies.get(currency, currency))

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
        spec = ",.0f" if abs(value) >= 10_000 else ".5g"
        return self._with_unit(format(in_shown_unit(value, unit), spec), unit, currency)

    def preset_text(self, words: str) -> str:
        """What a built-in preset says of itself. What a user's own part says is shown as typed."""
        return self.presets.get(words, words)

    def _with_unit(self, digits: str, unit: str, currency: str) -> str:
        gap = "" if unit in ("", "fraction") else NO_BREAK
        return self._localised(digits) + gap + self.unit(unit, currency, digits)

    def _form(self, forms: str, number: str) -> str:
        choices = forms.split(FORMS)
        digits = number.replace(",", "").lstrip("+-")
        return choices[min(self.grammar.form_after(digits), len(choices) - 1)]

    def _localised(self, number: str) -> str:
        if not number.strip("-0.,%"):
            number = number.removeprefix("-")
        marks = {",": self.grammar.thousands, ".": self.grammar.decimal, "-": "\N{MINUS SIGN}"}
        return number.translate(str.maketrans(marks))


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


@cache
def locale_for(language: str) -> Locale:
    """The language's catalogue. English has one too, for its units and plurals."""
    tables = tomllib.loads((FOLDER / f"{language}.toml").read_text(encoding="utf-8"))
    sections = (tables.get(name, {}) for name in ("messages", "units", "currencies", "presets"))
    return Locale(language, GRAMMARS[language], *sections)
