"""Every spelling of time must put each value at the same instant."""

import random
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

from support.saved_tables import FORMS, as_text, as_workbook, local_times, saved
from wattworth.core.errors import InputError
from wattworth.files.series.reader import recorded_series
from wattworth.files.settings import SeriesSettings

HOUR = timedelta(hours=1)
# Three days each, round a day of 23 hours and one of 25.
SPRING, AUTUMN = local_times("2023-03-25", 71), local_times("2023-10-28", 73)


def recorded(folder, content, quantity="power", zone="Europe/Kyiv", **options):
    series = SeriesSettings(file=saved(folder, content), **options)
    return recorded_series(series, series.file.name, quantity, zone)


def values_for(times):
    return [1000.5 + n * 37 % 101 for n in range(len(times))]


def assert_placed(result, times, values):
    assert (result.samples.start, result.samples.step) == (times[0].timestamp(), 3600)
    np.testing.assert_allclose(result.samples.values, values, rtol=1e-12)


def later(time):
    return (time.astimezone(UTC) + HOUR).astimezone(time.tzinfo)


def trading_hour(time):
    return int(time.timestamp() - time.replace(hour=0, fold=0).timestamp()) // 3600 + 1


SPELLINGS = {
    "iso": (["time"], lambda t: [f"{t:%Y-%m-%dT%H:%M:%S}"]),
    "offset": (["time"], lambda t: [t.isoformat()]),
    "utc": (["time"], lambda t: [f"{t.astimezone(UTC):%Y-%m-%dT%H:%M:%S.000Z}"]),
    "utc in the header": (["time (UTC)"], lambda t: [f"{t.astimezone(UTC):%Y-%m-%d %H:%M}"]),
    "zone names": (["time"], lambda t: [f"{t:%Y-%m-%d %H:%M %Z}"]),
    "day first": (["Дата"], lambda t: [f"{t:%d.%m.%Y} {t.hour}:00"]),
    "month first": (["time"], lambda t: [f"{t.month}/{t.day}/{t:%y %I:%M %p}"]),
    "month names": (["time"], lambda t: [f"{t:%a, %d %b %Y %H:%M}"]),
    "ukrainian months": (["час"], lambda t: [f"{t.day} {'березня' if t.month == 3 else 'жовтня'} 2023 р. {t:%H:%M}"]),
    "a weekday": (
        ["Дата", "Час"],
        lambda t: [f"середа, {t.day} {'бер.' if t.month == 3 else 'жовт.'} 2023", f"{t:%H:%M}"],
    ),
    "a short weekday": (["Дата"], lambda t: [f"сер {t.day} {'березня' if t.month == 3 else 'жовтня'} 2023 {t:%H:%M}"]),
    "norwegian": (["Dato/klokkeslett"], lambda t: [f"{t:%Y-%m-%d} Kl. {t.hour:02d}-{(t.hour + 1) % 24:02d}"]),
    "run together": (["time"], lambda t: [f"{t:%Y%m%d%H%M}"]),
    "unix": (["timestamp"], lambda t: [int(t.timestamp())]),
    "unix milliseconds": (["timestamp"], lambda t: [int(t.timestamp()) * 1000]),
    "serial days": (["date"], lambda t: [(t.replace(tzinfo=None) - datetime(1899, 12, 30)) / timedelta(1)]),
    "date and time": (["Data", "Czas"], lambda t: [f"{t:%d/%m/%Y}", f"{t:%H:%M}"]),
    "parts": (["Year", "Month", "Day", "Hour", "Minute"], lambda t: [t.year, t.month, t.day, t.hour, 0]),
    "clock hours from 0": (["date", "hour"], lambda t: [f"{t:%Y-%m-%d}", t.hour]),
    "clock hours from 1": (["date", "hour"], lambda t: [f"{t:%Y-%m-%d}", t.hour + 1]),
    "trading hours": (["Дата", "Година"], lambda t: [f"{t:%d.%m.%Y}", trading_hour(t)]),
    "ends to 24:00": (["Data"], lambda t: [f"{t:%Y-%m-%d} {t.hour + 1}:00"]),
    "ends to 00:00": (["Data", "Czas"], lambda t: [f"{t:%Y-%m-%d}", f"{(t.hour + 1) % 24}:00"]),
    "ends as instants": (["period end"], lambda t: [f"{later(t):%Y-%m-%d %H:%M}"]),
    "last seconds": (["time"], lambda t: [f"{t:%Y-%m-%d %H}:59:59"]),
    "end and start": (["to", "from"], lambda t: [later(t).isoformat(), t.isoformat()]),
    "intervals": (["MTU"], lambda t: [f"{t:%d.%m.%Y %H:%M} - {t + HOUR:%d.%m.%Y %H:%M}"]),
    "hour ranges": (["date", "hour"], lambda t: [f"{t:%d.%m.%Y}", f"{t.hour:02d}-{t.hour + 1:02d}"]),
    "date written once": (["date", "hour"], lambda t: [f"{t:%d.%m.%Y}" * (t.hour == 0), trading_hour(t)]),
}


