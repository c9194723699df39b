"""The whole job in a real browser, from an empty folder to a PDF."""

import io
import re
import subprocess
import sys

import pytest
from PIL import Image
from playwright.sync_api import expect
from pypdf import PdfReader

import wattworth
from support.running_app import BILLS, SITE_FILE, Tab, started

pytestmark = pytest.mark.slow
PASTE = """(input, text) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text", text);
  input.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
}"""


@pytest.fixture
def visit(browser, tmp_path):
    """Opens the app on an empty folder. Any console error, or request to another address, fails the test."""
    errors, requested, contexts = [], [], []
    with started(tmp_path) as (_, address):

        def visit_(language="en", width=1300):
            contexts.append(browser.new_context(locale=language, viewport={"width": width, "height": 850}))
            page = contexts[-1].new_page()
            page.set_default_timeout(120_000)
            page.on("console", lambda each: errors.append(each.text) if each.type in ("error", "warning") else None)
            page.on("pageerror", lambda error: errors.append(str(error)))
            page.on("request", lambda request: requested.append(request.url))
            page.goto(address)
            return page

        visit_.address = address
        yield visit_
        for context in contexts:
            context.close()
    assert errors == []
    assert [url for url in requested if not url.startswith(address.partition("?")[0])] == []


def settled(page):
    page.wait_for_selector("#heading")
    page.wait_for_selector("#screen[aria-busy=false]")
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def figure(offer, label):
    words = offer.locator("dl", has_text=label).first.locator(".figure").inner_text()
    sign = -1 if "−" in words or "you are paid" in words else 1
    return sign * float(re.sub(r"[^\d.]", "", words))


def pdf_words(page):
    page.click("#make")
    with page.expect_download() as download:
        page.click("a[download][href$='.pdf'].primary")
    return " ".join(" ".join(each.extract_text() for each in PdfReader(download.value.path()).pages).split())


