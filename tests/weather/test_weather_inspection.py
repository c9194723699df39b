from pathlib import Path

import pytest
from ruamel.yaml import YAML

from support import weather_files as files
from wattworth.core.errors import InputError
from wattworth.core.storage.datafile import DataFile
from wattworth.inspection.weather_inspection import inspect_weather
from wattworth.weather.settings import SiteSettings, WeatherSettings
from wattworth.weather.stage import compute

# From each file's own sums: rows, irradiation in kWh/m², mean temperature, mean wind, and words of what it lacks.
SAMPLES = {
    "kyiv_tmyx.epw": (8760, 1184, 9.71, 2.86, ""),
    "mannheim_latin1.epw": (8760, 1183, 12.38, 2.62, ""),
    "pvgis_tmy.csv": (8760, 1436, 13.56, 1.21, ""),
    "pvgis_tmy.json": (8760, 1436, 13.56, 1.21, ""),
    "pvgis_tmy.epw": (8760, 1436, 13.56, 1.21, ""),
    "pvgis_series_2023.csv": (8760, 1099, None, None, ""),
    "nsrdb_30min_2017.csv": (17_520, 1749, 8.08, 2.65, ""),
    "nsrdb_phoenix_tmy.csv": (8760, 2115, 21.94, 1.79, ""),
    "lviv_openmeteo_2022_2024.csv": (18_240, None, None, None, "assume UTC"),
    "lviv_openmeteo_2025_feb_apr.csv": (2184, 295, 5.89, 2.96, "weather.columns.wind"),
    "openmeteo_wind_2023.csv": (8808, None, None, 5.05, "no irradiance"),
    "openmeteo_fixed_offset.csv": (17_544, None, 12.02, None, "no wind"),
    "openmeteo_three_days.json": (72, None, None, None, "whole year"),
    "nasa_power_no_header.csv": (10_176, None, None, None, "2021-12-02"),
    "nasa_power_no_irradiance.csv": (21_216, None, 17.79, None, "no irradiance"),
    "rp5_cp1251.csv": (1986, None, 6.84, 1.53, "weather.scale_to"),
    "rp5.xls.gz": (1986, None, 6.84, 1.53, "site.latitude_deg"),
    "rp5_utf16.csv": (8, None, None, None, "whole year"),
}


def inspected(folder, content, timezone=None):
    (folder / "file").write_text(content, encoding="utf-8")
    return inspect_weather(DataFile.at(folder / "file"), timezone)


def column(inspection, *names):
    return next(column for column in inspection.columns if column.name.split()[0] in names)


@pytest.mark.parametrize("name", SAMPLES)
def test_real_files_agree_with_their_own_sums(samples, name):
    rows, irradiation, temperature, wind, lacked = SAMPLES[name]
    found = inspect_weather(DataFile.at(samples / "weather" / name))
    assert found.rows == rows
    assert irradiation is None or round(column(found, "ghi_w_m2", "poa_w_m2").total) == irradiation
    assert temperature is None or round(column(found, "temperature_degc").mean, 2) == temperature
    assert wind is None or round(column(found, "wind_m_s_at_10", "wind_m_s_at_2").mean, 2) == wind
    assert lacked in " ".join(map(str, found.lacks)) if lacked else not found.lacks


def test_the_proposed_settings_read_the_file(tmp_path):
    frame = files.plain_frame().rename(columns={"wind_m_s": "wind_speed_50m"}).drop(index=range(4000, 4003))
    found = inspected(tmp_path, frame.to_csv(index=False), "Europe/Kyiv")
    assert (found.rows, found.step_minutes) == (8757, 60)
    assert column(found, "ghi_w_m2").total == pytest.approx(frame.ghi_w_m2.sum() / 1000)
    assert [gap[-37:] for gap in found.gaps] == [": 2023-06-16 19:00 – 2023-06-16 22:00"]
    assert "assume m/s" in " ".join(map(str, found.lacks))
    settings = WeatherSettings(**YAML(typ="safe").load(found.yaml)["weather"])
    assert "wind_m_s_at_50" in compute(settings.request(SiteSettings(**files.SITE), None, 60)).columns


@pytest.mark.parametrize("header", ["time,load_kw,temperature", "time,price,volume", "time,consumption,temp"])
def test_a_meter_is_not_weather(tmp_path, header):
    assert inspected(tmp_path, f"{header}\n2023-01-01 00:00,1,2\n2023-01-01 01:00,3,4\n") is None


def test_stamps_with_summer_time_are_read_without_a_site(tmp_path):
    found = inspected(tmp_path, files.rp5().decode("cp1251"))
    assert (found.step_minutes, found.gaps) == (180, ())
    assert column(found, "temperature_degc").mean == pytest.approx(9, abs=0.01)


