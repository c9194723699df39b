"""The `load` block, with its appliances and hot water, and what the load stage reads."""

from collections.abc import Iterator
from typing import Annotated, Any, TypeAlias

import numpy as np
from pydantic import BeforeValidator, Field

from wattworth.core.arrays import Flags, Floats
from wattworth.core.calendar.clock import DAY_MINUTES, Days, Window, month_flags, weekday_flags
from wattworth.core.calendar.timeline import Timeline
from wattworth.core.errors import Problem
from wattworth.core.quantities import (
    KilowattHours,
    Kilowatts,
    MonthlyEnergy,
    MonthlyShares,
    Number,
    Share,
    Year,
    shortest,
)
from wattworth.core.settings import Named, Settings, setting
from wattworth.core.storage.datafile import DataFile
from wattworth.core.text import say
from wattworth.files.settings import SERIES_OPTIONS, SeriesOptions, SeriesSettings
from wattworth.load.flexible import FlexibleLoad
from wattworth.load.heating_settings import HeatingRequest, HeatingSettings
from wattworth.load.shapes import DailyShape

_WATER_KWH_PER_L_K = 4.19 / 3600
_MORNING_AND_EVENING = ({"from": "07:00", "to": "09:00"}, {"from": "19:00", "to": "21:00"})

_NIGHT_ZONE = {"from": "23:00", "to": "07:00"}

SHAPING = ("daily_shape", "weekend_fraction")
"""The keys that spread totals over the hours."""
_NOT_FOR_A_LOAD = ("currency", "installed_kw")


def _listed(written: Any) -> Any:
    return (written,) if isinstance(written, dict | Window) else written


Hours: TypeAlias = Annotated[
    tuple[Window, ...], Field(min_length=1), BeforeValidator(_listed, json_schema_input_type=Window | list[Window])
]


def _share_within(hours: tuple[Window, ...], timeline: Timeline) -> Floats:
    return np.asarray(np.minimum(np.sum([window.share(timeline) for window in hours], axis=0), 1.0))


class Appliance(Settings):
    """Something that draws power at set times."""

    rated_kw: Kilowatts = setting(say("rated power"))
    """Its power while it runs."""
    hours: Hours | None = setting(say("hours of use"), None)
    """When it is switched on: a span of the clock, or a list of them. All day, if left out."""
    days: Days | None = setting(say("days of the week"), None)
    """`weekdays`, `weekends` or a list such as `[mon, thu]`. All, if left out."""
    use_fraction: MonthlyShares | None = setting(say("duty cycle"), None)
    """Its mean power in those hours, as a share of its rating: one value, or one for each month. 1, if left out."""
    critical: bool = setting(say("stays on in outages"), False)
    """Once any appliance or the heating is critical, only those are wanted in an outage."""
    surge_factor: Annotated[float, Number(1, 20)] = setting(say("starting surge"), 1)
    """Its power as it starts, over its rating: about 3 to 7 for a motor without a soft starter."""

    def power_kw(self, timeline: Timeline) -> Floats:
        """Its mean power in each step."""
        power = self.rated_kw * weekday_flags(self.days)[timeline.weekday].astype(np.float64)
        if self.hours is not None:
            power *= _share_within(self.hours, timeline)
        if self.use_fraction is not None:
            power *= np.array(self.use_fraction)[timeline.month - 1]
        return power

    def minutes_on(self) -> Flags:
        """When it may run, by month, day of the week and minute of the day."""
        on = np.zeros((12, 7, DAY_MINUTES), dtype=bool)
        for window in self.hours or ():
            on[np.ix_(month_flags(window.months), weekday_flags(window.days), window.minutes())] = True
        is_used = np.outer(np.array(self.use_fraction or (1,) * 12) > 0, weekday_flags(self.days))
        return np.asarray((on | (self.hours is None)) & is_used[..., np.newaxis])


