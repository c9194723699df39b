"""Which columns of a log tell when each outage began and ended."""

import json
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, NoReturn

from wattworth.files.content import leave_open, reject
from wattworth.files.tables.cells import Cell
from wattworth.files.tables.header import plain_words
from wattworth.files.tables.reader import Table, text_of
from wattworth.files.time.dates import parse_clock, split_stamp
from wattworth.files.time.time_columns import END_WORDS, START_WORDS, find_time_columns

SPAN = re.compile(r"(?<![\d:.-])(\d\d?(?:[:.]\d\d){0,2}) *(?:[-–—]|to|до|по|do) *(\d\d?(?:[:.]\d\d){0,2})(?![\d:-])")
"""Two times of day in one cell, as in 18:00-20:00."""


def vocabulary(words: str) -> frozenset[str]:
    """The words of a text, as a set."""
    return frozenset(words.split())


SUPPLY = vocabulary(
    "power grid mains electricity svitlo світло світла живлення мережа мережі електроенергія prąd prądu"
)
_BACK = vocabulary(
    "ended ends finish finished finsh stop stopped restored restoration увімкнення ввімкнення включення увімкнено "
    "увімкнули включили відновлення відновлено явилося явилось włączenie włączenia załączenie zakończenie zakończenia"
)
_GONE = vocabulary(
    "started starts began lost відключення вимкнення відключено вимкнено вимкнули відключили зникло "
    "wyłączenie wyłączenia rozpoczęcie rozpoczęcia"
)
_SHORT = {"off": "start", "down": "start", "з": "start", "on": "end", "up": "end", "back": "end", "по": "end"}
"""These tell a start or an end only among `_FILLERS`: "power on" does, and "reported on" does not."""
_WITH_POWER = vocabulary("є було on up available jest")
_SINCE = vocabulary("з від from od")
_HOUR = vocabulary("time hour час година godzina czas")
_FILLERS = _HOUR | vocabulary("date at utc local power grid outage дата год світло data")
_DURATION = vocabulary("duration length downtime тривалість trwania")
_SECONDS = {
    **dict.fromkeys(vocabulary("h hr hrs hour hours hh год годин години годинах godz godziny"), 3600),
    **dict.fromkeys(vocabulary("min mins minutes хв хвилин хвилини хвилинах minuty"), 60),
    **dict.fromkeys(vocabulary("s sec secs seconds с сек секунд"), 1),
}


def unsettled(place: str, what: str, fix: str, **options: Any) -> NoReturn:
    """Refuse a log, with `{}` in `fix` standing for the settings that settle it."""
    written = ", ".join(f"{key}: {in_yaml(value)}" for key, value in options.items())
    leave_open(place, what, fix.replace("{}", written), **options)


def in_yaml(value: object) -> str:
    """Settings on one line. Anything but words is in quotes, so that the queue 1.10 stays apart from 1.1."""
    if isinstance(value, dict):
        return f"{{{', '.join(f'{in_yaml(key)}: {in_yaml(each)}' for key, each in value.items())}}}"
    if isinstance(value, list):
        return f"[{', '.join(map(in_yaml, value))}]"
    bare = isinstance(value, str) and value.replace(" ", "_").isidentifier()
    return (
        str(value)
        if bare and str(value).lower() not in ("null", "true", "false")
        else json.dumps(value, ensure_ascii=False)
    )


def words_of(text: Cell) -> set[str]:
    """The words of a header or a cell."""
    return set(plain_words(text_of(text)).split())


@dataclass(frozen=True)
class LogColumns:
    """A start or an end is one column, or a date and then a time. An end without a date is on its start's."""

    every: frozenset[int]
    """All that are about time, read or not."""
    start: tuple[int, ...]
    end: tuple[int, ...] = ()
    span: int | None = None
    duration: int | None = None

    @property
    def are_intervals(self) -> bool:
        """Whether a row has a length, and is not one moment."""
        return bool(self.end) or self.span is not None or self.duration is not None


def is_clock(cell: Cell) -> bool:
    """Whether a cell is a time of day without a date. A workbook puts one on the day before its calendar starts."""
    if not isinstance(cell, str):
        return cell <= 2400
    return cell.startswith("1899") or (cell.isdecimal() and len(cell) < 5) or parse_clock(cell) is not None


