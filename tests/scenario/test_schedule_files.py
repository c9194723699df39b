"""A schedule's file may state its own unit."""

import pytest

from support.analysis_cases import HUT, hut_npv, planned, refusal, studied
from wattworth.equipment.inverter import InverterSettings
from wattworth.load.heating_settings import HeatSource
from wattworth.scenario.study_files import StudyFiles


def priced(folder, table, **options):
    (folder / "prices.csv").write_text(table, encoding="utf-8")
    return {"model": {"retail_price_per_kwh": {"file": "prices.csv", **options}}}


@pytest.mark.parametrize(
    "table",
    [
        "year,Price incl. 20% VAT\n2024,6\n",
        "рік;Тариф з ПДВ 20 %, грн/кВт·год\n2024;6\n",
        "year,UAH/MWh\n2024,6000\n",
        "year,price\n,UAH/MWh\n2024,6000\n",
        "рік,коп./кВт·год\n2024,600\n",
        "year,Price (EUR/kWh)\n2024,0.12\n",
        "year,price\n2024,€0.12\n",
        "year,price_eur\n2024,0.12\n",
        "year;Euro-linked tariff, UAH/kWh\n2024;6\n",
        "year;Retail above 2 MWh a month, UAH/kWh\n2024;6\n",
        "year;Price (EUR) incl. VAT\n2024;0.12\n",
        "year;price_eur_2024\n2024;0.12\n",
        "year;Price (€, net)\n2024;0.12\n",
        "year;Ціна, євро\n2024;0.12\n",
        "year;Price in euro\n2024;0.12\n",
        "year;price\n;euro\n2024;0.12\n",
        "year;Price (EUR) at 50 UAH/EUR\n2024;0.12\n",
        "year;eurocents/kWh\n2024;12\n",
        "year;USD-linked tariff, UAH\n2024;6\n",
        "year;Above 2 000 kWh, UAH/kWh\n2024;6\n",
        "рік;грн за тис. кВт·год\n2024;6000\n",
        "year;Tariff C, UAH\n2024;6\n",
        "year;c€/kWh\n2024;12\n",
        "year;Euro cents per kWh\n2024;12\n",
        "year;Price (Euro, net)\n2024;0.12\n",
        "year;Flat rate, EUR\n2024;0.12\n",
        "year;Petrol 95 RON\n2024;6\n",
        "year;Price (UAH) for 2500 kWh a year\n2024;6\n",
        "year;UAH/1000 kWh\n2024;6000\n",
        "year;EUR per 100 kWh\n2024;12\n",
        "year;price_uah_p50_mwh\n2024;6000\n",
        "year;Price (net)\n2024;6\n",
        "year;Tariff (day)\n2024;6\n",
        "year;Price (w/o VAT)\n2024;6\n",
        "year;Top tariff (Lviv)\n2024;6\n",
        "year;price_all\n2024;6\n",
        "year;GEL battery (UAH)\n2024;6\n",
        "year;UAH/Wh\n2024;0.006\n",
        "year,price,currency\n2024,0.12,EUR\n",
        "year,price,currency,unit\n2024,120,EUR,EUR/MWh\n",
        "year,price (EUR),unit\n2024,120,EUR/MWh\n",
        "year,price,unit,currency\n2024,0.12,kWh,EUR\n",
        "year,price,unit\n2024,600,ct/kWh\n",
        "Prices in ct/kWh\nyear,price\n2024,600\n",
        "рік;Тариф у гривнях\n2024;6\n",
        "рік;Вартість кронштейнів (Копенгаген)\n2024;6\n",
        "year,price,unit\n2024,120,EUR/MWh\n",
        "Prices in EUR per kWh\nyear,price\n2024,0.12\n",
        "Converted from the list of the EUR market\nyear,price\n2024,6\n",
        "рік;Ціна (євроцентів/кВт·год)\n2024;12\n",
        "year;EURct/kWh\n2024;12\n",
        "year;Price (EUR/MWhe)\n2024;120\n",
        "year;O&M (€)\n2024;0.12\n",
        "year;Cost € p/a\n2024;0.12\n",
        "year;Feed-in rate EUR\n2024;0.12\n",
        "year;price_uah_2024_mwh\n2024;6000\n",
        "рік;Ціна 1 МВт·год, грн\n2024;6000\n",
        "рік;грн за 1 МВт·год\n2024;6000\n",
    ],
)
def test_every_unit_gives_six_hryvnias_a_kwh(tmp_path, table):
    answer = studied(HUT, tmp_path, exchange_rates={"EUR": 50}, **priced(tmp_path, table))
    assert answer.metrics["npv"] == pytest.approx(hut_npv(price=6))


