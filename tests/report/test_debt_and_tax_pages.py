"""What the page and the workbook say of a taxed firm and a financed plant. The PV saves or earns 5,840 a year."""

import html
import re

import openpyxl

from support.prosumer_cases import Answer
from support.report_views import ENGLISH, summary, view
from wattworth.report.pages.scenario_page import render
from wattworth.report.workbook.writer import write

MODEL = {
    "construction_years": 1,
    "tax": {"profit_rate": 0.2, "depreciation_years": 4, "vat_recovered": True},
    "loan": {"dscr": 1.25, "years": 2, "interest_rate": 0},
}
FIRM = {"years": 4, "pv": {"dc_kw": 1, "capex_fixed": 12_000}, "tariff": {"buy": {"vat_rate": 0.2}}, "model": MODEL}
PLANT = {"load": None, "tariff": {"buy": None, "sell": {"a": {"netting": "hourly", "price_per_kwh": 4}}}}


def page(answer):
    markup = render(view(answer.result), ENGLISH).partition("</head>")[2]
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", markup)).split())


def test_a_firms_page_gives_its_cover_and_tax_by_year():
    told = page(Answer(FIRM))
    for words in (
        "the least cover by operating cash is 1.25",
        "Operation begins in year 2.",
        "Returns are after profit tax.",
        "The owner recovers it, so the price and the cash flow leave it out.",
        "3 · 2024 5,840 – 4,672 1.25 – Total 11,680 – 9,344 The cover",
        "5 · 2026 5,840 – 3,000 2,840 – 568 Total 23,360 – 12,000 11,360 2,272",
    ):
        assert words in told
    assert "Sales by year" not in told


def test_a_plants_page_speaks_of_sales_and_not_of_a_bill():
    told = page(Answer(FIRM | PLANT, load_kw=0.0))
    assert "sales bring in 5,840 UAH. Their mean price before tax is 4.00 UAH/kWh." in told
    assert "Sales by year" in told and "Without the project, the bill" not in told


def test_the_ledgers_sheet_takes_its_tax_from_the_sheet_that_follows_it(tmp_path):
    name, result = "a firm whose name is far too long for a sheet", Answer(FIRM).result
    write(tmp_path / "results.xlsx", summary([name], {"npv": [1]}), {name: result}, ENGLISH)
    _, ledger, workings = openpyxl.load_workbook(tmp_path / "results.xlsx").worksheets
    column = next(cell.column for cell in ledger[8] if cell.value == "Profit tax")
    assert workings.title == "a firm whose name is debt, tax"
    assert ledger.cell(11, column).value.startswith(f"=-'{workings.title}'!")
