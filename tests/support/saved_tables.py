"""Small tables, saved in the ways that people save them."""

import csv
import gzip
import io
import subprocess
import zipfile
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import xlsxwriter

from support.report_views import program
from wattworth.core.storage.datafile import DataFile


def saved(folder, content, name="data.csv"):
    """A data file that holds this text or these bytes."""
    (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return DataFile.at(folder / name, name)


def local_times(start, count, minutes=60, zone="Europe/Kyiv"):
    """Instants in equal steps from a local time, on the local clock."""
    first = datetime.fromisoformat(start).replace(tzinfo=ZoneInfo(zone)).astimezone(UTC)
    return [(first + timedelta(minutes=minutes * n)).astimezone(ZoneInfo(zone)) for n in range(count)]


def as_text(rows, separator=",", encoding="utf-8", number=str, newline="\n", quoting=csv.QUOTE_MINIMAL):
    stream = io.StringIO()
    cells = ([number(cell) if isinstance(cell, float) else cell for cell in row] for row in rows)
    csv.writer(stream, delimiter=separator, lineterminator=newline, quoting=quoting).writerows(cells)
    return stream.getvalue().encode(encoding)


def as_workbook(rows, **other_sheets):
    """A cell may be a pair of a value and its number format."""
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True, "default_date_format": "dd.mm.yyyy hh:mm"}) as book:
        for title, content in {**other_sheets, "data": rows}.items():
            sheet = book.add_worksheet(title)
            for row, cells in enumerate(content):
                for column, cell in enumerate(cells):
                    shown = [cell[0], book.add_format({"num_format": cell[1]})] if isinstance(cell, tuple) else [cell]
                    sheet.write(row, column, *shown)
    return stream.getvalue()


def saved_by_libreoffice(book, folder, ending):
    """Saving with openpyxl drops every cached value, so LibreOffice has to work each one out."""
    folder.mkdir()
    book.save(folder / "book.xlsx")
    profile = f"-env:UserInstallation={(folder.parent / 'profile').as_uri()}"
    command = [program("soffice", "libreoffice"), profile, "--headless", "--convert-to", ending, "--outdir", "out"]
    subprocess.run([*command, "book.xlsx"], cwd=folder, check=True, capture_output=True, timeout=300)
    return folder / "out" / f"book.{ending}"


def as_parquet(rows):
    import pyarrow as pa
    import pyarrow.parquet as pq

    stream = io.BytesIO()
    pq.write_table(pa.table({name: list(cells) for name, *cells in zip(*rows, strict=True)}), stream)
    return stream.getvalue()


def as_zip(content):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(zipfile.ZipInfo("export.csv"), content)
    return stream.getvalue()


def ukrainian_number(value):
    return f"{value:,.4f}".replace(",", "\xa0").replace(".", ",")


def _dressed(rows):
    """Under a title, with an empty row in the middle and a remark at the end."""
    return [["Звіт за період, версія 2"], [], rows[0], *rows[1:3], [], *rows[3:], [], ["Source: our own records"]]


FORMS = {
    "csv": as_text,
    "tabs": lambda rows: as_text(rows, "\t"),
    "bars": lambda rows: as_text(rows, "|"),
    "quoted with a mark": lambda rows: as_text(rows, encoding="utf-8-sig", newline="\r\n", quoting=csv.QUOTE_ALL),
    "old line ends": lambda rows: as_text(rows, newline="\r"),
    "cp1251 with decimal commas": lambda rows: as_text(rows, ";", "cp1251", ukrainian_number),
    "quoted decimal commas": lambda rows: as_text(rows, number=ukrainian_number),
    "thousands commas": lambda rows: as_text(rows, number="{:,.4f}".format),
    "utf-16": lambda rows: as_text(rows, "\t", "utf-16"),
    "utf-16 without a mark": lambda rows: as_text(rows, ";", "utf-16-be", ukrainian_number),
    "stated separator": lambda rows: b"sep=;\r\n" + as_text(rows, ";", number=ukrainian_number),
    "titled": lambda rows: as_text(_dressed(rows)),
    "capitals": lambda rows: as_text([[header.upper() for header in rows[0]], *rows[1:]]),
    "gzip": lambda rows: gzip.compress(as_text(rows)),
    "zip": lambda rows: as_zip(as_text(rows)),
    "xlsx": as_workbook,
    "titled xlsx, gzipped": lambda rows: gzip.compress(as_workbook([["", *row] for row in _dressed(rows)])),
    "parquet": as_parquet,
}
