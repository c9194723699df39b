"""What the fields say is what the answer rests on, in whatever order things were chosen."""

import re

import pytest

import wattworth
from support.running_app import BILLS, SITE_FILE
from support.studies_on_disk import cloudy_year

OFFER = "house-offer-1"


@pytest.mark.parametrize("order", [1, -1])
def test_the_lower_price_grows_like_the_other(tab, order):
    tab.add_house("panels")
    for entry in [{"heating-price": "true"}, {"tariff.buy.price_per_kwh.growth_rate": "3"}][::order]:
        tab.enter("(site)", entry)
    buy = tab.values(SITE_FILE)["tariff"]["buy"]
    assert buy["tiers"][0]["price_per_kwh"] == {"value": 2.64, "currency": "UAH", "growth_rate": "3%"}
    assert "growth of the lower price" not in tab.open("site")
    for entry in ({"heating-price": "false"}, {"tariff.buy.price_per_kwh.growth_rate": "5"}, {"heating-price": "true"}):
        tab.enter("(site)", entry)
    assert tab.shown("(site):tariff.buy.tiers.0.price_per_kwh.growth_rate") == "3"


def test_a_firms_network_charge_grows_like_its_energy(tab):
    tab.add_house()
    tab.enter("(site)", {"owner": "firm", "tariff.buy.price_table.growth_rate": "2"})
    tab.enter("(site)", {"buying": "class-1"})
    buy = tab.values(SITE_FILE)["tariff"]["buy"]
    assert buy["price_table"] == {"growth_rate": "2%"} and buy["network_price_per_kwh"]["growth_rate"] == "2%"


def test_bills_beside_existing_panels_must_say_what_they_are(tab):
    tab.add_house("backup")
    tab.open("site")
    tab.enter("(site)", {"outages": "none", "selling-household": "none", "pv": "true", "pv.arrays.existing.dc_kw": 10})
    assert tab.fault("(site):load.measures") == "Fill this in." and "pv" not in tab.values(SITE_FILE)
    tab.enter("(site)", {"load.measures": "imports"})
    metrics = wattworth.Study(tab.root).appraise(OFFER).metrics
    assert metrics["baseline_bill"] == pytest.approx(sum(BILLS) * 4.32, rel=1e-3) and metrics["load_kwh"] > 1.3 * sum(
        BILLS
    )
    assert "counts twice" not in tab.words and "has no outages" not in tab.words
    tab.enter("(site)", {"load.measures": "consumption"})
    assert f"Used in a year {sum(BILLS):,} kWh" in tab.words and "counts twice" not in tab.words
    assert "Check that it takes so many" in tab.open("offers")


def test_a_household_does_not_keep_a_firms_week(tab):
    tab.add_house()
    before = tab.values(SITE_FILE)
    for entry in ({"owner": "firm"}, {"load-source": "file"}, {"owner": "household"}, {"load-source": "bills"}):
        tab.enter("(site)", entry)
    after = tab.values(SITE_FILE)
    assert sorted(after["extends"]) == sorted(before["extends"]) and after | {"extends": []} == before | {"extends": []}


@pytest.mark.parametrize("loan", ["state", "energy-loan-three-years-2026"])
def test_a_loan_does_not_pass_to_another_kind_of_owner(tab, loan):
    tab.add_house("panels")
    tab.enter(OFFER, {"offer.price": 1_000_000, "loan": loan, "model.loan.interest_rate": 10})
    assert (
        "You pay at the start after any loan and grant 520,000 UAH" in tab.words and 'placeholder="480000"' in tab.page
    )
    tab.enter("(site)", {"owner": "firm"})
    assert "another kind of owner" in tab.open("site") and "tax" not in tab.values(SITE_FILE)["model"]
    assert "not complete" in tab.press("make") and "Out of date" in tab.open("offers")
    tab.enter(OFFER, {"loan": "none"})
    tab.enter(OFFER, {"firm-loan": "energy-loan-three-years-2026"})
    assert "after any loan and grant 0 UAH" in tab.words and "Price without VAT, UAH" in tab.words


@pytest.mark.parametrize("rate", ["0,1809", "8,9 грн"])
def test_new_panels_do_not_get_the_old_ones_green_tariff(tab, rate):
    tab.add_house("backup")
    tab.enter("(site)", {"pv": "true", "pv.arrays.existing.dc_kw": 3, "load.measures": "imports"})
    tab.enter("(site)", {"tariff.sell.green.price_per_kwh": rate})
    assert "green" in tab.values(SITE_FILE)["tariff"]["sell"]
    assert "would not get the old ones' green tariff" in tab.press("add-offer", "panels")
    tab.press("search")
    assert 'data-value="0.0 2.0"' in tab.page and 'data-value="2.0 2.0"' not in tab.page
    tab.enter(OFFER, {"pv": "true"})
    assert "would not get" in tab.fault(f"{OFFER}:pv") and "pv" not in tab.offer(1)
    tab.enter("(site)", {"tariff.sell.green.price_per_kwh": ""})
    assert "pv" in tab.offer(1)


