"""Which of a meter's columns and rows make the load, in what unit and on what clock. The house takes 1 kW."""

import numpy as np
import pytest
from ruamel.yaml import YAML

from support.saved_tables import as_text, local_times, saved
from wattworth.core.calendar.timeline import Timeline
from wattworth.core.errors import InputError
from wattworth.files.series.reader import read_series
from wattworth.files.settings import SeriesSettings
from wattworth.inspection.table_inspection import inspect_table

KYIV = "Europe/Kyiv"
YEAR = Timeline(KYIV, 2023)
TIMES = local_times("2023-01-01", 8760)
STAMPS = [time.isoformat() for time in TIMES]
BY_DAY = np.array([7 <= time.hour < 23 for time in TIMES], dtype=float)
EVENING = np.array([time.hour == 19 for time in TIMES], dtype=float)


def meter(folder, columns, above="", separator=","):
    cells = [np.broadcast_to(values, max(map(np.size, columns.values()))).tolist() for values in columns.values()]
    return saved(folder, above.encode() + as_text([list(columns), *zip(*cells, strict=True)], separator))


def read(file, quantity="power", **options):
    return read_series(SeriesSettings(file=file, **options), quantity, YEAR, "load")


@pytest.mark.parametrize(
    "columns",
    [
        {"Споживання (день), кВт·год": BY_DAY, "Споживання (ніч), кВт·год": 1 - BY_DAY},
        {"Peak kWh": BY_DAY, "Off-peak kWh": 1 - BY_DAY},
        {"L1 kW": 0.6, "L2 kW": 0.3, "L3 kW": 0.1},
        {"T1 kWh": BY_DAY, "T2 kWh": 1 - BY_DAY, "Total kWh": 1},
        {"Zone 0 kWh": 1, "Zone 1 kWh": BY_DAY, "Zone 2 kWh": 1 - BY_DAY},
        {"Import kWh": 1, "Export kWh": 0.3, "Net kWh": 0.7, "Produced kWh": 0.9},
        {"Consumption kWh": 1, "Meter reading kWh": np.arange(8760), "Sold to grid kWh": 0.3},
        {"Import T1 kWh": 1, "Import T2 kWh": 0, "Total kWh": 1},
    ],
    ids=str,
)
def test_zones_and_phases_make_the_whole_load_once(tmp_path, columns):
    np.testing.assert_allclose(read(meter(tmp_path, {"time": STAMPS, **columns})).values, 1)


@pytest.mark.parametrize("minor", ["Self-consumption kWh", "Heat pump load kWh"])
def test_one_word_does_not_make_a_column_the_load(tmp_path, minor):
    file = meter(tmp_path, {"time": STAMPS, "House kWh": 1, minor: 0.3})
    with pytest.raises(InputError, match="Several columns could hold the series"):
        read(file)
    assert 'column: "House kWh"  # only a guess' in inspect_table(file, KYIV).yaml


def test_a_sum_does_not_beat_the_column_that_is_named_the_load(tmp_path):
    with pytest.raises(InputError, match="Several columns could hold the series"):
        read(meter(tmp_path, {"time": STAMPS, "Load kW": 1, "Charger kW": 2, "Genset kW": 3}))


def test_a_sub_meter_is_not_the_load_beside_a_main_meter_that_rises_faster(tmp_path):
    columns = {"time": STAMPS, "Heat pump consumption kWh": 0.4, "Main meter reading kWh": np.arange(8760)}
    with pytest.raises(InputError, match="Several columns could hold the series"):
        read(meter(tmp_path, columns))


def test_the_readings_of_two_zones_count_up_one_consumption(tmp_path):
    readings = {"Reading T1 kWh": np.cumsum(BY_DAY), "Reading T2 kWh": np.cumsum(1 - BY_DAY)}
    assert read(meter(tmp_path, {"time": STAMPS, "Consumption kWh": 1, **readings})).values.sum() == 8760


def stacked(folder, **series):
    kinds, values = np.repeat([name.replace("_", " ") for name in series], 8760), np.repeat([*series.values()], 8760)
    return meter(folder, {"time": STAMPS * len(series), "kWh": values, "Rodzaj": kinds})