def is_fraction(cell: Cell) -> bool:
    """Whether a cell of a column of numbers is from 0 to 1. It asks no more, since the column may go unread."""
    text = text_of(cell).replace(",", ".")
    return text.startswith(("0", ".")) or text.removesuffix(".0") == "1"


def seconds_in_unit(header: str) -> int | None:
    """The unit that the header of a duration names."""
    return max((_SECONDS[word] for word in words_of(header) if word in _SECONDS), default=None)


def _role(header: str) -> str | None:
    text, words = plain_words(header), words_of(header)
    if words & _DURATION or (words <= _SECONDS.keys() and words & {"hours", "minutes", "годин", "хвилин"}):
        return "duration"
    if START_WORDS.search(text) or END_WORDS.search(text):
        return "start" if START_WORDS.search(text) else "end"
    if words & (_BACK | _GONE):
        return "end" if words & _BACK else "start"
    roles = {_SHORT.get(word) for word in words - _FILLERS}
    return roles.pop() if len(roles) == 1 else None


def _holds(table: Table, index: int, is_named: bool) -> str | None:
    """Whether a column has stamps, dates, clock times, spans or durations."""
    cells, header, alone = table.sample(index)[:40], table.headers[index], table.keeping([index])
    if table.kinds[index] == "blank":
        return None

    def mostly(flags: Iterable[object]) -> bool:
        return sum(map(bool, flags)) > len(cells) / 2

    role, words, is_number = _role(header), words_of(header), table.kinds[index] == "number"
    if find_time_columns(replace(alone, headers=("time",)) if is_named or role in ("start", "end") else alone):
        # "Start kWh" may be 45000 too.
        is_amount = is_number and table.unit(index) is not None
        return None if is_amount else "stamp" if any(map(_has_time_of_day, table.sample(index))) else "date"
    if not is_number and mostly(SPAN.search(str(cell)) and not _has_offset(str(cell)) for cell in cells):
        return "span" if table.kinds[index] == "stamp" or is_named or role or words & _FILLERS else None
    if role == "duration":
        are_shares = is_number and not seconds_in_unit(header) and all(map(is_fraction, cells))
        return None if are_shares or "%" in words else "duration"
    # A number is an hour only under a header that says nothing else: "start SOC" and "outage" have none.
    rest = words - _FILLERS - _GONE
    is_hour = (len(rest) == 1 and _role(*rest) and not rest & {"on", "off", "up", "down"}) or (
        not rest and words & _HOUR
    )
    # People add the date to the few ends that are on another day.
    enough = any if role and table.kinds[index] == "stamp" else mostly
    return "clock" if (is_hour or not is_number) and enough(map(is_clock, cells)) else None


def _has_offset(text: str) -> bool:
    """18:00:00-05:00 is one time in New York."""
    clock = parse_clock(text)
    return clock is not None and clock.offset is not None


def _has_time_of_day(cell: Cell) -> bool:
    try:
        number = float(str(cell).replace(",", "."))
    except ValueError:
        clock = parse_clock(split_stamp(str(cell))[1])
        return clock is not None and clock.seconds > 0
    return number % 1 > 0 or number > 1e8