@pytest.mark.parametrize("times", [SPRING, AUTUMN], ids=["spring", "autumn"])
@pytest.mark.parametrize("spelling", SPELLINGS)
def test_spellings_of_time(tmp_path, spelling, times):
    headers, spell = SPELLINGS[spelling]
    values = values_for(times)
    rows = [[*headers, "load_kw"], *([*spell(time), value] for time, value in zip(times, values, strict=True))]
    assert_placed(recorded(tmp_path, as_text(rows)), times, values)


@pytest.mark.parametrize("form", FORMS)
def test_a_meter_and_prices_are_the_same_in_every_form(tmp_path, form):
    values = values_for(AUTUMN)
    rows = [[time.replace(tzinfo=None), value, value] for time, value in zip(AUTUMN, values, strict=True)]
    content = FORMS[form]([["Час", "Споживання, Вт·год", "Ціна, грн/МВт·год"], *rows])
    for quantity in ("power", "price"):
        assert_placed(recorded(tmp_path, content, quantity), AUTUMN, np.array(values) / 1000)


def autumn_rows(spell=lambda time: f"{time:%Y-%m-%d %H:%M}"):
    return [[spell(time), value] for time, value in zip(AUTUMN, values_for(AUTUMN), strict=True)]


@pytest.mark.parametrize(
    "arrange",
    [
        lambda rows: rows[::-1],
        lambda rows: [*rows[:40], *rows[20:]],
        lambda rows: [row for row in rows for _ in range(2)],
        lambda rows: [*rows[:24], ["Total", 99999.5], ["time", "kW"], *rows[24:], ["Разом за період", 1e6]],
        lambda rows: [*rows, ["", 1e6]],
    ],
    ids=["newest first", "overlapping exports", "every row twice", "totals and a repeated header", "unlabelled total"],
)
def test_arrangements_of_rows_keep_the_repeated_hour(tmp_path, arrange):
    assert_placed(recorded(tmp_path, as_text([["time", "kW"], *arrange(autumn_rows())])), AUTUMN, values_for(AUTUMN))


def test_shuffled_rows(tmp_path):
    rows = random.Random(1).sample(autumn_rows(datetime.isoformat), 73)
    assert_placed(recorded(tmp_path, as_text([["time", "kW"], *rows])), AUTUMN, values_for(AUTUMN))


def test_the_repeated_hour_is_no_duplicate_even_with_the_same_value(tmp_path):
    result = recorded(tmp_path, as_text([["time", "kW"], *([stamp, 0.5] for stamp, _ in autumn_rows())]))
    assert_placed(result, AUTUMN, [0.5] * 73)
    assert not [note for note in result.notes if note.kind == "repair"]


def test_two_values_for_one_time_are_refused(tmp_path):
    rows = [["time", "kW"], *autumn_rows(), ["2023-10-28 01:00", 7.5]]
    with pytest.raises(InputError, match="line 75: This row has the same time as line 3"):
        recorded(tmp_path, as_text(rows))


def test_a_date_that_reads_both_ways_needs_its_order(tmp_path):
    text = "time,kW\n" + "".join(f"01/02/2023 {hour}:00,1\n" for hour in range(24))
    with pytest.raises(InputError, match="date_order"):
        recorded(tmp_path, text)
    assert (
        recorded(tmp_path, text, date_order="month_first").samples.start == local_times("2023-01-02", 1)[0].timestamp()
    )


@pytest.mark.parametrize("spelling", ["%d/%m/%Y %H:%M", "%m/%d/%Y %H:%M"])
def test_days_that_follow_each_other_settle_the_order(tmp_path, spelling):
    times = local_times("2023-02-01", 72)
    assert_placed(recorded(tmp_path, as_text([["time", "kW"], *([f"{t:{spelling}}", 1] for t in times)])), times, 1)


