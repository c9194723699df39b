"""Nothing that is typed is lost, nothing that is wrong reaches a file, and nothing is overwritten unseen."""

import pytest

import wattworth
from support.running_app import BILLS, SITE_FILE, Tab, served, started, words_of
from wattworth.pipeline.planning.status import check

OFFER, OFFER_FILE = "house-offer-1", "config/scenarios/house-offer-1.yaml"


def rewrite(tab, path, old, new):
    text = (tab.root / path).read_text(encoding="utf-8")
    assert old in text
    (tab.root / path).write_text(text.replace(old, new), encoding="utf-8")


def gain(tab, number=1):
    metrics = wattworth.Study(tab.root).appraise(f"{tab.client}-offer-{number}").metrics
    return f"{metrics['discounted_net_savings']:,.0f} UAH".replace("-", "\N{MINUS SIGN}")


def test_a_wrong_value_waits_at_its_field_beside_the_last_good_answer(tab):
    tab.add_house("hybrid", "panels")
    before, good = (tab.root / OFFER_FILE).read_bytes(), gain(tab)
    tab.enter(OFFER, {"pv.arrays.roof-1.tilt_deg": "300", "battery.capacity_kwh": "7,5"})
    assert tab.fault(f"{OFFER}:pv.arrays.roof-1.tilt_deg") == "Write a number from 0 to 90."
    assert "Out of date Your money is back" in tab.words and good in tab.words
    assert (tab.root / OFFER_FILE).read_bytes() == before
    tab.enter("house-offer-2", {"offer.price": "150000"})
    assert tab.offer(2)["offer"] == {"price": 150000}
    assert "not complete" in tab.open("proposal") and "not complete" in tab.press("make")
    with served(tab.root) as address:
        again = Tab(tab.root, address)
        assert good in again.open("offers") and again.shown(f"{OFFER}:pv.arrays.roof-1.tilt_deg") == "300"
        again.enter(OFFER, {"pv.arrays.roof-1.tilt_deg": "30"})
    assert tab.offer(1)["battery"]["capacity_kwh"] == 7.5
    assert "Out of date" not in again.words and gain(tab) in again.words and gain(tab) != good


def test_a_change_survives_a_kill_before_its_file_takes_it(tmp_path):
    with started(tmp_path) as (process, address):
        (tab := Tab(tmp_path, address)).add_house()
        tab.type("(site)", {"tariff.buy.price_per_kwh": "5,5"})
        process.kill()
    assert tab.values(SITE_FILE)["tariff"]["buy"]["price_per_kwh"]["value"] == 4.32
    with served(tmp_path) as address:
        Tab(tmp_path, address).open()
    assert tab.values(SITE_FILE)["tariff"]["buy"]["price_per_kwh"] == {"value": 5.5, "growth_rate": "9%"}


def test_comments_and_other_keys_are_kept_and_count(tab):
    tab.add_house("hybrid")
    rewrite(tab, OFFER_FILE, "  capacity_kwh: 5\n", "  capacity_kwh: 5   # two modules\n  charge_efficiency: 80%\n")
    before = (tab.root / OFFER_FILE).read_text()
    tab.open()
    tab.enter(OFFER, {"battery.capacity_kwh": "10"})
    assert (tab.root / OFFER_FILE).read_text() == before.replace("capacity_kwh: 5 ", "capacity_kwh: 10 ")
    assert gain(tab) in tab.words
    tab.enter(OFFER, {"battery": "false"})
    assert "battery" not in tab.offer(1) and "# two modules" in (tab.root / OFFER_FILE).read_text()
    tab.enter(OFFER, {"battery": "true"})
    assert tab.offer(1)["battery"] == {"capacity_kwh": 10, "charge_efficiency": "80%", "reserve_fraction": "50%"}


def test_a_value_that_no_field_can_show_is_left_alone(tab):
    tab.add_house("hybrid")
    rewrite(tab, OFFER_FILE, "reserve_fraction: 50%", f"reserve_fraction: {[0.5] * 12}")
    tab.open()
    tab.enter(OFFER, {"battery.reserve_fraction": "20"})
    assert "Set in the file" in tab.page and tab.offer(1)["battery"]["reserve_fraction"] == [0.5] * 12


def test_another_way_to_give_the_use_keeps_the_bills(tab):
    tab.add_house()
    tab.enter("(site)", {"load-source": "year", "load.annual_kwh": "3000"})
    assert "monthly_kwh" not in tab.values(SITE_FILE)["load"] and "3,000 kWh" in tab.words
    tab.enter("(site)", {"load-source": "bills"})
    assert tab.values(SITE_FILE)["load"]["monthly_kwh"] == list(BILLS)


