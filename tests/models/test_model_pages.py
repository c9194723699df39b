import re
import runpy
import sys
from types import ModuleType, SimpleNamespace

import pytest

from support.model_cases import ROOT, WEATHER, energy_of, metrics_of
from wattworth.models.contract import model_named
from wattworth.models.registry import MODULES

generator = SimpleNamespace(**runpy.run_path(str(ROOT / "docs" / "generate_published.py")))


def assert_current(name, table):
    page = generator.page_of(name).read_text(encoding="utf-8")
    assert page == generator.page_with(name, table), "Run python docs/generate_published.py"


@pytest.mark.parametrize("name", generator.TABLES)
def test_the_tables_of_published_and_computed_values_are_current(name):
    assert_current(name, generator.TABLES[name]())


def test_the_table_on_real_lviv_weather_is_current(samples):
    assert_current(generator.REAL_WEATHER, generator.green_tariff_pv_on_real_weather(samples))


@pytest.fixture
def reference_case(monkeypatch):
    """The how-to's module, registered by its line. Gives the source of its test."""
    page = (ROOT / "docs" / "how-to" / "add-a-model.md").read_text(encoding="utf-8")
    source, test = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    kind, path = re.search(r'```text\n"(\w+)": "([\w.]+)",', page).groups()
    monkeypatch.setitem(sys.modules, path, ModuleType(path))
    monkeypatch.setitem(MODULES, kind, path)
    exec(source, vars(sys.modules[path]))
    yield test
    model_named.cache_clear()


def test_the_how_to_adds_a_model_that_passes_its_reference_case(reference_case):
    names = {}
    exec(reference_case, names)
    names["test_two_years_worked_by_hand"]()


@pytest.mark.usefixtures("reference_case")
def test_the_how_tos_model_also_runs_on_hourly_pv():
    scenario = {"currency": "EUR", "start_year": 2026, "years": 2, "discount_rate": 0, "weather": WEATHER}
    scenario |= {"pv": {"dc_kw": 2}, "model": {"kind": "solar_lease", "capex": 100, "price_per_kwh": 0.1}}
    assert metrics_of(scenario, energy=energy_of(pv=0.1))["npv"] == pytest.approx(2 * 175.2 - 100)
