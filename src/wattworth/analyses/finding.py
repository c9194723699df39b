"""What one analysis adds to a scenario's result, and a scenario as a sweep or a group sees it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import reduce

from wattworth.analyses.batches import sentence
from wattworth.core.catalogue import Term
from wattworth.core.charts import Axis, Chart
from wattworth.core.errors import Problem
from wattworth.core.result import DesignResults, Metric
from wattworth.core.text import Label, Note, Text, say


@dataclass(frozen=True)
class Finding:
    """Metrics, charts and notes. Sizing and solving also choose values, or fail to."""

    metrics: tuple[Metric, ...] = ()
    charts: tuple[Chart, ...] = ()
    notes: tuple[Note, ...] = ()
    values: Mapping[str, float] = field(default_factory=dict)
    failure: Text | None = None
    """Why there is no answer."""
    unanswered: tuple[Term, ...] = ()
    """The metrics that are null if there is none."""


def axis_of(term: Term) -> Axis:
    """The axis of a metric or a varied key."""
    return Axis(term.label, term.unit)


def figure(value: float, unit: str = "") -> Text:
    """A number within a note: whole if it is large, and else to five figures. A fraction is in percent."""
    if unit == "fraction":
        return Text("{value:.5g}%", (("value", 100 * float(value)),))
    return Text("{value:,.0f}" if abs(value) >= 10_000 else "{value:.5g}", (("value", float(value)),))


def listed(labels: Sequence[Label]) -> Label:
    """The labels with commas between them."""
    return reduce(lambda a, b: Text("{first}, {second}", (("first", a), ("second", b))), labels) if labels else ""


def warning(text: Text) -> Note:
    """A note that the page shows beside the answer."""
    return Note("warning", text)


def invalid_at(key: str, value: float, fault: Problem) -> Note:
    """For a value that could not be appraised."""
    shown = figure(value)
    return warning(
        say(
            "Part of the range is invalid, as at {key} = {value}: {reason}",
            key=key,
            value=shown,
            reason=sentence(fault),
        )
    )


def no_effect(key: str, metric: str) -> Text:
    """For a key that did not move what an analysis looks at."""
    return say("{key} makes no difference to {metric} within its range.", key=key, metric=metric)


@dataclass(frozen=True)
class Member:
    """A scenario that belongs to a sweep or a group. Its numbers are design `design` of `results`, if it has any."""

    name: str
    group: str | None
    sweep: str | None
    point: Mapping[str, float | str | bool]
    results: DesignResults | None
    design: int
    charted: tuple[str, ...] = ()
    """The metrics that its sweep is to chart."""
