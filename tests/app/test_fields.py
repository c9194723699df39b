import pytest

from wattworth.app.forms.fields import Scope
from wattworth.app.forms.number_fields import NumberField
from wattworth.app.forms.schedule_fields import AmountField, GrowthField
from wattworth.app.forms.towns import find_towns

INHERITED = {
    "currency": "UAH",
    "start_year": 2025,
    "battery": {"capex_per_kwh": {"value": 220, "currency": "USD"}},
    "tariff": {"buy": {"price_per_kwh": {"value": {"2020": 1, "2024": 4, "2026": 9}, "currency": "UAH"}}},
}


def typed(kind, key, text, data=None, **options):
    """The value in the file, the text that the field then shows, and its fault."""
    scope = Scope("a", kind(Scope("a", data or {}, INHERITED), key, **options).typed(text), INHERITED)
    field = kind(scope, key, **options)
    return scope.at(key), field.text, " ".join(str(each.plain) for each in field.faults())


@pytest.mark.parametrize(
    ("key", "text", "value", "shown"),
    [
        ("pv.dc_kw", "4,32", 4.32, "4.32"),
        ("pv.dc_kw", " 4, ", 4, "4"),
        ("load.annual_kwh", "12\N{NO-BREAK SPACE}500", 12500, "12500"),
        ("site.latitude_deg", "46,485", 46.485, "46.485"),
        ("pv.losses_fraction", "14,08", "14.08%", "14.08"),
        ("pv.degradation_rate", "0,5 %", "0.5%", "0.5"),
        ("pv.dc_kw", "", None, ""),
    ],
)
def test_numbers_are_read_as_people_type_them(key, text, value, shown):
    assert typed(NumberField, key, text) == (value, shown, "")


@pytest.mark.parametrize(
    ("key", "text", "fix"),
    [
        ("pv.tilt_deg", "95", "Write a number from 0 to 90."),
        ("pv.tilt_deg", "3o", "Write a number from 0 to 90."),
        ("pv.tilt_deg", "nan", "Write a number from 0 to 90."),
        ("pv.degradation_rate", "11", "Write a number from 0 to 10."),
        ("years", "2.5", "Write a whole number from 1 to 100."),
        ("load.annual_kwh", "4,320", "Write 4320 or 4.320."),
    ],
)
def test_a_wrong_number_stays_as_typed_with_its_fix(key, text, fix):
    assert typed(NumberField, key, text)[1:] == (text, fix)


@pytest.mark.parametrize(
    ("key", "text", "value", "shown"),
    [
        ("offer.price", "95 000", 95000, "95000"),
        ("offer.price", "95000 грн", 95000, "95000"),
        ("offer.price", "$4400", {"value": 4400, "currency": "USD"}, "4400 USD"),
        ("offer.price", "4 400,5 eur", {"value": 4400.5, "currency": "EUR"}, "4400.5 EUR"),
        # The field's unit is the currency of its default.
        ("battery.capex_per_kwh", "200", {"value": 200, "currency": "USD"}, "200"),
        ("battery.capex_per_kwh", "9000 UAH", 9000, "9000 UAH"),
    ],
)
def test_an_amount_may_name_its_currency(key, text, value, shown):
    assert typed(AmountField, key, text) == (value, shown, "")


@pytest.mark.parametrize("text", ["120.000", "120,000"])
def test_a_price_with_three_decimals_is_not_guessed(text):
    assert typed(AmountField, "offer.price", text, is_large=True)[2] == "Write 120000 or 120."


def test_a_price_that_loses_its_currency_is_in_hryvnias_and_keeps_its_growth():
    data = {"offer": {"price": {"value": 4400, "currency": "USD", "growth_rate": 0.1}}}
    assert typed(AmountField, "offer.price", "180000", data)[0] == {"value": 180000, "growth_rate": 0.1}


def test_growth_keeps_the_rest_of_an_inherited_schedule():
    scope = Scope("a", {}, INHERITED)
    assert AmountField(scope, "tariff.buy.price_per_kwh").default == "4"
    written = GrowthField(scope, "tariff.buy.price_per_kwh.growth_rate").typed("7")["tariff"]["buy"]["price_per_kwh"]
    assert written == INHERITED["tariff"]["buy"]["price_per_kwh"] | {"growth_rate": "7%"}


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        *((each, "Kyiv") for each in ("Київ", "киев", "Kiev", "KYIV")),
        *((each, "Mykolayiv") for each in ("Миколаїв", "Mykolaiv", "Nikolaev")),
        *(("Odessa", "Odesa"), ("одес", "Odesa"), ("Кам’янське", "Kamyanske"), ("церква", "Bila Tserkva")),
        *(("Kryvyi Rih", "Kryvyy Rih"), ("івано франківськ", "Ivano-Frankivsk")),
    ],
)
def test_a_town_is_found_in_either_alphabet(typed, name):
    assert find_towns(typed)[0].name == name


@pytest.mark.parametrize("typed", ["", " - ", "Qwertyville"])
def test_no_town_is_made_up(typed):
    assert find_towns(typed) == []
