"""A cell may name its currency, by its format or as typed."""

import openpyxl
import pytest

from support.saved_tables import saved_by_libreoffice
from wattworth.core.errors import InputError
from wattworth.core.storage.datafile import DataFile, Wanted
from wattworth.files.tables.reader import read_table
from wattworth.files.tables.yearly import read_years
from wattworth.scenario.config_folder import table_layers
from wattworth.scenario.layers import Stack
from wattworth.scenario.structure import PROJECT

COST = "inverter.capex_fixed"


def book_of(*rows):
    book = openpyxl.Workbook()
    for down, row in enumerate(rows, 1):
        for across, cell in enumerate(row, 1):
            value, shown = cell if isinstance(cell, tuple) else (cell, "General")
            book.active.cell(down, across, value).number_format = shown
    return book


def workbook(folder, *rows):
    book_of(*rows).save(folder / "book.xlsx")
    return DataFile.at(folder / "book.xlsx")


def inverter(folder, cells, currency="UAH", inherited=None):
    ((_, layer),) = table_layers(workbook(folder, ["name", *cells], ["a", *cells.values()]), [])
    base = {"currency": currency, "inverter": {"capex_fixed": inherited} if inherited else {}}
    return Stack(PROJECT, written=base).with_layer(layer).written["inverter"]


@pytest.mark.parametrize(
    ("cell", "currency"),
    [
        ((1.234, "[$$-409]#,##0"), "USD"),
        ((1.234, '_("$"* #,##0.00_);_("$"* \\(#,##0.00\\)'), "USD"),
        ((1.234, "[$$-1009]#,##0"), "CAD"),
        ((1.234, "#,##0.00\\ [$€-407];[Red]-#,##0.00"), "EUR"),
        ((1.234, '#,##0.0," k€"'), "EUR"),
        ((1.234, "0.00\\ [$kr-41D]"), "SEK"),
        ((1.234, '0.00\\ "Kč"'), "CZK"),
        ((1.234, "[$GEL] 0.00"), "GEL"),
        ("1.2340 CNY", "CNY"),
        ("CHF 1,2340", "CHF"),
    ],
)
def test_a_cell_gives_its_currency(tmp_path, cell, currency):
    assert inverter(tmp_path, {COST: cell})["capex_fixed"] == {"value": 1.234, "currency": currency}
    read = read_years(workbook(tmp_path, ["year", "cost"], [2025, cell]), None, Wanted("money"))
    assert (read.values, read.currency) == ({2025: 1.234}, currency)


@pytest.mark.parametrize(
    ("shown", "currency"), [('0\\ "грн."', "UAH"), ("0\\ [$₴-422]", "UAH"), ('"$"0', "AUD"), ('0 "kr"', "NOK")]
)
def test_the_scenarios_own_currency_leaves_a_bare_number(tmp_path, shown, currency):
    assert inverter(tmp_path, {COST: (5500, shown)}, currency) == {"capex_fixed": 5500}


def test_a_format_does_not_touch_what_is_not_money(tmp_path):
    cells = {"inverter.rated_kw": (5, "[$€-2]0"), COST: (100, "[$€-2]0"), f"{COST}.scale": (2, "[$$-409]0")}
    assert inverter(tmp_path, cells) == {"rated_kw": 5, "capex_fixed": {"value": 100, "scale": 2, "currency": "EUR"}}
    assert inverter(tmp_path, {"inverter.rated_kw": "€5"}) == {"rated_kw": "€5"}


def test_years_in_one_currency_make_one_schedule(tmp_path):
    cells = {f"{COST}.2025": "€5", f"{COST}.2030": "4 EUR"}
    assert inverter(tmp_path, cells)["capex_fixed"] == {"value": {"2025": 5, "2030": 4}, "currency": "EUR"}


@pytest.mark.parametrize(
    ("cells", "inherited", "words"),
    [
        ({COST: (5, '0 "kr"')}, None, "is in kr, which is not understood"),
        ({COST: (5, '0 "тис. грн"')}, None, "which is not understood"),
        ({"inverter.capex_per_kw": (5, '0 "€/W"')}, None, "the unit that the key names"),
        ({COST: "€5", f"{COST}.currency": "USD"}, None, "is in EUR, but the rest"),
        ({f"{COST}.value": "5 UAH"}, {"value": 1, "currency": "EUR"}, "is in UAH, but the rest"),
        ({f"{COST}.2030": "€5"}, {"2025": 200}, "is in EUR, but the rest"),
        ({f"{COST}.2025": "5 UAH", f"{COST}.2030": "€5"}, None, "is in EUR, but the rest"),
    ],
)
def test_money_that_does_not_fit_its_key_is_refused(tmp_path, cells, inherited, words):
    with pytest.raises(InputError, match=words):
        inverter(tmp_path, cells, inherited=inherited)


def test_a_schedule_may_not_mix_formats(tmp_path):
    file = workbook(tmp_path, ["year", "cost"], [2025, (1, "[$€-2]0")], [2026, (1, '"$"0')])
    with pytest.raises(InputError, match=r"mixes \$ and €"):
        read_years(file, None, Wanted("money"))


def test_a_series_has_the_unit_of_its_format(tmp_path):
    table = read_table(workbook(tmp_path, ["hour", "price"], [1, (-1.234, '0.00 "€/MWh"')], [2, (80, '0.00 "€/MWh"')]))
    assert (table.unit(1).name, table.numbers(1).tolist()) == ("EUR/MWh", [-1.234, 80])


@pytest.mark.slow
@pytest.mark.parametrize("ending", ["ods", "xlsx"])
def test_libreoffice_keeps_the_currency_of_a_formula(tmp_path, ending):
    book = book_of(["year", "cost"], [2025, (1.234, "[$€-407]0.00")], [2026, ("=B2*2", "[$€-407]0.00")])
    read = read_years(DataFile.at(saved_by_libreoffice(book, tmp_path / "saved", ending)), None, Wanted("money"))
    assert (read.values, read.currency) == ({2025: 1.234, 2026: 2.468}, "EUR")
