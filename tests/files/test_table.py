import subprocess
import sys
import unicodedata
from datetime import time

import numpy as np
import openpyxl
import pytest
import xlsxwriter

from support.saved_tables import FORMS, as_text, as_workbook, saved, saved_by_libreoffice
from wattworth.core.errors import InputError
from wattworth.files.tables.reader import read_table
from wattworth.files.tables.records import read_records
from wattworth.files.tables.units import parse_unit, unclear_unit, unit_in
from wattworth.files.tables.yearly import read_years

PRICES = [["рік", "retail", "module"], [2024, 4.32, 1250.5], [2025, 4.9, 1100.0], [2026, 5.125, 990.0]]
SCENARIOS = [
    ["name", "extends", "pv.dc_kw", "model.capex"],
    ["дах", "base", 5.5, 120000.0],
    ["007", "base", 10.0, 1250.5],
    ["total", "2024", 1.25, 999.0],
]


@pytest.mark.parametrize("form", FORMS)
def test_yearly_values_are_the_same_in_every_form(tmp_path, form):
    file = saved(tmp_path, FORMS[form](PRICES))
    assert read_years(file, "retail").values == {2024: 4.32, 2025: 4.9, 2026: 5.125}
    assert read_years(file, "module").values == {2024: 1250.5, 2025: 1100, 2026: 990}


@pytest.mark.parametrize("form", FORMS)
def test_scenario_rows_are_the_same_in_every_form(tmp_path, form):
    records = read_records(saved(tmp_path, FORMS[form](SCENARIOS)))
    assert [record.cells for record in records] == [dict(zip(SCENARIOS[0], row, strict=True)) for row in SCENARIOS[1:]]


def test_total_rows_are_left_out(tmp_path):
    yearly = saved(tmp_path, as_text([*PRICES, ["Разом", 14.345, 3340.5]]))
    assert list(read_years(yearly, "retail").values) == [2024, 2025, 2026]
    scenarios = saved(tmp_path, as_text([*SCENARIOS, ["Total", "", 16.75, 122249.5]]))
    assert [record.cells["name"] for record in read_records(scenarios)] == ["дах", "007", "total"]


def test_a_last_scenario_named_total_is_kept_unless_it_holds_the_sums(tmp_path):
    records = read_records(saved(tmp_path, "name,pv.dc_kw\na,1\nb,2\ntotal,5\n"))
    assert records[-1].cells == {"name": "total", "pv.dc_kw": 5}


def test_a_record_keeps_its_line_and_its_text(tmp_path):
    text = (
        "Variants\n\nname;discount_rate;tariff.buy.zones.Night.from;exchange_rates.EUR;detail\n1,50;7,5 %;17:00;;TRUE\n"
    )
    (record,) = read_records(saved(tmp_path, text))
    assert record.line == 4
    assert record.cells == {
        "name": "1,50",
        "discount_rate": "7.5%",
        "tariff.buy.zones.Night.from": "17:00",
        "detail": True,
    }


def test_a_workbook_gives_times_as_text_and_percentages_as_fractions(tmp_path):
    rows = [["name", "a.from", "a.to", "discount_rate"], [2030, (time(17), "hh:mm"), (1, "[h]:mm"), (0.07, "0%")]]
    (record,) = read_records(saved(tmp_path, as_workbook(rows)))
    assert record.cells == {"name": "2030", "a.from": "17:00", "a.to": "24:00", "discount_rate": 0.07}


def test_percentages_by_year_become_fractions(tmp_path):
    assert read_years(saved(tmp_path, "year,rate\n2024,14.08%\n2025,0.1\n2026,\n"), None).values == {
        2024: 0.1408,
        2025: 0.1,
    }
    assert read_years(saved(tmp_path, "Rok;Inflacja (%)\n2024;3,6\n"), "inflacja").values == {2024: 0.036}


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1.234", "5,5"], [1234, 5.5]),
        (["1,234", "5.5"], [1234, 5.5]),
        (["1,234", "0,125"], [1.234, 0.125]),
        (["1.234,5", "1'000,25"], [1234.5, 1000.25]),
        (["\N{MINUS SIGN}2,5", "(3,5)", "4,5-"], [-2.5, -3.5, -4.5]),
        (["€1,200.50", "1.5E+03"], [1200.5, 1500]),
        (["n/a", "#N/A", "-", "2.5"], [np.nan, np.nan, np.nan, 2.5]),
    ],
)
def test_a_column_settles_its_own_numbers(tmp_path, cells, expected):
    file = saved(tmp_path, as_text([["id", "value"], *enumerate(cells)], ";"))
    np.testing.assert_array_equal(read_table(file).numbers(1), expected)


