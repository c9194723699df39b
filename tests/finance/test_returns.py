from fractions import Fraction
from itertools import pairwise

import numpy as np
import pytest
import pyxirr
from hypothesis import given
from hypothesis import strategies as st

from wattworth.finance.returns import irr, payback, zero_npv_rates


def answer(measure, flows):
    noted = measure(np.array([flows], dtype=float))
    return noted.value[0], str(noted.note(0) or "")


def count_positive_roots(flows):
    """Sturm's theorem in exact arithmetic, which shares nothing with the code under test."""
    chain = [[Fraction(int(flow)) for flow in np.trim_zeros(np.array(flows))]]
    chain.append([c * (len(chain[0]) - 1 - power) for power, c in enumerate(chain[0][:-1])])
    while chain[-1]:
        rest, divisor = chain[-2], chain[-1]
        while rest and (len(rest) >= len(divisor) or rest[0] == 0):
            padded = divisor + [0] * len(rest)
            rest = [a - rest[0] / divisor[0] * b for a, b in zip(rest, padded, strict=False)][1:]
        chain.append([-c for c in rest])

    def changes(end):
        return sum(a * b < 0 for a, b in pairwise(p[end] for p in chain if p and p[end]))

    return changes(-1) - changes(0)


@given(st.floats(1, 1e4), st.lists(st.floats(20, 3000), min_size=1, max_size=40))
def test_irr_agrees_with_pyxirr(outlay, gains):
    flows = [-sum(gains) / 20 - outlay / 100, *gains]
    assert answer(irr, flows) == (pytest.approx(pyxirr.irr(flows), rel=1e-7, abs=1e-8), "")


@pytest.mark.parametrize("gain", [2, 9, 30])
def test_replacements_change_the_sign_but_leave_one_root(gain):
    flows = np.array([-100.0] + [gain] * 25)
    flows[[10, 20]] -= 40
    assert answer(irr, flows) == (pytest.approx(pyxirr.irr(flows), abs=1e-8), "")


def test_every_root_is_found_and_no_other():
    ledgers = np.random.default_rng(3).integers(-4, 5, size=(400, 8)).astype(float)
    roots = zero_npv_rates(ledgers)
    assert np.bincount(roots.rows, minlength=400).tolist() == [count_positive_roots(row) for row in ledgers]
    terms = ledgers[roots.rows] * (1 + roots.rates[:, np.newaxis]) ** -np.arange(8.0)
    assert (np.abs(terms.sum(axis=1)) <= 1e-9 * np.abs(terms).sum(axis=1)).all()


@given(st.sets(st.integers(-18, 60), min_size=2, max_size=4))
def test_several_roots_give_null_and_are_listed(twentieths):
    rates = [n / 20 for n in sorted(twentieths)]
    value, note = answer(irr, -100 * np.poly([1 + rate for rate in rates]))
    assert np.isnan(value)
    assert ", ".join(f"{rate:.2%}" for rate in rates) in note


@pytest.mark.parametrize(
    ("flows", "rate", "words"),
    [
        ([-50, -100, 600, 300, -100], np.nan, "-76.89%, 185.44%"),
        ([-1, -2, 0], np.nan, "below zero at every rate"),
        ([-100, 150, -100], np.nan, "below zero at every rate"),
        ([0, 5, 5], np.nan, "above zero at every rate"),
        ([-(0.1 + 0.2) + 0.3, 5, 5], np.nan, "above zero at every rate"),
        ([0, 0, 0], np.nan, "No money"),
        ([0, -100, 0, 121, 0], 0.1, ""),
        ([-100, 50, 50], 0, ""),
        ([-100, 1], -0.99, ""),
        ([-1, 1e6], 999_999, ""),
        ([-100, 220, -121], 0.1, "only touches"),
        ([100, -110], 0.1, "a lower rate is better"),
    ],
)
def test_irr_of_unusual_ledgers(flows, rate, words):
    value, note = answer(irr, flows)
    assert value == pytest.approx(rate, abs=1e-7, nan_ok=True)
    assert words in note if words else not note


@pytest.mark.parametrize(
    ("flows", "years", "words"),
    [
        ([-100, 40, 40, 40], 2.5, ""),
        ([-100, 60, 60, -100, 60, 60], 4 + 1 / 3, "1.67"),
        ([-100, 200, -150], np.nan, "0.50 years, but ends below"),
        ([-100, 40, 40], np.nan, "not pay back by year 2"),
        ([-0.3 - 0.6, 0.3, 0.3, 0.3], 3, ""),
        ([-100, 100, 0, 10], 1, ""),
        ([0, -10, -10, 40], 2.5, ""),
        ([0, 10, -30, 40], 2.5, ""),
        ([0, 5, 5], 0, "never below zero"),
        ([0, 0], np.nan, "No money"),
    ],
)
def test_payback_is_the_last_crossing(flows, years, words):
    value, note = answer(payback, flows)
    assert value == pytest.approx(years, nan_ok=True)
    assert words in note if words else not note


@pytest.mark.parametrize("measure", [irr, payback])
def test_a_design_is_the_same_alone_as_among_others(measure):
    random = np.random.default_rng(2)
    flows = random.normal(0.6, 1, size=(1500, 26)) * (random.random((1500, 26)) > 0.1)
    flows[:, 0] -= 8 * (random.random(1500) > 0.2)
    together = measure(np.asfortranarray(flows))
    for row in range(0, 1500, 17):
        alone = measure(flows[[row]])
        np.testing.assert_array_equal(alone.value[0], together.value[row])
        assert alone.note(0) == together.note(row)


def test_an_amount_that_is_not_a_number_is_an_error():
    with pytest.raises(ValueError, match="not a finite number"):
        irr(np.array([[-1, np.nan, 3]]))
