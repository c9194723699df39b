"""A table with one scenario in each row."""

import math
from collections import Counter
from dataclasses import dataclass

from wattworth.core.storage.datafile import DataFile
from wattworth.files.content import reject
from wattworth.files.tables.cells import Cell, affix_of, amount, is_blank, is_failed_formula, kind_of
from wattworth.files.tables.header import names_summary, plain
from wattworth.files.tables.reader import Table, read_table
from wattworth.files.tables.units import money_in, parse_unit, unit_in

_ROWS_ASIDE = 100
"""Room for the units, totals and remarks that are no scenarios."""
_AS_TYPED = ("name", "extends")
_REMARKS = {word + s for word in ("remark", "note", "comment") for s in ("", "s")} | {
    "примітка",
    "примітки",
    "коментар",
}
_TRUTHS = {"true": True, "false": False, "істина": True, "хибність": False, "истина": True, "ложь": False,
           "prawda": True, "fałsz": False}  # fmt: skip


@dataclass(frozen=True)
class Record:
    """A row's cells that are not empty, under their headers."""

    line: int
    cells: dict[str, Cell]


def read_records(file: DataFile, most: float = math.inf) -> list[Record]:
    """Every row, with numbers as floats. Names, percentages and clock times stay text."""
    table = read_table(file, header_has=_AS_TYPED, keep_all_rows=True)
    if len(table) > most + _ROWS_ASIDE:
        reject(
            file.name,
            f"The table has {len(table):,} rows, but the limit is {most:,}.",
            "Split it into several studies.",
        )
    filled = [n for n, column in enumerate(table.columns) if column.count("") < len(column)]
    keys = {
        n: _key(table, n) for n in filled if not _numbers_the_rows(table, n) and plain(table.headers[n]) not in _REMARKS
    }
    if twice := [key for key, count in Counter(keys.values()).items() if count > 1]:
        reject(file.name, f"There are two columns named {twice[0]}.", "Keep one of them.")
    names = list(keys.values())
    columns = [_values(table, n, key) for n, key in keys.items()]
    records = [
        Record(line, {key: cell for key, cell in zip(names, row, strict=True) if cell != ""})
        for line, *row in zip(table.lines, *columns, strict=True)
    ]
    records = [record for record in records if record.cells]
    if records and "name" not in records[0].cells and all(_is_unit(cell) for cell in records[0].cells.values()):
        _check_units(records.pop(0), records, f"{file.name}, {table.row_word}")
    while len(records) > 1 and (_is_total(records[-1], records[:-1]) or _is_remark(records[-1], len(names))):
        records.pop()
    return records


def _numbers_the_rows(table: Table, index: int) -> bool:
    """The unnamed counter that a data frame writes before its columns."""
    cells = table.columns[index]
    unnamed = table.headers[index] in ("column 1", "#", "№", "__index_level_0__")
    return unnamed and all(str(cell).removesuffix(".0").isdigit() or cell == "" for cell in cells)


def _key(table: Table, index: int) -> str:
    header = table.headers[index]
    if header == f"column {index + 1}":
        cell = next(cell for cell in table.columns[index] if cell != "")
        table.refuse_cell(cell, index, "but that column has no header", "Write a key above it, or clear the cell.")
    # Keys are in lower case, but the names that users give to blocks and currencies need not be.
    parts = header.split(".")
    for n, part in enumerate(parts):
        if parts[n - 1 : n] == ["exchange_rates"]:
            continue
        if n == 0 or header.isupper() or header.istitle():
            parts[n] = part.lower().replace(" ", "_")
    return ".".join(parts)


def _values(table: Table, index: int, key: str) -> list[Cell]:
    cells = table.columns[index]
    if key in _AS_TYPED:
        for cell in cells:
            table.check_formula(cell, index)
        return [cell if isinstance(cell, str) else f"{cell:.15g}" for cell in cells]
    mark = table.mark(index)
    known = {cell: _value(table, index, cell, mark) for cell in dict.fromkeys(cells) if isinstance(cell, str)}
    return [known[cell] if isinstance(cell, str) else cell for cell in cells]


def _value(table: Table, index: int, cell: str, mark: str | None) -> Cell:
    if kind_of(cell) != "number" or is_failed_formula(cell):
        return _TRUTHS.get(cell.lower(), cell)
    affix = affix_of(cell)
    if affix == "%":
        return f"{table.number(cell, index, mark or (',' if ',' in cell else '.')):.15g}%"
    if affix and not money_in(affix).currency:
        return cell
    number = table.number(cell, index, mark)
    return amount(number, affix, cell) if affix else number


def _is_unit(cell: Cell) -> bool:
    return is_blank(cell) or (isinstance(cell, str) and parse_unit(cell) is not None)


def _check_units(units: Record, records: list[Record], place: str) -> None:
    """A key carries its own unit, so a row of units may only repeat it."""
    for key, cell in units.cells.items():
        stated, own = parse_unit(str(cell)), unit_in(key.rpartition(".")[2])
        factor = own.factor if own and stated and own.dimension == stated.dimension else 1.0
        if stated and stated.factor != factor and any(isinstance(row.cells.get(key), float) for row in records):
            fix = "Write % in each cell" if stated.name == "%" else "Give the values in the unit that the key names"
            reject(f"{place} {units.line}", f"{key} is said to be in {cell}.", f"{fix}, and clear this cell.")


def _is_total(last: Record, others: list[Record]) -> bool:
    """A row that extends nothing and holds the sums of the rest. Its name alone does not make it one."""
    label = last.cells.get("name", "total")
    numbers = {key: cell for key, cell in last.cells.items() if key != "name"}
    if not names_summary(label) or not all(isinstance(cell, float) for cell in numbers.values()):
        return False
    for key, cell in numbers.items():
        above = [value for other in others if isinstance(value := other.cells.get(key), float)]
        if len(others) < 2 or not math.isclose(sum(above), float(cell), rel_tol=1e-3, abs_tol=0.005):
            return False
    return True


def _is_remark(last: Record, width: int) -> bool:
    """A sentence under the table, such as "Source: ...", alone in its row."""
    cells = list(last.cells.values())
    return width > 1 and len(cells) == 1 and isinstance(cells[0], str) and (": " in cells[0] or cells[0].count(" ") > 2)
