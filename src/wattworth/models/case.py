"""What a model is given: settings, the physical results, and the numbers in which designs differ."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Generic, Self, TypeVar, cast

import numpy as np

from wattworth.core.arrays import NO_CHANCE, Chance, Floats, Ints, PerDesign, per_design
from wattworth.core.calendar.timeline import Signals, Timeline
from wattworth.core.equipment import Equipment
from wattworth.core.schedule import Horizon, Schedule
from wattworth.dispatch.interface import System
from wattworth.equipment.battery import Battery
from wattworth.equipment.generator import Generator
from wattworth.equipment.grid import Grid
from wattworth.equipment.inverter import Inverter
from wattworth.equipment.renewables import Renewable
from wattworth.models.project import Project

T = TypeVar("T")
U = TypeVar("U")
E = TypeVar("E", bound=Equipment)


@dataclass(frozen=True)
class Physical(Generic[T]):
    """Something for each physical stage of a project, such as its task or its result."""

    origin: T | None = None
    """The weather, or else a bare calendar. None when the scenario has nothing hourly."""
    irradiance: Mapping[str, T] = field(default_factory=dict)
    """By roof face: `poa_w_m2`."""
    pv: Mapping[str, T] = field(default_factory=dict)
    """By roof face: `kw_per_kw`, the AC output of each installed kW."""
    wind: T | None = None
    """`kw_per_kw` of nameplate; with a power curve, also the fact `rated_kw` of one turbine."""
    load: T | None = None
    """`load_kw`, with any electric heating, and the heating columns if there is heating."""
    buy_prices: T | None = None
    """`price_per_kwh`, where that is in a file."""
    sale_prices: Mapping[str, T] = field(default_factory=dict)
    """Likewise, by regime."""
    outages: Mapping[str, T] = field(default_factory=dict)
    """By name, for those that are in files: `outage_fraction`."""

    def __iter__(self) -> Iterator[T]:
        """Each after those that it needs."""
        for held in vars(self).values():
            yield from held.values() if isinstance(held, Mapping) else filter(None, [held])


@dataclass(frozen=True)
class Energy(Physical[Signals]):
    """The results of the physical stages. None depends on a cost, and only a meter's load on a size."""

    @classmethod
    def of(cls, tasks: Physical[U], result: Callable[[U], Signals]) -> Self:
        """The result of each task."""
        results: dict[str, Any] = {
            role: {name: result(task) for name, task in held.items()}
            if isinstance(held, Mapping)
            else held and result(held)
            for role, held in vars(tasks).items()
        }
        return cls(**results)

    @property
    def timeline(self) -> Timeline:
        """The calendar that all these series share."""
        if self.origin is None:
            raise ValueError("This scenario has nothing hourly.")
        return self.origin.timeline


@dataclass(frozen=True)
class Case:
    """One design, or several that differ only in settings that the model takes for many designs at once."""

    project: Project
    """It holds a `PerDesign` in the place of each varied setting."""
    energy: Energy
    varied: Mapping[str, Floats] = field(default_factory=dict)
    """For each dotted key that differs, one value per design. A key may end in a part of a schedule."""
    chance: Chance = NO_CHANCE
    is_detailed: bool = False
    """Whether it is a single design that gets its tables and charts, and so also the slow metrics."""
    planned: "Callable[[], Case] | None" = None
    """Where the designs are ways in which one plan may turn out, that plan. What is agreed beforehand follows it."""

    def __post_init__(self) -> None:
        for key, values in self.varied.items():
            object.__setattr__(self, "project", _with(self.project, key.split("."), PerDesign(values)))

    @property
    def count(self) -> int:
        """How many designs there are."""
        return max([self.chance.count, *map(len, self.varied.values())])

    def take(self, chosen: Ints) -> "Case":
        """Some of the designs."""
        varied = {key: values[chosen] for key, values in self.varied.items()}
        return Case(self.project, self.energy, varied, self.chance.take(chosen), planned=self.planned)

    @cached_property
    def horizon(self) -> Horizon:
        """The project's years and money."""
        return self.project.horizon

    @cached_property
    def discount_rates(self) -> Floats:
        """The scenario's, over years 0 to T: a row for each design, or one that they share."""
        if self.project.discount_rate is None:
            raise ValueError("This scenario's model sets its own discount rate.")
        return self.horizon.rows(self.project.discount_rate)

    @property
    def is_southern(self) -> bool:
        """Whether the site lies south of the equator."""
        stated = self.project.site.latitude_deg if self.project.site else None
        facts = self.energy.origin.facts if self.energy.origin else {}
        return float(facts.get("latitude_deg", stated or 0)) < 0

    def replayed(self) -> Ints:
        """By operating year and design, the year of the timeline that is replayed."""
        return self.chance.replayed(self.project.years or 1, self.energy.timeline.year_count)

    def pv_kw(self) -> dict[str, Floats]:
        """The installed DC power of each roof face: a value for each design, or one that they share."""
        return {name: face.size_kw for name, face in self.project.pv.faces().items()} if self.project.pv else {}

    def wind_kw(self) -> Floats:
        """The nameplate power of all turbines, likewise."""
        wind, simulated = self.project.wind, self.energy.wind
        if wind is None or simulated is None:
            return np.zeros(1)
        return per_design(wind.count) * per_design(cast(float, simulated.facts.get("rated_kw", wind.rated_kw)))

    def system(self, only_existing: bool = False) -> System:
        """The electrical equipment, or that part of it which is there without the project."""

        def kept(settings: E | None) -> E | None:
            return settings if settings and (settings.existing or not only_existing) else None

        project, energy = self.project, self.energy
        faces = project.pv.faces() if project.pv else {}
        arrays = [(energy.pv[name], face.size_kw) for name, face in faces.items() if face.existing or not only_existing]
        return System(
            Renewable.of(project.pv, arrays),
            Renewable.of(kept(project.wind), [(energy.wind, self.wind_kw())] if energy.wind else []),
            Inverter.of(kept(project.inverter)),
            Battery.of(kept(project.battery)),
            Generator.of(kept(project.generator)),
            Grid.of(project.grid),
        )

    def number(self, key: str) -> Floats:
        """A numeric setting by its dotted key, with NaN if it is left out. Raises KeyError if there is no such key."""
        return per_design(self.project.at(key), np.nan)

    def schedule(self, key: str) -> Floats:
        """A schedule by its dotted key, as `Horizon.rows` gives it. Raises KeyError if there is no such schedule."""
        if not isinstance(schedule := self.project.at(key), Schedule):
            raise KeyError(f"{key} is left out, or is no schedule.")
        return self.horizon.rows(schedule)


def _with(held: Any, path: list[str], values: PerDesign) -> Any:
    """A copy of validated settings, with these values at the end of the path."""
    if isinstance(held, Schedule):
        parts: dict[str, Any] = {path[0] if path else "value": values}
        return replace(held, **parts)
    if not path:
        return values
    name, *rest = path
    if isinstance(held, tuple):
        return tuple(_with(entry, rest, values) if str(place) == name else entry for place, entry in enumerate(held))
    if isinstance(held, dict):
        return held | {name: _with(held[name], rest, values)}
    return held.model_copy(update={name: _with(getattr(held, name), rest, values)})
