"""What the project buys, runs and replaces, at the equipment's own costs or at the price of an offer.

Amounts are by design and year 0 to T.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from wattworth.core.equipment import free_renewal
from wattworth.core.result import LineItem
from wattworth.core.schedule import ZERO
from wattworth.core.settings import Role
from wattworth.core.text import Text, say
from wattworth.dispatch.interface import YearlyTotals
from wattworth.equipment.assets import Asset, heat_source_asset
from wattworth.equipment.offer import EQUIPMENT_NAMES
from wattworth.equipment.renewables import renewable_asset
from wattworth.finance.asset_costs import Costs, costs_of, inflation_factors
from wattworth.finance.offer_price import OfferPrice
from wattworth.load.heating_settings import HeatSource
from wattworth.models.case import Case
from wattworth.models.prosumer.settings import ProsumerSettings, new_equipment

_LEAST_SHARE = 0.25
_TOO_CHEAP = say("The price is under a quarter of what this equipment costs otherwise. Check it, and its currency.")


@dataclass(frozen=True)
class Assets:
    """The costs of each piece of equipment, kept apart."""

    supply: Mapping[str, Costs]
    """The electrical equipment that the project buys, by its block's name."""
    kept: Mapping[str, Costs]
    """That which is there already, likewise: its costs with the project, less those without."""
    heater: Costs
    """The project's source of heat."""
    heater_avoided: Costs
    """The baseline's."""
    offer: OfferPrice | None
    warnings: tuple[Text, ...]
    """Of costs that are not counted for want of a price."""

    @cached_property
    def all_supply(self) -> Costs:
        """The new electrical equipment together."""
        return sum(self.supply.values(), Costs.none(self.heater.purchase.shape[-1] - 1))

    @cached_property
    def bought(self) -> Costs:
        """All of the project's side together."""
        return sum(self.kept.values(), self.all_supply + self.heater)

    @property
    def by_name(self) -> dict[str, Costs]:
        """The new electrical equipment and the source of heat, by the names that an offer's items use."""
        return {**self.supply, "heating": self.heater}

    def line_items(self) -> Iterator[LineItem]:
        """What makes up the capex of a single design."""
        if self.offer is None:
            prices = {name: costs.purchase[0, 0] for name, costs in self.by_name.items()}
            yield from (LineItem(EQUIPMENT_NAMES[name], 1, float(price)) for name, price in prices.items() if price)
        elif items := self.offer.offer.items:
            for name, item in items.items():
                yield LineItem(item.label or name, item.count, float(self.offer.lines[name][0, 0]))
        else:
            yield LineItem(say("The whole system, at a turnkey price"), 1, float(self.offer.total[0]))


def assets_of(settings: ProsumerSettings, case: Case, use: YearlyTotals, before: YearlyTotals) -> Assets:
    """Given the use of the equipment with the project and without it."""
    inflation = inflation_factors(case.horizon.rows(settings.inflation_rate))
    offer = OfferPrice(case.project.offer, case.horizon, inflation) if case.project.offer else None
    nothing, warnings = Costs.none(case.horizon.years), []
    costed = partial(costs_of, horizon=case.horizon, inflation=inflation, with_salvage=settings.salvage)

    def booked(key: str, asset: Asset, costs: Costs) -> Costs:
        if costs.renews_for_nothing:
            warnings.append(free_renewal(key, asset.settings.changed(*asset.settings.keys_with(Role.LIFE))))
        return costs

    def new(key: str, asset: Asset) -> Costs:
        if offer is None:
            return booked(key, asset, costed(asset))
        costs = costed(asset, stand_in=offer.of(name := key.partition(".")[0]))
        warnings.extend(_unpriced(name, asset, costs))
        return costs

    def of_one_side(key: str, source: HeatSource) -> Costs:
        """An existing one is paid for, but only this side goes on servicing and replacing it."""
        costs = booked(key, asset := heat_source_asset(source), costed(asset))
        return replace(costs, purchase=nothing.purchase) if source.existing else costs

    bought = {name: new(name, asset) for name, asset in _new_supply(case, use)}
    kept = {
        name: booked(name, asset, costed(asset) - costed(unworn))
        for name, asset, unworn in _worn_equipment(case, use, before)
    }
    heating, own, old = case.project.heating, nothing, nothing
    if heating and heating.source and heating.replaces:
        old = of_one_side("heating.replaces", heating.replaces)
        if heating.source.existing:
            own = of_one_side("heating.source", heating.source)
        else:
            bought["heating"] = new("heating.source", heat_source_asset(heating.source))
    elif heating and heating.source and not heating.source.existing and not offer:
        own = old = costed(heat_source_asset(heating.source))
    if offer:
        own_costs = sum(costs.purchase[:, 0] for costs in bought.values())
        warnings += [_TOO_CHEAP] * bool((offer.total < _LEAST_SHARE * own_costs).any())
        bought |= offer.shared_among({name: bought[name] for name in new_equipment(case.project)})
    own = bought.pop("heating", own)
    return Assets(bought, kept, own, old, offer, tuple(warnings))


def _unpriced(name: str, asset: Asset, costs: Costs) -> Iterator[Text]:
    has_no_price = ((costs.purchase[:, 0] == 0) & (asset.size > 0)).any()
    own = asset.settings
    if has_no_price and (costs.renews_for_nothing or own.opex_rate != ZERO or own.depreciation_years):
        yield say(
            "{equipment}: the offer gives no price for this alone, so what follows from its price is not counted, "
            "such as its replacement and upkeep. That makes the result look better.\n"
            "Give {key} its own costs, or list offer.items and mark its line with equipment: {key}.",
            equipment=EQUIPMENT_NAMES[name],
            key=name,
        )


def _new_supply(case: Case, use: YearlyTotals) -> Iterator[tuple[str, Asset]]:
    project = case.project
    if project.pv:
        new_kw = sum((face.size_kw for face in project.pv.faces().values() if not face.existing), np.zeros(1))
        yield "pv", renewable_asset(project.pv, new_kw)
    if project.wind and not project.wind.existing:
        yield "wind", renewable_asset(project.wind, case.wind_kw())
    if project.inverter and not project.inverter.existing:
        yield "inverter", project.inverter.asset()
    if project.battery and not project.battery.existing:
        yield "battery", project.battery.asset(use.cycles)
    if project.generator and not project.generator.existing:
        yield "generator", project.generator.asset(use.running_hours)


def _worn_equipment(case: Case, use: YearlyTotals, before: YearlyTotals) -> Iterator[tuple[str, Asset, Asset]]:
    """Existing equipment that wears with use, on each side. Any other costs both sides the same."""
    battery, generator = case.project.battery, case.project.generator
    if battery and battery.existing:
        yield "battery", battery.asset(use.cycles), battery.asset(before.cycles)
    if generator and generator.existing:
        yield "generator", generator.asset(use.running_hours), generator.asset(before.running_hours)
