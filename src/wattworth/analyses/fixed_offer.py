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
    """A point may have other sizes only from a part that prices them too."""
    for key in priced_sizes(scenario):
        own = (layer for layer in _after_price(scenario, laid, key) if layer not in base.layers)
        if key in axes or any(_states(layer, key) and not layer.is_override for layer in own):
            yield base.locate(resizing_problem(key, f"sweep.{key}" if key in axes else "sweep"))


def resized_keys(scenario: Scenario, stack: Stack) -> list[str]:
    """The sizes that were set over a file that had both the offer and its sizes, and without a new price."""
    sizes, resized = priced_sizes(scenario), []
    for key in (key for key in sizes if lookup(scenario, key)):
        later = _after_price(scenario, stack, key)
        had_sizes = any(_states(layer, size) for layer in stack.layers if layer not in later for size in sizes)
        resized += [key] * (had_sizes and any(_states(layer, key) for layer in later))
    return resized


def resizing_warning(key: str) -> Text:
    """For one of those."""
    return say(
        "The price was offered for other equipment: {key} was set after it. The result holds only if the "
        "price stays the same.\nGive the offer again beside the new size.",
        key=key,
    )


def _after_price(scenario: Scenario, stack: Stack, size: str) -> tuple[Layer, ...]:
    """The layers above the last that prices this size: by the items that name its equipment, if there are any."""
    items = scenario.offer.items or {} if scenario.offer else {}
    named = [f"offer.items.{name}" for name, item in items.items() if item.equipment == size.partition(".")[0]]
    pricing = (place for place, layer in enumerate(stack.layers) for key in named or ["offer"] if _states(layer, key))
    return stack.layers[max(pricing, default=-1) + 1 :]


def _states(layer: Layer, key: str) -> bool:
    return layer.depth_of(key) == key.count(".") + 1
