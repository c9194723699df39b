from dataclasses import replace

import pytest
from playwright.sync_api import expect

from support.chart_gallery import gallery
from support.report_views import AWKWARD, ENGLISH, UKRAINIAN, large_summary, result, summary, view
from wattworth.core.text import say
from wattworth.report.figures.drawing import draw
from wattworth.report.pages import scenario_page, study_page
from wattworth.report.views import Figure

pytestmark = pytest.mark.slow

STUDY = summary(
    ["roof 10", "roof 9", AWKWARD, "farm", "broken"],
    {
        "npv": [1500.4, -20_000, 1500.2, 900_000, None],
        "irr": [0.125, None, 0.3, 0.07, None],
        "bill": [1, 2, 3, None, None],
    },
    models=("prosumer", "prosumer", "prosumer", "wind_farm", "prosumer"),
    folders=("roof 10", "", "", "", ""),
    settings={"region": ("Lviv", "Odesa", "Lviv", None, None)},
    notes={"irr": {1: say("The NPV is below zero at every rate.")}},
    failures={4: "No <i>wind</i>."},
)


@pytest.fixture(scope="module")
def figures(tmp_path_factory):
    folder, charts = tmp_path_factory.mktemp("figures"), gallery()
    for chart in charts:
        draw(chart, folder, "uk", "UAH")
    return tuple(Figure(chart, (folder / f"{chart.name}.svg").read_text(encoding="utf-8")) for chart in charts)


@pytest.fixture
def open_study(browser, figures, tmp_path):
    """Opens a study's page. Any console error, or request for anything but the pages, fails the test."""
    page, errors, requests = browser.new_page(), [], []
    page.on("console", lambda message: errors.append(message.text) if message.type in ("error", "warning") else None)
    page.on("pageerror", lambda error: errors.append(str(error)))
    page.on("request", lambda request: requests.append(request.url))
    pages = tmp_path / "report.html", tmp_path / "scenarios" / "roof 10" / "report.html"

    def open_(study=STUDY, heading=ENGLISH):
        pages[1].parent.mkdir(parents=True)
        pages[0].write_text(study_page.render(study, figures, heading), encoding="utf-8")
        pages[1].write_text(scenario_page.render(view(result(), AWKWARD, figures), heading), encoding="utf-8")
        page.goto(pages[0].as_uri())
        expect(page.locator("#explorer")).to_be_visible(timeout=30_000)
        return page

    yield open_
    page.close()
    assert errors == []
    assert {url.partition("#")[0] for url in requests} <= {path.as_uri() for path in pages}


def names(page):
    return page.locator("#scenarios tbody th > :first-child").all_text_contents()


def sort_by(page, name):
    page.locator(f'#scenarios thead button[title="{name}"]').click()
    return names(page)


def test_the_table_sorts_with_empty_cells_last(open_study):
    page = open_study()
    assert sort_by(page, "npv") == ["roof 9", AWKWARD, "roof 10", "farm", "broken"]
    assert sort_by(page, "npv") == ["farm", "roof 10", AWKWARD, "roof 9", "broken"]
    assert sort_by(page, "scenario")[-2:] == ["roof 9", "roof 10"]


def test_the_table_filters_by_words_model_and_value(open_study):
    page = open_study()
    page.fill("[name=search]", "ROOF lviv")
    assert names(page) == ["roof 10"]
    page.fill("[name=search]", "nowhere")
    expect(page.locator("#nothing")).to_be_visible()
    page.fill("[name=search]", "")
    page.fill("[name=least]", "1500,3")
    assert names(page) == ["roof 10", "farm"]
    page.fill("[name=least]", "1,000")
    assert names(page) == ["roof 10", AWKWARD, "farm"]
    page.select_option("[name=model]", "prosumer")
    assert names(page) == ["roof 10", AWKWARD]


def test_cells_have_local_numbers_and_notes(open_study):
    page = open_study(heading=UKRAINIAN)
    page.check("[name=every]")
    assert page.locator("#scenarios tbody tr").nth(1).locator("td").all_text_contents() == [
        "−20\xa0000",
        "–[2]",
        "Odesa",
        "2",
    ]
    assert page.locator("#notes li").all_text_contents()[-1] == "No <i>wind</i>."
    page.select_option("[name=column]", index=1)
    page.fill("[name=most]", "12,4")
    assert names(page) == ["farm"]


