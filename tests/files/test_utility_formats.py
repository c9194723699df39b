"""The exports of home meters, utilities and markets, each written from one known series and read back."""

from functools import partial

import numpy as np
import pytest

from support.saved_tables import as_text, local_times, saved
from support.utility_exports import (
    AUTUMN,
    BOTH_WAYS,
    CET,
    DAILY,
    DAYS,
    KYIV,
    LOADS,
    PRICES,
    SPRING,
    SUMMER,
    after,
    e_distribuzione,
    enedis_curve,
    entsoe_new,
    entsoe_old,
    espi_feed,
    espi_hours,
    espi_record,
    fluvius,
    forbrukerradet,
    given,
    green_button,
    home_assistant_energy,
    home_assistant_history,
    homewizard,
    in_utc,
    market_operator_month,
    price,
    shelly_cloud,
    shelly_em,
    taken,
    tauron,
    times,
)
from wattworth.core.calendar.timeline import Timeline
from wattworth.core.errors import InputError
from wattworth.core.storage.datafile import DataFile
from wattworth.files.series.reader import read_series, recorded_series
from wattworth.files.settings import SeriesSettings

ON_THE_SITES_CLOCK = ("shelly_cloud", "homewizard_p1", "homewizard_kwh_meter")
NEEDED = {"home_assistant_history": {"unit": "kWh"}}


def recorded(file, quantity="power", site="America/Denver", **keys):
    """At a far site, so that only the format can have given the clock."""
    return recorded_series(SeriesSettings(file=file, **keys), file.name, quantity, site)


def assert_hours(record, moments, flow, factor=1):
    samples = record.samples
    assert (samples.start, samples.end) == (moments[0].timestamp(), moments[-1].timestamp() + 3600)
    np.testing.assert_allclose(
        samples.means(samples.start, 3600, len(moments)), [flow(t) * factor for t in moments], atol=1e-4
    )


def warnings_of(record):
    return " ".join(str(note.text) for note in record.notes if note.kind == "warning")


def kwh_of(record):
    return np.nansum(record.samples.values) * record.samples.step / 3600


@pytest.mark.parametrize("start", [pytest.param(SPRING, marks=pytest.mark.slow), AUTUMN])
@pytest.mark.parametrize("name", LOADS)
def test_a_meter_gives_each_hour_of_each_flow_through_a_clock_change(tmp_path, name, start):
    file, site = saved(tmp_path, LOADS[name](start)), {"site": CET} if name in ON_THE_SITES_CLOCK else {}
    record = recorded(file, **site, **NEEDED.get(name, {}))
    assert_hours(record, times(start), taken)
    assert name in NEEDED or not warnings_of(record)
    if name in BOTH_WAYS:
        assert_hours(recorded(file, "export", **site), times(start), given)


@pytest.mark.slow
@pytest.mark.parametrize("name", LOADS)
def test_a_week_in_summer_makes_a_year_with_its_peak_at_seven(tmp_path, name):
    series = SeriesSettings(file=saved(tmp_path, LOADS[name](SUMMER)), extend=True, **NEEDED.get(name, {}))
    kw = read_series(series, "power", Timeline(CET, 2025), "load").values
    evening = np.array([time.hour == 19 for time in local_times("2025-01-01", 8760, zone=CET)])
    np.testing.assert_allclose(kw, np.where(evening, 3, 0.4), atol=1e-3)


@pytest.mark.parametrize("name", DAILY)
def test_daily_totals_keep_their_dates_and_their_energy(tmp_path, name):
    record = recorded(saved(tmp_path, DAILY[name]()))
    assert (record.totals, record.samples.start) == ("day", times(AUTUMN)[0].timestamp())
    assert kwh_of(record) == pytest.approx(DAYS * 12.2 + 0.7)


@pytest.mark.parametrize("start", [SPRING, AUTUMN])
@pytest.mark.parametrize("name", PRICES)
def test_a_market_keeps_its_clock_and_its_money_at_any_site(tmp_path, name, start):
    record = recorded(saved(tmp_path, PRICES[name](start)), "price")
    moments = times(start, zone=KYIV if name.startswith("market") else CET)
    moments = [t for t in moments if t.month == moments[0].month or not name.endswith("month")]
    assert_hours(record, moments, price, 1e-3)
    assert record.currency == {"e": "EUR", "m": "UAH", "f": "NOK"}[name[0]]


@pytest.mark.parametrize(
    ("write", "flow"),
    [
        (partial(shelly_em, flows=(given, lambda t: 0.001)), given),
        (partial(shelly_em, flows=(lambda t: 0.001, given)), given),
        (partial(home_assistant_energy, pv=("solar_production", lambda t: given(t) or "")), given),
        (partial(enedis_curve, way="Production"), taken),
        (partial(homewizard, tariffs=("",)), given),
        (e_distribuzione, taken),
    ],
)
def test_a_meter_on_a_plant_gives_its_profile(tmp_path, write, flow):
    assert_hours(recorded(saved(tmp_path, write()), "profile", CET, installed_kw=2), times(AUTUMN), flow, 0.5)


