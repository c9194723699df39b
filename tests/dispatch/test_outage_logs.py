"""Logs as people and devices write them. In a file's text here, | ends a line."""

from datetime import date, time, timedelta

import numpy as np
import pytest
from openpyxl import Workbook
from ruamel.yaml import YAML

from wattworth.core.calendar.timeline import Signals, Timeline
from wattworth.core.errors import InputError
from wattworth.core.storage.datafile import DataFile
from wattworth.equipment.grid import GridSettings
from wattworth.equipment.outages.stage import compute
from wattworth.inspection.log_inspection import inspect_log
from wattworth.scenario.validation import validate

KYIV = Timeline("Europe/Kyiv", 2025)
A, B, C, D = "2025-01-13 18:00", "2025-01-13 20:00", "2025-01-14 22:00", "2025-01-15 01:00"
HOURS = ["01-13T18", "01-13T19", "01-14T22", "01-14T23", "01-15T00"]
"""The five hours from A to B and from C to D."""
HOME = "entity_id,state,last_changed"


def switchings(off, on, header="time,status"):
    return f"{header}|{A},{off}|{B},{on}|{C},{off}|{D},{on}"


def sensor(name, *states):
    times = ("13T10:00", "13T16:00", "13T18:00", "14T20:00", "14T23:00", "16T10:00")
    return "|".join(f"binary_sensor.{name},{s},2025-01-{t}:00.000Z" for s, t in zip(states, times, strict=False))


@pytest.fixture
def saved(tmp_path):
    def write(text):
        (path := tmp_path / "log.csv").write_text(text.replace("|", "\n"), encoding="utf-8")
        return path

    return write


def read(path, timeline=KYIV, **options):
    (request,) = validate(GridSettings, {"outages": {"a": {"file": str(path), **options}}}).outage_requests().values()
    found = compute(request, Signals(timeline))
    return found.columns["outage_fraction"], [str(note.text) for note in found.notes if note.kind == "warning"]


def dark_hours(shares):
    assert set(shares.tolist()) == {0, 1}
    return [str(hour)[5:13] for hour in KYIV.local[shares == 1]]


