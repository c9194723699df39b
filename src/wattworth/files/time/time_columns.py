"""Which columns of a table tell the time, and which time zone it names."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from wattworth.core.text import Note, Text, say
from wattworth.files.settings import zone_named
from wattworth.files.tables.header import plain, plain_words
from wattworth.files.tables.reader import Table
from wattworth.files.time.dates import parse_clock, parse_date, split_stamp

_YEAR = ("year", "yr", "yyyy", "рік", "rok", "год")
_MONTH = ("month", "mo", "mm", "місяць", "miesiąc", "месяц")
_DAY = ("day", "dy", "dd", "день", "число", "dzień")
_MINUTE = ("minute", "min", "mi", "хвилина", "minuta")
_HOUR = re.compile(
    r"((trading|delivery|settlement|розрахунков\w+|номер) )?"
    r"(hours?|hr|hh|h|he|time|period|interval|годин[аи]|год|час|період|godzina|godz|okres|czas|stunde|uur|ora|heure)"
    r"( (ending|beginning|start|end|number|no|of day|doby|доби|utc|cet|local|lst|\d+))*"
)
_MOMENT = re.compile(r"time|date|stamp|epoch|unix|^dat[au]|\b(дата|час|czas|day|доба|doba|ts|dt)\b|^column 1$")
END_WORDS = re.compile(r"\b(end|ending|to|until|he|до|кінець|кінця|закінчення|завершення|do|koniec|bis|tot)\b")
START_WORDS = re.compile(r"\b(start|starting|begin|beginning|from|від|початок|початку|od|początek|von|van)\b")

_ABBREVIATIONS = ((r"\bces?t\b", "Europe/Brussels"), (r"\bees?t\b", "Europe/Kyiv"), (r"\b(utc|gmt)\b", "UTC"))
_TITLE = r"time ?zone|tz|часовий пояс|strefa czasowa"
_LOCAL = re.compile(r"(local|місцевий)( time| час)?$", re.IGNORECASE)
_OFFSET = re.compile(r"(?:utc|gmt) ?([-+]) ?(\d[\d:.]*)")
_ZONE_WORDS = re.compile(
    r"\b(utc|gmt|[ce]es?t|coordinated universal|greenwich mean|(central|eastern) european|summer|time|\d+)\b"
)
_NO_SUMMER_TIME = re.compile(
    r"\b((no|without) (dst|daylight savings?|summer)|dst off|(?<!gmt )standard|fixed"
    r"|без (переходу на )?літн\w+ час\w*)\b"
)
"""Windows calls London's clock, which has summer time, GMT Standard Time."""
_SUMMER_TIME = re.compile(r"\b(summer|dst|daylight|літн\w+)\b|\d ?/ ?[-+]?\d|\d[ ,(]+[-+]\d")


@dataclass(frozen=True)
class TimeColumns:
    """The columns that give each row's stamp, and all that are about time."""

    date: tuple[int, ...]
    """One column of dates or whole stamps, or the three of year, month and day."""
    hour: int | None
    minute: int | None
    every: frozenset[int]


def find_time_columns(table: Table) -> TimeColumns | None:
    """The table's time columns, by what they hold and then by their headers."""
    shapes = {n: shape for n in range(len(table.headers)) if (shape := _shape(table, n))}
    # Of a start and an end, take the start.
    ranked = sorted(shapes, key=lambda n: bool(END_WORDS.search(plain_words(table.headers[n]))))
    first = {shape: next(n for n in ranked if shapes[n] == shape) for shape in set(shapes.values())}
    *parts, hours, minute = parts_of_time(table)
    ymd = tuple(n for part in parts for n in part)
    hours = [n for n in hours if n not in ymd and n not in shapes]
    every = frozenset((*shapes, *ymd, *hours, *minute))
    if "stamp" in first:
        return TimeColumns((first["stamp"],), None, None, every)
    date = (first["date"],) if "date" in first else ymd if len(ymd) == 3 else ()
    hour = first.get("clock", hours[0] if hours else None)
    return TimeColumns(date, hour, minute[0] if minute and "clock" not in first else None, every) if date else None


def parts_of_time(table: Table) -> list[list[int]]:
    """The columns that are headed as the year, the month, the day, hours and the minute. Only hours may be several."""
    headers = [plain(header) for header in table.headers]
    parts = [[headers.index(name) for name in names if name in headers][:1] for names in (_YEAR, _MONTH, _DAY, _MINUTE)]
    hours = [n for n, header in enumerate(headers) if table.kinds[n] != "blank" and _HOUR.fullmatch(header)]
    return [*parts[:3], hours, parts[3]]