def test_local_hours_marked_as_utc_need_their_zone(tmp_path):
    values = values_for(SPRING)
    stamps = [f"{time:%Y-%m-%d}T{trading_hour(time) - 1:02d}:00:00Z" for time in SPRING]
    content = as_text([["hour", "load_kw"], *zip(stamps, values, strict=True)])
    with pytest.raises(InputError, match=r"(?s)2023-03-26 has 23 hours.*timezone: Europe/Kyiv"):
        recorded(tmp_path, content)
    assert_placed(recorded(tmp_path, content, timezone="Europe/Kyiv"), SPRING, values)


def test_the_last_hour_is_the_gap_when_a_long_day_has_24_rows(tmp_path):
    rows = [[f"{time:%d.%m.%Y}", trading_hour(time), 1.5] for time in AUTUMN if trading_hour(time) < 25]
    values = recorded(tmp_path, as_text([["Дата", "Година", "kW"], *rows])).samples.values
    assert np.flatnonzero(np.isnan(values)).tolist() == [48]


def test_a_file_without_summer_time_is_warned_of_and_read_by_its_offset(tmp_path):
    times = local_times("2023-03-25", 72, zone="Etc/GMT-2")
    content = as_text(
        [["time", "kW"], *([f"{t:%Y-%m-%d %H:%M}", v] for t, v in zip(times, values_for(times), strict=True))]
    )
    assert any(note.kind == "warning" and "timezone" in str(note) for note in recorded(tmp_path, content).notes)
    assert_placed(recorded(tmp_path, content, timezone="UTC+2"), times, values_for(times))


def test_a_stated_label_moves_the_values_back_one_step(tmp_path):
    times = local_times("2023-05-20", 49)
    content = as_text([["time", "kW"], *([later(time).isoformat(), 2] for time in times)])
    assert_placed(recorded(tmp_path, content, label="end"), times, 2)


def test_entsoe_prices_keep_their_own_clock_at_any_site(tmp_path):
    times = local_times("2023-03-25", 71, zone="Europe/Brussels")
    rows = [[f"{t:%d.%m.%Y %H:%M} - {t + HOUR:%d.%m.%Y %H:%M}", 80.0 + n, "EUR"] for n, t in enumerate(times)]
    rows.insert(26, ["26.03.2023 02:00 - 26.03.2023 03:00", "", ""])
    result = recorded(
        tmp_path, as_text([["MTU (CET/CEST)", "Day-ahead Price [EUR/MWh]", "Currency", "BZN|FR"], *rows]), "price"
    )
    assert_placed(result, times, (80 + np.arange(71)) / 1000)
    assert result.currency == "EUR"


def test_a_step_that_changes_keeps_the_energy(tmp_path):
    rows = [[t.isoformat(), 2.0] for t in local_times("2023-05-01", 24 * 8)]
    rows += [[t.isoformat(), 0.25] for t in local_times("2023-05-09", 96 * 8, 15)]
    values = recorded(tmp_path, as_text([["time", "kWh"], *rows])).samples.values
    assert values.tolist() == [2] * 96 * 8 + [1] * 96 * 8


def test_a_logger_may_be_seconds_late(tmp_path):
    times = local_times("2023-05-20", 48)
    rows = [[(time + timedelta(seconds=n * 7 % 20 - 5)).isoformat(), 2] for n, time in enumerate(times)]
    assert_placed(recorded(tmp_path, as_text([["time", "kW"], *rows])), times, 2)


def test_one_row_a_day(tmp_path):
    values = values_for(AUTUMN)
    days = [["28.10.2023", *values[:24], ""], ["29.10.2023", *values[24:49]], ["30.10.2023", *values[49:], ""]]
    rows = [["Споживання, кВт·год"], ["Дата", *range(1, 26), "Разом"], *([*day, 5e4] for day in days)]
    assert_placed(recorded(tmp_path, as_text(rows, ";")), AUTUMN, values)


def test_one_row_a_day_under_quarter_hours(tmp_path):
    spans = [f"{n // 4:02d}:{n % 4 * 15:02d}-{(n + 1) // 4 % 24:02d}:{(n + 1) % 4 * 15:02d}" for n in range(96)]
    rows = [["Giorno", *spans], *([f"{day}/09/2024", *["0,25"] * 95, "0,5"] for day in (20, 21))]
    samples = recorded(tmp_path, as_text(rows, ";"), unit="kWh").samples
    assert (samples.step, samples.values.tolist()) == (900, ([1] * 95 + [2]) * 2)


