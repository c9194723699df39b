import subprocess
import sys
from dataclasses import replace

import pytest

from wattworth.core.text import say
from wattworth.report.inventory import faults, wanted
from wattworth.report.locales.messages import LANGUAGES, locale_for

EN, UK = locale_for("en"), locale_for("uk")


def spaced(text):
    return text.replace("\N{NO-BREAK SPACE}", " ")


@pytest.fixture(scope="module")
def texts():
    return wanted()


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_catalogue_is_complete_and_holds_nothing_else(language, texts):
    assert "\n".join(faults(locale_for(language), texts)) == ""


def test_the_inventory_reads_code_templates_units_and_presets(tmp_path):
    (tmp_path / "presets").mkdir()
    (tmp_path / "presets" / "a.yaml").write_text("about: {title: Retail, as_of: x, note: Capped}")
    (tmp_path / "a.py").write_text('Term("a", "kg", say("Mass"), ""); Axis(x, unit="m"); _UNITS = {"_kw": "kW"}')
    (tmp_path / "a.html").write_text('<p>{{ say("{n} rows", n=1) }}</p>')
    expected = {"messages": {"Mass", "{n} rows"}, "units": {"kg", "m", "kW"}, "presets": {"Retail", "Capped"}}
    assert wanted(tmp_path) == expected
    (tmp_path / "b.py").write_text('say(f"{n} rows")')
    with pytest.raises(ValueError, match="not a literal"):
        wanted(tmp_path)


@pytest.mark.parametrize(
    ("messages", "fault"),
    [
        ({}, "missing"),
        ({"{n:.0f} rows": "{n:.0f}", "old": "старе"}, "unused"),
        ({"{n:.0f} rows": "{m:.0f}"}, "other placeholders"),
        ({"{n:.0f} rows": "{n}"}, "other placeholders"),
        ({"{n:.0f} rows": "{n:.0f} {m:а|б|в|г}"}, "other placeholders"),
        ({"{n:.0f} rows": "{n:.0f} {n:рядок|рядки}"}, "plural forms"),
    ],
)
def test_each_kind_of_fault_is_found(messages, fault):
    [found] = faults(replace(UK, messages=messages), {"messages": {"{n:.0f} rows"}})
    assert fault in found


def test_a_missing_message_falls_back_to_english_with_local_numbers():
    assert spaced(UK.text(say("Not there: {x:,.1f} in {year}", x=-1234.5, year=2026))) == "Not there: −1 234,5 in 2026"


def test_users_text_is_neither_translated_nor_formatted():
    assert UK.text("Month") == "Month"
    assert UK.text(say("{label} ({unit})", label="{x} 1,000.5", unit=say("Month"))) == "{x} 1,000.5, Місяць"


@pytest.mark.parametrize(
    ("years", "words"),
    [(1, "1 рік"), (2, "2 роки"), (5, "5 років"), (11, "11 років"), (12, "12 років"), (21, "21 рік"), (24, "24 роки"),
     (0, "0 років"), (111, "111 років"), (7.26, "7,3 року"), (0.98, "1 рік")],
)  # fmt: skip
def test_ukrainian_plurals_follow_the_number_as_it_is_shown(years, words):
    assert spaced(UK.quantity(years, "years", "")) == words


def test_plurals_within_messages():
    assert [EN.text(say("{count:,} scenarios", count=count)) for count in (1, 1001)] == [
        "1 scenario",
        "1,001 scenarios",
    ]
    assert spaced(UK.text(say("{count:,} scenarios", count=1001))) == "1 001 сценарій"


@pytest.mark.parametrize(
    ("value", "unit", "english", "ukrainian"),
    [
        (-1234567.8, "currency", "−1,234,568 UAH", "−1 234 568 грн"),
        (-1e-9, "currency", "0 UAH", "0 грн"),
        (4.3, "currency/kWh", "4.30 UAH/kWh", "4,30 грн/кВт·год"),
        (250, "USD/kWh", "250 USD/kWh", "250 USD/кВт·год"),
        (0.1234, "fraction", "12.3%", "12,3%"),
        (0.0004, "fraction", "0.04%", "0,04%"),
        (31.05, "kW", "31.05 kW", "31,05 кВт"),
        (1200, "kWh/m2", "1,200 kWh/m²", "1 200 кВт·год/м²"),
    ],
)
def test_quantities(value, unit, english, ukrainian):
    assert [spaced(locale.quantity(value, unit, "UAH")) for locale in (EN, UK)] == [english, ukrainian]


def test_pages_and_languages_load_no_heavy_library():
    code = (
        "import sys, wattworth.report.locales.messages; assert 'jinja2' not in sys.modules;"
        "import wattworth.report.pages.scenario_page, wattworth.report.pages.study_page;"
        "print(*{'matplotlib', 'pandas', 'scipy', 'numba'} & set(sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, check=True, text=True).stdout == "\n"