@dataclass(frozen=True)
class _Candidates:
    """The columns that are about time: what each holds, what its header calls it, and those that `column` names."""

    table: Table
    holds: dict[int, str]
    roles: dict[int, str | None]
    chosen: list[int]

    def those(self, role: str | None, *kinds: str) -> list[int]:
        found = [n for n, kind in self.holds.items() if kind in kinds and role in (self.roles[n], "any")]
        return [n for n in found if n in self.chosen] or found

    def side(self, role: str, time: list[int]) -> tuple[int, ...]:
        if time and self.holds[time[0]] == "stamp":
            return (time[0],)
        dates = self.those(role, "date")
        if role == "start" and not dates:
            dates = self.those(None, "date") or self.those(None, "stamp")
        if role == "start" and not dates:
            reject(self.table.name, "No column gives each outage's date.", "Add one named date, as in 2026-01-31.")
        self.only_one(dates, f"date of the {role}")
        return (*dates, *time)

    def only_one(self, found: list[int], what: str, before: Sequence[int] = (), after: Sequence[int] = ()) -> None:
        if len(found) > 1:
            headers = self.table.headers
            names = [headers[n] for n in (*before, found[-1 if what == "end" else 0], *after)]
            what = f"{' and '.join(headers[n] for n in found)} could each be the {what}."
            unsettled(self.table.name, what, "Name the columns to read, as in {}.", column=names)

    def check_without_power(self, index: int) -> None:
        words = plain_words(header := self.table.headers[index]).split()
        pairs = [*pairwise(words), *(pair for pair in pairwise(words[::-1]) if pair[1] != "on")]
        is_bare = len(words) == 2 and words[0] in SUPPLY and words[1] in _SINCE
        is_on = is_bare or any(supply in SUPPLY and state in _WITH_POWER for supply, state in pairs)
        if is_on and not (self.chosen or {"не", "no", "not", "nie"} & set(words)):
            fix = "List the hours without it, or each switching with its state, on or off."
            reject(self.table.name, f"{header} gives the hours with power.", fix)

    def with_ends(self, starts: list[int], ends: list[int]) -> LogColumns:
        self.only_one(starts, "start", after=ends[-1:])
        self.only_one(ends, "end", before=starts)
        start, end = self.side("start", starts), self.side("end", ends)
        self.check_without_power(start[-1])
        is_plain = self.chosen or END_WORDS.search(plain_words(self.table.headers[end[0]]))
        if not is_plain and self.holds[end[0]] == "clock" and end[0] < start[-1]:
            names = [self.table.headers[n] for n in (start[-1], end[0])]
            what = f"{names[1]} stands before {names[0]}, as in a list of the hours with power."
            unsettled(self.table.name, what, "If each row is an outage, write {}.", column=names)
        return LogColumns(frozenset(self.holds), start, end)


def find_log_columns(table: Table, named: Sequence[str] = ()) -> LogColumns | None:
    """None if no columns are a log's, or if `named`, the setting `column`, has one that is not about time."""
    chosen = [n for name in named if (n := table.find(name)) is not None]
    holds = {n: what for n in range(len(table.headers)) if (what := _holds(table, n, n in chosen))}
    is_dated = bool({"date", "stamp"} & set(holds.values()))
    if len(holds.keys() & chosen) < len(named) or (not is_dated and find_time_columns(table)):
        return None
    found, every = _Candidates(table, holds, _roles(table, holds, chosen), chosen), frozenset(holds)
    starts, ends, times = (found.those(role, "stamp", "clock") for role in ("start", "end", None))
    spans, durations = found.those("any", "span"), found.those("any", "duration")
    at_midnight = found.those("end", "date") and not spans and not found.those(None, "clock")
    starts = starts or ([] if spans else [n for n in times if holds[n] == "clock" or not found.those("start", "date")])
    if (ends or at_midnight) and (starts or found.those("start", "date")) and not {*spans, *durations} & set(chosen):
        return found.with_ends(starts, ends)
    if not is_dated:
        return None
    if spans and (not starts or spans[0] in chosen):
        if len(spans) > 1:
            what = f"{' and '.join(table.headers[n] for n in spans)} each hold spans of hours."
            fix = "If all are your outages, join them in one column. If one alone is, write {}."
            unsettled(table.name, what, fix, column=[table.headers[spans[0]]])
        found.check_without_power(spans[0])
        return LogColumns(every, found.side("start", []), span=spans[0])
    # Beside a state, a duration is how long the one before it lasted.
    if starts and durations and (found.roles[starts[0]] or durations[0] in chosen or len(table.headers) == len(holds)):
        found.only_one(starts, "start", after=durations[:1])
        duration = next((n for n in durations if seconds_in_unit(table.headers[n])), durations[0])
        return LogColumns(every, found.side("start", starts), duration=duration)
    # Two times that nothing tells apart may be a start and an end, which must not pass for a switching.
    is_alone = len(starts) == 1 and (chosen or len({*starts, *times}) == 1)
    return LogColumns(every, found.side("start", starts)) if is_alone else None


def _roles(table: Table, holds: dict[int, str], chosen: list[int]) -> dict[int, str | None]:
    roles = {n: _role(table.headers[n]) for n in holds}
    times = [n for n in chosen if holds[n] in ("stamp", "clock")] or [n for n in chosen if holds[n] == "date"]
    if len(times) == 2:
        roles |= {times[0]: "start", times[1]: "end"}
    for index in holds:
        # As in "end date, time".
        if holds[index] == "clock" and roles[index] is None and holds.get(index - 1) == "date":
            roles[index] = roles[index - 1]
    return roles
