"""The irradiance stage: the light on one roof face, from that on flat ground by the Perez model."""

from dataclasses import dataclass

import numpy as np
from pvlib import atmosphere, iam, irradiance

from wattworth.core.arrays import Floats
from wattworth.core.calendar.timeline import Signals
from wattworth.core.errors import InputError, Problem
from wattworth.core.text import Note, say
from wattworth.generation.pv import cloud_model
from wattworth.generation.pv.settings import IrradianceRequest
from wattworth.generation.pv.sky import Orientation, Sun, View, apparent_sun, textbook_sun, view_past
from wattworth.weather.record import Weather

_SAME_PLANE_DEG = 1.0
_GUIDE_MAX_TURN_DEG = 45.0
_GUIDE_MAX_TILT_DEG = 60.0
_POLEWARD_MIN_TILT_DEG = 10.0
_TROPIC_DEG = 23.5

_PEREZ_MAX_ZENITH_DEG = 87.5


@dataclass(frozen=True)
class Light:
    """Irradiance on a plane, in W/m². The glow round the sun comes from its direction, so it counts as beam."""

    beam: Floats
    diffuse: Floats

    @property
    def total(self) -> Floats:
        """All that falls on the glass."""
        return self.beam + self.diffuse

    def through_glass(self, sun: Sun, plane: Orientation) -> Floats:
        """What reaches the cells, after the glass has reflected a slanting beam."""
        return np.asarray(self.beam * iam.physical(np.degrees(np.arccos(sun.cos_incidence(plane)))) + self.diffuse)


def compute(request: IrradianceRequest, origin: Signals) -> Signals:
    """`poa_w_m2` falls on the glass, and `effective_w_m2` reaches the cells."""
    weather = Weather(origin)
    latitude, longitude = weather.coordinates
    equator = 180.0 if latitude >= 0 else 0.0
    plane = Orientation(request.tilt_deg, equator if request.azimuth_deg is None else request.azimuth_deg)
    notes = _poleward_warning(plane, latitude, equator)
    view = view_past(request.horizon_deg, plane, weather)
    if request.method == "cloud_fraction":
        sun = textbook_sun(weather.sun_times, latitude, longitude)
        poa = effective = cloud_model.on_plane_w_m2(sun, weather.need("cloud_fraction"), plane, view)
        notes += (
            Note("warning", say("The cloud_fraction method gives clear hours no diffuse light, so it reads low.")),
        )
    else:
        notes += _other_plane_warning(plane, _recorded_plane(weather), equator)
        sun = apparent_sun(weather)
        light = _light(weather, sun, plane, request.albedo_fraction, view)
        poa, effective = light.total, light.through_glass(sun, plane)
    facts = {"tilt_deg": plane.tilt_deg, "azimuth_deg": plane.azimuth_deg}
    return Signals(origin.timeline, {"poa_w_m2": poa, "effective_w_m2": effective}, facts, notes)


def _light(weather: Weather, sun: Sun, plane: Orientation, albedo: float, view: View) -> Light:
    sky = Sky(weather.need("ghi_w_m2"), weather.need("dni_w_m2"), weather.need("dhi_w_m2"))
    recorded = _recorded_plane(weather)
    if recorded is None or _angle_between(plane, recorded) > _SAME_PLANE_DEG:
        return transpose(sky, sun, plane, albedo, view)
    # The record gives the amount. The sky that was worked back from it only says how much of that is beam.
    poa, modelled = weather.need("poa_w_m2"), transpose(sky, sun, plane, albedo, View())
    beam = poa * np.divide(modelled.beam, modelled.total, out=np.zeros_like(poa), where=modelled.total > 0)
    return Light(beam * view.sun, (poa - beam) * view.sky)


def _recorded_plane(weather: Weather) -> Orientation | None:
    if not weather.has("poa_w_m2"):
        return None
    return Orientation(float(weather.signals.facts["poa_tilt_deg"]), float(weather.signals.facts["poa_azimuth_deg"]))


