"""One made-up weather at Lviv, written in each format by that format's own rule of time.

The weather is a smooth function of the moment, so a reader that gets a rule wrong is out by a known amount.
"""

import json
from functools import cache

import numpy as np
import pandas as pd
import pvlib

from wattworth.core.storage.datafile import DataFile
from wattworth.weather.record import Weather
from wattworth.weather.settings import SiteSettings, WeatherSettings
from wattworth.weather.stage import compute

LATITUDE, LONGITUDE = 49.84, 24.03
SITE = {"latitude_deg": LATITUDE, "longitude_deg": LONGITUDE, "timezone": "Europe/Kyiv"}
HOUR = pd.Timedelta(hours=1)


def truth(moments):
    """The weather at naive UTC moments. It repeats each year, so a typical year can be laid on any."""
    moments = pd.DatetimeIndex(moments)
    sun = pvlib.solarposition.ephemeris(moments.tz_localize("UTC"), LATITUDE, LONGITUDE)
    sine = np.maximum(np.sin(np.radians(sun["elevation"].to_numpy())), 0)
    day = moments.day_of_year.to_numpy() + moments.hour.to_numpy() / 24 + moments.minute.to_numpy() / 1440
    cloud = 0.5 + 0.45 * np.sin(2 * np.pi * day / 7.3)
    dni, dhi = 900 * sine**0.4 * (1 - cloud), 220 * sine * (0.5 + cloud)
    columns = {
        "ghi": dni * sine + dhi,
        "dni": dni,
        "dhi": dhi,
        "cloud": cloud,
        "temperature": 9 - 11 * np.cos(2 * np.pi * day / 365) - 3 * np.cos(2 * np.pi * day),
        "wind": 4 + 2.5 * np.sin(2 * np.pi * day / 5),
        "height": np.degrees(np.arcsin(sine)),
    }
    return pd.DataFrame(columns, moments).round(2)


def stamps(first="2023-01-01", until="2024-01-01", step="1h"):
    return pd.date_range(first, until, freq=step, inclusive="left")


def weather_of(folder, content, site=SITE, start_year=None, step_minutes=60, **options):
    """Save `content` under a name that says nothing of its format, and run the stage on it."""
    path = folder / "weather.dat"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    settings = WeatherSettings(file=DataFile.at(path, "weather.dat"), **options)
    return Weather(compute(settings.request(site and SiteSettings(**site), start_year, step_minutes)))


def said(weather, kind):
    return " ".join(str(note) for note in weather.signals.notes if note.kind == kind)


def _csv(columns, **options):
    return pd.DataFrame({name: np.asarray(values) for name, values in columns.items()}).to_csv(index=False, **options)


def _iso(times, unit="m"):
    return np.datetime_as_string(times.to_numpy(), unit)


def _compact(times, between=":"):
    return [f"{t[:4]}{t[5:7]}{t[8:10]}{between}{t[11:13]}{t[14:16]}" for t in _iso(times)]


def plain_frame(times=None):
    times = stamps() if times is None else times
    w = truth(times + (times[1] - times[0]) / 2)
    names = {"ghi": "ghi_w_m2", "dni": "dni_w_m2", "dhi": "dhi_w_m2", "cloud": "cloud_fraction"}
    names |= {"temperature": "temperature_degc", "wind": "wind_m_s"}
    frame = w[list(names)].rename(columns=names).reset_index(drop=True)
    frame.insert(0, "time", [f"{stamp}Z" for stamp in _iso(times, "s")])
    return frame


@cache
def plain():
    return plain_frame().to_csv(index=False)


def _typical_years(times):
    return 1995 + times.month.to_numpy() % 5 * 2


@cache
def tmy3():
    local = stamps()
    w = truth(local - 1.5 * HOUR)
    columns = {
        "Date (MM/DD/YYYY)": [
            f"{m:02d}/{d:02d}/{y}" for m, d, y in zip(local.month, local.day, _typical_years(local), strict=True)
        ],
        "Time (HH:MM)": [f"{hour + 1:02d}:00" for hour in local.hour],
        "GHI (W/m^2)": w.ghi,
        "GHI source": [1] * len(w),
        "DNI (W/m^2)": w.dni,
        "DHI (W/m^2)": w.dhi,
        "TotCld (tenths)": w.cloud * 10,
        "Dry-bulb (C)": w.temperature.mask(np.arange(len(w)) == 500, -9900),
        "Pressure (mbar)": [980] * len(w),
        "Wspd (m/s)": w.wind,
    }
    return f'333930,"LVIV",UA,2.0,{LATITUDE},{LONGITUDE},290\n' + _csv(columns)