PLAIN = [
    "date,start,end|2025-01-13,18:00,20:00|2025-01-14,22:00,01:00",
    "date,from,to|2025-01-13,18,20|2025-01-14,22,24|2025-01-15,0,1",
    "Дата;З;До|13.01.2025;18.00;20.00|14.01.2025;22.00;24.00|15.01.2025;00.00;01.00",
    "Дата;З;По|13.01.2025;18:00;19:00|;19:00;20:00|14.01.2025;22:00;01:00|Разом;;5:00",
    "date,start,end|2025-01-13,18:00,20:00|2025-01-14,22:00,2025-01-15 01:00",
    "date,start,end|1/13/2025,6:00 PM,8:00 PM|1/14/2025,10:00 PM,1:00 AM",
    f"start,end|{A},20:00|{C},{D}",
    "№;Дата;Вимкнули;Увімкнули;Годин|1;13 січня 2025;18:00;20:00;2|2;14 січня 2025;22:00;01:00;3|Разом;;;;5",
    "end,start,date|20:00,18:00,2025-01-13|01:00,22:00,2025-01-14",
    f"start,end,duration|{A},{B},2|{C},{D},about 3",
    "start,end|45670.75,45670.8333333|45671.9166667,45672.0416667",
    "start,end|1736784000,1736791200|1736884800,1736895600",
    "date,hours|2025-01-13,18:00-20:00|2025-01-14,22:00-01:00",
    "Дата;Час|13.01.2025;з 18:00 до 19:00, 19:00 – 20:00|14.01.2025;22:00-01:00|16.01.2025;-",
    "start date,start time,end date,end time|2025-01-13,18:00,,20:00|2025-01-14,22:00,2025-01-15,01:00",
    "Дата відключення;Час;Дата увімкнення;Час|13.01.25;18:00;13.01.25;20:00|14.01.25;22:00;15.01.25;01:00",
    "Дата відключення;Початок;Кінець відключення|13.01.2025;18:00;20:00|14.01.2025;22:00;01:00",
    f"Відключення;Увімкнення|{A};{B}|{C};{D}",
    f"Światło wyłączenie;Włączenie|{A};{B}|{C};{D}",
    f"power off,power on,reported on|{A},{B},{D}|{C},{D},{D}",
    f"start,duration (min)|{A},120|{C},180|{D},0",
    f"Початок;Тривалість, год|{A};2,0|{C};3,0",
    f"start,duration|{A},2:00:00|{C},3:00:00",
    f"start,end,duration,start SOC|{A},{B},2,80|{C},{D},3,20",
    f"start,end,status|{A},{B},off|{B},{C},on|{C},{D},off",
    f"start,end,status|{A},{B},resolved|{C},{D},resolved",
    f"start,end,outage|{A},{B},1|{C},{D},1",
    f"Power lost on,Power restored on|{A},{B}|{C},{D}",
    f"start,end,status|{A},{B},planned|{C},{D},Аварійне",
    f"start,end,type,reason,generator|{A},{B},planned,grid down,yes|{C},{D},emergency,storm,no",
    f"queue,start,end|2.1,{A},{B}|2.1,{C},{D}",
    "start (UTC),end (UTC)|2025-01-13 16:00,2025-01-13 18:00|2025-01-14 20:00,2025-01-14 23:00",
    "Time zone: UTC|date,start,end|2025-01-13,16:00,18:00|2025-01-14,20:00,23:00",
    "date,start,end,time zone|2025-01-13,17:00,19:00,CET|2025-01-14,21:00,00:00,CET",
    "area_name,start,finsh,stage|a,2025-01-13T18:00:00+02:00,2025-01-13T20:00:00+02:00,4"
    "|a,2025-01-14T22:00:00+02:00,2025-01-15T01:00:00+02:00,6",
    switchings("off", "on"),
    switchings("Power OFF", "Power ON", "time,on/off"),
    switchings("немає", "є", "Час,Світло"),
    switchings("🔴 Світло зникло", "🟢 Світло з'явилося", "Час,Подія"),
    switchings("ONBATT", "ONLINE"),
    f"time,status|{C},off|{B},on|{D},on|{A},off|{A},off|2025-01-02 10:00,on",
    f"time,status|{A},off|2025-01-13 19:00,off|2025-01-13 19:00,on|{B},on|{C},off|{D},on",
    f"time,status,duration (h)|{A},off,30|{B},on,2|{C},off,26|{D},on,3",
    "date,time,status|13.01.2025,18:00,off|,20:00,on|14.01.2025,22:00,off|15.01.2025,01:00,on",
    f"{HOME}|{sensor('grid_status', 'on', 'off', 'on', 'off', 'on', 'unavailable')}",
]


@pytest.mark.parametrize("text", PLAIN)
def test_each_form_gives_the_same_five_hours(saved, text):
    shares, warnings = read(saved(text))
    assert (dark_hours(shares), warnings) == (HOURS, [])