def test_a_stated_decimal_mark_settles_what_the_table_does_not(tmp_path):
    file = saved(tmp_path, "id;value\n1;1,234\n2;2,500\n")
    with pytest.raises(InputError, match=r"(?s)line 2: value is '1,234'.*decimal: comma"):
        read_table(file).numbers(1)
    assert read_table(file, decimal="comma").numbers(1).tolist() == [1.234, 2.5]
    assert read_table(file, decimal="point").numbers(1).tolist() == [1234, 2500]


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("year,retail\n2024,4,32\n2025,4,9\n", "line 2: The row has 3 cells, but the header has 2"),
        ("year,retail\n2024,4.32\n2025,four\n", "line 3: retail is 'four', which is not a number"),
        ("year,retail\n2024,4.32\n2025,1_0\n", "line 3: retail is '1_0'"),
        ("year,retail\n2024,4.32\n2025,inf\n", "line 3: retail is 'inf'"),
        ("year,retail\n2024,4.32\n2024,5\n", "line 3: The year 2024 comes twice"),
        ("year,retail\n2024,4.32\n2025-2030,5\n", "line 3: year is '2025-2030', which is not a year"),
        ("year,retail\n2024,€4\n2025,$5\n", "mixes"),
        ("year,retail,retail\n2024,4,5\n", "retail could mean"),
        ("year,retial\n2024,4\n", "Did you mean retial"),
        ('year,retail\n2024,"4\n2025,5\n', "line 2: A quotation mark opens"),
        ("year,retail\n", "no rows"),
        ("", "empty"),
        ("<!DOCTYPE html><html>Sign in</html>", "web page"),
    ],
)
def test_a_fault_is_named_with_its_place(tmp_path, text, says):
    with pytest.raises(InputError, match=says):
        read_years(saved(tmp_path, text), "retail")


@pytest.mark.parametrize("error", ["#DIV/0!", "#N/A"])
def test_a_formula_that_failed_is_not_an_empty_cell(tmp_path, error):
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["name", "pv.dc_kw"])
        sheet.write(1, 0, "a")
        sheet.write_formula(1, 1, "=Lviv!A1/Lviv!A2", None, error)
    assert read_records(saved(tmp_path, (tmp_path / "book.xlsx").read_bytes()))[0].cells["pv.dc_kw"] == error


@pytest.mark.slow
@pytest.mark.parametrize(("ending", "words"), [("ods", "price is '#DIV/0!'"), ("xls", "row 3 and column 2")])
def test_a_failed_formula_is_refused_in_the_other_workbooks_too(tmp_path, ending, words):
    book = openpyxl.Workbook()
    for row in (["year", "price"], [2024, 4], [2025, "=B2/0"]):
        book.active.append(row)
    with pytest.raises(InputError, match=words):
        read_years(saved(tmp_path, saved_by_libreoffice(book, tmp_path / "saved", ending).read_bytes()), "price")


def test_a_column_of_failed_formulas_is_neither_passed_over_nor_a_name(tmp_path):
    with pytest.raises(InputError, match="several columns of numbers: net, gross"):
        read_years(saved(tmp_path, "year,net,gross\n2024,5,#REF!\n2025,6,#REF!\n"), None)
    with pytest.raises(InputError, match="line 3: price is '#REF!', so its formula has no result"):
        read_years(saved(tmp_path, "year,price\n2024,5\n2025,#REF!\n2026,#REF!\n"), None)
    with pytest.raises(InputError, match="line 2: name is '#NAME\\?'"):
        read_records(saved(tmp_path, "name,years\n#NAME?,5\nb,6\n"))


def test_a_formula_that_was_never_calculated_is_refused_where_it_is_read(tmp_path):
    book = openpyxl.Workbook()
    for row in (["year", "a", "b"], [2024, 4, 4], [2025, 5, "=2*3"], [2026, 6, 6], ["Total", "=SUM(B2:B4)"]):
        book.active.append(row)
    book.save(tmp_path / "book.xlsx")
    file = saved(tmp_path, (tmp_path / "book.xlsx").read_bytes())
    assert read_years(file, "a").values == {2024: 4, 2025: 5, 2026: 6}
    with pytest.raises(InputError, match="row 3: b is '#UNCALCULATED!'"):
        read_years(file, "b")


