"""One house, as each inverter portal exports it.

The house takes 0.6 kW, and 3 kW from 19:00 to 20:00. Its panels give 1.8 kW from 11:00 to 14:00. So in a day it uses
16.8 kWh, buys 15 kWh, sells 3.6 kWh and generates 5.4 kWh.
"""

from itertools import accumulate

from support.saved_tables import as_text, as_workbook, local_times

AUTUMN = local_times("2023-10-23", (9 * 24 + 1) * 4, 15)
"""Nine days, in which summer time ends."""


def used(time):
    return 3.0 if time.hour == 19 else 0.6


def generated(time):
    return 1.8 if 11 <= time.hour < 14 else 0.0


def bought(time):
    return max(used(time) - generated(time), 0.0)


def sold(time):
    return max(generated(time) - used(time), 0.0)


def watts(kw):
    return f"{kw * 1000:.2f}"


def step_hours(times):
    return (times[1] - times[0]).total_seconds() / 3600


def register(flow, times, first=5000.0):
    """The kWh at each of the times."""
    rises = (flow(time) * step_hours(times) for time in times[:-1])
    return [round(kwh, 3) for kwh in accumulate(rises, initial=first)]


def by_day(times):
    return list(dict.fromkeys(time.date() for time in times))


SOLARMAN = ["Plant Name", "Updated Time", "Time Zone"]
SOLARMAN += [f"{name} Power(W)" for name in ("Production", "Consumption", "Grid", "Feed-in", "Purchasing", "Battery")]


def solarman_rows(times=AUTUMN, purchase_sign=-1, battery=""):
    def row(time):
        net = purchase_sign * (bought(time) - sold(time))
        directions = [watts(net) if flow(time) else "" for flow in (sold, bought)]
        flows = [watts(generated(time)), watts(used(time)), watts(net), *directions, battery]
        return ["Home", f"{time:%Y/%m/%d %H:%M}", "UTC+02:00", *flows]

    return [SOLARMAN, *map(row, times)]


def without(rows, *headers):
    return [[cell for header, cell in zip(rows[0], row, strict=True) if header not in headers] for row in rows]


def solarman_plant(times=AUTUMN):
    return as_text(solarman_rows(times))


def solarman_workbook(times=AUTUMN):
    return as_workbook(solarman_rows(times, purchase_sign=1))


def solarman_days(times=AUTUMN):
    totals = [f"{name}-Today(kWh)" for name in ("Production", "Consumption", "Feed-in Power", "Energy Purchased")]
    rows = (["Home", f"{day:%Y/%m/%d}", "UTC+02:00", 5.4, 16.8, 3.6, 15.0] for day in by_day(times))
    return as_text([[*SOLARMAN[:3], *totals], *rows])


def deye_inverter(times=AUTUMN, clock="Updated Time"):
    header = ["Device Name", "SN", clock, "System Time", "Total AC Output Power (Active)(W)", "Total Solar Power(W)"]
    header += ["Total Consumption Power(W)", "Total Energy Buy(kWh)", "Total Energy Sell(kWh)"]
    powers = (generated, lambda time: generated(time) * 1.04, used)
    rows = (
        ["Inverter", "2301", f"{time:%Y/%m/%d %T}", "2000/01/01 00:00:00", *(watts(kw(time)) for kw in powers), *meter]
        for time, *meter in zip(times, register(bought, times), register(sold, times), strict=True)
    )
    return as_text([header, *rows])


def sma_rows(tool, devices, channels, units, rows, kinds=None, model="SUNNY TRIPOWER 6.0"):
    above = [[f"SN: {device}" for device in devices], [model] * len(devices), devices, channels]
    above.append(kinds or ["Analog"] * len(devices))
    return [[f"Version {tool}|Linebreaks CR/LF"], [], *(["", *row] for row in above), units, *rows]


def sma_web_page(times=AUTUMN, has_meter=True, model="SUNNY TRIPOWER 6.0"):
    channels = ["Metering.TotWhOut", "GridMs.TotW (Avg)", "Operation.Evt.Msg", "Metering.GridMs.TotWhOut"]
    channels += ["Metering.GridMs.TotWhIn", "TotVal.TotCsmp"]
    meter = [[round(kwh * 1000) for kwh in register(flow, times)] for flow in (generated, sold, bought, used)]
    rows = (
        [
            f"{time:%d.%m.%Y %H:%M:%S}",
            total,
            watts(generated(before)),
            "NoneMsg",
            *(grid if has_meter else (0, 0, "NaN")),
        ]
        for time, before, total, *grid in zip(times, [times[0], *times], *meter, strict=False)
    )
    units = ["DD.MM.YYYY hh:mm:ss", "[Wh]", "[W]", "", "[Wh]", "[Wh]", "[Wh]"]
    return b"sep=,\r\n" + as_text(sma_rows("CSV3|Tool WebUI", ["301"] * 6, channels, units, rows, model=model))