def test_the_rate_of_panels_that_are_gone_is_pointed_out(tab):
    tab.add_house()
    rate = {"tariff.sell.green.price_per_kwh": "0,18"}
    tab.enter("(site)", {"pv": "true", "pv.arrays.existing.dc_kw": 3, "load.measures": "imports"} | rate)
    assert "more than new panels get" not in tab.words
    tab.enter("(site)", {"pv": "false"})
    assert "more than new panels get" in tab.words and re.search(r'<details class="more"[^>]* open>', tab.page)


@pytest.mark.parametrize("answer", [True, False])
def test_existing_panels_leave_the_answer_on_outages_as_it_was(tab, answer):
    tab.add_house()
    tab.enter("(site)", {"load.measured_under_outages": str(answer).lower()})
    tab.enter("(site)", {"pv": "true", "pv.arrays.existing.dc_kw": 3})
    assert tab.fault("(site):load.measures") == "Fill this in."
    tab.enter("(site)", {"load.measures": "imports"})
    tab.enter("(site)", {"pv": "false"})
    assert tab.values(SITE_FILE)["load"]["measured_under_outages"] is answer


def test_a_firms_week_comes_back_with_its_bills(tab):
    tab.add_house()
    tab.enter("(site)", {"load-source": "file", "owner": "firm"})
    tab.enter("(site)", {"load-source": "bills"})
    assert (
        tab.values(SITE_FILE)["load"]["weekend_fraction"] == "50%" and tab.shown("(site):load.daily_shape") == "daytime"
    )


def test_only_a_confirmation_makes_line_items_hold_for_other_sizes(tab):
    tab.add_house("panels")
    tab.enter(OFFER, {"pricing": "items", "offer.items.item-1.label": "Kit", "offer.items.item-1.unit_price": 300_000})
    tab.enter(OFFER, {"pv.arrays.roof-1.dc_kw": 12})
    tab.enter(
        OFFER, {"offer.items.item-2:add": "", "offer.items.item-2.label": "Cable", "offer.items.item-2.unit_price": 500}
    )
    assert "The price was given for other sizes" in tab.words
    tab.press("price-holds", OFFER)
    assert "The price was given for other sizes" not in tab.words


def test_an_edit_to_a_part_that_an_offer_extends_is_noticed(tab):
    tab.add_house("panels")
    (part := tab.root / "config/parts/mine.yaml").write_text("pv: {losses_fraction: 10%}")
    path = tab.root / f"config/scenarios/{OFFER}.yaml"
    path.write_text(path.read_text().replace("pv-costs-2026]", "pv-costs-2026, mine]"))
    assert "losses 10%" in tab.open()
    part.write_text("pv: {losses_fraction: 40%}")
    assert tab.post("/clients/house/save")["stamp"] != tab.stamp
    gain = wattworth.Study(tab.root).appraise(OFFER).metrics["discounted_net_savings"]
    assert "losses 40%" in tab.open() and f"{abs(gain):,.0f} UAH" in tab.words


def test_offers_on_different_baselines_are_not_ranked_or_proposed(tab):
    tab.add_house("panels", "panels")
    with (tab.root / f"config/scenarios/{OFFER}.yaml").open("a") as file:
        file.write("discount_rate: 5%\n")
    assert "they differ in discount_rate" in tab.open()
    assert "Best by the figures" not in tab.words and "Choose ‘" not in tab.words
    tab.enter("(firm)", {"firm.name": "Sun"})
    assert tab.press("make") == "These offers cannot be compared." and not (tab.root / "config/proposals").exists()


def test_weather_that_an_offer_cannot_use_waits(tab):
    tab.add_house("panels")
    tab.open("site")
    tab.enter("(site)", {"weather-source": "file"})
    tab.upload("(site):weather.file", "air.csv", cloudy_year().replace("cloud_fraction", "other").encode())
    assert "This does not fit the offer ‘Panels’" in tab.words and "climate" in tab.values(SITE_FILE)["weather"]


def test_likely_slips_are_pointed_out(tab):
    tab.add_house("panels")
    tab.enter(OFFER, {"offer.price": "4400", "loan": "bank", "model.loan.interest_rate": "0,18"})
    assert "Check it, and its currency" in tab.words and "This is 0.18%. For 18%, write that." in tab.words
    tab.enter(OFFER, {"offer.price": "4400 доларів", "model.loan.interest_rate": "18"})
    assert "Price 184,800 UAH" in tab.words and "Check it" not in tab.words and "write that" not in tab.words
    tab.enter("(site)", {"load.monthly_kwh.0": "1.250", "tariff.buy.price_per_kwh": "432"})
    assert "Jan: Write 1250 or 1.25." in tab.open("site") and "far above the usual 4.32" in tab.words


def test_a_button_leaves_its_own_page_up_to_date(tab):
    tab.add_house("panels")
    tab.stamp = tab.post("/clients/house/press", action="add-offer", value="backup", stamp=tab.stamp)["stamp"]
    assert tab.type(OFFER, {"pv.arrays.roof-2:add": ""}) == ""
