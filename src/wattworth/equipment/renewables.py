"""PV arrays and wind turbines at their installed sizes. Their settings are in `generation`, beside their physics."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Self

import numpy as np

from wattworth.core.arrays import ALL_DESIGNS, ByDesign, Floats, per_design, same
from wattworth.core.calendar.timeline import Signals, Timeline
from wattworth.equipment.assets import Asset, renewed_after
from wattworth.generation.pv.inverter_curve import InverterCurve, before_inverter
from wattworth.generation.pv.settings import PvSettings
from wattworth.generation.wind.settings import WindSettings


@dataclass(frozen=True, eq=False)
class Renewable(ByDesign):
    """The PV plant or the turbines of each design. By default there are none."""

    output: tuple[Floats, ...] = field(default=(), metadata=ALL_DESIGNS)
    """What each new kW gives in each step, before any inverter. PV has a series for each roof face."""
    size_kw: Floats = field(default_factory=lambda: np.zeros((0, 1)))
    """A row for each of those series."""
    degradation_rate: Floats = same(0.0)
    life_years: Floats = same(np.inf)
    curves: tuple[InverterCurve, ...] = field(default=(), metadata=ALL_DESIGNS)
    """The inverter after each series. That of turbines passes what it gets, so dispatch leaves it out."""

    @classmethod
    def of(cls, settings: PvSettings | WindSettings | None, parts: Sequence[tuple[Signals, Floats]]) -> Self:
        """From the stage's result and the installed kW of each face, or of the turbines."""
        if settings is None or not parts:
            return cls()
        rate, sizes = per_design(settings.degradation_rate), np.broadcast_arrays(*(size for _, size in parts))
        output, curves = zip(*(before_inverter(signals) for signals, _ in parts), strict=True)
        return cls(output, np.array(sizes), rate, renewed_after(settings.life_years, rate), curves)

    @property
    def total_kw(self) -> Floats:
        """All that is installed."""
        return sum(self.size_kw, np.zeros(1))

    def first_year_kw(self, timeline: Timeline) -> Floats:
        """What a single design can deliver in each step of its first year."""
        faces = zip(self.size_kw, self.curves, self.output, strict=True)
        return sum(
            (size * curve.ac(timeline.replay(output)) for size, curve, output in faces),
            np.zeros(timeline.steps(0).stop),
        )


def renewable_asset(settings: PvSettings | WindSettings, size_kw: Floats) -> Asset:
    """The modules or turbines that are bought."""
    return Asset(settings, size_kw, size_kw, ((settings.capex_per_kw, size_kw),))
