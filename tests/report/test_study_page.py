import html
import re

from support.report_views import AWKWARD, ENGLISH, UKRAINIAN, large_summary, summary
from wattworth.analyses.compare.leaders import Ranking
from wattworth.core.text import Note, say
from wattworth.report.pages.study_page import render
from wattworth.report.views import telling_metrics


def test_ten_thousand_scenarios_stay_under_five_megabytes():
    assert len(render(large_summary(), (), UKRAINIAN).encode()) < 5_000_000


def test_without_scripts_the_page_still_has_a_table_with_links():
    study = summary([AWKWARD, "b"], {"npv": [-1234.5, None]}, folders=("a b#1", ""), synthetic=(True, False))
    page = render(study, (), ENGLISH)
    assert f'<a href="scenarios/a%20b%231/report.html">{AWKWARD}</a><small>Synthetic weather' in html.unescape(page)
    assert "<td>−1,234\xa0UAH</td>" in page
    assert "<img" not in page


def test_failed_scenarios_are_named_with_their_reasons():
    page = render(summary(["a", "b"], {"npv": [1, None]}, failures={1: "No wind."}), (), ENGLISH)
    assert "1 scenario has no results" in page
    assert "<b>b</b>: No wind." in page


def test_different_currencies_are_pointed_out():
    pages = [render(summary("abc", {}, currencies=("UAH", "", last)), (), ENGLISH) for last in ("UAH", "EUR")]
    assert ["different currencies" in page for page in pages] == [False, True]


def test_the_columns_of_outages_lead_only_where_a_scenario_has_any():
    quiet = {"npv": [5, 7], "cash_npv": [5, None], "unserved_hours": [0, None]}
    assert [term.name for term in telling_metrics(summary("ab", quiet))] == ["npv"]
    dark = quiet | {"cash_npv": [5, -3], "unserved_hours": [0, 40]}
    assert [term.name for term in telling_metrics(summary("ab", dark))] == ["cash_npv", "npv", "unserved_hours"]


def test_warnings_name_their_scenarios_and_data_keeps_its_credit():
    remarks = {
        Note("warning", say("There is no load."), "data/<a>.csv"): tuple(range(1, 8)),
        Note("credit", say("From {url}", url="https://open-meteo.com/")): (0,),
    }
    page = render(summary("abcdefgh", {}, remarks=remarks), (), ENGLISH)
    assert "data/&lt;a&gt;.csv</code>: There is no load." in page and "b, c, d, e, f and 2 more" in page
    assert '<a href="https://open-meteo.com/"' in page


def test_it_opens_with_what_was_found_in_cash():
    study = summary(
        "abc", {"npv": [900, 800, -5], "cash_npv": [-100, 700, None]}, models=("prosumer", "prosumer", "wind_farm")
    )
    ranking = Ranking("roofs", 2, "UAH", (("b", 700.0), ("a", -100.0)), (say("the discount rates differ"),))
    markup = render(study, (), ENGLISH, [ranking]).partition('<section id="found">')[2].partition("<table")[0]
    told = " ".join(html.unescape(re.sub(r"<[^>]+>", " ", markup)).split())
    assert "roofs Of 2 scenarios, the best is b . Its net present value is 700 UAH. That is 800 UAH ahead of a." in told
    assert "Mind that the discount rates differ." in told
    assert "above zero: 1 of 2. The highest is that of b . It is 700 UAH." in told and "above zero: 0 of 1." in told
