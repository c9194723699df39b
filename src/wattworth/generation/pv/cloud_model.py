"""Irradiance from cloud cover, after Shchur, Halaiko and Dzoba (Lviv Polytechnic, 2021)."""

import numpy as np

from wattworth.core.arrays import Floats
from wattworth.generation.pv.sky import Orientation, Sun, View

# W/m² = a − b·m + c·m², for the air mass m.
_DIRECT_NORMAL = (1085.46, 194.1, 11.36)
_DIFFUSE = (137.1, 28.82, 2.27)


def on_plane_w_m2(sun: Sun, cloud_fraction: Floats, plane: Orientation, view: View) -> Floats:
    """W = S_n · max(cos θ, 0) · (1 − cloud) + S_d · cloud. Clear hours get no diffuse light, so it reads low."""
    sin_height = np.cos(np.radians(sun.zenith_deg))
    direct = _parabola(_DIRECT_NORMAL, sin_height) * sun.cos_incidence(plane) * view.sun
    diffuse = _parabola(_DIFFUSE, sin_height) * view.sky
    return np.asarray(direct * (1 - cloud_fraction) + diffuse * cloud_fraction)


def _parabola(coefficients: tuple[float, float, float], sin_height: Floats) -> Floats:
    """The paper's fit in m = 1 / sin h.

    As printed it grows without limit toward sunrise. Below the height at which it turns, its value at the turn
    fades to zero with sin h.
    """
    a, b, c = coefficients
    turn = b / (2 * c)
    air_mass = 1 / np.maximum(sin_height, 1 / turn)
    return np.asarray((a - b * air_mass + c * air_mass**2) * np.clip(sin_height * turn, 0, 1))
