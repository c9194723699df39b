"""Damaged and oversized input ends in InputError, and in nothing else."""

import gzip
import io
import zipfile
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support import portal_exports, utility_exports
from support.saved_tables import FORMS, as_text, as_workbook, local_times, saved
from wattworth.core.calendar.timeline import Timeline
from wattworth.core.errors import InputError
from wattworth.files import content
from wattworth.files.series.reader import read_series
from wattworth.files.settings import SeriesSettings
from wattworth.files.tables.reader import read_table
from wattworth.files.tables.records import read_records
from wattworth.files.tables.yearly import read_years
from wattworth.inspection.any_file import inspect_file

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

TIMES = local_times("2023-10-23", 193)
YEAR = Timeline("Europe/Kyiv", 2023)
TABLES = [
    [["time", "load_kwh"], *([t.isoformat(), 0.5 + n % 7] for n, t in enumerate(TIMES))],
    [["time", "register kWh"], *([f"{t:%d.%m.%Y %H:%M}", 100.5 + n] for n, t in enumerate(TIMES))],
    [["date", "hour", "price UAH/MWh"], *([f"{t:%Y-%m-%d}", t.hour + 1, 900.5 + t.hour] for t in TIMES)],
    [["year", "month", "day", "hour", "kW"], *([t.year, t.month, t.day, t.hour, 1.5] for t in TIMES)],
    [["timestamp", "kWh", "way"], *([int(t.timestamp()), 0.5, way] for t in TIMES for way in ("import", "export"))],
    [["day", *map(str, range(1, 25))], *([f"{day}.05.2023", *[0.5] * 24] for day in range(10, 20))],
    [["name", "year", "pv.dc_kw"], *([f"s{n}", 2020 + n, n + 0.5] for n in range(5))],
]
ODD_CELLS = [
    "", "-", "x", "Total", "1e308", "-1e308", "1e999", "nan", "1,234", "0", "-5", "25", "9999", "9" * 30, "٣", "²",
    "7%", '"', "#", "24:00", "99:99", "2023-02-30", "1900-01-01 00:00", "2200-12-31 25:00", "10/25/23",
    "2023-10-25T03:07:11+14:00", "time", "kW", "\n", "\0", True, 1e300, 1e99, -0.0,
]  # fmt: skip


def read_in_every_way(file):
    def series(quantity):
        result = read_series(SeriesSettings(file=file, extend=quantity != "profile"), quantity, YEAR, "key")
        assert result.values.shape == (8760,)
        assert np.isfinite(result.values).all()

    for read in (
        inspect_file,
        read_records,
        lambda f: read_years(f, None),
        lambda _: series("power"),
        lambda _: series("price"),
        lambda _: series("profile"),
    ):
        try:
            read(file)
        except InputError as error:
            assert all(problem.place.startswith(file.name) and problem.fix for problem in error.problems)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("damage")


@settings(max_examples=60)
@given(
    st.sampled_from(TABLES),
    st.sampled_from(sorted(FORMS)),
    st.floats(0, 1),
    st.integers(0, 10**5),
    st.binary(max_size=6),
)
def test_damaged_bytes(folder, rows, form, share, removed, added):
    whole = FORMS[form](rows)
    at = int(share * len(whole))
    read_in_every_way(saved(folder, whole[:at] + added + whole[at + (removed if removed % 3 == 0 else len(added)) :]))


@settings(max_examples=80)
@given(
    st.sampled_from(TABLES),
    st.sampled_from([1, 2, 3, 5, 30, 400, 400, 400]),
    st.lists(st.tuples(st.integers(0, 400), st.integers(0, 24), st.sampled_from(ODD_CELLS), st.booleans()), max_size=3),
    st.sampled_from([as_text, as_text, as_workbook]),
)
def test_damaged_cells(folder, rows, kept, changes, save):
    rows = [list(row) for row in rows[:kept]]
    for row, column, cell, to_the_end in changes:
        for changed in rows[row % len(rows) :][: None if to_the_end else 1]:
            changed[column % len(changed)] = cell
    read_in_every_way(saved(folder, save(rows)))


WRITERS = portal_exports.WRITERS | utility_exports.WRITERS


@cache
def export_of(name):
    return WRITERS[name]()


@pytest.mark.slow
@settings(max_examples=400)
@given(
    st.sampled_from(sorted(WRITERS)), st.floats(0, 1), st.integers(0, 300), st.sampled_from(ODD_CELLS), st.booleans()
)
def test_a_damaged_export_of_a_known_format(folder, name, share, removed, added, is_cut):
    whole = export_of(name)
    at = int(share**4 * len(whole))  # Mostly near the header, where a format looks.
    file = saved(folder, whole[:at] + str(added).encode() + (b"" if is_cut else whole[at + removed :]))
    read_in_every_way(file)


def zipped(**members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, inner in members.items():
            archive.writestr(name, inner)
    return stream.getvalue()


@pytest.mark.parametrize(
    "pack",
    [
        gzip.compress,
        lambda text: gzip.compress(text[:60_000]) * 4,
        lambda text: zipped(a=text),
        lambda text: zipped(**{"[Content_Types].xml": "", "xl/sharedStrings.xml": text}),
        lambda text: gzip.compress(zipped(a=text)),
    ],
    ids=["gzip", "gzip in parts", "zip", "xlsx", "zip in gzip"],
)
def test_the_limit_holds_once_unpacked(tmp_path, monkeypatch, pack):
    monkeypatch.setattr(content, "MAX_FILE_BYTES", 100_000)
    with pytest.raises(InputError, match="Once unpacked, the file is over the limit"):
        read_table(saved(tmp_path, pack(b"1,2\n" * 50_000)))


def test_an_archive_that_understates_its_size_is_refused(tmp_path):
    honest = zipped(**{"[Content_Types].xml": "", "xl/sharedStrings.xml": b"0" * 200_000})
    with pytest.raises(InputError, match="damaged"):
        read_table(saved(tmp_path, honest.replace((200_000).to_bytes(4, "little"), (10).to_bytes(4, "little"))))


def test_a_stray_cell_in_the_far_corner_is_refused_before_the_sheet_is_built(tmp_path):
    import xlsxwriter

    with xlsxwriter.Workbook(tmp_path / "far.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write("A1", 1), sheet.write("XFD1048576", 1)
    with pytest.raises(InputError, match="17,179,869,184 cells"):
        read_table(saved(tmp_path, (tmp_path / "far.xlsx").read_bytes()))
