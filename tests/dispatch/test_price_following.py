from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from pytest import approx

from support.battery_programme import Site, cost_on_a_grid, least_cost
from support.prosumer_cases import KYIV_2023, UTC_2023, case_of, rough_series
from support.trading_cases import (
    MARKET,
    cost_and_flows,
    market_prices,
    prices,
    random_merchant,
    random_site,
    situation_of,
)
from wattworth.dispatch.strategies import strategy_for
from wattworth.models.prosumer.situations import situations

seeds = st.integers(0, 10**6)
LOAD, PV, WIND = rough_series(KYIV_2023)
PRICE = market_prices(KYIV_2023)
PLANS = ("optimal", "day_ahead")


@settings(max_examples=120)
@given(seeds)
def test_optimal_equals_the_linear_programme(seed):
    least = least_cost(site := random_site(seed))()
    assume(least is not None)
    cost, flows = cost_and_flows(site, situation_of(site))
    assert cost == approx(least, rel=1e-7, abs=1e-6)
    assert flows.unserved.max() < 1e-9


@pytest.mark.parametrize("reserves", [(0.1, 0.9), (0.9, 0.1)], ids=["rising", "falling"])
def test_so_it_does_where_the_reserve_changes_with_the_month(reserves):
    site = replace(random_site(1, 800), step_hours=1, power_kw=2, import_limit_kw=4, may_charge_from_grid=True)
    site = replace(site, reserve_fraction=np.where(np.arange(800) < 744, *reserves), initial_fraction=0.9)
    cost, _ = cost_and_flows(site, situation_of(site, reserves=[reserves[0]] + [reserves[1]] * 11))
    assert cost == approx(least_cost(site)(), rel=1e-7)


@given(seeds)
def test_negative_sale_prices_alone_leave_it_exact(seed):
    site = random_site(seed)
    least = least_cost(site := replace(site, sell=site.sell - 2))()
    assume(least is not None)
    assert cost_and_flows(site, situation_of(site))[0] == approx(least, rel=1e-7, abs=1e-6)


@given(seeds)
def test_at_negative_prices_a_merchant_is_near_the_mixed_integer_programme(seed):
    least = least_cost(site := random_merchant(seed), one_way=True)()
    cost, flows = cost_and_flows(site, situation_of(site))
    assert least - 1e-4 <= cost <= least + 0.01 * abs(least)
    assert not (flows.charge * flows.discharge).any()


@settings(max_examples=20)
@given(seeds, st.sampled_from([{"lowest_price": -2}, {"sale_share": 1.5}]))
def test_no_inexact_plan_beats_the_mixed_integer_programme(seed, prices):
    least = least_cost(site := random_site(seed, 24, **prices), one_way=True)()
    cost, flows = cost_and_flows(site, situation_of(site))
    assume(least is not None and flows.unserved.max() < 1e-9)
    assert cost >= least - 1e-4


@pytest.mark.parametrize("sell", [PRICE[4000:4336], np.full(336, 7.0)], ids=["market", "flat"])
@pytest.mark.parametrize("night_factor", [1, 0.5])
@pytest.mark.parametrize("size", [0, 1], ids=["alone", "a home"])
def test_where_sales_pay_more_than_equal_hours_cost_it_goes_to_and_fro(sell, night_factor, size):
    buy = 4.32 * np.where(KYIV_2023.hour[4000:4336] < 7, night_factor, 1)
    site = Site(size * LOAD[4000:4336], size * 6 * PV[0][4000:4336], buy, sell, 10, 5)
    idle, best = cost_on_a_grid(replace(site, power_kw=0), 2), cost_on_a_grid(site)
    assert idle - cost_and_flows(site, situation_of(site))[0] == approx(idle - best, rel=0.06)


