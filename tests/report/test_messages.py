import subprocess
import sys

import pytest

from wattworth.core.text import MONTHS, say
from wattworth.report.inventory import faults, update, wanted
from wattworth.report.locales.messages import FOLDER, LANGUAGES, locale_for

EN, UK = locale_for("en"), locale_for("uk")


def spaced(text):
    return text.replace("\N{NO-BREAK SPACE}", " ").replace("\N{NARROW NO-BREAK SPACE}", " ")


def catalogue(folder, entries, name="uk", forms=4):
    header = f"Language: {name}\\nPlural-Forms: nplurals={forms}; plural=0;\\nContent-Type: text/plain; charset=utf-8"
    path = folder / f"{name}.po"
    path.write_text(f'msgid ""\nmsgstr "{header}\\n"\n\n{entries}\n', encoding="utf-8")
    return path


def plural(english, *forms):
    return f'msgid "{english}"\nmsgid_plural "{english}"\n' + "".join(
        f'msgstr[{n}] "{form}"\n' for n, form in enumerate(forms)
    )


@pytest.fixture(scope="module")
def texts():
    return wanted()


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_catalogue_is_complete_and_holds_nothing_else(language, texts):
    assert "\n".join(faults(FOLDER / f"{language}.po", texts)) == ""


def test_the_inventory_reads_code_templates_units_and_presets(tmp_path):
    (tmp_path / "presets").mkdir()
    (tmp_path / "presets" / "a.yaml").write_text("about: {title: Retail, as_of: x, note: Capped}")
    (tmp_path / "a.py").write_text('Term("a", "kg", say("Mass"), ""); Axis(x, unit="m"); _UNITS = {"_kw": "kW"}')
    (tmp_path / "c.py").write_text('setting(say("Mass"), "open", unit="t")')
    (tmp_path / "a.html").write_text('<p>{{ say("{n} rows", n=1) }}</p>')
    expected = {"messages": {"Mass", "{n} rows"}, "units": {"kg", "m", "kW", "t"}, "presets": {"Retail", "Capped"}}
    assert wanted(tmp_path) == expected
    (tmp_path / "b.py").write_text('say(f"{n} rows")')
    with pytest.raises(ValueError, match="not a literal"):
        wanted(tmp_path)


@pytest.mark.parametrize(
    ("entries", "fault"),
    [
        ("", "missing"),
        ('msgid "{n:.0f} rows"\nmsgstr "{n:.0f}"\n\nmsgid "old"\nmsgstr "старе"', "unused"),
        ('msgid "{n:.0f} rows"\nmsgstr ""', "empty"),
        ('#, fuzzy\nmsgid "{n:.0f} rows"\nmsgstr "{n:.0f}"', "fuzzy"),
        ('msgid "{n:.0f} rows"\nmsgstr "{m:.0f}"', "other placeholders"),
        ('msgid "{n:.0f} rows"\nmsgstr "{n}"', "other placeholders"),
        ('msgid "{n:.0f} rows"\nmsgstr "{n:.0f"', "other placeholders"),
        (plural("{n:.0f} rows", "{n:.0f} а", "{n:.0f} б", "{n:.0f} в", "{m:.0f} г"), "other placeholders"),
        (plural("{n:.0f} rows", "{n:.0f} рядок", "{n:.0f} рядки"), "empty"),
    ],
)
def test_each_kind_of_fault_is_found(tmp_path, entries, fault):
    [found] = faults(catalogue(tmp_path, entries), {"messages": {"{n:.0f} rows"}})
    assert found.startswith(fault)


def test_a_unit_must_keep_the_place_of_its_currency(tmp_path):
    path = catalogue(tmp_path, 'msgctxt "unit"\nmsgid "currency/l"\nmsgstr "валюта/л"')
    assert list(faults(path, {"units": {"currency/l"}})) == ["other placeholders: 'currency/l'"]


def test_a_catalogue_may_give_a_currency_its_own_sign(tmp_path):
    path = catalogue(tmp_path, 'msgctxt "currency"\nmsgid "UAH"\nmsgstr "грн"')
    update(path, {})
    assert 'msgstr "грн"' in path.read_text(encoding="utf-8")
    assert list(faults(path, {})) == []
    assert [UK.unit("UAH/kWh", "EUR"), UK.unit("currency", "JPY")] == ["грн/кВт·год", "¥"]


