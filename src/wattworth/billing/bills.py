"""Monthly bills from meter readings. Arrays are by month, year and design, unless they say otherwise."""

from dataclasses import dataclass
from functools import reduce

import numpy as np

from wattworth.billing.netting import Meter, netted, share, spend
from wattworth.billing.rates import BUY, Rates, joined
from wattworth.billing.settings import Tier
from wattworth.core.arrays import Floats
from wattworth.core.calendar.clock import month_flags


@dataclass(frozen=True)
class Bills:
    """What the owner pays and gets."""

    purchases: Floats
    """Energy, network and standing charges."""
    proceeds: Floats
    """Money paid out and credit used, after tax."""
    credit_expired: Floats
    """By design, over all years."""
    credit_left: Floats
    """By design, at the end."""
    credit_left_kwh: Floats
    """By design: the kWh that yearly netting still carries at the end."""


def yearly(monthly: Floats) -> Floats:
    """The sum of the months, in one order however many designs there are."""
    return np.asarray(reduce(np.add, monthly))


def bills(meter: Meter, rates: Rates) -> Bills:
    """Net each run of years under its regime, price what is left, and spend any credit."""
    charges, earnings, carried = [], [], np.zeros(1)
    for key, regime, years in rates.regimes:
        ends = regime is not None and regime.until_year == rates.horizon.start_year + years.stop - 1
        billed, carried = netted(meter.during(years), regime, ends)
        charges.append(_energy_charge(billed, rates, years))
        earnings.append(_earnings(billed, rates, key, years) if regime else np.zeros_like(billed.sold_kwh))
    energy = joined(charges, axis=1)
    proceeds, expired, left = _paid_or_credited(earnings, energy, rates)
    network = meter.bought_kwh * rates.yearly[f"{BUY}.network_price_per_kwh"] + rates.yearly[f"{BUY}.fixed_per_month"]
    return Bills(energy + network, proceeds, expired, left, carried)


def _paid_or_credited(earnings: list[Floats], energy_charge: Floats, rates: Rates) -> tuple[Floats, Floats, Floats]:
    """The proceeds of what each run of years earns, and the credit that expires and that is left."""

    def of_runs(chosen: list[int]) -> Floats:
        kept = [earned if run in chosen else np.zeros_like(earned[..., :1]) for run, earned in enumerate(earnings)]
        return joined(kept, axis=1)

    used = expired = left = np.zeros(1)
    paid_out = []
    for run, (_, regime, _) in enumerate(rates.regimes):
        if regime and regime.payout == "credit":
            account = spend(of_runs([run]), energy_charge - used, regime.credit_months)
            used, expired, left = used + account.used, expired + account.expired, left + account.left
        else:
            paid_out.append(run)
    return of_runs(paid_out) + used, expired, left


def _priced(kwh: Floats, value: Floats, rates: Rates, key: str, years: slice) -> Floats:
    flat = kwh * rates.yearly[f"{key}.flat"][years]
    return flat + value * rates.yearly[f"{key}.level"][years] if key in rates.shapes else flat


def _earnings(billed: Meter, rates: Rates, key: str, years: slice) -> Floats:
    kept = 1 - rates.yearly[f"{key}.tax_rate"][years]
    return _priced(billed.sold_kwh, billed.sold_value, rates, key, years) * kept


def _energy_charge(billed: Meter, rates: Rates, years: slice) -> Floats:
    charge = _priced(billed.bought_zoned_kwh, billed.bought_value, rates, BUY, years)
    if not (rates.tariff.buy and rates.tariff.buy.tiers):
        return charge
    in_tiers: Floats = np.zeros(1)
    tier_charge: Floats = np.zeros(1)
    for index, (low, high) in enumerate(_tier_limits(rates.tariff.buy.tiers, rates.heats_with_fuel)):
        part = share(np.clip(billed.bought_kwh, low, high) - low, billed.bought_kwh)
        price = rates.yearly[f"{BUY}.tiers.{index}.price_per_kwh"][years]
        in_tiers, tier_charge = in_tiers + part, tier_charge + part * billed.bought_zoned_kwh * price
    return charge * (1 - in_tiers) + tier_charge


def _tier_limits(tiers: tuple[Tier, ...], heats_with_fuel: bool) -> Floats:
    """Where each tier begins and ends in each month. In a month in which it does not hold, both are zero."""
    ends = np.array([tier.up_to_kwh * month_flags(tier.months) for tier in tiers])
    ends[[tier.electric_heating_only and heats_with_fuel for tier in tiers]] = 0
    begins = np.array([np.where(ends < end, ends, 0).max(axis=0) for end in ends])
    return np.stack([begins, ends], axis=1)[..., np.newaxis, np.newaxis]