@pytest.mark.parametrize(
    ("table", "column"),
    [
        ("year,capex,currency,tariff,currency\n2024,900,USD,6,UAH\n", "tariff"),
        ("Retail in UAH/kWh and wholesale in UAH/MWh\nyear,retail,wholesale\n2024,6,5200\n", "retail"),
        ("year,price per kWh,wholesale,unit\n2024,6,5200,UAH/MWh\n", "price per kWh"),
        ("year,gas,unit,power,unit\n2024,50,EUR/MWh,0.12,EUR/kWh\n", "power"),
    ],
)
def test_a_column_does_not_take_its_neighbour_s_unit(tmp_path, table, column):
    answer = studied(HUT, tmp_path, exchange_rates={"EUR": 50}, **priced(tmp_path, table, column=column))
    assert answer.metrics["npv"] == pytest.approx(hut_npv(price=6))


@pytest.mark.parametrize(("price", "scale"), [(6000, 0.001), (5000, 0.0012), (5000, 1.2)])
def test_a_unit_in_its_own_column_is_converted_once(tmp_path, price, scale):
    answer = studied(HUT, tmp_path, **priced(tmp_path, f"year,price,unit\n2024,{price},UAH/MWh\n", scale=scale))
    assert answer.metrics["npv"] == pytest.approx(hut_npv(price=6))


@pytest.mark.parametrize(
    ("table", "options", "words"),
    [
        ("year,EUR/kWh\n2024,0.12\n", {}, "exchange_rates has no EUR"),
        ("year,UAH/kWh\n2024,6\n", {"currency": "EUR"}, "is in UAH, but currency is EUR"),
        ("year;Тариф Євро\n2024;6\n", {}, "Give currency beside file"),
        ("year;USD-linked tariff\n2024;6\n", {}, "Give currency beside file"),
        ("year;Tariff (EUR linked)\n2024;6\n", {}, "Give currency beside file"),
        ("year;Тариф за курсом EUR на дату\n2024;6\n", {}, "Give currency beside file"),
        ("year;AUD $/kWh\n2024;6\n", {}, "exchange_rates has no AUD"),
        ("year;Price (€k)\n2024;6\n", {}, "Give scale beside file"),
        ("year;Price (UAH) for 2 MWh a year\n2024;6\n", {}, "Give scale beside file"),
        ("year;With CO2 at 80 UAH/t, UAH/MWh\n2024;6\n", {}, "Leave one unit in the header"),
        ("year;Price in UAH or EUR\n2024;6\n", {}, "Give currency beside file"),
        ("year,UAH/MWh\n2024,6000\n", {"scale": 0.0012}, "already converted"),
        ("year,Price (lei/kWh)\n2024,6\n", {"scale": 1.2}, '"lei/kWh", which is not understood'),
        ("year,Price (T€)\n2024,6\n", {"currency": "EUR"}, "Give scale beside file"),
        ("year,Price (bn)\n2024,6\n", {"currency": "UAH"}, "Give scale beside file"),
        ("year,Price (kEUR)\n2024,6\n", {"scale": 1000}, "exchange_rates has no EUR"),
        ("рік;Ціна в копійках\n2024;600\n", {}, "Give scale beside file"),
        ("рік;Ціна (євроценти)\n2024;12\n", {"currency": "EUR"}, "Give scale beside file"),
        ("рік;Тариф, у.о.\n2024;6\n", {}, "Give currency beside file"),
        ("рік;Тариф в злотих\n2024;6\n", {}, "exchange_rates has no PLN"),
        ("year,buy,sell,currency\n2024,1,2,EUR\n", {"column": "buy"}, "may or may not be of buy"),
        ("year,price,currency\n2024,1,EUR\n2025,50,UAH\n", {}, "mixes EUR and UAH"),
        ("year,Price (Kč)\n2024,6\n", {}, "Give currency beside file"),
        ("year,Price (xyz)\n2024,6\n", {}, "Give currency beside file"),
        ("year,price_try\n2024,6\n", {}, "exchange_rates has no TRY"),
        ("year,price\n2024,6 CNY\n", {}, "exchange_rates has no CNY"),
        ("year,price\n2024,+5%\n", {}, "line 2. price is '+5%', but it must be an amount"),
        ("year,Price change (%)\n2024,5\n", {"scale": 1}, "of money and not percent"),
        ("year,UAH/kW\n2024,6\n", {"scale": 2}, "per another amount than the key takes"),
        ("year,UAH/month\n2024,6\n", {}, "per another amount than the key takes"),
        ("year,price\n2024,6\n", {"unit": "kEUR"}, "The unit kEUR is not known"),
        ("year,UAH/kWh\n2024,6\n", {"unit": "EUR/kWh"}, "is in UAH, but currency is EUR"),
    ],
)
def test_a_unit_that_disagrees_with_the_settings_is_refused(tmp_path, table, options, words):
    assert words in refusal(HUT, tmp_path, **priced(tmp_path, table, **options))


