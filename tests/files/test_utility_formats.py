"""The exports of home meters, utilities and markets, each written from one known series and read back."""

from datetime import UTC, datetime, timedelta
from functools import cache, partial
from itertools import accumulate, groupby
from zoneinfo import ZoneInfo

import numpy as np
import pytest

from support.saved_tables import as_text, as_workbook, local_times, saved
from wattworth.core.calendar.timeline import Timeline
from wattworth.core.errors import InputError
from wattworth.core.storage.datafile import DataFile
from wattworth.files.series.reader import read_series, recorded_series
from wattworth.files.settings import SeriesSettings

CET, KYIV = "Europe/Brussels", "Europe/Kyiv"
SPRING, SUMMER, AUTUMN = "2024-03-26", "2024-06-03", "2024-10-22"
DAYS = 9


def taken(time):
    """In kW: 12.2 kWh a day. The hour that autumn repeats differs from the first, so that their order shows."""
    return 3.0 if time.hour == 19 else 0.7 if time.fold else 0.4


def given(time):
    return 1.2 if time.hour == 12 else 0.0


def price(time):
    """Per MWh."""
    return 100 * taken(time)


@cache
def times(start, minutes=60, zone=CET):
    last = datetime.fromisoformat(start).date() + timedelta(days=DAYS)
    return [t for t in local_times(start, (DAYS + 1) * 1440 // minutes, minutes, zone) if t.date() < last]


def after(time, minutes):
    return (time.astimezone(UTC) + timedelta(minutes=minutes)).astimezone(time.tzinfo)


def in_utc(time):
    return f"{time.astimezone(UTC):%Y-%m-%dT%H:%M:%S}.000Z"


def comma(value):
    return f"{value:.3f}".replace(".", ",")


def by_day(moments):
    return [list(day) for _, day in groupby(moments, datetime.date)]


def shelly_em(start=AUTUMN, clamps=("1",), flows=(taken, given)):
    header = [f"{way} energy Wh ({clamp})" for clamp in clamps for way in ("Active", "Returned")]
    rows = [
        [
            f"{t.astimezone(UTC):%Y-%m-%d %H:%M}",
            *[flow(t) * 1000 / 6 / len(clamps) for flow in flows] * len(clamps),
            231,
        ]
        for t in times(start, 10)
    ]
    return as_text([["Date/time UTC", *header, "Max V"], *rows])


def shelly_pro(start=AUTUMN, phases=("a_", "b_", "c_")):
    names = ("total_act_energy", "fund_act_energy", "total_act_ret_energy", "max_act_power")
    wh = 1000 / 6 / len(phases)
    rows = [[int(t.timestamp()), *[taken(t) * wh, 1, given(t) * wh, 900] * len(phases)] for t in times(start, 10)]
    return as_text([["timestamp", *(phase + name for phase in phases for name in names)], *rows])


def shelly_cloud(start=AUTUMN, totals=("Totale", "Totale restituito")):
    lists = {f"Fase {phase}": (taken, 1000 / 3) for phase in "ABC"} | {totals[0]: (taken, 1000)}
    lists |= {f"Fase {phase} restituita": (given, 1000 / 3) for phase in "ABC"} | {totals[1]: (given, 1000)}
    return "\n".join(
        f"{title}\nOre, Wh\n" + "".join(f" {t:%d/%m/%Y %H:%M} , {flow(t) * wh:.2f} \n" for t in times(start))
        for title, (flow, wh) in lists.items()
    ).encode()


def home_assistant_history(start=AUTUMN, others=()):
    moments = times(start, 20)
    readings = accumulate((taken(t) / 3 for t in moments), initial=5000)
    rows = [
        ["sensor.energy", f"{kwh:.6f}", in_utc(t)]
        for t, kwh in zip([*moments, after(moments[-1], 20)], readings, strict=True)
    ]
    rows.insert(8, ["sensor.energy", "unavailable", in_utc(after(moments[7], 3))])
    return as_text([["entity_id", "state", "last_changed"], *rows, *others])


def home_assistant_energy(start=AUTUMN, **more):
    moments = times(start)
    sensors = {
        "day": ("grid_consumption", lambda t: taken(t) if t.hour >= 7 else ""),
        "night": ("grid_consumption", lambda t: taken(t) if t.hour < 7 else 0),
        "back": ("grid_return", given),
        "kettle": ("device_consumption", lambda t: 0.1),
        "gas": ("gas_consumption", lambda t: 2),
    } | more
    rows = [[f"sensor.{name}", kind, "kWh", *map(kwh, moments)] for name, (kind, kwh) in sensors.items()]
    rows.append(["sensor.cost", "grid_consumption_cost", "EUR", *[0.2] * len(moments)])
    return as_text([["entity_id", "type", "unit", *map(in_utc, moments)], *rows])


def enedis_facts(kind, unit, way="Consommation"):
    names = "Identifiant PRM;Type de donnees;Date de debut;Date de fin;Grandeur physique;Grandeur metier;Etape metier"
    facts = ["01234567890123", kind, "01/01/2024", "31/12/2024", "Energie active", way, "Comptage Brut", unit]
    return [[*names.split(";"), "Unite"], facts]


def enedis_curve(start=AUTUMN, way="Consommation"):
    rows = [[after(t, 30).isoformat(), round(taken(t) * 1000)] for t in times(start, 30)]
    return as_text([*enedis_facts("Courbe de charge", "W", way), ["Horodate", "Valeur"], *rows], ";", "utf-8-sig")


def enedis_rows(start=AUTUMN):
    header = "Identifiant PRM;Date de début;Date de fin;Grandeur physique;Grandeur métier;Etape métier;Unité;Horodate"
    kinds = (("PA", "CONS", "W", taken), ("PRI", "CONS", "VAr", price), ("PA", "PROD", "W", given))
    period = ["01234567890123", "2024-01-01 00:00:00", "2025-01-01 00:00:00"]
    rows = [
        [*period, kind, way, "BRUT", unit, f"{after(t, 30):%Y-%m-%d %H:%M:%S}", round(flow(t) * 1000), "PT30M"]
        for kind, way, unit, flow in kinds
        for t in times(start, 30)
    ]
    return as_text([[*header.split(";"), "Valeur", "Pas"], *rows], ";")


def enedis_sheet(kind, rows):
    facts = [["Point Référence Mesure (PRM) : ", "01234567890123"], ["Type de comptage : ", kind], []]
    return as_workbook([["", *row] for row in (*facts, *rows)], **{"Page d'accueil": [["Bienvenue"]]})


def enedis_workbook(start=AUTUMN):
    rows = [[f"{t:%d/%m/%Y %H:%M:%S}", f"{after(t, 60):%d/%m/%Y %H:%M:%S}", taken(t)] for t in times(start)]
    return enedis_sheet("Puissance moyenne soutirée", [["Plage horaire"], ["Début", "Fin", "Valeur (en kW)"], *rows])


def enedis_days(start=AUTUMN):
    rows = [[f"{day[0]:%d/%m/%Y}", sum(map(taken, day))] for day in by_day(times(start))]
    return enedis_sheet("Consommation Quotidienne", [["Date", "Valeur (en kWh)"], *rows])


def enedis_registers(start=AUTUMN):
    days = by_day(times(start))
    midnights = [*(day[0] for day in days), after(days[-1][-1], 60)]
    readings = accumulate((round(1000 * sum(map(taken, day))) for day in days), initial=1_000_000)
    rows = [[t.isoformat(), "Arrêté quotidien", wh - 7, 7, "", wh] for t, wh in zip(midnights, readings, strict=True)]
    header = ["Horodate", "Type de releve", "EAS F1", "EAS F2", "EAS F3", "EAS T"]
    calendar = [[], ["Periode", *["Libelle"] * 8], ["Du 2024-01-01T00:00:00+01:00 au", *["HC"] * 8]]
    return as_text([*enedis_facts("Index", "Wh"), header, *rows, *calendar], ";")


FLUVIUS = {
    "en": (
        "From (date);From (time);Until (date);Until (time);EAN code;Register;Volume;Unit",
        "Offtake Injection Day Night",
    ),
    "nl": ("Van datum;Van tijdstip;Tot datum;Tot tijdstip;EAN;Register;Volume;Eenheid", "Afname Injectie Dag Nacht"),
    "fr": (
        "Du (date);De (heure);Au (date);À (heure);Code EAN;Registre;Volume;Unité",
        "Prélèvement Injection Jour Nuit",
    ),
}


def fluvius(start=AUTUMN, language="en", daily=False):
    header, words = FLUVIUS[language]
    offtake, injection, day, night = words.split()
    quarters, rows = times(start, 15), []
    for period in by_day(quarters) if daily else ([t] for t in quarters):
        ends = [text for t in (period[0], after(period[-1], 15)) for text in (f"{t:%d/%m/%Y}", f"{t:%H:%M:%S}")]
        for way, flow in ((offtake, taken), (injection, given)):
            for tariff in (day, night):
                if kwh := [flow(t) / 4 for t in period if (7 <= t.hour < 22) == (tariff == day)]:
                    rows.append(";".join([*ends, '="541448820000000000"', f"{way} {tariff}", comma(sum(kwh)), "kWh"]))
    return "\n".join([header, *rows]).encode("utf-8-sig")


def espi_entry(content, own, *related):
    links = "".join(f'<link rel="related" href="https://utility.example/{href}"/>' for href in related)
    return f'<entry><link rel="self" href="https://utility.example/{own}"/>{links}<content>{content}</content></entry>'


def espi_record(point, number, readings, **facts):
    """A meter reading with its block, and then the type that it links to."""
    path, kind = f"UsagePoint/{point}/MeterReading/{number}", f"ReadingType/{point}{number}"
    block = "".join(
        f"<espi:IntervalReading><espi:cost>9</espi:cost><espi:timePeriod><espi:duration>{seconds}</espi:duration>"
        f"<espi:start>{t.timestamp():.0f}</espi:start></espi:timePeriod><espi:value>{round(value)}</espi:value>"
        "</espi:IntervalReading>\n"
        for t, seconds, value in readings
    )
    stated = "".join(f"<espi:{name}>{code}</espi:{name}>" for name, code in ({"uom": 72} | facts).items())
    return (
        espi_entry("<espi:MeterReading/>", path, f"{path}/IntervalBlock", kind)
        + espi_entry(f"<espi:IntervalBlock>{block}</espi:IntervalBlock>", f"{path}/IntervalBlock/1")
        + espi_entry(f"<espi:ReadingType>{stated}</espi:ReadingType>", kind)
    )


def espi_feed(*entries):
    spaces = 'xmlns="http://www.w3.org/2005/Atom" xmlns:espi="http://naesb.org/espi"'
    return f'<?xml version="1.0" encoding="UTF-8"?>\n<feed {spaces}>{"".join(entries)}</feed>'.encode()


def espi_hours(start, flow, factor=1000):
    return [(t, 3600, flow(t) * factor) for t in times(start)]


def green_button(start=AUTUMN, more=""):
    days = [(day[0], 3600 * len(day), 1000 * sum(map(taken, day))) for day in by_day(times(start))]
    return espi_feed(
        espi_record("gas", 1, espi_hours(start, price), commodity=7),
        espi_record("house", 1, espi_hours(start, given, 10), flowDirection=19, powerOfTenMultiplier=2),
        espi_record("house", 2, espi_hours(start, taken, 1e6), flowDirection=1, powerOfTenMultiplier=-3),
        espi_record("house", 3, days, flowDirection=1),
        espi_record("house", 4, espi_hours(start, price), flowDirection=1, uom=38),
        espi_record("house", 5, espi_hours(start, datetime.timestamp, 1), flowDirection=1, accumulationBehaviour=1),
        more,
    )


def dsmr_reader(start=AUTUMN, words=("Hour Start", "Electricity", "Returned")):
    time, name, returned = words
    header = [f"{name} {n}{way} (Tariff)" for way in ("", f" {returned}") for n in "12"]
    rows = [[t.isoformat(), taken(t) * (t.hour < 7), taken(t) * (t.hour >= 7), 0, given(t), 0.3] for t in times(start)]
    return as_text([[time, *header, "Gas"], *rows])


def homewizard(start=AUTUMN, tariffs=(" T1", " T2")):
    moments = times(start, 15)
    registers = [
        accumulate([flow(t) / 4 * (t.hour % len(tariffs) == n) for t in moments], initial=100.0)
        for flow in (taken, given)
        for n in range(len(tariffs))
    ]
    stamps = (f"{t:%Y-%m-%d %H:%M}" for t in (*moments, after(moments[-1], 15)))
    header = ["time", *(f"{way}{tariff} kWh" for way in ("Import", "Export") for tariff in tariffs), "L1 max W"]
    return as_text([header, *([*row, 900] for row in zip(stamps, *registers, strict=True))], number="{:.3f}".format)


def tauron(start=AUTUMN, new=False, metered=True):
    kinds = {"pobór": taken, "oddanie": given} if metered else {}
    kinds |= {"pobrana po zbilansowaniu": given if metered else taken, "oddana po zbilansowaniu": given} if new else {}
    stamped = [(t, f"{t:%Y-%m-%d} {t.hour + 1}:00") for t in times(start)]
    if not new:
        rows = [[stamp, comma(flow(t)), kind, ""] for kind, flow in kinds.items() for t, stamp in stamped]
        return as_text([["Data", " Wartość kWh", "Rodzaj", ""], *rows], ";", "cp1250")
    rows = [
        [stamp, "T1" if t.hour > 6 else "T2", comma(flow(t)), f"{kind} [kWh]", " licznik", " "]
        for kind, flow in kinds.items()
        for t, stamp in stamped
    ]
    return as_text([["Data", "Strefa", "Wartość", "Rodzaj", "Status", ""], *rows], ";")


def e_distribuzione(start=AUTUMN, midnight=""):
    clock = [f"{minute // 60 % 24:02d}:{minute % 60:02d}" for minute in range(0, 1441, 15)]
    rows = {}
    for t in times(start, 15):
        is_second = t.utcoffset() < t.replace(hour=0).utcoffset()
        cells = rows.setdefault((f"{t:%d/%m/%Y}{midnight}", is_second), ["0"] * 96)
        cells[t.hour * 4 + t.minute // 15] = comma(taken(t) / 4)
    header = ["Giorno", *map("{}-{}".format, clock[:-1], clock[1:])]
    return as_text([header, *([day, *cells, ""] for (day, _), cells in rows.items())], ";")


def entsoe_old(start=AUTUMN, currency="EUR"):
    walls = [(t, t.replace(tzinfo=None)) for t in times(start)]
    rows = [[f"{w:%d.%m.%Y %H:%M} - {w + timedelta(hours=1):%d.%m.%Y %H:%M}", price(t), currency] for t, w in walls]
    return as_text([["MTU (CET/CEST)", "Day-ahead Price [EUR/MWh]", "Currency", "BZN|PL"], *rows])


def entsoe_new(start=AUTUMN, clock=("CET/CEST", CET), series=(("BZN|NL", "Without Sequence"),)):
    def stamp(time):
        time = time.astimezone(ZoneInfo(clock[1]))
        is_near_change = after(time, -61).utcoffset() != after(time, 60).utcoffset()
        return f"{time:%d/%m/%Y %H:%M:%S}" + f" ({time:%Z})" * is_near_change

    rows = [
        [f"{stamp(t)} - {stamp(after(t, 15))}", *names, price(t) + n, "", ""]
        for t in times(start, 15)
        for n, names in enumerate(series)
    ]
    header = [f"MTU ({clock[0]})", "Area", "Sequence", "Day-ahead Price (EUR/MWh)"]
    return as_text([[*header, f"Intraday Period ({clock[0]})", "Intraday Price (EUR/MWh)"], *rows])


def market_operator(start=AUTUMN, hour="{}"):
    header = ["Дата", "Година", "Ціна, грн/МВт.год", "Мінімальна ціна, грн/МВт.год", "Обсяг продажу, МВт.год"]
    rows = [
        [f"{t:%d.%m.%Y}", hour.format(n), comma(price(t)), "10,5", "2 900,1"]
        for day in by_day(times(start, zone=KYIV))
        for n, t in enumerate(day, 1)
    ]
    return as_text([header, *rows], ";", "utf-8-sig")


def market_operator_month(start=AUTUMN, title=None):
    days = by_day(times(start, zone=KYIV))
    rows = [[day[0].day, *map(price, day)] for day in days if day[0].month == days[0][0].month]
    hours = max(map(len, days))
    head = [[title or f"{days[0][0]:%m.%Y}"], ["Години", *range(1, hours + 1)], ["Числа", *["грн/МВт.год"] * hours]]
    return as_workbook([*head, *rows])


def forbrukerradet(start=AUTUMN, areas=("NO1",)):
    rows = [[f"{t:%Y-%m-%d Kl. %H}-{(t.hour + 1) % 24:02d}", *[price(t) / 1000] * len(areas)] for t in times(start)]
    return as_text([["Dato/klokkeslett", *areas], *rows])


BOTH_WAYS = {
    "shelly_em": shelly_em,
    "shelly_3em": partial(shelly_em, clamps="ABC"),
    "shelly_pro_3em": shelly_pro,
    "shelly_pro_em": partial(shelly_pro, phases=("",)),
    "shelly_cloud": shelly_cloud,
    "home_assistant_energy": home_assistant_energy,
    "enedis_rows": enedis_rows,
    **{f"fluvius_{language}": partial(fluvius, language=language) for language in FLUVIUS},
    "green_button": green_button,
    "dsmr_reader": dsmr_reader,
    "dsmr_reader_nl": partial(dsmr_reader, words=("Begintijd Uur", "Elektriciteit", "Teruggeleverd")),
    "homewizard_p1": homewizard,
    "homewizard_kwh_meter": partial(homewizard, tariffs=("",)),
    "tauron_old": tauron,
    "tauron_new": partial(tauron, new=True),
    "tauron_balanced": partial(tauron, new=True, metered=False),
}
LOADS = BOTH_WAYS | {
    "home_assistant_history": home_assistant_history,
    "enedis_curve": enedis_curve,
    "enedis_workbook": enedis_workbook,
    "e_distribuzione": e_distribuzione,
    "e_distribuzione_app": partial(e_distribuzione, midnight=" 00:00"),
}
DAILY = {"enedis_days": enedis_days, "enedis_registers": enedis_registers, "fluvius_days": partial(fluvius, daily=True)}
PRICES = {
    "entsoe_old": entsoe_old,
    "entsoe_new": entsoe_new,
    "entsoe_utc": partial(entsoe_new, clock=("UTC", "UTC")),
    "entsoe_eet": partial(entsoe_new, clock=("EET/EEST", "Europe/Helsinki")),
    "entsoe_wet": partial(entsoe_new, clock=("WET/WEST", "Europe/Lisbon")),
    "market_operator": market_operator,
    "market_operator_clock": partial(market_operator, hour="{:02d}:00"),
    "market_operator_month": market_operator_month,
    "forbrukerradet": forbrukerradet,
}
WRITERS = LOADS | DAILY | PRICES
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
        (partial(market_operator_month, title="Ціни"), "price", "gives its month"),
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


def test_a_price_list_may_have_its_month_in_its_name(tmp_path):
    file = saved(tmp_path, market_operator_month(title="Ціни"), "price_DAM_IDM_10.2024.xlsx")
    assert_hours(recorded(file, "price"), times(AUTUMN, zone=KYIV), price, 1e-3)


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
