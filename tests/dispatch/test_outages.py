import numpy as np
import pytest

from support.dispatch_cases import grid_prices
from support.prosumer_cases import KYIV_2023, UTC_2023
from wattworth.core.calendar.timeline import Signals, Timeline
from wattworth.core.errors import InputError
from wattworth.dispatch.interface import Conditions, System
from wattworth.dispatch.self_consumption import operate
from wattworth.equipment.grid import GridSettings
from wattworth.equipment.outages.settings import Outages
from wattworth.equipment.outages.stage import compute
from wattworth.scenario.validation import validate


def without_power(outages, timeline=UTC_2023, years=1):
    grid = validate(GridSettings, {"outages": outages})
    requests = grid.outage_requests(2023).items()
    recorded = {name: compute(request, Signals(timeline)).columns["outage_fraction"] for name, request in requests}
    down = Outages(grid.outages, recorded, 2023)
    return operate(Conditions(timeline, years, System(), np.ones(len(timeline)), grid_prices(years), down))


@pytest.mark.parametrize(
    ("outages", "hours", "longest"),
    [
        ({"a": {"from": "22:00", "to": "02:00"}}, 4 * 365, 4),
        ({"a": {"from": "10:15", "to": "10:35"}}, 365 / 3, 1 / 3),
        ({"a": {"from": "10:00", "to": "12:30"}, "b": {"from": "12:10", "to": "12:45"}}, 2.75 * 365, 2.75),
        ({"a": {"from": "10:00", "to": "10:20"}, "b": {"from": "10:40", "to": "11:00"}}, 365 * 2 / 3, 1 / 3),
        ({"a": {"from": "00:00", "to": "24:00", "months": [2], "days": "weekends"}}, 8 * 24, 48),
        ({"a": {"off_hours": 4, "on_hours": 2}}, 16 * 365, 4),
        ({"a": {"off_hours": 4, "on_hours": 2, "months": [1], "offset_hours": 1}}, 16 * 31, 4),
        # 834 whole cycles of 10.5 hours, and 3 hours of the next outage.
        ({"a": {"off_hours": 7, "on_hours": 3.5}}, 834 * 7 + 3, 7),
    ],
)
@pytest.mark.parametrize("step_minutes", [60, 15])
def test_outages_are_counted_to_the_minute(outages, hours, longest, step_minutes):
    found = without_power(outages, Timeline("UTC", 2023, 1, step_minutes))
    assert found.yearly.dark.hours[0, 0] == pytest.approx(hours)
    assert found.yearly.dark.longest_spell_hours[0, 0] == pytest.approx(longest)
    assert found.first_year.imported_kwh[0] == pytest.approx(8760 - hours)


@pytest.mark.parametrize(("month", "hours"), [(3, 31 * 24 - 1), (10, 31 * 24 + 1)])
def test_a_clock_change_day_does_not_have_24_hours(month, hours):
    found = without_power({"a": {"from": "00:00", "to": "24:00", "months": [month]}}, KYIV_2023)
    assert found.yearly.unserved_kwh[0, 0] == hours


def test_an_outage_ends_after_its_last_year():
    found = without_power({"a": {"from": "10:00", "to": "11:00", "until_year": 2024}}, years=3)
    assert found.yearly.unserved_kwh[:, 0].tolist() == [365, 365, 0]


@pytest.fixture
def log(tmp_path):
    def write(*rows, header="start,end", **options):
        path = tmp_path / "outages.csv"
        path.write_text("\n".join([header, *rows]), encoding="utf-8")
        return {"real": {"file": str(path), **options}}

    return write


def test_a_log_of_one_winter_keeps_its_dates_and_clock_times(log):
    outages = log("2025-12-31 22:30,2026-01-01 01:15", "2026-01-20 08:40,2026-01-20 12:10")
    found = without_power(outages, KYIV_2023)
    lost = np.bincount(KYIV_2023.month - 1) - found.meter.bought_kwh[:, 0, 0]
    assert lost == pytest.approx([1.25 + 3.5, *[0] * 10, 1.5])
    assert found.yearly.dark.longest_spell_hours[0, 0] == pytest.approx(3.5)


@pytest.mark.parametrize(
    ("row", "options"),
    [
        ("31.01.2026 23:00;01.02.2026 02:00", {"header": "Початок;Кінець"}),
        ("2026-01-31T21:00Z,2026-02-01T00:00Z", {}),
        ("2026-01-31 21:00,2026-02-01 00:00", {"timezone": "UTC"}),
    ],
)
def test_a_log_is_read_on_the_sites_clock(log, row, options):
    found = without_power(log(row, **options), KYIV_2023)
    assert found.meter.bought_kwh[:2, 0, 0].tolist() == [744 - 1, 672 - 2]


TWO_YEARS = ("2023-02-13 10:00,2023-02-13 12:00", "2024-06-20 10:00,2024-06-20 15:00")