def test_balanced_rows_are_read_only_where_there_are_no_others(tmp_path):
    balanced = {"oddana_po_zbilansowaniu": 0.4, "pobrana_po_zbilansowaniu": 1}
    assert read(stacked(tmp_path, **balanced)).values.sum() == 8760
    assert read(stacked(tmp_path, pobór=2, **balanced)).values.sum() == 2 * 8760


def test_an_export_is_never_suggested_as_the_load(tmp_path):
    with pytest.raises(InputError, match="direction: house"):
        read(stacked(tmp_path, export=0.4, house=1))


@pytest.mark.parametrize(
    ("header", "quarter_hour"),
    [
        *((header, 0.25) for header in ("кВт/год", "кВт-годин", "kW/h", "kW-hr", "kilowatt-hours", "kilowatt hours")),
        ("watt-hours", 250),
        ("Споживання, тис. кВт·год", 0.00025),
        ("Power (kWh/h)", 1),
    ],
)
def test_each_spelling_of_energy_gives_the_same_power(tmp_path, header, quarter_hour):
    stamps = [time.isoformat() for time in local_times("2023-01-01", 4 * 24 * 9, 15)]
    np.testing.assert_allclose(read(meter(tmp_path, {"time": stamps, header: quarter_hour}), extend=True).values, 1)


@pytest.mark.parametrize(
    ("header", "currency"),
    [("Eurocent/kWh", "EUR"), ("pence/kWh", "GBP"), ("öre/kWh", None), ("копійок за кВт·год", "UAH")],
)
def test_a_price_in_small_coins(tmp_path, header, currency):
    prices = read(meter(tmp_path, {"time": STAMPS, header: 40}), "price")
    assert (prices.values.mean(), prices.currency) == (pytest.approx(0.4), currency)


def written(hours_ahead):
    return (YEAR.utc + np.timedelta64(hours_ahead, "h")).astype(str)


@pytest.mark.parametrize(
    ("columns", "above"),
    [
        ({"HourUTC": written(0)}, ""),
        ({"time": written(0), "timezone": "UTC"}, ""),
        ({"time": written(0)}, "Meter 12\nTime zone: UTC\n"),
        ({"Time (UTC+02:00)": written(2)}, ""),
        ({"time": written(2)}, "Time zone: UTC + 2\n"),
        ({"Time (UTC\N{MINUS SIGN}2)": written(-2)}, ""),
        ({"time": [stamp[:16] for stamp in STAMPS]}, "Time zone: (UTC+02:00) Kyiv\n"),
        ({"IntervalEnd": np.char.add(written(1), "Z")}, ""),
        ({"EndTime": np.char.add(written(1), "Z"), "StartTime": STAMPS}, ""),
    ],
    ids=range(9),
)
def test_the_clock_is_taken_from_wherever_the_table_names_it(tmp_path, columns, above):
    np.testing.assert_array_equal(read(meter(tmp_path, {**columns, "kW": 1 + EVENING}, above)).values, 1 + EVENING)


@pytest.mark.parametrize(
    ("zone", "hours_ahead"),
    [
        ("UTC (Coordinated Universal Time)", 0),
        ("(UTC) Coordinated Universal Time", 0),
        ("GMT (no DST)", 0),
        ("UTC+2 (no DST)", 2),
        ("CET (UTC+1)", 1),
        ("UTC+2 (DST off)", 2),
        ("UTC+2 (без переходу на літній час)", 2),
        ("Etc/GMT+5", -5),
        ("Asia/Tokyo (UTC+9)", 9),
    ],
)
def test_a_line_may_explain_its_zone(tmp_path, zone, hours_ahead):
    file = meter(tmp_path, {"time": written(hours_ahead), "kW": 1 + EVENING}, f"Time zone: {zone}\n")
    np.testing.assert_array_equal(read(file).values, 1 + EVENING)


