"""Where a table's header is, and which of the rows under it are data."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Sequence

from wattworth.files.tables.cells import Cell, Kind, kind_of
from wattworth.files.tables.units import parse_unit

_SEARCHED_ROWS = 120
_SHEET_ERROR = re.compile(r"#N/[AD]!?|#Н/Д|#[\w/]+[!?]|#{4,}")
"""As a spreadsheet in any language writes a failed formula, or a value too wide for its column."""
_NUMBERED = re.compile(r"#\d{1,3}( .*)?")
_SUMMARY = re.compile(
    r"\b((sub|grand )?totals?|sum|average|avg|mean|min(imum)?|max(imum)?|разом|[ву]сього|підсум\w+|сума|середн\w+"
    r"|итого?|всего|razem|suma|ogółem|łącznie|średnia|summe|gesamt\w*|totaal|totale)\b",
    re.IGNORECASE,
)


def plain(name: Cell) -> str:
    """A header without its case, spacing and punctuation."""
    text = f"{name:g}" if isinstance(name, float) else str(name)
    return " ".join(re.findall(r"[^\W_]+|%", unicodedata.normalize("NFC", text).casefold()))


def plain_words(header: str) -> str:
    """As `plain`, with the words of a header such as HourUTC set apart."""
    return plain(re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", header))


def names_summary(cell: Cell) -> bool:
    """Whether a cell labels a total or a mean."""
    return isinstance(cell, str) and bool(_SUMMARY.search(cell))


def is_comment(row: Sequence[Cell]) -> bool:
    """Whether the row starts as a comment does."""
    marked = isinstance(row[0], str) and row[0].startswith(("#", "//", "```"))
    return marked and not _NUMBERED.fullmatch(str(row[0])) and not _is_broken(row)


def _is_broken(row: Sequence[Cell]) -> bool:
    """Whether a row of data starts with a spreadsheet's error. It must be refused, and not pass for a remark."""
    is_rule = str(row[0]).strip("#") == "" and all(cell == "" for cell in row[1:])
    return bool(_SHEET_ERROR.fullmatch(str(row[0]))) and not is_rule


def locate(rows: Sequence[Sequence[Cell]], header: int | None) -> tuple[int, int, dict[int, Kind]]:
    """Where the header starts, where the data starts, and the columns' kinds. `header` is its row, if that is known."""
    kinds = _column_kinds(rows if header is None else rows[header + 1 :])
    first, start = _find_header(rows, kinds) if header is None else (header, header + 1)
    return first, start, kinds


