import gzip
import io

import numpy as np
import pandas as pd
import pvlib
import pytest

from support import weather_files as files
from support.weather_files import said, truth, weather_of
from wattworth.core.errors import InputError
from wattworth.core.storage.datafile import DataFile
from wattworth.weather.components import Plane, completed
from wattworth.weather.formats import epw
from wattworth.weather.place import Place
from wattworth.weather.record import Weather
from wattworth.weather.recorded.whole_years import pvlib_file
from wattworth.weather.settings import WeatherSettings
from wattworth.weather.stage import compute
from wattworth.weather.track import Track
from wattworth.weather.typical import may_be_typical

# The fixture, the title, whether it has its place, and the minute of the hour to which its irradiance belongs.
FORMATS = [
    (files.plain, "plain table", False, 30),
    (files.tmy3, "TMY3", True, 30),
    (files.tmy2, "TMY2", True, 30),
    (files.epw, "EPW", True, 30),
    (files.pvgis_epw, "PVGIS EPW", True, 12),
    (files.pvgis_typical_csv, "PVGIS typical year", True, 12),
    (files.pvgis_typical_json, "PVGIS typical year", True, 12),
    (files.pvgis_hourly_json, "PVGIS hourly series", True, 10),
    (files.nsrdb, "NSRDB", True, 15),
    (files.open_meteo_csv, "Open-Meteo", True, 30),
    (files.open_meteo_json, "Open-Meteo", True, 30),
    (files.nasa_power_csv, "NASA POWER", True, 30),
    (files.nasa_power_json, "NASA POWER", True, 30),
    (files.solcast, "Solcast", False, 30),
    (files.solcast_json, "Solcast", False, 30),
    (files.solargis, "Solargis", True, 30),
    (files.era5, "ERA5", True, 30),
]


def error_of(values, expected):
    return np.sqrt(np.mean((np.asarray(values) - np.asarray(expected)) ** 2))


@pytest.mark.parametrize(
    ("build", "title", "sited", "minute"), FORMATS, ids=lambda value: getattr(value, "__name__", "")
)
def test_each_format_puts_the_same_weather_at_the_same_time(tmp_path, build, title, sited, minute):
    weather = weather_of(tmp_path, build(), site={"timezone": "Europe/Kyiv"} if sited else files.SITE)
    timeline, expected = weather.signals.timeline, truth(weather.sun_times)
    assert (timeline.first_year, len(timeline)) == (2023, 8760)
    assert f"format: {title}." in said(weather, "read")
    assert weather.coordinates == pytest.approx((files.LATITUDE, files.LONGITUDE), abs=0.1)
    assert weather.sun_times[0] - timeline.utc[0] == np.timedelta64(30, "m")
    # Ten minutes of error in the clock would give 8 W/m² here. Samples off the half hour are spread, which smooths.
    assert error_of(weather.need("ghi_w_m2"), expected.ghi) < (2.5 if minute == 30 else 4)
    assert error_of(weather.need("dhi_w_m2"), expected.dhi) < (1.5 if minute == 30 else 2.5)
    assert weather.need("dni_w_m2").sum() == pytest.approx(expected.dni.sum(), rel=0.015)
    assert error_of(weather.need("temperature_degc"), expected.temperature) < 0.35
    assert error_of(weather.wind_near(10)[1].mean(axis=0), expected.wind) < 0.1
    assert not weather.has("cloud_fraction") or error_of(weather.need("cloud_fraction"), expected.cloud) < 0.04
    assert not said(weather, "warning")
    assert bool(said(weather, "credit")) == (title != "plain table")


@pytest.mark.parametrize(
    ("name", "start_minutes", "tenths"), [("723170TYA.CSV", -60, 1), ("703165TY.csv", -60, 1), ("12839.tm2", 0, 10)]
)
def test_shipped_typical_years_agree_with_the_readers_of_pvlib(name, start_minutes, tenths):
    path = pvlib_file(name).path
    if tenths == 1:
        data, about = pvlib.iotools.read_tmy3(path, coerce_year=2023)
    else:
        data, about = pvlib.iotools.read_tmy2(path)
        data = data.rename(columns={"GHI": "ghi", "DNI": "dni", "DryBulb": "temp_air", "Wspd": "wind_speed"})
        data.index = data.index.map(lambda stamp: stamp.replace(year=2023))
    weather = Weather(compute(WeatherSettings(pvlib=name).request(None, 2024, 60)))
    starts = (data.index + pd.Timedelta(minutes=start_minutes)).tz_convert("UTC").tz_localize(None)
    assert (starts.to_numpy() == weather.signals.timeline.utc).mean() > 0.999
    assert weather.coordinates == pytest.approx((about["latitude"], about["longitude"]))
    np.testing.assert_allclose(weather.need("ghi_w_m2"), data.ghi)
    np.testing.assert_allclose(weather.need("dni_w_m2"), data.dni)
    np.testing.assert_allclose(weather.need("temperature_degc"), data.temp_air / tenths)
    np.testing.assert_allclose(weather.wind_near(10)[1][0], data.wind_speed / tenths)


