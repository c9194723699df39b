"""Seeded random plants for PySAM's Singleowner, and tariffs for its Utilityrate5, beside our own answers."""

import numpy as np

from support.prosumer_cases import Answer, rough_series
from support.prosumer_peers import utilityrate5
from wattworth.core.calendar.timeline import Timeline

MONDAY_FIRST = Timeline("UTC", 2018)
"""SAM's year begins on a Monday."""
_NO_LIMIT = 1e38


def plant_pair(seed):
    """Our figures and Singleowner's, by name. Half of the plants have sculpted debt, and some of those meet its cap."""
    random = np.random.default_rng(seed)
    pv, years = rough_series(MONDAY_FIRST, seed)[1][0], int(random.integers(12, 26))
    own = {
        "capex": random.uniform(3e5, 9e5),
        "opex_fixed": random.uniform(0, 9e3),
        "opex_per_kw": random.uniform(0, 12),
        "price": random.uniform(0.08, 0.14),
        "growth": random.uniform(0, 0.03),
        "inflation": random.uniform(0, 0.04),
        "degradation": random.uniform(0, 0.01),
        "discount": random.uniform(0.06, 0.15),
        "tax": random.uniform(0.1, 0.35),
        "depreciation": int(random.integers(3, 21)),
        "term": int(random.integers(5, years + 1)),
        "interest": random.uniform(0.03, 0.1),
        "dscr": random.uniform(1.1, 2) if seed % 2 else None,
        "fraction": random.uniform(0.4, 0.95),
        "repayment": str(random.choice(["annuity", "equal_principal"])),
    }
    return _our_plant(own, years, pv), _singleowner(own, years, pv)


def _our_plant(own, years, pv):
    loan = {"years": own["term"], "interest_rate": own["interest"], "fraction": own["fraction"]}
    loan |= {"dscr": own["dscr"]} if own["dscr"] else {"repayment": own["repayment"]}
    tax = {"profit_rate": own["tax"], "depreciation_years": own["depreciation"], "losses": "offset"}
    price = {"value": own["price"], "growth_rate": own["growth"]}
    costs = {"capex_fixed": own["capex"], "opex_fixed": own["opex_fixed"], "opex_per_kw": own["opex_per_kw"]}
    changes = {
        "years": years,
        "discount_rate": own["discount"],
        "pv": {"dc_kw": 1000, "degradation_rate": own["degradation"], **costs},
        "tariff": {"sell": {"contract": {"netting": "hourly", "price_per_kwh": price}}},
        "model": {"inflation_rate": own["inflation"], "loan": loan, "tax": tax},
    }
    answer = Answer(changes, timeline=MONDAY_FIRST, load_kw=0.0, pv=[pv])
    columns = ("tax_paid", "debt_service", "interest_due", "depreciation")
    return {name: answer[name] for name in ("npv", "loan_amount", "min_dscr")} | {
        name: answer.yearly[name] for name in columns
    }


