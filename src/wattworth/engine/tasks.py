"""The physical work that a project needs, as tasks that equal settings share."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np

from wattworth.core.arrays import Floats, per_design
from wattworth.core.settings import Settings
from wattworth.engine.executor import Task
from wattworth.files.settings import SeriesSettings
from wattworth.load.settings import ExistingPlant, load_request
from wattworth.models.case import Physical
from wattworth.models.project import Project
from wattworth.weather.settings import CalendarRequest


def tasks_of(project: Project) -> Physical[Task]:
    """The project's tasks."""
    if (origin := _origin(project)) is None:
        return Physical()

    def after(stage: str, request: Settings, **upstream: Task) -> Task:
        return Task(stage, request, {"origin": origin, **upstream})

    faces, tariff, year = project.pv.faces() if project.pv else {}, project.tariff, project.start_year
    light = {name: after("irradiance", face.irradiance) for name, face in faces.items() if face.irradiance}
    bought = tariff.buy.request("tariff.buy", year) if tariff and tariff.buy else None
    sold = {name: regime.request(f"tariff.sell.{name}", year) for name, regime in tariff.sell.items()} if tariff else {}
    outages = project.grid.outage_requests(year) if project.grid else {}
    pv = {
        name: after("pv", face.pv, **({"irradiance": light[name]} if name in light else {}))
        for name, face in faces.items()
    }
    wind = after("wind", project.wind.request()) if project.wind else None
    load = None
    if project.load or project.heating:
        plant, outputs = _existing_plant(project, pv, wind)
        load = after("load", load_request(project.load, project.heating, year, plant, _existing(project)), **outputs)
    return Physical(
        origin,
        irradiance=light,
        pv=pv,
        wind=wind,
        load=load,
        buy_prices=after("prices", bought) if bought else None,
        sale_prices={name: after("prices", request) for name, request in sold.items() if request},
        outages={name: after("outages", request) for name, request in outages.items()},
    )


def _existing(project: Project) -> tuple[str, ...]:
    """The blocks that already supply the load behind a grid meter, where that meter may be what describes the load."""
    on_grid = project.is_connected or (project.tariff and project.tariff.buy)
    if not (on_grid and project.load and project.load.measures != "consumption"):
        return ()
    if project.load.measured_under_outages and not project.load.file and project.model:
        return ()  # The load is then fitted to the bills with that equipment running.
    faces = project.pv.faces().values() if project.pv else ()
    blocks = {"pv": faces, "wind": [project.wind], "battery": [project.battery], "generator": [project.generator]}
    return tuple(name for name, parts in blocks.items() if any(part and part.existing for part in parts))


@dataclass(frozen=True)
class MeteredSizes:
    """The sizes that reach the load, since it is recovered from a meter's file. Each has a value for each design."""

    pv_kw: dict[str, Floats]
    wind_kw: Floats | None
    inverter_kw: Floats
    export_limit_kw: Floats

    @classmethod
    def of(cls, project: Project) -> Self | None:
        """None unless the load is a file behind existing PV or wind."""
        if not (project.load and project.load.file and {"pv", "wind"} & set(_existing(project))):
            return None
        faces, wind, inverter = project.pv.faces() if project.pv else {}, project.wind, project.inverter
        rated_kw = wind and (wind.request().rated_kw or wind.rated_kw)
        return cls(
            {name: face.size_kw for name, face in faces.items() if face.existing},
            per_design(wind.count) * (rated_kw or 0) if wind and wind.existing else None,
            per_design(inverter.rated_kw if inverter and inverter.existing else 0),
            per_design(project.grid.export_limit_kw if project.grid else None, np.inf),
        )

    def __iter__(self) -> Iterator[Floats]:
        yield from (*self.pv_kw.values(), self.inverter_kw, self.export_limit_kw)
        yield from () if self.wind_kw is None else [self.wind_kw]


def _existing_plant(
    project: Project, pv: Mapping[str, Task], wind: Task | None
) -> tuple[ExistingPlant | None, dict[str, Task]]:
    """What the load stage is told of the plant behind its meter, and the tasks that give its output."""
    if (sizes := MeteredSizes.of(project)) is None:
        return None, {}
    outputs = {f"pv.{name}": pv[name] for name in sizes.pv_kw}
    plant = ExistingPlant(
        pv_kw={f"pv.{name}": kw.item() for name, kw in sizes.pv_kw.items()},
        wind_kw={} if sizes.wind_kw is None else {"wind": sizes.wind_kw.item()},
        inverter_kw=sizes.inverter_kw.item(),
        export_limit_kw=project.grid.export_limit_kw if project.grid else None,
    )
    return plant, outputs | ({"wind": wind} if wind and plant.wind_kw else {})


def _origin(project: Project) -> Task | None:
    if project.weather:
        return Task("weather", project.weather.request(project.site, project.start_year, project.step_minutes))
    if not (project.load or project.pv or project.wind or project.tariff):
        return None
    files: dict[str, SeriesSettings | None] = {
        "load": project.load.series() if project.load else None,
        "pv.profile": project.pv.profile if project.pv else None,
        "wind.profile": project.wind.profile if project.wind else None,
    }
    key, series = next(((key, series) for key, series in files.items() if series), ("", None))
    year = None if series and series.year != "each" else project.start_year
    request = CalendarRequest(site=project.site, series=series, key=key, year=year, step_minutes=project.step_minutes)
    return Task("calendar", request)
