"""The bills as a plan sees them: what a year costs, and what one more kWh would.

Arrays are by month, year and design. No month's margins depend on a later month's readings.
"""

from dataclasses import dataclass, fields, replace

import numpy as np

from wattworth.billing.bills import bills, netted, spend, yearly
from wattworth.billing.rates import Rates, Sale
from wattworth.core.arrays import ByDesign, Flags, Floats, by_month, in_sequence, joined
from wattworth.core.metering import Meter

_NUDGE = 1e-7
"""Of a month's energy. It is small enough to cross no tier's edge, and large enough to outweigh rounding."""
_SEED_KWH = 0.01
"""Gives a month without purchases a mean price."""
_SPARE_CREDIT_WORTH = 1e-3
"""Above zero, so that prices still decide between hours that cost the same in cash."""


@dataclass(frozen=True, eq=False)
class ExactBilling(ByDesign):
    """See `Billing`."""

    rates: Rates

    @property
    def counts_by_month(self) -> bool:
        """Whether netting, tiers or credit make a kWh's worth depend on the month's totals."""
        return bool(self.rates.tier_prices) or any(sale.is_netted or sale.is_credited for sale in self.rates.sales)

    def first_year(self) -> "ExactBilling":
        """That of a project that ends after it."""
        return ExactBilling(self.rates.first_year())

    def yearly_bills(self, meter: Meter) -> Floats:
        """Purchases less proceeds, by operating year and design."""
        return yearly(_monthly_bills(meter, self.rates))

    def margins(self, meter: Meter, stated: Meter) -> Meter:
        """By differences of each month's own bill. While credit is to spare, only the network charge costs money."""
        in_cash = replace(self.rates, sales=tuple(map(_settled_monthly, self.rates.sales)))
        meter = replace(meter, sold_kwh=meter.sold_kwh + _drawn_kwh(meter, self.rates))
        margins = _differences(meter, in_cash, stated)
        worth = np.where(_has_spare_credit(meter, self.rates, in_cash), _SPARE_CREDIT_WORTH, 1.0)
        energy = margins.mapped(lambda margin: margin * worth)
        return replace(energy, bought_kwh=energy.bought_kwh + self.rates.network * (1 - worth))


def _differences(meter: Meter, rates: Rates, stated: Meter) -> Meter:
    is_netted = np.zeros((meter.bought_kwh.shape[1], 1), dtype=bool)
    for sale in rates.sales:
        is_netted[sale.years] = sale.is_netted
    meter = replace(meter, bought_kwh=meter.bought_kwh + _SEED_KWH, bought_zoned_kwh=meter.bought_zoned_kwh + _SEED_KWH)
    before, nudge = _monthly_bills(meter, rates), _NUDGE * (meter.bought_kwh + meter.sold_kwh)

    def margin(reading: str) -> Floats:
        if not (differs := is_netted | (bool(rates.tier_prices) and reading.startswith("bought"))).any():
            return np.asarray(getattr(stated, reading))
        nudged = replace(meter, **{reading: getattr(meter, reading) + nudge})
        return np.where(differs, (_monthly_bills(nudged, rates) - before) / nudge, getattr(stated, reading))

    return Meter(*(margin(reading.name) for reading in fields(Meter)))


def _drawn_kwh(meter: Meter, rates: Rates) -> Floats:
    """What earlier months' surplus cancels, which counts as this month's. One that it covers is left in surplus."""
    billed = joined([netted(meter.during(sale.years), sale.regime, False)[0].bought_kwh for sale in rates.sales], 1)
    drawn = np.maximum(meter.bought_kwh - meter.sold_kwh - billed, 0.0)
    return np.where((drawn > 0) & (billed == 0), 2 * (drawn + _SEED_KWH), drawn)


def _has_spare_credit(meter: Meter, rates: Rates, in_cash: Rates) -> Flags:
    """The months that leave more credit than its life would use up, at the mean energy charge so far."""
    spare = np.zeros(np.broadcast_shapes(meter.bought_kwh.shape, (rates.count,)), dtype=bool)
    credited = [(sale.years, sale.regime) for sale in rates.sales if sale.regime and sale.is_credited]
    if not credited:
        return spare
    billed = bills(meter, in_cash)
    charges = billed.purchases - meter.bought_kwh * rates.network - rates.fixed_per_month
    for years, regime in credited:
        earned, due = (np.broadcast_to(amounts, spare.shape)[:, years] for amounts in (billed.proceeds, charges))
        if not earned.any():
            continue
        months = by_month(np.arange(1.0, earned.shape[1] * 12 + 1)[:, np.newaxis])
        life = np.minimum(regime.credit_months, (meter.bought_kwh.shape[1] - years.start) * 12 - months)
        usual = by_month(np.cumsum(in_sequence(due), axis=0)) / months
        spare[:, years] = spend(earned, due, regime.credit_months).unspent > life * np.maximum(usual, 0.0) + _SEED_KWH
    return spare


def _monthly_bills(meter: Meter, rates: Rates) -> Floats:
    billed = bills(meter, rates)
    return billed.purchases - billed.proceeds


def _settled_monthly(sale: Sale) -> Sale:
    if sale.regime is None:
        return sale
    netting = "monthly" if sale.regime.cancels_imports else sale.regime.netting
    return replace(sale, regime=sale.regime.model_copy(update={"netting": netting, "payout": "cash"}))
