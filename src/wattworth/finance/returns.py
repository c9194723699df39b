"""IRR and payback of net cash flows, with a row for each design and the years 0 to T as columns."""

import numpy as np

from wattworth.core.arrays import Floats
from wattworth.core.noted import ExplainedValue
from wattworth.core.text import Text, say
from wattworth.finance.roots import zero_npv_rates

_RESIDUE = 1e-10
"""Amounts below this share of a ledger's largest flow are left by rounding, as when a loan cancels the capex."""

_NO_FLOWS = say("No money flows in or out.")


def irr(flows: Floats) -> ExplainedValue:
    """The one rate above -100% at which the NPV is zero. It is null where there is none, or more than one."""
    flows = np.atleast_2d(np.asarray(flows, dtype=np.float64))
    flows = _without_residue(flows, flows)
    roots = zero_npv_rates(flows)
    rates = np.full(len(flows), np.nan)
    rates[roots.rows] = roots.rates
    rates[np.bincount(roots.rows, minlength=len(flows)) > 1] = np.nan

    def note(design: int) -> Text | None:
        row = design % len(flows)
        return _irr_note(flows[row], np.sort(roots.rates[roots.rows == row]))

    return ExplainedValue(rates, note)


def payback(flows: Floats) -> ExplainedValue:
    """When the cumulative flow last rises through zero, linear within the year. It is null if it ends below zero.

    A ledger that gains without ever being below zero has paid back at once, in zero years.
    """
    flows = np.atleast_2d(np.asarray(flows, dtype=np.float64))
    cumulative = _without_residue(np.cumsum(flows, axis=1), flows)
    below, rows, last_year = cumulative < 0, np.arange(len(flows)), flows.shape[1] - 1
    last_below = last_year - np.argmax(below[:, ::-1], axis=1)
    years = np.where(below[:, -1] | ~cumulative.any(axis=1), np.nan, 0.0)
    crosses = last_below < last_year
    rows, year = rows[crosses], last_below[crosses]
    years[crosses] = year + _share_of_year(cumulative[rows, year], cumulative[rows, year + 1])
    return ExplainedValue(years, lambda design: _payback_note(cumulative[design % len(flows)]))


def _without_residue(amounts: Floats, flows: Floats) -> Floats:
    if not np.isfinite(largest := np.abs(flows).max(axis=1, keepdims=True)).all():
        raise ValueError("A ledger holds an amount that is not a finite number.")
    return np.where(np.abs(amounts) > _RESIDUE * largest, amounts, 0.0)


def _share_of_year(opening: Floats, closing: Floats) -> Floats:
    return opening / (opening - closing)


def _irr_note(flows: Floats, rates: Floats) -> Text | None:
    if not (moving := flows[flows != 0]).size:
        return _NO_FLOWS
    if len(rates) > 1:
        listed = ", ".join(f"{rate:.2%}" for rate in rates.round(8) + 0.0)
        return say("The NPV is zero at several rates: {rates}. Judge by the NPV.", rates=listed)
    if not len(rates):
        loses = moving[0] < 0
        return say("The NPV is below zero at every rate.") if loses else say("The NPV is above zero at every rate.")
    if (moving[0] < 0) == (moving[-1] < 0):
        return say("The NPV only touches zero at this rate. Judge by the NPV.")
    return say("Money comes in first and goes out later, so a lower rate is better.") if moving[0] > 0 else None


def _payback_note(cumulative: Floats) -> Text | None:
    if not cumulative.any():
        return _NO_FLOWS
    if not (below := cumulative < 0).any():
        return say("The cumulative cash flow is never below zero.")
    years = np.flatnonzero(below[:-1] & ~below[1:])
    crossings = years + _share_of_year(cumulative[years], cumulative[years + 1])
    if not below[-1]:
        once = len(crossings) == 1
        return None if once else say("It first pays back at {first:.2f} years, then falls behind.", first=crossings[0])
    if len(crossings):
        return say("It pays back at {first:.2f} years, but ends below zero.", first=crossings[0])
    return say("It does not pay back by year {years}.", years=len(cumulative) - 1)