def test_a_catalogue_must_have_room_for_the_form_of_fractions(tmp_path):
    [found] = faults(catalogue(tmp_path, "", forms=3), {})
    assert "nplurals=4, for one, few, many, other" in found


def test_an_update_adds_drops_and_sorts_and_keeps_translations_and_comments(tmp_path):
    path = catalogue(tmp_path, '# Short.\n#: a.py:3\nmsgid "h"\nmsgstr "г"\n\nmsgid "Old"\nmsgstr "Старе"')
    texts = {"messages": {"{years} years", "h", "10% of {x}", "{count:,} rows"}, "units": {"h"}}
    update(path, texts)
    written = path.read_text(encoding="utf-8")
    header, *entries = written.strip().split("\n\n")
    assert entries == [
        'msgid "10% of {x}"\nmsgstr ""',
        '# Short.\nmsgid "h"\nmsgstr "г"',
        plural("{count:,} rows", "", "", "", "").strip(),
        plural("{years} years", "", "", "", "").strip(),
        'msgctxt "unit"\nmsgid "h"\nmsgstr ""',
    ]
    assert "Date" not in header
    update(path, texts)
    assert path.read_text(encoding="utf-8") == written


def test_english_gets_no_empty_entries(tmp_path):
    path = catalogue(tmp_path, "", "en", forms=2)
    update(path, {"messages": {"Mass"}})
    assert "Mass" not in path.read_text(encoding="utf-8")
    assert not list(faults(path, {"messages": {"Mass"}}))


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


def test_a_plural_follows_the_rounded_number_and_not_the_value():
    template = "A record of {days:.0f} days is repeated to make a year, so it lacks the other seasons."
    assert UK.text(say(template, days=21.4)).startswith("Дані за 21 день ")


def test_a_number_without_digits_takes_the_general_form():
    assert spaced(EN.quantity(float("inf"), "years", "")) == "inf years"


@pytest.mark.parametrize(
    ("text", "english", "ukrainian"),
    [
        (MONTHS[3], "Apr", "кві"),
        (MONTHS[8], "Sep", "вер"),
        (say("{day} {month}", day=15, month=MONTHS[6]), "15 Jul", "15 лип."),
        (say("as of {date}", date="2026-01"), "as of January 2026", "станом на січень 2026 р."),
        (say("as of {date}", date="2024"), "as of 2024", "станом на 2024"),
        (say("as of {date}", date="2024-25"), "as of 2024-25", "станом на 2024-25"),
        (say("{first} to {last}.", first="2023-03-01", last="2024-02-29"),
         "1 Mar 2023 to 29 Feb 2024.", "1 бер. 2023 р. to 29 лют. 2024 р."),
        (say("({period})", period="2023-05-01 06:00 – 2023-05-02 00:00"),
         "(1 May 2023 06:00 – 2 May 2023 00:00)", "(1 трав. 2023 р. 06:00 – 2 трав. 2023 р. 00:00)"),
        (say("{first}, {second}", first="2024-06", second="May"), "2024-06, May", "2024-06, May"),
    ],
)  # fmt: skip
def test_months_and_dates_are_those_of_cldr_but_names_stay_as_typed(text, english, ukrainian):
    assert [spaced(locale.text(text)) for locale in (EN, UK)] == [english, ukrainian]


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
        (35, "deg", "35°", "35°"),
        (2, "months", "2 months", "2 місяці"),
        (1200, "kWh/m2", "1,200 kWh/m²", "1 200 кВт·год/м²"),
    ],
)
def test_quantities(value, unit, english, ukrainian):
    assert [spaced(locale.quantity(value, unit, "UAH")) for locale in (EN, UK)] == [english, ukrainian]


def test_results_hold_their_words_without_babel():
    code = "import sys, wattworth.core.text; assert 'babel' not in sys.modules"
    subprocess.run([sys.executable, "-c", code], check=True)


def test_pages_and_languages_load_no_heavy_library():
    code = (
        "import sys, wattworth.report.locales.messages; assert 'jinja2' not in sys.modules;"
        "import wattworth.report.pages.scenario_page, wattworth.report.pages.study_page;"
        "print(*{'matplotlib', 'pandas', 'scipy', 'numba'} & set(sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, check=True, text=True).stdout == "\n"
