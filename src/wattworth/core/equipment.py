"""What any piece of equipment costs. Physical stages never see these keys."""

from collections.abc import Iterable
from typing import Annotated, Any, TypeAlias

from wattworth.core.quantities import Number, Years
from wattworth.core.schedule import ZERO, Money, Rate
from wattworth.core.settings import Omission, Role, Settings, setting
from wattworth.core.text import Text, say

PURCHASE_PRICE = Omission(say("the purchase price"), "new")
UPKEEP_COST = Omission(say("upkeep"))
RENEWAL = Omission(say("replacement"))
AGEING_LOSS = Omission(say("ageing"))
Endurance: TypeAlias = Annotated[float, Number(50, 1e6)]


def purchase_price(label: Text, varies: bool = True) -> Any:
    """Declare a part of what equipment costs to buy."""
    return setting(label, ZERO, varies=varies, role=Role.PURCHASE, omitted=PURCHASE_PRICE)


class Equipment(Settings):
    """The costs that do not depend on the kind of equipment. Each kind adds its cost per kW or kWh."""

    capex_fixed: Money = purchase_price(say("fixed cost"))
    """The part of the purchase cost that does not grow with size."""
    opex_rate: Rate = setting(say("upkeep"), ZERO, varies=True, role=Role.UPKEEP, omitted=UPKEEP_COST)
    """Yearly operating cost, as a share of this equipment's capex."""
    opex_fixed: Money = setting(say("fixed upkeep"), ZERO, varies=True, role=Role.UPKEEP, omitted=UPKEEP_COST)
    """Yearly operating cost that does not grow with size, on top of the other two."""
    opex_per_kw: Money = setting(say("upkeep per kW"), ZERO, varies=True, role=Role.UPKEEP, omitted=UPKEEP_COST)
    """Yearly operating cost of each kW, likewise. For a battery that is its power."""
    depreciation_years: Years | None = setting(say("depreciation period"), None, varies=True, role=Role.TAX)
    """Its own, in place of `model.tax.depreciation_years`."""
    life_years: Years | None = setting(say("life"), None, varies=True, role=Role.LIFE, omitted=RENEWAL)
    """Years until it is bought again. It lasts the whole project, if left out."""
    existing: bool = setting(say("already installed"), False, role=Role.EXISTING)
    """It is already installed, so nobody buys it, and the baseline runs and replaces it too."""


def cost_keys(block: str) -> tuple[str, ...]:
    """The dotted keys of a generator's costs, for a model that prices equipment in its own way."""
    return tuple(f"{block}.{name}" for name in (*Equipment.model_fields, "capex_per_kw"))


def free_renewal(block: str, lives: Iterable[str]) -> Text:
    """The warning that equipment has a life, under these keys of its block, and no price."""
    return say(
        "By {keys}, the equipment is bought again, but it has no price, so its replacements are free.\n"
        "Give it its own price, and take that out of any lump sum.",
        keys=" / ".join(f"{block}.{life}" for life in lives),
    )