def sunny_explorer(times=AUTUMN, inverters=2):
    rows = (
        [f"{time:%m/%d/%Y %H:%M:%S}", *[total / inverters, generated(before) / inverters] * inverters]
        for time, before, total in zip(times, [times[0], *times], register(generated, times), strict=False)
    )
    devices = [f"210{n // 2}" for n in range(2 * inverters)]
    units = ["MM/dd/yyyy HH:mm:ss", *["kWh", "kW"] * inverters]
    channels, kinds = ["Gesamtertrag", "Leistung"] * inverters, ["Counter", "Analog"] * inverters
    table = [["sep=", ""], *sma_rows("CSV1|Tool SE", devices, channels, units, rows, kinds, "SB 4000TL-20")]
    return as_text(table, ";", "utf-16", lambda value: f"{value:.3f}".replace(".", ","), "\r\n")


def sunny_portal(times=AUTUMN):
    names = ["Gesamtverbrauch", "Direktverbrauch", "Netzbezug", "PV-Erzeugung", "Netzeinspeisung", "Direktverbrauch"]
    rows = ([f'="{day:%d.%m.%Y}"', "16,80", "1,80", "15,00", "5,40", "3,60", "1,80"] for day in by_day(times))
    return as_text([[" ", *(f"{name} / Zähleränderung [kWh] " for name in names)], *rows], ";")


def huawei_stamp(time):
    return f"{time:%Y-%m-%d %H:%M:%S}" + " DST" * bool(time.dst())


def fusionsolar_plant(times=AUTUMN, discharge=""):
    names = ["Theoretical Yield", "PV Yield", " Inverter Yield", "Export", "Import", "Consumption", "Discharge"]
    flows = (generated, generated, sold, bought, used)
    hours = (time for time in times if time.minute == 0)
    rows = ([huawei_stamp(time), "", *(round(flow(time), 3) for flow in flows), discharge] for time in hours)
    return as_text([["Plant Report_Home"], ["Statistical Period", *(f"{name} (kWh)" for name in names)], *rows])


def fusionsolar_inverter(times=AUTUMN):
    header = ["Site Name", "Management Domain", "ManageObject", "Start Time", "Active power(kW)"]
    rows = (["Home", "/Firm", "INV-1", huawei_stamp(time), generated(time), generated(time) * 1.04] for time in times)
    above = [["Time range:", "2023-01-01 00:00:00 - 2023-12-31 23:59:59"], ["Export time:", "2024-01-02 10:00:00"]]
    return as_text([*above, ["The symbol - marks no data"], [*header, "Total input power(kW)"], *rows])


def victron(times=AUTUMN, zone="Europe/Kiev (+02:00)"):
    """In the evening a battery, filled from the grid at 03:00, gives 1.2 kW."""
    paths = {
        "Solar Yield (delta)": generated,
        "Grid to battery": lambda time: 1.2 * (time.hour == 3),
        "Grid to consumers": lambda time: bought(time) - 1.2 * (time.hour == 19),
        "PV to battery": lambda _: 0,
        "PV to grid": sold,
        "PV to consumers": lambda time: generated(time) - sold(time),
        "Battery to consumers": lambda time: 1.2 * (time.hour == 19),
        "Battery to grid": lambda _: 0,
        "Genset to consumers": lambda _: 0,
    }
    hours = step_hours(times)
    rows = ([f"{time:%F %T}", *(round(path(time) * hours, 4) or "" for path in paths.values()), ""] for time in times)
    return as_text([["timestamp", *paths, "Gas"], [zone, *["kWh"] * len(paths), "m3"], *rows])


def fronius(times=AUTUMN):
    header = ["Datum und Uhrzeit", "Direkt verbraucht", "Energie ins Netz eingespeist", "Energie vom Netz bezogen"]
    flows = (lambda time: generated(time) - sold(time), sold, bought, generated, used)
    rows = ([f"{time:%d.%m.%Y %H:%M}", *(watts(flow(time) * step_hours(times)) for flow in flows)] for time in times)
    return as_text([[*header, "PV Produktion", "Verbrauch"], ["[dd.MM.yyyy HH:mm]", *["[Wh]"] * 5], *rows])


def growatt(times=AUTUMN, at_night=0.0):
    header = ["Serial number", "Time", "Status", "EacToday(kWh)", "Ppv(W)", "Pac(W)"]
    rows = (
        ["AB12", f"{time:%F %T}", "Normal", 1.0, watts(generated(time) * 1.04), watts(generated(time) or at_night)]
        for time in times
    )
    return as_text([["Historical data"], header, *rows])