@pytest.mark.parametrize("build", [files.tmy3, files.pvgis_typical_csv, files.open_meteo_csv, files.nasa_power_csv])
def test_a_header_saved_with_decimal_commas_keeps_its_place_and_clock(tmp_path, build):
    weather = weather_of(tmp_path, build().replace(",", ";").replace(".", ","), site={"timezone": "UTC"})
    assert weather.coordinates == (files.LATITUDE, files.LONGITUDE)
    assert error_of(weather.need("ghi_w_m2"), truth(weather.sun_times).ghi) < 2.5


def test_the_daily_block_of_open_meteo_is_passed_over(tmp_path):
    daily = "\ntime,temperature_2m_max (°C)\n2023-01-01,40.5\n2023-01-02,40.5\n"
    assert weather_of(tmp_path, files.open_meteo_csv() + daily).need("temperature_degc").max() < 24


def test_daily_values_of_power_are_refused(tmp_path):
    with pytest.raises(InputError, match="daily or monthly"):
        weather_of(tmp_path, "YEAR,MO,DY,ALLSKY_SFC_SW_DWN\n2023,1,1,0.8\n2023,1,2,1.1\n")


def test_a_typical_year_is_laid_on_the_last_year_of_365_days(tmp_path):
    assert weather_of(tmp_path, files.epw(), start_year=2020).signals.timeline.first_year == 2019
    with pytest.raises(InputError, match="typical year, not the weather of 2019"):
        weather_of(tmp_path, files.tmy3(), year=2019)


def test_an_epw_of_a_leap_year_keeps_its_8784_hours(tmp_path):
    timeline = weather_of(tmp_path, files.epw(2020), start_year=2025).signals.timeline
    assert (timeline.first_year, len(timeline)) == (2020, 8784)


def test_a_missing_29_february_is_filled(tmp_path):
    weather = weather_of(tmp_path, files.nsrdb(2020, "1h", zone=2))
    assert weather.signals.timeline.first_year == 2020
    assert weather.need("ghi_w_m2")[weather.signals.timeline.day == 59].max() > 100
    assert "2020-02-29" in said(weather, "repair")
    assert weather.wind_heights_m == (2,)


def test_a_tilted_plane_is_kept_with_its_angles(tmp_path):
    weather = weather_of(tmp_path, files.pvgis_tilted_csv())
    assert (weather.signals.facts["poa_tilt_deg"], weather.signals.facts["poa_azimuth_deg"]) == (35, 160)
    light = [weather.need(name) for name in ("ghi_w_m2", "dni_w_m2", "dhi_w_m2")]
    again = files.in_plane(weather.sun_times, *light, 35, 160)
    assert again.sum() == pytest.approx(weather.need("poa_w_m2").sum(), rel=0.01)
    assert "worked back" in said(weather, "guess")


@pytest.mark.parametrize(("tilt", "azimuth", "within"), [(35, 180, 0.02), (60, 90, 0.06)])
def test_a_measured_year_is_recovered_from_a_tilted_plane(tilt, azimuth, within):
    weather = Weather(compute(WeatherSettings(pvlib="12839.tm2").request(None, None, 60)))
    ghi, dni, dhi = (weather.need(name) for name in ("ghi_w_m2", "dni_w_m2", "dhi_w_m2"))
    poa = files.in_plane(weather.sun_times, ghi, dni, dhi, tilt, azimuth, weather.coordinates)
    track = Track(weather.sun_times.astype(np.int64) * 1.0, 3600, {"poa_w_m2": poa})
    recovered, _ = completed(track, Place(*weather.coordinates), Plane(tilt, azimuth))
    assert recovered.columns["ghi_w_m2"].sum() == pytest.approx(ghi.sum(), rel=within)


def test_a_tracker_has_no_irradiance_to_use(tmp_path):
    weather = weather_of(tmp_path, files.pvgis_tilted_csv().replace("Azimuth: -20", "Azimuth: -"))
    with pytest.raises(InputError, match="tracker"):
        weather.need("ghi_w_m2")


@pytest.mark.parametrize("options", [{"header": False}, {"standard": "UTC"}, {"megajoules": True}], ids=str)
def test_power_in_its_other_forms(tmp_path, options):
    weather = weather_of(tmp_path, files.nasa_power_csv(**options))
    assert error_of(weather.need("ghi_w_m2"), truth(weather.sun_times).ghi) < 0.1
    assert ("No header states" in said(weather, "guess")) == ("header" in options)


def test_power_without_header_or_site_asks_for_its_clock(tmp_path):
    with pytest.raises(InputError, match=r"weather\.timezone"):
        weather_of(tmp_path, files.nasa_power_csv(header=False), site=None)


def test_renewables_ninja(tmp_path):
    weather = weather_of(tmp_path, files.ninja(), site=None)
    assert weather.signals.timeline.timezone in ("Europe/Kyiv", "Europe/Kiev")
    assert error_of(weather.need("ghi_w_m2"), truth(weather.sun_times).ghi) < 0.1
    assert weather.wind_heights_m == (80,)


