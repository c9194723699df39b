import numpy as np
import pytest
from pydantic import ValidationError

from support.energy_peers import windpowerlib_kw
from support.handmade_weather import typical_year, weather
from wattworth.core.errors import InputError
from wattworth.generation.wind import stage as wind
from wattworth.generation.wind.settings import WindSettings, curve_files, turbine_named

BERGEY = "BergeyExcel10_8.9kW_7"
CURVE = "wind_m_s,power_kw\n2,-0.1\n3,0.1\n5,1\n10,6\n20,5\n"


def run(origin, **keys):
    return wind.compute(WindSettings(**{"hub_height_m": 10, "losses_fraction": 0} | keys).request(), origin)


@pytest.fixture
def own_curve(tmp_path):
    def output_kw(origin, text=CURVE, **keys):
        (tmp_path / "curve.csv").write_text(text, encoding="utf-8")
        result = run(origin, power_curve=tmp_path / "curve.csv", rated_kw=5, **keys)
        return result.columns["kw_per_kw"] * result.facts["rated_kw"]

    return output_kw


@pytest.mark.parametrize("turbine", [BERGEY, "Skystream3.7_2.1kW_3.7", "VestasV82_1.65MW_82"])
def test_agrees_with_windpowerlib(turbine):
    origin = typical_year("703165TY.csv")
    ours = run(origin, turbine=turbine, hub_height_m=30, shear_exponent=0.2)
    expected = windpowerlib_kw(origin, turbine, 30, 0.2)
    assert ours.columns["kw_per_kw"] * ours.facts["rated_kw"] == pytest.approx(expected, rel=0.005)


def test_every_named_curve_can_be_read():
    turbines = [turbine_named(name) for name in curve_files()]
    assert sum(1 <= (turbine.rated_kw or 0) <= 30 for turbine in turbines) == 16
    for turbine in turbines:
        assert np.all(np.diff(turbine.speeds_m_s) > 0)
        assert 0.9 < max(turbine.powers) / (turbine.rated_kw or 1) < 2


def test_output_is_per_nameplate_and_not_per_peak():
    result = run(weather(wind_m_s_at_10=16.5), turbine=BERGEY)
    assert (result.facts["rated_kw"], result.columns["kw_per_kw"][0]) == (8.9, pytest.approx(12.555 / 8.9))


def test_a_generic_curve_takes_any_nameplate():
    keys = {"turbine": "IEC_Class1_Normalized_Industry_Composite", "hub_height_m": 10}
    assert WindSettings(rated_kw=2000, **keys).request() == WindSettings(rated_kw=3000, count=2, **keys).request()
    result = run(weather(wind_m_s_at_10=20), rated_kw=2000, **keys)
    assert (result.facts, result.columns["kw_per_kw"][0]) == ({}, pytest.approx(1, abs=0.01))


def test_the_curve_is_linear_zero_beyond_its_ends_and_never_negative(own_curve):
    output = own_curve(weather(wind_m_s_at_10=[1.9, 2.2, 4, 7.5, 20, 20.01]))
    assert output[:6] == pytest.approx([0, 0, 0.55, 3.5, 5, 0])


def test_the_curve_comes_before_the_average(own_curve):
    samples = np.array([[3.0] * 8760, [10.0] * 8760])
    assert own_curve(weather(wind_m_s_at_10=samples))[0] == pytest.approx(3.05)


def test_speed_factor_scales_the_wind_and_losses_the_power(own_curve):
    assert own_curve(weather(wind_m_s_at_10=4), speed_factor=1.25, losses_fraction=0.2)[0] == pytest.approx(0.8)
    assert own_curve(weather(wind_m_s_at_10=5), losses_fraction=None)[0] == pytest.approx(0.9)


@pytest.mark.parametrize(
    ("mast", "stated", "expected", "kinds"),
    [
        ({"wind_m_s_at_10": 4}, None, 4 * 3**0.14, ["guess"]),
        ({"wind_m_s_at_10": 4}, 0, 4, []),
        ({"wind_m_s_at_10": 4, "wind_m_s_at_160": 8}, None, 4 * 3**0.25, ["read"]),
        ({"wind_m_s_at_2": 1, "wind_m_s_at_10": 4, "wind_m_s_at_40": 8}, None, 8 * 0.75**0.5, ["read"]),
        ({"wind_m_s_at_10": 4, "wind_m_s_at_40": 8}, 0.1, 8 * 0.75**0.1, []),
        ({"wind_m_s_at_10": 9, "wind_m_s_at_30": 5}, None, 5, []),
    ],
)
def test_shear_is_stated_fitted_or_the_default(mast, stated, expected, kinds):
    result = run(weather(**mast), turbine=BERGEY, hub_height_m=30, shear_exponent=stated)
    assert result.columns["hub_wind_m_s"][0] == pytest.approx(expected)
    assert [note.kind for note in result.notes] == kinds