def published_with_nothing_to_do(root):
    def command(*arguments):
        done = subprocess.run([sys.executable, "-m", "wattworth", *arguments], cwd=root, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout + done.stderr

    assert "the results are up to date" in command("status")
    before = {path: path.stat().st_mtime_ns for top in ("results/store", "data") for path in (root / top).rglob("*")}
    command("run")
    assert "Nothing to be done" in (root / "results/logs/snakemake.log").read_text()
    assert {path: path.stat().st_mtime_ns for path in before} == before
    return wattworth.Study(root).results()


def test_a_house_with_three_offers(visit, tmp_path):
    page = visit()
    page.get_by_label("A new client's name").fill("House <b>1</b>")
    page.get_by_role("button", name="Add").click()
    page.get_by_label("Town").fill("Одес")
    page.get_by_role("button", name="Odesa", exact=True).click()
    page.get_by_label("Jan").evaluate(PASTE, "\r\n".join(f"{kwh},0" for kwh in BILLS) + "\r\n")
    page.get_by_label("Meter").select_option(label="Two zones")
    page.get_by_label("Retail price").fill("4,32")
    expect(page.locator("#today")).to_contain_text("5,810", timeout=120_000)
    page.get_by_role("link", name="On to the offers").click()
    for starter in ("+ Panels", "+ Panels and battery", "+ Backup"):
        page.get_by_role("button", name=starter, exact=True).click()
        settled(page)
    panels, hybrid, backup = offers = page.locator("article").all()
    panels.get_by_label("Price, UAH").fill("4400 USD")
    backup.get_by_label("Price, UAH").fill("95 000")
    hybrid.get_by_role("button", name="Roof face").click()
    hybrid.get_by_label("Power, kW", exact=True).nth(1).fill("2,5")
    hybrid.get_by_label("Priced by").select_option(label="Line items")
    hybrid.get_by_label("Description").fill("Panel, 500 W")
    hybrid.get_by_label("Quantity").fill("25")
    hybrid.get_by_label("Unit price").fill("9000")
    hybrid.get_by_label("Loan").select_option(label="A bank's")
    hybrid.get_by_label("Interest").fill("18")
    settled(page)
    page.wait_for_selector("#chart[src]:not(.behind)")
    rows = {"discounted_net_savings": "Gain over", "capex": re.compile("^Price"), "bill": "Electricity bill"}
    rows |= {"unserved_hours": "Hours without power", "down_payment": "You pay at the start"}
    shown = [{name: figure(offer, label) for name, label in rows.items()} for offer in offers]
    assert [each["capex"] for each in shown] == [4400 * 42, 25 * 9000, 95_000]
    page.get_by_role("link", name="On to the proposal").click()
    page.get_by_label("Name").fill("Sun & Co")
    Image.new("RGB", (60, 20), "orange").save(logo := io.BytesIO(), "PNG")
    page.get_by_label("Logo").set_input_files({"name": "logo.png", "mimeType": "image/png", "buffer": logo.getvalue()})
    page.wait_for_selector("img.logo")
    words = pdf_words(page)
    assert all(each in words for each in ("Sun & Co", "House <b>1</b>", "Panel, 500 W", "Solar panels: 10 kW"))
    assert all(f"{abs(each['discounted_net_savings']):,.0f}" in words for each in shown)
    expect(page.frame_locator("iframe").locator("h1")).to_have_text("Proposal")
    for link in page.locator("#making a, #earlier a").all():
        assert page.request.get(link.evaluate("link => link.href")).ok
    published = published_with_nothing_to_do(tmp_path)[list(rows)].to_dict("records")
    assert shown == [pytest.approx(each, rel=0, abs=0.5) for each in published]


def test_a_flat_with_backup_alone_in_ukrainian_on_a_phone_by_keyboard(visit, tmp_path):
    page = visit("uk", 360)

    def reach(selector):
        for _ in range(80):
            if page.evaluate("selector => document.activeElement.matches(selector)", selector):
                return
            page.keyboard.press("Tab")
        pytest.fail(f"Tab does not reach {selector}.")

    def keys(selector, text="", then=None):
        reach(selector)
        page.keyboard.type(text)
        if then:
            page.keyboard.press(then)
        settled(page)

    keys("#new-client", "Квартира", "Enter")
    keys("#town", "Dnipro", "Enter")
    expect(page.get_by_label("Широта")).to_have_value("48,47")
    keys("[name$=':load-source']", then="ArrowDown")
    keys("[name$=annual_kwh]", "1900")
    keys("[name$=':outages']", then="ArrowDown")
    keys("[name$=':wanted']", then="End")
    keys("[name$='Ноутбук:add']", then="Enter")
    keys("#next", then="Enter")
    page.wait_for_url("**/offers")
    settled(page)
    keys("[data-value=backup]", then="Enter")
    keys("[name$=capacity_kwh]", "2,5")
    keys("[name$='offer.price']", "48000")
    rows = {"discounted_net_savings": "Вигода за", "capex": re.compile("^Ціна"), "bill": "Рахунок"}
    shown = {name: figure(page.locator("article"), label) for name, label in rows.items()}
    keys("#next", then="Enter")
    page.wait_for_url("**/proposal")
    settled(page)
    keys("[name$='firm.name']", "Сонце")
    words = pdf_words(page)
    settled(page)
    assert all(each in words for each in ("Квартира", "Акумулятор: 2,5 кВт·год", "Холодильник", "Ноутбук"))
    [published] = published_with_nothing_to_do(tmp_path).round().to_dict("records")
    assert {name: published[name] for name in rows} == shown and published["capex"] == 48_000


@pytest.fixture
def offers(visit, tmp_path):
    (tab := Tab(tmp_path, visit.address)).add_house("panels")
    page = visit()
    page.get_by_role("link", name="House").click()
    settled(page)
    return page, tab


def test_a_slow_answer_never_replaces_a_newer_one(offers):
    page, _ = offers
    held = []
    page.route("**/answers", lambda route: held.append((route, route.fetch())), times=1)
    page.get_by_label("Price, UAH").fill("111111")
    while not held:
        page.wait_for_timeout(20)
    [(route, slow)] = held
    assert "111,111" in slow.text()
    with page.expect_response("**/edit"):
        page.get_by_label("Price, UAH").fill("222222")
    page.evaluate("""() => {
      window.seen = "";
      const observer = new MutationObserver(() => (seen += document.body.innerText));
      observer.observe(document.body, { subtree: true, characterData: true, childList: true });
    }""")
    route.fulfill(response=slow)
    settled(page)
    assert "222,222" in page.evaluate("seen") and "111,111" not in page.evaluate("seen")
    expect(page.get_by_label("Price, UAH")).to_be_focused()


def test_a_wrong_value_is_marked_and_outlives_a_reload(offers):
    page, _ = offers
    page.get_by_label("Tilt").fill("300")
    page.reload()
    expect(page.get_by_label("Tilt")).to_have_value("300")
    expect(page.get_by_label("Tilt")).to_have_accessible_description("Write a number from 0 to 90.")
    expect(page.locator("article")).to_contain_text("Out of date")


def test_a_change_made_elsewhere_is_noticed(offers):
    page, tab = offers
    path = tab.root / SITE_FILE
    path.write_text(path.read_text().replace("years: 20", "years: 15"))
    expect(page.locator("#notice")).to_contain_text("changed elsewhere", timeout=30_000)
    expect(page.locator("article")).to_contain_text("Gain over 15 years")


def test_a_cell_of_the_map_becomes_an_offer(offers):
    page, _ = offers
    page.get_by_label("Budget").fill("200 000")
    page.locator("#find").click()
    gain = page.locator(".map .best b").inner_text().removeprefix("★ ")
    page.locator(".map .best").click()
    expect(page.locator("article").nth(1)).to_contain_text(gain)


def test_the_town_field_never_shows_a_place_that_does_not_count(offers):
    page, tab = offers
    page.get_by_role("link", name="Site and use").click()
    for typed, town in (("Чернігів", "Chernihiv"), ("Мико", "Chernihiv")):
        page.get_by_label("Town").fill(typed)
        page.wait_for_selector("#towns button")
        page.get_by_label("Jan").click()
        expect(page.get_by_label("Town")).to_have_value(town)
        expect(page.locator("h1")).to_contain_text(town)
    expect(page.locator("#notice")).to_contain_text("The place is unchanged")
    settled(page)
    assert tab.values(SITE_FILE)["site"] == {"latitude_deg": 51.51, "longitude_deg": 31.29}
    page.get_by_label("Town").fill("Миколаїв")
    page.get_by_role("link", name="2. Offers").click()
    expect(page.get_by_label("Town")).to_have_value("Chernihiv")
    page.get_by_label("Jan").evaluate(PASTE, "1 200 1 100 1 000 1 300 1 250 1 400")
    expect(page.locator("#notice")).to_contain_text("Paste twelve numbers")
    expect(page.get_by_label("Feb")).to_have_value("500")