@pytest.mark.parametrize("header", ["$/kWh", "Euro 95", "Tariff indexed to EUR", "Price at NBU USD rate"])
def test_a_stated_currency_settles_what_the_header_leaves_open(tmp_path, header):
    changes = priced(tmp_path, f"year,{header}\n2024,6\n", currency="CAD")
    assert studied(HUT, tmp_path, currency="CAD", **changes).metrics["npv"] == pytest.approx(hut_npv(price=6))


@pytest.mark.parametrize(
    ("header", "cell", "scale"),
    [
        ("Ціна, тис. грн", 0.006, 1000),
        ("Price (kUAH)", 0.006, 1000),
        ("Price, UAH '000", 0.006, 1000),
        ("Price in millions", 0.000006, 1e6),
        ("тис. грн/МВт·год", 6, 1000),
        ("Price (1000 UAH)", 0.006, 1000),
        ("Ціна, т.грн", 0.006, 1000),
        ("Ціна за кВт·год, коп.", 600, 0.01),
        ("Unit rate (p)", 600, 0.01),
        ("Price UAH p/MWh", 6000, 1),
        ("UAH per 1,000 m3", 6000, 0.001),
        ("грн за тис. м³", 6000, 0.001),
        ("UAH/100 l", 600, 0.01),
        ("p/litre", 600, 0.01),
        ("Ціна, коп.", 600, 0.01),
        ("Tariff for a thousand homes", 6, 1),
    ],
)
def test_thousands_and_small_coins_need_a_scale(tmp_path, header, cell, scale):
    table = f"year;{header}\n2024;{cell:f}\n"
    assert "Give scale beside file" in refusal(HUT, tmp_path, **priced(tmp_path, table))
    answer = studied(HUT, tmp_path, **priced(tmp_path, table, scale=scale))
    assert answer.metrics["npv"] == pytest.approx(hut_npv(price=6))


def test_an_exchange_rate_per_hundred_needs_a_scale(tmp_path):
    (tmp_path / "eur.csv").write_text("year,UAH per 100 EUR\n2024,5100\n")
    assert "Give scale beside file" in refusal(HUT, tmp_path, exchange_rates={"EUR": {"file": "eur.csv"}})


def rated(folder, header):
    (folder / "rates.csv").write_text(f"year,{header}\n2024,0.5\n", encoding="utf-8")
    return {"discount_rate": {"file": "rates.csv"}}