def _singleowner(own, years, pv):
    from PySAM import Singleowner

    model = Singleowner.default("PVWattsSingleOwner")
    model.assign({"Lifetime": {"system_use_lifetime_output": 0}, "CapacityPayments": {"cp_battery_nameplate": 0}})
    unused = "construction_financing_cost cost_debt_fee dscr_reserve_months equip1_reserve_cost months_working_reserve"
    unused += " reserves_interest depr_alloc_macrs_5_percent depr_alloc_macrs_15_percent depr_alloc_sl_15_percent"
    unused += " depr_alloc_sl_20_percent"
    values = dict.fromkeys(unused.split(), 0) | {
        "gen": (1000 * pv).tolist(),
        "system_pre_curtailment_kwac": (1000 * pv).tolist(),
        "annual_energy_pre_curtailment_ac": 1000 * pv.sum(),
        "system_capacity": 1000,
        "degradation": [100 * own["degradation"]],
        "analysis_period": years,
        "total_installed_cost": own["capex"],
        "om_fixed": [own["opex_fixed"]],
        "om_capacity": [own["opex_per_kw"]],
        "inflation_rate": 100 * own["inflation"],
        "real_discount_rate": 100 * ((1 + own["discount"]) / (1 + own["inflation"]) - 1),
        "ppa_price_input": [own["price"]],
        "ppa_escalation": 100 * own["growth"],
        "federal_tax_rate": [100 * own["tax"]],
        "state_tax_rate": [0],
        "ptc_fed_amount": [0],
        "depr_alloc_custom_percent": 100,
        "depr_custom_schedule": [100 / own["depreciation"]] * own["depreciation"],
        "term_tenor": own["term"],
        "term_int_rate": 100 * own["interest"],
        "debt_option": int(own["dscr"] is not None),
        "dscr": own["dscr"] or 1,
        "dscr_limit_debt_fraction": 1,
        "dscr_maximum_debt_fraction": 100 * own["fraction"],
        "debt_percent": 100 * own["fraction"],
        "payment_option": int(own["repayment"] == "equal_principal"),
    }
    for name, value in values.items():
        model.value(name, value)
    model.FinancialParameters.inflation_rate = values["inflation_rate"]
    model.execute()
    found = model.Outputs
    return {
        "npv": found.project_return_aftertax_npv,
        "loan_amount": found.size_of_debt,
        "min_dscr": found.min_dscr,
        "tax_paid": -np.array(found.cf_fedtax),
        "debt_service": np.array(found.cf_debt_payment_total),
        "interest_due": np.array(found.cf_debt_payment_interest),
        "depreciation": np.array(found.cf_feddepr_total),
    }


def bill_pair(seed, netting):
    """Our year's bill and Utilityrate5's, with two zones and two demand charges at random hours."""
    random = np.random.default_rng(seed)
    load, (_, pv), _ = rough_series(MONDAY_FIRST, seed)
    pv_kw, factor, sale = random.uniform(2, 12), random.uniform(1.2, 2), random.uniform(0.3, 3)
    # SAM carries a zone's surplus only if the zone holds at one of four hours of the day. One is that before 18:00.
    zone, peak = ((int(random.integers(13, 18)), int(random.integers(19, 24))) for _ in range(2))
    prices, months = random.uniform(20, 300, 2), sorted(random.choice(np.arange(1, 13), 6, replace=False).tolist())
    charges = {
        "any_hour": {"price_per_kw": prices[0]},
        "peak": _hours(peak) | {"days": "weekdays", "months": months, "price_per_kw": prices[1]},
    }
    tariff = {
        "buy": {"zones": [_hours(zone) | {"factor": factor}], "demand_charges": charges},
        "sell": {"a": {"netting": netting, "price_per_kwh": sale, "by_zone": netting in ("monthly", "yearly")}},
    }
    ours = Answer({"pv": {"dc_kw": pv_kw}, "tariff": tariff}, timeline=MONDAY_FIRST, load_kw=load, pv=[pv])["bill"]
    rates = {
        "ur_metering_option": {"yearly": 0, "monthly": 1, "hourly": 2, "none": 4}[netting],
        "ur_ec_tou_mat": [[1, 1, _NO_LIMIT, 0, 4, sale], [2, 1, _NO_LIMIT, 0, 4 * factor, sale]],
        **{f"ur_ec_sched_{days}": _periods(zone, range(1, 13)) for days in ("weekday", "weekend")},
        "ur_dc_enable": 1,
        "ur_dc_flat_mat": [[month, 1, _NO_LIMIT, prices[0]] for month in range(12)],
        "ur_dc_tou_mat": [[1, 1, _NO_LIMIT, 0], [2, 1, _NO_LIMIT, prices[1]]],
        "ur_dc_sched_weekday": _periods(peak, months),
        "ur_dc_sched_weekend": _periods(peak, ()),
    }
    found = utilityrate5(load, pv_kw * pv, rates)
    # SAM's own settlement pools the zones again, and so takes off kWh that it has billed. Here each zone's is sold.
    left_kwh = found["surplus_w_sys_ec_dec_tp"][-1][-1] if netting == "yearly" else 0
    return ours, found["utility_bill_w_sys"][1] - sale * left_kwh


def _hours(span):
    return {"from": f"{span[0]}:00", "to": f"{span[1]}:00"}


def _periods(span, months):
    return [[1 + (span[0] <= hour < span[1] and month in months) for hour in range(24)] for month in range(1, 13)]