@pytest.mark.parametrize(("units", "words"), [(",W,", r"pv\.dc_kw is said to be in W"), (",kW,%", "Write % in each")])
def test_a_row_of_units_may_not_contradict_the_keys(tmp_path, units, words):
    with pytest.raises(InputError, match=words):
        read_records(saved(tmp_path, f"name,pv.dc_kw,discount_rate\n{units}\na,450,0.5\n"))


def test_sheets_are_chosen_by_name_unless_one_alone_is_a_table(tmp_path):
    rows = [["id", "value"], *([n, n / 2] for n in range(20))]
    assert len(read_table(saved(tmp_path, as_workbook(rows, cover=[["Report"], ["2024"]])))) == 20
    file = saved(tmp_path, as_workbook(rows, other=rows[:15]))
    with pytest.raises(InputError, match="sheet: other"):
        read_table(file)
    assert len(read_table(file, sheet="Other")) == 14


def test_the_header_is_found_under_a_block_of_facts_and_over_its_units(tmp_path):
    rows = "".join(f"2024-01-01 {hour:02d}:00,{hour},3.5\n" for hour in range(24))
    table = read_table(
        saved(tmp_path, f"latitude,longitude,elevation\n49.8,24.0,300\n\ntime,load,wind\n,kW,m/s\n{rows}")
    )
    assert table.headers == ("time", "load (kW)", "wind (m/s)")
    assert (len(table), table.lines[0], table.remarks[1]) == (24, 6, "49.8,24.0,300")


@pytest.mark.parametrize(
    ("header", "encoding"), [("Wartość", "cp1250"), ("Température °C", "latin-1"), ("Ціна, грн", "cp1251")]
)
def test_single_byte_encodings_are_told_apart(tmp_path, header, encoding):
    assert read_table(saved(tmp_path, as_text([["id", header], [1, 2.5]], ";", encoding))).headers[1] == header


@pytest.mark.parametrize(
    ("header", "name", "base_of_ten"),
    [
        ("load_kw", "kW", 10),
        ("Load K Wh", "kWh", 40),
        ("Power (W)", "W", 0.01),
        ("Споживання, кВт·год", "kWh", 40),
        ("Energia [Wh]", "Wh", 0.04),
        ("Обсяг, МВт*год", "MWh", 40_000),
        ("wind_speed_10m (km/h)", "km/h", 2.777778),
        ("Wind, knots", "knots", 5.144444),
        ("t2m [K]", "K", -263.15),
        ("Temp (°F)", "°F", -12.222222),
        ("cloud (%)", "%", 0.1),
        ("N, oktas", "oktas", 1.25),
        ("ghi_w_m2", "W/m²", 10),
        ("ssrd (J m**-2)", "J/m²", 10 / 900),
        ("Ціна, грн/МВт·год", "UAH/MWh", 0.01),
        ("price_eur_per_kwh", "EUR/kWh", 10),
        ("Preis ct/kWh", "cents/kWh", 0.1),
        ("Active energy Wh (A)", "Wh", 0.04),
        ("Zone 1 kWh consumed", "kWh", 40),
        ("1.8.0 kWh", "kWh", 40),
        ("kWh/15min", "kWh", 40),
        ("KWH/hh (per half hour)", "kWh", 40),
        ("Load of a 5 kW plant, Wh", "Wh", 0.04),
        ("Power kW (C)", "kW", 10),
        ("building_12_kw", "kW", 10),
        ("Bezug aus dem Netz kWh", "kWh", 40),
        ("IRR at 2 m W/m2", "W/m²", 10),
        ("Price (CNY/MWh)", "CNY/MWh", 0.01),
        ("RCE [zł/MWh]", "PLN/MWh", 0.01),
    ],
)
def test_units_in_headers_convert_a_quarter_hour(header, name, base_of_ten):
    unit = unit_in(header)
    assert unit.name == name
    assert unit.convert(np.array([10.0]), 0.25) == pytest.approx(base_of_ten)


