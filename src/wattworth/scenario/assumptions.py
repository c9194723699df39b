"""What an answer rests on: each setting, and where its value came from."""

from collections.abc import Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, Literal, TypeAlias

from wattworth.core.errors import InputError
from wattworth.core.schedule import ZERO, Schedule
from wattworth.core.settings import (
    UNDECLARED,
    Declaration,
    Omission,
    Role,
    Settings,
    declaration_of,
    instances,
    leaves,
    lookup,
)
from wattworth.core.storage.datafile import DataFile, FileSource
from wattworth.core.text import Label, Text
from wattworth.generation.pv.settings import ArraySettings, Conversion, IrradianceRequest, PvSettings
from wattworth.generation.wind.settings import WindSettings, WindSource
from wattworth.models.contract import model_named
from wattworth.models.project import Project
from wattworth.scenario.labels import key_label, unit_by_name
from wattworth.scenario.layers import Layer, Stack
from wattworth.scenario.merge import assign
from wattworth.scenario.structure import child_of, shape_of, written_at
from wattworth.scenario.study_files import StudyFiles
from wattworth.scenario.validation import validate_project

Origin: TypeAlias = Literal["typed", "preset", "override", "default"]


@dataclass(frozen=True)
class Assumption:
    """One setting, with its value as YAML would hold it. None means that it is off."""

    key: str
    value: Any
    origin: Origin
    source: str = ""
    """The file in which it was typed, or the preset's name."""
    block: Text | None = None
    """The label of the block at the top of the scenario that holds it."""
    omitted: Omission | None = None
    """For a cost, loss or lifetime that nobody set, and that could change the answer."""
    label: Label = ""
    words: Label = ""
    """Its value for a reader. One that says nothing, such as a default of zero, has none."""


@dataclass(frozen=True)
class Size:
    """How much of some equipment there is, or its name."""

    key: str
    label: Text
    unit: str
    value: float | str | None
    existing: bool


def assumptions_of(
    project: Project, chosen: Set[str], stack: Stack, settings: Mapping[str, Any]
) -> tuple[Assumption, ...]:
    """Every setting that is read, stated or not. `settings` has the defaults too, and a search sets `chosen`."""
    found = list(_assumptions(project, overridden_keys(project, chosen), stack, settings))
    stated = (each.key for each in found if not each.omitted)
    counted = {(key.rpartition(".")[0], _declared(project, key).omitted) for key in stated}
    return tuple(
        replace(
            each,
            block=_block_label(project, each.key),
            omitted=each.omitted if each.omitted and _matters(project, each.key, each.omitted, counted) else None,
        )
        for each in found
    )


def sizes_of(project: Project, chosen: Set[str]) -> tuple[Size, ...]:
    """The project's equipment, without that of its baseline alone."""
    overridden, sizes = overridden_keys(project, set()) - chosen, []
    for key, value in leaves(project):
        if Role.SIZE in _declared(project, key).role and key not in overridden:
            block, unit = key.rpartition(".")[0], unit_by_name(key)
            if unit != "fraction" and Role.BASELINE not in _declared(project, block).role:
                own = lookup(project, f"{block}.existing")  # A roof face that does not say follows the plant.
                existing = bool(lookup(project, f"{key.partition('.')[0]}.existing") if own is None else own)
                sizes.append(Size(key, key_label(project.kind, key), unit, value, existing))
    return tuple(sizes)


def changed_presets(stack: Stack, assumptions: Sequence[Assumption]) -> dict[str, tuple[str, ...]]:
    """For each part that describes itself, the keys in which a later one replaces or extends its entries."""
    changed = {}
    for place, layer in enumerate(stack.layers):
        if layer.about:
            later = {each.source: each for each in stack.layers[place + 1 :]}
            stated = (each for each in assumptions if each.source in later)
            changed[layer.source] = tuple(each.key for each in stated if _changes(layer, later[each.source], each.key))
    return {source: keys for source, keys in changed.items() if keys}


