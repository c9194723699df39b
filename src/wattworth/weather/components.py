"""What every source of weather gives the stage, and the three components of irradiance from whichever it has."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from pvlib import atmosphere, irradiance, solarposition

from wattworth.core.arrays import Floats
from wattworth.core.calendar.timeline import Timeline
from wattworth.core.errors import Problem
from wattworth.core.text import Note, Text, say
from wattworth.weather.place import Place
from wattworth.weather.quantities import BHI, DHI, DNI, GHI, POA
from wattworth.weather.sun import sine_of_height
from wattworth.weather.track import Track

_LOWEST_SINE = 0.065
"""Dividing by a lower sun would turn small errors into a large beam. pvlib's models stop at the same value."""


@dataclass(frozen=True)
class Plane:
    """A fixed tilted surface. Azimuth is clockwise from north."""

    tilt_deg: float
    azimuth_deg: float


@dataclass(frozen=True)
class Source:
    """Whole years of weather without gaps, still at the source's own step."""

    file_name: str
    timeline: Timeline
    place: Place | None
    light: Track
    """Irradiance, which many formats time differently from the rest."""
    air: Track
    notes: tuple[Note, ...]
    lacks: Mapping[str, Problem]
    plane: Plane | None = None
    damaged_light: bool = False
    """Whether the source has irradiance that could not be used."""


class _Sky:
    def __init__(self, place: Place, moments: Floats) -> None:
        self.times = pd.to_datetime(np.round(moments).astype(np.int64), unit="s", utc=True)
        position = solarposition.ephemeris(self.times, place.latitude_deg, place.longitude_deg)
        self.zenith, self.azimuth = position["zenith"].to_numpy(), position["azimuth"].to_numpy()
        self.sine = np.maximum(np.cos(np.radians(self.zenith)), 0)
        self.extra = np.asarray(irradiance.get_extra_radiation(self.times))
        self.pressure_pa = atmosphere.alt2pres(place.elevation_m or 0)

    def normal(self, beam: Floats) -> Floats:
        return np.asarray(np.clip(beam / np.maximum(self.sine, _LOWEST_SINE), 0, self.extra) * (self.sine > 0))


def completed(track: Track, place: Place | None, plane: Plane | None) -> tuple[Track, list[Text]]:
    """The track with GHI, DNI and DHI as far as they follow from it, and a sentence for each model that it took."""
    known, guesses = dict(track.columns), list[Text]()
    if GHI not in known and BHI in known and DHI in known:
        known[GHI] = known[BHI] + known[DHI]
    if DHI not in known and GHI in known and BHI in known:
        known[DHI] = np.maximum(known[GHI] - known[BHI], 0)
    if place and known and not all(name in known for name in (GHI, DNI, DHI)):
        sky = _Sky(place, track.centres)
        if GHI not in known and DNI in known and DHI in known:
            known[GHI] = known[DNI] * sky.sine + known[DHI]
        if GHI not in known and POA in known and plane:
            known |= _horizontal_from_plane(known[POA], plane, sky)
            guesses.append(say("Horizontal irradiance is worked back from the file's tilted plane."))
        if GHI in known and DNI not in known and DHI not in known:
            known[DNI] = _beam_by_dirint(known[GHI], sky)
            guesses.append(say("Direct and diffuse light are estimated from global irradiance, by the DIRINT model."))
        known |= _third_component(known, sky)
    known.pop(BHI, None)
    return replace(track, columns=known), guesses


def ghi_from_cloud(cloud_fraction: Floats, place: Place, moments: Floats) -> Floats:
    """Kasten and Czeplak's G = (910 sin h − 30) (1 − 0.75 N^3.4) in W/m², for sun height h and cloud fraction N."""
    return np.asarray(np.maximum(910 * sine_of_height(place, moments) - 30, 0) * (1 - 0.75 * cloud_fraction**3.4))


def _third_component(known: Mapping[str, Floats], sky: _Sky) -> dict[str, Floats]:
    if GHI not in known:
        return {}
    if DNI not in known:
        return {DNI: sky.normal(known[GHI] - known[DHI])}
    return {} if DHI in known else {DHI: np.maximum(known[GHI] - known[DNI] * sky.sine, 0)}


def _beam_by_dirint(ghi: Floats, sky: _Sky) -> Floats:
    series, zenith = pd.Series(ghi, sky.times), pd.Series(sky.zenith, sky.times)
    dni = np.nan_to_num(irradiance.dirint(series, zenith, sky.times, sky.pressure_pa).to_numpy())
    return np.asarray(np.clip(dni, 0, sky.normal(ghi)))


def _horizontal_from_plane(poa: Floats, plane: Plane, sky: _Sky) -> dict[str, Floats]:
    """Driesse's reverse transposition. pvlib's own bisects one hour at a time, which takes a minute for a year."""

    def in_plane(ghi: Floats) -> tuple[Floats, dict[str, Floats]]:
        split = irradiance.erbs_driesse(ghi, sky.zenith, dni_extra=sky.extra)
        light = irradiance.get_total_irradiance(
            plane.tilt_deg, plane.azimuth_deg, sky.zenith, sky.azimuth, split["dni"], ghi, split["dhi"],
            dni_extra=sky.extra, albedo=0.2, model="perez-driesse",
        )  # fmt: skip
        return np.nan_to_num(light["poa_global"]), {GHI: ghi, DNI: split["dni"], DHI: split["dhi"]}

    top = sky.extra * np.maximum(sky.sine, _LOWEST_SINE)
    low, high = np.zeros(len(poa)), 0.9 * top
    for _ in range(14):
        middle = (low + high) / 2
        too_dim = in_plane(middle)[0] < poa
        low, high = np.where(too_dim, middle, low), np.where(too_dim, high, middle)
    # With the sun behind the plane, a dull sky and a clear one give the same light. Nearby hours tell which it was.
    facing = irradiance.aoi(plane.tilt_deg, plane.azimuth_deg, sky.zenith, sky.azimuth) < 80
    sound = np.flatnonzero(facing & (sky.sine > 0.1))
    nearby = np.interp(np.arange(len(poa)), sound, (low / top)[sound]) * top if len(sound) else low
    return in_plane(np.where(facing | (sky.sine < 0.25) | (poa == 0), low, nearby))[1]
