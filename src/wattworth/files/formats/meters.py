"""The shapes of meter exports: one row or column a day, stacked directions and running totals."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from wattworth.core.arrays import Floats
from wattworth.core.calendar.timeline import HOUR
from wattworth.core.errors import suggest
from wattworth.core.text import Note, say
from wattworth.files.content import reject
from wattworth.files.tables.cells import Cell, kind_of
from wattworth.files.tables.header import names_summary, plain
from wattworth.files.tables.reader import Table
from wattworth.files.tables.units import unit_in
from wattworth.files.time.dates import parse_clock, parse_date
from wattworth.files.time.gaps import check_gaps
from wattworth.files.time.instants import Instants
from wattworth.files.time.samples import Samples
from wattworth.files.time.stamps import Stamps

EXPORT = re.compile(
    r"export|return|feed|\bsold|\bto grid|продан|sprzeda|"
    r"inject|odda|wprowadz|teruglev|einspeis|immess|експорт|віддач|відда|відпуск|генерац|отдач"
    r"|(?<!\w)(?:a ?[-−](?!\w)|[-−]a\b|2\.8\.\d)"
)
FROM_GRID = re.compile(
    r"import|pob[oó]r|pobran|bezug|afname|prelev|імпорт|прийом|відбір|(?<!\w)(?:a ?\+|\+a\b|1\.8\.\d)"
)
IMPORT = re.compile(rf"{FROM_GRID.pattern}|consum|load|demand|usage|zużyc|obciąż|verbr|спожи|навантаж|потребл")
"""A utility means its imports by the further words, and an inverter's portal the whole consumption."""
PLAIN_IMPORT = re.compile(r"\b(?:import(?:s|ed)?|pob[oó]r|pobrana|bezug|afname|імпорт|прийом)\b|\ba ?\+|\b1\.8\.")
PLAIN_EXPORT = re.compile(
    r"\b(?:export(?:s|ed)?|feed.in|oddanie|oddana|einspeisung|teruglevering|експорт|віддача)\b|\ba ?[-−]|\b2\.8\."
)
"""Whole words that mean a grid meter's flow and nothing else."""
_IDLE_WORDS = {"grid", "w", "wh", "kw", "kwh", "mw", "mwh"}
_HOUR_HEADER = re.compile(r"(?:h|he|hr|hour|q|год\w*|godz\w*)?\.? ?(\d{1,3})(?: ?(?:h|год\.?)|[ab])?(?: \(.*\))?")
_REACTIVE = re.compile(r"reactive|biern|реактив")
_BALANCED = re.compile(r"bilans|balanc")
"""Rows after hourly netting, which some operators add to the metered ones, and others give in their place."""
_MOST_SERIES = 60


def direction_of(text: str) -> str | None:
    """`import` or `export`, if a header or a cell says which it is."""
    lower = text.casefold().replace("_", " ")
    return "export" if EXPORT.search(lower) else "import" if IMPORT.search(lower) else None


def from_daily_rows(table: Table) -> Table:
    """A table with a column for each time of day, as one with a row for each. Any other stays as it is."""
    times = {n: time for n, header in enumerate(table.headers) if (time := _time_in_header(header))}
    if len(times) < 23:
        return table
    kept = [n for n, header in enumerate(table.headers) if n not in times and not names_summary(header)]
    kept = [n for n in kept if table.kinds[n] != "number" or n < min(times)]
    told = (*table.remarks, *table.headers, *(str(table.columns[n][0]) for n in kept))
    values = [table.columns[n][row] for row in range(len(table)) for n in times]
    repeated = ([cell for cell in table.columns[n] for _ in times] for n in kept)
    return replace(
        table,
        form=f"{table.form}, one row a day",
        headers=(*(table.headers[n] for n in kept), "hour", _value_header(told)),
        columns=(*repeated, list[Cell](times.values()) * len(table), values),
        lines=[line for line in table.lines for _ in times],
    )


def from_daily_columns(table: Table) -> Table:
    """A table with a column for each date and a row for each hour, as one with a row for each time."""
    dates = [n for n, header in enumerate(table.headers) if kind_of(header) == "stamp" and any(parse_date(header))]
    if len(dates) < 7 or dates[0] == 0 or len(table) > 100:
        return table
    days: list[Cell] = [table.headers[n] for n in dates for _ in table.lines]
    hours = list(table.columns[dates[0] - 1]) * len(dates)
    values = [cell for n in dates for cell in table.columns[n]]
    return replace(
        table,
        form=f"{table.form}, one column a day",
        headers=("date", "hour", _value_header(table.remarks)),
        columns=(days, hours, values),
        lines=list(table.lines) * len(dates),
    )


def _value_header(texts: tuple[str, ...]) -> str:
    units = {unit.name for text in texts if (unit := unit_in(text)) and unit.dimension in ("energy", "price")}
    return f"value ({units.pop()})" if len(units) == 1 else "value"


def _time_in_header(header: str) -> str | None:
    if numbered := _HOUR_HEADER.fullmatch(header.lower()):
        return str(int(numbered[1]))
    bare = re.sub(r" ?[(\[].*", "", header)
    return bare if parse_clock(bare) else None


def stacking_column(table: Table, stamps: Stamps, values: tuple[int, ...] = ()) -> int | None:
    """The column of words that tells apart the rows that share a time, if many do."""
    _, moment = np.unique(stamps.clock, return_inverse=True)
    if moment.max() + 1 > 0.75 * len(moment):
        return None
    separated = {}
    for index, kind in enumerate(table.kinds):
        words = {cell: n for n, cell in enumerate(dict.fromkeys(table.columns[index]))}
        if kind == "text" and index not in stamps.columns and index not in values and 1 < len(words) <= _MOST_SERIES:
            codes = np.array([words[cell] for cell in table.columns[index]])[stamps.rows]
            directed = any(direction_of(str(word)) for word in words)
            separated[index] = (len(np.unique(moment * len(words) + codes)), directed)
    best = max(separated, key=separated.__getitem__, default=None)
    return best if best is not None and separated[best][0] > 1.3 * (moment.max() + 1) else None


