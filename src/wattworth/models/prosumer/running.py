"""A situation, dispatched and billed."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from wattworth.billing.bills import Bills, bills, yearly
from wattworth.billing.netting import Meter
from wattworth.billing.rates import Rates
from wattworth.core.arrays import Floats
from wattworth.dispatch.operation import Operation
from wattworth.models.prosumer.situations import Situation

NEGLIGIBLE_KWH = 1e-6


@dataclass(frozen=True)
class Running:
    """The first axis of each array has an entry for each design, or one that they share."""

    yearly: Mapping[str, Floats]
    """In years 0 to T: dispatch's totals, `bought_kwh`, `sold_kwh`, `purchases` and `proceeds`."""
    once: Mapping[str, Floats]
    """Dispatch's figures for the first year, and what became of credit over all years."""
    first_bills: Bills
    """The monthly bills of the first few designs."""

    def first_year(self, name: str) -> Floats:
        """A yearly quantity in year 1."""
        return self.yearly[name][:, 1]


def run(situation: Situation) -> Running:
    """Dispatch and bill every design, keeping only what is yearly."""
    # Loading numba takes half a second, which planning must not pay.
    from wattworth.dispatch.self_consumption.simulation import dispatch_in_batches

    rates, years = situation.rates, situation.conditions.years
    count = max(situation.designs.count, rates.count if rates else 1)
    by_year: dict[str, Floats] = {}
    once: dict[str, Floats] = {}
    first_bills: list[Bills] = []
    for chosen, operation in dispatch_in_batches(situation.conditions, situation.designs, count):
        billed = _billed(operation, rates.take(chosen) if rates else None)
        first_bills = first_bills or [billed]
        for name, values in _totals(operation, billed).items():
            if name not in by_year:
                by_year[name] = np.zeros((count, years + 1))
            by_year[name][chosen, 1:] = values.T
        credit = {name: values for name, values in vars(billed).items() if name.startswith("credit")}
        for name, values in {**operation.first_year, **credit}.items():
            once.setdefault(name, np.zeros(count))[chosen] = values
    return Running(by_year, once, first_bills[0])


def _billed(operation: Operation, rates: Rates | None) -> Bills:
    meter = Meter(**operation.metered)
    if rates is None:
        nothing = np.zeros_like(meter.bought_kwh[..., :1])
        return Bills(nothing, nothing, np.zeros(1), np.zeros(1), np.zeros(1))
    return bills(meter, rates)


def _totals(operation: Operation, billed: Bills) -> dict[str, Floats]:
    monthly = {name: operation.metered[name] for name in ("bought_kwh", "sold_kwh")}
    monthly |= {"purchases": billed.purchases, "proceeds": billed.proceeds}
    return {**operation.yearly, **{name: yearly(values) for name, values in monthly.items()}}
