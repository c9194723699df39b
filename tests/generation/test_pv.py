from dataclasses import replace

import numpy as np
import pandas as pd
import pvlib
import pytest

from support.energy_peers import pvwatts_kw_per_kw
from support.handmade_weather import UTC_2023, clear_sky, light_on, pv_output, typical_year, weather
from wattworth.core.calendar.timeline import Signals, Timeline
from wattworth.core.errors import InputError
from wattworth.generation.pv import stage as pv
from wattworth.generation.pv.inverter_curve import InverterCurve
from wattworth.generation.pv.settings import PvRequest
from wattworth.generation.pv.sky import textbook_sun
from wattworth.weather.components import Plane, completed
from wattworth.weather.place import Place
from wattworth.weather.record import Weather
from wattworth.weather.track import Track

GREENSBORO, SAND_POINT = "723170TYA.CSV", "703165TY.csv"
LVIV = {"latitude_deg": 49.84, "longitude_deg": 24.03}


def overcast():
    """Cloud all year, under which the paper's model is an evenly bright sky."""
    return weather(facts=LVIV, cloud_fraction=1, temperature_degc=25)


def converted(poa, air_degc, wind, **keys):
    light = Signals(UTC_2023, {"poa_w_m2": np.full(8760, poa), "effective_w_m2": np.full(8760, poa)})
    return pv.compute(PvRequest(**keys), weather(temperature_degc=air_degc, **wind), light)


@pytest.mark.parametrize("site", [GREENSBORO, SAND_POINT])
@pytest.mark.parametrize(("tilt", "azimuth"), [(35, 180), (60, 90), (60, 270)])
def test_agrees_with_pvwatts_over_the_year_and_hour_by_hour(site, tilt, azimuth):
    ours = pv_output(typical_year(site), tilt_deg=tilt, azimuth_deg=azimuth)
    theirs = pvwatts_kw_per_kw(typical_year(site), tilt, azimuth)
    assert ours.sum() == pytest.approx(theirs.sum(), rel=0.025)
    assert np.sqrt(np.mean((ours - theirs) ** 2)) < 0.01


def test_the_hourly_comparison_would_notice_half_an_hour_of_clock_error():
    right = typical_year(GREENSBORO)
    late = replace(right, facts={**right.facts, "sun_offset_minutes": 60})
    error = pv_output(late, tilt_deg=60, azimuth_deg=90) - pvwatts_kw_per_kw(right, 60, 90)
    assert np.sqrt(np.mean(error**2)) > 0.015


def test_south_of_the_equator_the_default_faces_north():
    south = clear_sky(-34.0)
    ours = pv_output(south)
    assert ours.sum() == pytest.approx(pvwatts_kw_per_kw(south, 35, 0).sum(), rel=0.025)
    by_month = UTC_2023.monthly_totals(ours)
    assert by_month[11] > by_month[5]


def test_polar_night_gives_nothing_and_the_midnight_sun_gives_something():
    output = pv_output(clear_sky(78.0), tilt_deg=60, azimuth_deg=0)
    assert np.isfinite(output).all()
    assert not output[UTC_2023.month == 12].any()
    assert output[(UTC_2023.month == 6) & (UTC_2023.hour == 0)].min() > 0.2


def test_no_light_with_the_sun_up_is_zero():
    dark = weather(facts=LVIV, ghi_w_m2=0, dni_w_m2=0, dhi_w_m2=0, temperature_degc=5)
    assert (pv_output(dark) == 0).all()


@pytest.mark.parametrize(("mounting", "expected"), [("open", 0.61605), ("roof", 0.57689)])
def test_one_hour_by_hand(mounting, expected):
    # 800 W/m², 20 °C and 1 m/s put the cells at 43.507 °C on a rack and 59.565 °C on a roof.
    output = converted(800.0, 20, {"wind_m_s_at_10": 1}, mounting=mounting).columns["kw_per_kw"]
    assert output[0] == pytest.approx(expected, rel=1e-4)


def test_the_inverter_clips_at_its_rating():
    output = converted(1100.0, -10, {"wind_m_s_at_10": 5}, dc_ac_ratio=1.6).columns["kw_per_kw"]
    assert output[0] == pytest.approx(0.625)


@pytest.mark.parametrize(("ratio", "efficiency"), [(0.3, 0.995), (1.2, 0.96), (3, 0.7)])
def test_the_inverter_is_that_of_pvlib(ratio, efficiency):
    dc = np.linspace(0, 1.4, 500)
    expected = pvlib.inverter.pvwatts(dc, 1 / ratio / efficiency, efficiency)
    assert InverterCurve.pvwatts(ratio, efficiency).ac(dc) == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize("loss", ["soiling_loss_fraction", "snow_loss_fraction"])
