"""The physical work that a project needs, as tasks that equal settings share."""

from wattworth.core.settings import Settings
from wattworth.engine.executor import Task
from wattworth.files.settings import SeriesSettings
from wattworth.load.settings import load_request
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
    return Physical(
        origin,
        irradiance=light,
        pv={
            name: after("pv", face.pv, **({"irradiance": light[name]} if name in light else {}))
            for name, face in faces.items()
        },
        wind=after("wind", project.wind.request()) if project.wind else None,
        load=after("load", load_request(project.load, project.heating, year))
        if project.load or project.heating
        else None,
        buy_prices=after("prices", bought) if bought else None,
        sale_prices={name: after("prices", request) for name, request in sold.items() if request},
        outages={name: after("outages", request) for name, request in outages.items()},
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
