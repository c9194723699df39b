"""The screens' figures, against hand calculation and against the library on the files that were written."""

import html
import re
from pathlib import Path

import pandas as pd
import pytest

import wattworth
from support.running_app import BILLS, SITE_FILE, Tab, words_of
from support.studies_on_disk import cloudy_year
from support.weather_files import SITE
from wattworth.pipeline.planning.status import check

OFFER = "house-offer-1"
NO_OUTAGES = {"outages": "none"}
YEAR = sum(BILLS)


def metrics_of(tab, number=1):
    return wattworth.Study(tab.root).appraise(f"house-offer-{number}").metrics


@pytest.mark.parametrize(
    ("entries", "kwh", "bill"),
    [
        ({}, YEAR, YEAR * 4.32),
        ({"tariff.buy.price_per_kwh": "5,1"}, YEAR, YEAR * 5.1),
        ({"wanted": "appliances"}, YEAR, YEAR * 4.32),
        ({"load.flexible.water_heater": "true"}, YEAR + 5 * 365, (YEAR + 5 * 365) * 4.32),
        ({"heating-price": "true"}, YEAR, sum(BILLS[4:9]) * 4.32 + (YEAR - sum(BILLS[4:9])) * 2.64),
        (
            {"zones": "two", "load.monthly_night_kwh": "true", "wanted": "appliances"}
            | {f"load.monthly_night_kwh.{month}": 100 for month in range(12)},
            YEAR,
            (YEAR - 1200 / 2) * 4.32,
        ),
        ({"owner": "firm", "buying": "fixed", "tariff.buy.price_per_kwh": "10"}, YEAR, YEAR * 10 * 1.2),
    ],
)
def test_the_bill_with_nothing_built(tab, entries, kwh, bill):
    tab.add_house()
    tab.enter("(site)", NO_OUTAGES | {"start_year": 2027} | entries)
    assert f"Used in a year {kwh:,} kWh Electricity bill in the first year {bill:,.0f} UAH" in tab.words
    assert "count twice" not in tab.words and "Out of date" not in tab.words


def options_of(page):
    for name, body in re.findall(r'<select [^>]*name="([^"]*)"[^>]*>(.*?)</select>', page):
        yield from ((html.unescape(name), value) for value in re.findall(r'value="([^"]*)"', body))
    for name in re.findall(r'type="checkbox" [^>]*name="([^"]*)"', page):
        yield from ((html.unescape(name), value) for value in ("false", "true"))
    yield from ((html.unescape(name), "") for name in re.findall(r'class="add" [^>]*name="([^"]*)"', page))


BLANKS = {"measures": "imports"}
BLANKS |= {"annual_kwh": 4000, "price_per_kwh": 9, "dc_kw": 2, "interest_rate": 20, "label": "x", "unit_price": 90000}


@pytest.mark.parametrize("owner", ["household", "firm"])
@pytest.mark.parametrize("screen", ["site", "offers"])
def test_every_choice_gives_files_that_run(tab, owner, screen):
    tab.add_house("hybrid")
    tab.enter("(site)", {"owner": owner})
    tab.open(screen)
    tried = {("(site):owner", each) for each in ("household", "firm")}
    tried |= {("(site):weather-source", "download"), ("(site):weather-source", "file"), ("(site):load-source", "file")}
    tried |= {(f"{OFFER}:battery.charge_in_cheap_hours", "true"), (f"{OFFER}:pv.arrays.roof-3:add", "")}
    tried |= {(f"{OFFER}:offer.items.item-3:add", ""), (f"{OFFER}:battery", "false"), (f"{OFFER}:pv", "false")}
    while choice := next((each for each in options_of(tab.page) if each not in tried), None):
        tried.add(choice)
        file, _, key = choice[0].partition(":")
        tab.enter(file, {key: choice[1]})
        blank = re.findall(r'class="field \w+ needed".*?name="[^:]*:([^"]*)"', tab.page, re.DOTALL)
        tab.enter(file, {key: BLANKS.get(key.rpartition(".")[2], 90) for key in blank})
        assert "Out of date" not in tab.words and 'class="fault' not in tab.page, choice
        assert "As written in the file" not in tab.words
    assert len(tried) > 20
    assert f"{abs(metrics_of(tab)['discounted_net_savings']):,.0f} UAH" in tab.open("offers")


def test_a_new_offer_ages_wears_out_and_draws_standby_in_plain_sight(tab):
    tab.add_house("hybrid")
    for default in ("PV degradation 0.5%", "battery fade 2%", "life 15 years", "life 12 years", "standby draw 0.03 kW"):
        assert default in tab.words
    years = wattworth.Study(tab.root).appraise(OFFER).tables["yearly"]
    assert years.index[years["replacement"] < 0].tolist() == [12, 15]