def test_an_inverter_that_clips_hides_as_much_of_a_loss_as_in_pvwatts(loss):
    origin = typical_year(GREENSBORO)
    ours = pv_output(origin, dc_ac_ratio=2, **{loss: 0.1}).sum() / pv_output(origin, dc_ac_ratio=2).sum()
    dirty, clean = (pvwatts_kw_per_kw(origin, 35, 180, dc_ac_ratio=2, kept=kept).sum() for kept in (0.9, 1))
    assert dirty / clean > 0.93
    assert ours == pytest.approx(dirty / clean, abs=0.002)


def test_cooling_wind_is_brought_to_ten_metres_and_guessed_aloud_when_absent():
    at_ten = converted(800.0, 20, {"wind_m_s_at_10": 1})
    at_hundred = converted(800.0, 20, {"wind_m_s_at_100": 10**0.14})
    unknown = converted(800.0, 20, {})
    assert at_hundred.columns["kw_per_kw"] == pytest.approx(at_ten.columns["kw_per_kw"])
    assert unknown.columns["kw_per_kw"] == pytest.approx(at_ten.columns["kw_per_kw"])
    assert ([note.kind for note in unknown.notes], at_ten.notes) == (["guess"], ())


def test_snow_and_soiling_take_their_shares_of_each_local_month():
    sky = weather(Timeline("Europe/Kyiv", 2023), LVIV, cloud_fraction=0.5, temperature_degc=5)
    clean = pv_output(sky, method="cloud_fraction")
    dirty = pv_output(
        sky, method="cloud_fraction", snow_loss_fraction=[0.5] + [0] * 10 + [1], soiling_loss_fraction="2%"
    )
    shares = sky.timeline.monthly_totals(dirty) / sky.timeline.monthly_totals(clean)
    assert shares == pytest.approx([0.49] + [0.98] * 10 + [0])


def test_a_level_skyline_leaves_flat_ground_the_cosine_squared_of_the_sky():
    keys = {"method": "cloud_fraction", "tilt_deg": 0}
    share = pv_output(overcast(), horizon_deg=[30], **keys).sum() / pv_output(overcast(), **keys).sum()
    assert share == pytest.approx(0.75, rel=1e-3)


def test_a_hill_in_the_east_shades_the_morning_alone():
    sky = clear_sky(50.0)
    share = pv_output(sky, horizon_deg=[0, 30, 30, 30, 0, 0, 0, 0]) / np.maximum(pv_output(sky), 1e-9)
    march = UTC_2023.month == 3
    assert share[march & (UTC_2023.hour == 8)].max() < 0.4
    assert share[march & (UTC_2023.hour == 15)].min() > 0.96


def test_a_skyline_of_zero_changes_nothing():
    assert pv_output(clear_sky(50.0), horizon_deg=[0, 0]) == pytest.approx(pv_output(clear_sky(50.0)))


def test_an_array_facing_the_pole_is_warned_of():
    assert "clockwise from north" in str(light_on(clear_sky(50.0), azimuth_deg=0).notes[0])
    assert not light_on(clear_sky(50.0), azimuth_deg=90).notes


def test_irradiance_in_the_arrays_own_plane_is_used_and_a_poor_guide_to_another_refused():
    full = typical_year(GREENSBORO)
    recorded = 0.9 * light_on(full, tilt_deg=40, azimuth_deg=120).columns["poa_w_m2"]
    facts = {**full.facts, "poa_tilt_deg": 40, "poa_azimuth_deg": 120}
    tilted = Signals(full.timeline, {**full.columns, "poa_w_m2": recorded}, facts)
    plane = {"tilt_deg": 40, "azimuth_deg": 120}
    for name, values in light_on(tilted, **plane).columns.items():
        assert values == pytest.approx(0.9 * light_on(full, **plane).columns[name])
    with pytest.raises(InputError, match="only in the plane with tilt 40 and azimuth 120"):
        pv_output(tilted, tilt_deg=40)


def known_only_in(plane, full):
    """The year as the weather stage gives it from a file that has irradiance in that plane alone."""
    poa = light_on(full, tilt_deg=plane[0], azimuth_deg=plane[1]).columns["poa_w_m2"]
    record = Weather(full)
    track = Track(record.sun_times.astype("datetime64[s]").astype(float), 3600, {"poa_w_m2": poa})
    worked_back, _ = completed(track, Place(*record.coordinates), Plane(*plane))
    facts = {**full.facts, "poa_tilt_deg": plane[0], "poa_azimuth_deg": plane[1]}
    return Signals(full.timeline, {**full.columns, **worked_back.columns}, facts)