@pytest.mark.parametrize(
    ("write", "quantity", "words"),
    [
        (partial(shelly_em, clamps="12"), "power", "Several columns could hold the series"),
        (partial(shelly_cloud, totals=("Gesamt", "Gesamt zurück")), "power", "Several columns could hold the series"),
        (home_assistant_history, "power", "does not give the unit of state"),
        (partial(enedis_curve, way="Production"), "power", "but only exports, generation"),
        (lambda: enedis_curve().replace(b";W\n", b";VA\n"), "power", "no energy or mean power"),
        (lambda: fluvius().replace(b"kWh", "m³".encode(), 1), "power", "no register of electricity"),
        (lambda: entsoe_old().replace(b",EUR\n", b",PLN\n", 30), "price", "The prices are in EUR and PLN"),
        (partial(market_operator_month, title="Ціни"), "price", "does not give its month"),
        (partial(forbrukerradet, areas=("NO1", "NO2")), "price", "column: 'NO1'"),
        (lambda: espi_feed(espi_record("a", 1, espi_hours(SUMMER, taken), uom=169)), "power", "no readings of electr"),
        (lambda: green_button().replace(b"ReadingType/house2", b"x", 1), "power", "no link gives the unit"),
        (lambda: green_button()[:-20], "power", "its XML is damaged"),
        (lambda: espi_feed("<a>" * 1000), "power", "nested too deeply"),
    ],
)
def test_what_could_be_misread_is_refused(tmp_path, write, quantity, words):
    with pytest.raises(InputError, match=words):
        recorded(saved(tmp_path, write()), quantity, CET)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("inside", ["", '[<!ENTITY a "aaaa"><!ENTITY b "&a;&a;">]', '[<!ENTITY b SYSTEM "other.txt">]'])
def test_xml_with_a_doctype_is_refused(tmp_path, inside, encoding):
    feed = espi_feed("&b;").decode().partition("\n")[2]
    with pytest.raises(InputError, match="has a DOCTYPE"):
        recorded(saved(tmp_path, f"<!DOCTYPE feed {inside}>{feed}".encode(encoding)))


TWO_AUCTIONS = partial(entsoe_new, series=[("BZN|DE-LU", f"Sequence Sequence {n}") for n in "12"])
A_LAMP = [["light.hall", "on", in_utc(t)] for t in times(AUTUMN)[::9]]


@pytest.mark.parametrize(
    ("write", "quantity", "where", "keys"),
    [
        (TWO_AUCTIONS, "price", {"Sequence": "Sequence Sequence 1"}, {}),
        (
            partial(entsoe_new, series=[(f"BZN|NO{n}", "Without Sequence") for n in "12"]),
            "price",
            {"Area": "BZN|NO1"},
            {},
        ),
        (partial(home_assistant_history, others=A_LAMP), "power", {"entity_id": "sensor.energy"}, {"unit": "kWh"}),
        (
            partial(green_button, more=espi_record("shed", 1, espi_hours(AUTUMN, given))),
            "power",
            {"usage_point": "house"},
            {},
        ),
    ],
)
def test_where_picks_one_of_several_series(tmp_path, write, quantity, where, keys):
    file = saved(tmp_path, write())
    with pytest.raises(InputError, match=f"where: {{'{next(iter(where))}'"):
        recorded(file, quantity, **keys)
    assert_hours(recorded(file, quantity, where=where, **keys), times(AUTUMN), taken, 0.1 if quantity == "price" else 1)


@pytest.mark.parametrize(
    ("write", "keys", "flow"),
    [
        (TWO_AUCTIONS, {"quantity": "price", "direction": "Sequence Sequence 1"}, lambda t: taken(t) / 10),
        (partial(tauron, new=True), {"direction": "pobrana po zbilansowaniu [kWh]", "unit": "kWh"}, given),
        (tauron, {"direction": "export", "column": "Wartość kWh"}, given),
        (partial(fluvius, language="nl"), {"column": "Volume", "direction": "import", "unit": "kWh"}, taken),
        (e_distribuzione, {"unit": "kWh", "timezone": "Europe/Rome"}, taken),
        (shelly_em, {"column": "Active energy Wh (1)", "unit": "Wh", "timezone": "UTC"}, taken),
        (partial(shelly_cloud, totals=("Gesamt", "Zurück")), {"column": "Gesamt", "site": CET}, taken),
        (home_assistant_energy, {"column": "sensor.kettle"}, lambda t: 0.1),
        (home_assistant_history, {"unit": "kWh", "measures": "imports"}, taken),
        (
            partial(forbrukerradet, areas=("NO1", "NO2")),
            {"quantity": "price", "column": "NO2"},
            lambda t: taken(t) / 10,
        ),
    ],
)
def test_a_scenarios_own_keys_hold(tmp_path, write, keys, flow):
    assert_hours(recorded(saved(tmp_path, write()), **keys), times(AUTUMN), flow)


def test_one_phase_of_three_is_warned_of(tmp_path):
    assert "one phase of three" in warnings_of(recorded(saved(tmp_path, shelly_em(clamps="B"))))


