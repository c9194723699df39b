import runpy
from types import SimpleNamespace

import pytest

from support.model_cases import ROOT

generator = SimpleNamespace(**runpy.run_path(str(ROOT / "docs" / "generate_published.py")))


def assert_current(name, table):
    page = generator.page_of(name).read_text(encoding="utf-8")
    assert page == generator.page_with(name, table), "Run python docs/generate_published.py"


@pytest.mark.parametrize("name", generator.TABLES)
def test_the_tables_of_published_and_computed_values_are_current(name):
    assert_current(name, generator.TABLES[name]())


def test_the_table_on_real_lviv_weather_is_current(samples):
    assert_current(generator.REAL_WEATHER, generator.green_tariff_pv_on_real_weather(samples))