@cache
def tmy2():
    local = stamps()
    w = truth(local - 1.5 * HOUR)
    lines = [f" 33393 {'LVIV OLD TOWN':22} UA   2 N 49 50 E  24  2   290"]
    for t, year, row in zip(local, _typical_years(local), w.itertuples(), strict=True):
        light = "".join(f"{value:04.0f}A4" for value in (row.ghi, row.dni, row.dhi, 0, 0, 0, 0))
        air = f"{row.cloud * 10:02.0f}A705A7{row.temperature * 10:04.0f}A70000A7050A70980A7180A7{row.wind * 10:03.0f}A7"
        rest = "0161A777777A70999999999013F8062F8000A788E7"
        lines.append(f" {year % 100:02d}{t.month:02d}{t.day:02d}{t.hour + 1:02d}00000000{light}{air}{rest}")
    return "\n".join(lines) + "\n"


def _epw(times, years, w, comment):
    head = [
        f"LOCATION,Lwów,-,UKR,made up,333930,{LATITUDE},{LONGITUDE},2.0,290",
        *("DESIGN CONDITIONS,0", "TYPICAL/EXTREME PERIODS,0", "GROUND TEMPERATURES,0"),
        *("HOLIDAYS/DAYLIGHT SAVINGS,No,0,0,0", "COMMENTS 1,", f"COMMENTS 2,{comment}"),
        "DATA PERIODS,1,1,Data,Sunday, 1/ 1,12/31\n",
    ]
    fields = {place: [9999] * len(times) for place in range(35)}
    fields |= {0: years, 1: times.month, 2: times.day, 3: times.hour + 1, 4: [0] * len(w), 5: ["?9?9"] * len(w)}
    fields |= {6: w.temperature.mask(np.arange(len(w)) == 500, 99.9), 9: [98_000] * len(w)}
    fields |= {13: w.ghi, 14: w.dni, 15: w.dhi, 21: w.wind, 22: (w.cloud * 10).round(1)}
    return ("\n".join(head) + _csv(fields, header=False)).encode("latin-1")


@cache
def epw(year=None):
    local = stamps(f"{year}-01-01", f"{year + 1}-01-01") if year else stamps()
    return _epw(local, local.year if year else _typical_years(local), truth(local - 1.5 * HOUR), "")


@cache
def pvgis_epw():
    utc = stamps()
    return _epw(utc, _typical_years(utc), truth(utc + 0.2 * HOUR), "Irradiance Time Offset (h):-0.8")


def _pvgis_typical_columns():
    utc = stamps()
    w = truth(utc + 0.2 * HOUR)
    times = [f"{year}{stamp[4:]}" for year, stamp in zip(_typical_years(utc), _compact(utc), strict=True)]
    return {"time(UTC)": times, "T2m": w.temperature, "G(h)": w.ghi, "Gb(n)": w.dni, "Gd(h)": w.dhi, "WS10m": w.wind}


_PVGIS_PLACE = (
    f"Latitude (decimal degrees):\t{LATITUDE}\nLongitude (decimal degrees):\t{LONGITUDE}\nElevation (m):\t290\n"
)
_PVGIS_FOOT = "\nT2m: 2-m air temperature (degree Celsius)\n\nPVGIS (c) European Union, 2001-2025\n"
_PVGIS_LOCATION = {"latitude": LATITUDE, "longitude": LONGITUDE, "elevation": 290}


def _records(columns):
    return pd.DataFrame({name: np.asarray(values) for name, values in columns.items()}).to_dict("records")


@cache
def pvgis_typical_csv():
    months = "month,year\n" + "".join(f"{month},{1995 + month % 5 * 2}\n" for month in range(1, 13))
    return f"{_PVGIS_PLACE}Irradiance Time Offset (h): 0.2\n{months}{_csv(_pvgis_typical_columns())}{_PVGIS_FOOT}"