def one_direction(table: Table, stamps: Stamps, index: int, direction: str | None) -> tuple[Stamps, Note]:
    """The stamps of the rows of one of several stacked series."""
    cells = [str(table.columns[index][row]) for row in stamps.rows]
    words, wanted = sorted(set(cells)), plain(direction or "import")
    same_way = [word for word in words if direction_of(word) == wanted and not _REACTIVE.search(plain(word))]
    same_way = [word for word in same_way if not _BALANCED.search(plain(word))] or same_way
    for chosen in (same_way, [word for word in words if plain(word) == wanted]):
        keep = np.array([cell in chosen for cell in cells])
        # Tariff zones of one direction take turns, and together make the series.
        if len(chosen) == 1 or (chosen and len(np.unique(stamps.clock[keep])) >= 0.95 * keep.sum()):
            break
    else:
        what = f"The column {table.headers[index]} stacks several series: {', '.join(words)}."
        example = f"Name one, as in direction: {likeliest_word(words)}."
        reject(table.name, what, suggest(direction, words) if direction else example)
    text = say("Read the rows where {column} is {word}.", column=table.headers[index], word=", ".join(chosen))
    return stamps.only(keep), Note("read" if direction else "guess", text, table.name)


def export_word(cells: Iterable[str], imports: str) -> str | None:
    """The direction that picks the exports which go with these stacked imports: both metered, or both balanced."""
    words = [word for word in set(cells) if direction_of(word) == "export" and not _REACTIVE.search(plain(word))]
    alike = [word for word in words if bool(_BALANCED.search(plain(word))) == bool(_BALANCED.search(plain(imports)))]
    return alike[0] if len(alike) == 1 else "export" if alike else None


def is_plainly(direction: re.Pattern[str], names: Sequence[str], opposite: Sequence[str]) -> bool:
    """Whether these names give a flow and no word that the opposite ones lack, as of a total or of money."""
    texts = [name.casefold().replace("_", " ") for name in names]
    further = {word for text in texts for word in plain(direction.sub(" ", text)).split()}
    return all(map(direction.search, texts)) and further <= {*plain(" ".join(opposite)).split(), *_IDLE_WORDS}


def likeliest_word(words: Iterable[str]) -> str:
    """Of the words that tell stacked series apart, the one to suggest. An export is never a load."""
    return min(words, key=lambda word: (direction_of(word) == "export", direction_of(word) is None, word))


def _rises_and_falls(readings: Floats) -> tuple[int, int]:
    changes = np.diff(readings[np.abs(readings) > 0])
    return int((changes > 0).sum()), int((changes < 0).sum())


def is_running_total(readings: Floats, beside_others: bool = False) -> bool:
    """Whether values in order of time rise often and all but never fall. Beside others, one may stand still."""
    rises, falls = _rises_and_falls(readings)
    return falls <= rises / 100 and (beside_others or rises >= np.clip(len(readings) / 20, 5, 20))


def may_be_reset_often(readings: Floats) -> bool:
    """Whether values rise as a register does, but fall too often for one, as a count of each day's energy does."""
    rises, falls = _rises_and_falls(readings)
    return 0 < falls < rises / 6


def take_turns(columns: list[Floats]) -> bool:
    """Whether each row fills just one of several columns, as those of tariff zones can."""
    filled = np.sum([~np.isnan(column) for column in columns], axis=0)
    return len(columns) > 1 and filled.max() == 1 and not any(map(is_running_total, columns))


def register_rates(instants: Instants, readings: Floats) -> tuple[Samples, Samples]:
    """A register's rise per hour in each step, and the same with gaps where it was not read."""
    known = ~np.isnan(readings)
    moments = (instants.starts + instants.lengths * (instants.label == "end"))[known]
    readings, step = readings[known], instants.step
    # A logger that fails to read the meter writes zero, and then carries on from where it was.
    peak = np.maximum.accumulate(readings)
    ahead = np.append(readings[readings != 0], -np.inf)[np.cumsum(readings != 0)]
    sound = ~((readings == 0) & (peak > 0) & (ahead >= peak))
    dip = np.zeros(len(readings), dtype=bool)
    dip[1:-1] = (readings[1:-1] < readings[:-2]) & (readings[2:] >= readings[:-2]) & (readings[1:-1] > 0)
    moments, readings = moments[sound & ~dip], readings[sound & ~dip]
    rises = np.diff(readings)
    reset = (rises < 0) & (readings[1:] <= rises.max(initial=0))
    rises = np.where(reset, readings[1:], np.where(rises < 0, np.nan, rises))
    spans = np.diff(moments) // step
    rates = np.repeat(rises / spans * (HOUR / step), spans)
    start = int(moments[0]) if len(moments) else 0
    return Samples(start, step, rates), Samples(start, step, np.where(np.repeat(spans, spans) > 1, np.nan, rates))


def check_unread(unread: Samples, spread: Samples, name: str, column: str, timezone: str) -> tuple[Note, ...]:
    """Refuse a register that was seldom read, and note where its rise was spread evenly."""
    check_gaps(unread, name, column, timezone)
    hours = (np.isnan(unread.values) & ~np.isnan(spread.values)).sum() * unread.step / HOUR
    text = say("Spread the meter's rise evenly over {hours:g} h without readings.", hours=round(hours, 2))
    return (Note("repair", text, name),) if hours else ()