@given(seeds, st.sampled_from(PLANS), st.sampled_from([{}, {"lowest_price": -4}, {"sale_share": 2}]))
def test_energy_balances_and_no_limit_is_passed(seed, strategy, prices):
    site, slack = random_site(seed, 400, **prices), 1e-9
    whole = cost_and_flows(site, situation_of(site, strategy))[1]
    f = replace(whole, **{name: values[:400] for name, values in vars(whole).items()})
    supply = site.pv_kw + site.wind_kw + f.imported + f.discharge + f.unserved
    np.testing.assert_allclose(supply, site.load_kw + f.charge + f.exported + f.curtailed, atol=slack)
    gained = np.diff(f.stored_kwh, prepend=site.capacity_kwh * site.initial_fraction) / site.step_hours
    expected = f.charge * site.charge_efficiency - f.discharge / site.discharge_efficiency
    np.testing.assert_allclose(gained, expected, atol=slack)
    assert min(values.min() for values in vars(f).values()) >= -slack
    assert not (f.charge * f.discharge).any() and not (f.imported * f.exported).any()
    assert site.reserve_fraction * site.capacity_kwh - slack <= f.stored_kwh.min()
    assert f.stored_kwh.max() <= site.capacity_kwh and (f.charge + f.discharge).max() <= site.power_kw + slack
    assert f.imported.max() <= site.import_limit_kw and f.exported.max() <= site.export_limit_kw
    assert not f.exported[site.sell < 0].any()
    assert (f.curtailed <= site.pv_kw + site.wind_kw + slack).all()
    passed = np.minimum(site.pv_kw, site.inverter_kw)
    assert (passed + f.discharge <= site.inverter_kw + slack).all()
    assert (f.charge - site.pv_kw <= site.inverter_kw + slack).all()
    net = passed + site.wind_kw - site.load_kw
    assert site.may_export or (f.discharge <= np.maximum(-net, 0) + slack).all()
    assert site.may_charge_from_grid or (f.charge <= np.maximum(net, 0) + site.pv_kw - passed + slack).all()


def home(strategy, tariff=MARKET, load=LOAD, sun=PV[0], price=PRICE, battery=None, **changes):
    battery = {"capacity_kwh": 6, "strategy": strategy, "reserve_fraction": 0.2} | (battery or {})
    changes = {"pv": {"dc_kw": 5}, "battery": battery, "tariff": tariff, **changes}
    hourly = prices(price + 2, price, KYIV_2023)
    return situations(case_of(changes, timeline=KYIV_2023, load_kw=load, pv=[sun], **hourly))[0]


def flows_of(situation):
    return strategy_for(situation.conditions.system).first_year_flows(situation.conditions)


def selling(**regime):
    return {"sell": {"market": {"netting": "hourly", **MARKET["buy"], **regime}}}


ZONES = {"zones": [{"from": "23:00", "to": "07:00", "factor": 0.5}]}
TARIFFS = {
    "market": MARKET,
    "flat": {"sell": {"fixed": {"netting": "hourly", "price_per_kwh": 1}}},
    "dear sales": {"buy": ZONES, "sell": {"green": {"netting": "hourly", "price_per_kwh": 6}}},
    "monthly": {"buy": ZONES | {"network_price_per_kwh": 1}, **selling(netting="monthly")},
    "yearly": {"buy": ZONES | {"network_price_per_kwh": 1}, **selling(netting="yearly", settlement_month=3)},
    "tiers": {"buy": ZONES | {"tiers": [{"up_to_kwh": 250, "price_per_kwh": 1}]}, **selling()},
    "credit": {"buy": MARKET["buy"] | {"network_price_per_kwh": 2}, **selling(payout="credit", credit_months=2)},
}


