"""An installer's offer: one price for all that is bought, or its line items."""

from collections.abc import Iterator
from typing import Annotated, Literal, TypeAlias

from wattworth.core.errors import Problem
from wattworth.core.quantities import Number
from wattworth.core.schedule import Money
from wattworth.core.settings import InOrder, Role, Settings, setting
from wattworth.core.text import say

Offered: TypeAlias = Literal["pv", "wind", "inverter", "battery", "generator", "heating"]
EQUIPMENT_NAMES = {
    "pv": say("Solar panels"),
    "wind": say("Wind turbines"),
    "inverter": say("Inverter"),
    "battery": say("Battery"),
    "generator": say("Generator"),
    "heating": say("Heating"),
}


class OfferItem(Settings):
    """One line of an offer."""

    unit_price: Money = setting(say("unit price"), varies=True, role=Role.PURCHASE)
    """What one costs."""
    count: Annotated[float, Number(0, 1e7)] = setting(say("quantity"), 1, varies=True)
    """How many there are. It sets the price alone, and not the equipment's size."""
    label: str | None = setting(say("description"), None)
    """What the client reads. By default, the item's name."""
    equipment: Offered | None = setting(say("equipment"), None)
    """The equipment that it is a part of. Where that has no costs of its own, such items stand in for them."""


class OfferSettings(Settings):
    """The price of all new equipment together, which is the capex.

    The equipment's own costs then serve only for its upkeep, replacement and salvage.
    """

    sources = {"price": (), "items": ()}

    price: Money | None = setting(say("Price of the offer"), None, varies=True, role=Role.PURCHASE)
    """A turnkey price."""
    items: InOrder[OfferItem] | None = setting(say("Line item"), None)
    """Line items, under any names, in the order in which they are shown."""

    def problems(self) -> Iterator[Problem]:
        """It has a price."""
        if self.price is None and not self.items:
            yield Problem("has neither price nor items.", "Write price: 250000, or items: {NAME: {unit_price: 900}}.")
