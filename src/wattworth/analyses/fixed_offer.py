"""An offer is the price of certain sizes. These rules keep other sizes from being appraised at that price."""

from collections.abc import Iterator, Sequence

from wattworth.analyses.settings import Scenario
from wattworth.core.errors import Problem
from wattworth.core.settings import lookup
from wattworth.core.text import Text, say
from wattworth.scenario.assumptions import sizes_of
from wattworth.scenario.layers import Layer, Stack

_FIX = "Write offer: null and give the equipment its own costs, or compare whole offers with a sweep of parts."


def priced_sizes(scenario: Scenario) -> list[str]:
    """The keys of the sizes that its offer buys, if it has one."""
    return [size.key for size in sizes_of(scenario, set()) if not size.existing] if scenario.offer else []


def resizing_problem(key: str, place: str) -> Problem:
    """The fault of an analysis that varies one of those."""
    return Problem(f"varies {key}, but the price of the offer is fixed, so a larger size would be free.", _FIX, place)


def sweep_problems(scenario: Scenario, laid: Stack, base: Stack, axes: Sequence[str]) -> Iterator[Problem]:
    """A point may have other sizes only if it has its own price too."""
    if scenario.offer is None or any(axis.partition(".")[0] == "offer" for axis in axes):
        return
    later = [layer for layer in _after_offer(laid) if layer not in base.layers and not layer.is_override]
    for key in priced_sizes(scenario):
        if key in axes or (_states(laid.layer_of(key), key) and laid.layer_of(key) in later):
            yield base.locate(resizing_problem(key, f"sweep.{key}" if key in axes else "sweep"))


def inherited_price(scenario: Scenario, stack: Stack) -> Iterator[Text]:
    """The warning that a size was set over a file that had both the offer and its sizes."""
    sizes = priced_sizes(scenario)
    later = _after_offer(stack) if sizes else ()
    if any(_states(layer, key) for layer in stack.layers if layer not in later for key in sizes):
        for key in (key for key in sizes if lookup(scenario, key) and any(_states(layer, key) for layer in later)):
            yield say(
                "The price was offered for other equipment: {key} was set after it. The result holds only if the "
                "price stays the same.\nGive the offer again beside the new size.",
                key=key,
            )


def _after_offer(stack: Stack) -> tuple[Layer, ...]:
    return stack.layers[stack.layers.index(stack.layer_of("offer")) + 1 :]


def _states(layer: Layer, key: str) -> bool:
    return layer.depth_of(key) == key.count(".") + 1
