"""Monthly bills from meter readings: netting, prices and credit.

Arrays are by month, year and design, unless they say otherwise.
"""

from dataclasses import dataclass
from functools import reduce
from itertools import chain, pairwise, repeat

import numpy as np

from wattworth.billing.rates import Rates, Sale
from wattworth.billing.settings import Regime, Tier
from wattworth.core.arrays import ByDesign, Floats, by_month, in_sequence, joined, same
from wattworth.core.calendar.clock import month_flags
from wattworth.core.metering import READINGS, Meter


@dataclass(frozen=True, eq=False)
class Credit(ByDesign):
    """What each design earns and never gets."""

    expired: Floats = same(0.0)
    """Over all years."""
    left: Floats = same(0.0)
    """On account at the end."""
    left_kwh: Floats = same(0.0)
    """What yearly netting still carries at the end."""


@dataclass(frozen=True)
class Bills:
    """What the owner pays and gets."""

    purchases: Floats
    """Energy, network, demand and standing charges, with VAT."""
    proceeds: Floats
    """Money paid out and credit used, after tax."""
    credit: Credit
    energy_charge: Floats
    """The part of the purchases that credit can offset."""
    demand_charges: Floats
    sold_kwh: Floats
    """What netting leaves to be paid for."""
    gross_proceeds: Floats
    """What that earns before tax, whether in money or as credit."""


def yearly(monthly: Floats) -> Floats:
    """The sum of the months, in one order however many designs there are."""
    return np.asarray(reduce(np.add, monthly))


def bills(meter: Meter, rates: Rates | None) -> Bills:
    """Net each run of years under its regime, price what is left, and spend any credit. Off the grid there are none."""
    if rates is None:
        nothing = np.zeros_like(meter.bought_kwh[..., :1])
        return Bills(nothing, nothing, Credit(), nothing, nothing, nothing, nothing)
    charges, sold, gross, earnings, carried = [], [], [], [], np.zeros(1)
    for sale in rates.sales:
        ends = sale.regime is not None and sale.regime.until_year == rates.start_year + sale.years.stop - 1
        billed, carried = netted(meter.during(sale.years), sale.regime, ends)
        charges.append(_energy_charge(billed, rates, sale.years))
        sold.append(billed.sold_kwh)
        gross.append(_gross_proceeds(billed, sale))
        earnings.append(gross[-1] * (1 - sale.tax_rate[sale.years]) if sale.regime else gross[-1])
    energy = joined(charges, axis=1)
    # The credit of an owner who recovers VAT is without it, and so is the charge that it offsets.
    proceeds, expired, left = _paid_or_credited(earnings, open_to_credit := rates.borne(energy), rates)
    demand = sum(map(np.multiply, meter.peaks_kw, rates.demand), np.zeros((12, 1, 1)))
    purchases = energy + (meter.bought_kwh * rates.network + rates.fixed_per_month)
    if rates.demand:
        purchases = purchases + demand
    credit = Credit(expired, left, carried)
    return Bills(purchases, proceeds, credit, open_to_credit, demand, joined(sold, axis=1), joined(gross, axis=1))


def _paid_or_credited(earnings: list[Floats], energy_charge: Floats, rates: Rates) -> tuple[Floats, Floats, Floats]:
    """The proceeds of what each run of years earns, and the credit that expires and that is left."""

    def of_runs(chosen: list[int]) -> Floats:
        kept = [earned if run in chosen else np.zeros_like(earned[..., :1]) for run, earned in enumerate(earnings)]
        return joined(kept, axis=1)

    used = expired = left = np.zeros(1)
    paid_out = []
    for run, regime in enumerate(sale.regime for sale in rates.sales):
        if regime and regime.payout == "credit":
            account = spend(of_runs([run]), energy_charge - used, regime.credit_months)
            used, expired, left = used + account.used, expired + account.expired, left + account.left
        else:
            paid_out.append(run)
    return of_runs(paid_out) + used, expired, left


def _gross_proceeds(billed: Meter, sale: Sale) -> Floats:
    if sale.price is None:
        return np.zeros_like(billed.sold_kwh)
    # The meter has seen to hourly prices below zero. At a flat one, too, a surplus is given away.
    return np.maximum(sale.price.of(billed.sold_kwh, billed.sold_value, sale.years), 0.0)


def _energy_charge(billed: Meter, rates: Rates, years: slice) -> Floats:
    charge = rates.buy.of(billed.bought_zoned_kwh, billed.bought_value, years)
    if not rates.tier_prices:
        return charge
    in_tiers: Floats = np.zeros(1)
    tier_charge: Floats = np.zeros(1)
    limits = _tier_limits(rates.settings.tiers, rates.heats_with_fuel)
    for price, (low, high) in zip(rates.tier_prices, limits, strict=True):
        part = share(np.clip(billed.bought_kwh, low, high) - low, billed.bought_kwh)
        in_tiers, tier_charge = in_tiers + part, tier_charge + part * billed.bought_zoned_kwh * price[years]
    return charge * (1 - in_tiers) + tier_charge


