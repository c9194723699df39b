"""The bills as a plan sees them: what a year costs, and what one more kWh would."""

from dataclasses import dataclass, fields, replace

import numpy as np

from wattworth.billing.bills import bills, yearly
from wattworth.billing.rates import Rates, Sale
from wattworth.core.arrays import ByDesign, Floats
from wattworth.core.metering import Meter

_NUDGE = 1e-7
"""Of a month's energy. It is small enough to cross no tier's edge, and large enough to outweigh rounding."""
_SEED_KWH = 0.01
"""Gives a month without purchases a mean price."""


@dataclass(frozen=True, eq=False)
class ExactBilling(ByDesign):
    """See `Billing`."""

    rates: Rates

    @property
    def counts_by_month(self) -> bool:
        """Whether netting or tiers make a kWh's price depend on the month's totals."""
        return bool(self.rates.tier_prices) or any(map(_is_netted, self.rates.sales))

    def first_year(self) -> "ExactBilling":
        """That of a project that ends after it."""
        return ExactBilling(self.rates.first_year())

    def yearly_bills(self, meter: Meter) -> Floats:
        """Purchases less proceeds, by operating year and design."""
        return yearly(_monthly_bills(meter, self.rates))

    def margins(self, meter: Meter, stated: Meter) -> Meter:
        """By differences of each month's own bill. Credit counts as cash, and a surplus as sold in its month."""
        if not self.counts_by_month:
            return stated
        rates = replace(self.rates, sales=tuple(map(_settled_monthly, self.rates.sales)))
        is_netted = np.zeros((meter.bought_kwh.shape[1], 1), dtype=bool)
        for sale in rates.sales:
            is_netted[sale.years] = _is_netted(sale)
        meter = replace(
            meter, bought_kwh=meter.bought_kwh + _SEED_KWH, bought_zoned_kwh=meter.bought_zoned_kwh + _SEED_KWH
        )
        before, nudge = _monthly_bills(meter, rates), _NUDGE * (meter.bought_kwh + meter.sold_kwh)

        def margin(reading: str) -> Floats:
            nudged = replace(meter, **{reading: getattr(meter, reading) + nudge})
            differs = is_netted | (bool(rates.tier_prices) and reading.startswith("bought"))
            return np.where(differs, (_monthly_bills(nudged, rates) - before) / nudge, getattr(stated, reading))

        return Meter(*(margin(reading.name) for reading in fields(Meter)))


def _monthly_bills(meter: Meter, rates: Rates) -> Floats:
    billed = bills(meter, rates)
    return billed.purchases - billed.proceeds


def _is_netted(sale: Sale) -> bool:
    return bool(sale.regime and sale.regime.cancels_imports)


def _settled_monthly(sale: Sale) -> Sale:
    if sale.regime is None:
        return sale
    netting = "monthly" if sale.regime.cancels_imports else sale.regime.netting
    return replace(sale, regime=sale.regime.model_copy(update={"netting": netting, "payout": "cash"}))
