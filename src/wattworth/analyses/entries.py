"""From a scenario's layers to validated scenarios: one, or one for each point of its sweep."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from wattworth.analyses.fixed_offer import resized, resizing_warning, sweep_problems
from wattworth.analyses.rules import analysis_problems, chart_problems
from wattworth.analyses.settings import SCENARIO, Scenario, first_values
from wattworth.analyses.sweep.settings import SweepAxis, point_name, point_stack, points, undone_axes
from wattworth.core.errors import InputError, NoSuchName, Problem
from wattworth.core.result import ENERGY_ONLY
from wattworth.core.text import Text
from wattworth.models.contract import model_named
from wattworth.models.registry import clashes
from wattworth.scenario.assumptions import overridden_keys
from wattworth.scenario.folder import require_known_format
from wattworth.scenario.layers import Layer, Library, Stack
from wattworth.scenario.merge import assign
from wattworth.scenario.names import Listing
from wattworth.scenario.overrides import Overrides
from wattworth.scenario.structure import written_at
from wattworth.scenario.study_files import DOWNLOADS, StudyFiles
from wattworth.scenario.validation import validate, validate_project
from wattworth.scenario.values import Value

_LISTING_KEYS = tuple(Listing.model_fields)
_NOT_SETTINGS = ("sweep", *_LISTING_KEYS)
TOP_KEYS = (*SCENARIO.fields, *_NOT_SETTINGS, "extends")


@dataclass(frozen=True)
class Entry:
    """A scenario of a study. Only a point of a sweep can be invalid, and it then has `problems` instead."""

    name: str
    stack: Stack
    scenario: Scenario | None
    detail: bool = False
    group: str | None = None
    sweep: str | None = None
    """The scenario whose sweep made it."""
    swept: Layer | None = None
    point: Mapping[str, Value] = field(default_factory=dict)
    problems: tuple[Problem, ...] = ()
    chart: tuple[str, ...] = ()

    @property
    def own(self) -> Layer:
        """The file or row that holds it, or its sweep."""
        return self.swept or self.stack.own

    @property
    def kind(self) -> str:
        """The model's name in results. It is read as it was written, since an invalid point has one too."""
        return str(written_at(self.stack.written, "model.kind") or ENERGY_ONLY)

    @property
    def currency(self) -> str:
        """Likewise."""
        return str(self.stack.written.get("currency", "")).upper()

    @cached_property
    def resized(self) -> list[str]:
        """The equipment whose size it changes under an inherited price."""
        return resized(self.stack) if self.scenario else []

    @property
    def warnings(self) -> list[Text]:
        """Those that its files give, and its settings alone do not."""
        return list(map(resizing_warning, self.resized))

    def unheeded(self, overrides: Overrides) -> list[str]:
        """The overridden keys that do not reach its results."""
        if not overrides.values or self.scenario is None:
            return []
        return overrides.lost_in(self.stack, [*self.point, *overridden_keys(self.scenario, self.scenario.chosen_keys)])


def resolve(name: str, stack: Stack, files: StudyFiles, detail: bool) -> Entry:
    """One scenario. `detail` is what it gets if it does not say. Raises InputError with every problem located."""
    problems: list[Problem] = []
    listing, scenario = Listing(), None
    try:
        if stated := {key: stack.written[key] for key in _LISTING_KEYS if key in stack.written}:
            listing = validate(Listing, stated)
    except InputError as error:
        problems += error.problems
    try:
        scenario = _scenario(stack, files)
        problems += chart_problems(listing.chart, scenario, "sweep" in stack.written) if listing.chart else ()
    except InputError as error:
        problems += error.problems
    if problems:
        raise InputError(*map(stack.locate, problems))
    detail = detail if listing.detail is None else listing.detail
    scenario = scenario and _with_slow_metrics(scenario, listing.chart or ())
    return Entry(name, stack, scenario, detail, listing.group, chart=listing.chart or ())