OTHER = "2025-01-20 10:00,2025-01-20 11:00"
UNSETTLED = [
    (f"queue,start,end|2.0,{A},{B}|2.0,{C},{D}|3.0,{OTHER}", "queue.*2.0, 3.0", {"where": {"queue": 2}}),
    (f'Черга,start,end|"2,1",{A},{B}|"2,1",{C},{D}|"2,2",{OTHER}', "Черга", {"where": {"черга": 2.1}}),
    (f"group,start,end|1.10,{A},{B}|1.10,{C},{D}|1.2,{OTHER}", "group", {"where": {"group": "1.10"}}),
    (f"site,start,end|a,{A},{B}|a,{C},{D}|b,{A},{C}|b,{OTHER}", "same site: a, b", {"where": {"site": "a"}}),
    (f"start,end,zone|{A},{B},black|{B},{C},white|{C},{D},black", "differ in zone", {"where": {"zone": "black"}}),
    (f"start,end,status|{A},{B},off|{C},{D},off|{OTHER},cancelled", "cancelled", {"where": {"status": "off"}}),
    (f"start,end,outage|{A},{B},1|{B},{C},0|{C},{D},1", "Under outage, 1, 0", {"where": {"outage": 1}}),
    (f"start,end,power|{A},{B},no|{OTHER},yes|{C},{D},no", "Under power", {"where": {"power": "no"}}),
    (f"start,end,Відключення|{A},{B},є|{OTHER},немає|{C},{D},є", "є, немає", {"where": {"Відключення": "є"}}),
    (
        f"start,planned end,actual end|{A},{C},{B}|{C},{D},{D}",
        "planned end and actual end",
        {"column": ["start", "actual end"]},
    ),
    (
        f"start,planned end,restored|{A},{C},{B}|{C},{D},{D}",
        "planned end and restored",
        {"column": ["start", "restored"]},
    ),
    ("date,on,off|2025-01-13,20:00,18:00|2025-01-14,01:00,22:00", "hours with power", {"column": ["off", "on"]}),
    ("date,a,b|2025-01-13,18:00-20:00,01:00-02:00|2025-01-14,22:00-01:00,03:00-04:00", "a and b", {"column": "a"}),
    (switchings(0, 1, "time,power"), "Under power", {"off_when": {"power": 0}}),
    (switchings("true", "false", "time,outage"), "Under outage", {"off_when": {"outage": True}}),
    (switchings("on", "off", "time,generator"), "Under generator", {"off_when": {"generator": "on"}}),
    (
        f"{HOME}|{sensor('power_outage', 'off', 'on', 'off', 'on', 'off')}",
        "for binary_sensor",
        {"off_when": {"state": "on"}},
    ),
    (
        f"{HOME}|{sensor('grid', 'on', 'off', 'on', 'unavailable', 'on')}",
        "3.0 hours",
        {"off_when": {"state": ["off", "unavailable"]}},
    ),
    (
        f"{HOME}|{sensor('grid', 'on', 'off', 'on', 'off', 'on')}|{sensor('lamp', 'off', 'on')}",
        "entity_id",
        {"where": {"entity_id": "binary_sensor.grid"}},
    ),
    (
        f"time,status,flat|{A},off,a|{B},on,a|{C},off,a|{D},on,a|2025-01-13 19:00,off,b|2025-01-13 21:00,on,b",
        "each flat",
        {"where": {"flat": "a"}},
    ),
]


@pytest.mark.parametrize(("text", "words", "options"), UNSETTLED)
def test_a_log_that_reads_two_ways_is_refused_with_the_key_that_settles_it(saved, text, words, options):
    with pytest.raises(InputError, match=f"(?s){words}.*{next(iter(options))}: "):
        read(saved(text))
    assert dark_hours(read(saved(text), **options)[0]) == HOURS


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        (f"start,duration|{A},120", {}, "unit of duration"),
        (f"start,duration|{A},2:30", {}, "no plain length"),
        (f"start,duration (h)|{A},2|{C},", {}, "line 3: This outage has no duration"),
        (f"start,end|{A},{B}|{C},ongoing|{OTHER}", {}, "line 3"),
        (f"start,end|{A},{B}|unknown,{D}|{OTHER}", {}, "line 3: This outage has no start"),
        ("date,off|2025-01-13,18:00-20:00|2025-01-14,all day|2025-01-15,10:00-12:00", {}, "line 3.*not a span"),
        ("date,start,end|01/02/2025,18:00,20:00|05/03/2025,10:00,11:00", {}, "date_order"),
        ("date,start,end|2025-01-13,18:00,20:00|2025-01-14,00:00,00:00", {}, "line 3.*at the same time"),
        ("date,power on from,power on to|2025-01-13,18:00,20:00", {}, "the hours with power"),
        ("Дата,Світло є з,до|2025-01-13,18:00,20:00", {}, "the hours with power"),
        ("Дата,Світло з,Світло до|2025-01-13,18:00,20:00", {}, "the hours with power"),
        ("date,Power available|2025-01-13,18:00-20:00", {}, "the hours with power"),
        ("date,morning,evening|2025-01-13,08:00-09:00,18:00-20:00", {}, "join them in one column"),
        (f"queue,start,end|2,{A},{B}|,{C},{D}|3,{OTHER}", {"where": {"queue": 2}}, "line 3.*nothing under queue"),
        (f"queue,start,end|2,{A},{B}|N/A,{C},{D}|3,{OTHER}", {"where": {"queue": 2}}, "line 3.*nothing under queue"),
        (switchings("off", "on"), {"where": {"status": "off"}}, "never comes back"),
        (switchings("off", "on"), {"off_when": {"status": "of"}}, "Did you mean off"),
        (switchings("off", "on"), {"off_when": {"status": "off"}, "unit": "%"}, "do not show a log"),
        (switchings("on", "on"), {}, "has no outage"),
        (f"Anfang,Schluss,status|{A},{B},off|{C},{D},on", {}, r"column: \[START, END\]"),
    ],
)
def test_a_faulty_log_is_refused(saved, text, options, words):
    with pytest.raises(InputError, match=words):
        read(saved(text), **options)


