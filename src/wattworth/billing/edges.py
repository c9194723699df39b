"""The clock times at which a price changes, and the step of the simulation that they need.

A step that straddles an edge is billed at the mean of its two prices, whenever in that step the energy is used.
"""

from collections.abc import Iterable, Mapping

from wattworth.core.calendar.clock import Window, clock_text
from wattworth.core.calendar.timeline import StepMinutes
from wattworth.core.text import Note, Text, say

STEPS: tuple[StepMinutes, ...] = (60, 30, 15)


def edges_of_windows(windows: Mapping[str, Window]) -> dict[str, int]:
    """Each edge that is not on a whole hour, in minutes after midnight, by its dotted key."""
    ends = ((key, end) for key, each in windows.items() for end in (("from", each.start), ("to", each.end)))
    return {f"{key}.{name}": minutes for key, (name, minutes) in ends if minutes % 60}


def step_for(edges: Iterable[float]) -> StepMinutes:
    """The longest step on which all these minutes fall, or else the shortest, which errs least."""
    minutes = tuple(edges)
    return next((step for step in STEPS if not any(edge % step for edge in minutes)), STEPS[-1])


def step_notes(edges: Mapping[str, int], given: StepMinutes | None) -> tuple[Note, ...]:
    """Why the step is shorter than an hour, or a warning of an edge inside a step."""
    best = step_for(edges.values())
    step = given or best
    if inside := [key for key, minutes in edges.items() if minutes % step]:
        text = say(
            "{key} is {time}, which lies inside a step, since step_minutes is {step}. That step is billed at a "
            "mean price, so the bill can be far off.\n"
            "{fix}",
            key=inside[0],
            time=clock_text(edges[inside[0]]),
            step=step,
            fix=_fix(edges, best),
        )
        return (Note("warning", text),)
    if given or not edges:
        return ()
    key = next(key for key, minutes in edges.items() if minutes % (2 * step))
    text = say(
        "step_minutes is taken as {step}, since {key} is {time}.", step=step, key=key, time=clock_text(edges[key])
    )
    return (Note("guess", text),)


def _fix(edges: Mapping[str, int], best: StepMinutes) -> Text:
    if any(minutes % best for minutes in edges.values()):
        return say("No step fits every edge. Move them to quarters of an hour to see how much that matters.")
    return say("Write step_minutes: {step}, or leave it out.", step=best)
