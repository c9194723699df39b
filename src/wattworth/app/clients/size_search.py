"""Find the best size: a sizing of panels and battery at typical costs, as a map of which any cell can be an offer."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import count
from typing import Annotated, Any

import pandas as pd

from wattworth.analyses import terms as analysis_terms
from wattworth.app.forms.fields import Scope, SelectField, Written, with_value
from wattworth.app.forms.number_fields import NumberField
from wattworth.app.forms.offer_form import BATTERY, FACES, INVERTER, MOST_DC_AC, switched
from wattworth.app.forms.pickers import FieldGroup, preset
from wattworth.core.catalogue import CAPEX
from wattworth.core.quantities import Number
from wattworth.core.settings import Settings, setting
from wattworth.core.text import say
from wattworth.models.prosumer.terms import SAVINGS_TODAY, WORST_HOURS

PV = "pv.dc_kw"
_MOST_STEPS = 10
_USUAL_INVERTERS_KW = tuple(size * 10**power for power in range(5) for size in (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8))


class SizeSearch(Settings):
    """What the search is told."""

    offer: str | None = setting(say("Start from"), None)
    """The scenario whose roof, inverter and costs it takes. By default, a new offer of panels and battery."""
    budget: Annotated[float, Number(0, 1e12, open_low=True)] | None = setting(say("Budget"), None, unit="currency")
    """The most that may be paid."""
    dark_hours: Annotated[float, Number(0, 8784)] | None = setting(say("Most hours without power"), None)
    """The most in any year."""
    pv_kw: Annotated[float, Number(0, 1e5)] = setting(say("Most panels that fit"), 20)
    """The end of that range."""
    battery_kwh: Annotated[float, Number(0, 1e5)] = setting(say("Largest battery"), 20)
    """The end of that range."""


@dataclass(frozen=True)
class SizeCell:
    """One size of panels and battery, with the inverter that suits it best."""

    pv_kw: float
    battery_kwh: float
    inverter_kw: float
    price: float
    gain: float
    dark_hours: float
    fits: bool


def search_form(search: Scope, titles: Mapping[str, str]) -> list[FieldGroup]:
    """Its one group."""
    start = SelectField(search, "offer", given={"": say("A typical system"), **titles})
    limits = [
        NumberField(search, "budget", is_large=True),
        NumberField(search, "dark_hours", hint=say("In any one year.")),
        NumberField(search, "pv_kw", hint=say("On the roof, and within the contracted power. Write 0 for a flat.")),
        NumberField(search, "battery_kwh"),
    ]
    return [FieldGroup("search", "", [start, *limits])]


def unpriced(offer: Written) -> Written:
    """With both panels and battery, and without its price and loan."""
    data = with_value(with_value(switched(offer, panels=True, battery=True), "offer", None), "model.loan", None)
    extends = [name for name in Scope("", data).extends if not (str(name).startswith(preset("")) and "-loan-" in name)]
    return with_value(data, "extends", extends)


def sizing_of(offer: Written, search: SizeSearch, existing_kw: float) -> Written:
    """The scenario that tries every size. The inverter is never smaller than the offer's, whose peaks it must carry."""
    data, least = unpriced(offer), Number(0, math.inf).parse(Scope("", offer).at(INVERTER) or 0)
    for key, share in _shares(data).items():
        data = with_value(with_value(data, f"{key}.dc_kw", None), f"{key}.share_fraction", share)
    smallest, largest = (
        max(least, (existing_kw + search.pv_kw / _MOST_STEPS) / MOST_DC_AC / 2),
        existing_kw + search.pv_kw,
    )
    vary = {
        PV: _steps(search.pv_kw),
        BATTERY: _steps(search.battery_kwh),
        INVERTER: [least, *(size for size in _USUAL_INVERTERS_KW if smallest < size <= largest and least)],
    }
    limits = {CAPEX.name: search.budget, WORST_HOURS.name: search.dark_hours}
    require = {name: {"max": limit} for name, limit in limits.items() if limit is not None}
    return with_value(data, PV, search.pv_kw) | {
        "sizing": {"vary": vary, "maximise": SAVINGS_TODAY.name, "require": require}
    }


def offer_of(offer: Written, cell: SizeCell) -> Written:
    """The offer that a cell stands for."""
    data = with_value(unpriced(offer), PV, None)
    for key, share in _shares(data).items():
        data = with_value(with_value(data, f"{key}.share_fraction", None), f"{key}.dc_kw", _tidy(share * cell.pv_kw))
    data = with_value(with_value(data, BATTERY, _tidy(cell.battery_kwh)), INVERTER, _tidy(cell.inverter_kw))
    return switched(data, panels=cell.pv_kw > 0, battery=cell.battery_kwh > 0)


def cells_of(designs: pd.DataFrame, existing_kw: float) -> dict[tuple[float, float], SizeCell]:
    """By the two sizes. A design that is not allowed, or cannot be wired, has none."""
    fits, gain = analysis_terms.FEASIBLE.name, SAVINGS_TODAY.name
    table = designs.reindex(columns=[PV, BATTERY, INVERTER, CAPEX.name, gain, WORST_HOURS.name, fits])
    is_wired = (table[PV] + existing_kw <= MOST_DC_AC * table[INVERTER]) | (table[INVERTER] == 0)
    table = table[is_wired & table[gain].notna() & (table[PV] + table[BATTERY] > 0)].fillna(0)
    best = table.sort_values([fits, gain]).drop_duplicates([PV, BATTERY], keep="last")
    return {row[:2]: SizeCell(*row) for row in best.itertuples(index=False, name=None)}


def best_of(cells: Mapping[tuple[float, float], SizeCell]) -> SizeCell | None:
    """The one that gains most within the limits."""
    return max((cell for cell in cells.values() if cell.fits), key=lambda cell: cell.gain, default=None)


def _shares(offer: Written) -> dict[str, float]:
    """The faces keep their proportions."""
    scope = Scope("", offer)
    keys = [f"{FACES}.{name}" for name in scope.names(FACES)]
    stated: list[Any] = [scope.at(f"{key}.dc_kw") or scope.at(f"{key}.share_fraction") or 0 for key in keys]
    sizes = [Number(0, math.inf).parse(str(each).removesuffix("%")) for each in stated]
    return {key: size / sum(sizes) if any(sizes) else 1 / len(keys) for key, size in zip(keys, sizes, strict=True)}


def _steps(most: float) -> list[float]:
    step = next(
        size for power in count(0) for digit in (0.5, 1, 2) if most <= _MOST_STEPS * (size := digit * 10**power)
    )
    return sorted({*(step * place for place in range(int(most / step) + 1)), most})


def _tidy(size: float) -> float:
    return int(size) if size % 1 == 0 else round(size, 6)