def _column_kinds(rows: Sequence[Sequence[Cell]]) -> dict[int, Kind]:
    """The columns that hold numbers or stamps, judged on rows from the whole length of the table."""
    sample = [row for row in rows[:: max(len(rows) // 60, 1)] if not is_comment(row)]
    seen = [[kind_of(cell) for cell in row] for row in sample]
    valued = [kinds for kinds in seen if "number" in kinds or "stamp" in kinds]
    found: dict[int, Kind] = {}
    for index in range(max(map(len, valued), default=0)):
        counts = Counter(kinds[index] for kinds in valued if index < len(kinds) and kinds[index] != "blank")
        kind: Kind = "stamp" if counts["stamp"] > counts["number"] else "number"
        if counts[kind] >= max(counts["text"], len(valued) / 4):
            found[index] = kind
    return found


def header_with(rows: Sequence[Sequence[Cell]], words: Collection[str]) -> int | None:
    """The fullest of the first rows that have a cell which is one of `words`."""
    named = [
        n for n, row in enumerate(rows[: _SEARCHED_ROWS if words else 0]) if any(plain(cell) in words for cell in row)
    ]
    return max(named, key=lambda n: sum(cell != "" for cell in rows[n]), default=None)


def _find_header(rows: Sequence[Sequence[Cell]], kinds: dict[int, Kind]) -> tuple[int, int]:
    """The first row of the header and that of the data, which are the same if there is no header."""
    head = rows[:_SEARCHED_ROWS]
    if not kinds:
        widest = max(range(len(head)), key=lambda n: sum(cell != "" for cell in head[n]))
        return widest, widest + 1
    heads = [_heads(row, kinds) for row in head]
    data = [not heading and _is_data(row, kinds) for row, heading in zip(head, heads, strict=True)]
    # A provider's block of site facts looks like a short table, but another header follows it closely.
    runs = (n for n in range(len(head)) if data[n] and not _new_header_follows(head, heads, n))
    start = next(runs, len(head))
    header = next((n for n in reversed(range(start)) if heads[n]), None)
    if header is None:
        # pandas leaves the cell over its index empty.
        is_of_pandas = 0 < start < len(head) and head[start - 1][0] == "" and len(head[start - 1]) == len(head[start])
        return start - 1 if is_of_pandas else start, start
    if header and heads[header - 1] and _holds_units(head[header]):
        return header - 1, header + 1
    return header, header + 1


def is_row_of_units(row: Sequence[Cell]) -> bool:
    """Whether the row under a known header gives units, and no value."""
    return not {"number", "stamp"} & set(map(kind_of, row)) and _holds_units(row)


def _holds_units(row: Sequence[Cell]) -> bool:
    """Whether a row under the header gives the columns' units."""
    filled = [str(cell) for cell in row if kind_of(cell) != "blank"]
    units = sum(parse_unit(cell) is not None or cell[0] + cell[-1] in ("[]", "()") for cell in filled)
    return units > 0 and units >= (len(filled) - 2) / 2


def _new_header_follows(head: Sequence[Sequence[Cell]], heads: list[bool], n: int) -> bool:
    def width(row: Sequence[Cell]) -> int:
        return sum(cell != "" for cell in row)

    following = [m for m in range(n + 1, min(n + 12, len(head) - 1)) if heads[m] and head[m] not in head[:n]]
    return any(width(head[m]) > 1 and not any(kind_of(cell) == "stamp" for cell in head[m][:1]) for m in following)


def _heads(row: Sequence[Cell], kinds: dict[int, Kind]) -> bool:
    if _is_broken(row):
        return False
    found = {index: kind_of(row[index]) for index in kinds if index < len(row) and row[index] != ""}
    unlike = [index for index, kind in found.items() if kind not in (kinds[index], "blank")]
    if len(kinds) > 1 and sum(cell != "" for cell in row) < 2:
        return bool(unlike) and parse_unit(str(row[unlike[0]])) is not None
    if "stamp" in (found.get(index) for index, kind in kinds.items() if kind == "stamp"):
        return False
    # A header of one row a day has the hours' numbers over columns of numbers.
    hours = len(found) >= 24 and bool(unlike) and not any(map(names_summary, row[:2]))
    return hours or (len(unlike) >= len(kinds) / 2 and len(unlike) > len(found) / 2)


def _is_data(row: Sequence[Cell], kinds: dict[int, Kind]) -> bool:
    """A title or a comment may hold a date too."""
    key = _key_column(kinds)
    alone = len(kinds) > 1 and sum(cell != "" for cell in row) < 2
    return key < len(row) and kind_of(row[key]) == kinds[key] and not alone and not is_comment(row)


def _key_column(kinds: dict[int, Kind]) -> int:
    """The column that every row of data fills: the first of stamps, or else the first of numbers."""
    return min(kinds, key=lambda index: (kinds[index] != "stamp", index))


def rows_aside(rows: Sequence[Sequence[Cell]], kinds: dict[int, Kind]) -> tuple[set[int], set[int]]:
    """The rows of totals, and those of remarks, among rows of equal length."""
    if not kinds:
        return set(), set()
    key = _key_column(kinds)
    labels = sorted(kinds)[:2]
    totals, remarks = set(), set()
    for n, row in enumerate(rows):
        if all(_starts_and_ends_as_value(row[index]) for index in (key, *labels)):
            continue
        keyed = kind_of(row[key]) == kinds[key] or _is_broken(row)
        if not keyed and not any(kind_of(row[index]) == kind for index, kind in kinds.items()):
            remarks.add(n)
        elif any(names_summary(row[index]) for index in ((key, *labels) if keyed else range(len(row)))):
            totals.add(n)
    return totals, remarks


def _starts_and_ends_as_value(cell: Cell) -> bool:
    return not isinstance(cell, str) or (cell[:1].isdigit() and cell[-1] in "0123456789Z")
