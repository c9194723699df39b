"""The bills as a plan sees them: what a year costs, and what one more kWh would.

Arrays are by month, year and design. No month's margins depend on a later month's readings.
"""

from dataclasses import dataclass, replace

import numpy as np

from wattworth.billing.bills import bills, netted, spend, yearly
from wattworth.billing.rates import Rates, Sale
from wattworth.core.arrays import ByDesign, Flags, Floats, by_month, in_sequence, joined
from wattworth.core.metering import READINGS, Meter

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
        """Purchases less proceeds and any VAT that comes back, by operating year and design."""
        return yearly(_monthly_bills(meter, self.rates))

    def margins(self, meter: Meter, stated: Meter) -> Meter:
        """By differences of each month's own bill. While credit is to spare, only the network charge costs money."""
        rates = self.rates
        in_cash = replace(rates, sales=tuple(map(_settled_monthly, rates.sales)))
        for part, drawn_kwh in enumerate(_drawn_kwh(meter, rates)):
            meter = meter.plus(part, sold_kwh=drawn_kwh)
        worth = np.where(_has_spare_credit(meter, rates, in_cash), _SPARE_CREDIT_WORTH, 1.0)
        unpaid = rates.borne(rates.network) * (1 - worth)
        parts = tuple(
            margins.mapped(lambda margin: margin * worth).plus(0, bought_kwh=unpaid)
            for margins in _differences(meter, in_cash, stated)
        )
        return replace(parts[0], zones=parts if meter.zones else ())


def _differences(meter: Meter, rates: Rates, stated: Meter) -> list[Meter]:
    """The margins of each of the meter's parts."""
    is_netted, parts = np.zeros((meter.bought_kwh.shape[1], 1), dtype=bool), range(len(meter.parts))
    for sale in rates.sales:
        is_netted[sale.years] = sale.is_netted
    for part in parts:
        meter = meter.plus(part, bought_kwh=_SEED_KWH, bought_zoned_kwh=_SEED_KWH)
    before, nudge = _monthly_bills(meter, rates), _NUDGE * (meter.bought_kwh + meter.sold_kwh)

    def margin(part: int, reading: str) -> Floats:
        if not (differs := is_netted | (bool(rates.tier_prices) and reading.startswith("bought"))).any():
            return np.asarray(getattr(stated, reading))
        nudged = meter.plus(part, **{reading: nudge})
        return np.where(differs, (_monthly_bills(nudged, rates) - before) / nudge, getattr(stated, reading))

    return [Meter(*(margin(part, reading) for reading in READINGS)) for part in parts]


def _drawn_kwh(meter: Meter, rates: Rates) -> list[Floats]:
    """For each of the meter's parts, what earlier months' surplus cancels, which counts as this month's."""
    runs = []
    for sale in rates.sales:
        read = meter.during(sale.years)
        billed = netted(read, sale.regime, False)[0]
        if sale.regime and sale.regime.by_zone:
            runs.append(list(map(_cancelled_kwh, read.parts, billed.parts)))
        else:
            runs.append([_cancelled_kwh(read, billed) / len(read.parts)] * len(read.parts))
    return [joined(of_part, 1) for of_part in zip(*runs, strict=True)]


def _cancelled_kwh(read: Meter, billed: Meter) -> Floats:
    """A month that is wholly covered is left in surplus."""
    drawn = np.maximum(read.bought_kwh - read.sold_kwh - billed.bought_kwh, 0.0)
    return np.where((drawn > 0) & (billed.bought_kwh == 0), 2 * (drawn + _SEED_KWH), drawn)


def _has_spare_credit(meter: Meter, rates: Rates, in_cash: Rates) -> Flags:
    """The months that leave more credit than its life would use up, at the mean energy charge so far."""
    spare = np.zeros(np.broadcast_shapes(meter.bought_kwh.shape, (rates.count,)), dtype=bool)
    credited = [(sale.years, sale.regime) for sale in rates.sales if sale.regime and sale.is_credited]
    if not credited:
        return spare
    billed = bills(meter, in_cash)
    by_month_and_year = billed.proceeds, billed.energy_charge
    for years, regime in credited:
        earned, due = (np.broadcast_to(amounts, spare.shape)[:, years] for amounts in by_month_and_year)
        if not earned.any():
            continue
        months = by_month(np.arange(1.0, earned.shape[1] * 12 + 1)[:, np.newaxis])
        life = np.minimum(regime.credit_months, (meter.bought_kwh.shape[1] - years.start) * 12 - months)
        usual = by_month(np.cumsum(in_sequence(due), axis=0)) / months
        spare[:, years] = spend(earned, due, regime.credit_months).unspent > life * np.maximum(usual, 0.0) + _SEED_KWH
    return spare


def _monthly_bills(meter: Meter, rates: Rates) -> Floats:
    billed = bills(meter, rates)
    return rates.borne(billed.purchases) - billed.proceeds


def _settled_monthly(sale: Sale) -> Sale:
    if sale.regime is None:
        return sale
    netting = "monthly" if sale.regime.cancels_imports else sale.regime.netting
    return replace(sale, regime=sale.regime.model_copy(update={"netting": netting, "payout": "cash"}))