def test_monthly_means_are_known():
    found = inspect_weather(DataFile.at(Path(__file__).parents[2] / "data/lviv_monthly_climate.csv", "means.csv"))
    assert found.yaml == "weather: {monthly: means.csv}\n"
    assert column(found, "ghi_kwh_m2_per_day").high == 4.83
    assert not found.lacks


@pytest.mark.parametrize("header", ["Speed 40 m [m/s]", "WS_40m_avg (m/s)", "Avg wind speed 40m, m/s", "Spd40m (m/s)"])
def test_the_anemometer_of_a_mast_is_known(tmp_path, header):
    found = inspected(tmp_path, f"time;{header};Direction\n2023-01-01 00:00;4;200\n2023-01-01 00:10;6;210\n")
    assert column(found, "wind_m_s_at_40").mean == 5


def test_headers_may_be_spelt_out(tmp_path):
    header = "time,Global Horizontal Irradiance (GHI) W/m2,AmbientTemperature (deg C)"
    found = inspected(tmp_path, f"{header}\n2023-01-01 11:00,40,1\n2023-01-01 12:00,60,3\n")
    assert (column(found, "ghi_w_m2").mean, column(found, "temperature_degc").mean) == (50, 2)


def test_a_mast_with_unknown_headers_is_not_taken_for_a_load(tmp_path):
    found = inspected(tmp_path, "time,Ch1 (m/s),Vane\n2023-01-01 00:00,4,200\n2023-01-01 00:10,6,210\n")
    assert "height_m" in found.lacks[-1].fix
    assert "The column Ch1 (m/s) is not read" in str(found.notes[-2])


@pytest.mark.parametrize("header", ["WS80_Avg [m/s]", "ws80 (m/s)"])
def test_a_loggers_name_for_an_anemometer_gives_its_height(tmp_path, header):
    found = inspected(tmp_path, f"time,{header}\n2023-01-01 00:00,4\n2023-01-01 00:10,6\n", "Etc/GMT-2")
    assert column(found, "wind_m_s_at_80").mean == 5
    assert YAML(typ="safe").load(found.yaml)["site"]["timezone"] == "UTC+2"


def test_a_saved_frame_of_open_meteo_is_proposed_in_utc(tmp_path):
    found = inspected(tmp_path, "date,temperature_2m\n2023-01-01 00:00,4\n2023-01-01 01:00,6\n", "Europe/Kyiv")
    assert YAML(typ="safe").load(found.yaml)["weather"]["timezone"] == "UTC"
    assert found.period.startswith("2023-01-01 02:00")


def test_the_output_in_a_series_of_pvgis_is_shown_too(samples):
    found = inspect_weather(DataFile.at(samples / "weather/pvgis_series_2023.csv"))
    assert (round(column(found, "generation").total), "#   profile:" in found.yaml) == (3387, True)


@pytest.mark.parametrize(
    "header",
    [
        "time,Humidity (%),Precipitation (mm)",
        "time,Speed 40 m (m/s),Power density (W/m2)",
        "time,Pyranometer,Battery",
        "time,T (°C),RH",
        "time,Вологість,Тиск",
        "DATE,WND,TMP",
    ],
)
def test_weather_that_is_partly_known_is_no_load(tmp_path, header):
    found = inspected(tmp_path, f"{header}\n2023-01-01 00:00,1,2\n2023-01-01 01:00,3,4\n")
    assert found.yaml.startswith("weather:")


@pytest.mark.parametrize("lost", [1, 3])
def test_an_epw_that_lost_its_first_lines_is_no_load(tmp_path, lost):
    with pytest.raises(InputError, match="does not start with LOCATION"):
        inspected(tmp_path, "\n".join(files.epw()[:3000].decode("latin-1").splitlines()[lost:]))


@pytest.mark.parametrize(
    ("header", "count", "lacked"),
    [
        ("Місяць,Хмарність (%)", 12, "coordinates"),
        ("Month,Irradiation (kWh/m²)", 12, "kWh/m²/month"),
        ("Miesiąc,Temperatura (°C)", 11, "none or several: 12"),
    ],
)
def test_typed_means_are_known_even_if_faulty(tmp_path, header, count, lacked):
    found = inspected(tmp_path, header + "".join(f"\n{month + 1},30" for month in range(count)))
    assert (found.format, lacked in str(found.lacks[0])) == ("weather: monthly means", True)


@pytest.mark.parametrize("header", ["month,kWh,temperature (°C)", "month,consumption,days", "month,day,night"])
def test_monthly_bills_are_not_weather(tmp_path, header):
    assert inspected(tmp_path, header + "".join(f"\n{month + 1},300,20" for month in range(12))) is None
