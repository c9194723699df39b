"""Proposals, from the files that an installer writes to the text of the PDF."""

import html
import io
import re
import shutil
from contextlib import nullcontext

import numpy as np
import pandas as pd
import pytest
from PIL import Image
from pypdf import PdfReader

from support.studies_on_disk import edit, metrics, published, recomputed, wattworth, write_study
from wattworth.core.errors import InputError
from wattworth.models.quote import BeforeAndAfter, Outlook, Quote
from wattworth.pipeline.planning.planner import draft
from wattworth.report.locales.messages import locale_for
from wattworth.report.proposal.choice import choose

FIRM = r"""<b>#1</b> $x^2$ "*A*" 'B' _C_ @d \ // #{1+1} & -- ~"""
HOUSE = """\
extends: [ukraine/odesa-2026, ukraine/retail-2024, ukraine/outages-one-queue-2026, ukraine/green-tariff-pv-2026]
currency: UAH
start_year: 2026
years: 12
discount_rate: 12%
exchange_rates: {USD: 42, EUR: 50}
load: {annual_kwh: 5000, measured_under_outages: false}
tariff: {buy: {price_per_kwh: {value: 4.32, growth_rate: 15%}}}
grid: {unserved_cost_per_kwh: 40}
model: {kind: prosumer, salvage: true}
"""
BATTERY = (
    "inverter: {rated_kw: 5, standby_kw: 0.02}\nbattery: {capacity_kwh: 5, reserve_fraction: 0.5, life_years: 8}\n"
)
SCENARIOS = {
    "panels": "extends: house\npv: {dc_kw: 6}\noffer: {price: {value: 2500, currency: USD}}\n"
    "risk: {draws: 64, vary: {offer.price.scale: {uniform: [1, 9]}}}",
    "hybrid": f"""extends: house\npv: {{dc_kw: 6}}\n{BATTERY}
offer:
  items:
    a: {{label: Панелі, count: 12, unit_price: 4100.5}}
    b: {{label: Батарея, unit_price: 61000, equipment: battery}}
model: {{loan: {{fraction: 0.8, years: 5, interest_rate: 0.18, payments_per_year: 12}}}}""",
    "backup": f"extends: house\n{BATTERY}offer: {{price: 90000}}",
}
PROPOSAL = f"""\
firm:
  name: >-
    {FIRM}
  contact: ["+380 48 000 00 00"]
  logo: data/logo.png
client: A house
date: 2026-03-02
valid_until: 31.03.2026
offers: [panels, hybrid, backup]
recommend: backup
also_in: USD
"""
UKRAINIAN = """\
firm: {name: Сонце}
client: Будинок
date: 2026-03-02
valid_until: 2026-03-31
offers: {panels: Панелі, hybrid: Гібрид, backup: Резерв}
language: uk
"""


def picture(size=(60, 40), kind="PNG"):
    Image.new("L", size).save(content := io.BytesIO(), kind)
    return content.getvalue()


def written(root):
    files = {f"config/scenarios/{name}.yaml": text for name, text in SCENARIOS.items()}
    files |= {"config/proposals/house.yaml": PROPOSAL, "config/proposals/дім.yaml": UKRAINIAN}
    return write_study(root, files | {"config/parts/house.yaml": HOUSE, "data/logo.png": picture()})


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    root = written(tmp_path_factory.mktemp("proposals"))
    assert "results/proposals/house.pdf" in wattworth("run", root)
    return root


@pytest.fixture
def copy(study, tmp_path):
    return shutil.copytree(study, tmp_path / "copy")


def pages(study, name="house"):
    return [" ".join(page.extract_text().split()) for page in PdfReader(study / f"results/proposals/{name}.pdf").pages]


def phone(study, name="house"):
    markup = (study / f"results/proposals/{name}.html").read_text(encoding="utf-8").partition("</head>")[2]
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", markup)).split())


def test_the_first_page_gives_each_offers_published_metrics_in_their_order(study):
    found, first = metrics(study), pages(study)[0]

    def row(metric, unit="UAH", decimals=0):
        values = (abs(found[name, metric]) for name in SCENARIOS if pd.notna(found.get((name, metric))))
        return ".*".join(f"{value:,.{decimals}f}".removesuffix(".0") + f" {unit}" for value in values)

    for label, numbers in {
        "Price": row("capex"),
        "You pay at the start": row("down_payment"),
        "Loan payment per month": row("loan_payment_per_month"),
        "Electricity bill": row("bill"),
        "Hours without power": row("baseline_unserved_hours", "h"),
        "Your money is back": row("full_payback_years", "years", 1),
        "Gain over 12 years": row("discounted_net_savings"),
    }.items():
        assert numbers and re.search(f"{label}.*{numbers}", first), label
    assert found["hybrid", "loan_payment_per_month"] == pytest.approx(0.8 * 110_206 * 0.015 / (1 - 1.015**-60))
    assert "≈ 2,500 USD" in first and "Prices hold until 31 Mar 2026" in first


