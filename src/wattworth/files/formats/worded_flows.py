"""A meter of no known maker, whose headers or stacked rows name its imports and exports in words."""

import re
from collections.abc import Iterable, Sequence

import numpy as np

from wattworth.core.arrays import Floats
from wattworth.core.calendar.clock import DAY_MINUTES
from wattworth.core.errors import suggest
from wattworth.files.content import reject
from wattworth.files.formats.declaration import Channel
from wattworth.files.tables.header import plain
from wattworth.files.tables.reader import Table
from wattworth.files.time.stamps import Stamps

EXPORT = re.compile(
    r"export|return|feed|\bsold|\bto grid|продан|sprzeda|"
    r"inject|odda|wprowadz|teruglev|einspeis|immess|експорт|віддач|відда|відпуск|генерац|отдач"
    r"|(?<!\w)(?:a ?[-−](?!\w)|[-−]a\b|2\.8\.\d)"
)
_FROM_GRID = re.compile(
    r"import|pob[oó]r|pobran|bezug|afname|prelev|імпорт|прийом|відбір|(?<!\w)(?:a ?\+|\+a\b|1\.8\.\d)"
)
IMPORT = re.compile(rf"{_FROM_GRID.pattern}|consum|load|demand|usage|zużyc|obciąż|verbr|спожи|навантаж|потребл")
"""A utility means its imports by the further words, and an inverter's portal the whole consumption."""
PLAIN_IMPORT = re.compile(r"\b(?:import(?:s|ed)?|pob[oó]r|pobrana|bezug|afname|імпорт|прийом)\b|\ba ?\+|\b1\.8\.")
PLAIN_EXPORT = re.compile(
    r"\b(?:export(?:s|ed)?|feed.in|oddanie|oddana|einspeisung|teruglevering|експорт|віддача)\b|\ba ?[-−]|\b2\.8\."
)
"""Whole words that mean a grid meter's flow and nothing else."""
_IDLE_WORDS = {"grid", "w", "wh", "kw", "kwh", "mw", "mwh"}
_REACTIVE = re.compile(r"reactive|biern|реактив")
_BALANCED = re.compile(r"bilans|balanc")
"""Rows after hourly netting, which some operators add to the metered ones, and others give in their place."""
_MOST_SERIES = 60


def direction_of(text: str) -> str | None:
    """`import` or `export`, if a header or a cell says which it is."""
    lower = text.casefold().replace("_", " ")
    return "export" if EXPORT.search(lower) else "import" if IMPORT.search(lower) else None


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


def stacked_rows(table: Table, stamps: Stamps, index: int, direction: str | None) -> dict[str, list[str]]:
    """The `Channel.rows` of one of several stacked series."""
    cells = np.array([str(table.columns[index][row]) for row in stamps.rows])
    words, wanted = sorted(set(cells.tolist())), plain(direction or "import")
    same_way = [word for word in words if direction_of(word) == wanted and not _REACTIVE.search(plain(word))]
    same_way = [word for word in same_way if not _BALANCED.search(plain(word))] or same_way
    for chosen in (same_way, [word for word in words if plain(word) == wanted]):
        keep = np.isin(cells, chosen)
        # Tariff zones of one direction take turns, and together make the series.
        if len(chosen) == 1 or (chosen and len(np.unique(stamps.clock[keep])) >= 0.95 * keep.sum()):
            break
    else:
        what = f"The column {table.headers[index]} stacks several series: {', '.join(words)}."
        example = f"Name one, as in direction: {likeliest_word(words)}."
        reject(table.name, what, suggest(direction, words) if direction else example)
    return {table.name_of(index): chosen}


def export_rows(table: Table, stamps: Stamps, imports: Channel) -> dict[str, list[str]]:
    """The exports which go with these stacked imports: both metered, or both balanced. Empty if there are none."""
    index, balanced = table.index(next(iter(imports.rows))), bool(_BALANCED.search(plain(" ".join(imports.names))))
    words = [word for word in set(map(str, table.columns[index])) if direction_of(word) == "export"]
    alike = [w for w in words if not _REACTIVE.search(plain(w)) and bool(_BALANCED.search(plain(w))) == balanced]
    return stacked_rows(table, stamps, index, alike[0] if len(alike) == 1 else "export") if alike else {}


def is_plainly(direction: re.Pattern[str], names: Sequence[str], opposite: Sequence[str]) -> bool:
    """Whether these names give a flow and no word that the opposite ones lack, as of a total or of money."""
    texts = [name.casefold().replace("_", " ") for name in names]
    further = {word for text in texts for word in plain(direction.sub(" ", text)).split()}
    return all(map(direction.search, texts)) and further <= {*plain(" ".join(opposite)).split(), *_IDLE_WORDS}


def likeliest_word(words: Iterable[str]) -> str:
    """Of the words that tell stacked series apart, the one to suggest. An export is never a load."""
    return min(words, key=lambda word: (direction_of(word) == "export", direction_of(word) is None, word))


def seem_imports(names: Sequence[str], taken_kw: Floats, exports_kw: Floats, step_minutes: int) -> bool:
    """Imports fall while a meter exports, and must all but stop if no header speaks of them.

    The base load is that of the same days, since heating raises it in winter.
    """
    is_headed = all(_FROM_GRID.search(name.casefold()) for name in names)
    if not exports_kw.any():
        return is_headed
    strong = exports_kw >= np.median(exports_kw[exports_kw > 0])
    day = np.arange(len(strong)) * step_minutes // DAY_MINUTES
    base = taken_kw[(exports_kw == 0) & np.isin(day, day[strong])]
    share = 0.6 if is_headed else 0.1
    return bool(np.median(taken_kw[strong]) <= share * np.quantile(base, 0.25)) if len(base) else is_headed
