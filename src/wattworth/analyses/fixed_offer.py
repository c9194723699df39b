"""An offer is the price of certain sizes. These rules keep other sizes from being appraised at that price."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from wattworth.analyses.settings import Scenario
from wattworth.core.errors import Problem
from wattworth.core.settings import Role
from wattworth.core.text import Text, say
from wattworth.equipment.offer import EQUIPMENT_NAMES
from wattworth.scenario.assumptions import sizes_of
from wattworth.scenario.labels import unit_by_name
from wattworth.scenario.layers import Layer, Stack
from wattworth.scenario.structure import declared, written_at
from wattworth.scenario.values import number_if_any

_FIX = "Write offer: null and give the equipment its own costs, or compare whole offers with a sweep of parts."


def priced_sizes(scenario: Scenario) -> list[str]:
    """The keys of the sizes that its offer buys, if it has one."""
    return [size.key for size in sizes_of(scenario, set()) if not size.existing] if scenario.offer else []


def resizing_problem(key: str, place: str) -> Problem:
    """The fault of an analysis that varies one of those."""
    return Problem(f"varies {key}, but the price of the offer is fixed, so a larger size would be free.", _FIX, place)


def sweep_problems(scenario: Scenario, laid: Stack, base: Stack, axes: Sequence[str]) -> Iterator[Problem]:
    """A point may have other sizes only from a part that prices them too. `base` is the scenario without its axes."""
    if keys := [key for key in priced_sizes(scenario) if key in axes]:
        yield base.locate(resizing_problem(keys[0], f"sweep.{keys[0]}"))
    elif scenario.offer:
        own = Stack(laid.root)
        for layer in (layer for layer in laid.layers if not layer.is_override):
            own = own.with_layer(layer)
        for name in (name for name in resized(own, len(base.layers)) if name not in resized(base)):
            yield base.locate(resizing_problem(f"the size of {name}", "sweep"))


def resized(stack: Stack, first_point_layer: int | None = None) -> list[str]:
    """The equipment whose size is not the one for which it was last priced.

    A price that comes before any size is for the first sizes that follow it, unless those are a sweep's.
    """
    if "offer" not in stack.written or _states(stack.layers[-1], "offer.price"):
        return []
    laid, priced, itemised = Stack(stack.root), dict[str, Any](), set[str]()
    for place, layer in enumerate(stack.layers):
        sizes = _bought((laid := laid.with_layer(layer)).written)
        is_first = not any(priced.values()) and (first_point_layer is None or place < first_point_layer)
        for name in EQUIPMENT_NAMES:
            keys = _item_keys(laid.written, name)
            itemised |= {name} if keys else set()
            if is_first or any(_states(layer, key) for key in ("offer.price", *(keys or _item_keys(laid.written)))):
                priced[name] = sizes.get(name)
    has_items = bool(written_at(stack.written, "offer.items"))
    dropped = {name for name in itemised if has_items and not _item_keys(stack.written, name)}
    return [name for name in EQUIPMENT_NAMES if sizes.get(name) != priced.get(name) or name in dropped & set(sizes)]


def resizing_warning(name: str) -> Text:
    """For one of those."""
    return say(
        "{equipment}: the price was offered for another size, or without this. The result holds only if the price "
        "stays the same.\nGive the offer again beside the new size.",
        equipment=EQUIPMENT_NAMES[name],
    )


def _item_keys(written: Mapping[str, Any], equipment: str | None = None) -> list[str]:
    """Those that set the amounts of the items that name this equipment, or of all."""
    items = written_at(written, "offer.items")
    items = items if isinstance(items, Mapping) else {}
    names = (name for name in items if equipment in (None, written_at(items[name], "equipment")))
    return [f"offer.items.{name}.{key}" for name in names for key in ("unit_price", "count")]


def _bought(written: Mapping[str, Any]) -> dict[str, tuple[float, list[Any]]]:
    """For each kind of new equipment, the sum of its sizes, and any that are names. A layer need not be valid alone."""
    blocks = {name: "heating.source" if name == "heating" else name for name in EQUIPMENT_NAMES}
    found = {name: list(_stated_sizes(written_at(written, key), key, False)) for name, key in blocks.items()}
    totals = {name: sum(each for each in own if isinstance(each, float)) for name, own in found.items()}
    named = {name: [each for each in own if isinstance(each, str)] for name, own in found.items()}
    return {name: (round(totals[name], 6), named[name]) for name in found if totals[name] or named[name]}


def _stated_sizes(block: Any, key: str, is_existing: bool) -> Iterator[Any]:
    if isinstance(block, Mapping):
        for name, value in block.items():
            yield from _stated_sizes(value, f"{key}.{name}", block.get("existing", is_existing))
    elif not is_existing and Role.SIZE in declared(None, key).role and unit_by_name(key) != "fraction":
        yield number_if_any(block)


def _states(layer: Layer, key: str) -> bool:
    return layer.depth_of(key) == key.count(".") + 1
