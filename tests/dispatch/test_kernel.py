from dataclasses import replace
from math import inf
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from support import plain_dispatch
from support.dispatch_cases import grid_prices
from support.plain_dispatch import Moment, Plant
from support.prosumer_cases import KYIV_2023, rough_series
from wattworth.core.arrays import Chance
from wattworth.core.calendar.clock import Window
from wattworth.core.calendar.timeline import Timeline
from wattworth.dispatch import self_consumption, strategies
from wattworth.dispatch.interface import Conditions, System
from wattworth.dispatch.self_consumption import autonomy_hours, first_year_flows, operate
from wattworth.equipment.battery import Battery, BatterySettings
from wattworth.equipment.generator import Generator
from wattworth.equipment.grid import Grid, GridSettings
from wattworth.equipment.inverter import Inverter
from wattworth.equipment.outages.settings import Outages
from wattworth.equipment.renewables import Renewable
from wattworth.generation.pv.inverter_curve import InverterCurve

LOAD, PV, WIND = rough_series(KYIV_2023)
PRICE = np.where(KYIV_2023.hour == 13, -1.0, 2.0)
RESERVES = (0.7, 0.7, 0.5, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.3, 0.5, 1.0)
LEVELS = BatterySettings(
    capacity_kwh=1, reserve_fraction=RESERVES, charge_in_cheap_hours=True, cheap_hours_target_fraction=0.6
)
OUTAGES = Outages(GridSettings.model_validate({"outages": {"daily": {"from": "14:30", "to": "22:00"}}}).outages)
ON_GRID = Conditions(KYIV_2023, 3, System(), LOAD, grid_prices(3, np.where(KYIV_2023.hour < 5, 0.5, 1), PRICE), OUTAGES)
OFF_GRID = Conditions(KYIV_2023, 3, System(), LOAD)
DC_AC_RATIOS = (1.2, 2.0)
CURVES = tuple(InverterCurve.pvwatts(ratio, 0.96) for ratio in DC_AC_RATIOS)
AC = [
    np.array([dc and plain_dispatch.inverted(dc, 1 / ratio) for dc in face])
    for face, ratio in zip(PV, DC_AC_RATIOS, strict=True)
]
WHOLE = Plant((3, 4), 0.02, 1, 0.03, 2.5, 6, 2, 0.93, 0.9, 0.1, 2, 1.5, 0.6, 0.9, 1.2, 0.7, standby_kw=0.06)
PLANTS = {
    "everything": WHOLE,
    "no limits": replace(WHOLE, inverter_kw=0, import_limit_kw=inf, export_limit_kw=inf, pv_life_years=2, standby_kw=0),
    "inverter only": replace(WHOLE, generator_kw=0, import_limit_kw=inf, wind_kw=9, battery_kw=6),
    "no battery": replace(WHOLE, capacity_kwh=0, wind_life_years=2),
}


def with_plants(conditions, *plants, pv=PV, wind=WIND):
    x = SimpleNamespace(
        **{name: np.array([vars(plant)[name] for plant in plants], dtype=float).T for name in vars(WHOLE)}
    )
    efficiencies = x.charge_efficiency, x.discharge_efficiency
    system = System(
        Renewable(pv, x.pv_kw, x.pv_degradation_rate, x.pv_life_years, CURVES[: len(pv)]),
        Renewable((wind,), x.wind_kw[np.newaxis], x.wind_degradation_rate, x.wind_life_years, (InverterCurve(),)),
        Inverter(x.inverter_kw, x.standby_kw),
        Battery(x.capacity_kwh, x.battery_kw, *efficiencies, x.fade_rate, x.battery_life_years, levels=LEVELS),
        Generator(x.generator_kw, x.min_load_fraction, Window.model_validate({"from": "06:00", "to": "20:00"})),
        Grid(x.import_limit_kw, x.export_limit_kw, x.critical_load_fraction),
    )
    return replace(conditions, system=system)


def initial_soc(conditions):
    return RESERVES[0] if conditions.prices else 1


def moments(connected, outages=True):
    rows = zip(KYIV_2023.hour.tolist(), KYIV_2023.month.tolist(), LOAD.tolist(), WIND.tolist(), strict=True)
    for index, (hour, month, load, wind) in enumerate(rows):
        parts = [(0.5, "up"), (0.5, "down")] if hour == 14 else [(1, "down" if 14 < hour < 22 else "up")]
        for hours, grid in parts if connected and outages else [(1, "up" if connected else "absent")]:
            keep = max(RESERVES[month - 1], 0.6 * (hour < 5)) if grid == "up" else 0.1
            pv = (float(PV[0][index]), float(PV[1][index]))
            yield Moment(hours, month, load, pv, wind, grid, keep, 6 <= hour < 20, hour != 13)


