"""What is left to buy and to sell once exports have cancelled imports, and proceeds that are kept as credit."""

from dataclasses import dataclass
from functools import reduce
from itertools import chain, pairwise, repeat

import numpy as np

from wattworth.billing.settings import Regime
from wattworth.core.arrays import Floats
from wattworth.core.metering import Meter


def share(part: Floats, whole: Floats) -> Floats:
    """`part` over `whole`, of which it is a part: zero where there is no whole."""
    return part / np.where(whole > 0, whole, 1.0)


def netted(meter: Meter, regime: Regime | None, ends: bool) -> tuple[Meter, Floats]:
    """What is billed under a regime, and the kWh that are still carried forward after these years.

    A regime that `ends` with these years sells what it still carries.
    """
    if regime is None or regime.netting in ("hourly", "none"):
        return meter, np.zeros(1)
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


def spend(earned: Floats, charges: Floats, credit_months: int) -> Account:
    """Offset each month's charges with the oldest credit first. Both arrays are by month, year and design."""
    if not earned.any():
        return Account(np.zeros_like(earned), np.zeros(1), np.zeros(1))
    # Since the oldest goes first, two running totals hold the whole queue: all that came in, and all that is gone.
    came_in, due = _in_sequence(earned), _in_sequence(charges)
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
    return Account(used.reshape(-1, 12, used.shape[-1]).swapaxes(0, 1), expired, came_in[-1] - gone[-1])


def _in_sequence(amounts: Floats) -> Floats:
    """A row for each month of the project. A negative charge is a refund, which no credit offsets."""
    return np.maximum(amounts.swapaxes(0, 1), 0.0, order="C").reshape(-1, amounts.shape[-1])