@cache
def pvgis_typical_json():
    inputs = {"location": _PVGIS_LOCATION | {"irradiance_time_offset": 0.2}}
    outputs = {"months_selected": [], "tmy_hourly": _records(_pvgis_typical_columns())}
    return json.dumps({"inputs": inputs, "outputs": outputs, "meta": {}})


@cache
def pvgis_hourly_json(year=2023):
    utc = stamps(f"{year}-01-01 00:10", f"{year + 1}-01-01")
    w = truth(utc)
    columns = {"time": _compact(utc), "Gb(i)": (w.ghi - w.dhi).round(2), "Gd(i)": w.dhi, "Gr(i)": w.dhi * 0}
    columns |= {"H_sun": w.height, "T2m": w.temperature, "WS10m": w.wind, "Int": w.dhi * 0}
    fixed = {"slope": {"value": 0, "optimal": False}, "azimuth": {"value": 0, "optimal": False}}
    inputs = {"location": _PVGIS_LOCATION, "mounting_system": {"fixed": fixed}}
    return json.dumps({"inputs": inputs, "outputs": {"hourly": _records(columns)}, "meta": {}})


def in_plane(moments, ghi, dni, dhi, tilt, azimuth, where=(LATITUDE, LONGITUDE)):
    times = pd.DatetimeIndex(moments).tz_localize("UTC")
    sun = pvlib.solarposition.ephemeris(times, *where)
    light = pvlib.irradiance.get_total_irradiance(
        tilt, azimuth, sun["zenith"].to_numpy(), sun["azimuth"].to_numpy(), np.asarray(dni), np.asarray(ghi),
        np.asarray(dhi), np.asarray(pvlib.irradiance.get_extra_radiation(times)), albedo=0.2, model="perez",
    )  # fmt: skip
    return np.nan_to_num(light["poa_global"])


@cache
def pvgis_tilted_csv():
    utc = stamps("2023-01-01 00:10")
    w = truth(utc)
    poa = in_plane(utc, w.ghi, w.dni, w.dhi, 35, 160).round(2)
    columns = {"time": _compact(utc), "G(i)": poa, "H_sun": w.height, "T2m": w.temperature, "WS10m": w.wind}
    plane = "Radiation database:\tPVGIS-SARAH3\n\n\nSlope: 35 deg. (optimum)\nAzimuth: -20 deg. \n"
    return _PVGIS_PLACE + plane + _csv(columns) + _PVGIS_FOOT


@cache
def nsrdb(year=2023, step="30min", zone=0):
    times = stamps(f"{year}-01-01", f"{year + 1}-01-01", step)
    times = times[(times.month != 2) | (times.day != 29)]
    w = truth(times - zone * HOUR)
    head = (
        "Source,Location ID,City,State,Country,Latitude,Longitude,Time Zone,Elevation,Local Time Zone\n"
        f"NSRDB,1,-,-,-,{LATITUDE},{LONGITUDE},{zone},290,2\n"
    )
    columns = {"Year": times.year, "Month": times.month, "Day": times.day, "Hour": times.hour, "Minute": times.minute}
    columns |= {"DHI": w.dhi, "GHI": w.ghi, "DNI": w.dni, "Clearsky GHI": w.ghi * 1.2, "Cloud Type": [3] * len(w)}
    return head + _csv(columns | {"Wind Speed": w.wind, "Temperature": w.temperature, "Pressure": [980] * len(w)})


def _open_meteo(times, offset_s):
    utc = times - pd.Timedelta(seconds=offset_s)
    light, air = truth(utc - HOUR / 2), truth(utc)
    return {
        ("time", "iso8601"): _iso(times),
        ("shortwave_radiation", "W/m²"): light.ghi,
        ("direct_radiation", "W/m²"): (light.ghi - light.dhi).round(2),
        ("temperature_2m", "°C"): air.temperature,
        ("cloud_cover", "%"): (air.cloud * 100).round(),
        ("wind_speed_10m", "km/h"): (air.wind * 3.6).round(2),
        ("wind_speed_100m", "km/h"): (air.wind * 5.4).round(2),
    }


@cache
def open_meteo_csv():
    head = "latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation\n"
    head += f"{LATITUDE},{LONGITUDE},290.0,10800,Europe/Kyiv,GMT+3\n\n"
    columns = _open_meteo(stamps(), 10_800)
    return head + _csv({name if name == "time" else f"{name} ({unit})": v for (name, unit), v in columns.items()})


