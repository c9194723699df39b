"""Whether a scenario's analyses can be made of it: the keys that they vary, their values and their metrics."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import combinations
from typing import Any

from wattworth.analyses.fixed_offer import priced_sizes, resizing_problem
from wattworth.analyses.risk.settings import Distribution
from wattworth.analyses.settings import SCENARIO, Scenario, Varied
from wattworth.analyses.steps import physical_reach
from wattworth.core import catalogue as shared
from wattworth.core.errors import NoSuchName, Problem, RefusedError, suggest
from wattworth.core.estimates import RISK_METRICS
from wattworth.core.quantities import Number, Share, Whole, shortest
from wattworth.core.schedule import Schedule
from wattworth.core.settings import Role, lookup
from wattworth.core.storage.digest import to_json
from wattworth.models.contract import model_named
from wattworth.models.project import Project
from wattworth.scenario.structure import (
    PROJECT,
    Shape,
    bounds_of,
    child_of,
    declared,
    nearest_key,
    schedule_of,
    written_at,
)
from wattworth.scenario.values import order_problems
from wattworth.scenario.variants import Variants

_OVER_THE_YEARS = Role.LIFE | Role.AGEING | Role.TAX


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
    if key in priced_sizes(scenario):
        return resizing_problem(key, "")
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
    block, is_per_kw = key.partition(".")[0], not role & (Role.SIZE | _OVER_THE_YEARS)
    return block in ("site", "weather", "load") or (block in ("pv", "wind") and is_per_kw)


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
    return not (equipment.changed(*equipment.keys_with(wear)) or varied & set(equipment.keys_with(wear, block)))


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


def analysis_problems(scenario: Scenario) -> Iterator[Problem]:
    """Faults in the keys, values and metrics that the analyses name."""
    if not scenario.has_analyses:
        return
    base, every = scenario.variants(), list(scenario.varied())
    for varied in every:
        if problem := _key_problem(scenario, base, varied):
            yield replace(problem, key=problem.key or varied.place)
    yield from _overlaps(every)
    yield from _metric_problems(scenario)
    yield from _aimless(scenario)


def _key_problem(scenario: Scenario, base: Variants, varied: Varied) -> Problem | None:
    if problem := variation_problem(base.written, varied.key) or _step_problem(base.written, varied.key):
        return problem
    bounds = base.bounds(varied.key)
    return (
        next(_value_problems(scenario, varied, bounds), None)
        or _always_refused(base, varied, bounds)
        or idle_problem(scenario, base, varied)
    )


def _step_problem(base: Mapping[str, Any], key: str) -> Problem | None:
    schedule, _, year = key.rpartition(".")
    if year.isdigit() and schedule == schedule_of(base, key):
        return Problem(f"varies {key}, which is one year of a schedule.", f"Vary {schedule}.value.{year}.")
    return None


def _value_problems(scenario: Scenario, varied: Varied, bounds: Number) -> Iterator[Problem]:
    low, central, high = varied.typical
    values, place = (low, high), "solve.between" if varied.analysis == "solve" else varied.place
    stated: tuple[Any, ...] = values
    slips: Iterable[Problem] = ()
    if scenario.sizing and varied.analysis == "sizing":
        given = scenario.sizing.vary[varied.key]
        stated = given.listed or (*values, given.at(min(1, given.count - 1)))
    elif scenario.risk and varied.analysis == "risk":
        # A tail may be cut off at the bounds, but a centre beyond them is a slip of units.
        law = scenario.risk.vary[varied.key]
        stated = law.choice or (round(central) if isinstance(bounds, Whole) else central,)
        slips = _bare_percentages(law, bounds, place)
    elif varied.analysis == "solve":
        # A search may run up to a bound that the key cannot quite take.
        stated = tuple(value for value in values if value not in (bounds.low, bounds.high))
    elif varied.analysis == "sensitivity":
        yield from order_problems(values, place)
    for value in stated:
        try:
            bounds.parse(value)
        except RefusedError as error:
            yield from (
                Problem(f"reaches a value at which {varied.key} {p.what}", p.fix, place) for p in error.problems
            )
    yield from slips


def _bare_percentages(law: Distribution, bounds: Number, place: str) -> Iterator[Problem]:
    """Truncation would turn a 12 that means 12% into a spread over every rate that there is."""
    # A share that can be whole may be drawn a little past that, but no rate comes near its open bound.
    most = bounds.high * (1 if bounds.open_high else 2)
    ends = [end for end in law.uniform or law.triangular or () if abs(end) >= most and abs(end) > bounds.high]
    for value in (*ends, *(law.normal or ())[1:]) if isinstance(bounds, Share) else ():
        if abs(value) >= 1:
            fix = f"Write {shortest(value / 100)} or {shortest(value)}%. It must stay under 100%."
            yield Problem(f"has {shortest(value)}, but rates and shares are fractions.", fix, place)


def _always_refused(base: Variants, varied: Varied, bounds: Number) -> Problem | None:
    """A fault that is the same at every value is the key's own, as when the model never reads it."""
    current = lookup(base.project, varied.key)
    faults = set()
    for value in set(varied.within(bounds)) - {getattr(current, "value", current)}:
        faults.add(found := base.problems({varied.key: value}))
        if not found:
            return None
    if len(faults) != 1:
        return None
    fault = faults.pop()[0]
    if fault.key == varied.key and fault.what.startswith("is never read"):
        return Problem(f"varies {varied.key}, which {fault.what}", "Vary another key.")
    return Problem(f"varies {varied.key}, but then {fault.key} {fault.what}", fault.fix)