@pytest.mark.parametrize(
    ("header", "rate"),
    [
        ("EUR rate (%)", 0.005),
        ("WACC (70% debt)", 0.5),
        ("Rate at 5 % inflation (%)", 0.005),
        ("CPI 2024 % y/y", 0.005),
        ("rate_pct", 0.005),
        ("rate_pct_2024", 0.005),
        ("Відсоткова ставка", 0.5),
        ("Ставка у відсотках", 0.005),
        ("Rate (percent)", 0.005),
        ("WACC at 70 percent debt", 0.5),
    ],
)
def test_a_percent_sign_is_a_unit_unless_it_follows_a_figure(tmp_path, header, rate):
    assert planned(HUT, tmp_path, **rated(tmp_path, header)).discount_rate.value == ((2024, rate),)


@pytest.mark.parametrize("header", ["Scenario 1 %", "Scenario 1 % p.a."])
def test_a_figure_and_a_percent_sign_may_be_either(tmp_path, header):
    assert "leaves open whether its values are in percent" in refusal(HUT, tmp_path, **rated(tmp_path, header))


def test_an_exchange_rate_is_never_in_percent(tmp_path):
    (tmp_path / "eur.csv").write_text("year,EUR with the bank's %\n2024,51\n")
    assert planned(HUT, tmp_path, exchange_rates={"EUR": {"file": "eur.csv"}}).exchange_rates["EUR"].value == (
        (2024, 51),
    )


@pytest.mark.parametrize("unit_mj", [3.6, 34, 3600])
@pytest.mark.parametrize(("header", "price"), [("UAH/MWh", 900), ("UAH/kWh", 0.9), ("коп/кВт·год", 90)])
def test_a_fuels_price_per_energy_holds_whatever_unit_the_fuel_is_sold_in(tmp_path, header, price, unit_mj):
    (tmp_path / "gas.csv").write_text(f"year,Gas ({header})\n2024,{price}\n", encoding="utf-8")
    boiler = {"kind": "boiler", "capacity_kw": 5, "full_load_hours": 2000, "efficiency": 1}
    boiler |= {"fuel_price_per_unit": {"file": "gas.csv"}, "calorific_value_mj_per_unit": unit_mj}
    answer = studied(HUT, tmp_path, years=1, model={"kind": "cumulative_cost", "plants": {"gas": boiler}})
    assert answer.metrics["cumulative_cost"] == pytest.approx(10 * 900 / 1.1)


def house_boiler(folder, header, **options):
    (folder / "gas.csv").write_text(f"year;{header}\n2024;2\n", encoding="utf-8")
    written = {"kind": "boiler", "fuel_price_per_unit": {"file": "gas.csv", **options}}
    return HeatSource.model_validate(written, context=StudyFiles(folder))


@pytest.mark.parametrize(
    ("header", "per_m3"),
    [
        ("UAH/kWh", 2 * 34 / 3.6),
        ("Gas (34 MJ/m3), UAH/kWh", 2 * 34 / 3.6),
        ("Газ (10,64 кВт·год/м3), грн/кВт·год", 2 * 34 / 3.6),
        ("грн за 1000 кВт·год", 2 * 34 / 3600),
        ("UAH/m3", 2),
        ("Gas, UAH (10.1 kWh in each)", 2),
        ("Gas, UAH/m3 (10.55 kWh/m3)", 2),
        ("Ціна газу, грн/м3 (10,64 кВт·год/м3)", 2),
    ],
)
def test_a_house_boilers_price_is_per_cubic_metre_of_gas_by_default(tmp_path, header, per_m3):
    assert house_boiler(tmp_path, header).fuel_price_per_unit.value == ((2024, pytest.approx(per_m3)),)


def test_a_fuels_header_that_could_price_either_amount_is_refused(tmp_path):
    with pytest.raises(ValueError, match="Leave one unit in the header"):
        house_boiler(tmp_path, "UAH/m3 (or 0.2 UAH/kWh)")


@pytest.mark.parametrize(("header", "scale"), [("UAH/kWh", 10.55), ("UAH/MWh", 0.009444)])
def test_a_scale_does_not_apply_the_calorific_value_twice(tmp_path, header, scale):
    assert house_boiler(tmp_path, header, scale=1.5).fuel_price_per_unit.scale == 1.5
    with pytest.raises(ValueError, match="already converted"):
        house_boiler(tmp_path, header, scale=scale)


