"""A tariff as numbers in the project's currency. Arrays are by operating year and design."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

from wattworth.billing.metered_hours import registers_of
from wattworth.billing.settings import BuySettings, Priced, PriceLevel, Regime, TariffSettings, zone_factors
from wattworth.core.arrays import ByDesign, Floats, per_design, same, without_year_0
from wattworth.core.calendar.clock import Window
from wattworth.core.calendar.timeline import Signals, Timeline
from wattworth.core.errors import InputError, Problem
from wattworth.core.metering import EnergyPrice, Export, Prices
from wattworth.core.schedule import ZERO, Horizon, Schedule


@dataclass(frozen=True, eq=False)
class Sale(ByDesign):
    """A run of operating years, and the terms on which it exports. One without a regime has no price."""

    years: slice
    name: str = ""
    regime: Regime | None = None
    price: EnergyPrice | None = None
    tax_rate: Floats = same(0.0)

    @property
    def is_netted(self) -> bool:
        """Whether its exports cancel imports."""
        return bool(self.regime and self.regime.cancels_imports)

    @property
    def is_credited(self) -> bool:
        """Whether its proceeds stay on account."""
        return bool(self.regime and self.regime.payout == "credit")


@dataclass(frozen=True, eq=False)
class Rates(ByDesign):
    """All that a bill depends on besides the meter. The prices of purchases include VAT."""

    settings: BuySettings
    start_year: int
    buy: EnergyPrice
    tier_prices: tuple[Floats, ...]
    network: Floats
    fixed_per_month: Floats
    sales: tuple[Sale, ...]
    demand: tuple[Floats, ...] = ()
    borne_fraction: Floats | None = None
    """The share of the purchases that is left once their VAT has come back. None if it does not."""
    heats_with_fuel: bool = False
    """Whether the customer forgoes the tiers for electric heating."""

    def first_year(self) -> "Rates":
        """Those of a project that ends after it."""
        return replace(self, sales=(replace(self.sales[0], years=slice(0, 1)),)).mapped(lambda by_year: by_year[:1])

    def prices(self, timeline: Timeline, exporting: bool) -> Prices:
        """What dispatch may know of them."""
        exports = tuple(
            Export(sale.years, sale.price, sale.regime.netting == "none", sale.regime.cancels_imports, sale.tax_rate)
            for sale in self.sales
            if exporting and sale.regime and sale.price
        )
        zones = self.settings.zones
        by_zone = exporting and any(sale.regime.by_zone for sale in self.sales if sale.regime)
        charges = tuple(map(_hours_of, self.settings.demand_charges.values()))
        return Prices(
            self.buy.mapped(self.borne),
            self.borne(self.network),
            zone_factors(zones, timeline) if zones else None,
            exports,
            tuple(map(self.borne, self.demand)),
            registers_of(zones if by_zone else (), charges, timeline),
        )

    def borne(self, purchases: Floats) -> Floats:
        """What purchases cost the owner in the end. Their last axes are the operating year and the design."""
        return purchases if self.borne_fraction is None else purchases * self.borne_fraction

    def recovering_vat(self, horizon: Horizon) -> "Rates":
        """The same for an owner who gets it back."""
        return replace(self, borne_fraction=1 / _with_vat(self.settings, horizon))


def _hours_of(charge: Window) -> Window:
    """Without its price, which designs may differ in."""
    return Window.model_construct(None, **{name: getattr(charge, name) for name in Window.model_fields})


def _with_vat(buy: BuySettings, horizon: Horizon) -> Floats:
    return 1 + without_year_0(horizon.rows(buy.vat_rate))


def rates_of(
    tariff: TariffSettings, horizon: Horizon, timeline: Timeline, bought: Signals | None, sold: Mapping[str, Signals]
) -> Rates:
    """`bought` and `sold` are the files of hourly prices, as they were read. A plant that only sells pays nothing."""
    buy = tariff.buy or BuySettings(price_per_kwh=ZERO)
    price = _price(buy, "tariff.buy", bought, horizon, timeline)
    prices = {
        name: _price(regime, f"tariff.sell.{name}", sold.get(name), horizon, timeline)
        for name, regime in tariff.sell.items()
    }
    sales, first = [], 0
    for name, run in groupby(map(tariff.regime_in, horizon.calendar_years[1:].tolist())):
        years = slice(first, first := first + len(list(run)))
        if name is None:
            sales.append(Sale(years))
        else:
            regime = tariff.sell[name]
            sales.append(Sale(years, name, regime, prices[name], without_year_0(horizon.rows(regime.tax_rate))))
    with_vat = _with_vat(buy, horizon)

    def charged(amount: Schedule) -> Floats:
        return without_year_0(horizon.rows(amount)) * with_vat

    return Rates(
        buy,
        horizon.start_year,
        price.mapped(lambda before_vat: before_vat * with_vat),
        tuple(charged(tier.price_per_kwh) for tier in buy.tiers),
        charged(buy.network_price_per_kwh),
        charged(buy.fixed_per_month),
        tuple(sales),
        tuple(charged(charge.price_per_kw) for charge in buy.demand_charges.values()),
    )


def _price(block: Priced, key: str, read: Signals | None, horizon: Horizon, timeline: Timeline) -> EnergyPrice:
    if block.price_per_kwh is not None:
        return EnergyPrice(without_year_0(horizon.rows(block.price_per_kwh)))
    if table := block.price_table:
        source: PriceLevel = table
        shape, currency = np.array(table.per_kwh)[timeline.month - 1, timeline.hour], table.currency
    elif block.hourly_price and read:
        source, shape, currency = block.hourly_price, read.columns["price_per_kwh"], str(read.facts.get("currency", ""))
    else:
        raise LookupError("The prices stage has not read this file.")
    level = _growth(source, int(read.facts["last_year"]) if read and shape.ndim > 1 else None, horizon)
    if currency and currency != horizon.currency:
        if currency not in horizon.exchange_rates:
            raise InputError(missing_rate(currency, horizon.currency, block.price_key(key)))
        level = level * horizon.rows(horizon.exchange_rates[currency])
    return EnergyPrice(without_year_0(horizon.rows(source.markup_per_kwh)), without_year_0(level), shape)


def _growth(source: PriceLevel, last_year_read: int | None, horizon: Horizon) -> Floats:
    """Prices that are read year by year grow only after their last."""
    grown = horizon.rows(Schedule(1.0, source.growth_rate, source.scale, last_year_read or source.base_year))
    if last_year_read is None:
        return grown
    return np.where(horizon.calendar_years > last_year_read, grown, per_design(source.scale)[:, np.newaxis])


def missing_rate(currency: str, own_currency: str, key: str) -> Problem:
    """The fault of hourly prices in money that cannot be converted."""
    fix = f"Add exchange_rates: {{{currency}: RATE}}, in {own_currency} per {currency}."
    return Problem(f"is in {currency}, but exchange_rates has no {currency}.", fix, key)
