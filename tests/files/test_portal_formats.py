"""The exports of inverter portals, read with nothing but `file`."""

import numpy as np
import pytest

from support.portal_exports import (
    AUTUMN,
    bought,
    deye_inverter,
    fronius,
    fusionsolar_inverter,
    fusionsolar_plant,
    generated,
    growatt,
    sma_web_page,
    solarman_days,
    solarman_plant,
    solarman_rows,
    solarman_workbook,
    sold,
    sunny_explorer,
    sunny_portal,
    used,
    victron,
    without,
)
from support.saved_tables import as_text, local_times, saved
from wattworth.core.calendar.timeline import Timeline
from wattworth.core.errors import InputError
from wattworth.files.series.meter_flows import read_flows
from wattworth.files.series.reader import read_series, recorded_series
from wattworth.files.settings import SeriesSettings

KYIV = "Europe/Kyiv"
YEAR = Timeline(KYIV, 2023)
HOURS = np.array([time.hour for time in local_times("2023-01-01", 8760)])
WRITERS = {
    write.__name__: write
    for write in (
        solarman_plant, solarman_workbook, solarman_days, deye_inverter, sma_web_page, sunny_explorer, sunny_portal,
        fusionsolar_plant, fusionsolar_inverter, victron, fronius, growatt,
    )
}  # fmt: skip

OF_A_LOAD = [solarman_plant, solarman_workbook, deye_inverter, sma_web_page, fusionsolar_plant, victron, fronius]
OF_PV_ALONE = [sunny_explorer, fusionsolar_inverter, growatt]
EVENING_PEAK = np.where(HOURS == 19, 3, 0.6)
MIDDAY = (HOURS >= 11) & (HOURS < 14)


def load(folder, content, **options):
    return read_series(SeriesSettings(file=saved(folder, content), extend=True, **options), "power", YEAR, "load")


def record(folder, content, quantity, **options):
    """The file's own period, since a profile cannot be extended to a year."""
    return recorded_series(SeriesSettings(file=saved(folder, content), **options), "data.csv", quantity, KYIV)


def assert_hours(samples, flow, scale=1):
    """Each whole hour of the record has the flow of that hour on the clock in Kyiv."""
    hours = AUTUMN[4:-4:4]
    means = samples.means(int(hours[0].timestamp()), 3600, len(hours))
    np.testing.assert_allclose(means * scale, list(map(flow, hours)), atol=0.005)


def warnings_of(read):
    return [str(note.text) for note in read.notes if note.kind == "warning" and "repeated" not in str(note.text)]


@pytest.mark.parametrize("write", OF_A_LOAD)
def test_the_load_is_all_that_the_house_uses(tmp_path, write):
    series = load(tmp_path, write())
    np.testing.assert_allclose(series.values, EVENING_PEAK, atol=0.005)
    assert (series.measures, warnings_of(series)) == ("consumption", [])


@pytest.mark.parametrize("write", OF_A_LOAD + OF_PV_ALONE)
def test_a_profile_is_the_ac_generation(tmp_path, write):
    profile = record(tmp_path, write(), "profile", installed_kw=2)
    assert_hours(profile.samples, generated, 2)
    assert warnings_of(profile) == []


@pytest.mark.parametrize("write", OF_A_LOAD)
def test_exports_are_positive(tmp_path, write):
    assert_hours(record(tmp_path, write(), "export").samples, sold)


@pytest.mark.parametrize("write", [solarman_days, sunny_portal])
def test_daily_totals_keep_their_energy(tmp_path, write):
    series = load(tmp_path, write(local_times("2023-01-01", 8760)))
    assert (series.totals, series.values.sum()) == ("day", pytest.approx(365 * 16.8))


@pytest.mark.parametrize(
    ("header", "year"),
    [
        (["Plant Name", "Updated Time", "Production-This Month(kWh)", "Consumption-This Month(kWh)"], "2023/"),
        (["Plant Name", "Statistical Period", "PV Yield (kWh)", "Consumption (kWh)"], "2023-"),
    ],
    ids=["solarman", "fusionsolar"],
)
def test_monthly_totals_keep_their_energy(tmp_path, header, year):
    rows = [["Home", f"{year}{month:02}", 90.0, 100.0 * month] for month in range(1, 13)]
    series = load(tmp_path, as_text([header, *rows]))
    assert (series.values[: 31 * 24].sum(), series.values.sum()) == pytest.approx((100, 7800))


@pytest.mark.parametrize("write", OF_PV_ALONE)
def test_generation_is_never_a_load(tmp_path, write):
    with pytest.raises(InputError, match="generation"):
        load(tmp_path, write())


def test_an_sma_inverter_without_a_meter_has_no_load(tmp_path):
    with pytest.raises(InputError, match="generation"):
        load(tmp_path, sma_web_page(has_meter=False))


@pytest.mark.parametrize("purchase_sign", [1, -1])
@pytest.mark.parametrize("absent", [(), ("Purchasing Power(W)", "Feed-in Power(W)")], ids=["directions", "net"])
def test_solarman_s_grid_power_may_have_either_sign(tmp_path, purchase_sign, absent):
    rows = without(solarman_rows(purchase_sign=purchase_sign), "Consumption Power(W)", *absent)
    series = SeriesSettings(file=saved(tmp_path, as_text(rows)), extend=True)
    (meter,) = read_flows(series, YEAR, "load", None).spans
    assert_hours(meter.imports, bought)
    assert_hours(meter.exports, sold)