@pytest.mark.parametrize(
    ("header", "above"),
    [
        ("time", "Time zone: (UTC+02:00) Kyiv\n"),
        ("time", "Time zone: UTC+2/UTC+3\n"),
        ("time", "Time zone: EET (UTC+2/+3)\n"),
        ("time", "Time zone: GMT+2 (+3 summer)\n"),
        ("time", "Time zone: GMT Standard Time\n"),
        ("Time (UTC+5:30)", ""),
    ],
)
def test_a_zone_that_is_not_used_is_warned_of_until_one_is_given(tmp_path, header, above):
    file = meter(tmp_path, {header: [stamp[:16] for stamp in STAMPS], "kW": 1}, above)
    warned = [any("is not used" in str(note) for note in read(file, timezone=zone).notes) for zone in (None, KYIV)]
    assert warned == [True, False]


@pytest.mark.parametrize(("header", "above"), [("time", "Time zone: EET (UTC+2)\n"), ("Time (GMT+2)", "")])
def test_a_fixed_offset_is_refused_where_the_stamps_change_their_clock(tmp_path, header, above):
    file = meter(tmp_path, {header: [stamp[:16] for stamp in STAMPS], "kW": 1 + EVENING}, above)
    with pytest.raises(InputError, match=r"marked as UTC\+2, but 2023-03-26 has 23 hours"):
        read(file)
    np.testing.assert_array_equal(read(file, timezone=KYIV).values, 1 + EVENING)


@pytest.mark.parametrize(("header", "quantity"), [("kW", "power"), ("UAH/kWh", "price")])
@pytest.mark.parametrize(("hours", "warns"), [(71, False), (72, True)])
def test_days_of_zeros_are_named(tmp_path, header, quantity, hours, warns):
    values = np.where((np.arange(8760) >= 240) & (np.arange(8760) < 240 + hours), 0, 1)
    notes = " ".join(map(str, read(meter(tmp_path, {"time": STAMPS, header: values}), quantity).notes))
    assert ("zero for days on end (2023-01-11 00:00 – 2023-01-14 00:00)" in notes) == warns


def test_a_point_among_whole_hundreds_may_set_off_thousands(tmp_path):
    file = meter(tmp_path, {"time": STAMPS, "Wh": np.where(EVENING, "1.091", "523")}, separator="\t")
    with pytest.raises(InputError, match="could set off thousands"):
        read(file)
    assert read(file, decimal="comma").values.max() == pytest.approx(1.091)


def test_a_count_that_starts_again_each_day_is_proposed_as_one(tmp_path):
    file = meter(tmp_path, {"time": written(0), "timezone": "UTC", "Today kWh": np.arange(8760) % 24 + 1})
    options = YAML().load(inspect_table(file, KYIV).yaml)["load"] | {"file": file}
    assert read(**options).values.sum() == pytest.approx(8760)


def test_a_bar_in_a_bidding_zone_is_no_separator(tmp_path):
    file = meter(tmp_path, {"time": STAMPS, "Area": "BZN|PL", "Price (EUR/MWh)": 80})
    assert read(file, "price").values.mean() == pytest.approx(0.08)


@pytest.mark.parametrize(
    ("columns", "options"),
    [
        ({"Energy": 1, "Peak demand (kW)": 3}, {"unit": "kWh"}),
        ({"Max load (kW)": 3, "Min load (kW)": 0.2, "Mean (kW)": 1}, {}),
        ({"Максимальна потужність, кВт": 3, "Енергія, кВт·год": 1}, {}),
        ({"Peak kW": BY_DAY, "Off-peak kW": 1 - BY_DAY}, {}),
        ({"Load kW": 1, "Load W": 5}, {"unit": "kW"}),
    ],
    ids=str,
)
def test_no_peak_and_no_other_unit_is_picked(tmp_path, columns, options):
    np.testing.assert_allclose(read(meter(tmp_path, {"time": STAMPS, **columns}), **options).values, 1)


def test_a_stated_unit_does_not_leave_another_column_as_the_load(tmp_path):
    with pytest.raises(InputError, match="No column is plainly the series in kWh"):
        read(meter(tmp_path, {"time": STAMPS, "Counter": 7, "Demand (kW)": 3}), unit="kWh")


