"""The one reader of tables, in any format and as people save them."""

import contextlib
import gc
import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NoReturn

import numpy as np

from wattworth.core.arrays import Floats
from wattworth.core.errors import suggest
from wattworth.core.storage.datafile import DataFile
from wattworth.core.text import Note, say
from wattworth.files.content import reject, unpacked
from wattworth.files.settings import DecimalMark
from wattworth.files.tables import header as layout
from wattworth.files.tables.cells import (
    LARGEST,
    AmbiguousNumberError,
    Cell,
    CellGrid,
    Kind,
    affix_of,
    check_cell_count,
    is_failed_formula,
    kind_of,
    mark_shown,
    may_group_thousands,
    parse_number,
)
from wattworth.files.tables.columnar import read_columnar
from wattworth.files.tables.delimited import read_delimited
from wattworth.files.tables.header import plain
from wattworth.files.tables.spreadsheets import read_workbook
from wattworth.files.tables.units import Unit, unit_in

_SAMPLED_CELLS = 300


@dataclass(frozen=True)
class Table:
    """Columns of cells under their headers, without titles, totals and empty rows."""

    name: str
    form: str
    """The format in words, such as "text in cp1251, separated by semicolons"."""
    headers: tuple[str, ...]
    columns: tuple[Sequence[Cell], ...]
    lines: Sequence[int]
    remarks: tuple[str, ...] = ()
    """The lines above the header and under the data, each with its cells joined by commas."""
    notes: tuple[Note, ...] = ()
    stated_mark: str | None = None
    usual_mark: str = "."
    row_word: str = "line"

    def __len__(self) -> int:
        return len(self.lines)

    def place(self, row: int) -> str:
        """The file and line of a row, for a message."""
        return f"{self.name}, {self.row_word} {self.lines[row]}"

    def find(self, *names: str) -> int | None:
        """The column with the first of these headers that the table has, whatever its case or unit."""
        for name in names:
            if twin := [n for n, header in enumerate(self.headers) if name == f"{header} (column {n + 1})"]:
                return twin[0]
            for spelling in (str, plain, _bare):
                wanted = plain(name) if spelling is _bare else spelling(name)
                found = [n for n, header in enumerate(self.headers) if wanted and spelling(header) == wanted]
                if any(self.columns[n] != self.columns[found[0]] for n in found[1:]):
                    both = " and ".join(f"{self.headers[n]} (column {n + 1})" for n in found)
                    reject(self.name, f"{name} could mean {both}.", "Name the column in full, or rename one of them.")
                if found:
                    return found[0]
        return None

    def index(self, name: str) -> int:
        """The column with this header, or an error that suggests one."""
        if (found := self.find(name)) is None:
            reject(self.name, f"There is no column named {name}.", suggest(name, self.headers))
        return found

    def name_of(self, index: int) -> str:
        """The name by which `find` knows a column, even beside a twin."""
        header = self.headers[index]
        return f"{header} (column {index + 1})" if self.headers.count(header) > 1 else header

    def sample(self, index: int) -> list[Cell]:
        """Some cells that are not empty, from the whole length of a column."""
        filled = [cell for cell in self.columns[index][:: len(self) // _SAMPLED_CELLS | 1] if cell != ""]
        return filled or [cell for cell in self.columns[index] if cell != ""][:_SAMPLED_CELLS]

    @cached_property
    def kinds(self) -> tuple[Kind, ...]:
        """What each column mostly holds."""
        seen = (Counter(map(kind_of, self.sample(n))) for n in range(len(self.columns)))
        order: tuple[Kind, ...] = ("number", "stamp", "text")
        return tuple(max(order, key=kinds.__getitem__) if set(kinds) - {"blank"} else "blank" for kinds in seen)

    def label(self, index: int) -> str:
        """A column's header, with the unit or currency that its cells add to it."""
        header, own = self.headers[index], unit_in(self.headers[index])
        affixes = sorted({affix_of(cell) for cell in self.sample(index)} - {""})
        is_open = own is None or (own.dimension == "price" and own.currency is None)
        return " ".join([header, *(f"({affix})" for affix in affixes if is_open)])

    def unit(self, index: int) -> Unit | None:
        """The unit in a column's header, or else the one that is written in its cells."""
        return unit_in(self.label(index))

    def numbers(self, index: int) -> Floats:
        """A column's face values, with NaN for blanks. Any other text is an error."""
        cells = self.columns[index]
        mark = self.mark(index)
        if mark == "." and "_" not in "".join(map(str, cells)):
            with contextlib.suppress(ValueError):
                if not (np.abs(values := np.array(cells, dtype=np.float64)) > LARGEST).any():
                    return values
        known = {cell: self.number(cell, index, mark) for cell in dict.fromkeys(cells)}
        affixes = {
            affix_of(cell)
            for cell in known
            if not (isinstance(cell, str) and cell[:1].isdigit() and cell[-1].isdigit())
        }
        if len(written := sorted(affixes - {""})) > 1:
            row = next(n for n, cell in enumerate(cells) if affix_of(cell) == written[1])
            reject(self.place(row), f"{self.headers[index]} mixes {written[0]} and {written[1]}.", "Use one unit.")
        return np.fromiter(map(known.__getitem__, cells), np.float64, len(cells))

    def number(self, cell: Cell, index: int, mark: str | None) -> float:
        """One cell of a column, whose decimal mark is `mark`."""
        try:
            return parse_number(cell, mark or (self.usual_mark if mark is None and "," not in str(cell) else None))
        except AmbiguousNumberError:
            whole, part = re.sub(r"[^\d.,]", "", str(cell)).replace(",", ".").split(".")
            fix = f"Write {whole}{part} or {whole}.{part}0. For a series, give decimal: point or decimal: comma."
            self.refuse_cell(cell, index, "where the mark could set off thousands or decimals", fix)
        except ValueError:
            self.check_formula(cell, index)
            self.refuse_cell(cell, index, "which is not a number", "Write a number, or leave the cell empty.")

    def check_formula(self, cell: Cell, index: int) -> None:
        """Refuse a cell whose formula failed, or was never calculated."""
        if is_failed_formula(cell):
            fix = "Open the file in a spreadsheet program, mend the formula if it fails there, and save it."
            self.refuse_cell(cell, index, "so its formula has no result", fix)

    def mark(self, index: int) -> str | None:
        """The decimal mark of a column: as stated, else as it shows, else as the rest of the table shows."""
        if self.stated_mark:
            return self.stated_mark
        for cells in (self.sample(index), set(self.columns[index])):
            if (shown := mark_shown(cells)) is not None:
                return shown
        return "" if self._shared_mark is None and may_group_thousands(self.sample(index)) else self._shared_mark

    @cached_property
    def _shared_mark(self) -> str | None:
        numeric = (n for n, kind in enumerate(self.kinds) if kind == "number")
        return mark_shown(cell for n in numeric for cell in self.sample(n))

    def refuse_cell(self, cell: Cell, index: int, why: str, fix: str) -> NoReturn:
        """Refuse the first cell of a column that holds this."""
        shown = f"{cell:.15g}" if isinstance(cell, float) else repr(str(cell)[:60])
        reject(self.place(self.columns[index].index(cell)), f"{self.headers[index]} is {shown}, {why}.", fix)

    def only(self, rows: Sequence[int]) -> "Table":
        """The table with these rows alone."""
        columns = tuple([column[row] for row in rows] for column in self.columns)
        return replace(self, columns=columns, lines=[self.lines[row] for row in rows])

    def with_mark(self, decimal: DecimalMark | None) -> "Table":
        """The table with the decimal mark that a scenario states."""
        return replace(self, stated_mark={"point": ".", "comma": ","}[decimal]) if decimal else self

    def keeping(self, indices: Iterable[int]) -> "Table":
        """The table with these columns alone."""
        kept = list(indices)
        return replace(self, headers=tuple(self.headers[n] for n in kept), columns=tuple(self.columns[n] for n in kept))

    def where(self, wanted: Iterable[tuple[str, Collection[str]]]) -> "Table":
        """The rows that have one of the values under each header, whatever its case or decimal mark."""
        table = self
        for header, values in wanted:
            cells = table.columns[table.index(header)]
            spelt = {cell: spelling_of(cell) for cell in dict.fromkeys(cells)}
            if absent := [value for value in values if spelling_of(value) not in spelt.values()]:
                reject(self.name, f"No row has {absent[0]} under {header}.", suggest(absent[0], map(text_of, spelt)))
            chosen = set(map(spelling_of, values))
            table = table.only([row for row, cell in enumerate(cells) if spelt[cell] in chosen])
        return table


def text_of(cell: Cell) -> str:
    """A cell as a spreadsheet shows it: 2, and not 2.0."""
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)


def spelling_of(cell: Cell) -> str:
    """A label without what does not tell it from another: its case and its decimal mark."""
    return unicodedata.normalize("NFC", text_of(cell)).strip().casefold().replace(",", ".").removesuffix(".0")


def _bare(header: str) -> str:
    return plain(re.sub(r"\s*[(\[].*[)\]]$|,[^,]*$", "", header))


def read_table(
    file: DataFile,
    sheet: str | None = None,
    decimal: DecimalMark | None = None,
    *,
    header_has: Collection[str] = (),
    keep_all_rows: bool = False,
) -> Table:
    """Read CSV, TSV, xlsx, xls, ods or Parquet, packed or not.

    `header_has` gives words in lower case, one of which marks the header. With `keep_all_rows`, only empty rows and
    comments are left out from under it.
    """
    with collector_paused():
        grid = read_grid(unpacked(file), file.name, sheet, header_has)
        return table_in(grid, file.name, header_has, keep_all_rows).with_mark(decimal)


@contextlib.contextmanager
def collector_paused() -> Iterator[None]:
    """Rows hold no cycles, and Python's repeated search for some makes the time grow faster than the file."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def read_grid(content: bytes, name: str, sheet: str | None, header_has: Collection[str] = ()) -> CellGrid:
    """A file's cells as they lie. In a workbook, a cover or a summary beside the one table does not count."""
    if not content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        if sheet is not None:
            reject(name, f"The sheet {sheet} is asked for, but this is not a workbook.", "Remove sheet.")
        return read_columnar(content, name) if content.startswith(b"PAR1") else read_delimited(content, name)
    if not (grids := read_workbook(content, name, sheet)):
        reject(name, "The workbook is empty.", "Export or download it again.")
    if len(grids) == 1:
        return grids[0]
    longest = max(len(grid.rows) for grid in grids)
    tables = [grid for grid in grids if layout.header_with(grid.rows, header_has) is not None]
    tables = tables or [grid for grid in grids if len(grid.rows) > min(longest / 5, 100)]
    if len(tables) > 1:
        what = f"The workbook has several tables: {', '.join(grid.sheet for grid in tables)}."
        reject(name, what, "Keep one of them." if header_has else f"Name one, as in sheet: {tables[0].sheet}.")
    return tables[0]


def table_in(grid: CellGrid, name: str, header_has: Collection[str] = (), keep_all_rows: bool = False) -> Table:
    """The table among a file's cells. The options are those of `read_table`."""
    filled = [(line, row) for line, row in zip(grid.lines, grid.rows, strict=True) if row.count("") < len(row)]
    if not filled:
        reject(name, "The file is empty.", "Export or download it again.")
    rows = [row for _, row in filled]
    first, start, kinds = layout.locate(rows, 0 if grid.form == "Parquet" else layout.header_with(rows, header_has))
    if header_has and not keep_all_rows and start == first + 1 < len(rows) and layout.is_row_of_units(rows[start]):
        start += 1
    heading = rows[first:start]
    body = [(line, row) for line, row in filled[start:] if row not in heading and not layout.is_comment(row)]
    headers = _headers(heading, max((len(row) for _, row in body), default=0))
    width = max(len(headers), max(kinds, default=0) + 1)
    check_cell_count(width * len(body), name)
    cells = [row if len(row) >= width else row + [""] * (width - len(row)) for _, row in body]
    totals, remarks = layout.rows_aside(cells, {} if keep_all_rows else kinds)
    kept = [n for n in range(len(body)) if n not in totals and n not in remarks]
    if not kept:
        reject(name, "The table has no rows of data.", "Export it again, with a header and rows under it.")
    data, lines = [cells[n] for n in kept], [body[n][0] for n in kept]
    _check_width(data, lines, len(headers), f"{name}, {grid.row_word}")
    columns = tuple([row[index] for row in data] for index in range(len(headers)))
    around = tuple(",".join(map(str, row)).rstrip(",") for row in (*rows[:first], *(cells[n] for n in sorted(remarks))))
    notes = (Note("repair", say("Left out {count} rows of totals.", count=len(totals)), name),) if totals else ()
    return Table(name, grid.form, headers, columns, lines, around, notes, None, grid.usual_mark, grid.row_word)


def _headers(heading: list[list[Cell]], width: int) -> tuple[str, ...]:
    if not heading:
        return tuple(f"column {n + 1}" for n in range(width))
    names = [f"{cell:g}" if isinstance(cell, float) else " ".join(str(cell).split()) for cell in heading[0]]
    names[0] = names[0].lstrip("# ") or names[0]
    for units in heading[1:]:
        for n, unit in enumerate(units[: len(names)]):
            names[n] += f" ({str(unit).strip('[]()')})" if unit != "" else ""
    return tuple(name.strip() or f"column {n + 1}" for n, name in enumerate(names))


def _check_width(rows: list[list[Cell]], lines: list[int], width: int, place: str) -> None:
    for row, line in zip(rows, lines, strict=True):
        if len(row) > width and any(cell != "" for cell in row[width:]):
            fix = "If commas mark decimals, separate the cells by semicolons. Put text that has a separator in quotes."
            reject(f"{place} {line}", f"The row has {len(row)} cells, but the header has {width}.", fix)
