"""Rules that span a scenario's blocks."""

from collections.abc import Iterator

from wattworth.core.errors import Problem
from wattworth.core.schedule import Schedule
from wattworth.core.settings import Settings, instances, lookup
from wattworth.core.storage.datafile import DataFile
from wattworth.models.contract import model_named
from wattworth.models.project import Project

ENERGY_BLOCKS = ("weather", "pv", "wind", "load", "heating")
BLOCKS = (*ENERGY_BLOCKS, "inverter", "battery", "generator", "grid", "tariff")
_MONEY_KEYS = {"currency": "UAH", "start_year": "2026", "years": "25", "discount_rate": "0.12"}


def project_problems(project: Project) -> Iterator[Problem]:
    """What is missing, never read or contradictory. A model's own rules come last, and can count on the rest."""
    if project.model is None:
        yield from _energy_only_problems(project)
        yield from _weather_problems(project)
    elif found := [*_missing_money(project, project.model), *_unread(project), *_weather_problems(project)]:
        yield from found
    else:
        yield from [*_schedule_problems(project)] or model_named(str(project.kind)).problems(project.model, project)


def _energy_only_problems(project: Project) -> Iterator[Problem]:
    for block in BLOCKS[len(ENERGY_BLOCKS) :]:
        if getattr(project, block) is not None:
            yield Problem("is never read without a model.", "Add model: {kind: prosumer}, or remove it.", block)
    if all(getattr(project, block) is None for block in BLOCKS):
        fix = "Give it a model, or weather, PV, wind or a load. A piece to be extended belongs in config/parts/."
        yield Problem("There is nothing to compute in this scenario.", fix)


def _missing_money(project: Project, settings: Settings) -> Iterator[Problem]:
    own_rate = model_named(str(project.kind)).sets_discount_rate(settings)
    for key, example in _MONEY_KEYS.items():
        if getattr(project, key) is None and not (key == "discount_rate" and own_rate):
            yield Problem("is missing, and a model needs it.", f"Add it, as in {key}: {example}.", key)


def _unread(project: Project) -> Iterator[Problem]:
    model = model_named(str(project.kind))
    unread = [block for block in BLOCKS if block not in model.reads and getattr(project, block) is not None]
    for key in model.ignores:
        block_key, _, name = key.rpartition(".")
        block = lookup(project, block_key) if block_key else project
        spec = type(block).model_fields.get(name) if isinstance(block, Settings) else None
        if spec and getattr(block, name) != spec.default:
            unread.append(key)
    for key in unread:
        fix = f"Remove it, or write {key.rpartition('.')[2]}: null if it is inherited."
        yield Problem(f"is never read by the model {project.kind}.", fix, key)


def _weather_problems(project: Project) -> Iterator[Problem]:
    if project.weather is not None:
        return
    needs = {
        "pv": project.pv and project.pv.profile is None,
        "wind": project.wind and project.wind.profile is None,
        "heating": project.heating,
    }
    for block in (block for block, needed in needs.items() if needed):
        instead = "" if block == "heating" else f", or give {block}.profile"
        yield Problem("needs weather, but there is none.", f"Add weather: {{file: PATH}}{instead}.", block)
    site = project.site
    if (
        project.tariff
        and not (site and (site.timezone or site.latitude_deg is not None))
        and instances(DataFile, project)
    ):
        what = "is missing, so months and clock hours cannot be matched to the data files."
        yield Problem(what, "Add it, as in site: {timezone: Europe/Kyiv}.", "site.timezone")


def _schedule_problems(project: Project) -> Iterator[Problem]:
    start_year = project.horizon.start_year
    for key, schedule in instances(Schedule, project).items():
        if isinstance(schedule.value, tuple) and (first := schedule.value[0][0]) > start_year:
            needed = start_year if schedule.fixed_at else _first_year_of(project, key)
            if needed is not None and first > needed:
                reason = "start_year is" if needed == start_year else "its regime begins in"
                fix = f"Give it a value for {needed} or earlier."
                yield Problem(f"starts in {first}, but {reason} {needed}.", fix, key)
        if (currency := schedule.currency) not in (None, project.currency, *project.exchange_rates):
            fix = f"Add exchange_rates: {{{currency}: RATE}}, in {project.currency} per {currency}."
            yield Problem(f"is in {currency}, but exchange_rates has no {currency}.", fix, key)


def _first_year_of(project: Project, key: str) -> int | None:
    """The first calendar year in which a schedule counts. That of an export regime may come late, or never."""
    if project.tariff is None or not key.startswith("tariff.sell."):
        return project.start_year
    regime, years = key.split(".")[2], project.horizon.calendar_years.tolist()
    return next((year for year in years if project.tariff.regime_in(year) == regime), None)
