"""Validate settings, alone and across blocks, and word each fault for the person who wrote them."""

from collections.abc import Iterator, Mapping
from typing import Any, TypeVar

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from wattworth.core.errors import InputError, NoSuchName, Problem, RefusedError, suggest
from wattworth.core.quantities import describe
from wattworth.core.schedule import Schedule
from wattworth.core.settings import Settings, instances, lookup
from wattworth.core.storage.datafile import DataFile, FileSource
from wattworth.core.text import say
from wattworth.models.contract import model_named
from wattworth.models.project import Project
from wattworth.scenario.names import Listing
from wattworth.scenario.structure import PROJECT, Shape, shape_of, written_at

_WANTED = {
    "model_type": ("a mapping of keys", "Write its keys in braces, or indented on the lines below."),
    "model_attributes_type": ("a mapping of keys", "Write its keys in braces, or indented on the lines below."),
    "dict_type": ("a mapping of names", "Give each entry a name: {NAME: {...}}."),
    "tuple_type": ("a list", "Write it in brackets: [1, 2]."),
    "bool_type": ("true or false", "Write true or false."),
    "bool_parsing": ("true or false", "Write true or false."),
    "string_type": ("text", "Put it in quotes."),
}

FILL_IN = say("Fill this in.")
ENERGY_BLOCKS = ("weather", "pv", "wind", "load", "heating")
_MONEY_KEYS = {"currency": "UAH", "start_year": "2026", "years": "25", "discount_rate": "0.12"}

S = TypeVar("S", bound=Settings)
P = TypeVar("P", bound=Project)


def validate_project(kind: type[P], written: Mapping[str, Any], files: FileSource) -> P:
    """A project whose blocks are each valid and fit together. Otherwise InputError, with keys but no places."""
    project = validate(kind, written, files)
    if problems := list(project_problems(project)):
        raise InputError(*problems)
    return project


def validate(block: type[S], written: Any, files: FileSource | None = None) -> S:
    """One block of settings, or InputError with all of its faults."""
    try:
        return block.model_validate(written, context=files)
    except ValidationError as error:
        found = [problem for detail in error.errors() for problem in _problems(detail, shape_of(block), written)]
        raise InputError(*_distinct(found)) from None


def _distinct(problems: list[Problem]) -> list[Problem]:
    """Each option of a union reports the same key, and a misspelt key leaves the real one missing."""
    offered = {f"{p.key.rpartition('.')[0]} {p.fix}" for p in problems if isinstance(p, NoSuchName)}
    kept: dict[tuple[str, str], Problem] = {}
    for problem in problems:
        block, _, name = problem.key.rpartition(".")
        if problem.what != "is missing." or f"{block} Did you mean {name}?" not in offered:
            kept.setdefault((problem.key, problem.what if problem.fix else ""), problem)
    return list(kept.values())


def _problems(detail: ErrorDetails, root: Shape, written: Any) -> Iterator[Problem]:
    key = _key(detail["loc"], root, written)
    kind, context, shown = detail["type"], detail.get("ctx", {}), describe(detail["input"])
    if isinstance(refusal := context.get("error"), RefusedError):
        yield from (problem.under(key) for problem in refusal.problems)
    elif kind == "extra_forbidden":
        yield NoSuchName("is not a known key.", _nearest(detail["loc"], key, root, written), key)
    elif kind in ("missing", "union_tag_not_found"):
        key = key if kind == "missing" else f"{key}.kind"
        yield Problem("is missing.", "Add it: it has no default.", key, plain=FILL_IN)
    elif kind == "literal_error":
        choices = context["expected"].replace("'", "")
        yield Problem(f"is {shown}, but it must be {choices}.", "Write one of those.", key)
    elif kind == "union_tag_invalid":
        choices = context["expected_tags"].replace("'", "").split(", ")
        yield Problem(f"is {context['tag']}, which is not known.", suggest(context["tag"], choices), f"{key}.kind")
    elif kind in ("too_short", "too_long"):
        limit = f"at least {context['min_length']}" if kind == "too_short" else f"at most {context['max_length']}"
        if len(detail["input"]) == context["actual_length"]:  # else an entry was refused, which is the real fault
            fix = "Count them again, and write decimals with a point."
            yield Problem(f"has {context['actual_length']} entries, but it needs {limit}.", fix, key)
    elif kind in _WANTED:
        yield Problem(f"is {shown}, but it must be {_WANTED[kind][0]}.", _WANTED[kind][1], key)
    else:
        yield Problem(f"is {shown}. {detail['msg']}.", "See the reference of settings.", key)


def _key(location: tuple[int | str, ...], root: Shape, written: Any) -> str:
    """The dotted key, without the labels that pydantic adds for the options of a union."""
    parts: list[str] = []
    for position, part in enumerate(map(str, location)):
        shape = root.at(written, ".".join(parts))
        is_tag = shape.fields and part not in shape.fields and position < len(location) - 1
        if not is_tag and not part.endswith("]"):
            parts.append(part)
    return ".".join(parts)


def _nearest(location: tuple[int | str, ...], key: str, root: Shape, written: Any) -> str:
    name = str(location[-1])
    block = key.removesuffix(name).rstrip(".")
    if "." in name:
        outer, _, inner = name.partition(".")
        return f"In YAML, nest the keys: {outer}: {{{inner}: ...}}."
    known = list(root.at(written, block).fields)
    if not block and issubclass(root.classes[0], Project):
        known += ["extends", "sweep", *Listing.model_fields]
        if homes := [f"{home}.{name}" for home in known if name in root.at(written, home).fields]:
            return f"Did you mean {' or '.join(homes)}? Check the indentation."
    # A key that is real elsewhere is no slip of the pen, and its nearest name here may mean something else.
    model = written if "kind" in root.fields else written_at(written, "model")
    if len(homes := list(_blocks_with(name, PROJECT, "", model))) == 1 and known:
        return f"Use one of: {', '.join(sorted(known))}. There is a key {homes[0]}.{name}, if you meant that."
    return suggest(name, known)


def _blocks_with(name: str, shape: Shape, key: str, model: Any) -> Iterator[str]:
    if key and name in shape.fields:
        yield key
    for own, child in {"NAME": shape.entry}.items() if shape.entry else shape.fields.items():
        yield from _blocks_with(name, child.of(model), f"{key}.{own}".lstrip("."), model)


BLOCKS = (*ENERGY_BLOCKS, "inverter", "battery", "generator", "grid", "tariff", "offer")
# A model that does not place these loads would leave their energy out unseen.
_READ_BY_SOME = (*BLOCKS, "load.flexible")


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
    for block in _READ_BY_SOME[len(ENERGY_BLOCKS) :]:
        if lookup(project, block):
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
    unread = [block for block in _READ_BY_SOME if block not in model.reads and lookup(project, block)]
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