def _tier_limits(tiers: tuple[Tier, ...], heats_with_fuel: bool) -> Floats:
    """Where each tier begins and ends in each month. In a month in which it does not hold, both are zero."""
    ends = np.array([tier.up_to_kwh * month_flags(tier.months) for tier in tiers])
    ends[[tier.electric_heating_only and heats_with_fuel for tier in tiers]] = 0
    begins = np.array([np.where(ends < end, ends, 0).max(axis=0) for end in ends])
    return np.stack([begins, ends], axis=1)[..., np.newaxis, np.newaxis]


def share(part: Floats, whole: Floats) -> Floats:
    """`part` over `whole`, of which it is a part: zero where there is no whole."""
    return part / np.where(whole > 0, whole, 1.0)


def netted(meter: Meter, regime: Regime | None, ends: bool) -> tuple[Meter, Floats]:
    """What is billed under a regime, and the kWh that are still carried forward after these years.

    A regime that `ends` with these years sells what it still carries.
    """
    if regime is None or not regime.cancels_imports:
        return meter, np.zeros(1)
    if regime.by_zone and meter.zones:
        zones, banks = zip(*(netted(zone, regime, ends) for zone in meter.zones), strict=True)
        sums = (reduce(np.add, (getattr(zone, name) for zone in zones)) for name in READINGS)
        return Meter(*sums, zones=zones), reduce(np.add, banks)
    net = meter.bought_kwh - meter.sold_kwh
    deficit, surplus = np.maximum(net, 0.0), np.maximum(-net, 0.0)
    value, carried = meter.sold_value * share(surplus, meter.sold_kwh), np.zeros(1)
    if regime.netting == "yearly":
        carried = _carry(deficit, surplus, value, regime, ends)
    kept = share(deficit, meter.bought_kwh)
    return Meter(deficit, meter.bought_zoned_kwh * kept, meter.bought_value * kept, surplus, value), carried


def _carry(deficit: Floats, surplus: Floats, value: Floats, regime: Regime, ends: bool) -> Floats:
    """Bank each surplus against later deficits. The arrays are changed to what is bought and sold in the end."""
    bank, bank_value = np.zeros((2, deficit.shape[-1]))
    years = deficit.shape[1]
    for year in range(years):
        for month in range(12):
            drawn = np.minimum(bank, deficit[month, year])
            deficit[month, year] -= drawn
            bank_value = bank_value * share(bank - drawn, bank) + value[month, year] * regime.credit_fraction
            bank = bank - drawn + surplus[month, year] * regime.credit_fraction
            surplus[month, year] = value[month, year] = 0.0
            if month + 1 == regime.settlement_month or (ends and (year, month) == (years - 1, 11)):
                surplus[month, year], value[month, year] = bank, bank_value
                bank, bank_value = np.zeros((2, len(bank)))
    return np.asarray(bank)


@dataclass(frozen=True)
class Account:
    """What became of the credit. Used, expired and left add up to what was earned."""

    used: Floats
    """By month, year and design."""
    expired: Floats
    """By design, over all years."""
    left: Floats
    """By design, after the last month."""
    unspent: Floats
    """Like `used`: what is on account after each month's charges, before any of it expires."""


def spend(earned: Floats, charges: Floats, credit_months: int) -> Account:
    """Offset each month's charges with the oldest credit first. Both arrays are by month, year and design."""
    if not earned.any():
        return Account(np.zeros_like(earned), np.zeros(1), np.zeros(1), np.zeros_like(earned))
    # A negative charge is a refund, which no credit offsets.
    came_in, due = (np.maximum(in_sequence(amounts), 0.0) for amounts in (earned, charges))
    # Since the oldest goes first, two running totals hold the whole queue: all that came in, and all that is gone.
    gone = np.zeros((len(due) + 1, max(came_in.shape[-1], due.shape[-1])))
    after_use = np.empty_like(gone[1:])
    for earlier, later in pairwise(came_in):
        later += earlier
    too_old = chain(repeat(0.0, credit_months), came_in)
    for before, charge, limit, oldest, spent, after in zip(
        gone, due, came_in, too_old, after_use, gone[1:], strict=False
    ):
        np.minimum(before + charge, limit, out=spent)
        np.maximum(spent, oldest, out=after)
    used, lapsed = after_use - gone[:-1], gone[1:] - after_use
    expired = reduce(np.add, lapsed[lapsed.any(axis=1)], np.zeros(1))
    return Account(by_month(used), expired, came_in[-1] - gone[-1], by_month(came_in - after_use))