def test_every_amount_on_the_first_two_pages_is_a_published_cash_metric(study):
    found = metrics(study)
    cash = found[
        found.index.get_level_values(1).str.contains("^(?:capex|down_|loan_payment|bill|baseline_bill|disc.*savings)")
    ]
    amounts = {
        float(amount.replace(",", "")) for amount in re.findall(r"([\d,]{3,}) UAH(?!/)", " ".join(pages(study)[:2]))
    }
    assert len(amounts) > 15 and amounts <= set(cash.abs().round())
    assert not {round(abs(found["hybrid", name])) for name in ("npv", "cash_npv")} & amounts


def test_it_has_at_most_four_a4_pages_with_items_basis_and_run(study):
    boxes = [page.mediabox for page in PdfReader(study / "results/proposals/house.pdf").pages]
    assert len(boxes) <= 4 and {(round(box.width), round(box.height)) for box in boxes} == {(595, 842)}
    run_id = re.search(r'"run_id": "(\w+)"', (study / "results/manifest.json").read_text())[1]
    for text in (" ".join(pages(study)), phone(study)):
        for part in ("4,100.50 UAH", "49,206 UAH", "uses 5,000 kWh", "costs 4.32 UAH/kWh", "down for 3 h", run_id):
            assert part in text
        assert "the offer gives no price for this alone" in text and "terms of sale end after 2029" in text
        assert not re.search(r"NPV|IRR|\w_\w|discount", text.replace(FIRM, ""))


def test_the_firms_name_shows_as_typed_and_its_other_advice_beside_the_figures(study):
    assert metrics(study)[:, "discounted_net_savings"].idxmax() == "panels"
    for text in (pages(study)[0], phone(study)):
        assert f"{FIRM} recommends ‘backup’ instead." in text and "Choose ‘panels’" in text
    assert "<b>#1" not in (study / "results/proposals/house.html").read_text(encoding="utf-8")


def test_the_advice_carries_the_chosen_offers_chance_of_a_loss(study):
    chance = metrics(study)["panels", "savings_loss_probability"]
    assert chance > 0.1 and f"But mind this: The chance of a loss is {100 * chance:.3g}%." in pages(study)[0]


def test_a_ukrainian_proposal_has_no_english_or_decimal_point(study):
    for text in (" ".join(pages(study, "дім")), phone(study, "дім")):
        assert "Обирайте «Панелі»" in text
        assert re.findall(r"[A-Za-z]{2,}|\d\.\d", re.sub(r"EUR|USD|wattworth\. Розрахунок \w+", "", text)) == []


def test_the_study_page_links_to_it(study):
    assert 'href="proposals/%D0%B4%D1%96%D0%BC.pdf"' in (study / "results/report.html").read_text(encoding="utf-8")


def test_an_edit_recomputes_no_model_and_undoing_it_gives_the_same_bytes(copy):
    before = published(copy)
    edit(copy / "config/proposals/house.yaml", "panels, hybrid, backup", "backup")
    assert recomputed(copy) == {"pages", "proposals", "report", "workbook"}
    assert "This offer does not pay in money" in pages(copy)[0]
    edit(copy / "config/proposals/house.yaml", "[backup]", "[panels, hybrid, backup]")
    shutil.rmtree(copy / "results/store/proposals")
    assert recomputed(copy) == {"proposals"} and published(copy) == before


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("panels", SCENARIOS["panels"].replace("dc_kw: 6", "dc_kw: 60"), "offers names panels, which has no results"),
        ("panels", "extends: house\npv: {dc_kw: 6}", "offers names panels, which costs nothing"),
        ("backup", SCENARIOS["backup"] + "\ngrid: {connected: false}", "panels and backup, whose baselines differ"),
        (
            "backup",
            SCENARIOS["backup"].replace("price: 90000", f"items: { ({n: {'unit_price': 9} for n in range(90)}) }"),
            "the line items would not fit",
        ),
    ],
)
def test_one_that_cannot_be_made_fails_the_run_and_leaves_no_stale_file(copy, name, text, words):
    write_study(copy, {f"config/scenarios/{name}.yaml": text})
    for _ in range(2):
        output = wattworth("run", copy, expect=2)
        assert re.search(f"The proposal house was not made.\nconfig/proposals/house.yaml: .*{words}", output)
    assert not (copy / "results/proposals/house.pdf").exists() and (copy / "results/report.html").exists()


