"""The PV stage: the AC output of one installed kW."""

import numpy as np

from wattworth.core.arrays import Floats
from wattworth.core.calendar.timeline import Signals
from wattworth.core.text import Note, say
from wattworth.generation.profile import read_profile
from wattworth.generation.pv.inverter_curve import InverterCurve
from wattworth.generation.pv.settings import PvRequest
from wattworth.generation.wind.shear import DEFAULT_SHEAR, raised
from wattworth.weather.record import Weather

_SAPM_MOUNTING = {"open": "open_rack_glass_polymer", "roof": "close_mount_glass_glass"}
_SAPM_WIND_HEIGHT_M = 10.0
_WIND_WHEN_UNKNOWN_M_S = 1.0


def compute(request: PvRequest, origin: Signals, irradiance: Signals | None = None) -> Signals:
    """`kw_per_kw`, from the light on the face or else from a profile. With an inverter, also what reaches that."""
    if request.profile is not None:
        return read_profile(request.profile, origin.timeline, "pv.profile")
    if irradiance is None:
        raise ValueError("A modelled array needs the result of its irradiance stage.")
    weather = Weather(origin)
    notes: tuple[Note, ...] = ()
    if request.method == "cloud_fraction":
        warming = weather.need("temperature_degc") - 25
        output = irradiance.columns["poa_w_m2"] / 1000 * (1 + request.temperature_coefficient * warming)
    else:
        wind, notes = _cooling_wind(weather)
        output = _modules(request, irradiance, weather.need("temperature_degc"), wind)
    for monthly_loss in filter(None, (request.snow_loss_fraction, request.soiling_loss_fraction)):
        output = output * (1 - np.array(monthly_loss)[origin.timeline.month - 1])
    if request.method == "cloud_fraction":
        return Signals(origin.timeline, {"kw_per_kw": output})
    columns, facts = InverterCurve.pvwatts(request.dc_ac_ratio, request.inverter_efficiency).signals(output)
    return Signals(origin.timeline, columns, facts, notes)


def _modules(request: PvRequest, irradiance: Signals, air_degc: Floats, wind_m_s: Floats | float) -> Floats:
    from pvlib import pvsystem, temperature

    mounting = temperature.TEMPERATURE_MODEL_PARAMETERS["sapm"][_SAPM_MOUNTING[request.mounting]]
    cell_degc = temperature.sapm_cell(irradiance.columns["poa_w_m2"], air_degc, wind_m_s, **mounting)
    dc = pvsystem.pvwatts_dc(irradiance.columns["effective_w_m2"], cell_degc, 1.0, request.temperature_coefficient)
    return np.asarray(dc * (1 - request.losses_fraction))


def _cooling_wind(weather: Weather) -> tuple[Floats | float, tuple[Note, ...]]:
    if not weather.wind_heights_m:
        guess = say("With no wind data, the modules are cooled by {speed:g} m/s.", speed=_WIND_WHEN_UNKNOWN_M_S)
        return _WIND_WHEN_UNKNOWN_M_S, (Note("guess", guess),)
    height_m, samples = weather.wind_near(_SAPM_WIND_HEIGHT_M)
    return raised(samples.mean(axis=0), height_m, _SAPM_WIND_HEIGHT_M, DEFAULT_SHEAR), ()
