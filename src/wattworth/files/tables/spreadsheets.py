"""Excel and OpenDocument workbooks, as rows of cells."""

import io
import re
import zipfile
from datetime import date, datetime, time, timedelta
from typing import Any

from wattworth.core.errors import InputError, suggest
from wattworth.files.content import reject
from wattworth.files.tables.cells import Cell, CellGrid, check_cell_count

_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?r="([A-Z]{1,3})(\d+)"[^>]*(?<!/)>')
_UNCALCULATED = re.compile(rb'<c (r="[A-Z]+\d+")(?![^>]*t="str")[^>]*><f[^>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>')
"""A formula with no stored result, as programs other than spreadsheets write it."""
_ERROR_AS_TEXT = (
    (_UNCALCULATED, rb'<c \1 t="str"><v>#UNCALCULATED!</v></c>'),
    (re.compile(rb'(<(?:\w+:)?c [^>]*?\bt=)"e"'), rb'\1"str"'),
    (re.compile(rb'office:string-value=""([^>]*) \w+:value-type="error"'), rb"\1"),
)
_ERROR_MARKS = (b't="e"', b':value-type="error"')
_XLS_ERROR = re.compile(rb"\x06\x00..(..)(..)..\x02\x00[\x00\x07\x0f\x17\x1d\x24]\x00{3}\xff\xff", re.DOTALL)
"""A FORMULA record of the old format, with its row and column, whose result is an error other than #N/A."""
_FIRST_DAYS = (date(1899, 12, 31), date(1900, 1, 1))
"""A time of 24:00 is the serial number 1, which reads as a date."""
_PIECE_BYTES, _LONGEST_CELL_BYTES = 1 << 22, 10_000


def read_workbook(content: bytes, name: str, sheet: str | None) -> list[CellGrid]:
    """The named sheet, or every visible one that holds something."""
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    try:
        if content.startswith(b"PK"):
            content = _with_errors_as_text(content, _check_sheets(content, name))
        elif error := _XLS_ERROR.search(content):
            row, column = (int.from_bytes(number, "little") + 1 for number in error.groups())
            fix = "Mend it, or save the workbook as xlsx, in which only the columns that are read count."
            reject(name, f"A formula gives an error, in row {row} and column {column} of one of the sheets.", fix)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        titles = [about.name for about in book.sheets_metadata if about.visible == SheetVisibleEnum.Visible]
        if sheet is not None:
            titles = [title for title in book.sheet_names if title.strip().lower() == sheet.strip().lower()]
            if not titles:
                reject(name, f"The workbook has no sheet named {sheet}.", suggest(sheet, book.sheet_names))
        sheets = {title: book.get_sheet_by_name(title).to_python(skip_empty_area=False) for title in titles}
        return [_grid(title, rows) for title, rows in sheets.items() if rows]
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # A panic in the library's Rust is no Exception.
        reject(
            name, "The workbook is damaged, or locked with a password.", "Open it and save it again, as xlsx or CSV."
        )


def _check_sheets(content: bytes, name: str) -> set[str]:
    """The members that hold errors. The library fills the rectangle round a sheet's cells, however few they are."""
    archive, with_errors = zipfile.ZipFile(io.BytesIO(content)), set()
    for member in archive.namelist():
        if member != "content.xml" and ("worksheets/" not in member or not member.endswith(".xml")):
            continue
        stream, width, height = archive.open(member), 0, 0
        tail = b""
        while piece := stream.read(_PIECE_BYTES):
            text, tail = tail + piece, piece[-_LONGEST_CELL_BYTES:]
            if cells := _FILLED_CELL.findall(text):
                width = max(width, *map(_column_number, {letters for letters, _ in cells}))
                height = max(height, *map(int, {digits for _, digits in cells}))
            check_cell_count(width * height, name)
            if any(mark in text for mark in _ERROR_MARKS) or (b"</f>" in text and _UNCALCULATED.search(text)):
                with_errors.add(member)
    return with_errors


def _with_errors_as_text(content: bytes, members: set[str]) -> bytes:
    """The library reads an error as a blank. As text, it is refused wherever it is in a CSV file."""
    if not members:
        return content
    archive, mended = zipfile.ZipFile(io.BytesIO(content)), io.BytesIO()
    with zipfile.ZipFile(mended, "w") as copy:
        for member in archive.namelist():
            text = archive.read(member)
            for pattern, as_text in _ERROR_AS_TEXT if member in members else ():
                text = pattern.sub(as_text, text)
            copy.writestr(member, text)
    return mended.getvalue()


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * int(26**place) for place, letter in enumerate(reversed(letters)))


def _grid(title: str, rows: list[list[Any]]) -> CellGrid:
    cells = [[cell if type(cell) is float else as_cell(cell) for cell in row] for row in rows]
    return CellGrid(f"workbook, sheet {title}", cells, list(range(1, len(rows) + 1)), sheet=title, row_word="row")


def as_cell(value: object) -> Cell:
    """A typed value as a cell. Times are rounded to the second, since a sheet keeps fractions of a day."""
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, bool):
        return value
    if isinstance(value, int | float):
        return float(value)
    if value in _FIRST_DAYS:
        return "24:00"
    if isinstance(value, datetime):
        return (value + timedelta(milliseconds=500)).isoformat(" ", "seconds")
    if isinstance(value, time):
        value = datetime.combine(date.min, value) - datetime.min
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02d}:{minutes % 60:02d}" + (f":{seconds:02d}" if seconds else "")
    return "" if value is None else str(value)