ROOFS, WALLS = [(0, 180), (45, 180), (35, 90), (35, 270)], [(90, 90), (90, 270)]


@pytest.mark.slow
@pytest.mark.parametrize("site", [GREENSBORO, SAND_POINT])
@pytest.mark.parametrize(
    ("recorded", "roofs", "walls"), [((35, 180), 0.025, 0.05), ((35, 135), 0.045, 0.1), ((60, 225), 0.045, 0.1)]
)
def test_a_plane_toward_the_equator_serves_the_others_within_the_documented_error(site, recorded, roofs, walls):
    full = typical_year(site)
    tilted = known_only_in(recorded, full)
    for tilt, azimuth in ROOFS + WALLS:
        ours, true = (pv_output(origin, tilt_deg=tilt, azimuth_deg=azimuth).sum() for origin in (tilted, full))
        assert ours == pytest.approx(true, rel=walls if tilt == 90 else roofs)


def test_another_plane_gets_a_warning_and_no_jump_in_output():
    tilted = known_only_in((35, 180), typical_year(GREENSBORO))
    assert not light_on(tilted, tilt_deg=35).notes
    assert "tilt 35° and azimuth 180°" in str(*light_on(tilted, tilt_deg=37).notes)
    assert pv_output(tilted, tilt_deg=37).sum() == pytest.approx(pv_output(tilted, tilt_deg=35).sum(), rel=0.005)


@pytest.mark.parametrize(("latitude", "tilt", "azimuth"), [(50.0, 90, 180), (50.0, 35, 0), (-34.0, 35, 180)])
def test_a_wall_or_a_plane_toward_the_pole_serves_no_other(latitude, tilt, azimuth):
    full = clear_sky(latitude)
    facts = {**full.facts, "poa_tilt_deg": tilt, "poa_azimuth_deg": azimuth}
    with pytest.raises(InputError, match="misses too much of the sun"):
        light_on(Signals(full.timeline, {**full.columns, "poa_w_m2": np.zeros(8760)}, facts), tilt_deg=20)


def test_weather_without_light_says_so():
    with pytest.raises(InputError, match="ghi_w_m2"):
        pv_output(overcast())


def test_the_papers_sun_is_pvlibs_analytical_one():
    times = pd.date_range("2023-01-01 09:30", periods=300, freq="1D", tz="UTC")
    position = pvlib.solarposition
    angle = np.radians(position.hour_angle(times, 24.03, position.equation_of_time_spencer71(times.day_of_year)))
    declination = position.declination_cooper69(times.day_of_year)
    zenith = position.solar_zenith_analytical(np.radians(49.84), angle, declination)
    azimuth = position.solar_azimuth_analytical(np.radians(49.84), angle, declination, zenith)
    ours = textbook_sun(times.tz_localize(None).to_numpy(), 49.84, 24.03)
    assert ours.zenith_deg == pytest.approx(np.degrees(zenith).to_numpy(), abs=0.01)
    assert ours.azimuth_deg == pytest.approx(np.degrees(azimuth).to_numpy(), abs=0.01)


@pytest.mark.parametrize(
    ("latitude", "cloud", "expected"),
    [
        (60, 0, 742.7 * 0.5),  # m = 2
        (60, 1, 88.54),
        (60, 0.25, 0.75 * 742.7 * 0.5 + 0.25 * 88.54),
        (87, 1, 45.625 * 0.052336 * 6.348),  # below the turn: its value, times sin h and m there
        (87, 0, 256.35 * 0.052336 * 8.543 * 0.052336),
    ],
)
def test_the_papers_model_at_noon_on_the_equinox(latitude, cloud, expected):
    # Cooper's declination is zero on day 81, and at this longitude 12:30 UTC is then solar noon.
    longitude = -(30 + pvlib.solarposition.equation_of_time_spencer71(81)) / 4
    sky = weather(
        facts={"latitude_deg": latitude, "longitude_deg": longitude}, cloud_fraction=cloud, temperature_degc=5
    )
    output = pv_output(sky, method="cloud_fraction", tilt_deg=0, temperature_coefficient=-0.005)
    assert output[80 * 24 + 12] == pytest.approx(expected / 1000 * 1.1, rel=1e-3)
    assert output[80 * 24] == 0