def test_rp5_has_cloud_in_words_and_no_irradiance(tmp_path):
    weather = weather_of(tmp_path, gzip.compress(files.rp5()))
    expected = truth(weather.sun_times)
    assert error_of(weather.need("temperature_degc"), expected.temperature) < 0.2
    assert error_of(weather.need("cloud_fraction"), expected.cloud) < 0.05
    assert weather.need("pressure_pa")[0] == pytest.approx(735.1 * 133.322)
    assert "cloud cover" in said(weather, "warning")


def test_a_saved_frame_of_open_meteo_must_state_its_unit_of_wind(tmp_path):
    frame = pd.read_csv(io.StringIO(files.open_meteo_csv()), skiprows=3).rename(columns=lambda name: name.split()[0])
    weather = weather_of(tmp_path, frame.to_csv(index=False), timezone="UTC+3")
    assert error_of(weather.need("ghi_w_m2"), truth(weather.sun_times).ghi) < 0.1
    with pytest.raises(InputError, match=r"column: wind_speed_100?m, unit: UNIT, height_m: 100?"):
        weather.wind_near(30)
    mast = {
        key: {"column": f"wind_speed_{h}m", "unit": "km/h", "height_m": h}
        for key, h in (("wind", 10), ("second_wind", 100))
    }
    weather = weather_of(tmp_path, frame.to_csv(index=False), timezone="UTC+3", columns=mast)
    assert [weather.wind_near(height)[1].mean() for height in (10, 100)] == pytest.approx([4, 6], abs=0.01)


def test_a_station_line_may_have_more_fields(tmp_path):
    weather = weather_of(tmp_path, files.tmy3().replace(",290\n", ',290,"Version: 3.6 / Copyright"\n', 1), site=None)
    assert (weather.coordinates, weather.elevation_m) == ((files.LATITUDE, files.LONGITUDE), 290)


def test_a_long_header_may_open_with_a_date(tmp_path):
    head = "#Issued: 2024-03-05 10:11\n" + "#A line of terms\n" * 40
    dated = weather_of(tmp_path, head + files.solargis()).need("ghi_w_m2")
    np.testing.assert_array_equal(dated, weather_of(tmp_path, files.solargis()).need("ghi_w_m2"))


def test_pvgis_output_centres_on_solar_noon_at_any_step(samples):
    # The file's H_sun is the sun's height at the stamp's own minute, and its G(i) centres 0.7 minutes before noon.
    for step in (60, 15):
        signals = compute(WeatherSettings(file=samples / "weather/pvgis_series_2023.csv").request(None, None, step))
        middles = pd.DatetimeIndex(signals.timeline.utc, tz="UTC") + pd.Timedelta(minutes=step / 2)
        solar_hours = pvlib.solarposition.ephemeris(middles, 55.829, -4.276).solar_time
        assert np.average(solar_hours - 12, weights=signals.columns["poa_w_m2"]) * 60 == pytest.approx(-0.7, abs=1)


def test_the_typical_year_of_solcast_is_not_of_2059(tmp_path):
    weather = weather_of(tmp_path, files.solcast_json(2059))
    assert weather.signals.timeline.first_year == 2023
    assert may_be_typical(DataFile.at(tmp_path / "weather.dat"))
    assert error_of(weather.need("ghi_w_m2"), truth(weather.sun_times).ghi) < 0.1


def located(line):
    lines = files.epw()[:3000].decode("latin-1").splitlines()
    return epw.from_text("\n".join([f"LOCATION,{line}", *lines[1:-1]]), "weather.epw")


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("Lviv, Sknyliv,-,UKR,TMYx,333930,49.8,24.0,2.0,290", (49.8, 24, 2, 290)),
        ('"Lviv, Sknyliv",-,UKR,TMYx,333930,49.8,24.0,2.0,290,,', (49.8, 24, 2, 290)),
        ("Lviv,-,UKR,TMYx,333930,49.8,24.0,2.0,290,version 2", (49.8, 24, 2, 290)),
        ("Lviv, Sknyliv,-,UKR,TMYx,333930,49.8,24.0,2.0,290,2021", (49.8, 24, 2, 290)),
        ("Lviv,UKR,TMYx,333930,49.8,24.0,2.0,290", (49.8, 24, 2, 290)),
        # The last four numbers would also be a place on the earth.
        ("Odesa,-,UKR,TMYx,338370,46.4,30.8,2.0,9,0", (46.4, 30.8, 2, 9)),
        # And here the four from the usual field.
        ("Bergen, Florida,-,NOR,TMYx,0,60.4,5.3,1.0,12", (60.4, 5.3, 1, 12)),
    ],
)
def test_further_fields_do_not_shift_the_place_of_an_epw(line, expected):
    layout = located(line)
    place = layout.place
    assert (place.latitude_deg, place.longitude_deg, layout.utc_offset_hours, place.elevation_m) == expected


@pytest.mark.parametrize("line", ["Accra,-,GHA,TMYx,654720,5.6,-0.2,0,2,1", "Bergen,-,NOR,TMYx,0,60.4,5.3,1.0"])
def test_a_location_that_could_be_two_places_or_none_is_refused(line):
    with pytest.raises(InputError, match="line 1: LOCATION does not show"):
        located(line)