def _changes(part: Layer, later: Layer, key: str) -> bool:
    """The user may also add to an entry below the top-level blocks, as a last year to outages. Presets combine."""
    depth, block = part.depth_of(key), key.count(".")
    return depth > block or (depth == block > 1 and not later.is_preset and key.rpartition(".")[0] != "tariff.buy")


def files_of(project: Project, stack: Stack, files: StudyFiles) -> dict[str, str]:
    """The hash of each data file that the scenario reads, by its path."""
    paths = (written_at(stack.written, f"{key}.file") for key in instances(Schedule, project))
    used = [*instances(DataFile, project).values(), *(files.find(str(path)) for path in paths if path)]
    return dict(sorted((file.name, file.sha256) for file in used))


def _assumptions(
    project: Project, overridden: set[str], stack: Stack, settings: Mapping[str, Any]
) -> Iterator[Assumption]:
    stated = project.dump()
    for key, value in leaves(project):
        if key in overridden:
            continue
        written, shown = value_at(stack.written, key), value_at(settings, key)
        if written is None and value_at(stated, key) is not None:
            written = shown  # A short form, a download or an analysis gave it.
        if written not in (None, {}):
            layer = stack.layer_of(key)
            origin: Origin = "preset" if layer.is_preset else "override" if layer.is_override else "typed"
            yield Assumption(key, _in_order(written), origin, layer.source)
        elif key == "step_minutes":
            yield Assumption(key, project.step_minutes, "default")
        elif key == "wind.losses_fraction" and project.wind and (losses := project.wind.request().losses_fraction):
            yield Assumption(key, losses, "default")
        elif (value is None or shown is not None) and not _is_unused_option(project, key):
            omitted = None if shown else _omission(project, key, value)
            if omitted or shown is not None:
                yield Assumption(key, shown, "default", omitted=omitted)


def _block_of(project: Project, key: str) -> tuple[Any, str]:
    block, _, name = key.rpartition(".")
    return lookup(project, block) if block else project, name


def _declared(project: Project, key: str) -> Declaration:
    block, name = _block_of(project, key)
    return _declarations(type(block)).get(name, UNDECLARED) if isinstance(block, Settings) else UNDECLARED


@cache
def _declarations(block: type[Settings]) -> dict[str, Declaration]:
    return {spec.alias or name: declaration_of(spec) for name, spec in block.model_fields.items()}


def _block_label(project: Project, key: str) -> Text | None:
    top = key.partition(".")[0]
    is_block = top != key and (top not in Project.model_fields or isinstance(lookup(project, top), Settings))
    return _declared(project, top).label if is_block else None


def _omission(project: Project, key: str, value: Any) -> Omission | None:
    """What is left out while a setting is zero or off. An amount that declares nothing goes by its key."""
    declaration, (block, name) = _declared(project, key), _block_of(project, key)
    is_bare_amount = declaration is UNDECLARED and value == ZERO and block is not project
    omitted = Omission(key) if is_bare_amount else declaration.omitted
    if omitted is None or omitted.when != "always":
        return omitted if project.model else None
    if project.pv is None or not isinstance(block, PvSettings | ArraySettings):
        return omitted
    # What only some roof faces have is missed on the others, and not on the whole plant.
    on_a_face = any(getattr(array, name) is not None for array in project.pv.arrays.values())
    return omitted if getattr(project.pv, name) is None and on_a_face == (block is not project.pv) else None


def _matters(project: Project, key: str, omitted: Omission, counted: set[tuple[str, Omission | None]]) -> bool:
    """It is not stated in another way, and it has something to act on."""
    block = key.rpartition(".")[0]
    if omitted.when == "buying":
        return not block.startswith("tariff.sell")
    if omitted.when == "off_grid":
        return not project.is_connected  # On the grid, the baseline has the same connection and standing charge.
    is_paid_for = project.offer or lookup(project, f"{block}.existing")
    return (block, omitted) not in counted and not (omitted.when == "new" and is_paid_for)


def _is_unused_option(project: Project, key: str) -> bool:
    block, name = _block_of(project, key)
    owners = [source for source, options in getattr(block, "sources", {}).items() if name in options]
    return bool(owners) and all(getattr(block, source) is None for source in owners)


