"""Excel and OpenDocument workbooks, as rows of cells."""

import io
import locale
import re
import zipfile
from datetime import date, datetime, time, timedelta
from typing import Any
from xml.etree import ElementTree
from xml.sax.saxutils import escape

from wattworth.core.errors import InputError, suggest
from wattworth.files.content import reject
from wattworth.files.tables.cells import Cell, CellGrid, amount, check_cell_count
from wattworth.files.tables.units import LOCAL_MONEY, money_in

_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?r="([A-Z]{1,3})(\d+)"[^>]*(?<!/)>')
_UNCALCULATED = re.compile(rb'<c (r="[A-Z]+\d+")(?![^>]*t="str")[^>]*><f[^>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>')
"""A formula with no stored result, as programs other than spreadsheets write it."""
_MONEY = "\ue000"
"""The library gives no formats, so a cell of money is handed to it as text: its value, this mark, and its currency."""
_AS_TEXT = (
    (
        re.compile(rb'"currency" office:currency="(\w+)" office:value="([^"]+)"'),
        b'"string" office:string-value="\\2%b\\1"' % _MONEY.encode(),
    ),
    (_UNCALCULATED, rb'<c \1 t="str"><v>#UNCALCULATED!</v></c>'),
    (re.compile(rb'(<(?:\w+:)?c [^>]*?\bt=)"e"'), rb'\1"str"'),
    (re.compile(rb'office:string-value=""([^>]*) \w+:value-type="error"'), rb"\1"),
)
_MARKS = (b't="e"', b':value-type="error"', b"office:currency=")
_STYLED_NUMBER = re.compile(
    rb'(<(?:\w+:)?c\b)(?![^>]* t="[^n])([^>]* s="(\d+)"[^>]*(?<!/)>(?:<f[^<]*(?:</f>)?)?<(?:\w+:)?v>[^<]+)'
)
_SHOWN = re.compile(r'"([^"]*)"|\\(.)|\[\$([^]-]*)-?([\w-]*)\]|\[.*?\]|[_*].|([$£¥\u20a0-\u20c0])')
"""A number format's quoted text, escaped sign, currency with its locale, parts that show nothing, and bare sign."""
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
            content = _with_text_cells(content, name)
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


def _check_sheets(archive: zipfile.ZipFile, name: str, every: bool) -> set[str]:
    """The members to rewrite. The library fills the rectangle round a sheet's cells, however few they are."""
    marked = set()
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
            if every or any(mark in text for mark in _MARKS) or (b"</f>" in text and _UNCALCULATED.search(text)):
                marked.add(member)
    return marked


def _with_text_cells(content: bytes, name: str) -> bytes:
    """The library reads an error as a blank. As text, it is refused wherever it is in a CSV file."""
    archive, mended = zipfile.ZipFile(io.BytesIO(content)), io.BytesIO()
    styles = _money_styles(archive.read("xl/styles.xml")) if "xl/styles.xml" in archive.namelist() else {}
    if not (members := _check_sheets(archive, name, every=bool(styles))):
        return content

    def with_currency(cell: re.Match[bytes]) -> bytes:
        affix = styles.get(int(cell[3]))
        return cell[1] + b' t="str"' + cell[2].replace(b' t="n"', b"") + affix if affix else cell[0]

    with zipfile.ZipFile(mended, "w") as copy:
        for member in archive.namelist():
            text = archive.read(member)
            for pattern, as_text in _AS_TEXT if member in members else ():
                text = pattern.sub(as_text, text)
            copy.writestr(member, _STYLED_NUMBER.sub(with_currency, text) if styles and member in members else text)
    return mended.getvalue()


def _money_styles(xml: bytes) -> dict[int, bytes]:
    """What to write after the value, for each style of cell that shows money."""
    root = ElementTree.fromstring(xml)
    shown = {form.get("numFmtId"): _money_shown(form.get("formatCode", "")) for form in root.iterfind("{*}numFmts/*")}
    affixes = (shown.get(style.get("numFmtId")) for style in root.iterfind("{*}cellXfs/*"))
    return {n: escape(_MONEY + affix).encode() for n, affix in enumerate(affixes) if affix}


def _money_shown(form: str) -> str:
    """The text that a number format shows beside a number, if it names money. A locale settles whose $ or kr it is."""
    parts = _SHOWN.findall(form := form.partition(";")[0])
    text = "".join(quoted + escaped + named + sign for quoted, escaped, named, _, sign in parts).strip(" .-+()")
    codes = LOCAL_MONEY.get(text.lower(), "").split()
    for place in (part[3] for part in parts if part[2]):
        country = {f"{number:X}": name for number, name in locale.windows_locale.items()}.get(place.upper(), place)[-2:]
        codes = [code for code in codes if code[:2] == country] or codes
    money = money_in(f"({(text := codes[0] if len(codes) == 1 else text)})")
    # A comma after the last digit only shows the value in thousands, so the k that goes with it says nothing.
    if money.currency and _SHOWN.sub("", form).strip().endswith(","):
        return "$" if "$" in text else money.currency
    return text if money.currency or "currency" in money.unclear else ""


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * int(26**place) for place, letter in enumerate(reversed(letters)))


def _grid(title: str, rows: list[list[Any]]) -> CellGrid:
    cells = [[cell if type(cell) is float else as_cell(cell) for cell in row] for row in rows]
    return CellGrid(f"workbook, sheet {title}", cells, list(range(1, len(rows) + 1)), sheet=title, row_word="row")


def as_cell(value: object) -> Cell:
    """A typed value as a cell. Times are rounded to the second, since a sheet keeps fractions of a day."""
    if isinstance(value, str):
        number, mark, affix = value.partition(_MONEY)
        return amount(float(number), affix) if mark and number.lstrip("-")[:1].isdigit() else value.strip()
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
