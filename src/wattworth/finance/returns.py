"""IRR and payback of net cash flows, with a row for each design and the years 0 to T as columns."""

from dataclasses import dataclass
from math import comb

import numpy as np

from wattworth.core.arrays import Flags, Floats, Ints
from wattworth.core.noted import ExplainedValue
from wattworth.core.text import Text, listed, say

_RESIDUE = 1e-10
"""Amounts below this share of a ledger's largest flow are left by rounding, as when a loan cancels the capex."""

_NO_FLOWS = say("No money flows in or out.")

_ROUNDING = 4e-13
"""A bound on the error of any coefficient below, as a share of the sum of the ledger's absolute flows."""
_MAX_HALVINGS = 12
_MAX_STEPS = 200
_BLOCK = 1024
"""Ledgers at a time, so that their coefficients stay in the processor's cache."""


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
        each = [Text("{rate:.2%}", (("rate", rate),)) for rate in (rates.round(8) + 0.0).tolist()]
        return say("The NPV is zero at several rates: {rates}. Judge by the NPV.", rates=listed(each))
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


@dataclass(frozen=True)
class Roots:
    """One entry for each root: the row of its ledger, and the rate."""

    rows: Ints
    rates: Floats


@dataclass(frozen=True)
class _Brackets:
    """Intervals that each hold one root of the polynomial in the given row."""

    rows: Ints
    low: Floats
    high: Floats
    rising: Flags


def zero_npv_rates(flows: Floats) -> Roots:
    """The roots of each row of `flows`, whose columns are the years 0 to T."""
    starts = range(0, len(flows), _BLOCK)
    blocks = [_block_roots(flows[start : start + _BLOCK]) for start in starts]
    return _joined([Roots(block.rows + start, block.rates) for start, block in zip(starts, blocks, strict=True)])


def _block_roots(flows: Floats) -> Roots:
    count = len(flows)
    polynomials = _without_leading_zeros(np.concatenate([flows, flows[:, ::-1]]))
    changes = _sign_changes(polynomials[:count])
    found = [_solved(polynomials, _single_bracket(polynomials, np.flatnonzero(changes == 1)))]
    if (several := np.flatnonzero(changes > 1)).size:
        brackets, doubtful = _isolate(polynomials, np.concatenate([several, several + count]))
        roots = _solved(polynomials, brackets)
        doubtful = np.unique(doubtful % count)
        sure = ~np.isin(roots.rows, doubtful)
        found += [Roots(roots.rows[sure], roots.rates[sure]), *(_by_eigenvalues(flows, row) for row in doubtful)]
    return _joined(found)


def _joined(parts: list[Roots]) -> Roots:
    return Roots(np.concatenate([part.rows for part in parts]), np.concatenate([part.rates for part in parts]))


def _without_leading_zeros(polynomials: Floats) -> Floats:
    """Divide each by the power of x that it starts with, which moves no root but x = 0."""
    if polynomials[:, 0].all():
        return polynomials
    width = polynomials.shape[1]
    order = (np.arange(width) + np.argmax(polynomials != 0, axis=1)[:, np.newaxis]) % width
    return np.take_along_axis(polynomials, order, axis=1)


def _sign_changes(polynomials: Floats) -> Ints:
    signs = np.sign(polynomials)
    if not signs.all():
        last_nonzero = np.maximum.accumulate(np.arange(signs.shape[1]) * (signs != 0), axis=1)
        signs = np.take_along_axis(signs, last_nonzero, axis=1)
    return np.asarray((signs[:, 1:] != signs[:, :-1]).sum(axis=1))