def value_at(written: Any, key: str) -> Any:
    """Like `written_at`, where a name may itself hold dots, as the keys that an analysis varies do."""
    parts = key.split(".")
    for depth in range(1, len(parts) + 1):
        child = child_of(written, ".".join(parts[:depth]))
        if child is not None and depth < len(parts):
            child = value_at(child, ".".join(parts[depth:]))
        if child is not None:
            return child
    return None


def _in_order(written: Any) -> Any:
    """One order of keys, so that retyping a schedule in another makes no new page."""
    if not isinstance(written, Mapping):
        return written
    names = sorted(written, key=lambda name: (name not in ("value", "file", "from"), name != "to", name))
    return {name: _in_order(written[name]) for name in names if name != "plain"}


def overridden_keys(project: Project, chosen: Set[str]) -> set[str]:
    """Settings that do not reach the results, since another takes their place, or a search sets them."""
    schedules = instances(Schedule, project)
    keys = {key.removesuffix(".value") for key in chosen} - {key for key, each in schedules.items() if not each.plain}
    if project.pv:
        keys.update(f"pv.{name}" for name in _overridden_in_pv(project.pv))
    if project.wind and project.wind.profile:
        keys.update(f"wind.{name}" for name in WindSource.model_fields.keys() - {"profile", "rated_kw"})
    if project.model is None:
        # An existing plant lies behind the load's meter, with or without a model.
        over_the_years = Role.LIFE | Role.AGEING | Role.TAX | (Role.NONE if project.load else Role.EXISTING)
        keys.update(schedules, ["currency"], Project.keys_with(over_the_years))
        return keys.union(PvSettings.keys_with(over_the_years, "pv"), WindSettings.keys_with(over_the_years, "wind"))
    model = model_named(str(project.kind))
    keys.update(model.ignores, ["discount_rate"] if model.sets_discount_rate(project.model) else [])
    # The model's own price stands for those of the equipment.
    if project.model.changed(*project.model.keys_with(Role.PURCHASE)):
        prices = (key for key in schedules if Role.PURCHASE in _declared(project, key).role)
        keys.update(key for key in prices if not key.startswith("model."))
    return keys


def _overridden_in_pv(pv: PvSettings) -> Iterator[str]:
    if pv.profile:
        yield from IrradianceRequest.model_fields | Conversion.model_fields
    elif arrays := [vars(array) for array in pv.arrays.values()]:
        yield from (name for name in arrays[0] if all(array[name] is not None for array in arrays))


def with_defaults(project: Project, files: FileSource) -> dict[str, Any]:
    """The settings as one YAML file holds them. A default that nothing reads stays out, as it would be refused."""
    stated, written = project.dump(), project.model_dump(mode="json", exclude_none=True)
    if project.model:
        written["model"] = project.model.model_dump(mode="json", exclude_none=True)
    while refused := _refused_keys(type(project), written, files):
        unread = [key for key in refused if written_at(written, key) is not None and written_at(stated, key) is None]
        if not unread:
            written = stated
            break
        written = assign(written, dict.fromkeys(unread), shape_of(type(project)))
    paths = {file.token: file.name for file in instances(DataFile, project).values()}
    settings: dict[str, Any] = _for_people(written, stated, paths)
    return settings


def _refused_keys(kind: type[Project], written: dict[str, Any], files: FileSource) -> list[str]:
    try:
        validate_project(kind, written, files)
    except InputError as error:
        return [problem.key for problem in error.problems]
    return []


def _for_people(written: Any, stated: Any, paths: dict[str, str]) -> Any:
    """With paths for tokens and 5 for 5.0, and without the empty lists and mappings that are defaults."""
    if isinstance(written, dict):
        stated = stated if isinstance(stated, dict) else {}
        kept = (name for name, value in written.items() if name in stated or value not in ({}, []))
        return {name: _for_people(written[name], stated.get(name), paths) for name in kept}
    if isinstance(written, list):
        return [_for_people(entry, None, paths) for entry in written]
    return int(written) if isinstance(written, float) and written.is_integer() else paths.get(written, written)
