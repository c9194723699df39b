"""Dates and times as people spell them."""

import re
import unicodedata
from dataclasses import dataclass
from datetime import date
from functools import cache
from typing import TypeAlias

from wattworth.core.calendar.timeline import DAY, HOUR

Readings: TypeAlias = tuple[int | None, int | None]
"""Days since 1970, read with the day first and with the month first."""

_EPOCH = date(1970, 1, 1).toordinal()
_LANGUAGES = ("en", "uk", "pl", "ru", "de", "sv")
_ZONES = {"Z": 0, "UTC": 0, "GMT": 0, "WET": 0, "WEST": 1, "BST": 1, "CET": 1, "CEST": 2, "EET": 2, "EEST": 3}
_COMPACT = re.compile(r"(\d{8})[T: _]?(\d\d)(\d\d)?(\d\d)?(Z|[-+]\d\d:?\d\d)?")
_CLOCK_START = re.compile(r"(?<!\d)\d\d?:\d\d|(?<=\d{4} )\d\d?(?:[.h]\d\d|\s?[AaPp][Mm]|$)|(?<= )\d\d ?[-–] ?\d\d$")
_CLOCK = re.compile(
    r"(\d\d?)(?:[:.h](\d\d)(?:[:.](\d\d)([.,]\d+)?)?)?\s*(?:([AP])\.?M\.?)?\s*\(?(Z|[A-Z]{3,4})?\s*"
    r"(?:([-+])(\d\d?):?(\d\d)?)?\)?(?:\[[\w/]+\])?"
)
_RANGE = re.compile(r"\s+(?:[-–—]|to|до)\s+|\s*[–—]\s*|/(?=\d{4}-)")
_TIGHT_RANGE = re.compile(r"(\d\d?(?::\d\d)?)\s?-\s?(\d\d?(?::\d\d)?)")


@dataclass(frozen=True)
class ClockTime:
    """A time of day, or an interval that starts at it."""

    seconds: int
    offset: int | None = None
    length: int | None = None


def split_stamp(text: str) -> tuple[str, str]:
    """The date and the time of day in a cell. Either may be empty."""
    if text[:8].isdigit() and (compact := _COMPACT.fullmatch(text)):
        day, hour, minute, second, zone = compact.groups()
        return day, f"{hour}:{minute or '00'}:{second or '00'}{zone or ''}"
    if (clock := _CLOCK_START.search(text)) is None:
        return text, ""
    day, time = text[: clock.start()], text[clock.start() :]
    if len(time) > 15 and len(ends := _RANGE.split(time)) == 2:
        return day, f"{ends[0]} - {split_stamp(ends[1])[1]}"
    if not day and (date_last := re.fullmatch(r"(\S+(?: [AP]M)?),? (\d+[-./]\d+[-./]\d+)", time)):
        return date_last[2], date_last[1]
    return day, time


def parse_date(text: str) -> Readings:
    """A date in both orders of day and month. Where the order is plain, both are the same."""
    parts = re.findall(r"\d+|[^\W\d]{3,}", unicodedata.normalize("NFC", text))
    numbers = [part for part in parts if part.isdecimal()]
    if len(numbers) == 1 and len(numbers[0]) == 8:
        numbers = [numbers[0][:4], numbers[0][4:6], numbers[0][6:]]
    if len(numbers) == 2:
        # The month is the last such word before the second number, since a weekday may be shortened to one.
        months = [*filter(None, map(month_number, parts[: len(parts) - parts[::-1].index(numbers[1])]))]
        year, day = numbers if len(numbers[0]) == 4 else reversed(numbers)
        numbers = [str(_year(year[:5])), str(months[-1]), day] if months else []
    if len(numbers) != 3 or max(map(len, numbers)) > 4:
        return None, None
    first, second, third = map(int, numbers)
    if len(numbers[0]) == 4:
        return (day_number(first, second, third),) * 2
    full_year = _year(numbers[2])
    return day_number(full_year, second, first), day_number(full_year, first, second)


def month_number(word: str) -> int | None:
    """The month that a word names, whole or cut to three letters or more, as in Jan, січень and stycznia."""
    return (
        _months().get(unicodedata.normalize("NFC", word).strip(" .").casefold())
        if len(word) > 2 and word[0].isalpha()
        else None
    )


@cache
def _months() -> dict[str, int]:
    from babel.dates import get_month_names

    spelt = (get_month_names("wide", use, language) for language in _LANGUAGES for use in ("format", "stand-alone"))
    named = [(name.casefold(), number) for names in spelt for number, name in names.items()]
    return {name[:length]: number for name, number in named for length in range(3, len(name) + 1)}


def _year(digits: str) -> int:
    return int(digits) + (0 if len(digits) != 2 else 2000 if int(digits) < 70 else 1900)


def day_number(year: int, month: int, day: int) -> int | None:
    """Days since 1970, if there is such a date within the years that a scenario can have."""
    try:
        return date(year, month, day).toordinal() - _EPOCH if 1900 <= year <= 2200 else None
    except (ValueError, OverflowError):
        return None


def parse_clock(text: str) -> ClockTime | None:
    """A time such as `7:30 PM`, `24:00`, `01:00+02:00` or `00:00 - 00:15`."""
    tight = _TIGHT_RANGE.fullmatch(text)
    ends = [_time_of_day(part) for part in (tight.groups() if tight else _RANGE.split(text))]
    if len(ends) == 1 or ends[0] is None:
        return ends[0]
    if len(ends) > 2 or ends[1] is None:
        return None
    return ClockTime(ends[0].seconds, ends[0].offset, (ends[1].seconds - ends[0].seconds) % DAY)


def _time_of_day(text: str) -> ClockTime | None:
    match = _CLOCK.fullmatch(text.strip().upper().replace("H", "h").replace("\N{MINUS SIGN}", "-"))
    if match is None:
        return None
    hour, minute, second = (int(part or 0) for part in match.groups()[:3])
    fraction, half, zone, sign, zone_hours, zone_minutes = match.groups()[3:]
    if hour > (12 if half else 25) or minute > 59 or second > 60 or (zone and zone not in _ZONES):
        return None
    hour = hour % 12 + 12 * (half == "P") if half else hour
    seconds = hour * HOUR + minute * 60 + second + (fraction is not None and fraction[1] >= "5")
    if sign:
        offset = int(f"{sign}1") * (int(zone_hours) * HOUR + int(zone_minutes or 0) * 60)
        return ClockTime(seconds, offset) if abs(offset) <= 14 * HOUR else None
    return ClockTime(seconds, _ZONES[zone] * HOUR if zone else None)