def test_stacked_directions(tmp_path):
    rows = [
        [stamp, value, word]
        for word, scale in (("oddanie", 0), ("pobór", 1))
        for stamp, v in autumn_rows()
        for value in [v * scale]
    ]
    content = as_text([["Data", "Wartość kWh", "Rodzaj"], *rows], ";")
    assert_placed(recorded(tmp_path, content), AUTUMN, values_for(AUTUMN))
    assert_placed(recorded(tmp_path, content, direction="export"), AUTUMN, 0)
    with pytest.raises(InputError, match="stacks several series: oddanie, pobór"):
        recorded(tmp_path, content, direction="gas")


def test_registers_of_two_tariffs_are_differenced_and_summed(tmp_path):
    rows = [[t.isoformat(), 8000 + 0.5 * n, 400 + 0.25 * n, 90.0 + n] for n, t in enumerate(AUTUMN)]
    content = as_text([["time", "Import T1 kWh", "Import T2 kWh", "Export T1 kWh"], *rows])
    assert_placed(recorded(tmp_path, content), AUTUMN, [0.75] * 72)


def test_a_register_survives_a_failed_reading_a_missed_one_and_a_new_meter(tmp_path):
    readings = [5000.0, 5001.0, 0.0, 5003.0, "", 5007.0, 5008.0, 0.5, 1.5]
    content = as_text([["time", "kWh"], *([t.isoformat(), r] for t, r in zip(SPRING, readings, strict=False))])
    assert_placed(recorded(tmp_path, content, cumulative=True), SPRING, [1, 1, 1, 2, 2, 1, 0.5, 1])


@pytest.mark.parametrize("stray", [40.0, 5020.0])
def test_one_stray_reading_of_a_register_is_skipped(tmp_path, stray):
    readings = [5000.0, 5001.0, stray, 5003.0, 5004.0, 5005.0]
    content = as_text([["time", "kWh"], *([t.isoformat(), r] for t, r in zip(SPRING, readings, strict=False))])
    assert_placed(recorded(tmp_path, content, cumulative=True), SPRING, [1] * 5)


def test_a_register_that_stands_still_beside_others_adds_nothing(tmp_path):
    rows = [[t.isoformat(), 8000 + 0.5 * n, 400.0] for n, t in enumerate(SPRING)]
    assert_placed(recorded(tmp_path, as_text([["time", "Import T1 kWh", "Import T2 kWh"], *rows])), SPRING, [0.5] * 70)


def test_a_count_of_each_day_is_warned_of_and_read_on_request(tmp_path):
    times = local_times("2023-05-20", 73)
    content = as_text([["time", "kWh"], *([t.isoformat(), 0.5 * (t.hour or 24)] for t in times)])
    assert any(note.kind == "warning" and "cumulative" in str(note) for note in recorded(tmp_path, content).notes)
    assert_placed(recorded(tmp_path, content, cumulative=True), times, [0.5] * 72)


def test_tariff_zones_that_take_turns_in_columns_or_rows(tmp_path):
    columns = [[t.isoformat(), *([2.0, ""] if t.hour < 7 else ["", 2.0])] for t in SPRING]
    assert_placed(recorded(tmp_path, as_text([["time", "T1 kWh", "T2 kWh"], *columns])), SPRING, 2)
    rows = [
        [t.isoformat(), "541400000000123456", f"{way} {'night' if t.hour < 7 else 'day'}", kwh, "kWh"]
        for t in SPRING
        for way, kwh in (("Import", 2.0), ("Export", 1.0))
    ]
    assert_placed(recorded(tmp_path, as_text([["from", "EAN", "register", "volume", "unit"], *rows])), SPRING, 2)


@pytest.mark.parametrize("shown", ["hh:mm", "[h]:mm", "0.000"])
def test_times_in_a_workbook(tmp_path, shown):
    times = local_times("2023-05-20", 48)
    rows = [[t.date(), ((t.hour + 1) / 24, shown), v] for t, v in zip(times, values_for(times), strict=True)]
    assert_placed(recorded(tmp_path, as_workbook([["date", "time", "kW"], *rows])), times, values_for(times))


def test_one_column_a_day(tmp_path):
    times = local_times("2023-05-01", 24 * 14)
    values = values_for(times)
    rows = [[hour + 1, *values[hour::24]] for hour in range(24)]
    content = as_text([["Споживання, кВт·год"], ["Година", *(f"{t:%d.%m.%Y}" for t in times[::24])], *rows], ";")
    assert_placed(recorded(tmp_path, content), times, values)
