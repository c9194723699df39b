import subprocess
import sys
from pathlib import Path

import openpyxl
import pyarrow.parquet as pq
import pytest

import wattworth
from support.report_views import program
from support.saved_tables import saved_by_libreoffice

pytestmark = pytest.mark.slow

MONEY = "currency: EUR\nstart_year: 2026\nyears: 15\n"
BOILER = (
    "{kind: boiler, capacity_kw: 10, full_load_hours: 1800, efficiency: 0.92, calorific_value_mj_per_unit: 34, "
    "investment: 3000, equity_recovery_years: 5, fuel_price_per_unit: {value: 0.9, growth_rate: 0.03}}"
)
FIRM = MONEY + (
    "discount_rate: 9%\nload: {constant_kw: 2}\n"
    "tariff: {buy: {price_per_kwh: 0.2, zones: [{from: '0:00', to: '7:00', factor: 0.2}]}}\n"
    "battery: {capacity_kwh: 30, capex_per_kwh: 300, charge_in_cheap_hours: true, life_years: 12,\n"
    "  opex_fixed: {2026: 10, 2029: 5000, 2030: 10}}\n"
    "inverter: {rated_kw: 9, capex_fixed: 900, depreciation_years: 7, life_years: 6}\nmodel:\n  kind: prosumer\n"
)
SCENARIOS = {
    "valued": MONEY + "discount_rate: 9%\nload: {constant_kw: 1}\ntariff: {buy: {price_per_kwh: 0.2}}\n"
    "battery: {capacity_kwh: 5, capex_per_kwh: 400, reserve_fraction: 1}\nmodel: {kind: prosumer}\n"
    "grid: {unserved_cost_per_kwh: 2, outages: {evening: {from: '18:00', to: '20:00'}}}",
    "lent": MONEY + "discount_rate: 9%\nload: {constant_kw: 1}\ntariff: {buy: {price_per_kwh: 0.2}}\n"
    "battery: {capacity_kwh: 5, capex_per_kwh: 400}\n"
    "model: {kind: prosumer, loan: {years: 5, interest_rate: 3%, fee_fraction: 1%}}",
    "sculpted": FIRM + "  construction_years: 2\n  salvage: true\n  grants: {a: {amount: 500}}\n"
    "  loan: {dscr: 1.3, years: 8, grace_years: 1, interest_rate: {2026: 9%, 2030: 6%}, fee_fraction: 2%}\n"
    "  tax: {profit_rate: {2026: 18%, 2031: 25%}, depreciation_years: 5}",
    "monthly": FIRM
    + "  loan: {years: 20, interest_rate: {2026: 9%, 2030: 0, 2032: 6%}, grace_years: 1, payments_per_year: 12}",
    "quarterly": FIRM + "  loan: {years: 6, interest_rate: 18%, repayment: equal_principal, payments_per_year: 4}",
    "capped": FIRM + "  loan: {dscr: 1.2, years: 20, interest_rate: 4%, fraction: 30%, refund_fraction: 10%}",
    "o'equal": FIRM
    + "  loan: {years: 20, interest_rate: 7%, repayment: equal_principal, grace_years: 2, fee_fixed: 9}\n"
    "  tax: {profit_rate: 18%, depreciation_years: 4, losses: offset}\n  construction_years: 1",
    "taxed": FIRM + "  tax: {profit_rate: 18%, depreciation_years: 2}",
    "one-rate": MONEY + "discount_rate: 9%\nmodel: {kind: off_grid_hybrid, capex: 9000, generation_kwh_per_year: 5000, "
    "consumption_kwh_per_year: 3000, retail_price_per_kwh: 0.4, opex_rate: 0.02, decommissioning_fraction: 0.05}",
    "changing-rate": MONEY
    + "discount_rate: {2026: 0.12, 2029: 0.07, 2035: 0.04}\n"
    + f"model: {{kind: cumulative_cost, plants: {{gas: {BOILER}}}}}",
}


def recalculated(book, folder, cell="D3"):
    sheets = openpyxl.load_workbook(saved_by_libreoffice(book, folder, "xlsx"), data_only=True)
    return {name: sheets[name][cell].value for name in SCENARIOS}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    program("soffice", "libreoffice")
    study = tmp_path_factory.mktemp("study")
    (study / "config" / "scenarios").mkdir(parents=True)
    for name, text in SCENARIOS.items():
        (study / "config" / "scenarios" / f"{name}.yaml").write_text(text)
    subprocess.run([Path(sys.executable).with_name("wattworth"), "run", study], check=True)
    return study / "results"