@pytest.mark.parametrize("tariff", ["market", "monthly", "yearly", "tiers", "credit"])
@pytest.mark.parametrize("day", [0, 3, 200])
def test_day_ahead_reads_nothing_from_its_future(tariff, day):
    def first_change(**changes):
        usual, other = (
            flows_of(home("day_ahead", TARIFFS[tariff], battery={"may_export": True}, **each)) for each in ({}, changes)
        )
        return np.flatnonzero(usual.stored_kwh != other.stored_kwh)[0]

    step, afternoon = np.arange(8760), np.argmax((KYIV_2023.day == day) & (KYIV_2023.hour == 14))
    for now in (afternoon - 5, afternoon, afternoon + 1):
        assert first_change(load=np.where(step < now, LOAD, 5), sun=np.where(step < now, PV[0], 0.3)) >= now
    reacts = first_change(price=np.where(KYIV_2023.day <= day, PRICE, 50))
    assert reacts >= afternoon
    assert reacts < afternoon + 10 or tariff != "market", "Tomorrow's prices count before midnight."


def test_optimal_does_read_its_future():
    usual, other = (flows_of(home("optimal", load=np.where(np.arange(8760) < 100, LOAD, kw))) for kw in (0, 5))
    assert (usual.stored_kwh[:100] != other.stored_kwh[:100]).any()


def test_day_ahead_keeps_most_of_the_best_saving():
    without = home("self_consumption", battery={"capacity_kwh": 0}).totals().first_bill
    rules, best, real = (without - home(each).totals().first_bill for each in ("self_consumption", *PLANS))
    assert rules < 0.9 * best < real < best


def bills(situation):
    totals = situation.totals()
    return (totals.purchases - totals.proceeds)[:, 0]


@pytest.mark.parametrize("tariff", TARIFFS)
@pytest.mark.parametrize("grid", [None, {"outages": {"random": {"hours_per_day": 3}}}], ids=["steady", "outages"])
def test_optimal_never_costs_more_than_the_fixed_rules(tariff, grid):
    rules = bills(home("self_consumption", TARIFFS[tariff], years=3, grid=grid))
    for options in ({}, {"may_export": True}, {"may_charge_from_grid": False}):
        planned = bills(home("optimal", TARIFFS[tariff], battery=options, years=3, grid=grid))
        assert planned[0] <= rules[0] + 1e-6 and planned.sum() <= rules.sum() + 1e-6


@pytest.mark.parametrize("tariff", ["dear sales", "monthly", "yearly", "tiers", "credit"])
def test_an_inexact_plan_still_beats_them(tariff):
    assert bills(home("optimal", TARIFFS[tariff]))[0] < bills(home("self_consumption", TARIFFS[tariff]))[0] - 100


@pytest.mark.parametrize("strategy", PLANS)
def test_outages_come_unforeseen_and_follow_the_fixed_rules(strategy):
    outage = {"outages": {"once": {"from": "02:00", "to": "12:00", "months": [2]}}}
    steady, cut = (flows_of(home(strategy, grid=grid)) for grid in (None, outage))
    begins = np.argmax(cut.outage_fraction > 0)
    np.testing.assert_array_equal(steady.stored_kwh[:begins], cut.stored_kwh[:begins])
    is_down = cut.outage_fraction == 1
    assert not (cut.imported + cut.exported)[is_down].any()
    assert cut.stored_kwh[is_down & (cut.unserved > 0)] == approx(0.6)  # The floor, below the reserve of 1.2 kWh.
    is_refilling = ~is_down & (np.roll(cut.stored_kwh, 1) < 1.19)
    assert is_refilling.any() and cut.stored_kwh[is_refilling].min() >= 1.2 - 1e-9


def test_a_plan_charges_ahead_of_a_load_that_the_grid_cannot_carry():
    """From 18:00 to 20:00 the load is 2 kW over the limit. The rules leave that unserved, at a lower bill."""
    load = np.where((UTC_2023.hour >= 18) & (UTC_2023.hour < 20), 5.0, 1.0)
    changes = {"battery": {"capacity_kwh": 10, "strategy": "optimal"}, "grid": {"import_limit_kw": 3}}
    totals = situations(case_of(changes, load_kw=load))[0].totals()
    assert totals.yearly.unserved_kwh.item() == approx(0, abs=1e-6)
    assert totals.first_bill.item() == approx(365 * 4 * (22 + 2 * 3 + 4 / 0.95**2))
