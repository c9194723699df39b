from functools import reduce

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from support.prosumer_cases import case_of
from wattworth.billing.bills import bills, netted, spend
from wattworth.billing.rates import rates_of
from wattworth.billing.settings import Regime
from wattworth.core.metering import Meter

NOTHING = [0] * 12


def meter_of(bought, sold, zoned=None):
    """Readings from a list of twelve months for each year."""
    bought, sold, zoned = (np.array(kwh, dtype=float).T[..., np.newaxis] for kwh in (bought, sold, zoned or bought))
    return Meter(bought, zoned, 0 * bought, sold, 0 * sold)


def billed(tariff, bought, sold, zoned=None):
    case = case_of({"years": len(bought), "tariff": tariff})
    return bills(
        meter_of(bought, sold, zoned), rates_of(case.project.tariff, case.horizon, case.energy.timeline, None, {})
    )


def months(**kwh):
    names = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
    return [kwh.get(name, 0) for name in names]


def by_year(amounts):
    return amounts[..., 0].T.tolist()


def test_monthly_netting_cancels_across_zones_in_proportion_and_taxes_the_surplus():
    sell = {"green": {"netting": "monthly", "price_per_kwh": 5, "tax_rate": 0.2}}
    # January has 60 kWh by day and 40 at half price, of which exports cancel a quarter each.
    found = billed({"sell": sell}, [months(jan=100, jun=50)], [months(jan=25, jun=250)], [months(jan=80, jun=50)])
    assert by_year(found.purchases) == [months(jan=(45 + 30 * 0.5) * 4)]
    assert by_year(found.proceeds) == [months(jun=200 * 5 * 0.8)]


def test_tiers_hold_in_their_months_and_are_shared_among_zones():
    tiers = [{"up_to_kwh": 300, "price_per_kwh": 2}, {"up_to_kwh": 100, "price_per_kwh": 1, "months": [1]}]
    bought, zoned = months(jan=400, feb=400, mar=50), months(jan=300, feb=400, mar=50)
    found = billed({"buy": {"tiers": tiers}}, [bought], [NOTHING], [zoned])
    expected = months(jan=(100 * 1 + 200 * 2 + 100 * 4) * 0.75, feb=300 * 2 + 100 * 4, mar=50 * 2)
    assert by_year(found.purchases)[0] == pytest.approx(expected)


def test_neither_netting_nor_credit_offsets_network_and_standing_charges():
    buy = {"network_price_per_kwh": 1, "fixed_per_month": 10}
    sell = {"a": {"netting": "monthly", "price_per_kwh": 5, "payout": "credit"}}
    found = billed({"buy": buy, "sell": sell}, [[100] * 12], [[1000] * 11 + [0]])
    assert by_year(found.purchases - found.proceeds) == [[110] * 12]


def test_decembers_credit_is_not_lost_and_is_not_counted_again_next_year():
    sell = {"a": {"netting": "hourly", "price_per_kwh": 2, "payout": "credit"}}
    found = billed({"sell": sell}, [NOTHING, [40] * 12, [40] * 12], [months(dec=100), NOTHING, NOTHING])
    assert by_year(found.proceeds) == [NOTHING, months(jan=160, feb=40), NOTHING]
    assert (found.credit.expired[0], found.credit.left[0]) == (0, 0)


def test_the_oldest_credit_goes_first_and_the_rest_expires():
    sell = {"a": {"netting": "hourly", "price_per_kwh": 1, "payout": "credit", "credit_months": 2}}
    found = billed({"sell": sell}, [months(mar=10, apr=50)], [months(jan=100, feb=70, dec=5)])
    assert by_year(found.proceeds) == [months(mar=40, apr=70)]
    assert (found.credit.expired[0], found.credit.left[0]) == (60, 5)


def test_credit_outlives_its_regime():
    sell = {"a": {"netting": "hourly", "price_per_kwh": 2, "payout": "credit", "until_year": 2023}}
    sell["b"] = {"netting": "hourly", "price_per_kwh": 3}
    found = billed({"sell": sell}, [NOTHING, months(jan=100)], [months(dec=50), months(feb=10)])
    assert by_year(found.proceeds) == [NOTHING, months(jan=100, feb=30)]


def test_yearly_netting_carries_a_share_over_new_year_until_its_settlement():
    sell = {"a": {"netting": "yearly", "price_per_kwh": 1, "credit_fraction": 0.8, "settlement_month": 3}}
    found = billed({"sell": sell}, [months(nov=100), months(jan=200, apr=10)], [months(jul=500), months(dec=50)])
    assert by_year(found.purchases) == [NOTHING, months(apr=40)]
    assert by_year(found.proceeds) == [NOTHING, months(mar=100)]
    assert found.credit.left_kwh[0] == 40


def test_a_yearly_regime_settles_when_it_ends():
    sell = {"a": {"netting": "yearly", "price_per_kwh": 2, "settlement_month": 3, "until_year": 2023}}
    found = billed({"sell": sell}, [NOTHING, months(jan=10)], [months(jul=500), NOTHING])
    assert by_year(found.proceeds - found.purchases) == [months(dec=1000), months(jan=-40)]


def test_regimes_follow_by_their_ends_whatever_their_names():
    ends = {"z": 2023, "past": 2020, "a": 2025}
    sell = {name: {"netting": "hourly", "price_per_kwh": end - 2020, "until_year": end} for name, end in ends.items()}
    found = billed({"sell": sell}, [NOTHING] * 4, [months(jan=1)] * 4)
    assert found.proceeds[0, :, 0].tolist() == [3, 5, 5, 0]


amounts = arrays(float, (12, 3, 2), elements=st.integers(0, 1000).map(float))


@given(amounts, amounts, st.integers(0, 40))
def test_each_credit_is_used_expired_or_left_exactly_once(earned, charges, life):
    account = spend(earned, charges, life)
    np.testing.assert_array_equal(account.used.sum((0, 1)) + account.expired + account.left, earned.sum((0, 1)))

    def month(state, now):
        lots, used = state
        lots, due = [*lots, earned[now % 12, now // 12, 0]], charges[now % 12, now // 12, 0]
        for age in range(max(0, now - life), now + 1):
            taken = min(lots[age], due)
            lots[age], due = lots[age] - taken, due - taken
        return lots, [*used, charges[now % 12, now // 12, 0] - due]

    assert account.used[..., 0].T.ravel().tolist() == reduce(month, range(36), ([], []))[1]


@given(amounts, amounts, st.sampled_from([1, 0.75]), st.integers(1, 12), st.booleans())
def test_each_banked_kwh_is_used_sold_or_left_exactly_once(bought, sold, fraction, settlement, ends):
    regime = Regime(netting="yearly", price_per_kwh=1, credit_fraction=fraction, settlement_month=settlement)
    left, carried = netted(Meter(bought, bought, bought, sold, 3 * sold), regime, ends)
    used = np.maximum(bought - sold, 0) - left.bought_kwh
    banked = np.maximum(sold - bought, 0).sum((0, 1)) * fraction
    assert used.min() >= 0
    np.testing.assert_allclose((used + left.sold_kwh).sum((0, 1)) + carried, banked)
    np.testing.assert_allclose(left.sold_value, 3 * left.sold_kwh, atol=1e-6)
