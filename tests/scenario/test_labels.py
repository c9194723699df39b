from typing import get_args

import pytest

from wattworth.analyses.settings import Scenario
from wattworth.core.settings import Settings, declaration_of
from wattworth.generation.pv.settings import ArraySettings, PvSettings
from wattworth.models.registry import MODULES, declared_by
from wattworth.report.locales.messages import locale_for
from wattworth.scenario.labels import chart_unit, key_label, unit_of, with_unit

EN, UK = locale_for("en"), locale_for("uk")
MODELS = [declared_by(kind).settings for kind in MODULES]


def blocks_in(annotation):
    if isinstance(annotation, type) and issubclass(annotation, Settings):
        yield annotation
        inner = [spec.annotation for spec in annotation.model_fields.values()]
    else:
        inner = get_args(annotation)
    for each in inner:
        yield from blocks_in(each)


def labels_of(block):
    return {name: declaration_of(spec).label for name, spec in block.model_fields.items()}


BLOCKS = list(dict.fromkeys(block for root in (Scenario, *MODELS) for block in blocks_in(root)))


def test_every_setting_that_a_user_can_write_has_a_label():
    assert {"Window", "CopPoint", "SeasonalShape", "Distribution", "Plant"} <= {block.__name__ for block in BLOCKS}
    assert [(block, name) for block in BLOCKS for name, label in labels_of(block).items() if label is None] == []


@pytest.mark.parametrize("locale", [EN, UK], ids=["en", "uk"])
def test_no_two_settings_of_a_block_share_a_label(locale):
    for block in BLOCKS:
        words = [locale.text(label).lower() for label in labels_of(block).values()]
        assert [each for each in words if words.count(each) > 1] == [], block


def test_a_translation_keeps_the_case_that_tells_whether_a_label_stands_alone():
    lower = {label for block in BLOCKS for label in labels_of(block).values() if label.template[0].islower()}
    assert [words for words in map(UK.text, lower) if words.split()[0].istitle()] == []


def test_the_labels_of_a_models_own_block_stand_alone():
    assert [label for model in MODELS for label in labels_of(model).values() if label.template[0].islower()] == []


def test_a_roof_face_has_the_labels_of_the_plant():
    face = labels_of(ArraySettings)
    del face["share_fraction"]
    assert face.items() <= labels_of(PvSettings).items()


@pytest.mark.parametrize(
    ("key", "english", "ukrainian"),
    [
        ("pv.tilt_deg", "PV tilt", "Нахил панелей"),
        ("battery.min_soc_fraction", "Battery: minimum state of charge", "Акумулятор: мінімальний рівень заряду"),
        ("load.hot_water.persons", "Hot water: people", "Гаряча вода: кількість осіб"),
        ("heating.replaces.efficiency", "Old heating: boiler efficiency", "Старе опалення: ККД котла"),
        ("model.loan.years", "Loan: term", "Кредит: термін"),
        ("pv.arrays.east.tilt_deg", "PV tilt (east)", "Нахил панелей (схід)"),
        ("load.appliances.pump.days", "Appliances: days of the week (pump)", "Електроприлади: дні тижня (pump)"),
        ("tariff.buy.price_per_kwh.growth_rate", "Retail price, yearly growth", "Роздрібна ціна, річне зростання"),
        ("no_such.key", "no_such.key", "no_such.key"),
    ],
)
def test_composed_labels(key, english, ukrainian):
    assert [locale.text(key_label("prosumer", key)) for locale in (EN, UK)] == [english, ukrainian]


@pytest.mark.parametrize(
    ("key", "unit"),
    [
        ("wind.hub_height_m", "m"),
        ("pv.arrays.east.azimuth_deg", "deg"),
        ("heating.base_temperature_degc", "degC"),
        ("heating.heat_loss_w_per_k", "W/K"),
        ("grid.co2_kg_per_kwh", "kg/kWh"),
        ("tariff.sell.green.credit_months", "months"),
        ("battery.charge_efficiency", "fraction"),
        ("battery.charge_in_cheap_hours", ""),
        ("tariff.buy.price_table.per_kwh", ""),
        ("tariff.buy.price_per_kwh", "currency/kWh"),
        ("tariff.buy.price_per_kwh.growth_rate", "fraction"),
        ("tariff.buy.price_per_kwh.scale", ""),
        ("no_such.key", ""),
    ],
)
def test_units(key, unit):
    assert unit_of({}, key) == unit


@pytest.mark.parametrize(
    ("key", "english", "ukrainian"),
    [
        ("pv.tilt_deg", "PV tilt (°)", "Нахил панелей, °"),
        ("heating.heat_loss_w_per_k", "Heat loss (W/K)", "Тепловтрати, Вт/К"),
        ("model.loan.years", "Loan: term (years)", "Кредит: термін, років"),
        ("discount_rate", "Discount rate", "Ставка дисконтування"),
        ("tariff.buy.price_per_kwh", "Retail price", "Роздрібна ціна"),
    ],
)
def test_a_chart_names_the_unit_unless_it_is_a_share_or_money(key, english, ukrainian):
    label = with_unit(key_label("prosumer", key), chart_unit("prosumer", key))
    assert [locale.text(label) for locale in (EN, UK)] == [english, ukrainian]