@pytest.mark.parametrize("name", PLANTS)
@pytest.mark.parametrize("conditions", [ON_GRID, OFF_GRID], ids=["on the grid", "off it"])
def test_the_kernel_matches_plain_python(name, conditions):
    plant = PLANTS[name]
    expected = plain_dispatch.run(
        plant, list(moments(bool(conditions.prices))), 3, initial_soc(conditions), DC_AC_RATIOS
    )
    found = operate(with_plants(conditions, plant))

    def close(values):
        return pytest.approx(values, rel=1e-9, abs=1e-7)

    for year, totals in enumerate(expected):
        assert found.yearly.unserved_kwh[year, 0] == close(totals["unserved"])
        assert found.yearly.dark.hours[year, 0] == close(totals["dark"])
        assert found.yearly.generator_kwh[year, 0] == close(totals["generated"])
        assert found.yearly.running_hours[year, 0] == close(totals["running_hours"])
        assert found.yearly.cycles[year, 0] * plant.capacity_kwh == close(totals["lost"])
        for side, metered in (("bought", found.meter.bought_kwh), ("sold", found.meter.sold_kwh)):
            assert metered[:, year, 0] == close([totals[side, month] for month in range(1, 13)])
    for flow in ("imported", "exported", "curtailed"):
        assert getattr(found.first_year, f"{flow}_kwh")[0] == close(expected[0][flow])


def sizes(most):
    return st.just(0.0) | st.floats(0.01, most)


plants = st.builds(
    Plant,
    pv_kw=st.tuples(sizes(10), sizes(10)),
    wind_kw=sizes(8),
    inverter_kw=sizes(6),
    capacity_kwh=sizes(30),
    battery_kw=sizes(8),
    charge_efficiency=st.floats(0.5, 1),
    discharge_efficiency=st.floats(0.5, 1),
    generator_kw=sizes(6),
    min_load_fraction=st.floats(0, 1),
    import_limit_kw=st.just(inf) | sizes(3),
    export_limit_kw=st.just(inf) | sizes(3),
    critical_load_fraction=st.floats(0, 1),
    standby_kw=sizes(0.3),
)


@given(plants, st.sampled_from([ON_GRID, OFF_GRID]))
def test_energy_balances_in_every_step_and_in_the_battery(plant, conditions):
    f = first_year_flows(with_plants(conditions, plant))
    renewable = plant.pv_kw[0] * AC[0] + plant.pv_kw[1] * AC[1] + plant.wind_kw * WIND
    supply = renewable + f.imported + f.discharge + f.generated + f.unserved
    used = f.wanted + f.standby + f.charge + f.exported + f.curtailed + f.dumped
    np.testing.assert_allclose(supply, used, atol=1e-9)
    gained = np.diff(f.stored_kwh, prepend=plant.capacity_kwh * initial_soc(conditions))
    expected = f.charge * plant.charge_efficiency - f.discharge / plant.discharge_efficiency
    np.testing.assert_allclose(gained, expected, atol=1e-9)


@given(plants, st.sampled_from([ON_GRID, OFF_GRID]))
def test_no_limit_is_passed(plant, conditions):
    f, slack = first_year_flows(with_plants(conditions, plant)), 1e-9
    assert min(values.min() for values in vars(f).values()) >= -slack
    assert 0.1 * plant.capacity_kwh - slack <= f.stored_kwh.min() <= f.stored_kwh.max() <= plant.capacity_kwh
    assert (f.charge + f.discharge).max() <= plant.battery_kw + slack
    assert (f.unserved <= f.wanted + slack).all() and f.standby.max() <= plant.standby_kw + slack
    assert f.generated.max() <= plant.generator_kw + slack
    assert not f.generated[(KYIV_2023.hour < 6) | (KYIV_2023.hour >= 20)].any()
    grid_up = (1 - f.outage_fraction) * bool(conditions.prices)
    assert (f.imported <= min(plant.import_limit_kw, 1e3) * grid_up + slack).all()
    assert (f.exported <= min(plant.export_limit_kw, 1e3) * grid_up * (PRICE >= 0) + slack).all()
    from_inverter = f.wanted - f.unserved + f.exported + f.dumped - f.imported - f.generated - plant.wind_kw * WIND
    assert from_inverter.max() <= (plant.inverter_kw or inf) + slack


UNBROKEN = list(moments(connected=True, outages=False))
# Mostly plants that carry the load for some time, since the others all give zero.
backups = st.builds(
    replace,
    plants,
    capacity_kwh=st.floats(0.5, 60),
    battery_kw=st.floats(1, 8),
    inverter_kw=st.just(0.0) | st.floats(1, 6),
    critical_load_fraction=st.floats(0.05, 1),
)