class HotWater(Settings):
    """Water heated by electricity."""

    persons: Annotated[float, Number(0, 1e5)] = setting(say("people"))
    """How many people use it."""
    litres_per_day: Annotated[float, Number(0, 500)] = setting(say("use per person"), 50, unit="l/day")
    """What each person uses in a day."""
    temperature_rise_k: Annotated[float, Number(1, 90)] = setting(say("temperature rise"), 45)
    """How much the water is warmed."""
    hours: Hours | None = setting(say("heating hours"), None)
    """When it is heated: a span of the clock, or a list of them. 07:00 to 09:00 and 19:00 to 21:00, if left out."""

    def power_kw(self, timeline: Timeline) -> Floats:
        """Each day's energy, spread evenly over that day's hours. A day with no such hours takes none."""
        daily_kwh = self.persons * self.litres_per_day * _WATER_KWH_PER_L_K * self.temperature_rise_k
        share = _share_within(self.hours or tuple(map(Window.model_validate, _MORNING_AND_EVENING)), timeline)
        hours_that_day = np.bincount(timeline.day, share)[timeline.day] * timeline.step_hours
        return np.asarray(np.divide(daily_kwh * share, hours_that_day, out=np.zeros_like(share), where=share > 0))


class LoadSettings(SeriesOptions):
    """The demand for electricity: at most one base load, with any appliances, hot water and flexible loads on top."""

    file: DataFile | None = setting(say("file"), None)
    """A meter's or an inverter portal's export, or any table of power, of energy, or of daily or monthly totals."""
    constant_kw: Kilowatts | None = setting(say("Constant load"), None)
    """A load that never changes."""
    annual_kwh: KilowattHours | None = setting(say("Consumption"), None)
    """The total of each year."""
    monthly_kwh: MonthlyEnergy | None = setting(say("Monthly consumption"), None)
    """The total of each month from January, day and night together."""
    monthly_night_kwh: MonthlyEnergy | None = setting(say("Monthly night consumption"), None)
    """The part of each month's total that a two-zone meter counts at night."""
    night_hours: Window | None = setting(say("Night zone"), None, unit="")
    """The meter's night zone. 23:00 to 07:00, if left out."""
    daily_shape: DailyShape | None = setting(say("Daily load shape"), None)
    """24 weights by clock hour, or such a list for each season. A household's day, if left out."""
    weekend_fraction: Annotated[float, Share(0, 5, open_low=True)] = setting(say("Use at weekends"), 1)
    """What a Saturday or Sunday takes of a working day's use, where `daily_shape` spreads the totals."""
    appliances: Named[Appliance] = setting(say("Appliances"), {})
    """Appliances by name, added on top."""
    includes_appliances: bool = setting(say("includes the appliances"), False)
    """Whether the base load holds the listed appliances already. Each month and zone then keeps its total."""
    hot_water: HotWater | None = setting(say("Hot water"), None)
    """Electric water heating, added on top."""
    flexible: Named[FlexibleLoad] = setting(say("Flexible loads"), {})
    """Loads by name that can choose their hours, added on top. Only the model `prosumer` reads them."""
    scale_to: MonthlyEnergy | None = setting(say("monthly totals to scale to"), None, unit="kWh")
    """Monthly totals in kWh, to which all these but critical appliances are scaled. `flexible` and `heating` are
    added afterwards."""
    measured_under_outages: bool | None = setting(say("measured under outages"), None)
    """Whether the totals or the file are all that a meter counted under `grid.outages`, listed uses and heating too.
    `flexible` loads still come on top."""

    usual_unit = "kW"
    sources = {
        "file": (*SERIES_OPTIONS, *SHAPING),
        "constant_kw": (),
        "annual_kwh": (*SHAPING, "measures"),
        "monthly_kwh": (*SHAPING, "monthly_night_kwh", "night_hours", "measures"),
    }

    def series(self) -> SeriesSettings | None:
        """The metered load, if there is one."""
        return None if self.file is None else self.series_of(self.file)

    @property
    def measured_key(self) -> str | None:
        """The key whose figures may come from a meter."""
        totals = {"scale_to": self.scale_to, "monthly_kwh": self.monthly_kwh, "annual_kwh": self.annual_kwh}
        return next((key for key, given in (totals | {"file": self.file}).items() if given is not None), None)

    def night_share(self, timeline: Timeline) -> Floats:
        """The share of each step that lies in the meter's night zone."""
        return (self.night_hours or Window.model_validate(_NIGHT_ZONE)).share(timeline)

    def problems(self) -> Iterator[Problem]:
        """There is some load, and the night is a part of each month."""
        if not (self.appliances or self.hot_water or self.flexible or self.changed(*self.sources)):
            fix = f"Give one of {', '.join(self.sources)}, appliances, hot_water or flexible."
            yield Problem("describes no load.", fix)
        if self.file is not None:
            yield from SeriesSettings.model_construct(**{key: getattr(self, key) for key in SERIES_OPTIONS}).problems()
        for key in _NOT_FOR_A_LOAD:
            if getattr(self, key) is not None:
                yield Problem("is not read for a load.", "Remove it.", key)
        if self.measures == "net" and self.file is None:
            yield Problem("is net, which only a file can be.", "Write consumption or imports.", "measures")
        if self.measured_under_outages and self.measured_key is None:
            fix = "Remove it, or give monthly_kwh, annual_kwh, scale_to or file."
            yield Problem("is true, but the load has no measured totals.", fix, "measured_under_outages")
        if self.measured_under_outages and self.file and self.scale_to:
            fix = "Remove scale_to, or give its totals as monthly_kwh in place of the file."
            yield Problem("is true, but both file and scale_to say what was counted.", fix, "measured_under_outages")
        if self.includes_appliances and not self.changed(*self.sources):
            yield Problem("is true, but there is no base load.", "Remove it, or give one.", "includes_appliances")
        yield from self._night_problems()

    def _source_problems(self) -> Iterator[Problem]:
        # The totals of scale_to are bills too, whatever gives the shape.
        return (each for each in super()._source_problems() if not (each.key == "measures" and self.scale_to))

    def _night_problems(self) -> Iterator[Problem]:
        if self.night_hours is not None and self.monthly_night_kwh is None:
            yield Problem("is read only beside monthly_night_kwh.", "Remove it, or give that.", "night_hours")
        for month, (night, total) in enumerate(zip(self.monthly_night_kwh or (), self.monthly_kwh or (), strict=False)):
            if night > total:
                what = f"is {shortest(night)}, which is more than that month's total of {shortest(total)}."
                fix = "Give day and night together in monthly_kwh."
                plain = say("This is more than the month's total, which holds day and night together.")
                yield Problem(what, fix, f"monthly_night_kwh.{month}", plain=plain)