@pytest.mark.slow
@pytest.mark.parametrize(
    "logo",
    [picture((900, 30), "JPEG"), b'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 9 9"><circle r="4"/></svg>'],
)
def test_a_logo_is_known_by_its_content(copy, logo):
    write_study(copy, {"data/logo.png": logo})
    assert "proposals" in recomputed(copy) and FIRM in pages(copy)[0]


P, H = "config/proposals/house.yaml", "config/scenarios/hybrid.yaml"


@pytest.mark.parametrize(
    ("path", "old", "new", "words"),
    [
        (
            P,
            "data/logo.png",
            "data/lgo.png",
            r"house.yaml, line 5: firm.logo names data/lgo.png. There is no such file",
        ),
        ("data/logo.png", None, picture() + bytes(2_100_000), "line 5: firm.logo .* has 2.1 MB, but the limit is 2 MB"),
        ("data/logo.png", None, picture((5000, 5000)), "more than 16 million pixels"),
        ("data/logo.png", None, picture((300, 300))[:-40], "is damaged"),
        ("data/logo.png", None, b"%PDF-1.4", "is not a PNG, JPEG or SVG"),
        (
            H,
            "pv:",
            "load: {annual_kwh: 9}\npv:",
            "line 9: offers names panels and hybrid, .* baseline: .* in load.*hybrid.yaml, line 2",
        ),
        (H, "pv:", "years: 9\npv:", "differ in years"),
        (H, "pv:", "discount_rate: 0\npv:", "differ in discount_rate"),
        (H, "extends: house", "extends: [house, ukraine/kyiv-2026]", "differ in site.latitude_deg"),
        (H, "pv:", "exchange_rates: {EUR: 60}\npv:", "differ in exchange_rates.EUR"),
        (H, "model: {", "model: {inflation_rate: 0.1, ", "differ in model.inflation_rate"),
        (H, "pv:", "detail: false\npv:", "is not appraised in detail.*detail: true"),
        (
            H,
            "pv:",
            "solve: {vary: discount_rate, between: [0, 0.9], until: {npv: 0}}\npv:",
            "searches for discount_rate",
        ),
        (H, None, b"extends: ukraine/odesa-2026\npv: {dc_kw: 1}", "Give it model: {kind: prosumer}"),
        (H, "pv:", "tariff: {sell: {green: {tax_rate: 0}}}\npv:", "differ in tariff.sell.green"),
        (H, None, b"extends: panels\npv: {dc_kw: 9}", "has pv at a price that was given for another size"),
        (
            H,
            "pv:",
            "tariff: {sell: {green: null, own: {netting: hourly, price_per_kwh: 9}}}\npv:",
            "differ in tariff.sell",
        ),
        (H, "pv:", "grid: {curtailment_fraction: 0.3}\npv:", "differ in grid.curtailment_fraction"),
        (
            H,
            "pv:",
            "solve: {vary: offer.items.b.unit_price, between: [0, 9], until: {npv: 0}}\npv:",
            "searches for its own price",
        ),
        (P, "[panels,", "[panel,", "names panel, which is no scenario.*Did you mean panels"),
        (P, "[panels,", "[a, b, panels,", "takes 1 to 4"),
        (P, "[panels,", "[hybrid,", "names hybrid twice"),
        (P, "recommend: backup", "recommend: other", "not among the offers"),
        (P, "USD", "PLN", "no offer has an exchange rate"),
        (P, "USD", "UAH", "the offers' own currency"),
        (P, "31.03.2026", "31.02.2026", "not a date"),
        (P, "31.03.2026", "01.03.2026", "before date"),
        (P, '"+380 48 000 00 00"', "+380480000000", "must be text.*quotes"),
        (P, "client: A house", f"client: {'x' * 121}", "too long"),
        (P, "client:", "clients:", "Did you mean client"),
        (P, "client:", "extends: house\nclient:", "extends is not a known key"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_refusals(tmp_path, path, old, new, words):
    written(tmp_path)
    write_study(tmp_path, {path: new}) if old is None else edit(tmp_path / path, old, new)
    with pytest.raises(InputError, match=f"(?s){words}"):
        draft(tmp_path)


OLD_FACE = "load: {measures: consumption}\npv: {arrays: {old: {dc_kw: 3, existing: true}%s}%s}\n"
BOILER = "{kind: boiler, existing: true, fuel_price_per_unit: 8}"


@pytest.mark.parametrize(
    ("first", "second", "differs"),
    [
        (OLD_FACE % ("", "") + BATTERY, OLD_FACE % (", new: {dc_kw: 2}", ""), None),
        (
            OLD_FACE % ("", "") + BATTERY,
            OLD_FACE % (", new: {dc_kw: 2}", ", tilt_deg: 80"),
            "the existing arrays of pv",
        ),
        (
            f"pv: {{dc_kw: 2}}\nheating: {{annual_kwh: 9000, source: {BOILER}}}",
            f"heating: {{annual_kwh: 9000, source: {{kind: heat_pump}}, replaces: {BOILER}}}",
            None,
        ),
    ],
)
def test_what_is_there_today_is_compared_as_it_runs(tmp_path, first, second, differs):
    texts = {"panels": first, "hybrid": second, "backup": first}
    write_study(
        written(tmp_path), {f"config/scenarios/{name}.yaml": f"extends: house\n{own}" for name, own in texts.items()}
    )
    with pytest.raises(InputError, match=differs) if differs else nullcontext():
        assert "house" in draft(tmp_path).plan.proposals


def quote(worth, dark_hours=100, can_run=True, payback_years=5):
    plain = dict.fromkeys(Quote.__dataclass_fields__) | {"balance": np.zeros(1), "is_dependable": can_run}
    return Quote(**plain | {"planned": Outlook(payback_years, worth), "dark_hours": BeforeAndAfter(100, dark_hours)})


@pytest.mark.parametrize(
    ("quotes", "title", "reason", "aside"),
    [
        ({"a": quote(5), "b": quote(9)}, "b", "with the most, 9.00 UAH", None),
        ({"a": quote(900), "b": quote(700, 50), "c": quote(0, 0)}, "a", "Choose ‘a’", "‘b’ leaves 50 h"),
        ({"a": quote(-300, 90), "b": quote(-900, 10), "c": quote(-1)}, "b", "costs least for each hour", None),
        ({"a": quote(-300, 90), "b": quote(-9, 0, can_run=False)}, "a", "for power in outages choose ‘a’", None),
        ({"a": quote(-1), "b": quote(9, payback_years=None)}, None, "None of these offers pays: your money", None),
        ({"a": quote(-1)}, None, "This offer does not pay: your money does better at 12%", None),
        ({"a": quote(50)}, "a", "This offer pays: over 20 years it leaves you 50 UAH", None),
    ],
)
def test_the_choice_goes_by_cash_and_then_by_the_cost_of_an_hour(quotes, title, reason, aside):
    choice = choose(quotes, locale_for("en"), "UAH", 20, "12%")
    assert choice.title == title and reason in " ".join(str(choice.reason).split())
    assert aside in " ".join(str(choice.aside).split()) if aside else choice.aside is None


@pytest.mark.parametrize(
    ("firm", "fault"),
    [
        ("firm:\n  contact: x\n", "config/firm.yaml, line 1: firm.name is missing"),
        ("name: Sun\n", "config/firm.yaml, line 1: name is not read here"),
    ],
)
def test_a_proposal_without_a_firm_takes_the_studys(tmp_path, firm, fault):
    proposal = "client: A\ndate: 2026-03-02\nvalid_until: 2026-03-31\noffers: [backup]\n"
    files = {"config/parts/house.yaml": HOUSE, "config/scenarios/backup.yaml": SCENARIOS["backup"]}
    write_study(tmp_path, files | {"config/proposals/a.yaml": proposal, "config/firm.yaml": firm})
    with pytest.raises(InputError, match=fault):
        draft(tmp_path)
    write_study(tmp_path, {"config/firm.yaml": "firm: {name: Sun}"})
    assert "config/firm.yaml" in draft(tmp_path).plan.inputs
    write_study(tmp_path, {"config/proposals/a.yaml": f"{proposal}firm: {{name: Own}}"})
    assert "config/firm.yaml" not in draft(tmp_path).plan.inputs