def test_wind_that_falls_with_height_is_not_fitted():
    with pytest.raises(InputError, match="shear_exponent cannot be fitted"):
        run(weather(wind_m_s_at_10=14, wind_m_s_at_100=6), turbine=BERGEY, hub_height_m=30)


def test_density_shifts_or_scales_the_curve(own_curve):
    # The standard atmosphere has 2 °C at 2,000 m, and 1.0055 kg/m³ ten metres higher.
    high = weather(facts={"elevation_m": 2000}, wind_m_s_at_10=8, temperature_degc=2)
    thin = 1.0055 / 1.225
    assert own_curve(high, density_correction=True)[0] == pytest.approx(8 * thin ** (1 / 3) - 4, rel=1e-3)
    assert own_curve(high, density_correction=True, power_control="stall")[0] == pytest.approx(4 * thin, rel=1e-3)


def test_recorded_pressure_wins_over_elevation(own_curve):
    standard = weather(facts={"elevation_m": 2000}, wind_m_s_at_10=8, temperature_degc=15, pressure_pa=101_325)
    assert own_curve(standard, density_correction=True)[0] == pytest.approx(4, rel=1e-3)


def test_a_curve_that_ends_early_says_what_that_costs():
    (note,) = run(weather(wind_m_s_at_10=[20.5, 20.5, 22]), turbine=BERGEY).notes
    assert "20.5 m/s" in str(note)
    assert "50% more" in str(note)


@pytest.mark.parametrize(
    "text",
    [
        "Потужність, Вт;Швидкість вітру, км/год\n5000;72\n100;10,8\n6000;36\n1000;18\n",
        "Our turbine\n\nWind Speed [m/s],Power Coefficient,Power\n3,0.2,100\n5,0.3,1000\n10,0.3,6000\n20,0.1,5000\n",
        "3,0.1\n5,1\n10,6\n20,5\n",
        "speed,power\n1,\n3,0.1\n5,1\n5,1\n10,6\n20,5\n20,0\n",
        "Wind Speed [m/s],Power [-]\n3,0.02\n5,0.2\n10,1.2\n20,1\n",
        "Wind (mph),Wind (m/s),Output (%)\n7,3,2\n11,5,20\n22,10,120\n45,20,100\n",
    ],
)
def test_a_curve_file_in_any_form(own_curve, text):
    assert own_curve(weather(wind_m_s_at_10=[4, 7.5, 19]), text)[:3] == pytest.approx([0.55, 3.5, 5.1])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("wind_m_s,power_kw\n3,100\n10,6000\n20,5000\n", "peaks at 6000 kW, but wind.rated_kw is 5"),
        ("wind,power_kw\n10,0.1\n36,6\n72,5\n", "ends at 72 m/s"),
        ("wind_m_s,power_kw\n3,0.1\n3,0.4\n10,6\n20,5\n", "line 3: The speed 3 comes twice"),
        ("wind_m_s,power_kw\n-3,0.1\n5,1\n10,6\n20,5\n", "line 2: The wind speed is missing or negative"),
        ("wind_m_s,power_kw\n3,0.1\n10,6\n", "only 2 points"),
        ("wind_m_s,a_kw,b_kw\n3,0.1,0.2\n10,6,5\n20,5,5\n", "several columns of power"),
        ("height,power_kw\n3,0.1\n10,6\n20,5\n", "no column of speed"),
        ("wind_m_s,output_kwh\n3,1\n10,6\n20,5\n", "not a power"),
    ],
)
def test_a_doubtful_curve_file_is_refused(own_curve, text, words):
    with pytest.raises(InputError, match=words):
        own_curve(weather(wind_m_s_at_10=5), text)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"hub_height_m": 20}, "names no turbine"),
        ({"turbine": BERGEY}, "hub_height_m is missing"),
        ({"turbine": "bergey", "hub_height_m": 20}, f"Did you mean {BERGEY} or BergeyExcel15"),
        ({"turbine": BERGEY, "hub_height_m": 20, "rated_kw": 10}, "rated at 8.9 kW"),
        ({"power_curve": __file__, "hub_height_m": 20}, "rated_kw is missing"),
        ({"power_curve": __file__, "hub_height_m": 20, "rated_kw": 0}, "count: 0"),
        ({"profile": {"file": __file__}, "rated_kw": 1, "speed_factor": 1.1}, "cannot correct a profile"),
        ({"profile": {"file": __file__}, "turbine": BERGEY}, "cannot be given together"),
    ],
)
def test_refusals(keys, words):
    with pytest.raises(ValidationError, match=words):
        WindSettings(**keys)
