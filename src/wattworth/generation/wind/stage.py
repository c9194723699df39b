"""The wind stage: the output of one kW of nameplate."""

from collections.abc import Iterator

import numpy as np

from wattworth.core.arrays import Floats
from wattworth.core.calendar.timeline import Signals
from wattworth.core.text import Note, say
from wattworth.generation.profile import read_profile
from wattworth.generation.wind.power_curve import PowerCurve, read_curve
from wattworth.generation.wind.settings import WindRequest
from wattworth.generation.wind.shear import raised, shear_at
from wattworth.weather.record import Weather

_STANDARD_DENSITY_KG_M3 = 1.225
_GAS_CONSTANT_J_KG_K = 287.05
_GRAVITY_M_S2 = 9.80665
_LAPSE_K_PER_M = 0.0065
_USUAL_CUT_OUT_M_S = 25.0
_LOSS_WORTH_A_WARNING = 0.01


def compute(request: WindRequest, origin: Signals) -> Signals:
    """`kw_per_kw`; with a curve also `hub_wind_m_s`, and the fact `rated_kw` unless the curve is a generic one."""
    if request.profile is not None:
        return read_profile(request.profile, origin.timeline, "wind.profile", request.losses_fraction)
    if request.hub_height_m is None:
        raise ValueError("A power curve needs a hub height.")
    weather = Weather(origin)
    curve = _curve(request)
    speeds, notes = _hub_speeds(request, request.hub_height_m, weather)
    # The curve is far from linear, so it sees each sample before a step's samples are averaged.
    if request.density_correction:
        density = _air_density(weather, request.hub_height_m) / _STANDARD_DENSITY_KG_M3
        stall = request.power_control == "stall"
        output = curve.at(speeds) * density if stall else curve.at(speeds * np.cbrt(density))
    else:
        output = curve.at(speeds)
    columns = {"kw_per_kw": output.mean(axis=0) * (1 - request.losses_fraction), "hub_wind_m_s": speeds.mean(axis=0)}
    facts = {} if request.rated_kw is None else {"rated_kw": request.rated_kw}
    return Signals(origin.timeline, columns, facts, (*curve.notes, *notes, *_short_curve_warning(curve, speeds)))


def _curve(request: WindRequest) -> PowerCurve:
    if request.power_curve is not None:
        return read_curve(request.power_curve, request.rated_kw or 1.0)
    return PowerCurve(np.array(request.speeds_m_s), np.array(request.powers) / (request.rated_kw or 1.0))


def _hub_speeds(request: WindRequest, hub_height_m: float, weather: Weather) -> tuple[Floats, tuple[Note, ...]]:
    height_m, samples = weather.wind_near(hub_height_m)
    samples = samples * request.speed_factor
    if request.shear_exponent is not None or height_m == hub_height_m:
        return raised(samples, height_m, hub_height_m, request.shear_exponent or 0.0), ()
    exponent, note = shear_at(weather, hub_height_m)
    return raised(samples, height_m, hub_height_m, exponent), (note,)


def _air_density(weather: Weather, hub_height_m: float) -> Floats:
    """Dry air at the hub, in kg/m³. Without a record of pressure, that of the standard atmosphere at the site."""
    standard_pa = 101_325 * (1 - 2.25577e-5 * weather.elevation_m) ** 5.25588
    ground_pa = weather.need("pressure_pa") if weather.has("pressure_pa") else standard_pa
    kelvin = weather.need("temperature_degc") + 273.15 - _LAPSE_K_PER_M * hub_height_m
    hub_pa = ground_pa * np.exp(-_GRAVITY_M_S2 * hub_height_m / (_GAS_CONSTANT_J_KG_K * kelvin))
    return np.asarray(hub_pa / (_GAS_CONSTANT_J_KG_K * kelvin))


def _short_curve_warning(curve: PowerCurve, speeds: Floats) -> Iterator[Note]:
    # Many measured curves stop where the test site's wind did, well before the turbine would.
    last_speed, last_output = curve.speeds_m_s[-1], curve.kw_per_kw[-1]
    unlisted = np.count_nonzero((speeds > last_speed) & (speeds <= _USUAL_CUT_OUT_M_S)) * last_output
    if unlisted > _LOSS_WORTH_A_WARNING * (counted := curve.at(speeds).sum()) > 0:
        warning = say(
            "The power curve ends at {speed:.3g} m/s. If the turbine runs on to 25 m/s, it gives {more:.0%} more.",
            speed=last_speed,
            more=unlisted / counted,
        )
        yield Note("warning", warning)
