"""The models by name. Each is imported only when it is used, so an edit to one recomputes no other."""

from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING, Any

from wattworth.core import catalogue as shared
from wattworth.core.catalogue import Term

if TYPE_CHECKING:
    from wattworth.models.contract import Model

MODULES = {
    "green_tariff_pv": "wattworth.models.published.green_tariff_pv",
    "small_wind": "wattworth.models.published.small_wind",
    "off_grid_hybrid": "wattworth.models.published.off_grid_hybrid",
    "wind_farm": "wattworth.models.published.wind_farm",
    "cumulative_cost": "wattworth.models.published.cumulative_cost",
    "prosumer": "wattworth.models.prosumer",
}


@cache
def model_named(kind: str) -> "Model[Any]":
    """The `MODEL` of that kind's module."""
    model: Model[Any] = import_module(MODULES[kind]).MODEL
    return model


def catalogue() -> tuple[Term, ...]:
    """Every metric, ledger item and column of a single appraisal."""
    terms = [term for term in vars(shared).values() if isinstance(term, Term)]
    for model in map(model_named, MODULES):
        terms += [*model.metrics, *model.items, *model.columns]
    return tuple(dict.fromkeys(terms))