@pytest.mark.parametrize(
    "text",
    ["10 kW system", "kWh x1000", "0,1 kWh", "Wh/10", "kWh/day", "10³ kWh", "kVAh", "lei/kWh", "R$/MWh", "T€", "bn"],
)
def test_what_is_not_plainly_a_unit_is_named(text):
    assert (unit_in(f"Value ({text})"), unclear_unit(f"Value ({text})")) == (None, text)


def test_two_units_are_unclear_and_a_remark_is_not():
    assert unclear_unit("Energy kWh and peak kW") == "Energy kWh and peak kW"
    assert [unclear_unit(header) for header in ("Price (net)", "Load (Lviv)", "load")] == [None] * 3


def test_a_stated_currency_explains_a_word_but_no_multiple():
    assert unit_in("Price (lei/MWh)", "RON") == parse_unit("RON/MWh")
    assert unclear_unit("Price (k€/MWh)", "EUR") == "k€/MWh"


@pytest.mark.parametrize("header", ["remarks", "Note", "Comments", "Примітка"])
def test_a_column_of_remarks_is_left_aside(tmp_path, header):
    records = read_records(saved(tmp_path, f"name;{header};years\n;see below;\na;1,234;5\n"))
    assert [record.cells for record in records] == [{"name": "a", "years": 5}]


def test_words_are_not_mistaken_for_units():
    assert [unit_in(header) for header in ("network", "ALLSKY_KT", "week", "Вторник")] == [None] * 4
    assert parse_unit("load kW") is None


def test_planning_reads_tables_without_pandas(tmp_path):
    saved(tmp_path, as_workbook(SCENARIOS), "a.xlsx"), saved(tmp_path, as_text(PRICES), "b.csv")
    script = (
        "import sys; from pathlib import Path; from wattworth.core.storage.datafile import DataFile;"
        "from wattworth.files.tables.records import read_records; from wattworth.files.tables.yearly import read_years;"
        "read_records(DataFile.at(Path('a.xlsx'))); read_years(DataFile.at(Path('b.csv')), 'retail');"
        "print({'pandas', 'pyarrow'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, text=True).strip() == "set()"


def test_scenario_headers_in_words_and_a_row_of_units(tmp_path):
    text = "```csv\nName,Pv.Dc Kw,Discount Rate,EXCHANGE_RATES.EUR\n,kW,-,-\n#1,5,0.1,45\n# off,6,0.1,45\n```\n"
    (record,) = read_records(saved(tmp_path, text))
    assert record.cells == {"name": "#1", "pv.dc_kw": 5, "discount_rate": 0.1, "exchange_rates.EUR": 45}


@pytest.mark.parametrize(
    "error", ["#DIV/0!", "#REF!", "#NAME?", "#ДЕЛ/0!", "#ССЫЛКА!", "#DZIEL/0!", "#N/A", "########"]
)
@pytest.mark.parametrize("line", [2, 3, 5])
@pytest.mark.parametrize("whole_row", [False, True])
def test_a_row_that_starts_with_a_spreadsheets_error_is_kept(tmp_path, error, line, whole_row):
    rows = ["speed,power", "3,0", "4,1", "5,2"]
    rows.insert(line - 1, f"{error},{error if whole_row else 7}")
    table = read_table(saved(tmp_path, "\n".join(rows)))
    assert (table.headers, len(table), table.columns[0][line - 2]) == (("speed", "power"), 4, error)


def test_a_rule_of_hashes_is_a_comment(tmp_path):
    assert read_years(saved(tmp_path, "year,price\n2024,1\n########\n2025,2\n"), None).values == {2024: 1, 2025: 2}


@pytest.mark.parametrize("title", ["# Issued 2024-03-05 10:11", "Issued 05.03.2024"])
def test_a_date_far_above_the_header_is_no_row(tmp_path, title):
    rows = [f"2023-01-01 {hour:02d}:00,1" for hour in range(24)]
    table = read_table(saved(tmp_path, "\n".join([title, *["# terms"] * 20, "time,kW", *rows])))
    assert (table.headers, len(table)) == (("time", "kW"), 24)


def test_a_header_is_found_however_its_accents_are_stored(tmp_path):
    file = saved(tmp_path, unicodedata.normalize("NFD", "year,денний,нічний\n2024,4,2\n"))
    assert read_years(file, "нічний").values == {2024: 2}