@cache
def open_meteo_json(first="2022-12-31", until="2024-01-02"):
    columns = _open_meteo(stamps(first, until), 0)
    place = {"latitude": LATITUDE, "longitude": LONGITUDE, "elevation": 290.0, "utc_offset_seconds": 0}
    hourly = {name: np.asarray(values).tolist() for (name, _), values in columns.items()}
    hourly["temperature_2m"][500] = None
    return json.dumps({**place, "timezone": "GMT", "hourly_units": dict(columns.keys()), "hourly": hourly})


def _power(utc):
    w = truth(utc + HOUR / 2)
    columns = {"ALLSKY_SFC_SW_DWN": w.ghi, "ALLSKY_SFC_SW_DNI": w.dni, "ALLSKY_SFC_SW_DIFF": w.dhi}
    temperature = w.temperature.mask(np.arange(len(w)) == 500, -999)
    return columns | {"T2M": temperature, "CLOUD_AMT": (w.cloud * 100).round(), "WS10M": w.wind}


@cache
def nasa_power_csv(header=True, standard="LST", megajoules=False):
    times = stamps()
    columns = _power(times - (2 if standard == "LST" else 0) * HOUR)
    light = [name for name in columns if name.startswith("ALLSKY")]
    columns |= {name: (columns[name] * 0.0036).round(4) for name in light if megajoules}
    legend = "".join(
        f"{name}     CERES SYN1deg Irradiance ({'MJ/hr' if megajoules else 'Wh/m^2'}) \n" for name in light
    )
    head = (
        "-BEGIN HEADER-\nNASA/POWER Source Native Resolution Hourly Data \n"
        f"Dates (month/day/year): 01/01/2023 through 12/31/2023 in {standard}\n"
        f"Location: Latitude  {LATITUDE}   Longitude {LONGITUDE} \n"
        "Elevation from MERRA-2: Average for 0.5 x 0.625 degree lat/lon region = 290.5 meters\n"
        f"Parameter(s): \n{legend}T2M      MERRA-2 Temperature at 2 Meters (C) \n-END HEADER-\n"
    )
    return head * header + _csv({"YEAR": times.year, "MO": times.month, "DY": times.day, "HR": times.hour} | columns)


@cache
def nasa_power_json(year=2023):
    utc = stamps(f"{year}-01-01", f"{year + 1}-01-01")
    keys = [stamp[:10] for stamp in _compact(utc, "")]
    parameter = {name: dict(zip(keys, values.tolist(), strict=True)) for name, values in _power(utc).items()}
    units = dict.fromkeys(parameter, "Wh/m^2") | {"T2M": "C", "CLOUD_AMT": "%", "WS10M": "m/s"}
    answer = {
        "type": "Feature",
        "geometry": {"type": "Point", "coordinates": [LONGITUDE, LATITUDE, 290.5]},
        "properties": {"parameter": parameter},
        "header": {
            "api": {"version": "v2.5.9", "name": "POWER Hourly API"},
            "fill_value": -999.0,
            "time_standard": "UTC",
        },
        "parameters": {name: {"units": unit} for name, unit in units.items()},
    }
    return json.dumps(answer)


@cache
def ninja():
    utc = stamps()
    w = truth(utc + HOUR / 2)
    units = {"time": "UTC", "local_time": "Europe/Kyiv", "swgdn": "W/m²", "t2m": "°C", "cldtot": "fraction"}
    head = (
        f"# Renewables.ninja Weather (Point API) - {LATITUDE}, {LONGITUDE} - Version: 1.3 - License: CC BY-NC 4.0\n"
        "# Units: time in UTC, local_time in Europe/Kyiv, swgdn in W/m², t2m in °C\n"
        f"# {json.dumps({'units': units, 'params': {'lat': str(LATITUDE), 'lon': str(LONGITUDE), 'height': '80'}})}\n"
    )
    local = utc.tz_localize("UTC").tz_convert("Europe/Kyiv").tz_localize(None)
    columns = {"time": _iso(utc), "local_time": _iso(local), "swgdn": w.ghi, "t2m": w.temperature, "cldtot": w.cloud}
    return head + _csv(columns | {"wind_speed": w.wind})