class ExistingPlant(Settings):
    """What already generates behind a meter. Sizes go by the name under which the stage gets each one's output."""

    pv_kw: dict[str, float] = {}
    """The DC rating of each roof face."""
    wind_kw: dict[str, float] = {}
    """The nameplate power of all turbines."""
    inverter_kw: float = 0
    """The AC limit of the PV. Zero is none."""
    export_limit_kw: float | None = None
    """The most that can be fed in."""


class LoadRequest(Settings):
    """What the load stage reads."""

    load: LoadSettings | None = None
    """The demand for electricity."""
    heating: HeatingRequest | None = None
    """The demand for heat, and what meets it."""
    start_year: Year | None = None
    """The first project year, for a file that gives each year its own load."""
    plant: ExistingPlant | None = None
    """For a file that may be a grid meter's."""
    existing: tuple[str, ...] = ()
    """The blocks of equipment that already supply the load, unless that is known to be the whole consumption."""


def load_request(
    load: LoadSettings | None,
    heating: HeatingSettings | None,
    start_year: int | None,
    plant: ExistingPlant | None = None,
    existing: tuple[str, ...] = (),
) -> LoadRequest:
    """The request of a scenario. It holds no cost, and the start year only where that matters."""
    return LoadRequest(
        load=load,
        heating=None if heating is None else heating.request(),
        start_year=start_year if load is not None and load.year == "each" else None,
        plant=plant,
        existing=existing,
    )
