"""A climate table as people type it."""

import calendar
import unicodedata

import numpy as np
import pytest

from support import weather_files as files
from wattworth.core.errors import InputError
from wattworth.core.storage.datafile import DataFile
from wattworth.weather.monthly import read_monthly
from wattworth.weather.settings import SiteSettings, WeatherSettings
from wattworth.weather.stage import compute

UKRAINIAN = "Січень Лютий Березень Квітень Травень Червень Липень Серпень Вересень Жовтень Листопад Грудень"
POLISH = "styczeń luty marzec kwiecień maj czerwiec lipiec sierpień wrzesień październik listopad grudzień"
GHI = "ghi_kwh_m2_per_day"


def saved(folder, lines):
    (folder / "climate.csv").write_text("\n".join(lines), encoding="utf-8")
    return DataFile.at(folder / "climate.csv", "climate.csv")


def same_each_month(folder, headers, cells, under=()):
    return saved(folder, [f"month;{headers}", *under, *(f"{month};{cells}" for month in range(1, 13))])


def said(table, kind):
    return " ".join(str(note) for note in table.notes if note.kind == kind)


@pytest.mark.parametrize(
    ("header", "months"),
    [
        ("Місяць", UKRAINIAN),
        ("Місяць", "січ. лют. бер. квіт. трав. черв. лип. серп. вер. жовт. лист. груд."),
        ("Miesiąc", POLISH),
        ("Miesiąc", unicodedata.normalize("NFD", POLISH)),
        ("Miesiąc", "sty lut mar kwi maj cze lip sie wrz paź lis gru"),
        ("Month", "Jan Feb Mar Apr May June July Aug Sept Oct Nov Dec"),
        ("Місяць", "І ІІ ІІІ IV V VI VII VIII IX Х XI XII"),
        ("", UKRAINIAN),
    ],
)
def test_months_in_any_order_down_or_across(tmp_path, header, months):
    rows = [(header, "Temperature (°C)"), *[(m, str(n)) for n, m in enumerate(months.split(), 1)][::-1], ("Рік", "7")]
    for lines in (rows, zip(*rows, strict=True)):
        table = read_monthly(saved(tmp_path, map(";".join, lines)))
        assert table.means["temperature_degc"].tolist() == list(range(1, 13))
        assert "no months, and are not read: Рік" in said(table, "read")


@pytest.mark.parametrize(
    ("header", "cell", "name", "january"),
    [
        ("Irradiation (kWh/m²/day)", "3", GHI, 3),
        ("Global horizontal irradiation (GHI), Wh/m2 per day", "3000", GHI, 3),
        ("Daily irradiation [kWh/m2]", "3", GHI, 3),
        ("Сонячна радіація, кВт·год/м² за добу", "3,5", GHI, 3.5),
        ("Сумарна радіація, МДж/м² за місяць", "334,8", GHI, 3),
        ("Insolation (kWh/(m²·day))", "3", GHI, 3),
        ("Nasłonecznienie (kWh/m²/miesiąc)", "93", GHI, 3),
        ("ghi_kwh_m2_per_month", "93", GHI, 3),
        ("GHI_kWh_m2_per_day", "3", GHI, 3),
        ("Температура, °C", "-4,5", "temperature_degc", -4.5),
        ("Mean air temperature at 2 m (°F)", "50", "temperature_degc", 10),
        ("Temperature", "5 °C", "temperature_degc", 5),
        ("Daily temperature range (°F)", "18", "daily_range_degc", 10),
        ("Cloud (%)", "79", "cloud_fraction", 0.79),
        ("cloud_fraction", "79,5%", "cloud_fraction", 0.795),
        ("Хмарність, бали", "7", "cloud_fraction", 0.7),
        ("Wind (km/h)", "18", "wind_m_s_at_10", 5),
        ("Швидкість вітру на висоті 50 м, м/с", "5", "wind_m_s_at_50", 5),
        ("wind_speed_100m [m/s]", "5", "wind_m_s_at_100", 5),
    ],
)
def test_headers_in_words(tmp_path, header, cell, name, january):
    means = read_monthly(same_each_month(tmp_path, header, cell)).means
    assert {key: values[0] for key, values in means.items()} == {name: pytest.approx(january)}


