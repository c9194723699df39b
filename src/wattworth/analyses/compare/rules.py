"""Whether the scenarios of a group, or the offers of a proposal, can be compared."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from wattworth.analyses.entries import Entry
from wattworth.analyses.settings import Scenario
from wattworth.core.equipment import Equipment
from wattworth.core.errors import Problem
from wattworth.core.settings import Role, Settings
from wattworth.core.storage.digest import to_json
from wattworth.models.project import Project
from wattworth.scenario.structure import written_at

_SAME_CURRENCY = "A group must share one currency."
_SAME_BASELINE = "A group must share one baseline."
_BASELINE_BY_NAME = ("consumption_kwh_per_year", "households", "retail_price_per_kwh", "reference_plants")
"""For a model from outside the package, whose settings need declare no role."""

SAME_ENERGY = 0.01


def group_problems(members: Sequence[Entry]) -> Iterator[Problem]:
    """Located faults among all the valid entries that have a `group`."""
    firsts: dict[str | None, tuple[str, dict[str, Any]]] = {}
    for entry in members:
        if entry.scenario is None:
            continue
        if entry.scenario.model is None:
            problem = Problem("needs a model, since a group compares money.", "Add one, or remove group.", "group")
            yield entry.own.claim(entry.stack.locate(problem))
            continue
        shared = _shared(entry.scenario)
        name, first = firsts.setdefault(entry.group, (entry.name, shared))
        for problem in [*_differences(shared, first, name, str(entry.group)), *_moved(entry.scenario, shared)][:1]:
            yield entry.own.claim(entry.stack.locate(problem))


def unshared_key(first: Scenario, other: Scenario) -> str | None:
    """A setting in which two offers are not made to the same client, or on the same outlook, if there is one."""
    ours, theirs = _of_the_client(first), _of_the_client(other)
    differing = [key for key in ours | theirs if ours.get(key) != theirs.get(key)]
    ours, theirs = _of_the_world(first), _of_the_world(other)
    differing += [key for key in ours if key in theirs and ours[key] != theirs[key]]
    # One plant may be too large for a regime of the other's, but they cannot each have their own.
    own, others = (set(each.tariff.sell if each.tariff else ()) for each in (first, other))
    return next(iter(differing), "tariff.sell" if own - others and others - own else None)


def searched_baseline(scenario: Scenario) -> str | None:
    """A key on which offers must agree, and which a search of this scenario moves, if there is one."""
    if not scenario.chosen_keys:
        return None
    fixed = tuple(f"{key}." for key in _shared(scenario) | _of_the_client(scenario) | _of_the_world(scenario))
    return next((key for key in sorted(scenario.chosen_keys) if f"{key}.".startswith(fixed)), None)


def _of_the_client(scenario: Scenario) -> dict[str, Any]:
    """Existing roof faces and heating are compared as they run, since offers may state them under different keys."""
    written, model = scenario.dump(), scenario.model.keys_with(Role.CLIENT, "model") if scenario.model else ()
    found = _shared(scenario) | {key: written_at(written, key) for key in (*Project.keys_with(Role.CLIENT), *model)}
    found = {key: value for key, value in found.items() if key.partition(".")[0] != "pv" and key != "heating.source"}
    faces = scenario.pv.faces().values() if scenario.pv else ()
    found["the existing arrays of pv"] = sorted(repr(face) for face in faces if face.existing)
    if heating := scenario.heating:
        found["heating.replaces"] = heating.replaces or heating.source
    return found


def _of_the_world(scenario: Scenario) -> dict[str, Any]:
    """What no offer can choose, though only some need it: a battery alone has no weather and sells nothing."""
    written = scenario.dump()
    keys = ["weather", "site.latitude_deg", "site.longitude_deg"]
    keys += [
        f"{block}.{name}" for block in ("exchange_rates", "tariff.sell") for name in written_at(written, block) or ()
    ]
    found = {key: value for key in keys if (value := written_at(written, key)) is not None}
    curtailed = scenario.grid.curtailment_fraction if scenario.grid else 0
    return found | ({"grid.curtailment_fraction": curtailed} if scenario.pv or scenario.wind else {})


def _differences(own: Mapping[str, Any], first: Mapping[str, Any], name: str, group: str) -> Iterator[Problem]:
    for key in {**own, **first}:
        mine, theirs = own.get(key), first.get(key)
        if key == "model.plants" and mine and theirs:
            if not math.isclose(mine, theirs, rel_tol=SAME_ENERGY):
                what = (
                    f"deliver {mine:,.0f} kWh a year, but those of {name} in the group {group} deliver {theirs:,.0f}."
                )
                yield Problem(what, f"{_SAME_BASELINE} Make both meet the same demand.", key)
        elif mine != theirs:
            rule = _SAME_CURRENCY if key == "currency" else _SAME_BASELINE
            fix = f"{rule} Make them agree, or put them in different groups."
            yield Problem(f"differs from that of {name}, which is also in the group {group}.", fix, key)


def _moved(scenario: Scenario, shared: Mapping[str, Any]) -> Iterator[Problem]:
    fixed = tuple(f"{key}." for key in shared if key != "model.plants")
    for varied in scenario.varied():
        if varied.analysis in ("sizing", "solve") and f"{varied.key}.".startswith(fixed):
            what = f"varies {varied.key}, on which the scenarios of a group must agree."
            yield Problem(what, "Take this scenario out of its group.", varied.place)


def _shared(scenario: Scenario) -> dict[str, Any]:
    """All that the members of a group must agree on, by dotted key."""
    written = scenario.dump()
    baseline = {key: written_at(written, key) for key in (*_baseline_keys(scenario), *_kept(scenario))}
    used = to_json(baseline)
    rates = [f"exchange_rates.{code}" for code in scenario.exchange_rates if f'"currency":"{code}"' in used]
    shared = {key: written_at(written, key) for key in ("currency", *baseline, *rates)}
    if scenario.heating and shared.get("model.reference_plants"):  # They are loaded in their order.
        shared["model.reference_plants"] = list(shared["model.reference_plants"].items())
    return shared | _stated_demand(written)


def _baseline_keys(scenario: Scenario) -> Iterator[str]:
    """What is wanted, and what it would cost with nothing built."""
    yield from Project.keys_with(Role.BASELINE)
    for name, block in (*scenario, *((f"model.{name}", block) for name, block in scenario.model or ())):
        if isinstance(block, Settings):
            yield from block.keys_with(Role.BASELINE, name)
    yield from (f"model.{name}" for name in _BASELINE_BY_NAME)


def _kept(scenario: Scenario) -> Iterator[str]:
    """What is there without the project, and what its running depends on."""
    faces = scenario.pv.faces().values() if scenario.pv else ()
    existing = [name for name, block in scenario if name != "pv" and isinstance(block, Equipment) and block.existing]
    yield from existing
    if any(face.existing for face in faces):
        arrays = scenario.pv.arrays if scenario.pv and not all(face.existing for face in faces) else {}
        kept = [f"pv.arrays.{name}" for name, face in zip(arrays, faces, strict=False) if face.existing]
        existing.append("pv")
        yield from kept or ["pv"]
    generates = {"pv", "wind"} & set(existing)
    if generates or ("battery" in existing and scenario.battery and scenario.battery.may_export):
        yield from ("tariff.sell", "grid.export_limit_kw", "grid.curtailment_fraction")
    if scenario.heating and not scenario.heating.replaces:
        yield "heating.source"
    if scenario.heating or generates:
        yield "weather"


def _stated_demand(written: Mapping[str, Any]) -> dict[str, float]:
    """Plants with stated hours and no reference have only their own output to tell what demand they meet."""
    plants = written_at(written, "model.plants")
    if not plants or "heating" in written or written_at(written, "model.reference_plants"):
        return {}
    return {"model.plants": sum(plant["capacity_kw"] * plant.get("full_load_hours", 0) for plant in plants.values())}