def resolve_sweep(
    name: str,
    stack: Stack,
    axes: tuple[SweepAxis, ...],
    library: Library,
    files: StudyFiles,
    overrides: Overrides,
    detail: bool = False,
) -> Iterator[Entry]:
    """Each point. An invalid one is kept with its reason, unless all are invalid or it names what does not exist."""
    first_problems: tuple[Problem, ...] = ()
    any_valid = False
    for point in points(axes):
        laid = point_stack(stack, axes, point, library, overrides)
        try:
            if undone := tuple(undone_axes(laid, axes, point)):
                raise InputError(*undone)
            entry = resolve(point_name(name, point), laid, files, detail)
            any_valid = True
        except InputError as error:
            if any(isinstance(problem, NoSuchName) for problem in error.problems):
                raise
            first_problems = first_problems or error.problems
            entry = Entry(point_name(name, point), laid, None, problems=error.problems)
        if entry.scenario and (unpriced := tuple(sweep_problems(entry.scenario, laid, stack, list(point)))):
            raise InputError(*unpriced)
        yield replace(entry, sweep=name, swept=stack.own, point=point)
    if not any_valid:
        raise InputError(*first_problems)


def _scenario(stack: Stack, files: StudyFiles) -> Scenario:
    written: dict[str, Any] = {key: value for key, value in stack.written.items() if key not in _NOT_SETTINGS}
    scenario = _with_first_values(written, files)
    taken = [problem.under("model") for problem in clashes(scenario.kind)]
    if problems := taken or [*analysis_problems(scenario), *_borrowed_exchange_rates(scenario, stack)]:
        raise InputError(*problems)
    return _with_download(scenario, files)


def _with_slow_metrics(scenario: Scenario, charted: tuple[str, ...]) -> Scenario:
    """Ask the model for those that an analysis or a chart names."""
    if scenario.model is None or not (named := {*scenario.named_metrics().values(), *charted}):
        return scenario
    asked = {
        term.switch: True for term in model_named(str(scenario.kind)).metrics if term.switch and term.name in named
    }
    return scenario.model_copy(update={"model": scenario.model.model_copy(update=asked)}) if asked else scenario


def _with_first_values(written: Mapping[str, Any], files: StudyFiles) -> Scenario:
    """A value that the user never wrote is no reason to refuse an analysis, if another of its range is valid."""
    unstated = {key: values for key, values in first_values(written).items() if written_at(written, key) is None}
    refusals = []
    for values in zip(*unstated.values(), strict=True):
        try:
            return validate_project(
                Scenario, assign(written, dict(zip(unstated, values, strict=True)), SCENARIO), files
            )
        except InputError as error:
            refusals.append(error)
    if refusals:
        raise refusals[0]
    return validate_project(Scenario, written, files)


def _borrowed_exchange_rates(scenario: Scenario, stack: Stack) -> Iterator[Problem]:
    """A rate is in its writer's currency, so it cannot be inherited by a scenario that keeps another."""
    for currency in scenario.exchange_rates.keys() - {scenario.currency}:
        if all(
            str(layer.data.get("currency", scenario.currency)).upper() == scenario.currency for layer in stack.layers
        ):
            return
        key = f"exchange_rates.{currency}"
        own = str(stack.layer_of(key).data.get("currency", scenario.currency)).upper()
        if own != scenario.currency:
            what = f"is in {own} per {currency}, but a later `currency` is {scenario.currency}."
            yield Problem(what, f"Give {key} again beside it, in {scenario.currency} per {currency}.", key)


def _with_download(scenario: Scenario, files: StudyFiles) -> Scenario:
    if scenario.weather is None or scenario.weather.download is None:
        return scenario
    from wattworth.weather.download import Patience, pinned

    try:
        require_known_format(files.root)
        path = pinned(
            scenario.weather, scenario.site, files.root / DOWNLOADS, None if files.retries else Patience(pauses_s=())
        )
    except InputError as error:
        # A download that fails is not an invalid design, so a sweep must not pass over it.
        raise InputError(*(NoSuchName(**vars(each)) for each in error.problems)) from None
    weather = scenario.weather.from_pin(files.find(path.relative_to(files.root).as_posix()))
    return scenario.model_copy(update={"weather": weather})