def test_a_monthly_sum_is_shared_among_its_own_days(tmp_path):
    means = read_monthly(same_each_month(tmp_path, "Irradiation;wind_m_s", "84;4", ["-;kWh/m²/month;m/s"])).means
    np.testing.assert_allclose(means[GHI][:4], [84 / 31, 3, 84 / 31, 2.8])


@pytest.mark.parametrize(
    ("headers", "cells", "words"),
    [
        ("Irradiation (kWh/m²);cloud_fraction", "3;0.5", "(?s)in a day or in a month.*kWh/m²/day.*kWh/m²/month"),
        ("Monthly irradiation (kWh/m²)", "3", "in a day or in a month"),
        ("Irradiance (W/m²)", "120", "in a day or in a month"),
        ("Інсоляція;cloud_fraction", "3;0.5", "in a day or in a month"),
        ("Irradiation (kWh/m²/month)", "3", "too dull"),
        ("Irradiation (kWh/m²/day)", "93", "line 2: .* is 93, but it must be between 0 and 12"),
        ("Daily irradiation (kWh/m²/month)", "93", "Use one unit"),
        ("Cloud (%)", "0.6", "hardly in %"),
        ("Wind (%)", "20", "not in a unit of that quantity"),
        ("wind_m_s", "18 km/h", "km/h and in m/s"),
        ("wind_m_s (km/h)", "18", "km/h and in m/s"),
        ("wind_m_s (ft/s)", "18", "ft/s and in m/s"),
        ("Wind (m/s);Вітер, км/год", "5;18", "the same quantity"),
        ("temperature_degc;lat;lon", "5;33.9 S;18.4", "lat"),
    ],
)
def test_what_is_unclear_is_refused(tmp_path, headers, cells, words):
    with pytest.raises(InputError, match=words):
        read_monthly(same_each_month(tmp_path, headers, cells))


def test_a_row_of_units_may_repeat_the_header(tmp_path):
    means = read_monthly(same_each_month(tmp_path, "Cloud (%);Температура, °C", "60;8", [";%;-"])).means
    assert {name: values[0] for name, values in means.items()} == {"cloud_fraction": 0.6, "temperature_degc": 8}


def test_a_misspelt_month_is_named(tmp_path):
    rows = (f"{month},8" for month in UKRAINIAN.replace("Лютий", "Лютй").split())
    with pytest.raises(InputError, match=r"several: 2\. In line 3, 'Лютй' is no month"):
        read_monthly(saved(tmp_path, ["Місяць,temperature_degc", *rows]))


def test_columns_that_are_left_out_are_named(tmp_path):
    headers = "Diffuse irradiation (kWh/m²/day);Wind;temperature_degc;Max temperature (°C);Temp (°F);Source"
    table = read_monthly(same_each_month(tmp_path, headers, "1;4;8;12;46;handbook"))
    assert list(table.means) == ["temperature_degc"]
    assert "Diffuse irradiation (kWh/m²/day) is not read" in said(table, "warning")
    assert "Wind is not read" in said(table, "warning")
    assert "not read: Max temperature (°C), Temp (°F), Source." in said(table, "read")


def test_a_typed_table_makes_a_year_and_scales_a_stations_cloud(tmp_path):
    daily = [1, 1.8, 2.9, 4, 5.2, 5.6, 5.6, 4.8, 3.4, 2, 1, 0.7]
    rows = (f"{month},{kwh},60,30" for month, kwh in zip(UKRAINIAN.split(), daily, strict=True))
    file = saved(tmp_path, ["Місяць,Irradiation (kWh/m²/day),Cloud (%),Snow (cm)", *rows])
    synthetic = compute(WeatherSettings(monthly=file).request(SiteSettings(**files.SITE), None, 60))
    for signals in (synthetic, files.weather_of(tmp_path, files.isd_lite(), scale_to=file).signals):
        assert signals.columns["ghi_w_m2"].sum() / 1000 == pytest.approx(np.dot(daily, calendar.mdays[1:]), rel=1e-4)
        assert any("Snow (cm)" in str(note) for note in signals.notes)
