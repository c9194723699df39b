"""What one analysis adds to a scenario's result, and a scenario as a sweep or a group sees it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from wattworth.analyses.batches import sentence
from wattworth.core.catalogue import Term
from wattworth.core.charts import Axis, Chart
from wattworth.core.errors import Problem
from wattworth.core.quantities import Number, Whole, shortest
from wattworth.core.result import DesignResults, Metric
from wattworth.core.text import Note, Text, say

NO_FURTHER = say("This is the edge of its range, and the setting can go no further.")
NEAR = 0.01
"""As a share of a step past the end of a range. A limit that is closer than this already binds."""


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
    """The metrics of an appraisal, which are null if there is none."""


def axis_of(term: Term) -> Axis:
    """The axis of a metric or a varied key."""
    return Axis(term.label, term.unit)


def figure(value: float, unit: str = "") -> Text:
    """A number within a note: whole if it is large, and else to five figures. A fraction is in percent."""
    if unit == "fraction":
        return Text("{value:.5g}%", (("value", 100 * float(value)),))
    return Text("{value:,.0f}" if abs(value) >= 10_000 else "{value:.5g}", (("value", float(value)),))


def values_text(values: Mapping[str, float]) -> str:
    """A design, as its keys would be written."""
    return ", ".join(f"{key} = {shortest(float(f'{value:.12g}'))}" for key, value in values.items())


def past(bounds: Number, edge: float, step: float) -> float | None:
    """A step past the end of a range, or as much of it as the key can take. None if it can go no further.

    A range that comes down to zero ends there, though a price or a rate might be written below it.
    """
    bound = bounds.high if step > 0 else bounds.low if edge < 0 else max(bounds.low, 0)
    if isinstance(bounds, Whole):
        step = math.copysign(max(round(abs(step)), 1), step)
    value = edge + step if abs(step) < abs(bound - edge) else bound
    if not bounds.holds(value):  # An open bound, which the key cannot quite take.
        value = (edge + bound) / 2
    return value if value != edge and bounds.holds(value) else None


def warning(text: Text) -> Note:
    """A note that the page shows beside the answer."""
    return Note("warning", text)


def invalid_at(key: str, value: float, fault: Problem) -> Note:
    """For a value that could not be appraised."""
    shown = figure(value)
    return warning(
        say(
            "Part of the range is invalid, as at {key} = {value}.\n{reason}",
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