def test_a_power_sensor_holds_until_it_changes(tmp_path):
    changes = [(t, 3000 if t.hour == 19 else 400) for t in times(SUMMER) if t.hour in (0, 5, 10, 15, 19, 20)]
    rows = [["sensor.power", watts + t.hour % 2 / 1e3, in_utc(after(t, 1))] for t, watts in changes]
    record = recorded(saved(tmp_path, as_text([["entity_id", "state", "last_changed"], *rows])), unit="W")
    assert record.samples.means(record.samples.start, 86400, 8) == pytest.approx(12.2 / 24, rel=1e-3)
    assert not warnings_of(record)


def test_hourly_statistics_in_a_history_are_warned_of(tmp_path):
    assert "an hour early or late" in warnings_of(recorded(saved(tmp_path, home_assistant_history()), unit="kWh"))


def test_the_dashboards_sensors_add_up_to_the_whole_consumption(tmp_path):
    content = home_assistant_energy(
        pv=("solar_production", lambda t: 3.2 if t.hour == 12 else ""),
        charge=("battery_in", lambda t: 1.5 * (t.hour == 12)),
        discharge=("battery_out", lambda t: 1.25 * (t.hour == 21)),
    )
    record = recorded(saved(tmp_path, content))
    assert_hours(record, times(AUTUMN), lambda t: taken(t) + {12: 3.2 - 1.2 - 1.5, 21: 1.25}.get(t.hour, 0))
    assert record.measures == "consumption"


def test_a_solar_sensor_that_reports_late_keeps_the_consumption(tmp_path):
    record = recorded(saved(tmp_path, home_assistant_energy(pv=("solar_production", lambda t: 1.2 * (t.hour == 13)))))
    assert_hours(record, times(AUTUMN), lambda t: {12: 0, 13: 0.8}.get(t.hour, taken(t)))


def test_what_a_sensor_makes_up_after_a_gap_does_not_count_twice(tmp_path):
    def night(t):
        return {2: "", 3: "", 4: 1.2}.get(t.hour, 0.4 * (t.hour < 7)) if t.day == 5 else 0.4 * (t.hour < 7)

    series = SeriesSettings(
        file=saved(tmp_path, home_assistant_energy(SUMMER, night=("grid_consumption", night))), extend=True
    )
    assert read_series(series, "power", Timeline(CET, 2025), "load").values.sum() == pytest.approx(365 * 12.2)


def test_green_button_joins_hours_to_the_quarters_that_follow_them(tmp_path):
    quarters = [(t, 900, taken(t) * 250) for t in times("2024-06-11", 15)]
    content = espi_feed(espi_record("a", 1, espi_hours(SUMMER, taken)), espi_record("a", 2, quarters))
    assert kwh_of(recorded(saved(tmp_path, content))) == pytest.approx(17 * 12.2)


def test_green_buttons_net_flow_keeps_its_sign(tmp_path):
    content = espi_feed(espi_record("a", 1, espi_hours(AUTUMN, lambda t: taken(t) - given(t)), flowDirection=4))
    assert_hours(recorded(saved(tmp_path, content)), times(AUTUMN), lambda t: taken(t) - given(t))


def test_amounts_under_homewizards_headers_are_no_registers(tmp_path):
    rows = [[t.isoformat(), 0.5, 0] for t in times(SUMMER)]
    file = saved(tmp_path, as_text([["time", "Import kWh", "Export kWh"], *rows]))
    assert kwh_of(recorded(file)) == 0.5 * 24 * DAYS


def test_the_currency_of_each_row_beats_that_of_the_header(tmp_path):
    assert recorded(saved(tmp_path, entsoe_old(currency="PLN")), "price").currency == "PLN"


@pytest.mark.parametrize(
    ("name", "title", "imports", "exports"),
    [
        ("dsmr_hourly_2024", "DSMR-reader", 3743, 2128),
        ("cumulative_registers", "HomeWizard", 1357, 861),
        ("one_row_a_day", "e-distribuzione", 269, None),
        ("tauron_week", "Tauron eLicznik", 51.5, 55.1),
    ],
)
def test_real_meters_need_only_their_file(samples, name, title, imports, exports):
    file = DataFile.at(samples / f"load/{name}.csv")
    record = recorded(file, site=CET)
    assert title in str(record.notes[0].text) and kwh_of(record) == pytest.approx(imports, rel=2e-3)
    assert exports is None or kwh_of(recorded(file, "export", CET)) == pytest.approx(exports, rel=2e-3)


@pytest.mark.parametrize(("season", "hours"), [("spring", 23), ("autumn", 25)])
def test_real_days_of_a_clock_change_have_no_gap(samples, season, hours):
    values = recorded(DataFile.at(samples / f"load/tauron_{season}_clock_change.csv")).samples.values
    assert len(values) == hours and not np.isnan(values).any()


def test_real_prices_need_only_their_file(samples):
    record = recorded(DataFile.at(samples / "prices/entsoe_france_2022.csv"), "price")
    assert (record.samples.start, len(record.samples)) == (times("2022-01-01")[0].timestamp(), 8760)
    assert record.samples.values.mean() == pytest.approx(0.27588, abs=1e-5)