@pytest.mark.parametrize(
    ("text", "options", "hours", "words"),
    [
        (f"time,status|{A},off|{B},on|{C},off", {}, 2, "ends with the power off"),
        (f"time,status|{A},off|{C},off|{D},on", {}, 31, "A switching may be missing"),
        ("date,start,end|2025-01-13,18:00,17:00", {}, 23, "taken as the next day's: 1"),
        (f"start,end,type|{A},{B},definite|{C},{D},possible", {}, 5, "those with possible under type"),
        (f"site,start,end|a,{A},{B}|b,2025-01-13 19:00,2025-01-13 21:00", {}, 3, "overlap others: 1"),
        (f'queue,start,end|2.1,{A},{B}|"2.1, 2.2",{C},{D}', {"where": {"queue": 2.1}}, 2, "2.1, 2.2 under queue"),
        (f"queue,start,end|2,{A},{B}|both,{C},{D}|3,{OTHER}", {"where": {"queue": 2}}, 2, "both under queue"),
        (f"queue,start,end|1.1,{A},{B}|1.10,{C},{D}", {"where": {"queue": 1.1}}, 2, "1.10 under queue"),
    ],
)
def test_what_may_change_the_hours_is_warned_of(saved, text, options, hours, words):
    shares, (warning,) = read(saved(text), **options)
    assert shares.sum() == pytest.approx(hours)
    assert words in warning


def test_starts_and_ends_share_one_date_order(saved):
    # Only the end shows that the month comes first.
    shares, _ = read(saved("start date,start time,end date,end time|01/12/2025,23:00,01/13/2025,01:00"))
    assert dark_hours(shares) == ["01-12T23", "01-13T00"]


@pytest.mark.parametrize(
    ("text", "minutes"),
    [
        # On 26 October 2025, Kyiv's clock goes back from 04:00 to 03:00, at 01:00 UTC.
        ("start,end|2025-10-26 02:00,2025-10-26 05:00", 240),
        ("start,end|2025-10-26 03:40,2025-10-26 03:10", 30),
        ("date,start,end|2025-10-26,03:40,03:10", 30),
        ("start,end|2025-10-26T00:10Z,2025-10-26T01:20Z", 70),
        ("start,duration (h)|2025-10-26 02:00,3", 180),
        ("time,status|2025-10-26 03:40,off|2025-10-26 03:10,on|2025-10-27 10:00,off|2025-10-27 11:00,on", 90),
        ("time,status|2025-10-27 11:00,on|2025-10-27 10:00,off|2025-10-26 03:10,on|2025-10-26 03:40,off", 90),
        ("date,start,end|2025-03-30,02:00,05:00", 120),
    ],
)
def test_an_outage_keeps_its_length_when_the_clock_changes(saved, text, minutes):
    assert read(saved(text))[0].sum() * 60 == pytest.approx(minutes)