def _shape(table: Table, index: int) -> str | None:
    """Whether a column holds whole stamps, dates alone or clock times alone."""
    cells = table.sample(index)
    if table.kinds[index] == "number":
        return _numeric_shape(table, index) if _MOMENT.search(plain(table.headers[index])) else None
    parts = [split_stamp(str(cell)) for cell in cells]
    if sum(parse_date(day) != (None, None) for day, _ in parts[:40]) > len(parts[:40]) / 2:
        return "stamp" if len({time[:5] for _, time in parts}) > 1 or _several_a_day(table, index) else "date"
    times = [time for day, time in parts if not day or (parse_date(day) == (None, None) and day.startswith("1899"))]
    return "clock" if sum(parse_clock(time) is not None for time in times[:40]) > len(parts[:40]) / 2 else None


def _several_a_day(table: Table, index: int) -> bool:
    """An even sample of a column can strike the same hour of every day."""
    return len({split_stamp(str(cell))[1][:5] for cell in table.columns[index][:50] if cell != ""}) > 1


def _numeric_shape(table: Table, index: int) -> str | None:
    cells = [*table.columns[index][:50], *table.sample(index)]
    written = [str(cell).replace(",", ".") for cell in cells if cell != ""]
    numbers = [float(text) for text in written if re.fullmatch(r"\d+(\.\d+)?", text)]
    if len(numbers) < 0.9 * len(written):
        return None
    if all(20_000 < number < 80_000 for number in numbers) and table.headers[index] != "column 1":
        return "date" if all(number.is_integer() for number in numbers) else "stamp"
    if all(19_000_101 <= number <= 22_001_231 for number in numbers):
        return "date"
    return "stamp" if all(3e8 < number < 5e18 for number in numbers) else None


_REMARK = re.compile(rf"[#\s]*(?:{_TITLE}) ?[:=,]+ ?(.+)", re.IGNORECASE)


def named_zone(table: Table, time_columns: Iterable[int]) -> tuple[str | None, tuple[Note, ...]]:
    """From the headers of its time columns, else from a column of one zone, else from a line above the table.

    A zone that is named but not understood gives a warning, for the case that nothing else tells the clock.
    """
    header = " ".join(table.headers[n] for n in dict.fromkeys(time_columns)).replace("\N{MINUS SIGN}", "-")
    columns = (n for n, name in enumerate(table.headers) if re.fullmatch(_TITLE, plain_words(name)))
    in_cells = [str(cells.pop()) for n in columns if len(cells := set(table.columns[n]) - {""}) == 1]
    in_remarks = [match[1] for line in table.remarks if (match := _REMARK.fullmatch(line))]
    texts = [text.strip().replace("\N{MINUS SIGN}", "-") for text in (*in_cells, *in_remarks)]
    if zone := zone_in_words(header) or next(filter(None, map(_stated, texts)), None):
        return zone, ()
    unknown = [header] if _OFFSET.search(header.lower()) else [text for text in texts[:1] if not _LOCAL.match(text)]
    return None, tuple(Note("warning", _not_understood(text), table.name) for text in unknown)


def _not_understood(zone: str) -> Text:
    return say("The file's time zone, {zone}, is not used.\nIf it is not the site's clock, give timezone.", zone=zone)


def _stated(text: str) -> str | None:
    """An offset beside a place, as in (UTC+02:00) Kyiv, is only that place's winter time, and so tells nothing."""
    if (name := re.search(r"[A-Za-z]+/[\w/+-]+", text)) and (zone := zone_named(name[0])):
        return zone
    words = " ".join(re.findall(r"\w+", text.lower()))
    if re.search("utc|gmt", words):
        words = _NO_SUMMER_TIME.sub("", words)
    return None if _ZONE_WORDS.sub("", words).strip() else zone_in_words(text)


def zone_in_words(text: str) -> str | None:
    """The zone or fixed offset that a header or a remark names."""
    offsets = () if re.search(r"\b[ce]est\b", plain_words(text)) else _OFFSET.findall(text.lower())
    if offsets:
        sign, amount = offsets[0]
        hours = re.fullmatch(r"0?(\d|1[0-4])(?::?00|\.0+)?", amount)
        is_fixed = len(set(offsets)) == 1 and not _SUMMER_TIME.search(_NO_SUMMER_TIME.sub("", text.lower()))
        return zone_named(f"UTC{sign}{hours[1]}") if hours and is_fixed else None
    return next((zone for pattern, zone in _ABBREVIATIONS if re.search(pattern, plain_words(text))), None)
