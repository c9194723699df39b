"""From light on flat ground to light on a tilted plane, by the Perez model."""

from dataclasses import dataclass

import numpy as np
from pvlib import atmosphere, iam, irradiance

from wattworth.core.arrays import Floats
from wattworth.generation.pv.skyline import View
from wattworth.generation.pv.solar_position import Orientation, Sun

_PEREZ_MAX_ZENITH_DEG = 87.5


@dataclass(frozen=True)
class Sky:
    """Global horizontal, direct normal and diffuse horizontal irradiance, in W/m²."""

    ghi: Floats
    dni: Floats
    dhi: Floats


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