def _other_plane_warning(plane: Orientation, recorded: Orientation | None, equator: float) -> tuple[Note, ...]:
    """A plane that sees the sun for most of the day is a fair guide to the others. Any other is refused."""
    if recorded is None or min(recorded.tilt_deg, _angle_between(plane, recorded)) <= _SAME_PLANE_DEG:
        return ()
    if _turn_from(equator, recorded) > _GUIDE_MAX_TURN_DEG or recorded.tilt_deg > _GUIDE_MAX_TILT_DEG:
        what = (
            f"has an array with tilt {plane.tilt_deg:g} and azimuth {plane.azimuth_deg:g}, but the weather gives "
            f"irradiance only in the plane with tilt {recorded.tilt_deg:g} and azimuth {recorded.azimuth_deg:g}, "
            "which misses too much of the sun to serve another."
        )
        fix = "Set tilt_deg and azimuth_deg to that plane, or use weather with irradiance on flat ground."
        raise InputError(Problem(what, fix, "pv"))
    warning = say(
        "The weather is for tilt {tilt:g}° and azimuth {azimuth:g}°. On other planes it can be a few percent off.",
        tilt=recorded.tilt_deg,
        azimuth=recorded.azimuth_deg,
    )
    return (Note("warning", warning),)


def _turn_from(azimuth_deg: float, plane: Orientation) -> float:
    return abs((plane.azimuth_deg - azimuth_deg + 180) % 360 - 180)


def _angle_between(one: Orientation, other: Orientation) -> float:
    normal = Sun(np.array([other.tilt_deg]), np.array([other.azimuth_deg]), np.array([1]))
    return float(np.degrees(np.arccos(normal.cos_incidence(one)[0])))


def _poleward_warning(plane: Orientation, latitude: float, equator: float) -> tuple[Note, ...]:
    # PVGIS and many installers count azimuth from the south, so an array facing the pole is often a slip.
    if _turn_from(equator, plane) < 120 or plane.tilt_deg < _POLEWARD_MIN_TILT_DEG or abs(latitude) < _TROPIC_DEG:
        return ()
    warning = say(
        "An array with azimuth {azimuth:g}° faces away from the sun. Azimuth runs clockwise from north: 180° is south.",
        azimuth=plane.azimuth_deg,
    )
    return (Note("warning", warning),)


@dataclass(frozen=True)
class Sky:
    """Global horizontal, direct normal and diffuse horizontal irradiance, in W/m²."""

    ghi: Floats
    dni: Floats
    dhi: Floats


def transpose(sky: Sky, sun: Sun, plane: Orientation, albedo: float, view: View) -> Light:
    """The beam, and the light of sky and ground together."""
    parts = irradiance.perez(
        plane.tilt_deg,
        plane.azimuth_deg,
        sky.dhi,
        sky.dni,
        irradiance.get_extra_radiation(sun.day_of_year),
        sun.zenith_deg,
        sun.azimuth_deg,
        atmosphere.get_relative_airmass(sun.zenith_deg),
        return_components=True,
    )
    # Perez has no answer for no light at all, nor a sound one with the sun at or below the horizon. An even sky has.
    answered = (sun.zenith_deg < _PEREZ_MAX_ZENITH_DEG) & np.isfinite(parts["poa_sky_diffuse"])
    from_sky = np.where(answered, parts["poa_sky_diffuse"], irradiance.isotropic(plane.tilt_deg, sky.dhi))
    around_sun = np.where(answered, np.clip(parts["poa_circumsolar"], 0, from_sky), 0)
    from_ground = irradiance.get_ground_diffuse(plane.tilt_deg, sky.ghi, albedo)
    beam = sky.dni * sun.cos_incidence(plane) + around_sun
    return Light(beam * view.sun, (from_sky - around_sun) * view.sky + from_ground)