@pytest.mark.parametrize(
    "content",
    [
        sma_web_page().replace(b"TotVal.TotCsmp", b"Other"),
        deye_inverter().replace(b"Total Consumption Power", b"Other"),
        fronius().replace(b",Verbrauch", b",Other"),
        fusionsolar_plant().replace(b"Consumption", b"Other"),
    ],
    ids=["sma", "deye", "fronius", "fusionsolar"],
)
def test_without_consumption_the_load_is_the_imports(tmp_path, content):
    imports = record(tmp_path, content, "power")
    assert_hours(imports.samples, bought)
    assert imports.measures == "imports"


@pytest.mark.parametrize(
    ("content", "column"),
    [
        (as_text([[*"АБВ", "Генерація(W)", "Споживання(W)"], *(row[:5] for row in solarman_rows()[1:])]), "Споживання"),
        (deye_inverter(clock="Час оновлення"), None),
    ],
    ids=["plant", "inverter"],
)
def test_solarman_s_clock_is_known_in_any_language(tmp_path, content, column):
    assert_hours(record(tmp_path, content, "power", column=column).samples, used)


def test_a_plant_that_solarman_has_in_another_zone_keeps_that_zone(tmp_path):
    series = load(tmp_path, solarman_plant(local_times("2023-01-09", 9 * 24)).replace(b"UTC+02:00", b"UTC+08:00"))
    assert set(HOURS[series.values > 2]) == {13}
    assert ["not on the site's clock" in text for text in warnings_of(series)] == [True]


def test_a_load_has_no_warning_about_generation(tmp_path):
    assert warnings_of(load(tmp_path, as_text(solarman_rows(battery="100.00")))) == []


def test_one_of_several_plants_must_be_picked(tmp_path):
    rows = solarman_rows()
    content = as_text([*rows, *(["Barn", *row[1:4], "9000.00", *row[5:]] for row in rows[1:])])
    with pytest.raises(InputError, match="Barn"):
        load(tmp_path, content)
    assert_hours(record(tmp_path, content, "power", where={"Plant Name": "Home"}).samples, used)


@pytest.mark.parametrize(
    ("content", "scale", "warning"),
    [
        (as_text(solarman_rows(battery="100.00")), 2, "Production Power(W) is likely DC power"),
        (fusionsolar_plant(discharge=0.1), 2, "PV Yield (kWh) is likely DC power"),
        (growatt(at_night=0.6), 2 / 1.04, "Ppv(W) is likely DC power"),
        (sma_web_page(model="SUNNY TRIPOWER 8.0 SE"), 2, "includes what a battery gave"),
    ],
    ids=["solarman", "fusionsolar", "growatt", "sma"],
)
def test_the_generation_of_a_hybrid_inverter_has_a_warning(tmp_path, content, scale, warning):
    profile = record(tmp_path, content, "profile", installed_kw=2)
    assert_hours(profile.samples, generated, scale)
    assert [warning in text for text in warnings_of(profile)] == [True]


@pytest.mark.parametrize("column", ["Leistung", "Analog (kW)", "Counter (kWh)"])
def test_sma_s_power_is_the_mean_before_its_stamp(tmp_path, column):
    profile = record(tmp_path, sunny_explorer(inverters=1), "profile", installed_kw=2, column=column)
    assert_hours(profile.samples, generated, 2)


def test_victron_s_stamps_are_in_the_zone_that_it_names(tmp_path):
    in_warsaw = load(tmp_path, victron(local_times("2023-06-01", 9 * 24), "Europe/Warsaw (+02:00)"))
    assert set(HOURS[in_warsaw.values > 2]) == {20}


@pytest.mark.parametrize(
    ("content", "why"),
    [
        (victron(zone="Europe/Nowhere (+02:00)"), "time zone Europe/Nowhere is not known"),
        (sma_web_page().replace(b"Analog", b""), "rows that name its columns are missing"),
        (b"Version CSV3|Tool WebUI|\n,a\n,b\n,c\n\n,Analog\nDD.MM.YYYY,[Wh]\n01.01.2023,5\n", "names its channels"),
        (sma_web_page().replace(b"[Wh]\n", b"[Wh]\n[Wh],[Wh]\n"), "second row of units"),
    ],
    ids=["victron", "sma", "sma without channels", "sma with a broken line"],
)
def test_a_damaged_header_is_refused(tmp_path, content, why):
    with pytest.raises(InputError, match=why):
        load(tmp_path, content)


@pytest.mark.slow
@pytest.mark.parametrize("write", [solarman_plant, sma_web_page, fusionsolar_plant, victron, fronius])
def test_a_whole_year_serves_as_load_and_as_profile(tmp_path, write):
    file = saved(tmp_path, write(local_times("2023-01-01", 8760 * 4, 15)))
    used_kw = read_series(SeriesSettings(file=file), "power", YEAR, "load").values
    per_kw = read_series(SeriesSettings(file=file, installed_kw=2), "profile", YEAR, "pv.profile").values
    np.testing.assert_allclose(used_kw, EVENING_PEAK, atol=0.005)
    np.testing.assert_allclose(per_kw, 0.9 * MIDDAY, atol=0.005)
