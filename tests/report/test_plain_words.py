"""What a reader sees of settings and warnings, outside the fold."""

import html
import re
from typing import Literal, get_args, get_origin

import pytest

from support.studies_on_disk import CHECKOUT, OFF_GRID, wattworth, write_study
from wattworth.analyses.settings import SCENARIO
from wattworth.core.text import say
from wattworth.models.registry import MODULES
from wattworth.pipeline.planning.planner import draft
from wattworth.report.locales.messages import locale_for
from wattworth.report.plain_words import PlainWords
from wattworth.scenario.config_folder import preset_shelf
from wattworth.scenario.labels import CHOICES

EN, UK = (PlainWords(locale_for(language), "prosumer") for language in ("en", "uk"))
KEY = re.compile(r"\b[a-z]+[._][a-z_]+|\b(?:true|false|null)\b")


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        (say("It rests.\nWrite battery.strategy: day_ahead."), "It rests."),
        (say("\nAll advice."), ""),
        (
            say("{key} has no effect without grid.connected: false.", key="pv.dc_kw"),
            "‘PV size’ has no effect without ‘Grid: connected: no’.",
        ),
        (
            say("{metric} at {design}.", metric="npv", design="years = 12"),
            "‘Net present value’ at ‘Project life’ = 12.",
        ),
        (say("{name} is my_sheet.v2 in {zone}.", name="years", zone="Europe/Kyiv"), "years is my_sheet.v2 in Kyiv."),
    ],
)
def test_a_message_loses_its_advice_and_its_keys(text, plain):
    assert EN(text) == plain
    assert "\n" not in str(text) + EN.locale.text(text)


def test_no_ukrainian_message_or_note_of_a_preset_keeps_a_key():
    models = [PlainWords(UK.locale, kind) for kind in MODULES]
    left = set()
    for (context, _), forms in UK.locale.translations.items():
        words = re.sub(r"\{[^}]*\}|https?://\S+", "", forms[-1].partition("\n")[0])
        if context in (None, "preset") and KEY.search(words):
            left |= set.intersection(*(set(KEY.findall(plain.keyless(words))) for plain in models))
    assert left == {"metrics.parquet", "true"}  # The workbook's note, and how to give a row its page.


def test_nor_does_a_note_keep_a_plain_word_of_english():
    notes = (UK.locale.preset_text(read().about.note) for read in preset_shelf().values())
    assert [word for note in notes for word in re.findall(r"\b[a-z]{3,}", UK.keyless(note))] == []


def choices(annotation):
    if get_origin(annotation) is Literal:
        return {value for value in get_args(annotation) if isinstance(value, str)}
    return set().union(*map(choices, get_args(annotation)))


def test_every_choice_has_its_words():
    shapes, offered = [SCENARIO, *(SCENARIO.child("model").of({"kind": kind}) for kind in MODULES)], set()
    for shape in shapes:
        offered.update(*(choices(spec.annotation) for block in shape.classes for spec in block.model_fields.values()))
        shapes += [shape.entry] if shape.entry else shape.fields.values()
    assert len(offered) > 50 and offered - set(CHOICES) == set()


@pytest.fixture(scope="module")
def described():
    return {each.name: each.page for each in draft(CHECKOUT).scenarios if each.page}


def test_assumptions_have_labels_units_and_values_in_words(described):
    said = {
        each.key: f"{EN(each.label)} = {EN(each.words)}".replace("\xa0", " ")
        for each in described["lviv-house-sized"].assumptions
        if each.words
    }
    assert said["tariff.buy.price_per_kwh"] == "Retail price = 4.32 UAH/kWh; rising by 9% a year"
    assert said["tariff.sell.green.price_per_kwh"].endswith("= 0.119 EUR/kWh from 2026; fixed at the first year's")
    assert said["pv.mounting"].endswith("= on the roof")
    assert said["sizing.vary.pv.dc_kw"] == "PV size = from 0 kW to 20 kW, in steps of 2 kW"
    assert said["sizing.require.worst_unserved_hours.max"].endswith("= at most 48 h")
    assert said["risk.vary.tariff.buy.price_per_kwh.growth_rate.triangular"].endswith("from 3% to 15%, most likely 9%")
    assert "battery.capex_fixed" not in said


def test_a_preset_is_changed_by_a_new_value_or_an_addition_and_not_by_a_size(described):
    changed = described["lviv-house"].changed_presets
    assert changed["ukraine/retail-2024"] == ("tariff.buy.price_per_kwh",)
    assert changed["ukraine/outages-lviv-winter-2026"] == ("grid.outages.random.until_year",)
    assert not {"ukraine/pv-costs-2026", "ukraine/two-zones-2024", "ukraine/lviv-2026"} & set(changed)


def test_members_of_a_small_group_get_pages(tmp_path):
    sweep = "extends: base\ngroup: {0}\nsweep: {{model.capex: {{from: 1, to: {1}, step: 1}}}}\n"
    files = {
        "small": sweep.format("a", 3),
        "large": sweep.format("b", 25),
        "spared": sweep.format("c", 2) + "detail: false",
    }
    write_study(
        tmp_path, {"config/parts/base.yaml": OFF_GRID, **{f"config/scenarios/{n}.yaml": t for n, t in files.items()}}
    )
    assert [each.listed.sweep for each in draft(tmp_path).scenarios if each.page] == ["small"] * 3


@pytest.mark.slow
def test_the_shipped_pages_in_ukrainian_show_no_key_path_or_decimal_point(tmp_path):
    wattworth("init", tmp_path)
    wattworth("run", write_study(tmp_path, {"config/config.yaml": "language: uk"}))
    # The scenarios' own names for their appliances and plants are shown as typed.
    own = {"air_conditioner", "lights_and_kitchen", "water_heater", "heat_pump", "peak_boiler", "pellet_boiler"}
    for page in tmp_path.glob("results/scenarios/*/report.html"):
        markup = page.read_text(encoding="utf-8").partition("<main")[2].partition('<details id="keys"')[0]
        text = re.sub(r"\S+[kM]W_[\d.]+", "", html.unescape(re.sub(r"<[^>]+>", " ", markup)))
        assert set(re.findall(rf"{KEY.pattern}|\d\.\d|\b[a-z]+/[a-z]+", text)) - own == set(), page