def test_a_loan_and_a_price_in_dollars(tab):
    tab.add_house("panels")
    tab.enter(OFFER, {"offer.price": "$5000", "loan": "bank", "model.loan.interest_rate": "12"})
    instalment = 0.7 * 5000 * 42 * 0.01 / (1 - 1.01**-60)
    assert "Price 210,000 UAH" in tab.words and f"per month {instalment:,.0f} UAH" in tab.words


def test_a_price_is_for_its_sizes(tab):
    tab.add_house("panels")
    warning, size = "The price was given for other sizes", "pv.arrays.roof-1.dc_kw"
    tab.enter(OFFER, {size: 8})
    assert "This is at typical prices" in tab.words and warning not in tab.words
    tab.enter(OFFER, {"offer.price": 150000})
    for entry, is_warned in [
        ({size: 12}, True),
        ({size: 8}, False),
        ({size: 9}, True),
        ({"offer.price": 160000}, False),
    ]:
        tab.enter(OFFER, entry)
        assert (warning in tab.words) == is_warned
    tab.enter(OFFER, {"battery": "true"})
    assert "have changed since its price was given" in tab.open("proposal")
    for there, back in [
        ({"pricing": "items"}, {"pricing": "turnkey"}),
        ({"offer.price": "160000x"}, {"offer.price": 160000}),
    ]:
        tab.enter(OFFER, there)
        tab.enter(OFFER, back)
        assert warning in tab.open("offers")
    tab.press("price-holds", OFFER)
    assert warning not in tab.words and "have changed" not in tab.open("proposal")


def test_a_fault_of_the_library_stands_at_its_field_in_the_pages_language(tab):
    tab.add_house("hybrid")
    tab.post("/press", action="language", value="uk")
    tab.enter(OFFER, {"inverter.standby_kw": 30})
    assert tab.fault(f"{OFFER}:inverter.standby_kw").endswith("Якщо це вати, введіть 0,03.")
    tab.enter(OFFER, {"inverter.standby_kw": 0.03, "pv.arrays.roof-1.dc_kw": 35})
    assert "допускає 30 кВт, а станція має 35 кВт" in tab.words
    tab.open("site")
    tab.enter("(site)", {"site.latitude_deg": "10"})
    assert tab.fault("(site):weather-source").startswith("Вбудований клімат є лише для України.")


def cells_of(page):
    found = re.findall(r'data-press="take-cell" data-value="([^"]*)" class="([^"]*)"[^>]*>(.*?)</button>', page)
    return {
        sizes: (
            kind.split(),
            [int(n.replace(",", "")) for n in re.findall(r"-?\d[\d,]*", words_of(body).replace("−", "-"))[:3]],
        )
        for sizes, kind, body in found
    }


def test_the_best_size_keeps_its_limits_and_any_cell_becomes_the_offer_that_it_showed(tab):
    tab.add_house("hybrid")
    tab.enter(OFFER, {"pv.arrays.roof-2:add": "", "pv.arrays.roof-2.dc_kw": 5, "pv.arrays.roof-2.azimuth_deg": 90})
    tab.enter(OFFER, {"offer.price": 1, "loan": "energy-loan-one-year-2026"})
    tab.enter("(search)", {"offer": OFFER, "budget": "300 000", "dark_hours": 20, "pv_kw": 12, "battery_kwh": 10})
    tab.press("search")
    cells = cells_of(tab.page)
    fitting = {sizes: figures for sizes, (kind, figures) in cells.items() if "misses" not in kind}
    assert 0 < len(fitting) < len(cells) and all(price <= 300_000 and dark <= 20 for _, price, dark in fitting.values())
    [best] = (sizes for sizes, (kind, _) in cells.items() if "best" in kind)
    assert fitting[best] == max(fitting.values())
    for number, sizes in enumerate((best, "6.0 0.0", "0.0 3.0"), 2):
        assert tab.press("take-cell", sizes) == ""
        metrics = metrics_of(tab, number)
        assert [round(metrics[name]) for name in ("discounted_net_savings", "capex", "worst_unserved_hours")] == cells[
            sizes
        ][1]
    assert [face["dc_kw"] for face in tab.offer(3)["pv"]["arrays"].values()] == [4, 2]
    assert "battery" not in tab.offer(3) and "pv" not in tab.offer(4)
    tab.enter("(site)", {"years": 15})
    assert "Out of date" in tab.words and tab.press("take-cell", best) == "This is out of date."


def test_no_inverter_is_given_more_panels_than_it_takes(tab):
    tab.add_house("hybrid")
    tab.press("search")
    assert tab.press("take-cell", "20.0 4.0") == "" and tab.offer(2)["inverter"]["rated_kw"] >= 20 / 1.5
    assert "Check that it takes so many" not in tab.words
    tab.enter(OFFER, {"inverter.rated_kw": 5})
    assert "Check that it takes so many" in tab.words