@settings(max_examples=30)
@given(backups, st.lists(st.integers(0, 8759), min_size=12, max_size=12))
@example(PLANTS["no battery"], [0, 6, 12, 19, 20, 4000])
@example(replace(WHOLE, capacity_kwh=60, pv_kw=(9, 9), generator_kw=0), [0, 1000, 4000, 8500])
def test_autonomy_matches_plain_python(plant, starts):
    starts = [*starts, 8759]
    expected = plain_dispatch.autonomy(plant, UNBROKEN, starts, RESERVES[0], DC_AC_RATIOS, floor=0.1)
    assert autonomy_hours(with_plants(ON_GRID, plant))[starts] == pytest.approx(expected, abs=1e-6)


def arrays(operation, design):
    return [values[..., design] for values in operation.arrays()]


def test_a_design_gets_the_same_bits_alone_as_in_any_block():
    random = np.random.default_rng(2)
    many = [replace(plant, capacity_kwh=random.uniform(0, 9)) for plant in [*PLANTS.values()] * 35]
    many[1] = replace(many[1], pv_degradation_rate=0.2)
    together = operate(with_plants(ON_GRID, *many))
    for design in (0, 1, 2, 63, 127, 128, 137, 139):
        np.testing.assert_equal(arrays(together, design), arrays(operate(with_plants(ON_GRID, many[design])), 0))


@pytest.mark.parametrize("plant", [WHOLE, PLANTS["no battery"]], ids=["battery", "no battery"])
def test_each_design_replays_its_own_sequence_of_weather_years(plant):
    timeline = Timeline("Europe/Kyiv", 2023, 2)
    load, pv, wind = rough_series(timeline)
    conditions = with_plants(Conditions(timeline, 3, System(), load), plant, pv=pv, wind=wind)
    sequences = np.array([[0, 1, 0], [1, 1, 0], [0, 0, 1], [1, 0, 0], [0, 1, 0]]).T
    together = operate(replace(conditions, chance=Chance(sequences)))
    for draw in range(5):
        alone = operate(replace(conditions, chance=Chance(sequences[:, [draw]])))
        np.testing.assert_equal(arrays(together, draw), arrays(alone, 0))
        loads = [timeline.total(load, year) for year in sequences[:, draw]]
        assert together.yearly.wanted_kwh[:, draw] == pytest.approx(loads)
    np.testing.assert_equal(arrays(together, 0), arrays(operate(conditions), 0))


@pytest.mark.parametrize("plant", [WHOLE, PLANTS["no battery"]], ids=["battery", "no battery"])
def test_each_design_meets_its_own_sequence_of_random_outages(plant):
    random = GridSettings.model_validate({"outages": {"a": {"hours_per_day": 6, "year_count": 2}}})
    conditions = with_plants(replace(ON_GRID, outages=Outages(random.outages)), plant)
    sequences = np.array([[0, 1, 0], [1, 1, 0], [0, 0, 1], [1, 0, 0], [0, 1, 0]]).T
    together = operate(replace(conditions, chance=Chance(None, sequences)))
    for draw in range(5):
        alone = operate(replace(conditions, chance=Chance(None, sequences[:, [draw]])))
        np.testing.assert_equal(arrays(together, draw), arrays(alone, 0))
    np.testing.assert_equal(arrays(together, 0), arrays(operate(conditions), 0))
    first_years = together.yearly.unserved_kwh[0]
    assert first_years[0] == first_years[2] != first_years[1] == first_years[3]


@pytest.mark.parametrize(
    ("depends_on", "runs"),
    [(self_consumption.depends_on, [2, 1]), (lambda conditions: conditions.arrays(), [2, 2, 2, 1])],
    ids=["on the equipment", "on prices too"],
)
def test_designs_are_run_once_if_they_agree_in_all_that_the_strategy_depends_on(monkeypatch, depends_on, runs):
    counts = []
    strategy = SimpleNamespace(
        depends_on=depends_on, operate=lambda given: counts.append(given.count) or operate(given)
    )
    monkeypatch.setattr(strategies, "BATCH", 2)
    conditions = with_plants(ON_GRID, *(replace(WHOLE, capacity_kwh=capacity) for capacity in [5, 1, 5, 3, 1, 3, 5]))
    conditions = replace(conditions, prices=replace(conditions.prices, network=np.arange(21.0).reshape(3, 7)))
    found = np.zeros(7)
    for chosen, operation in strategies.operations(strategy, conditions, 7):
        found[chosen] += operation.first_year.imported_kwh
    assert counts == runs
    np.testing.assert_array_equal(found, operate(conditions).first_year.imported_kwh)


def test_a_series_with_a_row_for_each_year_repeats_its_last():
    conditions = Conditions(KYIV_2023, 3, System(), np.array([LOAD, 2 * LOAD]), grid_prices(3))
    bought = operate(conditions).meter.bought_kwh.sum(axis=0)[:, 0]
    assert bought == pytest.approx(LOAD.sum() * np.array([1, 2, 2]))