def test_a_study_cannot_vary_the_calorific_value_of_a_fuel_priced_by_energy(tmp_path):
    boiler = {"kind": "boiler", "capacity_kw": 5, "full_load_hours": 2000, "efficiency": 1}
    boiler |= {"fuel_price_per_unit": {"file": "gas.csv"}, "calorific_value_mj_per_unit": 34}
    changes = {"model": {"kind": "cumulative_cost", "plants": {"gas": boiler}}}
    changes["sensitivity"] = {"model.plants.gas.calorific_value_mj_per_unit": [30, 38]}
    (tmp_path / "gas.csv").write_text("year,UAH/m3\n2024,9\n")
    assert planned(HUT, tmp_path, **changes).sensitivity
    (tmp_path / "gas.csv").write_text("year,UAH/MWh\n2024,900\n")
    assert "its file prices by energy" in refusal(HUT, tmp_path, **changes)


@pytest.mark.parametrize(
    ("header", "options", "per_kw", "currency"),
    [
        ("Capex (UAH/W)", {}, 17_000, "UAH"),
        ("Capex ($/Wp)", {}, 17_000, "USD"),
        ("Capex (CNY/kWp)", {}, 17, "CNY"),
        ("capex_eur_per_mw", {}, 0.017, "EUR"),
        ("Capex of a 1 MW plant, UAH", {}, 17, "UAH"),
        ("Capex (UAH/W)", {"scale": 1.2}, 20_400, "UAH"),
        ("Capex (UAH/W)", {"scale": 1000}, 17_000, "UAH"),
        ("Capex (UAH/W)", {"scale": 1200}, 20_400, "UAH"),
        ("Capex (UAH/MW)", {"scale": 0.001}, 0.017, "UAH"),
        ("млн грн/МВт", {"scale": 1000}, 17_000, "UAH"),
        ("Capex (lei/W)", {"currency": "RON"}, 17_000, "RON"),
        ("Capex (lei/W)", {"unit": "RON"}, 17_000, "RON"),
        ("Capex (T€/MW)", {"unit": "EUR/kW"}, 17, "EUR"),
        ("Capex", {"unit": "EUR/W"}, 17_000, "EUR"),
    ],
)
def test_a_cost_per_watt_or_megawatt_becomes_one_per_kilowatt(tmp_path, header, options, per_kw, currency):
    (tmp_path / "cost.csv").write_text(f"year;{header}\n2024;17\n", encoding="utf-8")
    written = {"rated_kw": 2, "capex_per_kw": {"file": "cost.csv", **options}}
    cost = InverterSettings.model_validate(written, context=StudyFiles(tmp_path)).capex_per_kw
    assert (cost.value[0][1] * cost.scale, cost.currency) == (pytest.approx(per_kw), currency)


@pytest.mark.parametrize(("key", "header"), [("capex_per_kw", "UAH/kWh"), ("capex_fixed", "UAH/kW")])
def test_a_cost_of_another_thing_than_the_key_names_is_refused(tmp_path, key, header):
    (tmp_path / "cost.csv").write_text(f"year;{header}\n2024;17\n")
    with pytest.raises(ValueError, match="per another amount"):
        InverterSettings.model_validate({"rated_kw": 2, key: {"file": "cost.csv"}}, context=StudyFiles(tmp_path))


def test_a_stated_unit_settles_a_rate(tmp_path):
    changes = {"discount_rate": rated(tmp_path, "Scenario 1 %")["discount_rate"] | {"unit": "percent"}}
    assert planned(HUT, tmp_path, **changes).discount_rate.value == ((2024, 0.005),)


def test_a_percentage_is_no_exchange_rate(tmp_path):
    (tmp_path / "eur.csv").write_text("year,EUR\n2024,5%\n")
    assert "must be an amount" in refusal(HUT, tmp_path, exchange_rates={"EUR": {"file": "eur.csv"}})
