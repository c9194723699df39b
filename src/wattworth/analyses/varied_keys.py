"""The keys that an analysis may vary, and those that cannot move a scenario's results."""

from collections.abc import Mapping
from typing import Any

from wattworth.analyses.settings import SCENARIO, Scenario, Varied
from wattworth.core.errors import NoSuchName, Problem
from wattworth.core.schedule import Schedule
from wattworth.core.settings import Role, lookup
from wattworth.core.storage.digest import to_json
from wattworth.engine.tasks import physical_reach
from wattworth.models.contract import model_named
from wattworth.scenario.shapes import (
    PROJECT,
    Shape,
    bounds_of,
    child_of,
    declared,
    nearest_key,
    schedule_of,
    written_at,
)
from wattworth.scenario.variants import Variants

_OVER_THE_YEARS = Role.LIFE | Role.AGEING


def variation_problem(written: Mapping[str, Any], key: str, numeric: bool = True) -> Problem | None:
    """Why a dotted key cannot be varied in this scenario, if it cannot. The caller gives the problem its key."""
    if nearest := nearest_key(PROJECT if numeric else SCENARIO, written, key):
        return NoSuchName(f"varies {key}, which is not a known key.", nearest)
    shape, value = SCENARIO.at(written, key), written_at(written, key)
    if numeric and not bounds_of(written, key):
        return Problem(f"varies {key}, which is not a number.", "Compare such choices with a sweep.")
    if isinstance(value, Mapping) and (shape.scheduled or shape.bounds):
        return _schedule_problem(key, value, shape)
    if numeric and isinstance(value, list) and len(set(value)) > 1:
        what = f"varies {key}, which holds a list of values that one number would wipe out."
        return Problem(what, "State one number for it, or compare lists with a sweep of parts.")
    if key.endswith(".value") and written_at(written, f"{key.removesuffix('.value')}.file"):
        return _schedule_problem(key.removesuffix(".value"), {}, shape)
    arrays = written_at(written, "pv.arrays")
    if key.startswith("pv.") and isinstance(arrays, Mapping) and arrays:
        name = key.removeprefix("pv.")
        if all(child_of(array, name) is not None for array in arrays.values()):
            fix = f"Vary pv.arrays.{next(iter(arrays))}.{name}, or take {name} out of the arrays."
            return Problem(f"varies {key}, which every entry of pv.arrays overrides.", fix)
    return None


def _schedule_problem(key: str, value: Mapping[str, Any], shape: Shape) -> Problem:
    whole = key if shape.scheduled else key.removesuffix(".value")
    single = "value" in value and not isinstance(value["value"], Mapping)
    parts = [f"{whole}.{part}" for part in ("value", "growth_rate", "scale")[0 if single else 1 :]]
    what = f"varies {key}, which holds a schedule that one number would wipe out."
    return Problem(what, f"Vary {', '.join(parts[:-1])} or {parts[-1]}.")


def idle_problem(scenario: Scenario, variants: Variants, varied: Varied) -> Problem | None:
    """Why varying the key would have no effect, where the settings alone can tell."""
    base, key, role = variants.written, varied.key, declared(scenario.kind, varied.key).role
    if problem := _fuel_problem(scenario, key):
        return problem
    whole = schedule_of(base, key)
    reason = _unread(scenario, base, whole or key, bool(whole)) or _idle_part(scenario, whole, key)
    if scenario.weather and scenario.weather.download and Role.DOWNLOAD in role:
        return Problem(f"varies {key}, but the weather is downloaded only once.", "Use a sweep, which downloads each.")
    if not whole and _is_physical(key, role) and physical_reach(variants, key, varied.typical) == 0:
        reason = "another setting, such as a profile, overrides it"
    return Problem(f"varies {key}, which has no effect: {reason}.", "Vary another key.") if reason else None


def _fuel_problem(scenario: Scenario, key: str) -> Problem | None:
    block, _, name = key.rpartition(".")
    if name == "calorific_value_mj_per_unit":
        price = lookup(scenario, f"{block}.fuel_price_per_unit")
        if price and price.by_energy:
            what = f"varies {key}, which cannot change the cost of a fuel that its file prices by energy."
            return Problem(what, f"Vary {block}.efficiency or {block}.fuel_price_per_unit.scale.")
    return None


def _is_physical(key: str, role: Role) -> bool:
    block = key.partition(".")[0]
    return block in ("site", "weather", "load") or (
        block in ("pv", "wind") and not role & (Role.SIZE | _OVER_THE_YEARS)
    )


def _unread(scenario: Scenario, base: Mapping[str, Any], key: str, is_schedule: bool) -> str:
    (block, _, name), role = key.rpartition("."), declared(scenario.kind, key).role
    if scenario.model is None:
        return "without a model, only the first year's energy is found" if is_schedule or role & _OVER_THE_YEARS else ""
    if key == "discount_rate" and model_named(str(scenario.kind)).sets_discount_rate(scenario.model):
        return "the model works out its own rate"
    if block == "exchange_rates" and not _may_use(base, name):
        return f"nothing is priced in {name}"
    if Role.PURCHASE in role and _is_never_bought(scenario, block):
        return f"{block} is existing, and is never bought again"
    return ""


def _may_use(base: Mapping[str, Any], currency: str) -> bool:
    """A file of hourly prices can name its own currency."""
    text = to_json(base)
    return f'"currency":"{currency}"' in text or '"hourly_price":' in text


def _is_never_bought(scenario: Scenario, block: str) -> bool:
    equipment = lookup(scenario, block)
    if not getattr(equipment, "existing", False) or getattr(equipment, "arrays", None):
        return False
    varied = {each.key for each in scenario.varied()}
    wear = Role.LIFE | Role.UPKEEP
    return not (equipment.stated(wear) or varied & set(equipment.keys_with(wear, block)))


def _idle_part(scenario: Scenario, whole: str, key: str) -> str:
    part, schedule = key.removeprefix(f"{whole}."), lookup(scenario, whole)
    if part not in ("growth_rate", "scale", "base_year") or not isinstance(schedule, Schedule):
        return ""
    varied = {each.key for each in scenario.varied()}
    if schedule.value == 0 and not varied & {whole, f"{whole}.value"}:
        return f"{whole} is zero"
    if part == "growth_rate" and schedule.fixed_at and schedule.base_year in (None, scenario.start_year):
        return f"{whole} is fixed at start_year"
    if part == "base_year" and not schedule.growth_rate and f"{whole}.growth_rate" not in varied:
        return f"{whole} does not grow"
    return ""
