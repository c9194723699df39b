"""Text with separators, as rows of cells."""

import csv
import io
import re

from wattworth.files.content import decode, reject
from wattworth.files.tables.cells import Cell, CellGrid, check_cell_count

_SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_QUOTED = re.compile(r'"[^"]*"')
_SPACED_CELL = re.compile(r'"([^"]*)"|(\d[-\d./]{7,9} \d\d?:\S+|\S+(?: [(\[][^)\]]*[)\]])?)')
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\x1a]")
_DRESSED = re.compile(r"""[ \t\xa0]["']|(?:^|[,;\t|"])[='][-"\d]""", re.MULTILINE)


def read_delimited(content: bytes, name: str) -> CellGrid:
    """The rows of a CSV file or its like."""
    text, encoding = decode(content)
    text = _INVISIBLE.sub("", text.rstrip("\0"))
    _check_is_table(text, name)
    stated = re.match(r'"?sep=(.)"?\s*?[\r\n]', text)
    separator = stated[1] if stated and stated[1] in _SEPARATORS else _separator(text)
    line_count = max(text.count("\n"), text.count("\r"))
    check_cell_count(line_count + (text.count(separator) if separator.strip(" ") else len(text) // 8), name)
    rows, lines = _split(text, separator, name)
    if _DRESSED.search(text, 0, 100_000):
        rows = [[_undressed(cell) for cell in row] for row in rows]
    form = f"text in {encoding}" + (f", separated by {_SEPARATORS[separator]}" if separator else "")
    return CellGrid(form, rows, lines, "" if separator == ";" else ".")


def _check_is_table(text: str, name: str) -> None:
    head = text[:4000].lstrip()
    save = "Save the table as CSV, xlsx or Parquet."
    if not head:
        reject(name, "The file is empty.", "Export or download it again.")
    if "\0" in head or head.startswith("%PDF"):
        reject(name, "The file is neither text nor a workbook.", save)
    if re.match(r"<[!?a-zA-Z]", head) and ">" in head and not re.match(r"<\w+>[,;\t]", head):
        reject(name, "The file is a web page or XML, not a table.", save)
    if re.match(r'\[?\s*\{\s*"', head):
        reject(name, "The file is JSON of a kind that is not known.", save)


def _separator(text: str) -> str:
    sample = _QUOTED.sub("q", text[:200_000]).splitlines()[:400]
    lines = [line.strip(" ") for line in sample if line.strip() and not line.startswith("#")]
    counts = {mark: sum(mark in line for line in lines) for mark in _SEPARATORS if mark != " "}
    most = max(counts.values())
    if most <= len(lines) / 4 and (most < 2 or len(lines) > 40):
        return " " if sum(len(_SPACED_CELL.findall(line)) > 1 for line in lines) > max(len(lines) / 2, 1) else ""
    # A comma comes last because it also marks decimals, and stands in titles and headers.
    mark = next(mark for mark, count in counts.items() if count >= 0.6 * most)
    if mark == "|" and "|" not in lines[0] and len({line.count(",") for line in lines}) == 1 < lines[0].count(","):
        return ","  # ENTSO-E names its zones like BZN|PL.
    if mark == "," and all(re.fullmatch(r"-?\d+,\d+", line) for line in lines if "," in line) and len(lines) > 400 - 9:
        return ""
    return mark


def _split(text: str, separator: str, name: str) -> tuple[list[list[Cell]], list[int]]:
    stream = io.TextIOWrapper(io.BytesIO(text.encode()), "utf-8")  # StringIO takes four bytes for each letter.
    if separator == " ":
        spaced: list[list[Cell]] = [[a or b for a, b in _SPACED_CELL.findall(line)] for line in stream]
        return spaced, list(range(1, len(spaced) + 1))
    # A quotation mark in a comment must not swallow the lines after it.
    source = (line.replace('"', "'") if line[0] == "#" else line for line in stream)
    reader = csv.reader(source, delimiter=separator or "\x1f", skipinitialspace=True)
    rows: list[list[Cell]] = []
    lines = [1]
    once: dict[str, str] = {}
    try:
        for row in reader:
            if reader.line_num - lines[-1] > 20 or (row and row[-1].endswith("\n") and reader.line_num > lines[-1]):
                raise csv.Error
            cells = list(map(str.strip, row))
            rows.append(list(map(once.setdefault, cells, cells)))
            lines.append(reader.line_num + 1)
    except csv.Error:
        what = "A quotation mark opens here and does not close, or a cell is far too long."
        reject(f"{name}, line {lines[-1]}", what, "Mend the line, or export the file again.")
    return rows, lines[:-1]


def _undressed(cell: Cell) -> Cell:
    """A cell without what keeps a spreadsheet from converting it: ="007" or '007."""
    match = re.fullmatch(r"""="(.*)"|'(.*)'|'([-\d].*)""", str(cell))
    return next(group for group in match.groups() if group is not None) if match else cell
