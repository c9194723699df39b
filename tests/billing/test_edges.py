import numpy as np
import pytest

from support.prosumer_cases import BASE
from wattworth.analyses.entries import TOP_KEYS
from wattworth.billing import stage
from wattworth.core.calendar.timeline import Signals, Timeline
from wattworth.engine.evaluation import Evaluator
from wattworth.files.settings import SeriesRequest, SeriesSettings
from wattworth.models.project import Project
from wattworth.scenario.merge import merge
from wattworth.scenario.validation import validate
from wattworth.scenario.variants import Variants


def charging_from(start, **changes):
    """A car takes 7 kW until 23:00, from the moment at which the price falls to a quarter."""
    load = {"constant_kw": 0, "appliances": {"car": {"rated_kw": 7, "hours": {"from": start, "to": "23:00"}}}}
    tariff = {"buy": {"price_per_kwh": 1, "zones": [{"from": start, "to": "05:00", "factor": 0.25}]}}
    return validate(Project, merge(BASE, {"site": {"timezone": "UTC"}, "load": load, "tariff": tariff, **changes}))


@pytest.mark.parametrize(
    ("start", "given", "step", "daily_bill", "kind", "words"),
    [
        ("21:00", None, 60, 14 * 0.25, None, ""),
        ("21:30", None, 30, 10.5 * 0.25, "guess", "step_minutes is taken as 30, since tariff.buy.zones.0.from is"),
        ("21:45", None, 15, 8.75 * 0.25, "guess", "taken as 15"),
        ("21:30", 15, 15, 10.5 * 0.25, None, ""),
        ("21:30", 60, 60, 3.5 * 0.625 + 7 * 0.25, "warning", "Write step_minutes: 30"),
        ("21:50", None, 15, 7 / 6 * 0.5 + 7 * 0.25, "warning", "No step fits"),
    ],
)
def test_the_step_follows_the_tariff_s_edges(start, given, step, daily_bill, kind, words):
    project = charging_from(start, step_minutes=given)
    result = Evaluator().one(project)
    assert project.step_minutes == step and result.metrics["bill"].value == pytest.approx(365 * daily_bill)
    notes = [note for note in result.notes if "step_minutes" in str(note)]
    assert [note.kind for note in notes] == [kind] * bool(kind)
    assert all(words in str(note) and start in str(note) for note in notes)


def test_an_hourly_step_that_is_given_stays_given():
    rows = [Variants.of(charging_from("21:30", step_minutes=given)) for given in (60, None)]
    assert [Variants(row.written, row.files).project.step_minutes for row in rows] == [60, 30]
    assert rows[1].with_values({"step_minutes": 60.0}).project.step_minutes == 60


def test_snakemake_s_config_can_give_the_step():
    assert "step_minutes" in TOP_KEYS


def test_a_meter_s_night_and_a_paper_s_zones_have_edges_too():
    bills = {"monthly_kwh": [300] * 12, "monthly_night_kwh": [100] * 12, "night_hours": {"from": "23:00", "to": "6:30"}}
    assert validate(Project, {"load": bills}).edges == {"load.night_hours.to": 390}
    zones = [{"from": "22:15", "to": "07:00", "factor": 0.5}]
    prices = dict.fromkeys(("module_price_per_kw", "green_price_per_kwh", "retail_price_per_kwh"), 1)
    paper = {"kind": "green_tariff_pv", "zones": zones, **prices}
    assert validate(Project, {"model": paper}).step_minutes == 15


@pytest.mark.parametrize(
    ("rows_per_price", "zone", "step", "advice"),
    [
        (1, "UTC", 60, "15."),
        (2, "UTC", 60, "30."),
        (4, "UTC", 60, ""),
        (1, "UTC", 15, ""),
        (4, "Asia/Kolkata", 60, "30."),
    ],
)
def test_prices_that_change_inside_a_step_are_warned_of(tmp_path, rows_per_price, zone, step, advice):
    times = Timeline("UTC", 2023, 1, 15).utc[:960]
    prices = 0.1 + np.arange(960) // rows_per_price % 7 / 100
    rows = [f"{time}Z,{price:.2f}" for time, price in zip(times, prices, strict=True)]
    (tmp_path / "prices.csv").write_text("\n".join(["time,price (EUR/kWh)", *rows]))
    request = SeriesRequest(series=SeriesSettings(file=tmp_path / "prices.csv", extend=True), key="prices")
    notes = stage.compute(request, Signals(Timeline(zone, 2023, 1, step))).notes
    found = [str(note).partition("Write step_minutes: ")[2] for note in notes if "inside a step" in str(note)]
    assert found == [advice] * bool(advice)