def test_a_peak_is_a_load_only_by_name(tmp_path):
    file = meter(tmp_path, {"time": STAMPS, "Peak demand (kW)": 3})
    with pytest.raises(InputError, match="No column is plainly the series"):
        read(file)
    assert read(file, column="Peak demand").values.mean() == 3


def test_a_twin_header_is_named_as_the_message_says(tmp_path):
    file = saved(tmp_path, as_text([["time", "kWh", "kWh"], *([stamp, 9, 1] for stamp in STAMPS)]))
    with pytest.raises(InputError, match=r"kWh \(column 2\) and kWh \(column 3\)"):
        read(file, column="kWh")
    assert read(file, column="kWh (column 3)").values.mean() == 1


@pytest.mark.parametrize(("header", "options"), [(",load_kw", {}), (",0", {"unit": "kW"}), ("time,0", {"unit": "kW"})])
def test_a_series_that_pandas_saved(tmp_path, header, options):
    rows = (f"{time},{kw}" for time, kw in zip(TIMES, 1 + EVENING, strict=True))
    np.testing.assert_array_equal(read(saved(tmp_path, "\n".join([header, *rows])), **options).values, 1 + EVENING)


@pytest.mark.parametrize("where", [{"meter": 2}, {"Meter": "2"}, {"meter": [2.0]}, {"site": "shop", "meter": [1, 2]}])
def test_where_picks_the_rows_of_one_meter(tmp_path, where):
    columns = {"time": STAMPS * 2, "site": np.repeat(["Home", "Shop"], 8760), "meter": np.repeat([1, 2], 8760)}
    file = meter(tmp_path, {**columns, "kW": np.repeat([5, 1], 8760)})
    assert read(file, column="kW", where=where).values.mean() == 1


def test_where_must_find_its_rows(tmp_path):
    with pytest.raises(InputError, match=r"(?s)No row has Shpo under site.*Shop"):
        read(meter(tmp_path, {"time": STAMPS, "site": "Shop", "kW": 1}), where={"site": "Shpo"})


@pytest.mark.parametrize(
    ("header", "value", "quantity", "settled", "mean"),
    [
        ("Price (lei/MWh)", 500, "price", {"currency": "RON"}, 0.5),
        ("Price (lei/kWh)", 0.5, "price", {"unit": "RON/kWh"}, 0.5),
        ("Price (k€/MWh)", 0.08, "price", {"unit": "EUR/kWh"}, 0.08),
        ("Energy (kWh x1000)", 0.001, "power", {"unit": "MWh"}, 1),
        ("Output (bn)", 0.5, "profile", {"unit": "kW/kW"}, 0.5),
    ],
)
def test_an_unknown_unit_is_refused_until_it_is_stated(tmp_path, header, value, quantity, settled, mean):
    file = meter(tmp_path, {"time": STAMPS, header: value})
    with pytest.raises(InputError, match="which is not understood"):
        read(file, quantity)
    assert read(file, quantity, **settled).values.mean() == pytest.approx(mean)


@pytest.mark.parametrize(
    ("header", "cell", "options"),
    [
        ("Price (lei/MWh)", 500, {"unit": "MWh"}),
        ("Price (k€/MWh)", 0.08, {"currency": "EUR"}),
        ("price", "5%", {"unit": "EUR/kWh"}),
    ],
)
def test_half_an_answer_does_not_settle_a_price(tmp_path, header, cell, options):
    with pytest.raises(InputError, match=r"not understood|is in %"):
        read(meter(tmp_path, {"time": STAMPS, header: cell}), "price", **options)


@pytest.mark.parametrize(
    "columns",
    [
        {"time (UTC)": written(0), "Total Consumption Power(W)": 1000 * (1 + EVENING)},
        {"time": STAMPS, "Load (W)": 1000 * (1 + EVENING), "Total Solar Power(W)": 70},
        {"time": STAMPS, "Consumption kWh / Споживання кВт·год": 1 + EVENING},
    ],
    ids=range(3),
)
def test_one_header_does_not_make_a_plain_table_a_portal_s(tmp_path, columns):
    np.testing.assert_allclose(read(meter(tmp_path, columns)).values, 1 + EVENING)