def test_a_search_says_when_nothing_fits_or_pays(tab):
    tab.add_house("backup")
    tab.enter("(search)", {"pv_kw": 0})
    assert (
        tab.press("search") == ""
        and "No size pays within these limits. Panels of 0 kW and a battery of 2 kWh lose least" in tab.words
    )
    tab.enter("(search)", {"budget": 1000, "dark_hours": 0})
    assert tab.press("search") == "" and "No size keeps within both limits" in tab.words


def meter_file(header):
    times = pd.date_range("2023-01-01", periods=8760, freq="h", tz="Europe/Kyiv")
    return pd.DataFrame({"time": times, header: 0.5}).to_csv(index=False).encode()


def test_a_meter_file_and_a_weather_file_are_shown_as_they_were_understood(tab):
    tab.add_house("panels")
    tab.open("site")
    tab.enter("(site)", NO_OUTAGES | {"load-source": "file", "weather-source": "file"})
    tab.upload("(site):weather.file", "погода.csv", cloudy_year().encode())
    tab.upload("(site):load.file", "Лічильник.CSV", meter_file("consumption_kwh"))
    assert "Used in a year 4,380 kWh" in tab.words and "leaves something open" not in tab.words
    assert re.fullmatch(r"data/uploads/lichylnyk-\w{10}\.csv", tab.values(SITE_FILE)["load"]["file"])
    assert "consumption_kwh" in tab.words.partition("What was understood")[2]
    assert tab.get(re.search(r'data-src="([^"]*)"', tab.page)[1]).text.startswith("<svg")
    tab.upload("(site):load.file", "Лічильник.CSV", meter_file("consumption"))
    assert "The file leaves something open" in tab.words and tab.shown("(site):load.unit")
    before = tab.values(SITE_FILE)
    tab.upload("(site):load.file", "photo.jpg", b"\xff\xd8\xff\x00" * 50)
    assert tab.fault("(site):load.file") and "Out of date" in tab.words and tab.values(SITE_FILE) == before
    assert check(tab.root, ()).models == {"prosumer": 1}


def test_weather_is_downloaded_from_the_service_that_was_chosen(tab, server):
    tab.add_house()
    tab.enter("(site)", {"site.latitude_deg": SITE["latitude_deg"], "site.longitude_deg": SITE["longitude_deg"]})
    path = tab.root / SITE_FILE
    address = f"http://127.0.0.1:{server.server_port}"
    path.write_text(path.read_text().replace("climate: ukraine-2026", f'download: "", base_url: "{address}"'))
    tab.open()
    assert tab.fault("(site):weather.download") == "Fill this in." and server.asked == []
    tab.enter("(site)", {"weather.download": "pvgis"})
    assert [path for path, _ in server.asked] == ["/api/v5_3/tmy"]
    assert tab.values(SITE_FILE)["weather"]["download"] == "pvgis" and "Used in a year 5,810 kWh" in tab.words


@pytest.mark.slow
def test_offers_beside_existing_panels_share_a_baseline_and_earlier_proposals_stay(tab, address):
    tab.add_house("panels", "backup")
    tab.enter("(site)", {"pv": "true", "pv.arrays.existing.dc_kw": 5, "load.measures": "imports"})
    tab.enter(OFFER, {"pv.losses_fraction": 20, "pv.mounting": "open", "pv.snow_loss_fraction": "false"})
    assert "Download the PDF" in tab.make() and "Out of date" not in tab.words
    first = tab.get("/results/proposals/house.pdf").content
    assert tab.get("/results/proposals/house.html").text.count("a typical price, not a quote") == 4
    tab.enter(OFFER, {"offer.price": 0})
    assert "Out of date" in tab.words
    assert (
        "The proposal was not made. config/proposals/house.yaml: offers names house-offer-1, which costs nothing"
        in tab.make()
    )
    tab.enter(OFFER, {"offer.price": 150000})
    assert "was not made" not in tab.make()
    assert tab.get("/results/proposals/house.html").text.count("a typical price, not a quote") == 2
    earlier = re.findall(r'href="(/clients/house/proposals/[^"]*)"', tab.page)
    assert [tab.get(each).content for each in earlier] == [tab.get("/results/proposals/house.pdf").content, first]
    (other := Tab(tab.root, address, "flat")).add_house("backup")
    other.open("proposal")
    assert other.shown("(firm):firm.name") == "Sun"
    Path(tab.root, "config/scenarios/own.yaml").write_text("yeers: 3\n")
    assert "config/scenarios/own.yaml, line 1: yeers is not a known key" in other.make()
    tab.press("remove-offer", OFFER)
    tab.press("remove-offer", "house-offer-2")
    Path(tab.root, "config/scenarios/own.yaml").unlink()
    assert "The workbook holds all your clients" in other.make()
