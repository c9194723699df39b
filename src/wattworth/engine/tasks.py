"""The physical work that a project needs, as tasks that equal settings share."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from wattworth.core.calendar.timeline import Signals
from wattworth.core.settings import Settings
from wattworth.core.storage.digest import digest
from wattworth.files.settings import SeriesSettings
from wattworth.load.settings import load_request
from wattworth.models.case import Energy
from wattworth.models.project import Project
from wattworth.weather.settings import CalendarRequest

STAGE_MODULES = {
    "weather": "wattworth.weather.stage",
    "calendar": "wattworth.weather.calendar_stage",
    "irradiance": "wattworth.generation.pv.irradiance",
    "pv": "wattworth.generation.pv.stage",
    "wind": "wattworth.generation.wind.stage",
    "load": "wattworth.load.stage",
    "prices": "wattworth.billing.stage",
    "outages": "wattworth.equipment.outages.stage",
}
"""Each has `compute(request, **upstream)`. They are named, not imported, so that planning stays light."""


@dataclass(frozen=True)
class Task:
    """One call of a physical stage."""

    stage: str
    request: Settings
    upstream: Mapping[str, "Task"] = field(default_factory=dict)

    @cached_property
    def identity(self) -> str:
        """A digest of its settings and data, and of those of the tasks before it."""
        return digest(self.stage, self.request.dump(), {name: task.identity for name, task in self.upstream.items()})


def tasks_of(project: Project) -> dict[str, Task]:
    """The project's tasks by role, each after those that it needs."""
    origin = _origin(project)
    return {"origin": origin, **dict(_after(origin, project))} if origin else {}


def assemble(done: Mapping[str, Signals]) -> Energy:
    """What a model is given, from the result of each role."""

    def named(kind: str) -> dict[str, Signals]:
        return {role.partition("/")[2]: signals for role, signals in done.items() if role.startswith(f"{kind}/")}

    return Energy(
        done.get("origin"), named("irradiance"), named("pv"), done.get("wind"), done.get("load"), named("series")
    )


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


def _after(origin: Task, project: Project) -> Iterator[tuple[str, Task]]:
    upstream = {"origin": origin}
    for name, face in (project.pv.faces() if project.pv else {}).items():
        light = {"irradiance": Task("irradiance", face.irradiance, upstream)} if face.irradiance else {}
        yield from ((f"irradiance/{name}", task) for task in light.values())
        yield f"pv/{name}", Task("pv", face.pv, upstream | light)
    if project.wind:
        yield "wind", Task("wind", project.wind.request(), upstream)
    if project.load or project.heating:
        yield "load", Task("load", load_request(project.load, project.heating, project.start_year), upstream)
    for key, price in (project.tariff.price_requests(project.start_year) if project.tariff else {}).items():
        yield f"series/{key}", Task("prices", price, upstream)
    for key, record in (project.grid.outage_requests(project.start_year) if project.grid else {}).items():
        yield f"series/{key}", Task("outages", record, upstream)