def npvs(results, metric="npv"):
    rows = pq.read_table(results / "metrics.parquet").to_pylist()
    return {row["scenario"]: row["value"] for row in rows if row["metric"] == metric}


def test_recalculated_npvs_equal_the_metrics(results, tmp_path):
    assert set(npvs(results)) == set(SCENARIOS)
    book = openpyxl.load_workbook(results / "results.xlsx")
    assert recalculated(book, tmp_path / "same") == pytest.approx(npvs(results), rel=1e-10)


def test_a_ledger_that_values_power_also_gives_its_npv_in_money(results, tmp_path):
    book = openpyxl.load_workbook(results / "results.xlsx")
    assert "which is not money" in book["valued"].cell(book["valued"].max_row, 1).value
    found = recalculated(book, tmp_path / "cash", "D2")
    assert found.pop("valued") == pytest.approx(npvs(results, "cash_npv")["valued"], rel=1e-10)
    assert set(found.values()) == {None}


def test_a_ledger_with_a_loan_also_gives_its_npv_without_it(results, tmp_path):
    found = recalculated(openpyxl.load_workbook(results / "results.xlsx"), tmp_path / "project", "D7")
    assert found.pop("lent") == pytest.approx(-2000)
    for name in ("sculpted", "monthly", "quarterly", "capped", "o'equal"):
        assert found.pop(name) == pytest.approx(npvs(results, "project_npv")[name], rel=1e-10)
    assert set(found.values()) == {None}


def test_every_formula_of_debt_and_tax_gives_the_models_value(results, tmp_path):
    written, stated = (openpyxl.load_workbook(results / "results.xlsx", data_only=only) for only in (False, True))
    found = openpyxl.load_workbook(saved_by_libreoffice(written, tmp_path / "all", "xlsx"), data_only=True)
    for sheet in (
        written[name + ending]
        for name in ("lent", "sculpted", "monthly", "quarterly", "capped", "o'equal", "taxed")
        for ending in ("", " debt, tax")
    ):
        formulas = [cell.coordinate for row in sheet.iter_rows() for cell in row if cell.data_type == "f"]
        assert len(formulas) > 50
        for at in formulas:
            own, expected = (book[sheet.title][at].value or 0 for book in (found, stated))
            assert own == pytest.approx(expected, abs=1e-6), (sheet.title, at, sheet[at].value)


def test_a_higher_salvage_in_the_workbook_is_taxed(results, tmp_path):
    sheet = (book := openpyxl.load_workbook(results / "results.xlsx"))["sculpted"]
    column = next(cell.column for cell in sheet[8] if cell.value == "Salvage")
    sheet.cell(9 + 17, column).value += 1e6
    gain = recalculated(book, tmp_path / "salvage")["sculpted"] - npvs(results)["sculpted"]
    assert gain == pytest.approx(0.75e6 / 1.09**17, rel=0.01)


def test_another_cover_in_the_workbook_gives_the_npv_of_that_scenario(results, tmp_path):
    book = openpyxl.load_workbook(results / "results.xlsx")
    row = next(row for row in book["sculpted debt, tax"].iter_rows() if row[0].value == "Cover that the lender asks")
    row[3].value = 1.8
    (other := tmp_path / "other.yaml").write_text(SCENARIOS["sculpted"].replace("dscr: 1.3", "dscr: 1.8"))
    expected = wattworth.appraise(other).metrics["npv"]
    assert expected != pytest.approx(npvs(results)["sculpted"], rel=1e-3)
    assert recalculated(book, tmp_path / "cover")["sculpted"] == pytest.approx(expected, rel=1e-10)


def test_at_a_rate_of_zero_the_npv_becomes_the_plain_sum_of_the_ledger(results, tmp_path):
    book = openpyxl.load_workbook(results / "results.xlsx")
    for sheet in (book[name] for name in SCENARIOS):
        for cell in (cell for row in sheet.iter_rows() for cell in row if cell.fill.fgColor.rgb == "FFFFF8E8"):
            cell.value = 0
    flows = pq.read_table(results / "cash_flows.parquet").to_pylist()
    sums = {name: sum(row["amount"] for row in flows if row["scenario"] == name) for name in SCENARIOS}
    assert all(sums[name] != pytest.approx(npv, rel=0.01) for name, npv in npvs(results).items())
    assert recalculated(book, tmp_path / "zero") == pytest.approx(sums, rel=1e-10)