def _overlaps(every: list[Varied]) -> Iterator[Problem]:
    """Sensitivity alone starts afresh from the answer, so it may move a key that another analysis sets."""
    for first, second in combinations(every, 2):
        same = first.key.removesuffix(".value") == second.key.removesuffix(".value")
        if same and (second.analysis != "sensitivity" or first.analysis == second.analysis):
            what = f"varies {second.key}, which {first.place} already sets."
            yield Problem(what, "Vary it in one place only.", second.place)


def _metric_problems(scenario: Scenario) -> Iterator[Problem]:
    for key, name in scenario.named_metrics().items():
        yield from metric_problems(name, design_metrics(scenario), key)


def _aimless(scenario: Scenario) -> Iterator[Problem]:
    for name, asked in (("risk", scenario.risk), ("sensitivity", scenario.sensitivity)):
        if asked and not (scenario.model or scenario.pv or scenario.wind):
            yield Problem("has no NPV and no yield to assess.", "Add a model, pv or wind.", name)
    hourly = scenario.weather or scenario.pv or scenario.wind or scenario.load
    if scenario.risk and not (scenario.risk.vary or hourly):
        yield Problem("has nothing to draw.", "Add vary: {KEY: {uniform: [LOW, HIGH]}}.", "risk")


def design_metrics(project: Project) -> list[str]:
    """The metrics that one appraisal of the project may give."""
    needs = {
        shared.GHI: project.weather,
        shared.MEAN_TEMPERATURE: project.weather,
        shared.PV: project.pv,
        shared.WIND: project.wind,
        shared.LOAD: project.load or project.heating,
        shared.HEAT: project.heating,
    }
    money = (*shared.FINANCE_METRICS, *model_named(project.kind).metrics) if project.kind else ()
    return [term.name for term in (*money, *(term for term, block in needs.items() if block)) if not term.is_detail]


def metric_problems(name: str, known: list[str], key: str) -> Iterator[Problem]:
    """A name that is not among the known metrics."""
    if name in known:
        return
    if name in (term.name for term in RISK_METRICS):
        fix = "Use a metric of one appraisal, such as npv. A sweep beside risk can chart this one."
        yield NoSuchName(f"names {name}, which only a whole risk analysis gives.", fix, key)
    else:
        yield NoSuchName(f"names {name}, which is not a metric of this scenario.", suggest(name, known), key)


def chart_problems(names: tuple[str, ...], scenario: Scenario, swept: bool) -> Iterator[Problem]:
    """Faults in the metrics that a sweep is to chart."""
    if not swept:
        yield Problem("is read only beside sweep.", "Remove it, or write chart: null if it is inherited.", "chart")
        return
    known = design_metrics(scenario) + [term.name for term in RISK_METRICS if scenario.risk]
    known += sorted(scenario.chosen_keys)
    for name in names:
        yield from metric_problems(name, known, "chart")
