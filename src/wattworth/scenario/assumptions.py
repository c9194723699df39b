"""What an answer rests on: each setting, and where its value came from."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from wattworth.analyses.settings import Scenario
from wattworth.core.errors import InputError
from wattworth.core.schedule import ZERO, Schedule
from wattworth.core.settings import Settings, instances, leaves, lookup
from wattworth.core.storage.datafile import DataFile, FileSource
from wattworth.generation.pv.requests import Conversion, IrradianceRequest
from wattworth.generation.pv.settings import PvSettings
from wattworth.generation.wind.settings import WindSource
from wattworth.models.registry import model_named
from wattworth.scenario.layers import Stack
from wattworth.scenario.merge import assign
from wattworth.scenario.shapes import child_of, written_at
from wattworth.scenario.study_files import StudyFiles
from wattworth.scenario.validation import validate_scenario

_COUNTS_WHEN_SET = re.compile(
    r"capex|opex|cost|life_|fade|degradation|inflation|tax_rate|decommissioning|maintenance|fee_"
)
_PHYSICAL_LOSS = re.compile(r"snow|soiling|horizon|losses")

_OVER_THE_YEARS = ("life_years", "degradation_rate", "existing")


@dataclass(frozen=True)
class Assumption:
    """One setting, with its value as YAML would hold it. None means that it is off."""

    key: str
    value: Any
    origin: Literal["typed", "preset", "default"]
    source: str = ""
    """The file in which it was typed, or the preset's name."""
    idle: bool = False
    """A cost, loss or lifetime that nobody set, and that therefore counts as zero or off."""


def assumptions_of(scenario: Scenario, stack: Stack, settings: Mapping[str, Any]) -> tuple[Assumption, ...]:
    """Every setting that the scenario reads, stated or not. `settings` is the scenario spelt out."""
    return tuple(_assumptions(scenario, stack, settings))


def files_of(scenario: Scenario, stack: Stack, files: StudyFiles) -> dict[str, str]:
    """The hash of each data file that the scenario reads, by its path."""
    paths = (written_at(stack.written, f"{key}.file") for key in instances(Schedule, scenario))
    used = [*instances(DataFile, scenario).values(), *(files.find(str(path)) for path in paths if path)]
    return dict(sorted((file.name, file.sha256) for file in used))


def _assumptions(scenario: Scenario, stack: Stack, settings: Mapping[str, Any]) -> Iterator[Assumption]:
    overridden, stated = overridden_keys(scenario), scenario.dump()
    for key, value in leaves(scenario):
        if key in overridden:
            continue
        written, shown = _at(stack.written, key), _at(settings, key)
        if written is None and _at(stated, key) is not None:
            written = shown  # A short form, a download or a study gave it.
        if written not in (None, {}):
            layer = stack.layer_of(key)
            yield Assumption(key, _in_order(written), "preset" if layer.is_preset else "typed", layer.source)
        elif key == "wind.losses_fraction" and scenario.wind and (losses := scenario.wind.request().losses_fraction):
            yield Assumption(key, losses, "default")
        elif (value is None or shown is not None) and not _is_unused_option(scenario, key):
            idle = not shown and _is_missed(scenario, key, value)
            if idle or shown is not None:
                yield Assumption(key, shown, "default", idle=idle)


def _at(written: Any, key: str) -> Any:
    """Like `written_at`, where a name may itself hold dots, as the keys that a study varies do."""
    parts = key.split(".")
    for depth in range(1, len(parts) + 1):
        child = child_of(written, ".".join(parts[:depth]))
        if child is not None and depth < len(parts):
            child = _at(child, ".".join(parts[depth:]))
        if child is not None:
            return child
    return None


def _in_order(written: Any) -> Any:
    """One order of keys, so that retyping a schedule in another makes no new page."""
    if not isinstance(written, Mapping):
        return written
    names = sorted(written, key=lambda name: (name not in ("value", "file", "from"), name != "to", name))
    return {name: _in_order(written[name]) for name in names if name != "plain"}


def _is_missed(scenario: Scenario, key: str, value: Any) -> bool:
    """Whether a setting that is zero or off is one that a careful appraisal would count."""
    block, _, name = key.rpartition(".")
    if not _PHYSICAL_LOSS.search(name):
        return bool(block and scenario.kind and (value == ZERO or _COUNTS_WHEN_SET.search(name)))
    if scenario.pv is None or not block.startswith("pv"):
        return True
    # What only some roof faces have is missed on the others, and not on the whole plant.
    on_a_face = any(getattr(array, name) is not None for array in scenario.pv.arrays.values())
    return getattr(scenario.pv, name) is None and on_a_face == (block != "pv")


def _is_unused_option(scenario: Scenario, key: str) -> bool:
    block_key, _, name = key.rpartition(".")
    block = lookup(scenario, block_key) if block_key else scenario
    if not isinstance(block, Settings):
        return False
    owners = [source for source, options in block.sources.items() if name in options]
    return bool(owners) and all(getattr(block, source) is None for source in owners)


def overridden_keys(scenario: Scenario) -> set[str]:
    """Their dotted keys. The values that sizing and solve find replace those that were written."""
    keys = {varied.key.removesuffix(".value") for varied in scenario.varied() if varied.study in ("sizing", "solve")}
    keys -= {key for key, schedule in instances(Schedule, scenario).items() if not schedule.plain}
    if scenario.pv:
        keys.update(f"pv.{name}" for name in _overridden_in_pv(scenario.pv))
    if scenario.wind and scenario.wind.profile:
        keys.update(f"wind.{name}" for name in WindSource.model_fields.keys() - {"profile", "rated_kw"})
    if scenario.model is None:
        keys.update(instances(Schedule, scenario), ["years", "currency"])
        keys.update(f"{block}.{name}" for block in ("pv", "wind") for name in _OVER_THE_YEARS)
    else:
        model = model_named(str(scenario.kind))
        keys.update(model.ignores, ["discount_rate"] if model.sets_discount_rate(scenario.model) else [])
        if lookup(scenario, "model.capex") is not None:
            keys.update(key for key in instances(Schedule, scenario) if key.partition(".")[2].startswith("capex_"))
    return keys


def _overridden_in_pv(pv: PvSettings) -> Iterator[str]:
    if pv.profile:
        yield from IrradianceRequest.model_fields | Conversion.model_fields
    elif arrays := [vars(array) for array in pv.arrays.values()]:
        yield from (name for name in arrays[0] if all(array[name] is not None for array in arrays))


def with_defaults(scenario: Scenario, files: FileSource) -> dict[str, Any]:
    """The settings as one YAML file holds them. A default that nothing reads stays out, as it would be refused."""
    stated, written = scenario.dump(), scenario.model_dump(mode="json", exclude_none=True)
    if scenario.model:
        written["model"] = scenario.model.model_dump(mode="json", exclude_none=True)
    while refused := _refused_keys(written, files):
        unread = [key for key in refused if written_at(written, key) is not None and written_at(stated, key) is None]
        if not unread:
            written = stated
            break
        written = assign(written, dict.fromkeys(unread))
    paths = {file.token: file.name for file in instances(DataFile, scenario).values()}
    settings: dict[str, Any] = _for_people(written, stated, paths)
    return settings


def _refused_keys(written: dict[str, Any], files: FileSource) -> list[str]:
    try:
        validate_scenario(written, files)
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