@cache
def rp5():
    utc = stamps(step="3h")[::-1]
    w = truth(utc)
    words = ["Хмар немає.", "10%  або менше, але не 0", *["20–30%."] * 2, "40%.", "50%.", "60%.", *["70 – 80%."] * 2]
    words += ["90  або більше, але не 100%", "100%."]
    local = utc.tz_localize("UTC").tz_convert("Europe/Kyiv").strftime("%d.%m.%Y %H:%M")
    head = "# Метеостанція Львів, Україна, WMO_ID=33393, вибірка з 01.01.2023 по 31.12.2023, всі дні\n"
    head += (
        '# Інформація надана сайтом "Розклад Погоди", rp5.ua\n#\n"Місцевий час у Львові";"T";"Po";"P";"Ff";"N";"Nh"\n'
    )
    rows = (
        f'"{time}";"{row.temperature}";"735.1";"761.0";"{row.wind:.1f}";"{words[round(row.cloud * 10)]}";"40%.";\n'
        for time, row in zip(local, w.itertuples(), strict=True)
    )
    return (head + "".join(rows)).encode("cp1251")


@cache
def solcast():
    ends = stamps("2023-01-01 00:30", "2024-01-01 00:30", "30min")
    w = truth(ends - HOUR / 4)
    columns = {"air_temp": w.temperature, "dhi": w.dhi, "dni": w.dni, "ghi": w.ghi, "wind_speed_10m": w.wind}
    return _csv(columns | {"period_end": [f"{t}+00:00" for t in _iso(ends, "s")], "period": ["PT30M"] * len(w)})


@cache
def solcast_json(year=2023):
    """Newest first, as its live data comes."""
    ends = stamps("2023-01-01 01:00", "2024-01-01 01:00")[::-1]
    w = truth(ends - HOUR / 2)
    columns = {"air_temp": w.temperature, "dhi": w.dhi, "dni": w.dni, "ghi": w.ghi, "wind_speed_10m": w.wind}
    times = [f"{int(t[:4]) + year - 2023}{t[4:]}.0000000Z" for t in _iso(ends, "s")]
    return json.dumps({"estimated_actuals": _records(columns | {"period_end": times, "period": ["PT60M"] * len(w)})})


def isd_line(time, temperature=-9999, wind=-9999, sky=-9999):
    return f"{time:%Y %m %d %H}" + "".join(f"{n:6.0f}" for n in (temperature, -50, 10132, 270, wind, sky, -9999, -1))


@cache
def isd_lite(hours=range(0, 24, 3)):
    utc = stamps()
    w = truth(utc[utc.hour.isin(hours)])
    return "".join(f"{isd_line(r.Index, r.temperature * 10, r.wind * 10, r.cloud * 8)}\n" for r in w.itertuples())


@cache
def solargis():
    local = stamps("2023-01-01 00:30")
    w = truth(local - 2 * HOUR)
    head = (
        f"#HOURLY VALUES OF SOLAR RADIATION\n#Latitude: {LATITUDE}\n#Longitude: {LONGITUDE}\n#Elevation: 290 m a.s.l.\n"
        "#Solargis database\n#Time - Time of measurement, time reference UTC+2, time step 60 min, center of interval\n"
        "#GHI - Global horizontal irradiation [Wh/m2], no data value -9\n#Data:\n"
    )
    columns = {"Date": local.strftime("%d.%m.%Y"), "Time": [stamp[-5:] for stamp in _iso(local)]}
    columns |= {"GHI": w.ghi, "DNI": w.dni, "DIF": w.dhi, "TEMP": w.temperature, "WS": w.wind}
    return head + _csv(columns, sep=";")


@cache
def era5():
    utc = stamps()
    light, air = truth(utc - HOUR / 2), truth(utc)
    columns = {"valid_time": _iso(utc, "s"), "u10": (air.wind * 0.6).round(3), "v10": (air.wind * -0.8).round(3)}
    columns |= {"t2m": (air.temperature + 273.15).round(2), "ssrd": (light.ghi * 3600).round(), "tcc": air.cloud}
    columns |= {"fdir": ((light.ghi - light.dhi) * 3600).round()}
    return _csv(columns | {"latitude": [49.75] * len(utc), "longitude": [24.0] * len(utc)})