def _single_bracket(polynomials: Floats, rows: Ints) -> _Brackets:
    """With one sign change there is one root, and the plain sum of the flows tells on which side of 0% it lies."""
    negative_rate = np.cumsum(polynomials[rows], axis=1)[:, -1] * polynomials[rows, 0] > 0
    rows = rows + negative_rate * (len(polynomials) // 2)
    return _Brackets(rows, np.zeros(len(rows)), np.ones(len(rows)), polynomials[rows, 0] < 0)


def _isolate(polynomials: Floats, rows: Ints) -> tuple[_Brackets, Ints]:
    """A bracket for each root in (0, 1), and the rows for which halving did not settle the count."""
    error = _ROUNDING * np.cumsum(np.abs(polynomials), axis=1)[:, -1]
    coefficients, low = _bernstein(polynomials[rows]), np.zeros(len(rows))
    found, doubtful = [], []
    for halvings in range(_MAX_HALVINGS + 1):
        width, negative, faint = 0.5**halvings, coefficients < 0, np.abs(coefficients) <= error[rows]
        changes = np.where(faint.any(axis=0), 2, (negative[1:] != negative[:-1]).sum(axis=0))
        single = changes == 1
        found.append((rows[single], low[single], low[single] + width, negative[0, single]))
        # An interval's first and last coefficients are the values at its ends, which halving cannot make clearer.
        hopeless = faint[0] | faint[-1] | (halvings == _MAX_HALVINGS)
        doubtful.append(rows[(changes > 1) & hopeless])
        if not (split := (changes > 1) & ~hopeless).any():
            break
        coefficients = _halves(coefficients[:, split])
        rows, low = np.tile(rows[split], 2), np.concatenate([low[split], low[split] + width / 2])
    return _Brackets(*map(np.concatenate, zip(*found, strict=True))), np.concatenate(doubtful)


def _bernstein(polynomials: Floats) -> Floats:
    """The coefficients, a column for each polynomial, whose sign changes bound the roots in (0, 1)."""
    degree = polynomials.shape[1] - 1
    coefficients = np.ascontiguousarray((polynomials / [float(comb(degree, k)) for k in range(degree + 1)]).T)
    for first in range(1, degree + 1):
        coefficients[first:] = coefficients[first:] + coefficients[first - 1 : -1]
    return coefficients


def _halves(coefficients: Floats) -> Floats:
    """De Casteljau's scheme: the coefficients on each interval's lower half, then those on each upper half."""
    lower, upper = np.empty(coefficients.shape), np.empty(coefficients.shape)
    means = np.ascontiguousarray(coefficients)
    for level in range(len(coefficients)):
        lower[level], upper[-1 - level] = means[0], means[-1]
        means = (means[:-1] + means[1:]) * 0.5
    return np.concatenate([lower, upper], axis=1)


def _solved(polynomials: Floats, brackets: _Brackets) -> Roots:
    backwards, rows = np.divmod(brackets.rows, len(polynomials) // 2)
    x = _newton(polynomials[brackets.rows] * np.where(brackets.rising, 1.0, -1.0)[:, np.newaxis], brackets)
    return Roots(rows, np.where(backwards, x, 1 / x) - 1)


def _newton(rising: Floats, brackets: _Brackets) -> Floats:
    """Newton's method from the top of each bracket, with bisection wherever a step would leave the bracket."""
    low, high, x = brackets.low, brackets.high, brackets.high
    roots = np.empty(len(x))
    pending: Ints = np.arange(len(x))
    exponents = np.arange(rising.shape[1], dtype=np.float64)
    for _ in range(_MAX_STEPS):
        if not pending.size:
            break
        powers = np.repeat(x[:, np.newaxis], len(exponents), axis=1)
        powers[:, 0] = 1.0
        terms = rising * powers.cumprod(axis=1)
        value, slope = terms.cumsum(axis=1)[:, -1], (terms * exponents).cumsum(axis=1)[:, -1]
        low, high = np.where(value <= 0, x, low), np.where(value >= 0, x, high)
        guess = x - x * value / np.where(slope > 0, slope, np.nan)
        inside = (guess >= low) & (guess <= high) & (guess > 0)
        # Newton's error squares with each step, so one this short ends within rounding of the root.
        moving = np.where(inside, np.abs(guess - x) > 1e-10 * x, high - low > 1e-15 * x)
        roots[pending] = x = np.where(inside, guess, (low + high) / 2)
        if not moving.all():
            pending, rising, x, low, high = pending[moving], rising[moving], x[moving], low[moving], high[moving]
    return roots


def _by_eigenvalues(flows: Floats, row: int) -> Roots:
    """Rounding scatters a repeated root, so neighbours with no measurable NPV between them count as one."""
    ledger = np.trim_zeros(flows[row])

    def vanishes(growth: float) -> bool:
        polynomial, x = (ledger, growth) if growth <= 1 else (ledger[::-1], 1 / growth)
        return bool(abs(np.polyval(polynomial, x)) <= _ROUNDING * np.polyval(np.abs(polynomial), x))

    clusters: list[list[float]] = []
    for growth in sorted(z.real for z in np.roots(ledger) if z.real > 0 and (z.imag == 0 or vanishes(z.real))):
        if clusters and vanishes((clusters[-1][-1] + growth) / 2):
            clusters[-1].append(growth)
        else:
            clusters.append([growth])
    return Roots(np.full(len(clusters), row), np.array([np.median(cluster) - 1 for cluster in clusters]))
