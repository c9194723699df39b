"""Bills from PySAM's Utilityrate5 and an off-grid year from Microgrids.py, beside ours, on the same rough series."""

import numpy as np

from support.prosumer_cases import UTC_2023, Answer, rough_series
from wattworth.core.calendar.timeline import Signals

LOAD, (_, PV), WIND = rough_series(UTC_2023)
PV_KW = 7
PRICES = 2 + 3 * LOAD[::-1]
NIGHT = [{"from": "23:00", "to": "07:00", "factor": 0.5}]
_NO_LIMIT = 1e38
_TWO_ZONES = {
    "ur_ec_tou_mat": [[1, 1, _NO_LIMIT, 0, 4, 3], [2, 1, _NO_LIMIT, 0, 2, 3]],
    **{f"ur_ec_sched_{days}": [[2] * 7 + [1] * 16 + [2]] * 12 for days in ("weekday", "weekend")},
}


def _sell(netting, **price):
    return {"sell": {"a": {"netting": netting, **(price or {"price_per_kwh": 3})}}}


# Each has our tariff, and what differs from a flat price of 4 in Utilityrate5.
TARIFFS = {
    "hourly netting": (_sell("hourly"), {"ur_metering_option": 2}),
    "monthly netting": (_sell("monthly"), {"ur_metering_option": 1}),
    "yearly netting": (
        _sell("yearly", price_per_kwh=3, settlement_month=9),
        {"ur_metering_option": 0, "ur_nm_yearend_sell_rate": 3, "ur_nm_credit_month": 8},
    ),
    "no netting": (_sell("none"), {"ur_metering_option": 4}),
    "hourly sale prices": (
        _sell("hourly", hourly_price={"file": __file__}),
        {"ur_metering_option": 2, "ur_en_ts_sell_rate": 1, "ur_ts_sell_rate": PRICES.tolist()},
    ),
    "two zones and a standing charge": (
        _sell("hourly") | {"buy": {"zones": NIGHT, "fixed_per_month": 50}},
        {"ur_metering_option": 2, "ur_monthly_fixed_charge": 50, **_TWO_ZONES},
    ),
    "a tier": (
        _sell("none") | {"buy": {"tiers": [{"up_to_kwh": 300, "price_per_kwh": 2.5}]}},
        {"ur_metering_option": 4, "ur_ec_tou_mat": [[1, 1, 300, 0, 2.5, 3], [1, 2, _NO_LIMIT, 0, 4, 3]]},
    ),
}


# Without by_zone we pool the zones, and Utilityrate5 nets each apart.
DIFFERING = {
    f"two zones, {name}": (TARIFFS[name][0] | {"buy": {"zones": NIGHT}}, TARIFFS[name][1] | _TWO_ZONES)
    for name in ("monthly netting", "yearly netting")
}
_ALL = TARIFFS | DIFFERING


def our_bill(name):
    sold = {"a": Signals(UTC_2023, {"price_per_kwh": PRICES})}
    return Answer({"pv": {"dc_kw": PV_KW}, "tariff": _ALL[name][0]}, load_kw=LOAD, pv=[PV], sale_prices=sold)["bill"]


def utilityrate5_bill(name):
    return utilityrate5(LOAD, PV_KW * PV, _ALL[name][1])["utility_bill_w_sys"][1]


def utilityrate5(load_kw, pv_kw, rates):
    from PySAM import Utilityrate5

    model = Utilityrate5.new()
    flat = {
        "en_electricity_rates": 1,
        "rate_escalation": [0],
        "ur_ec_tou_mat": [[1, 1, _NO_LIMIT, 0, 4, 3]],
        **{f"ur_ec_sched_{days}": [[1] * 24] * 12 for days in ("weekday", "weekend")},
    }
    model.assign(
        {
            "Lifetime": {"analysis_period": 1, "inflation_rate": 0, "system_use_lifetime_output": 0},
            "SystemOutput": {"gen": pv_kw.tolist(), "degradation": [0]},
            "Load": {"load": load_kw.tolist()},
            "ElectricityRates": flat | rates,
        }
    )
    model.execute()
    return model.Outputs.export()


PLANTS = {"small battery": (4, 0.8), "large battery": (20, 0.5)}


def our_off_grid_year(name):
    capacity_kwh, generator_kw = PLANTS[name]
    battery = {"capacity_kwh": capacity_kwh, "discharge_efficiency": 1 / 1.05, "initial_soc_fraction": 0.5}
    changes = {
        "grid": {"connected": False},
        "pv": {"dc_kw": 4},
        "wind": {"profile": {"file": __file__}, "rated_kw": 1},
        "battery": battery,
        "generator": {"rated_kw": generator_kw, "min_load_fraction": 0, "fuel_price_per_l": 1},
    }
    answer = Answer(changes, load_kw=LOAD, pv=[PV], wind=WIND)
    # Microgrids.py counts a step in full when the battery runs out within it, and `unserved_hours` does not.
    steps = {"steps with unserved load": np.count_nonzero(answer.hourly["unserved_kw"] > 1e-9)}
    return {name: metric.value for name, metric in answer.result.metrics.items()} | steps


def microgrids_year(name):
    """Its figures under our metrics' names."""
    import microgrids

    capacity_kwh, generator_kw = PLANTS[name]
    sources = {"pv": microgrids.Photovoltaic(4, PV, 0, 0, 25, 1.0), "wind": microgrids.WindPower(1, WIND, 0, 0, 25)}
    found = microgrids.sim_operation(
        microgrids.Microgrid(
            microgrids.Project(),
            np.array(LOAD),
            microgrids.DispatchableGenerator(generator_kw, 0.08, 0.25, 1, 0, 0, 1e4),
            microgrids.Battery(capacity_kwh, 0, 0, 15, 3000, 0.5, 0.5, 0.05, SoC_min=0.1, SoC_ini=0.5),
            sources,
        )
    )
    return {
        "unserved_kwh": found.shed_energy,
        "steps with unserved load": found.shed_hours,
        "generator_kwh": found.gen_energy,
        "generator_hours": found.gen_hours,
        "fuel_l": found.gen_fuel,
        "curtailed_kwh": found.spilled_energy,
    }