@pytest.mark.parametrize("heading", [ENGLISH, UKRAINIAN], ids=["en", "uk"])
def test_both_pages_fit_a_phone_and_show_users_text_as_typed(open_study, heading):
    page = open_study(heading=replace(heading, title=AWKWARD))
    page.set_viewport_size({"width": 360, "height": 740})
    for link in ("#scenarios a", None):
        assert page.text_content("h1") == AWKWARD
        page.wait_for_load_state()
        expect(page.locator("figure svg")).to_have_count(len(gallery()))
        assert page.evaluate("document.documentElement.scrollWidth") == 360
        assert page.pdf().startswith(b"%PDF")
        if link:
            page.click(link)
            expect(page.locator("#answer")).to_be_visible()


@pytest.mark.parametrize("width", [360, 800, 1200])
def test_a_headline_figure_stays_on_one_line_within_its_tile(browser, width):
    large = result(
        (-138_888_889, 9e8),
        cash_npv=21_079_000,
        unserved_hours=59,
        cash_loss_probability=0.03,
        bill=1e6,
        baseline_bill=2e7,
    )
    page = browser.new_page(viewport={"width": width, "height": 740})
    page.set_content(scenario_page.render(view(large), ENGLISH))
    shapes = page.locator(".tiles dt + dd").evaluate_all(
        "all => all.map(e => [e.clientHeight, e.scrollWidth - e.clientWidth])"
    )
    assert page.evaluate("document.documentElement.scrollWidth") == width
    page.close()
    assert len(shapes) >= 5 and all(height < 35 and overflow == 0 for height, overflow in shapes)


def test_a_table_of_many_settings_fits_the_width_of_the_paper(open_study):
    settings = {f"grid.unserved_cost_per_kwh.{number}": (1000.5, 2000.5) for number in range(20)}
    page = open_study(summary(["a", "b"], {"npv": [1e6, 2e6]}, settings=settings))
    page.set_viewport_size({"width": 1000, "height": 700})
    page.emulate_media(media="print")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert page.locator("#scenarios thead th").count() == 22
    assert page.evaluate("document.documentElement.scrollWidth") == 1000


def test_ten_thousand_scenarios_are_sorted_whole_and_shown_a_page_at_a_time(open_study):
    study = large_summary()
    page = open_study(study)
    npv = next(values for term, values in study.values.items() if term.name == "npv")
    expected = [study.names[row] for row in npv.argsort()]
    assert sort_by(page, "npv") == expected[:100]
    page.click("#next")
    assert names(page) == expected[100:200]
    assert page.text_content("#count") == "101–200 of 10,000"


def test_back_and_a_reload_keep_the_search_filters_and_sorting(open_study):
    page = open_study()
    page.fill("[name=search]", "roof")
    page.select_option("[name=model]", "prosumer")
    page.fill("[name=most]", "5000")
    sort_by(page, "scenario")
    page.click("#scenarios a")
    expect(page.locator("header a")).to_have_attribute("href", "../../report.html")
    for step in (page.go_back, page.reload):
        step()
        expect(page.locator("#explorer")).to_be_visible()
        assert names(page) == ["roof 9", "roof 10"] and page.input_value("[name=most]") == "5000"
    page.click("#found a[href*=wind_farm]")
    expect(page.locator("#scenarios tbody th > :first-child")).to_have_text(["farm"])
    assert "write detail: true" in page.text_content("#notes")


def test_a_percentage_works_on_a_setting_and_in_the_search(open_study):
    settings = {"discount_rate": (0.04, 0.14, 0.07), "pv.capex_per_kw.scale": (0.9, 1.0, 1.1)}
    page = open_study(summary("abc", {"npv": [1, 2, 3]}, settings=settings))
    page.fill("[name=search]", "4%")
    assert names(page) == ["a"]
    page.fill("[name=search]", "")
    for column, least, kept in (("discount_rate", "7%", ["b", "c"]), ("pv.capex_per_kw.scale", "105%", ["c"])):
        page.select_option("[name=column]", column)
        page.fill("[name=least]", least)
        assert names(page) == kept


def test_columns_follow_the_remaining_rows_with_their_currency(open_study):
    columns = {"npv": [5, 7], "cash_npv": [5, 3]}
    page = open_study(summary(["home", "farm"], columns, currencies=("UAH", "EUR")))
    heads = page.locator("#scenarios thead button")
    expect(heads).to_have_text(
        ["Scenario", "NPV in money alonecurrency", "Net present value, with any value put on outagescurrency"]
    )
    page.fill("[name=search]", "home")
    expect(heads).to_have_text(["Scenario", "Net present valueUAH"])
