"""Loads that are described by what they do: appliances and hot water."""

from typing import Annotated, Any, TypeAlias

import numpy as np
from pydantic import BeforeValidator, Field

from wattworth.core.arrays import Floats
from wattworth.core.calendar.clock import Days, Window, weekday_flags
from wattworth.core.calendar.timeline import Timeline
from wattworth.core.quantities import Kilowatts, MonthlyShares, Number
from wattworth.core.settings import Settings

_WATER_KWH_PER_L_K = 4.19 / 3600
_MORNING_AND_EVENING = ({"from": "07:00", "to": "09:00"}, {"from": "19:00", "to": "21:00"})


def _listed(written: Any) -> Any:
    return (written,) if isinstance(written, dict | Window) else written


Hours: TypeAlias = Annotated[
    tuple[Window, ...], Field(min_length=1), BeforeValidator(_listed, json_schema_input_type=Window | list[Window])
]


def _share_within(hours: tuple[Window, ...], timeline: Timeline) -> Floats:
    return np.asarray(np.minimum(np.sum([window.share(timeline) for window in hours], axis=0), 1.0))


class Appliance(Settings):
    """Something that draws power at set times."""

    rated_kw: Kilowatts
    """Its power while it runs."""
    hours: Hours | None = None
    """When it is switched on: a span of the clock, or a list of them. All day, if left out."""
    days: Days | None = None
    """`weekdays`, `weekends` or a list such as `[mon, thu]`. All, if left out."""
    use_fraction: MonthlyShares | None = None
    """Its mean power in those hours, as a share of its rating: one value, or one for each month. 1, if left out."""

    def power_kw(self, timeline: Timeline) -> Floats:
        """Its mean power in each step."""
        power = self.rated_kw * weekday_flags(self.days)[timeline.weekday].astype(np.float64)
        if self.hours is not None:
            power *= _share_within(self.hours, timeline)
        if self.use_fraction is not None:
            power *= np.array(self.use_fraction)[timeline.month - 1]
        return power


class HotWater(Settings):
    """Water heated by electricity."""

    persons: Annotated[float, Number(0, 1e5)]
    """How many people use it."""
    litres_per_day: Annotated[float, Number(0, 500)] = 50
    """What each person uses in a day."""
    temperature_rise_k: Annotated[float, Number(1, 90)] = 45
    """How much the water is warmed."""
    hours: Hours | None = None
    """When it is heated: a span of the clock, or a list of them. 07:00 to 09:00 and 19:00 to 21:00, if left out."""

    def power_kw(self, timeline: Timeline) -> Floats:
        """Each day's energy, spread evenly over that day's hours. A day with no such hours takes none."""
        daily_kwh = self.persons * self.litres_per_day * _WATER_KWH_PER_L_K * self.temperature_rise_k
        share = _share_within(self.hours or tuple(map(Window.model_validate, _MORNING_AND_EVENING)), timeline)
        hours_that_day = np.bincount(timeline.day, share)[timeline.day] * timeline.step_hours
        return np.asarray(np.divide(daily_kwh * share, hours_that_day, out=np.zeros_like(share), where=share > 0))
