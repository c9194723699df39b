"""Whether a scenario's analyses can be made of it."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import combinations
from typing import Any

from wattworth.analyses.risk.settings import Distribution
from wattworth.analyses.settings import Scenario, Varied
from wattworth.analyses.varied_keys import idle_problem, variation_problem
from wattworth.core import catalogue as shared
from wattworth.core.errors import NoSuchName, Problem, RefusedError, suggest
from wattworth.core.estimates import RISK_METRICS
from wattworth.core.quantities import Number, Share, Whole, shortest
from wattworth.core.settings import lookup
from wattworth.models.contract import model_named
from wattworth.models.project import Project
from wattworth.scenario.shapes import schedule_of
from wattworth.scenario.values import order_problems
from wattworth.scenario.variants import Variants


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
    named = {}
    if sizing := scenario.sizing:
        named["sizing.maximise" if sizing.maximise else "sizing.minimise"] = sizing.objective
        named |= {f"sizing.require.{name}": name for name in sizing.require}
    if scenario.solve:
        named["solve.until"] = scenario.solve.goal[0]
    for key, name in named.items():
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
    return [term.name for term in (*money, *(term for term, block in needs.items() if block))]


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
