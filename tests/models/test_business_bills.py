"""VAT, demand charges, netting by zone, curtailment and sales, worked by hand. The sun shines from 10:00 to 14:00."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from support.prosumer_cases import IDEAL_BATTERY, UTC_2023, Answer, between, case_of
from wattworth.core.errors import InputError

EVENING = [{"from": "18:00", "to": "22:00", "factor": 2}]
RECOVERED = {"tax": {"vat_recovered": True}}
CHARGES = {
    "tiers": [{"up_to_kwh": 100, "price_per_kwh": 1}],
    "network_price_per_kwh": 2,
    "fixed_per_month": 30,
    "demand_charges": {"all": {"price_per_kw": 50}},
}


def selling(**regime):
    return {"sell": {"a": {"netting": "hourly", "price_per_kwh": 3, **regime}}}


def test_vat_is_on_every_charge_but_not_on_sales():
    answer = Answer({"pv": {"dc_kw": 3}, "tariff": {"buy": CHARGES | {"vat_rate": 0.2}, **selling()}})
    before_vat = 1200 * 1 + (7300 - 1200) * 4 + 7300 * 2 + 12 * 30 + 12 * 50
    assert answer["bill"] == approx(1.2 * before_vat - 2920 * 3)
    assert answer.ledger["bill_saved"][1] == approx(1.2 * 1460 * 6)
    assert answer.hourly["buy_price_per_kwh"][0] == approx(1.2 * 6)


def test_recovered_vat_leaves_the_bill_but_not_the_ledger():
    changes = {"years": 2, "pv": {"dc_kw": 1}, "tariff": {"buy": {"vat_rate": {"2023": 0.2, "2024": 0.1}}}}
    answer = Answer(changes | {"model": RECOVERED})
    assert answer.yearly["bill"][1:] == approx([1.2 * 7300 * 4, 1.1 * 7300 * 4])
    assert answer.ledger["bill_saved"][1:] == approx([1460 * 4] * 2)
    assert "VAT" not in answer.warnings


def test_credit_offsets_the_energy_charge_with_its_vat_but_no_demand_charge():
    buy = {"vat_rate": 0.2, "demand_charges": {"all": {"price_per_kw": 50}}}
    answer = Answer({"pv": {"dc_kw": 100}, "tariff": {"buy": buy, **selling(payout="credit")}})
    assert answer["bill"] == approx(1.2 * 12 * 50)


@pytest.mark.parametrize("strategy", ["self_consumption", "optimal"])
@pytest.mark.parametrize(
    "regime", [{"payout": "credit"}, {"netting": "monthly", "payout": "credit"}, {"netting": "yearly"}]
)
def test_vat_that_is_recovered_changes_nothing_in_the_ledger(regime, strategy):
    def ledger(**vat):
        tariff = {"buy": CHARGES | {"zones": EVENING} | vat, **selling(**regime)}
        battery = {"capacity_kwh": 3, "strategy": strategy}
        return Answer(
            {"years": 2, "pv": {"dc_kw": 30}, "battery": battery, "tariff": tariff, "model": RECOVERED}
        ).ledger

    without = ledger()
    for item, amounts in ledger(vat_rate=0.2).items():
        assert amounts == approx(without[item], rel=1e-6), item


@pytest.mark.parametrize(("step_minutes", "peak_kw"), [(60, 1), (15, 2 / 3 * 6)])
@pytest.mark.parametrize(
    "flexible", [{}, {"idle": {"kwh_per_day": 1e-9, "rated_kw": 1, "hours": {"from": "1:00", "to": "2:00"}}}]
)
def test_a_peak_is_the_mean_of_a_step_that_an_outage_cuts(step_minutes, peak_kw, flexible):
    battery = IDEAL_BATTERY | {"capacity_kwh": 10, "power_kw": 5, "reserve_fraction": 1}
    grid = {"outages": {"a": {"from": "18:00", "to": "18:50"}}}
    changes = {"battery": battery, "grid": grid, "tariff": {"buy": CHARGES}, "load": {"flexible": flexible}}
    # The last ten minutes draw 6 kW, of which 5 refill the battery.
    answer = Answer(changes, timeline=replace(UTC_2023, step_minutes=step_minutes))
    assert answer.monthly["peak_import_kw"] == approx(np.full(12, peak_kw))


@pytest.mark.parametrize(("recovered", "cycles"), [(True, 365), (False, 0)])
def test_a_plan_buys_to_resell_only_if_the_price_that_it_bears_is_lower(recovered, cycles):
    sale = {"per_kwh": [[4.4 * (hour == 20) for hour in range(24)]] * 12}
    tariff = {"buy": {"vat_rate": 0.2}, "sell": {"a": {"netting": "hourly", "price_table": sale}}}
    battery = IDEAL_BATTERY | {"capacity_kwh": 1, "strategy": "optimal", "may_export": True}
    answer = Answer({"battery": battery, "tariff": tariff, "model": {"tax": {"vat_recovered": recovered}}}, load_kw=0.0)
    assert answer["exported_kwh"] == approx(cycles)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"tariff": {"buy": {"vat_rate": 0.2}}, "model": {"tax": {}}}, "too much if the owner recovers it"),
        ({"model": RECOVERED}, "no effect without tariff.buy.vat_rate"),
        ({"tariff": selling(netting="monthly", by_zone=True)}, "tariff.sell.a.by_zone has no effect"),
        ({"tariff": {"buy": {"demand_charges": {"a": {"price_per_kw": 1}}}}}, "mean import of 60 minutes"),
    ],
)
def test_what_may_mislead_is_warned_of(changes, words):
    assert words in Answer({"pv": {"dc_kw": 1}, **changes}).warnings


def test_each_demand_charge_takes_the_peak_of_its_own_hours_days_and_months():
    load = np.ones(8760)
    load[[3, 24 + 18, 31 * 24 + 18]] = 9, 5, 7  # Sunday night, Monday evening, and an evening in February.
    evening = {"from": "17:00", "to": "21:00", "days": "weekdays", "months": [1], "price_per_kw": 100}
    answer = Answer(
        {"tariff": {"buy": {"demand_charges": {"all": {"price_per_kw": 10}, "evening": evening}}}}, load_kw=load
    )
    assert answer.monthly["demand_charges"] == approx([90 + 500, 70, *[10] * 10])
    assert answer.monthly["peak_import_kw"] == approx([9, 7, *[1] * 10])
    assert answer["bill"] == approx(4 * load.sum() + 760)


def test_a_demand_charge_follows_its_schedule_and_the_baselines_own_peak():
    noon = {"from": "10:00", "to": "14:00", "price_per_kw": {"value": 100, "growth_rate": 0.5}}
    answer = Answer({"years": 2, "pv": {"dc_kw": 0.75}, "tariff": {"buy": {"demand_charges": {"noon": noon}}}})
    assert answer.ledger["bill_saved"][1:] == approx(1095 * 4 + 12 * 0.75 * np.array([100, 150]))
    assert answer.monthly["baseline_peak_import_kw"] == approx(np.ones(12))


def test_an_edge_of_a_demand_charge_shortens_the_step():
    late = {"tariff": {"buy": {"demand_charges": {"late": {"from": "17:15", "price_per_kw": 1}}}}}
    assert case_of(late).project.step_minutes == 15
    assert "mean import" not in Answer(late, timeline=replace(UTC_2023, step_minutes=15)).warnings


@pytest.mark.parametrize("netting", ["monthly", "yearly"])
def test_exports_cancel_imports_only_in_their_own_zone(netting):
    tariff = {"buy": {"zones": EVENING}, **selling(netting=netting, by_zone=True)}
    answer = Answer({"pv": {"dc_kw": 6}, "tariff": tariff})
    # Each day exports 20 kWh, and buys 16 outside the zone and 4 in it.
    assert answer["bill"] == approx(365 * (4 * 8 - 4 * 3))
    assert answer.yearly["sold_kwh"][1] == approx(365 * 4)
    assert "in proportion" not in answer.warnings


def test_hours_with_one_factor_are_one_zone_and_a_later_regime_may_pool_them():
    zones = [*EVENING, {"from": "13:00", "to": "14:00", "factor": 2}]
    regimes = {"a": {"by_zone": True, "until_year": 2023}, "b": {}}
    sell = {name: {"netting": "monthly", "price_per_kwh": 0, **own} for name, own in regimes.items()}
    answer = Answer({"years": 2, "pv": {"dc_kw": 3}, "tariff": {"buy": {"zones": zones}, "sell": sell}})
    assert answer.yearly["bill"][1:] == approx([365 * (10 * 4 + 2 * 8), 365 * 12 / 20 * (16 * 4 + 4 * 8)])


@pytest.mark.parametrize("strategy", ["optimal", "day_ahead"])
def test_a_plan_moves_surplus_into_the_zone_that_netting_cannot_reach(strategy):
    tariff = {"buy": {"zones": EVENING}, **selling(netting="monthly", by_zone=True)}
    battery = IDEAL_BATTERY | {"capacity_kwh": 4, "strategy": strategy, "wear_cost_per_kwh": 2}
    answer = Answer({"pv": {"dc_kw": 7}, "battery": battery, "tariff": tariff})
    # Its wear is more than a kWh gains at any other hour. The first day has no past to go by.
    assert answer["bill"] == approx(-365 * 4 * 3, abs=200 * (strategy == "day_ahead") + 1e-6)
    assert answer["battery_cycles"] == approx(365, abs=35 * (strategy == "day_ahead") + 1e-6)


def test_netting_by_zone_needs_netting():
    with pytest.raises(InputError, match="by_zone is read only with netting: monthly or yearly"):
        case_of({"tariff": selling(by_zone=True)})


@pytest.mark.parametrize(("netting", "on_site_kwh"), [("hourly", 0), ("none", 1460)])
def test_the_operator_curtails_a_share_of_what_the_limit_lets_out(netting, on_site_kwh):
    grid = {"curtailment_fraction": 0.25, "export_limit_kw": 4}
    answer = Answer({"years": 2, "pv": {"dc_kw": 6}, "grid": grid, "tariff": selling(netting=netting, tax_rate=0.1)})
    assert (answer["exported_kwh"], answer["curtailed_kwh"]) == approx((1460 * 3, 1460 * 2))
    assert answer.hourly["exported_kw"].sum() == approx(1460 * 3)
    sold_kwh = 1460 * 3 + on_site_kwh
    expected = {"exported_kwh": 1460 * 3, "sold_kwh": sold_kwh, "gross_proceeds": 3 * sold_kwh}
    for column, value in (expected | {"tax_withheld": 0.3 * sold_kwh, "proceeds": 2.7 * sold_kwh}).items():
        assert answer.yearly[column] == approx([0, value, value]), column


@pytest.mark.parametrize(("fraction", "cycles"), [(0.1, 365), (0.3, 0)])
def test_a_plan_counts_what_is_curtailed(fraction, cycles):
    sale = {"per_kwh": [[5 * (hour == 20) for hour in range(24)]] * 12}
    tariff = {"sell": {"a": {"netting": "hourly", "price_table": sale}}}
    battery = IDEAL_BATTERY | {"capacity_kwh": 1, "strategy": "optimal", "may_export": True}
    answer = Answer({"battery": battery, "grid": {"curtailment_fraction": fraction}, "tariff": tariff}, load_kw=0.0)
    assert answer["bill"] == approx(cycles * (4 - 5 * (1 - fraction)))


def test_the_capture_price_weighs_each_hour_by_what_it_sells_before_tax():
    table = {"per_kwh": [list(range(24))] * 12}
    tariff = {"sell": {"a": {"netting": "hourly", "price_table": table, "tax_rate": 0.5, "payout": "credit"}}}
    answer = Answer({"pv": {"dc_kw": 1}, "tariff": tariff}, load_kw=0.0, pv=[between(10, 11) + 3 * between(12, 13)])
    assert answer["capture_price_per_kwh"] == approx((10 + 3 * 12) / 4)
    unsold = Answer({"pv": {"dc_kw": 1}, "tariff": selling()})
    assert (unsold["capture_price_per_kwh"], unsold.note("capture_price_per_kwh")) == (None, "Nothing is sold.")


@pytest.mark.parametrize(
    ("load_kw", "pv_kw", "changes", "generated_kw", "unserved_kw", "curtailed_kw"),
    [
        (8, 3, {"runs_with_pv": False}, 8, 0, 3),
        (8, 3, {}, 5, 0, 0),
        (8, 7, {}, 3, 0, 2),
        (2, 7, {}, 3, 0, 7),
        (14, 3, {}, 10, 1, 0),
        (8, 9, {"min_load_fraction": 0}, 0, 0, 1),
        (8, 9, {"hours": {"from": "20:00", "to": "21:00"}}, None, 8, 9),
    ],
)
def test_pv_spares_a_running_generator_down_to_its_least_load(
    load_kw, pv_kw, changes, generated_kw, unserved_kw, curtailed_kw
):
    generator = {"rated_kw": 10, "fuel_price_per_l": 1, "runs_with_pv": True} | changes
    grid = {"outages": {"noon": {"from": "11:00", "to": "12:00"}}}
    answer = Answer({"pv": {"dc_kw": pv_kw}, "generator": generator, "grid": grid}, load_kw=load_kw)
    litres = 0 if generated_kw is None else 0.8 + 0.25 * generated_kw
    assert (answer["fuel_l"], answer["unserved_kwh"]) == approx((365 * litres, 365 * unserved_kw))
    assert answer.hourly["curtailed_kw"][11] == approx(curtailed_kw)
