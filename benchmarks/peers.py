"""The same houses in wattworth, PySAM and Microgrids.py, and a bare battery kernel. Each timer gives CPU seconds."""

import time
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from wattworth.core.arrays import Floats
from wattworth.engine.evaluation import Evaluator
from wattworth.models.project import Project
from wattworth.scenario.validation import validate

YEARS = 25
HOUSE: dict[str, Any] = {
    "currency": "USD",
    "start_year": 2026,
    "years": YEARS,
    "discount_rate": 0.08,
    "weather": {"pvlib": "723170TYA.CSV"},
    "load": {"annual_kwh": 9000},
    "pv": {"dc_kw": 8, "degradation_rate": 0.005, "capex_per_kw": 1500, "opex_rate": 0.01},
    "battery": {"capacity_kwh": 10, "power_kw": 5, "fade_rate": 0.02, "life_years": 12, "capex_per_kwh": 400},
    "tariff": {
        "buy": {
            "price_per_kwh": {"value": 0.2, "growth_rate": 0.03},
            "zones": [{"from": "23:00", "to": "07:00", "factor": 0.5}],
        },
        "sell": {"net": {"netting": "monthly", "price_per_kwh": 0.05}},
    },
    "model": {
        "kind": "prosumer",
        "inflation_rate": 0.025,
        "loan": {"fraction": 0.5, "years": 10, "interest_rate": 0.06},
    },
}
OFF_GRID_YEAR: dict[str, Any] = HOUSE | {
    "years": 1,
    "grid": {"connected": False},
    "generator": {"rated_kw": 2, "min_load_fraction": 0, "fuel_price_per_l": 1.5},
}


def least_seconds(work: Callable[[], object], repeats: int) -> float:
    """The quickest of several runs, since other work on the machine can only add to one."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


@cache
def house_series() -> tuple[Floats, Floats]:
    """The house's hourly load, and the output of each kW of its PV."""
    energy = Evaluator().energy(validate(Project, HOUSE))
    assert energy.load is not None
    return energy.load.columns["load_kw"], energy.pv["main"].columns["kw_per_kw"]


def pysam_seconds(repeats: int = 2) -> float:
    """One 25-year design through Battery, Utilityrate5 and Cashloan, with SAM's residential defaults."""
    from PySAM import Battery, Cashloan, Grid, Utilityrate5

    load_kw, pv = house_series()
    defaults = "CustomGenerationBatteryResidential"
    battery = Battery.default(defaults)
    grid, rates, money = (module.from_existing(battery, defaults) for module in (Grid, Utilityrate5, Cashloan))
    battery.Lifetime.analysis_period, battery.Lifetime.system_use_lifetime_output = YEARS, 1
    battery.Load.load = load_kw.tolist()
    generation = np.outer(0.995 ** np.arange(YEARS), HOUSE["pv"]["dc_kw"] * pv).ravel().tolist()

    def design() -> None:
        battery.SystemOutput.gen = generation
        for module in (battery, rates, money):
            module.execute()

    seconds = least_seconds(design, repeats)
    assert np.isfinite(money.Outputs.npv) and grid is not None
    return seconds


def microgrids_seconds(repeats: int = 10) -> float:
    """One year of the house without a grid, with its economics."""
    import microgrids

    load_kw, pv = house_series()
    grid = microgrids.Microgrid(
        microgrids.Project(YEARS, 0.08, 1.0),
        load_kw,
        microgrids.DispatchableGenerator(2, 0.08, 0.25, 1.5, 400, 0.02, 15_000),
        microgrids.Battery(10, 400, 5, 12, 6000, 0.5, 0.5),
        {"pv": microgrids.Photovoltaic(8, pv, 1500, 15, YEARS, 1.0)},
    )
    return least_seconds(grid.simulate, repeats)


def _bare(load_kw: Floats, pv: Floats, pv_kw: Floats, capacity_kwh: Floats, years: int) -> tuple[Floats, Floats]:
    stored, bought, sold = np.zeros(len(pv_kw)), np.zeros(len(pv_kw)), np.zeros(len(pv_kw))
    for _ in range(years):
        for step in range(len(load_kw)):
            load, sun = load_kw[step], pv[step]
            for d in range(len(pv_kw)):
                surplus, deficit = max(pv_kw[d] * sun - load, 0.0), max(load - pv_kw[d] * sun, 0.0)
                charge = min(surplus, 5.0, (capacity_kwh[d] - stored[d]) * (1 / 0.95))
                discharge = min(deficit, 5.0, stored[d] * 0.95)
                stored[d] += charge * 0.95 - discharge * (1 / 0.95)
                bought[d] += deficit - discharge
                sold[d] += surplus - charge
    return bought, sold


@cache
def bare_kernel() -> Callable[..., object]:
    """PV and a battery with fixed limits, and two totals: the least that any dispatch must do."""
    import numba

    return numba.njit(_bare, error_model="numpy")


def bare_seconds(designs: int = 256, repeats: int = 10) -> float:
    """One 25-year design of a block in the bare kernel."""
    sizes = np.linspace(1, 15, designs)
    return least_seconds(lambda: bare_kernel()(*house_series(), sizes, sizes, YEARS), repeats) / designs