def test_a_workbook_keeps_dates_times_and_durations_in_cells_of_their_own(tmp_path):
    for last, cells in (("До", (time(20), time(1))), ("Тривалість", (timedelta(hours=2), timedelta(hours=3)))):
        book = Workbook()
        book.active.append(["Черга", "Дата", "З", last])
        book.active.append([2, date(2025, 1, 13), time(18), cells[0]])
        book.active.append([2, date(2025, 1, 14), time(22), cells[1]])
        book.active.append([2.1, date(2025, 1, 20), time(10), cells[0]])
        book.save(tmp_path / "log.xlsx")
        assert dark_hours(read(tmp_path / "log.xlsx", where={"Черга": "2"})[0]) == HOURS


def in_steps(header, cells, count=56):
    """Slots of six hours from a Monday."""
    starts = np.datetime64("2025-01-06T00:00") + np.arange(count) * 360
    return "|".join([header, *(cells[n % 4].format(start, start + 360) for n, start in enumerate(starts))])


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("time,off", "{0},#"),
        ("time,Відключення 1.1", "{0},#"),
        ("time,downtime", "{0},#"),
        ("time,outage,status", "{0},#,measured"),
        ("start,end,start local,end local,outage", "{0},{1},{0},{1},#"),
    ],
)
@pytest.mark.parametrize("named", [False, True])
def test_a_series_of_shares_is_no_log(saved, header, row, named):
    text = in_steps(header, [row.replace("#", share) for share in "0010"])
    options = {"column": header.split(",")[row.split(",").index("#")]} if named else {}
    shares, _ = read(saved(text), Timeline("UTC", 2025), extend=True, **options)
    assert shares.mean() == pytest.approx(0.25)


def test_a_one_under_power_is_no_share_without_power(saved):
    path = saved(in_steps("time,power", ["{0},1", "{0},1", "{0},0", "{0},1"]))
    with pytest.raises(InputError, match="off_when"):
        read(path, extend=True)
    assert read(path, off_when={"power": 0})[0].sum() == 14 * 6


def test_a_loggers_battery_is_no_share_without_power(saved):
    path = saved(in_steps("time,status,battery (%)", ["{0},on,100", "{0},on,100", "{0},off,60", "{0},on,90"]))
    assert read(path)[0].sum() == 14 * 6


def inspected(path):
    found = inspect_log(DataFile.at(path), "Europe/Kyiv")
    (options,) = YAML(typ="safe").load(found.yaml)["grid"]["outages"].values()
    return found, {key: value for key, value in options.items() if key != "file"}


@pytest.mark.parametrize(
    "text", [*PLAIN[::7], *(text for text, _, _ in UNSETTLED if "generator" not in text and "unavailable" not in text)]
)
def test_inspect_proposes_settings_that_read_a_log(saved, text):
    found, options = inspected(path := saved(text))
    assert dark_hours(read(path, **options)[0]) == HOURS
    assert str(found.notes[-1].text) == "Hours without power: 5.0. By month: 2025-01: 5.0."
    assert found.period == f"{A} – {D}"
    assert bool(found.lacks) == bool(options)


def test_inspect_proposes_outages_for_a_schedule(saved):
    found, options = inspected(saved(in_steps("time,off_1.1,off_1.2", ["{0},0,1", "{0},1,0", "{0},0,0", "{0},0,0"])))
    assert options == {"column": "off_1.1", "extend": True}
    assert [column.mean for column in found.columns] == [0.25, 0.25]


@pytest.mark.parametrize(
    "text",
    [
        f"start,end,kWh|{A},{B},1|{C},{D},2",
        f"start,end,value|{A},{B},1|{B},{C},2|{C},{D},2",
        f"time,value,status|{A},1.5,ok|{B},2.5,estimated",
        f"{HOME}|sensor.house_power,350,{A}|sensor.house_power,unavailable,{B}|sensor.house_power,410,{C}",
        "year,price|2025,4|2026,5",
    ],
)
def test_inspect_takes_no_meter_for_a_log(saved, text):
    assert inspect_log(DataFile.at(saved(text))) is None
