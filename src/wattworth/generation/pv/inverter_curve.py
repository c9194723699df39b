"""The inverter of a roof face, which comes after every loss in the modules."""

from typing import NamedTuple, Self

import numpy as np

from wattworth.core.arrays import Floats
from wattworth.core.calendar.timeline import Signals

_REFERENCE_EFFICIENCY = 0.9637


class InverterCurve(NamedTuple):
    """AC = constant + linear · DC + quadratic · DC², from zero up to `limit`. All power is in kW per kW of modules.

    By default it passes what it gets, as for a measured profile or a turbine.
    """

    constant: float = 0.0
    linear: float = 1.0
    quadratic: float = 0.0
    limit: float = np.inf

    @classmethod
    def pvwatts(cls, dc_ac_ratio: float, efficiency: float) -> Self:
        """That of PVWatts 5 (Dobos, 2014): at the load z, η = η_nom / η_ref · (−0.0162 z − 0.0059 / z + 0.9858)."""
        scale, rated_dc = efficiency / _REFERENCE_EFFICIENCY, 1 / dc_ac_ratio / efficiency
        return cls(-0.0059 * scale * rated_dc, 0.9858 * scale, -0.0162 * scale / rated_dc, 1 / dc_ac_ratio)

    def ac(self, dc: Floats) -> Floats:
        """What it delivers in each step."""
        return np.clip(self.constant + dc * (self.linear + dc * self.quadratic), 0.0, self.limit)

    def signals(self, dc: Floats) -> tuple[dict[str, Floats], dict[str, float | str]]:
        """The columns and facts of a stage, from which `before_inverter` reads both again."""
        facts: dict[str, float | str] = {f"inverter_{name}": value for name, value in self._asdict().items()}
        return {"kw_per_kw": self.ac(dc), "dc_kw_per_kw": dc}, facts


def before_inverter(output: Signals) -> tuple[Floats, InverterCurve]:
    """The series on which ageing acts, and the curve that follows it, from the result of a PV or wind stage."""
    if "dc_kw_per_kw" not in output.columns:
        return output.columns["kw_per_kw"], InverterCurve()
    curve = InverterCurve(*(float(output.facts[f"inverter_{name}"]) for name in InverterCurve._fields))
    return output.columns["dc_kw_per_kw"], curve
