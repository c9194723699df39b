"""The models by name. Each is imported only when it is used, so an edit to one recomputes no other."""

from functools import cache
from importlib import import_module
from typing import Any

MODULES = {
    "green_tariff_pv": "wattworth.models.published.green_tariff_pv",
    "small_wind": "wattworth.models.published.small_wind",
    "off_grid_hybrid": "wattworth.models.published.off_grid_hybrid",
    "wind_farm": "wattworth.models.published.wind_farm",
    "cumulative_cost": "wattworth.models.published.cumulative_cost",
    "prosumer": "wattworth.models.prosumer",
}


@cache
def declared_by(kind: str) -> Any:
    """The `MODEL` of that kind's module. It has no type here, since settings need it and the contract needs them."""
    return import_module(MODULES[kind]).MODEL