@pytest.mark.parametrize(("year", "hours"), [(2023, [2, 2, 2]), ("last_12_months", [5, 5, 5]), ("each", [2, 5, 5])])
def test_year_picks_from_a_long_log(log, year, hours):
    assert without_power(log(*TWO_YEARS, year=year), years=3).yearly.unserved_kwh[:, 0].tolist() == hours


def test_a_series_that_gives_both_ends_of_each_hour_is_no_log(log):
    hours = zip(UTC_2023.utc, UTC_2023.utc + np.timedelta64(1, "h"), UTC_2023.hour.tolist(), strict=True)
    rows = [f"{start}Z,{end}Z,{int(hour == 9)}" for start, end, hour in hours]
    assert without_power(log(*rows, header="StartTime,EndTime,outage")).yearly.dark.hours[0, 0] == 365


def test_whole_days_listed_hour_by_hour_with_a_number_are_a_log(log):
    starts = np.concatenate([np.datetime64(f"2023-{month}-10T00:00") + np.arange(24) * 60 for month in ("01", "06")])
    rows = [f"{start},{start + 60},3" for start in starts]
    assert without_power(log(*rows, header="start,end,queue")).yearly.dark.hours[0, 0] == 48


def slots(count, minutes, cells):
    starts = np.datetime64("2023-01-01T00:00") + np.arange(count) * minutes
    return [f"{start},{start + minutes},{cells[n % len(cells)]}" for n, start in enumerate(starts)]


@pytest.mark.parametrize("shares", [(0.1, 0.4), ("10%", "40%")])
def test_shares_that_are_never_zero_are_no_log(log, shares):
    outages = log(*slots(1460, 360, shares), header="start,end,outage")
    assert without_power(outages).yearly.dark.hours[0, 0] == pytest.approx(8760 / 4)


def test_percentages_with_rows_missing_are_no_log(log):
    rows = [row for n, row in enumerate(slots(1460, 360, (25,))) if n % 120 != 60]
    found = without_power(log(*rows, header="start,end,outage (%)"))
    assert found.yearly.dark.hours[0, 0] == pytest.approx(8760 / 4)


def test_a_year_of_slots_is_not_a_year_without_power(log):
    with pytest.raises(InputError, match="its rows make 365 days in a row"):
        without_power(log(*slots(1460, 360, ("dark", "light")), header="start,end,note"))


def test_a_log_that_passes_for_a_series_is_told_how_to_be_one(log):
    with pytest.raises(InputError, match="keep only the columns of starts and ends"):
        without_power(log(*slots(30, 60, (3,)), header="start,end,queue"))


@pytest.mark.parametrize("rows", [slots(2160, 60, (1, "", "")), slots(365, 1440, (6,))], ids=["blanks", "daily"])
def test_an_unbroken_record_with_numbers_is_not_one_long_outage(log, rows):
    with pytest.raises(InputError, match=r"whole year is needed|24 hours apart|the unit of outage"):
        without_power(log(*rows, header="start,end,outage"))


@pytest.mark.parametrize(("days", "warnings"), [(6, []), (7, ["Days without power in a row: 7"])])
def test_a_week_without_power_is_warned_of(log, days, warnings):
    outages = log("2023-06-01 10:00,2023-06-01 12:00,", *slots(days, 1440, ("",)), header="start,end,remark")
    (request,) = validate(GridSettings, {"outages": outages}).outage_requests(2023).values()
    notes = compute(request, Signals(UTC_2023)).notes
    assert [str(note.text).partition(".")[0] for note in notes if note.kind == "warning"] == warnings


def test_the_first_weeks_of_a_year_do_not_stand_for_all_later_years(log):
    rows = [f"{day} 10:00,{day} 14:00" for day in np.arange("2023-01-01", "2024-01-21", dtype="datetime64[D]")]
    assert without_power(log(*rows, year="each"), years=3).yearly.unserved_kwh[:, 0].tolist() == [1460] * 3


@pytest.mark.parametrize(
    ("rows", "options", "words"),
    [
        (TWO_YEARS, {}, "year: last_12_months"),
        (TWO_YEARS, {"year": 2020}, "no outage in 2020"),
        (("2026-01-20 22:00,2026-01-20 02:00",), {}, "line 2: This outage does not end after"),
        (("2026-01-20 10:00,2026-01-20 12:00", "2026-01-21 10:00,"), {}, "line 3: This outage has no start or no end"),
        (("22:00,23:00",), {}, "date"),
    ],
)
def test_a_faulty_log_is_refused(log, rows, options, words):
    with pytest.raises(InputError, match=words):
        without_power(log(*rows, **options))


def test_a_series_of_shares_joins_its_part_hours_to_the_outage(log):
    shares = {8: 0.25, 9: 1, 10: 0.5}
    rows = [f"{time}Z,{shares.get(hour, 0)}" for time, hour in zip(UTC_2023.utc, UTC_2023.hour.tolist(), strict=True)]
    found = without_power(log(*rows, header="time,outage"))
    assert found.yearly.dark.hours[0, 0] == pytest.approx(1.75 * 365)
    assert found.yearly.dark.longest_spell_hours[0, 0] == pytest.approx(1.75)