@pytest.mark.parametrize("by", ["tab", "hand"])
def test_a_change_made_elsewhere_is_not_overwritten_unseen(tab, address, by):
    tab.add_house()
    if by == "tab":
        (other := Tab(tab.root, address)).open()
        other.enter("(site)", {"years": "15"})
    else:
        rewrite(tab, SITE_FILE, "years: 20", "years: 15")
    assert tab.post("/clients/house/save")["stamp"] != tab.stamp
    assert "‘Project life’ was changed elsewhere, so your ‘25’" in tab.enter(
        "(site)", {"years": "25", "discount_rate": "10"}
    )
    assert [tab.values(SITE_FILE)[key] for key in ("years", "discount_rate")] == [15, "10%"]
    assert tab.enter("(site)", {"years": "25"}) == "" and tab.values(SITE_FILE)["years"] == 25


def test_an_unfinished_entry_gives_way_to_the_file_and_says_so(tab):
    tab.add_house()
    tab.enter("(site)", {"years": "250"})
    rewrite(tab, SITE_FILE, "years: 20", "years: 15")
    assert "its years took the place of an unfinished entry" in tab.open()
    assert tab.shown("(site):years") == "15"


def test_a_file_that_was_spoilt_by_hand_is_named_and_left_alone(tab):
    tab.add_house("panels")
    good = gain(tab)
    rewrite(tab, OFFER_FILE, "mounting: roof", "mountng: roof")
    assert f"{OFFER_FILE}: pv.mountng is not a known key. Did you mean mounting?" in tab.open()
    assert "Out of date" in tab.words and good in tab.words
    rewrite(tab, OFFER_FILE, "mountng: roof", "mounting: [roof")
    before = (tab.root / OFFER_FILE).read_bytes()
    assert f"{OFFER_FILE}, line" in tab.open()
    assert "That was not saved" in tab.type(OFFER, {"inverter.rated_kw": "3"})
    assert (tab.root / OFFER_FILE).read_bytes() == before


def test_a_site_that_would_spoil_an_offer_waits_for_it(tab):
    tab.add_house("hybrid")
    tab.enter("(site)", {"zones": "two"})
    tab.enter(OFFER, {"battery.charge_in_cheap_hours": "true"})
    tab.enter("(site)", {"zones": "one"})
    assert "This does not fit the offer ‘Panels and battery’. Charging in cheap hours needs" in tab.open("site")
    assert "ukraine/two-zones-2024" in tab.values(SITE_FILE)["extends"]
    tab.enter(OFFER, {"battery.charge_in_cheap_hours": "false"})
    assert "ukraine/two-zones-2024" not in tab.values(SITE_FILE)["extends"]


def test_a_half_done_client_does_not_stop_the_study(tab):
    tab.add_house("panels")
    tab.post("/press", action="add", value="Other")
    assert tab.post("/clients/other/press", action="add-offer", value="panels")["message"]
    assert check(tab.root, ()).models == {"prosumer": 1}


def config_of(tab):
    return {path: path.read_bytes() for path in (tab.root / "config").rglob("*.yaml")}


def test_a_client_is_copied_deleted_and_brought_back(tab, address):
    tab.add_house("panels", "backup")
    tab.enter("(proposal)", {"recommend": "house-offer-2"})
    tab.post("/press", action="copy", value="house")
    (copy := Tab(tab.root, address, "house-copy")).open("offers")
    assert gain(tab) in copy.words
    assert copy.values("config/drafts/house-copy/proposal.yaml")["recommend"] == "house-copy-offer-2"
    copy.enter("(site)", {"years": "10"})
    assert gain(copy) != gain(tab) and tab.values(SITE_FILE)["years"] == 20
    before = config_of(tab)
    tab.post("/press", action="delete", value="house")
    assert "Deleted: House Undo" in words_of(tab.get("/").text)
    assert check(tab.root, ()).models == {"prosumer": 2}
    assert tab.post("/clients/house/save") == {"go": "/"}
    tab.post("/press", action="restore", value="house")
    assert config_of(tab) == before and "Deleted" not in tab.get("/").text


def test_an_offer_is_removed_and_brought_back_and_there_are_at_most_four(tab):
    tab.add_house("panels", "panels", "hybrid", "backup")
    assert "four offers" in tab.press("add-offer", "panels")
    tab.enter("house-offer-2", {"offer.price": "1000"})
    tab.press("remove-offer", "house-offer-2")
    assert "Deleted: Panels 2" in tab.words and check(tab.root, ()).models == {"prosumer": 3}
    tab.press("restore-offer", "house-offer-2")
    assert tab.offer(2)["offer"] == {"price": 1000} and tab.shown("(proposal):offers.house-offer-2") == "Panels 2"


def test_a_damaged_journal_is_named_and_kept(tab):
    tab.add_house()
    (journal := tab.root / "config/drafts/house/journal.json").write_text('{"format": 2}')
    assert "journal.json: The file is damaged, or from a later version" in tab.open()
    assert journal.read_text() == '{"format": 2}'
